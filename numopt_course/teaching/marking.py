"""Marking one notebook. A cell that kills the kernel is left out, and the rest run again."""

import json
import re
import threading
import time
from functools import cache
from typing import Any, NamedTuple

from ..practice import exercise
from ..practice.notebooks import variable
from . import kernel
from .assignment import Assignment, Item
from .kernel import Died, Kernel, Limits
from .script import Step, plan, said_correct
from .written import answers_in

#: A check takes over sys.stdout while it runs, so this process runs one at a time.
_ONE_CHECK = threading.Lock()
_EXAMINER = "_numopt_examiner"
#: Later statuses give way to earlier ones when a notebook has several answers to an exercise.
_RANK = ("correct", "wrong", "unchecked", "error", "not attempted", "missing")
#: Errors that say little about the answer, and much about where it ran.
_CAUSES = {
    "ModuleNotFoundError|ImportError": "Grading has only the course's packages and the notebook.",
    "FileNotFoundError|OSError": "Grading has the notebook alone, without any file beside it.",
    "StdinNotImplementedError|EOFError": "Nobody is there to answer input() during grading.",
    "NameError": "A cell that defines the name may have failed, come later or been deleted.",
    "PermissionError|MemoryError|still running": "",
}


class Mark(NamedTuple):
    """How one exercise went: a status of `_RANK`, and a sentence for the student."""

    status: str
    message: str
    #: The share of its parts that are right.
    credit: float = 0
    #: Whether points may have been lost to something other than a wrong answer.
    doubtful: bool = False


class Marked(NamedTuple):
    marks: dict[str, Mark]
    notes: list[str]
    #: The text under each written question.
    answers: dict[str, str]


def _confirm(item: Item, student: str, report: list[Any]) -> Mark:
    """Take the kernel's word for a right answer only where the answer is code."""
    try:
        _, status, credit, message, text = report
        mark = Mark(_RANK[_RANK.index(status)], f"{message:.1200}", max(0, min(1, float(credit))))
        if not mark.credit or item.answer == "code":
            return mark
        value = json.loads(text)
    except (TypeError, ValueError, RecursionError):
        return Mark("error", "The notebook's code kept the check from running.")
    with _ONE_CHECK:
        feedback = exercise(item.id, student).check(value)
    if feedback.credit < mark.credit:
        doubt = "The answer passed inside the notebook, but not as plain numbers and words."
        return Mark(feedback.status, f"{doubt} {feedback.message}", feedback.credit, True)
    return Mark(feedback.status, feedback.message, feedback.credit)


def _merit(mark: Mark) -> tuple[float, int]:
    return mark.credit, -_RANK.index(mark.status)


@cache
def _seconds(id: str) -> float:
    return exercise(id)._task.seconds


def _explained(message: str) -> tuple[str, bool]:
    """The message with the likely cause of any error in it, and whether it had one."""
    causes = [cause for pattern, cause in _CAUSES.items() if re.search(pattern, message)]
    return " ".join([message, *causes[:1]]).strip(), bool(causes)


