"""Lesson 3: bracketing and golden section."""

import math
from typing import Any

import numpy as np

from ... import brent
from ...common.types import Curve
from ..authoring import Draw, Task, Wrong, define, expect
from . import ONE_STEP

SHRINK = (math.sqrt(5) - 1) / 2


@define("3.1", "The next firing", kind="by hand", difficulty="warm-up", minutes=8, points=1)
def next_firing(draw: Draw) -> Task:
    best = draw.integer("best", 1250, 1450)
    short, long = draw.integer("short", 15, 30), draw.integer("long", 40, 70)
    side = draw.choice("side", [-1, 1])
    near, far = best - side * short, best + side * long
    # The runner-up is next to the best, but the third lowest is not in the bracket.
    firings = [
        (best, 2.1),
        (near, 2.4),
        (near - side * 20, 3.0),
        (far, 3.6),
        (far + side * 45, 6.8),
    ]
    T, porosity = zip(*draw.shuffled("order", firings), strict=True)

    def check(answer: Any) -> None:
        bracket, following = expect.parts(answer, "bracket", "next")
        if expect.judging(bracket):
            triple = sorted(expect.vector(bracket, size=3, name="the bracket", unit="°C|°"))
            lowest = sorted(t for t, _ in firings[:3])
            expect.that(
                triple != lowest,
                "Those are the three lowest readings, but in order of temperature they do not go "
                "high, low, high.",
            )
            expect.that(
                triple == sorted([near, best, far]),
                "That is not the narrowest bracket. Sort the firings by temperature.",
            )
        mistakes = {
            "That point is in the smaller part.": best - side * (1 - SHRINK) * short,
            "That point is 61.8% of the way from the best point.": best + side * SHRINK * long,
            "That point halves the larger part.": (best + far) / 2,
            "That is the mirror image of the best point, which is the golden step only in a "
            "bracket of golden proportions.": near + far - best,
            "That is measured from the further end. Start from the best point.": (
                far - side * (1 - SHRINK) * (short + long)
            ),
            "That is measured from the nearer end. Start from the best point.": (
                near + side * (1 - SHRINK) * (short + long)
            ),
        }
        right = best + side * (1 - SHRINK) * long
        expect.number(
            following,
            right,
            rtol=0,
            atol=0.1,
            mistakes=mistakes,
            name="the next firing",
            unit="°C|°",
        )

    return Task(
        statement="""
            Five samples of a ceramic were fired (baked) at <<T>> °C. Their porosities (the share of
            empty space; synthetic) were <<porosity>> per cent, in the same order. You want the
            least porosity.

            Give the three temperatures that make the narrowest bracket, and the temperature that
            golden section would try next, to 1 decimal place.
            """,
        given={"T": list(T), "porosity": list(porosity)},
        starter='answer = {"bracket": [..., ..., ...], "next": ...}',
        hints=[
            "Put the firings in order of temperature, and look for high, low, high.",
            "Start from the best point, and go 38.2% of the way to the further end.",
        ],
        check=check,
        praise="The rule works on any bracket, even one that is not in golden proportion.",
    )


