"""Lesson 2: Newton's method in one variable, and the finite-difference step."""

import math
from collections.abc import Callable
from typing import Any

from ... import nrnd_opt1
from ...common.types import Curve
from ..authoring import Draw, Task, define, expect
from . import ONE_STEP


@define("2.1", "Newton by hand", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def newton_by_hand(draw: Draw) -> Task:
    a = draw.number("a", 2.1, 4.9, 0.01)
    x0 = draw.number("x0", 0.05, 0.15, 0.001)

    def steps(move: Callable[[float], float]) -> list[tuple[float]]:
        points = [x0]
        for _ in range(3):
            points.append(points[-1] + move(points[-1]))
        return [(x,) for x in points[1:]]

    def check(answer: Any) -> None:
        rows = [(x,) for x in expect.vector(answer, size=3)]
        mistakes = {
            "Step {step} goes uphill. Check the sign in the rule, and the sign of f''.": steps(
                lambda x: a * x**2 - x
            ),
            "Step {step} uses f/f', which seeks a root of f. A minimum is a root of f'.": steps(
                lambda x: -(a * x - math.log(abs(x))) / (a - 1 / x)
            ),
            "The first entry should be the point after one step, not the start.": [(x0,)],
        }
        expect.table(rows, steps(lambda x: x - a * x**2), ["x"], atol=3e-5, mistakes=mistakes)

    return Task(
        statement=r"""
            Minimise $f(x) = <<a>>\,x - \ln x$ by Newton's method, with exact derivatives and a
            calculator. Simplify the rule before you put numbers into it, and start from
            $x_0 = <<x0>>$.

            Give $x_1$, $x_2$ and $x_3$, each to 5 decimal places.
            """,
        given={"a": a, "x0": x0},
        starter="answer = [..., ..., ...]",
        hints=[
            "The rule is $x - f'(x)/f''(x)$, so you need the first two derivatives.",
            "Here $f''(x) = 1/x^2$. Dividing by it is multiplying by $x^2$.",
        ],
        check=check,
        praise="The points approach 1/a with no division. Some processors divide this way.",
    )


@define("2.2", "How far is too far?", kind="diagnose", difficulty="core", minutes=20, points=3)
def how_far_is_too_far(draw: Draw) -> Task:
    c = draw.number("c", 2, 9, 0.01)
    w = draw.number("w", 0.6, 3, 0.01)

    def f(x: float) -> float:
        return -1 / (1 + ((x - c) / w) ** 2)

    def check(answer: Any) -> None:
        edge, there = expect.parts(answer, "edge", "there")
        mistakes = {
            "That is where the curvature changes sign. Newton fails sooner: follow the first "
            "jump from a start just short of it.": c + w / math.sqrt(3),
            "That is the distance from the minimum. Give x itself.": w / math.sqrt(7),
            "That is the edge in terms of t. Turn it into x.": 1 / math.sqrt(7),
            "That is the edge on the left. Give the one on the right.": c - w / math.sqrt(7),
        }
        right = c + w / math.sqrt(7)
        expect.number(edge, right, rtol=0, atol=1e-3, mistakes=mistakes, name="the edge")
        why = {
            "stays": "It would stay only if the slope there were zero.",
            "divides by zero": "The curvature at the edge is still positive.",
        }
        expect.choice(there, [*why, "cycles"], "cycles", why=why, name="what happens there")

    return Task(
        statement=r"""
            An absorption line has the shape $f(x) = -1/(1 + t^2)$, where $t = (x - <<c>>)/<<w>>$.
            Newton's method finds its minimum from close by, but not from further away.

            1. Find the edge: the $x$, right of the minimum, that divides the starts that converge
               from those that do not. Assume exact derivatives, and give 3 decimal places.
            2. Started exactly there, what does the method do? It `"stays"`, `"cycles"` or
               `"divides by zero"`.
            """,
        given={"f": f, "c": c, "w": w},
        starter='answer = {"edge": ..., "there": ...}',
        hints=[
            "Run `nrnd_opt1(f, x0, maxit=4)` from a few starts. Where does the first jump land?",
            "The jump goes past the minimum. The method converges if it lands nearer than it "
            "began.",
            "Write Newton's rule in terms of $t$, and solve for the $t$ that it sends to $-t$.",
        ],
        check=check,
        praise="Positive curvature at the start is not enough to make Newton converge.",
    )


@define("2.3", "Newton with three bugs", kind="debug", difficulty="core", minutes=20, points=3)
def newton_with_bugs(draw: Draw) -> Task:
    cases: list[tuple[str, Curve, float, float]] = [
        ("exp(x) - 3*x", lambda x: math.exp(x) - 3 * x, 3.0, math.log(3)),
        ("x - 5*log(x)", lambda x: x - 5 * math.log(x), 1.0, 5.0),
        ("cosh(x + 4)", lambda x: math.cosh(x + 4), 0.0, -4.0),
    ]

    def check(answer: Any) -> None:
        newton = expect.function(answer, "newton(f, x, h, tol)")
        with expect.case("With f = (x - 1)**2, x = 4, h = 0.1 and tol = 1e9, so one move only"):
            first = newton(expect.counted(lambda x: (x - 1) ** 2, 50), 4.0, 0.1, 1e9)
            mistakes = {
                "The move is twice too long. Print your slope, and compare it with f'.": -2,
                "The move is far too long. Print your curvature, and compare it with f''.": -296,
                "The move is far too long. Print your slope and your curvature.": -596,
                "That is the start. Make the move before you return.": 4,
            }
            advice = "On a parabola, one move should land on the minimum."
            expect.number(first, 1, mistakes=mistakes, name="the value returned", otherwise=advice)
        with expect.case("With f = x**4, x = 1, h = 0.5 and tol = 1e9, so one move only"):
            quartic = expect.counted(lambda x: x**4, 300)
            first = expect.number(newton(quartic, 1.0, 0.5, 1e9), name="the value returned")
            expect.that({0.5, 1.5} <= {*quartic.points}, "It should evaluate f at x - h and x + h.")
            expect.that(first > 0.5, "It made more than one move. Stop once a move is below tol.")
            # A centred difference of centred slopes, h or 2h apart, is right too.
            if not any(expect.close(first, nested) for nested in (0.66, 9 / 14)):
                expect.number(first, 0.6, name="the value returned")
        for formula, f, start, right in cases:
            with expect.case(f"With f = {formula}, x = {start:g}, h = 1e-4 and tol = 1e-7"):
                found = newton(expect.counted(f, 300), start, 1e-4, 1e-7)
                x = expect.number(found, name="the value returned")
                expect.that(
                    abs(x - right) < 1e-6,
                    f"It stopped at {x:.7g}, which is not yet the minimum. Print each move: was "
                    "the last one shorter than tol?",
                )

    return Task(
        statement="""
            `newton(f, x, h, tol)` should take Newton steps from `x`, using centred differences
            with the step `h`. After making a move whose length is less than `tol`, it should
            return the new point.

            It has three bugs. Try it on a function whose derivatives you know, and repair it.
            """,
        starter="""
            def newton(f, x, h, tol):
                for _ in range(50):
                    behind, here, ahead = f(x - h), f(x), f(x + h)
                    slope = (ahead - behind) / h
                    curvature = (ahead - 2 * here + behind) / h * h
                    move = -slope / curvature
                    x = x + move
                    if move < tol:
                        return x
                raise ValueError("No convergence in 50 steps.")


            answer = newton
            """,
        hints=[
            "Print `slope` and `curvature` for $f = x^2$ at $x = 3$. They should be 6 and 2.",
            "How far apart are `behind` and `ahead`? And in what order does Python work out "
            "`8 / 2 * 2`?",
            "Try one start on each side of the minimum. A move can be negative.",
        ],
        check=check,
        praise="A parabola is the ideal first test, because Newton must solve it in one move.",
    )


@define("2.4", "A step for the curvature", kind="by hand", difficulty="core", minutes=20, points=3)
def step_for_the_curvature(draw: Draw) -> Task:
    decimals = draw.integer("decimals", 4, 8)
    fourth = draw.integer("fourth", 20, 900)

    def check(answer: Any) -> None:
        h, error = expect.parts(answer, "h", "error")
        delta = 0.5 * 10.0**-decimals
        best = (48 * delta / fourth) ** 0.25
        mistakes = {
            "That h takes a value to be off by a whole unit of its last place. Rounding is off "
            "by half a unit at most.": best * 2**0.25,
            "That h counts one rounding error. Add up the worst case for all three values, with "
            "their coefficients.": best / 4**0.25,
            "That h counts three rounding errors, but f(x) is doubled.": best * 0.75**0.25,
            "That h is for 16-digit values. These have far fewer.": (48 * 2.2e-16 / fourth) ** 0.25,
        }
        expect.number(h, best, rtol=1e-3, mistakes=mistakes, name="h")
        half = fourth * best**2 / 12
        one_part = {"That is only one of the two parts of the error.": half}
        expect.number(error, 2 * half, rtol=2e-3, mistakes=one_part, name="the error")

    return Task(
        statement=r"""
            A simulation prints its energy $f$ rounded to <<decimals>> decimal places. You want
            the curvature, from $(f(x+h) - 2f(x) + f(x-h))/h^2$. That formula's truncation error is
            $h^2 |f''''|/12$, and here $|f''''| = <<fourth>>$.

            Work out the most that the rounding of the three values can add to the error. Then find
            the $h$ that makes the total least, and that total, each to 4 significant digits.
            """,
        given={"decimals": decimals, "fourth": fourth},
        starter='answer = {"h": ..., "error": ...}',
        hints=[
            r"A value rounded to 2 decimals is off by at most $\delta = 0.005$. What is yours?",
            "In the worst case the three errors add up, and none cancels another. The middle "
            "one is doubled.",
            "The total has the form $Ah^2 + B/h^2$. Set its derivative to zero.",
        ],
        check=check,
        praise="With values this coarse, the best step is far longer than you might expect.",
    )


@define("2.5", "The stiffness of salt", kind="model", difficulty="challenge", minutes=30, points=4)
def stiffness_of_salt(draw: Draw) -> Task:
    B = draw.integer("B", 5000, 9000)
    rho = draw.number("rho", 0.030, 0.034, 0.0001)

    def energy(r: float) -> float:
        return B * math.exp(-r / rho) - 2.5164 / r

    def check(answer: Any) -> None:
        r, K = expect.parts(answer, "r", "K")
        if expect.judging(r):
            expect.that(
                expect.number(r, name="r", unit="nm", field="x") > 0,
                "r must be positive. Did Newton jump too far? Draw U, and start closer.",
            )
        right = nrnd_opt1(energy, 0.24, step=1e-6, tol=1e-9, display="off").x
        repulsion = B * math.exp(-right / rho) / rho**2
        second = repulsion - 2 * 2.5164 / right**3
        third = 6 * 2.5164 / right**4 - repulsion / rho
        shifted = {
            "That r carries the shift of a 1% finite-difference step. Which of its digits "
            "stay the same with another step?": right - (0.01 * right) ** 2 * third / (6 * second),
            "Give r in nanometres.": right * 1e-9,
        }
        expect.minimiser(r, energy, right, rtol=5e-6, mistakes=shifted, name="r", unit="nm")
        modulus = second / (18 * right)
        mistakes = {
            "That K is in eV per cubic nanometre. Convert it to GPa.": modulus,
            "That K leaves out the curvature of the attraction.": 0.1602 * repulsion / (18 * right),
        }
        expect.number(K, 0.1602 * modulus, rtol=1e-3, mistakes=mistakes, name="K", unit="GPa")

    return Task(
        statement=r"""
            In a crystal built like rock salt, with neighbouring ions $r$ nanometres apart, the
            energy of each pair of ions is

            $$U(r) = B\,e^{-r/\rho} - \frac{2.5164}{r} \quad\text{eV}.$$

            For your (imaginary) salt, $B = <<B>>$ eV and $\rho = <<rho>>$ nm. Use `nrnd_opt1` to
            find the spacing $r$ at the local minimum, in nm, **right to 6 significant digits**.

            The curvature there sets the bulk modulus, $K = U''(r)/(18\,r)$. Give $K$ in GPa, to 4
            significant digits. (1 eV/nm³ is 0.1602 GPa.)
            """,
        given={"B": B, "rho": rho},
        starter="""
            def U(r):
                return ...


            answer = {"r": ..., "K": ...}
            """,
        hints=[
            "Draw `curve(U, 0.2, 0.6)`. Start on the steep side of the minimum, where the "
            "curvature is large and positive.",
            "A small error column does not prove 6 digits. Run again with another `step=`.",
            "For $U''$, differentiate by hand or use a centred second difference.",
        ],
        check=check,
        praise="Real rock salt has r near 0.28 nm and K near 25 GPa.",
    )


def _followed(slope: Curve, curvature: Curve, xn: float, xp: float) -> Curve:
    """The slope, refusing any new point but Newton's or the middle of the bracket so far."""
    seen, bracket, newton = {xn, xp}, [xn, xp], math.nan

    def df(x: float) -> float:
        nonlocal newton
        if x not in seen:
            low, high = bracket
            expect.that(
                low - 1e-9 <= x <= high + 1e-9,
                f"Your search left the bracket, which was ({low:.4g}, {high:.4g}) by then, and "
                f"tried x = {x:.4g}.",
            )
            expect.that(
                min(abs(x - (low + high) / 2), abs(x - newton)) < 1e-6,
                f"It tried x = {x:.6g}, which is neither Newton's point nor the midpoint of the "
                f"bracket, which was ({low:.4g}, {high:.4g}) by then.",
            )
            seen.add(x)
            if abs(slope(x)) > 1e-12:
                bracket[int(slope(x) > 0)] = x
            newton = x - slope(x) / curvature(x) if curvature(x) else math.nan
        return slope(x)

    return df


@define("2.6", "Newton in a bracket", kind="write", difficulty="project", minutes=45, points=6)
def newton_in_a_bracket(draw: Draw) -> Task:
    # Each case: f as text, f', f'', the bracket and the minimum.
    cases: list[tuple[str, Curve, Curve, float, float, float]] = [
        ("exp(x) - 2*x", lambda x: math.exp(x) - 2, math.exp, -1, 3, math.log(2)),
        (
            "sqrt(1 + x**2) - 0.3*x",
            lambda x: x / math.hypot(1, x) - 0.3,
            lambda x: math.hypot(1, x) ** -3,
            *(-3, 20, 0.3 / math.sqrt(0.91)),
        ),
        ("x - 3*log(x)", lambda x: 1 - 3 / x, lambda x: 3 / x**2, 0.1, 30, 3),
        ("x**4/4 - 2*x", lambda x: x**3 - 2, lambda x: 3 * x**2, -3, 3, 2 ** (1 / 3)),
        ("cos(x)", lambda x: -math.sin(x), lambda x: -math.cos(x), 0.2, 3.3, math.pi),
    ]

    def check(answer: Any) -> None:
        safe_newton = expect.function(answer, "safe_newton(df, d2f, xn, xp, tol)")
        for formula, slope, curvature, xn, xp, right in cases:
            with expect.case(f"For f = {formula} on ({xn:g}, {xp:g}) with tol = 1e-7"):
                df = expect.counted(_followed(slope, curvature, xn, xp), 200, name="df")
                d2f = expect.counted(curvature, 200, name="d2f")
                x = safe_newton(df, d2f, float(xn), float(xp), 1e-7)
                x = expect.number(x, name="the value returned")
                tried = len(set(df.points) - {xn, xp})
                expect.that(tried > 0, "It never used the slope inside the bracket.")
                expect.that(tried > 1 or abs(x - right) <= 2e-7, ONE_STEP)
                expect.that(abs(x - right) <= 2e-7, "The value returned is not the minimum.")
                expect.that(
                    tried <= 15,
                    f"The answer is right, but took slopes at {tried} points. Near the minimum "
                    "every step should be Newton's, and the first short move should be the last.",
                )

    return Task(
        statement="""
            Write `safe_newton(df, d2f, xn, xp, tol)`, as reliable as bisection and nearly as fast
            as Newton. `df` and `d2f` are the exact slope and curvature. The slope is negative at
            `xn` and positive at `xp`, and `xn < xp`.

            Start at the midpoint. At each point, use the slope's sign to shrink the bracket. Then
            take Newton's step if the curvature is positive and the step lands in the bracket (ends
            included); otherwise go to the bracket's midpoint. Return the new point once a move
            is shorter than `tol`.

            It must never evaluate the slope outside the bracket, and may use at most 15 points on
            each test function. Write the loop yourself.
            """,
        starter="""
            def safe_newton(df, d2f, xn, xp, tol):
                x = (xn + xp) / 2
                return ...


            answer = safe_newton
            """,
        hints=[
            "Begin with bisection. The point that replaces an end need not be the midpoint.",
            "First set the next point to the midpoint. Replace it by Newton's point if that "
            "passes both tests. Test the curvature *before* you divide by it.",
            "Newton often approaches from one side, so the bracket may stay wide to the end.",
        ],
        check=check,
        praise="A fast step, a test, and a safe step if it fails: lesson 4 uses this design too.",
    )
