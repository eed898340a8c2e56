"""After a fit that looks poor: is there a better minimum, or a better way to pose the problem?"""

import math
import time

import numpy as np

from ..common.types import Array
from . import messages
from .points import columns_of
from .problem import Problem, length
from .starts import MOST_POINTS, find_start

#: A model that takes more seconds than this for a call is not searched unasked.
SLOW = 1e-3


def better_start(problem: Problem, p: Array, is_minimum: bool) -> str:
    """The warning that names a much better start than p, if the search for one finds it."""
    small, seconds = problem.thinned(MOST_POINTS, [p]), []
    for _ in range(3):
        began = time.perf_counter()
        small.values(p)
        seconds.append(time.perf_counter() - began)
    if min(seconds) > SLOW:
        return ""
    start = find_start(problem, np.where(problem.low == problem.high, p, math.nan), attempts=4)
    here, there = (length(problem.residuals(point)) for point in (p, start))
    # The gain must be far more than chance would give to another guess.
    if not there**2 < here**2 * min(0.9, max(0.25, 1 - 20 / len(problem.y))):
        return ""
    return messages.poor_minimum(problem.describe(start), (there / here) ** 2, is_minimum)


def far_from_zero(problem: Problem) -> str:
    """The advice for an x, such as a year or a Unix time, that is large beside its range."""
    columns = columns_of(problem.x, len(problem.y))
    far = [x for x in columns if np.abs(x).min() > 20 * np.ptp(x) > 0]
    return messages.subtract(float(far[0].min())) if far else ""
