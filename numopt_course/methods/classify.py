"""Ask the verdict about any point: is it a minimum, a maximum, a saddle, or none of them?"""

from typing import Any

import numpy as np

from ..common.errors import Stop
from ..common.types import Function
from ..core.arguments import as_number, as_positive, as_vector
from ..core.differences import scale_at
from ..core.judge import Judge
from ..core.objective import Objective


def classify(f: Function, x: Any, *, tol: float = 1e-4, args: Any = ()) -> str:
    """Say what kind of point ``x`` is, by the check that ends every routine's run.

    Parameters
    ----------
    f : function or str
        The objective.
    x : float or list of float
        The point. A number is passed to f as a number, and a list as an array.
    tol : float
        How accurately, relative to its size, you know ``x``. The default suits a point copied
        from a table to four or five digits.
    args : tuple
        Further arguments for f, which follow x.

    Returns
    -------
    str
        "minimum", "maximum" or "saddle" (in one variable, an inflection); "stalled" if f still
        slopes there; or "flat", "unbounded" or "not finite".

    Examples
    --------
    >>> classify(lambda x: x[0] ** 2 - x[1] ** 2, [0, 0])
    'saddle'
    >>> classify(lambda x: x**4, 0), classify(lambda x: x**4, 1)
    ('minimum', 'stalled')
    """
    vector = np.ndim(x) > 0
    point: Any = as_vector("x", x) if vector else as_number("x", x)
    objective = Objective(f, n=len(point) if vector else None, args=args)
    tol = as_positive("tol", tol)
    with np.errstate(all="ignore"):
        try:
            fx = objective.finite(point)
            scale = scale_at(objective, point, fx)
        except Stop as stop:
            return stop.status
        # No search has covered any ground, so each variable is judged by its own size.
        judge, scale.start = Judge(objective, tol), point - scale.reference
        verdict = judge.look(point, fx, scale)
        if verdict.status in ("stalled", "flat"):
            # A variable may be as good as zero. Or the dip may be narrower than the radius, which
            # counts only if it is beyond doubt.
            if judge.look(point, fx, scale, roamed=0.0).status == "minimum":
                return "minimum"
            for closer in (1e-3, 1e-5, 1e-8):
                scale.start = point - closer * scale.reference
                if judge.look(point, fx, scale).is_plain:
                    return "minimum"
        return verdict.status
