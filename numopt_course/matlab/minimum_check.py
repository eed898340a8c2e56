"""The verdict for MATLAB's minimisers, whose exit flag 1 says only that the steps became small."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..common.errors import Stop
from ..core.differences import scale_at
from ..core.judge import Judge
from ..core.objective import Objective
from ..core.result import Result
from ..core.scale import Scale
from ..verdict import messages
from ..verdict.examination import Verdict

#: MATLAB's usual tolerance, which sets how near the minimum must be.
TOLERANCE = 1e-4


def review_interval(result: Result) -> Result:
    """The verdict on a search between two bounds, beyond which it does not look."""
    a, b = result.snapshots[0]["a"], result.snapshots[0]["b"]
    f = Objective(lambda t: result.objective(t) if a <= t <= b else math.inf)
    verdict = _examine(f, result, lambda: Scale.of_bracket(a, b))
    if verdict.remark == "wall":
        verdict = verdict._replace(remark="end")
    return _with(result, verdict, f, "TolX is absolute: make it smaller, or rescale x.")


def review_point(result: Result) -> Result:
    """The verdict on a search that began at one point."""
    first, f = result.snapshots[0], Objective(result.objective, n=len(result.x))
    verdict = _examine(f, result, lambda: scale_at(f, first["x"], first["fx"]))
    advice = "TolX and TolFun are absolute: make them smaller, or restart from this point."
    return _with(result, verdict, f, advice)


def _examine(f: Objective, result: Result, measure: Callable[[], Scale]) -> Verdict:
    with np.errstate(all="ignore"):
        try:
            scale = measure()
        except Stop as stop:
            return Verdict(stop.status)
        return Judge(f, TOLERANCE).last_look(result.x, result.fun, scale)


def _with(result: Result, verdict: Verdict, f: Objective, advice: str) -> Result:
    return replace(
        result,
        success=verdict.status == "minimum",
        status=verdict.status,
        message=messages.explain(verdict, result.x, "minimum", advice, f.cause),
        nfev=result.nfev + f.calls,
        nprobe=result.nprobe + f.calls,
        review=None,
    )
