"""A student's folder: add what is missing, refresh what is untouched, and keep the rest."""

import contextlib
import hashlib
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..common.files import write_bytes

#: In the student's folder: the digest of each file as it was handed out.
RECORD = ".numopt-lessons.json"
#: The same for the first release, which left no record.
FIRST_RELEASE = Path(__file__).with_name("lab_first_release.json")
#: Cell metadata that Jupyter writes when a notebook is only read.
INCIDENTAL = ("trusted", "collapsed", "scrolled")


@dataclass
class Changes:
    """What `update` did, as names of files."""

    added: list[str] = field(default_factory=list)
    refreshed: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    #: Those of the kept files that the course has changed since they were handed out.
    outdated: list[str] = field(default_factory=list)


def without_outputs(notebook: bytes) -> bytes:
    """A notebook as if it had never been run, so that it gives no prediction away."""
    book = json.loads(notebook)
    for cell in book["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return (json.dumps(book, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode("utf-8")


def _plain(value: Any) -> Any:
    """Part of a notebook, without the differences that saving makes: lines split, empty fields."""
    if isinstance(value, dict):
        parts = {key: _plain(part) for key, part in value.items() if key not in ("id", *INCIDENTAL)}
        return {key: part for key, part in parts.items() if part not in (None, "", {})}
    if isinstance(value, list):
        lines = all(isinstance(part, str) for part in value)
        return "".join(value) if lines else [_plain(part) for part in value]
    return value


def digest(name: str, data: bytes) -> str:
    """Any work changes this, and so does running a cell. Opening and saving a notebook does not."""
    if name.endswith(".ipynb"):
        with contextlib.suppress(ValueError, LookupError, TypeError, RecursionError):
            data = json.dumps(_plain(json.loads(data)["cells"]), sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()[:24]


def _read_record(path: Path) -> dict[str, str]:
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def _found(path: Path) -> str | None:
    """The digest of what is there. None for a link, a folder or a file that cannot be read."""
    with contextlib.suppress(OSError):
        if path.is_file() and not path.is_symlink():
            return digest(path.name, path.read_bytes())
    return None


def _replace(path: Path, data: bytes) -> bool:
    """Replace a file whole or not at all, so that a full disk cannot leave half of one."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        write_bytes(draft, data)
        draft.replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
        return False
    return True


def update(folder: Path, files: dict[str, bytes]) -> Changes:
    """Bring ``folder`` up to date. A file is replaced only if it is just as it was handed out."""
    released, before = _read_record(FIRST_RELEASE), _read_record(folder / RECORD)
    record, changes = dict(before), Changes()
    for name, data in files.items():
        path, new = folder / name, digest(name, data)
        if path.parent.exists() and not path.parent.is_dir():
            raise ValueError(f"{path.parent} is a file. Rename it, or choose another folder.")
        path.parent.mkdir(parents=True, exist_ok=True)
        if not os.path.lexists(path):
            write_bytes(path, data)
            changes.added.append(name)
        elif (found := _found(path)) != new:
            origins = [known[name] for known in (before, released) if name in known]
            if not (found and found in origins and _replace(path, data)):
                changes.kept.append(name)
                if origins and origins[0] != new:
                    changes.outdated.append(name)
                continue
            changes.refreshed.append(name)
        record[name] = new
    if record != before:
        _replace(folder / RECORD, json.dumps(record, indent=1).encode())
    return changes
