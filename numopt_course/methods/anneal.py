"""Simulated annealing: a random walk that may go uphill, less and less (Part II, lesson 18).

**The idea.** Change one variable at random. If f falls, keep the change. If f rises by d, keep
it with probability exp(-d / T): Metropolis's rule. While the *temperature* T is high, the walker
climbs out of every dip. As T falls it spends more and more of its time in the deep ones. A local
search then polishes the best point that it has visited.

**Rate.** None that is of use. The cost is chosen in advance, and buys a chance of the global
minimum. Measure that chance by trying several seeds.

**When it fails.** Cooled too fast, the walker freezes in a shallow dip. It moves along the axes,
so it does badly where several variables must change together to reach a better dip. In a box a
thousand dips wide it does not get cold enough to tell them apart. It cannot know that it has
failed: the verdict is only that the answer is a *local* minimum in the box.

**Departures from the listing.** The first temperature is measured from f, so that the units of f
do not matter. The answer is polished and checked.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..common.types import Array, Display, Function, Goal
from ..core.arguments import as_count, as_positive
from ..core.objective import Objective
from ..core.result import Result
from ..core.run import Run
from ..core.table import Column, coordinates
from .support.box import as_box, random_numbers
from .support.polish import conclude, polish

#: By default the temperature falls by this factor over the whole run.
FALL = 1e3


class Walk(NamedTuple):
    """One stage: the points that the walker stood on, f there, and every rise that it met."""

    points: list[Array]
    values: list[float]
    rises: list[float]


def walk(
    f: Objective, x: Array, fx: float, low: Array, high: Array, temperature: float, dice: Array
) -> Walk:
    """Try one move for each row of ``dice``, which holds three random numbers from 0 to 1."""
    stage = Walk([x], [fx], [])
    for which, how_far, luck in dice.tolist():
        # Step 1. Move one variable. The cube makes most moves short, and a few cross the box.
        j = int(which * len(x))
        trial = x.copy()
        trial[j] += (high[j] - low[j]) * (2 * how_far - 1) ** 3
        if not low[j] <= trial[j] <= high[j]:
            continue

        # Step 2. Metropolis's rule: always go down, and sometimes go up.
        value = f(trial)
        if fx < value < math.inf:
            stage.rises.append(value - fx)
        if value <= fx or (temperature > 0 and luck < math.exp((fx - value) / temperature)):
            x, fx = trial, value
            stage.points.append(x)
            stage.values.append(fx)
    return stage


def anneal(
    f: Function,
    bounds: Any,
    *,
    seed: int = 0,
    temperature: float | None = None,
    cooling: float | None = None,
    moves: int | None = None,
    tol: float = 1e-6,
    maxit: int = 100,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Search a box for the lowest minimum of f, by simulated annealing and a local polish.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, … The search never calls it
        outside the bounds. It may return ``inf`` at points that are not allowed.
    bounds : list of (low, high)
        A finite range for each variable, of which there may be up to 200.
    seed : int
        Chooses the random numbers. The same seed gives the same run.
    temperature : float, optional
        The first temperature, in the units of f. By default the first stage goes only downhill,
        and the median of the rises that it refuses is taken.
    cooling : float, optional
        What each stage multiplies the temperature by, up to 1. By default the temperature falls
        by a factor of 1,000 in ``maxit`` stages.
    moves : int, optional
        The moves to try in each stage: by default 20 for each variable.
    tol : float
        The polish stops when the relative change in x is below this.
    maxit : int
        The number of stages, of which the last is the polish. All are used: more cost more, and
        give a better chance of the global minimum.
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
        says that ``x`` is the global one. Each row of the table gives the best point so far, the
        temperature, the walker's own f, and the share of the moves that were kept.

    Examples
    --------
    >>> result = anneal("x^2 + 10*sin(3*x)", [(-10, 10)], display="off")
    >>> result.status, round(result.fun, 4)
    ('minimum', -9.7318)
    """
    (low, high), rng = as_box(bounds), random_numbers(seed)
    moves = 20 * len(low) if moves is None else as_count("moves", moves)
    heat = 0.0 if temperature is None else as_positive("temperature", temperature)
    maxit = as_count("maxit", maxit)
    cooling = FALL ** (-1 / maxit) if cooling is None else as_positive("cooling", cooling)
    if cooling > 1:
        raise ValueError(f"cooling must be at most 1, such as 0.9, but it is {cooling:g}.")
    walker = [Column("T", ".2e"), Column("walker's f", signed=True), Column("kept", ".2f")]
    columns = [Column("i", "d"), *coordinates(len(low)), Column("f", signed=True), *walker]
    x, end = rng.uniform(low, high), None

    with Run(
        "anneal", f, x, [*columns, Column("stage", "s")], tol, maxit, goal, display, args=args
    ) as run:
        best, lowest = x, (fx := run.f(x))
        run.record((0, *x.tolist(), fx, None, fx, None, "start"), x, fx, math.nan, box=(low, high))

        for i in range(1, maxit):
            # Steps 1 and 2. Walk at this temperature.
            stage = walk(run.f, x, fx, low, high, heat, rng.random((moves, 3)))
            x, fx = stage.points[-1], stage.values[-1]

            # Step 3. The walker may leave a good point and never return, so remember the best.
            if min(stage.values) < lowest:
                lowest = min(stage.values)
                best = stage.points[stage.values.index(lowest)]
            kept = (len(stage.points) - 1) / moves
            row = (i, *best.tolist(), lowest, heat, fx, kept, "cool" if heat else "measure")
            run.record(row, best, lowest, math.nan, walk=stage.points)

            # Step 4. Cool. Or, if there is no temperature yet, take a typical rise for the first.
            if heat or temperature:
                heat *= cooling
            elif stage.rises:
                heat = float(np.median(stage.rises))

        # Step 5. The walk has chosen a dip. A local search finds its bottom far sooner.
        end = polish(run, low, high)
        row = (maxit, *end.x.tolist(), end.fx, None, None, None, "polish")
        run.record(row, end.x, end.fx, end.error)

    return conclude(run, end)
