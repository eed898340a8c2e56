"""Lesson 14: the secant condition, Wolfe's conditions and BFGS."""

from typing import Any

import numpy as np

from ... import bfgs
from ...common.types import Array, Curve
from ..authoring import Draw, Task, define, expect


@define("14.1", "One correction", kind="by hand", difficulty="warm-up", minutes=15, points=2)
def one_correction(draw: Draw) -> Task:
    a, b = draw.number("a", 0.5, 2, 0.1), draw.number("b", 2, 4, 0.1)
    p, q = draw.number("p", 0.5, 2, 0.1), draw.number("q", -3, -1.5, 0.1)
    g0 = [round(p - a, 1), round(q - b, 1)]

    def check(answer: Any) -> None:
        matrix, direction = expect.parts(answer, "M", "direction")
        s, y, g1 = np.array([2.0, 1.0]), np.array([a, b]), np.array([p, q])
        # The Hessian's own estimate, of which M is the inverse.
        hessian = np.eye(2) - np.outer(s, s) / (s @ s) + np.outer(y, y) / (s @ y)
        right, last = np.linalg.inv(hessian), np.outer(s, s) / (s @ y)
        turned = np.eye(2) - np.outer(y, s) / (s @ y)
        slips = {
            "That leaves out the last term, so M @ y is 0.": right - last,
            "You have A and its transpose in the wrong order.": turned @ turned.T + last,
        }
        expect.array(matrix, right, rtol=1e-3, atol=1e-3, mistakes=slips, name="M")
        mistakes = {
            "That points uphill. The direction has a minus sign.": right @ g1,
            "That uses the old gradient. Use the one at the new point.": -right @ g0,
        }
        expect.vector(direction, -right @ g1, rtol=2e-3, atol=3e-3, mistakes=mistakes, name="d")

    return Task(
        statement=r"""
            A step $\mathbf{s} = (2, 1)$ changes the gradient from $(<<p0>>, <<q0>>)$ to
            $(<<p>>, <<q>>)$. Before this step, $M$ is the identity matrix.

            With a calculator, find the corrected $M$ from the BFGS formula, and the next direction
            $\mathbf{d}$. Work with 5 decimal places, and give 3.
            """,
        given={"p0": g0[0], "q0": g0[1], "p": p, "q": q},
        starter='answer = {"M": [[..., ...], [..., ...]], "direction": [..., ...]}',
        hints=[
            r"$\mathbf{y}$ is the new gradient minus the old one. Find $\mathbf{s}\cdot\mathbf{y}$ "
            r"first, and then the matrix $A$.",
            r"Row $j$, column $k$ of $\mathbf{s}\mathbf{y}^T$ is $s_jy_k$. Check that your $M$ is "
            r"symmetric, and that $M\mathbf{y} = \mathbf{s}$.",
        ],
        check=check,
        praise="Your M turns y into s, as the true inverse Hessian would on a quadratic.",
    )


