"""Bounds on the variables. Every routine that takes them reads them here, in SciPy's forms."""

import math
import warnings
from typing import Any

import numpy as np

from ..common.console import describe
from ..common.types import Array

ZIP = "If you have the lows in lb and the highs in ub, write bounds=list(zip(lb, ub))."


def _is_shape(shape: tuple[int, ...], n: int | None) -> bool:
    if n is None:
        return len(shape) == 2 and shape[0] > 0 and shape[1] == 2
    return shape in ((2,), (1, 2), (n, 2))


def _are_tuples(bounds: Any, pairs: Array) -> bool:
    """Is each pair written as a tuple? A list or an array may be MATLAB's lb or ub."""
    return all(isinstance(pair, tuple) for pair in (bounds if pairs.ndim == 2 else [bounds]))


def as_bounds(bounds: Any, n: int | None = None) -> tuple[Array, Array]:
    """The lowest and the highest value of each variable. None stands for no limit.

    One pair serves for all ``n`` variables. Without ``n``, the pairs say how many there are.
    A low bound may be above its high one: what that means is for the routine to say.

    Examples
    --------
    >>> as_bounds((0, None), 2)
    (array([0., 0.]), array([inf, inf]))
    """
    try:
        if hasattr(bounds, "lb"):  # SciPy's Bounds
            lb, ub = np.broadcast_arrays(np.ravel(bounds.lb), np.ravel(bounds.ub))
            bounds = list(zip(lb.tolist(), ub.tolist(), strict=True))
        pairs = np.array(list(bounds), dtype=object)
        if not _is_shape(pairs.shape, n) or any(isinstance(end, str) for end in pairs.flat):
            raise TypeError
        pairs = np.where(np.equal(pairs, np.array(None)), [-math.inf, math.inf], pairs)
        low, high = np.broadcast_to(pairs.astype(np.float64), (n or len(pairs), 2)).T.copy()
    except (TypeError, ValueError, OverflowError):
        wanted = "a list with one (low, high) for each variable, such as [(0, 1)] or"
        if n is not None:
            wanted = f"one (low, high) for all, or one for each of the {n} variable(s), such as"
        raise ValueError(
            f"bounds must be {wanted} [(-5, 5), (0, 2)], but it is {describe(bounds)}. {ZIP}"
        ) from None
    for j in np.flatnonzero(~((low < math.inf) & (high > -math.inf))):
        raise ValueError(
            "bounds must be numbers, or None for no limit. No number lies between the bounds of "
            f"x{j + 1}, ({low[j]:g}, {high[j]:g}). {ZIP}"
        )
    # With two variables, lb and ub have the shape of pairs. The usual lb, [0, 0], gives them away.
    if len(low) == 2 and (low == high).any() and not _are_tuples(bounds, pairs):
        read = " and ".join(f"{low[j]:g} <= x{j + 1} <= {high[j]:g}" for j in range(2))
        warnings.warn(f"These bounds mean {read}. {ZIP}", stacklevel=4)
    return low, high


def check_order(low: Array, high: Array) -> None:
    for j in np.flatnonzero(low > high):
        raise ValueError(
            f"No number lies between the bounds of x{j + 1}, ({low[j]:g}, {high[j]:g}). Swap them: "
            "the lower one comes first."
        )
