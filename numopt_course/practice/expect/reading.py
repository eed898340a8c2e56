"""Reading numbers in whatever form they come, or saying just what to change."""

import ast
import contextlib
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...common.console import describe
from ...common.types import Array
from ..blank import is_blank
from ..credit import Excused
from ..feedback import Wrong
from ..plain import is_result, plain
from .quoted import label_of, opened
from .units import has_unit

ANSWER = "your answer"
#: The unit that an answer is asked in, or one for each of its entries.
Unit = str | Sequence[str]


def sentence(text: str) -> str:
    """Give a sentence its capital, unless it starts with a name such as x."""
    ordinary = text.startswith(("your ", "the ", "row ", "an ", "what "))
    return text[0].upper() + text[1:] if ordinary else text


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


def unquoted(value: Any) -> Any:
    """Plain data, also from a number or a list that was put in quotes."""
    if isinstance(value, str) and len(value) < 10_000:
        text = value.strip().replace("\u2212", "-")
        with contextlib.suppress(ValueError):
            return float(text)
        with contextlib.suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            return plain(ast.literal_eval(text)) if "\\" not in text else value
    return plain(value)


def _in_order(entries: list[Any] | dict[str, Any], name: str) -> list[Any]:
    """The entries as they stand, or by their labels if those count: x1, x2 or a, b or x, y."""
    values = list(entries.values() if isinstance(entries, dict) else entries)
    labels = list(entries) if isinstance(entries, dict) else [*map(label_of, entries)]
    marks = [label.rstrip("]") or "?" for label in labels]
    ends = sorted(ord(mark[-1]) for mark in marks)
    if len({mark[:-1] for mark in marks}) == 1 and (np.diff(ends) == 1).all():
        return [values[marks.index(mark)] for mark in sorted(marks)]
    that(
        isinstance(entries, dict) or len({*labels}) < 2,
        f"Write only the numbers in {name}, in the order asked for, with no labels.",
    )
    return values


def _advice(value: Any, unit: str) -> str:
    """What to change about something that is not a number."""
    if is_result(value):
        return "Take the number out of it, as in result.x[0] or result.fun, in the unit asked for."
    if isinstance(value, str) and re.search(r"\d", value):
        advice = "Write only the number, as in 1.5e-3, with no quotes, commas, units or words."
        if has_unit(asked := unit.partition("|")[0]):
            return f"It is asked for in {asked}. {advice}"
        if re.search(r"\d\s*(%|per ?cent)", value):
            return "Write only the number and, unless a percentage is asked for, divide it by 100."
        return advice
    if isinstance(value, Iterator):
        return "Put list(...) around it."
    return "Give the number that it computes, not the function itself." if callable(value) else ""


def numbers_in(answer: Any, name: str, wanted: str, unit: Unit, field: str) -> Array:
    """Any nest of real, finite numbers as an array.

    A dictionary counts as its values, and a routine's result as its ``field``.
    """

    def read(given: Any, depth: int, unit: Unit) -> Any:
        value, common = unquoted(given), unit if isinstance(unit, str) else ""
        if is_result(value):
            value = value.get(field, value)
        elif isinstance(value, str) and (inside := opened(value, common, name)) is not None:
            value = inside
        if isinstance(value, list | dict) and not is_result(value) and depth < 6:
            parts = _in_order(value, name)
            each = not isinstance(unit, str) and len(unit) == len(parts)
            entries = [read(p, depth + 1, unit[k] if each else unit) for k, p in enumerate(parts)]
            if any(isinstance(entry, float) for entry in entries):  # as in [1.0, array([2.0])]
                entries = [e[0] if isinstance(e, list) and len(e) == 1 else e for e in entries]
            return entries
        that(value is not ... and value is not None, sentence(f"{name} still has a blank in it."))
        if isinstance(value, bool) or not isinstance(value, int | float):
            found = "a routine's whole result" if is_result(value) else describe(value)
            found = f"{name} should be {wanted}, but it {'holds' if depth else 'is'} {found}."
            raise Wrong(sentence(f"{found} {_advice(value, common)}".strip()))
        return float(value)

    filled(answer, name)
    try:
        values = np.array(read(answer, 0, unit), dtype=np.float64)
    except (ValueError, OverflowError):
        raise Wrong(sentence(f"{name} should be {wanted}, but it is {describe(answer)}.")) from None
    that(
        np.isfinite(values).all(),
        sentence(f"{name} holds NaN or infinity. Look for a division by 0, or a run that failed."),
    )
    return values