@define("14.2", "Good enough", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def good_enough(draw: Draw) -> Task:
    a = draw.number("a", 4, 9, 0.1)
    b = draw.number("b", 1, 1.9, 0.05) * draw.choice("size", [0.1, 1.5, 10])
    b = round(b, 3)

    def check(answer: Any) -> None:
        shortest, longest, full = expect.parts(answer, "shortest", "longest", "full step")
        bottom = a / (2 * b)
        low, high = 0.1 * bottom, 1.6 * bottom
        exact = {"That is the exact minimum. Other steps are good enough too.": bottom}
        lost = {"There the slope has lost 90% of its size. It need only lose 10%.": 0.9 * bottom}
        expect.number(shortest, low, rtol=1e-3, mistakes=exact | lost, name="the shortest step")
        level = {"There f has not fallen at all. It must fall enough.": 2 * bottom}
        expect.number(longest, high, rtol=1e-3, mistakes=exact | level, name="the longest step")
        right = "short" if low > 1 else "long" if high < 1 else "accepted"
        expect.choice(full, ["short", "accepted", "long"], right, name="the word for the full step")

    return Task(
        statement=r"""
            Along a line, $\phi(t) = 20 - <<a>>\,t + <<b>>\,t^2$. A line search uses Wolfe's
            conditions, with $c_1 = 0.2$ and $c_2 = 0.9$.

            Find the shortest and the longest step that it accepts, to 4 significant digits. Is the
            full step, $t = 1$, too `"short"`, `"accepted"` or too `"long"`?
            """,
        given={"a": a, "b": b},
        starter='answer = {"shortest": ..., "longest": ..., "full step": ...}',
        hints=[
            r"The slope at the start is $\phi'(0) = -<<a>>$.",
            r"Solve $\phi'(t) = c_2\,\phi'(0)$ for one end, and "
            r"$\phi(t) = \phi(0) + c_1t\,\phi'(0)$ for the other.",
        ],
        check=check,
        praise="The longest is 16 times the shortest, so a good step is easy to find.",
    )


@define("14.3", "The step that spoiled M", kind="diagnose", difficulty="core", minutes=15, points=3)
def spoiled(draw: Draw) -> Task:
    bad = draw.integer("bad", 1, 4)
    lengths = [[draw.number(f"s{k}{j}", 0.3, 0.9, 0.01) for j in range(2)] for k in range(6)]
    steps = np.array(lengths) * [[1, 1], [1, -1], [1, 1], [-1, 1], [1, 1], [1, -1]]
    # At every step the slope along s starts negative. At the bad one it grows steeper.
    points = np.vstack([[0.0, 0.0], np.cumsum(steps, axis=0)]).round(2)
    slopes = np.zeros((7, 2))
    slopes[0] = -4 * steps[0]
    for k, s in enumerate(steps):
        ahead = steps[(k + 1) % 6]
        along = (1.5 if k == bad else 0.4) * (slopes[k] @ s)
        slopes[k + 1] = np.linalg.solve([s, ahead], [along, -2.0 * (ahead @ ahead)]).round(2)

    def check(answer: Any) -> None:
        step, product, cause = expect.parts(answer, "step", "sy", "cause")
        late = {"That step starts where the bad one ends. Step k starts at points[k].": bad + 1}
        expect.whole(step, bad, mistakes=late, name="the step", unit="step")
        right = float(steps[bad] @ (slopes[bad + 1] - slopes[bad]))
        sign = {"Check the sign: s and y are both the new value minus the old.": -right}
        expect.number(product, right, rtol=0, atol=1e-3, mistakes=sign, name="s @ y")
        why = {"long": "A longer step would have reached a place where the line is less steep."}
        expect.choice(cause, ["short", "long"], "short", why=why)

    return Task(
        statement=r"""
            A colleague's program uses the BFGS formula, but its line search checks only that $f$
            falls enough. In this synthetic record of a run, step $k$ goes from `points[k]` to
            `points[k + 1]`, and `gradients[k]` is the gradient at `points[k]`.

            After one of the steps, $M$ cannot be positive definite, whatever it was before. Give
            that step's $k$, and its $\mathbf{s}\cdot\mathbf{y}$ to 3 decimal places. Would Wolfe's
            conditions call that step too `"short"` or too `"long"`?
            """,
        given={"points": points, "gradients": slopes},
        starter='answer = {"step": ..., "sy": ..., "cause": ...}',
        hints=[
            r"After the correction, $\mathbf{y}\cdot M\mathbf{y} = \mathbf{y}\cdot\mathbf{s}$. "
            r"What sign must that have?",
            "For each `k`, print `s @ gradients[k]` and `s @ gradients[k + 1]`. These are the "
            "slopes along the step, at its two ends.",
        ],
        check=check,
        praise="Wolfe's second condition exists to prevent exactly this.",
    )


@define("14.4", "Repair the correction", kind="debug", difficulty="core", minutes=20, points=3)
def repair_the_correction(draw: Draw) -> Task:
    cases: list[tuple[list[list[float]], list[float], list[float]]] = [
        ([[1, 0], [0, 1]], [1, 0], [2, 1]),
        ([[2, 1], [1, 3]], [1, -2], [3, -1]),
        ([[4, 1, 0], [1, 3, -1], [0, -1, 2]], [1, 2, -1], [2, 1, 1]),
        ([[3]], [2], [8]),
        ([[2, 1], [1, 3]], [1e-9, 2e-9], [3e-9, 1e-9]),
        ([[2, 1], [1, 3]], [1e-20, 2e-20], [3e-20, 1e-20]),
        ([[2, 1], [1, 3]], [1, 1], [1, -2]),
        ([[2, 1], [1, 3]], [1, 1], [1, -1]),
    ]

    def check(answer: Any) -> None:
        correct = expect.function(answer, "corrected(M, s, y)")
        for case in cases:
            with expect.case("With M = {}, s = {} and y = {}".format(*case)):
                M, s, y = (np.array(part, dtype=float) for part in case)
                new = expect.array(correct(M, s, y), shape=M.shape, name="the new M")
                if s @ y <= 0:
                    expect.that(expect.close(new, M), "s @ y is not positive, so keep the old M.")
                    continue
                expect.that(
                    not expect.close(new, M),
                    "Your M is unchanged, so it fails the secant condition. Correct it whenever "
                    "s @ y is positive, however small.",
                )
                expect.that(expect.close(new, new.T, 1e-9, 1e-9), "The new M is not symmetric.")
                expect.that(
                    expect.close(new @ y, s, 0, 1e-9 * abs(s).max()),
                    "The new M fails the secant condition: M @ y is not s.",
                )
                B = np.linalg.inv(M)
                B += np.outer(y, y) / (s @ y) - np.outer(B @ s, B @ s) / (s @ B @ s)
                expect.that(
                    expect.close(new @ B, np.eye(len(s)), 0, 1e-8),
                    "That meets the secant condition, but it is not the BFGS formula.",
                )

    return Task(
        statement=r"""
            `corrected(M, s, y)` should return the matrix that the BFGS formula gives. If
            $\mathbf{s}\cdot\mathbf{y}$ is not positive, it should return `M` unchanged. It has four
            bugs. Find them by testing what the result must satisfy, and repair them.
            """,
        starter="""
            def corrected(M, s, y):
                sy = s @ y
                if abs(sy) < 1e-10:
                    return M
                A = np.eye(len(s)) - np.outer(y, s) / sy
                return A * M * A.T + s * s / sy


            answer = corrected
            """,
        hints=[
            "Try the lesson's example: `M = np.eye(2)`, with s = (1, 0) and y = (2, 1) as arrays. "
            "Is the result symmetric? Does it turn `y` into `s`?",
            "`*` multiplies entry by entry. And `A.T @ y` should be zero: is it?",
            "Try a negative `s @ y`. Then try a good step of 1e-9, as for an atom in metres.",
        ],
        check=check,
        praise="A fixed limit such as 1e-10 hides a choice of units. A test of the sign does not.",
    )


@define("14.5", "A stricter search", kind="write", difficulty="challenge", minutes=30, points=4)
def stricter_search(draw: Draw) -> Task:
    cases: list[tuple[str, Curve, Curve]] = [
        ("(t - 1.05)**2", lambda t: (t - 1.05) ** 2, lambda t: 2 * (t - 1.05)),
        ("(t - 0.7)**2", lambda t: (t - 0.7) ** 2, lambda t: 2 * (t - 0.7)),
        ("(t - 3000)**2", lambda t: (t - 3000) ** 2, lambda t: 2 * (t - 3000)),
        ("1e9*t**4 - t", lambda t: 1e9 * t**4 - t, lambda t: 4e9 * t**3 - 1),
        ("t**6/1e6 - t", lambda t: t**6 / 1e6 - t, lambda t: 6 * t**5 / 1e6 - 1),
        ("-t*(1 - t)**3 - t/1e5", lambda t: -t * (1 - t) ** 3 - t / 1e5,
         lambda t: (1 - t) ** 2 * (4 * t - 1) - 1e-5),
    ]  # fmt: skip

    def check(answer: Any) -> None:
        search = expect.function(answer, "strong_wolfe(phi, slope)")
        for formula, phi, slope in cases:
            with expect.case(f"With phi(t) = {formula}"):
                advice = "Each trial should halve the interval, or make t several times longer."
                values = expect.counted(phi, 150, name="phi", advice=advice)
                slopes = expect.counted(slope, 150, name="slope", advice=advice)
                t = expect.number(search(values, slopes), name="t")
                expect.that(t > 0, "The step must be positive.")
                expect.that(
                    phi(t) <= phi(0) + 1e-4 * t * slope(0),
                    f"At t = {t:g}, phi has not fallen enough.",
                )
                limit = 0.1 * abs(slope(0))
                expect.that(slope(t) >= -limit, f"At t = {t:g}, phi is still falling steeply.")
                expect.that(slope(t) <= limit, f"At t = {t:g}, phi is already rising steeply.")
                is_enough = phi(1) <= phi(0) + 1e-4 * slope(0) and abs(slope(1)) <= limit
                expect.that(t == 1 or not is_enough, "t = 1 is good enough here, so return it.")

    return Task(
        statement=r"""
            The lesson's search accepts a step that goes far past the bottom. The *strong* Wolfe
            conditions forbid that. Here they are, with a strict $c_2$:

            $$\phi(t) \le \phi(0) + 10^{-4}\,t\,\phi'(0), \qquad |\phi'(t)| \le 0.1\,|\phi'(0)|.$$

            Write `strong_wolfe(phi, slope)`, which returns a $t > 0$ that meets both. `phi(t)` and
            `slope(t)` give $\phi$ and $\phi'$, and $\phi'(0)$ is negative. Try $t = 1$ first, and
            return it if it is good enough. Call each function at most 150 times, and use none of
            the package's routines.
            """,
        starter="""
            def strong_wolfe(phi, slope):
                short, t, long = 0.0, 1.0, math.inf
                return ...


            answer = strong_wolfe
            """,
        hints=[
            "Keep a step that is too short and one that is too long, as the listing does.",
            "There are now two ways to be too long: phi has not fallen enough, or it is rising "
            "steeply.",
        ],
        check=check,
        praise="The nearer c2 is to 0, the nearer this comes to an exact line search.",
    )


@define("14.6", "The quickest path", kind="model", difficulty="project", minutes=40, points=6)
def quickest_path(draw: Draw) -> Task:
    oil, glass = draw.number("oil", 1.4, 1.5, 0.01), draw.number("glass", 1.6, 1.9, 0.01)
    depth, across = draw.number("depth", 4, 9, 0.1), draw.number("across", 15, 30, 0.1)
    thickness, index = np.array([10, 3, depth, 5]), np.array([1, oil, 1.33, glass])

    def picoseconds(x: Array) -> float:
        return float(index @ np.hypot(thickness, np.diff([0, *x, across])) / 0.299792458)

    def check(answer: Any) -> None:
        crossings, time = expect.parts(answer, "crossings", "time")
        straight = across * np.cumsum(thickness)[:-1] / thickness.sum()
        best = bfgs(picoseconds, straight, display="off")
        mistakes = {
            "That is the straight line: the shortest path, but not the quickest.": straight,
            "Those are in metres. Give them in mm.": best.x / 1000,
            "Measure each crossing from the source, not from the last one.": np.diff([0, *best.x]),
        }
        expect.vector(
            crossings,
            best.x,
            rtol=0,
            atol=2e-3,
            mistakes=mistakes,
            name="the list of crossings",
            unit="mm",
        )
        slips = {"That is in seconds. Give it in picoseconds.": best.fun * 1e-12}
        expect.number(time, best.fun, mistakes=slips, name="the time", unit="ps", field="fun")

    return Task(
        statement=r"""
            Light takes the path of least time. In a material with refractive index $n$, its speed
            is $c/n$, where $c = 299\,792\,458$ m/s. A ray goes down through four level layers:

            | layer | thickness (mm) | $n$ |
            |---|--:|--:|
            | air | 10 | 1 |
            | oil | 3 | <<oil>> |
            | water | <<depth>> | 1.33 |
            | glass | 5 | <<glass>> |

            The source is at the top of the air. The detector is at the bottom of the glass,
            <<across>> mm to one side. Use `bfgs` to find where the ray crosses the three boundaries
            between the layers. Give their sideways distances from the source in mm, to 3 decimal
            places, and the time in picoseconds ($10^{-12}$ s), to 5 significant digits.

            Afterwards, print $n\sin\theta$ for each layer, where $\theta$ is the ray's angle from
            the vertical. Which law have you found?
            """,
        given={"oil": oil, "glass": glass, "depth": depth, "across": across},
        starter="""
            def time(crossings):
                return ...


            answer = {"crossings": ..., "time": ...}
            """,
        hints=[
            "The ray is straight inside each layer. `np.diff([0, *crossings, across])` gives the "
            "four sideways distances.",
            "`np.hypot` gives the four lengths. Multiply each by n/c, and add. Keep one unit of "
            "length throughout.",
        ],
        check=check,
        praise="n sin(theta) is the same in every layer. That is Snell's law.",
    )
