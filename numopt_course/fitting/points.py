"""The data of a fit as clean arrays. An error about the data names the row."""

import datetime
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..common.console import describe
from ..common.types import Array
from ..core.arguments import check_choice

DATES = (
    "{name} holds dates or times, and a model needs numbers in a unit of your choice. For days "
    'since the first, pass (t - t.min()) / np.timedelta64(1, "D"), with t = np.array({name}, '
    '"datetime64[us]"), or "timedelta64[us]" for durations.'
)


class RowError(ValueError):
    """A fault in the rows where a mask is true. ``text`` has ``{rows}`` where they are named."""

    def __init__(self, text: str, bad: Any = True, numbers: Any = None) -> None:
        rows = np.flatnonzero(bad) if numbers is None else numbers[bad]
        self.text, self.row, self.others = text, int(rows[0]), len(rows) - 1
        super().__init__(self.reworded(f"row {self.row + 1} (index {self.row})"))

    def reworded(self, first: str) -> str:
        """The message, with another name for the first such row."""
        return self.text.replace("{rows}", first + f" and {self.others:,} more" * bool(self.others))


class Points(NamedTuple):
    """The points that are fitted. ``rows`` has each one's index in the data as it was given."""

    x: Any
    y: Array
    sigma: Array | None
    sigma_x: Array | None
    rows: Any
    omitted: int = 0

    def only(self, keep: Any) -> "Points":
        """Those that a mask or a list of indices picks."""
        x, y, sigma, sigma_x, rows = (_take(part, keep, len(self.y)) for part in self[:5])
        return Points(x, y, sigma, sigma_x, rows, self.omitted + len(self.y) - len(y))


def _take(x: Any, keep: Any, m: int) -> Any:
    if isinstance(x, Mapping):
        return {key: _take(part, keep, m) for key, part in x.items()}
    if isinstance(x, tuple):
        return tuple(_take(part, keep, m) for part in x)
    if hasattr(x, "iloc"):
        return x.iloc[keep]
    if m not in np.shape(x):
        return x
    return np.take(x, np.arange(m)[keep], axis=np.shape(x).index(m))


def _parts(x: Any, m: int) -> list[Any]:
    """Every array in x that has an entry for each point, with the points along its first axis."""
    if isinstance(x, Mapping | tuple) and (isinstance(x, Mapping) or all(map(np.ndim, x))):
        return [
            p for each in (x.values() if isinstance(x, Mapping) else x) for p in _parts(each, m)
        ]
    try:
        array = np.asanyarray(x)
    except ValueError:
        return []
    if m not in array.shape or not array.size:
        return []
    return [np.moveaxis(array, array.shape.index(m), 0).reshape(m, -1)]


def columns_of(x: Any, m: int) -> list[Array]:
    """The predictors that are numbers, one by one."""
    return [column for part in _parts(x, m) if part.dtype.kind == "f" for column in part.T]


def holds_dates(x: Any, m: int) -> bool:
    times = (datetime.date, datetime.time, datetime.timedelta)
    return any(p.dtype.kind in "mM" or isinstance(p[0, 0], times) for p in _parts(x, m))


def _floats(values: Any) -> Array:
    """A new float64 array, with NaN for whatever is masked or missing."""
    if hasattr(values, "to_numpy"):
        values = values.to_numpy(dtype=np.float64, na_value=np.nan)
    return np.asarray(np.ma.filled(np.ma.array(values, dtype=np.float64, copy=True), np.nan))


def as_column(name: str, values: Any) -> Array:
    """A new 1-D float64 array."""
    try:
        kind = np.asarray(values).dtype.kind
        if kind == "c" and not np.imag(values).any():
            values = np.real(values)
        elif kind not in "biufO" or values is None or holds_dates(values, np.size(values)):
            raise TypeError
        array = _floats(values)
    except (TypeError, ValueError):
        if np.iscomplexobj(values):
            raise TypeError(
                f"{name} is complex, and least squares needs real numbers. Fit abs({name}); or fit "
                f"np.concatenate([{name}.real, {name}.imag]), with a model that returns the same."
            ) from None
        raise TypeError(f"{name} must hold real numbers, but it is {describe(values)}.") from None
    if array.size != max(array.shape, default=1):
        raise ValueError(f"{name} must hold one number a point, but its shape is {array.shape}.")
    return array.ravel()


