"""The test function of MATLAB's manual."""

from typing import Any

import numpy as np


def humps(x: Any) -> Any:
    """A curve with peaks near 0.3 and 0.9, a dip between them, and a zero on either side.

    Parameters
    ----------
    x : float or array
        One number, or many.

    Examples
    --------
    >>> round(humps(1), 4), round(humps(-1), 4)
    (16.0, -5.1378)
    """
    if isinstance(x, (list, tuple, range)):
        x = np.asarray(x)
    # Each term is a bump, tallest where its square vanishes: 1/0.01 at 0.3 and 1/0.04 at 0.9.
    return 1 / ((x - 0.3) * (x - 0.3) + 0.01) + 1 / ((x - 0.9) * (x - 0.9) + 0.04) - 6
