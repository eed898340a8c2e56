"""Lesson 10: roots with fzero."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...matlab import fzero
from ..authoring import Draw, Task, Wrong, define, expect
from . import ONE_STEP

Curve = Callable[[float], float]


@define("10.1", "How deep does it float?", kind="model", difficulty="warm-up", minutes=10, points=2)
def floating_buoy(draw: Draw) -> Task:
    radius = draw.number("radius", 0.4, 0.9, 0.01)
    mass = round(1025 * 4 / 3 * math.pi * radius**3 * draw.number("fraction", 0.15, 0.4, 0.001))

    def depths(density: float) -> list[float]:
        return sorted(np.roots([-1, 3 * radius, 0, -3 * mass / (math.pi * density)]).real)

    def check(answer: Any) -> None:
        below, depth, above = depths(1025)
        mistakes = {
            "That root is negative. Give fzero a bracket of depths that make sense.": below,
            "That root is deeper than the buoy is tall. Give fzero a bracket.": above,
            "That is the height above the water.": 2 * radius - depth,
            "That is for fresh water.": depths(1000)[1],
        }
        expect.number(answer, depth, mistakes=mistakes, name="the depth", unit="m", field="x")

    return Task(
        statement=r"""
            A spherical buoy of radius $R = <<radius>>$ m and mass <<mass>> kg floats in sea water
            of density 1025 kg/m³. When its lowest point is at depth $h$, the volume under water is
            $\pi h^2 (3R - h)/3$.

            Find $h$ with `fzero`. Give it in metres, to 5 significant digits.
            """,
        given={"radius": radius, "mass": mass},
        starter="""
            from numopt_course.matlab import fzero

            answer = ...
            """,
        hints=[
            "It floats where the mass of water displaced, minus its own mass, is zero.",
            "That cubic has three roots. Between which two depths must the right one lie?",
        ],
        check=check,
        praise="The cubic has two more roots, which make no sense here. Your bracket left them "
        "out.",
    )


@define("10.2", "Left first", kind="by hand", difficulty="warm-up", minutes=15, points=2)
def left_first(draw: Draw) -> Task:
    x0 = draw.number("x0", 6, 15, 0.01)
    reach = x0 / 50 * math.sqrt(2) ** draw.integer("round", 7, 10)
    # The right root is the nearer, and is reached in the same round as the left, or one before.
    left = round(x0 - reach * draw.number("left", 0.86, 0.95, 0.01), 2)
    right = round(x0 + reach * draw.choice("right", [0.58, 0.64, 0.76, 0.79, 0.82]), 2)

    def check(answer: Any) -> None:
        rounds, bracket, root = expect.parts(answer, "rounds", "bracket", "root")
        run = fzero(lambda x: (x - left) * (x - right), x0)
        k, (_, a, _, b, _, _) = run.output.intervaliterations, run.output.intervaltable.rows[-1]
        early = {"One too many. Did you start from k = 1?": k + 1}
        expect.whole(rounds, k, mistakes=early, name="the number of rounds", unit="rounds")
        mistakes = {
            "The search stops as soon as the sign changes, before it moves b.": [a, 2 * x0 - a],
            "The guess itself is no longer an end: both ends have moved out.": [a, x0],
        }
        expect.vector(bracket, [a, b], rtol=0, atol=1e-3, mistakes=mistakes, name="the bracket")
        other = {"That root is not inside the bracket.": left + right - run.x}
        expect.number(root, run.x, mistakes=other, name="the root", field="x")

    return Task(
        statement=r"""
            You call `fzero` on $f(x) = (x - <<left>>)(x - <<right>>)$ with the guess
            $x_0 = <<x0>>$. Both ends, $a$ and $b$, start at $x_0$. In round $k = 1, 2, \ldots$ the
            search takes $h = (x_0/50)(\sqrt2)^k$. It moves $a$ to $x_0 - h$, and then $b$ to
            $x_0 + h$, and stops as soon as $f(a)$ and $f(b)$ differ in sign.

            Predict, with a calculator: the round in which it stops, the bracket `[a, b]` to 3
            decimal places, and the root that `fzero` returns. Is it the nearer one?
            """,
        given={"x0": x0, "left": left, "right": right},
        starter='answer = {"rounds": ..., "bracket": [..., ...], "root": ...}',
        hints=[
            "You need no values of $f$. Its sign changes when an end passes a root.",
            "For each root, find the first $k$ at which $h$ exceeds its distance from $x_0$.",
            "If $a$ passes a root, $b$ is still where the round before left it.",
        ],
        check=check,
        praise="The nearer root is found only if h passes it in an earlier round.",
    )


def _followed(f: Curve, a: float, b: float) -> Curve:
    """f, refusing any new point that is not the secant point of the ends' values, as halved."""
    seen, ends, unhalved = {a, b}, [a, b], []

    def watched(x: float) -> float:
        low, high = ends
        # Once an end is nearly the root, rounding hides which rule was used.
        if x not in seen and min(abs(f(low)), abs(f(high))) > 1e-6 * abs(f(a)):
            step = f"Step {len(seen) - 1} tries {x:.6g}"
            expect.that(low < x < high, f"{step}, outside the bracket ({low:.6g}, {high:.6g}).")
            halvings = math.log2(f(low) * (high - x) / (f(high) * (low - x)))
            if abs(halvings - round(halvings)) > 1e-3 or (len(seen) == 2 and round(halvings)):
                middle = expect.close(x, (low + high) / 2, 1e-12)
                expect.that(not middle, f"{step}, the midpoint. Use the secant point.")
                raise Wrong(f"{step}, which is not the secant point of the stored values.")
            side = int((f(x) > 0) == (f(high) > 0))
            unhalved.append(None if round(halvings) else side)
            expect.that(
                unhalved[-4:] != [side] * 4,
                "One end is stuck: it was kept three times in a row, and its value was not halved.",
            )
            seen.add(x)
            ends[side] = x
        return f(x)

    return watched


