"""Ask the verdict about any point: is it a minimum, a maximum, a saddle, or none of them?"""

from typing import Any

import numpy as np

from ..common.errors import Stop
from ..common.types import Function
from ..core.arguments import as_number, as_positive, as_vector
from ..core.differences import scale_at
from ..core.objective import Objective
from ..verdict.examination import examine


def classify(f: Function, x: Any, *, tol: float = 1e-4) -> str:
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
    objective = Objective(f, n=len(point) if vector else None)
    tol = as_positive("tol", tol)
    with np.errstate(all="ignore"):
        try:
            fx = objective.finite(point)
            scale = scale_at(objective, point, fx)
        except Stop as stop:
            return stop.status
        # No search has covered any ground, so each variable is judged by its own size. If
        # that finds no stationary point, the features of f may be finer: look closer in.
        statuses = []
        for closer in (1.0, 1e-3, 1e-6):
            scale.start = point - closer * scale.reference
            statuses.append(examine(objective, point, fx, scale, tol).status)
            if statuses[-1] in ("minimum", "maximum", "saddle"):
                return statuses[-1]
        return statuses[0]
