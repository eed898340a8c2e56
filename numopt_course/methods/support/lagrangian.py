"""The inner search of `auglag`: minimise one augmented Lagrangian within the bounds.

A heavy penalty makes a narrow valley, in which plain BFGS crawls. But the steep sides are known
from the constraints' gradients. So each step minimises a model in which the constraints are
linear and the penalty is exact, and BFGS has to learn only the gentle curvature that remains:
that of the Lagrangian, f - multipliers @ c.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common.rounding import EPS
from ...common.types import Array
from ...core.constrained_problem import Point, Problem
from .box_least_squares import box_least_squares

#: One step moves a variable by at most this many of its units.
REACH = 10.0
#: A search ends when a variable has grown this many times, so that the weights can follow it.
GROWTH = 1000.0


class Outcome(NamedTuple):
    point: Point
    #: The new estimate: multipliers - weights * c, and never negative for an inequality.
    multipliers: Array
    #: True if the search could go no lower, and False if it was cut short.
    is_settled: bool


class Lagrangian:
    """f with prices and penalties on its constraints. It remembers the curvature that it learns.

    With ``share`` 0, f is left out, and the search is for any point that meets the constraints.
    """

    def __init__(self, problem: Problem, point: Point, share: float = 1.0) -> None:
        self.problem, self.region, self.share = problem, problem.region, share
        self.multipliers, self.weights = np.zeros(len(point.c)), np.ones(len(point.c))
        self.forget(point)

    def forget(self, point: Point) -> None:
        """Start the Hessian afresh, from f's curvature along the axes."""
        bends = self.share * np.maximum(point.bends, abs(point.gradient) / point.units / REACH)
        least = 1e-4 * (point.f_size if self.share else 1.0) / point.units**2
        self.hessian = np.diag(np.maximum(bends, least))

    def value(self, values: Array) -> float:
        if values[0] == math.inf:
            return math.inf
        penalty = self.region.penalty(values[1:], self.multipliers, self.weights)
        return float(self.share * values[0] + penalty)

    def _estimate(self, c: Array) -> Array:
        estimate = self.multipliers - self.weights * c
        return np.where(self.region.is_equality, estimate, np.maximum(estimate, 0.0))

    def _model_step(self, point: Point, c: Array) -> Array:
        """The step to the bottom of the model, found as a problem of least squares.

        Each inequality gets a further unknown, its slack, which may take up any positive c.
        """
        x, region, n = point.x, self.region, len(point.x)
        sizes = np.sqrt(np.diag(self.hessian))
        stiffness, axes = np.linalg.eigh(self.hessian / sizes / sizes[:, None])
        roots, heavy = np.sqrt(np.maximum(stiffness, 1e-13)), np.sqrt(self.weights)
        gaps, has_slack = heavy * c - self.multipliers / heavy, ~region.is_equality
        a = np.zeros((n + len(c), n + has_slack.sum()))
        a[:n, :n] = roots[:, None] * axes.T * sizes
        a[n:] = np.hstack([heavy[:, None] * point.jacobian, -np.eye(len(c))[:, has_slack]])
        b = -np.append(axes.T @ (self.share * point.gradient / sizes) / roots, gaps)
        slacks = np.maximum(gaps[has_slack], 0.0)
        low = np.append(np.maximum(region.low - x, -REACH * point.units), 0 * slacks)
        high = np.append(np.minimum(region.high - x, REACH * point.units), slacks + math.inf)
        if not (np.isfinite(a).all() and np.isfinite(b).all()):
            return np.zeros(n)
        return box_least_squares(a, b, low, high, np.append(np.zeros(n), slacks))[:n]

    def _search(self, point: Point, step: Array, estimate: Array) -> tuple[Array, Array] | None:
        """Shorten the step until the value falls. Returns the point and its values, if it does."""
        here, bend = self.value(np.append(point.f, point.c)), np.zeros(len(step))
        gradient = self.share * point.gradient - self._estimate(point.c) @ point.jacobian
        slope = float(gradient @ step)
        terms = abs(self.share * point.gradient) + abs(estimate) @ abs(point.jacobian)
        noise = 8 * EPS * (abs(here) + terms @ abs(point.x))
        t, is_straight = 1.0, len(point.c) > 0
        while t > 1e-12:
            x = self.region.clip(point.x + t * step + t * t * bend)
            values = self.problem.values(x)
            if self.value(values) <= here + 1e-4 * t * min(slope, 0.0) + noise * (t == 1):
                return x, values
            if is_straight and values[0] < math.inf and t == 1:
                # A straight step leaves a curved constraint. Bend the path back towards it.
                bend = self._model_step(point, values[1:] - point.jacobian @ step) - step
                is_straight = False
                if np.max(abs(bend) / point.units) < np.max(abs(step) / point.units):
                    continue
                bend = 0 * bend
            if not -t * slope > noise:
                break
            t *= 0.4
        return None

    def _learn(self, s: Array, y: Array) -> None:
        """The BFGS formula for the Hessian, with y damped so that the model stays a bowl."""
        bs = self.hessian @ s
        if (sy := s @ y) < 0.2 * (sbs := s @ bs):
            y = bs + 0.8 * sbs / (sbs - sy) * (y - bs)
        hessian = self.hessian + np.outer(y, y / (s @ y)) - np.outer(bs, bs / sbs)
        if np.isfinite(hessian).all() and (np.diag(hessian) > 0).all():
            self.hessian = hessian

    def minimise(self, point: Point, tol: float) -> Outcome:
        """Go downhill from ``point`` until a step is below ``tol``, in the variables' units."""
        far, lowest, idle = GROWTH * point.units, math.inf, 0
        for _ in range(50 + 5 * len(point.x)):
            step = self._model_step(point, point.c)
            estimate = self._estimate(point.c + point.jacobian @ step)
            if not step.any() or not (found := self._search(point, step, estimate)):
                return Outcome(point, estimate, True)
            old, point = point, self.problem.at(*found)
            value = self.value(found[1])
            lowest, idle = min(lowest, value), 0 if value < lowest else idle + 1
            if (moved := np.max(abs(point.x - old.x) / old.units)) > 1e-9:
                y = self.share * (point.gradient - old.gradient)
                self._learn(point.x - old.x, y - estimate @ (point.jacobian - old.jacobian))
            if moved <= tol or idle == 3:
                return Outcome(point, estimate, True)
            if (point.units > far).any():
                self.forget(point)
                break
        return Outcome(point, self._estimate(point.c), False)
