"""Constraints typed as text: two formulas, with <=, >= or == between them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..common.console import describe
from .objectives import _Variables
from .syntax import Syntax

_SIGN = re.compile(r"[<>!~=]=|=[<>]|[<>=≤≥≠]")
_MEANING = {"<=": "<=", "≤": "<=", ">=": ">=", "≥": ">=", "==": "==", "=": "=="}


def _parts(text: str) -> tuple[Syntax, str, Syntax]:
    """The left side, the sign and the right side."""
    signs, sides = _SIGN.findall(text), _SIGN.split(text)
    if len(signs) > 1:
        problem = 'compares more than once. Write each part as a constraint: ["0 <= x1", "x1 <= 2"]'
    elif not signs or not all(side.strip() for side in sides):
        problem = 'needs two sides with <=, >= or == between them, as in "x1 + x2 <= 1"'
    elif signs[0] not in _MEANING:
        problem = f"uses {signs[0]}. Write <=, >= or ==, for the answer often lies on the boundary"
    else:
        return Syntax(sides[0].strip()), _MEANING[signs[0]], Syntax(sides[1].strip())
    raise ValueError(f"The constraint {describe(text)} {problem}.")


def sides_of(f: str, texts: Sequence[str]) -> list[Syntax]:
    """The objective, and then both sides of each constraint."""
    return [Syntax(f), *(side for text in texts for side in _parts(text)[::2])]


def shared_names(f: Any, texts: Sequence[str], n: int) -> tuple[Any, list[str]]:
    """The objective, and the names that it and its constraints give to the variables.

    They are those that f declares, or x, y and z if any of the texts uses y or z. An empty list
    means x1, x2, … An objective that could not tell by itself is returned with them declared.
    """
    own = Syntax(f) if isinstance(f, str) else None
    if own and own.arguments:
        return f, own.arguments
    letters = list("xyz"[:n]) if n in (2, 3) else []

    def has_letters(syntax: Syntax) -> bool:
        return any(node.word in letters[1:] for node in syntax.names())

    if own and has_letters(own):
        return f, letters
    if not any(has_letters(side) for text in texts for side in _parts(text)[::2]):
        return f, []
    return (f"@({', '.join(letters)}) {f}" if own else f), letters


class Relation:
    """A function that is 0 where an equation holds, or at least 0 where an inequality does.

    Examples
    --------
    >>> Relation("x1 + x2 <= 5", 2)([1, 1]), Relation("x1 + x2 == 5", 2)([1, 1])
    (3.0, -3.0)
    """

    def __init__(self, text: str, n: int, names: Sequence[str] = ()) -> None:
        self.text, self.n, self.names = text, n, names
        left, sign, right = _parts(text)
        self.is_equality = sign == "=="
        left.arguments = right.arguments = left.arguments or list(names)
        self._sides = []
        for side in (right, left) if sign == "<=" else (left, right):
            if len(side.trees) > 1:
                raise side.error(0, "A list cannot be compared. Write one constraint for each.")
            self._sides.append(_Variables(side, n).compile(side.trees[0]))

    def __call__(self, x: Any) -> Any:
        v = np.asarray(x, dtype=np.float64).tolist()
        return self._sides[0].on_floats(v) - self._sides[1].on_floats(v)

    def __reduce__(self) -> tuple[Any, ...]:
        return Relation, (self.text, self.n, self.names)
