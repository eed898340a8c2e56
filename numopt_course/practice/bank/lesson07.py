"""Lesson 7: steepest descent and conjugate gradients."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import nrnd_optn
from ...common.types import Array
from ..authoring import Draw, Task, define, expect

Field = Callable[[Array], Any]


def _cosine(u: Array, v: Array) -> float:
    """Of the angle between two vectors. It is NaN, and fails any test, if either is zero."""
    return float(u @ v / (np.linalg.norm(u) * np.linalg.norm(v)))


@define("7.1", "The second direction", kind="by hand", difficulty="warm-up", minutes=15, points=2)
def second_direction(draw: Draw) -> Task:
    a, b = draw.number("a", 1, 1.5, 0.05), draw.number("b", 3, 4.5, 0.1)
    p, q = draw.number("p", 3, 6, 0.1), draw.number("q", 0.5, 1, 0.1)

    def check(answer: Any) -> None:
        t, beta, direction = expect.parts(answer, "t", "beta", "direction")
        H = np.array([[2 * a, 1], [1, 2 * b]])
        g0 = H @ [p, q]
        step = g0 @ g0 / (g0 @ H @ g0)
        scaled = {"That is the distance moved. Do not normalise d0.": step * np.linalg.norm(g0)}
        expect.number(t, step, rtol=1e-3, mistakes=scaled, name="t")
        g1 = g0 - step * H @ g0
        share = g1 @ g1 / (g0 @ g0)
        slips = {
            "Your beta is upside down: the old gradient goes underneath.": 1 / share,
            "That is the ratio of the gradients' lengths. Beta uses their squares.": share**0.5,
        }
        expect.number(beta, share, rtol=2e-3, mistakes=slips, name="beta")
        mistakes = {
            "That is steepest descent. Add the share of the old direction.": -g1,
            "The old direction is minus the old gradient: check that sign.": -g1 + share * g0,
        }
        right = -g1 - share * g0
        expect.vector(direction, right, rtol=2e-3, atol=2e-3, mistakes=mistakes, name="d1")

    return Task(
        statement=r"""
            Start conjugate gradients on $f = <<a>>\,x_1^2 + x_1x_2 + <<b>>\,x_2^2$ from
            $(<<p>>, <<q>>)$, with $\mathbf{d}_0 = -\mathbf{g}_0$, not normalised.

            With a calculator, find the $t$ at which the first line search ends, the factor $\beta$,
            and the next direction $\mathbf{d}_1$. Work with 6 significant digits, and give 4.
            """,
        given={"a": a, "b": b, "p": p, "q": q},
        starter='answer = {"t": ..., "beta": ..., "direction": [..., ...]}',
        hints=[
            r"The Hessian is constant. Use $t = -\mathbf{g}\cdot\mathbf{d}/"
            r"(\mathbf{d}\cdot H\mathbf{d})$.",
            r"Check that $\mathbf{g}_1\cdot\mathbf{g}_0 = 0$ before you go on. Either formula for "
            r"$\beta$ then gives the same number.",
            r"If your numbers are right, $\mathbf{d}_1$ points from the new point straight at the "
            r"origin.",
        ],
        check=check,
        praise="That direction points straight at the minimum, so the second line is the last.",
    )


@define("7.2", "What the units cost", kind="by hand", difficulty="core", minutes=15, points=3)
def what_units_cost(draw: Draw) -> Task:
    a, b = draw.number("a", 2, 5, 0.1), draw.integer("b", 300, 900)
    c = draw.number("c", 5, 15, 0.5)

    def check(answer: Any) -> None:
        before, lines, after = expect.parts(answer, "kappa", "lines", "rescaled")
        low, high = np.linalg.eigvalsh([[a, c], [c, b]])
        kappa, r = high / low, c / math.sqrt(a * b)
        mistakes = {"That is the ratio of the diagonal entries. Use the eigenvalues.": b / a}
        expect.number(before, kappa, rtol=1e-3, mistakes=mistakes, name="kappa")
        count = math.log(1e-6) / math.log((kappa - 1) / (kappa + 1))
        mistakes = {"That is the count for f, which falls as the distance squared.": count / 2}
        expect.number(
            lines,
            count,
            rtol=1e-2,
            mistakes=mistakes,
            name="the number of lines",
            unit="line searches|lines|searches",
        )
        mistakes = {"Rescaling makes the diagonal entries equal, but the mixed term remains.": 1.0}
        expect.number(after, (1 + r) / (1 - r), rtol=1e-3, mistakes=mistakes, name="the new kappa")

    return Task(
        statement=r"""
            Near its minimum, a cost has the Hessian
            $\begin{pmatrix} <<a>> & <<c>> \\ <<c>> & <<b>> \end{pmatrix}$.

            1. Find its condition number $\kappa$, to 4 significant digits.
            2. At its worst rate, how many line searches does steepest descent need to shrink the
               distance to the minimum by a factor of a million? Give it to within 1%.
            3. Now change the unit of each variable, so that both diagonal entries become 1. Find
               the new condition number, to 4 significant digits.
            """,
        given={"a": a, "b": b, "c": c},
        starter='answer = {"kappa": ..., "lines": ..., "rescaled": ...}',
        hints=[
            r"The eigenvalues solve $(<<a>> - \lambda)(<<b>> - \lambda) = <<c>>^2$.",
            r"Solve $\rho^k = 10^{-6}$ for $k$, with $\rho = (\kappa - 1)/(\kappa + 1)$.",
            "If $x_i = s_i y_i$, the chain rule multiplies $H_{ij}$ by $s_i s_j$.",
        ],
        check=check,
        praise="With the new kappa, the same formula gives a few dozen lines at most.",
    )


@define("7.3", "Write steepest descent", kind="write", difficulty="core", minutes=25, points=3)
def write_steepest_descent(draw: Draw) -> Task:
    w = np.array([1.0, 3.0, 9.0])
    cases: list[tuple[str, Field, Field, list[float], int]] = [
        ("x1**2 + 3*x2**2", lambda x: w[:2] @ x**2, lambda x: 2 * w[:2] * x, [3, 1], 4),
        ("(x1**2 + 3*x2**2 + 9*x3**2)/500", lambda x: w @ x**2 / 500, lambda x: w * x / 250,
         [5, -2, 1], 3),
        ("x1**4 + 3*x2**4", lambda x: w[:2] @ x**4, lambda x: 4 * w[:2] * x**3, [2, -1], 2),
    ]  # fmt: skip

    def check(answer: Any) -> None:
        signature = "steepest_descent(f, grad, x0, lines)"
        descend = expect.function(answer, signature, allow=["mnbrak", "brent", "dbrent"])
        for formula, f, grad, x0, lines in cases:
            with expect.case(f"With f = {formula}, x0 = {x0} and lines = {lines}"):
                found = descend(expect.counted(f), grad, np.array(x0, dtype=float), lines)
                path = expect.array(found, name="the path")
                expect.that(path.shape[1:] == (len(x0),), "Return the list of the points visited.")
                expect.that(
                    len(path) == lines + 1,
                    f"The path has {len(path)} points. It should have x0, and one for each line.",
                )
                expect.that(
                    np.ptp(path, axis=0).any() or expect.close(path[0], x0),
                    "All the points are equal. x += ... changes one shared array: make a new one.",
                )
                expect.that(expect.close(path[0], x0), "The path should begin at x0.")
                for k, (old, new) in enumerate(itertools.pairwise(path), start=1):
                    expect.that(
                        _cosine(new - old, grad(old)) < -1 + 1e-8,
                        f"Step {k} does not go straight downhill from the point before it.",
                    )
                    expect.that(
                        abs(grad(new) @ grad(old)) < 1e-3 * grad(old) @ grad(old),
                        f"Step {k} does not end at the lowest point of its line.",
                    )

    return Task(
        statement="""
            Write `steepest_descent(f, grad, x0, lines)`. From the array `x0` it makes `lines` exact
            line searches, each straight downhill, and returns the list of the `lines + 1` points
            visited. `grad(x)` gives the gradient as an array; assume that it is never zero.

            Use `mnbrak` and `brent`, with `display="off"`, for the line search, but not `conjgrad`.
            Then plot a path, and look at the right angles.
            """,
        starter="""
            def steepest_descent(f, grad, x0, lines):
                path = [x0]
                return ...


            answer = steepest_descent
            """,
        hints=[
            "Inside the loop, set `d = -grad(x)` and define `along(t)` to return `f(x + t * d)`.",
            '`ax, bx, cx = mnbrak(along, 0, 1, display="off")` brackets the best `t`, and '
            '`brent(along, ax, bx, cx, display="off").x` finds it.',
            "Write `x = x + t * d`, which makes a new array, before you append `x` to the path.",
        ],
        check=check,
        praise="Keep a share of the last d, and you have conjugate gradients.",
    )


@define("7.4", "Trust, but difference", kind="diagnose", difficulty="core", minutes=15, points=3)
def wrong_gradient(draw: Draw) -> Task:
    w, bad = draw.number("w", 0.5, 3, 0.01), draw.integer("bad", 1, 4)
    x0 = np.array([draw.number(f"x{j}", 0.5, 2, 0.1) for j in range(6)])
    centre = np.array([3.0, 4.0, 3.0, 5.0, 4.0, 3.0])

    def f(x: Any) -> float:
        x = np.asarray(x, dtype=float)
        return float(np.sum((x - centre) ** 2) + w * np.sum(x[:-1] ** 2 * x[1:] ** 2))

    def grad(x: Any) -> Array:
        x = np.asarray(x, dtype=float)
        before, after = np.append(0, x[:-1]), np.append(x[1:], 0)
        before[bad] = 0
        slopes: Array = 2 * (x - centre) + 2 * w * x * (before**2 + after**2)
        return slopes

    def check(answer: Any) -> None:
        index, slope = expect.parts(answer, "index", "slope")
        from_one = {
            "That entry of grad is right. Did you count from 1? Python counts from 0.": bad + 1
        }
        advice = "Compare every entry with a centred difference of f."
        expect.whole(
            index,
            bad,
            mistakes=from_one,
            name="the index",
            otherwise=advice,
            unit="index|entry|grad",
        )
        h = 1e-4 * np.eye(6)[bad]
        right = (f(x0 + h) - f(x0 - h)) / 2e-4
        mistakes = {
            "That is what grad returns. Give the true slope.": grad(x0)[bad],
            "That is twice the slope. A centred difference spans 2h.": 2 * right,
        }
        expect.number(slope, right, rtol=0, atol=1e-3, mistakes=mistakes, name="the slope")

    return Task(
        statement="""
            You are given an energy `f` of six variables, and a gradient `grad` derived by hand.
            `conjgrad(f, x0)` finds a minimum. `conjgrad(f, x0, grad=grad)` should find the same one
            with less work. Try it.

            One entry of the gradient is wrong. Find it by calling the two functions.
            Give its Python index, and the true value of that slope at `x0`, to 3 decimal places.
            """,
        given={"f": f, "grad": grad, "x0": x0},
        starter='answer = {"index": ..., "slope": ...}',
        hints=[
            "You have a second way to get any slope, which uses only `f`.",
            "For each `j`, move `x0` by `1e-5 * np.eye(6)[j]` each way, and print the centred "
            "difference beside `grad(x0)[j]`.",
        ],
        check=check,
        praise="Make that check on every gradient that you derive, before you use it.",
    )


@define("7.5", "Equations by descent", kind="debug", difficulty="challenge", minutes=30, points=4)
def equations_by_descent(draw: Draw) -> Task:
    chain = 2 * np.eye(8) - np.eye(8, k=1) - np.eye(8, k=-1)
    cases = [
        ("H = [[4]]", np.array([[4.0]]), np.array([2.0])),
        ("H = [[2, 1], [1, 5]]", np.array([[2.0, 1.0], [1.0, 5.0]]), np.array([1.0, 3.0])),
        ("a chain of 8 springs", chain, np.arange(1.0, 9.0)),
        ("H = 3 times the identity", 3 * np.eye(4), np.array([3.0, 6.0, -3.0, 9.0])),
    ]

    def check(answer: Any) -> None:
        solve = expect.function(answer, "solve(times, b)")
        for label, H, b in cases:
            with expect.case(f"With {label}"):
                advice = "One product a line search, for at most n searches, is enough."
                times = expect.counted(H.dot, len(b) + 1, name="times", advice=advice)
                x = expect.vector(solve(times, b), size=len(b), name="the solution")
                directions = [np.array(d, dtype=float) for d in times.points if np.any(d)]
                expect.that(
                    directions and abs(_cosine(directions[0], b)) > 1 - 1e-9,
                    "The first call of times should be for the first direction, -g. Solve this by "
                    "line searches, without building H.",
                )
                solved = expect.close(H @ x, b, 1e-6)
                expect.that(solved or len(b) > 1, "H @ x is not b after one line search. Check t.")
                expect.that(
                    len(directions) < 2
                    or (solved and _cosine(b, H @ b) > 1 - 1e-12)  # one line search is enough
                    or (solved and len(directions) == 2 < len(b))  # the second only tests x
                    or abs(_cosine(directions[1], H @ directions[0])) < 1e-6,
                    "Your first two directions are not conjugate: d1 @ H @ d0 is not 0.",
                )
                expect.that(solved, f"H @ x is not b after {len(directions)} calls of times.")

    return Task(
        statement=r"""
            The gradient of $f = \tfrac12\,\mathbf{x}\cdot H\mathbf{x} - \mathbf{b}\cdot\mathbf{x}$
            is $H\mathbf{x} - \mathbf{b}$. So if $H$ is symmetric with positive eigenvalues,
            minimising $f$ solves $H\mathbf{x} = \mathbf{b}$. Finite-element programs do this
            without ever storing $H$: they need only a function `times(v)` that returns
            $H\mathbf{v}$.

            `solve(times, b)` should finish in at most $n$ line searches, where $n$ is the length of
            `b`, with one call of `times` for each. It has three bugs. Repair it.
            """,
        starter="""
            def solve(times, b):
                x = np.zeros(len(b))
                g = -b  # the gradient at x = 0
                d = -g
                for line in range(len(b)):
                    if g @ g <= 1e-24 * (b @ b):
                        break
                    Hd = times(d)
                    t = -(g @ d) / (d @ d)
                    x += t * d
                    old = g
                    g += t * Hd
                    beta = (g @ g) / (old @ old)
                    d = -g - beta * d
                return x


            answer = solve
            """,
        hints=[
            "Begin with one unknown: `solve(lambda v: 4 * v, np.array([2.0]))`. Compare `t` with "
            "the lesson's equation (3).",
            "Now try two unknowns, and print `beta`. Why is it always the same?",
            "`g += ...` changes the array in place, under all its names. Then check the sign with "
            "which the old direction is kept.",
        ],
        check=check,
        praise="This was the method's first use, by Hestenes and Stiefel in 1952.",
    )


@define("7.6", "The shape of a soap film", kind="model", difficulty="project", minutes=45, points=6)
def soap_film(draw: Draw) -> Task:
    r0, r1 = draw.number("r0", 40, 50, 0.1), draw.number("r1", 50, 60, 0.1)
    gap = draw.number("gap", 30, 45, 0.1)

    def area(inner: Array) -> float:
        r = [r0, *inner.tolist(), r1]
        bands = ((a + b) * math.hypot(gap / 10, b - a) for a, b in itertools.pairwise(r))
        return math.pi * float(sum(bands))

    @functools.cache
    def best() -> Any:
        return nrnd_optn(area, np.linspace(r0, r1, 11)[1:-1], display="off")

    def check(answer: Any) -> None:
        radii, least = expect.parts(answer, "radii", "area")
        if expect.judging(radii):
            radii = expect.vector(radii, name="the list of radii", unit="mm")
            if len(radii) == 11 and expect.close(radii[[0, -1]], [r0, r1]):
                radii = radii[1:-1]  # the two rings were listed too
        mistakes = {
            "That is a straight cone. A narrower middle gives less area.": np.linspace(r0, r1, 11)[
                1:-1
            ],
            "Begin at the ring of radius r0.": best().x[::-1],
        }
        advice = (
            "There are 10 bands, each a tenth of the gap wide, and the end ones touch the rings."
        )
        expect.vector(
            radii, best().x, rtol=0, atol=0.01, mistakes=mistakes, name="the list of radii",
            otherwise=advice, unit="mm",
        )  # fmt: skip
        twice = {"That counts both faces of the film. Give the area of one.": 2 * best().fun}
        expect.number(least, best().fun, mistakes=twice, name="the area", unit="mm²", field="fun")

    return Task(
        statement=r"""
            Two wire rings, of radii $r_0 = <<r0>>$ mm and $r_1 = <<r1>>$ mm, share an axis and are
            <<gap>> mm apart. Surface tension pulls the soap film between them into the shape of
            least area.

            Model the film as 10 conical bands of equal width along the axis. A band with end radii
            $a$ and $b$ has area $\pi(a + b)\,s$, where $s$ is its slant length. Minimise the total
            with `conjgrad`. Give the 9 unknown radii in mm, from the first ring to the second, to 2
            decimal places, and the area in mm² to 5 significant digits.

            Afterwards, triple the gap. What has gone wrong with the radii, and what would a real
            film do?
            """,
        given={"r0": r0, "r1": r1, "gap": gap},
        starter="""
            def area(radii):
                return ...


            answer = {"radii": ..., "area": ...}
            """,
        hints=[
            "`r = np.concatenate([[r0], radii, [r1]])` lists all 11 radii.",
            "`r[:-1]` and `r[1:]` are the two ends of every band. By Pythagoras, the slant lengths "
            "are `np.hypot(gap / 10, np.diff(r))`.",
            "Start from the straight cone, `np.linspace(r0, r1, 11)[1:-1]`.",
        ],
        check=check,
        praise="With more bands the profile tends to a cosh curve: the surface is a catenoid.",
    )
