"""An exercise as one student sees it."""

import copy
import dataclasses
import inspect
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..common.console import describe, say
from ..core.objective import is_undefined
from .blank import functions_of, is_blank, is_starter
from .catalog import Task, find, place
from .credit import right_parts
from .draw import Draw
from .faults import fault, file_of, located, running
from .feedback import Feedback, Wrong
from .guard import Trial
from .session import calling_session

#: The longest message. A student's own exception can carry any amount of text.
MESSAGE_LIMIT = 1000

NO_ID = (
    "Your student ID is blank, so these are not your own numbers. Type it between the quotes of "
    'STUDENT = "" and run that cell, then run the cells of this exercise again. (In a script, pass '
    'student="your ID".)'
)


class Text(str):
    """A string that a notebook shows as typeset Markdown."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return str(self)


class Given:
    """An exercise's numbers, functions and data: ``given.a``, or ``given["a"]``.

    Lists and arrays come as copies, so changing one cannot change the exercise.
    """

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values

    def __getitem__(self, name: str) -> Any:
        value = self._values[name]
        return copy.deepcopy(value) if isinstance(value, list | dict | np.ndarray) else value

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._values:
            raise AttributeError(f"This exercise gives {', '.join(self) or 'nothing'}, not {name}.")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {describe(self[name])}" for name in self) or "Nothing is given."


def _written(value: Any) -> str:
    """A given value as a statement shows it."""
    if isinstance(value, list | tuple | np.ndarray):
        return "(" + ", ".join(_written(part) for part in value) + ")"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


class Exercise:
    """One exercise with one student's numbers. Get it from `exercise`.

    Attributes
    ----------
    id, title, student, statement : str
        The statement is Markdown.
    given
        The numbers, functions and data that the statement names, as attributes.
    starter : str
        Code to start from.
    lesson, minutes, points : int
    difficulty : {"warm-up", "core", "challenge", "project"}
    kind : {"by hand", "write", "debug", "diagnose", "model", "fit"}
    personal : bool
        Whether the numbers depend on the student.
    """

    def __init__(self, id: str, student: str = "") -> None:
        entry = find(id)
        self.id, self.title, self.lesson = entry.id, entry.title, place(entry.id)[0]
        self.kind, self.difficulty = entry.kind, entry.difficulty
        self.minutes, self.points = entry.minutes, entry.points
        self._draw = Draw(self.id, student)
        self._build = entry.build
        with running(file_of(entry.build)):
            self._task = entry.build(self._draw)
        if not isinstance(self._task, Task):
            cause = f"exercise {self.id} must return a Task, not {describe(self._task)}."
            raise fault(entry.build, cause)
        self.student = student.strip()
        self.personal = bool(self._draw.drawn)
        self._note = NO_ID if self.personal and not self.student else ""
        self._given = Given(self._task.given)
        self.statement = Text(self._fill(self._task.statement))
        self.starter = Text(inspect.cleandoc(self._task.starter))
        self._hints = [self._fill(hint) for hint in self._task.hints]
        self._hints_seen = 0

    def _fill(self, text: str) -> str:
        def value(match: re.Match[str]) -> str:
            if match[1] not in self._task.given:
                known = ", ".join(self.given) or "nothing"
                cause = f"{match[0]} is not in exercise {self.id}'s given, which has {known}."
                raise fault(self._build, cause, near=match[0])
            return _written(self.given[match[1]])

        return re.sub(r"<<( *[^\W\d][\w.]* *)>>", value, inspect.cleandoc(text))

    @property
    def given(self) -> Given:
        if session := calling_session():
            session.work(self.id)
        return self._given

    @property
    def summary(self) -> str:
        """Difficulty, time and points, in a line."""
        points = f"{self.points} point{'s' * (self.points != 1)}"
        return f"{self.difficulty}, about {self.minutes} minutes, {points}"

    def hint(self, number: int | None = None) -> str:
        """The next hint, or the one with this number. Each says more than the one before."""
        count = len(self._hints)
        if number is None:
            number = self._hints_seen = min(self._hints_seen + 1, count)
        if not isinstance(number, int) or not 1 <= number <= count:
            raise ValueError(f"Exercise {self.id} has hints 1 to {count}, not {describe(number)}.")
        return Text(f"**Hint {number} of {count}.** {self._hints[number - 1]}")

    def _try(self, answer: Any) -> Trial:
        trial = Trial(lambda: self._task.check(answer))
        trial.attempt(self._task.seconds)
        return trial

    def check(self, answer: Any = ...) -> Feedback:
        """Say whether the answer is right and, if not, what to look at. It never raises."""
        feedback = self._judge(answer)
        session = calling_session()
        other = session.other_owner(self.id, answer) if session else ""
        # Whoever it seems to belong to, an answer that earns any credit is never set aside.
        if other and not feedback.credit and not is_blank(answer):
            feedback = Feedback(
                "not attempted",
                f"Not checked: the variable answer holds your work for exercise {other}. Run the "
                f"cell with your work for exercise {self.id}, and check again.",
            )
        return dataclasses.replace(feedback, note=self._note)

    def _judge(self, answer: Any) -> Feedback:
        if is_blank(answer):
            return Feedback("not attempted", "Not attempted yet: put your answer in place of ...")
        trial = self._try(answer)
        error = trial.error
        if trial.passed:
            return Feedback("correct", f"Correct. {self._task.praise}".strip(), trial.output)
        if is_starter(answer, self.starter):
            return Feedback(
                "not attempted",
                "Not attempted yet: this is still the starting code. Change it, and run its cell "
                "again before you check.",
            )
        if trial.timed_out or error is None:
            found = (
                f"Your code was still running after {self._task.seconds:g} seconds, so it was "
                "stopped. Look for a loop whose condition never becomes false."
            )
        elif isinstance(error, Wrong):
            found = str(error)
        elif isinstance(error, Exception) and is_undefined(error):
            found = "The problem's formula has no value at your answer. Check its size and sign."
        else:
            return Feedback(
                "unchecked",
                f"This answer could not be checked ({located(error, file_of(self._build))}). "
                "Compare its form with the statement; if they agree, tell your instructor.",
            )
        where = "".join(f"{case}: " for case in trial.cases)
        message = f"Not yet. {where}{found}"[:MESSAGE_LIMIT]
        parts = {} if callable(answer) else right_parts(lambda one: self._try(one).passed, answer)
        # Parts that are right one by one, but not together, are not all right.
        right = [name for name in parts if parts[name]][: len(parts) - 1]
        if right:
            message += f" (Right so far: {', '.join(right)}.)"
        return Feedback("wrong", message, trial.output, len(right) / max(len(parts), 1))

    def __repr__(self) -> str:
        return f"Exercise {self.id}: {self.title} ({self.summary})\n\n{self.statement}"

    def _repr_markdown_(self) -> str:
        return f"**Exercise {self.id}: {self.title}** ({self.summary})\n\n{self.statement}"


def exercise(id: str, student: str = "") -> Exercise:
    """Get an exercise, with the numbers that belong to a student's ID.

    Parameters
    ----------
    id : str
        Such as "3.2", the second exercise of lesson 3. `exercises` lists them.
    student : str
        Your ID, in quotes. Capitals do not matter, but leading zeros do.
    """
    ex = Exercise(id, student)
    if session := calling_session():
        session.set_up(ex.id, functions_of(ex.starter))
        if ex._note and session.asks_for_id:
            say(ex._note)
    return ex
