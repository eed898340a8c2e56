"""The augmented Lagrangian method, for problems with constraints (Part II, lesson 16).

**The idea.** Write each constraint as c(x) = 0 or c(x) >= 0. Give it a price, its *multiplier*,
and a penalty for being broken, and minimise f - multiplier * c + penalty / 2 * c**2 with no
constraints at all. If c is then not zero, the price was wrong: correct it by -penalty * c, and
minimise again. Unlike a penalty alone, this reaches the exact answer with a finite penalty.

**Rate.** Linear, by a factor that shrinks as the penalty grows. The penalty is raised whenever
a round gains less than one digit.

**When it fails.** f and the constraints must be smooth. Where the boundaries meet in a cusp there
may be no multipliers, and the estimates grow without end. The search is local: there may be a
lower minimum elsewhere, and "infeasible" says only that no allowed point was found.

**Departures from the listing.** f and each constraint are measured against their own sizes, so
their units do not matter. Bounds are kept exactly, at every call of f. The inner search knows the
shape of the penalty. The answer is checked, and a constrained maximum or saddle is left behind.
"""

import math
from typing import Any

import numpy as np

from ..common.types import Display, Function, Goal
from ..core.arguments import as_vector
from ..core.constrained_result import ConstrainedResult
from ..core.constraints import Constraints, as_list
from ..core.objective import with_args
from ..core.table import Column, coordinates
from .support.constrained_run import ConstrainedRun
from .support.feasibility import onto_boundary
from .support.lagrangian import Lagrangian

MOST_VARIABLES, MOST_CONSTRAINTS = 100, 300
#: The first penalty; one that suggests that the constraints cannot be met; and the largest.
FIRST, HEAVY, HEAVIEST = 10.0, 1e6, 1e10
ADVICE = (
    "auglag needs f and the constraints to be smooth. Replace abs or max by several "
    "constraints, remove any that repeat others, or start somewhere else."
)
CUSP = "If a multiplier is huge, two boundaries may only just touch there: loosen one of them."


def auglag(
    f: Function,
    x0: Any,
    constraints: Any = (),
    *,
    bounds: Any = None,
    tol: float = 1e-8,
    maxit: int = 100,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> ConstrainedResult:
    """Find a minimum of f near ``x0``, among the points that meet the constraints.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, …
    x0 : list of float
        The initial guess, of up to 100 variables. It may break the constraints, and is moved
        inside the bounds.
    constraints : list of str or dict
        Up to 300. Each is text, such as ``"x1^2 + x2^2 <= 1"``, with ``<=``, ``>=`` or ``==``;
        or SciPy's ``{"type": "ineq", "fun": c}`` for c(x) >= 0, with ``"eq"`` for c(x) = 0.
        A dict may have its own ``"args"``. Its ``"jac"`` is not used.
    bounds : list of (low, high), optional
        One pair for each variable, or one for all, with None for no limit. Neither f nor a
        constraint is called outside them.
    tol : float
        Stop when the constraints are met to this fraction of their own sizes.
    maxit : int
        The most rounds. Each is a whole minimisation, and one correction of the multipliers.
    args : tuple
        Further arguments for f, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the tables and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    ConstrainedResult
        A `Result` that also has ``multipliers``, ``active``, ``slack``, ``bound_multipliers``
        and the table ``constraints``. Check ``success`` before you use them.

    Examples
    --------
    >>> result = auglag("x1 + x2", [1, 0], ["x1^2 + x2^2 <= 2"], display="final")
    Found a minimum at x = (-1, -1).
    >>> print(result.multipliers.round(6), result.active)
    [0.5] [ True]
    """
    f = with_args(f, args)
    x, given, names = as_vector("x0", x0), as_list(constraints), list[str]()
    if texts := [one for one in given if isinstance(one, str)]:
        from ..formulas.relations import shared_names  # loaded only if text is used

        f, names = shared_names(f, texts, len(x))
    region = Constraints(given, bounds, x, names)
    if len(x) > MOST_VARIABLES or len(region) > MOST_CONSTRAINTS:
        raise ValueError(
            f"auglag takes up to {MOST_VARIABLES} variables and {MOST_CONSTRAINTS} constraints, "
            f"but this problem has {len(x)} and {len(region)}. Use scipy.optimize.minimize, with "
            'method="trust-constr".'
        )
    x = region.clip(x)
    last_columns = [Column("f", signed=True), Column("violation", ".4%"), Column("penalty", ".0e")]
    columns = [Column("i", "d"), *coordinates(len(x)), *last_columns]

    with ConstrainedRun("auglag", f, x, columns, tol, maxit, goal, display, ADVICE) as run:
        run.slow_advice = CUSP
        point, problem = run.begin(region), run.problem
        search, penalty, error, is_feasible = Lagrangian(problem, point), FIRST, math.inf, False
        reached = point

        for i in run.iterations():
            # Step 1. Minimise the augmented Lagrangian, with each constraint in its own units.
            old, last_error, f_size = point, error, max(point.f_size, reached.f_size)
            search.weights = penalty * f_size / point.c_sizes**2
            accuracy = max(min(1e-3 * error, 1e-5), run.tol / 100)
            point, estimate, is_settled = search.minimise(point, accuracy)

            # Step 2. Measure the error. Each constraint must be met, and one with room to spare
            # must have no price.
            gaps = region.broken(point.c, search.multipliers / search.weights)
            error = float(np.max(abs(gaps) / old.c_sizes, initial=0.0))
            if is_close := is_settled and max(error, accuracy) <= run.tol:
                point = onto_boundary(problem, point, estimate)
            reached, violation = point, problem.violation(point)
            run.add(i, point, estimate, penalty, error)

            # Step 3. Correct the multipliers, and raise the penalty if progress is slow.
            # A constraint that levels off, as exp(x) does, lets the search flee with a small error.
            has_fled = not is_settled and problem.violation(old) < 0.1
            if (error > 1 or has_fled) and violation > max(problem.violation(old), 0.1):
                # The penalty was too light to hold the search, so take the round back.
                point, error, penalty = old, last_error, min(10 * penalty, HEAVIEST)
                search.forget(point)
            else:
                search.multipliers = estimate
                if is_settled and error > max(last_error / 10, run.tol):
                    penalty = min(10 * penalty, HEAVIEST)

            # Step 4. If even a heavy penalty does not help, ask whether any point is allowed.
            is_stuck = violation > run.tol and error > last_error / 2
            if penalty >= HEAVY and is_stuck and not is_feasible:
                point, is_feasible = run.feasible_point(point), True
                search, penalty, error = Lagrangian(problem, point), HEAVY / 100, math.inf

            # Step 5. Ask for the verdict. If it finds a better point nearby, go on from there.
            elif is_close or (is_settled and penalty == HEAVIEST):
                if (better := run.way_on()) is None:
                    break
                point, penalty, error = better, min(penalty, HEAVY / 100), math.inf
                search.forget(point)

    return run.outcome(region)
