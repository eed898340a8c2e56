"""Newton-Raphson with numerical derivatives, for n variables (Section 8.6, Code 8.3).

**The idea.** At a minimum all n partial derivatives are zero: n equations in n unknowns. Their
residual is the gradient g, and their Jacobian is the Hessian H, the matrix of second partial
derivatives. So Newton's step solves H deltax = -g.

**Rate.** Quadratic near the answer, and exact in one step on a quadratic f. Each step costs
about 2 n**2 evaluations of f, so it suits a handful of variables.

**When it fails.** The gradient is also zero at maxima and saddles, and the method goes to
whichever is near: Example 8.4 ends on a saddle. A singular Hessian gives no step at all. In a
narrow valley the 1% difference step can move the answer visibly. The verdict then finds lower
ground, and the run goes on with a shorter step.

**Departures from the book.** Code 8.3's mixed partial derivative moves x_j by x_i's step; here
each variable has its own. We solve the linear system instead of inverting H. Steps and the
stopping test also work where x is zero, negative, huge or tiny, and the answer is checked.
"""

from typing import Any

import numpy as np

from ..common.types import Display, Function, Goal
from ..core.arguments import as_lengths, as_vector
from ..core.differences import Differences, scale_at
from ..core.result import Result
from ..core.run import Run
from ..core.scale import rms
from ..core.table import Column, coordinates
from ..verdict.messages import SMALLER_STEP
from .support.newton_failures import newton_is_stuck, overshot


def nrnd_optn(
    f: Function,
    x0: Any,
    *,
    tol: float = 1e-6,
    step: Any = None,
    maxit: int = 200,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f near ``x0`` by Newton's method on its gradient.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, …
    x0 : list of float
        The initial guess.
    tol : float
        Stop when the root-mean-square (RMS) step is below this. As in Code 8.3 the step is
        absolute, except that a huge or tiny variable is measured against its own size.
    step : float or list of float, optional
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
        Check ``success`` before you use ``x``: it may be a saddle.

    Examples
    --------
    >>> def f(x):
    ...     return (x[0] - 3) ** 2 + (x[1] - 4) ** 2 + x[0] * x[1]
    >>> result = nrnd_optn(f, [0, 0], display="final")
    Found a minimum at x = (1.33333, 3.33333).
    """
    x = as_vector("x0", x0)
    step = None if step is None else as_lengths("step", step, len(x))
    errors = [Column("RMS gradient", ".2e"), Column("RMS step", ".2e")]
    columns = [Column("i", "d"), *coordinates(len(x)), *errors]

    with Run("nrnd_optn", f, x, columns, tol, maxit, goal, display, SMALLER_STEP, args=args) as run:
        # run.f is the objective with a guard: it counts calls and checks each value.
        fx = run.f.finite(x)
        run.scale = scale = scale_at(run.f, x, fx)
        run.differences = differences = Differences(run.f, scale, step)
        run.record((0, *x.tolist(), None, None), x, fx, np.nan)

        for i in run.iterations():
            # Step 1. Estimate the gradient (Code 8.3's Residual) and the Hessian (its
            # Jacobian) by centred differences.
            gradient, hessian = differences.gradient_and_hessian(x, fx)

            # Step 2. After a move deltax, the gradient is about gradient + hessian @ deltax.
            # Solve for the move that makes it zero. If it is zero already, stay.
            deltax: Any = np.zeros(len(x))
            if gradient.any():
                differences.require_curvature(x, hessian)
                deltax = np.linalg.solve(hessian, -gradient)
            xold, x = x, x + deltax

            # Step 3. Report how far from zero the gradient was, and how far we moved.
            row = (i, *x.tolist(), rms(gradient), rms(deltax))
            run.record(row, x, None, rms(deltax), xold=xold, gradient=gradient, hessian=hessian)

            # Step 4. Stop when the move is small. For x of ordinary size the unit is 1.
            error = rms(deltax / scale.unit(x))
            if run.converged(error, stuck=newton_is_stuck(run)):
                break
            fx = run.f.finite(x)

    return run.result(why_stalled=overshot)
