"""Newton-Raphson with numerical derivatives, for one variable (Example 8.2, Code 8.2).

**The idea.** Newton's method finds a root of g by following its tangent: x - g/g'. With
g = f', that is x - f'/f''. Seen from f's side, each step fits the parabola that has f's slope
and curvature at x, and jumps to its vertex.

**Rate.** Quadratic near the answer: the number of correct digits about doubles with each step,
until the error of the finite differences takes over.

**When it fails.** It seeks a zero slope, so a maximum attracts it as much as a minimum does.
Where f'' is small the jump is huge, and may leave f's domain or start a cycle. Like bisection,
it finds the zero of the difference quotient, slightly off the true minimum.

**Departures from the book.** The step h and the relative error also work where x is zero,
negative, huge or tiny, and the answer is checked.
"""

from typing import Any

from ..common.types import Display, Function, Goal
from ..core.arguments import as_number, as_positive
from ..core.differences import Differences, scale_at
from ..core.result import Result
from ..core.run import Run
from ..core.table import Column
from ..verdict.messages import SMALLER_STEP
from .support.newton_failures import newton_is_stuck, overshot

COLUMNS = [
    Column("i", "d"),
    Column("xold"),
    Column("f'(xold)", signed=True),
    Column("f''(xold)", ".2e", signed=True),
    Column("xnew"),
    Column("error", ".2e"),
]


def nrnd_opt1(
    f: Function,
    x0: float,
    *,
    tol: float = 1e-6,
    step: float | None = None,
    maxit: int = 200,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f near ``x0`` by Newton's method on its slope.

    Parameters
    ----------
    f : function or str
        The objective, a function of one number.
    x0 : float
        The initial guess.
    tol : float
        Stop when a step, relative to x, is below this.
    step : float, optional
        The finite-difference step h. By default it is the book's: 1% of x, at most 0.01.
    maxit : int
        The most iterations to take.
    args : tuple
        Further arguments for f, which follow x.
    goal : {"min", "max"}
        The kind of point that counts as success. The steps are the same for both.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        Check ``success`` before you use ``x``: it may be the wrong kind of point.

    Examples
    --------
    >>> from math import exp, sqrt
    >>> result = nrnd_opt1(lambda x: exp(x) - sqrt(x), 2, display="final")
    Found a minimum at x = 0.17587.
    >>> nrnd_opt1(lambda x: -((x - 1) ** 2), 3, display="off").status
    'maximum'
    """
    xold = as_number("x0", x0)
    step = None if step is None else as_positive("step", step)

    with Run(
        "nrnd_opt1", f, xold, COLUMNS, tol, maxit, goal, display, SMALLER_STEP, args=args
    ) as run:
        # run.f is the objective with a guard: it counts calls and checks each value.
        fold = run.f.finite(xold)
        run.scale = scale = scale_at(run.f, xold, fold)
        run.differences = differences = Differences(run.f, scale, step)

        for i in run.iterations():
            # Step 1. Estimate f' and f'' from the values of f at xold - h, xold and xold + h.
            slope, curvature = differences.slope_and_curvature(xold, fold)

            # Step 2. Near xold, the slope at x is about slope + curvature * (x - xold).
            # Go to the x where that is zero. If the slope is zero already, stay.
            xnew = xold
            if slope != 0:
                differences.require_curvature(xold, curvature)
                xnew = xold - slope / curvature

            # Step 3. Newton's steps shrink so fast that each is a fair estimate of the error
            # before it. Code 8.2 sets the first to 100, so that it always takes two steps.
            error = 100.0 if i == 1 else abs(xnew - xold) / scale.size(xnew)
            row = (i, xold, slope, curvature, xnew, error)
            run.record(row, xnew, None, error, xold=xold, slope=slope, curvature=curvature)
            if run.converged(error, stuck=newton_is_stuck(run)):
                break

            # Step 4. Move. If f has no value at the new point, the run ends here and says so.
            xold, fold = xnew, run.f.finite(xnew)

    return run.result(why_stalled=overshot)
