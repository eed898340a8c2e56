"""Running routines on a problem. The names of a routine's arguments say what it must be given."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import numopt_course

from ..common.console import describe
from ..core.result import Result
from ..formulas.linear import as_matrices, read_linear
from ..methods.support.signatures import options_of, positional
from .problem import Problem

MOST_METHODS = 6
#: A routine's positional arguments, and any that go by name.
Arguments = tuple[list[Any], dict[str, Any]]


def _guesses(problem: Problem) -> list[float]:
    """The two guesses given; or the one, and another a little to its right."""
    x = problem.start[0]
    low, high = problem.region[0] if problem.region else (0, 2 * x or 2)
    return problem.start[:2] if problem.start[1:] else [x, x + abs(high - low) / 20]


def _bracket(problem: Problem) -> list[float]:
    if len(problem.start) == 3:
        return problem.start
    goal: Any = problem.goal
    return list(numopt_course.mnbrak(problem.text, *_guesses(problem), goal=goal, display="off"))


def _ends(problem: Problem) -> list[float]:
    return problem.start if len(problem.start) == 2 else _bracket(problem)[::2]


def _box(problem: Problem) -> list[tuple[float, float]]:
    if not problem.region:
        raise ValueError("It searches a whole region. Fill in the region, as in -5, 5, -5, 5.")
    return problem.region


def _linear(problem: Problem) -> Arguments:
    """A typed x >= 0 becomes a bound, as in the textbook form. Any other variable is free."""
    f, relations = read_linear(problem.text, problem.constraints, problem.n)
    floors = [(row.tolist(), ">=") for row in np.eye(problem.n, problem.n + 1)]
    typed = [(terms.tolist(), sign) for terms, sign in relations]
    rest = [one for one, plain in zip(relations, typed, strict=True) if plain not in floors]
    c, *rows = (part.tolist() or None for part in as_matrices(f, rest).arguments)
    named = zip(("A_ub", "b_ub", "A_eq", "b_eq"), rows, strict=True)
    bounds = [(0 if floor in typed else None, None) for floor in floors]
    return [c], {name: part for name, part in named if part} | {"bounds": bounds}


class Kind(NamedTuple):
    """The routines that take the same arguments, and how a problem supplies those."""

    heading: str
    supply: Callable[[Problem], Arguments]


def _after_f(heading: str, start: Callable[[Problem], list[Any]]) -> Kind:
    return Kind(heading, lambda problem: ([problem.text, *start(problem)], {}))


LOCAL, LINE, LIMITED = "One or two variables", "One variable", "With constraints"
KINDS = {
    "f x0": _after_f(LOCAL, lambda problem: [problem.point]),
    "f xn xp": _after_f(LINE, _ends),
    "f x0: float": _after_f(LINE, lambda problem: problem.point),
    "f a b": _after_f(LINE, _guesses),
    "f ax bx cx": _after_f(LINE, _bracket),
    "f x0 constraints": _after_f(LIMITED, lambda problem: [problem.point, problem.constraints]),
    "c A_ub b_ub A_eq b_eq bounds": Kind(LIMITED, _linear),
    "f bounds": _after_f("Over the whole region", lambda problem: [_box(problem)]),
}


_TAKES = {name: positional(getattr(numopt_course, name)) for name in numopt_course.__all__}
METHODS = {name: KINDS[key] for key in KINDS for name in _TAKES if _TAKES[name] == key}


def methods_under(heading: str) -> list[str]:
    return [name for name, kind in METHODS.items() if kind.heading == heading]


class Attempt(NamedTuple):
    """One routine's run, with the call that repeats it; or else why there was none."""

    method: str
    result: Result | None = None
    call: str = ""
    refusal: str = ""


def _attempt(method: str, problem: Problem) -> Attempt:
    routine, kind = getattr(numopt_course, method), METHODS[method]
    if problem.constraints and kind.heading != LIMITED:
        others = " or ".join(methods_under(LIMITED))
        raise ValueError(f"It cannot take constraints. Remove them, or choose {others}.")
    if problem.n > 1 and kind.heading == LINE:
        raise ValueError(f"It takes one variable. Choose a method under “{LOCAL}”.")
    given, named = kind.supply(problem)
    chosen = problem.options
    named |= {name: chosen[key] for name, key in options_of(routine).items() if key in chosen}
    named |= {"goal": "max"} if problem.goal == "max" else {}
    words = [*map(repr, given), *(f"{name}={value!r}" for name, value in named.items())]
    result = routine(*given, **named, display="off")
    return Attempt(method, result, f"{method}({', '.join(words)})")


def solve(methods: str, problem: Problem) -> list[Attempt]:
    """Run each of the methods, whose names have commas between them."""
    names = list(dict.fromkeys(methods.replace(",", " ").split()))
    for name in names:
        if name not in METHODS:
            raise ValueError(f"There is no method {describe(name)}. Tick one in the list.")
    if len(names) > MOST_METHODS:
        raise ValueError(f"One picture has room for {MOST_METHODS} methods. Tick fewer.")
    attempts = []
    for name in names:
        try:
            attempts.append(_attempt(name, problem))
        except (ValueError, TypeError) as error:
            attempts.append(Attempt(name, refusal=str(error)))
    return attempts
