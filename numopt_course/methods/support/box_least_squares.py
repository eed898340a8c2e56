"""Linear least squares with a lower and an upper limit on each unknown."""

import numpy as np

from ...common.rounding import EPS
from ...common.types import Array


def box_least_squares(a: Array, b: Array, low: Array, high: Array, z: Array) -> Array:
    """Minimise |a @ z - b| for low <= z <= high, starting from a z within those limits.

    Some unknowns are held at a limit and the rest are solved for. One that meets a limit on the
    way is held there; one that pulls away from its limit is let go.
    """
    free, lengths = (low < z) & (z < high), np.linalg.norm(a, axis=0) + 1e-300
    for _ in range(5 * len(z) + 10):
        move = np.zeros(len(z))
        move[free] = np.linalg.lstsq((a / lengths)[:, free], b - a @ z, rcond=None)[0]
        move /= lengths
        limits = np.where(move > 0, high, low)
        shares = np.divide(limits - z, move, out=np.full(len(z), np.inf), where=move != 0)
        if shares[j := shares.argmin()] < 1:
            z = np.clip(z + shares[j] * move, low, high)
            z[j], free[j] = limits[j], False
            continue
        z = np.clip(z + move, low, high)
        pull = a.T @ (b - a @ z)
        noise = 20 * EPS * abs(a.T) @ (abs(b) + abs(a) @ abs(z))
        wants = ~free & (((pull > noise) & (z < high)) | ((pull < -noise) & (z > low)))
        if not wants.any():
            break
        free[np.argmax(wants * abs(pull) / lengths)] = True
    return z
