"""Whose work a notebook's variable ``answer`` holds.

Every exercise of a notebook leaves its result in that one variable, and notebooks that students
already have cannot be changed. So `Session` looks at the variable whenever a cell uses an exercise,
and gives any new value an owner. Calls from inside a function or a module see none of this.
"""

import sys
from types import FunctionType
from typing import Any


def variable(id: str) -> str:
    """What a notebook calls an exercise: ex_3_2 for "3.2"."""
    return "ex_" + id.replace(".", "_")


class Session:
    """The record of one notebook, which is kept among its variables."""

    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names
        #: The value of ``answer`` when it was last seen, and its exercise.
        self._seen: Any = ...
        self._owner = ""
        #: The exercise last used in any way, and the same if that use began its work cell.
        self._latest = self._working = ""
        #: The functions that each exercise's starter defines.
        self._functions: dict[str, list[str]] = {}

    @property
    def asks_for_id(self) -> bool:
        return "STUDENT" in self._names

    def _look(self, id: str, otherwise: str) -> None:
        """Exercise ``id`` is being used. If ``answer`` has changed, decide whose it is."""
        answer = self._names.get("answer", ...)
        if answer is not self._seen:
            name = answer.__name__ if isinstance(answer, FunctionType) else ""
            asked = [one for one, functions in self._functions.items() if name in functions]
            self._seen = answer
            self._owner = asked[0] if len(asked) == 1 else self._working or otherwise
        elif self._working and isinstance(answer, int | str):
            self._owner = self._working  # Python keeps one copy of these, so it may well be new
        self._latest, self._working = id, ""

    def set_up(self, id: str, functions: list[str]) -> None:
        """An exercise's first cell is running. Its starter defines these functions."""
        self._look(id, self._latest)
        self._functions[id] = functions

    def work(self, id: str) -> None:
        """A cell is fetching an exercise's given values, as its work cell does first."""
        self._look(id, self._latest)
        self._working = id

    def other_owner(self, id: str, answer: Any) -> str:
        """The exercise that this answer was written for, or "" if that may be this one."""
        if answer is not self._names.get("answer") or variable(id) not in self._names:
            return ""
        self._look(id, id)
        return "" if self._owner == id else self._owner


def calling_session() -> Session | None:
    """The session of the cell or script that called our caller. None if it was other code."""
    frame = sys._getframe(2)
    names = frame.f_globals
    if frame.f_locals is not names or names.get("__name__", "__main__") != "__main__":
        return None
    session: Session = names.setdefault("_numopt_session", Session(names))
    return session
