"""Lesson 15: the complex step, forward mode and reverse mode."""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..authoring import Draw, Task, define, expect

#: The complex step, which gives the reference slopes.
H = 1e-30


@define("15.1", "Forwards by hand", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def forwards_by_hand(draw: Draw) -> Task:
    x, k = draw.number("x", 1.2, 2.9, 0.1), draw.number("k", 1.1, 4.9, 0.1)

    def check(answer: Any) -> None:
        z = complex(x, H)
        nodes = z * z, z * z + k, cmath.log(z * z + k), z * cmath.log(z * z + k)
        a, b, c, y = ([node.real, node.imag / H] for node in nodes)
        mistakes = {
            "In row {step}, the constant has the slope 0.": [a, [b[0], b[1] + 1]],
            "In row {step}, the chain rule also multiplies by the slope of b.": [
                a, b, [c[0], 1 / b[0]]
            ],
            "In row {step}, use the product rule. It has two terms.": [a, b, c, [y[0], c[1]]],
        }  # fmt: skip
        expect.table(answer, [a, b, c, y], ["value", "slope"], rtol=2e-3, mistakes=mistakes)

    return Task(
        statement=r"""
            Find the slope of $y = x \ln(x^2 + <<k>>)$ at $x = <<x>>$ with dual numbers. Start from
            the pair $(<<x>>, 1)$, and make four steps:

            $$a = x \times x, \qquad b = a + <<k>>, \qquad c = \ln b, \qquad y = x \times c.$$

            Give the pair (value, slope) for each of $a$, $b$, $c$ and $y$, to 4 significant digits.
            """,
        given={"x": x, "k": k},
        starter="answer = [(..., ...), (..., ...), (..., ...), (..., ...)]",
        hints=[
            "The constant is the pair $(<<k>>, 0)$.",
            "The slope of $c$ is $b'/b$, and the slope of $y$ is $x'c + xc'$.",
        ],
        check=check,
        praise="You found the slope without ever writing a formula for it.",
    )


@define("15.2", "Backwards by hand", kind="by hand", difficulty="core", minutes=15, points=3)
def backwards_by_hand(draw: Draw) -> Task:
    x1, x2 = draw.number("x1", 1.1, 2.5, 0.1), draw.number("x2", 1.1, 2.5, 0.1)
    x3 = draw.number("x3", 0.5, 3, 0.1)

    def check(answer: Any) -> None:
        bar_a, gradient = expect.parts(answer, "a_bar", "gradient")
        a = x1 * x2
        z = complex(a, H)
        mistakes = {
            "a is used twice, by b and by y. Add the two parts.": math.log(a + x3),
            "a is used twice, by y and by b. Add the two parts.": a / (a + x3),
        }
        right = (z * cmath.log(z + x3)).imag / H
        expect.number(bar_a, right, rtol=2e-3, mistakes=mistakes, name="the bar of a")
        slopes = [right * x2, right * x1, a / (a + x3)]
        expect.vector(gradient, slopes, rtol=2e-3, name="the gradient")

    return Task(
        statement=r"""
            A program computes $y$ from $(x_1, x_2, x_3) = (<<x1>>, <<x2>>, <<x3>>)$ in four steps:

            $$a = x_1 x_2, \qquad b = a + x_3, \qquad c = \ln b, \qquad y = a\,c.$$

            Run it forwards, and then sweep backwards from $\bar y = 1$. Give
            $\bar a = \partial y/\partial a$ and the gradient $(\bar x_1, \bar x_2, \bar x_3)$, to 4
            significant digits.
            """,
        given={"x1": x1, "x2": x2, "x3": x3},
        starter='answer = {"a_bar": ..., "gradient": [..., ..., ...]}',
        hints=[
            r"Find $\bar c$ first, then $\bar b$, then $\bar a$.",
            r"Both $y$ and $b$ use $a$, so $\bar a = \bar y\,c + \bar b$.",
        ],
        check=check,
        praise="One sweep gave three slopes. Forward mode would have needed three runs.",
    )


@define("15.3", "A rule for powers", kind="write", difficulty="core", minutes=15, points=3)
def rule_for_powers(draw: Draw) -> Task:
    cases = [
        ((2.0, 1.0), (3.0, 0.0), "With a constant exponent, this is the usual rule for a power."),
        ((1.7, -0.4), (2.5, 0.0), "By the chain rule, the slope of a is a factor."),
        ((2.0, 0.0), (3.0, 1.0), "The exponent can have a slope too."),
        ((1.5, 0.3), (-0.7, 2.0), "If both have a slope, add the two parts."),
        ((3e-9, 1.0), (0.5, 4.0), "Use the exact rule, not a difference."),
    ]

    def check(answer: Any) -> None:
        power = expect.function(answer, "power(a, b)")
        for a, b, advice in cases:
            with expect.case(f"With a = {a} and b = {b}"):
                value, slope = expect.vector(power(a, b), size=2, name="the pair")
                right = complex(a[0], H * a[1]) ** complex(b[0], H * b[1])
                expect.number(value, right.real, rtol=1e-12, name="the value")
                expect.number(slope, right.imag / H, rtol=1e-12, name="the slope", otherwise=advice)

    return Task(
        statement="""
            The lesson's listing has no rule for a power. Write `power(a, b)`, which returns the
            dual number for $a^b$. Both `a` and `b` are pairs (value, slope), and so is the result.
            The value of `a` is positive.

            With `x = (2, 1)`, `power(x, x)` then gives the slope of $x^x$ at 2.
            """,
        starter="""
            def power(a, b):
                return ...


            answer = power
            """,
        hints=[
            r"Write $a^b = e^{b \ln a}$.",
            r"The slope of $e^u$ is $e^u u'$. Find $u'$ for $u = b \ln a$ by the product rule.",
        ],
        check=check,
        praise="A library for automatic differentiation is a few hundred such rules.",
    )


@define("15.4", "Repair a complex step", kind="debug", difficulty="core", minutes=15, points=3)
def repair_complex_step(draw: Draw) -> Task:
    cases: list[tuple[str, Callable[[Any], Any], list[float], list[float], str]] = [
        ("x1**2", lambda x: x[0] ** 2, [3], [6], "Which part of the value holds the slope?"),
        ("x1**2 * x2", lambda x: x[0] ** 2 * x[1], [3, 5], [30, 9],
         "Only one variable at a time may have an imaginary part."),
        ("1/x1", lambda x: 1 / x[0], [2e-10], [-2.5e19], "The step must be far smaller than x."),
        ("1e12 + x1*x2*x3", lambda x: 1e12 + x[0] * x[1] * x[2], [0.3, 0, -2], [0, -0.6, 0],
         "Use no subtraction, and a step that is not 0 when a variable is."),
    ]  # fmt: skip

    def check(answer: Any) -> None:
        gradient = expect.function(answer, "gradient(f, x)")
        for formula, f, x, right, advice in cases:
            with expect.case(f"With f = {formula} and x = {x}"):
                found = gradient(expect.counted(f, 100), np.array(x, dtype=float))
                expect.vector(
                    found, right, rtol=1e-12, atol=1e-14, name="the gradient", otherwise=advice
                )

    return Task(
        statement="""
            `gradient(f, x)` should return the gradient of `f` at the array `x` by the complex step,
            correct to 12 digits. It must also work for lengths in metres as small as an atom.

            It has three bugs. Repair it.
            """,
        starter="""
            def gradient(f, x):
                h = 1e-8
                slopes = np.zeros(len(x))
                z = np.array(x, dtype=complex)
                for j in range(len(x)):
                    z[j] += 1j * h
                    slopes[j] = f(z).real / h
                return slopes


            answer = gradient
            """,
        hints=[
            "Try it on `lambda x: x[0] ** 2`. Then use two variables, and print `z` in the loop.",
            "An atom is about `1e-10` m wide. Is there any reason here to keep `h` large?",
        ],
        check=check,
        praise="Keep this function: it can check any gradient of a formula that you derive.",
    )


@define(
    "15.5", "The slope that went missing", kind="diagnose", difficulty="core", minutes=15, points=3
)
def missing_slope(draw: Draw) -> Task:
    v, wind = draw.number("v", 6, 12, 0.1), draw.number("wind", 1, 5, 0.1)
    k = draw.number("k", 0.15, 0.35, 0.01)

    def check(answer: Any) -> None:
        term, slope = expect.parts(answer, "term", "slope")
        why = {
            "rolling": "np.tanh has a Taylor series, and NumPy uses complex numbers in it.",
            "chain": "A power of a positive number is safe for the complex step.",
        }
        expect.choice(term, ["rolling", "chain", "air"], "air", why=why, name="the term")
        z = complex(v, H)
        rest = (4 * z * cmath.tanh(z) + 0.3 * z**1.5).imag / H
        right = rest + (k * z * z * cmath.sqrt(z * z + wind**2)).imag / H
        spoilt = rest + 2 * k * v * math.hypot(v, wind)
        mistakes = {
            "That is what the complex step gives before the repair.": spoilt,
            "That is the slope of one term. Give that of the whole power.": right - rest,
        }
        tip = "Keep all 8 digits."
        expect.number(
            slope,
            right,
            rtol=1e-7,
            mistakes=mistakes,
            otherwise=tip,
            name="the slope",
            unit="W/(m/s)|W s/m|N",
        )

    return Task(
        statement="""
            The function `power` in the starting code is a model of the watts that a cyclist needs
            at the speed `v`, in a side wind. At `v` = <<v>> m/s, the complex step and a centred
            difference give different slopes. Try both.

            Which term spoils the complex step: "rolling", "chain" or "air"? Rewrite that term, and
            give the true slope of the whole power, to 8 significant digits.
            """,
        given={"v": v, "wind": wind, "k": k},
        starter="""
            def power(v):
                rolling = 4 * v * np.tanh(v)
                chain = 0.3 * v**1.5
                air = k * v**2 * np.linalg.norm([v, wind])
                return rolling + chain + air


            answer = {"term": ..., "slope": ...}
            """,
        hints=[
            "Compare the two methods on one term at a time.",
            "Give each NumPy function a complex number. Which one returns a real number? Write "
            "what it computes with `**` and `np.sqrt`.",
        ],
        check=check,
        praise="A centred difference has fewer digits, but it is harder to fool. Try both once.",
    )


@define(
    "15.6",
    "Reverse mode for a simulation",
    kind="write",
    difficulty="challenge",
    minutes=30,
    points=5,
)
def reverse_mode(draw: Draw) -> Task:
    Rule = Callable[[Any, Any], Any]
    cases: list[tuple[str, Rule, Rule, list[float]]] = [
        ("x + 3*p", lambda x, p: x + 3 * p, lambda x, p: (1.0, 3.0), [0.7]),
        ("2*x + p", lambda x, p: 2 * x + p, lambda x, p: (2.0, 1.0), [0.7, -0.2, 0.4]),
        ("x*p + x**2", lambda x, p: x * p + x**2, lambda x, p: (p + 2 * x, x), [0.7, -0.2, 0.4]),
        ("x + (p - x**4)/50", lambda x, p: x + (p - x**4) / 50,
         lambda x, p: (1 - 0.08 * x**3, 0.02), [0.5 + k / 100 for k in range(40)]),
    ]  # fmt: skip

    def check(answer: Any) -> None:
        gradient = expect.function(answer, "gradient(step, slopes, x0, p)")
        for formula, step, slopes, p in cases:
            x0 = 0.5 if len(p) < 10 else 0.8
            with expect.case(f"With step(x, p) = {formula}, x0 = {x0} and {len(p)} setting(s)"):
                ends: Any = x0
                for row in np.array(p)[:, None] + 1j * H * np.eye(len(p)):
                    ends = step(ends, row)
                advice = "One run forwards and one sweep backwards are enough."
                forwards = expect.counted(step, 2 * len(p), name="step", advice=advice)
                backwards = expect.counted(slopes, 2 * len(p), name="slopes", advice=advice)
                found = gradient(forwards, backwards, x0, np.array(p))
                advice = (
                    "Give slopes the x from before each step, and go from the last to the first."
                )
                expect.vector(
                    found, ends.imag / H, rtol=1e-11, name="the gradient", otherwise=advice
                )

    return Task(
        statement=r"""
            A simulation starts from the number `x0`, and makes one step for each setting in the
            array `p`: $x_{k+1} = \text{step}(x_k, p_k)$. How does its final $x$ depend on each
            setting?

            Write `gradient(step, slopes, x0, p)`, which returns the list of those slopes, in the
            order of `p`. The function `slopes(x, p_k)` returns the two partial derivatives of
            `step(x, p_k)`: along `x`, and along `p_k`.

            With $n$ settings, you may call each function at most $2n$ times.
            """,
        starter="""
            def gradient(step, slopes, x0, p):
                return ...


            answer = gradient
            """,
        hints=[
            "First run forwards, and keep every $x_k$ in a list.",
            "The bar of the final $x$ is 1. Going backwards, each step gives the bar of its $p_k$, "
            "and then the bar of its $x_k$. Both are the present bar times a partial derivative.",
        ],
        check=check,
        praise="Engineers call this the adjoint method. Weather forecasts use it too.",
    )
