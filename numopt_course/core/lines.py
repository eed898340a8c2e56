"""Probes along one line through a point: the verdict's basic measurement.

Here ``g(t)`` is the change in f after a move of t along the line, so that g(0) = 0.
"""

import math
from typing import NamedTuple

from .types import Curve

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


def jitter(g: Curve, t: float, value: float) -> float:
    """Measure the noise in f just beyond ``t``, where g is ``value``.

    A formula such as exp(x) - 1 - x is far noisier than its tiny value suggests. Fourth
    differences of closely spaced values cancel the smooth part and leave that noise.
    """
    a, b, c, d, e, f = values = [value, *[g(t * s) for s in (1.05, 1.1, 1.15, 1.2, 1.25)]]
    if max(values) == math.inf:
        return 0.0
    if len(set(values)) < 5:
        return abs(value)  # f moves in stairs as high as the change itself
    return max(abs(a - 4 * b + 6 * c - 4 * d + e), abs(b - 4 * c + 6 * d - 4 * e + f)) / 8


def probe(g: Curve, radius: float, limit: float, noise: float, *, listen: bool = True) -> Line:
    """Look both ways, from ``radius`` out to ``limit``, until f differs by more than its noise."""
    while True:
        line = Line(radius, g(-radius), g(radius), noise)
        if listen and line.shape != "level" and line.rise < math.inf:
            t, value = (-radius, line.left) if line.left < line.right else (radius, line.right)
            line = line._replace(noise=max(noise, jitter(g, t, value)))
        if line.shape != "level" or radius >= limit:
            return line
        radius = min(limit, (3 if line.left or line.right else 10) * radius)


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
    """The p in "f rises like |t|**p": 2 in a smooth dip, 1 at a kink, about 0 at a pole."""
    t = 2 * line.radius
    ratio = (g(-t) + g(t)) / line.bend if line.bend else 0.0
    return math.log2(ratio) if 0 < ratio < math.inf else 0.0


def is_inflection(g: Curve, line: Line) -> bool:
    """On a slope: does it steepen on both sides, as t**3 does, so that it is zero between?"""
    t = 2 * line.radius
    return line.left * line.right < 0 and min(g(-t) / line.left, g(t) / line.right) > 3


def has_one_curvature(g: Curve, line: Line, h: float) -> bool:
    """Is f one and the same parabola from the radius of ``line`` out to ``h``?"""
    near, far = line.bend * (h / line.radius) ** 2, g(-h) + g(h)
    return abs(near - far) < 0.1 * abs(far) < math.inf
