"""The model made linear around a point: its slopes, and what they say about the parameters."""

import math
from typing import Any

import numpy as np

from ..common.rounding import EPS
from ..common.types import Array
from .problem import Problem, length

#: A combination of parameters that moves the model less than this, relatively, moves it not at
#: all as far as finite differences can tell.
UNSEEN, UNSEEN_EXACTLY = 1e-8, 1e-13
#: The factors by which an unsuitable difference step is changed, in the order they are tried.
_LADDER = [10.0 ** (sign * k) for k in (1, 2, 3, 4, 6, 8, 11, 14) for sign in (1, -1)]
_LADDER += [10.0 ** (sign * k) for k in range(18, 42, 4) for sign in (1, -1)]


def _difference(problem: Problem, p: Array, f: Array, j: int, h: float) -> tuple[Array, float]:
    """The model's slope along parameter j with step h, and its estimated relative error."""
    up, down = p.copy(), p.copy()
    up[j], down[j] = p[j] + h, p[j] - h
    above, below = problem.values(up), problem.values(down)
    change, bend = length(above - below), length(above - 2 * f + below)
    if change == math.inf:  # at the edge of the model's domain, one side may still serve
        side, point = (above, up) if length(above) < math.inf else (below, down)
        change = length(side - f)
        if not 0 < change < math.inf:
            return f, math.inf
        rough = 1e-3 + EPS * length(f) / change + min(change / (length(f) or change), 0.1)
        return (side - f) / (point[j] - p[j]), rough
    if not change:
        return f, math.inf
    # Too short a step drowns in rounding, and too long a one feels the model's curvature.
    error = EPS * length(f) / change + (bend / change) ** 2
    return (above - below) / (up[j] - down[j]), error


def _slope(problem: Problem, p: Array, f: Array, j: int) -> Array:
    """One column of the Jacobian: zeros if the parameter has no effect.

    A step in proportion to the parameter usually serves, but not for an intercept near 0 or a
    narrow peak far from 0. So the step is tested, and searched for if need be.
    """
    usual = 6e-6 * (abs(p[j]) or 1.0)
    best, least = np.zeros_like(f), 0.25
    remembered = [problem.steps.pop(j)] if j in problem.steps else []
    for h in [usual, *remembered, *(usual * factor for factor in _LADDER)]:
        slope, error = _difference(problem, p, f, j, h)
        if error < least and length(slope) < math.inf:
            best, least = slope, error
            problem.steps[j] = h
        if least < 1e-9 or (least < 1e-6 and not 1e-4 <= h / usual <= 1e4):
            break
    return best


def _exact_slope(problem: Problem, p: Array, f: Array, j: int, effect: float) -> Array | None:
    """For a parameter that enters linearly, a huge step gives the slope to the last digit."""
    move = 1e3 * (abs(p[j]) + length(f) / effect) * (np.arange(len(p)) == j)
    above, below = problem.unbounded_values(p + move), problem.unbounded_values(p - move)
    is_linear = length(above - 2 * f + below) < 1e-14 * length(above - below) < math.inf
    return (above - below) / (2 * move[j]) if is_linear else None


class Linear:
    """The Jacobian J at p, reduced to n rows so that later work ignores the data's length.

    With J = QR, a step d leaves the residuals r - J d. The part of them that any step can
    change is ``z - R @ d``, where z = Q^T r.
    """

    def __init__(self, problem: Problem, p: Array, r: Array) -> None:
        n, f = len(p), problem.values(p)
        both = np.empty((len(r), n + 1), order="F")
        for j in range(n):
            both[:, j] = _slope(problem, p, f, j) if problem.low[j] < problem.high[j] else 0.0
        both[:, n] = r

        #: A mask of the parameters that are fixed, or that press against a bound.
        pull = r @ both[:, :n] if problem.is_bounded else np.zeros(n)
        self.held = ((p <= problem.low) & (pull <= 0)) | ((p >= problem.high) & (pull >= 0))
        both[:, :n][:, self.held] = 0.0
        self._reduce(problem, p, both, UNSEEN)
        if (tied := np.flatnonzero(self.undetermined & (self.effects > 0))).size:
            # a + b*x ties a to b if x is a Unix time. But slopes that are exact can see more.
            exact = [_exact_slope(problem, p, f, j, self.effects[j]) for j in tied.tolist()]
            if all(slope is not None for slope in exact):
                both[:, tied] = np.transpose(np.array(exact))
                self._reduce(problem, p, both, UNSEEN_EXACTLY)

    def _reduce(self, problem: Problem, p: Array, both: Array, unseen: float) -> None:
        n, r, self._unseen = len(p), both[:, -1], unseen
        if len(both) < n:
            both = np.vstack([both, np.zeros((n - len(both), n + 1))])
        reduced = np.asarray(np.linalg.qr(both, mode="r"))
        self.R, self.z = reduced[:n, :n], reduced[:n, n]
        #: How much the model moves for a unit change in each parameter.
        self.effects = np.array([length(column) for column in self.R.T])
        #: The length of the residuals, and how much of it may be rounding error.
        self.misfit = length(r)
        self.noise = 4 * EPS * (length(problem.target) + length(self.effects * p)) + 1e-320

        # Combinations of the parameters, from the best determined to the worst.
        self.units = np.where(self.effects > 0, self.effects, 1.0)
        left, self.strengths, self.combinations = np.linalg.svd(self.R / self.units)
        self.rank = int(np.sum(self.strengths > unseen))
        #: The length of the part of the residuals that an undamped step would remove.
        self.removable = length((left.T @ self.z)[: self.rank])

    @property
    def error(self) -> float:
        """The cosine of the angle between the residuals and the ways the model can move."""
        return self.removable / self.misfit if self.misfit > self.noise else 0.0

    @property
    def is_exact(self) -> bool:
        """Does the model pass through every point, to within rounding?"""
        return self.misfit <= 10 * self.noise

    @property
    def undetermined(self) -> Any:
        """A mask of the parameters that can change without changing the model."""
        return (np.linalg.norm(self.combinations[self.rank :], axis=0) > 1e-4) & ~self.held

    def undamped_step(self) -> Array:
        """The Gauss-Newton step: the way to the linear model's minimum."""
        step: Array = (
            np.linalg.lstsq(self.R / self.units, self.z, rcond=self._unseen)[0] / self.units
        )
        return step

    def unit_moves(self) -> Array:
        """Independent moves of the parameters, one a row, that each move the model by 1."""
        seen = slice(self.rank)
        moves: Array = self.combinations[seen] / self.strengths[seen, None] / self.units
        return np.asarray(moves * ~self.held)
