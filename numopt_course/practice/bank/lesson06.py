"""Lesson 6: the amoeba."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import amoeba
from ...common.types import Array
from ...core.objective import Objective
from ...methods.amoeba import crawl
from ..authoring import Draw, Task, Wrong, define, expect

Surface = Callable[[Array], Any]


def _moved(f: Surface, simplex: Any) -> tuple[str, Array]:
    """The name of the package's move, and the simplex after it, with any new vertex last."""
    points = np.array(sorted(np.array(simplex, dtype=float), key=f))
    name = crawl(Objective(f, n=points.shape[1]), points, [f(point) for point in points])
    return name, points


@define("6.1", "Three moves by hand", kind="by hand", difficulty="warm-up", minutes=15, points=2)
def three_moves(draw: Draw) -> Task:
    p, q = draw.number("p", 4, 9, 0.1), draw.number("q", 3, 9, 0.1)
    # From each of these offsets the three moves are all different, and no comparison is close.
    offsets = [(-2.7, 1), (-2.3, 1.3), (-0.7, -1.4), (1.7, 1.3), (2.5, -2), (3.3, -0.8)]
    right, up = draw.choice("offset", offsets)
    a, b = round(p + right, 1), round(q + up, 1)
    simplex = [(p, q), (round(p + 1, 1), q), (p, round(q + 1, 1))]

    def f(x: Array) -> Any:
        return (x[0] - a) ** 2 + 2 * (x[1] - b) ** 2

    def check(answer: Any) -> None:
        rows, reflections, points = [], [], np.array(simplex)
        for _ in range(3):
            best, second, worst = sorted(points, key=f)
            name, points = _moved(f, points)
            rows.append((name.split()[0], *points[-1]))
            reflections.append(("reflect", *(best + second - worst)))
        mistakes = {
            "At step {step} your reflection is right, but the move does not end there. Compare "
            "its value with the best and the second worst.": reflections
        }
        moves = ["reflect", "expand", "contract"]
        expect.table(
            answer, rows, ["move", "x1", "x2"], options=moves, atol=1e-3, mistakes=mistakes
        )

    return Task(
        statement=rf"""
            Minimise $f = (x_1 - <<a>>)^2 + 2\,(x_2 - <<b>>)^2$ from the simplex with vertices
            $(<<p>>, <<q>>)$, $({p + 1:g}, <<q>>)$ and $(<<p>>, {q + 1:g})$. Make three moves by the
            lesson's rules, with a calculator and a sketch.

            For each, give its name (`"reflect"`, `"expand"` or `"contract"`) and the vertex that
            it adds, to 3 decimal places. An expansion that is tried but not kept is a `"reflect"`,
            and both kinds of contraction are `"contract"`.
            """,
        given={"a": a, "b": b, "p": p, "q": q},
        starter="""
            answer = [
                (..., ..., ...),  # (move, x1, x2)
                (..., ..., ...),
                (..., ..., ...),
            ]
            """,
        hints=[
            "Before every move, rank the three vertices again. The centroid leaves out the worst.",
            r"Always try $\mathbf{c} + (\mathbf{c} - \mathbf{w})$ first. Its value decides what "
            "else you try.",
            "A contraction goes halfway to the centroid from the lower of the worst vertex and its "
            "reflection.",
        ],
        check=check,
        praise="You never needed a slope, only which of two values was lower.",
    )


@define("6.2", "Neat, but wrong", kind="diagnose", difficulty="core", minutes=15, points=3)
def neat_but_wrong(draw: Draw) -> Task:
    a, b = draw.number("a", 6, 9, 0.1), draw.number("b", 0.2, 1, 0.1)
    m = draw.number("m", 0.5, 1.5, 0.05)

    def check(answer: Any) -> None:
        cause, end = expect.parts(answer, "cause", "end")
        why = {
            "tolerance": "No tolerance would help. Sketch where the first few trial points lie.",
            "local minimum": "This f is a bowl, with only one minimum.",
            "kink": "This f is a polynomial, and smooth everywhere.",
        }
        expect.choice(cause, [*why, "simplex"], "simplex", why=why, name="the cause")
        line = np.array([1, m])
        mistakes = {
            "That is the true minimum, which this simplex can never reach.": [a, -b],
            "That is the nearest reachable point to the minimum, but not the lowest.": line
            * (a - m * b)
            / (1 + m**2),
        }
        right = line * (a - 3 * m * b) / (1 + 3 * m**2)
        expect.vector(end, right, rtol=6e-4, mistakes=mistakes, name="the end point")

    return Task(
        statement=rf"""
            A friend's own amoeba makes the lesson's four moves correctly. They try it on
            $f = (x_1 - <<a>>)^2 + 3\,(x_2 + <<b>>)^2$, with the vertices $(0, 0)$, $(1, <<m>>)$ and
            $(2, {2 * m:g})$. It converges, but to the wrong point.

            1. What is the cause: the `"tolerance"`, a `"local minimum"`, the `"simplex"` or a
               `"kink"` (a sharp corner in $f$)?
            2. Without running it, work out where it ends, to 4 significant digits.
            """,
        given={"a": a, "b": b, "m": m},
        starter='answer = {"cause": ..., "end": [..., ...]}',
        hints=[
            "Plot the three vertices. Where can a reflection, or any other move, take one of them?",
            r"Every trial point has the form $(t, <<m>>\,t)$. So $f$ is a function of $t$ alone.",
        ],
        check=check,
        praise="No move can turn zero area into more. That is why amoeba refuses such a simplex.",
    )


