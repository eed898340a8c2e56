"""Every function and constant that a typed formula may use."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}


class Known(NamedTuple):
    """A function in two forms, and how many arguments it takes."""

    #: For floats: fast, and free to raise outside its domain.
    quick: Callable[..., Any]
    #: For arrays too: gives NaN or infinity instead of raising.
    general: Callable[..., Any]
    counts: range = range(1, 2)


def _from_math(function: Callable[[float], float]) -> Known:
    """A function that numpy lacks."""

    def total(x: float) -> float:
        try:
            return function(x)
        except OverflowError:
            return math.inf
        except ValueError:
            return math.nan

    return Known(function, np.vectorize(total, otypes=[np.float64]))


def _from_numpy(function: Callable[..., Any], counts: range = range(1, 2)) -> Known:
    """A function that math lacks, or where math gives an integer or loses a NaN."""
    return Known(lambda *values: float(function(*values)), function, counts)


_TWO, _SEVERAL = range(2, 3), range(2, 10_000)
_SAME = ("exp", "expm1", "log", "log10", "log2", "log1p", "sqrt")
_ANGLES = ("sin", "cos", "tan", "sinh", "cosh", "tanh")

#: These turn an expression in the whole vector x into one number.
REDUCTIONS = {
    "sum": _from_numpy(lambda v: np.sum(v, axis=0)),
    "prod": _from_numpy(lambda v: np.prod(v, axis=0)),
    "norm": _from_numpy(lambda v: np.hypot.reduce(np.abs(v), axis=0)),
}

FUNCTIONS = {
    **{name: Known(getattr(math, name), getattr(np, name)) for name in _SAME + _ANGLES},
    **{
        prefix + name: Known(getattr(math, "a" + name), getattr(np, "arc" + name))
        for name in _ANGLES
        for prefix in ("a", "arc")
    },
    **{name: _from_math(getattr(math, name)) for name in ("erf", "erfc", "gamma")},
    **{name: _from_numpy(getattr(np, name)) for name in ("sign", "floor", "ceil", "cbrt")},
    **dict.fromkeys(("abs", "fabs"), Known(abs, np.abs)),
    **dict.fromkeys(("pow", "power"), Known(math.pow, np.power, _TWO)),
    **dict.fromkeys(("atan2", "arctan2"), Known(math.atan2, np.arctan2, _TWO)),
    **dict.fromkeys(("min", "minimum"), _from_numpy(lambda *v: reduce(np.minimum, v), _SEVERAL)),
    **dict.fromkeys(("max", "maximum"), _from_numpy(lambda *v: reduce(np.maximum, v), _SEVERAL)),
    "ln": Known(math.log, np.log),
    "hypot": Known(math.hypot, np.hypot, _TWO),
    "mod": _from_numpy(np.mod, _TWO),
    **REDUCTIONS,
}
