"""Marking one notebook. A cell that kills the kernel is left out, and the rest run again."""

import json
import threading
import time
from typing import Any, NamedTuple

from ..practice import exercise
from . import kernel
from .assignment import Assignment, Item
from .kernel import Died, Kernel, Limits
from .script import Step, plan

#: A check takes over sys.stdout while it runs, so this process runs one at a time.
_ONE_CHECK = threading.Lock()
_EXAMINER = "_numopt_examiner"
#: Later statuses give way to earlier ones when a notebook has several answers to an exercise.
_RANK = ("correct", "wrong", "unchecked", "error", "not attempted", "missing")


class Mark(NamedTuple):
    """How one exercise went: a status of `_RANK`, and a sentence for the student."""

    status: str
    message: str


class Marked(NamedTuple):
    marks: dict[str, Mark]
    notes: list[str]


def _confirm(item: Item, student: str, report: Any) -> Mark:
    """Take the kernel's word for a right answer only where the answer is code."""
    try:
        mark = Mark(_RANK[_RANK.index(report["status"])], f"{report['message']:.1000}")
        if mark.status != "correct" or item.answer == "code":
            return mark
        value = json.loads(report["value"])
    except (TypeError, KeyError, ValueError, RecursionError):
        return Mark("error", "The notebook's code kept the check from running.")
    with _ONE_CHECK:
        feedback = exercise(item.id, student).check(value)
    return Mark(feedback.status, feedback.message)


class _Marker:
    def __init__(self, assignment: Assignment, student: str, limits: Limits) -> None:
        self.items = {item.id: item for item in assignment.exercises}
        self.student, self.limits = student, limits
        absent = Mark("missing", "The notebook has no answer cell for this exercise.")
        self.marks = dict.fromkeys(self.items, absent)
        self.notes: list[str] = []
        #: The first thing that went wrong in each exercise's cells.
        self.trouble: dict[str, str] = {}

    def _prepare(self, running: Kernel) -> None:
        given = ascii((self.student, list(self.items), self.limits.hidden))
        error, _ = running.run(
            f"__import__('sys').modules[{_EXAMINER!r}] = __import__('importlib').import_module("
            f"'{__package__}.in_kernel').Examiner(get_ipython(), *{given})",
            120,
        )
        if error:
            raise RuntimeError(error)

    def _take(self, running: Kernel, step: Step) -> None:
        def ask(action: str, seconds: float = 30) -> Any:
            call = f"__import__('sys').modules[{_EXAMINER!r}].{action}({step.exercise!r})"
            return running.run(call, seconds)[1]

        id = step.exercise
        if step.action == "begin":
            ask("begin")
        elif step.action != "check":
            if step.action == "answer":
                ask("restore")
            if error := running.run(step.source, self.limits.seconds)[0]:
                self.trouble.setdefault(id, f"A cell raised {error}.")
        elif self.marks[id].status != "correct":
            seconds = max(self.limits.seconds, 2 * exercise(id)._task.seconds + 2)
            self._keep(id, _confirm(self.items[id], self.student, ask("check", seconds)))

    def _keep(self, id: str, mark: Mark) -> None:
        if _RANK.index(mark.status) <= _RANK.index(self.marks[id].status):
            self.marks[id] = mark

    def run(self, steps: list[Step]) -> None:
        """Take the steps, in as many kernels as it needs. ``left_out`` only grows, so this ends."""
        left_out: set[int] = set()
        reached = deaths = 0
        allowed = len(self.items) + 2
        deadline = time.monotonic() + 3 * allowed * max(self.limits.seconds, 10)
        while any(i not in left_out for i in range(reached, len(steps))):
            with kernel.start(self.limits) as running:
                self._prepare(running)
                for i, step in enumerate(steps):
                    if deaths == allowed or time.monotonic() > deadline:
                        deaths, deadline = allowed + 1, float("inf")
                        left_out |= self._all_but_answers(steps, reached)
                    # After a restart, earlier cells run again for the names that they define.
                    if i in left_out or (i < reached and step.action == "check"):
                        continue
                    reached = max(reached, i + 1)
                    try:
                        self._take(running, step)
                    except Died as death:
                        if self.limits.stop.is_set():
                            raise
                        deaths += 1
                        left_out.add(i)
                        what = "Your answer's code" if step.action == "check" else "A cell"
                        self.trouble[step.exercise] = f"{what} {death}, and was left out."
                        break

    def _all_but_answers(self, steps: list[Step], reached: int) -> set[int]:
        """The steps to drop from a notebook that has used up its allowance."""
        self.notes.append("Too many cells failed or were slow; then only answer cells were run.")
        first: dict[tuple[str, str], int] = {}
        for i, step in enumerate(steps):
            if step.action != "own" and (i >= reached or step.action == "begin"):
                first.setdefault((step.exercise, step.action), i)
        answers = {i for (_, action), i in first.items() if action == "answer"}
        begins = {i for (_, action), i in first.items() if action == "begin"}
        checks = {i + 1 for i in answers} | {i for i in first.values() if i == reached}
        return set(range(len(steps))) - answers - begins - checks

    def outcome(self) -> Marked:
        for id, trouble in self.trouble.items():
            mark = self.marks.get(id)
            if mark is None:
                self.notes.append(f"Before the first exercise: {trouble}")
            elif mark.status in ("not attempted", "missing"):
                self.marks[id] = Mark("error", trouble)
            elif mark.status != "correct":
                self.marks[id] = Mark(mark.status, f"{mark.message} {trouble}")
        return Marked(self.marks, self.notes)


def mark_notebook(
    cells: list[dict[str, Any]], assignment: Assignment, student: str, limits: Limits
) -> Marked | None:
    """Mark a notebook for this ID's numbers. None if it has none of the assignment's cells."""
    steps, notes = plan(cells, [item.id for item in assignment.exercises])
    if not steps:
        return None
    marker = _Marker(assignment, student, limits)
    marker.notes += notes
    marker.run(steps)
    return marker.outcome()
