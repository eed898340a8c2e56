"""The quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno (Part II, lesson 14).

**The idea.** Newton's step needs the Hessian, which is costly and may point uphill. But every
step s changes the gradient by some y, and that shows how f curves along s. Keep a matrix M
that stands in for the inverse Hessian, and after each step correct it so that M y = s, the
*secant condition*. A Wolfe line search makes s @ y positive, which keeps M positive definite,
so the direction -M @ gradient always points downhill.

**Rate.** Superlinear: near a smooth minimum, each error is an ever smaller fraction of the last.
An iteration costs about one gradient and n**2 arithmetic.

**When it fails.** It needs a smooth f. A start where the gradient is zero goes nowhere, even on
a saddle. M holds n**2 numbers, so for many thousands of variables use conjgrad.

**Departures from the listing.** M starts from the curvature measured along each axis, which
frees the steps from the variables' units, and the line search fits parabolas. With ``grad``,
``hess_inv0=np.eye(n)`` and ``parabolic=False`` the rows are the listing's. A search that stalls
starts afresh from the lowest point that the verdict found.
"""

import math
from typing import Any

import numpy as np

from ..common.rounding import rounding
from ..common.types import Array, Display, Function, Goal
from ..core.arguments import as_matrix, as_vector
from ..core.differences import along_axis, first_steps, scale_at
from ..core.objective import Objective
from ..core.result import Result
from ..core.run import Run
from ..core.scale import rms
from ..core.table import Column, coordinates
from ..verdict.messages import NEEDS_SLOPES
from .support.slopes import Slopes
from .support.wolfe import Point, wolfe_step

#: Once the relative change in x is below this, the gradients must be accurate.
CLOSE = 1e-4
#: With this many variables, M takes 32 MB.
MOST_VARIABLES = 2000


def first_inverse(f: Objective, point: Point, steps: Array) -> Array:
    """A diagonal M: Newton's method along each axis, going no further than 100 ``steps``."""
    x, fx, gradient = point
    ahead = np.array([along_axis(f, x, j)(v) for j, v in enumerate((x + steps).tolist())])
    bends = 2 * abs(ahead - fx - gradient * steps)
    bends = np.maximum(np.where(bends < math.inf, bends, 0.0), abs(gradient * steps) / 100)
    # A variable that does nothing here may matter later. Treat it like the stiffest.
    bends = np.where(bends > rounding(fx), bends, bends.max() or 1.0)
    return np.diag(steps / bends * steps)


def as_inverse(given: Any, n: int) -> Array:
    """Check the student's own first M."""
    matrix = as_matrix("hess_inv0", given)
    if matrix.shape == (n, n) and (np.diag(matrix) > 0).all():
        units = np.sqrt(np.diag(matrix))
        plain = matrix / units / units[:, None]
        if np.allclose(plain, plain.T) and np.linalg.eigvalsh(plain)[0] > 0:
            return matrix
    raise ValueError(
        f"hess_inv0 must be a symmetric, positive definite matrix of {n} rows and {n} columns, "
        f"such as np.eye({n}). Leave it out, and it is measured from f."
    )


def updated(inverse: Array, s: Array, y: Array) -> Array:
    """The BFGS formula: correct M so that M @ y = s. Without upward curvature, keep it."""
    if not (sy := float(s @ y)) > 0:
        return inverse
    my = inverse @ y
    half = np.outer((1 + y @ my / sy) / 2 * s - my, s / sy)
    return inverse + (half + half.T)


def bfgs(
    f: Function,
    x0: Any,
    *,
    grad: Any = None,
    tol: float = 1e-6,
    hess_inv0: Any = None,
    parabolic: bool = True,
    maxit: int | None = None,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f near ``x0``, learning its curvature from the gradients on the way.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, …
    x0 : list of float
        The initial guess, of at most 2,000 variables.
    grad : function, optional
        Returns the list of f's partial derivatives. By default they are estimated by finite
        differences, at n evaluations of f each time, and 2n near the end.
    tol : float
        Stop when the root-mean-square relative change in x is below this.
    hess_inv0 : matrix, optional
        The first M, which must be positive definite for either goal. By default it is measured.
    parabolic : bool
        Shorten a step to the bottom of a parabola. If False, halve it, as the listing does.
    maxit : int, optional
        The most steps: by default 1,000, and 20 more for each variable.
    args : tuple
        Further arguments for f and ``grad``, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        Check ``success`` before you use ``x``.

    Examples
    --------
    >>> result = bfgs("100*(x2 - x1^2)^2 + (1 - x1)^2", [-1.2, 1], display="final")
    Found a minimum at x = (1, 1).
    """
    x = as_vector("x0", x0)
    if len(x) > MOST_VARIABLES:
        raise ValueError(
            f"bfgs stores n by n numbers, so it takes at most {MOST_VARIABLES} variables, but x0 "
            f"has {len(x)}. Use conjgrad, which stores only a few vectors."
        )
    given = None if hess_inv0 is None else as_inverse(hess_inv0, len(x))
    maxit = 1000 + 20 * len(x) if maxit is None else maxit
    last_columns = [Column("f", signed=True), Column("t", ".3g"), Column("error on x", ".2e")]
    columns = [Column("i", "d"), *coordinates(len(x)), *last_columns]

    with Run("bfgs", f, x, columns, tol, maxit, goal, display, NEEDS_SLOPES, args=args) as run:
        # run.f is the objective with a guard: it counts calls and checks each value.
        fx = run.f.finite(x)
        steps = first_steps(run.f, x, fx)
        run.scale = scale = scale_at(run.f, x, fx, steps)
        slopes = Slopes(run.f, scale, grad)
        run.record((0, *x.tolist(), fx, None, None), x, fx, math.nan)
        new = Point(x, fx, slopes(x, fx))
        inverse = first_inverse(run.f, new, steps) if given is None else given
        is_fresh = True

        for i in run.iterations():
            # Step 1. Aim at the bottom of the quadratic model, as Newton's method does.
            old, direction = new, -inverse @ new.gradient

            # Step 2. Go all the way if that meets Wolfe's conditions; if not, find a t that does.
            # A step below the tolerance is not refined, unless M is still only a guess.
            negligible = 0.0 if is_fresh else run.tol / (rms(direction / scale.size(x)) or 1.0)
            t, new = wolfe_step(run.f, slopes, old, direction, negligible, parabolic)
            x, fx, s = new.x, new.fx, new.x - old.x

            # Step 3. The error is the root mean square of the relative changes in x.
            error = rms(s / scale.size(x))
            shapes = {"xold": old.x, "gradient": old.gradient, "inverse": inverse, "t": t}
            run.record((i, *x.tolist(), fx, t, error), x, fx, error, **shapes)

            # Step 4. Correct M, so that it agrees with what this step showed.
            inverse, is_fresh = updated(inverse, s, new.gradient - old.gradient), False

            # Step 5. Short steps call for accurate gradients, and then for the verdict. If that
            # finds lower ground nearby, M has misled us: start afresh from there.
            if slopes.is_rough and error <= max(CLOSE, run.tol):
                slopes.sharpen()
                new = Point(x, fx, slopes(x, fx))
            elif error <= run.tol:
                if run.converged(error):
                    break
                if run.judge.lowest[0] < fx:
                    fx, x = run.judge.lowest
                slopes.sharpen()
                new = Point(x, fx, slopes(x, fx))
                inverse, is_fresh = first_inverse(run.f, new, run.verdict.radius), True

    return run.result()
