"""Linear formulas and constraints, read into their coefficients.

The syntax tree decides what is linear. Sampling could miss a kink, and would lose the digits of
a small coefficient beside a large constant.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..common.types import Array
from .objectives import _Variables, count_variables
from .relations import _parts, shared_names
from .syntax import Syntax, walk


def _terms(syntax: Syntax, n: int) -> Array:
    """The coefficient of each variable, and then the constant."""
    variables, stack = _Variables(syntax, n), list[Array]()
    if syntax.is_list:
        raise syntax.error(0, "One value is needed. Group with round brackets.")
    for node in walk(syntax.trees[0]):
        parts = [stack.pop() for _ in node.parts][::-1]
        varies, terms = [part[:n].any() for part in parts], np.zeros(n + 1)
        place = variables.place(node) if node.kind == "name" else None
        if place is not None and place >= 0:
            terms[place] = 1
        elif place is not None or node.kind == "vector":
            raise syntax.error(node.at, "Write a linear program term by term, as in x1 + 2*x2.")
        elif not any(varies):
            terms[n] = variables.compile(node).on_floats([0.0] * n)
        elif node.word in ("+", "-"):
            terms = sum(parts[:-1], terms) + (parts[-1] if node.word == "+" else -parts[-1])
        elif node.word == "*" and not all(varies):
            terms = parts[0] * parts[1][n] if varies[0] else parts[0][n] * parts[1]
        elif node.word == "/" and not varies[1]:
            terms = parts[0] / parts[1][n]
        else:
            problem = (
                "This is not linear: a variable may only be multiplied by a number, and added."
            )
            raise syntax.error(node.at, f"{problem} For other problems use auglag.")
        if not np.isfinite(terms).all():
            raise syntax.error(node.at, "This has no finite value.")
        stack.append(terms)
    return stack[0]


def read_linear(f: str, texts: Sequence[str], most: int) -> tuple[Array, list[tuple[Array, str]]]:
    """The terms of f; and for each constraint, those of left minus right, and its sign.

    Examples
    --------
    >>> read_linear("3*x - y/2", ["x >= 2*(y + 1)"], most=10)
    (array([ 3. , -0.5,  0. ]), [(array([ 1., -2., -2.]), '>=')])
    """
    relations = [_parts(text) for text in texts]
    sides = [Syntax(f), *(side for left, _, right in relations for side in (left, right))]
    n = count_variables(sides, most)
    names = shared_names(f, texts, n)[1]
    for side in sides:
        side.arguments = side.arguments or list(names)
    with np.errstate(all="ignore"):
        c = _terms(sides[0], n)  # first, since it is f that must declare any unknown names
        return c, [(_terms(left, n) - _terms(right, n), sign) for left, sign, right in relations]


class Matrices(NamedTuple):
    """The first five arguments of `linprog`, and where their rows came from."""

    arguments: tuple[Array, Array, Array, Array, Array]
    #: For each row: which text it is, and -1 if it was turned round to say "at most".
    order: list[int]
    turns: Array


def as_matrices(f: Array, relations: list[tuple[Array, str]]) -> Matrices:
    """What `read_linear` found, as `linprog` takes it: the inequalities first."""
    if f[-1]:
        raise ValueError(
            f"The objective has the constant term {f[-1]:g}, which linprog cannot take. Leave it "
            "out: the best x is the same."
        )
    order = sorted(range(len(relations)), key=lambda k: relations[k][1] == "==")
    turns = np.array([-1 if relations[k][1] == ">=" else 1 for k in order])
    rows = turns[:, None] * np.reshape([relations[k][0] for k in order], (-1, len(f)))
    A, b, m = rows[:, :-1], 0 - rows[:, -1], sum(sign != "==" for _, sign in relations)
    return Matrices((f[:-1], A[:m], b[:m], A[m:], b[m:]), order, turns)
