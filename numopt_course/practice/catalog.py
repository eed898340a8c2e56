"""What an exercise is made of, and finding the ones that exist."""

import ast
import difflib
import importlib
import inspect
import keyword
import linecache
import pkgutil
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, get_args

from ..common.console import describe
from ..core.arguments import as_count, check_choice
from . import bank
from .draw import Draw
from .faults import running

Difficulty = Literal["warm-up", "core", "challenge", "project"]
Kind = Literal["by hand", "write", "debug", "diagnose", "model", "fit"]
DIFFICULTIES: tuple[str, ...] = get_args(Difficulty)
KINDS: tuple[str, ...] = get_args(Kind)

LESSONS = {
    1: "Optimization as root finding, and bisection",
    2: "Newton's method in one variable, and the difference step",
    3: "Bracketing and golden section",
    4: "brent and dbrent",
    5: "Newton's method in several variables, and saddles",
    6: "amoeba, the downhill simplex",
    7: "Conjugate gradient",
    8: "Coordinate search",
    9: "fminbnd, fminsearch and their options",
    10: "Roots with fzero",
    11: "Fitting, and lsqnonneg",
    12: "When optimizers fail, and how to choose one",
    13: "Gradient descent",
    14: "BFGS, a quasi-Newton method",
    15: "Exact derivatives",
    16: "Constraints",
    17: "Linear programming",
    18: "Global search: annealing and evolution",
}
#: The lessons from this one on are Part II.
PART_II = 13

_ID = re.compile(r"[1-9][0-9]?\.[1-9][0-9]{0,3}")


@dataclass(frozen=True, kw_only=True)
class Task:
    """An exercise as one student gets it. The texts may be indented.

    In the statement and the hints, ``<<name>>`` stands for the given value of that name.
    """

    statement: str
    hints: Sequence[str]
    #: Returns if the answer is right, and raises `Wrong` (as `expect` does) if it is not.
    check: Callable[[Any], object]
    given: Mapping[str, Any] = field(default_factory=dict)
    #: The code that a student starts from: the same for everyone, and it sets ``answer``.
    starter: str = "answer = ..."
    #: A sentence to follow "Correct."
    praise: str = ""
    #: The check's time limit.
    seconds: float = 5.0

    def __post_init__(self) -> None:
        hints = list(self.hints) if isinstance(self.hints, list | tuple) else []
        texts = self.statement, self.starter, self.praise, *hints
        names = self.given if isinstance(self.given, Mapping) else [None]
        demands = {
            "hints must be a list of one or more texts": hints,
            "statement, starter, praise and each hint must be text": all(
                isinstance(text, str) for text in texts
            ),
            "check must be the function itself, without parentheses": callable(self.check),
            "given must be a dictionary whose keys can be names of variables": all(
                isinstance(name, str) and name.isidentifier() and not keyword.iskeyword(name)
                for name in names
            ),
            "seconds must be a positive number": (
                isinstance(self.seconds, int | float) and self.seconds > 0
            ),
        }
        for demand, met in demands.items():
            if not met:
                raise ValueError(f"In a Task, {demand}.")
        try:
            ast.parse(inspect.cleandoc(self.starter))
        except SyntaxError as error:
            raise ValueError(
                f"Line {error.lineno} of starter is not Python: {error.msg}."
            ) from None


Builder = Callable[[Draw], Task]


@dataclass(frozen=True)
class Entry:
    """An exercise in the bank."""

    id: str
    title: str
    kind: Kind
    difficulty: Difficulty
    minutes: int
    points: int
    build: Builder

    @property
    def own_file(self) -> str:
        """For an instructor's own exercise, the name of its file: "own03". For the course's, ""."""
        name = self.build.__module__.removeprefix(f"{bank.__name__}.").partition(".")[0]
        return name if re.fullmatch(r"own\d\d", name) else ""


_entries: dict[str, Entry] = {}


def define(
    id: str, title: str, *, kind: Kind, difficulty: Difficulty, minutes: int, points: int
) -> Callable[[Builder], Builder]:
    """Enter the decorated function in the bank, under an id that is permanent."""
    if not isinstance(id, str) or not _ID.fullmatch(id) or place(id)[0] not in LESSONS:
        raise ValueError(
            f'An id is a lesson (1 to {max(LESSONS)}) and a number, such as "3.2", not {id!r}.'
        )
    check_choice("kind", kind, KINDS)
    check_choice("difficulty", difficulty, DIFFICULTIES)
    effort = as_count("minutes", minutes), as_count("points", points)

    def enter(build: Builder) -> Builder:
        old = _entries.get(id)
        # Running the same file again replaces its exercises; anything else is a clash.
        if old and (old.build.__module__, old.build.__name__) != (build.__module__, build.__name__):
            raise ValueError(f"Exercise {id} exists already ({old.title}). Choose another id.")
        _entries[id] = Entry(id, title, kind, difficulty, *effort, build)
        return build

    return enter


def place(id: str) -> tuple[int, int]:
    """An id's lesson and number, for sorting."""
    lesson, number = id.split(".")
    return int(lesson), int(number)


def _load(lesson: int) -> None:
    """Import a lesson's module (or every module of its package), and an instructor's own."""
    for found in pkgutil.iter_modules(bank.__path__):
        if found.name in (f"lesson{lesson:02d}", f"own{lesson:02d}"):
            with running(str(Path(bank.__path__[0], f"{found.name}.py"))):
                module = importlib.import_module(f"{bank.__name__}.{found.name}")
            for part in pkgutil.iter_modules(getattr(module, "__path__", [])):
                with running(str(Path(module.__path__[0], f"{part.name}.py"))):
                    importlib.import_module(f"{module.__name__}.{part.name}")


def load_own(name: str, source: str) -> None:
    """Define an instructor's own exercises, which travel inside the assignment's notebook."""
    module = sys.modules[f"{bank.__name__}.{name}"] = ModuleType(f"{bank.__name__}.{name}")
    module.__package__ = bank.__name__
    module.__spec__ = ModuleSpec(module.__name__, None)
    file = f"{name}.py"
    linecache.cache[file] = len(source), None, source.splitlines(True), file  # for `fault`
    with running(file):
        exec(compile(source, file, "exec"), vars(module))


def exercises(lesson: int | None = None) -> list[str]:
    """List the ids of all exercises, or of one lesson's, in order.

    >>> exercises(1)[:3]
    ['1.1', '1.2', '1.3']
    """
    if lesson is not None and lesson not in LESSONS:
        raise ValueError(
            f"There is no lesson {describe(lesson)}. Give a number from 1 to {max(LESSONS)}."
        )
    wanted = list(LESSONS) if lesson is None else [int(lesson)]
    for number in wanted:
        _load(number)
    return sorted((id for id in _entries if place(id)[0] in wanted), key=place)


def find(id: str) -> Entry:
    """Look an exercise up, loading only its own lesson."""
    if not isinstance(id, str):
        raise TypeError(
            f"An exercise's id is text, but this one is {describe(id)}. Put it in quotes: "
            'exercise("3.2").'
        )
    id = id.strip()
    lesson = place(id)[0] if _ID.fullmatch(id) else 0
    known = exercises(lesson) if lesson in LESSONS else []
    if id in known:
        return _entries[id]
    if known:
        advice = f"Lesson {lesson} has {', '.join(known)}."
    else:
        close = difflib.get_close_matches(id[:20], exercises(), n=1)
        advice = f"Did you mean {close[0]}?" if close else "List them with: numopt exercises"
    raise ValueError(f"There is no exercise {describe(id)}. {advice}")
