"""Checks on the arguments of `fit`. An error about the data names the row."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..common.console import describe
from ..common.types import Array
from ..core.arguments import as_vector


class RowError(ValueError):
    """A fault in the rows where a mask is true. ``text`` has ``{rows}`` where they are named."""

    def __init__(self, text: str, bad: Any = True) -> None:
        rows = np.flatnonzero(bad)
        self.text, self.row, self.others = text, int(rows[0]), len(rows) - 1
        super().__init__(self.reworded(f"row {self.row + 1} (index {self.row})"))

    def reworded(self, first: str) -> str:
        """The message, with another name for the first such row."""
        return self.text.replace("{rows}", first + f" and {self.others:,} more" * bool(self.others))


def as_column(name: str, values: Any) -> Array:
    """A new 1-D float64 array of finite numbers."""
    try:
        if np.asarray(values).dtype.kind not in "biufO" or values is None:
            raise TypeError
        array: Array = np.ma.filled(np.ma.array(values, dtype=np.float64, copy=True), np.nan)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must hold real numbers, but it is {describe(values)}.") from None
    if array.size != max(array.shape, default=1):
        raise ValueError(f"{name} must hold one number a point, but its shape is {array.shape}.")
    _check_finite(name, array.ravel(), array.size)
    return np.asarray(array).ravel()


def _check_finite(name: str, array: Array, m: int) -> None:
    bad = ~np.isfinite(array)
    if bad.any() and m in array.shape:
        rows = np.moveaxis(bad, array.shape.index(m), 0).reshape(m, -1).any(axis=1)
        raise RowError(
            f"{name} is NaN, infinite or missing in {{rows}}. Correct that value, or remove the "
            "point from both x and y.",
            rows,
        )


def as_predictors(x: Any, m: int, name: str = "x") -> Any:
    """x in the shape it was given, with its numbers widened to float64 and checked."""
    if isinstance(x, Mapping):
        return {key: as_predictors(part, m, f"x[{key!r}]") for key, part in x.items()}
    if isinstance(x, tuple) and all(np.ndim(part) for part in x):
        return tuple(as_predictors(part, m, f"x[{j}]") for j, part in enumerate(x))
    try:
        array = np.asarray(x)
        if array.ndim == 0 or array.dtype.kind not in "iufO":
            return x  # not an array of numbers: only the model knows what it means
        array = np.ma.filled(np.ma.array(x, dtype=np.float64, copy=True), np.nan)
    except (TypeError, ValueError):
        return x
    _check_finite(name, array, m)
    if hasattr(x, "columns"):  # a data frame keeps its names
        return x.astype(np.float64)
    return np.asarray(array)


def count_points(x: Any) -> int | None:
    """How many points x holds, if it is a plain column."""
    return len(x) if isinstance(x, np.ndarray) and x.ndim == 1 else None


def as_sigma(sigma: Any, m: int) -> Array | None:
    """A positive uncertainty for each point, from one number or from ``m``."""
    if sigma is None:
        return None
    values = as_column("sigma", sigma)
    if len(values) not in (1, m):
        raise ValueError(f"sigma has {len(values)} values, but y has {m}. Give one for each point.")
    if (values <= 0).any():
        raise RowError(
            "sigma must be greater than 0, but is not in {rows}. Give that point the smallest "
            "uncertainty that the instrument allows.",
            values <= 0,
        )
    return values * np.ones(m)


def as_model(model: Any, x: Any, p0: Any) -> tuple[Callable[..., Any], tuple[str, ...], Array]:
    """The model as a function, its parameters' names, and their starting values."""
    given = [str(name) for name in p0] if isinstance(p0, Mapping) else []
    start = as_vector("p0", list(p0.values()) if given else p0)
    if isinstance(model, str):
        from .model import TextModel  # loaded only if text is used

        typed = TextModel(model, x, given, len(start))
        return typed, typed.names, start
    if not callable(model):
        raise TypeError(
            f"model must be a function, model(x, a, b, ...), or a formula such as "
            f'"a*x + b", but it is {describe(model)}.'
        )
    names = list(getattr(model, "names", ())) or _argument_names(model, len(start))
    if given and names and sorted(given) != sorted(names):
        raise ValueError(
            f"p0 names {', '.join(given)}, but the model's parameters are {', '.join(names)}."
        )
    if given and names:
        start = start[[given.index(name) for name in names]]
    return model, tuple(names or given or (f"p{j + 1}" for j in range(len(start)))), start


def _argument_names(model: Callable[..., Any], n: int) -> list[str]:
    """The names of the n arguments after x, or none if the function does not say."""
    try:
        signature = inspect.signature(model)
    except (TypeError, ValueError):
        return []
    try:
        signature.bind(*range(n + 1))
    except TypeError:
        raise TypeError(
            f"p0 has {n} value(s), so the model must take x and then {n} parameter(s), as in "
            f"model(x, a, b). But it takes ({', '.join(signature.parameters)})."
        ) from None
    named = [p.name for p in signature.parameters.values() if p.kind < p.VAR_POSITIONAL]
    return named[1 : n + 1] if len(named) > n else []