def as_predictors(x: Any) -> Any:
    """x in the shape it was given, with its numbers widened to float64."""
    if isinstance(x, Mapping):
        return {key: as_predictors(part) for key, part in x.items()}
    if isinstance(x, tuple) and all(np.ndim(part) for part in x):
        return tuple(map(as_predictors, x))
    try:
        array = np.asarray(x)
        if array.ndim == 0 or array.dtype.kind not in "iufO" or holds_dates(array, len(array)):
            return x  # not an array of numbers: only the model knows what it means
        # A data frame keeps its names.
        return x.astype(np.float64) if hasattr(x, "columns") else _floats(x)
    except (TypeError, ValueError):
        return x


def _as_sigma(name: str, sigma: Any, m: int) -> Array | None:
    if sigma is None:
        return None
    values = as_column(name, sigma)
    if len(values) not in (1, m):
        raise ValueError(
            f"{name} has {len(values)} values, but y has {m}. Give one for each point."
        )
    return values * np.ones(m)


def as_points(x: Any, y: Any, sigma: Any, sigma_x: Any, nan_policy: str) -> Points:
    """Check the data, and leave out the points that are masked or, if that is asked for, NaN."""
    check_choice("nan_policy", nan_policy, ("raise", "omit"))
    values = as_column("y", y)
    m = len(values)
    errors = _as_sigma("sigma", sigma, m), _as_sigma("sigma_x", sigma_x, m)
    points, drop = Points(as_predictors(x), values, *errors, np.arange(m)), np.zeros(m, dtype=bool)
    if isinstance(points.x, np.ndarray) and points.x.ndim == 1 and len(points.x) != m and m:
        return points  # `Problem.check_start` says so, unless the model makes sense of it
    for part in _parts({"x": x, "y": y, "sigma": sigma, "sigma_x": sigma_x}, m):
        drop |= np.ma.getmaskarray(part).any(axis=1)
    for column in columns_of(dict(enumerate(points[:4])), m) if nan_policy == "omit" else []:
        drop |= np.isnan(column)
    return points.only(~drop) if drop.any() else points


def are_shuffled(*columns: Any) -> bool:
    """Do pandas columns hold the same rows in different orders? They are paired by position."""
    rows = [column.index for column in columns if hasattr(column, "iloc")]
    return any(not each.equals(rows[0]) and set(each) == set(rows[0]) for each in rows[1:])


def check_values(points: Points) -> None:
    """Insist on finite numbers, and on uncertainties that can be divided by."""
    for name, part in zip(points._fields[:4], points, strict=False):
        bad = ~np.isfinite(columns_of(part, len(points.y)))
        if bad.any():
            raise RowError(
                f"{name} is NaN, infinite or missing in {{rows}}. Correct that value, or leave out "
                'the points that are NaN with nan_policy="omit".',
                bad.any(axis=0),
                points.rows,
            )
    if points.sigma is not None and (points.sigma <= 0).any():
        raise RowError(
            "sigma must be greater than 0, but is not in {rows}. Give that point the smallest "
            "uncertainty that the instrument allows.",
            points.sigma <= 0,
            points.rows,
        )
    if points.sigma_x is None:
        return
    if (points.sigma_x < 0).any():
        raise RowError("sigma_x is negative in {rows}.", points.sigma_x < 0, points.rows)
    if points.sigma is None or np.shape(points.x) != points.y.shape:
        raise ValueError(
            "sigma_x needs a single column of x, and sigma too: the two uncertainties decide how "
            "a miss in x counts beside a miss in y."
        )
