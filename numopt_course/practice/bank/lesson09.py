"""Lesson 9: fminbnd and fminsearch, their options, and what exit flag 1 means."""

import functools
import itertools
import math
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...matlab import fminbnd, fminsearch
from ...matlab.fminsearch import crawl, in_order
from ...problems import rosenbrock
from ..authoring import Draw, Task, define, expect
from ..plain import plain

TIGHT = {"TolX": 1e-7, "Display": "off"}


@define("9.1", "A borrowed script", kind="model", difficulty="warm-up", minutes=10, points=2)
def borrowed_script(draw: Draw) -> Task:
    a = draw.number("a", 2, 6, 0.1)
    b = draw.number("b", 7, 14, 0.1)

    def g(x: Any) -> float:
        return float(
            x[0] * x[1] ** 2 * math.exp(-(x[0] ** 2) / a - x[1] ** 2 / b - x[0] * x[1] / 9)
        )

    def check(answer: Any) -> None:
        x, height = expect.parts(answer, "x", "height")
        # Both slopes of ln g are zero at the peak, which makes a quadratic for u = x1 x2 / 9.
        q = 324 / (a * b)
        u = 4 / (3 + math.sqrt(1 + 8 * q))
        best = [math.sqrt(a * (1 - u) / 2), math.sqrt(b * (2 - u) / 2)]
        advice = "MATLAB's x(1) is x[0], and its ^ is **. Keep the minus sign before g."
        expect.minimiser(x, g, best, rtol=6e-4, name="x", otherwise=advice)
        mistakes = {"That is fval, the least value of -g. The script changes its sign.": -g(best)}
        expect.number(height, g(best), rtol=6e-4, mistakes=mistakes, name="the height")

    return Task(
        statement="""
            A colleague has left you this MATLAB script. Translate it into Python.

            ```matlab
            g = @(x) x(1) * x(2)^2 * exp(-x(1)^2/<<a>> - x(2)^2/<<b>> - x(1)*x(2)/9);
            options = optimset('TolX', 1e-6);
            [x, fval] = fminsearch(@(x) -g(x), [1 2], options);
            height = -fval
            ```

            Give `x`, as a list of two numbers, and `height`, all to 4 significant digits.
            """,
        given={"a": a, "b": b},
        starter="""
            from numopt_course.matlab import fminsearch, optimset

            answer = {"x": ..., "height": ...}
            """,
        hints=[
            "`@(x) ...` is `lambda x: ...`. Python counts from 0, and writes a power as `**`.",
            "The solver returns four things: `x, fval, exitflag, output = fminsearch(...)`.",
        ],
        check=check,
        praise="The two minus signs turn a minimiser into a maximiser.",
    )


def _moves(a: float, b: float) -> tuple[list[tuple[Any, ...]], float]:
    """The rows of exercise 9.2, and the nearest that any two values come to a tie."""
    seen: dict[tuple[float, ...], float] = {}

    def f(x: Any) -> float:
        return seen.setdefault(tuple(x), float((x[0] - a) ** 2 + 2 * (x[1] - b) ** 2))

    run: Any = SimpleNamespace(f=f)
    points = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
    values, rows = [f(point) for point in points], []
    for _ in range(4):
        points, values = in_order(points, values)
        procedure = crawl(run, points, values)
        rows.append((procedure, *points[-1].tolist(), values[-1]))
    return rows, min(high - low for low, high in itertools.pairwise(sorted(seen.values())))