@define("10.3", "The Illinois trick", kind="write", difficulty="challenge", minutes=35, points=4)
def illinois_trick(draw: Draw) -> Task:
    cases: list[tuple[str, Curve, float, float, float]] = [
        ("x**4 - 3", lambda x: x**4 - 3, 0.0, 3.0, 3**0.25),
        ("exp(-x) - 0.2", lambda x: math.exp(-x) - 0.2, -1.0, 5.0, math.log(5)),
        ("atan(x - 1)", lambda x: math.atan(x - 1), -20.0, 4.0, 1.0),
        ("2*x - 1", lambda x: 2 * x - 1, 0.0, 2.0, 0.5),
        ("1e-20*(x**3 - 2)", lambda x: 1e-20 * (x**3 - 2), 0.0, 2.0, 2 ** (1 / 3)),
    ]

    def check(answer: Any) -> None:
        illinois = expect.function(answer, "illinois(f, a, b, tol)")
        advice = "Halve the value at the end that is kept, from the second time that it is kept."
        for formula, function, a, b, root in cases:
            with expect.case(f"With f = {formula} on ({a:g}, {b:g}) and tol = 1e-10"):
                f = expect.counted(_followed(function, a, b), 150, advice=advice)
                x = expect.number(illinois(f, a, b, 1e-10), name="the value returned")
                tried = set(f.points) - {a, b}
                expect.that(tried, "It took no step. Is the loop's condition true at first?")
                if abs(x - root) > 1e-10:
                    expect.that(len(tried) > 1, ONE_STEP)
                    expect.that(
                        min(abs(point - root) for point in tried) > 1e-10,
                        f"Your search found the root, but it returned {x:.6g}. Return the newest "
                        "point.",
                    )
                    raise Wrong(
                        "It stopped more than tol from the root. Stop only when the bracket is "
                        "narrower than tol, or f is exactly 0."
                    )
                expect.that(
                    len(tried) <= 26, f"It took {len(tried)} steps, and 26 are enough. {advice}"
                )
        for sign, formula in [(1, "x**2 + 1"), (-1, "-x**2 - 1")]:
            with expect.case(f"With f = {formula} on (-1, 2), where the sign does not change"):
                f = expect.counted(lambda x, sign=sign: sign * (x * x + 1))
                illinois(f, -1.0, 2.0, 1e-10, raises=ValueError)

    return Task(
        statement="""
            *False position* is bisection with the secant point in place of the midpoint: the new
            point replaces the end where $f$ has the same sign. On a curve that bends one way, the
            same end is replaced every time, and the bracket never closes. The *Illinois* method
            adds one rule. Whenever the same end is kept twice or more in a row, halve the value of
            $f$ stored for it.

            Write `illinois(f, a, b, tol)`. Return the newest point when the bracket is narrower
            than `tol`, or when $f$ is exactly 0 there. Raise a `ValueError` if `f(a)` and `f(b)`
            have the same sign. A call to a ready-made routine does not count.
            """,
        starter="""
            def illinois(f, a, b, tol):
                fa, fb = f(a), f(b)
                return ...


            answer = illinois
            """,
        hints=[
            "Write plain false position first, and print 20 brackets for $x^4 - 3$ on $(0, 3)$.",
            "Use the stored `fa` and `fb` in the secant formula, not fresh calls of `f`.",
            'Keep a variable that says which end was replaced last time, `"a"` or `"b"`. If it is '
            "the same one again, halve the value at the *other* end.",
        ],
        check=check,
        praise="Halving one stored value raises the order from 1 to about 1.44.",
    )


