"""Reading a typed formula, in Python's or MATLAB's spelling, into a syntax tree.

The grammar has numbers, names, five operators and calls of known functions, and nothing else::

    sum     = product, then any number of (+ or -) product
    product = signed, then any number of (* or /) signed
    signed  = (+ or -) signed  |  atom  |  atom ^ signed
    atom    = number  |  name  |  name(1)  |  name[0]  |  function(sum, ...)  |  (sum)
              |  [sum, ...]

Python's own parser is not used: it rejects MATLAB's spelling, and reads ``^`` as something else.
"""

import re
from collections.abc import Iterator

from . import advice
from .chains import two_readings, warn_of
from .functions import FUNCTIONS
from .tokens import Node as Node
from .tokens import Source

MOST_DEPTH = 50


def walk(tree: Node) -> Iterator[Node]:
    """Every node, left to right, each after its parts. A long sum is too deep for recursion."""
    nodes, waiting = [], [tree]
    while waiting:
        nodes.append(waiting.pop())
        waiting.extend(nodes[-1].parts)
    return reversed(nodes)


class Syntax(Source):
    """A parsed text: its ``trees`` (several for a [list]) and any declared ``arguments``."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._taken = self._depth = 0
        #: Each chain of powers by where it ends, so that a whole chain replaces its own tail.
        self._chains: dict[int, str] = {}
        if self._next.kind == "end":
            raise ValueError("The formula is empty. Write one such as (x - 1)^2.")
        try:
            self.trees = self._enclosed("]", ",", ";") if self.is_list else [self._sum()]
            if self._next.kind != "end":
                raise self._unexpected()
        except ValueError:
            if self.latex:
                raise self.error(self.latex.start(), advice.for_latex(self.latex[0])) from None
            raise
        if self._chains:
            warn_of(list(self._chains.values()))

    def names(self) -> list[Node]:
        """Each use of a name that is not a function, in order of appearance."""
        return [node for tree in self.trees for node in walk(tree) if node.kind == "name"]

    @property
    def _next(self) -> Node:
        return self.tokens[self._taken]

    def _take(self) -> Node:
        self._taken += 1
        return self.tokens[self._taken - 1]

    def _unexpected(self, *, needs_value: bool = False) -> ValueError:
        before = self.tokens[: self._taken]
        problem = advice.for_unexpected(before, self._next, needs_value=needs_value)
        return self.error(self._next.at, problem)

    def _sum(self) -> Node:
        tree = self._product()
        while self._next.word in ("+", "-"):
            sign = self._take()
            tree = Node("operator", sign.word, sign.at, (tree, self._product()))
        return tree

    def _product(self) -> Node:
        tree = self._signed()
        while self._next.word in ("*", "/"):
            sign = self._take()
            tree = Node("operator", sign.word, sign.at, (tree, self._signed()))
        return tree

    def _signed(self) -> Node:
        if self._depth > MOST_DEPTH:
            raise self.error(
                self._next.at,
                f"Brackets, signs and powers are nested more than {MOST_DEPTH} deep, which is "
                "the limit. Write it as a Python function instead.",
            )
        self._depth += 1
        if self._next.word in ("+", "-"):
            sign = self._take()
            tree = Node("sign", sign.word, sign.at, (self._signed(),))
        else:
            tree = self._power()
        self._depth -= 1
        return tree

    def _power(self) -> Node:
        start, base = self._taken, self._atom()
        if self._next.word != "^":
            return base
        tree = Node("call", "pow", self._take().at, (base, self._signed()))
        if readings := two_readings(self.text, self.tokens[start : self._taken]):
            self._chains[self._taken] = readings
        return tree

    def _atom(self) -> Node:
        if self._next.word == "(":
            return self._enclosed(")")[0]
        if self._next.word == "[":
            return self._vector()
        if self._next.kind not in ("number", "name"):
            raise self._unexpected(needs_value=True)
        token = self._take()
        if token.kind == "number" or self._next.word not in ("(", "["):
            return token
        if token.word not in FUNCTIONS or (token.word in self.arguments and self._index()):
            return self._entry(token)
        if self._next.word == "[":
            raise self.error(self._next.at, f"Use round brackets: {token.word}(...).")
        parts, counts = self._enclosed(")", ","), FUNCTIONS[token.word].counts
        if len(parts) not in counts:
            others = {1: "", 2: f" or {counts[-1]}"}.get(len(counts), " or more")
            wanted = f"{counts[0]}{others} argument{'s' * (counts[-1] > 1)}"
            raise self.error(token.at, f"{token.word} takes {wanted}, but is given {len(parts)}.")
        return Node("call", token.word, token.at, tuple(parts))

    def _vector(self) -> Node:
        at = self._next.at
        parts = self._enclosed("]", ",", ";", alike=True)
        return Node("vector", "[", at, tuple(parts)) if len(parts) > 1 else parts[0]

    def _enclosed(self, closing: str, *separators: str, alike: bool = False) -> list[Node]:
        opening, parts, used = self._take(), [self._sum()], set()
        while self._next.word in separators:
            used.add(self._take().word)
            parts.append(self._sum())
        if self._next.kind == "end":
            raise self.error(opening.at, f"This {opening.word} is never closed. Add a {closing}.")
        if self._next.word != closing:
            raise self._unexpected()
        if alike and len(used) > 1:
            raise self.error(opening.at, "A formula has no matrices. Write a Python function.")
        self._take()
        return parts

    def _ahead(self) -> str:
        return "".join(token.word for token in self.tokens[self._taken : self._taken + 3])

    def _index(self) -> re.Match[str] | None:
        return re.fullmatch(r"\([0-9]{1,9}\)|\[[0-9]{1,9}\]", self._ahead())

    def _entry(self, name: Node) -> Node:
        """x(1) counts from 1, as in MATLAB, and x[0] from 0, as in Python."""
        word, inside = name.word[:40], self._ahead()
        if not self._index():
            if inside[0] == "[":
                raise self.error(self._next.at, f"An index must be 0, 1, 2, ..., as in {word}[0].")
            if re.match(r"\((end\b|[0-9]*:|[0-9]+,|[ijkn]\b)", inside) and len(word) == 1:
                problem = f"An index must be one number, as in {word}(2). Write each entry out."
                raise self.error(self._next.at, problem)
            cure = advice.for_unknown_function(word, self.arguments or ["x", "y", "z"])
            raise self.error(name.at, f"{word} is not a known function. {cure}")
        self._taken += 3
        entry = int(inside[1:-1]) - (inside[0] == "(")
        if entry < 0:
            raise self.error(name.at, f"Round brackets count from 1: write {word}(1) or {word}[0].")
        return name._replace(entry=entry)