@define("9.2", "Be fminsearch", kind="by hand", difficulty="core", minutes=20, points=3)
def be_fminsearch(draw: Draw) -> Task:
    a = draw.number("a", 1.2, 2.6, 0.01)
    b = draw.number("b", 1.2, 2.2, 0.01)
    while _moves(a, b)[1] < 0.01:  # No decision may hang on rounding.
        a, b = round(a + 0.01, 2), round(b + 0.02, 2)

    def check(answer: Any) -> None:
        rows = _moves(a, b)[0]
        other = {"contract inside": "contract outside", "contract outside": "contract inside"}
        mistakes = {
            "The point of step {step} is right, but not its name. Outside is on the reflected "
            "point's side of the centroid.": [(other.get(r[0], ""), *r[1:]) for r in rows],
            "At step {step} the reflected point is a new best. Try twice as far before you "
            "accept it.": [("reflect", 1, 1, (1 - a) ** 2 + 2 * (1 - b) ** 2)],
        }
        columns, moves = ["procedure", "x1", "x2", "f"], ["reflect", "expand", *other]
        expect.table(answer, rows, columns, options=moves, atol=1e-3, mistakes=mistakes)

    return Task(
        statement="""
            Let $f = (x_1 - <<a>>)^2 + 2\\,(x_2 - <<b>>)^2$. Start from the simplex $(0, 0)$,
            $(1, 0)$, $(0, 1)$, and make four moves by `fminsearch`'s rules, with a calculator and
            a sketch.

            For each move give the Procedure (`"reflect"`, `"expand"`, `"contract outside"` or
            `"contract inside"`), the vertex that joins the simplex, and $f$ there, to 3 decimals.
            """,
        given={"a": a, "b": b},
        starter="""
            answer = [
                (..., ..., ..., ...),  # (procedure, x1, x2, f) for move 1
                (..., ..., ..., ...),
                (..., ..., ..., ...),
                (..., ..., ..., ...),
            ]
            """,
        hints=[
            "Before each move, sort the vertices by $f$. The centroid $c$ omits the worst, $w$.",
            "Every trial point is $c + t(c - w)$. Try $t = 1$ first; the lesson's table says what "
            "follows.",
            "If you try $t = 2$ and it is no lower than $t = 1$, the move is called a reflection.",
        ],
        check=check,
        praise="The values only ever decided an order. Their sizes were never used.",
    )


@define("9.3", "Losing patience", kind="write", difficulty="core", minutes=25, points=3)
def losing_patience(draw: Draw) -> Task:
    cases: list[tuple[str, Any, list[float], int, float]] = [
        ("Rosenbrock's function", rosenbrock, [-1.2, 1.0], 10, 0.01),
        ("Rosenbrock's function", rosenbrock, [-1.2, 1.0], 3, 0.2),
        ("x @ x + 100", lambda x: x @ x + 100, [3.0, -2.0, 1.0], 8, 0.001),
        ("x @ x", lambda x: x @ x, [0.1, 0.2], 5, 1.0),
        ("x @ x", lambda x: x @ x, [3.0, 4.0], 150, 0.001),
    ]

    @functools.cache
    def undisturbed(f: Any, *x0: float) -> list[Any]:
        return list(fminsearch(f, x0).output.table.rows)

    def check(answer: Any) -> None:
        patient = expect.function(answer, "patient(f, x0, n, gain)", allow=["fminsearch"])
        for formula, f, x0, n, gain in cases:
            _, calls, values, *_ = zip(*undisturbed(f, *x0), strict=True)
            slow = [i for i in range(n, len(values)) if values[i - n] - values[i] < gain]
            right = (-1, slow[0]) if slow else (1, len(values) - 1)
            with expect.case(f"With {formula} from {x0}, n = {n} and gain = {gain:g}"):
                counted = expect.counted(f, 2000)
                returned = patient(counted, x0, n, gain)
                pair = expect.parts(returned, "exitflag", "iterations", name="the pair returned")
                flag, last = expect.vector(pair, size=2, name="the pair returned")
                expect.that((last, flag) != right, "Return the exit flag first.")
                expect.that(counted.calls > last, "Run fminsearch on the f that you are given.")
                expect.that(
                    flag == right[0] or flag == -1, "Your output function never stopped the run."
                )
                expect.that(
                    last >= right[1],
                    f"The run stopped too soon, at iteration {last:g}. Print your list of values: "
                    "it should hold one for each iteration of this run.",
                )
                expect.that(last == right[1], f"The run stopped too late, at iteration {last:g}.")
                expect.that(flag == right[0], "The exit flag is not the one that fminsearch gives.")
                expect.that(
                    counted.calls <= calls[right[1]] + 5,
                    "The pair is right, but f was still evaluated after that iteration. The output "
                    "function must really stop the run.",
                )

    return Task(
        statement="""
            When each evaluation is a long simulation, it saves time to stop once progress is slow.
            Let $f_i$ be the best value at iteration $i = 0, 1, 2, \\ldots$

            Write `patient(f, x0, n, gain)`. It runs `fminsearch`, with an output function that
            stops it at the first iteration $i \\ge n$ for which $f_{i-n} - f_i$ is less than
            `gain`. Do not change the tolerances. Return the pair `(exitflag, output.iterations)`.
            """,
        starter="""
            from numopt_course.matlab import fminsearch, optimset


            def patient(f, x0, n, gain):
                # A function defined in here can use n, gain, and any list that you make in here.
                def watch(x, optimValues, state):
                    return False

                return ...


            answer = patient
            """,
        hints=[
            "Make an empty list inside `patient`, and let `watch` append `optimValues.fval` to it.",
            '`watch` is called more than once in each iteration. Only `"iter"` brings a new value.',
            "The newest value is `values[-1]`. Which index is `n` before it, and how long must the "
            "list be for that to exist?",
        ],
        check=check,
        praise="With n = 3 Rosenbrock's run stopped far from the minimum: slow is not finished.",
    )


