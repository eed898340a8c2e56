"""Linear programming, by Dantzig's simplex method in two phases.

**The idea.** Linear constraints cut out a polygon, or its like in n variables, and a linear
objective is best at one of its vertices. So walk from vertex to vertex, along an edge that leads
down, until there is none. Phase 1 finds a first vertex by the same walk: it lets constraints be
missed, and minimises the total miss. Phase 2 minimises the objective.

**Rate.** The walk ends, at the exact answer. It usually takes a few pivots for each constraint,
but on Klee and Minty's squashed cube it visits all 2**n vertices.

**When it fails.** At a degenerate vertex a pivot may not move, and such pivots can go round in a
circle. Bland's rule then takes over, which cannot. A long wait without a circle is ended by
breaking ties as if the constraints had shifted a little. Constraints that are parallel to within
rounding can leave the outcome unproved, and the status is then "stalled".

**Departures from the listing.** The pivots are the same, but each tableau is computed from the
program's own numbers and not from the last one. The outcome is proved before it is reported.
"""

import math
from functools import partial
from typing import Any, Literal

import numpy as np

from ..common.types import Display, Goal
from ..core.arguments import check_choice
from ..core.run import Run
from ..core.table import Column, coordinates
from .support import linear_result as outcomes
from .support.basis import DOUBT, Basis
from .support.linear_program import Equations, Program
from .support.linear_result import Bases, LinearResult, Outcome, tableau_of, value_at

#: The last tableau is printed unasked if it has no more columns of variables than this.
NARROW = 10
#: After this many pivots without a move, ties are broken as if the vertex were not degenerate.
PATIENCE = 20


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    *,
    rule: Literal["dantzig", "bland"] = "dantzig",
    tableaux: bool = False,
    maxit: int = 10_000,
    goal: Goal = "min",
    display: Display = "iter",
    **unknown: Any,
) -> LinearResult:
    """Minimise ``c @ x``, with ``A_ub @ x <= b_ub``, ``A_eq @ x == b_eq`` and x within its bounds.

    It takes up to 1000 variables, and up to 400 constraints and bounds other than 0.

    Parameters
    ----------
    c : list of float
        The objective's coefficient for each variable.
    A_ub, b_ub : matrix and list, optional
        The inequalities, one a row. For "at least", change the signs of the row and of its b.
    A_eq, b_eq : matrix and list, optional
        The equalities, one a row.
    bounds : (low, high), or a list with a pair for each variable
        None means no limit. **By default no variable can be negative.**
    rule : {"dantzig", "bland"}
        Which variable enters: the one with the most negative reduced cost, or the first with a
        negative one. If Dantzig's rule cycles, Bland's takes over until the point moves.
    tableaux : bool
        Print every tableau under the table. Otherwise only the last is printed, if it is small.
    maxit : int
        The most pivots to make, in both phases together.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    LinearResult
        A `Result` with ``shadow_prices``, ``slack`` and ``tableau()``. Its status may also be
        "infeasible". ``error`` is the most by which ``x`` breaks a constraint.

    Examples
    --------
    >>> A, b = [[1, 0], [0, 2], [3, 2]], [4, 12, 18]
    >>> result = linprog([3, 5], A, b, goal="max", display="final")
    Found a maximum at x = (2, 6), where f = 36.
    >>> print(result.shadow_prices)
    [0.  1.5 1. ]
    """
    for name in unknown:
        raise TypeError(
            f"linprog has no argument {name!r}. help(linprog) lists those it has. For SciPy's "
            "method=, options= or integrality= (whole numbers), use scipy.optimize.linprog."
        )
    check_choice("rule", rule, ("dantzig", "bland"))
    program = Program(c, A_ub, b_ub, A_eq, b_eq, bounds)
    equations = Equations(program, -1.0 if goal == "max" else 1.0)
    columns = [Column("i", "d"), *coordinates(program.n), Column("f", signed=True)]
    columns += [Column("enters", "s"), Column("leaves", "s")]
    columns += [Column("miss")] if equations.is_artificial.any() else []
    bases: Bases = []

    f, origin = partial(value_at, program), np.zeros(program.n)
    with Run("linprog", f, origin, columns, DOUBT, maxit, goal, display) as run:
        run.horizon = math.inf  # a vertex may lie anywhere
        try:
            outcome = _walk(run, equations, rule, bases)
        except np.linalg.LinAlgError:
            outcome = outcomes.UNPROVED
    if run.stop:
        advice = "Raise maxit, try the other rule=, or use scipy.optimize.linprog."
        outcome = Outcome(run.stop.status, f"No answer in {run.maxit} pivots. {advice}")

    if tableaux or np.sum(~equations.is_artificial) <= NARROW:
        shown = range(0 if tableaux else len(bases) - 1, len(bases))
        run.footer = lambda: "".join(
            f"\nTableau {i}\n{tableau_of(equations, *bases[i])}\n" for i in shown
        )
    result = run.report(outcome.status, outcome.message, success=outcome.status == run.wanted)
    return outcomes.linear_result(result, outcome, equations, bases)


def _walk(run: Run, equations: Equations, rule: str, bases: Bases) -> Outcome:
    """Pivot until the outcome is known. Each vertex gets a row, and its basis joins ``bases``."""
    program, names = equations.program, equations.names
    basis, phase = Basis(equations, equations.start), 1
    pivots, is_bland, seen = run.iterations(), rule == "bland", set[bytes]()
    i, enters, leaves, moved_at, nudge = 0, None, None, 0, None
    while True:
        # Phase 1 lasts until no constraint is missed.
        phase = phase if basis.miss else 2
        x = basis.vertex() if phase == 1 else np.clip(basis.vertex(), program.low, program.high)
        fx = run.f(x)
        cells = (i, *x.tolist(), fx, enters, leaves, basis.miss)
        run.record(cells[: len(run.table.layout)], x, fx, basis.miss)
        bases.append((basis.basic, phase))

        # A basis that comes round again is a cycle, which Bland's rule breaks.
        if (key := np.sort(basis.basic).tobytes()) in seen:
            if is_bland:
                return outcomes.UNPROVED
            is_bland, seen = True, set()
            run.notes.append(f"Row {i} repeats an earlier basis, so Bland's rule takes over.")
        seen.add(key)

        # Step 1. Choose a variable with a negative reduced cost to enter. If there is none, no
        # edge leads down, and this phase can do no better.
        entering = basis.entering(equations.costs[phase], by_index=is_bland)
        if entering is None:
            return outcomes.infeasible(basis) if phase == 1 else outcomes.optimal(basis, x)

        # Step 2. The ratio test: as it rises, which basic variable reaches 0 first? In phase 2
        # an artificial variable that is still basic may not rise from 0 either.
        rates = basis.column(entering)
        if phase == 2:
            rates = np.where(equations.is_artificial[basis.basic], abs(rates), rates)
        nudge = basis.nudge(nudge) if i >= moved_at + PATIENCE and not is_bland else None
        if (row := basis.leaving(rates, nudge)) is None:
            return outcomes.unbounded(basis, x, entering)

        # Step 3. Pivot: the entering variable takes that row. If the point moves, any cycle is
        # left behind.
        i, enters, leaves = next(pivots), names[entering], names[basis.basic[row]]
        if basis.values[row] > 0:
            is_bland, moved_at = rule == "bland", i
        basis = basis.swapped(row, entering)
