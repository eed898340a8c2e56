"""Lesson 1: optimization as root finding, and bisection."""

import math
from typing import Any

import numpy as np

from ... import bisect_opt1
from ...common.types import Curve
from ..authoring import Draw, Task, define, expect
from . import ONE_STEP


def _lowest(f: Curve, low: float, high: float) -> float:
    """A reference minimiser, far more accurate than any answer needs to be."""
    return float(bisect_opt1(f, low, high, tol=1e-9, step=1e-5 * low, display="off").x)


@define("1.1", "Flat is not enough", kind="by hand", difficulty="warm-up", minutes=5, points=1)
def flat_is_not_enough(draw: Draw) -> Task:
    a = draw.number("a", 4, 12, 0.01)
    b = draw.number("b", 1, 5, 0.1)

    def f(x: float) -> float:
        return x**3 - a * x**2 + b * x

    def check(answer: Any) -> None:
        x = _lowest(f, a / 3, a)
        mistakes = {
            "That is the maximum. The slope is zero there too: look at f''.": 2 * a / 3 - x,
            "That is where f'' is zero. A minimum is a root of f'.": a / 3,
            "That is a root of f itself. A minimum is a root of f'.": max(np.roots([1, -a, b])),
        }
        expect.minimiser(answer, f, x, atol=1e-5, mistakes=mistakes)

    return Task(
        statement=r"""
            The function $f(x) = x^3 - <<a>>\,x^2 + <<b>>\,x$ is flat at two points. Find both with
            pencil and paper, and decide which is the local minimum.

            Give the $x$ of that minimum, to 5 significant digits.
            """,
        given={"a": a, "b": b},
        hints=[
            "Flat means $f'(x) = 0$ (equation 8.1). Here that is a quadratic equation.",
            "At a minimum the slope is rising through zero, so $f''(x) > 0$.",
        ],
        check=check,
        praise="A root finder alone could just as well have given the maximum.",
    )