@define("6.3", "A well-shaped start", kind="write", difficulty="core", minutes=25, points=3)
def regular_simplex(draw: Draw) -> Task:
    cases = [([0, 0], 1), ([3, -2], 0.5), ([1, 2, 3], 2), ([5], 0.1), ([0, 1, 0, 1, 0, 1, 9], 1e-3)]

    def check(answer: Any) -> None:
        build = expect.function(answer, "regular_simplex(x0, size)")
        for x0, size in cases:
            with expect.case(f"With x0 = {x0} and size = {size}"):
                found = build(np.array(x0, dtype=float), size)
                points = expect.array(found, shape=(len(x0) + 1, len(x0)), name="the simplex")
                at_start = expect.close(points[0], x0, 0, 1e-9)
                expect.that(at_start, "The first vertex should be x0 itself.")
                for i, j in itertools.combinations(range(len(points)), 2):
                    edge = np.linalg.norm(points[i] - points[j])
                    expect.that(
                        expect.close(edge, size),
                        f"The edge from vertex {i} to vertex {j} has length {edge:.5g}, not size.",
                    )

    return Task(
        statement="""
            The default simplex takes its shape from the start: at $(1, 1000)$ it is a thousand
            times as tall as it is wide. When the variables share a unit, a *regular* simplex, such
            as an equilateral triangle, treats all directions alike.

            Write `regular_simplex(x0, size)` for any number $n$ of variables. It returns $n + 1$
            vertices, one a row. The first is the array `x0`, and every two are `size` apart.
            """,
        starter="""
            def regular_simplex(x0, size):
                return ...


            answer = regular_simplex
            """,
        hints=[
            r"The points $s\,\mathbf{e}_1, \dots, s\,\mathbf{e}_n$, one on each axis, are all the "
            "same distance apart. Which $s$ makes that `size`?",
            r"Adding the same number $q$ to every coordinate of those points keeps their distances "
            "from each other. Choose $q$ to put them `size` from the origin too.",
            r"Solve $(s + q)^2 + (n - 1)\,q^2 = \text{size}^2$ for $q$. The rows of "
            r"`np.eye(n)` are "
            r"the $\mathbf{e}_j$. Add `x0` last.",
        ],
        check=check,
        praise="Pass it to amoeba as simplex=, at the start or for a restart.",
    )


