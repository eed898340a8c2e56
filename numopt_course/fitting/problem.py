"""The guarded model: residuals, and their sum of squares."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..common.console import describe, show_point
from ..common.types import Array
from ..core.objective import is_undefined
from .inputs import RowError, count_points


def length(vector: Array) -> float:
    """The root of the sum of squares, in any units. It is inf if any entry is not finite."""
    plain = math.sqrt(vector @ vector)
    if 1e-140 < plain < 1e140:
        return plain
    largest = float(np.abs(vector).max(initial=0.0))
    if not 0 < largest < math.inf:
        return math.inf if largest else 0.0
    return largest * float(np.linalg.norm(vector / largest))


class Problem:
    """A model and its data. Values and residuals are divided by sigma."""

    def __init__(
        self, model: Callable[..., Any], names: tuple[str, ...], x: Any, y: Array, sigma: Any
    ) -> None:
        self.model, self.names, self.x, self.y, self.sigma = model, names, x, y, sigma
        self.target: Array = y if sigma is None else y / sigma
        self.calls = 0
        #: The difference step that last suited each parameter.
        self.steps: dict[int, float] = {}

    def fitted(self, p: Array) -> Array:
        """The model's values, with NaN where it has no real one."""
        self.calls += 1
        try:
            given = self.model(_fresh(self.x), *p)
        except (ArithmeticError, ValueError) as error:
            if not is_undefined(error):
                raise
            given = math.nan
        values = np.asarray(given)
        if values.dtype.kind == "c":
            values = np.where(values.imag == 0, values.real, math.nan)
        if values.dtype.kind not in "iuf" or (values.ndim and values.size != len(self.y)):
            advice = "Is its return statement missing?" if given is None else "Check x's shape."
            raise TypeError(
                f"The model must return one number for each of the {len(self.y)} values of y, "
                f"but it returned {describe(given)}. {advice}"
            )
        return np.array(np.broadcast_to(values.ravel(), self.y.shape), dtype=np.float64)

    def values(self, p: Array) -> Array:
        return self.fitted(p) if self.sigma is None else self.fitted(p) / self.sigma

    def residuals(self, p: Array) -> Array:
        return self.target - self.values(p)

    def sum_of_squares(self, p: Any) -> float:
        """What is minimised: the sum of ((y - model) / sigma)**2."""
        with np.errstate(all="ignore"):
            r = self.residuals(np.asarray(p, dtype=np.float64))
            return float(r @ r)

    def check_start(self, p: Array) -> None:
        """Insist that the model works at the starting values."""
        try:
            r = self.residuals(p)
        except (TypeError, ValueError) as error:
            if count_points(self.x) not in (None, len(self.y)):
                raise ValueError(
                    f"x has {len(self.x)} values but y has {len(self.y)}. Give one of each for "
                    "every point."
                ) from None
            if "Python scalars" not in str(error) and "truth value of an" not in str(error):
                raise
            raise TypeError(
                "The model is given all of x at once, as an array. Use numpy's functions: np.exp "
                "for math.exp, and np.where for if."
            ) from error
        bad = ~np.isfinite(r)
        if bad.any():
            plain = count_points(self.x) == len(r) and self.x.dtype.kind == "f"
            where = f", where x = {self.x[bad][0]:g}" if plain else ""
            raise RowError(
                f"At the starting values {show_point(p)} the model is NaN, complex or infinite "
                f"in {{rows}}{where}. Start where it has a value at every point, or "
                "remove points that lie outside its domain.",
                bad,
            )
        if not length(r) < 1e150:
            raise ValueError(
                f"At the starting values {show_point(p)} the model is so far from the data that "
                "the sum of squares overflows. Start nearer, or use larger units."
            )


def _fresh(x: Any) -> Any:
    """A copy of the data, so that a model which changes its argument does no harm."""
    if type(x) is tuple:
        return tuple(map(_fresh, x))
    if isinstance(x, dict):
        return {key: _fresh(part) for key, part in x.items()}
    return x.copy() if hasattr(x, "__array__") and hasattr(x, "copy") else x