@define("9.4", "A hasty stopping test", kind="debug", difficulty="core", minutes=15, points=3)
def hasty_stopping_test(draw: Draw) -> Task:
    # Each case: what it is, the simplex, its values, and whether it meets tolerances 0.1 and 0.01.
    tiny, level = [[1, 1], [1.05, 1], [1, 1.05]], [7, 7.001, 7.002]
    cases: list[tuple[str, Any, Any, bool]] = [
        ("is small and level", tiny, level, True),
        ("is level but wide", [[1, 1], [3, 1], [1, 3]], level, False),
        ("is small but steep", tiny, [7, 7.001, 7.012], False),
        ("has one vertex too far away in one variable", [[1, 1], [1, 1], [1, 1.12]], level, False),
        ("reaches far to the left of its best vertex", [[1, 1], [-3, 1], [1, 1.05]], level, False),
        (
            "is within tolx of its best vertex in each variable. Test each variable by itself, not "
            "the distance between two points",
            [[1, 1], [1.08, 1.08], [1, 1.05]],
            level,
            True,
        ),
        (
            "is within tolx of its best vertex on both sides. Measure from the best vertex",
            [[1, 1], [0.92, 1], [1.08, 1.05]],
            level,
            True,
        ),
        ("is small and level, in one variable", [[0.92], [1]], [7.001, 7], True),
        (
            "lies within tolx of its best vertex, which is not listed first",
            [[0.92, 1], [1, 1], [1.08, 1.05]],
            [7.001, 7, 7.002],
            True,
        ),
        (
            "has a vertex too far from the best, which is not listed first",
            [[1, 1], [1.08, 1.05], [0.92, 1]],
            [7.001, 7.002, 7],
            False,
        ),
        (
            "has a value too far above the best, which is listed last",
            tiny,
            [7.006, 7.012, 7],
            False,
        ),
    ]

    def check(answer: Any) -> None:
        converged = expect.function(answer, "converged(points, values, tolx, tolfun)")
        for what, points, values, right in cases:
            with expect.case(
                f"With points = {points}, values = {values}, tolx = 0.1, tolfun = 0.01"
            ):
                said = converged(np.array(points, float), np.array(values, float), 0.1, 0.01)
                expect.that(plain(said) in (True, False), "Return True or False.")
                expect.that(said == right, f"You return {said} for a simplex that {what}.")

    return Task(
        statement="""
            `converged` should be `fminsearch`'s stopping test: true when every vertex is within
            `tolx` of the best vertex in every variable, and within `tolfun` of it in value.
            `points` is an array with a vertex in each row, and `values` holds $f$ at each. They
            come in no particular order.

            This version often returns true when it should not. Find its three bugs, and repair it.
            """,
        starter="""
            def converged(points, values, tolx, tolfun):
                best = points[0]
                small = np.max(points - best) <= tolx
                level = np.max(values) - np.min(values) <= tolfun
                return small or level


            answer = converged
            """,
        hints=[
            "Try a wide triangle whose corners all lie on one contour.",
            "Try a triangle that stretches a long way to the left of its best vertex.",
            "`np.argmin(values)` is the position of the lowest value.",
        ],
        check=check,
        praise="Even the right test shows only that the simplex is small, not where it is.",
    )


