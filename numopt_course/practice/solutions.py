"""Reading and running the worked solutions, which are in a clone's exercises/ folder only."""

import contextlib
import io
import itertools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .faults import running
from .sheet import Exercise


def _folder() -> Path:
    """Beside the package or, if that was installed from a clone, in the clone we are in."""
    places = [Path(__file__).resolve().parents[2], Path.cwd(), *Path.cwd().parents]
    clones = (place for place in places if (place / "exercises/lesson01/pins.json").is_file())
    return next(clones, places[0]) / "exercises"


FOLDER = _folder()


@dataclass(frozen=True)
class WrongAnswer:
    """A plausible mistake, and words that its feedback must contain."""

    title: str
    code: str
    feedback: str


@dataclass(frozen=True)
class Solution:
    """One file of exercises/: the explanation (with its code), that code alone, and mistakes."""

    text: str
    code: str
    wrong: list[WrongAnswer]


class Code(str):
    """The code of a solution file, which remembers where in the file it stands."""

    file: str
    #: The same code, with blank lines that put each line at its number in the file.
    in_place: str


def _code(path: Path, whole: str, start: int, end: int) -> Code:
    """The python blocks between two positions of a file's text."""
    blocks = list(re.compile(r"^```python *\n(.*?)^```", re.M | re.S).finditer(whole, start, end))
    code = Code("\n".join(block[1] for block in blocks))
    code.file, code.in_place = str(path), ""
    for block in blocks:
        gap = whole.count("\n", 0, block.start(1)) - code.in_place.count("\n")
        code.in_place += "\n" * gap + block[1]
    return code


def read_solution(id: str) -> Solution:
    """Read exercises/*/ID.md."""
    paths = sorted(FOLDER.glob(f"*/{id}.md"))
    if not paths and FOLDER.is_dir():
        path = FOLDER / f"lesson{id.partition('.')[0]:0>2}" / f"{id}.md"
        raise ValueError(f"There is no solution for exercise {id}. Write it in {path}.")
    if not paths:
        raise ValueError(
            f"There is no solution for exercise {id}. Solutions are in the exercises folder of a "
            f"clone of the project, not in an installed package: work inside a clone, or add "
            f"{id}.md there."
        )
    path = paths[0]
    try:
        whole = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8."
        ) from None
    ends = [*(m.start() for m in re.finditer(r"^## Wrong:", whole, re.M)), len(whole)]
    code = _code(path, whole, 0, ends[0])
    if not code.strip():
        raise ValueError(f"{path} has no code. Put it between a line ```python and a line ```.")
    wrong = []
    for start, end in itertools.pairwise(ends):
        title, _, section = whole[start:end].removeprefix("## Wrong:").partition("\n")
        words = re.search(r"^Feedback: *(.+)$", section, re.MULTILINE)
        feedback = words[1].strip() if words else ""
        wrong.append(WrongAnswer(title.strip(), _code(path, whole, start, end), feedback))
    return Solution(whole[: ends[0]].strip(), code, wrong)


def answer_from(ex: Exercise, *programs: str) -> Any:
    """Run pieces of code in turn, as a student's notebook would, and return ``answer``."""
    names = {"__name__": "__main__", **{name: ex.given[name] for name in ex.given}}
    file = unnamed = f"<exercise {ex.id}>"
    for program in programs:
        file, source = (
            (program.file, program.in_place) if isinstance(program, Code) else (unnamed, program)
        )
        with contextlib.redirect_stdout(io.StringIO()), running(file):
            exec(compile(source, file, "exec"), names)
    if "answer" not in names:
        raise ValueError(f"{file}: the code for exercise {ex.id} never sets answer.")
    return names["answer"]


def as_plain(value: Any) -> Any:
    """An answer as numbers, text, lists and dictionaries, or None if it holds anything else."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        values = as_plain(list(value.values()))
        return None if values is None else dict(zip(value, values, strict=True))
    if isinstance(value, list | tuple | set):
        parts = [as_plain(part) for part in (sorted(value) if isinstance(value, set) else value)]
        return None if None in parts else parts
    return value if isinstance(value, str | int | float) else None
