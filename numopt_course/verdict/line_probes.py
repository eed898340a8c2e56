"""Probes along one line through a point: the verdict's basic measurement.

Here ``g(t)`` is the change in f after a move of t along the line, so that g(0) = 0.
"""

import math
from operator import mul
from typing import NamedTuple

from ..common.types import Curve

#: A change in f counts when it is this many times the noise.
MARGIN = 8.0


class Line(NamedTuple):
    """The change in f at a distance ``radius`` on either side, and the noise in it."""

    radius: float
    left: float
    right: float
    noise: float

    @property
    def shape(self) -> str:
        """One of "up" (higher on both sides), "down", "slope" and "level"."""
        low, high = sorted((self.left, self.right))
        least = MARGIN * self.noise
        if low > least:
            return "up"
        if low < -least:
            return "down" if high < -least else "slope"
        return "level"

    @property
    def bend(self) -> float:
        """The second difference."""
        return self.left + self.right

    @property
    def rise(self) -> float:
        """The change on the side where f changes less."""
        return min(abs(self.left), abs(self.right))


def _cancelling(nodes: tuple[float, ...]) -> list[float]:
    """Weights, of unit length, whose sum with any cubic's values at five nodes is zero."""
    weights = [1 / math.prod(t - other for other in nodes if other != t) for t in nodes]
    return [weight / math.hypot(*weights) for weight in weights]


# Unevenly spaced, since rounding errors at even spacing can fall into a smooth pattern.
_NODES = (1.0, 1.0437016, 1.1066017, 1.1464466, 1.2071068, 1.2518337)
_EARLY, _LATE = _cancelling(_NODES[:5]), _cancelling(_NODES[1:])


def jitter(g: Curve, t: float, value: float) -> float:
    """Measure the noise in f just beyond ``t``, where g is ``value``.

    A formula such as exp(x) - 1 - x is far noisier than its tiny value suggests. Fourth
    differences of closely spaced values cancel the smooth part and leave that noise.
    """
    values = [value, *[g(t * node) for node in _NODES[1:]]]
    if max(values) == math.inf:
        return 0.0
    if len(set(values)) < 5:
        return abs(value)  # f moves in stairs as high as the change itself
    return max(abs(sum(map(mul, _EARLY, values))), abs(sum(map(mul, _LATE, values[1:]))))


def _dies_away(g: Curve, line: Line) -> bool:
    """Does f fall steadily to the centre? Then its wiggles are its own, for noise would not."""
    rises = [line.left, line.right]
    for k in (0.1, 0.01, 0.001):
        outer, rises = min(rises), [g(-k * line.radius), g(k * line.radius)]
        if not MARGIN * line.noise < min(rises) <= max(rises) < outer / 10:
            return False
    return True


def probe(
    g: Curve, radius: float, limit: float, noise: float, *, listen: bool = True, growth: float = 10
) -> Line:
    """Look both ways, from ``radius`` out to ``limit``, until f differs by more than its noise."""
    while True:
        line = Line(radius, g(-radius), g(radius), noise)
        if listen and line.shape != "level" and line.rise < math.inf:
            t, value = (-radius, line.left) if line.left < line.right else (radius, line.right)
            heard = jitter(g, t, value)
            if MARGIN * heard < line.rise < 1e3 * heard:  # close enough to be worth a second try
                heard = max(heard, jitter(g, 1.3 * t, g(1.3 * t)), jitter(g, 0.8 * t, g(0.8 * t)))
            if MARGIN * heard >= line.rise and _dies_away(g, line):
                heard = 0.0
            line = Line(radius, line.left, line.right, max(noise, heard))
        if line.shape != "level" or radius >= limit:
            return line
        radius = min(limit, (growth if line.rise <= line.noise else 3) * radius)


def widen(g: Curve, line: Line, limit: float, bend: float | None = None) -> Line:
    """Go further out, until f bends by ``bend``: by default, enough to calculate with."""
    bend = 1e4 * line.noise if bend is None else bend
    while abs(line.bend) < bend and line.radius < limit:
        growth = math.sqrt(bend / max(abs(line.bend), line.noise))
        radius = min(limit, min(max(1.5 * growth, 2.0), 10.0) * line.radius)
        wider = Line(radius, g(-radius), g(radius), line.noise)
        if wider.bend == math.inf:
            break
        line = wider
    return line


def power(g: Curve, line: Line) -> float:
    """The p in "f rises like |t|**p": 2 in a smooth dip, 1 at a kink, about 0 at a pole.

    Where the two sides have different curvatures, as at the edge of a penalty, it is given as 1.
    """
    left, right = g(-2 * line.radius), g(2 * line.radius)
    ratio = (left + right) / line.bend if line.bend else 0.0
    if not 0 < ratio < math.inf:
        return 0.0
    lopsided = abs((right - left) - 2 * (line.right - line.left)) > 0.1 * abs(left + right)
    return 1.0 if lopsided and 2 < ratio < 5.5 else math.log2(ratio)


def is_plain_dip(g: Curve, radius: float, noise: float) -> bool:
    """Is f higher on both sides, and so nearly a parabola that noise cannot be the reason?"""
    left, right = g(-radius), g(radius)
    if not (MARGIN * noise < left < math.inf and MARGIN * noise < right < math.inf):
        return False
    # Predict two more values from the parabola through the three that are known.
    slope, bend, t = (right - left) / 2, (right + left) / 2, 1.7320508
    misses = abs(g(t * radius) - (bend * t + slope) * t) + abs(
        g(-t * radius) - (bend * t - slope) * t
    )
    return misses < 1e-2 * min(left, right)


def has_convex_flanks(g: Curve, line: Line) -> bool:
    """Does f go on rising at least as steeply on both sides? Around a pole it levels off."""
    for t, near in ((-line.radius, line.left), (line.radius, line.right)):
        middle, far = g(2 * t), g(4 * t)
        if far < math.inf and not far - middle >= 1.99 * (middle - near) > 0:
            return False
    return True


def is_inflection(g: Curve, line: Line) -> bool:
    """On a slope: does it steepen on both sides, as t**3 does, so that it is zero between?"""
    t = 2 * line.radius
    return line.left * line.right < 0 and min(g(-t) / line.left, g(t) / line.right) > 3


def is_tail(g: Curve, line: Line, further: float) -> bool:
    """f is level out to the radius of ``line``. Is that only the tail of a slope, like exp(-t)?"""
    low, high = sorted((g(-further * line.radius), g(further * line.radius)))
    return low < -100 * MARGIN * line.noise or high > 1e3 * max(low, MARGIN * line.noise)
