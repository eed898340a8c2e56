"""Gradient descent, with a fixed rate or backtracking, and with momentum (Part II, lesson 13).

**The idea.** The gradient points straight uphill, so move the other way, by the gradient times
a *rate*. Either fix the rate, or *backtrack*: halve it until f falls by enough. *Momentum* adds
a share of the last move, which builds up speed along a valley.

**Rate.** Linear. If the Hessian's eigenvalues run from m to L, the best fixed rate multiplies
the error by (L - m) / (L + m) at each step, so the steps needed grow as the condition number
L / m. With the best momentum they grow as its square root.

**When it fails.** A fixed rate above 2 (1 + momentum) / L diverges. Narrow valleys take
thousands of steps. It needs a smooth f, and a start where the gradient is zero goes nowhere.

**Departures from the listing.** With a fixed rate, none. When backtracking, the first rate
follows the units of x and f, momentum is left out of a step that it would spoil, and a search
that stalls or crawls goes on with the variables rescaled.
"""

import math
from typing import Any

import numpy as np

from ..common.console import show_point
from ..common.errors import Stop
from ..common.types import Array, Display, Function, Goal
from ..core.arguments import as_number, as_positive, as_vector
from ..core.differences import Differences, first_steps, scale_at
from ..core.objective import Objective
from ..core.result import Result
from ..core.run import Run
from ..core.scale import rms
from ..core.table import Column, coordinates
from ..verdict.messages import NEEDS_SLOPES
from .support.line_lengths import balance, first_trial

OTHER_RATE = "Try another rate, or leave rate out, so that each step finds its own."
SLOW = "Gradient descent is slow in a narrow valley: try momentum=0.9, or conjgrad."
#: A step must win this share of the fall that the slope promises.
ENOUGH = 0.3
#: Backtracking evens out the variables' units after every so many steps.
PATIENCE = 1000
#: A run has diverged if f is above its first value, this many times further out than it began.
DIVERGED = 1e12


def backtrack(
    f: Objective, x: Array, fx: float, gradient: Array, down: Array, trial: float
) -> tuple[float, float, int]:
    """Halve ``trial`` until a move of that many ``down`` lowers f by enough (Armijo's test).

    Returns the rate, the value there and the number of halvings. The rate is 0 if none will do.
    """
    for halvings in range(100):
        rate = trial / 2**halvings
        move = rate * down
        if not np.isfinite(move).all() or (x + move == x).all():
            break
        value = f(x + move)
        if fx - value > ENOUGH * -(gradient @ move):
            return rate, value, halvings
    return 0.0, fx, 0


def instability(rate: float, momentum: float, move: Array, change: Array) -> str:
    """A warning, if the ``change`` in the gradient over one ``move`` shows too large a rate."""
    length = math.hypot(*move)
    curvature = (move / length) @ change / length
    limit = 2 * (1 + momentum) / curvature
    # A run that jumps to and fro for ever measures the limit itself, to within rounding.
    if 0 < limit < 1.000001 * rate:
        return (
            f"The rate {rate:g} is too large: for the curvature that the search met, it must be "
            f"below {limit:.3g}, and perhaps lower. "
        )
    return ""


