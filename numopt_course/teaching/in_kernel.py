"""The grader's half that runs inside a student's kernel, before any of their code does.

Like the fence, it stops accidents and easy tricks. Code that shares a process with it can, with
enough effort, get round anything here.
"""

import io
import json
import numbers
import os
import sys
from collections.abc import Sequence
from typing import Any

from ..core.result import Bracket
from ..core.table import Table
from ..practice import exercise
from ..practice.notebooks import IMPORTS, variable
from .file_guard import erect

#: The type of the one kind of output that the grader reads.
REPORT = "application/x-numopt-report+json"


class _Silence(io.TextIOBase):
    encoding = "utf-8"

    def write(self, text: str) -> int:
        return len(text)


def _nothing(*args: Any, **kwargs: Any) -> None:
    pass


def _portable(value: Any, depth: int = 6) -> Any:
    """An answer as JSON can carry it; None stands for any part that it cannot."""
    if isinstance(value, Bracket | Table):
        value = list(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str | bool):
        return value
    if isinstance(value, numbers.Real):
        return float(value)
    if depth and isinstance(value, dict):
        return {str(key): _portable(part, depth - 1) for key, part in value.items()}
    if depth and isinstance(value, Sequence | set) and len(value) <= 10_000:
        return [_portable(part, depth - 1) for part in value]
    return None


class Examiner:
    """Sets up exercises for one ID, and reports on the answers."""

    def __init__(self, shell: Any, student: str, ids: list[str], hidden: list[str]) -> None:
        self._names, self._student = shell.user_ns, student
        self._exercises = {id: exercise(id, student) for id in ids}
        # From here on the student imports a second copy of the checks, so altering it is futile.
        for name in [name for name in sys.modules if name.startswith("numopt_course.practice")]:
            del sys.modules[name]
        del sys.modules["numopt_course"].practice
        exec(IMPORTS, self._names)
        self._exercise = self._names["exercise"]
        for id in ids:
            self.restore(id)

        # Output is never looked at, so none is sent: an endless print costs nothing.
        self._publish = shell.display_pub.publish
        shell.display_pub.publish = shell.display_pub.clear_output = _nothing
        shell.ast_node_interactivity, shell.display_formatter.active_types = "none", []
        sys.stdout = sys.stderr = _Silence()
        # Skip "!pip install" and the like, so that the rest of their cell still runs.
        shell.system = shell.getoutput = _nothing
        for magic in ("pip", "conda", "matplotlib"):
            shell.register_magic_function(_nothing, "line", magic)
        self._names.update(exit=sys.exit, quit=sys.exit)
        erect(os.getcwd(), hidden)

    def restore(self, id: str) -> None:
        """Put back the roster's ID and its exercise, whatever the notebook did to them."""
        self._names["STUDENT"] = self._student
        self._names[variable(id)] = self._exercise(id, self._student)

    def begin(self, id: str) -> None:
        """Start an exercise, with no answer left over from the one before."""
        self.restore(id)
        given = self._names[variable(id)].given
        self._names.update({name: given[name] for name in given}, answer=...)

    def check(self, id: str) -> None:
        answer = self._names.get("answer", ...)
        feedback = self._exercises[id].check(answer)
        value = json.dumps(_portable(answer)) if feedback.correct else "null"
        report = {"status": feedback.status, "message": feedback.message, "value": value[: 10**6]}
        self._publish({REPORT: report})
