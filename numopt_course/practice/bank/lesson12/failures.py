"""Local minima, scaling and constraints: recognising each trouble, and writing its remedy."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...authoring import Draw, Task, Wrong, define, expect

Surface = Callable[[Any], float]


@define("12.1", "Enough starts", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def enough_starts(draw: Draw) -> Task:
    share = draw.number("share", 0.3, 0.5, 0.001)
    n = draw.integer("n", 5, 7)
    budget = draw.integer("budget", 20, 60)

    def check(answer: Any) -> None:
        chance, starts = expect.parts(answer, "chance", "starts")
        p = share**n
        miss, roughly = (1 - p) ** budget, math.exp(-budget * p)
        mistakes = {
            "That is the chance that every start misses.": miss,
            "Chances do not simply add: with enough starts that would exceed 1.": budget * p,
            "The exponential is only an approximation. Use the exact formula.": 1 - roughly,
            "That is a percentage. Give a probability, between 0 and 1.": 100 * (1 - miss),
        }
        advice = "A start is in the basin only if all its variables are in range."
        expect.number(
            chance, 1 - miss, rtol=6e-4, mistakes=mistakes, name="the chance", otherwise=advice
        )
        if not expect.judging(starts):
            return
        count = expect.whole(starts, name="the number of starts", unit="starts")
        expect.that(abs(count * p - 3) > 0.02, "That many give 95%, but 99% is wanted.")
        expect.that(count * math.log1p(-p) <= math.log(0.01), "That is too few for 99%.")
        by_exponential = count == math.ceil(math.log(100) / p)
        expect.that(
            (count - 1) * math.log1p(-p) > math.log(0.01),
            "That is enough, but fewer would do."
            + " Use the exact formula, not the exponential." * by_exponential,
        )

    return Task(
        statement=r"""
            A design has <<n>> variables, each between 0 and 1. A search ends at the global minimum
            exactly when *every* variable starts between 0 and <<share>>. Starts are drawn at
            random, evenly over the whole range.

            1. What is the probability that at least one of <<budget>> starts finds the global
               minimum? Give 4 significant digits.
            2. What is the smallest number of starts that finds it with probability 0.99 or more?
            """,
        given={"n": n, "share": share, "budget": budget},
        starter='answer = {"chance": ..., "starts": ...}',
        hints=[
            "First find $p$, the chance that one start lies in the basin. The variables are drawn "
            "independently, so their chances multiply.",
            '"At least one hit" is the opposite of "all miss".',
            r"Take logarithms of $(1-p)^N \le 0.01$, and round so that the chance is at least "
            r"0.99.",
        ],
        check=check,
        praise="One more variable would at least double the number of starts.",
    )


@define("12.2", "Three false successes", kind="diagnose", difficulty="core", minutes=25, points=3)
def three_false_successes(draw: Draw) -> Task:
    causes = draw.shuffled("causes", ["local", "units", "plateau"])
    a = draw.number("a", 2, 4, 0.01)
    b = draw.number("b", 2, 4, 0.01)
    lowest = {"local": (a, b), "units": (b * 1e-9, a * 1e-9), "plateau": (a + 1, b + 1)}

    def local(x: Any) -> float:
        u, v = x[0] - a, x[1] - b
        return float(u**2 * ((x[0] - 8) ** 2 + 0.5) + 3 * (v - 0.5 * u) ** 2 + 1)

    def units(x: Any) -> float:
        u, v = x[0] * 1e9 - b, x[1] * 1e9 - a
        return float(1e-19 * (u**2 + u * v + v**2 - 2))

    def plateau(x: Any) -> float:
        u, v = x[0] - a - 1, x[1] - b - 1
        return 2 - math.exp(-2 * (u**2 + v**2))

    objectives = {"local": local, "units": units, "plateau": plateau}
    starts = {"local": [9.0, 9.0], "units": [9e-9, 9e-9], "plateau": [9.0, 9.0]}
    why = {
        "local": "Is the point where it stopped a minimum at all? Ask classify.",
        "units": "Compare the sizes of x and f with fminsearch's tolerances of 1e-4.",
        "plateau": "Print f at a few points round the start. Does it change?",
    }

    def check(answer: Any) -> None:
        for name, part, cause in zip("ABC", expect.parts(answer, *"ABC"), causes, strict=True):
            with expect.case(f"Problem {name}"):
                named, x = expect.parts(part, "cause", "x")
                expect.choice(named, list(why), cause, why=why, name="the cause")
                advice = "Draw the contours over the whole square, and start where f is lowest."
                expect.minimiser(
                    x, objectives[cause], lowest[cause], rtol=5e-4, name="x", otherwise=advice
                )

    given: dict[str, Any] = {}
    for name, cause in zip("ABC", causes, strict=True):
        given |= {f"f{name}": objectives[cause], f"start{name}": starts[cause]}
    return Task(
        statement="""
            A colleague ran `fminsearch(fA, startA)`, and the same for B and C. Each run ended with
            exit flag 1, and none found the global minimum. Each function has two variables, and
            its global minimum lies in the square whose opposite corners are the origin and the
            start.

            One run found a `"local"` minimum, one stopped early because of its `"units"`, and one
            began on a `"plateau"`, where $f$ is level. For each problem give the cause, and the
            position of the global minimum to 4 significant digits.
            """,
        given=given,
        starter="""
            from numopt_course.matlab import fminsearch

            answer = {
                "A": (..., [..., ...]),  # (cause, [x1, x2])
                "B": (..., [..., ...]),
                "C": (..., [..., ...]),
            }
            """,
        hints=[
            "Repeat each run. How far did it move, and what does `classify` say of its answer?",
            "`contours` can draw each function over its square.",
            "`multistart` with `amoeba`, from random points of the square, deals with all three.",
        ],
        check=check,
        praise="Exit flag 1 says that the simplex became small, and nothing more.",
    )


@define("12.3", "A careless multistart", kind="debug", difficulty="core", minutes=20, points=3)
def careless_multistart(draw: Draw) -> Task:
    def wells(x: Any) -> float:
        return float((x[0] ** 2 - 1) ** 2 + (x[1] - 2) ** 2)

    def tilted(x: Any) -> float:
        return float(3 * x[0] ** 4 - 4 * x[0] ** 3 - 12 * x[0] ** 2 + (x[1] - 2) ** 2)

    def four(x: Any) -> float:
        return float((x[0] ** 2 - 1) ** 2 + 3 * x[1] ** 4 + 4 * x[1] ** 3 - 12 * x[1] ** 2)

    uneven = "3*x1**4 - 4*x1**3 - 12*x1**2 + (x2 - 2)**2"
    even = "(x1**2 - 1)**2 + (x2 - 2)**2"
    cases: list[tuple[str, Surface, list[list[float]], list[list[float]]]] = [
        (uneven, tilted, [[-1.3, 1], [0.1, 1], [2.5, 1], [3, 3]], [[2, 2], [-1, 2]]),
        (even, wells, [[-1.4, 1], [1.4, 1], [1.2, 3]], [[-1, 2], [1, 2]]),
        (even, wells, [[0.1, 1]], []),
        (
            "(x1**2 - 1)**2 + 3*x2**4 + 4*x2**3 - 12*x2**2",
            four,
            [[1.2, -2.4], [1.2, 1.3], [0.1, 0.1], [-1.2, -2.4]],
            [[1, -2], [1, 1], [-1, -2]],
        ),
    ]

    def check(answer: Any) -> None:
        survey = expect.function(answer, "find_minima(f, starts)", allow=["nrnd_optn", "classify"])
        for formula, f, starts, minima in cases:
            with expect.case(f"With f = {formula} and starts {starts}"):
                found = expect.array(survey(f, starts), name="the list returned")
                pairs = found.size == 0 or (found.ndim == 2 and found.shape[1] == 2)
                expect.that(pairs, "Return a list of points.")
                points = found.reshape(-1, 2)
                for x in points:
                    expect.that(
                        any(expect.close(x, m, atol=1e-3) for m in minima),
                        f"Your list holds ({x[0]:.2f}, {x[1]:.2f}), which is not a minimum.",
                    )
                for m in minima:
                    count = sum(expect.close(x, m, atol=1e-3) for x in points)
                    expect.that(count > 0, f"A run found the minimum at {m}, but it is not listed.")
                    expect.that(count < 2, f"The minimum at {m} is listed more than once.")
                rises = np.diff([f(x) for x in points])
                expect.that(np.all(rises > -1e-4), "The lowest minimum should come first.")

    return Task(
        statement="""
            `find_minima(f, starts)` should run `nrnd_optn` from each start, and return the
            positions of the distinct minima found, lowest first. Two points less than 0.01 apart
            count as the same.

            It has three bugs. Repair them, without calling `multistart`. You may use that to test
            your version: try `PROBLEMS["himmelblau"].f`, from `numopt_course.problems`.
            """,
        starter="""
            from numopt_course import nrnd_optn


            def find_minima(f, starts):
                kept = []
                for start in starts:
                    result = nrnd_optn(f, start, display="off")
                    # all(...) is true if the test holds for every result kept so far.
                    if all(abs(result.fun - other.fun) >= 0.01 for other in kept):
                        kept.append(result)
                kept.sort(key=lambda result: result.x[0])  # by increasing key
                return [result.x for result in kept]


            answer = find_minima
            """,
        hints=[
            "Newton's method stops wherever the gradient is zero. Is every result a minimum?",
            "Himmelblau's function has four minima, all with $f = 0$. How many does this keep?",
            "`np.linalg.norm(a - b)` is the distance between two points. And look at what the "
            "list is sorted by.",
        ],
        check=check,
        praise="A fixed distance suits only one scale; `multistart` looks for a hill instead.",
    )


@define("12.4", "Write a penalty method", kind="write", difficulty="core", minutes=30, points=3)
def write_a_penalty_method(draw: Draw) -> Task:
    def bowl(x: Any) -> float:
        return float((x[0] - 3) ** 2 + 2 * (x[1] - 2) ** 2)

    def line(x: Any) -> float:
        return float(x[0] + x[1] - 2)

    inside, outside = [0.2, 0.3], [4.0, 3.0]
    # Each case: what it is, the factor on f, the constraints, the start and the minimum.
    cases: list[tuple[str, float, list[Surface], list[float], list[float]]] = [
        ("the constraint x1 + x2 <= 2", 1, [line], inside, [1, 1]),
        ("the constraint x1 <= 10", 1, [lambda x: x[0] - 10], inside, [3, 2]),
        ("x1 + x2 <= 2 and x1 <= 0.5", 1, [line, lambda x: x[0] - 0.5], outside, [0.5, 1.5]),
        ("x1 + x2 <= 2, and f 100000 times larger", 1e5, [line], inside, [1, 1]),
    ]
    routines = ["amoeba", "conjgrad", "coordinate_search", "nrnd_optn", "fminsearch"]

    def check(answer: Any) -> None:
        solve = expect.function(answer, "constrained(f, constraints, x0)", allow=routines)
        for label, factor, constraints, x0, best in cases:
            with expect.case(f"With f = (x1 - 3)**2 + 2*(x2 - 2)**2, {label}, from {x0}"):
                f = expect.counted(lambda x, factor=factor: factor * bowl(x), 200_000)
                x = expect.vector(solve(f, constraints, x0), size=2, name="the point returned")
                expect.that(f.calls, "It never evaluated f. Does your loop run at least once?")
                for k, g in enumerate(constraints):
                    expect.that(
                        g(x) <= 1e-4,
                        f"Your point breaks constraints[{k}] by {g(x):.1e}. Is that constraint in "
                        "the penalty, and does mu keep growing until it is met?",
                    )
                if not expect.close(x, best, atol=2e-3):
                    expect.that(
                        not any(abs(g(x)) < 1e-3 < -g(best) for g in constraints),
                        "Your point is on the edge of a constraint that does not matter here. A "
                        "constraint that is met should cost nothing.",
                    )
                    raise Wrong("Your point is allowed, but another allowed point is lower.")
        # In the last case, a quadratic penalty's minimum is on the line x1 = 2 x2 - 1, and breaks
        # the constraint a little. A wall or a huge mu never leads a search to stay there.
        x1, x2 = np.array(f.points, dtype=float).T
        broken = x1 + x2 - 2
        stages = (broken > 1e-3) & (broken < 0.3) & (np.abs(x1 - 2 * x2 + 1) < 2e-3 * broken)
        expect.that(
            stages.sum() >= 4,
            "Your points are right, but not found by a quadratic penalty in stages: no search "
            "ended a little outside the constraint. Add mu times the square of each g that is "
            "positive, start with mu = 1, and multiply mu by 10 each time.",
        )

    return Task(
        statement=r"""
            Write `constrained(f, constraints, x0)`, which minimises $f$ subject to $g(x) \le 0$
            for every function $g$ in the list `constraints`, and returns the point. No $g$ may
            exceed $10^{-4}$ there. The start `x0` may break the constraints.

            Use a quadratic penalty, with `amoeba` for each minimisation. You are not told how
            large $f$ is, so start with $\mu = 1$, and raise it in stages until it is large enough.
            """,
        starter="""
            from numopt_course import amoeba


            def constrained(f, constraints, x0):
                return ...


            answer = constrained
            """,
        hints=[
            "Each constraint adds its own term to the penalty, and only when it is broken.",
            r"Minimise, and look at the largest $g$. If it is too large, multiply $\mu$ by 10 and "
            "start again from where you are.",
            "Define the penalised function inside `constrained`, where it can see `f` and `mu`.",
        ],
        check=check,
        praise="At a constraint that matters, 2μg tends to its Lagrange multiplier.",
        seconds=10,
    )
