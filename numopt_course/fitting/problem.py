"""The guarded model: residuals, and their sum of squares."""

import copy
import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..common.console import describe, show_point
from ..common.types import Array
from ..core.objective import is_undefined
from .points import DATES, Points, RowError, columns_of, holds_dates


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
    """A model, its data and its parameters' bounds. Values and residuals are divided by sigma."""

    def __init__(
        self, model: Callable[..., Any], names: tuple[str, ...], points: Points, bounds: Any
    ) -> None:
        self.model, self.names, (self.low, self.high) = model, names, bounds
        self.is_bounded = bool(np.isfinite(bounds).any())
        self._use(points)
        self._calls = [0]
        #: The difference step that last suited each parameter.
        self.steps: dict[int, float] = {}

    def _use(self, points: Points) -> None:
        self.points, self.x, self.y, self.sigma = points, points.x, points.y, points.sigma
        self.target: Array = self.y if self.sigma is None else self.y / self.sigma

    @property
    def calls(self) -> int:
        return self._calls[0]

    def thinned(self, most: int, samples: Sequence[Array]) -> "Problem":
        """A quick stand-in: without sigma_x, and with fewer points if the model allows that."""
        quick, m = copy.copy(self), len(self.y)
        quick._use(self.points._replace(sigma_x=None))
        if m <= most:
            return quick
        # A regular choice would alias a sine. The extremes are kept for a narrow peak.
        order = np.argsort(self.y)
        chosen = np.random.RandomState(0).randint(0, m, most)
        keep = np.union1d(chosen, [*order[:: 1 + m // 20000][:15], *order[:: -1 - m // 20000][:15]])
        thin = copy.copy(quick)
        thin._use(quick.points.only(keep))
        p = next((p for p in samples[:20] if np.ptp(thin.fitted(p)) > 0), samples[0])
        is_same = np.allclose(thin.fitted(p), quick.fitted(p)[keep], 1e-6, 0, equal_nan=True)
        return thin if is_same else quick

    def allows(self, p: Array) -> bool:
        return not self.is_bounded or bool(((self.low <= p) & (p <= self.high)).all())

    def describe(self, p: Array) -> str:
        """Values as they are typed: with enough digits to start from."""
        digits = [6 if abs(value) < 1e4 else 12 for value in p]
        return ", ".join(f"{n}={v:.{d}g}" for n, v, d in zip(self.names, p, digits, strict=True))

    def _evaluate(self, x: Any, p: Array) -> Array:
        self._calls[0] += 1
        given = self.model(_fresh(x), *p)
        values = np.asarray(given)
        if values.dtype.kind == "c":
            values = np.where(values.imag == 0, values.real, math.nan)
        if values.dtype.kind not in "iuf" or (values.ndim and values.size != len(self.y)):
            advice = "Is its return statement missing?" if given is None else "Check x's shape."
            raise TypeError(
                f"The model must return one number for each of the {len(self.y)} values of y, "
                f"but it returned {describe(given)}. {advice}"
            )
        flat = values.astype(np.float64).ravel()
        return flat if values.ndim else np.full(len(self.y), flat[0])

    def fitted(self, p: Array, x: Any = None) -> Array:
        """The model's values. It is known to work at the start, so any failure here is NaN."""
        try:
            return self._evaluate(self.x if x is None else x, p)
        except Exception:
            return np.full(len(self.y), math.nan)

    def unbounded_values(self, p: Array) -> Array:
        if self.points.sigma_x is not None:
            return self.target - self._distances(p, self.points.sigma_x, self.sigma)
        return self.fitted(p) if self.sigma is None else self.fitted(p) / self.sigma

    def values(self, p: Array) -> Array:
        return self.unbounded_values(p) if self.allows(p) else self.target * math.nan

    def _distances(self, p: Array, sigma_x: Array, sigma: Any) -> Array:
        """From each point to the nearest place on the curve, with x and y each in its sigmas."""

        def miss(shift: Array) -> Array:
            return np.asarray((self.y - self.fitted(p, self.x + shift * sigma_x)) / sigma)

        shift = np.zeros(len(self.y))
        r, reach = miss(shift), np.ones(len(self.y))
        for _ in range(40):
            # Go to the nearest point of the tangent, or less far if that made things worse.
            slope = np.nan_to_num((miss(shift - 1e-3) - miss(shift + 1e-3)) / 2e-3)
            step = reach * (slope * r - shift) / (1 + slope**2)
            if not np.any(step**2 * (1 + slope**2) > 1e-15 * (r**2 + shift**2)):
                break
            after = miss(shift + step)
            is_nearer = after**2 + (shift + step) ** 2 < r**2 + shift**2
            r, shift = np.where(is_nearer, after, r), shift + is_nearer * step
            reach = np.where(is_nearer, 1.0, reach / 4)
        return np.asarray(np.sign(r + slope * shift) * np.hypot(r, shift))

    def residuals(self, p: Array) -> Array:
        return self.target - self.values(p)

    def sum_of_squares(self, p: Any) -> float:
        """What is minimised: the sum of ((y - model) / sigma)**2."""
        with np.errstate(all="ignore"):
            r = self.residuals(np.asarray(p, dtype=np.float64))
            return float(r @ r)

    def leaves_waves(self, p: Array) -> bool:
        """Do the residuals run in waves along x, and not at random?"""
        r, columns = self.residuals(p), columns_of(self.x, len(self.y))
        rounding = 1e-6 * np.ptp(self.target) + 1e-14 * length(self.target)
        if len(columns) != 1 or not rounding < length(r) < math.inf:
            return False
        r = r[np.argsort(columns[0])] / length(r)
        return float(r[1:] @ r[:-1]) > min(max(0.3, 3 / math.sqrt(len(r))), 0.6)

    def pace(self, p: Array) -> float:
        """Roughly, the radians that a sine turns through in the shortest gap between points."""
        if not (isinstance(self.x, np.ndarray) and self.x.shape == self.y.shape):
            return 0.0
        if self.x.dtype.kind != "f" or not np.ptp(self.x):
            return 0.0
        gap, here = np.diff(np.unique(self.x)).min(), self.fitted(p)
        step = max(1e-4 * gap, 1e-15 * np.abs(self.x).max())
        slope = np.median(abs(self.fitted(p, self.x + step) - here)) / step
        swing = np.median(abs(here - np.median(here)))
        return float(np.nan_to_num(slope * gap / swing)) if swing > 1e-6 * np.ptp(here) else 0.0

    def is_aliased(self, p: Array) -> bool:
        """Does the curve turn back more than once in the shortest gap between points?

        Then a slower sine passes through the same points, if they are evenly spaced.
        """
        if self.pace(p) < 1.5:
            return False
        # Uneven shifts, since even ones would have aliases of their own.
        shifts = np.diff(np.unique(self.x)).min() * np.linspace(0, 1, 25) ** 1.2
        curves = (self.fitted(p, self.x + shift) for shift in shifts)
        slopes = (np.sign(after - before) for before, after in pairwise(curves))
        return sum(int(np.sum(a * b < 0)) for a, b in pairwise(slopes)) > len(self.y)

    def check_start(self, p: Array) -> None:
        """Insist that the model works at the starting values."""
        is_column = isinstance(self.x, np.ndarray) and self.x.ndim == 1
        try:
            r = self.y - self._evaluate(self.x, p)
        except (TypeError, ValueError, ArithmeticError) as error:
            if is_column and len(self.x) != len(self.y):
                raise ValueError(
                    f"x has {len(self.x)} values but y has {len(self.y)}. Give one of each for "
                    "every point."
                ) from None
            if holds_dates(self.x, len(self.y)):
                raise TypeError(DATES.format(name="x")) from None
            for signs, advice in _MISTAKES.items():
                if any(sign in str(error) for sign in signs):
                    raise TypeError(advice) from error
            if not is_undefined(error):
                raise
            r = self.y * math.nan
        bad = ~np.isfinite(r)
        if bad.any():
            plain = is_column and len(self.x) == len(r) and self.x.dtype.kind == "f"
            where = f", where x = {self.x[bad][0]:g}" if plain else ""
            raise RowError(
                f"At the starting values {show_point(p)} the model is NaN, complex or infinite "
                f"in {{rows}}{where}. Start where it has a value at every point, or "
                "remove points that lie outside its domain.",
                bad,
                self.points.rows,
            )
        if not length(self.residuals(p)) < 1e150:
            raise ValueError(
                f"At the starting values {show_point(p)} the model is so far from the data that "
                "the sum of squares overflows. Start nearer, or use larger units."
            )


#: Words in Python's own errors, and what they mean in a model.
_MISTAKES = {
    ("Python scalars", "truth value of an"): "The model is given all of x at once, as an array. "
    "Use numpy's functions: np.exp for math.exp, and np.where for if.",
    ("bitwise_xor", "for ^"): "In a Python function ^ is not a power. Write x**2 for x^2.",
}


def _fresh(x: Any) -> Any:
    """A copy of the data, so that a model which changes its argument does no harm."""
    if type(x) is tuple:
        return tuple(map(_fresh, x))
    if isinstance(x, dict):
        return {key: _fresh(part) for key, part in x.items()}
    return x.copy() if hasattr(x, "__array__") and hasattr(x, "copy") else x
