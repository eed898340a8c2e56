"""Has a sharp dip a bottom?"""

import math

import numpy as np

from ..common.rounding import EPS
from ..common.types import Array
from .quadratic_model import Surface


def zoom(f: Surface, x: Array, fx: float, moves: Array) -> str:
    """Close in along the rows of ``moves``. Returns "" for a bottom, "pole", or "steep".

    Around a bottom, the values at ever smaller distances settle. Around a pole they fall as far
    in the last part of the zoom as in the part before. But so they do in a dip that is narrower
    than the spacing of floats, so a pole also needs a point at its heart where f has no value.
    """
    shortest = np.where(moves != 0, EPS * abs(x) / 4, 0.0)
    # Start further out, since rounding may soon end the zoom.
    moves, is_singular = np.maximum(2**10 * moves, 2**25 * shortest), False
    levels: list[float] = []
    for _ in range(60):
        for _ in range(20):
            trials = [x + sign * move for move in moves for sign in (1, -1)]
            values = [f(trial) for trial in trials]
            if min(values) >= fx:
                break
            x, fx = trials[int(np.argmin(values))], min(values)
        is_singular |= fx == -math.inf or (max(values) == math.inf and len(levels) > 8)
        if (moves < shortest).any():
            break
        if fx < min(values) < math.inf and (moves > 128 * shortest).any():
            levels.append(min(values))
        moves = moves / 2
    half = min((len(levels) - 1) // 2, 13)
    first, middle, last = levels[-1 - 2 * half :: half] if half > 1 else (0.0, 0.0, 0.0)
    if not middle - last > 0.7 * (first - middle) > 0:
        return ""
    at_zero = f(x * (abs(x) > 2 * moves.max(axis=0)))  # no zoom can reach a pole at 0
    return "pole" if is_singular or not math.isfinite(at_zero) else "steep"
