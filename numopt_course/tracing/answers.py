"""Finding the point in whatever a method returned."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..common.console import describe
from ..core.result import Bracket, result_in
from .recorder import Recorder


class Answer(NamedTuple):
    """A number or a flat array, the method's own error if it gave one, and a bracket's ends."""

    x: Any
    error: float = math.nan
    ends: tuple[float, float] | None = None


def _numbers(value: Any) -> Any:
    """``value`` as an array of floats, or None if it is anything else."""
    try:
        array = np.array(value)
    except ValueError:  # parts of different lengths
        return None
    return array.astype(np.float64) if array.dtype.kind in "iuf" and array.size else None


def as_point(value: Any, shape: tuple[int, ...]) -> Any:
    """A number or a flat array; or None, if ``value`` is not a point of this shape."""
    array = _numbers(value)
    if array is None or array.size != math.prod(shape):
        return None
    return array.ravel() if shape else array.item()


def shape_from(arguments: tuple[Any, ...], returned: Any) -> tuple[int, ...]:
    """The shape of a point for a method that never called f: that of its start, or its answer."""
    found = (_numbers(value) for value in (*arguments, getattr(returned, "x", returned)))
    return next((tuple(array.shape) for array in found if array is not None), ())


def _is_f_at(x: Any, value: Any, shape: tuple[int, ...], seen: Recorder) -> bool:
    """Did the method evaluate f at ``x``, and get this ``value``?"""
    x, value = as_point(x, shape), as_point(value, ())
    pairs = zip(seen.points, seen.values, strict=True)
    return any(fx == value and np.array_equal(point, x) for point, fx in pairs)


def read_answer(name: str, returned: Any, shape: tuple[int, ...], seen: Recorder) -> Answer:
    """Accept a point, ``(x, err)``, x with f(x), a result with an ``x``, or a bracket."""
    ours = result_in(returned)
    if ours and not isinstance(ours, Bracket):
        returned = ours.x, ours.error
    elif isinstance(returned, Bracket):
        returned = returned.points
    elif (x := as_point(getattr(returned, "x", returned), shape)) is not None:
        return Answer(x)

    parts = list(returned) if isinstance(returned, tuple | list) else []
    if len(parts) == 2 and (x := as_point(parts[0], shape)) is not None:
        error = as_point(parts[1], ())
        # Many methods return x and f(x), or x and a count. Neither is an error.
        is_error = error is not None and not isinstance(parts[1], int) and error not in seen.values
        return Answer(x, error if is_error else math.nan)
    if not shape and len(parts) == 3 and (triple := as_point(parts, (3,))) is not None:
        a, b, c = triple.tolist()
        if math.isnan(b) or ({a, b, c} <= set(seen.points) and min(a, c) < b < max(a, c)):
            return Answer(b, abs(c - a), (a, c))
    if len(parts) > 2 and _is_f_at(parts[0], parts[1], shape, seen):
        return Answer(as_point(parts[0], shape))

    wanted = f"a list or array of {math.prod(shape)} number(s)" if shape else "one number"
    advice = " Is its return statement missing?" if returned is None else ""
    if seen.saw_grid:
        advice += (
            " f gave many values at once, which were taken for a grid of points. If they are "
            "residuals, trace a method that minimises their sum of squares."
        )
    raise TypeError(
        f"{name} returned {describe(returned)}, but trace needs the point that it found: "
        f"{wanted}, x. End it with `return x` or `return x, err`, or return a result that has "
        f"an attribute x, as SciPy's do.{advice}"
    )
