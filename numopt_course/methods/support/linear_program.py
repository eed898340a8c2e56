"""A linear program: reading SciPy's arguments, and writing them as equations for the simplex."""

from typing import Any

import numpy as np

from ...common.console import describe
from ...common.types import Array
from ...core.arguments import as_matrix, as_vector
from ...core.bounds import as_bounds

#: The size limit. A row is a constraint, or a bound other than 0.
MOST_VARIABLES, MOST_ROWS = 1000, 400
#: Products of numbers beyond this, or below its inverse, could overflow or vanish.
HUGE = 1e75


def _check_size(count: int, most: int, what: str) -> None:
    if count > most:
        raise ValueError(
            f"This program has {count} {what}, and linprog takes at most {most}. Use "
            "scipy.optimize.linprog, which has the same arguments and is made for large programs."
        )


def _is_empty(value: Any) -> bool:
    is_list = isinstance(value, list | tuple)
    return value is None or (not value if is_list else 0 in getattr(value, "shape", ()))


def _constraints(kind: str, A: Any, b: Any, n: int) -> tuple[Array, Array]:
    if _is_empty(A) and _is_empty(b):
        return np.zeros((0, n)), np.zeros(0)
    if _is_empty(A) or _is_empty(b):
        raise ValueError(f"A_{kind} and b_{kind} go together, but only one was given. Give both.")
    sides = as_vector(f"b_{kind}", b, each="constraint")
    _check_size(len(sides), MOST_ROWS, "constraints")
    matrix = as_matrix(f"A_{kind}", A.toarray() if hasattr(A, "toarray") else A)
    if len(sides) == 1 and matrix.shape == (n, 1):
        matrix = matrix.T  # one constraint may be a flat list
    if matrix.shape != (len(sides), n):
        raise ValueError(
            f"A_{kind} must have {len(sides)} row(s), one for each number in b_{kind}, and {n} "
            f"column(s), one for each number in c, but its shape is {matrix.shape}. Write 0 for "
            "a variable that a constraint leaves out."
        )
    return matrix, sides


class Program:
    """Minimise c @ x, where each row of A @ x is at most b, or equal to b, and x has its bounds.

    The rows are the inequalities, the equalities, and then every bound other than 0. A bound of
    0 needs no row: it only says that the variable cannot be negative, or cannot be positive.
    """

    def __init__(self, c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any) -> None:
        if callable(c) or isinstance(c, str):
            raise TypeError(
                f"c must be the objective's coefficients, but it is {describe(c)}. For "
                "3*x1 + 5*x2, write [3, 5]. If the objective is not linear, use auglag."
            )
        self.c = as_vector("c", c)
        self.n = n = len(self.c)
        _check_size(n, MOST_VARIABLES, "variables")
        A_ub, b_ub = _constraints("ub", A_ub, b_ub, n)
        A_eq, b_eq = _constraints("eq", A_eq, b_eq, n)
        low, high = as_bounds((0, None) if _is_empty(bounds) else bounds, n)
        self.low, self.high = low, high
        self.can_rise, self.can_fall = high > 0, low < 0
        #: The variables whose lower bounds have rows, and those whose upper bounds have.
        self.floored = floored = np.flatnonzero(np.isfinite(low) & (low != 0))
        self.capped = capped = np.flatnonzero(np.isfinite(high) & (high != 0))

        self.A = np.vstack([A_ub, A_eq, -np.eye(n)[floored], np.eye(n)[capped]])
        self.b = np.concatenate([b_ub, b_eq, -low[floored], high[capped]])
        _check_size(len(self.b), MOST_ROWS, "constraints and bounds other than 0")
        self.counts = len(b_ub), len(b_eq), len(floored), len(capped)
        self.is_equality = np.repeat([False, True, False, False], self.counts)
        self.row_names = [
            *(f"inequality {i + 1}" for i in range(len(b_ub))),
            *(f"equality {i + 1}" for i in range(len(b_eq))),
            *(self.bound_name(j, is_lower=True) for j in floored),
            *(self.bound_name(j, is_lower=False) for j in capped),
        ]
        sizes = np.abs(np.concatenate([self.c, self.A.ravel(), self.b]))
        if len(extreme := sizes[(sizes > HUGE) | ((sizes > 0) & (sizes < 1 / HUGE))]):
            raise ValueError(
                f"This program holds a number of size {extreme[0]:g}, and linprog takes 0 and "
                f"sizes from {1 / HUGE:g} to {HUGE:g}. Change the units. For no bound, write None."
            )

    def bound_name(self, j: Any, *, is_lower: bool) -> str:
        return f"x{j + 1} >= {self.low[j]:g}" if is_lower else f"x{j + 1} <= {self.high[j]:g}"

    def by_kind(self, values: Array) -> list[Array]:
        """One value for each row, split into inequalities, equalities, lower and upper bounds."""
        return np.split(values, np.cumsum(self.counts)[:-1])


