"""Coordinate search: the simplest way downhill in n variables.

**The idea.** Look one step forwards and one step backwards along each axis: a *stencil* of 2n
points. If one of them is lower than the centre, move to the lowest. If none is, halve the step.
The method goes back to Fermi and Metropolis, and needs nothing but comparisons of f.

**Rate.** Linear. Halving the step k times costs at least 2nk evaluations, and many more in a
valley that runs between the axes, which the search can only follow in small zigzags.

**When it fails.** On a smooth f it is sure to approach a point of zero slope. On a crease that
runs between the axes every stencil point can be higher although the crease itself descends. The
step never grows, so a minimum a million steps away takes a million iterations.

**Departures from the source.** The rules are those of Jeff Borggaard's coordinate_search. That
also gives up after 250 evaluations, and stops when the stencil's values are equal, as they are
for x**3 - x at 0. This one does neither, and its answer is checked.
"""

from typing import Any

import numpy as np

from ..common.types import Display, Function, Goal
from ..core.arguments import as_lengths, as_vector
from ..core.differences import scale_at
from ..core.result import Result
from ..core.run import Run
from ..core.table import Column, coordinates

ADVICE = "Its steps run only along the axes. Try amoeba, which can turn."


def coordinate_search(
    f: Function,
    x0: Any,
    *,
    step: Any = 1.0,
    tol: float = 1e-6,
    maxit: int = 20_000,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f near ``x0`` by trying steps along each axis.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, … It may return ``inf`` at
        points that are not allowed.
    x0 : list of float
        The initial guess.
    step : float or list of float
        The first step: about the distance you expect to the minimum. Give one for each
        variable if their units differ.
    tol : float
        Stop when the step has been halved to below this. The step is absolute, except that a
        huge or tiny variable is measured against its own size.
    maxit : int
        The most iterations to take. Each tries one stencil.
    args : tuple
        Further arguments for f, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        ``error`` is the last step. Each row of the table gives the centre and the step after
        that iteration.

    Examples
    --------
    >>> def himmelblau(x):
    ...     return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2
    >>> result = coordinate_search(himmelblau, [1, 1], display="final")
    Found a minimum at x = (3, 2).
    """
    x = as_vector("x0", x0)
    h = as_lengths("step", step, len(x))
    last_columns = [Column("f", signed=True), Column("step", ".2e"), Column("move", "s")]
    columns = [Column("i", "d"), *coordinates(len(x)), *last_columns]

    # The stencil's directions, one a row, in the order +e1, -e1, +e2, -e2, ...
    directions = np.kron(np.eye(len(x)), [[1], [-1]])

    with Run(
        "coordinate_search", f, x, columns, tol, maxit, goal, display, ADVICE, args=args
    ) as run:
        run.slow_advice = "The step never grows, so if x has far to go, pass a larger step=."
        # run.f is the objective with a guard: it counts calls and checks each value.
        fx = run.f.finite(x)
        run.scale = scale = scale_at(run.f, x, fx)
        size = float(h.max())
        run.record((0, *x.tolist(), fx, size, "start"), x, fx, size, move="start", step=size)

        for i in run.iterations():
            # Step 1. Evaluate f at all 2n points of the stencil.
            centre, trials = x, x + h * directions
            values = [run.f(trial) for trial in trials]
            stencil = {"centre": centre, "step": size, "trials": trials, "values": values}

            # Step 2. Move to the lowest of them (the first, in a tie) if it beats the centre.
            # It must be strictly lower, or the search could wander on level ground for ever.
            lowest = values.index(min(values))
            if values[lowest] < fx:
                x, fx, move = trials[lowest].copy(), values[lowest], "move"
            else:
                # Step 3. The centre is lowest, so along each axis a minimum lies within one
                # step of it. Look closer.
                h, size, move = h / 2, size / 2, "halve"
            run.record((i, *x.tolist(), fx, size, move), x, fx, size, move=move, **stencil)

            # Step 4. Only a stencil that failed says that x is near a minimum.
            if move == "halve" and run.converged(float((h / scale.unit(x)).max())):
                break

    return run.result()
