"""Have two runs found the same thing? `multistart` groups its answers by these tests."""

import math
from typing import Any

import numpy as np

from ...common.errors import Stop
from ...common.rounding import rounding
from ...core.objective import Objective
from ...core.result import Result

#: Where to look for a hill between two answers. Uneven, so that no period can hide it.
_BETWEEN = (0.382, 0.5, 0.854, 0.146, 0.0213)


def rank(result: Result) -> float:
    """A key that sorts the best answer first. Roots go from left to right."""
    if result.status == "root":
        return float(result.x)
    return -result.fun if result.goal == "max" else result.fun


def _height(result: Result, x: Any) -> float:
    """The function that the run minimised. A root is a minimum of |f|."""
    f = Objective(result.objective, result.goal, len(x) if np.ndim(x) else None)
    try:
        with np.errstate(all="ignore"):
            return abs(f(x)) if result.status == "root" else f(x)
    except Stop:
        return math.inf


def _reach(result: Result) -> Any:
    """A distance that the run could not have resolved, along each variable."""
    path = np.array([snapshot["x"] for snapshot in result.snapshots[:3]])
    covered = np.abs(path - result.x).max(axis=0)
    return 1e-5 * np.maximum(np.minimum(abs(result.x), covered), 1e-2 * covered)


def _blur(result: Result) -> float:
    """How much f changes within that distance: a generous bound on the error in f."""
    here = _height(result, result.x)
    moves = np.diag(_reach(result)) if np.ndim(result.x) else [_reach(result)]
    changes = [abs(_height(result, result.x + move) - here) for move in moves]
    return 10 * rounding(here) + sum(change for change in changes if change < math.inf)


def are_level(one: Result, other: Result) -> bool:
    """Are the two values of f equal, to six digits or as far as the runs can tell?"""
    if one.status == "root":
        return one is other
    gap = abs(one.fun - other.fun)
    return gap <= 1e-6 * abs(one.fun) or gap <= 100 * (_blur(one) + _blur(other))


def share_a_dip(one: Result, other: Result) -> bool:
    """Are two answers the same minimum? They are, unless a hill or a constraint parts them.

    Distance alone cannot decide: two answers in one flat-bottomed dip may be further apart than
    two neighbouring minima of another function.
    """
    way = other.x - one.x
    if np.all(abs(way) <= np.minimum(_reach(one), _reach(other)) + 1e-12 * abs(one.x)):
        return True
    ends = [_height(one, one.x), _height(one, other.x)]
    # Close to each end, f changes by its noise and little else.
    noise = max(
        abs(_height(one, x + t * way) - end)
        for x, end, inwards in ((one.x, ends[0], 1), (other.x, ends[1], -1))
        for t in (inwards * 1e-4, inwards * 3e-4)
    )
    top = max(ends) + 4 * (noise + rounding(max(ends)))
    between = [other.x - t * way for t in _BETWEEN]
    return top < math.inf and all(one.allows(x) and _height(one, x) <= top for x in between)
