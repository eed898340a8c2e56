"""The worked examples in MATLAB's manuals: their functions, calls and printed results."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..matlab import fminbnd, fminsearch, fzero, humps, lsqnonneg
from ..problems import rosenbrock
from . import manuals_tables as tables
from .published import Example, Figure, NotReproduced, Slack


def minus_tan_cos(x: float) -> float:
    """-tan(cos(x)): minimising it maximises tan(cos(x))."""
    return -math.tan(math.cos(x))


def three_var(v: Any) -> Any:
    """The manual's function of three variables."""
    x, y, z = v
    return x**2 + 2.5 * math.sin(y) - z**2 * x**2 * y**2


def objfun(x: Any) -> Any:
    """The objective of the output-function example, as its code has it."""
    return math.exp(x[0]) * (4 * x[0] ** 2 + 2 * x[1] ** 2 + x[0] * x[1] + 2 * x[1])


def onehump(x: Any) -> Any:
    """The objective of the plot-function example."""
    r = x[0] ** 2 + x[1] ** 2
    return x[0] * math.exp(-r) + r / 20


#: Synthetic data for the curve fit: 40*exp(-0.5*x) plus standard normal noise. NumPy promises
#: that RandomState, unlike its newer generators, gives the same numbers in every release.
XDATA = np.linspace(0, 10, 101)
YDATA = 40 * np.exp(-0.5 * XDATA) + np.random.RandomState(0).standard_normal(101)


def decay_sse(parameters: Any) -> float:
    """The sum of squared errors of A*exp(-lambda*x), for ``parameters`` = (A, lambda)."""
    amplitude, rate = parameters
    return float(np.sum((amplitude * np.exp(-rate * XDATA) - YDATA) ** 2))


#: The lsqnonneg example.
C = [[0.0372, 0.2869], [0.6861, 0.7071], [0.6233, 0.6245], [0.6344, 0.6170]]
D = [0.8587, 0.1781, 0.0747, 0.8405]


def _run(solver: Callable[..., Any], *arguments: Any) -> Callable[[str], Any]:
    return lambda display: solver(*arguments, {"Display": display})


def _coordinate(row: int | None, j: int, solution: Any) -> Any:
    return (solution.x if row is None else solution.output.result.snapshots[row]["x"])[j]


def _point(name: str, printed: str, row: int | None = None) -> list[Figure]:
    """The coordinates of the answer, or of the point that an output function saw in a row."""
    return [
        Figure(f"{name}({j + 1})", text, partial(_coordinate, row, j))
        for j, text in enumerate(printed.split())
    ]


def _x(printed: str) -> Figure:
    return Figure("x", printed, lambda r: r.x)


def _fval(printed: str) -> Figure:
    return Figure("fval", printed, lambda r: r.fval)


_RESIDUAL = Slack(1e-14, "a residual this small is rounding error.")
_NOISE = (
    "The manual's data hold random noise with no seed, so its estimates cannot be repeated. "
    "Ours are from synthetic data made the same way, with true values 40 and 0.5."
)

