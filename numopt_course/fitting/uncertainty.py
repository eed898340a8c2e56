"""How well the data determine the parameters: standard errors, R² and the warning."""

import math
from typing import Any

import numpy as np

from ..common.types import Array
from . import messages
from .linear import Linear
from .problem import Problem, length
from .verdict import is_near

#: A parameter is entangled with others if they make its standard error this many times larger.
ENTANGLED = 30


def assess(problem: Problem, p: Array, success: bool, absolute_sigma: bool) -> dict[str, Any]:
    """The statistical fields of a `FitResult` at p, and a list of warnings."""
    n, m = len(p), len(problem.y)
    residuals = problem.y - problem.fitted(p)
    r = problem.residuals(p)
    r_squared = _r_squared(
        problem, residuals if problem.sigma is None else residuals / problem.sigma
    )
    fields = {"residuals": residuals, "r_squared": r_squared, "dof": m - n}
    fields |= {"stderr": np.full(n, math.nan), "covariance": np.full((n, n), math.nan)}
    if length(r) == math.inf:
        return fields | {"warnings": []}

    local = Linear(problem, p, r)
    dof, lost = m - local.rank, np.flatnonzero(local.undetermined)
    # The covariance is scatter**2 * inverse(J^T J), built here without forming J^T J.
    scatter = 1.0 if absolute_sigma else local.misfit / math.sqrt(dof) if dof else math.inf
    moves = scatter * local.unit_moves()
    covariance, stderr = moves.T @ moves, np.array([length(column) for column in moves.T])
    covariance[lost, :] = covariance[:, lost] = math.nan
    stderr[lost] = math.inf
    pressed = np.flatnonzero(local.held & (problem.low < problem.high))
    covariance[pressed, :] = covariance[:, pressed] = stderr[pressed] = math.nan
    np.fill_diagonal(covariance, stderr**2)

    dead = [problem.names[j] for j in lost if not local.effects[j]]
    tied = [problem.names[j] for j in lost if local.effects[j]]
    warnings = [messages.no_effect(dead) if dead else "", messages.tied(tied) if tied else ""]
    if success or is_near(local, m):
        fields |= {"stderr": stderr, "covariance": covariance, "deviations": moves}
        warnings += [messages.on_bound(problem.names[j], p[j]) for j in pressed]
        if scatter == math.inf:
            warnings.append(messages.NO_SPARE_POINTS)
        elif not len(lost) and (absolute_sigma or not local.is_exact):
            vague = [j for j in range(n) if _is_vague(problem, p, j, stderr[j], scatter, local)]
            warnings.append(messages.vague([problem.names[j] for j in vague]) if vague else "")
    if success and r_squared < -1e-3:
        warnings.append(messages.WORSE_THAN_MEAN)
    return fields | {"dof": dof, "warnings": warnings}


def _is_vague(
    problem: Problem, p: Array, j: int, stderr: float, scatter: float, local: Linear
) -> bool:
    """Is the error larger than the value, and not merely because the value is near 0?"""
    if not stderr > abs(p[j]):
        return False
    if stderr * local.effects[j] > ENTANGLED * scatter:
        return True
    # If the model bends within one standard error, the true uncertainty may be far larger.
    move = stderr * np.eye(len(p))[j]
    bend = problem.values(p + move) - 2 * problem.values(p) + problem.values(p - move)
    return bool(length(bend) > 0.5 * stderr * local.effects[j])


def _r_squared(problem: Problem, r: Array) -> float:
    y = problem.y
    if y.min() == y.max():
        return math.nan
    sigma = np.ones_like(y) if problem.sigma is None else problem.sigma
    mean = np.average(y, weights=(sigma.min() / sigma) ** 2)
    ratio = length(r) / length((y - mean) / sigma)
    return 1 - ratio * ratio
