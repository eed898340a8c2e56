"""What a global search is given: a box to search, and a seed for its random numbers."""

import numbers
from typing import Any

import numpy as np

from ...common.console import describe
from ...common.types import Array

MOST_VARIABLES = 200
_WANTED = "a list with one (low, high) for each variable, such as [(0, 1)] or [(-5, 5), (0, 2)]"


def as_box(bounds: Any) -> tuple[Array, Array]:
    """Return the lows and the highs, from a list of pairs or from SciPy's ``Bounds``."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack([bounds.lb, bounds.ub])
    try:
        pairs = np.array(list(bounds), dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise TypeError(f"bounds must be {_WANTED}, but it is {describe(bounds)}.") from None
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise ValueError(f"bounds must be {_WANTED}, but its shape is {pairs.shape}.")
    if len(pairs) > MOST_VARIABLES:
        raise ValueError(
            f"A global search takes at most {MOST_VARIABLES} variables, but bounds has "
            f"{len(pairs)}. Try multistart with bfgs or conjgrad."
        )
    for j, (low, high) in enumerate(pairs.tolist(), 1):
        if not np.isfinite(high - low):
            raise ValueError(
                f"A global search needs two finite bounds for x{j}, not None, NaN or infinity, "
                "and a finite width between them. Give a range that surely holds the answer."
            )
        if low >= high:
            cure = "Swap them." if low > high else "To fix a variable, write its value into f."
            raise ValueError(
                f"The low bound of x{j} must be below its high bound, but they are "
                f"({low:g}, {high:g}). {cure}"
            )
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def random_numbers(seed: Any) -> np.random.RandomState:
    """The search's own generator. NumPy promises that a RandomState's stream never changes."""
    if not isinstance(seed, numbers.Integral) or not 0 <= int(seed) < 2**32:
        raise ValueError(
            f"seed must be a whole number from 0 to 2**32 - 1, but it is {describe(seed)}. For "
            "different runs give seed=1, seed=2 and so on, so that each can be repeated."
        )
    return np.random.RandomState(int(seed))
