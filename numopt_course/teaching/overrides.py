"""The marks that an instructor gives: overrides.csv, and written.csv for the written questions."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ..datafiles.lists import readings
from .assignment import Assignment
from .register import Register

OVERRIDES, WRITTEN = "overrides.csv", "written.csv"
HEADINGS = ["id", "item", "points", "reason"]


class Given(NamedTuple):
    points: float
    reason: str
    #: In written.csv, a fingerprint of the answer that the marker read.
    seen: str


#: By the student's ID, and then by the gradebook's column.
ByHand = dict[str, dict[str, Given]]


def _column(item: str, columns: dict[str, float]) -> str:
    plain = re.sub(r"^(exercise|ex) *", "", item.lower().replace(",", "."))
    plain = re.sub(r"^question *", "q", plain)
    found = [name for name in columns if name.lower().removeprefix("ex ") == plain]
    if plain == item.replace(",", "."):  # a spreadsheet turns 1.10 into 1.1
        found += [name for name in columns if re.fullmatch(f"ex {re.escape(plain)}0+", name)]
    if len(found) != 1:
        raise ValueError(f"has the item {item!r}. Write one of {', '.join(columns)}")
    return found[0]


def _points(text: str, most: float) -> float:
    if not re.fullmatch(r"\d+([.,]\d*)?|[.,]\d+", text):
        raise ValueError(f"has {text!r} for the points. Give the new mark, such as 2.5")
    if (points := float(text.replace(",", "."))) > most:
        raise ValueError(f"gives {text} points, but the most is {most:g}")
    return points


def _read(path: Path, columns: dict[str, float], register: Register, strict: bool) -> ByHand:
    try:
        tables = readings(path, None, []) if path.exists() else []
    except ValueError as error:
        raise ValueError(f"cannot read {path}. {error}") from None
    headed = (t for t in tables if t and {*HEADINGS[:3]} <= {c.lower() for c in t[0][1]})
    rows = next(headed, [])
    if any(tables) and not rows:
        raise ValueError(f"{path} must begin with the line {','.join(HEADINGS)}.")
    given: ByHand = defaultdict(dict)
    for line, cells in rows[1:]:
        row = dict(zip(map(str.lower, rows[0][1]), cells, strict=False))
        id, item, points, reason, seen = (row.get(name, "") for name in [*HEADINGS, "seen"])
        try:
            if any(cells[len(rows[0][1]) :]):
                raise ValueError("has more cells than headings. Put quotes round any with a comma")
            if not (student := register.find(id)):
                raise ValueError(f"names {id!r}, who is not in the class. Use the gradebook's ID")
            if (column := _column(item, columns)) in given[student.id] and points:
                raise ValueError(f"is the second for {id} and {column}. Keep one")
            if strict and not reason:
                raise ValueError("has no reason. Give one: the student will see it")
            if points or strict:
                given[student.id][column] = Given(_points(points, columns[column]), reason, seen)
        except ValueError as error:
            raise ValueError(f"line {line} of {path} {error}.") from None
    return given


def read_overrides(folder: Path, assignment: Assignment, register: Register) -> ByHand:
    """A total may have a bonus. The points of "late" are those to take off."""
    columns = assignment.columns | {"late": assignment.out_of, "total": 2 * assignment.out_of}
    return _read(folder / OVERRIDES, columns, register, strict=True)


def read_written(folder: Path, assignment: Assignment, register: Register) -> ByHand:
    """A row without points is still to be marked."""
    columns = {question.id: question.points for question in assignment.questions}
    return _read(folder / WRITTEN, columns, register, strict=False)
