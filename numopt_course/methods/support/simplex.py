"""The amoeba's starting simplex and its stopping tests."""

import math
from typing import Any

import numpy as np

from ...common.rounding import rounding
from ...common.types import Array
from ...core.arguments import as_simplex
from ...core.differences import first_steps, scale_at
from ...core.run import Run
from ...core.scale import rms


def _around(run: Run, x: Array, fx: float, moves: Array) -> tuple[Array, list[float]]:
    """``x``, and one more vertex for each move; on the other side where f has no value."""
    points, values = np.vstack([x, x + moves]), [fx]
    for point in points[1:]:
        values.append(run.f(point))
        if values[-1] == math.inf:
            point[:] = 2 * x - point
            values[-1] = run.f(point)
    return points, values


def first_simplex(run: Run, x: Array, given: Any) -> tuple[Array, list[float]]:
    """The starting vertices, one a row, and their values. Also sets the run's scale."""
    if given is None:
        fx = run.f.finite(x)
        steps = first_steps(run.f, x, fx)
        run.scale = scale_at(run.f, x, fx, steps)
        return _around(run, x, fx, np.diag(np.where(x < 0, -steps, steps)))
    points = as_simplex(given, len(x))
    values = [run.f(point) for point in points]
    best = points[int(np.argmin(values))].copy()
    if min(values) == math.inf:
        run.f.finite(best)
    run.scale = scale_at(run.f, best, min(values), np.ptp(points, axis=0))
    return points, values


def fresh_simplex(run: Run) -> tuple[Array, list[float]]:
    """A new simplex on the lower ground that the verdict found, turned another way each time."""
    fx, x = run.judge.lowest if run.judge.lowest[0] < run.value() else (run.value(), run.x)
    turn = np.linalg.qr(np.random.RandomState(run.restarts).standard_normal((len(x), len(x))))[0]
    return _around(run, x, fx, turn * 300 * run.verdict.radius)


def simplex_errors(
    run: Run, points: Array, values: list[float], f_start: float
) -> tuple[float, float]:
    """Example 8.5's errors on x and on f: the worst vertex against the best, relatively.

    Each is a difference divided by a mean size. Where the minimum has x = 0 or f = 0 that size
    vanishes, so it has a floor: for f, a millionth of the descent so far.
    """
    best, worst, low, high = points[0], points[-1], values[0], values[-1]
    error_x = rms((worst - best) / run.scale.size((abs(worst) + abs(best)) / 2))
    size_f = max(abs(high) / 2 + abs(low) / 2, 1e-6 * (f_start - low), 1e-320)
    return error_x, (high - low) / size_f if high < math.inf else 2.0


def has_settled(move: str, values: list[float], error_x: float) -> bool:
    """Has the simplex shrunk until rounding hides any difference between its vertices?"""
    return error_x < 1e-15 or (move == "shrink" and values[-1] - values[0] <= rounding(values[0]))
