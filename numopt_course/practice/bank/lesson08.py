"""Lesson 8: coordinate search and its relatives."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import coordinate_search, nrnd_optn
from ...common.console import show_point
from ...common.types import Array
from ..authoring import Draw, Task, define, expect

Surface = Callable[[Array], Any]


@define("8.1", "Five stencils", kind="by hand", difficulty="warm-up", minutes=15, points=2)
def five_stencils(draw: Draw) -> Task:
    # With these last digits, no two values in a stencil can tie for lowest.
    a, b = draw.number("a", 0.63, 2.93, 0.1), draw.number("b", 0.62, 1.92, 0.1)

    def f(x: Any) -> Any:
        return (x[0] - a) ** 2 + 3 * (x[1] + b) ** 2

    def check(answer: Any) -> None:
        run = coordinate_search(f, [0, 0], maxit=5, display="off")
        start, *rows = [row[1:5] for row in run.table.rows]
        mistakes = {
            "Row 1 should describe the search after the first stencil, not before it.": [start],
            "Step {step} found a lower point, so h stays. Only a failure halves it.": [
                (*row[:3], row[3] / 2) if row[:2] != old[:2] else row
                for old, row in itertools.pairwise([start, *rows])
            ],
            "That point is lower than the centre, but it is not the lowest of the four.": [
                (1, 0, f((1, 0)), 1)
            ],
        }
        expect.table(answer, rows, ["x1", "x2", "f", "h"], atol=1e-3, mistakes=mistakes)

    return Task(
        statement=r"""
            Carry out five iterations of coordinate search on
            $f = (x_1 - <<a>>)^2 + 3\,(x_2 + <<b>>)^2$, from $(0, 0)$ with $h = 1$.

            After each stencil, give the centre, its value, and the step that the *next* stencil
            will use, all to 3 decimal places.
            """,
        given={"a": a, "b": b},
        starter="""
            answer = [
                (..., ..., ..., ...),  # (x1, x2, f, h) after the first stencil
                (..., ..., ..., ...),
                (..., ..., ..., ...),
                (..., ..., ..., ...),
                (..., ..., ..., ...),
            ]
            """,
        hints=[
            "An iteration either moves the centre or halves $h$, never both.",
            "A step along one axis changes only one of the two terms, and only the step towards "
            "the minimum can help. So there are two candidates to compare.",
        ],
        check=check,
        praise="Some of your stencil points were repeats. A better code would not evaluate them "
        "again.",
    )


@define("8.2", "A guarantee", kind="by hand", difficulty="core", minutes=15, points=3)
def a_guarantee(draw: Draw) -> Task:
    n = draw.choice("n", [3, 5, 6, 7])
    low, high = draw.number("low", 0.5, 2, 0.1), draw.integer("high", 20, 90)
    distance = draw.number("distance", 0.01, 0.05, 0.01)

    def check(answer: Any) -> None:
        h, failures = expect.parts(answer, "h", "failures")
        right = 2 * low * distance / (math.sqrt(n) * high)
        mistakes = {
            "A failed stencil does not put the minimum within h. Use the bound.": distance,
            "That bounds one slope. The gradient's length takes in all n of them.": right * n**0.5,
            "You have lost the factor of one half in the bound.": right / 2,
        }
        expect.number(h, right, rtol=1e-3, mistakes=mistakes, name="h")
        halvings = math.ceil(-math.log2(right))
        slips = {
            "That many failures bring the step down. The small stencil must fail too.": halvings
        }
        expect.whole(
            failures,
            halvings + 1,
            mistakes=slips,
            name="the number of failures",
            unit="failures|stencils|failed stencils",
        )

    return Task(
        statement=r"""
            A smooth cost has $n = <<n>>$ variables. Everywhere, its curvature in every direction
            lies between $m = <<low>>$ and $M = <<high>>$. The lower limit means that the slope
            grows as you leave the minimum: at a distance $r$, $\|\mathbf{g}\| \ge m\,r$.

            1. By the lesson's bound, what is the largest $h$ for which a failed stencil *proves*
               that the minimum is within <<distance>> of the centre? Give 4 significant digits.
            2. The search starts with $h = 1$. How many stencils will have failed when you first
               have that proof?
            """,
        given={"n": n, "low": low, "high": high, "distance": distance},
        starter='answer = {"h": ..., "failures": ...}',
        hints=[
            r"A failure gives $|g_j| \le Mh/2$ for each $j$. What does that make $\|\mathbf{g}\|$?",
            "Combine the two inequalities into a limit on $r$, and set that equal to <<distance>>.",
            "The first failure has $h = 1$, the second $h = 1/2$, and so on.",
        ],
        check=check,
        praise="The larger the condition number, the smaller the step that such a proof needs.",
    )


@define("8.3", "Write compass search", kind="write", difficulty="core", minutes=25, points=3)
def write_compass_search(draw: Draw) -> Task:
    # Each case: the formula, f, h, tol, the centres, and how many different points are evaluated.
    cases: list[tuple[str, Surface, float, float, list[tuple[float, ...]], int]] = [
        ("(x1 - 1.3)**2 + 5*(x2 + 0.8)**2", lambda x: (x[0] - 1.3) ** 2 + 5 * (x[1] + 0.8) ** 2,
         1, 0.2, [(0, 0), (1, 0), (1, -1), (1.5, -1), (1.25, -1), (1.25, -0.75)], 17),
        ("(x1 - x2)**2 + 2*(x2 - 2.1)**2", lambda x: (x[0] - x[1]) ** 2 + 2 * (x[1] - 2.1) ** 2,
         1, 0.4, [(0, 0), (0, 1), (1, 1), (1, 2), (2, 2)], 14),
        ("the squared distance from (-1.9, 1, 5.2)", lambda x: np.sum((x - [-1.9, 1, 5.2]) ** 2),
         2, 0.7, [(1, 1, 1), (-1, 1, 1), (-1, 1, 3), (-1, 1, 5), (-2, 1, 5)], 23),
        ("7 everywhere", lambda x: 7.0, 1, 0.1, [(1, 2)], 17),
    ]  # fmt: skip

    def check(answer: Any) -> None:
        compass = expect.function(answer, "compass(f, x0, h, tol)")
        for formula, surface, h, tol, right, cost in cases:
            with expect.case(f"With f = {formula}, x0 = {right[0]}, h = {h} and tol = {tol}"):
                advice = "Does it move only to a strictly lower point, and halve h after a failure?"
                f = expect.counted(lambda x, s=surface: s(np.array(x)), 500, advice=advice)
                found = compass(f, np.array(right[0], dtype=float), h, tol)
                path = expect.array(found, name="the list returned")
                expect.that(path.shape[1:] == (len(right[0]),), "Return a list of points.")
                expect.that(
                    len(path) < 2 or np.ptp(path, axis=0).any() or expect.close(path[0], right[0]),
                    "All the centres are equal. x += ... changes one shared array: make a new one.",
                )
                expect.that(expect.close(path[0], right[0]), "The list should begin with x0.")
                expect.that(
                    np.diff(path, axis=0).any(axis=1).all(),
                    "A centre is listed twice in a row. Add to the list only after a move.",
                )
                for k, (point, wanted) in enumerate(zip(path, right, strict=False)):
                    expect.that(
                        expect.close(point, wanted, atol=1e-9),
                        f"Move {k} goes to {show_point(point)}, which is not the first lower point "
                        "in the order +e1, -e1, +e2, ...",
                    )
                expect.that(
                    len(path) == len(right),
                    f"The search stops at the wrong time, after {len(path) - 1} moves. It should "
                    "go on while h is at least tol.",
                )
                expect.that(f.calls >= len(right), "Find the path by comparing values of f.")
                expect.that(
                    len({tuple(point) for point in f.points}) <= cost,
                    "The path is right, but f was evaluated at more points than it needs.",
                )

    return Task(
        statement=r"""
            A search need not finish a stencil once it has found a lower point. *Compass search*
            tries the points in the order $+\mathbf{e}_1, -\mathbf{e}_1, +\mathbf{e}_2, \dots$ and
            moves to the **first** that is strictly lower than the centre, without evaluating the
            rest. The next stencil starts again from $+\mathbf{e}_1$. If all $2n$ points fail, it
            halves $h$, and it stops once $h$ is below `tol`.

            Write `compass(f, x0, h, tol)` for any number of variables. Return the list of centres:
            the array `x0`, and then one for each move.
            """,
        starter="""
            def compass(f, x0, h, tol):
                path = [x0]
                return ...


            answer = compass
            """,
        hints=[
            "The rows of `np.eye(len(x0))` are the unit vectors. List the directions in order.",
            "Inside `while h >= tol:`, loop over the directions, and `break` at the first success.",
            "Set `moved = False` before that loop, so that you know afterwards "
            "whether to halve `h`.",
        ],
        check=check,
        praise="A failure still tests all 2n points, so the lesson's proof still holds.",
    )


@define("8.4", "Stuck at the start", kind="diagnose", difficulty="challenge", minutes=25, points=4)
def stuck_at_the_start(draw: Draw) -> Task:
    a, b = draw.number("a", 1, 5, 0.1), draw.number("b", 1, 5, 0.1)
    m = draw.number("m", 0.6, 2, 0.1)

    def f(x: Any) -> Any:
        return (x[0] - a) ** 2 + (x[1] - b) ** 2 + 20 * abs(x[0] - m * x[1])

    def check(answer: Any) -> None:
        cause, least, minimum = expect.parts(answer, "cause", "c", "minimum")
        why = {
            "step": "Try other first steps, long and short. Does any of them get away?",
            "local minimum": "A sum of convex terms is convex: it has no second minimum.",
            "saddle": "A convex function has no saddle, and f has no gradient at the origin.",
        }
        expect.choice(cause, [*why, "crease"], "crease", why=why, name="the cause")
        weaker, stronger = sorted([2 * a, 2 * b / m])
        mistakes = {"That c blocks one axis, but the search escapes along the other.": weaker}
        expect.number(least, stronger, rtol=1e-3, mistakes=mistakes, name="c")
        right = np.array([m, 1]) * (m * a + b) / (m**2 + 1)
        free = {"That minimises the squares alone. The last term is not zero there.": [a, b]}
        expect.minimiser(minimum, f, right, rtol=1e-3, mistakes=free, name="the minimum", unit="cm")

    return Task(
        statement=r"""
            Two dimensions of a part should be near $<<a>>$ and $<<b>>$ cm, but the first must be
            $<<m>>$ times the second. A designer enforces that with a penalty:

            $$f = (x_1 - <<a>>)^2 + (x_2 - <<b>>)^2 + c\,|x_1 - <<m>>\,x_2| .$$

            In `f`, $c = 20$, and `coordinate_search(f, [0, 0])` stops where it starts.

            1. What is the cause: the `"step"`, a `"local minimum"`, a `"saddle"` or a `"crease"`
               (a line along which $f$ has a sharp corner)?
            2. What is the smallest $c$ for which the stencil at the origin fails for *every* $h$?
            3. Where is the true minimum of `f`?

            Give the numbers to 4 significant digits.
            """,
        given={"f": f, "a": a, "b": b, "m": m},
        starter='answer = {"cause": ..., "c": ..., "minimum": [..., ...]}',
        hints=[
            "Write out $f(h, 0) - f(0, 0)$ and $f(0, h) - f(0, 0)$. For tiny $h$, only the terms "
            "in $h$ itself matter.",
            "Both of those must be positive for every $h > 0$. Each gives a condition on $c$.",
            r"With so large a $c$, the penalty is zero at the minimum. Put $x_1 = <<m>>\,x_2$, and "
            "minimise over $x_2$ alone.",
        ],
        check=check,
        praise="Where a constraint lets you eliminate a variable, that is better than any penalty.",
    )


@define("8.5", "Three-stage compressor", kind="model", difficulty="challenge", minutes=30, points=4)
def compressor(draw: Draw) -> Task:
    final, drop = draw.integer("final", 3000, 8000), draw.integer("drop", 15, 40)
    cooled = draw.integer("cooled", 305, 325)

    @functools.cache
    def design(loss: float, warm: float) -> Any:
        def work(p: Array) -> Any:
            ratios = np.array([p[0] / 100, p[1] / (p[0] - loss), final / (p[1] - loss)])
            return 1.005 * np.array([290 / 0.85, warm / 0.8, warm / 0.75]) @ (ratios ** (2 / 7) - 1)

        each = (final / 100) ** (1 / 3)
        return nrnd_optn(work, [120 * each, 120 * each**2], step=0.1, tol=1e-4, display="off")

    def check(answer: Any) -> None:
        pressures, work = expect.parts(answer, "pressures", "work")
        best = design(drop, cooled)
        equal_ratios = 100 * (final / 100) ** np.array([1 / 3, 2 / 3])
        mistakes = {
            "Equal pressure ratios are best only for equal stages with no losses.": equal_ratios,
            "That leaves out the pressure lost in the coolers.": design(0, cooled).x,
            "The coolers do not bring the air back to 290 K.": design(drop, 290).x,
            "Give the pressures before the coolers, not after.": best.x - drop,
        }
        expect.vector(
            pressures,
            best.x,
            rtol=1e-3,
            mistakes=mistakes,
            name="the pair of pressures",
            unit="kPa",
        )
        expect.number(work, best.fun, rtol=2e-4, name="the work", unit="kJ/kg", field="fun")

    return Task(
        statement=r"""
            Air at 100 kPa and 290 K is compressed to <<final>> kPa in three stages, whose
            efficiencies $\eta$ are 0.85, 0.80 and 0.75, in that order. A stage that takes in air at
            temperature $T$ needs the work

            $$w = \frac{c_p T}{\eta}
            \left[\left(\frac{p_\text{out}}{p_\text{in}}\right)^{2/7} - 1\right],
            \qquad c_p = 1.005 \text{ kJ/(kg K)}.$$

            After each of the first two stages, a cooler brings the air to <<cooled>> K and loses
            <<drop>> kPa of its pressure.

            Use `coordinate_search`, with a sensible `step`, to choose the outlet pressures of the
            first two stages. Give them in kPa to 4 significant digits, and the least total work in
            kJ/kg to 5.
            """,
        given={"final": final, "drop": drop, "cooled": cooled},
        starter="""
            def work(p):
                return ...


            answer = {"pressures": [..., ...], "work": ...}
            """,
        hints=[
            "Write a function for one stage, and call it three times. The second stage takes in "
            "air at `p[0] - drop`.",
            "Return `np.inf` if a pressure is not above `drop`, so that no ratio can be negative.",
            "The answers are hundreds and thousands of kPa. Compare `nit` with `step=1` and with "
            "`step=100`.",
        ],
        check=check,
        praise="The coolest and most efficient stage is given the largest pressure ratio.",
    )


@define("8.6", "Hooke and Jeeves", kind="write", difficulty="project", minutes=60, points=8)
def hooke_and_jeeves(draw: Draw) -> Task:
    far = [7000.3, -4000.1, 0.6]
    # Each case: the formula, f, the start, the minimum, and the most evaluations allowed.
    cases: list[tuple[str, Surface, list[float], list[float], int]] = [
        ("(x1 - 1.3)**2 + 5*(x2 + 0.8)**2", lambda x: (x[0] - 1.3) ** 2 + 5 * (x[1] + 0.8) ** 2,
         [0, 0], [1.3, -0.8], 1000),
        ("(x1 + x2 - 2.6)**2 + 300*(x1 - x2)**2",
         lambda x: (x[0] + x[1] - 2.6) ** 2 + 300 * (x[0] - x[1]) ** 2, [9, 9], [1.3, 1.3], 1500),
        ("the squared distance from (7000.3, -4000.1, 0.6)",
         lambda x: math.dist(x, far) ** 2, [0, 0, 0], far, 6000),
        ("100*(x2 - x1**2)**2 + (1.1 - x1)**2",
         lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (1.1 - x[0]) ** 2,
         [-1.25, 1], [1.1, 1.21], 4000),
    ]  # fmt: skip

    def check(answer: Any) -> None:
        search = expect.function(answer, "hooke_jeeves(f, x0, h, tol)")
        advice = "Is h halved after a failure, and does step 3 end when it is back at the base?"
        with expect.case(f"With f = {cases[2][0]}, x0 = [0, 0, 0], h = 1 and tol = 0.9"):
            jumps = {(2, -2, 2), (5, -5, 1)}
            missed = (
                "The first two pattern moves should go to (2, -2, 2) and (5, -5, 1), but your "
                "search goes another way."
            )

            def watched(x: Any) -> Any:
                jumps.discard(tuple(x))
                # Exploring alone reaches those points too, but by way of x1 = 4.
                expect.that(not jumps or x[0] < 4, missed)
                return cases[2][1](x)

            search(expect.counted(watched, 6000, advice=advice), np.zeros(3), 1.0, 0.9)
            expect.that(not jumps, missed)
        for formula, surface, x0, right, budget in cases:
            with expect.case(f"With f = {formula}, x0 = {x0}, h = 1 and tol = 1e-6"):
                f = expect.counted(surface, budget, advice=advice)
                found = search(f, np.array(x0, dtype=float), 1.0, 1e-6)
                x = expect.vector(found, size=len(x0), name="the point returned")
                expect.that(
                    expect.close(x, right, 0, 5e-3),
                    f"The point returned, {show_point(x)}, is not the minimum. Go on until h is "
                    "below tol, and return the base.",
                )

    return Task(
        statement=r"""
            Coordinate search goes down a narrow valley in many small steps. In 1961 Hooke and
            Jeeves added long jumps. Their method keeps a *base* $\mathbf{b}$, the best point so
            far.

            To **explore** from a point, take each axis in turn. Try $+h$ and, if that is not
            strictly lower, $-h$. Keep any improvement before going on to the next axis.

            1. Explore from $\mathbf{b}$. If that finds nothing lower, halve $h$ and try again.
            2. Otherwise it ends at a lower point $\mathbf{x}$. Make a **pattern move** to
               $\mathbf{p} = \mathbf{x} + (\mathbf{x} - \mathbf{b})$, and let $\mathbf{x}$ be the
               new base.
            3. Explore from $\mathbf{p}$, even if $\mathbf{p}$ is higher. If you end lower than the
               base, call that point $\mathbf{x}$ and repeat step 2. If not, go back to step 1.

            Write `hooke_jeeves(f, x0, h, tol)` for any number of variables. It returns the base
            once $h$ is below `tol`. The check includes narrow valleys, and allows far fewer
            evaluations of `f` than coordinate search would need.

            Take care: in step 3, rounding can make a return to the base look like a tiny gain,
            again and again. Go back to step 1 if you end within $h/2$ of the base in every
            coordinate.
            """,
        starter="""
            def explore(f, x, fx, h):
                # Return the point where the exploration ends, and f there.
                return ...


            def hooke_jeeves(f, x0, h, tol):
                return ...


            answer = hooke_jeeves
            """,
        hints=[
            "Write and test `explore` first. Make each trial as a new array, `x + h * e`, with `e` "
            "a row of `np.eye(len(x))`.",
            "Use two loops: an outer one while `h >= tol`, and an inner one while the explored "
            "point is lower than the base.",
            "Work out the pattern point before you overwrite the old base. Print the length of the "
            "jumps: in a straight valley they should grow.",
        ],
        check=check,
        praise="Each jump adds a correction to the last, so the search gets faster along a valley.",
    )
