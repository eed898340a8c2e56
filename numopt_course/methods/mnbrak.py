"""Bracketing a minimum by walking downhill (Section 8.4, Example 8.3).

**The idea.** Two points can trap a root, but it takes three to trap a minimum: if f(bx) is
lower than both f(ax) and f(cx), then a continuous f has a minimum between ax and cx. To find
such points, walk downhill with ever longer strides until f rises.

**Rate.** Each stride is 1.618 times the last, so a minimum D first strides away is reached in
about log(D) / log(1.618) of them. That ratio leaves bx at the golden section of the bracket,
which is where `brent` would like it to be.

**When it fails.** If f falls for ever, or levels off, there is nothing to find. A long stride
can also jump over a narrow dip without noticing it.

**Departures from the book.** The book calls a translation of Numerical Recipes' routine. This
one is written from the idea alone and does not extrapolate with parabolas; it finds the same
bracket in Example 8.3. It steps back from points where f has no value.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..common.errors import BracketError
from ..common.rounding import rounding
from ..common.types import Curve, Display, Function, Goal
from ..core.arguments import as_number
from ..core.result import Bracket
from ..core.run import Run
from ..core.table import Column
from .support.brackets import bracket_or_error

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2

COLUMNS = [
    Column("i", "d"),
    *(Column(name) for name in ("ax", "bx", "cx")),
    *(Column(name, signed=True) for name in ("f(ax)", "f(bx)", "f(cx)")),
    Column("outcome", "s"),
]


class Stride(NamedTuple):
    """The three points after one stride, their values, and what they showed."""

    a: float
    b: float
    c: float
    fa: float
    fb: float
    fc: float
    outcome: str


def walk_downhill(f: Curve, a: float, b: float, fa: float, fb: float) -> Iterator[Stride]:
    """Walk until f rises. ``yield`` hands each stride to the caller: `mnbrak` or `conjgrad`."""
    # Step 1. Equal values do not say which way is down, but the point between them may.
    if fa == fb:
        middle = (a + b) / 2
        if (fmiddle := f(middle)) < fb:
            b, fb = middle, fmiddle

    # Step 2. Name the points so that the way from a to b is downhill.
    if fb > fa:
        a, b, fa, fb = b, a, fb, fa
    stride = GOLDEN_RATIO * (b - a)

    while True:
        # Step 3. Stride on past b. Values that differ by rounding alone count as equal.
        c = b + stride
        fc = f(c)
        level = fb + rounding(fb)

        if fc == math.inf:
            # f has no value at c. The minimum may still be on this side: try half as far.
            yield Stride(a, b, c, fa, fb, fc, "too far")
            stride /= 2
        elif fc <= level:
            # Not rising yet. Move on, keeping as `a` a point that is higher than b.
            yield Stride(a, b, c, fa, fb, fc, "downhill" if fc < fb else "level")
            if fb > fc + rounding(fc):
                a, fa = b, fb
            b, fb = c, fc
            stride *= GOLDEN_RATIO
        elif fa > level:
            # Step 4. High, low, high: a minimum is trapped.
            yield Stride(a, b, c, fa, fb, fc, "bracket")
            return
        else:
            # We set out on level ground and chose the uphill way. Turn round.
            yield Stride(a, b, c, fa, fb, fc, "turn round")
            a, fa = c, fc
            stride *= -GOLDEN_RATIO


def mnbrak(
    f: Function,
    a: float,
    b: float,
    *,
    maxit: int = 200,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Bracket:
    """Find three points that trap a minimum of f, starting from ``a`` and ``b``.

    Parameters
    ----------
    f : function or str
        The objective, a function of one number.
    a, b : float
        Two different guesses. The distance between them sets the first stride.
    maxit : int
        The most strides to take.
    args : tuple
        Further arguments for f, which follow x.
    goal : {"min", "max"}
        Trap a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the bracket, the bracket alone, or (the last two) nothing.

    Returns
    -------
    Bracket
        It unpacks as ``ax, bx, cx``, in increasing order, ready for `brent` or `dbrent`.

    Raises
    ------
    BracketError
        A kind of ValueError, if no bracket is found.

    Examples
    --------
    >>> from math import exp, sqrt
    >>> ax, bx, cx = mnbrak(lambda x: exp(x) - sqrt(x), 0.1, 0.2, display="final")
    A minimum lies between 0.1 and 0.361803; the best point so far is 0.2.
    """
    a, b = as_number("a", a), as_number("b", b)
    if a == b:
        raise BracketError(f"a and b must be different, but both are {a:g}. Move one a little.")

    with Run("mnbrak", f, a, COLUMNS, 1.0, maxit, goal, display, args=args) as run:
        # One of the two guesses may lie where f has no value, but not both.
        fa = run.f(a)
        fb = run.f(b) if fa < math.inf else run.f.finite(b)
        strides = walk_downhill(run.f, a, b, fa, fb)
        for i, now in zip(run.iterations(), strides, strict=False):
            run.record((i, *now), now.b, now.fb, abs(now.c - now.a), **now._asdict())
            if now.outcome == "bracket":
                break

    return bracket_or_error(run)
