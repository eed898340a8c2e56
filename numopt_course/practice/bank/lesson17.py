"""Lesson 17: linear programming."""

import functools
from typing import Any

import numpy as np

from ... import linprog
from ..authoring import Draw, Task, define, expect


@define("17.1", "Two pivots by hand", kind="by hand", difficulty="warm-up", minutes=15, points=2)
def two_pivots(draw: Draw) -> Task:
    # The best vertex is (u, v), where both constraints are tight, and two pivots reach it.
    u, v = draw.integer("u", 2, 14), draw.integer("v", 2, 14)
    a, d = draw.choice("a", [2, 4, 5]), draw.choice("d", [2, 4, 5])
    p, q = draw.choice("profits", [(3, 4), (4, 3), (5, 7), (7, 5), (6, 5), (5, 8)])
    b1, b2 = u + a * v, d * u + v

    def check(answer: Any) -> None:
        def walk(x1: float, x2: float) -> list[tuple[float, ...]]:
            return [(x1, x2, p * x1 + q * x2), (u, v, p * u + q * v)]

        along_x1, along_x2 = walk(b2 / d, 0), walk(0, b1 / a)
        mistakes = {
            "At step {step} the wrong variable entered. Take the most negative reduced cost.": (
                along_x2 if p > q else along_x1
            ),
            "At step {step} you went too far, and broke a constraint. Take the least ratio.": (
                walk(b1, 0) if p > q else walk(0, b2)
            ),
        }
        right = along_x1 if p > q else along_x2
        expect.table(answer, right, ["x1", "x2", "f"], atol=6e-3, mistakes=mistakes)

    return Task(
        statement=r"""
            Maximise $f = <<p>>\,x_1 + <<q>>\,x_2$, where neither variable is negative and

            $$x_1 + <<a>>\,x_2 \le <<b1>>, \qquad <<d>>\,x_1 + x_2 \le <<b2>>.$$

            Write the first tableau, and make two pivots by hand. Each time, the variable with the
            most negative reduced cost enters. Give $x_1$, $x_2$ and $f$ after each pivot, to 2
            decimal places.
            """,
        given={"p": p, "q": q, "a": a, "d": d, "b1": b1, "b2": b2},
        starter="""
            answer = [
                (..., ..., ...),  # (x1, x2, f) after the first pivot
                (..., ..., ...),
            ]
            """,
        hints=[
            "To maximise $f$, minimise $-f$. The last row starts as $-<<p>>$, $-<<q>>$, 0, 0, 0.",
            "Divide each row's value by its entry in the entering column. The least ratio wins.",
            "A variable that is not basic is 0. Sketch the polygon to check each vertex.",
        ],
        check=check,
        praise="No reduced cost is negative now, so that vertex is the best.",
    )


@define("17.2", "What is overtime worth?", kind="model", difficulty="core", minutes=15, points=3)
def overtime(draw: Draw) -> Task:
    p, q = draw.integer("p", 40, 70), draw.integer("q", 50, 75)
    u, v, unsold = draw.integer("u", 12, 30), draw.integer("v", 10, 30), draw.integer("w", 3, 15)
    lathe, mill, orders = u + 3 * v, 2 * u + v, v + unsold

    def check(answer: Any) -> None:
        price, hours = expect.parts(answer, "price", "hours")
        A, b = [[1, 3], [2, 1], [0, 1]], [lathe, mill, orders]
        plan = linprog([p, q], A, b, goal="max", display="off")
        mistakes = {
            "That is the price of an hour on the mill.": plan.shadow_prices[1],
            "That is the average profit for an hour, not the gain from one more.": plan.fun / lathe,
        }
        expect.number(
            price,
            plan.shadow_prices[0],
            rtol=1e-3,
            mistakes=mistakes,
            name="the price",
            unit="euros|euros/hour",
        )
        limit = 2.5 * unsold
        mistakes = {
            "By then the shop would make more gears than it can sell.": 5 * u,
            "That is the new total. Give only the extra hours.": lathe + limit,
        }
        expect.number(
            hours,
            limit,
            rtol=1e-3,
            mistakes=mistakes,
            name="the number of hours",
            unit="hours|extra hours",
        )

    return Task(
        statement=r"""
            A workshop earns <<p>> euros on a shaft and <<q>> euros on a gear. A shaft takes 1 hour
            on the lathe and 2 on the mill. A gear takes 3 hours on the lathe and 1 on the mill. In
            a week there are <<lathe>> hours on the lathe and <<mill>> on the mill, and at most
            <<orders>> gears can be sold. Parts of a shaft or a gear count: they are finished in
            the next week.

            1. What is the shadow price of an hour on the lathe, in euros?
            2. For how many extra hours on the lathe does that price hold?

            Give both to 4 significant digits.
            """,
        given={"p": p, "q": q, "lathe": lathe, "mill": mill, "orders": orders},
        starter='answer = {"price": ..., "hours": ...}',
        hints=[
            'Use `linprog` with `goal="max"`, and read `result.shadow_prices`.',
            "Add one hour, and solve again. How do the two variables and the third slack change?",
            "The price holds until a basic variable falls to 0. Which one gets there first?",
        ],
        check=check,
        praise="Beyond that, the orders limit the gears, and more hours on the lathe earn nothing.",
    )


