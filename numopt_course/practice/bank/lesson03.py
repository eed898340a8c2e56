"""Lesson 3: bracketing and golden section."""

import math
from typing import Any

from ... import brent
from ...common.types import Curve
from ..authoring import Draw, Task, define, expect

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
            triple = sorted(expect.vector(bracket, size=3, name="the bracket"))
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
        expect.number(following, right, rtol=0, atol=0.1, mistakes=mistakes, name="the next firing")

    return Task(
        statement="""
            Five samples of a ceramic were fired at <<T>> °C. Their porosities (synthetic) were
            <<porosity>> per cent, in the same order. You want the least porosity.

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
            "That counts the times the interval shrinks. How many firings does the first "
            "comparison need?": count - 1,
            "That is one too many. The ends of the range need no firing, and the last comparison "
            "needs none after it.": count + 1,
            "That is two firings for each step, but one inner point is reused.": 2 * (count - 1),
        }
        expect.whole(firings, count, mistakes=mistakes, name="the number of firings")
        expect.number(width, span * SHRINK ** (count - 1), rtol=2e-3, name="the width")

    return Task(
        statement="""
            The best firing temperature lies somewhere in a range <<span>> K wide, and porosity has
            only one dip there. You need not fire at the ends of the range. Golden section begins
            with two firings inside it, 38.2% of the way from each end.

            How many firings must you book, to be sure of trapping the best temperature in an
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
        praise="You could book them all before seeing a single result.",
    )


@define("3.3", "Write golden section", kind="write", difficulty="core", minutes=30, points=3)
def write_golden_section(draw: Draw) -> Task:
    cases: list[tuple[str, Curve, float, float, float, float]] = [
        ("(x - 2)**2", lambda x: (x - 2) ** 2, 0.0, 7.0, 1e-5, 2.0),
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
                expect.that(
                    not expect.close(x, objective(right), 0, tol) or abs(x - right) <= tol,
                    "The value returned looks like f(x), not x.",
                )
                expect.that(
                    abs(x - right) <= 0.1 * (b - a),
                    "Your interval lost the minimum, or hardly shrank. Drop the end beyond the "
                    "higher inner point, and stop on the interval's width.",
                )
                expect.that(
                    abs(x - right) <= tol,
                    "The value returned is more than tol from the minimum. Stop on the interval's "
                    "width, and compute the golden fraction in full rather than typing 0.618.",
                )
                expect.that(
                    f.calls <= math.log(tol / (b - a), SHRINK) + 7,
                    f"The answer is right, but took {f.calls} calls of f. Keep the surviving inner "
                    "point and its value, so that each step needs only one.",
                )

    return Task(
        statement="""
            Write `golden(f, a, b, tol)`, which returns a point within `tol` of the minimum of `f`.
            You are given only the ends, `a < b`, and the promise of a single dip between them,
            so you must place the first inner points yourself.

            Once the search is under way, each step may call `f` **only once**. Write the loop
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
        praise="It coped with a corner and with SI units, because it only ever compares.",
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
                counted = expect.counted(f, 100, advice="Do the strides grow, and go downhill?")
                points = expect.vector(walk(counted, a, b), size=3, name="the value returned")
                first, middle, last = points.tolist()
                expect.that(
                    min(first, last) < middle < max(first, last),
                    "The second point returned is not between the other two.",
                )
                expect.that(
                    f(middle) < f(first),
                    f"The point {middle:.4g} is no lower than {first:.4g}, so this is no bracket. "
                    "Did the walk set off uphill, or go on after f had begun to rise?",
                )
                expect.that(f(middle) < f(last), "The walk stopped while f was still falling.")

    return Task(
        statement="""
            From two guesses, `walk(f, a, b)` should stride downhill, each stride 1.618 times the
            last, and return three points whose values go high, low, high. They may run from left
            to right or from right to left.

            It has three bugs. Repair it. You may assume that `f` has a minimum, and that no two
            values tie.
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
            "How many strides does it need for a minimum at 5000?",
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
            r"Repeat the lesson's argument, not its result. How much has $f$ risen at a distance "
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
        expect.number(a, right, rtol=5e-4, mistakes=mistakes, name="a")
        expect.number(moment, hogging(right), rtol=1e-3, name="the moment")

    return Task(
        statement="""
            A concrete beam <<L>> m long weighs <<w>> kN per metre, and has a fitting that weighs
            <<P>> kN at its middle. It is to be lifted by two vertical slings, each a distance $a$
            from its own end. Too near the ends and it cracks at the middle; too near the middle
            and it cracks at the slings.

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
            "Beyond a sling there is only the overhang. To one side of the middle there are a "
            "sling, $L/2 - a$ away, and half of the beam.",
            "Return the `max` of the two `abs` values, and draw it from 0 to $L/2$. Its minimum is "
            "a corner, which suits golden section.",
        ],
        check=check,
        praise="The slope is never zero here: the best design is where two ways to fail tie.",
    )