@define("9.5", "Three kinds of success", kind="diagnose", difficulty="core", minutes=25, points=3)
def three_kinds_of_success(draw: Draw) -> Task:
    period = draw.number("period", 0.24, 0.4, 0.001)
    site = draw.integer("site", 4, 8)
    # Never right over an atom, where the answer would be the number in the statement.
    offset = draw.choice("side", [-1, 1]) * draw.number("offset", 0.05, 0.3, 0.01)
    support = round(period * (site + offset), 3)
    causes = draw.shuffled("causes", ["bound", "local", "tolerance"])

    def energy(x: float) -> float:
        return 0.5 * (x - support) ** 2 - 0.25 * math.cos(math.tau * x / period)

    def dip(k: int) -> float:
        return float(fminbnd(energy, (k - 0.3) * period, (k + 0.3) * period, TIGHT).x)

    # Bounds that hold the lowest dip, yet lead fminbnd into another.
    low = round((site - 0.7) * period, 1)
    ends = (round(low + width / 10, 1) for width in itertools.count(12))
    high = next(end for end in ends if abs(fminbnd(energy, low, end).x - support) > 0.6 * period)
    flank = [round((site + 1 + part) * period, 2) for part in (0.1, 0.4)]
    calls: dict[str, tuple[Any, float, float]] = {
        "bound": (energy, flank[0], flank[1]),
        "local": (energy, low, high),
        "tolerance": (lambda mm: energy(1e6 * mm), 0, 4e-6),
    }
    runs = {
        run: functools.partial(fminbnd, *calls[cause])
        for run, cause in zip("ABC", causes, strict=True)
    }
    typed = {cause: f"fminbnd(energy, {a}, {b})" for cause, (_, a, b) in calls.items()}
    typed["tolerance"] = "fminbnd(lambda mm: energy(1e6 * mm), 0, 4e-6)"
    why = {
        "bound": "That run did not end at one of its bounds.",
        "local": "That run did not end at the bottom of a dip. Mark its answer on a plot.",
        "tolerance": "A smaller TolX would hardly move that run's answer. Try it.",
    }

    def check(answer: Any) -> None:
        *given, x = expect.parts(answer, "A", "B", "C", "x")
        for run, said, cause in zip("ABC", given, causes, strict=True):
            reasons = {word: f"Run {run}: {reason}" for word, reason in why.items()}
            expect.choice(said, why, cause, why=reasons, name=f"the cause for run {run}")
        mistakes = {
            "That is the next dip to the right, which is higher.": dip(site + 1),
            "That is the next dip to the left, which is higher.": dip(site - 1),
            "That is where the spring alone would rest. The atoms pull the tip aside.": support,
        }
        advice = "Plot the energy, and give fminbnd bounds that hold the lowest dip and no other."
        expect.minimiser(
            x,
            energy,
            dip(site),
            rtol=0,
            atol=1.5e-4,
            mistakes=mistakes,
            name="x",
            otherwise=advice,
            unit="nm",
        )

    return Task(
        statement=rf"""
            The tip of a friction microscope hangs from a spring, and feels the row of atoms under
            it. At $x$ nanometres its energy, in eV, is
            $\tfrac12 (x - <<support>>)^2 - \tfrac14\cos(2\pi x/<<period>>)$, given as `energy`.
            Three people look for the lowest energy. Each gets exit flag 1, and each is wrong.

            - A: `{typed[causes[0]]}`
            - B: `{typed[causes[1]]}`
            - C: `{typed[causes[2]]}`

            `runs["A"]()` repeats run A, and `runs["A"](options)` does so with options.

            Say what happened to each: it stopped at a `"bound"`, it found a `"local"` minimum, or
            the `"tolerance"` was too large for its units. Then give the $x$ of the lowest energy
            of all, in nanometres, to 4 decimal places.
            """,
        given={"energy": energy, "runs": runs, "support": support, "period": period},
        starter="""
            from numopt_course.matlab import fminbnd, optimset

            answer = {"A": ..., "B": ..., "C": ..., "x": ...}
            """,
        hints=[
            'Repeat each run with `optimset(Display="iter")`. Count the rows, and read the last '
            "column.",
            "Plot the energy from 0 to 4 nm, and mark the three answers.",
            "From the plot, choose bounds that hold the lowest minimum and no other.",
        ],
        check=check,
        praise="A real tip does stick in the higher dips, and its slips between them are friction.",
    )


