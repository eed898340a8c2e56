"""The verdict's probes for points where f is not a smooth bowl: kinks, walls and poles."""

import math
from collections.abc import Callable

import numpy as np

from ..common.rounding import EPS
from ..common.types import Array


def is_pole(f: Callable[[Array], float], x: Array, fx: float, moves: Array) -> bool:
    """Zoom in on a sharp dip, along the rows of ``moves``, and see whether it has a bottom.

    Around a bottom, the values at ever smaller distances settle. Around a pole they fall as far
    in the last part of the zoom as in the part before, or further.
    """
    shortest = np.where(moves != 0, 8 * EPS * abs(x), 0.0)
    # Start further out, since rounding may soon end the zoom. Only its last levels are used.
    moves = np.maximum(2**10 * moves, 2**20 * shortest)
    levels = []
    for _ in range(37):
        for _ in range(20):
            trials = [x + sign * move for move in moves for sign in (1, -1)]
            values = [f(trial) for trial in trials]
            if min(values) >= fx:
                break
            x, fx = trials[int(np.argmin(values))], min(values)
        if min(values) == fx or (moves < shortest).any():
            break  # f can no longer tell the trials from x
        if min(values) < math.inf:
            levels.append(min(values))
        moves = moves / 2
    levels = levels[:-2][-27:]
    if len(levels) < 5:
        return False
    half = (len(levels) - 1) // 2
    first, middle, last = levels[-1 - 2 * half], levels[-1 - half], levels[-1]
    return middle - last > 0.7 * (first - middle) > 0


def finds_lower(g: Callable[[Array], float], basis: Array, below: float) -> bool:
    """Search the ellipsoid whose half-axes are the columns of ``basis`` for g < ``below``."""
    k = basis.shape[1]

    def height(direction: Array) -> float:
        return g(basis @ direction)

    axes = np.vstack([np.eye(k), -np.eye(k)])
    start = axes[np.argmin([height(axis) for axis in axes])]
    lowest, direction = _evolve(height, start, 1.0, below)
    # A crease leaves the ellipsoid at two opposite places, and this may be the uphill one.
    return lowest < below or any(
        _evolve(height, side * direction, 0.1, below)[0] < below for side in (-1, 1)
    )


def _evolve(
    height: Callable[[Array], float], centre: Array, width: float, enough: float
) -> tuple[float, Array]:
    """Seek the lowest direction. Returns the height reached, and the direction.

    The way down from a kink or along a wall can be a sliver that no fixed set of directions
    hits. So sample directions at random (seeded), and let each round learn its centre and its
    spread from the best of the round before, as an evolution strategy does.
    """
    k = len(centre)
    random = np.random.RandomState(0)  # this generator's stream is the same in every numpy
    count = 8 + 4 * min(k, 10)
    weights = np.log(count // 3 + 0.5) - np.log(np.arange(1, count // 3 + 1))
    weights /= weights.sum()
    rate, spread = min(0.6, 2.5 / k), width**2 * np.eye(k)
    lowest, best = height(centre), centre
    for _ in range(30 * k if k <= 8 else 10):
        variances, directions = np.linalg.eigh(spread)
        if lowest < enough or variances[-1] < 1e-20:
            break
        widths = np.sqrt(np.maximum(variances, 0.0))
        trials = centre + (random.standard_normal((count, k)) * widths) @ directions.T
        trials /= np.linalg.norm(trials, axis=1)[:, None]
        values = np.array([height(trial) for trial in trials])
        order = np.argsort(values, kind="stable")[: len(weights)]
        if values[order[0]] < lowest:
            lowest, best = values[order[0]], trials[order[0]]
        if values[order[0]] == math.inf:
            spread = spread / 2
            continue
        if values[order[-1]] - values[order[0]] < 1e-4 * (lowest - enough):
            break  # the best trials agree, far above the height sought
        steps = trials[order] - centre
        spread = (1 - rate) * spread + rate * (steps.T * weights) @ steps
        centre = weights @ trials[order]
    return float(lowest), best
