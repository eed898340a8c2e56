"""Finding the notebooks in folders and zips.

Submissions are only ever read. Nothing is unpacked under a name that a zip supplies: each
notebook's cells are stored in the work folder under the hash of their content.
"""

import contextlib
import json
import os
import re
import tempfile
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

from ..datafiles.text import decode
from .files import digest
from .uploads import Upload

MB = 1_000_000
#: The largest notebook (stored output included), its code alone, and its number of cells.
NOTEBOOK_LIMIT, CODE_LIMIT, CELL_LIMIT = 100 * MB, 2 * MB, 1000
#: The most characters of a text cell that are kept, for a written answer.
TEXT_LIMIT = 20_000
#: What a zip inside the submissions may unpack to, and how deep zips may nest.
ZIP_LIMIT, ENTRY_LIMIT, DEPTH_LIMIT = 1000 * MB, 5000, 3

_LITTER = re.compile(r"\..*[^.].*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini")
#: Where a student types their ID: in its own cell, or else straight into an exercise's set-up.
_TYPED_IDS = [
    re.compile(r"""^ ?STUDENT *= *(["'])(.{1,130}?)\1[ \t;]*(?:#.*)?$""", re.MULTILINE),
    re.compile(r"""^ex_\w+ *= *exercise\([^,]*, *(?:student *= *)?(["'])(.{1,130}?)\1""", re.M),
]
Parts = tuple[str, ...]


@dataclass(frozen=True)
class Found:
    """One file: a notebook's stored cells, or the reason why there are none."""

    parts: Parts
    cells: Path | None = None
    #: The ID that the notebook claims.
    typed: str = ""
    problem: str = ""
    #: False for a file that never was a notebook, such as a PDF.
    is_notebook: bool = True
    #: What a course system's name for it says. `sort_out` fills this in.
    upload: Upload | None = None

    @property
    def name(self) -> str:
        return "/".join(self.parts)


def _cells(raw: bytes) -> list[dict[str, Any]]:
    """A notebook's cells without their outputs, forgiving whatever does not matter here."""
    cells = []
    for cell in json.loads(decode(raw, None, []), strict=False)["cells"]:
        if isinstance(cell, dict):
            source, metadata = cell.get("source") or "", cell.get("metadata")
            role = metadata.get("nbgrader") if isinstance(metadata, dict) else None
            code = cell.get("cell_type") == "code"
            text = "".join(map(str, source)) if isinstance(source, list) else str(source)
            text = text.encode("utf-8", "replace").decode().replace("\r\n", "\n")
            if not code:  # a pasted picture can be megabytes of text
                text = re.sub(r"data:image/[^\s)\"']*", "a picture: see the notebook", text)
                text = text[:TEXT_LIMIT] + " [cut short: see the notebook]" * (
                    len(text) > TEXT_LIMIT
                )
            passed = ".check(" in text and re.search(
                r"""['"]Correct\.|\\nCorrect\.""", str(cell.get("outputs"))
            )
            cells.append(
                {
                    "id": str(cell.get("id")),
                    "cell_type": "code" if code else "markdown",
                    "source": text,
                    "said_correct": bool(passed),
                    "metadata": {"nbgrader": role} if isinstance(role, dict) else {},
                }
            )
    return cells


