"""Lesson 16: constraints."""

import math
from typing import Any

import numpy as np

from ...common.types import Array
from ..authoring import Draw, Task, define, expect


@define("16.1", "Two wires", kind="by hand", difficulty="warm-up", minutes=10, points=2)
def two_wires(draw: Draw) -> Task:
    r1, r2 = draw.number("r1", 1, 3, 0.1), draw.number("r2", 4, 9, 0.1)
    total = draw.number("total", 3, 12, 0.5)

    def check(answer: Any) -> None:
        currents, multiplier = expect.parts(answer, "currents", "multiplier")
        right = total * np.array([r2, r1]) / (r1 + r2)
        mistakes = {
            "The currents are swapped: the wire with less resistance carries more.": right[::-1],
            "Equal currents meet the constraint, but do not make the least heat.": [total / 2] * 2,
        }
        expect.vector(
            currents, right, rtol=6e-4, mistakes=mistakes, name="the pair of currents", unit="A"
        )
        price = 2 * r1 * right[0]
        slips = {
            "Check the sign: the lesson's condition is grad f = multiplier * grad c.": -price,
            "A factor is missing. What is the derivative of a square?": price / 2,
        }
        expect.number(
            multiplier, price, rtol=6e-4, mistakes=slips, name="the multiplier", unit="W/A|V"
        )

    return Task(
        statement=r"""
            A current of <<total>> A divides between two wires, of <<r1>> Ω and <<r2>> Ω. It
            divides so that the heat $f = <<r1>>\,x_1^2 + <<r2>>\,x_2^2$ is least, subject to
            $c = x_1 + x_2 - <<total>> = 0$.

            Solve $\nabla f = \lambda \nabla c$ and $c = 0$ by hand. Give the two currents and
            $\lambda$, to 4 significant digits.
            """,
        given={"r1": r1, "r2": r2, "total": total},
        starter='answer = {"currents": [..., ...], "multiplier": ...}',
        hints=[
            r"$\nabla c = (1, 1)$. So both partial derivatives of $f$ equal $\lambda$.",
            r"Write $x_1$ and $x_2$ in terms of $\lambda$, and put them into the constraint.",
        ],
        check=check,
        praise="Both wires have the same voltage across them, and the multiplier is twice that.",
    )


@define("16.2", "Three rounds by hand", kind="by hand", difficulty="core", minutes=15, points=3)
def three_rounds(draw: Draw) -> Task:
    a, b = draw.number("a", 5, 9, 0.1), draw.number("b", 1, 3, 0.1)
    penalty = draw.integer("penalty", 3, 8)

    def rounds(sign: float, memory: float) -> list[tuple[float, float]]:
        rows, multiplier = [], 0.0
        for _ in range(3):
            x = (2 * a - memory * multiplier + penalty * b) / (2 + penalty)
            multiplier = memory * multiplier - sign * penalty * (b - x)
            rows.append((x, multiplier))
        return rows

    def check(answer: Any) -> None:
        mistakes = {
            "In round {step} the correction has the wrong sign. A broken constraint has c < 0, "
            "and its price must rise.": rounds(-1, 1),
            "Round {step} repeats the first. Put the new multiplier into the augmented "
            "Lagrangian before you minimise again.": rounds(1, 0),
        }
        expect.table(answer, rounds(1, 1), ["x", "multiplier"], atol=5e-3, mistakes=mistakes)

    return Task(
        statement=r"""
            Minimise $f = (x - <<a>>)^2$ subject to $c = <<b>> - x \ge 0$. Make three rounds of the
            augmented Lagrangian method by hand, with $\rho = <<penalty>>$ and at first
            $\lambda = 0$. The constraint is broken in every round, so you can treat it as an
            equality.

            For each round, give the $x$ that it finds and the corrected $\lambda$, to 3 decimal
            places. Keep more digits while you work.
            """,
        given={"a": a, "b": b, "penalty": penalty},
        starter="""
            answer = [
                (..., ...),  # (x, multiplier)
                (..., ...),
                (..., ...),
            ]
            """,
        hints=[
            r"Set the derivative of $f - \lambda c + \tfrac12\rho c^2$ to zero. Note that "
            "$dc/dx = -1$.",
            r"That gives one formula for $x$ in terms of $\lambda$. After each use of it, replace "
            r"$\lambda$ by $\lambda - \rho c$.",
        ],
        check=check,
        praise="The violation shrinks by the same factor in each round: linear convergence.",
    )