def _row_weights(A: Array) -> Array:
    """Factors that bring the rows to one size, whatever the units of the rows and the variables."""
    used = A != 0
    logs, rows = np.log2(np.where(used, abs(A), 1)), np.zeros((len(A), 1))
    for _ in range(20):
        columns = ((logs - rows) * used).sum(axis=0) / np.maximum(used.sum(axis=0), 1)
        rows = ((logs - columns) * used).sum(axis=1) / np.maximum(used.sum(axis=1), 1)
        rows = rows[:, None]
    largest = np.where(used, logs - columns, -np.inf).max(axis=1)
    return np.asarray(2.0 ** -np.round(np.where(used.any(axis=1), largest, 0)))


class Equations:
    """The program in standard form: matrix @ z = b, and no entry of z is negative.

    z holds the variables, then a slack for each inequality, then an artificial variable for each
    row that x = 0 does not satisfy with a slack. A variable that can have either sign is the
    difference of two entries, named "x1" and "-x1".
    """

    def __init__(self, program: Program, sign: float) -> None:
        self.program, self.b, self.sign = program, program.b, sign
        parts = np.argwhere(np.column_stack([program.can_rise, program.can_fall]))
        slacks = np.flatnonzero(~program.is_equality)
        artificials = np.flatnonzero(program.is_equality | (program.b < 0))
        self.names = [f"{'-' * is_negative}x{j + 1}" for j, is_negative in parts]
        self.names += [f"s{i + 1}" for i in slacks] + [f"a{i + 1}" for i in artificials]

        #: Each of the first columns is this variable, with this sign.
        self.variables, self.signs = parts[:, 0], 1.0 - 2 * parts[:, 1]
        #: Each of the other columns has one entry, 1 or -1, in this row.
        self.rows = np.concatenate([slacks, artificials])
        identity = np.eye(len(self.b))
        signed = identity * np.where(self.b < 0, -1, 1)
        columns = program.A[:, self.variables] * self.signs
        self.matrix = np.hstack([columns, identity[:, slacks], signed[:, artificials]])
        self.sizes = abs(self.matrix)
        self.is_artificial = np.arange(len(self.names)) >= len(parts) + len(slacks)
        self.weights = _row_weights(program.A)
        #: The size of each column, once the rows are of one size.
        self.units = (self.weights[:, None] * self.sizes).max(axis=0, initial=0)

        #: The first basis: each row's artificial variable, or else its slack.
        self.start = np.zeros(len(self.b), dtype=int)
        self.start[slacks] = len(parts) + np.arange(len(slacks))
        self.start[artificials] = np.flatnonzero(self.is_artificial)

        #: What each phase minimises. Phase 1 adds up the artificial variables. It weights only
        #: those whose rows are in very different units, so that small programs read as in a book.
        self.costs = {1: np.zeros(len(self.names)), 2: np.zeros(len(self.names))}
        self.costs[2][: len(parts)] = sign * program.c[self.variables] * self.signs
        if len(artificials):
            powers = np.log2(self.weights[artificials])
            self.costs[1][self.is_artificial] = 1024 ** np.trunc((powers - powers.min()) / 10)

    def point(self, z: Array) -> Array:
        """The program's own variables."""
        x = np.zeros(self.program.n)
        np.add.at(x, self.variables, self.signs * z[: len(self.variables)])
        return x
