"""Checks on numbers, vectors and matrices."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...common.types import Array
from ..feedback import Wrong
from .reading import ANSWER, Unit, judged, numbers_in, sentence, that

Mistakes = Mapping[str, Any] | None


def close(value: Any, right: Any, rtol: float = 1e-4, atol: Any = 0.0) -> bool:
    """Do these have one shape, with every entry within atol + rtol·|right|? Raises nothing."""
    if np.shape(value) != np.shape(right):
        return False
    return bool(np.all(np.abs(np.subtract(value, right)) <= atol + rtol * np.abs(right)))


def _compare(
    value: Any, right: Any, rtol: float, atol: Any, mistakes: Mistakes, name: str, otherwise: str
) -> None:
    if right is None or close(value, right, rtol, atol):
        return
    for message, mistaken in (mistakes or {}).items():
        that(not close(value, mistaken, rtol, atol), message)
    otherwise = f"A general tip: {otherwise}" if otherwise else ""
    if close(-value, right, rtol, atol):
        found = "has the wrong sign."
    elif close(value, right, min(30 * rtol, 0.05), 10 * atol):
        found = "is close, but not close enough. Are you keeping enough digits?"
        found += f" {otherwise}"
    elif np.ndim(value) == 1 and close(np.sort(value), np.sort(right), rtol, atol):
        found = "has the right numbers in the wrong order."
    else:
        found = f"is not right. {otherwise}"
        if np.ndim(value) == 1:
            off = np.flatnonzero(np.abs(value - right) > atol + rtol * np.abs(right))
            if len(off) < len(value):
                found = f"is partly right: entry {off[0] + 1} is the first that is not. {otherwise}"
    raise Wrong(sentence(f"{name} {found}".strip()))


def number(
    answer: Any,
    right: float | None = None,
    *,
    rtol: float = 1e-4,
    atol: float = 0.0,
    mistakes: Mistakes = None,
    name: str = ANSWER,
    otherwise: str = "",
    unit: str = "",
    field: str = "",
) -> float:
    """One number, equal to ``right`` if that is given. ``otherwise`` is general advice.

    It may be written with its ``unit``, or be the ``field`` of a routine's whole result.
    """
    values = numbers_in(judged(answer, right), name, "one number", unit, field)
    if values.size != 1:
        comma = values.shape == (2,) and values[1] >= 0 and (values % 1 == 0).all()
        advice = "Give only the one asked for."
        if comma and isinstance(answer, tuple | str):
            advice = "A comma splits a number in two: write 2.5 for 2,5 and 2500 for 2,500."
        raise Wrong(sentence(f"{name} should be one number, but it holds {values.size}. {advice}"))
    value = float(values.item())
    _compare(value, right, rtol, atol, mistakes, name, otherwise)
    return value


def whole(
    answer: Any,
    right: int | None = None,
    *,
    mistakes: Mistakes = None,
    name: str = ANSWER,
    otherwise: str = "",
    unit: str = "",
) -> int:
    """A count, which must be exact."""
    value = number(judged(answer, right), name=name, unit=unit)
    that(value.is_integer(), sentence(f"{name} should be a whole number."))
    _compare(value, right, 0, 0, mistakes, name, otherwise)
    return int(value)


def vector(
    answer: Any,
    right: Any = None,
    *,
    size: int | None = None,
    rtol: float = 1e-4,
    atol: Any = 0.0,
    mistakes: Mistakes = None,
    name: str = ANSWER,
    otherwise: str = "",
    unit: Unit = "",
) -> Array:
    """A list, tuple or array of numbers: as many as ``right`` has, or ``size``, or any number."""
    answer = judged(answer, right)
    size = size if right is None else len(right)
    wanted = f"a list of {size} numbers" if size else "a list of numbers"
    values = np.atleast_1d(numbers_in(answer, name, wanted, unit, "x").squeeze())
    if values.ndim != 1 or size not in (None, len(values)):
        for message, mistaken in (mistakes or {}).items():
            that(not close(values, np.atleast_1d(mistaken), rtol), message)
        found = f"holds {len(values)}" if values.ndim == 1 else f"has shape {values.shape}"
        raise Wrong(sentence(f"{name} should be {wanted}, but it {found}."))
    _compare(values, right, rtol, atol, mistakes, name, otherwise)
    return values


def array(
    answer: Any,
    right: Any = None,
    *,
    shape: tuple[int, ...] | None = None,
    rtol: float = 1e-4,
    atol: Any = 0.0,
    mistakes: Mistakes = None,
    name: str = ANSWER,
    otherwise: str = "",
    unit: Unit = "",
) -> Array:
    """A matrix or a list of points: shaped like ``right``, or ``shape``, or of any shape."""
    shape = shape if right is None else np.shape(right)
    values = numbers_in(judged(answer, right), name, "a list of rows of numbers", unit, "x")
    if values.ndim == 3 and values.shape[2] == 1 and values.shape != shape:
        values = values[:, :, 0]  # each entry is an array of one number
    if shape and values.ndim == 1 and values.size == np.prod(shape):
        values = values.reshape(shape)  # the rows were written one after another
    if shape and shape != values.shape and len(shape) == values.ndim == 2:
        form = "{} rows of {} numbers"
        found = f"should have {form.format(*shape)}, but it has {form.format(*values.shape)}"
        raise Wrong(sentence(f"{name} {found}."))
    that(
        shape in (None, values.shape),
        sentence(f"{name} should have shape {shape}, but it has shape {values.shape}."),
    )
    _compare(values, right, rtol, atol, mistakes, name, otherwise)
    return values


def minimiser(
    answer: Any,
    f: Callable[[Any], Any],
    right: Any,
    *,
    rtol: float = 1e-4,
    atol: Any = 0.0,
    mistakes: Mistakes = None,
    name: str = ANSWER,
    otherwise: str = "",
    unit: str = "",
) -> Any:
    """The place of an optimum, in one variable or several. Recognises f(x) given for x."""
    known = {"That is f(x), not x: give the place, not the value there.": f(right)}
    known |= mistakes or {}
    read = vector if np.ndim(right) else functools.partial(number, field="x")
    return read(
        answer,
        right,
        rtol=rtol,
        atol=atol,
        mistakes=known,
        name=name,
        otherwise=otherwise,
        unit=unit,
    )