@define("16.3", "The wrong corner", kind="diagnose", difficulty="core", minutes=20, points=3)
def wrong_corner(draw: Draw) -> Task:
    a, b = draw.number("a", 5, 8, 0.1), draw.number("b", 3.2, 4.5, 0.1)
    s = draw.number("s", 3, 3.9, 0.1)

    def check(answer: Any) -> None:
        multipliers, fails, minimum = expect.parts(answer, "multipliers", "fails", "minimum")
        first = 2 * (b - s + 1)
        right = np.array([first, first + 2 * (1 - a)])
        mistakes = {
            "Both signs are reversed. Use the constraints in the form c >= 0.": -right,
            "Those belong to the true minimum. Solve for them at the corner.": [a + b - s, 0],
        }
        expect.vector(
            multipliers, right, atol=1e-3, mistakes=mistakes, name="the pair of multipliers"
        )
        why = {
            "feasible": "Both constraints are met at the corner, each with c = 0.",
            "stationary": "Two multipliers can always balance a gradient in two variables here.",
        }
        expect.choice(fails, [*why, "sign"], "sign", why=why, name="the condition that fails")
        slips = {"That is the lowest point of f, but it is forbidden.": [a, b]}
        best = np.array([a, b]) - (a + b - s) / 2
        expect.vector(minimum, best, atol=1e-3, mistakes=slips, name="the minimum")

    return Task(
        statement=rf"""
            A friend minimises $f = (x_1 - <<a>>)^2 + (x_2 - <<b>>)^2$ subject to
            $c_1 = <<s>> - x_1 - x_2 \ge 0$ and $c_2 = x_1 - 1 \ge 0$. "The answer is always in a
            corner," they say, and they report $(1, {s - 1:g})$.

            1. Find the $\lambda_1$ and $\lambda_2$ that give
               $\nabla f = \lambda_1 \nabla c_1 + \lambda_2 \nabla c_2$ at that corner.
            2. Which KKT condition fails there: `"feasible"`, `"stationary"` or `"sign"`?
            3. Where is the true minimum?

            Give numbers to 3 decimal places.
            """,
        given={"a": a, "b": b, "s": s},
        starter='answer = {"multipliers": [..., ...], "fails": ..., "minimum": [..., ...]}',
        hints=[
            r"$\nabla c_1 = (-1, -1)$ and $\nabla c_2 = (1, 0)$. Use the $x_2$ equation first.",
            "A constraint with a negative multiplier should not be active. Solve without it.",
        ],
        check=check,
        praise="A negative multiplier tells you which constraint to let go.",
    )


@define("16.4", "Your own multipliers", kind="write", difficulty="core", minutes=25, points=3)
def own_multipliers(draw: Draw) -> Task:
    # Each case: the target t of f = |x - t|**2, then a and b of c = a @ x - b, penalty and rounds.
    cases = [
        ([1, 1], [1, 1], 6, 1, 1),
        ([1, 1], [1, 1], 6, 1, 3),
        ([4, 3, 5], [1, 2, 1], 5, 0.5, 2),
        ([2, 5], [3, -1], -4, 2, 8),
    ]

    def check(answer: Any) -> None:
        searches = ["amoeba", "bfgs", "conjgrad", "coordinate_search", "nrnd_optn"]
        solve = expect.function(answer, "multipliers(f, c, x0, penalty, rounds)", allow=searches)
        for target, row, b, penalty, rounds in cases:
            t, a = np.array(target, dtype=float), np.array(row, dtype=float)

            def f(x: Array, t: Array = t) -> float:
                return float((x - t) @ (x - t))

            def c(x: Array, a: Array = a, b: float = b) -> float:
                return float(a @ x - b)

            exact = -2 * c(t) / (a @ a)
            left = 1 / (1 + penalty * (a @ a) / 2)
            now, before = (exact * (1 - left**k) for k in (rounds, rounds - 1))
            where = f"With f = |x - {target}|^2, c = {row} @ x - ({b}), penalty = {penalty}"
            with expect.case(f"{where} and rounds = {rounds}"):
                pair = solve(f, c, t + 1, penalty, rounds)
                x, found = expect.parts(pair, "x", "multiplier", name="the pair returned")
                expect.that(not isinstance(x, float), "Return x first, as an array.")
                mistakes = {
                    "The multiplier has the wrong sign. Subtract penalty * c(x).": -now,
                    "That is the multiplier before the last correction.": before,
                    "That is the exact multiplier. Keep the penalty fixed, and stop after the "
                    "given number of rounds.": exact,
                }
                expect.number(found, now, atol=3e-3, mistakes=mistakes, name="the multiplier")
                expect.vector(x, t + now * a / 2, atol=3e-3, name="x")

    return Task(
        statement=r"""
            Write the augmented Lagrangian method for one equality, $c(\mathbf{x}) = 0$. Start from
            `x0` and $\lambda = 0$, keep the penalty fixed, and make exactly `rounds` rounds. Return
            the last $\mathbf{x}$, and $\lambda$ after its last correction.

            `f` and `c` each take an array and return a number. For the inner search you may call
            `bfgs`, `conjgrad`, `nrnd_optn` or `amoeba`, with `display="off"`.
            """,
        starter="""
            def multipliers(f, c, x0, penalty, rounds):
                x, multiplier = x0, 0.0
                ...
                return x, multiplier


            answer = multipliers
            """,
        hints=[
            r"In each round, define a function of `x` alone: $f - \lambda c + \tfrac12\rho c^2$.",
            "Minimise it from the last `x`, take `.x` from the result, and correct the multiplier.",
        ],
        check=check,
        praise="Any method without constraints has now become a method with them.",
    )


