"""fminsearch: Nelder and Mead's simplex method, by the rules of Lagarias et al. (1998).

**The idea.** As in `amoeba` (Section 8.7), n + 1 points crawl downhill by moving the worst one
through the middle of the others. The differences are small: the first simplex raises each
variable by 5%, not 1%; ties are settled differently; and the tolerances are absolute.

**Rate.** Linear at best, and slower with every added variable. There is no guarantee.

**When it fails.** It stops when the simplex is small and level, wherever that happens, and
nothing checks the point. From a start near 0, such as (1e-9, 1e-9), the first simplex is
already smaller than TolX, so the run "converges" at once. So does any problem in tiny units.
"""

import math
from typing import Any

import numpy as np

from ..common.types import Array, Function
from ..core.arguments import as_vector
from ..core.table import Column
from .calling import parameters_from, takes_problem
from .minimum_check import review_point
from .monitor import Monitor
from .structs import Solution

ALGORITHM = "Nelder-Mead simplex direct search"
COLUMNS = [
    Column("Iteration", "d"),
    Column("Func-count", "d"),
    Column("min f(x)", ".6g"),
    Column("Procedure", "s"),
]


def first_simplex(x0: Array) -> Array:
    """x0, and n more vertices that each raise one variable by 5%, or from 0 to 0.00025."""
    points = np.tile(x0, (len(x0) + 1, 1))
    for j, value in enumerate(x0):
        points[j + 1, j] = 1.05 * value if value != 0 else 0.00025
    return points


def crawl(run: Monitor, points: Array, values: list[float]) -> str:
    """Make one move, changing ``points`` and ``values`` in place. Returns the Procedure word.

    The vertices arrive in order: ``points[0]`` is the best and ``points[-1]`` the worst.
    """
    # Every trial point is m + t*(m - worst) = (1 + t)*m - t*worst for some t: it lies on the
    # line from the worst vertex through m, the centroid (the mean) of the others.
    worst = points[-1]
    m = np.add.reduce(points[:-1]) / (len(points) - 1)

    def accept(point: Array, value: float, procedure: str) -> str:
        points[-1], values[-1] = point, value
        return procedure

    # Step 1. Reflect (t = 1): try the mirror image of the worst vertex.
    r = 2.0 * m - worst
    fr = run.f(r)

    # Step 2. Expand (t = 2): if r is the best point yet, try twice as far, and keep the lower.
    if fr < values[0]:
        s = 3.0 * m - 2.0 * worst
        fs = run.f(s)
        return accept(s, fs, "expand") if fs < fr else accept(r, fr, "reflect")

    # Step 3. If r beats the second worst, it is progress enough: it will not be the next to go.
    if fr < values[-2]:
        return accept(r, fr, "reflect")

    # Step 4. Contract: the valley floor is probably nearer to m. Try halfway from m to the
    # better of r (t = 1/2, outside the simplex) and the worst vertex (t = -1/2, inside it).
    if fr < values[-1]:
        c = 1.5 * m - 0.5 * worst
        fc = run.f(c)
        if fc <= fr:
            return accept(c, fc, "contract outside")
    else:
        cc = 0.5 * m + 0.5 * worst
        fcc = run.f(cc)
        if fcc < values[-1]:
            return accept(cc, fcc, "contract inside")

    # Step 5. Shrink: nothing on that line helped. Pull every vertex halfway to the best.
    points[1:] = points[0] + 0.5 * (points[1:] - points[0])
    values[1:] = [run.f(point) for point in points[1:]]
    return "shrink"


def in_order(points: Array, values: list[float]) -> tuple[Array, list[float]]:
    """Sort the vertices, best first. In a tie the older stays ahead, and NaN comes last."""
    order = sorted(range(len(values)), key=lambda k: (math.isnan(values[k]), values[k]))
    return points.take(order, axis=0), [values[k] for k in order]


def width(points: Array) -> float:
    """The furthest that any vertex is from the best one, in any variable."""
    return float(abs(points - points[0]).max())


def has_converged(points: Array, values: list[float], tolx: float, tolfun: float) -> bool:
    """Is every vertex within TolFun of the best in value, and within TolX in every variable?"""
    # Neither tolerance may be finer than 10 of the gaps between neighbouring floats (ulps).
    is_level = values[-1] - values[0] <= max(tolfun, 10 * math.ulp(values[0]))
    return is_level and width(points) <= max(tolx, 10 * math.ulp(points[0].max()))


@takes_problem("objective", "x0")
def fminsearch(
    fun: Function, x0: Any, options: Any = None, *parameters: Any, args: Any = ()
) -> Solution:
    """Find a minimum of ``fun`` near ``x0``, without derivatives.

    ``fminsearch(problem)`` takes a dict or object with objective, x0 and options.

    Parameters
    ----------
    fun : function or str
        The objective. It receives an array: MATLAB's ``x(1)`` is ``x[0]``.
    x0 : list of float, or float
        The initial guess. If it is one number, so are the x that ``fun`` receives and the answer.
    options : from `optimset`, or a dict
        Display ("notify"), TolX (1e-4), TolFun (1e-4), MaxFunEvals and MaxIter (each 200 for
        every variable), FunValCheck ("off"), OutputFcn and PlotFcns.
    *parameters, args
        Values that ``fun`` takes after x: MATLAB's way after ``options``, or SciPy's in a tuple.

    Returns
    -------
    x, fval, exitflag, output
        A named tuple. ``exitflag`` is 1 if both tolerances were met, 0 if a limit was reached
        or f overflows beside x, and -1 if an output function stopped the run.

    Examples
    --------
    >>> def rosenbrock(x):
    ...     return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2
    >>> x, fval, exitflag, output = fminsearch(rosenbrock, [-1.2, 1])
    >>> x.round(4), output.iterations, output.funcCount
    (array([1., 1.]), 85, 159)
    """
    x0, is_scalar = as_vector("x0", x0), np.ndim(x0) == 0
    parameters = parameters_from(parameters, args)
    run = Monitor(
        "fminsearch",
        ALGORITHM,
        fun,
        options,
        COLUMNS,
        len(x0),
        parameters=parameters,
        is_scalar=is_scalar,
    )
    run.review = review_point
    max_calls, max_iterations = run.limits()
    tolx, tolfun = run.options["TolX"], run.options["TolFun"]

    def record(points: Array, values: list[float], move: str) -> None:
        x, fx = points[0].copy(), values[0]
        snapshot = {"x": x, "fx": fx, "move": move}
        if len(x) <= 2:  # Only one or two variables can be drawn.
            snapshot["simplex"] = points.copy()
        run.record((run.iteration, run.calls, fx, move), x, fx, snapshot)

    with run:
        # Iteration 0 evaluates x0 alone, and iteration 1 the rest of the first simplex.
        points, values = first_simplex(x0), [run.f(x0)]
        record(points, values, "")
        run.begin_iteration()
        values += [run.f(point) for point in points[1:]]
        move = "initial simplex"

        while True:
            points, values = in_order(points, values)
            record(points, values, move)

            # The limits are tested between moves, so the last move can pass MaxFunEvals.
            spent = run.calls >= max_calls or run.iteration >= max_iterations
            if spent or has_converged(points, values, tolx, tolfun):
                break
            run.begin_iteration()
            move = crawl(run, points, values)

        run.error = width(points)
        run.finish_minimum(points[0], values[0], converged=not spent)

    return run.solution()