class _Marker:
    def __init__(self, assignment: Assignment, student: str, limits: Limits) -> None:
        self.items = {item.id: item for item in assignment.exercises}
        self.student, self.limits = student, limits
        absent = Mark("missing", "The notebook has no answer cell for this exercise.")
        self.marks = dict.fromkeys(self.items, absent)
        self.notes: list[str] = []
        #: The first thing that went wrong in each exercise's cells, and how many cells died.
        self.trouble: dict[str, str] = {}
        self.deaths = 0
        #: For each exercise, the given values to supply because the notebook never fetches them.
        self.supplied: dict[str, list[str]] = {}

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
        def ask(action: str, *more: Any) -> list[Any]:
            call = f"__import__('sys').modules[{_EXAMINER!r}].{action}(*{(id, *more)!r})"
            return running.run(call, max(seconds, 30 * (action != "check")))[1]

        id, seconds = step.exercise, self.limits.seconds
        reports: list[Any] = []
        if step.action in ("check", "glance") or ".check(" in step.source:
            seconds = max(seconds, *(2 * _seconds(other) + 2 for other in self.items))
        if step.action == "begin":
            ask("begin", self.supplied.get(id, []))
        elif step.source:
            if step.action == "answer":
                ask("restore")
            error, reports = running.run(step.source, seconds)
            if error:
                self.trouble.setdefault(id, f"A cell raised {error}.")
        elif self.marks[id].status != "correct":
            reports = ask("check") or [[id]]
        for report in reports:
            if item := self.items.get(str(report and report[0])):
                mark = _confirm(item, self.student, report)
                if step.action != "glance" or mark.status == "correct":
                    # Of equals the later counts, since it is the student's last word.
                    self.marks[item.id] = max(mark, self.marks[item.id], key=_merit)

    def run(self, steps: list[Step]) -> None:
        """Take the steps, in as many kernels as it needs. ``left_out`` only grows, so this ends."""
        left_out: set[int] = set()
        reached, is_cut, allowed = 0, False, len(self.items) + 2
        deadline = time.monotonic() + 3 * allowed * max(self.limits.seconds, 10)
        while any(i not in left_out for i in range(reached, len(steps))):
            with kernel.start(self.limits) as running:
                self._prepare(running)
                for i, step in enumerate(steps):
                    if not is_cut and (self.deaths >= allowed or time.monotonic() > deadline):
                        is_cut = True
                        left_out |= self._all_but_answers(steps, reached)
                    # After a restart, earlier cells run again for the names that they define.
                    if i in left_out or (i < reached and step.action in ("check", "glance")):
                        continue
                    reached = max(reached, i + 1)
                    try:
                        self._take(running, step)
                    except Died as death:
                        if self.limits.stop.is_set():
                            raise
                        self.deaths += 1
                        left_out.add(i)
                        what = "A cell" if step.source else "Your answer's code"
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

    def outcome(self, claimed: set[str]) -> dict[str, Mark]:
        """The marks, each with whatever else may have cost its points."""
        marks = {}
        for id, mark in self.marks.items():
            if mark.status != "correct":
                status, words = mark.status, [mark.message]
                if trouble := self.trouble.pop(id, ""):
                    blank = status in ("not attempted", "missing")
                    status, words = ("error", [trouble]) if blank else (status, [*words, trouble])
                if id in claimed:
                    words.append('The saved notebook shows "Correct", but a fresh run does not.')
                message, has_cause = _explained(" ".join(words))
                usual = status in ("wrong", "not attempted") and not (trouble or id in claimed)
                mark = Mark(status, message, mark.credit, mark.doubtful or has_cause or not usual)
            marks[id] = mark
        # An error in one place can cost points in another.
        if any(mark.status != "correct" for mark in marks.values()):
            for id, trouble in self.trouble.items():
                where = f"Under exercise {id}" if id else "Before the first exercise"
                self.notes.append(f"{where}: {_explained(trouble)[0]}")
        return marks


def mark_notebook(
    cells: list[dict[str, Any]], assignment: Assignment, student: str, limits: Limits
) -> Marked | None:
    """Mark a notebook for this ID's numbers. None if it has none of the assignment's cells."""
    steps, notes = plan(cells, [item.id for item in assignment.exercises])
    if not steps:
        return None
    marker, code = _Marker(assignment, student, limits), "\n".join(step.source for step in steps)
    for id in marker.items:
        names = [name for name in exercise(id).given if re.search(rf"\b{name}\b", code)]
        fetched = re.findall(rf"{variable(id)}\.given\W+(\w+)", code)
        marker.supplied[id] = [name for name in names if name not in fetched]
    marker.run(steps)
    # A supplied value may have replaced one of the student's own, so try without any as well.
    wrong = [id for id, mark in marker.marks.items() if mark.status == "wrong"]
    if wrong and any(marker.supplied.values()) and not marker.deaths:
        plain = _Marker(assignment, student, limits)
        plain.run(steps)
        marker.marks |= {id: max(marker.marks[id], plain.marks[id], key=_merit) for id in wrong}
    marks = marker.outcome(said_correct(cells))
    return Marked(marks, notes + marker.notes, answers_in(cells, assignment.questions))
