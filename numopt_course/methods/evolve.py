"""Differential evolution: Storn and Price's search with a population (Part II, lesson 18).

**The idea.** Scatter many points over the box. For each, make a *child*: take another member,
add a share of the difference between two more, and mix the result with the parent. The child
replaces its parent if it is no higher. The differences are the steps, so they are long while the
population is spread out, short once it has gathered, and point along any valley that it lies in.
A local search then polishes the best member.

**Rate.** Linear once the population is in one dip. Before that, the cost buys only a chance of
the global minimum. Measure that chance by trying several seeds.

**When it fails.** A small population can gather in the wrong dip, and then has no long steps
left. Where many different points are equally good, as when atoms swap places, it never gathers,
and a mixture of two good members is a bad one. It cannot know that it has failed: the verdict is
only that the answer is a *local* minimum in the box.

**Departures from the listing.** It stops as soon as the population has roughly gathered, since
the polish finds the digits sooner. The answer is checked.
"""

import math
from typing import Any

import numpy as np

from ..common.types import Array, Display, Function, Goal
from ..core.arguments import as_count, as_number, as_positive
from ..core.result import Result
from ..core.run import Run
from ..core.table import Column, coordinates
from .support.box import as_box, random_numbers
from .support.polish import conclude, polish

#: The population has gathered when its spread is this share of the box's width, and of the size
#: of x. The second test is for a box far wider than the dips; near x = 0 it has a floor.
GATHERED, FLOOR = 1e-3, 1e-6


def children(
    points: Array, low: Array, high: Array, weight: float, crossover: float, rng: Any
) -> Array:
    """One child for each member. Members and children are rows."""
    size, n = points.shape

    # Step 1. Mutate: for each member take three others, a, b and c, and form a + weight (b - c).
    others = np.array([rng.permutation(size - 1)[:3] for _ in range(size)])
    a, b, c = points[(np.arange(size) + 1 + others.T) % size]
    mutants = a + weight * (b - c)

    # Step 2. Cross: take each variable from the mutant with this probability, and at least one.
    dice = rng.random((size, n))
    taken = (dice < crossover) | (dice == dice.min(axis=1, keepdims=True))
    young = np.where(taken, mutants, points)

    # A variable that has left the box goes halfway from the parent to the edge instead.
    inside = young.clip(low, high)
    return np.where(young == inside, young, points + (inside - points) / 2)


def evolve(
    f: Function,
    bounds: Any,
    *,
    seed: int = 0,
    population: int = 40,
    weight: float = 0.5,
    crossover: float = 0.5,
    tol: float = 1e-6,
    maxit: int | None = None,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Search a box for the lowest minimum of f, by differential evolution and a local polish.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, … The search never calls it
        outside the bounds. It may return ``inf`` at points that are not allowed.
    bounds : list of (low, high)
        A finite range for each variable, of which there may be up to 200.
    seed : int
        Chooses the random numbers. The same seed gives the same run.
    population : int
        The number of members, from 4 to 10,000. More cost more, and give a better chance of the
        global minimum.
    weight : float
        The share of a difference that makes a step, above 0 and up to 2. Often called F.
    crossover : float
        The chance that a variable comes from the mutant, from 0 to 1. Often called CR. A low one
        suits variables that act separately, and a high one variables that must move together.
    tol : float
        The polish stops when the relative change in x is below this.
    maxit : int, optional
        The most generations, of which the last is the polish: by default 100, and 50 more for
        each variable. The polish comes sooner if the population gathers.
    args : tuple
        Further arguments for f, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        ``success`` says that ``x`` is a local minimum in the box, perhaps on its edge. It never
        says that ``x`` is the global one. Each row of the table gives the best member, the
        population's spread as a share of the box, and the share of the children that were kept.

    Examples
    --------
    >>> result = evolve("x^2 + 10*sin(3*x)", [(-10, 10)], display="off")
    >>> result.status, round(result.fun, 4)
    ('minimum', -9.7318)
    """
    (low, high), rng = as_box(bounds), random_numbers(seed)
    size, weight = as_count("population", population), as_positive("weight", weight)
    crossover = as_number("crossover", crossover)
    for name, value, least, most in [
        ("population", size, 4, 10_000),
        ("weight", weight, 0, 2),
        ("crossover", crossover, 0, 1),
    ]:
        if not least <= value <= most:
            raise ValueError(f"{name} must be between {least} and {most}, but it is {value:g}.")
    maxit = 100 + 50 * len(low) if maxit is None else maxit
    herd = [Column("spread", ".2e"), Column("kept", ".2f"), Column("stage", "s")]
    columns = [Column("i", "d"), *coordinates(len(low)), Column("f", signed=True), *herd]
    points, width, end = rng.uniform(low, high, (size, len(low))), high - low, None

    with Run("evolve", f, points[0], columns, tol, maxit, goal, display, args=args) as run:
        values, kept = np.array([run.f(point) for point in points]), None

        for i in range(run.maxit):
            if i > 0:
                # Steps 1 and 2. Make the children.
                young = children(points, low, high, weight, crossover, rng)

                # Step 3. Select: a child replaces its parent if it is no higher.
                found = np.array([run.f(child) for child in young])
                wins = found <= values
                points = np.where(wins[:, None], young, points)
                values, kept = np.minimum(found, values), float(wins.mean())

            # Step 4. Measure how far the population is spread, and stop if it has gathered.
            best, lowest = points[values.argmin()].copy(), float(values.min())
            ranges = np.ptp(points, axis=0)
            spread = float((ranges / width).max())
            row = (i, *best.tolist(), lowest, spread, kept, "breed" if i else "start")
            run.record(row, best, lowest, math.nan, members=points, box=(low, high))
            if (ranges <= np.clip(GATHERED * abs(best), FLOOR * width, GATHERED * width)).all():
                break

        # Step 5. The population has chosen a dip. A local search finds its bottom far sooner.
        end = polish(run, low, high)
        row = (i + 1, *end.x.tolist(), end.fx, None, None, "polish")
        run.record(row, end.x, end.fx, end.error)

    return conclude(run, end)
