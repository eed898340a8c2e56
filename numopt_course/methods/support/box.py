"""What a global search is given: a box to search, and a seed for its random numbers."""

import numbers
from typing import Any

import numpy as np

from ...common.console import describe
from ...common.types import Array
from ...core.bounds import as_bounds, check_order

MOST_VARIABLES = 200


def as_box(bounds: Any) -> tuple[Array, Array]:
    """Return the lows and the highs, which must be finite and apart."""
    lows, highs = as_bounds(bounds)
    if len(lows) > MOST_VARIABLES:
        raise ValueError(
            f"A global search takes at most {MOST_VARIABLES} variables, but bounds has "
            f"{len(lows)}. Try multistart with bfgs or conjgrad."
        )
    check_order(lows, highs)
    for j, (low, high) in enumerate(zip(lows.tolist(), highs.tolist(), strict=True), 1):
        if not np.isfinite(high - low):
            raise ValueError(
                f"A global search needs two finite bounds for x{j}, not None or infinity, and a "
                "finite width between them. Give a range that surely holds the answer."
            )
        if low == high:
            raise ValueError(
                f"The low bound of x{j} must be below its high bound, but both are {low:g}. To fix "
                "a variable, write its value into f."
            )
    return lows, highs


def random_numbers(seed: Any) -> np.random.RandomState:
    """The search's own generator. NumPy promises that a RandomState's stream never changes."""
    if not isinstance(seed, numbers.Integral) or not 0 <= int(seed) < 2**32:
        raise ValueError(
            f"seed must be a whole number from 0 to 2**32 - 1, but it is {describe(seed)}. For "
            "different runs give seed=1, seed=2 and so on, so that each can be repeated."
        )
    return np.random.RandomState(int(seed))
