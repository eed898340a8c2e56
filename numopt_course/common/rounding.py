"""How much of a computed number is rounding error."""

import sys

EPS = sys.float_info.epsilon


def rounding(value: float) -> float:
    """How far a computed value of f may be off through rounding alone."""
    return 4 * EPS * abs(value) + 1e-320