@define("9.6", "An even heat", kind="model", difficulty="project", minutes=60, points=8)
def an_even_heat(draw: Draw) -> Task:
    half = draw.integer("half", 20, 60)
    height = round(half * draw.number("height", 0.4, 0.6, 0.001), 1)
    x = np.linspace(0, half, 401)

    def ripple(places: Any) -> float:
        lamps = np.array([*places, *np.negative(places)])[:, None]
        heat = np.sum(height / (height**2 + (x - lamps) ** 2), axis=0)
        return float(100 * (heat.max() / heat.min() - 1))

    @functools.cache
    def lowest() -> float:
        return fminsearch(ripple, [0.33 * half, half], {"TolX": 1e-3}).fval

    def check(answer: Any) -> None:
        places, claimed = expect.parts(answer, "places", "ripple")
        if not expect.judging(places):
            expect.number(claimed, lowest(), rtol=1e-2, unit="%", field="fun")
            return
        places = expect.vector(places, size=2, name="the pair of places", unit="cm")
        expect.that(abs(places).max() <= 2 * half, "A lamp is outside the oven.")
        reached = ripple(places)
        expect.that(
            reached < 1.5 * lowest(),
            "Those places leave far more ripple than they need. Plot the heat across the whole "
            "sheet, edges included, and try other starts.",
        )
        expect.that(
            reached < 1.005 * lowest(),
            "Those places are good, but not the best. Minimise the ripple itself, on a fine grid, "
            "and restart fminsearch from its answer.",
        )
        mistakes = {
            "Give the ripple as a percentage.": reached / 100,
            "That is a percentage of the greatest heating. Divide by the least.": reached
            / (1 + reached / 100),
        }
        expect.number(
            claimed, reached, rtol=6e-3, mistakes=mistakes, name="the ripple", unit="%", field="fun"
        )

    return Task(
        statement=r"""
            A plastic sheet must be heated evenly before it is moulded. It reaches from
            $x = -<<half>>$ to $x = <<half>>$ cm, and four long, equal lamps hang $h = <<height>>$
            cm above it, at $x = \pm p_1$ and $\pm p_2$. A lamp at $p$ heats the point $x$ in
            proportion to

            $$\frac{h}{h^2 + (x - p)^2} .$$

            The *ripple* is the percentage by which the greatest total heating on the sheet exceeds
            the least. The oven's walls keep the lamps within twice the sheet's half-width of the
            middle. Choose $p_1$ and $p_2$ to make the ripple as small as you can: no more than
            1.005 times the best possible.

            Give `[p1, p2]` in cm to 3 decimal places, and the ripple to 3 significant digits.
            """,
        given={"half": half, "height": height},
        starter="""
            from numopt_course.matlab import fminsearch, optimset


            def ripple(places):
                p1, p2 = places
                return ...


            answer = {"places": [..., ...], "ripple": ...}
            """,
        hints=[
            "Add up the four lamps at several hundred values of $x$, and plot the total for evenly "
            "spaced lamps. Where is the sheet coldest?",
            "Use `np.max` and `np.min` on that grid: the curve has several peaks, and `fminbnd` "
            "might find the wrong one. For a lamp outside the oven, return a huge value.",
            "The ripple has sharp corners where two peaks are equal, and a simplex can stop "
            "there. Try "
            "several starts, and restart from the best answer until it stops improving.",
        ],
        check=check,
        praise="The best design lies on a crease, where there is no gradient to set to zero.",
    )
