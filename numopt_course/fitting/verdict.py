"""The verdict on a least-squares point, which can use the residuals as well as their sum.

A minimum must pass three tests: no linear step would gain anything; the sum of squares really
rises on both sides in every independent direction; and every direction changes the model.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..common.types import Array
from ..methods.amoeba import amoeba
from .linear import Linear
from .problem import Problem, length


class Finding(NamedTuple):
    """A status, and where there is one a lower point from which to go on."""

    status: str
    lower: Array | None = None


def is_near(local: Linear, m: int) -> bool:
    """Is the linear model's minimum within a hundredth of a standard error, or rounding?"""
    unresolved = math.sqrt(local.noise) * math.sqrt(local.misfit + local.noise)
    return local.removable <= max(0.01 * local.misfit / math.sqrt(m), unresolved)


def is_roughly_near(problem: Problem, local: Linear) -> bool:
    """Like `is_near`, for a method that is content with about four digits."""
    remaining = length(local.effects * local.undamped_step())
    spread = length(problem.target - problem.target.mean()) or length(problem.target)
    return is_near(local, len(problem.y)) or remaining <= 1e-3 * spread


def examine(problem: Problem, p: Array, local: Linear, *, roughly: bool = False) -> Finding:
    """Say whether p is a "minimum", "flat", "stalled" or "not finite", or find lower ground."""
    # A sum of squares cannot go below 0, so a model through every point needs no more tests.
    if local.is_exact and local.misfit <= max(1e-6 * length(problem.target), 1e-300):
        return Finding("minimum")
    blur = 2 * local.noise / local.misfit

    def rise(move: Array) -> float:
        """The relative change in the sum of squares."""
        ratio = length(problem.residuals(p + move)) / local.misfit
        return ratio * ratio - 1

    if not (is_roughly_near(problem, local) if roughly else is_near(local, len(problem.y))):
        steps = np.diag(1e-6 * abs(p) + 1e-12)
        nudges = [move for move in (*steps, *-steps) if problem.allows(p + move)]
        if any(rise(move) == math.inf for move in nudges):
            return Finding("not finite")
        return Finding("stalled") if roughly else _at_a_corner(problem, p, local)

    # Each of these moves should raise the sum of squares by the fraction reach**2.
    reach = max(1e-3, 30 * math.sqrt(blur), 30 * local.error)
    moves = reach * local.misfit * local.unit_moves()
    moves = np.vstack([moves, _principal(rise, moves)])
    trials = [*moves, *-moves]
    rises = [rise(move) for move in trials]

    # Where the slopes see nothing, as between two equal exponentials, look much further.
    trials += _blind_moves(p, local)
    changes = rises + [rise(move) for move in trials[len(rises) :]]
    if min(changes, default=0) < -max(10 * blur, 1e-10):
        return Finding("saddle", p + trials[int(np.argmin(changes))])
    if local.undetermined.any() or min(rises, default=1) <= blur:
        return Finding("flat")
    return Finding("minimum")


def _at_a_corner(problem: Problem, p: Array, local: Linear) -> Finding:
    """The slopes promise a gain that no step gives, as where a model's corner meets a point.

    The amoeba needs no slopes. It searches in units of the standard errors, around (10, 10, …).
    """
    if local.undetermined.any():
        return Finding("stalled")
    moves, k = local.misfit / math.sqrt(len(problem.y)) * local.unit_moves(), local.rank

    def place(z: Array) -> Array:
        return np.asarray(np.clip(p + (z - 10) @ moves, problem.low, problem.high))

    f = lambda z: length(problem.residuals(place(z)))
    run = amoeba(f, np.full(k, 10.0), maxit=500 * k, display="off")
    if not run.success:
        return Finding("stalled")
    is_there = np.abs(run.x - 10).max() < 0.01 or run.fun >= local.misfit
    return Finding("minimum") if is_there else Finding("stalled", place(run.x))


def _principal(rise: Callable[[Array], float], moves: Array) -> Array:
    """The combination of the moves along which the sum of squares curves upward least."""
    k = len(moves)
    if k < 2:
        return moves[:0]
    own = [rise(move) + rise(-move) for move in moves]
    hessian = np.diag(own)
    for i, j in itertools.combinations(range(k), 2):
        both = rise(moves[i] + moves[j]) + rise(-moves[i] - moves[j])
        hessian[i, j] = hessian[j, i] = (both - own[i] - own[j]) / 2
    if not np.isfinite(hessian).all():
        return moves[:0]
    weakest: Array = np.linalg.eigh(hessian)[1][:, :1].T @ moves
    return weakest


def _blind_moves(p: Array, local: Linear) -> list[Array]:
    """Moves, singly and in pairs, along the combinations that do not change the linear model."""
    sizes = np.where(p == 0, 1.0, abs(p))
    blind = local.combinations[local.rank :] / local.units / sizes
    if not len(blind):
        return []
    # Elimination gives moves that each involve as few parameters as possible.
    for i in range(len(blind)):
        pivot = np.argmax(abs(blind[i]))
        blind[i] /= blind[i, pivot]
        others = np.arange(len(blind)) != i
        blind[others] -= np.outer(blind[others, pivot], blind[i])
    pairs = [a + sign * b for a, b in itertools.combinations(blind[:6], 2) for sign in (1, -1)]
    fractions = (1e-3, -1e-3, 0.1, -0.1, 0.9, -0.9)
    return [fraction * sizes * move for move in [*blind, *pairs] for fraction in fractions]
