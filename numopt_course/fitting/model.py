"""Models typed as text: which names are parameters, and which stand for the data."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..formulas.compiler import Program, unknown_name
from ..formulas.functions import CONSTANTS
from ..formulas.syntax import Node, Syntax
from .points import DATES, holds_dates

_PREDICTOR = re.compile("x([1-9][0-9]{0,8})")


def spelling(node: Node) -> str:
    """One name for all the ways to write an entry: b(1), b[0] and b1 are all b1."""
    return node.word if node.entry is None else f"{node.word}{node.entry + 1}"


def _predictors(syntax: Syntax, x: Any, given: Sequence[str], count: int | None) -> dict[str, Any]:
    """The names that stand for data, each with its key in x (None for x itself)."""
    used = list(dict.fromkeys(spelling(node) for node in syntax.names()))
    free = [name for name in used if name not in given and name not in CONSTANTS]
    if hasattr(x, "keys") and np.ndim(x) != 1:  # a dict or a data frame
        found, keys = {name: name for name in free if name in x}, list(x.keys())
        if "x" in free and not found and len(keys) > 1:
            raise ValueError(
                f"x has the columns {', '.join(map(str, keys))}. Write their names in the formula, "
                "or pass one of them as x."
            )
        return found or ({"x": keys[0]} if "x" in free and keys else {})
    if "x" in free:
        return {"x": None}
    if np.ndim(x) > 1:
        numbered = filter(None, map(_PREDICTOR.fullmatch, free))
        return {match[0]: int(match[1]) - 1 for match in numbered}
    # With no x in the formula, the data is the one name that has no starting value.
    declared = [name for name in syntax.arguments if name in free]
    if count is None:
        likely = [name for name in ("t", "time", *declared) if name in free]
        if not likely and len(free) > 1:
            raise ValueError(
                f"Which of {', '.join(free)} is the data? Call it x or t, or give the others "
                "starting values."
            )
        return dict.fromkeys((likely or (free if given else []))[:1])
    if len(free) == count + 1 and (declared or "t" in free):
        return {"t" if "t" in free else declared[0]: None}
    return {}


def _parameters(
    syntax: Syntax, predictors: Mapping[str, Any], given: Sequence[str], count: int | None
) -> list[str]:
    """The parameters in the order that a list of starting values follows."""
    nodes = [node for node in syntax.names() if spelling(node) not in predictors]
    words = list(dict.fromkeys([*syntax.arguments, *(node.word for node in nodes)]))
    nodes.sort(key=lambda node: (words.index(node.word), node.entry or 0))
    names = list(dict.fromkeys(map(spelling, nodes)))
    plain = [name for name in names if name not in CONSTANTS or name in syntax.arguments]
    with_e = [name for name in names if name in plain or name == "e"]
    if count is None:
        if set(plain) <= set(given):
            return list(given)
        has_e = {"a", "b", "c", "d"} <= set(plain) and not re.search(
            r"\be\s*(\^|\*\*)", syntax.text
        )
        chosen = [name for name in names if name in (with_e if has_e else plain) or name in given]
        return chosen + [name for name in given if name not in chosen]
    if len(plain) == count:
        return plain
    # The fifth of a, b, c, d, e is a parameter, and not the base of e^x.
    if len(with_e) == count and {"a", "b", "c", "d"} <= set(plain):
        return with_e
    raise ValueError(
        f"The formula has {len(plain)} parameter(s) ({', '.join(plain)}), but p0 has {count} "
        'value(s). Call the data x, and name the starting values, as in p0={"A": 1, "k": 0.1}.'
    )


class TextModel:
    """``model(x, *parameters)``, read from text.

    ``given`` holds the names known to be parameters, and ``count`` the length of a list p0.
    """

    def __init__(self, text: str, x: Any, given: Sequence[str], count: int | None) -> None:
        syntax = Syntax(text)
        if syntax.is_list:
            raise syntax.error(text.index("["), "One value is needed. Group with round brackets.")
        self.text = text
        self._predictors = _predictors(syntax, x, given, count)
        self.names = tuple(_parameters(syntax, self._predictors, given, count))
        order = [*self.names, *self._predictors]

        def place(node: Node) -> int | None:
            name = spelling(node)
            key = self._predictors.get(name, "")
            if key is None and np.ndim(x) > 1:
                raise syntax.error(node.at, "x holds several predictors. Name them x1, x2, ...")
            if isinstance(key, int) and not hasattr(x, "keys") and key >= min(np.shape(x)):
                raise syntax.error(node.at, f"x holds only {min(np.shape(x))} predictor(s).")
            if name in order:
                return order.index(name)
            if name in CONSTANTS:
                return None
            advice = "Give each parameter a starting value, and call the data x."
            raise unknown_name(syntax, node._replace(word=name), order, advice)

        self._program = Program(syntax, syntax.trees[0], place)
        used = set(map(spelling, syntax.names()))
        if unused := [name for name in self.names if name not in used]:
            raise ValueError(
                f"{unused[0]} has a starting value, but is not in the formula. Check its "
                "spelling, or leave it out."
            )
        for key in self._predictors.values():
            part = x[key] if key is not None and hasattr(x, "keys") else x
            if holds_dates(part, np.size(part)):
                raise TypeError(DATES.format(name="x"))
        # Several predictors come one a row, or one a column if that is the shorter way.
        self._in_columns = np.ndim(x) == 2 and np.shape(x)[1] < np.shape(x)[0]

    def __call__(self, x: Any, *parameters: float) -> Any:
        if len(parameters) != len(self.names):
            raise TypeError(f"The model takes x and then {', '.join(self.names)}.")
        rows = np.transpose(x) if self._in_columns and not hasattr(x, "keys") else x
        data = [x if key is None else rows[key] for key in self._predictors.values()]
        values = [np.asarray(value, dtype=np.float64) for value in (*parameters, *data)]
        fitted = self._program.on_arrays(values)
        return fitted if data or np.ndim(x) != 1 else np.full(len(x), fitted)

    def __repr__(self) -> str:
        return f"TextModel({self.text!r})"


def quantity_of(text: str, names: Sequence[str]) -> Callable[[Any], Any]:
    """A function of the array of parameters, read from text."""
    syntax = Syntax(text)

    def place(node: Node) -> int | None:
        if (name := spelling(node)) in names:
            return list(names).index(name)
        if name in CONSTANTS:
            return None
        advice = f"The parameters are {', '.join(names)}."
        raise unknown_name(syntax, node._replace(word=name), list(names), advice)

    program = Program(syntax, syntax.trees[0], place)
    return lambda p: program.on_arrays([np.asarray(value) for value in p])
