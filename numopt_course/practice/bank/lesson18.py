"""Lesson 18: simulated annealing and differential evolution."""

import math
from typing import Any

import numpy as np

from ..authoring import Draw, Task, define, expect


@define("18.1", "Five moves", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def five_moves(draw: Draw) -> Task:
    start, heat = draw.number("start", 10, 40, 0.5), draw.number("T", 1.5, 3, 0.1)
    moves = ["small rise", "large rise", "fall", "unlucky", "lucky"]
    # Each kind of move: its change in f over T, its random number, and whether it is kept. The
    # random numbers are far from the chances, so that rounding decides nothing.
    kinds = {
        "small rise": (0.3, 0.62, True),
        "large rise": (2.0, 0.31, False),
        "fall": (-2.4, 0.97, True),
        "unlucky": (0.4, 0.88, False),
        "lucky": (1.5, 0.08, True),
    }
    fx, trials, luck, walker = start, [], [], []
    for move in [moves[0], *draw.shuffled("order", moves[1:])]:
        change, number, is_kept = kinds[move]
        trials.append(round(fx + change * heat, 1))
        fx = trials[-1] if is_kept else fx
        luck.append(number)
        walker.append(fx)

    def check(answer: Any) -> None:
        chance, values = expect.parts(answer, "chance", "walker")
        rise = trials[0] - start
        slips = {
            "A chance cannot be above 1. Check the sign in the exponent.": math.exp(rise / heat),
            "Divide the rise by the temperature.": math.exp(-rise),
            "That is the chance of refusing the move.": 1 - math.exp(-rise / heat),
        }
        expect.number(chance, math.exp(-rise / heat), rtol=1e-3, mistakes=slips, name="the chance")
        mistakes = {
            "That is the best value so far. The walker itself sometimes goes up.": (
                np.minimum.accumulate([start, *trials])[1:]
            ),
            "Those are the trials. When a move is refused, the walker keeps its old value.": trials,
        }
        expect.vector(values, walker, mistakes=mistakes, name="the list of the walker's values")

    return Task(
        statement=r"""
            A walker stands where $f = <<start>>$, at the temperature $T = <<T>>$. It tries five
            moves, one after another. The values of $f$ at the five trial points are <<trials>>,
            and the five random numbers for Metropolis's rule are <<luck>>.

            1. What is the chance that the first move is kept? Give 4 significant digits.
            2. What is the walker's $f$ after each of the five moves?
            """,
        given={"start": start, "T": heat, "trials": trials, "luck": luck},
        starter='answer = {"chance": ..., "walker": [..., ..., ..., ..., ...]}',
        hints=[
            "A rise $d$ is kept if the random number is below $e^{-d/T}$. A fall is always kept.",
            "Measure each rise from where the walker stands now. After a refused move, that is "
            "not the last trial.",
        ],
        check=check,
        praise="A walker can leave its lowest point, which is why we remember the best.",
    )


@define("18.2", "One child", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def one_child(draw: Draw) -> Task:
    # The mutant's third variable is always above 10, and its first two are inside the box.
    ranges: dict[str, list[tuple[float, float]]] = {
        "parent": [(0.5, 2), (7.5, 9), (5, 9)],
        "a": [(4, 6), (3, 5), (9, 9.9)],
        "b": [(6, 8), (1, 3), (7, 9)],
        "c": [(3, 5), (4, 5), (1, 4)],
    }
    given = {
        name: [draw.number(f"{name}{j}", *ends, 0.1) for j, ends in enumerate(row, 1)]
        for name, row in ranges.items()
    }
    parent, a, b, c = (np.array(point) for point in given.values())
    weight = draw.number("weight", 0.5, 0.9, 0.1)

    def check(answer: Any) -> None:
        mutant, child = expect.parts(answer, "mutant", "child")
        m = a + weight * (b - c)
        slips = {
            "The difference is b - c, not c - b.": a + weight * (c - b),
            "The mutant starts from a, not from the parent.": parent + weight * (b - c),
        }
        expect.vector(mutant, m, atol=1e-3, mistakes=slips, name="the mutant")
        back = (parent[2] + 10) / 2
        mistakes = {
            "Its third variable is outside the box.": [m[0], parent[1], m[2]],
            "Do not stop at the edge: go halfway to it, from the parent.": [m[0], parent[1], 10],
            "A number below the crossover chooses the mutant.": [parent[0], m[1], parent[2]],
        }
        right = [m[0], parent[1], back]
        expect.vector(child, right, atol=1e-3, mistakes=mistakes, name="the child")

    return Task(
        statement=r"""
            Differential evolution searches a box in which each of three variables runs from 0 to
            10. The weight is <<weight>> and the crossover is 0.5. For the parent <<parent>> it has
            picked the members $\mathbf{a}$ = <<a>>, $\mathbf{b}$ = <<b>> and $\mathbf{c}$ = <<c>>.
            The three random numbers for the crossover are 0.21, 0.83 and 0.44.

            Give the mutant, and the child that $f$ is then called with, to 3 decimal places.
            Follow the lesson's listing.
            """,
        given={**given, "weight": weight},
        starter='answer = {"mutant": [..., ..., ...], "child": [..., ..., ...]}',
        hints=[
            r"The mutant is $\mathbf{a}$ plus the weight times $\mathbf{b} - \mathbf{c}$. It may "
            "lie outside the box.",
            "A variable comes from the mutant if its random number is below the crossover. If it "
            "is then outside the box, it goes halfway from the parent's value to that edge.",
        ],
        check=check,
    )


@define("18.3", "Plan the cooling", kind="by hand", difficulty="core", minutes=15, points=3)
def plan_the_cooling(draw: Draw) -> Task:
    hill, gap = draw.number("hill", 20, 90, 1), draw.number("gap", 0.2, 0.9, 0.05)
    wider, stages = draw.integer("wider", 2, 9), draw.integer("stages", 30, 80)

    def check(answer: Any) -> None:
        first, last, cooling = expect.parts(answer, "first", "last", "cooling")
        hot, cold = -hill / math.log(0.8), gap / math.log(99 * wider)
        slips = {"Use the natural logarithm.": -hill / math.log10(0.8)}
        expect.number(first, hot, rtol=1e-3, mistakes=slips, name="the first temperature")
        slips = {
            "That leaves out the widths of the two dips.": gap / math.log(99),
            "The wider dip is the shallow one, so its width works against you.": (
                gap / math.log(99 / wider)
            ),
        }
        expect.number(last, cold, rtol=1e-3, mistakes=slips, name="the last temperature")
        slips = {
            "Count the coolings between the first stage and the last: one fewer than the stages.": (
                (cold / hot) ** (1 / stages)
            )
        }
        right = (cold / hot) ** (1 / (stages - 1))
        expect.number(cooling, right, rtol=2e-4, mistakes=slips, name="the cooling")

    return Task(
        statement=r"""
            A function has two dips with flat floors. The shallow one is <<wider>> times as wide
            as the deep one, and its floor is higher by <<gap>>. To pass between them, the walker
            must accept a rise of <<hill>>.

            1. At the first temperature, that rise should be kept 80% of the time. Find it.
            2. At the last temperature, a walk that is long enough should spend 99 times as long
               in the deep dip as in the shallow one. Find it.
            3. There are <<stages>> stages, counting the first and the last. By what factor must
               each multiply the temperature?

            Give 5 significant digits.
            """,
        given={"hill": hill, "gap": gap, "wider": wider, "stages": stages},
        starter='answer = {"first": ..., "last": ..., "cooling": ...}',
        hints=[
            "Solve $e^{-d/T} = 0.8$ for $T$.",
            "The time in a dip is proportional to its width times $e^{-f/T}$. Set the ratio of "
            "the two times equal to 99.",
            "With 3 stages, the temperature is multiplied twice.",
        ],
        check=check,
        praise="At the last temperature the walker almost never crosses the hill. So a real walk "
        "is not long enough, and it freezes in one dip much earlier.",
    )


@define("18.4", "A careless walker", kind="debug", difficulty="core", minutes=20, points=3)
def careless_walker(draw: Draw) -> Task:
    # Each case: the formula, f, T, the steps, the random numbers, the last x and the best x.
    cases: list[tuple[str, Any, float, list[float], list[float], float, float]] = [
        ("x**2", lambda x: x**2, 1, [-1, -0.5], [0.9, 0.9], 0.5, 0.5),
        ("x**2", lambda x: x**2, 1, [1, -1], [0.5, 0.5], 1, 1),
        ("x**2", lambda x: x**2, 1, [2, 1], [0.5, 0.5], 2, 2),
        ("x**2", lambda x: x**2, 10, [1, -0.5], [0.5, 0.5], 2.5, 2),
        ("x**2", lambda x: x**2, 0.5, [-2, 1, 0.5], [0.5, 0.2, 0.5], 0.5, 0),
        ("x**2", lambda x: x**2, 2, [-1, 1, -0.5, 1], [0.5, 0.1, 0.9, 0.2], 1.5, 1),
        ("x**2", lambda x: x**2, 10, [1, 0.5], [0.5, 0.6], 3.5, 2),
        ("-x", lambda x: -x, 4, [1, -2, 1], [0.3, 0.55, 0.3], 2, 3),
        ("1000 * x", lambda x: 1000 * x, 0.01, [-1, 3], [0.5, 0.5], 1, 1),
    ]

    def check(answer: Any) -> None:
        walk = expect.function(answer, "walk(f, x, T, steps, lucks)")
        for formula, curve, heat, steps, lucks, last, best in cases:
            label = f"With f = {formula}, x = 2, T = {heat}, steps = {steps} and lucks = {lucks}"
            with expect.case(label):
                f = expect.counted(curve, 100)
                found = expect.vector(walk(f, 2.0, heat, steps, lucks), size=2, name="the result")
                expect.that(
                    expect.close(found[0], last, atol=1e-9),
                    f"The walker ends at {found[0]:g}, which is wrong. Work through the moves by "
                    "hand: what is each rise, and what is its chance?",
                )
                expect.that(
                    expect.close(found[1], best, atol=1e-9),
                    f"The walker ends in the right place, but {found[1]:g} is not the best point "
                    "that it stood on.",
                )
                expect.that(
                    f.calls <= len(steps) + 1,
                    f"It calls f {f.calls} times. Once for the start and once a move is enough.",
                )

    return Task(
        statement=r"""
            `walk` should carry out Metropolis's rule in one variable. Move `k` tries
            `x + steps[k]`, and uses the random number `lucks[k]`. It should return the last point
            and the best point that the walker stood on, the start included. It should call `f`
            once for the start and once for each move, and work however large a fall is.

            It has three faults. Repair them.
            """,
        given={},
        starter="""
            def walk(f, x, T, steps, lucks):
                fx = f(x)
                best, lowest = x, fx
                for step, luck in zip(steps, lucks, strict=True):
                    value = f(x + step)
                    if luck < math.exp((fx - value) / T):
                        x = x + step
                    fx = value
                    if fx < lowest:
                        best = x
                return x, best


            answer = walk
            """,
        hints=[
            "After every line, `fx` should be the value at `x`, and `lowest` the value at `best`.",
            "What does `math.exp(1000)` do? A fall needs no exponential.",
        ],
        check=check,
    )


@define("18.5", "On the edge", kind="diagnose", difficulty="core", minutes=15, points=3)
def on_the_edge(draw: Draw) -> Task:
    edges = ["low x1", "high x1", "low x2", "high x2"]
    edge, beyond = draw.choice("edge", edges), draw.number("beyond", 0.15, 0.55, 0.01)
    j, is_high = edges.index(edge) // 2, edge.startswith("high")
    centre = np.full(2, draw.number("inside", 1, 4, 0.01))
    centre[j] = 5 + beyond if is_high else -beyond

    def f(x: Any) -> Any:
        u, v = x[0] - centre[0], x[1] - centre[1]
        return 7 + u * u + v * v - 2 * math.cos(3 * u) - 2 * math.cos(3 * v)

    def check(answer: Any) -> None:
        variable, x, gain = expect.parts(answer, "variable", "x", "gain")
        variable = {"x1": 1, "x2": 2}.get(str(variable), variable)
        expect.whole(variable, j + 1, name="the variable", unit="variable")
        held = centre.clip(0, 5)
        mistakes = {"That is the best point in the old box. Widen the bounds.": held}
        expect.minimiser(x, f, centre, atol=1e-3, mistakes=mistakes, name="x")
        slips = {"That is the new value of f. By how much has it fallen?": f(centre)}
        expect.number(gain, f(held) - f(centre), rtol=1e-3, mistakes=slips, name="the gain")

    return Task(
        statement=r"""
            A colleague minimised a cost `f`, which has many dips, with
            `evolve(f, [(0, 5), (0, 5)])`. She saw that `success` was true, and read no further.
            The bounds were only her guess: any values from $-3$ to $8$ are allowed.

            1. Repeat her run, and read its message. Which variable, 1 or 2, did a bound stop?
            2. Find the lowest point among all the allowed values, to 3 decimal places.
            3. How much lower is `f` there than at her answer? Give 4 significant digits.
            """,
        given={"f": f},
        starter='answer = {"variable": ..., "x": [..., ...], "gain": ...}',
        hints=[
            "A minimum on the edge of the box is a minimum only because of the box.",
            "Search again with both ranges set to `(-3, 8)`, and subtract the two values of `fun`.",
        ],
        check=check,
        praise="When a bound is only a guess, an answer on it says that the guess was wrong.",
    )


@define("18.6", "A thin film", kind="model", difficulty="challenge", minutes=30, points=4)
def thin_film(draw: Draw) -> Task:
    thickness = draw.number("thickness", 600, 2400, 0.5)
    wavelengths = np.array([405.0, 450, 488, 532, 594, 633, 670, 780])
    exact = 0.22 + 0.13 * np.cos(4 * np.pi * 1.46 * thickness / wavelengths)
    readings = (exact + draw.noise("noise", len(wavelengths), 0.003)).round(3)

    def misfit(d: float) -> float:
        model = 0.22 + 0.13 * np.cos(4 * np.pi * 1.46 * d / wavelengths)
        return float(np.sum((model - readings) ** 2))

    def check(answer: Any) -> None:
        from ... import brent

        right = brent(misfit, thickness - 20, thickness, thickness + 20, display="off").x
        mistakes = {
            "Give the thickness in nanometres.": right / 1000,
            "That is n times the thickness. Is the refractive index in your model?": 1.46 * right,
        }
        tip = "The misfit has many dips. Plot it over the whole range, and try several seeds."
        expect.minimiser(
            answer, misfit, right, rtol=0, atol=0.06, mistakes=mistakes, otherwise=tip, unit="nm"
        )

    return Task(
        statement=r"""
            Light reflects from both faces of a clear film on a silicon chip, and the two waves
            interfere. In a simple model, the share of the light that comes back is

            $$R = 0.22 + 0.13\cos\frac{4\pi n d}{\lambda},$$

            where $n = 1.46$ is the film's refractive index, $d$ its thickness and $\lambda$ the
            wavelength. `readings` holds $R$ at eight `wavelengths`, in nanometres. The readings
            are synthetic, with a little noise.

            The film is between 300 and 3000 nm thick. Find the $d$ that gives the least sum of
            squared differences between the model and the readings, in nanometres, to 1 decimal
            place.
            """,
        given={"wavelengths": wavelengths, "readings": readings},
        hints=[
            "Write the sum of squares as a function of `x`, with `d = x[0]`. It has a dip about "
            "every 180 nm, so a local search will stop in the wrong one.",
            "Use `anneal(misfit, [(300, 3000)])`. At the right dip the sum is as small as the "
            "noise allows: below 0.001.",
        ],
        check=check,
        praise="Here the size of the misfit shows that the dip is right, which no search can show.",
    )
