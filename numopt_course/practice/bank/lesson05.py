"""Lesson 5: Newton's method in several variables, and saddles."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import nrnd_optn
from ...common.types import Array
from ..authoring import Draw, Task, Wrong, define, expect

Surface = Callable[[Array], Any]


@define(
    "5.1", "One step, two variables", kind="by hand", difficulty="warm-up", minutes=10, points=2
)
def one_step(draw: Draw) -> Task:
    a, b = draw.number("a", 1.1, 3, 0.1), draw.number("b", 2, 5, 0.1)
    p, q = draw.number("p", 1, 2, 0.1), draw.number("q", 1, 3, 0.1)

    def check(answer: Any) -> None:
        gradient, hessian, new = expect.parts(answer, "gradient", "hessian", "new")
        x = np.array([p, q])
        g = np.array([4 * p**3 + a * q, a * p + 2 * b * q])
        H = np.array([[12 * p**2, a], [a, 2 * b]])
        expect.vector(gradient, g, rtol=1e-3, name="the gradient")
        unmixed = {"The mixed partial derivative is not zero here.": np.diag(np.diag(H))}
        expect.array(hessian, H, rtol=1e-3, mistakes=unmixed, name="the Hessian")
        step = np.linalg.solve(H, -g)
        mistakes = {
            "That is the step. Add it to the start.": step,
            "You moved the wrong way: the right-hand side is minus the gradient.": x - step,
            "You stepped each variable alone. Solve the two equations together.": x
            - g / np.diag(H),
        }
        expect.vector(new, x + step, atol=1e-3, mistakes=mistakes, name="the new point")

    return Task(
        statement=r"""
            Take one Newton step on $f = x_1^4 + <<a>>\,x_1x_2 + <<b>>\,x_2^2$ from
            $(<<p>>, <<q>>)$, with pencil, paper and exact derivatives.

            Give the gradient and the Hessian at the start, and the new point, to 3 decimal places.
            """,
        given={"a": a, "b": b, "p": p, "q": q},
        starter="""
            answer = {
                "gradient": [..., ...],
                "hessian": [[..., ...], [..., ...]],
                "new": [..., ...],
            }
            """,
        hints=[
            "Row $i$ of the Hessian is the gradient of $g_i$. The two off-diagonal entries agree.",
            r"$H\,\Delta\mathbf{x} = -\mathbf{g}$ is two linear equations. Eliminate one unknown, "
            "and then add the step to the start.",
        ],
        check=check,
        praise="Only the quartic term keeps that step from being exact.",
    )


@define("5.2", "Uphill along every axis", kind="diagnose", difficulty="core", minutes=15, points=3)
def uphill_along_every_axis(draw: Draw) -> Task:
    # In these ranges every 2-by-2 block is positive definite, and the whole matrix is not.
    d1, d2, d3 = (draw.number(name, 4, 5, 0.1) for name in ("d1", "d2", "d3"))
    a, b, c = (draw.number(name, 2.8, 3.8, 0.1) for name in "abc")
    signs = draw.choice("signs", [(1, 1, -1), (1, -1, 1), (-1, 1, 1), (-1, -1, -1)])
    a, b, c = a * signs[0], b * signs[1], c * signs[2]
    H = np.array([[d1, a, b], [a, d2, c], [b, c, d3]])

    def check(answer: Any) -> None:
        kind, least, direction = expect.parts(answer, "kind", "least", "direction")
        why = {
            "minimum": "The diagonal gives the curvature along the axes only. What about the rest?",
            "maximum": "The energy rises along each axis, so this cannot be a maximum.",
        }
        expect.choice(kind, ["minimum", "maximum", "saddle"], "saddle", why=why, name="the kind")
        values = np.linalg.eigvalsh(H)
        mistakes = {
            "That is the least curvature along an axis. Other directions have less.": min(
                d1, d2, d3
            ),
            "That is the greatest curvature.": values[-1],
        }
        expect.number(
            least,
            values[0],
            rtol=6e-4,
            mistakes=mistakes,
            name="the least curvature",
            unit="eV/Å²|eV/A²",
        )
        if not expect.judging(direction):
            return
        d = expect.vector(direction, size=3, name="the direction")
        expect.that(d.any(), "A direction cannot be all zeros.")
        d = d / np.abs(d).max()
        expect.that(
            d @ H @ d < 0,
            "The energy rises along your direction: d @ H @ d is positive. If it came from eigh, "
            "did you take the right column?",
        )

    return Task(
        statement="""
            A simulation has found a place in a crystal where an atom feels no force. To check it,
            a colleague moves the atom a little along each of the three axes, and then in every
            direction within each of the three coordinate planes. The energy always rises.

            The array `H` is the Hessian there, in eV/Å².

            1. Is the place a `"minimum"`, a `"maximum"` or a `"saddle"`?
            2. What is the least curvature in any direction? Give 4 significant digits.
            3. Show that you are right: give a direction in which the curvature has the same sign as
               that least value. It need not be a unit vector.
            """,
        given={"H": H},
        starter='answer = {"kind": ..., "least": ..., "direction": [..., ..., ...]}',
        hints=[
            "The curvature along a unit vector `d` is `d @ H @ d`. How small, and how large, can "
            "that be?",
            "`values, vectors = np.linalg.eigh(H)` gives the eigenvalues, smallest first. The "
            "eigenvector of the first is the first *column*, `vectors[:, 0]`.",
        ],
        check=check,
        praise="The way down needs all three coordinates to move at once.",
    )


@define("5.3", "Finer grains, stronger steel", kind="fit", difficulty="core", minutes=20, points=3)
def hall_petch(draw: Draw) -> Task:
    true = draw.number("friction", 50, 120, 0.5), draw.integer("k", 400, 700)
    d = np.array([4.0, 6.0, 10.0, 16.0, 25.0, 45.0, 80.0, 150.0])
    strength = np.round(true[0] + true[1] / np.sqrt(d) + draw.noise("strength", len(d), 4.0), 1)

    def check(answer: Any) -> None:
        hessian, best = expect.parts(answer, "hessian", "best")
        terms = np.column_stack([d**0, d**-0.5])
        mistakes: dict[str, Any] = {
            "Your Hessian is half the right one. Differentiating a square gives a 2.": terms.T
            @ terms
        }
        H = 2 * terms.T @ terms
        expect.array(hessian, H, rtol=1e-3, mistakes=mistakes, name="the Hessian")
        mistakes = {
            "That fits a line against 1/d. The law has the square root of d.": np.polyfit(
                1 / d, strength, 1
            )[::-1]
        }
        right = np.polyfit(d**-0.5, strength, 1)[::-1]
        units = ["MPa", ""]
        expect.vector(
            best, right, rtol=6e-4, mistakes=mistakes, name="the pair (sigma0, k)", unit=units
        )

    return Task(
        statement=r"""
            Grain boundaries block dislocations, so a steel's yield strength follows the Hall–Petch
            law, $\sigma = \sigma_0 + k/\sqrt{d}$. The arrays `d` (grain size, µm) and `strength`
            ($\sigma_i$, MPa) hold eight synthetic tests. The best fit minimises

            $$S(\sigma_0, k) = \sum_i \left(\sigma_0 + k/\sqrt{d_i} - \sigma_i\right)^2 .$$

            Derive the Hessian of $S$, and notice what it does *not* depend on. Then find the best
            $(\sigma_0, k)$ by a single Newton step from $(0, 0)$. Give both to 4 significant
            digits, but round only at the end.
            """,
        given={"d": d, "strength": strength},
        starter='answer = {"hessian": [[..., ...], [..., ...]], "best": [..., ...]}',
        hints=[
            r"Write $u_i = 1/\sqrt{d_i}$. Then $\partial S/\partial k = 2\sum_i u_i(\sigma_0 + "
            r"k u_i - \sigma_i)$. Find the other slope, and differentiate both again.",
            "The Hessian is constant, so $S$ is a quadratic, and one step is exact from anywhere.",
            "Build `H` and `g` at (0, 0) with `np.sum`, and use `np.linalg.solve(H, -g)`.",
        ],
        check=check,
        praise="Every linear least-squares fit is one Newton step.",
    )


@define("5.4", "A Hessian with three bugs", kind="debug", difficulty="core", minutes=25, points=3)
def hessian_with_bugs(draw: Draw) -> Task:
    def tilted(x: Array) -> Any:
        return x[0] ** 2 + 3 * x[0] * x[1] + 5 * x[1] ** 2

    def triple(x: Array) -> Any:
        return x[0] * x[1] * x[2] + x[0] ** 2 * x[1] + x[2] ** 3

    two, three = [[2, 3], [3, 10]], [[-4, 5, -2], [5, 0, 1], [-2, 1, 18]]
    cases: list[tuple[str, Surface, list[float], list[float], Any]] = [
        ("x1**2 + 3*x1*x2 + 5*x2**2", tilted, [1, 2], [0.01, 0.01], two),
        ("x1**2 + 3*x1*x2 + 5*x2**2", tilted, [0.2, 0.8], [0.002, 0.008], two),
        ("x1*x2*x3 + x1**2*x2 + x3**3", triple, [1, -2, 3], [0.011, 0.003, 0.007], three),
    ]

    def check_case(hessian: Any, f: Surface, x: Array, h: Array, right: Array) -> None:
        arrays = []  # as they were passed, where `counted` keeps copies

        def watched(y: Array) -> Any:
            arrays.append(y)
            return f(y)

        counted = expect.counted(watched, 500)
        H = expect.array(hessian(counted, x, h), shape=right.shape, name="the matrix returned")
        expect.that(arrays, "Compute the matrix from values of f.")
        diagonal, mixed = np.diag(H), H - np.diag(np.diag(H))
        if not expect.close(diagonal, np.diag(right), atol=1e-4):
            expect.that(
                not expect.close(diagonal, 2 * np.diag(right), atol=1e-4),
                "The diagonal is twice what it should be. Does anything add it to itself?",
            )
            expect.that(
                any(y is not arrays[0] for y in arrays),
                "The diagonal is wrong, and f gets the same array every time. Is x still the same "
                "after f has been evaluated?",
            )
            raise Wrong("The diagonal is wrong. Compare it with the centred second difference.")
        expect.that(expect.close(H, H.T, atol=1e-4), "The matrix is not symmetric.")
        # A centred difference of centred differences moves half or twice as far, and is right.
        moves = np.abs(np.array(counted.points, dtype=float) - x) / h
        for i, column in enumerate(moves.T):
            odd = column[np.abs(column[:, None] - [0, 0.5, 1, 2]).min(axis=1) > 1e-6]
            if len(odd):
                raise Wrong(
                    f"It moves x[{i}] by {odd[0] * h[i]:.3g}, but h[{i}] is {h[i]:g}. How far does "
                    "each variable move?"
                )
        expect.that(
            not expect.close(2 * mixed + np.diag(diagonal), right, atol=1e-4),
            "The mixed partial derivatives are half of what they should be.",
        )
        expect.that(expect.close(H, right, atol=1e-4), "A mixed partial derivative is wrong.")

    def check(answer: Any) -> None:
        hessian = expect.function(answer, "hessian(f, x, h)")
        for formula, f, x, h, right in cases:
            with expect.case(f"With f = {formula} at {x} and h = {h}"):
                check_case(hessian, f, np.array(x, dtype=float), np.array(h), np.array(right))

    return Task(
        statement="""
            `hessian(f, x, h)` should estimate the matrix of second derivatives of `f` at the array
            `x` by centred differences, with the step `h[i]` for variable `i`.

            It has three bugs, and one of them shows only when the steps differ. Test it on
            functions whose Hessians you know, and repair it.
            """,
        starter="""
            def hessian(f, x, h):
                def moved(i, a, j, b):  # f, with x[i] moved by a and x[j] by b
                    y = x
                    y[i] += a
                    y[j] += b
                    return f(y)

                H = np.zeros((len(x), len(x)))
                for i in range(len(x)):
                    H[i, i] = (moved(i, h[i], i, 0) - 2 * f(x) + moved(i, -h[i], i, 0)) / h[i] ** 2
                    for j in range(i):
                        a, b = h[i], h[i]
                        corners = moved(i, a, j, b) - moved(i, a, j, -b)
                        corners -= moved(i, -a, j, b) - moved(i, -a, j, -b)
                        H[i, j] = corners / (4 * h[i] * h[j])
                return H


            answer = hessian
            """,
        hints=[
            "Centred differences are exact on a quadratic. Try `x[0]**2 + 3*x[0]*x[1]`.",
            "Print `x` inside the loop. Does `y = x` make a new array?",
            "Which entries of `H` are never set? And try steps that differ by a factor of 4.",
        ],
        check=check,
        praise="Code 8.3 has one of those mistakes too. Only unequal steps show it.",
    )


@define("5.5", "Newton, but downhill", kind="write", difficulty="challenge", minutes=35, points=5)
def newton_downhill(draw: Draw) -> Task:
    def quadratic(label: str, rows: Any, x: Any, right: Any, advice: str = "") -> tuple[Any, ...]:
        H = np.array(rows, dtype=float)
        return label, lambda y: y @ H @ y / 2, H @ x, H, x, right, advice

    def check(answer: Any) -> None:
        step = expect.function(answer, "downhill_step(f, g, H, x)")
        columns = "Take the eigenvectors from the columns of the matrix that eigh returns."
        three = [[5, -14, 16], [-14, 14, 2], [16, 2, -1]]
        cases = [
            quadratic("On a bowl", [[2, 1], [1, 4]], [3, -1], [0, 0], "This is Newton's own step."),
            quadratic("Near a saddle", [[1, 3], [3, 1]], [1, 0], [1, -1]),
            quadratic("In three variables", three, [1.5, 1.5, 0], [2, 1, -2], columns),
            quadratic("At the minimum itself", [[2, 1], [1, 4]], [0, 0], [0, 0]),
            (
                "Where the full step goes too far",
                lambda y: math.hypot(1, y[0]) + y[1] ** 2,
                np.array([3 / 10**0.5, 2]),
                np.diag([10**-1.5, 2]),
                [3, 1],
                [-0.75, 0.875],
                "Halve the step until f is lower than at x, and no further.",
            ),
        ]
        for label, f, g, H, start, right, advice in cases:
            with expect.case(f"{label}, from {start}"):
                x = np.array(start, dtype=float)
                newton = x - np.linalg.solve(H, g)
                mistakes = {
                    "That is the step. Return the new point.": right - x,
                    "That is x itself, but a lower point can be reached.": x,
                    "That is Newton's own point. Reverse the step along each eigenvector of "
                    "negative curvature."
                    if np.linalg.det(H) < 0
                    else "That is the full step, and f is higher there. Halve the step.": newton,
                }
                found, name = step(expect.counted(f, 200), g, H, x), "the point returned"
                expect.vector(
                    found, right, atol=1e-6, mistakes=mistakes, name=name, otherwise=advice
                )

    return Task(
        statement=r"""
            Newton's step can be written with the Hessian's eigenvalues $\lambda_k$ and unit
            eigenvectors $\mathbf{v}_k$:

            $$\Delta\mathbf{x} =
            -\sum_k \frac{\mathbf{v}_k\cdot\mathbf{g}}{\lambda_k}\,\mathbf{v}_k .$$

            Where $\lambda_k < 0$, that term climbs towards the saddle. Write
            `downhill_step(f, g, H, x)`, which is given the gradient and a non-singular Hessian at
            `x`, as arrays, and returns the next point. It makes two repairs:

            1. Use $|\lambda_k|$ in place of $\lambda_k$.
            2. If the step does not lower `f`, halve it until it does. After 30 failures, return
               `x`.
            """,
        starter="""
            def downhill_step(f, g, H, x):
                return ...


            answer = downhill_step
            """,
        hints=[
            "`values, vectors = np.linalg.eigh(H)` gives eigenvector `k` as `vectors[:, k]`.",
            "Build the step by adding one term for each `k`. On a bowl it must agree with "
            "`np.linalg.solve(H, -g)`.",
            "In `for attempt in range(30):`, return `x + step` if f is lower there, and otherwise "
            "halve `step`.",
        ],
        check=check,
        praise="The search now moves away from saddles. Near a minimum it is still Newton's.",
    )


@define("5.6", "An atom hops", kind="model", difficulty="project", minutes=45, points=6)
def atom_hops(draw: Draw) -> Task:
    A, B = draw.number("A", 0.12, 0.16, 0.001), draw.number("B", 0.2, 0.26, 0.001)
    C, T = draw.number("C", 0.03, 0.05, 0.001), draw.integer("T", 300, 600)

    def energy(x: Array) -> float:
        return A * (1 - math.cos(x[0])) + B * (1 - math.cos(x[1])) + C * math.sin(x[0] + x[1])

    @functools.cache
    def levels() -> list[float]:
        starts = [(0, 0), (math.pi, 0), (0, math.pi)]
        return [nrnd_optn(energy, x, step=1e-4, display="off").fun for x in starts]

    def check(answer: Any) -> None:
        along, across, ratio = expect.parts(answer, "along", "across", "ratio")
        site, *passes = levels()
        for given, name, top, guess in zip(
            (along, across), ("along", "across"), passes, (2 * A, 2 * B), strict=True
        ):
            mistakes = {
                "That is the saddle's energy. A barrier is measured from the minimum.": top,
                "The last term moves the minimum and the saddles. Search for them.": guess,
                "That is the other barrier. The grooves run along x.": sum(passes) - top - site,
            }
            expect.number(
                given,
                top - site,
                rtol=5e-4,
                mistakes=mistakes,
                name=f'the barrier "{name}"',
                unit="eV",
            )
        right = math.exp((passes[1] - passes[0]) / (8.617e-5 * T))
        upside_down = {
            "That ratio is upside down: the lower barrier is crossed more often.": 1 / right
        }
        expect.number(ratio, right, rtol=1e-2, mistakes=upside_down, name="the ratio", unit="hops")

    return Task(
        statement=r"""
            A model for the energy of one atom on a grooved crystal surface is

            $$E = A\,(1 - \cos X) + B\,(1 - \cos Y) + C\sin(X + Y),
            \qquad X = \frac{2\pi x}{2.56}, \quad Y = \frac{2\pi y}{3.61},$$

            with $x$ and $y$ in Å, and $A = <<A>>$, $B = <<B>>$ and $C = <<C>>$ eV. The atom rests
            in a minimum, and sometimes hops (jumps) over a saddle into the next one.

            Draw the contours. With `nrnd_optn`, find a minimum and the two different saddles beside
            it. Give the barriers for a hop *along* the grooves (in $x$) and *across* them (in $y$),
            in eV, to 4 significant digits.

            A hop's rate is proportional to $e^{-\text{barrier}/k_BT}$, with
            $k_B = 8.617\times10^{-5}$ eV/K. At $T = <<T>>$ K, how many hops go along for each that
            goes across? Take the constants of proportionality as equal, and give 3 significant
            digits.
            """,
        given={"A": A, "B": B, "C": C, "T": T},
        starter="""
            def energy(position):
                return ...


            answer = {"along": ..., "across": ..., "ratio": ...}
            """,
        hints=[
            "Draw `contours(energy, (-1, 3), (-1, 4))`.",
            "If $C$ were 0, the minimum would be at the origin and each saddle half a period away "
            "along an axis. Those are good starts.",
            'Here "saddle" is the `status` that you want. A barrier is the difference of two '
            "runs' `fun`.",
        ],
        check=check,
        praise="A modest difference in barriers makes diffusion far faster along the grooves.",
    )
