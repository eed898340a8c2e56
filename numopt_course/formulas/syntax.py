"""Reading a typed formula, in Python's or MATLAB's spelling, into a syntax tree.

The grammar has numbers, names, five operators and calls of known functions, and nothing else::

    sum     = product, then any number of (+ or -) product
    product = signed, then any number of (* or /) signed
    signed  = (+ or -) signed  |  atom  |  atom ^ signed
    atom    = number  |  name  |  name(1)  |  name[0]  |  function(sum, ...)  |  (sum)

Python's own parser is not used: it rejects MATLAB's spelling, and reads ``^`` as something else.
"""

import difflib
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from .functions import FUNCTIONS

MOST_CHARACTERS = 10_000
MOST_DEPTH = 50

# What word processors and PDFs paste. One character stands for one, so places do not move.
_PASTED = str.maketrans("−–‐‑×·⋅∗÷₀₁₂₃₄₅₆₇₈₉\u200b\ufeff", "----****/0123456789  ")
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻", "0123456789-")
_NAME = rf"[^\W\d{_RAISED}][^\W{_RAISED}]*"
_NAMES = rf"{_NAME}(?:\s*,\s*{_NAME})*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?:(?:np|numpy|math)\.(?:linalg\.)?)?(?P<name>{_NAME})"
    rf"|(?P<raised>⁻?[{_RAISED}]+)|(?P<symbol>\*\*|\.[*/^]|\S)"
)
_OPERATORS = {"**": "^", ".^": "^", ".*": "*", "./": "/"}
#: What may come before the formula itself: @(x), lambda x:, f(x) = or y =.
_HEADING = re.compile(
    rf"(?:{_NAME}\s*=\s*)?(?:@\s*\(\s*({_NAMES})\s*\)|lambda\s+({_NAMES})\s*:)"
    rf"|(?!(?:{'|'.join(FUNCTIONS)}|x)\b){_NAME}\s*\(\s*({_NAMES})\s*\)\s*=(?!=)|[fy]\s*=(?!=)"
)
_ADVICE = {
    "=": "A formula has no = sign. To solve a = b, write a - (b).",
    ",": "A comma only separates a function's arguments. Write decimals with a point: 2.5.",
    ")": "This ) has no ( before it.",
    "[": "Group with round brackets; square ones are for x[0].",
    "{": "Group with round brackets.",
    "|": "Write abs(x) for an absolute value.",
    "√": "Write sqrt(x) for a square root.",
    "%": "Write mod(a, b) for a remainder.",
    "!": "Write gamma(x + 1) for a factorial.",
    "'": "A formula has no quotes or transposes. For x'*x write sum(x.^2).",
}


class Node(NamedTuple):
    """A number, a name, an operator or a call, and where in the text it stands."""

    kind: str
    word: str
    at: int
    parts: tuple["Node", ...] = ()
    #: For x(1) or x[0], the position counted from 0.
    entry: int | None = None


def walk(tree: Node) -> Iterator[Node]:
    """Every node, left to right, each after its parts. A long sum is too deep for recursion."""
    nodes, waiting = [], [tree]
    while waiting:
        nodes.append(waiting.pop())
        waiting.extend(nodes[-1].parts)
    return reversed(nodes)


def suggest(word: str, known: list[str]) -> str:
    """A sentence that offers the nearest known word, or nothing."""
    close = [k for k in known if k.lower() == word.lower()]
    close = close or difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.65)
    return f" Did you mean {close[0]}?" if close else ""


