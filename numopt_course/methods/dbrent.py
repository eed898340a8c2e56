"""Brent's method with derivatives (Section 8.4, Example 8.3).

**The idea.** Keep a bracket as `brent` does, but also use the slope. Its sign at the best point
x says on which side the minimum lies, so the safe step bisects that side. The fast step is the
secant method on the slope: draw a line through the slopes at two points and go to its zero.
The values of f still decide the bracket, so a poor derivative cannot lose the minimum.

**Rate.** Bisection alone is linear. With secant steps the order is about 1.62.

**When it fails.** As `brent`. Each step also costs a derivative: two more evaluations of f,
unless you supply ``df``. So fewer iterations need not mean less work.

**Departures from the book.** The 20 iterations of Example 8.3 are those of bisection alone;
``secant=False`` reproduces them. The error that the book prints, 4.05e-8, is not reproduced.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

from ..common.types import Curve, Display, Function, Goal
from ..core.arguments import as_number
from ..core.differences import Differences
from ..core.result import Result
from ..core.run import Run
from ..core.scale import Scale
from ..verdict.messages import CHECK_DERIVATIVE
from .brent import COLUMNS, Search, follow
from .support.brackets import check_triple


def close_in_with_slopes(
    f: Curve,
    df: Curve,
    a: float,
    x: float,
    b: float,
    fx: float,
    accuracy: Callable[[float], float],
    secant: bool,
) -> Iterator[Search]:
    """Shrink the bracket a < x < b, for as long as the caller asks for another step."""
    w = v = u = x
    fw = fu = fx
    dw = dx = df(x)
    step = "start"
    last = allowance = 0.0  # the last move, and the room that the next secant is given

    while True:
        # Bisection often leaves x exactly in the middle, where brent's error would be 0. So
        # the error here is the distance to the further end.
        yield Search(a, b, x, w, v, u, fx, fu, max(x - a, b - x), step)
        shortest = accuracy(x)

        # Step 1. The slope at x points to the side of the bracket that holds the minimum.
        downhill, uphill = (a - x, b - x) if dx >= 0 else (b - x, a - x)

        # Step 2. Find where the line through the slopes at x and w crosses zero. Trust it if
        # that is on the downhill side, and the move is under half of the one before last.
        move = (w - x) * (dx / (dx - dw)) if secant and dx != dw else math.inf
        if abs(downhill) <= 2 * shortest:
            # The downhill side is closed. One short step the other way closes the bracket.
            step = "closing"
            move = math.copysign(shortest, uphill)
        elif 0 <= move / downhill < 1 and abs(move) < allowance / 2:
            step, allowance = "secant", abs(last)
            move = math.copysign(max(abs(move), shortest), downhill)
        else:
            # Step 3. Otherwise bisect the downhill side.
            step, allowance = "bisection", abs(downhill)
            move = downhill / 2
        if step == "closing" and x == u and last * move > 0:
            # That step went down although the slope said up. Values outrank slopes.
            step, move = "bisection", uphill / 2
        last = move

        # Step 4. Evaluate f and its slope. The lower of x and u is the best point, and the
        # other becomes an end of the bracket. The runner-up w is kept for the next secant.
        u = x + move
        fu = f(u)
        if fu < fx:
            a, b = (x, b) if u >= x else (a, x)
            v, w, fw, dw = w, x, fx, dx
            x, fx, dx = u, fu, df(u)
        else:
            a, b = (a, u) if u >= x else (u, b)
            if fu <= fw or (w == x and fu < math.inf):
                v, w, fw, dw = w, u, fu, df(u)


def dbrent(
    f: Function,
    ax: float,
    bx: float,
    cx: float,
    *,
    tol: float = 1e-6,
    df: Function | None = None,
    secant: bool = True,
    maxit: int = 500,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f inside the bracket ``ax, bx, cx``, using its slope.

    Parameters
    ----------
    f : function or str
        The objective, a function of one number.
    ax, bx, cx : float
        A bracket, such as `mnbrak` finds: ``bx`` is between the others, and lower.
    tol : float
        Stop when both ends of the bracket are within ``2 * tol`` of x, relative to x.
    df : function or str, optional
        The derivative of f. By default it is estimated by centred differences.
    secant : bool
        False gives bisection alone, and the count of Example 8.3.
    maxit : int
        The most iterations to take.
    args : tuple
        Further arguments for f and ``df``, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        Row 1 of its table is the start, so ``nit`` is one more than the number of steps. That
        is how Example 8.3 counts them for dbrent, though not for brent.

    Raises
    ------
    BracketError
        If the three points are not a bracket.

    Examples
    --------
    >>> from math import cos, sin
    >>> result = dbrent(cos, 2, 3, 5, df=lambda x: -sin(x), display="final")
    Found a minimum at x = 3.14159.
    """
    ax, bx, cx = as_number("ax", ax), as_number("bx", bx), as_number("cx", cx)

    with Run(
        "dbrent", f, bx, COLUMNS, tol, maxit, goal, display, CHECK_DERIVATIVE, args=args
    ) as run:
        fx = check_triple(run, ax, bx, cx)
        a, b = sorted((ax, cx))
        run.scale = Scale.of_bracket(a, b)
        slope: Curve = Differences(run.f, run.scale, accurate=True).slope
        if df is not None:
            slope = run.f.derivative(df, "df")
        states = close_in_with_slopes(run.f, slope, a, bx, b, fx, run.accuracy, secant)
        follow(run, states, first_row=1)

    return run.result()
