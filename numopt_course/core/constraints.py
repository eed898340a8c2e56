"""Constraints and bounds, checked and put into one form: c(x) = 0 or c(x) >= 0, as in SciPy."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..common.console import describe, show_point
from ..common.types import Array
from .bounds import as_bounds, check_order
from .objective import as_function, is_undefined, with_args

_FORMS = 'text, such as "x1 + x2 <= 1", or a dict, such as {"type": "ineq", "fun": c} for c(x) >= 0'


def as_list(constraints: Any) -> list[Any]:
    """One constraint, or none, need not come in a list."""
    if isinstance(constraints, list | tuple):
        return list(constraints)
    return [] if constraints is None else [constraints]


def _read(given: Any, k: int, n: int, names: Sequence[str]) -> tuple[Callable[[Any], Any], bool]:
    """The k-th constraint's function, and whether it is an equality."""
    if isinstance(given, str):
        from ..formulas.relations import Relation  # loaded only if text is used

        relation = Relation(given, n, names)
        return relation, relation.is_equality
    if not isinstance(given, Mapping):
        raise TypeError(f"Constraint {k} must be {_FORMS}, but it is {describe(given)}.")
    kind = str(given.get("type")).lower()
    if kind not in ("eq", "ineq") or not {"fun"} <= given.keys() <= {"type", "fun", "jac", "args"}:
        raise ValueError(
            f'Constraint {k} must have a "type", which is "eq" for c(x) = 0 or "ineq" for '
            f'c(x) >= 0, and a "fun". It may have "args" and "jac". But it is {describe(given)}.'
        )
    args = given.get("args", ())
    function = with_args(given["fun"], tuple(args) if isinstance(args, list) else args)
    return as_function(function, n, f'The "fun" of constraint {k}'), kind == "eq"


class Constraints:
    """The allowed region. Calling it gives every c(x), with NaN for one that has no real value.

    A function that returns several numbers counts as that many constraints.
    """

    def __init__(self, given: list[Any], bounds: Any, x0: Array, names: Sequence[str] = ()) -> None:
        self.low, self.high = as_bounds((None, None) if bounds is None else bounds, len(x0))
        check_order(self.low, self.high)
        self.names = (
            list(names) if len(names) == len(x0) > 1 else [f"x{j + 1}" for j in range(len(x0))]
        )
        read = [_read(one, k + 1, len(x0), names) for k, one in enumerate(given)]
        self._functions = [function for function, _ in read]
        with np.errstate(all="ignore"):
            self._counts = [len(self._values(k, self.clip(x0))) for k in range(len(read))]
        #: For each c: is it an equality, and what is it called?
        self.is_equality = np.repeat([kind for _, kind in read], self._counts).astype(bool)
        self.labels = [
            (" ".join(one.split()) if isinstance(one, str) else f"constraint {k + 1}")
            + f" [{entry}]" * (count > 1)
            for k, (one, count) in enumerate(zip(given, self._counts, strict=True))
            for entry in range(count)
        ]

    def __len__(self) -> int:
        return len(self.labels)

    def __call__(self, x: Array) -> Array:
        found: list[float] = []
        for k, count in enumerate(self._counts):
            values = self._values(k, x)
            if len(values) != count and not all(map(math.isnan, values)):
                raise ValueError(
                    f"Constraint {k + 1} gave {count} number(s) at the start, but {len(values)} "
                    f"at x = {show_point(x)}. It must always give equally many."
                )
            found += values if len(values) == count else [math.nan] * count
        return np.array(found)

    def _values(self, k: int, x: Array) -> list[float]:
        try:
            given = self._functions[k](x.copy())
        except (ArithmeticError, ValueError) as error:
            if not is_undefined(error):
                raise
            return [math.nan]
        if isinstance(given, float):
            return [given]
        values = np.ravel(given)
        if values.dtype.kind not in "iufc":
            raise TypeError(
                f"Constraint {k + 1} must return numbers, but at x = {show_point(x)} it returned "
                f"{describe(given)}. For x[0] <= 2, return 2 - x[0], which is negative where "
                "the constraint is broken."
            )
        return list(map(float, np.where(values.imag == 0, values.real, math.nan)))

    def clip(self, x: Array) -> Array:
        """The nearest point within the bounds."""
        return np.asarray(np.minimum(np.maximum(x, self.low), self.high))

    def broken(self, c: Array, room: Any = 0.0) -> Array:
        """c itself for an equality; for an inequality, c or ``room``, whichever is less."""
        return np.where(self.is_equality, c, np.minimum(c, room))

    def penalty(self, c: Array, multipliers: Array, weights: Array) -> float:
        """What the augmented Lagrangian adds to f. It is never positive at an allowed point."""
        gap = self.broken(c, multipliers / weights)
        return float(gap @ (weights * gap / 2 - multipliers))