class Syntax:
    """A parsed text: its ``trees`` (several for a [list]) and any declared ``arguments``."""

    def __init__(self, text: str) -> None:
        if len(text) > MOST_CHARACTERS:
            raise ValueError(
                f"The formula has {len(text):,} characters, and the limit is "
                f"{MOST_CHARACTERS:,}. Write it as a Python function instead."
            )
        self.text = text
        plain = text.translate(_PASTED).rstrip().removesuffix(";")
        heading = _HEADING.match(plain, len(plain) - len(plain.lstrip()))
        declared = next(filter(None, heading.groups()), "") if heading else ""
        self.arguments: list[str] = re.findall(_NAME, declared)
        if len(set(self.arguments)) < len(self.arguments):
            raise self.error(0, "The same name is declared twice. Give each argument its own.")
        self._tokens = [Node("end", "", len(plain))]
        self._tokens += reversed(list(self._split(plain, heading.end() if heading else 0)))
        self._depth = 0
        if self._next.kind == "end":
            raise ValueError("The formula is empty. Write one such as (x - 1)^2.")
        self.is_list = self._next.word == "["
        self.trees = self._enclosed("]", ",", ";") if self.is_list else [self._sum()]
        if self._next.kind != "end":
            raise self._unexpected()

    def names(self) -> list[Node]:
        """Each use of a name that is not a function, in order of appearance."""
        return [node for tree in self.trees for node in walk(tree) if node.kind == "name"]

    def error(self, at: int, problem: str) -> ValueError:
        """An error that shows the text around a place, with a mark under it."""
        start = max(0, at - 40)
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : at + 30])
        before, after = "..." * (start > 0), "..." * (at + 30 < len(self.text))
        return ValueError(
            f"Cannot read the formula at character {at + 1}. {problem}\n"
            f"    {before}{shown}{after}\n    {' ' * (len(before) + at - start)}^"
        )

    def _split(self, plain: str, start: int) -> Iterator[Node]:
        for match in _TOKEN.finditer(plain, start):
            kind = str(match.lastgroup)
            word, at = match[kind], match.start()
            if kind == "raised":
                yield Node("symbol", "^", at)
                kind, word = "number", word.translate(_LOWERED)
            if kind == "number" and math.isinf(float(word)):
                raise self.error(at, "This number is too large: the largest is about 1.8e308.")
            yield Node(kind, _OPERATORS.get(word, word), at)

    @property
    def _next(self) -> Node:
        return self._tokens[-1]

    def _unexpected(self, *, needs_value: bool = False) -> ValueError:
        kind, word, at, *_ = self._next
        if kind == "end":
            return self.error(at, "The formula stops too soon: a number or a name must follow.")
        if needs_value and word in "+-*/^),]":
            return self.error(at, f"A number or a name is missing before this {word}.")
        if kind != "symbol" or word == "(":
            return self.error(at, "An operator is missing. Write products with *: 2*x, not 2x.")
        only = f"{word!r} is not allowed. A formula has numbers, + - * / ^ and functions like exp."
        return self.error(at, _ADVICE.get(word, only))

    def _sum(self) -> Node:
        tree = self._product()
        while self._next.word in ("+", "-"):
            sign = self._tokens.pop()
            tree = Node("operator", sign.word, sign.at, (tree, self._product()))
        return tree

    def _product(self) -> Node:
        tree = self._signed()
        while self._next.word in ("*", "/"):
            sign = self._tokens.pop()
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
            sign = self._tokens.pop()
            tree = Node("sign", sign.word, sign.at, (self._signed(),))
        else:
            tree = self._atom()
            if self._next.word == "^":
                at = self._tokens.pop().at
                tree = Node("call", "pow", at, (tree, self._signed()))
        self._depth -= 1
        return tree

    def _atom(self) -> Node:
        if self._next.word == "(":
            return self._enclosed(")")[0]
        if self._next.kind not in ("number", "name"):
            raise self._unexpected(needs_value=True)
        token = self._tokens.pop()
        if token.kind == "number" or self._next.word not in ("(", "["):
            return token
        if token.word not in FUNCTIONS:
            return self._entry(token)
        if self._next.word == "[":
            raise self.error(self._next.at, f"Use round brackets: {token.word}(...).")
        parts, counts = self._enclosed(")", ","), FUNCTIONS[token.word].counts
        if len(parts) not in counts:
            wanted = f"{counts[0]}{' or more' * (len(counts) > 1)} argument{'s' * (counts[0] > 1)}"
            raise self.error(token.at, f"{token.word} takes {wanted}, but is given {len(parts)}.")
        return Node("call", token.word, token.at, tuple(parts))

    def _enclosed(self, closing: str, *separators: str) -> list[Node]:
        opening = self._tokens.pop()
        parts = [self._sum()]
        while self._next.word in separators:
            self._tokens.pop()
            parts.append(self._sum())
        if self._next.kind == "end":
            raise self.error(opening.at, f"This {opening.word} is never closed. Add a {closing}.")
        if self._next.word != closing:
            raise self._unexpected()
        self._tokens.pop()
        return parts

    def _entry(self, name: Node) -> Node:
        """x(1) counts from 1, as in MATLAB, and x[0] from 0, as in Python."""
        word = name.word[:40]
        inside = "".join(token.word for token in reversed(self._tokens[-3:]))
        if not re.fullmatch(r"\([0-9]{1,9}\)|\[[0-9]{1,9}\]", inside):
            if inside[0] == "[":
                raise self.error(self._next.at, f"An index must be 0, 1, 2, ..., as in {word}[0].")
            guess = suggest(word, list(FUNCTIONS)) if len(word) > 1 else ""
            advice = guess or f" For a product write {word}*(...)."
            raise self.error(name.at, f"{word} is not a known function.{advice}")
        del self._tokens[-3:]
        entry = int(inside[1:-1]) - (inside[0] == "(")
        if entry < 0:
            raise self.error(name.at, f"Round brackets count from 1: write {word}(1) or {word}[0].")
        return name._replace(entry=entry)
