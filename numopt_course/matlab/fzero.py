"""fzero: a point where a function of one variable changes sign, by the Brent-Dekker method.

**The idea.** Bisection (Section 8.2) keeps a sign change trapped between two points, and is
sure but slow. Interpolation is fast but can go anywhere. This method keeps the trap, proposes a
point by interpolation, and bisects whenever the proposal looks poor. Given one point instead
of an interval, it first looks further and further to both sides until the sign changes.

**Rate.** Order 1.6 to 1.8 at a simple zero. At a multiple zero it can be slower than bisection.

**When it fails.** It finds sign changes, not zeros. It cannot see a zero where the curve only
touches the axis, as x**2 does. It closes in on a pole as happily as on a zero (and then says
so), and on a jump (and does not). Below |x| = 1 the tolerance is absolute.
"""

import math
from typing import Any

from ..common.console import say
from ..common.errors import Stop
from ..common.types import Function
from ..core.arguments import as_number, as_vector
from ..core.table import Column, Table
from .calling import parameters_from, takes_problem
from .fminbnd import COLUMNS
from .monitor import Monitor
from .structs import Solution

ALGORITHM = "bisection, interpolation"
SEARCH_COLUMNS = [
    Column("Func-count", "d"),
    *(Column(name, ".6g") for name in ("a", "f(a)", "b", "f(b)")),
    Column("Procedure", "s"),
]


def find_interval(run: Monitor, table: Table, x: float, fx: float) -> tuple[float, ...]:
    """Look ever further to both sides of x until the sign changes. Returns a, fa, b, fb."""
    if run.printing:
        say(f"Looking around {x:g} for an interval in which the sign changes:")
    a, fa, b, fb = x, fx, x, fx
    dx = x / 50 or 1 / 50
    record_search(run, table, a, fa, b, fb, "initial interval")

    # Compare the signs themselves. The product fa * fb can underflow to 0, or overflow.
    while (fa > 0) == (fb > 0):
        if run.watched:
            run.notify("interrupt")
        dx *= math.sqrt(2)  # The reach doubles every two rounds.
        a, fa = x - dx, run.f(x - dx)
        if (fa > 0) == (fb > 0) and math.isfinite(fa) and math.isfinite(a):
            b, fb = x + dx, run.f(x + dx)
        record_search(run, table, a, fa, b, fb, "search")
        for end, value in ((a, fa), (b, fb)):
            if not (math.isfinite(end) and math.isfinite(value)):
                raise give_up(run, end, "No sign change found")

    if run.printing:
        say(f"\nLooking for a zero in the interval [{a:g}, {b:g}]:")
    return a, fa, b, fb


def interpolate(a: float, b: float, c: float, fa: float, fb: float, fc: float) -> float:
    """The move from b to where a curve through the known points reaches f = 0, or inf.

    The curve gives x as a function of f, so its value at f = 0 needs no equation solved. Only
    ratios of the values appear, so the units of f do not matter.
    """
    s = fb / fa
    if a == c:
        # Two points: the secant line.
        top, bottom = (c - b) * s, s - 1
    else:
        # Three points: a parabola lying on its side (inverse quadratic interpolation).
        q, r = fa / fc, fb / fc
        top = s * ((b - a) * (r - 1) - (c - b) * q * (q - r))
        bottom = (q - 1) * (r - 1) * (s - 1)
    return top / bottom if bottom else math.inf


