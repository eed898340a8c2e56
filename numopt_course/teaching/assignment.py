"""An assignment's folder, and the assignment.json in it that grading works from."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..practice import exercise
from .files import digest
from .roster import Student

#: Raise this when a folder's meaning changes, and go on reading every earlier version.
FORMAT = 1
MANIFEST = "assignment.json"


@dataclass(frozen=True)
class Item:
    """An exercise as it was assigned."""

    id: str
    title: str
    points: int
    #: "value" if the answer is data, which is checked outside the student's kernel; else "code".
    answer: str
    #: A fingerprint of the personal numbers, to notice if the exercise is changed afterwards.
    numbers: str


@dataclass(frozen=True)
class Assignment:
    name: str
    exercises: list[Item]
    #: None if there is no roster.
    roster: list[Student] | None

    def to_json(self) -> bytes:
        whole = {"format": FORMAT, **asdict(self)}
        return (json.dumps(whole, indent=1, ensure_ascii=False) + "\n").encode("utf-8")


def fingerprint(id: str) -> str:
    drawn = [exercise(id, student)._draw.drawn for student in ("a", "b", "c")]
    return digest(json.dumps(drawn, sort_keys=True))[:16]


def _parse(stored: Any) -> Assignment:
    items = [Item(**item) for item in stored["exercises"]]
    roster = stored["roster"] and [Student(**student) for student in stored["roster"]]
    if not items or not all(isinstance(item.points, int | float) for item in items):
        raise TypeError
    return Assignment(stored["name"], items, roster)


def read_assignment(folder: Path) -> Assignment:
    """Read a folder that ``numopt assign`` wrote, in this release or an earlier one."""
    path = folder / MANIFEST
    if not path.is_file():
        raise ValueError(f"{folder} has no {MANIFEST}. Give a folder that numopt assign wrote.")
    try:
        stored = json.loads(path.read_bytes())
        assignment = _parse(stored) if stored["format"] <= FORMAT else None
    except (ValueError, TypeError, KeyError):
        raise ValueError(
            f"{path} is damaged. Run the same numopt assign command again, with --overwrite."
        ) from None
    if assignment is None:
        raise ValueError(
            f"{path} has format {stored['format']}, but this release reads formats up to "
            f"{FORMAT}. Update numopt-course."
        )
    for item in assignment.exercises:
        if fingerprint(item.id) != item.numbers:
            raise ValueError(
                f"the personal numbers of exercise {item.id} have changed since it was assigned, "
                "so right answers would fail. Restore the exercise as it was."
            )
    return assignment
