"""The amoeba: Nelder and Mead's downhill simplex method (Section 8.7, Example 8.5).

**The idea.** Keep n + 1 points in n variables: a *simplex*, which for two variables is a
triangle. Move the worst point through the middle of the others, to where f is probably lower.
Stretch further if that went well, and pull back if it did not. The simplex crawls downhill,
takes the shape of the valley it is in, and finally shrinks around a minimum. It only ever
compares values of f, so kinks and walls do not upset it.

**Rate.** Linear at best, and slower with every added variable. There is no guarantee.

**When it fails.** The simplex can flatten into a line and shrink onto a point that is no
minimum. That becomes common beyond about ten variables.

**Departures from the book.** The chapter does not list the moves or define its errors; they
are inferred from the table of Example 8.5. A variable that starts at or near 0 gets a first
step that f can feel, instead of 1%. If the verdict finds lower ground near the answer, the
search restarts there with a fresh simplex, as Section 8.4 advises. That is also how it follows
a curved wall.
"""

from typing import Any

from ..common.types import Array, Display, Function, Goal
from ..core.arguments import as_positive, as_vector
from ..core.objective import Objective
from ..core.result import Result
from ..core.run import Run
from ..core.table import Column, coordinates
from .support.simplex import first_simplex, fresh_simplex, has_settled, simplex_errors

ADVICE = "Restart from this point. Along a wall, a penalty in its place (lesson 12) is surer."


def crawl(f: Objective, points: Array, values: list[float]) -> str:
    """Make one move, changing ``points`` and ``values`` in place. Returns the move's name.

    The vertices arrive in order: ``points[0]`` is the best and ``points[-1]`` the worst.
    """
    # Every trial point lies on the line from the worst vertex through the centroid (the mean)
    # of the others. A trial replaces the worst vertex whenever it is lower.
    centroid = points[:-1].sum(axis=0) / (len(points) - 1)

    def improves(factor: float) -> bool:
        trial = centroid + factor * (points[-1] - centroid)
        value = f(trial)
        if value < values[-1]:
            points[-1], values[-1] = trial, value
            return True
        return False

    # Step 1. Reflect: try the mirror image of the worst vertex.
    reflected = improves(-1.0)

    # Step 2. Expand: if that is as good as the best vertex, try twice as far out.
    if reflected and values[-1] <= values[0]:
        return "expand" if improves(2.0) else "reflect"
    if values[-1] < values[-2]:
        return "reflect"

    # Step 3. Contract: this vertex is still the worst, so the valley floor is probably
    # between it and the others. Try halfway to the centroid.
    if improves(0.5):
        return "contract outside" if reflected else "contract inside"

    # Step 4. Shrink: nothing on that line helped. Pull every vertex halfway to the best.
    points[1:] = (points[1:] + points[0]) / 2
    values[1:] = [f(point) for point in points[1:]]
    return "shrink"


def amoeba(
    f: Function,
    x0: Any,
    *,
    xtol: float = 1e-6,
    ftol: float = 1e-6,
    simplex: Any = None,
    maxit: int | None = None,
    args: Any = (),
    goal: Goal = "min",
    display: Display = "iter",
) -> Result:
    """Find a minimum of f near ``x0`` by the downhill simplex method.

    Parameters
    ----------
    f : function or str
        The objective. It receives an array: ``x[0]``, ``x[1]``, … It may return ``inf`` at
        points that are not allowed.
    x0 : list of float
        The initial guess. The other n vertices each raise one variable by 1%.
    xtol, ftol : float
        Stop when the best and worst vertices differ, relatively, by less than ``xtol`` in x
        and by less than ``ftol`` in f.
    simplex : list of points, optional
        Your own n + 1 vertices, used instead of those around ``x0``.
    maxit : int, optional
        The most iterations to take: by default 2,000 for each variable.
    args : tuple
        Further arguments for f, which follow x.
    goal : {"min", "max"}
        Seek a minimum or a maximum.
    display : {"iter", "final", "notify", "off"}
        Print the table and the verdict, the verdict alone, failures alone, or nothing.

    Returns
    -------
    Result
        ``x`` is the best vertex, and ``error`` the error on x.

    Examples
    --------
    >>> def f(x):
    ...     return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] ** 2 * x[1] ** 2 + 4
    >>> result = amoeba(f, [1, 3], display="off")
    >>> result.nit, result.status, round(result.fun, 6)
    (66, 'minimum', 12.819358)
    """
    x = as_vector("x0", x0)
    xtol, ftol = as_positive("xtol", xtol), as_positive("ftol", ftol)
    maxit = 2000 * len(x) if maxit is None else maxit
    errors = [Column("error on x", ".2e"), Column("error on f", ".2e")]
    columns = [Column("i", "d"), *coordinates(len(x), ".8f"), Column("f", signed=True), *errors]

    with Run("amoeba", f, x, columns, xtol, maxit, goal, display, ADVICE, args) as run:
        points, values = first_simplex(run, x, simplex)
        f_start, move = min(values), "start"

        for i in run.iterations():
            # Put the vertices in order, best first.
            order = sorted(range(len(values)), key=values.__getitem__)
            points, values = points.take(order, axis=0), [values[k] for k in order]
            best = points[0].copy()

            # As in Example 8.5, a row describes the simplex before it moves.
            error_x, error_f = simplex_errors(run, points, values, f_start)
            row = (i, *best.tolist(), values[0], error_x, error_f)
            run.record(row, best, values[0], error_x, simplex=points.copy(), move=move)

            small = error_x <= run.tol and error_f <= ftol
            if not (small or has_settled(move, values, error_x)):
                move = crawl(run.f, points, values)
            elif run.converged():
                break
            else:
                # The simplex has closed up, but the verdict found lower ground nearby.
                points, values = fresh_simplex(run)
                move = "restart"

    return run.result()
