"""Reading numbers in whatever form they come, or saying just what to change."""

import ast
import contextlib
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...common.console import describe
from ...common.types import Array
from ..blank import is_blank
from ..credit import Excused
from ..feedback import Wrong
from ..plain import is_result, plain

ANSWER = "your answer"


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


def _field(result: Any, right: Any) -> str:
    """Which field of a routine's result is wanted: the one most like the right value."""

    def distance(field: str) -> float:
        value = getattr(result, field, None)
        with contextlib.suppress(TypeError, ValueError):
            if value is not None and right is not None and np.size(value) == np.size(right):
                return float(np.abs(np.abs(value) - np.abs(right)).max())
        return np.inf

    field = min(("x", "fun", "fval"), key=distance)
    entry = field == "x" and np.ndim(getattr(result, "x", 0)) > 0 and isinstance(right, float)
    return "x[0] for its first number, and so on" if entry and np.size(result.x) > 1 else field


def _advice(value: Any, right: Any) -> str:
    """What to change about something that is not a number."""
    if is_result(value):
        return f"Give only a part of it: write result.{_field(value, right)} in place of result."
    if isinstance(value, str) and re.search(r"\d\s*(%|per ?cent)", value):
        return "Write only the number and, unless a percentage is asked for, divide it by 100."
    if isinstance(value, str) and re.search(r"\d", value):
        # A unit is not simply dropped: "0.35 mm" would then pass where 0.35 m is right.
        return "Write only the number, as in 1.5e-3, with no quotes, commas, units or words."
    if isinstance(value, Iterator):
        return "Put list(...) around it."
    return "Give the number that it computes, not the function itself." if callable(value) else ""


def numbers_in(answer: Any, name: str, wanted: str, right: Any = None) -> Array:
    """Any nest of real, finite numbers as an array. A dictionary counts as its values."""

    def read(value: Any, depth: int) -> Any:
        value = unquoted(value)
        if isinstance(value, list | dict) and depth < 6:
            parts = value.values() if isinstance(value, dict) else value
            entries = [read(part, depth + 1) for part in parts]
            if any(isinstance(entry, float) for entry in entries):  # as in [1.0, array([2.0])]
                entries = [e[0] if isinstance(e, list) and len(e) == 1 else e for e in entries]
            return entries
        that(value is not ... and value is not None, sentence(f"{name} still has a blank in it."))
        if isinstance(value, bool) or not isinstance(value, int | float):
            found = "a routine's whole result" if is_result(value) else describe(value)
            found = f"{name} should be {wanted}, but it {'holds' if depth else 'is'} {found}."
            raise Wrong(sentence(f"{found} {_advice(value, None if depth else right)}".strip()))
        return float(value)

    filled(answer, name)
    try:
        values = np.array(read(answer, 0), dtype=np.float64)
    except (ValueError, OverflowError):
        raise Wrong(sentence(f"{name} should be {wanted}, but it is {describe(answer)}.")) from None
    that(
        np.isfinite(values).all(),
        sentence(f"{name} holds NaN or infinity. Look for a division by 0, or a run that failed."),
    )
    return values
