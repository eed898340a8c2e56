"""Personal numbers: a function of the student's ID, the exercise and the number's name.

Only SHA-256 and exact arithmetic go into them, so they are the same on every machine.
Assignments already handed out depend on every line here: the recipe must never change.
"""

import hashlib
import json
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from ..common.console import describe
from ..common.types import Array

T = TypeVar("T")


def canonical_id(student: str) -> str:
    """The form in which IDs are compared: capitals and surrounding spaces do not count."""
    if not isinstance(student, str):
        raise TypeError(
            f"A student ID is text, but this one is {describe(student)}. Put it in quotes, with "
            'any leading zeros: student="0012345".'
        )
    return unicodedata.normalize("NFC", student.strip().casefold())


class Draw:
    """One student's numbers for one exercise. Each has a name, and depends on no other."""

    def __init__(self, exercise_id: str, student: str) -> None:
        self._seed = [exercise_id, canonical_id(student)]
        #: Everything drawn so far, by name. For a choice or a shuffle, the positions.
        self.drawn: dict[str, Any] = {}

    def _bits(self, name: str, index: int = 0) -> int:
        text = json.dumps([*self._seed, name, index], ensure_ascii=True)
        return int.from_bytes(hashlib.sha256(text.encode("ascii")).digest(), "big")

    def _keep(self, name: str, value: T) -> T:
        if name in self.drawn:
            raise ValueError(f"{name!r} is drawn twice. Give each number a name of its own.")
        self.drawn[name] = value
        return value

    def integer(self, name: str, low: int, high: int) -> int:
        """A whole number from ``low`` to ``high``, both included."""
        if not low < high:
            raise ValueError(f"The range of {name!r} must run from low to high.")
        return self._keep(name, low + self._bits(name) % (high - low + 1))

    def number(self, name: str, low: float, high: float, step: float) -> float:
        """One of low, low + step, …, high: exactly the float that a student gets by typing it."""
        first, last, gap = (Fraction(str(value)) for value in (low, high, step))
        if not 0 < gap <= last - first:
            raise ValueError(f"The range of {name!r} must rise by at least one positive step.")
        count = (last - first) // gap + 1
        return self._keep(name, float(first + self._bits(name) % count * gap))

    def choice(self, name: str, options: Sequence[T]) -> T:
        """One of the options."""
        return options[self.integer(name, 0, len(options) - 1)]

    def shuffled(self, name: str, items: Sequence[T]) -> list[T]:
        """The items in a personal order."""
        order = sorted(range(len(items)), key=lambda i: self._bits(name, i))
        return [items[i] for i in self._keep(name, order)]

    def noise(self, name: str, count: int, sigma: float) -> Array:
        """Nearly normal errors with mean 0 and standard deviation ``sigma``, within 6 sigma."""
        # Twelve numbers uniform on (0, 1) add up to one with mean 6 and variance 1.
        values = []
        for i in range(count):
            bits = self._bits(name, i)
            total = sum(2 * (bits >> 16 * k & 0xFFFF) + 1 for k in range(12))
            values.append(float((Fraction(total, 2**17) - 6) * Fraction(str(sigma))))
        return np.array(self._keep(name, values))