def close_in(run: Monitor, a: float, fa: float, b: float, fb: float) -> tuple[float, ...]:
    """Shrink an interval in which f changes sign. Returns the best point, f there, and fc.

    b is the best point so far, a the previous b, and c the other end: the sign always changes
    between b and c.
    """
    tolx = run.options["TolX"]
    c, fc = a, fa
    move = before = b - a  # the last move, and the one before it
    step = "initial"
    points: tuple[tuple[float, float], ...] = ()

    while True:
        # Step 1. Let b be the end where f is nearer to zero.
        if abs(fc) < abs(fb):
            a, fa, b, fb, c, fc = b, fb, c, fc, b, fb
        low, high = (b, c) if b < c else (c, b)
        snapshot = {"x": b, "fx": fb, "a": low, "b": high, "step": step, "points": points}
        run.record((run.calls, b, fb, step), b, fb, snapshot)

        # Step 2. Stop at an exact zero, or when bisection would move b by less than the
        # tolerance, which can be no finer than the gap between neighbouring floats (an ulp).
        half = c / 2 - b / 2
        size = abs(b)
        tolerance = 2 * tolx * (size if size > 1 else 1)
        if tolerance < math.ulp(b):
            tolerance = math.ulp(b)
        if fb == 0 or abs(half) <= tolerance:
            run.error = high - low if fb else 0.0
            return b, fb, fc
        run.begin_iteration()

        # Step 3. Interpolate, provided that the last step brought f nearer to zero. Trust the
        # result if it lies in the first three quarters of the way from b to c, and the move is
        # under half of the one before last. Moves that do not shrink are going nowhere.
        promising = abs(before) >= tolerance and abs(fa) > abs(fb)
        jump = interpolate(a, b, c, fa, fb, fc) if promising else math.inf
        towards_c = jump if half > 0 else -jump
        if 0 <= towards_c < 1.5 * abs(half) - tolerance / 2 and towards_c < abs(before) / 2:
            step, before, move = "interpolation", move, jump
            points = ((a, fa), (b, fb)) if a == c else ((a, fa), (b, fb), (c, fc))
        else:
            # Step 4. Otherwise bisect.
            step, before, move, points = "bisection", half, half, ()

        # Step 5. Move, by at least the tolerance, and evaluate f once.
        a, fa = b, fb
        b += move if abs(move) > tolerance else math.copysign(tolerance, half)
        fb = run.f(b)
        if math.isnan(fb):
            raise give_up(run, b, "No zero found")

        # Step 6. If b has crossed to c's side of the zero, the old b is now the other end.
        if (fb > 0) == (fc > 0):
            c, fc = a, fa
            move = before = b - a


@takes_problem("objective", "x0")
def fzero(
    fun: Function, x0: Any, options: Any = None, *parameters: Any, args: Any = ()
) -> Solution:
    """Find a point where ``fun`` changes sign, near a point or inside an interval.

    ``fzero(problem)`` takes a dict or object with objective, x0 and options.

    Parameters
    ----------
    fun : function or str
        A function of one number.
    x0 : float, or a list of two
        A starting point, or the ends of an interval at which ``fun`` has opposite signs.
    options : from `optimset`, or a dict
        Display ("notify"), TolX (2.2e-16), FunValCheck ("off"), OutputFcn and PlotFcns.
    *parameters, args
        Values that ``fun`` takes after x: MATLAB's way after ``options``, or SciPy's in a tuple.

    Returns
    -------
    x, fval, exitflag, output
        A named tuple. ``exitflag`` is 1 for a zero, -1 if an output function stopped the run,
        and -5 for a sign change that looks like a pole. x is NaN if the search met NaN or
        infinity (-3), met a complex value (-4), or ran out of numbers to try (-6).

    Raises
    ------
    ValueError
        If ``fun`` is not finite and real at ``x0``, or has the same sign at both ends.

    Examples
    --------
    >>> from numopt_course.matlab import humps
    >>> x, fval, exitflag, output = fzero(humps, [-1, 1])
    >>> round(x, 6), exitflag
    (-0.131618, 1)
    """
    start, parameters = as_start(x0), parameters_from(parameters, args)
    search = Table(SEARCH_COLUMNS)

    with Monitor("fzero", ALGORITHM, fun, options, COLUMNS, parameters=parameters) as run:
        a, b = start[0], start[-1]
        fa = first_value(run, a)
        fb = first_value(run, b) if len(start) == 2 else fa
        if fa != 0 and fb != 0 and (fa > 0) == (fb > 0):
            if len(start) == 2:
                raise ValueError(
                    f"The function must differ in sign at the ends of the interval, but f({a:g}) "
                    f"= {fa:g} and f({b:g}) = {fb:g}. Plot it to choose other ends, or give one "
                    "starting point, and fzero will look for a sign change."
                )
            a, fa, b, fb = find_interval(run, search, a, fa)

        show_interval(run, search, a, fa, b, fb)
        x, fx, beyond = close_in(run, a, fa, b, fb) if fa != 0 else close_in(run, b, fb, a, fa)

        # Towards a zero |f| falls. If it has risen instead, the sign changes through infinity.
        if fx == 0 or (abs(fx) <= max(abs(fa), abs(fb)) and math.isfinite(beyond)):
            run.finish(x, fx, 1, "root", f"Zero found in the interval [{a:g}, {b:g}]: x = {x:g}.")
        elif math.isinf(beyond) and "OverflowError" in run.cause:
            # The error hid the sign of f there, so nothing says that the sign changes at x.
            raise give_up(run, run.overflows[-1], "No zero found")
        else:
            message = (
                f"The sign changes at x = {x:g}, but |f| grows on the way there: this is probably "
                "a singular point (a pole), not a zero. Try an interval that leaves it out."
            )
            run.finish(x, fx, -5, "singular", message)

    return run.solution(intervaliterations=max(len(search) - 1, 0), intervaltable=search)


