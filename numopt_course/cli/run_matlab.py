"""``numopt run`` with MATLAB's solvers, which take their options in a structure."""

from functools import partial
from typing import Any

from .. import matlab
from ..common.console import say
from ..core.result import Result, reviewed
from .run_routines import STARTS, Options, Routine


def _solve(
    solver: Any, arrange: Any, formula: str, numbers: list[float], options: Options
) -> Result:
    if options["goal"] == "max":
        raise ValueError(
            f"{solver.__name__} has no --max. To maximise with MATLAB's solvers, put a minus sign "
            "before the formula: -(...)."
        )
    display, tol, maxit = options["display"], options.get("tol"), options.get("maxit")
    # The solver's own closing message is printed only beside its table. The verdict follows.
    named: Options = {"Display": "iter" if display == "iter" else "off"}
    named |= {"TolX": tol, "TolFun": tol, "MaxIter": maxit}
    if maxit:
        named["MaxFunEvals"] = (len(numbers) + 2) * (maxit + 1)
    chosen = matlab.optimset(**{k: v for k, v in named.items() if v is not None})
    outcome = solver(formula, *arrange(numbers), chosen)
    result = reviewed(outcome)
    is_news = display != "iter" or result.message != outcome.output.message
    if is_news and display != "off" and not (display == "notify" and result.success):
        say(result.message)
    return result


#: Each solver's numbers: how many, what they are, and the arguments that they become.
_STARTS = {
    matlab.fminbnd: ((2,), "the two ends of an interval", lambda ends: ends),
    matlab.fminsearch: (*STARTS["x0"][:2], lambda x0: [x0]),
    matlab.fzero: (
        (1, 2),
        "one guess, or the two ends of an interval",
        lambda x0: x0 if len(x0) == 1 else [x0],
    ),
}
_OPTIONS = ("goal", "display", "tol", "maxit")
ROUTINES = {
    solver.__name__: Routine(counts, takes, _OPTIONS, partial(_solve, solver, arrange))
    for solver, (counts, takes, arrange) in _STARTS.items()
}