def gradient_descent(
    f: Function,
    x0: Any,
    *,
    grad: Any = None,
    rate: float | None = None,
    momentum: float = 0.0,
    tol: float = 1e-6,
    maxit: int | None = None,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f near ``x0`` by stepping against the gradient.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, …
    x0 : list of float
        The initial guess.
    grad : function, optional
        Returns the list of f's partial derivatives. By default they are estimated by centred
        differences, at 2n evaluations of f each time.
    rate : float, optional
        What the gradient is multiplied by, at every step: the "learning rate". By default each
        step finds its own, by backtracking from twice the last.
    momentum : float
        The share of the last move that is added to the next: at least 0, and below 1.
    tol : float
        Stop when the root-mean-square relative change in x is below this.
    maxit : int, optional
        The most steps. By default 20,000; beyond 50 variables, a million divided by their
        number, but at least 1,000.
    args : tuple
        Further arguments for f and ``grad``, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        Check ``success`` before you use ``x``. A run that diverges has the status "stalled".

    Examples
    --------
    >>> result = gradient_descent("0.1*x1^2 + 2*x2^2", [-5, -2], rate=0.4, display="final")
    Found a minimum at x = (0, 0).
    """
    x = as_vector("x0", x0)
    rate = None if rate is None else as_positive("rate", rate)
    momentum = as_number("momentum", momentum)
    if not 0 <= momentum < 1:
        raise ValueError(
            f"momentum must be at least 0 and below 1, but it is {momentum:g}. It is the share "
            "of the last move that is kept: try 0.9."
        )
    maxit = min(max(10**6 // len(x), 1000), 20_000) if maxit is None else maxit
    last_columns = [Column("f", signed=True), Column("rate", ".2e"), Column("error on x", ".2e")]
    columns = [Column("i", "d", room=5), *coordinates(len(x)), *last_columns]
    advice = f"{OTHER_RATE} {NEEDS_SLOPES}" if rate else NEEDS_SLOPES

    with Run(
        "gradient_descent", f, x, columns, tol, maxit, goal, display, advice, args=args
    ) as run:
        fx = first_value = run.f.finite(x)
        reach = first_steps(run.f, x, fx)
        run.scale = scale = scale_at(run.f, x, fx, reach)
        differences = Differences(run.f, scale, accurate=True)
        exact = None if grad is None else run.f.derivative(grad, "grad", len(x))
        run.record((0, *x.tolist(), fx, None, None), x, fx, math.nan)
        run.slow_advice, far = SLOW, DIVERGED * scale.reference.max()

        units = np.ones(len(x))  # each variable's unit: all 1, unless backtracking has stalled
        move = gradient = np.zeros(len(x))
        t, warning = 0.0, ""  # the latest step's rate, and the evidence against a fixed one

        for i in run.iterations():
            # Step 1. The gradient points straight uphill.
            old, gradient = gradient, exact(x) if exact else differences.gradient(x, fx)
            down, carried, halvings = -units * (units * gradient), momentum * move, None

            if rate:
                # Step 2. With a fixed rate the move is made, whatever it does to f.
                target = x + (carried + rate * down)
                t, value = rate, run.f(target)
                # Once f is above its first value, keep the warning from where the trouble began.
                if fx <= first_value or not warning:
                    warning = instability(rate, momentum, move, gradient - old)
                    run.slow_advice = warning + OTHER_RATE
                if value == math.inf or (value > first_value and abs(target).max() > far):
                    raise _lost(target, value, warning, exact is not None)
            else:
                # Step 2. Or backtrack, from twice the last rate, so that the rate can also grow.
                trial = 2 * t or (first_trial(down, reach, as_book=i == 1) if down.any() else 1.0)
                t, value, halvings = backtrack(run.f, x, fx, gradient, down, trial)
                # Momentum is kept only if the step passes the same test with it.
                if carried.any():
                    further = run.f(x + (carried + t * down))
                    if fx - further > ENOUGH * -(gradient @ (t * down)):
                        value = further
                    else:
                        carried = np.zeros(len(x))

            # Step 3. Move downhill, plus a share of the last move.
            move = carried + t * down
            xold, x, fx = x, x + move, value

            # Step 4. The error is the root mean square of the relative changes in x.
            error = rms(move / scale.size(x))
            row = (i, *x.tolist(), fx, t, error)
            run.record(row, x, fx, error, xold=xold, rate=t, carried=carried, halvings=halvings)
            stalled = error <= run.tol
            if run.converged(error):
                break

            # Step 5. If backtracking makes tiny steps, or very many, the usual cause is variables
            # in very different units. Even them out, and start afresh.
            if not rate and (stalled or i % PATIENCE == 0):
                reach = run.verdict.radius if stalled else move
                units, t = balance(run.f, x, fx, reach), 0.0
                run.notes = run.notes or [f"After row {i} the variables were rescaled."]

    return run.result()


def _lost(x: Array, value: float, warning: str, has_grad: bool) -> Stop:
    """The end of a run whose fixed rate has thrown it far off, or to where f has no value."""
    advice = warning + OTHER_RATE
    if has_grad and not warning:
        advice += " Check grad against f, too."
    if value == math.inf:
        what = f"The next step lands at x = {show_point(x, 3)}, where f has no finite value."
        return Stop("not finite", f"{what} {advice}")
    return Stop("stalled", f"The search diverged, towards x = {show_point(x, 3)}. {advice}")
