"""A line search that settles for a step that is good enough: Wolfe's two conditions.

Along the line, write phi(t) = f(x + t * direction). A step t is accepted if

1. it is not too long: phi(t) <= phi(0) + FALL * t * phi'(0), so f has really fallen; and
2. it is not too short: phi'(t) >= FLATTEN * phi'(0), so the slope has flattened.

Between a step that is too short and one that is too long there is always one that is neither.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.rounding import rounding
from ...common.types import Array

FALL, FLATTEN = 1e-4, 0.9
#: A step that is too short is multiplied by this, until one is found that is too long.
GROW = 4.0
MOST_TRIALS = 40


class Point(NamedTuple):
    """A point, with the value and the gradient there."""

    x: Array
    fx: float
    gradient: Array


def wolfe_step(
    f: Callable[[Array], float],
    gradient_at: Callable[[Array, float], Array],
    start: Point,
    direction: Array,
    negligible: float = 0.0,
    parabolic: bool = True,
) -> tuple[float, Point]:
    """Return a step t and its point, trying t = 1 first.

    If no trial meets both conditions, the longest that met the first is returned. That is t = 0
    where f does not fall along the line. ``gradient_at`` is given a point and f's value there.
    A t below ``negligible`` ends the search, and is too short a step to need a new gradient.
    """
    slope = float(start.gradient @ direction)
    short, best, long, t = 0.0, start, math.inf, 1.0
    for _ in range(MOST_TRIALS if -math.inf < slope < 0 else 0):
        x = start.x + t * direction
        if np.array_equal(x, best.x):
            break
        fx = f(x) if np.isfinite(x).all() else math.inf
        if t < negligible:
            return (t, Point(x, fx, best.gradient)) if fx < best.fx else (short, best)
        if fx <= start.fx + FALL * t * slope and fx < best.fx:
            short, best = t, Point(x, fx, gradient_at(x, fx))
            if best.gradient @ direction >= FLATTEN * slope:
                break
        else:
            long, f_long = t, fx

        if long == math.inf:
            t *= GROW
            continue
        # Try the bottom of the parabola through both ends, but keep well away from the ends.
        promised = -(long - short) * float(best.gradient @ direction)
        if long - short < negligible or not promised > rounding(best.fx):
            break
        share = 0.5 * promised / max(f_long - best.fx + promised, promised)
        t = short + (max(0.1, share) if parabolic else 0.5) * (long - short)
    return short, best
