"""One step of a run as a sentence and some shapes, before anything is drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ..common.console import show_point
from ..common.types import Array
from .landscape import drawable
from .track import Intervals, Track

#: How many brackets are drawn under a curve. Later ones are too small to see.
BRACKETS = 7

#: What a shape stands for, which sets its look: the step's outcome, what the method holds,
#: what it held before, its local model of f, and the way it came.
Role = Literal["new", "held", "old", "model", "trail"]


class Mark(NamedTuple):
    """A shape in the problem's own coordinates. A "band" spans the x of its two points."""

    shape: Literal["dots", "line", "arrow", "polygon", "band"]
    role: Role
    points: Array
    names: Sequence[str] = ()


class Graph(NamedTuple):
    """Something to draw a step on other than the objective: a line through known points."""

    xlabel: str
    ylabel: str
    points: Array
    #: True to draw the points unjoined, and to keep all of them in view.
    dots: bool = False
    whole: bool = False


@dataclass
class Scene:
    sentence: str
    #: The points that must be in view.
    focus: Array
    marks: list[Mark] = field(default_factory=list)
    graph: Graph | None = None
    #: True where angles matter, so that both axes zoom together.
    square: bool = False


class Words(NamedTuple):
    """The words that turn round when a routine maximises."""

    minimum: str
    lower: str
    lowest: str
    downhill: str
    rises: str


def words(track: Track) -> Words:
    if track.sign < 0:
        return Words("maximum", "higher", "highest", "uphill", "falls")
    return Words("minimum", "lower", "lowest", "downhill", "rises")


def lift(track: Track, points: Any) -> Array:
    """Where points are drawn: on the curve in one variable, and as they are in two."""
    array = drawable(points).reshape(-1, track.n)
    return array if track.n == 2 else np.column_stack([array, track.heights(array)])


def dots(track: Track, role: Role, points: Any, *names: str) -> Mark:
    return Mark("dots", role, lift(track, points), names)


def band(role: Role, ends: Any) -> Mark:
    return Mark("band", role, np.column_stack([drawable(ends), [0, 0]]))


def bracket_of(snapshot: dict[str, Any]) -> tuple[float, float]:
    """The interval that a one-variable routine holds after a step."""
    ends = snapshot.get("bracket") or (snapshot["a"], snapshot.get("c", snapshot["b"]))
    return min(ends), max(ends)


def brackets(track: Track) -> Intervals:
    """The interval of every row."""
    return list(zip(track.numbers, map(bracket_of, track.snapshots), strict=True))


def trail(track: Track, k: int) -> list[Mark]:
    """The last few points before row k."""
    recent = track.points[max(0, k - 25) : k]
    return [Mark("line", "trail", recent)] if track.n == 2 else []


# The numbers in a sentence stop short of the digits that rounding errors can change, so that
# a stored notebook reads the same on every machine.


def number(value: Any, digits: int = 4) -> str:
    if np.ndim(value) == 0 and not math.isfinite(value):
        return "undefined"
    # The nudge keeps exact halves, such as 0.15625, from rounding either way by their last bit.
    return show_point(np.asarray(value) * (1 + 3e-11), digits).replace("-", "−")


def place(track: Track, x: Any, near: Any = None) -> str:
    """A point, with enough digits to tell it from the point ``near``, if seven will do."""
    point, digits = np.ravel(x), 4
    if near is not None:
        gap, size = np.abs(point - np.ravel(near)).max(), np.abs(point).max()
        while digits < (7 if track.n == 1 else 5) and gap < size * 10.0 ** (2 - digits):
            digits += 1
    # A coordinate that has all but vanished on its way to 0 is rounding error.
    point = np.where(np.abs(point) < 1e-9 * track.units, 0.0, point)
    return number(point[0] if track.n == 1 else point, digits)


def distance(track: Track, a: Any, b: Any) -> str:
    """How far apart two points are."""
    gaps = np.abs(np.ravel(a) - np.ravel(b))
    if (gaps <= 1e-6 * np.maximum(np.abs(np.ravel(b)), 1e-3 * track.units)).all():
        return "a negligible distance"
    return number(math.hypot(*gaps), 2)


def change(track: Track, before: float, after: float) -> str:
    """What happened to f, as in "f falls by 0.25"."""
    name = track.subject
    if not math.isfinite(after):
        return f"{name} has no finite value"
    if not math.isfinite(before):
        return f"{name} is {number(after)}"
    first = abs(track.values[0]) if math.isfinite(track.values[0]) else 0.0
    if abs(after - before) <= max(1e-10 * abs(before), 1e-20 * min(first, 1e20 * abs(before))):
        return f"{name} hardly changes"
    verb = "falls" if after < before else "rises"
    if abs(after - before) > 0.01 * abs(before) and abs(after) > 1e-9 * abs(before):
        return f"{name} {verb} from {number(before)} to {number(after)}"
    return f"{name} {verb} by {number(abs(after - before), 2)}"
