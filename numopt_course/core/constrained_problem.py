"""f and its constraints together: their values, their slopes, and the units of each.

Nothing here calls f or a constraint outside the bounds.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..common.console import show_point
from ..common.errors import Stop
from ..common.rounding import EPS
from ..common.types import Array
from .constraints import Constraints
from .objective import Objective
from .scale import Scale

#: A centred difference takes this fraction of a variable's unit as its step.
STEP = 5e-6


class Point(NamedTuple):
    """A point, and what has been measured there."""

    x: Array
    f: float
    c: Array
    gradient: Array
    #: The constraints' gradients, one a row.
    jacobian: Array
    #: The size of f's second derivative along each axis.
    bends: Array
    #: A length for each variable: its own size, unless that is next to nothing.
    units: Array

    @property
    def f_size(self) -> float:
        """How much f changes when the variables change by their units."""
        return math.hypot(*(self.gradient * self.units), *(self.bends * self.units**2 / 10)) or 1.0

    @property
    def c_sizes(self) -> Array:
        """The same for each constraint. Dividing c by this frees it of its own units."""
        sizes = abs(self.jacobian * self.units).max(axis=1) + abs(self.c)
        return np.where(sizes > 0, sizes, 1.0)

    @property
    def slack(self) -> Array:
        """Each c, or 0 where it is no more than rounding can leave."""
        return np.where(abs(self.c) > 1e-12 * self.c_sizes, self.c, 0.0)


class Problem:
    """Minimise f within ``region``, from a start that lies within the bounds."""

    def __init__(self, f: Objective, region: Constraints, start: Array) -> None:
        self.f, self.region = f, region
        here = np.append(f.finite(start), region(start))
        for k in np.flatnonzero(~np.isfinite(here[1:])):
            raise Stop(
                "not finite",
                f"There is no finite value for {region.labels[k]} at x = {show_point(start)}. "
                "The start may break a constraint, but each must have a value there.",
            )
        self.scale = Scale(start, self._reference(start, here))
        #: The unit of each variable when it is next to nothing.
        self.floors = self.scale.reference / 10
        self._step = STEP

    def look_closer(self, which: Any = True) -> None:
        """Shorten the units of variables that have become tiny, or of some of them."""
        shorter = np.maximum(self.floors / 10, 1e-14 * self.scale.reference)
        self.floors = np.where(which, shorter, self.floors)

    def values(self, x: Array) -> Array:
        """f and then each c. If any of them has no value, f is infinite."""
        c = self.region(x)
        try:
            fx = self.f(x) if np.isfinite(c).all() else math.inf
        except Stop:  # f is -inf, which matters only at an allowed point
            if not self.region.broken(c).any():
                raise
            fx = math.inf
        return np.append(fx, c if fx < math.inf else np.zeros(len(c)))

    def _reference(self, x: Array, here: Array) -> Array:
        """A length for each variable, over which f or a constraint changes, but not hugely."""

        def change(j: int, length: float) -> Array:
            ahead = self.region.high[j] - x[j] >= min(length, x[j] - self.region.low[j])
            move = (length if ahead else -length) * (np.arange(len(x)) == j)
            values = self.values(self.region.clip(x + move))
            return np.asarray(abs(values - here))

        sizes, widths = abs(here), self.region.high - self.region.low
        for j in np.flatnonzero(x).tolist():
            if (found := change(j, abs(x[j]) / 100))[0] < math.inf:
                sizes = sizes + 100 * found
        sizes = np.where(sizes > 0, sizes, math.inf)
        lengths = np.where(x == 0, np.minimum(1.0, np.where(widths > 0, widths, 1.0)), abs(x))
        for j in np.flatnonzero(widths > 0).tolist() if sizes.min() < math.inf else ():
            length, last = lengths[j], 0.0
            for _ in range(30):
                share = np.max(change(j, length) / sizes)
                factor = 10.0 if share < 1e-4 else 0.1 if x[j] == 0 and not share < 100 else 1.0
                if factor == 1 or factor * last == 1:
                    lengths[j] = length
                    break
                if factor * length > max(widths[j], length):
                    break
                length, last = factor * length, factor
        return lengths

    def units(self, x: Array) -> Array:
        widths = self.region.high - self.region.low
        units = np.maximum(abs(x), self.floors)
        # Narrow bounds far from 0 say more about a variable than its size does.
        return np.asarray(np.minimum(units, np.maximum(widths, 1e-6 * units)))

    def at(self, x: Array, here: Array | None = None) -> Point:
        """Measure the slopes at x, where `values` gives ``here``."""
        here, units = self.values(x) if here is None else here, self.units(x)
        slopes, bends = np.zeros((len(here), len(x))), np.zeros(len(x))
        for j in np.flatnonzero(self.region.low < self.region.high).tolist():
            slopes[:, j], bends[j] = self._along(x, here, j, self._step * units[j])
        point = Point(x, float(here[0]), here[1:], slopes[0], slopes[1:], bends, units)
        # A large constant in f brings rounding errors, which call for a longer step next time.
        if point.gradient.any():
            self._step = STEP * min(max(abs(point.f) / point.f_size, 1.0), 1e8) ** (1 / 3)
        # A unit is too long if it dwarfs all the terms of f, and of each constraint that feels it.
        terms = 100 * (abs(here) + abs(slopes) @ abs(x))
        changes = abs(slopes) * self.floors
        changes[0] += bends * self.floors**2
        is_dwarfed = (changes > terms[:, None]) | (changes == 0)
        self.look_closer(is_dwarfed.all(axis=0) & (changes[0] > 0))
        return point

    def _along(self, x: Array, here: Array, j: int, h: float) -> tuple[Array, float]:
        """Slopes from a parabola through three points, which lie to one side at a bound or wall."""
        low, high, axis = self.region.low[j], self.region.high[j], np.arange(len(x)) == j
        h = min(h, (high - low) / 4)
        for steps in ((h, -h), (h, 2 * h), (-h, -2 * h)):
            ends = x[j] + np.array(steps)
            if ends.min() < low or ends.max() > high:
                continue
            first, second = (self.values(np.where(axis, end, x)) - here for end in ends)
            if np.isfinite(first[0] + second[0]):
                a, b = ends - x[j]
                half_bend = (first / a - second / b) / (a - b)
                is_seen = abs(half_bend[0]) * h * h > 20 * EPS * abs(here[0])
                return np.nan_to_num(first / a - a * half_bend), 2 * abs(half_bend[0]) * is_seen
        raise Stop(
            "not finite",
            f"f or a constraint has no value on either side of x = {show_point(x)}, so there are "
            "no slopes. Start elsewhere, or give bounds within which they all have values.",
        )

    def violation(self, point: Point) -> float:
        """How badly the worst constraint is broken, as a fraction of its own size."""
        return float(np.max(abs(self.region.broken(point.c)) / point.c_sizes, initial=0.0))