# The rest is bookkeeping: checks on the start, the search's table, and its failures.


def as_start(x0: Any) -> list[float]:
    """One number, or the two ends of an interval."""
    if isinstance(x0, (float, int)):
        return [as_number("x0", x0)]
    if isinstance(x0, (list, tuple)) and len(x0) == 2 and isinstance(x0[0], (float, int)):
        return [as_number("x0", x0[0]), as_number("x0", x0[1])]
    start: list[float] = as_vector("x0", x0).tolist()
    if len(start) > 2:
        raise ValueError(
            f"x0 must be one starting point or the two ends of an interval, but it holds "
            f"{len(start)} numbers. fzero solves one equation in one unknown."
        )
    return start


def first_value(run: Monitor, x: float) -> float:
    """The value at a point that the caller chose, which has to be finite and real."""
    fx = run.f(x)
    if not math.isfinite(fx):
        raise ValueError(
            f"The function must be finite and real where fzero starts, but it {run.cause} at "
            f"x = {x:g}. Choose another x0.{run.cure}"
        )
    return fx


def show_interval(run: Monitor, search: Table, a: float, fa: float, b: float, fb: float) -> None:
    """Put the interval that was given, or that the search has reached, in optimValues."""
    rounds = max(len(search) - 1, 0)
    run.own_values.update(intervaliteration=rounds, intervala=a, fvala=fa, intervalb=b, fvalb=fb)


def record_search(
    run: Monitor, table: Table, a: float, fa: float, b: float, fb: float, step: str
) -> None:
    """Add a round to the search's own table, and its better end to the table of the run."""
    x, fx = (b, fb) if abs(fb) < abs(fa) or math.isnan(fa) else (a, fa)
    table.rows.append((run.calls, a, fa, b, fb, step))
    show_interval(run, table, a, fa, b, fb)
    snapshot = {"x": x, "fx": fx, "a": min(a, b), "b": max(a, b), "step": step, "points": ()}
    run.record((run.calls, x, fx, step), x, fx, snapshot, printed=table)


def give_up(run: Monitor, x: float, failure: str) -> Stop:
    """End the run with NaN, because x or f(x) is not a finite real number."""
    cure = ""
    if math.isinf(x):
        exitflag, status, cause = -6, "no sign change", "the search ran out of numbers to try"
    else:
        exitflag, status = (-4, "complex") if run.was_complex else (-3, "not finite")
        cause = f"the function {run.cause} at x = {x:g}"
        cure = run.cure if abs(x) < 1e30 else ""  # so far out, any power of x overflows
    message = (
        f"{failure}: {cause}. Plot the function, and give an interval in which it is finite and "
        f"changes sign. If it only touches zero, minimise its square with fminbnd.{cure}"
    )
    run.finish(math.nan, math.nan, exitflag, status, message)
    return Stop(status, message)
