"""fminbnd: the minimum of a function of one variable, between two bounds.

**The idea.** This is Brent's method (Section 8.4): jump to the vertex of the parabola through
the three best points when that looks trustworthy, and cut the interval at its golden section
when it does not. Unlike `brent` it needs no bracket, only two bounds. It never evaluates f at
them, so f may be undefined there.

**Rate.** Order about 1.32 on a smooth minimum; linear, by 0.618 a step, where parabolas fail.

**When it fails.** It finds one dip, not always the lowest. If f falls all the way to a bound,
it stops just short of that bound and reports success. TolX is a length, not a fraction: with
the default of 1e-4, an interval measured in nanometres has "converged" before the first step.
"""

import math
import sys
from typing import Any

from ..common.types import Function
from ..core.arguments import as_number
from ..core.table import Column
from .calling import parameters_from, takes_problem
from .minimum_check import review_interval
from .monitor import Monitor
from .structs import Solution

GOLDEN_SECTION = (3 - math.sqrt(5)) / 2
#: Near a smooth minimum f is level to within rounding over this fraction of x.
SQRT_EPS = math.sqrt(sys.float_info.epsilon)

ALGORITHM = "golden section search, parabolic interpolation"
COLUMNS = [
    Column("Func-count", "d"),
    Column("x", ".6g"),
    Column("f(x)", ".6g"),
    Column("Procedure", "s"),
]


def to_vertex(x: float, w: float, v: float, fx: float, fw: float, fv: float) -> float:
    """The move from x to the vertex of the parabola through three points; inf for a line.

    `brent` also refuses a parabola that opens downwards. MATLAB does not, so neither does this.
    """
    by_w, by_v = (x - w) * (fx - fv), (x - v) * (fx - fw)
    if by_w == by_v:
        return math.inf
    return ((x - v) * by_v - (x - w) * by_w) / (2 * (by_w - by_v))


@takes_problem("objective", "x1", "x2")
def fminbnd(
    fun: Function, x1: float, x2: float, options: Any = None, *parameters: Any, args: Any = ()
) -> Solution:
    """Find a minimum of ``fun`` between ``x1`` and ``x2``.

    ``fminbnd(problem)`` takes a dict or object with objective, x1, x2 and options.

    Parameters
    ----------
    fun : function or str
        The objective, a function of one number.
    x1, x2 : float
        The lower and upper bounds, both finite.
    options : from `optimset`, or a dict
        Display ("notify"), TolX (1e-4), MaxFunEvals (500), MaxIter (500), FunValCheck ("off"),
        OutputFcn and PlotFcns.
    *parameters, args
        Values that ``fun`` takes after x: MATLAB's way after ``options``, or SciPy's in a tuple.

    Returns
    -------
    x, fval, exitflag, output
        A named tuple. ``exitflag`` is 1 if TolX was met, 0 if a limit was reached or f has no
        finite value at x or overflows beside it, -1 if an output function stopped the run, and -2
        if ``x1 > x2``.

    Examples
    --------
    >>> from numopt_course.matlab import humps
    >>> x, fval, exitflag, output = fminbnd(humps, 0.3, 1)
    >>> round(x, 4), round(fval, 4), exitflag, output.funcCount
    (0.637, 11.2528, 1, 9)
    """
    a, b = as_number("x1", x1), as_number("x2", x2)
    if b - a == math.inf:
        raise ValueError("x1 and x2 are so far apart that x2 - x1 overflows. Bring them closer.")
    bounds, parameters = (a, b), parameters_from(parameters, args)
    run = Monitor("fminbnd", ALGORITHM, fun, options, COLUMNS, parameters=parameters)
    run.review = review_interval
    if a > b:
        message = f"No x lies between the bounds: x1 = {a:g} is above x2 = {b:g}. Swap them."
        run.finish(math.nan, math.nan, -2, "infeasible", message)
        return run.solution()
    max_calls, max_iterations = run.limits()
    tolx = run.options["TolX"]

    with run:
        # x is the best point so far, w the second best, v the previous w, and u the newest.
        # They all start at the golden section of the interval.
        x = w = v = u = a + GOLDEN_SECTION * (b - a)
        fx = fw = fv = fu = run.f(x)
        step = "initial"
        move = allowance = 0.0  # the last move, and the room that the next parabola is given

        while True:
            # A row shows the point just tried, which need not be the best one.
            snapshot = {"x": x, "fx": fx, "a": a, "b": b, "w": w, "v": v, "u": u, "step": step}
            run.record((run.calls, u, fu, step), u, fu, snapshot)

            # Step 1. Stop at a limit, or when both ends are within two shortest moves of x.
            # Points closer together than `shortest` are not worth telling apart.
            shortest = SQRT_EPS * abs(x) + tolx / 3
            middle = a / 2 + b / 2
            run.error = abs(x - middle) + (b - a) / 2
            spent = run.iteration > 0 and (
                run.calls >= max_calls or run.iteration >= max_iterations
            )
            if spent or run.error <= 2 * shortest:
                break
            run.begin_iteration()

            # Step 2. Trust the parabola only if its vertex is inside the interval, and the move
            # is under half of the one before last. Moves that do not shrink are going nowhere.
            jump = to_vertex(x, w, v, fx, fw, fv) if allowance > shortest else math.inf
            if abs(jump) < allowance / 2 and a - x < jump < b - x:
                step, allowance, move = "parabolic", abs(move), jump
                if x + move - a < 2 * shortest or b - (x + move) < 2 * shortest:
                    # Next to an end there is nothing to learn. Edge towards the middle instead.
                    move = shortest if x <= middle else -shortest
            else:
                # Step 3. Otherwise cut the larger part of the interval at its golden section.
                larger_part = a - x if x >= middle else b - x
                step, allowance, move = "golden", abs(larger_part), GOLDEN_SECTION * larger_part

            # Step 4. Evaluate f, once, at least the shortest move away from x.
            u = x + max(move, shortest) if move >= 0 else x + min(move, -shortest)
            fu = run.f(u)

            # Step 5. The lower of x and u is the best point, and the other becomes an end of
            # the interval. The runners-up w and v are kept for the next parabola.
            if fu <= fx:
                a, b = (x, b) if u >= x else (a, x)
                v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
            else:
                a, b = (a, u) if u >= x else (u, b)
                if fu <= fw or w == x:
                    v, fv, w, fw = w, fw, u, fu
                elif fu <= fv or v in (x, w):
                    v, fv = u, fu

        run.finish_minimum(x, fx, converged=not spent, bounds=bounds)

    return run.solution()
