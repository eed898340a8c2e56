"""The parameters that enter a model linearly, and their best values for any of the others."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..common.types import Array
from .problem import Problem, length


def linear_parameters(
    problem: Problem, samples: Sequence[Array], among: Iterable[int]
) -> list[int]:
    """A set of parameters in which the model is linear jointly, to judge by these points."""
    random = np.random.RandomState(0)

    def is_linear(chosen: list[int]) -> bool:
        is_felt = False
        for p in samples:
            move = np.zeros(len(p))
            move[chosen] = (p + (p == 0))[chosen] * random.uniform(0.2, 0.9, len(chosen))
            below, here, above = (problem.unbounded_values(p + k * move) for k in (-1, 0, 1))
            if (size := length(above) + length(below)) < math.inf:
                if length(above - 2 * here + below) > 1e-12 * size:
                    return False
                is_felt |= length(above - below) > 1e-6 * size
        return is_felt

    found: list[int] = []
    for j in among:
        if is_linear([j]) and (not found or is_linear([*found, j])):
            found.append(int(j))
    return found


class Projection:
    """A problem whose ``linear`` parameters always take their best values."""

    def __init__(self, problem: Problem, linear: list[int]) -> None:
        self.problem, self.linear = problem, linear
        self._size = length(problem.target) or 1.0

    def solve(self, p: Array) -> tuple[Array, Array]:
        """p with its best linear parameters, and the residuals there."""
        problem, linear, p = self.problem, self.linear, p.copy()
        p[linear] = 0.0
        base = problem.unbounded_values(p)
        r, columns = problem.target - base, np.empty((len(base), len(linear)))
        # A step of 1 would be lost beside a large term that has no linear parameter.
        step = 1e8 * max(length(base), 1e-8)
        for k, j in enumerate(linear):
            p[j] = step
            columns[:, k], p[j] = (problem.unbounded_values(p) - base) / step, 0.0
        sizes = np.abs(columns).max(axis=0, initial=1e-300)
        if not (step < math.inf and np.isfinite(sizes).all()):
            return p, r + math.inf
        if linear:
            best = np.linalg.lstsq(columns / sizes, r, rcond=1e-13)[0] / sizes
            p[linear] = np.clip(best, problem.low[linear], problem.high[linear])
            r = r - columns @ p[linear]
        return p, r + (0.0 if problem.allows(p) else math.inf)

    def misfit(self, p: Array) -> float:
        return length(self.solve(p)[1])

    def polish(self, p: Array, others: list[int]) -> tuple[float, Array]:
        """A few damped Gauss-Newton steps in the other parameters. Returns the misfit, and p."""
        (p, r), damping, steps = self.solve(p), 1e-3, 1e-7 * (abs(p) + (p == 0))
        for _ in range(60 * bool(others)):
            moves, misfit = np.diag(steps)[others], length(r)
            slopes = np.array([r - self.solve(p + move)[1] for move in moves]).T
            slopes[:, ~np.isfinite(slopes).all(axis=0)] = 0.0
            effects = np.linalg.norm(slopes, axis=0) + 1e-300
            # Keep each difference step to one that changes the residuals by a millionth.
            steps[others] *= np.clip(1e-6 * self._size / effects, 1e-3, 10)
            steps = np.clip(steps, 1e-15 * abs(p), 1e-5 * (abs(p) + (p == 0)))
            left, strengths, right = np.linalg.svd(slopes / effects, full_matrices=False)
            while damping < 1e6 and misfit < math.inf:
                step = right.T @ (left.T @ r * strengths / (strengths**2 + damping)) / effects
                trial, after = self.solve(
                    np.clip(p + step @ moves, self.problem.low, self.problem.high)
                )
                if length(after) < misfit:
                    p, r, damping = trial, after, damping / 10
                    break
                damping = max(10 * damping, 1e-12)
            if not length(r) < misfit * (1 - 1e-8):
                break
        return length(self.problem.residuals(p)), p


def straighten(problem: Problem, p: Array, start: Array) -> Array:
    """The best of p, and of what variable projection makes of p and of the fit's start."""
    free = np.flatnonzero(problem.low < problem.high)
    linear = linear_parameters(problem, [p, start, p], free)
    projection, others = Projection(problem, linear), [j for j in free.tolist() if j not in linear]
    found = [projection.polish(point, others) for point in (p, start) if linear]
    return min([(length(problem.residuals(p)), p), *found], key=lambda pair: pair[0])[1]