@define("17.3", "A faulty pivot", kind="debug", difficulty="core", minutes=20, points=3)
def faulty_pivot(draw: Draw) -> Task:
    # Each tableau, its entering column, the row that should leave, and what it tests.
    least = "The row with the least ratio should leave."
    cases = [
        ([[1, 1, 1, 0, 4], [2, 1, 0, 1, 6], [-3, -2, 0, 0, 0]], 0, 1, least),
        ([[1, 4, 1, 0, 8], [3, 1, 0, 1, 9], [-1, -2, 0, 0, 0]], 1, 0, least),
        (
            [[-2, 1, 1, 0, 2], [4, 1, 0, 1, 12], [-5, -1, 0, 0, 0]],
            *(0, 1, "Does a row with a negative entry limit the entering variable?"),
        ),
        (
            [[1, 1, 1, 0, 5], [2, -1, 0, 1, 0], [-3, -1, 0, 0, 0]],
            *(0, 1, "A ratio of 0 counts: that row allows no move at all."),
        ),
        (
            [[-1, 1, 1, 0, 0], [2, 1, 0, 1, 7], [-3, -1, 0, 0, 0]],
            *(0, 1, "Look at the sign of the entry, and not at the sign of the ratio."),
        ),
        (
            [[1, 0, 1, 0, 0, 4], [0, 1, 0, 0.5, 0, 6], [3, 0, 0, -1, 1, 6], [-3, 0, 0, 2.5, 0, 30]],
            *(0, 2, "Does a row with an entry of 0 limit the entering variable?"),
        ),
        ([[0.5, 1, 1, 0, 1], [3, 1, 0, 1, 9], [-4, -1, 0, 0, 0]], 0, 0, least),
        (
            [[0, 1, 1, 0, 0], [2, 1, 0, 1, 6], [-3, -1, 0, 0, 0]],
            *(0, 1, "Does a row with an entry of 0 limit the entering variable?"),
        ),
        (
            [[1, 1, 1, 0, 4], [2, 1, 0, 1, 6], [-2, -3, 0, 0, 0]],
            *(0, 1, "Use the column that you are given."),
        ),
    ]

    def check(answer: Any) -> None:
        step = expect.function(answer, "step(tableau, column)")
        for rows, column, row, advice in cases:
            with expect.case(f"With column {column} of {rows}"):
                before = np.array(rows, dtype=float)
                after = expect.array(step(before, column), shape=before.shape, name="the tableau")
                scaled = before[row] / before[row, column]
                if expect.close(after[row], before[row]):
                    advice = "Divide it by the pivot."
                expect.that(
                    expect.close(after[row], scaled, 1e-9, 1e-9),
                    f"The pivot's row is not right. {advice}",
                )
                # Every other row loses a multiple of the pivot's, and has 0 in its column.
                right = before - np.outer(before[:, column], scaled)
                right[row] = scaled
                expect.that(
                    expect.close(after[:-1], right[:-1], 1e-9, 1e-9),
                    "The other constraints' rows are not right. Each needs 0 in this column.",
                )
                expect.that(
                    expect.close(after[-1], right[-1], 1e-9, 1e-9),
                    "The row of reduced costs is not right. It is an equation like the others.",
                )

    return Task(
        statement="""
            `step(tableau, column)` should make one pivot, and return the new tableau. The tableau
            is an array of floats, with the reduced costs in its last row and the values in its
            last column. `column` is the entering variable, and at least one row limits it.

            The function has two bugs. Find them with a small tableau on paper, and repair it.
            """,
        starter="""
            def step(tableau, column):
                m = len(tableau) - 1  # the number of constraints
                ratios = np.full(m, np.inf)
                for i in range(m):
                    if tableau[i, column] != 0:
                        ratios[i] = tableau[i, -1] / tableau[i, column]
                row = np.argmin(ratios)

                tableau[row] = tableau[row] / tableau[row, column]
                for i in range(m):
                    if i != row:
                        tableau[i] = tableau[i] - tableau[i, column] * tableau[row]
                return tableau


            answer = step
            """,
        hints=[
            r"A row says $s = 2 + 2x_1$. As $x_1$ rises, when does $s$ fall to 0?",
            "After a pivot, what should the entering variable's reduced cost be?",
        ],
        check=check,
        praise="With those two lines right, every pivot keeps the point feasible.",
    )


