"""What `linprog` returns: the checked outcome in words, its shadow prices and its tableaux."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...common.console import show_point
from ...common.types import Array
from ...core.result import Result
from ...core.table import Column, Precise, Table
from .basis import Basis
from .certificates import net, proves_infeasible, proves_optimal, proves_unbounded
from .linear_program import Equations, Program

#: For each row of the table: its basic variables, and the phase whose costs apply there.
Bases = list[tuple[Any, int]]


class Outcome(NamedTuple):
    """How a run ended, with the proof that belongs to its status."""

    status: str
    message: str
    prices: Array | None = None
    ray: Array | None = None
    conflict: tuple[str, ...] = ()


UNPROVED = Outcome(
    "stalled",
    "Stopped without an answer: rounding error is too large here to prove one. Some constraints "
    "are almost parallel, or some numbers are tiny beside their neighbours. Remove constraints "
    "that nearly repeat others, write 0 for what should be 0, or try scipy.optimize.linprog.",
)


def infeasible(basis: Basis) -> Outcome:
    """Phase 1 can go no lower, and an artificial variable is still positive."""
    program = basis.equations.program
    prices = basis.prices(basis.equations.costs[1])
    if not proves_infeasible(program, prices):
        return UNPROVED
    pulls = net(program.A.T, prices, 0.0)
    names = [program.row_names[i] for i in np.flatnonzero(prices)]
    names += [program.bound_name(j, is_lower=pulls[j] > 0) for j in np.flatnonzero(pulls)]
    conflict = tuple(dict.fromkeys(names))
    listed = "; ".join(conflict[:8]) + f"; and {len(conflict) - 8} more" * (len(conflict) > 8)
    message = (
        f"The program is infeasible: no point satisfies all of these: {listed}. Phase 1 still "
        f"misses by {basis.miss:.3g}. Check their signs and numbers, or relax one."
    )
    if any(name.endswith(">= 0") for name in conflict):
        message += " A variable cannot be negative unless its bounds allow it."
    return Outcome("infeasible", message, conflict=conflict)


def unbounded(basis: Basis, x: Array, entering: int) -> Outcome:
    """No row limits the entering variable."""
    program, sign, ray = basis.equations.program, basis.equations.sign, basis.edge(entering)
    if not proves_unbounded(program, sign * program.c, x, ray):
        return UNPROVED
    ray = ray / abs(ray).max()
    message = (
        f"The program is unbounded: f {'falls' if sign > 0 else 'rises'} for ever from x = "
        f"{show_point(x)} in the direction {show_point(ray)}, and no constraint stops it. Look "
        "for a missing constraint or a wrong sign, and check the goal."
    )
    return Outcome("unbounded", message, ray=ray)


def optimal(basis: Basis, x: Array) -> Outcome:
    """No reduced cost is negative."""
    equations = basis.equations
    program, sign, prices = equations.program, equations.sign, basis.prices(equations.costs[2])
    # A price of the wrong sign was too small to pivot on. The proof must hold without it.
    prices = np.where(program.is_equality, prices, np.minimum(prices, 0))
    if not proves_optimal(program, sign * program.c, x, prices):
        return UNPROVED
    status = "minimum" if sign > 0 else "maximum"
    message = f"Found a {status} at x = {show_point(x)}, where f = {value_at(program, x):.6g}."
    # The two parts of one variable have opposite columns, so one is level if the other is basic.
    names = [name.lstrip("-") for name in equations.names]
    in_use = {names[j] for j in basis.basic}
    is_level = (net(equations.matrix.T, prices, equations.costs[2]) == 0) & ~equations.is_artificial
    if any(names[j] not in in_use for j in np.flatnonzero(is_level)):
        message += " Other points may be just as good."
    if not basis.values.all():
        message += " The vertex is degenerate, so a shadow price may hold one way only, or neither."
    return Outcome(status, message, prices=sign * prices + 0.0)


def value_at(program: Program, x: Array) -> float:
    """c @ x, or 0 if that is all rounding error."""
    value = float(program.c @ x)
    return 0.0 if abs(value) <= 1e-15 * (abs(program.c) @ abs(x)) < np.inf else value


def tableau_of(equations: Equations, basic: Any, phase: int) -> Table:
    """A row for each basic variable, and the reduced costs below."""
    basis, costs = Basis(equations, basic), equations.costs[phase]
    is_shown = ~equations.is_artificial | (phase == 1)
    is_shown[basic] = True
    shown = np.flatnonzero(is_shown).tolist()
    body = np.column_stack([*map(basis.column, shown), basis.values])
    bottom = net(body.T, costs[basic], np.append(costs[shown], 0))
    labels = [equations.names[j] for j in basic]
    labels.append("-miss" if phase == 1 else "-f" if equations.sign > 0 else "f")
    # Rounding first keeps a value halfway between two printed ones the same on every machine.
    cells = [[_cell(value) for value in row] for row in [*body.tolist(), bottom.tolist()]]
    room = max(len(cell.text) for row in cells for cell in row)
    headings = [*(equations.names[j] for j in shown), "value"]
    layout = [Column("basic", "s"), *(Column(name, "d", room=room + 1) for name in headings)]
    return Table(layout, [(label, *row) for label, row in zip(labels, cells, strict=True)])


def _cell(value: float) -> Precise:
    cell = Precise(value)
    cell.text = Precise(float(f"{value:.11g}"), 5).text
    return cell


class Limits(NamedTuple):
    """One kind of constraint, as SciPy reports it."""

    #: The room left in each.
    residual: Array
    #: How fast ``fun`` changes with each right-hand side or bound.
    marginals: Array


@dataclass(repr=False, eq=False, kw_only=True)
class LinearResult(Result):
    """What `linprog` returns: a `Result` with shadow prices and tableaux.

    Attributes
    ----------
    shadow_prices : ndarray
        How fast ``fun`` changes with each of ``b_ub``, and then each of ``b_eq``. NaN unless
        the run succeeded.
    slack, con : ndarray
        ``b_ub - A_ub @ x`` and ``b_eq - A_eq @ x``.
    ineqlin, eqlin, lower, upper
        As in SciPy, each has ``residual`` and ``marginals``.
    ray : ndarray or None
        If the program is unbounded, a direction from ``x`` in which f improves for ever.
    conflict : tuple of str
        If it is infeasible, constraints that cannot all hold. Fewer of them may conflict too.
    """

    shadow_prices: Array
    slack: Array
    con: Array
    ineqlin: Limits
    eqlin: Limits
    lower: Limits
    upper: Limits
    ray: Array | None
    conflict: tuple[str, ...]
    equations: Equations
    bases: Bases

    def tableau(self, i: int = -1) -> Table:
        """The tableau at row ``i`` of the table; by default the last."""
        if i not in range(-len(self.bases), len(self.bases)):
            raise ValueError(f"There is no tableau {i!r}. This run has 0 to {self.nit}.")
        return tableau_of(self.equations, *self.bases[int(i)])


def linear_result(
    result: Result, outcome: Outcome, equations: Equations, bases: Bases
) -> LinearResult:
    """Add what is particular to a linear program."""
    program, x, sign = equations.program, result.x, equations.sign
    prices = np.full(len(program.b), np.nan) if outcome.prices is None else outcome.prices
    on_ub, on_eq, on_floors, on_caps = program.by_kind(prices)
    room = program.b - program.A @ x
    sizes = abs(program.A) @ abs(x) + abs(program.b)
    slack, con, *_ = program.by_kind(np.where(abs(room) <= 1e-14 * sizes, 0.0, room))
    # A bound of 0 has no row. Its price is the variable's reduced cost.
    reduced = net(program.A.T, prices, program.c) + (0 if result.success else np.nan)
    lower = np.where(sign * reduced <= 0, 0.0, reduced)
    upper = np.where(sign * reduced >= 0, 0.0, reduced)
    lower[program.floored], upper[program.capped] = 0.0 - on_floors, on_caps
    broken = np.where(program.is_equality, abs(room), -room)
    result.error = float(broken.max(initial=0)) + 0.0
    return LinearResult(
        **vars(result),
        shadow_prices=np.concatenate([on_ub, on_eq]),
        slack=slack,
        con=con,
        ineqlin=Limits(slack, on_ub),
        eqlin=Limits(con, on_eq),
        lower=Limits(x - program.low, lower),
        upper=Limits(program.high - x, upper),
        ray=outcome.ray,
        conflict=outcome.conflict,
        equations=equations,
        bases=bases,
    )
