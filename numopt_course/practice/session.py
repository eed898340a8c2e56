"""What a notebook has done so far: whose work its variable ``answer`` holds, and for which ID.

Every exercise of a notebook leaves its result in the same variable. So each time that a cell sets
up an exercise, fetches its given values or checks it, `Session` looks at that variable, and notes
which exercise any new value belongs to. Calls from inside a function or a module see none of this.
"""

import sys
from types import FunctionType
from typing import Any

from .draw import canonical_id

NO_ID = (
    'Your student ID is blank, so these are not your own numbers. Type it in STUDENT = "" at the '
    "top and run that cell. Then run this exercise's cells again."
)


def variable(id: str) -> str:
    """What a notebook calls an exercise: ex_3_2 for "3.2"."""
    return "ex_" + id.replace(".", "_")


class Session:
    """The record of one notebook, which is kept among its variables."""

    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names
        #: The value of ``answer`` when it was last seen, and the exercises that it may be for.
        self._seen: Any = ...
        self._owners: set[str] = set()
        #: The exercises whose work cells have begun since then, and the last one touched at all.
        self._working: set[str] = set()
        self._latest = ""
        #: The exercises that ask for a function of each name, and each exercise's last answer.
        self._functions: dict[str, set[str]] = {}
        self.answers: dict[str, Any] = {}

    def _look(self, id: str, likely: str) -> None:
        answer = self._names.get("answer", ...)
        if answer is not self._seen:
            by_name = (
                self._functions.get(answer.__name__) if isinstance(answer, FunctionType) else None
            )
            self._seen, self._owners = answer, by_name or self._working or {likely or id}
            self._working = set()
            if len(self._owners) == 1:
                self.answers[min(self._owners)] = answer
        self._latest = id

    def set_up(self, id: str, functions: list[str]) -> None:
        """An exercise's first cell is running. Its starter defines these functions."""
        self._look(id, self._latest)
        for name in functions:
            self._functions.setdefault(name, set()).add(id)

    def work(self, id: str) -> None:
        """A cell is fetching an exercise's given values, as its work cell does first."""
        self._look(id, self._latest)
        self._working.add(id)

    def other_owner(self, id: str, answer: Any) -> str:
        """The exercise that this answer was written for, or "" if that may be this one."""
        if answer is not self._names.get("answer") or variable(id) not in self._names:
            return ""
        self._look(id, id)
        # Python keeps one copy of a small number or a word, so a second use cannot be seen.
        own = id in self._owners or (id in self._working and isinstance(answer, int | str))
        self._working = set()
        return "" if own else min(self._owners, default="")

    def note_on_id(self, student: str) -> str:
        """What is wrong with the ID that an exercise was set up for, if anything."""
        typed = self._names.get("STUDENT")
        if isinstance(typed, str) and typed.strip() and not canonical_id(student):
            return "This exercise was set up before you typed your ID. Run its cells again."
        if canonical_id(student):
            return ""
        return NO_ID if typed is not None else 'For your own numbers, add student="your ID".'


def calling_session() -> Session | None:
    """The session of the cell or script that called our caller. None if it was other code."""
    frame = sys._getframe(2)
    names = frame.f_globals
    if frame.f_locals is not names or names.get("__name__", "__main__") != "__main__":
        return None
    session: Session = names.setdefault("_numopt_session", Session(names))
    return session