@define("17.4", "The cheapest bronze", kind="model", difficulty="core", minutes=25, points=3)
def cheapest_bronze(draw: Draw) -> Task:
    mass, stock = draw.integer("mass", 800, 1200), draw.integer("stock", 150, 300)
    tin, lead = draw.number("tin", 10, 12, 0.1), draw.number("lead", 1.5, 2, 0.05)

    @functools.cache
    def melt(most_scrap: float | None, least_tin: float) -> Any:
        A, b = [[-6, -8, 0, -100], [4, 2, 0, 0]], [-least_tin * mass, lead * mass]
        bounds = [(0, None), (0, most_scrap), (0, None), (0, None)]
        return linprog([4, 5, 9, 30], A, b, [[1] * 4], [mass], bounds, display="off").x

    def check(answer: Any) -> None:
        mistakes = {
            "That uses more old valves than the foundry has.": melt(None, tin),
            "That has too little tin. For 'at least', change the signs.": melt(stock, 0),
            "Those are shares. Give kilograms.": melt(stock, tin) / mass,
        }
        expect.vector(answer, melt(stock, tin), atol=0.06, mistakes=mistakes, unit="kg")

    return Task(
        statement=r"""
            A foundry must melt exactly <<mass>> kg of bronze, with at least <<tin>>% tin and at
            most <<lead>>% lead by mass. It can use four materials. (The numbers are synthetic.)

            | material | tin (%) | lead (%) | euros per kg |
            |---|--:|--:|--:|
            | old bearings | 6 | 4 | 4 |
            | old valves | 8 | 2 | 5 |
            | pure copper | 0 | 0 | 9 |
            | pure tin | 100 | 0 | 30 |

            It has only <<stock>> kg of old valves, and plenty of the others. How many kilograms of
            each make the cheapest bronze? Give four numbers in the table's order, to 0.1 kg.
            """,
        given={"mass": mass, "tin": tin, "lead": lead, "stock": stock},
        starter="answer = [..., ..., ..., ...]",
        hints=[
            "The variables are the four masses. Their sum is an equality. The stock is a bound.",
            r"The mass of lead is $0.04\,x_1 + 0.02\,x_2$. Compare it with a share of <<mass>> kg.",
            "`A_ub` takes only 'at most'. Multiply both sides of the tin's constraint by $-1$.",
        ],
        check=check,
        praise="Foundries, refineries and feed mills solve such programs every day.",
    )


