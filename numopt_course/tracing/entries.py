"""What a race is given: its methods and problems in their several forms, and a run of each."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..common.console import describe
from ..core.arguments import as_vector
from ..core.objective import as_function
from ..methods.support.starts import numbers_needed, start_arguments
from ..problems import PROBLEMS, Problem
from .watching import Trace, name_of, trace

Method = Callable[..., Any]


class Course(NamedTuple):
    """A problem as it is raced. In one variable ``start`` holds a guess, two ends or a bracket."""

    f: Callable[[Any], Any]
    start: tuple[float, ...]
    is_scalar: bool


def _numbered(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A dict that loses nothing: entries that share a name are told apart by their place."""
    names = [name for name, _ in pairs]
    return {
        name if names.count(name) == 1 else f"{name} {names[: k + 1].count(name)}": value
        for k, (name, value) in enumerate(pairs)
    }


def as_methods(given: Any) -> dict[str, Method]:
    """Methods by name, from one method, a list of them, or a dict."""
    if isinstance(given, Mapping):
        pairs = [(str(name), method) for name, method in given.items()]
    else:
        listed = given if isinstance(given, list | tuple) else [given]
        pairs = [(name_of(method), method) for method in listed]
    for _, method in pairs:
        if not callable(method):
            raise TypeError(
                f"A method must be a function, but one is {describe(method)}. Pass their names "
                "without quotes or parentheses, as in race([my_method, amoeba])."
            )
    return _numbered(pairs)


def _course(given: Any) -> tuple[str, Course]:
    if isinstance(given, str):
        if given not in PROBLEMS:
            raise ValueError(f"There is no problem {given!r}. Choose from {', '.join(PROBLEMS)}.")
        given = PROBLEMS[given]
    if isinstance(given, Problem):
        is_scalar = bool(given.minima) and given.is_scalar
        return given.name, Course(given.f, tuple(given.x0), is_scalar)
    if not isinstance(given, tuple | list) or not 2 <= len(given) <= 4:
        raise TypeError(
            f"A problem must be a name from problems.PROBLEMS, or f and its start, such as "
            f"(f, [1, 2]) or (f, a, b). But one is {describe(given)}."
        )
    f, *start = given
    is_scalar = np.ndim(start[0]) == 0
    numbers = tuple(as_vector("A problem's start", start).tolist())
    function = as_function(f, None if is_scalar else len(numbers))
    return f if isinstance(f, str) else name_of(f), Course(function, numbers, is_scalar)


def as_courses(given: Any) -> dict[str, Course]:
    """Problems by name, from one problem, a list of them, or a dict."""
    if isinstance(given, Mapping):
        return {str(name): _course(problem)[1] for name, problem in given.items()}
    is_many = np.iterable(given) and not isinstance(given, str | Problem)
    listed = list(given) if is_many else [given]
    if len(listed) > 1 and _is_start(listed[1]):
        listed = [listed]  # f and its start
    return _numbered([_course(problem) for problem in listed])


def _is_start(value: Any) -> bool:
    first = value[0] if isinstance(value, list | tuple | np.ndarray) and len(value) else value
    return isinstance(first, int | float | np.number)


def _scalar_arguments(method: Method, f: Callable[[Any], Any], start: Any) -> list[Any]:
    """Of a bracket, a method that takes one number gets the middle, and one of two the ends."""
    if list(inspect.signature(method).parameters)[1:2] == ["bracket"]:  # as in minimize_scalar
        return [tuple(start_arguments(3, f, start, "min"))]
    needed = numbers_needed(method)
    if needed <= 1:
        return [start[1] if len(start) == 3 else sum(start) / len(start)]
    return start_arguments(needed, f, start[::2] if needed < len(start) else start, "min")


def run(method: Method, course: Course, limit: int) -> Trace:
    """Trace one method on one problem, in silence."""
    f, start = course.f, course.start
    if course.is_scalar:
        # A method for several variables hands over even a single one in an array.
        def f(x: Any) -> Any:
            return course.f(x.item() if isinstance(x, np.ndarray) and x.size == 1 else x)

        arguments = _scalar_arguments(method, f, start)
    else:
        arguments = [np.array(start, dtype=np.float64)]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        result = trace(method, f, *arguments, display="off", max_evaluations=limit)
    if isinstance(result.exception, KeyboardInterrupt):
        raise result.exception
    return result


def usual_courses(methods: dict[str, Method]) -> dict[str, Course]:
    """The standard problems in several variables, or in one if a method can take no others."""
    curve = Course(lambda x: (x - 1) ** 2, (0.2, 0.7, 3.0), is_scalar=True)
    bowl = Course(lambda x: (x[0] - 1) ** 2 + (x[1] - 2) ** 2, (0.5, 0.7), is_scalar=False)

    def accepts(method: Method, course: Course) -> bool:
        try:
            return run(method, course, 200).status != "error"
        except Exception:
            return False

    is_scalar = any(not accepts(m, bowl) and accepts(m, curve) for m in methods.values())
    return as_courses([problem for problem in PROBLEMS.values() if problem.is_scalar == is_scalar])