@define("16.5", "A shallow tank", kind="model", difficulty="core", minutes=25, points=3)
def shallow_tank(draw: Draw) -> Task:
    volume, depth = draw.integer("volume", 20, 60), draw.number("depth", 1.2, 2.2, 0.1)
    floor, wall = draw.integer("floor", 60, 90), draw.integer("wall", 20, 30)

    def cost_at(h: float, walls: int = 4) -> float:
        return floor * volume / h + walls * wall * math.sqrt(volume * h)

    def check(answer: Any) -> None:
        cost, price = expect.parts(answer, "cost", "price")
        mistakes = {
            "That tank is too deep. Add the limit on its depth.": cost_at(
                (volume * floor**2 / (4 * wall**2)) ** (1 / 3)
            ),
            "The tank has four walls, and you have paid for two.": cost_at(depth, 2),
        }
        expect.number(
            cost,
            cost_at(depth),
            rtol=6e-4,
            mistakes=mistakes,
            name="the cost",
            unit="euros",
            field="fun",
        )
        right = floor / depth + 2 * wall * math.sqrt(depth / volume)
        slips = {
            "That is the average cost of a cubic metre, not that of one more.": cost_at(depth)
            / volume,
            "More volume costs more, so check the sign.": -right,
        }
        expect.number(price, right, rtol=6e-4, mistakes=slips, name="the price", unit="euros/m³")

    return Task(
        statement=r"""
            A rectangular tank with no lid must hold at least <<volume>> m³. It may be at most
            <<depth>> m deep. Its floor costs <<floor>> euros for each m², and its walls cost
            <<wall>>. You choose the length, the width and the depth.

            What does the cheapest tank cost? And what is the price of more volume, in euros for
            each m³: the multiplier of that constraint? Give both to 4 significant digits.
            """,
        given={"volume": volume, "depth": depth, "floor": floor, "wall": wall},
        starter='answer = {"cost": ..., "price": ...}',
        hints=[
            "The variables are the three lengths. Give them bounds, so that none can be negative.",
            'Write the volume as a constraint, such as `f"x1*x2*x3 >= {volume}"`, and read '
            "`result.multipliers`.",
        ],
        check=check,
        praise="One more cubic metre costs less than the average one: large tanks are economical.",
    )


@define("16.6", "The price of power", kind="model", difficulty="challenge", minutes=30, points=4)
def price_of_power(draw: Draw) -> Task:
    demand, limit = draw.integer("demand", 450, 650), draw.integer("limit", 150, 220)
    linear, bend = np.array([20.0, 25.0, 30.0]), np.array([0.04, 0.06, 0.1])

    def shared(power: float, first: int) -> tuple[float, Array]:
        """The common slope of cost, and the outputs, when the stations from ``first`` on share."""
        slope = (power + np.sum((linear / bend)[first:])) / np.sum(1 / bend[first:])
        return slope, ((slope - linear) / bend)[first:]

    def check(answer: Any) -> None:
        outputs, price, worth = expect.parts(answer, "outputs", "price", "worth")
        slope, rest = shared(demand - limit, 1)
        mistakes = {"Station 1 is above its limit.": shared(demand, 0)[1]}
        expect.vector(
            outputs,
            [limit, *rest],
            rtol=6e-4,
            mistakes=mistakes,
            name="the list of outputs",
            unit="MW",
        )
        own = linear[0] + bend[0] * limit
        slips = {"That is station 1's slope, but station 1 can give no more.": own}
        expect.number(
            price,
            slope,
            rtol=6e-4,
            mistakes=slips,
            name="the price",
            unit="euros/MWh",
        )
        slips = {
            "Station 1 must pay for its own extra fuel too. Subtract that.": slope,
            "Give the saving as a positive number.": own - slope,
        }
        expect.number(
            worth,
            slope - own,
            rtol=6e-4,
            mistakes=slips,
            name="the worth",
            unit="euros/MWh",
        )

    return Task(
        statement=r"""
            Three power stations must together supply exactly <<demand>> MW. At an output of $P$ MW,
            their costs in euros for each hour are $20P + 0.02P^2$, $25P + 0.03P^2$ and
            $30P + 0.05P^2$. No output can be negative, and station 1 can give at most <<limit>> MW.
            (The numbers are synthetic.)

            1. Find the three `outputs` with the least total cost.
            2. The `price` of power is the rate at which that cost rises with demand. What is it?
            3. What is more capacity at station 1 `worth`: at what rate would it lower the cost?

            Give 4 significant digits. Both rates are in euros for each MW and hour.
            """,
        given={"demand": demand, "limit": limit},
        starter='answer = {"outputs": [..., ..., ...], "price": ..., "worth": ...}',
        hints=[
            "There is one equality, and one upper limit. One run of `auglag` answers all three.",
            "Each rate is a multiplier. `result.constraints` lists those of the bounds too.",
        ],
        check=check,
        praise="Electricity markets set their prices in this way, from a multiplier.",
    )