@define("6.4", "A lame amoeba", kind="debug", difficulty="core", minutes=25, points=3)
def lame_amoeba(draw: Draw) -> Task:
    def bowl(*centre: float) -> tuple[str, Surface]:
        terms = [f"(x{i} {'-' if c > 0 else '+'} {abs(c)})**2" for i, c in enumerate(centre, 1)]
        formula = " + 2*".join(terms)
        return formula, lambda x: (x[0] - centre[0]) ** 2 + 2 * np.sum((x[1:] - centre[1:]) ** 2)

    ring: tuple[str, Surface] = (
        "(x1**2 + x2**2 - 1)**2 + 0.01*x1 + 0.015*x2**2",
        lambda x: (x @ x - 1) ** 2 + 0.01 * x[0] + 0.015 * x[1] ** 2,
    )
    corner = [[0, 0], [1, 0], [0, 1]]
    cases: list[tuple[tuple[str, Surface], Any, str]] = [
        (bowl(5, -4), corner, "It should expand."),
        (bowl(0.9, -0.9), corner, "It should try to expand, but keep the lower of the two points."),
        (bowl(0.9, -0.4), corner, "It should reflect."),
        (bowl(0.3, 0.2), corner, "It should contract inside."),
        (bowl(0.4, -0.3), corner, "It should contract outside."),
        (ring, [[-1, 0], [1, 0], [0, 1]], "It should shrink towards the best vertex."),
        (bowl(4, 3, -5), [[0, 0, 0], *np.eye(3).tolist()], "It should expand, with four vertices."),
    ]

    def check(answer: Any) -> None:
        move = expect.function(answer, "move(f, points)")
        for (formula, f), simplex, advice in cases:
            with expect.case(f"With f = {formula}, from {simplex}"):
                counted = expect.counted(f, 200)
                found = move(counted, list(np.array(simplex, dtype=float)))
                points = expect.array(found, shape=np.shape(simplex), name="the simplex returned")
                right = sorted(_moved(f, simplex)[1], key=f)
                if not expect.close(sorted(points, key=f), right, 0, 1e-9):
                    off = 2 * np.mean(simplex, axis=0) - max(np.array(simplex), key=f)
                    expect.that(
                        not any(expect.close(point, off, 0, 1e-9) for point in counted.points),
                        "It reflects through the mean of all the vertices. Which of them belong "
                        "in the centroid?",
                    )
                    raise Wrong(f"The new simplex is not right. {advice}")

    return Task(
        statement="""
            `move(f, points)` takes a list of $n + 1$ arrays, and should return the simplex after
            one move by the lesson's rules, in any order. (Between two lists, `+` joins them.)

            It has three bugs. They are hard to notice, because an amoeba may still reach a minimum
            with them. Work out single moves on paper, compare, and repair it.
            """,
        starter="""
            def move(f, points):
                points = sorted(points, key=f)  # lowest f first
                best, second_worst, worst = points[0], points[-2], points[-1]
                c = sum(points) / len(points)
                reflected = c + (c - worst)
                if f(reflected) <= f(best):
                    return points[:-1] + [c + 2 * (c - worst)]
                if f(reflected) < f(second_worst):
                    return points[:-1] + [reflected]
                if f(reflected) < f(worst):
                    worst = reflected
                halfway = (c + worst) / 2
                if f(halfway) < f(worst):
                    return points[:-1] + [halfway]
                return [(point + c) / 2 for point in points[:-1] + [worst]]


            answer = move
            """,
        hints=[
            "Try the triangle (0, 0), (1, 0), (0, 1) on `f = lambda x: x[1]`. Where is `c`?",
            "The expanded point may be higher than the reflected one. What happens here then?",
            "No move may ever lose the best point found so far. Does the last line?",
        ],
        check=check,
        praise="Testing one move finds bugs that a test of the final answer would miss.",
    )


@define("6.5", "Two bad readings", kind="fit", difficulty="challenge", minutes=25, points=4)
def two_bad_readings(draw: Draw) -> Task:
    offset, gain = draw.number("offset", 0.5, 2, 0.01), draw.number("gain", 0.15, 0.25, 0.0005)
    load = np.arange(0.0, 130.0, 10.0)
    signal = offset + gain * load + draw.noise("signal", len(load), 0.05)
    signal[draw.integer("first", 6, 8)] += 3
    signal[draw.integer("second", 9, 11)] += 5
    signal = np.round(signal, 3)

    def misfit(line: Any) -> float:
        return float(np.abs(line[0] + line[1] * load - signal).sum())

    def check(answer: Any) -> None:
        squares = np.polyfit(load, signal, 1)[::-1]
        line = expect.vector(answer, size=2, unit=["mV", "mV/kg"])
        expect.that(
            not expect.close(line, squares, 1e-2, 1e-3),
            "That is the least-squares line, which the bad readings have dragged away.",
        )
        # Some best line passes through two of the readings, so trying every pair finds one.
        i, j = np.triu_indices(len(load), 1)
        slopes = (signal[j] - signal[i]) / (load[j] - load[i])
        least = (
            np.abs(signal[i] + slopes * (load[:, None] - load[i]) - signal[:, None]).sum(0).min()
        )
        expect.that(misfit(line[::-1]) > least + 0.1, "Give a first, and then b.")
        expect.that(
            misfit(line) <= least + 0.002,
            "Another line has a smaller sum. Check the objective, keep 6 digits, and restart the "
            "amoeba from its answer.",
        )

    return Task(
        statement=r"""
            A load cell should give a signal $a + b \times \text{load}$. The arrays `load` (kg) and
            `signal` (mV) hold a synthetic calibration in which a loose wire has damaged two
            readings.

            Squaring gives such bad readings too much weight. Instead, use `amoeba` to minimise the
            sum of the *absolute* differences between line and readings. Give `[a, b]` to 6
            significant digits. Then minimise the sum of the squares too, plot both lines with the
            readings, and see which you would trust.
            """,
        given={"load": load, "signal": signal},
        starter="""
            def misfit(p):
                return ...


            answer = [..., ...]
            """,
        hints=[
            "`p[0] + p[1] * load - signal` is the array of differences. `np.abs` and `np.sum` do "
            "the rest.",
            "Choose a start from a plot of the data. The objective has sharp corners, so read the "
            "verdict, and run again from `result.x`.",
        ],
        check=check,
        praise="Like a median, this fit is hardly moved by a few bad values.",
    )


