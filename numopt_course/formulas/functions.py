"""Every function and constant that a typed formula may use."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from . import elementary

CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
#: Constants in an objective only. In a model, eps is a common name for a parameter.
MATLAB_CONSTANTS = {"eps": math.ulp(1.0), "Inf": math.inf, "inf": math.inf}

_ONE, _TWO, _ONE_OR_TWO = range(1, 2), range(2, 3), range(1, 3)
_ANY, _SEVERAL = range(1, 10_000), range(2, 10_000)


class Known(NamedTuple):
    """A function in two forms, and how many arguments it takes."""

    #: For floats: fast, and free to raise outside its domain.
    quick: Callable[..., Any]
    #: For arrays too: gives NaN or infinity instead of raising.
    general: Callable[..., Any]
    counts: range = _ONE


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


def _from_numpy(function: Callable[..., Any], counts: range = _ONE) -> Known:
    """A function that math lacks, or where math gives an integer or loses a NaN."""

    def quick(*values: float) -> float:
        with np.errstate(all="ignore"):
            return float(function(*values))

    return Known(quick, function, counts)


def _after(outer: Known, inner: Known) -> Known:
    """One function of another."""
    return Known(
        lambda *values: outer.quick(inner.quick(*values)),
        lambda *values: outer.general(inner.general(*values)),
        inner.counts,
    )


def _extreme(pick: Callable[[Any, Any], Any], counts: range) -> Known:
    """The least or greatest of several arguments, or of the entries of a single one."""
    return _from_numpy(lambda *v: reduce(pick, v if len(v) > 1 else v[0]), counts)


def _angles() -> dict[str, Known]:
    """Six ratios, each in radians (sec), hyperbolic (sech) and in degrees (secd), and inverses."""
    one_over, degrees = Known(lambda x: 1 / x, lambda x: 1 / x), Known(math.degrees, np.degrees)
    known = {
        "sind": _from_numpy(lambda x: elementary.sine(x, 90)),
        "cosd": _from_numpy(lambda x: elementary.sine(x, 90, 1)),
        "tand": _from_numpy(lambda x: elementary.sine(x, 90) / elementary.sine(x, 90, 1)),
    }
    for name, reciprocal in (("sin", "csc"), ("cos", "sec"), ("tan", "cot")):
        for word in (name, name + "h"):
            known[word] = Known(getattr(math, word), getattr(np, word))
            known["a" + word] = Known(getattr(math, "a" + word), getattr(np, "arc" + word))
        known[f"a{name}d"] = _after(degrees, known["a" + name])
        for end in ("", "h", "d"):
            known[reciprocal + end] = _after(one_over, known[name + end])
            known[f"a{reciprocal}{end}"] = _after(known[f"a{name}{end}"], one_over)
    known["atan2"] = Known(math.atan2, np.arctan2, _TWO)
    known["atan2d"] = _after(degrees, known["atan2"])
    return known | {"arc" + name[1:]: f for name, f in known.items() if name[0] == "a"}


def _factorial(x: float) -> float:
    if x < 0 or not float(x).is_integer():
        return math.nan
    return float(math.factorial(int(x))) if x <= 170 else math.inf


def _gammaln(x: float) -> float:
    return math.lgamma(x) if x > 0 else math.inf if x == 0 else math.nan


#: These turn a vector, such as an expression in the whole of x, into one number.
REDUCTIONS = {
    "sum": _from_numpy(lambda v: np.sum(v, axis=0)),
    "prod": _from_numpy(lambda v: np.prod(v, axis=0)),
    "mean": _from_numpy(lambda v: np.mean(v, axis=0)),
    "median": _from_numpy(lambda v: np.median(v, axis=0)),
    "rms": _from_numpy(lambda v: elementary.norm(v) / math.sqrt(len(v))),
    "norm": _from_numpy(elementary.norm, _ONE_OR_TWO),
    "dot": _from_numpy(lambda u, v: np.sum(u * v, axis=0), _TWO),
    **dict.fromkeys(("length", "numel"), _from_numpy(lambda v: np.float64(len(v)))),
}

FUNCTIONS = {
    # Powers and logarithms.
    **{n: Known(getattr(math, n), getattr(np, n)) for n in ("exp", "expm1", "log10", "log2")},
    **dict.fromkeys(("log", "ln", "reallog"), Known(math.log, np.log)),
    **dict.fromkeys(("sqrt", "realsqrt"), Known(math.sqrt, np.sqrt)),
    **dict.fromkeys(("pow", "power", "realpow"), Known(math.pow, np.power, _TWO)),
    **dict.fromkeys(("pow2", "exp2"), Known(math.exp2, np.exp2)),
    "log1p": Known(math.log1p, np.log1p),
    "cbrt": _from_numpy(np.cbrt),
    "nthroot": _from_numpy(elementary.nthroot, _TWO),
    "nextpow2": _from_numpy(elementary.nextpow2),
    "hypot": Known(math.hypot, np.hypot, _TWO),
    # Angles.
    **_angles(),
    **{name: _from_numpy(getattr(np, name)) for name in ("deg2rad", "rad2deg", "sinc")},
    "sinpi": _from_numpy(lambda x: elementary.sine(x, 0.5)),
    "cospi": _from_numpy(lambda x: elementary.sine(x, 0.5, 1)),
    # With corners or jumps.
    **dict.fromkeys(("abs", "fabs"), Known(abs, np.abs)),
    **{name: _from_numpy(getattr(np, name)) for name in ("sign", "floor", "ceil", "rint")},
    **dict.fromkeys(("fix", "trunc"), _from_numpy(np.trunc)),
    **dict.fromkeys(("rem", "fmod"), _from_numpy(np.fmod, _TWO)),
    "round": _from_numpy(elementary.round_away, _ONE_OR_TWO),
    "mod": _from_numpy(elementary.mod, _TWO),
    "heaviside": _from_numpy(lambda x: np.heaviside(x, 0.5)),
    "min": _extreme(np.minimum, _ANY),
    "max": _extreme(np.maximum, _ANY),
    "minimum": _extreme(np.minimum, _SEVERAL),
    "maximum": _extreme(np.maximum, _SEVERAL),
    # Special.
    **{name: _from_math(getattr(math, name)) for name in ("erf", "erfc", "gamma")},
    "gammaln": _from_math(_gammaln),
    "factorial": _from_math(_factorial),
    **REDUCTIONS,
}


def reduces(name: str, count: int) -> bool:
    """Does this function, given ``count`` arguments, turn a vector into one number?"""
    return name in REDUCTIONS or (name in ("min", "max") and count == 1)
