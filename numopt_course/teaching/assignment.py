"""An assignment's folder, and the assignment.json in it that grading works from."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .. import __version__
from ..practice import exercise
from .exports import Export
from .files import digest
from .roster import Student

#: Raise this when a folder's meaning changes, and go on reading every earlier version.
FORMAT = 2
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
class Question:
    """A question that is answered in words, and marked by the instructor."""

    #: "Q1", "Q2" and so on.
    id: str
    text: str
    points: float


@dataclass(frozen=True)
class Assignment:
    name: str
    exercises: list[Item]
    #: None if there is no roster.
    roster: list[Student] | None
    export: Export | None = None
    questions: list[Question] = field(default_factory=list)
    #: The release that made it.
    release: str = __version__
    #: The default for rules.toml.
    partial_credit: bool = True

    @property
    def columns(self) -> dict[str, float]:
        """The gradebook's headings for the exercises and questions, and what each is worth."""
        exercises: dict[str, float] = {f"ex {item.id}": item.points for item in self.exercises}
        return exercises | {question.id: question.points for question in self.questions}

    @property
    def out_of(self) -> float:
        return sum(self.columns.values())

    def to_json(self) -> bytes:
        whole = {"format": FORMAT, **asdict(self)}
        return (json.dumps(whole, indent=1, ensure_ascii=False) + "\n").encode("utf-8")


def fingerprint(id: str) -> str:
    drawn = [exercise(id, student)._draw.drawn for student in ("a", "b", "c")]
    return digest(json.dumps(drawn, sort_keys=True))[:16]


def _parse(stored: Any) -> Assignment:
    items = [Item(**item) for item in stored["exercises"]]
    roster = stored["roster"] and [Student(**student) for student in stored["roster"]]
    if stored["format"] == 1:
        stored |= {"export": None, "questions": [], "release": "0.1.0", "partial_credit": False}
    questions = [Question(**question) for question in stored["questions"]]
    export = stored["export"] and Export(**stored["export"])
    assignment = Assignment(
        stored["name"],
        items,
        roster,
        export,
        questions,
        stored["release"],
        stored["partial_credit"],
    )
    if not items or min(assignment.columns.values()) < 0 or not assignment.out_of > 0:
        raise ValueError
    return assignment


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
            f"{path} is damaged, or has no positive points. Mend it, or run the same numopt assign "
            "command again, with --overwrite."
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
