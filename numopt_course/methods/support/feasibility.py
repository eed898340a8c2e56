"""Meeting the constraints, whatever that does to f."""

import numpy as np

from ...common.types import Array
from ...core.constrained_problem import Point, Problem
from .lagrangian import Lagrangian

#: How many scattered starts are tried before a problem is called infeasible.
STARTS = 12


def onto_boundary(problem: Problem, point: Point, multipliers: Array) -> Point:
    """Remove the last trace of c from each constraint that has a price, by Newton's method."""
    region = problem.region
    for _ in range(3):
        held = region.is_equality | (multipliers != 0) | (point.c < 0)
        free, sizes = (region.low < point.x) & (point.x < region.high), point.c_sizes[held]
        slopes = (point.jacobian * point.units * free)[held] / sizes[:, None]
        gaps = point.c[held] / sizes
        if not abs(gaps).max(initial=0.0) > 1e-15:
            break
        move = free * point.units * np.linalg.lstsq(slopes, -gaps, rcond=1e-9)[0]
        values = problem.values(x := region.clip(point.x + move))
        after = np.where(held, values[1:], region.broken(values[1:])) / point.c_sizes
        if not (values[0] < np.inf and abs(after).max() < abs(gaps).max() / 2):
            break
        point = problem.at(x, values)
    return point


def least_broken(problem: Problem, point: Point, tol: float) -> Point:
    """Minimise the sum of the squared violations."""
    for _ in range(10):
        search = Lagrangian(problem, point, share=0.0)
        search.weights = 1e2 / point.c_sizes**2
        point, _, is_settled = search.minimise(point, tol / 100)
        if is_settled:
            break
    return point


def find_feasible(problem: Problem, point: Point, tol: float) -> Point:
    """A point that meets the constraints; or, failing that, the least broken one near ``point``.

    The violation can have a local minimum or a saddle of its own, so other starts are tried too.
    """
    nearest = least_broken(problem, point, tol)
    scale, random = problem.scale, np.random.RandomState(0)
    if problem.violation(nearest) <= tol:
        return nearest
    for spread in np.geomspace(0.1, 10, STARTS):
        x = scale.start + spread * scale.reference * random.standard_normal(len(point.x))
        if (values := problem.values(x := problem.region.clip(x)))[0] < np.inf:
            found = least_broken(problem, problem.at(x, values), tol)
            if problem.violation(found) <= tol:
                return found
    return nearest
