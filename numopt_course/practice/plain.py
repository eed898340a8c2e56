"""An answer as plain data, whichever library's types it came in."""

import contextlib
import dataclasses
import numbers
from collections.abc import Mapping, MappingView, Sequence, Set
from types import SimpleNamespace
from typing import Any

from ..core.result import Bracket, Result
from ..core.table import Table

#: The longest list that is read. No answer comes near it.
LONGEST = 10_000


def is_result(value: Any) -> bool:
    """Is this all that a routine returned: ours, MATLAB's kind or SciPy's?"""
    if isinstance(value, Result):
        return not isinstance(value, Bracket)
    return hasattr(value, "exitflag") or (hasattr(value, "x") and hasattr(value, "fun"))


def plain(value: Any, depth: int = 6) -> Any:
    """Turn arrays, tuples, tables and every type of real number into lists, floats and the like.

    Anything else is left as it is, and no check accepts it. So an answer earns the same credit
    after ``json.dumps(plain(answer), default=lambda other: None)``.
    """
    if is_result(value) or callable(value) or isinstance(value, bytes):
        return value
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return float(value)
    if isinstance(value, numbers.Number) or hasattr(value, "__float__"):
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            number = complex(value)
            return number.real if abs(number.imag) <= 1e-12 * abs(number.real) else number
    if isinstance(value, Sequence | Set | MappingView | Bracket | Table):
        short = depth and len(value) <= LONGEST
        return [plain(part, depth - 1) for part in value] if short else ...  # type: ignore[union-attr]
    if isinstance(value, SimpleNamespace) or dataclasses.is_dataclass(value):
        value = getattr(value, "__dict__", value)
    if isinstance(value, Mapping):
        return {str(key): plain(part, depth - 1) for key, part in value.items()} if depth else ...
    return value
