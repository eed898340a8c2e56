"""Cutting a formula's text into numbers, names and symbols, without its heading and comments."""

import math
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from .characters import in_plain_characters
from .functions import CONSTANTS, FUNCTIONS

MOST_CHARACTERS = 10_000

_NAME = r"[^\W\d]\w*"
_NAMES = rf"{_NAME}(?:\s*,\s*{_NAME})*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?:(?:np|numpy|math)\.(?:linalg\.)?)?(?P<name>{_NAME})|(?P<symbol>\*\*|\.[*/^']|\S)"
)
_SPELLINGS = {"**": "^", ".^": "^", ".*": "*", "./": "/", ".'": "'"}
#: "cot(x) = 1" is an equation, and must not define a function. "length(x) = ..." may.
_TAKEN = "|".join(sorted(FUNCTIONS.keys() - {"length", "mean", "rms"}))
#: What may come before the formula itself: @(x), lambda x:, f(x) = or y =.
_HEADING = re.compile(
    rf"(?:{_NAME}\s*=\s*)?(?:@\s*\(\s*({_NAMES})\s*\)|lambda\s+({_NAMES})\s*:)"
    rf"|(?!(?:{_TAKEN}|x)\b){_NAME}\s*\(\s*({_NAMES})\s*\)\s*=(?!=)|[fy]\s*=(?!=)"
)
#: MATLAB's % and ..., and Python's #, each hide the rest of a line. After ... another must follow.
_COMMENT = re.compile(r"[%#][^\r\n]*|\.\.\.[^\r\n]*+(?!\Z)")
#: In a Python string that is not raw, the \f of \frac and its like are control characters.
_LATEX = re.compile(r"\\[A-Za-z]+|\$|\frac|\times\b|\tanh?\b|\right\b")


class Node(NamedTuple):
    """A number, a name, an operator or a call, and where in the text it stands."""

    kind: str
    word: str
    at: int
    parts: tuple["Node", ...] = ()
    #: For x(1) or x[0], the position counted from 0.
    entry: int | None = None


class Source:
    """A text, its declared ``arguments``, and its ``tokens``, the last of which marks the end."""

    def __init__(self, text: str) -> None:
        if len(text) > MOST_CHARACTERS:
            raise ValueError(
                f"The formula has {len(text):,} characters, and the limit is "
                f"{MOST_CHARACTERS:,}. Write it as a Python function instead."
            )
        self.text = text
        typed, self._places = in_plain_characters(text)
        plain = _COMMENT.sub(lambda comment: " " * len(comment[0]), typed)
        if percent := _remainder_sign(typed, plain):
            raise self.error(
                self._places[percent],
                "This % could start a comment or ask for a remainder. Write mod(a, b) for a "
                "remainder, or put a ; before a comment.",
            )
        plain = plain[: len(re.sub(r"\s", ";", plain).rstrip(";"))]
        heading = _HEADING.match(plain, len(plain) - len(plain.lstrip()))
        declared = next(filter(None, heading.groups()), "") if heading else ""
        self.arguments: list[str] = re.findall(_NAME, declared)
        if len(set(self.arguments)) < len(self.arguments):
            raise self.error(0, "The same name is declared twice. Give each argument its own.")
        start = heading.end() if heading else 0
        #: Is it all inside one pair of square brackets, as a gradient is?
        depths = list(accumulate((c == "[") - (c == "]") for c in plain[start:].lstrip()))
        self.is_list = depths[:1] == [1] and all(depths[:-1])
        self.tokens = list(self._split(plain, start))
        self.tokens.append(Node("end", "", self._places[len(plain)]))
        #: The first sign that the text is LaTeX, such as \frac. It explains any later trouble.
        self.latex = _LATEX.search(plain) and _LATEX.search(text)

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
        brackets: list[str] = []
        after_value = False
        for match in _TOKEN.finditer(plain, start):
            kind, at = str(match.lastgroup), self._places[match.start()]
            word = _SPELLINGS.get(match[kind], match[kind])
            if kind == "number" and math.isinf(float(word)):
                raise self.error(at, "This number is too large: the largest is about 1.8e308.")
            if word == "round" and match[0] != word:
                word = "rint"  # np.round sends a tie to the even side, unlike MATLAB's round

            # In a vector a space separates, as in MATLAB: [1 -2] has two entries, [1 - 2] one.
            # A list may be Python's, so there it separates only what nothing else could join.
            if after_value and brackets[-1:] == ["["] and plain[match.start() - 1].isspace():
                is_sign = word in "+-" and not plain[match.end() : match.end() + 1].isspace()
                in_list = self.is_list and len(brackets) == 1
                if kind != "symbol" or (not in_list and (is_sign or word in "([")):
                    yield Node("symbol", ",", at)
            if word in ("(", "["):
                brackets.append(word)
            elif word in (")", "]"):
                del brackets[-1:]
            after_value = kind != "symbol" or word in ")]"
            yield Node(kind, word, at)


def _remainder_sign(typed: str, plain: str) -> int:
    """The place of a % that could as well be Python's, as in x % 2; or 0 if there is none.

    ``plain`` is ``typed`` with spaces for its comments. A comment has some word or sign that
    could not be part of this formula.
    """
    names = {*re.findall(_NAME, plain), *CONSTANTS} - FUNCTIONS.keys()

    def is_arithmetic(token: re.Match[str]) -> bool:
        if name := token["name"]:
            if token.string.startswith(("(", "["), token.end()):
                return name in FUNCTIONS or name in names
            return name in names or bool(re.fullmatch(r".|x_?[0-9]+", name))
        return bool(token["number"]) or token[0][-1] in "+-*/^()[],"

    for comment in _COMMENT.finditer(typed):
        follows_value = re.match(r"[\w.)\]]", plain[: comment.start()].rstrip()[-1:])
        if comment[0][0] == "%" and follows_value:
            rest = list(_TOKEN.finditer(re.split("[%#;]", comment[0])[1]))
            has_value = any(not token["symbol"] for token in rest)
            if has_value and all(map(is_arithmetic, rest)):
                return comment.start()
    return 0
