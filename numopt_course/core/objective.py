"""The guarded objective: it counts calls, flips the sign to maximise, and checks each value."""

import math
import numbers
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np

from ..common.console import describe, show_point
from ..common.errors import Stop
from ..common.types import Array, Function

# How the math module words "outside my domain", before and since Python 3.14.
_DOMAIN_ERRORS = (
    "math domain error",
    "expected a nonneg",
    "expected a positive input",
    "expected a number",
)


def as_function(f: Function, n: int | None = None, name: str = "f") -> Callable[[Any], Any]:
    """Return ``f`` as something to call: with a float, or with an array of ``n`` variables.

    Text is read as a formula. If ``name`` is "grad", it is read as a list of ``n`` formulas.
    """
    if callable(f):
        code = f.__code__ if isinstance(f, FunctionType) else None
        if code and code.co_argcount - len(getattr(f, "__defaults__", None) or ()) > 1:
            raise TypeError(
                f"{name} takes {code.co_argcount} arguments, but is called with one. Several "
                "variables arrive in one array: write def f(x), with x[0], x[1], … To fix a "
                "parameter, write lambda x: f(x, 2.5), or pass args=(2.5,)."
            )
        return f
    from ..formulas.objectives import Formula, Gradient  # loaded only if text is used

    parts = f if isinstance(f, list | tuple) else [f]
    if name == "grad" and n and parts and all(isinstance(part, str) for part in parts):
        return Gradient(f, n)
    if isinstance(f, str):
        return Formula(f, n)
    raise TypeError(
        f"{name} must be a function, but it is {describe(f)}. Pass the function's name without "
        'parentheses, write one in place, such as lambda x: (x - 1)**2, or type it: "(x - 1)^2".'
    )


def with_args(f: Function, args: Any) -> Function:
    """f with further arguments fixed after x, as SciPy's ``args`` does."""
    args = args if isinstance(args, tuple) else (args,)
    if not args:
        return f
    if not callable(f):
        raise TypeError("args= goes with a Python function. In a formula, type the numbers in.")
    return lambda x: f(x, *args)


def is_undefined(error: Exception) -> bool:
    """Does this exception say that f has no value at the point, rather than that f has a bug?"""
    if isinstance(error, ValueError):
        return str(error).startswith(_DOMAIN_ERRORS)
    return isinstance(error, ArithmeticError)


def as_value(value: Any, x: Any, name: str = "The objective") -> float | complex:
    """Turn what a function returned into one number, or explain why it is not one."""
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    elif isinstance(value, list | tuple) and len(value) == 1:
        value = value[0]
    if isinstance(value, complex):
        return value if value.imag else value.real
    if not isinstance(value, str | bool | np.ndarray) and (
        isinstance(value, numbers.Real) or hasattr(value, "__float__")
    ):
        return float(value)
    if value is None:
        advice = "Is its return statement missing?"
    elif isinstance(value, np.ndarray | list | tuple):
        advice = "To combine several values into one, return their sum of squares."
    else:
        advice = "Check its return statement."
    raise TypeError(
        f"{name} must return one real number, but at x = {show_point(x)} it returned "
        f"{describe(value)}. {advice}"
    )


class Objective:
    """The function that a routine minimises: f itself, or -f when the goal is "max".

    Where f has no real value (NaN, a complex number, or an error such as the square root of a
    negative number) the routine sees +inf: a point worse than any other. Every other exception
    is a bug in f, and reaches the student unchanged.
    """

    def __init__(
        self, f: Function, goal: str = "min", n: int | None = None, args: Any = ()
    ) -> None:
        self.args = args
        self.function = as_function(with_args(f, self.args), n)
        self.sign = -1.0 if goal == "max" else 1.0
        self.vector = n is not None
        self.calls = 0
        #: How many calls had no real value, and what the latest of them did instead.
        self.undefined = 0
        self.cause = ""

    def __call__(self, x: Any) -> float:
        self.calls += 1
        try:
            value: Any = self.function(x.copy() if self.vector else x)
            value = float(value) if isinstance(value, float) else as_value(value, x)
        except (ArithmeticError, ValueError) as error:
            if not is_undefined(error):
                raise
            return self._no_value(f"raised {type(error).__name__} ({error})")
        except (IndexError, TypeError) as error:
            given = (
                f"an array of {len(x)}, from x[0] to x[{len(x) - 1}]" if self.vector else "a number"
            )
            error.add_note(f"The objective was called with x = {show_point(x)}: {given}.")
            raise
        if type(value) is complex:
            return self._no_value("returned a complex number")
        lowered: float = self.sign * value
        if lowered > -math.inf:
            return lowered
        if math.isnan(lowered):
            return self._no_value("returned NaN")
        raise Stop(
            "unbounded",
            f"f is {value} at x = {show_point(x)}, so it is unbounded. Check the formula's "
            "signs, and whether the goal should be the opposite one.",
        )

    def _no_value(self, cause: str) -> float:
        self.undefined += 1
        self.cause = cause
        return math.inf

    def finite(self, x: Any) -> float:
        """The value at a point where the routine cannot go on without one."""
        before = self.undefined
        value = self(x)
        if value == math.inf:
            cause = self.cause if self.undefined > before else f"returned {self.sign * value}"
            raise Stop(
                "not finite",
                f"f {cause} at x = {show_point(x)}. Start where f is finite, nearer the answer; "
                "brent and amoeba can also step back from points where f has no value.",
            )
        return value

    def derivative(self, df: Function, name: str, n: int | None = None) -> Callable[[Any], Any]:
        """Guard a derivative that the student supplies: a number, or a gradient of ``n``."""
        function = as_function(with_args(df, self.args), n, name)

        def guarded(x: Any) -> float | Array:
            try:
                given = function(x.copy() if self.vector else x)
            except (ArithmeticError, ValueError) as error:
                if not is_undefined(error):
                    raise
                given = np.full(n or 1, math.nan)
            slopes = np.ravel(given)
            if slopes.dtype.kind not in "iufc" or slopes.size != (n or 1):
                raise TypeError(
                    f"{name} must return {n or 1} real number(s), one for each variable, but at "
                    f"x = {show_point(x)} it returned {describe(given)}."
                )
            if not np.isfinite(slopes).all() or slopes.imag.any():
                raise Stop(
                    "not finite",
                    f"{name} is NaN, complex or infinite at x = {show_point(x)}. Check its "
                    "formula, or leave it out to use finite differences.",
                )
            signed: Array = self.sign * slopes.real.astype(np.float64)
            return signed if n else float(signed[0])

        return guarded