class Inbox:
    """Lists the files of submissions, keeping their cells in the folder ``store``."""

    def __init__(self, store: Path, assignment: Path) -> None:
        self._store = store
        self._skip = [(assignment / name).resolve() for name in ("release", "key", "grades")]
        self._bytes = self._entries = 0

    def scan(self, source: Path) -> list[Found]:
        """Everything in a folder, a zip or a single notebook."""
        if source.is_dir():
            return list(self._folder(source, ()))
        with open(source, "rb") as file:
            if not zipfile.is_zipfile(file):
                if source.suffix.lower() == ".ipynb":
                    return list(self._file((source.name,), partial(open, source, "rb"), 0))
                raise ValueError(f"{source} is not a folder or a readable zip. Unpack it first.")
            try:
                return list(self._zip(file, (), 0))
            except zipfile.BadZipFile:
                raise ValueError(f"{source} is damaged. Download it again.") from None

    def _folder(self, folder: Path, parts: Parts) -> Iterator[Found]:
        for name in sorted(os.listdir(folder)):
            path, here = folder / name, (*parts, _readable(name))
            if _LITTER.fullmatch(name) or path.resolve() in self._skip:
                continue
            if path.is_symlink() or not (path.is_dir() or path.is_file()):
                yield Found(here, problem="is a link, which is not followed")
            elif path.is_file():
                yield from self._file(here, partial(open, path, "rb"), 0)
            elif (path / "pyvenv.cfg").exists():
                continue
            else:
                try:
                    inside = list(self._folder(path, here))
                except OSError:
                    inside = [Found((*here, ""), problem="cannot be opened")]
                yield from inside or [Found((*here, ""), problem="is empty", is_notebook=False)]

    def _zip(self, file: IO[bytes], parts: Parts, depth: int) -> Iterator[Found]:
        with zipfile.ZipFile(file) as archive:
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
                name = entry.filename
                if not entry.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
                    with contextlib.suppress(UnicodeError):
                        name = name.encode("cp437").decode("utf-8")
                words = [w for w in re.split(r"[/\\]", _readable(name)) if w.strip(".")]
                if words and name[-1] not in "/\\" and not any(map(_LITTER.fullmatch, words)):
                    yield from self._file((*parts, *words), partial(archive.open, entry), depth)

    def _file(self, parts: Parts, opener: Callable[[], IO[Any]], depth: int) -> Iterator[Found]:
        suffix = parts[-1].lower().rpartition(".")[2]
        if depth == 0:  # each inner zip, with all inside it, has an allowance of its own
            self._bytes = self._entries = 0
        self._entries += 1
        if self._entries > ENTRY_LIMIT or self._bytes > ZIP_LIMIT:
            raise OverflowError
        try:
            with opener() as file:
                start = file.read(4096)
                if suffix == "zip":
                    yield from self._inner_zip(parts, start, file, depth + 1)
                elif suffix == "ipynb" or re.match(rb'\W*\{.*"(cells|nbformat)"', start, re.S):
                    yield self._notebook(parts, start + file.read(NOTEBOOK_LIMIT))
                else:
                    yield Found(parts, problem="is not a notebook", is_notebook=False)
        except OverflowError:
            if depth:
                raise
            yield Found(parts, problem="unpacks to too much")
        except Exception as error:  # zips fail in many ways: damage, passwords, odd compression
            yield Found(parts, problem=f"cannot be read ({type(error).__name__})")

    def _inner_zip(self, parts: Parts, chunk: bytes, file: IO[bytes], depth: int) -> list[Found]:
        if depth > DEPTH_LIMIT:
            return [Found(parts, problem="is inside too many other zips")]
        with tempfile.TemporaryFile(dir=self._store) as copy:
            while chunk:
                self._bytes += copy.write(chunk)
                if self._bytes > ZIP_LIMIT:
                    raise OverflowError
                chunk = file.read(MB)
            return list(self._zip(copy, parts, depth)) or [Found(parts, problem="is empty")]

    def _notebook(self, parts: Parts, raw: bytes) -> Found:
        self._bytes += len(raw)
        if len(raw) > NOTEBOOK_LIMIT:
            return Found(parts, problem="is over 100 MB: clear its outputs")
        try:
            cells = _cells(raw)
        except (ValueError, TypeError, KeyError, RecursionError):
            return Found(parts, problem="is corrupt: it is not a valid notebook file")
        text = json.dumps(cells, sort_keys=True)
        if len(text) > CODE_LIMIT or len(cells) > CELL_LIMIT:
            return Found(parts, problem=f"has over 2 MB of code, or over {CELL_LIMIT} cells")
        path = self._store / digest(text)
        path.write_text(text, encoding="utf-8")
        code = "\n".join(cell["source"] for cell in cells if cell["cell_type"] == "code")
        typed = next(filter(None, (pattern.findall(code) for pattern in _TYPED_IDS)), [("", "")])
        return Found(parts, path, _readable(typed[-1][1].replace("\\\\", "\\")).strip())


def _readable(name: str) -> str:
    """A file's name in one Unicode form, without characters that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", name))
