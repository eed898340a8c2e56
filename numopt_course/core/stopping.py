"""When to stop Newton's method, if it will never meet its tolerance."""

from itertools import pairwise

import numpy as np

from .run import Run


def newton_is_stuck(run: Run) -> bool:
    """Have Newton's steps stopped shrinking, although they are within the difference step h?

    True steps keep shrinking. These are rounding noise in the differences, or the cycle that
    sets in where f is far from a parabola over h, as x**4 is at 0.
    """
    if len(run.snapshots) < run.examined_at + 4 or run.differences is None:
        return False
    h, points = run.differences.h, [snapshot["x"] for snapshot in run.snapshots[-4:]]
    first, second, third = (np.max(abs(new - old) / h) for old, new in pairwise(points))
    return bool(0.95 * first <= third and max(first, second, third) < 2)
