"""An assignment's rules.toml, in which the instructor sets the due date, attempts and groups."""

import difflib
import math
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from ..datafiles.text import decode
from .register import Register
from .roster import Student

RULES = "rules.toml"
TEMPLATE = """\
# Rules for grading. Take the # from a line to use it. Grading never changes this file.
# Times are as your course system shows them, with no time zone.

# due = 2026-10-05 23:59:00
# late_percent_per_day = 10    # of the points earned, for each day or part of a day
# attempt = "best"             # or "last", or "first"
# partial_credit = true        # for the right parts of an exercise that has several
# zero_if_missing = false      # upload a 0, not a blank, for a student who handed in nothing
# column = "Homework 1"        # this assignment's name in the course system's gradebook
# groups = [["s001", "s002"], ["s003", "s004"]]

[extensions]    # a student's own due date
# "s003" = 2026-10-08 23:59:00

[handed_in]     # when work came, if the download does not say
# "s003" = 2026-10-06 10:30:00

[numbers]       # accept the personal numbers of a mistyped ID
# "s013" = "s031"
"""


@dataclass(frozen=True)
class Rules:
    partial_credit: bool
    due: datetime | None = None
    late_percent_per_day: float = 0
    attempt: str = "best"
    zero_if_missing: bool = False
    column: str = ""
    groups: list[list[Student]] = field(default_factory=list)
    #: These three are by the student's ID in the roster.
    extensions: dict[str, datetime] = field(default_factory=dict)
    handed_in: dict[str, datetime] = field(default_factory=dict)
    numbers: dict[str, str] = field(default_factory=dict)

    def days_late(self, student: Student, when: datetime) -> int:
        """Work is on time through the whole of the minute at which it is due."""
        due = self.extensions.get(student.id, self.due)
        over = when.replace(second=0, microsecond=0) - due if due else timedelta()
        return max(0, math.ceil(over / timedelta(days=1)))


def _demand(met: bool, value: Any, what: str) -> Any:
    if not met:
        raise ValueError(f"must be {what}, not {value!r:.80}")
    return value


def _time(value: Any) -> datetime:
    if isinstance(value, str):
        try:
            value = (datetime if ":" in value else date).fromisoformat(value)
        except ValueError:
            value = repr(value)
    if type(value) is date:
        value = datetime.combine(value, time(23, 59))
    if not isinstance(value, datetime) or value.tzinfo:
        raise ValueError(f"must be a time like 2026-10-05 23:59:00, with no zone, not {value}")
    return value


def _text(value: Any) -> Any:
    return _demand(isinstance(value, str), value, "text in quotes")


def _switch(value: Any) -> Any:
    return _demand(isinstance(value, bool), value, "true or false")


def _readers(register: Register) -> dict[str, Callable[[Any], Any]]:
    def student(id: Any) -> Student:
        if found := register.find(_text(id)):
            return found
        raise ValueError(f"names {id}, who is not in the class. Use a roster ID, in quotes")

    def by_student(read: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def table(value: Any) -> dict[str, Any]:
            _demand(isinstance(value, dict), value, "a heading in [ ], with a line a student")
            if misplaced := value.keys() & readers.keys():
                raise ValueError(f"has {min(misplaced)} under it. Move that to the top")
            return {student(id).id: read(entry) for id, entry in value.items()}

        return table

    def groups(value: Any) -> list[list[Student]]:
        nested = isinstance(value, list) and all(isinstance(group, list) for group in value)
        found = [list(map(student, group)) for group in _demand(nested, value, "a list of lists")]
        ids = [member.id for group in found for member in group]
        if twice := [id for id in ids if ids.count(id) > 1]:
            raise ValueError(f"has {twice[0]} twice. A student can be in one group only")
        return found

    readers = {
        "due": _time,
        "late_percent_per_day": lambda v: _demand(
            type(v) in (int, float) and 0 <= v <= 100, v, "a number from 0 to 100"
        ),
        "attempt": lambda v: _demand(v in ("best", "last", "first"), v, "best, last or first"),
        "partial_credit": _switch,
        "zero_if_missing": _switch,
        "column": _text,
        "groups": groups,
        "extensions": by_student(_time),
        "handed_in": by_student(_time),
        "numbers": by_student(_text),
    }
    return readers


def read_rules(folder: Path, register: Register, partial_credit: bool) -> Rules:
    """The rules of an assignment's folder; or the defaults, if it has none."""
    path, readers = folder / RULES, _readers(register)
    try:
        written = tomllib.loads(decode(path.read_bytes(), None, [])) if path.exists() else {}
    except ValueError as error:
        advice = "Put text in quotes, and write a time as 2026-10-05 23:59:00."
        raise ValueError(f"cannot read {path}: {error}. {advice}") from None
    values: dict[str, Any] = {"partial_credit": partial_credit}
    for name, value in written.items():
        if name not in readers:
            close = difflib.get_close_matches(name, readers, n=1) or readers
            raise ValueError(f"{path} has an unknown rule, {name}. Try {', '.join(close)}.")
        try:
            values[name] = readers[name](value)
        except ValueError as error:
            raise ValueError(f"in {path}, {name} {error}.") from None
    rules = Rules(**values)
    if not rules.due and (rules.late_percent_per_day or rules.extensions):
        raise ValueError(f"{path} has a late rule or an extension, but no due date. Set due.")
    return rules
