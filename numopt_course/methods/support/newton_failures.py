"""Two ways in which Newton's method fails: steps that stop shrinking, and steps that overshoot."""

from itertools import pairwise

import numpy as np

from ...common.console import show_point
from ...core.run import Run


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


def overshot(run: Run) -> str:
    """The message for a run that was thrown far out, to where f is worse; or "" for any other."""
    furthest = max((snapshot["x"] for snapshot in run.snapshots), key=np.linalg.norm, default=0.0)
    if np.linalg.norm(furthest) < 100 * np.linalg.norm(run.scale.reference):
        return ""
    if not run.value() > run.f(run.scale.start):
        return ""
    return (
        f"The steps overshot, as far as x = {show_point(furthest, 3)}, and ended at x = "
        f"{show_point(run.x, 3)}, which is not a {run.wanted}. Newton's method needs a start "
        "nearer the answer, where f curves more strongly. Or use brent or amoeba, which cannot "
        "overshoot."
    )
