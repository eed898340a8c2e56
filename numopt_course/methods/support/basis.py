"""One vertex of a linear program, and the parts of its tableau.

A tableau that is updated from pivot to pivot gathers rounding error. So each part is computed
afresh from the program's own numbers, together with a bound on its error. An entry smaller than
its own bound is 0. No test compares a number with a fixed threshold, so units do not matter.
"""

from typing import Any

import numpy as np

from ...common.types import Array
from .linear_program import Equations

#: The program's numbers are taken to be right to this fraction of themselves.
DOUBT = 1e-13
#: A pivot is tiny if another that would do as well is larger by the inverse of this.
TINY = 1e-3


def _solve(matrix: Array, inverse: Array, side: Array) -> tuple[Array, Array]:
    """Solve matrix @ t = side. Returns t, and by how much each equation may be off."""
    t = inverse @ side
    for _ in range(2):
        t += inverse @ (side - matrix @ t)
    return t, 4 * abs(side - matrix @ t) + DOUBT * (abs(matrix) @ abs(t) + abs(side))


def _cleaned(matrix: Array, inverse: Array, side: Array) -> tuple[Array, Array]:
    """The solution, with 0 for each entry that its error could explain; and those errors."""
    t, doubt = _solve(matrix, inverse, side)
    errors = abs(inverse) @ doubt
    return np.where(abs(t) <= errors, 0.0, t), errors


def _polished(matrix: Array, t: Array, side: Array) -> Array:
    """Setting entries of t to 0 disturbed the equations. Let the other entries make up for it."""
    sizes = abs(matrix) @ abs(t) + abs(side)
    sizes[sizes == 0] = 1
    misses = (side - matrix @ t) / sizes
    if not DOUBT < abs(misses).max(initial=0) < np.inf:
        return t
    return np.asarray(t * (1 + np.linalg.lstsq(matrix * t / sizes[:, None], misses)[0]))


class Basis:
    """A choice of one basic variable for each row. The others are 0."""

    def __init__(self, equations: Equations, basic: Any) -> None:
        self.equations, self.basic = equations, basic
        self.matrix = equations.matrix[:, basic]

        # A basic slack just takes up what is left in its row. So only the other rows and columns
        # need inverting, and a huge bound that is not reached cannot disturb them.
        is_slack = basic >= len(equations.variables)
        slacks, others = np.flatnonzero(is_slack), np.flatnonzero(~is_slack)
        loose = equations.rows[basic[slacks] - len(equations.variables)]
        tight = np.delete(np.arange(len(basic)), loose)
        columns, weights = self.matrix[:, others], equations.weights[tight]
        if len(tight) != len(others):
            raise np.linalg.LinAlgError
        core = np.linalg.inv(weights[:, None] * columns[tight]) * weights
        signs = self.matrix[loose, slacks]
        self.inverse = np.zeros(self.matrix.shape)
        self.inverse[others[:, None], tight] = core
        self.inverse[slacks[:, None], tight] = -signs[:, None] * (columns[loose] @ core)
        self.inverse[slacks, loose] = signs

        #: The tableau's last column: the values of the basic variables.
        values, self.errors = _cleaned(self.matrix, self.inverse, equations.b)
        self.values = np.maximum(values, 0)
        if not np.isfinite(self.values).all():
            raise np.linalg.LinAlgError
        #: The sum of the artificial variables, which is 0 at a feasible point.
        self.miss = float(self.values[equations.is_artificial[basic]].sum())

    def column(self, j: int) -> Array:
        """How fast each basic variable falls as variable j rises."""
        return _cleaned(self.matrix, self.inverse, self.equations.matrix[:, j])[0]

    def entering(self, costs: Array, *, by_index: bool) -> int | None:
        """A variable whose reduced cost is negative beyond doubt: the most so, or the first."""
        equations = self.equations
        prices, doubt = _solve(self.matrix.T, self.inverse.T, costs[self.basic])
        reduced = costs - prices @ equations.matrix
        own = DOUBT * (abs(costs) + abs(prices) @ equations.sizes)
        is_open = (reduced < -own) & ~equations.is_artificial
        is_open[self.basic] = False
        while is_open.any():
            # Among costs that differ only by rounding, the lowest index wins on every machine.
            lowest = 0 if by_index else reduced[is_open].min() * (1 - DOUBT)
            j = int(np.argmax(is_open & (reduced <= lowest)))
            is_open[j] = False
            if reduced[j] < -own[j] - doubt @ abs(self.inverse @ equations.matrix[:, j]):
                return j
        return None

    def leaving(self, rates: Array, nudge: Array | None = None) -> int | None:
        """The row whose variable reaches 0 first, when the basic variables fall at these rates.

        A tie goes to the lowest index, or to the row that would win if b moved a little along
        ``nudge``. It never goes to a tiny pivot, which would magnify rounding.
        """
        rows = np.flatnonzero(rates > 0)
        if not len(rows):
            return None
        furthest = ((self.values + self.errors / 4)[rows] / rates[rows]).min()
        tied = rows[self.values[rows] / rates[rows] <= furthest]
        pivots = rates[tied] * self.equations.units[self.basic[tied]]
        tied = tied[pivots >= TINY * pivots.max()]
        ranks = self.basic[tied] if nudge is None else self.inverse[tied] @ nudge / rates[tied]
        return int(tied[ranks.argmin()])

    def nudge(self, earlier: Array | None) -> Array:
        """A change of b that raises every basic variable: the earlier one, as far as that does."""
        fresh = (2 + np.sin(np.arange(len(self.basic)))) / self.equations.units[self.basic]
        rises = fresh if earlier is None else self.inverse @ earlier
        return np.asarray(self.matrix @ np.where(rises > 0, rises, fresh))

    def swapped(self, row: int, j: int) -> "Basis":
        """The basis after a pivot, in which variable j takes this row."""
        return Basis(self.equations, np.where(np.arange(len(self.basic)) == row, j, self.basic))

    def spread(self, values: Array) -> Array:
        """A value for every variable, from those of the basic ones."""
        z = np.zeros(len(self.equations.names))
        z[self.basic] = values
        return z

    def vertex(self) -> Array:
        """The point, as exactly as it can be found."""
        return self.equations.point(
            self.spread(_polished(self.matrix, self.values, self.equations.b))
        )

    def prices(self, costs: Array) -> Array:
        """How fast the cost at this vertex changes with each row's right-hand side."""
        side = costs[self.basic]
        return _polished(self.matrix.T, _cleaned(self.matrix.T, self.inverse.T, side)[0], side)

    def edge(self, j: int) -> Array:
        """The direction in which the point moves as variable j rises."""
        z = self.spread(-_polished(self.matrix, self.column(j), self.equations.matrix[:, j]))
        z[j] = 1
        return self.equations.point(z)
