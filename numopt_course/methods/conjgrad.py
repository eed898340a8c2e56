"""The conjugate gradient method (Section 8.7, Example 8.6).

**The idea.** Turn one problem in n variables into a series of problems in one: choose a
direction, find the lowest point along that line, and repeat. Always going straight downhill
(steepest descent) zigzags, because each line undoes part of the last one's work. Adding the
right multiple of the previous direction prevents that: the directions are then *conjugate*.

**Rate.** On a quadratic f it finishes in at most n line searches, and near any smooth minimum
f is nearly quadratic. It stores only a few vectors, so it suits thousands of variables.

**When it fails.** It needs a smooth f, and slows down in narrow curved valleys. A start where
the gradient is zero goes nowhere, even on a saddle.

**Departures from the book.** Example 8.6 searches each line by golden section, starting from
t = 0 and 1; ``line_search="golden"`` reproduces it. The default is Brent's method, started from
a step like the last one, which finds the same points with far fewer evaluations. A search
that stalls or crawls is restarted with the variables rescaled.
"""

from itertools import islice
from typing import Any, Literal

import numpy as np

from ..common.types import Array, Display, Function, Goal
from ..core.arguments import as_vector, check_choice
from ..core.differences import Differences, first_steps, scale_at
from ..core.objective import Objective
from ..core.result import Result
from ..core.run import Run
from ..core.scale import rms
from ..core.table import Column, coordinates
from ..verdict.messages import NEEDS_SLOPES
from .brent import close_in
from .mnbrak import walk_downhill
from .support.line_lengths import balance, first_trial

LINE_TOL = 1e-6  # the relative tolerance of each line search


def line_minimum(
    f: Objective, x: Array, fx: float, direction: Array, trial: float, parabolic: bool
) -> tuple[float, float]:
    """Find the t that minimises f(x + t * direction). Returns t and the value there."""

    def along(t: float) -> float:
        return f(x + t * direction)

    # Bracket the minimum, as mnbrak does, from t = 0 and a trial step.
    *_, end = islice(walk_downhill(along, 0.0, trial, fx, along(trial)), 150)
    if end.outcome != "bracket":
        # f never rose again: take the lowest point seen, and leave the rest to the verdict.
        return (end.b, end.fb) if end.fb < fx else (0.0, fx)

    # Close in on it, as brent does. The floor lets the search end if the answer is t = 0.
    def accuracy(t: float) -> float:
        return LINE_TOL * max(abs(t), 1e-9 * trial)

    a, b = sorted((end.a, end.c))
    for now in islice(close_in(along, a, end.b, b, end.fb, accuracy, parabolic), 200):
        if now.reach <= 2 * accuracy(now.x):
            break
    return (now.x, now.fx) if now.fx < fx else (0.0, fx)


def share_of_last(formula: str, new: Array, old: Array) -> float:
    """beta: how much of the last direction to keep, from the new and the old gradient."""
    size = np.abs(old).max()
    new, old = new / size, old / size  # beta is unchanged, and the squares cannot overflow
    if formula == "fletcher-reeves":
        return float(new @ new / (old @ old))
    if formula == "polak-ribiere":
        # The same on a quadratic, where successive gradients are perpendicular. Elsewhere it
        # falls to 0 when the gradient stops changing, which restarts a search that is stuck.
        return float(new @ (new - old) / (old @ old))
    return 0.0  # steepest descent


def conjgrad(
    f: Function,
    x0: Any,
    *,
    tol: float = 1e-6,
    grad: Any = None,
    line_search: Literal["brent", "golden"] = "brent",
    formula: Literal["polak-ribiere", "fletcher-reeves", "steepest"] = "polak-ribiere",
    maxit: int | None = None,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f near ``x0`` by line searches along conjugate directions.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, …
    x0 : list of float
        The initial guess.
    tol : float
        Stop when the root-mean-square relative change in x is below this.
    grad : function, optional
        Returns the list of f's partial derivatives. By default they are estimated by centred
        differences, at 2n evaluations of f each time.
    line_search : {"brent", "golden"}
        How each line is searched. "golden" reproduces Example 8.6.
    formula : {"polak-ribiere", "fletcher-reeves", "steepest"}
        How each new direction is formed. "steepest" always goes straight downhill.
    maxit : int, optional
        The most line searches: by default 1,000, and 20 more for each variable.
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
    >>> def rosenbrock(x):
    ...     return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2
    >>> result = conjgrad(rosenbrock, [-1.2, 1], display="final")
    Found a minimum at x = (1, 1).
    """
    x = as_vector("x0", x0)
    check_choice("line_search", line_search, ("brent", "golden"))
    check_choice("formula", formula, ("polak-ribiere", "fletcher-reeves", "steepest"))
    maxit = 1000 + 20 * len(x) if maxit is None else maxit
    last_columns = [Column("f", signed=True), Column("error on x", ".2e")]
    columns = [Column("i", "d"), *coordinates(len(x)), *last_columns]

    with Run("conjgrad", f, x, columns, tol, maxit, goal, display, NEEDS_SLOPES, args=args) as run:
        # run.f is the objective with a guard: it counts calls and checks each value.
        fx = run.f.finite(x)
        move = first_steps(run.f, x, fx)
        run.scale = scale = scale_at(run.f, x, fx, move)
        differences = Differences(run.f, scale, accurate=True)
        exact = None if grad is None else run.f.derivative(grad, "grad", len(x))
        run.record((0, *x.tolist(), fx, 100.0), x, fx, 100.0)

        units = np.ones(len(x))  # each variable's unit: all 1, unless the search has stalled
        direction = old = np.zeros(len(x))

        for i in run.iterations():
            # Step 1. The gradient points straight uphill.
            gradient = units * (exact(x) if exact else differences.gradient(x, fx))

            # Step 2. Go downhill, plus a share beta of the last direction. The first time
            # there is none. If the sum does not point downhill, forget the past.
            beta = share_of_last(formula, gradient, old) if old.any() else 0.0
            direction = -gradient + beta * direction
            if not (direction / rms(gradient)) @ gradient < 0:
                beta, direction = 0.0, -gradient

            # Step 3. Move to the lowest point along that line.
            xold, old, line = x, gradient, units * direction
            if line.any():
                trial = first_trial(line, move, as_book=line_search == "golden")
                t, fx = line_minimum(run.f, x, fx, line, trial, line_search == "brent")
                x = x + t * line

            # Step 4. The error is the root mean square of the relative changes in x.
            error = rms((x - xold) / scale.size(x))
            row = (i, *x.tolist(), fx, error)
            run.record(row, x, fx, error, xold=xold, gradient=gradient / units, beta=beta)
            stalled = error <= run.tol
            if run.converged(error):
                break

            # Step 5. If the steps are tiny but the verdict found lower ground nearby, or the
            # search is taking far more than n lines, the usual cause is variables in very
            # different units. Even them out, and start afresh.
            move = run.verdict.radius if stalled else x - xold
            if stalled or (formula == "polak-ribiere" and i % (30 + 5 * len(x)) == 0):
                units, old = balance(run.f, x, fx, move), np.zeros(len(x))

    return run.result()
