"""Sampling an objective for a picture, which looks at places where the search never went."""

import contextlib
import io
import math
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from ..common.types import Array
from ..core.objective import as_value

Limits = tuple[float, float]

#: Larger numbers are not drawn: the arithmetic of the axes would overflow.
HUGE = 1e300
#: An objective that takes longer than this many seconds a call is sampled more thinly.
SLOW = 5e-4


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Silence what an objective prints or warns of while it is only being drawn."""
    with (
        warnings.catch_warnings(),
        np.errstate(all="ignore"),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        warnings.simplefilter("ignore")
        yield


def drawable(values: Any) -> Array:
    """A float array with NaN in place of whatever cannot be drawn."""
    array = np.array(values, dtype=np.float64)
    return np.where(np.abs(array) < HUGE, array, np.nan)


def _scalar(x: Any) -> float:
    return float(x if isinstance(x, float) else np.ravel(x)[0])


class Landscape:
    """An objective that gives NaN wherever it has no finite value, for whatever reason.

    It is called one point at a time, with a fresh argument. A function that seems to accept
    a whole grid may sum over it, and give a picture of something else.
    """

    def __init__(self, f: Callable[[Any], Any], *, vector: bool) -> None:
        self.f, self.vector = f, vector
        #: The latest exception that f raised.
        self.trouble: Exception | None = None

    def _at(self, x: Any) -> float:
        try:
            value = self.f(np.array(x, dtype=np.float64, ndmin=1) if self.vector else _scalar(x))
            value = value if isinstance(value, float) else as_value(value, x)
        except Exception as error:
            self.trouble = error
            return math.nan
        return math.nan if isinstance(value, complex) else value

    def __call__(self, points: Iterable[Any]) -> Array:
        with quietly():
            return drawable([self._at(x) for x in points])

    def at(self, x: Any) -> float:
        return float(self([x])[0])

    def grid(self, xs: Array, ys: Array) -> Array:
        """The values with one row for each y and one column for each x."""
        points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
        return self(points).reshape(len(ys), len(xs))

    def share(self, x: Any) -> float:
        """The fraction of the usual samples that there is time for, judged by calls at ``x``."""
        quickest = math.inf
        for _ in range(4):
            start = time.perf_counter()
            self.at(x)
            quickest = min(quickest, time.perf_counter() - start)
            if quickest <= SLOW:
                return 1.0
        # Only powers of a quarter, so that the same objective usually gets the same picture.
        return 0.25 ** math.ceil(math.log(quickest / SLOW, 4))


def around(values: Any, margin: float = 0.15) -> Limits:
    """An interval that holds the finite values, with a margin, and is never a single point."""
    array = drawable(values)
    array = array[np.isfinite(array)]
    if not array.size:
        return -1.0, 1.0
    low, high = float(array.min()), float(array.max())
    size = max(abs(low), abs(high))
    pad = margin * (high - low) if high - low > max(2e-14 * size, 1e-280) else 0.0
    pad = pad or (size / 2 if size > 1e-280 else 1.0)
    return low - pad, high + pad


def height(curve: Array, marked: Any) -> Limits:
    """The range to show of a curve: all of it, unless a pole or a wall would flatten the rest."""
    seen, marks = curve[np.isfinite(curve)], drawable(marked).ravel()
    marks = marks[np.isfinite(marks)]
    if seen.size:
        low, high = np.quantile(seen, [0.2, 0.8])
        if marks.size > 1 and marks.max() > marks.min():
            low, high = min(low, marks.min()), max(high, marks.max())
            room = 0.5 * (high - low)
        else:
            room = 4 * (high - low)
        if room:
            bottom, top = seen.min(), seen.max()
            seen = np.array(
                [
                    bottom if low - bottom < 4 * room else low - room,
                    top if top - high < 4 * room else high + room,
                ]
            )
    return around(np.concatenate([seen, marks]), 0.1)


def levels(values: Array, count: int, sign: float) -> Array:
    """Round contour levels that share out the picture's area, closest near the best value."""
    seen = sign * values[np.isfinite(values)]
    if not seen.size:
        return np.array([])
    raw = np.unique(np.quantile(seen, (np.arange(1, count + 1) / (count + 0.6)) ** 1.8))
    gaps = np.diff(raw, prepend=seen.min())
    keep = gaps > 4e-16 * np.abs(raw) + 1e-300
    units = 10.0 ** np.floor(np.log10(gaps[keep] / 1.9))
    rounded = np.round(raw[keep] / units) * units
    return np.unique(sign * rounded[(rounded > seen.min()) & (rounded < seen.max())])
