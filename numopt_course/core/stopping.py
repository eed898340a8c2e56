"""When to stop Newton's method, if rounding keeps it from meeting its tolerance."""

import numpy as np

from .run import Run


def newton_has_settled(run: Run) -> bool:
    """Have Newton's steps become so short that they are only the noise in the differences?

    True steps keep shrinking. Noise does not, and would go on until maxit.
    """
    if len(run.snapshots) < 3 or run.differences is None:
        return False
    first, second, third = (snapshot["x"] for snapshot in run.snapshots[-3:])
    earlier, latest = (np.max(abs(v) / run.differences.h) for v in (second - first, third - second))
    return bool(earlier <= latest < 1e-2)
