"""A fit's data and model as points to draw."""

from typing import Any

import numpy as np

from ..common.types import Array
from .landscape import Limits, drawable

#: Beyond this many rows, points that would land on the same spot are drawn once.
CROWD = 4000


def predictor(result: Any) -> Array | None:
    """The data's x, if it is one number for each row."""
    try:
        xs = np.atleast_1d(drawable(result.xdata).squeeze())
    except (TypeError, ValueError):
        return None
    return xs if xs.shape == (np.size(result.ydata),) else None


def visible(xs: Array, ys: Array, cells: int) -> Any:
    """The rows to draw: one from each square of a grid, so that no outlier is lost."""
    if len(xs) <= 10 * cells:
        return slice(None)
    square = np.zeros(len(xs), dtype=np.int64)
    for values in (np.nan_to_num(xs), np.nan_to_num(ys)):
        shares = (values - values.min()) / (np.ptp(values) or 1)
        square = cells * square + (shares * (cells - 1)).astype(int)
    return np.unique(square, return_index=True)[1]


def model_curve(result: Any, xs: Array, parameters: Any, xlim: Limits | None = None) -> Array:
    """The model between the data; or only at them, if it works for no other x."""

    def model(x: Any, count: int) -> Array:
        values = np.ravel(result.model(x, *np.ravel(parameters)))
        return drawable(np.broadcast_to(np.where(np.isreal(values), values.real, np.nan), count))

    order = np.argsort(xs[:: 1 + len(xs) // CROWD]) * (1 + len(xs) // CROWD)
    try:
        at_data = np.column_stack([xs, model(np.copy(result.xdata), len(xs))])[order]
    except Exception:
        return np.full((2, 2), np.nan)
    # The data's own x are included, so that a narrow peak among them is not missed.
    low, high = xlim or (xs.min(), xs.max())
    fine = np.union1d(np.linspace(low, high, 500), at_data[:, 0])
    try:
        shape = [-1 if n > 1 else 1 for n in np.shape(result.xdata)]
        values = model(fine.reshape(shape).copy(), len(fine))
    except Exception:
        return at_data
    # A model that depends on the spacing of x, such as a running sum, gives another curve.
    found, wanted = values[np.searchsorted(fine, at_data[:, 0])], at_data[:, 1]
    same = np.allclose(found, wanted, 0, 1e-4 * np.nan_to_num(np.abs(wanted)).max(), equal_nan=True)
    return np.column_stack([fine, values]) if same else at_data