@define("10.4", "An invisible root", kind="diagnose", difficulty="core", minutes=20, points=3)
def invisible_root(draw: Draw) -> Task:
    touch = draw.number("touch", 1.2, 3.2, 0.001)
    cross = draw.number("cross", 4.2, 5.5, 0.01)
    power = draw.choice("power", [2, 4, 6])

    def f(x: Any) -> Any:
        return np.tanh(x - touch) ** power * (cross - x) * (2 + np.sin(x))

    def check(answer: Any) -> None:
        x, m = expect.parts(answer, "x", "m")
        mistakes = {"That is the root where f changes sign. There is another.": cross}
        advice = "The curve is very flat there, so find where f is least, not just small."
        expect.number(
            x, touch, rtol=0, atol=6e-4, mistakes=mistakes, name="x", otherwise=advice, field="x"
        )
        if expect.judging(m):
            m = expect.whole(m, name="m")
            expect.that(m % 2 == 0, "With an odd m the sign would change, and fzero could see it.")
        expect.whole(m, power, name="m", otherwise="Compare f at two small distances from x.")

    return Task(
        statement=r"""
            The function `f` has two roots between 0 and 6, but `fzero` finds the same one from
            almost any guess. Find the other, $x^*$, to 3 decimal places.

            Near it, $f(x) \approx C\,(x - x^*)^m$. Measure the whole number $m$, the root's
            *multiplicity*, from values of `f`.
            """,
        given={"f": f},
        starter="""
            from numopt_course.matlab import fminbnd, fzero, optimset

            answer = {"x": ..., "m": ...}
            """,
        hints=[
            "Plot `f`. What does the curve do at the root that `fzero` misses?",
            "A root that only touches the axis is also a minimum. Give `fminbnd` bounds close to "
            "it.",
            "If you double a small distance from $x^*$, by what factor does $f$ grow?",
        ],
        check=check,
        praise="Raise that curve a little, and the root is gone. Lower it, and there are two.",
    )


@define("10.5", "A quenched plate", kind="debug", difficulty="challenge", minutes=30, points=4)
def quenched_plate(draw: Draw) -> Task:
    def check(answer: Any) -> None:
        modes = expect.function(answer, "modes(Bi, n)", allow="all")
        for Bi, n in [(1.0, 3), (40.0, 5), (0.001, 4), (1000.0, 12)]:
            with expect.case(f"With Bi = {Bi:g} and n = {n}"):
                roots = expect.vector(modes(Bi, n), size=n, name="the list returned")
                for k, z in enumerate(roots.tolist()):
                    which = f"Entry {k + 1}, {z:.6g},"
                    expect.that(abs(math.cos(z)) > 1e-7, f"{which} is a pole of tan, not a root.")
                    # A root is where Newton's step on a form without poles is nearly nothing.
                    miss = z * math.sin(z) - Bi * math.cos(z)
                    slope = (1 + Bi) * math.sin(z) + z * math.cos(z)
                    expect.that(abs(miss) <= 1e-6 * abs(slope), f"{which} is not a root.")
                    expect.that(
                        k * math.pi < z < (k + 1) * math.pi,
                        f"{which} is a root, but not the next positive one.",
                    )

    return Task(
        statement=r"""
            The temperature in a steel plate cooled quickly in oil is a sum of decaying modes, one
            for each positive root $z$ of

            $$z\tan z = \mathrm{Bi}.$$

            The Biot number Bi compares cooling at the surface with conduction inside.
            `modes(Bi, n)` should return a list of the first `n` positive roots, in order, to 6
            decimal places, for any Bi from 0.001 to 1000.

            This version looks for each root near a multiple of $\pi$. Every run ends with exit
            flag 1, yet for Bi = 40 its first answer is negative. Find out why, and repair it.
            """,
        starter="""
            from numopt_course.matlab import fzero, optimset


            def modes(Bi, n):
                roots = []
                for k in range(1, n + 1):
                    f = lambda z: z * math.tan(z) - Bi
                    run = fzero(f, k * math.pi, optimset(Display="off"))
                    roots.append(run.x)
                return roots


            answer = modes
            """,
        hints=[
            "Sketch $z\\tan z$ from 0 to 10. For Bi = 40, how far is each root from a pole, "
            "where the tangent is infinite?",
            "Each rising branch of the tangent holds one root. Where does the first branch start, "
            "and where does each end?",
            "Multiply the equation by $\\cos z$. The poles vanish, and you can use a bracket that "
            "ends where one used to be.",
        ],
        check=check,
        praise="Rewriting an equation often does more good than changing the solver.",
    )


