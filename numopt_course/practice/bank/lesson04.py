"""Lesson 4: Brent's method, with and without derivatives."""

import cmath
import functools
import math
from typing import Any

import numpy as np

from ... import brent, mnbrak
from ...common.types import Curve
from ...methods.brent import GOLDEN_SECTION
from ..authoring import Draw, Task, define, expect


@define("4.1", "Between the readings", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def between_the_readings(draw: Draw) -> Task:
    middle = draw.number("middle", 38, 46, 0.01)
    angles = [round(middle + offset, 2) for offset in (-0.1, 0, 0.15)]
    counts = [
        draw.integer("left", 3000, 4200),
        draw.integer("top", 8000, 8600),
        draw.integer("right", 6000, 7400),
    ]

    def check(answer: Any) -> None:
        angle, height = expect.parts(answer, "angle", "height")
        parabola = np.polynomial.Polynomial.fit(angles, counts, 2)
        peak = float(parabola.deriv().roots()[0])
        mistakes = {
            "That is the highest reading. The parabola peaks between the readings.": middle,
            "That is the move from the middle reading. Add it to that angle.": peak - middle,
            "That angle is on the wrong side of the middle reading.": 2 * middle - peak,
        }
        even = (counts[0] - counts[2]) / (2 * (counts[0] - 2 * counts[1] + counts[2]))
        for h in (0.1, 0.125, 0.15):
            message = f"That treats the readings as evenly spaced, {h} apart. They are not."
            mistakes[message] = middle + h * even
        expect.number(
            angle, peak, rtol=0, atol=2e-4, mistakes=mistakes, name="the angle", unit="degrees"
        )
        reading = {"That height is the highest reading, not the parabola's top.": counts[1]}
        expect.number(
            height,
            parabola(peak),
            rtol=0,
            atol=1,
            mistakes=reading,
            name="the height",
            unit="counts",
        )

    return Task(
        statement="""
            An X-ray detector moves across a peak. At the angles <<angles>> degrees it records
            <<counts>> counts (synthetic). With a calculator, put a parabola through the three
            readings.

            Give the angle of its top, to 4 decimal places, and its height, to the nearest count.
            """,
        given={"angles": angles, "counts": counts},
        starter='answer = {"angle": ..., "height": ...}',
        hints=[
            "Measure $t$ from the middle reading, and write the parabola as its count plus "
            "$pt + qt^2$.",
            "The straight line from the middle reading to another has the slope $p + qt$. Two such "
            "lines give two equations.",
            "The top is at $t = -p/(2q)$. Put that $t$ back into the parabola for the height.",
        ],
        check=check,
        praise="Instruments use this one step to place a peak more finely than they sample it.",
    )


@define("4.2", "Be the examiner", kind="by hand", difficulty="core", minutes=15, points=3)
def be_the_examiner(draw: Draw) -> Task:
    x = draw.number("x", 3, 8, 0.01)
    a = round(x - draw.number("left", 0.3, 0.5, 0.01), 2)
    b = round(x + draw.number("right", 0.9, 1.4, 0.01), 2)
    # Each proposal: the move to the vertex, the last move, the one before, and the ruling.
    kinds = [
        (-0.6, 0.7, 1.8, "its vertex is outside the bracket"),
        (0.25, 0.45, 0.4, "its move is not under half of the move before last"),
        (0.12, 0.1, 0.7, ""),
        (-0.2, 0.5, 0.9, ""),
    ]
    proposals = draw.shuffled("order", kinds)
    vertices = [round(x + move, 2) for move, *_ in proposals]
    rows = "\n            ".join(
        f"| {n} | {vertex:.2f} | {last:.2f} | {before:.2f} |"
        for n, (vertex, (_, last, before, _)) in enumerate(
            zip(vertices, proposals, strict=True), start=1
        )
    )

    def check(answer: Any) -> None:
        points = expect.parts(answer, *(f"proposal {n}" for n in range(1, 5)))
        golden = x + GOLDEN_SECTION * (b - x)
        for n, (point, vertex, (*_, fault)) in enumerate(
            zip(points, vertices, proposals, strict=True), start=1
        ):
            mistakes = {
                f"You accepted proposal {n}, but {fault}.": vertex,
                f"You rejected proposal {n}. Test it again: which earlier move counts?": golden,
                f"For proposal {n}, a golden step goes from x into the larger part.": (
                    x + GOLDEN_SECTION * (a - x)
                ),
            }
            right, name = golden if fault else vertex, f"the point for proposal {n}"
            expect.number(point, right, rtol=0, atol=1e-3, mistakes=mistakes, name=name)

    return Task(
        statement=f"""
            Brent's method has the bracket $a = <<a>>$, $b = <<b>>$, and its best point is
            $x = <<x>>$. Here are four separate proposals for the next step from that position.
            Each parabola opens upwards, and the tolerance is tiny.

            | proposal | vertex | length of the last move | length of the move before last |
            |---|---|---|---|
            {rows}

            For each proposal in turn, give the point at which $f$ is evaluated next, to 3 decimal
            places.
            """,
        given={
            "a": a,
            "x": x,
            "b": b,
            "vertices": vertices,
            "last": [proposal[1] for proposal in proposals],
            "before_last": [proposal[2] for proposal in proposals],
        },
        starter="answer = [..., ..., ..., ...]",
        hints=[
            "A vertex must pass two tests: one on where it is, one on how far it is from $x$.",
            "The move must be under half of the move *before* last.",
            "After a rejection, go from $x$ 38.2% of the way to the further end.",
        ],
        check=check,
        praise="Those two tests make a fast method safe.",
    )


@define("4.3", "Measure the order", kind="fit", difficulty="core", minutes=15, points=3)
def measure_the_order(draw: Draw) -> Task:
    order = draw.number("order", 1.25, 1.95, 0.01)
    constant = draw.number("constant", 1.5, 3, 0.01)
    errors = [0.002]
    for _ in range(4):
        errors.append(float(f"{constant * errors[-1] ** order:.6g}"))

    def check(answer: Any) -> None:
        k, C = expect.parts(answer, "order", "C")
        mistakes = {
            "That is the ratio of the digits, which equals the order only once C is negligible. "
            "Use three errors, and eliminate C.": math.log(errors[-1], errors[-2]),
            "That is the reciprocal of the order.": 1 / order,
        }
        expect.number(k, order, rtol=0, atol=1e-3, mistakes=mistakes, name="the order")
        logs = {
            "That is ln C.": math.log(constant),
            "That is the logarithm of C.": math.log10(constant),
        }
        expect.number(C, constant, rtol=5e-3, mistakes=logs, name="C")

    return Task(
        statement=r"""
            A library does not say which method its minimiser uses. On a test problem its
            successive errors (synthetic) are <<errors>>.

            Suppose that $e_{n+1} = C\,e_n^{\,k}$. Find the order $k$, to 3 decimal places, and
            the constant $C$, to 3 significant digits.
            """,
        given={"errors": errors},
        starter='answer = {"order": ..., "C": ...}',
        hints=[
            r"Take logarithms. What shape is the graph of $\ln e_{n+1}$ against $\ln e_n$?",
            r"Write the equation for two successive steps, and subtract to remove $\ln C$.",
        ],
        check=check,
        praise="Three errors are enough to measure an order, even early in a run.",
    )


@define("4.4", "Why does dbrent crawl?", kind="debug", difficulty="core", minutes=20, points=3)
def why_dbrent_crawls(draw: Draw) -> Task:
    def amplitude(r: float, zeta: float) -> float:
        return r**2 / math.hypot(1 - r**2, 2 * zeta * r)

    def exact_slope(r: float, zeta: float) -> float:
        """By a tiny imaginary step, which subtracts nothing and so keeps every digit."""
        z = complex(r, 1e-20)
        return (z * z / cmath.sqrt((1 - z * z) ** 2 + (2 * zeta * z) ** 2)).imag / 1e-20

    def check(answer: Any) -> None:
        slope = expect.function(answer, "slope(r, zeta)")
        # The cases are ordered so that each brings in one more term.
        for r, zeta, advice in [
            (0.5, 0.0, "With no damping, only the (1 - r**2)**2 under the root matters."),
            (1.0, 0.3, "At r = 1, only the damping term under the root matters."),
            (0.7, 0.2, ""),
            (2.5, 0.6, ""),
        ]:
            with expect.case(f"At r = {r:g} with zeta = {zeta:g}"):
                right = exact_slope(r, zeta)
                negative = {'That is the slope of -A. goal="max" wants the slope of A.': -right}
                value = expect.number(slope(r, zeta), name="the slope")
                expect.that(
                    expect.close(value, right, 1e-12) or not expect.close(value, right, 1e-3),
                    "That is only near the slope, as a finite difference would be. Use one to test "
                    "the formula, but return the formula itself.",
                )
                expect.number(
                    value, right, rtol=1e-6, mistakes=negative, name="the slope", otherwise=advice
                )

    return Task(
        statement=r"""
            An unbalanced motor on springs, running at $r$ times its natural frequency with the
            damping ratio $\zeta$, shakes with an amplitude proportional to

            $$A = \frac{r^2}{\sqrt{(1 - r^2)^2 + (2\zeta r)^2}},$$

            which is `amplitude(r, zeta)`. A colleague looks for the worst speed with `dbrent`, and
            finds that it takes many more iterations with `df` than without.

            Their `slope(r, zeta)`, meant to be $dA/dr$, has two mistakes. Find them by
            comparing it with a centred difference, and repair the formula.
            """,
        given={"amplitude": amplitude},
        starter="""
            def slope(r, zeta):
                D = (1 - r**2) ** 2 + (2 * zeta * r) ** 2
                dD = 2 * (1 - r**2) + 4 * zeta**2 * r
                return 2 * r / D**0.5 - r**2 * dD / (2 * D**1.5)


            answer = slope
            """,
        hints=[
            "Choose tests that make a term zero: `zeta = 0` removes one, and `r = 1` the other.",
            "The last line is right. Differentiate each term of `D` again, with the chain rule.",
        ],
        check=check,
        praise="Check every derivative that you write against a centred difference.",
    )


@define(
    "4.5", "When to empty the reactor", kind="model", difficulty="challenge", minutes=25, points=4
)
def batch_reactor(draw: Draw) -> Task:
    k1 = draw.number("k1", 0.6, 1.5, 0.01)
    k2 = draw.number("k2", 0.1, 0.4, 0.01)
    down = draw.number("down", 0.5, 2, 0.05)

    def product(t: float) -> float:
        return 400 * k1 / (k2 - k1) * (math.exp(-k1 * t) - math.exp(-k2 * t))

    def check(answer: Any) -> None:
        t, daily = expect.parts(answer, "time", "daily")

        def per_day(t: float) -> float:
            return 24 * product(t) / (t + down)

        best = brent(per_day, 0, 1, 50, goal="max", display="off")
        mistakes = {
            "That time gives the most B in one batch. Shorter batches allow more of them.": (
                math.log(k1 / k2) / (k1 - k2)
            ),
            "That time includes the cleaning. Give the reaction time alone.": best.x + down,
        }
        expect.number(
            t, best.x, rtol=5e-4, mistakes=mistakes, name="the time", unit="hours", field="x"
        )
        outputs = {
            "That output is for one hour.": best.fun / 24,
            "That output is for one batch.": product(best.x),
            "That is the minimum of the negative. Change its sign back.": -best.fun,
        }
        expect.number(
            daily,
            best.fun,
            rtol=5e-4,
            mistakes=outputs,
            name="the daily output",
            unit="mol/day|mol",
            field="fun",
        )

    return Task(
        statement=r"""
            In a batch reactor, A turns into the product B, which itself decays into waste. After
            $t$ hours a batch holds

            $$B(t) = \frac{400\,k_1}{k_2 - k_1}\,(e^{-k_1 t} - e^{-k_2 t}) \quad\text{mol},$$

            with $k_1 = <<k1>>$ and $k_2 = <<k2>>$ per hour. Emptying, cleaning and refilling take
            <<down>> hours, and the plant runs day and night.

            What reaction time makes the most B per day, on average? Give it in hours, and the
            average output in mol a day, each to 4 significant digits.
            """,
        given={"k1": k1, "k2": k2, "down": down},
        starter='answer = {"time": ..., "daily": ...}',
        hints=[
            "The objective is not $B(t)$. How long does one whole cycle take?",
            "The number of batches in a day is, on average, 24 divided by the cycle time.",
            'Pass `goal="max"` to both `mnbrak` and `brent`.',
        ],
        check=check,
        praise="It is best to stop while B is still rising. Choosing the objective was the hard "
        "part.",
    )


def _response(r: Any, tuning: float, mu: float, zeta: float) -> Any:
    """A machine's amplitude, over its static deflection, with a damped absorber attached."""
    absorber = tuning**2 + 2j * zeta * tuning * r
    return abs((absorber - r**2) / ((1 - r**2) * (absorber - r**2) - mu * r**2 * absorber))


@functools.lru_cache(maxsize=64)
def _best_tuning(mu: float, zeta: float) -> tuple[float, float]:
    speeds = np.linspace(0.5, 1.5, 4001)
    worst: Curve = lambda tuning: float(_response(speeds, tuning, mu, zeta).max())
    best = brent(worst, *mnbrak(worst, 0.85, 0.9, display="off"), display="off")
    return best.x, best.fun


@define(
    "4.6", "Tune a vibration absorber", kind="model", difficulty="project", minutes=50, points=8
)
def vibration_absorber(draw: Draw) -> Task:
    mu = draw.number("mu", 0.08, 0.25, 0.001)
    zeta = draw.number("zeta", 0.05, 0.1, 0.001)

    def response(r: Any, tuning: float) -> Any:
        return _response(r, tuning, mu, zeta)

    def check(answer: Any) -> None:
        tuning, peak = expect.parts(answer, "tuning", "peak")
        right, height = _best_tuning(mu, zeta)
        if expect.judging(tuning):
            tuning = expect.number(tuning, name="the tuning", field="x")
            expect.that(0.7 <= tuning <= 1.1, "The best tuning lies between 0.7 and 1.1.")
            expect.that(
                abs(tuning - right) < 0.02 or abs(tuning - 1 / (1 + mu)) <= 2e-4,
                "With that tuning one peak is much higher than the other. Draw the response: does "
                "your inner search see both?",
            )
        handbook = {
            "That is the handbook's tuning, 1/(1 + mu), which is meant for a more heavily damped "
            "absorber. You can do better.": 1 / (1 + mu)
        }
        expect.number(tuning, right, rtol=0, atol=1e-4, mistakes=handbook, name="the tuning")
        at_one = {"That is the response at r = 1, not at its peak.": response(1.0, right)}
        expect.number(peak, height, rtol=1e-3, mistakes=at_one, name="the peak", field="fun")

    return Task(
        statement="""
            A machine resonates when its speed $r$ is 1. To reduce this, you attach a small mass on
            a damped spring, with <<mu>> of the machine's mass and the damping ratio <<zeta>>. You
            may choose the `tuning`: the absorber's natural frequency divided by the machine's.

            `response(r, tuning)` is the machine's amplitude divided by its static deflection. The
            machine may run at any $r$ from 0.5 to 1.5. Find the tuning, between 0.7 and 1.1, that
            makes the **worst** response over those speeds least.

            Give the tuning to 4 decimal places, and that worst response to 4 significant digits.
            """,
        given={"response": response, "mu": mu, "zeta": zeta},
        starter="""
            def worst(tuning):
                return ...


            answer = {"tuning": ..., "peak": ...}
            """,
        hints=[
            "Draw `curve(lambda r: response(r, 0.9), 0.5, 1.5)`, then try other tunings. How many "
            "peaks are there?",
            "One search finds one peak. Scan some speeds for every low, high, low triple, refine "
            'each with `brent` and `goal="max"`, and return the greatest height.',
            '`worst` is an ordinary function of one number, so minimise it. Use `display="off"` '
            "in the inner searches.",
        ],
        check=check,
        praise="At the best tuning the two peaks are equal, so the outer minimum is a corner.",
    )
