"""What ``numopt run`` needs to know of a routine, read from its signature."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any, NamedTuple

import numopt_course

from ..core.result import Result
from ..formulas.objectives import count_variables
from ..formulas.syntax import Syntax
from ..methods.support.box import MOST_VARIABLES
from ..methods.support.signatures import options_of, positional

Options = dict[str, Any]
#: The counts of numbers allowed where there is one for each variable.
ANY = range(1, 2**31)


class Routine(NamedTuple):
    #: How many numbers may follow the formula, and what they are.
    counts: Sequence[int]
    takes: str
    #: The options that it accepts, by their names in Python.
    options: Collection[str]
    #: Takes the formula, the numbers, and the options that were given.
    solve: Callable[[str, list[float], Options], Result]


# Each of these makes the arguments that follow f.


def _apart(formula: str, numbers: list[float], options: Options) -> list[Any]:
    return numbers


def _together(formula: str, numbers: list[float], options: Options) -> list[Any]:
    return [numbers]


def _bracket(formula: str, numbers: list[float], options: Options) -> list[Any]:
    if len(numbers) == 3:
        return numbers
    shared = {name: options[name] for name in ("goal", "display")}
    return list(numopt_course.mnbrak(formula, numbers[0], numbers[1], **shared))


def _box(formula: str, numbers: list[float], options: Options) -> list[Any]:
    pairs = options.pop("bounds", None)
    if pairs is None or any(None in pair for pair in pairs):
        raise ValueError(
            "A global search needs a low and a high bound for each variable. Give them as in "
            "--bounds -5:5,0:2, or --bounds -5:5 for all."
        )
    if len(pairs) == 1:
        return [pairs * count_variables([Syntax(formula)], MOST_VARIABLES)]
    return [pairs]


#: How a routine starts, by its positional parameters after f.
STARTS: dict[str, tuple[Sequence[int], str, Callable[..., list[Any]]]] = {
    "xn xp": ((2,), "the two ends of a bracket", _apart),
    "a b": ((2,), "two guesses", _apart),
    "ax bx cx": ((2, 3), "two guesses, or the three points of a bracket", _bracket),
    "x0: float": ((1,), "one initial guess", _apart),
    "x0": (ANY, "an initial guess for each variable", _together),
    "x0 constraints": (ANY, "a guess for each variable; add --subject-to and --bounds", _together),
    "bounds": ((0,), "no numbers; add --bounds", _box),
}


def _solve(
    function: Any, arrange: Any, formula: str, numbers: list[float], options: Options
) -> Result:
    start = arrange(formula, numbers, options)
    named = {name: options[key] for name, key in options_of(function).items() if key in options}
    result: Result = function(formula, *start, **named)
    return result


_PUBLIC = {name: getattr(numopt_course, name) for name in numopt_course.__all__}
ROUTINES = {
    name: Routine(counts, takes, {*options_of(found).values()}, partial(_solve, found, arrange))
    for key, (counts, takes, arrange) in STARTS.items()
    for name, found in _PUBLIC.items()
    if positional(found) == f"f {key}"
}
