"""Brent's method: golden section made fast by parabolas (Section 8.4, Example 8.3).

**The idea.** Golden-section search tries a point 38.2% of the way into the larger part of the
bracket, and is sure to shrink it. Jumping to the vertex of the parabola through the three best
points is much faster, but can go wrong. Brent's method takes the parabola's step when it looks
trustworthy, and the golden one when it does not. It needs no derivatives.

**Rate.** Golden section alone is linear: the bracket shrinks by 0.618 a step. With parabolas,
on a smooth minimum, the order is about 1.32.

**When it fails.** Given a bracket it always closes in on something, though not always on the
lowest of several dips. No method that compares values can place a smooth minimum to better
than about 8 digits, because f is level there to within rounding.

**Departures from the book.** The 28 iterations of Example 8.3 are those of golden section
alone; ``parabolic=False`` reproduces them.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..common.rounding import EPS
from ..common.types import Curve, Display, Function, Goal
from ..core.arguments import as_number
from ..core.result import Result
from ..core.run import Run
from ..core.scale import Scale
from ..core.table import Column
from .support.brackets import check_triple

#: (3 - sqrt(5)) / 2, to six digits. The last digits of Example 8.6 depend on this rounding.
GOLDEN_SECTION = 0.381966

COLUMNS = [
    Column("i", "d"),
    *(Column(name, ".7f") for name in ("a", "b", "x")),
    Column("f(x)", ".7f", signed=True),
    Column("error", ".2e"),
    Column("step", "s"),
]


class Search(NamedTuple):
    """The state of the search, in the names of Example 8.3's report."""

    a: float  # the bracket's left end
    b: float  # and its right end
    x: float  # the best point so far
    w: float  # the second best
    v: float  # the previous w
    u: float  # the most recent point
    fx: float
    fu: float
    error: float
    step: str  # how u was chosen

    @property
    def reach(self) -> float:
        """The distance from x to the further end. The minimum cannot be further off."""
        return max(self.x - self.a, self.b - self.x)


def to_vertex(x: float, w: float, v: float, fx: float, fw: float, fv: float) -> float:
    """The move from x to the lowest point of the parabola through three points, or inf."""
    if x in (w, v) or w == v:
        return math.inf
    # With t measured from x the parabola is fx + p*t + q*t**2, so a chord from x has the
    # slope p + q*t. Two chords give q and p; the vertex is at t = -p / (2*q).
    chord_w, chord_v = (fw - fx) / (w - x), (fv - fx) / (v - x)
    if not 0 < (chord_w - chord_v) * math.copysign(1, w - v) < math.inf:
        return math.inf  # q is not positive: the parabola has no lowest point
    return ((w - x) - (w - v) * (chord_w / (chord_w - chord_v))) / 2


def close_in(
    f: Curve,
    a: float,
    x: float,
    b: float,
    fx: float,
    accuracy: Callable[[float], float],
    parabolic: bool,
    tie: float = 0.0,
) -> Iterator[Search]:
    """Shrink the bracket a < x < b, for as long as the caller asks for another step.

    ``yield`` hands each state to the caller: `brent`, or the line search of `conjgrad`.
    Values whose relative difference is under ``tie`` count as equal.
    """
    w = v = u = x
    fw = fv = fu = fx
    step = "start"
    last = allowance = 0.0  # the last move, and the room that the next parabola is given

    while True:
        # The book's error is the distance from x to the middle of the bracket.
        middle = (a + b) / 2
        yield Search(a, b, x, w, v, u, fx, fu, abs(x - middle), step)
        shortest = accuracy(x)
        larger_part = a - x if x >= middle else b - x

        # Step 1. Trust the parabola only if its vertex is inside the bracket, and the move is
        # under half of the one before last. Moves that do not shrink are going nowhere.
        move = to_vertex(x, w, v, fx, fw, fv) if parabolic else math.inf
        if a < x + move < b and abs(move) < allowance / 2 and allowance > shortest:
            step, allowance = "parabolic", abs(last)
            if min(x + move - a, b - x - move) < 2 * shortest:
                # Next to an end there is nothing to learn. Test the other side of x.
                move = math.copysign(shortest, larger_part)
        else:
            # Step 2. Otherwise cut the larger part of the bracket at its golden section.
            step, allowance = "golden", abs(larger_part)
            move = GOLDEN_SECTION * larger_part
        last = move

        # Step 3. Evaluate f, once. A parabola can ask for a move too short to tell us
        # anything, so when parabolas are in use no move is shorter than the tolerance.
        if parabolic and abs(move) < shortest:
            move = math.copysign(shortest, move)
        u = x + move
        fu = f(u)

        # Step 4. The lower of x and u is the best point, and the other becomes an end of the
        # bracket. The runners-up w and v are kept for the next parabola.
        if fu <= fx + tie * abs(fx):
            a, b = (x, b) if u >= x else (a, x)
            v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
        else:
            a, b = (a, u) if u >= x else (u, b)
            if fu <= fw or w == x:
                v, fv, w, fw = w, fw, u, fu
            elif fu <= fv or v in (x, w):
                v, fv = u, fu


def follow(run: Run, states: Iterator[Search], first_row: int) -> None:
    """Write each state into the table, until both ends are within two tolerances of x."""
    for i, now in zip(run.iterations(first_row), states, strict=False):
        a, b, x, w, v, u, fx, fu, error, step = now
        row = (i, a, b, x, fx, error, step)
        run.record(row, x, fx, error, a=a, b=b, w=w, v=v, u=u, fu=fu, step=step)
        if run.converged(max(x - a, b - x) / (2 * run.scale.size(x))):
            break


def brent(
    f: Function,
    ax: float,
    bx: float,
    cx: float,
    *,
    tol: float = 1e-6,
    parabolic: bool = True,
    maxit: int = 500,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f inside the bracket ``ax, bx, cx`` by Brent's method.

    Parameters
    ----------
    f : function or str
        The objective, a function of one number.
    ax, bx, cx : float
        A bracket, such as `mnbrak` finds: ``bx`` is between the others, and lower.
    tol : float
        Stop when both ends of the bracket are within ``2 * tol`` of x, relative to x.
    parabolic : bool
        False gives golden-section search, and the counts of Example 8.3.
    maxit : int
        The most iterations to take.
    args : tuple
        Further arguments for f, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        Row 0 of its table is the start, so ``nit`` is the number of steps.

    Raises
    ------
    BracketError
        If the three points are not a bracket.

    Examples
    --------
    >>> from math import exp, sqrt
    >>> result = brent(lambda x: exp(x) - sqrt(x), 0.1, 0.2, 0.4, display="final")
    Found a minimum at x = 0.175867.
    """
    ax, bx, cx = as_number("ax", ax), as_number("bx", bx), as_number("cx", cx)

    with Run("brent", f, bx, COLUMNS, tol, maxit, goal, display, args=args) as run:
        fx = check_triple(run, ax, bx, cx)
        a, b = sorted((ax, cx))
        run.scale = Scale.of_bracket(a, b)
        # The last bit of f differs between computers, so it should not decide a step.
        states = close_in(run.f, a, bx, b, fx, run.accuracy, parabolic, tie=2 * EPS)
        follow(run, states, first_row=0)

    return run.result()
