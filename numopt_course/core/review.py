"""The verdict for MATLAB's minimisers, whose exit flag 1 says only that the steps became small."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from . import messages
from .differences import scale_at
from .errors import Stop
from .objective import Objective
from .result import Result
from .scale import Scale
from .verdict import Verdict, examine

#: MATLAB's usual tolerance, which sets how near the minimum must be.
TOLERANCE = 1e-4


def reviewed(outcome: Any) -> Result:
    """What any routine returned, as a `Result` whose ``success`` has been checked."""
    result = outcome.output.result if hasattr(outcome, "output") else outcome
    if not isinstance(result, Result):
        raise TypeError(
            f"The routine returned a {type(outcome).__name__}, not a Result. Use one of this "
            "package's routines, or a function that returns what one of them returns."
        )
    if result.status != "converged" or result.method not in ("fminbnd", "fminsearch"):
        return result
    first, x = result.snapshots[0], result.x
    with np.errstate(all="ignore"):
        if result.method == "fminbnd":
            a, b = first["a"], first["b"]
            f = Objective(lambda t: result.objective(t) if a <= t <= b else math.inf)
            verdict = _examine(f, x, result.fun, Scale.of_bracket(a, b))
            if verdict.remark == "wall":
                verdict = verdict._replace(remark="end")
        else:
            f = Objective(result.objective, n=len(x))
            try:
                verdict = _examine(f, x, result.fun, scale_at(f, first["x"], first["fx"]))
            except Stop as stop:
                verdict = Verdict(stop.status)
    return replace(
        result,
        success=verdict.status == "minimum",
        status=verdict.status,
        message=messages.explain(verdict, x, "minimum", result.method, f.cause),
        nfev=result.nfev + f.calls,
        nprobe=f.calls,
    )


def _examine(f: Objective, x: Any, fx: float, scale: Scale) -> Verdict:
    return examine(f, x, fx, scale, TOLERANCE, roamed=scale.span(x))
