"""Calling the function as MATLAB would: with Inf and NaN where Python raises an error.

Where math.exp raises OverflowError, the function's value is unknown: 1/(1 + exp(x)) is near 0
there, not infinite. A minimiser steps back from such a point as from a wall. That does no harm
if it then finds a dip, but it may also come to rest against the wall, which is no minimum.
"""

import math
from collections.abc import Callable
from copy import copy
from typing import Any

import numpy as np

from ..common.console import show_point
from ..core.objective import as_value, is_undefined

USE_NUMPY = (
    " If only a step inside it overflows, use numpy (np.exp for math.exp, and so on), which goes "
    "on with Inf as MATLAB does, or rearrange that step."
)


class Evaluator:
    """A solver's function of one number, or of ``n``. If ``strict``, NaN is an error."""

    #: The method's calls of the function, and those made afterwards to check its answer.
    calls = probes = 0
    #: What the function did the last time it had no finite real value.
    cause = ""
    #: True if MATLAB's value there would have been a complex number.
    was_complex = False
    #: Whether anything overflowed, or raised Python's error for 1/0, in the latest call.
    _overflowed = False

    def __init__(
        self, solver: str, function: Callable[[Any], Any], n: int | None, *, strict: bool
    ) -> None:
        self.solver, self.function, self.n, self.strict = solver, function, n, strict
        #: The points at which an overflow has left the function without a finite value.
        self.overflows: list[Any] = []

    def quietly(self) -> np.errstate:
        """MATLAB's arithmetic gives Inf and NaN in silence. Here an overflow is noted too."""

        def note(*_: Any) -> None:
            self._overflowed = True

        return np.errstate(all="ignore", over="call", call=note)

    def f(self, x: Any) -> float:
        """Call the function and count the call."""
        self.calls += 1
        value = self._evaluate(x)
        if self._overflowed and not math.isfinite(value):
            self.overflows.append(copy(x))
        if self.strict and math.isnan(value):
            raise ValueError(
                f"FunValCheck: the function {self.cause} at x = {show_point(x)}, so {self.solver} "
                "cannot go on. Keep x where the function is real, or return a large penalty there."
            )
        return value

    def _evaluate(self, x: Any) -> float:
        self._overflowed = False
        try:
            value = self.function(x.copy() if self.n else x)
            value = float(value) if isinstance(value, float) else as_value(value, x)
        except (ArithmeticError, ValueError) as error:
            if not is_undefined(error):
                raise
            detail = "a number too large" if isinstance(error, OverflowError) else error
            self.cause = f"raised {type(error).__name__} ({detail})"
            self._overflowed = isinstance(error, ArithmeticError)
            self.was_complex = not self._overflowed  # sqrt(-1), log(-1), asin(2)
            return math.inf if self._overflowed else math.nan
        if type(value) is not float:
            self.cause, self.was_complex = "returned a complex number", True
            return math.nan
        if not math.isfinite(value):
            self.cause = f"returned {'NaN' if math.isnan(value) else value}"
            self.cause += " after an overflow" * self._overflowed
            self.was_complex = False
        return value

    @property
    def cure(self) -> str:
        """What to do, after a space, if ``cause`` is an overflow. Otherwise nothing."""
        if "OverflowError" in self.cause:
            return USE_NUMPY
        return " Rearrange it so that no step inside it overflows." * ("overflow" in self.cause)

    def rests_against_overflow(
        self, x: Any, fx: float, width: float, bounds: tuple[float, float] | None
    ) -> bool:
        """Is there a side of x on which the function overflows before it has risen?

        Each walk begins outside the last interval or simplex, whose ``width`` is given, doubles
        its distance, and ends beyond the nearest overflow that the run has met.
        """
        if not self.overflows:
            return False
        first = 2 * max(width, float(np.spacing(np.abs(x)).max()))
        reach = 4 * max(first, min(float(np.abs(point - x).max()) for point in self.overflows))
        axes = np.eye(self.n) if self.n else [1.0]
        for direction in (sign * axis for axis in axes for sign in (1, -1)):
            distance, value = first, fx
            while value <= fx and distance < reach:
                point, distance = x + distance * direction, 2 * distance
                if bounds and not bounds[0] < point < bounds[1]:
                    break
                self.probes += 1
                value = self._evaluate(point)
                if self._overflowed and not math.isfinite(value):
                    return True
        return False
