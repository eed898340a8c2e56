"""Writing an assignment's files: safe names, whole files, and never over someone's edits."""

import csv
import hashlib
import io
import json
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..common.files import write_bytes
from ..core.table import as_csv_cell


def digest(data: bytes | str) -> str:
    return hashlib.sha256(data if isinstance(data, bytes) else ascii(data).encode()).hexdigest()


def file_name(assignment: str, student: str, suffix: str) -> str:
    """A name that every system accepts: hw1_a%2F7.ipynb for the ID a/7."""
    safe = re.sub(r"[^\w.@+-]", lambda match: quote(match[0], safe="", errors="replace"), student)
    if len(safe.encode()) > 160:
        safe = f"{safe[:30]}-{digest(student)[:12]}"
    return f"{assignment}_{safe}{suffix}"


def shown(points: float | None) -> float | str:
    """Points as a gradebook has them: 3 and not 3.0, and a blank where there are none yet."""
    return "" if points is None else int(points) if points == int(points) else round(points, 2)


def as_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    """CSV in which no cell is a formula, with the mark by which Excel knows UTF-8."""
    buffer = io.StringIO()
    # A lone "-" is no formula, and Moodle reads it as "never".
    csv.writer(buffer).writerows([c if c == "-" else as_csv_cell(c) for c in row] for row in rows)
    return buffer.getvalue().encode("utf-8-sig", "replace")


def replace(path: Path, data: bytes) -> None:
    """Write a file all at once, so that an interruption leaves the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.urandom(6).hex()}.part")
    try:
        write_bytes(partial, data)
        os.replace(partial, path)
    except PermissionError:
        raise PermissionError(f"cannot write {path}. If it is open, close it and retry.") from None
    finally:
        partial.unlink(missing_ok=True)


class Output:
    """A folder of generated files, with a record of them that reveals any edit by hand."""

    def __init__(self, folder: Path, overwrite: bool) -> None:
        self.folder, self._overwrite = folder, overwrite
        self._record = folder / ".written.json"
        try:
            self._ours: dict[str, list[str]] = json.loads(self._record.read_bytes())
        except (OSError, ValueError):
            self._ours = {}

    def _digest(self, name: str) -> str | None:
        path = self.folder / name
        return digest(path.read_bytes()) if path.exists() else None

    def _is_edited(self, name: str) -> bool:
        return self._digest(name) not in (None, *self._ours.get(name, []))

    def write(self, files: dict[str, bytes]) -> list[str]:
        """Make the folder hold these files. Returns the names of those that changed.

        A file that was edited stays as it is for as long as what belongs in it is the same.
        """
        new = {name: [digest(data)] for name, data in files.items()}
        changed = [name for name in files if [self._digest(name)] != new[name]]
        if not self._overwrite:
            edited = [name for name in changed if self._is_edited(name)]
            for name in edited:
                if self._ours.get(name) != new[name]:
                    raise FileExistsError(
                        f"{self.folder / name} was changed or made by hand, and would be "
                        "replaced. Rename it, or add --overwrite."
                    )
            changed = [name for name in changed if name not in edited]
        stale = [name for name in self._ours if name not in files and not self._is_edited(name)]
        # Until the writing is done, both the old and the new content count as ours.
        both = {n: self._ours.get(n, []) + new.get(n, []) for n in self._ours | new}
        if changed or stale or new != self._ours:
            replace(self._record, json.dumps(both).encode())
            for name in changed:
                replace(self.folder / name, files[name])
            for name in stale:
                if (self.folder / name).resolve().is_relative_to(self.folder.resolve()):
                    (self.folder / name).unlink(missing_ok=True)
            replace(self._record, json.dumps(new, indent=0).encode())
        self._ours = new
        return changed
