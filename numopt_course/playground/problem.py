"""The playground's fields, read and checked. Text reaches only the formula parser."""

import math
import re
import sys
from typing import Any

from ..common.console import describe
from ..formulas.objectives import Formula, count_variables
from ..formulas.relations import Relation, shared_names, sides_of
from .link import OPTIONS

MOST_CONSTRAINTS, MOST_ITERATIONS = 10, 5000
#: No number may be larger, or the arithmetic of a picture could overflow.
LARGEST = 1e100


def numbers(name: str, text: str) -> list[float]:
    """Numbers, or arithmetic such as pi/2, with commas or else spaces between them."""
    if re.fullmatch(r"\([^()]*\)|\[[^][]*\]", text):
        text = text[1:-1]
    found = []
    for word in text.split("," if "," in text else None):
        try:
            formula = Formula(word)
            value = formula(0.0) if formula(0.0) == formula(math.nan) else math.nan
        except ValueError:
            value = math.nan
        if not abs(value) <= LARGEST:
            raise ValueError(
                f"In {name}, {describe(word.strip())} is not a number between {-LARGEST:g} and "
                f"{LARGEST:g}. Write numbers such as -1.5 or pi/2, with commas between them."
            )
        found.append(float(value))
    return found


def _option(name: str, text: str) -> float:
    values = numbers(name, text)
    if len(values) != 1:
        raise ValueError(f"{name} takes one number. Write decimals with a point, as in 0.5.")
    if name == "maxit" and values[0] > MOST_ITERATIONS:
        raise ValueError(f"Here maxit is at most {MOST_ITERATIONS}. For more, use a notebook.")
    return int(values[0]) if values[0].is_integer() and abs(values[0]) < 1e15 else values[0]


def _region(text: str, n: int) -> list[tuple[float, float]]:
    """One pair serves for both variables, and a curve uses only the first of two."""
    ends = numbers("region", text)
    pairs = list(zip(ends[::2], ends[1::2], strict=False))
    is_wide = (high - low > max(1e-12 * abs(low), 1 / LARGEST) for low, high in pairs)
    if len(ends) not in (0, 2, 4) or not all(is_wide):
        raise ValueError(
            "The region needs a low and then a clearly higher end for each variable, as in "
            "-2, 2, -1, 3. Or leave it empty."
        )
    return (pairs * 2)[:n]


class Problem:
    """A function of one or two variables, with its constraints, its start and the options."""

    def __init__(self, fields: dict[str, str]) -> None:
        self.text = fields.get("f", "")
        lines = re.split(r"[;\r\n]", fields.get("constraints", ""))
        self.constraints = [line.strip() for line in lines if line.strip()]
        if len(self.constraints) > MOST_CONSTRAINTS:
            raise ValueError(
                f"There are {len(self.constraints)} constraints, and the limit here is "
                f"{MOST_CONSTRAINTS}. For more, use a notebook."
            )
        self.n = count_variables(sides_of(self.text, self.constraints), sys.maxsize)
        if self.n < 10:  # a name that is no variable gets the parser's own advice
            text, self.names = shared_names(self.text, self.constraints, self.n)
            self.f = Formula(text, self.n)
            self.relations = [Relation(one, self.n, self.names) for one in self.constraints]
        if self.n > 2:
            raise ValueError(
                "The playground takes one or two variables: x, or x and y, or x1 and x2. "
                "For more, use a notebook."
            )
        self.goal = fields.get("goal", "min")
        if self.goal not in ("min", "max"):
            raise ValueError(f"The goal must be min or max, but it is {describe(self.goal)}.")
        self.region = _region(fields.get("region", ""), self.n)
        middle = [(low + high) / 2 for low, high in self.region] or [1.0] * self.n
        #: In one variable this may hold two guesses, or the three points of a bracket.
        self.start = numbers("start", fields.get("start", "")) or middle
        if len(self.start) not in ((1, 2, 3) if self.n == 1 else (2,)):
            raise ValueError(
                "In one variable, the start is one guess, two guesses, or a bracket's three points."
                if self.n == 1
                else "There are two variables, so the start needs two numbers, as in 1, 3."
            )
        self.point = self.start[: self.n]
        self.options: dict[str, Any] = {
            name: _option(name, fields[name]) for name in OPTIONS if name in fields
        }