@define("6.6", "Lifting a concrete pole", kind="model", difficulty="project", minutes=50, points=7)
def lifting_a_pole(draw: Draw) -> Task:
    L = draw.number("L", 12, 24, 0.1)
    w0, w1 = draw.number("w0", 2.4, 3.6, 0.05), draw.number("w1", 0.8, 1.6, 0.05)
    weight, first_moment = (w0 + w1) * L / 2, (w0 + 2 * w1) * L**2 / 6

    def worst(slings: Any) -> float:
        a, b = map(float, slings)
        if not 0 <= a < b <= L:
            return math.inf
        left = (weight * b - first_moment) / (b - a)
        # The peaks are at the slings, and between them where the shear force is zero.
        taper = (w1 - w0) / L
        level = (math.sqrt(max(w0**2 + 2 * taper * left, 0)) - w0) / taper
        peaks = (a, b, min(max(level, a), b))
        return float(max(abs(left * (z - a) - w0 * z**2 / 2 - taper * z**3 / 6) for z in peaks))

    @functools.cache
    def least() -> float:
        simplex = L * np.array([[0.17, 0.72], [0.19, 0.72], [0.17, 0.75]])
        # Row 61 follows sixty moves. That is within 0.01% of the least, with no costly verdict.
        return amoeba(worst, simplex[0], simplex=simplex, maxit=61, display="off").fun

    def check_places(slings: Any) -> None:
        a, b = sorted(expect.vector(slings, size=2, name="the pair of positions", unit="m"))
        expect.that(0 <= a < b <= L, "The slings must be at two different places on the pole.")
        if worst((a, b)) > 1.005 * least():
            expect.that(
                worst((L - b, L - a)) > 1.02 * least(), "Measure both places from the thick end."
            )
            expect.that(
                not expect.close(a, L - b, 1e-2),
                "Your slings are symmetric, as for a uniform pole. This one is heavier at one end.",
            )
            raise Wrong(
                "Other places give a smaller greatest moment. Count both signs of M alike, and "
                "include the slings' own positions among the points that you test."
            )

    def check(answer: Any) -> None:
        slings, moment = expect.parts(answer, "slings", "moment")
        if expect.judging(slings):
            check_places(slings)
        expect.number(moment, least(), rtol=5e-3, name="the moment", unit="kN m", field="fun")

    return Task(
        statement=r"""
            A tapered concrete pole, $L = <<L>>$ m long, is held level by two vertical ropes
            (slings). Its weight per metre falls linearly from $w_0 = <<w0>>$ kN/m at the thick end,
            $z = 0$, to $w_1 = <<w1>>$ kN/m at the tip. With slings at $z = a$ and $z = b$ pulling
            up with forces $R_a$ and $R_b$, the bending moment is

            $$M(z) = R_a \max(z - a, 0) + R_b \max(z - b, 0) - \frac{w_0 z^2}{2}
            - \frac{(w_1 - w_0)\,z^3}{6L}.$$

            Find the two forces from equilibrium. Then use `amoeba` to place the slings so that the
            greatest $|M|$ anywhere on the pole is as small as it can be. Give $a$ and $b$ in metres
            to 3 decimal places, and that moment in kN m to 4 significant digits.
            """,
        given={"L": L, "w0": w0, "w1": w1},
        starter="""
            def greatest_moment(slings):
                return ...


            answer = {"slings": [..., ...], "moment": ...}
            """,
        hints=[
            r"The forces add up to the weight, $(w_0 + w_1)L/2$. Their moments "
            r"about $z = 0$ add up "
            r"to $(w_0 + 2w_1)L^2/6$. As a check, $M(L)$ must be 0.",
            "Evaluate $M$ on a few hundred points with `np.maximum`. It has sharp peaks at the "
            "slings, so make sure that $a$ and $b$ are among the points.",
            r"Return `np.inf` unless $0 \le a < b \le L$, and start near $(0.2L, 0.75L)$.",
        ],
        check=check,
        praise="Plot M: three peaks are now equal. The optimum is where three creases meet.",
    )