@define("3.2", "Booking the furnace", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def booking_the_furnace(draw: Draw) -> Task:
    span = draw.integer("span", 150, 600)
    count = draw.integer("count", 8, 13)
    # Well between two successive widths, so that no rounding can change the count.
    target = round(span * SHRINK ** (count - 1.5), 1)

    def check(answer: Any) -> None:
        firings, width = expect.parts(answer, "firings", "width")
        mistakes = {
            "That is one too few. How many firings does the first comparison need?": count - 1,
            "That is one too many. The ends of the range need no firing, and the last comparison "
            "needs none after it.": count + 1,
            "That is two firings for each step, but one inner point is reused.": 2 * (count - 1),
        }
        expect.whole(
            firings, count, mistakes=mistakes, name="the number of firings", unit="firings"
        )
        expect.number(width, span * SHRINK ** (count - 1), rtol=2e-3, name="the width", unit="K")

    return Task(
        statement="""
            The best temperature for baking a ceramic lies in a range <<span>> K wide, which holds
            only one minimum. Each test of one temperature is called a firing. You need no firing
            at the ends of the range. Golden section begins with two firings inside it, 38.2% of
            the way from each end.

            How many firings do you need, to be sure that the best temperature lies in an
            interval no wider than <<target>> K? How wide will that interval be, in kelvin, to 4
            significant digits?
            """,
        given={"span": span, "target": target},
        starter='answer = {"firings": ..., "width": ...}',
        hints=[
            "How wide is the interval after one firing? After two? After three?",
            "From the second firing on, each multiplies the width by 0.618034. Use logarithms.",
        ],
        check=check,
        praise="You could plan them all before seeing a single result.",
    )


def _explain_miss(f: Curve, points: list[float], x: float, right: float, tol: float) -> None:
    """Say, from the points that a search tried, why it returned x and not the minimum."""
    tried = list(dict.fromkeys(points))
    expect.that(len(tried) > 2, "It took no step. Is the loop's condition true at first?")
    expect.that(len(tried) > 4, ONE_STEP)
    best = min(tried, key=f)
    expect.that(not expect.close(x, f(best), 1e-6), "The value returned is f(x), not x.")
    for k in range(2, len(tried)):
        lowest, new = min(tried[:k], key=f), tried[k]
        expect.that(
            not any(min(lowest, new) < old < max(lowest, new) for old in tried[:k]),
            f"Your interval lost the minimum: it tried {new:.6g}, on the far side of a point that "
            "is higher than the best. Which end should move, and to where?",
        )
    expect.that(abs(best - right) > tol, f"Your search found the minimum, but it returned {x:.6g}.")
    raise Wrong(
        f"It stopped after {len(tried)} points, more than tol from the minimum. Go on while the "
        "interval is wider than tol."
    )


@define("3.3", "Write golden section", kind="write", difficulty="core", minutes=30, points=3)
def write_golden_section(draw: Draw) -> Task:
    cases: list[tuple[str, Curve, float, float, float, float]] = [
        ("(x - 2)**2 + 9", lambda x: (x - 2) ** 2 + 9, 0.0, 7.0, 1e-5, 2.0),
        ("abs(x + 4.3)", lambda x: abs(x + 4.3), -9.0, -4.0, 1e-6, -4.3),
        ("cosh(x)", math.cosh, -1.0, 1.0, 1e-4, 0.0),
        ("1e-21*(x - 3e-10)**2", lambda x: 1e-21 * (x - 3e-10) ** 2, 0.0, 1e-9, 1e-15, 3e-10),
    ]

    def check(answer: Any) -> None:
        golden = expect.function(answer, "golden(f, a, b, tol)")
        for formula, objective, a, b, tol, right in cases:
            with expect.case(f"With f = {formula} on ({a:g}, {b:g}) and tol = {tol:g}"):
                f = expect.counted(objective, 500)
                x = expect.number(golden(f, a, b, tol), name="the value returned")
                expect.that(all(a <= p <= b for p in f.points), "It tried a point outside (a, b).")
                if abs(x - right) > tol:
                    _explain_miss(objective, f.points, x, right, tol)
                expect.that(f.calls > 2, "Find the minimum by comparing values of f.")
                expect.that(
                    f.calls <= math.log(tol / (b - a), SHRINK) + 7,
                    f"The answer is right, but took {f.calls} calls of f. Keep the remaining inner "
                    "point and its value, so that each step needs only one.",
                )

    return Task(
        statement="""
            Write `golden(f, a, b, tol)`, which returns a point within `tol` of the minimum of `f`.
            You are given only the ends, `a < b`, and there is exactly one minimum between them.
            You must place the first inner points yourself.

            After the first two points, each step may call `f` **only once**. Write the loop
            yourself: a call to a ready-made routine does not count.
            """,
        starter="""
            def golden(f, a, b, tol):
                g = (3 - 5**0.5) / 2
                return ...


            answer = golden
            """,
        hints=[
            "Put two points inside, a fraction `g` of the width from each end, and keep their "
            "values in variables.",
            "While the interval is wider than `tol`, the inner point with the higher value becomes "
            "an end.",
            "The other inner point is already in the right place for the new interval, but on the "
            "opposite side. Move its name and its value across, and evaluate one new point.",
        ],
        check=check,
        praise="It works with a corner and with SI units, because it only ever compares.",
    )


@define("3.4", "A walk with three bugs", kind="debug", difficulty="core", minutes=20, points=3)
def walk_with_bugs(draw: Draw) -> Task:
    cases: list[tuple[str, Curve, float, float]] = [
        ("(x - 7.3)**2", lambda x: (x - 7.3) ** 2, 0.0, 1.0),
        ("abs(x - 9.1)", lambda x: abs(x - 9.1), 0.0, 0.5),
        ("(x + 6.2)**2", lambda x: (x + 6.2) ** 2, 0.0, 1.0),
        ("(x - 5000)**2", lambda x: (x - 5000) ** 2, 0.0, 1.0),
        ("(x - 1.1)**2", lambda x: (x - 1.1) ** 2, 3.0, 1.0),
    ]

    def check(answer: Any) -> None:
        walk = expect.function(answer, "walk(f, a, b)")
        for formula, f, a, b in cases:
            with expect.case(f"With f = {formula}, a = {a:g} and b = {b:g}"):
                counted = expect.counted(f, 100, advice="Do the steps grow, and go downhill?")
                points = expect.vector(walk(counted, a, b), size=3, name="the value returned")
                first, middle, last = points.tolist()
                expect.that(
                    min(first, last) < middle < max(first, last),
                    "The second point returned is not between the other two.",
                )
                expect.that(
                    f(middle) < min(f(first), f(last)),
                    f"The values at your points are {f(first):.4g}, {f(middle):.4g} and "
                    f"{f(last):.4g}, which is not high, low, high.",
                )
                # Counted from the higher guess, point k of the walk is a geometric sum away.
                low, high = sorted((a, b), key=f)
                sums = np.sort((points - high) / (low - high))
                steps = np.log(np.maximum(1 + 0.618 * sums, 1e-9)) / math.log(1.618)
                expect.that(
                    expect.close(steps, round(steps[0]) + np.arange(3), 0, 0.01),
                    "Those points are a bracket, but not three points in a row of the walk. The "
                    "first step goes from the higher guess to the lower, and each step after it "
                    "is 1.618 times as long as the one before.",
                )
                expect.that(middle in counted.points, "Find the points by evaluating f.")

    return Task(
        statement="""
            From two guesses, `walk(f, a, b)` should walk downhill. Each step is 1.618 times as long
            as the one before, and the step between the guesses counts as the first. It returns its
            last three points, whose values go high, low, high. They may run from left to right or
            from right to left.

            It has three bugs. Repair it. You may assume that `f` has a minimum, and that no two
            values are equal.
            """,
        starter="""
            def walk(f, a, b):
                fb = f(b)
                stride = 1.618 * (b - a)
                for _ in range(1000):
                    c = b + stride
                    fc = f(c)
                    if fc > fb:
                        return a, b, c
                    a, b = b, c
                raise ValueError("No bracket found.")


            answer = walk
            """,
        hints=[
            "Try $(x - 7)^2$ from 0 and 1, printing `a, b, c, fb, fc` in the loop. Is `fb` always "
            "the value at `b`?",
            "Now try $(x + 7)^2$. Nothing has checked that the way from `a` to `b` is downhill.",
            "How many steps does it need for a minimum at 5000?",
        ],
        check=check,
        praise="A stored value that no longer belongs to its point is a classic bug in searches.",
    )


@define("3.5", "Flatter still", kind="diagnose", difficulty="challenge", minutes=20, points=3)
def flatter_still(draw: Draw) -> Task:
    E0 = draw.integer("E0", 1000, 90000)
    k = draw.number("k", 0.02, 3, 0.01)

    def f(x: float) -> float:
        return k * (x - math.sqrt(2)) ** 4 - E0

    def check(answer: Any) -> None:
        delta, cure = expect.parts(answer, "delta", "cure")
        lost = 2.2e-16 * E0 / k
        mistakes = {
            "That takes a square root, as for a parabola. How does this f rise?": lost**0.5,
            "That is the lesson's formula, which needs a curvature. This f has none at its "
            "minimum.": (2 * lost) ** 0.5,
            "That leaves out the size of f. Rounding error is relative.": (2.2e-16 / k) ** 0.25,
            "That is the whole width. Give the distance from the minimum.": 2 * lost**0.25,
        }
        expect.number(delta, lost**0.25, rtol=3e-3, mistakes=mistakes, name="delta")
        why = {
            "tolerance": "Try it. A narrower bracket cannot help if the values in it are equal.",
            "add": "Try it. By the time f returns, the small term has already been rounded away.",
            "scale": "Try it. Scaling f scales its rounding error too.",
        }
        expect.choice(cure, [*why, "omit"], "omit", why=why, name="the cure")

    return Task(
        statement=r"""
            At a phase transition, a crystal's energy depends on a distortion $x$ as
            $f(x) = k\,(x - \sqrt2)^4 - E_0$, with $k = <<k>>$ and $E_0 = <<E0>>$. Run
            `brent(f, 0, 1, 3, tol=1e-10, parabolic=False)`: it gets only a few digits of $\sqrt2$.

            1. At what distance $\delta$ from the minimum does the rise in $f$ equal the rounding
               error $\varepsilon |f|$? Take $\varepsilon = 2.2 \times 10^{-16}$, and give 4
               significant digits.
            2. Which one of these recovers the lost digits? A smaller `"tolerance"`; `"add"`:
               minimise `f(x) + E0`; `"scale"`: minimise `1e6 * f(x)`; or `"omit"`: write a new
               function without $E_0$.
            """,
        given={"f": f, "k": k, "E0": E0},
        starter='answer = {"delta": ..., "cure": ...}',
        hints=[
            r"Follow the lesson's steps, but do not use its final formula. How much has $f$ risen "
            r"at a distance "
            r"$\delta$?",
            "Near the minimum, $|f|$ is very nearly $E_0$.",
            "For the cure, try all four. Or ask Python for `(1e-20 - 1000) + 1000`.",
        ],
        check=check,
        praise="A fourth root leaves a quarter of the digits, and lost ones cannot be restored.",
    )


@define("3.6", "Where to lift a beam", kind="model", difficulty="project", minutes=40, points=6)
def lifting_a_beam(draw: Draw) -> Task:
    L = draw.number("L", 8, 20, 0.1)
    w = draw.number("w", 2, 6, 0.1)
    P = draw.number("P", 3, 15, 0.1)

    def hogging(a: float) -> float:
        return w * a**2 / 2

    def sagging(a: float, load: float = P) -> float:
        return (w * L + load) / 2 * (L / 2 - a) - w * L**2 / 8

    def check(answer: Any) -> None:
        a, moment = expect.parts(answer, "a", "moment")

        def best(load: float) -> float:
            def worst(a: float) -> float:
                return max(hogging(a), abs(sagging(a, load)))

            return float(brent(worst, 0, L / 4, L / 2, parabolic=False, display="off").x)

        right = best(P)
        mistakes = {
            "That a leaves out the load at the middle.": best(0),
            "That a makes the moment at the middle zero, but the moment at the slings is then "
            "larger than it need be.": L / 2 - w * L**2 / (4 * (w * L + P)),
            "That is the distance between the slings.": L - 2 * right,
        }
        expect.number(a, right, rtol=5e-4, mistakes=mistakes, name="a", unit="m", field="x")
        expect.number(
            moment, hogging(right), rtol=1e-3, name="the moment", unit="kN m", field="fun"
        )

    return Task(
        statement="""
            A concrete beam <<L>> m long weighs <<w>> kN per metre, and carries a load of
            <<P>> kN at its middle. It is lifted by two vertical ropes (slings), each a distance $a$
            from its own end. If they are too near the ends, the beam cracks at the middle. If they
            are too near the middle, it cracks at the slings.

            The bending moment at a point is the sum of force times distance for all the forces on
            one side of it, counting upward forces as positive. It is worst at the middle or at
            a sling.

            Find the $a$ that makes the larger of those two moments, ignoring sign, as small as
            possible. Give $a$ in metres and that moment in kN m, each to 4 significant digits.
            """,
        given={"L": L, "w": w, "P": P},
        starter="""
            def worst(a):
                return ...


            answer = {"a": ..., "moment": ...}
            """,
        hints=[
            "Each sling carries half of the total weight. A length $s$ of beam weighs $ws$, and "
            "that weight acts at its own midpoint.",
            "Beyond a sling there is only a length $a$ of beam. On one side of the middle are a "
            "sling, $L/2 - a$ away, and half of the beam.",
            "Return the `max` of the two `abs` values, and draw it from 0 to $L/2$. Its minimum is "
            "a corner, which suits golden section.",
        ],
        check=check,
        praise="The slope is never zero here: the best design is where the two moments are equal.",
    )
