"""Bisection on the slope, for one variable (Section 8.2, Example 8.1, Code 8.1).

**The idea.** At a minimum the slope is zero (equation 8.1), so finding a minimum of f is
finding a root of f'. Take one point where f slopes down and one, to its right, where f slopes
up. Test the slope halfway between, and keep the half in which the sign still changes.

**Rate.** Linear, and the same for every function: each iteration halves the bracket, so one
more decimal digit costs 3.3 iterations.

**When it fails.** It needs a bracket to begin with. And it finds the zero of the *difference
quotient*, which lies about h**2 f'''/(6 f'') from the true minimum however small ``tol`` is.

**Departures from the book.** The step h and the relative error also work where x is zero,
negative, huge or tiny. The bracket is checked before the search, and the answer after it.
"""

from typing import Any

from ..common.types import Display, Function, Goal
from ..core.arguments import as_number, as_positive
from ..core.differences import Differences
from ..core.result import Result
from ..core.run import Run
from ..core.scale import Scale
from ..core.table import Column
from ..verdict.messages import SMALLER_STEP
from .support.brackets import check_slopes

COLUMNS = [
    Column("i", "d"),
    Column("xn"),
    Column("xp"),
    Column("f'(xn)", ".2e", signed=True),
    Column("f'(xp)", ".2e", signed=True),
    Column("error", ".2e"),
]


def bisect_opt1(
    f: Function,
    xn: float,
    xp: float,
    *,
    tol: float = 1e-6,
    step: float | None = None,
    maxit: int = 500,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f between ``xn`` and ``xp`` by bisection on its slope.

    Parameters
    ----------
    f : function or str
        The objective, a function of one number.
    xn, xp : float
        The bracket: the slope is negative at ``xn`` and positive at ``xp``.
    tol : float
        Stop when the bracket's width, relative to x, is below this.
    step : float, optional
        The finite-difference step h. By default it is the book's: 1% of x, at most 0.01.
    maxit : int
        The most iterations to take.
    args : tuple
        Further arguments for f, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum. For a maximum the two slopes have the opposite signs.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        ``x`` is the last midpoint. Check ``success`` before you use it.

    Raises
    ------
    BracketError
        If the slopes at the two ends do not have the signs that trap a minimum.

    Examples
    --------
    >>> from math import exp, sqrt
    >>> result = bisect_opt1(lambda x: exp(x) - sqrt(x), 0.1, 1, display="final")
    Found a minimum at x = 0.17587.
    >>> result.nit
    23
    """
    xn, xp = sorted((as_number("xn", xn), as_number("xp", xp)))
    step = None if step is None else as_positive("step", step)

    with Run(
        "bisect_opt1", f, xn, COLUMNS, tol, maxit, goal, display, SMALLER_STEP, args=args
    ) as run:
        run.scale = scale = Scale.of_bracket(xn, xp)
        run.differences = differences = Differences(run.f, scale, step)

        # Step 1. Make sure that this is a bracket. As in Code 8.1, fn and fp are the
        # slopes at the two ends, not the values of f.
        fn, fp = differences.slope(xn), differences.slope(xp)
        check_slopes(xn, xp, fn, fp, goal, differences.h)
        first = xn, xp, fn, fp

        for i in run.iterations():
            # Step 2. Estimate the slope halfway along. Code 8.1 takes the step h from xp,
            # not from the midpoint, and the digits of Example 8.1 depend on that.
            before = (xn, xp)
            xmid = (xn + xp) / 2
            slope = differences.slope(xmid, step_at=xp)

            # Step 3. The slope is negative at xn and positive at xp, so it crosses zero
            # between them. The midpoint replaces the end whose sign it shares: the crossing
            # stays trapped and the bracket halves.
            if slope > 0:
                xp, fp = xmid, slope
            else:
                xn, fn = xmid, slope

            # Step 4. The answer is somewhere in the bracket, so its width bounds the error.
            error = (xp - xn) / scale.size(xp)
            row = (i, xn, xp, fn, fp, error)
            run.record(row, xmid, None, error, before=before, bracket=(xn, xp), slope=slope)
            if error <= run.tol:
                if run.converged():
                    break
                # The verdict found lower ground nearby, and has shortened h. Search again.
                xn, xp, fn, fp = first

    return run.result()
