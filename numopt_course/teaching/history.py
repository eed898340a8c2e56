"""What a regrade changed, and why."""

import csv
import io
import json
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from .. import __version__
from .assignment import Assignment
from .batch import course_digest
from .files import as_csv, shown
from .kernel import Limits
from .register import Register
from .rules import Rules
from .scoring import Grade

RECORD = ".marks.json"
HEADINGS = ["when", "id", "item", "was", "now", "why"]


class History(NamedTuple):
    #: The rows of changes.csv that this run adds.
    changes: list[list[Any]]
    #: Who had handed something in last time but not now, as happens if only late work is named.
    vanished: list[str]
    files: dict[str, bytes]


def _grounds(
    grade: Grade, column: str, assignment: Assignment, rules: Rules, limits: Limits
) -> dict[str, Any]:
    """All that a mark rests on. Each key says that its value has changed, the likeliest first."""
    override, counted = grade.overrides.get(column), grade.counted
    reason = f"an override: {override.reason}" if override else "an override was removed"
    work = f"{grade.file} now counts" if counted else f"the work is now {grade.status}"
    grounds: dict[str, Any] = {"override": [override and override.points, reason]}
    if column == "total":
        return grounds
    grounds["work"] = [counted and counted.found.cells and counted.found.cells.name, work]
    if column == "late":
        due = rules.extensions.get(grade.student.id, rules.due)
        terms = [str(due), str(counted and counted.time), rules.late_percent_per_day]
        return grounds | {"rule": [terms, "the due date, late rule or time of handing in changed"]}
    grounds["worth"] = [assignment.columns[column], "its points were changed in assignment.json"]
    if not column.startswith("ex "):
        given = grade.written.get(column)
        return grounds | {"written": [given and given.points, "its mark in written.csv changed"]}
    if not counted:
        return grounds
    return grounds | {
        "numbers": [counted.variant, f"it is now marked with the numbers of {counted.variant}"],
        "partial": [rules.partial_credit, "the rule on partial credit changed"],
        "limits": [[limits.seconds, limits.megabytes], "--timeout or --memory changed"],
        "course": [course_digest()[:16], f"the course's code changed (now release {__version__})"],
    }


def _why(column: str, before: dict[str, Any], now: dict[str, Any]) -> str:
    if not before:
        return f"it was graded by an earlier release, and now by {__version__}"
    changed = {key: why for key, (value, why) in now.items() if before.get(key, value) != value}
    if changed:
        return str(changed.get("override") or "; ".join(changed.values()))
    if column in ("late", "total"):
        return "it follows from the other marks"
    return "the same notebook ran differently, by chance or with other packages installed"


def _last_time(folder: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        pass
    try:  # the first release kept no record but its gradebook
        rows = csv.DictReader(io.StringIO((folder / "gradebook.csv").read_text("utf-8-sig")))
        students: dict[str, Any] = {
            row["id"]: {"status": row["status"], "marks": {k: [v, {}] for k, v in row.items()}}
            for row in rows
        }
    except (OSError, ValueError, KeyError, csv.Error):
        students = {}
    return {"students": students, "changes": []}


def compare(
    folder: Path, assignment: Assignment, grades: list[Grade], rules: Rules, limits: Limits
) -> History:
    """Set these grades beside those that the grades folder holds."""
    last, register = _last_time(folder), Register([grade.student for grade in grades])
    earlier = {(s.id if (s := register.find(id)) else id): v for id, v in last["students"].items()}
    when = f"{datetime.now():%Y-%m-%d %H:%M}"
    students, changes, vanished = {}, [], []
    for grade in grades:
        id, marks = grade.student.id, {}
        before = earlier.pop(id, {"status": "missing", "marks": {}})
        for column, points in grade.points.items():
            grounds = _grounds(grade, column, assignment, rules, limits)
            marks[column] = [str(shown(points)), {key: pair[0] for key, pair in grounds.items()}]
            was, basis = before["marks"].get(column, marks[column])
            if was != marks[column][0]:
                changes.append([when, id, column, was, shown(points), _why(column, basis, grounds)])
        if last["students"] and marks and not before["marks"]:
            changes.append([when, id, "total", "", marks["total"][0], "not graded last time"])
        vanished += [id] * (grade.status == "missing" != before["status"])
        students[id] = {"status": grade.status, "marks": marks} if marks else before
    for id, before in earlier.items():
        was = before["marks"].get("total", [""])[0]
        changes.append([when, id, "total", was, "", "not in the roster or the submissions now"])
        vanished += [id] * (before["status"] != "missing")
    record = {"students": students, "changes": last["changes"] + changes}
    files = {
        RECORD: json.dumps(record).encode(),
        "changes.csv": as_csv([HEADINGS, *record["changes"]]),
    }
    return History(changes, vanished, files)
