"""Gradients for a search that needs many: rough ones on the way, and accurate ones at the end."""

import math
from typing import Any

import numpy as np

from ...common.rounding import rounding
from ...common.types import Array
from ...core.differences import Differences, along_axis
from ...core.objective import Objective
from ...core.scale import Scale

#: A forward difference takes this fraction of each variable's size as its step.
FORWARD = 1e-7


class Slopes:
    """The student's ``grad`` if there is one, and finite differences if not.

    Forward differences cost n values of f and centred ones 2n. The first kind is used while
    ``is_rough``: until rounding spoils it, or the routine asks to `sharpen`.
    """

    def __init__(self, f: Objective, scale: Scale, grad: Any = None) -> None:
        self.f, self.scale, self.centred = f, scale, Differences(f, scale, accurate=True)
        self.exact = None if grad is None else f.derivative(grad, "grad", len(scale.start))
        self.is_rough = grad is None

    def sharpen(self) -> None:
        """From forward differences to centred ones, and from those to a shorter step."""
        if not self.is_rough:
            self.centred.fraction = 1 / 30
        self.is_rough = False

    def __call__(self, x: Array, fx: float) -> Array:
        if self.exact:
            return np.asarray(self.exact(x))
        if not self.is_rough:
            return self.centred.gradient(x, fx)
        ahead = x + FORWARD * np.maximum(abs(x), 1e-2 * self.scale.reference)
        rises = np.array([along_axis(self.f, x, j)(v) - fx for j, v in enumerate(ahead.tolist())])
        if not 1e3 * rounding(fx) < abs(rises).max() < math.inf:  # lost in rounding, or at a wall
            self.is_rough = False
            return self.centred.gradient(x, fx)
        return np.asarray(rises / (ahead - x))
