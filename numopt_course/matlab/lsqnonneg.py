"""lsqnonneg: linear least squares with no negative unknowns, by Lawson and Hanson's method.

**The idea.** Minimise the length of d - Cx, keeping every x[j] >= 0. If we knew which unknowns
end up at 0, the others would follow from ordinary least squares. So start with all of them held
at 0, and free them one at a time, always the one that lowers the residual fastest. If the new
least-squares answer would make a free unknown negative, go only as far as its zero, and hold it.

**Rate.** The residual falls at each iteration, so no set of free unknowns comes up twice and
the method ends, at the exact answer. It usually takes about one iteration for each positive x[j].

**When it fails.** The problem is convex, so there are no false minima. If columns of C depend on
one another, several x may fit equally well, and it returns one of them.

**Departure from MATLAB.** MATLAB's default tolerance depends on C alone, so it returns x = 0
when d is in very small units. This one follows the units of both.
"""

import sys
from typing import Any

import numpy as np

from ..common.types import Array
from ..core.arguments import as_matrix, as_vector
from ..core.table import Column
from .calling import takes_problem
from .monitor import Monitor
from .structs import NonnegativeSolution

#: The run gives up after this many steps back for each unknown. It is a guard against cycling.
STEPS_BACK = 3

COLUMNS = [
    Column("Iteration", "d"),
    Column("Free", "d"),
    Column("resnorm", ".6g"),
    Column("Procedure", "s"),
]


def best_fit(C: Array, d: Array, free: Any) -> Array:
    """Ordinary least squares for the free unknowns, with the others held at 0."""
    # Scale each column to a largest entry of 1, or one in small units would pass for rounding.
    sizes = abs(C[:, free]).max(axis=0)
    z = np.zeros(C.shape[1])
    z[free] = np.linalg.lstsq(C[:, free] / sizes, d, rcond=None)[0] / sizes
    return z


@takes_problem("C", "d")
def lsqnonneg(C: Any, d: Any, options: Any = None) -> NonnegativeSolution:
    """Find the x >= 0 that brings ``C @ x`` closest to ``d``.

    ``lsqnonneg(problem)`` takes a dict or object with C, d and options.

    Parameters
    ----------
    C : matrix
        A list of rows, or a 2-D array, with one column for each unknown.
    d : list of float
        One number for each row of C.
    options : from `optimset`, or a dict
        Display ("notify"), and TolX: an unknown stays at 0 unless its ``lambda_`` is above
        this. By default it is at the level of rounding.

    Returns
    -------
    x, resnorm, residual, exitflag, output, lambda_
        A named tuple. ``residual`` is ``d - C @ x``, and ``resnorm`` its squared length.
        ``exitflag`` is 1, or 0 if the run gave up. ``lambda_`` is ``C.T @ residual``: about 0
        where x is positive, and negative or 0 where x is held at 0.

    Examples
    --------
    >>> x, resnorm, *_ = lsqnonneg([[1, 0], [0, 1]], [2, -3])
    >>> x, resnorm
    (array([2., 0.]), 9.0)
    """
    C, d = as_matrix("C", C), as_vector("d", d)
    rows, n = C.shape
    if len(d) != rows:
        raise ValueError(
            f"d must hold one number for each of C's {rows} rows, but it holds {len(d)}. If C has "
            "one row for each unknown, pass its transpose."
        )

    def resnorm(x: Any) -> float:
        return float(np.sum((d - C @ x) ** 2))

    def record(move: str) -> None:
        fx, indices = resnorm(x), tuple(np.flatnonzero(free).tolist())
        snapshot = {"x": x, "fx": fx, "free": indices, "move": move}
        run.record((run.iteration, len(indices), fx, move), x, fx, snapshot)

    with Monitor("lsqnonneg", "active-set", resnorm, options, COLUMNS, n) as run:
        # The slopes w below are sums of products of C and d. Their rounding sets the tolerance.
        C_size, d_size = abs(C).sum(axis=0), abs(d).max()
        if not np.isfinite((C_size * d_size).sum()) or (
            d_size and (C_size[C_size > 0] * d_size < 1e-290).any()
        ):
            raise ValueError("Products of C and d overflow or underflow. Change their units.")
        tolerance = run.options["TolX"]
        if tolerance is None:
            tolerance = 10 * sys.float_info.epsilon * C_size * d_size

        x, free = np.zeros(n), np.zeros(n, dtype=bool)
        w = C.T @ d
        steps_back = 0
        record("initial")

        while steps_back <= STEPS_BACK * n:
            # Step 1. w = C.T @ (d - C @ x) points downhill. If no held unknown has a positive
            # w, raising any of them would make the fit worse, and x is the answer.
            wanting = ~free & (w > tolerance)
            if not wanting.any():
                break

            # Step 2. Free the one with the steepest slope, and fit again.
            j = int(np.where(wanting, w, -np.inf).argmax())
            free[j] = True
            z = best_fit(C, d, free)
            if z[j] <= 0:
                # In exact arithmetic z[j] is positive. So this slope was only rounding.
                free[j], w[j] = False, 0
                continue
            run.begin_iteration()

            # Step 3. While z breaks a bound, walk from x towards z until the first unknown
            # reaches 0. Hold that one there, and fit again without it.
            while (blocked := np.flatnonzero(free & (z <= 0))).size:
                fractions = np.nan_to_num(x[blocked] / (x[blocked] - z[blocked]))  # 0/0 is 0
                k = int(blocked[fractions.argmin()])
                x = np.maximum(x + fractions.min() * (z - x), 0)
                x[k], free[k] = 0, False
                steps_back += 1
                record(f"hold x{k + 1} at 0")
                z = best_fit(C, d, free)

            # Step 4. Every free unknown in z is positive, so move there.
            x = z
            w = C.T @ (d - C @ x)
            record(f"free x{j + 1}")

        if (~free & (w > tolerance)).any():
            message = (
                "Stopped before converging: the same unknowns keep being freed and held, which "
                "rounding can cause. Raise TolX, or drop columns of C that nearly repeat others."
            )
            run.finish(x, resnorm(x), 0, "out of iterations", message)
        else:
            message = "Optimization terminated: no x >= 0 has a smaller residual, to within TolX."
            run.finish(x, resnorm(x), 1, "converged", message)
        residual = d - C @ x
        slopes = C.T @ residual
        run.error = float(np.where(free, abs(slopes), slopes).max(initial=0))

    return NonnegativeSolution(x.copy(), run.fval, residual, run.exitflag, run.output(), slopes)