EXAMPLES = [
    Example(
        name="fminbnd-humps",
        routine="fminbnd",
        title="MATLAB's fminbnd on humps",
        call="fminbnd(humps, 0.3, 1)",
        run=_run(fminbnd, humps, 0.3, 1),
        figures=[*tables.FMINBND, _x("0.6370")],
        notes=["The 2009 manual numbers these nine evaluations 3 to 11. Later ones have 1 to 9."],
    ),
    Example(
        name="fminbnd-maximum",
        routine="fminbnd",
        title="MATLAB's fminbnd, maximising tan(cos(x))",
        call="fminbnd(minus_tan_cos, 3, 8)",
        run=_run(fminbnd, minus_tan_cos, 3, 8),
        figures=[_x("6.2832"), _fval("-1.5574")],
    ),
    Example(
        name="fminsearch-three-var",
        routine="fminsearch",
        title="MATLAB's fminsearch on three variables",
        call="fminsearch(three_var, [-0.6, -1.2, 0.135])",
        run=_run(fminsearch, three_var, [-0.6, -1.2, 0.135]),
        figures=_point("x", "0.0000 -1.5708 0.1803"),
    ),
    Example(
        name="fminsearch-rosenbrock",
        routine="fminsearch",
        title="MATLAB's fminsearch on Rosenbrock's function",
        call="fminsearch(rosenbrock, [-1.2, 1])",
        run=_run(fminsearch, rosenbrock, [-1.2, 1]),
        figures=[
            *tables.ROSENBROCK,
            _fval("8.1777e-10"),
            Figure("iterations", "85", lambda r: r.output.iterations),
            Figure("funcCount", "159", lambda r: r.output.funcCount),
        ],
    ),
    Example(
        name="fminsearch-output-function",
        routine="fminsearch",
        title="MATLAB's output-function example",
        call="fminsearch(objfun, [-1, 1])",
        run=_run(fminsearch, objfun, [-1, 1]),
        figures=[
            *_point("x", "0.1290 -0.5323"),
            _fval("-0.5689"),
            *_point("history, row 1, x", "-1.0000 1.0000", 0),
            *_point("history, row 2, x", "-1.0000 1.0000", 1),
            *_point("history, row 3, x", "-1.0750 0.9000", 2),
            *_point("history, row 4, x", "-1.0125 0.8500", 3),
            *_point("history, last row, x", "0.1290 -0.5323", -1),
        ],
        notes=[
            "The manual's typeset formula has 4*x1*x2 and a final + 1, where its code has x1*x2 "
            "and no constant. The printed results belong to the code."
        ],
    ),
    Example(
        name="fminsearch-plot-function",
        routine="fminsearch",
        title="MATLAB's plot-function example",
        call="fminsearch(onehump, [2, 1])",
        run=_run(fminsearch, onehump, [2, 1]),
        figures=[*_point("x", "-0.6691 0.0000"), _fval("-0.4052")],
    ),
    Example(
        name="fminsearch-curve-fit",
        routine="fminsearch",
        title="MATLAB's curve fit with fminsearch",
        call="fminsearch(decay_sse, [0.5, 0.5])",
        run=_run(fminsearch, decay_sse, [0.5, 0.5]),
        figures=_point("estimates", "40.1334 0.5025"),
        exceptions={
            "estimates(1)": NotReproduced("41.381", _NOISE),
            "estimates(2)": NotReproduced("0.5164", "The same holds for the rate."),
        },
    ),
    Example(
        name="fzero-interval",
        routine="fzero",
        title="MATLAB's fzero from an interval",
        call="fzero(humps, [-1, 1])",
        run=_run(fzero, humps, [-1, 1]),
        figures=[
            Figure("humps(1)", "16", lambda r: r.output.result.objective(1.0)),
            Figure("humps(-1)", "-5.1378", lambda r: r.output.result.objective(-1.0)),
            *tables.FZERO_INTERVAL,
            _x("-0.1316"),
            _fval("8.8818e-16"),
        ],
        exceptions=dict.fromkeys(
            [*(f"table, row {i}, f(x)" for i in (11, 12, 13)), "fval"], _RESIDUAL
        ),
    ),
    Example(
        name="fzero-point",
        routine="fzero",
        title="MATLAB's fzero from a point",
        call="fzero(humps, -0.2)",
        run=_run(fzero, humps, -0.2),
        figures=[*tables.FZERO_POINT, _x("-0.1316")],
        exceptions={f"table, row {i}, f(x)": _RESIDUAL for i in (23, 24, 25)},
    ),
    Example(
        name="lsqnonneg",
        routine="lsqnonneg",
        title="MATLAB's lsqnonneg",
        call="lsqnonneg(C, D)",
        run=_run(lsqnonneg, C, D),
        figures=[
            *_point("x", "0.0000 0.6929"),
            Figure("norm(C*x - d)", "0.9118", lambda r: math.sqrt(r.resnorm)),
        ],
    ),
]
