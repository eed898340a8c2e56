"""Lesson 13: gradient descent, momentum, backtracking and minibatches."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import conjgrad
from ...common.types import Array
from ..authoring import Draw, Task, define, expect

Field = Callable[[Array], Any]


@define(
    "13.1", "Two steps with momentum", kind="by hand", difficulty="warm-up", minutes=10, points=2
)
def two_steps(draw: Draw) -> Task:
    a, b = draw.number("a", 0.2, 0.9, 0.1), draw.number("b", 3, 4.5, 0.5)
    p, q = draw.integer("p", 3, 9), draw.integer("q", 1, 4)
    beta = draw.number("beta", 0.4, 0.8, 0.1)

    def rows(share: float, curvatures: Array, keep_first: bool = False) -> list[list[float]]:
        factor = 1 - 0.2 * curvatures
        start = np.array([p, q])
        first = factor * start
        second = first - 0.2 * curvatures * (start if keep_first else first)
        return [first.tolist(), (second + share * (first - start)).tolist()]

    def check(answer: Any) -> None:
        bends = np.array([2 * a, 2 * b])
        mistakes = {
            "Step {step} has no momentum. Add the share of the last move.": rows(0, bends),
            "In step {step} the last move has the wrong sign.": rows(-beta, bends),
            "Step {step} uses the old gradient. Find it again.": rows(beta, bends, True),
            "The slope of a x^2 is 2 a x: a factor of 2 is missing.": rows(beta, bends / 2),
        }
        expect.table(answer, rows(beta, bends), ["x1", "x2"], rtol=0, atol=1e-3, mistakes=mistakes)

    return Task(
        statement=r"""
            Minimise $f = <<a>>\,x_1^2 + <<b>>\,x_2^2$ from $(<<p>>, <<q>>)$, with the rate 0.2 and
            the momentum <<beta>>. Before the first step there is no last move.

            With a calculator, find the point $(x_1, x_2)$ after each of the first two steps, to 3
            decimal places.
            """,
        given={"a": a, "b": b, "p": p, "q": q, "beta": beta},
        starter="answer = [(..., ...), (..., ...)]",
        hints=[
            "The first move is $-0.2$ times the gradient at the start.",
            "The second move is $-0.2$ times the gradient at the new point, plus <<beta>> times "
            "the first move.",
        ],
        check=check,
        praise="Along x1 the two parts of the second move agree. Along x2 they are opposite.",
    )


@define("13.2", "Rates from a Hessian", kind="by hand", difficulty="core", minutes=15, points=3)
def rates_from_a_hessian(draw: Draw) -> Task:
    a, b = draw.number("a", 4, 7, 0.1), draw.number("b", 14, 24, 0.1)
    c = draw.number("c", 5, 7, 0.1)

    def check(answer: Any) -> None:
        limit, best, momentum = expect.parts(answer, "limit", "rate", "momentum")
        low, high = np.linalg.eigvalsh([[a, c], [c, b]])
        mistakes = {
            "That uses a diagonal entry. Use the largest eigenvalue.": 2 / b,
            "That rate is safe, but it is not the limit: a step may cross the valley.": 1 / high,
            "The steepest direction sets the limit, not the gentlest.": 2 / low,
        }
        expect.number(limit, 2 / high, rtol=1e-3, mistakes=mistakes, name="the limit")
        expect.number(best, 2 / (low + high), rtol=1e-3, name="the best rate")
        root = math.sqrt(high / low)
        factor = (root - 1) / (root + 1)
        mistakes = {"That is the factor for each step. The momentum is its square.": factor}
        expect.number(momentum, factor**2, rtol=2e-3, mistakes=mistakes, name="the momentum")

    return Task(
        statement=r"""
            A quadratic has the Hessian $\begin{pmatrix} <<a>> & <<c>> \\ <<c>> & <<b>>
            \end{pmatrix}$. Work with 6 significant digits, and give 4.

            1. With no momentum, what is the limit of stability for the rate?
            2. With no momentum, what is the best fixed rate?
            3. If you may choose both the rate and the momentum, what is the best momentum?
            """,
        given={"a": a, "b": b, "c": c},
        starter='answer = {"limit": ..., "rate": ..., "momentum": ...}',
        hints=[
            r"The eigenvalues solve $(<<a>> - \lambda)(<<b>> - \lambda) = <<c>>^2$.",
            r"The smaller is $m$, the larger is $L$, and $\kappa = L/m$. The lesson's sections on "
            "stability and on momentum have the three formulas.",
        ],
        check=check,
        praise="The best rate is close to the limit, which is why a rate is hard to tune.",
    )


@define("13.3", "Write backtracking", kind="write", difficulty="core", minutes=20, points=3)
def write_backtracking(draw: Draw) -> Task:
    def walled(x: Array) -> float:
        return float(x[0] - math.log(x[0])) if x[0] > 0 else math.nan

    valley: Field = lambda x: x[0] ** 2 + 10 * x[1] ** 2
    #: The formula, f, x, its gradient, the first rate, c, the factor, and the cuts that it needs.
    cases: list[tuple[str, Field, list[float], list[float], float, float, float, int]] = [
        ("x1**2 + 10*x2**2", valley, [4, 1], [8, 20], 0.01, 0.3, 0.5, 0),
        ("x1**2", lambda x: x[0] ** 2, [3], [6], 0.9, 0.3, 0.5, 1),
        ("x1**2 + 10*x2**2", valley, [4, 1], [8, 20], 1, 0.1, 0.5, 4),
        ("x1**2 + 10*x2**2", valley, [4, 1], [8, 20], 1, 0.8, 0.7, 11),
        ("x1**2 + 10*x2**2", valley, [0.04, 0.01], [0.08, 0.2], 1, 0.8, 0.7, 11),
        ("1e9 * x1**2", lambda x: 1e9 * x[0] ** 2, [1], [2e9], 1, 0.3, 0.5, 31),
        ("x1 - ln(x1), which is NaN for x1 <= 0", walled, [5], [0.8], 16, 0.3, 0.5, 2),
    ]

    def check(answer: Any) -> None:
        search = expect.function(answer, "armijo(f, x, g, rate, c, factor)")
        for formula, f, x, g, first, c, factor, cuts in cases:
            label = f"With f = {formula}, x = {x}, rate = {first}, c = {c} and factor = {factor}"
            with expect.case(label):
                point, slopes = np.array(x, dtype=float), np.array(g, dtype=float)
                advice = "Does the rate get smaller, and is your test the one in the statement?"
                counted = expect.counted(f, 200, advice=advice)
                found = search(counted, point, slopes, first, c, factor)
                rate = expect.number(found, name="the rate")
                fall = f(point) - f(point - rate * slopes)
                expect.that(not math.isnan(fall), "Your rate lands where f is NaN. Cut it again.")
                expect.that(fall > 0, "A step with your rate does not lower f.")
                expect.that(
                    fall > c * rate * slopes @ slopes,
                    "A step with your rate lowers f, but not by enough.",
                )
                expect.that(
                    expect.close(rate, first * factor**cuts, 1e-9),
                    "Your rate passes the test, but it is not the first in the sequence that does.",
                )

    return Task(
        statement=r"""
            Write `armijo(f, x, g, rate, c, factor)`. The array `g` is the gradient at the array
            `x`, and is not zero. Try `rate`, then `rate * factor`, then `rate * factor**2`, and so
            on. Return the first rate $\eta$ for which

            $$f(\mathbf{x}) - f(\mathbf{x} - \eta\,\mathbf{g}) >
            c\,\eta\;\mathbf{g}\cdot\mathbf{g}.$$

            A long step may land where `f` returns NaN, "not a number". Such a rate must fail.
            """,
        starter="""
            def armijo(f, x, g, rate, c, factor):
                return ...


            answer = armijo
            """,
        hints=[
            "Test the rate that you are given before you cut it. `g @ g` is the dot product.",
            "Every `<` or `>` with NaN is False. So ask whether the test passes, and return if it "
            "does. Do not ask whether it fails.",
        ],
        check=check,
        praise="It also steps back from places where f has no value, which a fixed rate cannot do.",
    )


@define(
    "13.4", "Read a run that diverges", kind="diagnose", difficulty="core", minutes=15, points=3
)
def read_a_run(draw: Draw) -> Task:
    centre, gap = draw.number("centre", 2, 9, 0.1), draw.number("gap", 0.5, 1.5, 0.1)
    factor, rate = -draw.number("growth", 1.2, 1.9, 0.1), draw.number("rate", 0.02, 0.09, 0.01)
    xs = [round(centre + gap * factor**k, 4) for k in range(4)]

    def check(answer: Any) -> None:
        curvature, minimum, best = expect.parts(answer, "curvature", "minimum", "rate")
        bend = (1 - factor) / rate
        mistakes = {
            "The moves change direction, so the factor is negative.": (1 + factor) / rate,
            "That is the a of a x^2. The curvature is the second derivative.": bend / 2,
        }
        expect.number(curvature, bend, rtol=1e-3, mistakes=mistakes, name="the curvature")
        expect.number(minimum, centre, rtol=1e-3, name="the place of the minimum")
        mistakes = {"That is the limit of stability, at which x jumps for ever.": 2 / bend}
        expect.number(best, 1 / bend, rtol=1e-3, mistakes=mistakes, name="the rate")

    return Task(
        statement=r"""
            A friend ran gradient descent on a parabola, with the rate <<rate>> and no momentum. The
            first four values of $x$ were <<xs>>.

            The run failed, but it tells you all that you need. Find the curvature $f''$, the $x$ of
            the minimum, and the rate that would get there in one step. Give 4 significant digits.
            """,
        given={"rate": rate, "xs": xs},
        starter='answer = {"curvature": ..., "minimum": ..., "rate": ...}',
        hints=[
            r"Each step multiplies the distance from the minimum by $1 - \eta\lambda$. So each "
            "move is that same multiple of the move before it.",
            r"The first move is $-\eta\lambda\,(x_0 - x^*)$. When you know $\lambda$, this gives "
            "the minimum $x^*$.",
        ],
        check=check,
        praise="You found a curvature from a change of slope. BFGS is built on that idea.",
    )


@define("13.5", "Repair a training loop", kind="debug", difficulty="core", minutes=20, points=3)
def training_loop(draw: Draw) -> Task:
    A = np.array([[1, 0.5], [1, -1], [1, 2], [1, 0.2], [1, -0.7], [1, 1.4], [1, -1.6]])
    A = np.column_stack([A, A[:, 1] ** 2 / 4])
    y = np.array([2.1, -0.9, 5.2, 1.3, -0.5, 3.9, -2.0])
    #: How many rows, the rate, the size, the passes, and advice. Each case adds one demand.
    cases = [
        (1, 0.1, 1, 1, "Check the gradient of one row."),
        (1, 0.3, 1, 1, "Use the rate that you are given."),
        (4, 0.1, 4, 1, "The gradient is the mean over the minibatch."),
        (6, 0.1, 2, 1, "Each minibatch makes one step, from the latest weights."),
        (7, 0.1, 3, 1, "Use the last, short minibatch too, and take the mean over its own rows."),
        (7, 0.1, 3, 4, "Each pass should go on from the weights that the last one reached."),
    ]

    def check(answer: Any) -> None:
        train = expect.function(answer, "train(A, y, rate, size, passes)")
        for count, rate, size, passes, advice in cases:
            label = f"With {count} row(s) of 3 numbers, rate = {rate}, size = {size}"
            with expect.case(f"{label} and passes = {passes}"):
                w = np.zeros(3)
                for rows in np.split(np.arange(count), range(size, count, size)) * passes:
                    w -= rate * np.mean([(A[i] @ w - y[i]) * A[i] for i in rows], axis=0)
                found = train(A[:count], y[:count], rate, size, passes)
                expect.vector(found, w, rtol=1e-9, name="the list of weights", otherwise=advice)

    return Task(
        statement=r"""
            `train(A, y, rate, size, passes)` should fit a linear model by minibatches, from
            $\mathbf{w} = 0$. Row $i$ has the loss
            $\tfrac12(\mathbf{a}_i\cdot\mathbf{w} - y_i)^2$.

            Each pass takes the rows in order, `size` at a time; they are already shuffled. The last
            minibatch may be shorter. Each step uses the mean gradient of its minibatch.

            The code has three bugs. Repair it.
            """,
        starter="""
            def train(A, y, rate, size, passes):
                for _ in range(passes):
                    w = np.zeros(A.shape[1])
                    for first in range(0, len(y) - size + 1, size):
                        rows, wanted = A[first : first + size], y[first : first + size]
                        gradient = (rows @ w - wanted) @ rows
                        w = w - rate * gradient
                return w


            answer = train
            """,
        hints=[
            "Give it one row, and then the same row twice in one minibatch. The step should not "
            "change.",
            "Print `first` for 7 rows and `size = 3`. Then compare one pass with two.",
        ],
        check=check,
        praise="None of those bugs raised an error. Test a training loop on a few rows first.",
    )


@define(
    "13.6", "When does the joint break?", kind="fit", difficulty="challenge", minutes=30, points=5
)
def glued_joint(draw: Draw) -> Task:
    strength, spread = draw.integer("strength", 1800, 2200), draw.integer("spread", 150, 260)
    loads = np.arange(1200.0, 2800.0, 20.0)
    y = np.where(loads > strength + draw.noise("scatter", len(loads), spread), 1.0, -1.0)
    # One weak joint and one strong one: without an overlap, the loss has no minimum.
    y[(strength - 1300) // 20], y[(strength - 1100) // 20] = 1, -1

    @functools.cache
    def best() -> tuple[float, float]:
        u = (loads - 2000) / 500
        loss = lambda w: np.mean(np.logaddexp(0, -y * (w[0] + w[1] * u)))
        w = conjgrad(loss, [0.1, 3], display="off").x
        return 2000 - 500 * w[0] / w[1], 500 / w[1]

    def check(answer: Any) -> None:
        half, safe = expect.parts(answer, "half", "safe")
        middle, width = best()
        advice = "Check that your run ended at a minimum, and convert back to newtons."
        expect.number(
            half, middle, rtol=0, atol=1, name="the load for 50%", otherwise=advice, unit="N"
        )
        mistakes = {"At that load 95% break, not 5%.": middle + width * math.log(19)}
        right = middle - width * math.log(19)
        expect.number(
            safe,
            right,
            rtol=0,
            atol=1,
            mistakes=mistakes,
            name="the load for 5%",
            otherwise=advice,
            unit="N",
        )

    return Task(
        statement=r"""
            Eighty glued joints were each tested once, at the `loads` in newtons. The label `y` is 1
            if the joint broke, and $-1$ if it held. The data are synthetic.

            Give a joint the score $z = w_1 + w_2 \times \text{load}$. In logistic regression, its
            chance of breaking is $1/(1 + e^{-z})$. Find the weights that minimise the lesson's
            loss, with `gradient_descent`.

            At what load do half of the joints break? At what load do only 5% break? Give both to
            the nearest newton.
            """,
        given={"loads": loads, "y": y},
        starter='answer = {"half": ..., "safe": ...}',
        hints=[
            "In newtons the condition number is huge. Use `u = (loads - 2000) / 500` instead.",
            "The loss is `np.mean(np.logaddexp(0, -y * (w[0] + w[1] * u)))`.",
            r"A chance $P$ needs the score $z = \ln(P/(1 - P))$. Solve for `u`, and then for the "
            "load.",
        ],
        check=check,
        praise="The loss is convex, so no other weights fit these tests better.",
    )
