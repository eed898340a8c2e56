"""Objectives typed as text: which names are the variables, and the function that results."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..common.console import describe
from .compiler import WHOLE, Program, unknown_name
from .functions import CONSTANTS, FUNCTIONS, MATLAB_CONSTANTS
from .syntax import Node, Syntax

_EACH = "A start needs a number for each variable, and a global search a pair of bounds for each."


def _parameters(syntax: Syntax, values: Sequence[Any]) -> dict[str, Any]:
    """The last of the declared names, each with its value: a float or a flat array."""
    if not values:
        return {}
    if len(syntax.arguments) <= len(values):
        raise syntax.error(
            0,
            f"It is given {len(values)} parameter(s), so it must begin by naming its variable and "
            "then each of them, as in @(x, a) x - a.",
        )
    named = {}
    for name, value in zip(syntax.arguments[-len(values) :], values, strict=True):
        array = np.squeeze(value)
        if array.dtype.kind not in "biuf" or array.ndim > 1 or not array.size:
            raise TypeError(
                f"The formula's parameter {name} must be a real number or a flat list of them, but "
                f"it is {describe(value)}. For anything else, write a Python function."
            )
        named[name] = array.astype(np.float64) if array.ndim else float(array)
    return named


def count_variables(sides: Sequence[Syntax], most: int) -> int:
    """How many variables the texts use. The first is the objective, which may declare them."""
    if len(sides[0].arguments) > 1:
        return len(sides[0].arguments)
    # Names such as a and b are counted too, so that the error can say how to declare them.
    words = {node.word for node in sides[0].names()} - {*CONSTANTS, *MATLAB_CONSTANTS}
    count = max(1, sum(word[0] not in "xyz" for word in words))
    for node in (node for side in sides for node in side.names()):
        numbered = re.search(r"[0-9]{1,9}$", node.word)
        last = int(numbered[0]) if numbered else {"y": 2, "z": 3}.get(node.word, 1)
        count = max(count, last if node.entry is None else node.entry + 1)
    if count > most:
        raise ValueError(
            f"There is a variable number {count}, and the limit is {most}. Start at x1."
        )
    return count


class _Variables:
    """Matches the names in a formula with the positions of ``n`` variables."""

    def __init__(self, syntax: Syntax, n: int, parameters: Sequence[Any] = ()) -> None:
        self.syntax, self.n = syntax, n
        self.parameters = _parameters(syntax, parameters)
        self.constants = CONSTANTS | MATLAB_CONSTANTS
        declared = [name for name in syntax.arguments if name not in self.parameters]
        used = {node.word for node in syntax.names()}
        #: Either each variable has a name of its own, or they are the entries of one vector.
        self.separate = declared if len(declared) > 1 else []
        self.vector = declared[0] if len(declared) == 1 else "x"
        if self.separate and len(declared) != n:
            raise syntax.error(0, f"It declares {len(declared)} variables, but {self._count()}.")
        if not declared and n in (2, 3) and used & set("yz"[: n - 1]):
            self.separate = list("xyz"[:n])

    def _count(self) -> str:
        return f"this problem has {self.n if self.n > 1 else 'only one'}"

    def place(self, node: Node) -> int | None:
        x, entry = self.vector, node.entry
        if node.word in self.parameters:
            if (entry or 0) >= (size := np.size(self.parameters[node.word])):
                raise self.syntax.error(node.at, f"{node.word} holds only {size} number(s).")
            return None
        if entry is None and node.word in self.separate:
            return self.separate.index(node.word)
        if not self.separate:
            numbered = re.fullmatch(re.escape(x) + "_?([0-9]{1,9})", node.word)
            if numbered and entry is None:
                return self._checked(node, int(numbered[1]) - 1)
            if node.word == x and entry is None:
                return WHOLE if self.n > 1 else 0  # a vector of one is simply that variable
            if node.word == x and entry is not None:
                return self._checked(node, entry)
        if entry is None and node.word in self.constants:
            return None
        names = self.separate or ([x] if self.n == 1 else [f"{x}{j + 1}" for j in range(self.n)])
        listed = ", ".join(names if len(names) < 5 else [names[0], "...", names[-1]])
        advice = f"The variable is {x}." if self.n == 1 else f"The variables are {listed}."
        if node.word in (*self.separate, *self.constants):
            raise self.syntax.error(node.at, f"{node.word} is one number, with no index. {advice}")
        raise unknown_name(self.syntax, node, names[:9], f"{advice} {self._cure(node)}")

    def _cure(self, unknown: Node) -> str:
        """Declare the names, if they could be the variables. Otherwise one needs a value."""
        nodes = self.syntax.names()
        names = sorted({node.word for node in nodes} - self.constants.keys() - FUNCTIONS.keys())
        if self.syntax.arguments or "x" in names or len(names) not in (1, self.n):
            cure = f"If {unknown.word[:40]} stands for a number, put the number in its place."
            if not self.syntax.arguments and unknown.word in list("xyz")[self.n :]:
                cure += f" If it is a variable: {self._count()}. {_EACH}"
            return cure
        listed = ", ".join(name[:40] for name in names[:9])
        return f"To use {listed} instead, begin the formula with @({listed})."

    def _checked(self, node: Node, entry: int) -> int:
        x = self.vector
        if entry < 0:
            raise self.syntax.error(node.at, f"The first variable is {x}1, {x}(1) or {x}[0].")
        if entry >= self.n:
            raise self.syntax.error(
                node.at,
                f"This is variable number {entry + 1}, but {self._count()}. {x}1 and {x}(1) count "
                f"from 1, and {x}[0] from 0. {_EACH}"
                + f" For a power write {x}^{entry + 1}."
                * (self.n == 1 and node.entry is None),
            )
        return entry

    def compile(self, tree: Node) -> Program:
        return Program(self.syntax, tree, self.place, self.n, self.constants | self.parameters)


class Formula:
    """A function read from text. It takes a point, or arrays of points, and never raises there.

    Parameters
    ----------
    text : str
        The formula. docs/formulas.md lists the spellings.
    n : int, optional
        The number of variables, if the function is to take a vector and not one number.
    parameters : list, optional
        Values for the last of the names that the text declares: the a of ``"@(x, a) x - a"``.

    Examples
    --------
    >>> Formula("x^2 - 1")(3)
    8.0
    >>> f = Formula("(x(1) - 2*x(2) + 7)^2", 2)
    >>> f, f([1, 3])
    (Formula('(x(1) - 2*x(2) + 7)^2'), 4.0)
    """

    def __init__(self, text: str, n: int | None = None, parameters: Sequence[Any] = ()) -> None:
        self.text, self.n, self.parameters = text, n, tuple(parameters)
        syntax = Syntax(text)
        if syntax.is_list:
            raise syntax.error(text.index("["), "One value is needed. Group with round brackets.")
        variables = _Variables(syntax, n or 1, parameters)
        self._program = variables.compile(syntax.trees[0])
        if self._program.length:
            x, whole = variables.vector, [v for v in syntax.names() if variables.place(v) == WHOLE]
            if not whole:
                problem = "The formula gives a vector, and must give one number. Add the entries"
                raise syntax.error(0, f"{problem} up with sum(...), or use max or norm.")
            raise syntax.error(
                whole[0].at,
                f"Here {x} holds {n} variables, and the formula must give one number. Name them "
                f"{x}1, {x}2, ..., or add them up, as in sum({x}.^2).",
            )

    def __call__(self, x: Any) -> Any:
        if self.n is None and isinstance(x, float):
            return self._program.on_floats([float(x)])
        v = np.asarray(x, dtype=np.float64)
        if self.n is None or (self.n == 1 and v.ndim == 0):
            v = v[None]
        elif v.shape[:1] != (self.n,):
            raise ValueError(f"{self!r} takes {self.n} variable(s), but x has shape {v.shape}.")
        if v.ndim == 1:
            return self._program.on_floats(v.tolist())
        # Adding zeros gives a constant formula the shape of its argument.
        values = (self._program.on_arrays(v) + np.zeros(v.shape[1:])).reshape(v.shape[1:])
        return values if values.ndim else float(values)

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.text, self.n, self.parameters)


class Gradient:
    """``n`` slopes read from text: ``"[2*x1, 2*x2]"``, ``["2*x1", "2*x2"]`` or ``"2*x"``."""

    def __init__(self, text: str | Sequence[str], n: int) -> None:
        self.text = text if isinstance(text, str) else f"[{', '.join(text)}]"
        self.n = n
        syntax = Syntax(self.text)
        variables = _Variables(syntax, n)
        self._programs = [variables.compile(tree) for tree in syntax.trees]
        count = sum(program.length or 1 for program in self._programs)
        if count != n:
            raise ValueError(
                f"grad needs {n} formula(s), one for each variable, but it has {count}. Write "
                'them as a list, such as "[2*x1, 2*x2]".'
            )

    def __call__(self, x: Any) -> Any:
        v = np.asarray(x, dtype=np.float64).tolist()
        return np.hstack([program.on_floats(v) for program in self._programs])

    def __repr__(self) -> str:
        return f"Gradient({self.text!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Gradient, (self.text, self.n)
