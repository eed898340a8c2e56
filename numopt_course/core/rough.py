"""The verdict's probes for points where f is not a smooth bowl: kinks, walls and poles."""

import math
from collections.abc import Callable

import numpy as np

from .scale import EPS
from .types import Array


def is_pole(f: Callable[[Array], float], x: Array, fx: float, moves: Array) -> bool:
    """Zoom in on a sharp dip, along the rows of ``moves``, and see whether it has a bottom.

    Around a bottom, the values at ever smaller distances settle. Around a pole they fall as far
    in the second half of the zoom as in the first, or further.
    """
    halvings = 26
    moves = np.where(moves != 0, np.maximum(moves, 2**halvings * 8 * EPS * abs(x)), 0.0)
    levels = []
    for _ in range(halvings + 1):
        for _ in range(20):
            trials = [x + sign * move for move in moves for sign in (1, -1)]
            values = [f(trial) for trial in trials]
            if min(values) >= fx:
                break
            x, fx = trials[int(np.argmin(values))], min(values)
        levels.append(min(values))
        moves = moves / 2
    first, middle, last = levels[0], levels[halvings // 2], levels[-1]
    return middle - last > 0.5 * abs(first - middle) > 0 or last == math.inf > first


def finds_lower(g: Callable[[Array], float], basis: Array, below: float) -> bool:
    """Search the ellipsoid whose half-axes are the columns of ``basis`` for g < ``below``.

    The way down from a kink or along a wall can be a sliver that no fixed set of directions
    hits. So sample directions at random (seeded), and let each round learn its centre and its
    spread from the best of the round before, as an evolution strategy does.
    """
    k = basis.shape[1]
    random = np.random.RandomState(0)  # this generator's stream is the same in every numpy
    count = 8 + 4 * min(k, 10)
    weights = np.log(count // 3 + 0.5) - np.log(np.arange(1, count // 3 + 1))
    weights /= weights.sum()
    axes = np.vstack([np.eye(k), -np.eye(k)])
    centre = axes[np.argmin([g(basis @ axis) for axis in axes])]
    spread = np.eye(k)
    for _ in range(30 * k if k <= 8 else 20):
        variances, directions = np.linalg.eigh(spread)
        if variances[-1] < 1e-16:
            break
        widths = np.sqrt(np.maximum(variances, 0.0))
        trials = centre + (random.standard_normal((count, k)) * widths) @ directions.T
        trials /= np.linalg.norm(trials, axis=1)[:, None]
        values = np.array([g(basis @ trial) for trial in trials])
        if values.min() < below:
            return True
        if values.min() == math.inf:
            spread = spread / 2
            continue
        elite = trials[np.argsort(values, kind="stable")[: len(weights)]]
        steps = elite - centre
        rate = min(0.6, 2.5 / k)
        spread = (1 - rate) * spread + rate * (steps.T * weights) @ steps
        centre = weights @ elite
    return False
