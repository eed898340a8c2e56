"""Checks on numbers, vectors and tables."""

import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...common.console import describe
from ...common.types import Array
from ...core.result import Bracket, Result
from ...core.table import Table
from ..blank import is_blank
from ..credit import Excused
from ..feedback import Wrong

Mistakes = Mapping[str, Any] | None
ANSWER = "your answer"


def sentence(text: str) -> str:
    """Give a sentence its capital, unless it starts with a name such as x."""
    return text[0].upper() + text[1:] if text.startswith(("your ", "the ", "row ")) else text


def that(condition: object, message: str) -> None:
    """Insist on any property."""
    if not condition:
        raise Wrong(message)


def filled(answer: Any, name: str) -> None:
    """Insist that a part of the answer is not blank."""
    if answer is None:
        raise Wrong(sentence(f"{name} is None. Is a value or a return statement missing?"))
    if answer is ... or (isinstance(answer, str) and is_blank(answer)):
        raise Wrong(sentence(f"{name} is still blank."))


def judged(answer: Any, right: Any) -> Any:
    """The answer or, for a part that is excused, the right value if there is one."""
    if isinstance(answer, Excused):
        return answer.value if right is None else right
    return answer


def close(value: Any, right: Any, rtol: float = 1e-4, atol: Any = 0.0) -> bool:
    """Do these have one shape, with every entry within atol + rtol·|right|? Raises nothing."""
    if np.shape(value) != np.shape(right):
        return False
    return bool(np.all(np.abs(np.subtract(value, right)) <= atol + rtol * np.abs(right)))


def _read(answer: Any, name: str, wanted: str) -> Array:
    """Any nest of real, finite numbers as an array."""
    filled(answer, name)
    if isinstance(answer, Bracket):
        answer = answer.points
    if isinstance(answer, Result) or hasattr(answer, "exitflag"):
        raise Wrong(sentence(f"{name} is a routine's whole result. Give {wanted} from it."))
    try:
        cells = np.array(answer, dtype=object)
        that(not any(c is ... for c in cells.flat), sentence(f"{name} still has a blank in it."))
        if not all(isinstance(c, numbers.Real) and not isinstance(c, bool) for c in cells.flat):
            raise TypeError
        values: Array = cells.astype(np.float64)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        advice = " Leave out quotes and units." if isinstance(answer, str) else ""
        raise Wrong(
            sentence(f"{name} should be {wanted}, but it is {describe(answer)}.{advice}")
        ) from None
    that(
        np.isfinite(values).all(),
        sentence(f"{name} holds NaN or infinity. Look for a division by 0, or a run that failed."),
    )
    return values


def _compare(
    value: Any, right: Any, rtol: float, atol: Any, mistakes: Mistakes, name: str, otherwise: str
) -> None:
    if right is None or close(value, right, rtol, atol):
        return
    for message, mistaken in (mistakes or {}).items():
        that(not close(value, mistaken, rtol, atol), message)
    if close(-value, right, rtol, atol):
        found = "has the wrong sign."
    elif close(value, right, min(30 * rtol, 0.05), 10 * atol):
        found = "is close, but not close enough. Keep more digits, or tighten the tolerance."
        found += f" If that is not it: {otherwise}" if otherwise else ""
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
) -> float:
    """One number, equal to ``right`` if that is given. ``otherwise`` is general advice."""
    values = _read(judged(answer, right), name, "one number")
    that(values.size == 1, sentence(f"{name} should be one number, but it holds {values.size}."))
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
) -> int:
    """A count, which must be exact."""
    value = number(judged(answer, right), name=name)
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
) -> Array:
    """A list, tuple or array of numbers: as many as ``right`` has, or ``size``, or any number."""
    answer = judged(answer, right)
    size = size if right is None else len(right)
    wanted = f"a list of {size} numbers" if size else "a list of numbers"
    values = np.atleast_1d(_read(answer, name, wanted).squeeze())
    if values.ndim != 1 or size not in (None, len(values)):
        for message, mistaken in (mistakes or {}).items():
            that(not close(values, np.atleast_1d(mistaken), rtol), message)
        raise Wrong(sentence(f"{name} should be {wanted}, but it is {describe(answer)}."))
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
) -> Array:
    """A matrix or a list of points: shaped like ``right``, or ``shape``, or of any shape."""
    shape = shape if right is None else np.shape(right)
    values = _read(judged(answer, right), name, "a list of rows of numbers")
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
) -> Any:
    """The place of an optimum, in one variable or several. Recognises f(x) given for x."""
    known = {"That is f(x), not x: give the place, not the value there.": f(right)}
    known |= mistakes or {}
    read = vector if np.ndim(right) else number
    return read(answer, right, rtol=rtol, atol=atol, mistakes=known, name=name, otherwise=otherwise)


def table(
    answer: Any,
    right: Sequence[Sequence[Any]],
    columns: Sequence[str],
    *,
    rtol: float = 1e-4,
    atol: float = 0.0,
    mistakes: Mistakes = None,
    name: str = ANSWER,
) -> None:
    """Rows of numbers or words, one a step. Names the first cell that is wrong.

    A mistake is a whole table, and is recognised if it agrees up to the first wrong row.
    ``{step}`` in its message becomes that row's number, counted from 1.
    """

    def same(cell: Any, wanted: Any) -> bool:
        if isinstance(wanted, str) or isinstance(cell, str):
            return str(cell).strip().lower() == str(wanted).lower()
        return close(cell, wanted, rtol, atol)

    answer = judged(answer, right)
    filled(answer, name)
    form = f"{name} should be a list of {len(right)} rows, each ({', '.join(columns)})."
    rows = answer.rows if isinstance(answer, Table) else answer
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    that(isinstance(rows, list | tuple) and len(rows) == len(right), sentence(form))
    for step, (row, wanted) in enumerate(zip(rows, right, strict=True), start=1):
        filled(row, f"row {step}")
        row = row.tolist() if isinstance(row, np.ndarray) else row
        that(isinstance(row, list | tuple) and len(row) == len(columns), sentence(form))
        cells = []
        for cell, model, column in zip(row, wanted, columns, strict=True):
            label = f"the {column} of step {step}"
            filled(cell, label)
            cells.append(str(cell) if isinstance(model, str) else number(cell, name=label))
        wrong = [c for c, a, b in zip(columns, cells, wanted, strict=True) if not same(a, b)]
        if wrong:
            for message, mistaken in (mistakes or {}).items():
                matches = len(mistaken) >= step and all(map(same, cells, mistaken[step - 1]))
                that(not matches, message.replace("{step}", str(step)))
            before = "The steps before it are right." if step > 1 else ""
            raise Wrong(f"At step {step}, {wrong[0]} is not right. {before}".strip())
