"""An independent judge of an answer: try to improve it, with SciPy and with exact derivatives."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

#: An answer is wrong if polishing lowers f and moves some variable by this much of its size,
FAR = 1e-2
#: and certainly right if Newton's exact step to the bottom is less than this much.
NEAR = 1e-4


class Judgement(NamedTuple):
    #: "minimum", "wrong", "runaway", or "unclear": on level ground, or nearly right.
    kind: str
    moved: float = 0.0
    gain: float = 0.0


def _newton(problem, x):
    """Steps of rising damping, and whether the Hessian is safely positive definite."""
    _, g, h = problem.exact(x)
    g, h = np.ravel(g), h.toarray()
    if not (np.isfinite(g).all() and np.isfinite(h).all()):
        return [], False
    units = np.sqrt(np.abs(np.diag(h))) + 1e-150
    bends, axes = np.linalg.eigh(h / units[:, None] / units)
    slopes = axes.T @ (g / units)
    dampings = [1e-16, *10.0 ** np.arange(-12, 3, 2)]
    return [-axes @ (slopes / (abs(bends) + d)) / units for d in dampings], bends[0] > 1e-12


def judge(problem, x):
    f, x = problem.f, np.array(x, dtype=float)
    if not (np.isfinite(x).all() and np.isfinite(fx := f(x))):
        return Judgement("wrong")
    size = np.maximum(abs(x), 0.1 * np.where(problem.x0 == 0, 1, np.minimum(abs(problem.x0), 1)))
    steps, definite = _newton(problem, x)
    distance = abs(x).max() / max(1, abs(problem.x0).max())
    if definite and distance < 1e12 and (abs(steps[0]) < NEAR * size).all():
        return Judgement("minimum")

    def scaled(z):
        value = f(x + size * z)
        return value if np.isfinite(value) else np.inf

    # Every move is short, so that the polish cannot leap into another valley.
    z = np.zeros(len(x))
    for _ in range(3):
        simplex = np.vstack([z, z + 1e-5 * np.eye(len(x))])
        options = {"initial_simplex": simplex, "xatol": 1e-10, "fatol": 0, "maxfev": 300 * len(x)}
        z = optimize.minimize(scaled, z, method="Nelder-Mead", options=options).x
        for _ in range(4):
            moves = [step / size for step in _newton(problem, x + size * z)[0]]
            z = min([z, *(z + m / max(1, abs(m).max() / FAR) for m in moves)], key=scaled)
        moved, gain = float(abs(z).max()), fx - scaled(z)
        if moved > FAR and gain > 1e-9 * abs(fx) + 1e-20:
            return Judgement("wrong", moved, gain)
    if distance > 1e6:
        return Judgement("runaway", moved, gain)
    is_zero = abs(fx) < 1e-20 and gain < 1e-20 and moved < FAR  # a degenerate sum of squares
    return Judgement("minimum" if is_zero else "unclear", moved, gain)