@define("1.2", "Bisection by hand", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def bisection_by_hand(draw: Draw) -> Task:
    a = draw.number("a", 9, 50, 0.1)
    xn = draw.number("xn", 0.8, 1.5, 0.01)
    xp = draw.number("xp", 3.1, 4.5, 0.01)

    def f(x: float) -> float:
        return x**2 + a / x

    def check(answer: Any) -> None:
        run = bisect_opt1(f, xn, xp, step=1e-6, display="off")
        rows = [row[1:3] for row in run.table.rows[:4]]
        other_halves = [
            (new[1], old[1]) if new[0] == old[0] else (old[0], new[0])
            for old, new in zip([(xn, xp), *rows], rows, strict=False)
        ]
        mistakes = {
            "Your bracket lost the minimum at step {step}: the slope has the same sign at both "
            "of its ends. The midpoint replaces the end whose sign it shares.": other_halves,
            "Row 1 should be the bracket after the first step, not before it.": [(xn, xp)],
        }
        expect.table(answer, rows, ["xn", "xp"], atol=5e-4, mistakes=mistakes)

    return Task(
        statement=r"""
            The slope of $f(x) = x^2 + <<a>>/x$ is negative at $x_- = <<xn>>$ and positive at
            $x_+ = <<xp>>$. Take four steps of bisection with a calculator, using the exact slope.

            Give the bracket `(xn, xp)` after each step, to 4 decimal places.
            """,
        given={"a": a, "xn": xn, "xp": xp},
        starter="""
            answer = [
                (..., ...),  # (xn, xp) after step 1
                (..., ...),
                (..., ...),
                (..., ...),
            ]
            """,
        hints=[
            "Work out $f'(x)$ first. The method never uses the value of $f$.",
            "At each midpoint only the sign of $f'$ matters. If $f$ rises there, on which side "
            "is the minimum?",
            "A positive slope makes the midpoint the new $x_+$; a negative one, the new $x_-$.",
        ],
        check=check,
        praise="Four steps made the bracket 16 times narrower, as they would for any function.",
    )


@define("1.3", "Write bisection", kind="write", difficulty="core", minutes=20, points=3)
def write_bisection(draw: Draw) -> Task:
    cases: list[tuple[str, Curve, float, float, float, float]] = [
        ("exp(x) - 2", lambda x: math.exp(x) - 2, 0.0, 3.0, 1e-6, math.log(2)),
        ("x**3 + 5", lambda x: x**3 + 5, -9.0, -1.0, 1e-11, -(5 ** (1 / 3))),
        ("2*x - 2", lambda x: 2 * x - 2, -3.0, 5.0, 1e-6, 1.0),
        ("1e-21*(x - 0.3)", lambda x: 1e-21 * (x - 0.3), 0.0, 1.0, 1e-4, 0.3),
        ("x - 7000.3", lambda x: x - 7000.3, 1000.0, 9000.0, 1e-3, 7000.3),
    ]
    no_brackets: list[tuple[str, Curve, str]] = [
        ("x - 5", lambda x: x - 5, "no minimum"),
        ("x + 5", lambda x: x + 5, "no minimum"),
        ("1.3 - x", lambda x: 1.3 - x, "a maximum"),
    ]

    def check(answer: Any) -> None:
        bisect = expect.function(answer, "bisect(df, xn, xp, tol)")
        for formula, slope, xn, xp, tol, root in cases:
            with expect.case(f"With df = {formula} on ({xn:g}, {xp:g}) and tol = {tol:g}"):
                df = expect.counted(slope, 500, name="df")
                x = expect.number(bisect(df, xn, xp, tol), name="the value returned")
                # Follow the bracket through the points that were tried.
                tried = list(dict.fromkeys(p for p in df.points if p not in (xn, xp)))
                low, high = xn, xp
                for step, point in enumerate(tried):
                    expect.that(
                        low <= point <= high,
                        f"Your bracket lost the minimum at step {max(step, 1)}. Which end should "
                        "the midpoint replace?",
                    )
                    expect.that(
                        root in tried or abs(2 * point - low - high) < 0.01 * (high - low),
                        f"Step {step + 1} tries {point:.6g}, which is not the bracket's midpoint.",
                    )
                    low = point if point < root else low
                    high = point if point > root else high
                # A loop that has worked on an earlier case has neither of these faults.
                if slope is cases[0][1] and high - low > 4 * tol:
                    expect.that(tried, "It took no step. Is the loop's condition true at first?")
                    expect.that(len(tried) > 1, ONE_STEP)
                expect.that(
                    high - low <= (4 if abs(x - root) <= tol else 1) * tol or root in tried,
                    f"It stopped after {len(tried)} steps, with a bracket {high - low:.2g} wide. "
                    "Stop on the width of the bracket: compare xp - xn with tol.",
                )
                expect.that(
                    abs(x - root) <= tol,
                    f"Your search found the minimum, but it returned {x:.6g}. Return a point of "
                    "the last bracket.",
                )
                expect.that(
                    df.calls <= math.log2((xp - xn) / tol) + 5,
                    f"The answer is right, but took {df.calls} calls of df. Call it once a step, "
                    "and stop as soon as the bracket is narrow enough.",
                )
        for formula, slope, trapped in no_brackets:
            with expect.case(f"With df = {formula} on (1, 2), which holds {trapped}"):
                bisect(expect.counted(slope, name="df"), 1.0, 2.0, 1e-6, raises=ValueError)

    return Task(
        statement="""
            Write `bisect(df, xn, xp, tol)`, which returns a point within `tol` of a minimum.
            Here `tol` is a plain distance, not a relative error. `df` is the slope, as a function,
            and `xn < xp`. Call `df` only once in each step.

            Unless the slope is negative at `xn` and positive at `xp`, raise a `ValueError`.
            Write the loop yourself: a call to a ready-made routine does not count.
            """,
        starter="""
            def bisect(df, xn, xp, tol):
                # Refuse a bad bracket, then halve the bracket until it is narrow enough.
                return ...


            answer = bisect
            """,
        hints=[
            "The minimum is always inside the bracket, so the error is less than its width.",
            "In a `while` loop, find the midpoint and let it replace the end where the slope has "
            "the same sign.",
            'Before the loop, test both ends, and if either is wrong `raise ValueError("...")`.',
        ],
        check=check,
        praise="It uses only the slope's sign, so it works in any units.",
    )


@define("1.4", "A scan with three bugs", kind="debug", difficulty="core", minutes=20, points=3)
def scan_with_bugs(draw: Draw) -> Task:
    cases: list[tuple[str, Curve, float, float, int, list[float]]] = [
        ("cos(x)", np.cos, 0.0, 13.0, 13, [1.5 * math.pi, 3.5 * math.pi]),
        ("x - 3.7", lambda x: x - 3.7, 0.0, 4.0, 4, [3.7]),
        ("x**3 - x", lambda x: x**3 - x, -2.0, 2.0, 8, [-1.0, 1.0]),
        ("exp(x)", np.exp, -1.0, 1.0, 5, []),
    ]

    def check(answer: Any) -> None:
        scan = expect.function(answer, "scan(df, a, b, n)")
        for formula, df, a, b, n, minima in cases:
            with expect.case(f"With df = {formula} on ({a:g}, {b:g}) and n = {n}"):
                found = expect.array(scan(df, a, b, n), name="the list returned")
                pairs = found.size == 0 or (found.ndim == 2 and found.shape[1] == 2)
                expect.that(pairs, "Return a list of pairs (left, right).")
                for left, right in found.reshape(-1, 2):
                    pair = f"Your interval ({left:g}, {right:g})"
                    expect.that(expect.close(right - left, (b - a) / n), f"{pair} is not one step.")
                    expect.that(not df(left) > 0 > df(right), f"{pair} holds a maximum.")
                    expect.that(any(left <= x <= right for x in minima), f"{pair} has no minimum.")
                for x in minima:
                    count = sum(left <= x <= right for left, right in found.reshape(-1, 2))
                    expect.that(count > 0, f"The minimum at x = {x:.3g} is missed.")
                    expect.that(count < 2, f"The minimum at x = {x:.3g} is listed twice.")

    return Task(
        statement="""
            Bisection needs a bracket to start from. `scan(df, a, b, n)` should cut $(a, b)$ into
            `n` equal steps and return, as pairs `(left, right)`, the steps that hold a minimum:
            each minimum exactly once, and nothing else. `df` is the slope.

            It has three bugs. Try it on slopes whose roots you know, and repair it.
            """,
        starter="""
            def scan(df, a, b, n):
                h = (b - a) / n
                brackets = []
                for i in range(n - 1):
                    left, right = a + i * h, a + (i + 1) * h
                    if df(left) * df(right) < 0:
                        brackets.append((left, right))
                return brackets


            answer = scan
            """,
        hints=[
            "Print `left` and `right` for `a, b, n = 0, 4, 4`. Do the steps cover everything?",
            "A negative product says that the sign changes, but not in which direction.",
            "What if the slope is exactly 0 at a grid point? Just one of the two steps that meet "
            "there should be listed.",
        ],
        check=check,
        praise="A scan can still miss a minimum that shares its step with a maximum.",
    )


@define(
    "1.5", "Converged, but where?", kind="diagnose", difficulty="challenge", minutes=25, points=3
)
def converged_but_where(draw: Draw) -> Task:
    k = draw.number("k", 2, 9, 0.1)
    c = draw.integer("c", 20, 60)
    target = draw.number("target", 1e-7, 9.9e-6, 1e-8)

    def f(x: float) -> float:
        return math.exp(k * x) - c * x

    def check(answer: Any) -> None:
        cause, h = expect.parts(answer, "cause", "h")
        why = {
            "tolerance": "Run it with tol = 1e-8 and with 1e-12. Does the error fall?",
            "rounding": "Rounding disturbs about the 16th digit of f. This error is far larger.",
            "bracket": "The true minimum is inside the first bracket, and f has no other.",
        }
        expect.choice(cause, [*why, "step"], "step", why=why, name="the cause")
        if not expect.judging(h):
            return
        # Judge the step by the shift that it really causes.
        h = expect.number(h, name="h")
        expect.that(0 < h < 1, "h should be a small positive number.")
        ratio = math.log(math.sinh(k * h) / (k * h)) / k / target
        expect.that(
            not 0.004 <= abs(ratio - 1) < 0.05,
            "That h is close. Run with it, compare the error with the target, and adjust it.",
        )
        expect.that(ratio < 1.004, "With that h the error is still above the target.")
        expect.that(ratio > 0.996, "That h meets the target, but it is not the largest that does.")

    return Task(
        statement=r"""
            The minimum of $f(x) = e^{kx} - cx$ is at exactly $x = \ln(c/k)/k$. Here $k = <<k>>$ and
            $c = <<c>>$. Run `bisect_opt1(f, 0.01, 2, tol=1e-10, step=0.05)`: its error column falls
            below $10^{-10}$, yet its answer is off by more than $10^{-4}$. (`step=` sets the $h$ of
            the centred difference.)

            1. What causes this error: the `"tolerance"`, `"rounding"`, the `"bracket"` or the
               `"step"`?
            2. Find the largest difference step $h$ that keeps the answer within `<<target>>` of
               the true minimum. Give it to 4 significant digits.
            """,
        given={"f": f, "k": k, "c": c, "target": target},
        starter='answer = {"cause": ..., "h": ...}',
        hints=[
            "Change one argument at a time, and watch the distance from the true minimum.",
            "The routine finds the root of $(f(x+h) - f(x-h))/2h$, not of $f'$. By what factor "
            "does the error fall when you halve $h$?",
            "The error is very nearly $Ch^2$. Find $C$ from a run with a small step, or from "
            "Taylor's series.",
        ],
        check=check,
        praise="The error column measures the bracket, not the distance to the truth.",
    )


@define("1.6", "The cheapest drum", kind="model", difficulty="challenge", minutes=30, points=4)
def cheapest_drum(draw: Draw) -> Task:
    litres = draw.integer("litres", 60, 400)
    wall = draw.number("wall", 8, 14, 0.1)
    ends = draw.number("ends", 16, 24, 0.1)
    weld = draw.number("weld", 1.5, 4, 0.05)

    def design(rims: int = 2, seams: int = 1, lids: int = 2, unit: float = 1e-3) -> list[float]:
        """The best radius and its cost, for the right drum or a miscounted one."""
        area = litres * unit / math.pi
        terms = np.array(
            [lids * ends / 2, rims * weld, wall * area, seams * weld * area / math.tau]
        )

        def cost(r: float) -> float:
            return math.tau * float(terms @ r ** np.array([2, 1, -1, -2]))

        r = _lowest(cost, 0.05, 20)
        return [r, cost(r)]

    def check(answer: Any) -> None:
        radius, cost = expect.parts(answer, "radius", "cost")
        best = design()
        mistakes = {
            "That radius leaves out the welding.": design(rims=0, seams=0)[0],
            "That radius leaves out the seam up the side.": design(seams=0)[0],
            "That radius counts one rim, but the drum has two.": design(rims=1)[0],
            "That radius counts one end, but the drum has two.": design(lids=1)[0],
            "The volume is in litres: convert it to cubic metres.": design(unit=1)[0],
            "That is the diameter.": 2 * best[0],
        }
        expect.number(
            radius, best[0], rtol=5e-4, mistakes=mistakes, name="the radius", unit="m", field="x"
        )
        expect.number(cost, best[1], rtol=5e-4, name="the cost", unit="dollars", field="fun")

    return Task(
        statement="""
            A closed cylindrical steel drum must hold <<litres>> litres. Steel for the wall costs
            <<wall>> dollars per m², and the thicker steel for the two ends costs <<ends>>. Welding
            costs <<weld>> dollars per metre. There are three welds: one around the edge (rim) of
            each end, and one straight seam up the side.

            Write the cost as a function of the radius alone, and minimise it with `bisect_opt1`.
            Give the radius in metres and the cost, each to 4 significant digits.
            """,
        given={"litres": litres, "wall": wall, "ends": ends, "weld": weld},
        starter="""
            def cost(r):
                return ...


            answer = {"radius": ..., "cost": ...}
            """,
        hints=[
            r"The volume gives the height from the radius: $V = \pi r^2 H$, with $V$ in m³.",
            "There are four costs: the wall's area, the ends' area, the rims' length and the "
            "seam's length.",
            "Draw `curve(cost, 0.05, 1)`, and choose a bracket from the picture.",
        ],
        check=check,
        praise="With the welds the slope's root solves a quartic, yet bisection took no more work.",
    )


@define("1.7", "A cooling casting", kind="fit", difficulty="core", minutes=20, points=3)
def cooling_casting(draw: Draw) -> Task:
    start = draw.integer("start", 300, 500)
    true_tau = draw.number("tau", 12, 30, 0.01)
    t = np.arange(4.0, 44.0, 4.0)
    T = np.round(20 + (start - 20) * np.exp(-t / true_tau) + draw.noise("T", len(t), 2.0), 1)

    def check(answer: Any) -> None:
        def fitted(room: float) -> float:
            def misfit(tau: float) -> float:
                return float(np.sum((room + (start - room) * np.exp(-t / tau) - T) ** 2))

            return _lowest(misfit, 5, 60)

        tau = fitted(20)
        mistakes = {
            "That is the rate, 1/tau. Give the time constant.": 1 / tau,
            "That model cools to 0 degrees, but the room is at 20.": fitted(0),
        }
        advice = "Minimise the sum of the squared errors in T itself, not in its logarithm."
        expect.number(
            answer, tau, mistakes=mistakes, name="tau", otherwise=advice, unit="minutes", field="x"
        )

    return Task(
        statement=r"""
            A metal part leaves its mould at <<start>> °C and cools in a room at 20 °C, following
            $T(t) = 20 + (<<start>> - 20)\,e^{-t/\tau}$. The arrays `t` (minutes) and `T` (°C) hold
            ten synthetic readings. An **array** is like a list, but arithmetic on it acts on every
            entry: try `T - 20`. Use `np.exp` on it, because `math.exp` takes only one number.

            Fitting is minimising: find the $\tau$ that makes the sum of the squared differences
            between model and readings least. Give it in minutes, to 5 significant digits.
            """,
        given={"start": start, "t": t, "T": T},
        starter="""
            def misfit(tau):
                return ...


            answer = ...
            """,
        hints=[
            "For one trial `tau`, `np.exp(-t / tau)` gives the decay at all ten times at once.",
            "Subtract the readings from the model, square, and add up with `np.sum`.",
            "The misfit is a function of one number. Plot it from 5 to 60 to find a bracket.",
        ],
        check=check,
        praise="Lesson 11 does the same with several unknowns at once.",
    )
