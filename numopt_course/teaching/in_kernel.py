"""The grader's half that runs inside a student's kernel, before any of their code does.

Like the fence, it stops accidents and easy tricks. Code that shares a process with it can, with
enough effort, get round anything here.
"""

import io
import json
import os
import sys
from typing import Any

from ..practice import Feedback, exercise
from ..practice.notebooks import IMPORTS, PYPLOT, variable
from ..practice.plain import plain
from .file_guard import erect

#: The type of the one kind of output that the grader reads.
REPORT = "application/x-numopt-report+json"


class _Silence(io.TextIOBase):
    encoding = "utf-8"

    def write(self, text: str) -> int:
        return len(text)


def _nothing(*args: Any, **kwargs: Any) -> None:
    pass


def portable(answer: Any) -> str:
    """An answer as JSON, with null for any part that is not data."""
    return json.dumps(plain(answer), default=lambda other: None)


class Examiner:
    """Sets up exercises for one ID, and reports on the answers."""

    def __init__(self, shell: Any, student: str, ids: list[str], hidden: list[str]) -> None:
        self._names, self._student = shell.user_ns, student
        self._exercises = {id: exercise(id, student) for id in ids}
        # From here on the student imports a second copy of the checks, so altering it is futile.
        for name in [name for name in sys.modules if name.startswith("numopt_course.practice")]:
            del sys.modules[name]
        del sys.modules["numopt_course"].practice
        exec(IMPORTS.replace(PYPLOT, ""), self._names)
        self._exercise = self._names["exercise"]
        self._listen(sys.modules["numopt_course.practice"].Exercise)
        self._left_over: Any = ...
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

    def _listen(self, theirs: Any) -> None:
        """Make the student's exercises use the right ID, and have their checks count."""
        set_up, check = theirs.__init__, theirs.check

        def with_our_id(ex: Any, id: str, student: str = "") -> None:
            set_up(ex, id, self._student if id in self._exercises else student)

        def reported(ex: Any, answer: Any = ...) -> Any:
            return self._judge(ex.id, answer) if ex.id in self._exercises else check(ex, answer)

        theirs.__init__, theirs.check = with_our_id, reported

    def _judge(self, id: str, answer: Any) -> Feedback:
        feedback = self._exercises[id].check(answer)
        # Python keeps one copy of a small number or a word, so a second use cannot be seen.
        if answer is self._left_over and not isinstance(answer, int | str) and not feedback:
            feedback = self._exercises[id].check(...)
        value = portable(answer)[: 10**6] if feedback.credit else "null"
        report = [id, feedback.status, feedback.credit, feedback.message, value]
        self._publish({REPORT: report})
        return feedback

    def restore(self, id: str) -> None:
        """Put back the roster's ID and its exercise, whatever the notebook did to them."""
        self._names["STUDENT"] = self._student
        self._names[variable(id)] = self._exercise(id, self._student)

    def begin(self, id: str, names: list[str]) -> None:
        """Start an exercise, and supply the given values of these names."""
        self.restore(id)
        given = self._names[variable(id)].given
        self._names.update({name: given[name] for name in names})
        self._left_over = self._names.get("answer", ...)

    def check(self, id: str) -> None:
        self._judge(id, self._names.get("answer", ...))