@define(
    "17.5", "The smallest maximum error", kind="fit", difficulty="challenge", minutes=25, points=4
)
def smallest_maximum_error(draw: Draw) -> Task:
    offset, gain = draw.number("offset", -3, -1, 0.01), draw.number("gain", 0.38, 0.45, 0.001)
    bend = draw.number("bend", 2, 4, 0.1)
    t = np.arange(0.0, 110.0, 10.0)
    v = (offset + gain * t + 1e-4 * bend * t**2 + draw.noise("v", len(t), 0.03)).round(2)

    @functools.cache
    def best(low: float | None) -> Any:
        design = np.column_stack([np.ones(len(t)), t])
        A = np.column_stack([np.vstack([design, -design]), -np.ones(2 * len(t))])
        return linprog([0, 0, 1], A, np.append(v, -v), bounds=(low, None), display="off").x

    def check(answer: Any) -> None:
        line, worst = expect.parts(answer, "line", "worst")
        free, held = best(None), best(0)
        mistakes = {
            "Your a is held at 0. By default linprog lets no variable be negative.": held[:2],
            "That is the least-squares line. Its worst error is larger.": np.polyfit(t, v, 1)[::-1],
        }
        expect.vector(
            line, free[:2], rtol=6e-4, mistakes=mistakes, name="the line", unit=["mV", "mV/°C|mV/K"]
        )
        mistakes = {"That is the whole width of the band. Give the error to one side.": 2 * free[2]}
        expect.number(
            worst,
            free[2],
            rtol=6e-4,
            mistakes=mistakes,
            name="the worst error",
            unit="mV",
            field="fun",
        )

    return Task(
        statement=r"""
            A sensor gives the voltages `v`, in millivolts, at the temperatures `t`. (The
            readings are synthetic.) Its data sheet will give a line, $a + b\,t$, and promise that
            no reading is further from that line than $e$.

            Find the line that makes $e$ least, by writing the problem as a linear program. Give
            $[a, b]$ and $e$, each to 4 significant digits.
            """,
        given={"t": t, "v": v},
        starter='answer = {"line": [..., ...], "worst": ...}',
        hints=[
            "Make $e$ a third variable, and minimise it.",
            r"$|a + b\,t_i - v_i| \le e$ is two linear constraints for each reading.",
            "Plot the readings. Which sign must $a$ have, and do your bounds allow it?",
        ],
        check=check,
        praise="Three readings touch the edges of the band, and only they have shadow prices.",
    )


@define("17.6", "Whole crates", kind="diagnose", difficulty="challenge", minutes=20, points=3)
def whole_crates(draw: Draw) -> Task:
    small, count = draw.integer("small", 7, 19), draw.integer("count", 4, 12)
    large, swaps = small + 2, draw.integer("swaps", 1, 2)
    # Swapping a few large crates for small ones fills the van exactly, and always pays.
    capacity = (count - swaps) * large + (swaps + 1) * small
    p, q = 10 * large + draw.integer("extra", 1, 4), 10 * small

    def check(answer: Any) -> None:
        ceiling, crates = expect.parts(answer, "ceiling", "crates")
        mistakes = {"That is the value after rounding. Give it before.": p * count}
        expect.number(
            ceiling,
            p * capacity / large,
            mistakes=mistakes,
            name="the ceiling",
            unit="euros",
            field="fun",
        )
        if expect.judging(crates):
            x = expect.vector(
                crates,
                size=2,
                name="the pair of counts",
                unit=["large crates|large|crates", "small crates|small|crates"],
            )
            is_count = (x >= 0).all() and expect.close(x, x.round(), 0, 1e-6)
            expect.that(is_count, "The crates must be whole numbers, and not negative.")
            expect.that(x.round() @ [large, small] <= capacity, "That load is too heavy.")
            best = max(p * k + q * ((capacity - k * large) // small) for k in range(count + 1))
            expect.that(
                x.round() @ [p, q] == best,
                "That load fits, but another is worth more. Rounding does not find it.",
            )

    return Task(
        statement=r"""
            A van can carry <<capacity>> kg. A large crate weighs <<large>> kg and earns <<p>>
            euros. A small crate weighs <<small>> kg and earns <<q>> euros. A friend solves this
            with `linprog`, rounds the answer down, and says that no load can earn more.

            1. What does the linear program earn before rounding? No load can pass this *ceiling*.
               Give 5 significant digits.
            2. Show that your friend is wrong: find the best whole numbers of large and small
               crates, in that order.
            """,
        given={"capacity": capacity, "large": large, "small": small, "p": p, "q": q},
        starter='answer = {"ceiling": ..., "crates": [..., ...]}',
        hints=[
            "The linear program takes only the crate that earns more for each kilogram.",
            "Try each number of large crates in a loop, and fill the rest with small ones.",
        ],
        check=check,
        praise="The best load is not a neighbour of the vertex, so no way of rounding finds it.",
    )
