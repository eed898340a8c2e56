"""Partial credit: judging each part of an answer by itself.

The exercise's one check is run again for each part. In that run `expect.parts` hands out the
other parts as `Excused`, and a tool that knows the right value takes that in their place.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass
class Focus:
    """An answer of which one part is to be judged. `expect.parts` fills in the names."""

    answer: Any
    part: int
    names: tuple[str, ...] = ()


@dataclass
class Excused:
    """A part that is not being judged in this run."""

    value: Any


def judging(part: Any) -> bool:
    """Is this part being judged? Put tests of a part's properties under ``if judging(part):``."""
    return not isinstance(part, Excused)


def right_parts(passes: Callable[[Focus], bool], answer: Any) -> dict[str, bool]:
    """Whether each part of an answer is right, by name. Empty if the answer has no parts."""
    first = Focus(answer, 0)
    passed = passes(first)
    return {name: passes(Focus(answer, k)) if k else passed for k, name in enumerate(first.names)}
