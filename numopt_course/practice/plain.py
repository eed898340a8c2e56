"""An answer as plain data, whichever library's types it came in."""

import contextlib
import dataclasses
import numbers
from collections.abc import Mapping, MappingView, Sequence, Set
from types import SimpleNamespace
from typing import Any

from ..core.result import Bracket
from ..core.table import Table

#: The longest list that is read. No answer comes near it.
LONGEST = 10_000


def is_result(value: Any) -> bool:
    """Is this what `plain` makes of all that a routine returned?"""
    return isinstance(value, dict) and "x" in value and "fun" in value


def plain(value: Any, depth: int = 6) -> Any:
    """Turn arrays, tuples, tables and every type of real number into lists, floats and the like.

    A routine's result (ours, MATLAB's kind or SciPy's) becomes a dictionary of its x, its fun and
    any fitted parameters. Anything else is left as it is, and no check accepts it. So an answer
    earns the same credit after ``json.dumps(plain(answer), default=lambda other: None)``.
    """
    if callable(value) or isinstance(value, bytes):
        return value
    is_run = hasattr(value, "x") and (hasattr(value, "fun") or hasattr(value, "exitflag"))
    if is_run and not isinstance(value, Bracket):
        fun = getattr(value, "fun", getattr(value, "fval", None))
        value = {**getattr(value, "parameters", {}), "x": value.x, "fun": fun}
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
