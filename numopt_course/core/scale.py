"""The problem's own scale, which every step, floor and stopping test follows.

The book divides its errors by x. That suits any units, but never converges on a minimum at 0
and is too lax on a narrow dip far from 0. `Scale` repairs both from what the student supplied:
the start, and the width of the bracket or of the first steps.
"""

import math
from typing import Any

import numpy as np

#: Sizes of x for which the book's difference step and absolute errors make sense.
ORDINARY = (1e-4, 1e4)


def rms(values: Any) -> float:
    """The root of the mean square, without overflow."""
    return math.hypot(*values.tolist()) / math.sqrt(len(values))


class Scale:
    """Lengths for one variable (floats) or for several (arrays).

    Parameters
    ----------
    start
        The starting point.
    reference
        A length that is not negligible, against which a coordinate can be said to be zero.
    width
        The width of the starting bracket, if there is one.
    """

    def __init__(self, start: Any, reference: Any, width: float = 0.0) -> None:
        self.start, self.reference, self.width = start, reference, width
        # Digits are cheap in one variable, so it has to come closer to count as zero.
        self.zero = reference * (1e-10 if isinstance(start, float) else 1e-8) + 1e-300
        self.floor = 1e5 * self.zero

    @classmethod
    def of_bracket(cls, a: float, b: float) -> "Scale":
        """The scale of a search between ``a`` and ``b``."""
        width = abs(b - a)
        return cls(a / 2 + b / 2, min(width, abs(a) or width, abs(b) or width), width)

    def size(self, x: Any) -> Any:
        """What a relative error divides by: |x|, or a floor once x has become zero."""
        magnitude = abs(x)
        return magnitude + (magnitude <= self.zero) * self.floor

    def span(self, x: Any) -> Any:
        """How much ground the search has covered."""
        return self.width or abs(x - self.start)

    def unit(self, x: Any) -> Any:
        """What Code 8.3's absolute error divides by: 1, unless the variable is huge or tiny."""
        extent = np.maximum(abs(x), self.reference)
        return np.where((ORDINARY[0] <= extent) & (extent <= ORDINARY[1]), 1.0, self.size(x))

    def is_ordinary(self, x: Any) -> bool:
        """Is this a run that the book's listings can make: positive x of ordinary size?"""
        lowest = np.minimum(x, self.start - self.width / 2)
        return bool(np.all((ORDINARY[0] <= lowest) & (np.maximum(x, self.start) <= ORDINARY[1])))
