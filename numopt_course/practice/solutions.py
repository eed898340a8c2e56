"""Reading and running the worked solutions, which are in a clone's exercises/ folder only."""

import contextlib
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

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


def _code(text: str) -> str:
    return "\n".join(re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))


def read_solution(id: str) -> Solution:
    """Read exercises/*/ID.md."""
    paths = sorted(FOLDER.glob(f"*/{id}.md"))
    if not paths:
        raise ValueError(
            f"There is no solution for exercise {id}. Solutions are in the exercises folder of a "
            f"clone of the project, not in an installed package: work inside a clone, or add "
            f"{id}.md there."
        )
    whole = paths[0].read_text(encoding="utf-8-sig")
    text, *sections = re.split(r"^## Wrong: *", whole, flags=re.MULTILINE)
    wrong = []
    for section in sections:
        words = re.search(r"^Feedback: *(.+)$", section, re.MULTILINE)
        feedback = words[1].strip() if words else ""
        wrong.append(WrongAnswer(section.split("\n")[0], _code(section), feedback))
    return Solution(text.strip(), _code(text), wrong)


def answer_from(ex: Exercise, *programs: str) -> Any:
    """Run pieces of code in turn, as a student's notebook would, and return ``answer``."""
    names = {"__name__": "__main__", **{name: ex.given[name] for name in ex.given}}
    with contextlib.redirect_stdout(io.StringIO()):
        for program in programs:
            exec(compile(program, f"<exercise {ex.id}>", "exec"), names)
    if "answer" not in names:
        raise ValueError(f"The code for exercise {ex.id} never sets answer.")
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