@define("10.6", "Boiling by equal areas", kind="model", difficulty="project", minutes=60, points=8)
def equal_areas(draw: Draw) -> Task:
    T = draw.number("T", 0.7, 0.95, 0.0005)

    def pressure(v: Any) -> Any:
        return 8 * T / (3 * v - 1) - 3 / v**2

    def volumes(p: float) -> Any:
        return np.sort(np.roots([3 * p, -(p + 8 * T), 9, -3]).real)

    def imbalance(p: float) -> float:
        """The mean of P between the outer volumes, less p, by the midpoint rule in ln v."""
        small, _, large = volumes(p)
        v = np.geomspace(small, large, 8001)[1::2]
        return float(np.mean(pressure(v) * v) * math.log(large / small) / (large - small) - p)

    @functools.cache
    def boiling() -> float:
        # Replacing p by that mean is Newton's method for the net area.
        p = math.exp(3.8 - 3.8 / T)
        for _ in range(6):
            p += imbalance(p)
        return p

    def check(answer: Any) -> None:
        p, liquid, vapour = expect.parts(answer, "p", "liquid", "vapour")
        expect.number(
            p, boiling(), name="p", otherwise="At that p the two areas are not equal.", field="x"
        )
        small, middle, large = volumes(boiling())
        unstable = {"That is the middle root, where the fluid is unstable.": middle}
        expect.number(liquid, small, rtol=1e-3, mistakes=unstable, name="the liquid's volume")
        expect.number(vapour, large, rtol=1e-3, mistakes=unstable, name="the vapour's volume")

    return Task(
        statement=r"""
            In units of its critical point, a van der Waals fluid has the pressure

            $$P(v) = \frac{8T}{3v - 1} - \frac{3}{v^2}, \qquad v > \tfrac13 .$$

            At $T = <<T>>$ this curve has a dip (a minimum) and a hump (a maximum), so $P(v) = p$
            can have three roots. The smallest is the liquid's volume $v_l$, and the largest the
            vapour's, $v_g$. Maxwell showed that the fluid boils at the pressure whose line cuts
            equal areas from the dip and the hump:

            $$\int_{v_l}^{v_g} P(v)\,dv = p\,(v_g - v_l).$$

            Find $p$, $v_l$ and $v_g$, each to 5 significant digits. You will need one `fzero`
            inside another, and brackets that you can trust.
            """,
        given={"T": T},
        starter="""
            from numopt_course.matlab import fminbnd, fzero

            answer = {"p": ..., "liquid": ..., "vapour": ...}
            """,
        hints=[
            "Plot $P$ from $v = 0.4$ to 10. Find the bottom of the dip and the top of the hump: "
            "they separate the three roots.",
            r"Write a function of $p$ that finds both volumes and returns the difference of the "
            r"two sides. The integral of $P$ is $\frac{8T}{3}\ln(3v - 1) + 3/v$.",
            "Bracket $p$ just inside the pressures of the dip and the hump. If the dip goes below "
            "zero, use a small positive pressure, for which $v_g$ is very large.",
        ],
        check=check,
        praise="Repeat that for every T, and you have the fluid's boiling curve.",
    )
