"""The verdict on a linear program. Each of its three outcomes has a proof that is quick to check.

The checks use the program's own numbers, and know nothing of tableaux or of the way there.
"""

import numpy as np

from ...common.types import Array
from .linear_program import Program

#: A sum counts as 0 if it is below this fraction of the sizes of its terms.
CLOSE = 1e-9


def net(matrix: Array, vector: Array, side: Array | float) -> Array:
    """side - matrix @ vector, with 0 wherever the terms cancel."""
    left = side - matrix @ vector
    return np.where(abs(left) < CLOSE * (abs(matrix) @ abs(vector) + np.abs(side)), 0.0, left)


def _obeys(program: Program, x: Array, b: Array | float) -> bool:
    room = net(program.A, x, b)
    has_signs = ((x <= 0) | program.can_rise) & ((x >= 0) | program.can_fall)
    return bool(has_signs.all() and np.where(program.is_equality, room == 0, room >= 0).all())


def _gives_floor(program: Program, c: Array, prices: Array) -> bool:
    """Do these prices show that c @ x >= prices @ b at every feasible x?

    With d = c - prices @ A, we have c @ x = d @ x + prices @ (A @ x). The first term is not
    negative if each d has the sign of its variable. The second is at least prices @ b if no
    inequality has a positive price.
    """
    d = net(program.A.T, prices, c)
    has_signs = ((d >= 0) | ~program.can_rise) & ((d <= 0) | ~program.can_fall)
    return bool(has_signs.all() and ((prices <= 0) | program.is_equality).all())


def proves_optimal(program: Program, c: Array, x: Array, prices: Array) -> bool:
    """x is feasible, and on the floor: each row and variable with a price is at its limit."""
    is_on_floor = not (
        (prices * net(program.A, x, program.b)).any() or (x * net(program.A.T, prices, c)).any()
    )
    return _obeys(program, x, program.b) and _gives_floor(program, c, prices) and is_on_floor


def proves_infeasible(program: Program, prices: Array) -> bool:
    """The rows, multiplied by these prices and added, say that 0 is at least a positive number."""
    is_positive = prices @ program.b > 1e-14 * (abs(prices) @ abs(program.b))
    return _gives_floor(program, np.zeros(program.n), prices) and bool(is_positive)


def proves_unbounded(program: Program, c: Array, x: Array, ray: Array) -> bool:
    """x is feasible, no constraint ever stops a move along the ray, and the cost falls along it."""
    is_falling = c @ ray < -1e-14 * (abs(c) @ abs(ray))
    return _obeys(program, x, program.b) and _obeys(program, ray, 0.0) and bool(is_falling)
