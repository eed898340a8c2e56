"""Asking for the verdict: how near the minimum must be, and what has been seen already.

The verdict depends only on f, a point and a radius. A search may ask for a smaller radius than
the point alone would get, but never for a larger one, except to take a variable for zero.
"""

import math
from typing import Any

import numpy as np

from ..common.rounding import rounding
from ..verdict.examination import Verdict, examine
from ..verdict.quadratic_model import MOST_VARIABLES
from .objective import Objective
from .scale import Scale

#: A minimum must lie within this fraction of x, or of five times the ground covered if less.
NEAR = 2e-4
#: f is flat if it does not change within this fraction of x or of the ground covered.
FLAT = 0.02


class Judge:
    """The verdicts on one search. It stands in for f, so that it sees what every probe sees."""

    def __init__(self, f: Objective, tol: float) -> None:
        self.f, self.vector, self.near = f, f.vector, min(max(NEAR, 10 * tol), 0.1)
        #: How many calls of f were probes; the lowest of them; and the point last judged.
        self.probes = 0
        self.lowest: tuple[float, Any] = (math.inf, None)
        self.point: Any = None
        self._lower_ground: tuple[float, Any] = (math.inf, None)

    @property
    def undefined(self) -> int:
        return self.f.undefined

    def __call__(self, x: Any) -> float:
        self.probes += 1
        value = self.f(x)
        if value < self.lowest[0]:
            self.lowest = value, x.copy() if self.vector else x
        return value

    def look(self, x: Any, fx: float, scale: Scale, least: Any = 0, roamed: Any = None) -> Verdict:
        """The verdict on x, with a radius of at least ``least``.

        A last look is told how far the search ``roamed``, and takes more for zero.
        """
        larger, smaller = (np.maximum, np.minimum) if self.vector else (max, min)
        size, span = abs(x), scale.span(x)
        radius = larger(self.near * smaller(size, 5 * span), larger(1e-13 * size, least))
        extent, last = larger(span, scale.reference), roamed is not None
        if last:
            # A wild excursion says little about the problem's size.
            span = larger(span, smaller(roamed, 50 * np.max(extent)))
            extent = larger(larger(extent, span), min(np.max(size), 1.0))
        is_zero = size <= (self.near * extent if last else 10 * scale.zero)
        # A tiny variable has no size of its own to say how far f may be level.
        limit = FLAT * larger(larger(size, span), (is_zero | (size < 1e-12)) * larger(extent, 1.0))

        if is_zero.any() if self.vector else is_zero:
            # Judge the point with those variables at 0: or as good as, in case f has none there.
            zeroed = x * (1e-20 + (1 - is_zero))
            if (value := self(zeroed)) < math.inf and (last or value <= fx + 10 * abs(fx)):
                verdict = self._examine(
                    zeroed, value, radius, limit, is_zero, larger(span, is_zero * extent)
                )
                is_beaten = verdict.remark == "rough" and self.lowest[0] < fx
                if (
                    verdict.status not in ("stalled", "flat")
                    or is_beaten
                    or not np.any(x * is_zero)
                ):
                    return verdict
        return self._examine(x, fx, radius, limit, x == 0, larger(span, (x == 0) * extent))

    def _examine(
        self, x: Any, fx: float, radius: Any, limit: Any, is_zero: Any, extent: Any
    ) -> Verdict:
        self.point, own = x * (1 - is_zero), self.near * abs(x)
        if self.vector:
            radius = np.where(is_zero, 1e-3 * self.near * np.minimum(extent, 1.0), radius)
            radius = self._shared(x, fx, radius, np.maximum(own, self.near * extent), is_zero)
        elif is_zero:
            radius = 1e-3 * self.near * min(extent, 1.0)
        verdict = self._remembering(x, fx, radius, limit + radius)
        if verdict.status != "minimum" or verdict.is_plain:
            return verdict
        # A smaller radius sees less. Unless the dip is beyond doubt, it may only add to the test.
        if self.vector and len(x) <= MOST_VARIABLES and (verdict.radius < own / 10).any():
            radius = np.maximum(radius, own)
            if (wider := self._remembering(x, fx, radius, limit + radius)).status != "minimum":
                return verdict if wider.remark == "unconfirmed" else wider
        if not verdict.remark and np.any(
            verdict.radius * (1 - is_zero) > 3 * np.maximum(radius, own)
        ):
            return verdict._replace(remark="blurred")
        return verdict

    def _shared(self, x: Any, fx: float, radius: Any, most: Any, is_zero: Any) -> Any:
        """A variable that is tiny, or has hardly moved, is disturbed by the errors in the others.

        So its radius may grow, up to ``most``, until it changes f as much as the least of theirs.
        """
        share = np.where(is_zero, 0.0, radius / most)
        if not (borrows := share < share.max() / 30).any():
            return radius

        def change(j: Any, length: float) -> float:
            move = length * (np.arange(len(x)) == j)
            return min(abs(self(x + move) - fx), abs(self(x - move) - fx))

        wanted = max(
            min(change(j, radius[j]) for j in np.flatnonzero(~borrows)), 1e3 * rounding(fx)
        )
        lengths = np.where(borrows, most, radius)
        for j in np.flatnonzero(borrows):
            for _ in range(12):
                if not 4 * wanted < (found := change(j, lengths[j])) < math.inf:
                    break
                lengths[j] *= max(math.sqrt(wanted / found), 1e-3)
            else:  # f feels even the shortest length, so this variable has no need to borrow
                lengths[j] *= is_zero[j]
        return np.where(is_zero, lengths, np.maximum(lengths, radius))

    def _remembering(self, x: Any, fx: float, radius: Any, limit: Any) -> Verdict:
        """Lower ground that was once found near a point, and beyond the radius, still counts."""
        verdict, (value, where) = examine(self, x, fx, radius, limit), self._lower_ground
        if verdict.status == "stalled":
            self._lower_ground = self.lowest
        elif (
            verdict.status == "minimum" and value < fx - 100 * rounding(fx) and not verdict.is_plain
        ):
            away = abs(where - x)
            if np.any(away > verdict.radius) and np.all(away <= 2 * limit):
                return Verdict("stalled", verdict.radius)
        return verdict

    def last_look(self, x: Any, fx: float, scale: Scale, roamed: Any = 0.0) -> Verdict:
        """The search can do no better. Widen the radius to that of the point alone, by degrees.

        A short search may have met a narrow dip, or have started at the answer. Two signs of
        three show the second: x has not moved, f has nothing to gain, and f is one parabola.
        """
        verdict, span = self.look(x, fx, scale, 0, roamed), scale.span(x)
        is_still = bool(np.all(span <= 1e-5 * np.maximum(abs(x), scale.reference)))
        for fraction in (1e-8, 1e-6, 1e-5, self.near):
            if verdict.status in ("stalled", "flat") and np.any(
                fraction * abs(x) > 5 * self.near * span
            ):
                wider = self.look(x, fx, scale, fraction * abs(x), roamed)
                is_done = bool(fx - self.lowest[0] <= 1e-9 * abs(fx))
                if is_done + wider.is_parabolic + is_still >= 2:
                    verdict = wider
        if verdict.status == "stalled" and np.all(abs(x) < self.near * span):
            # Every variable is next to nothing beside the ground covered, yet not zero.
            wider = self.look(x, fx, scale, 1e-3 * self.near * span)
            return wider if wider.is_plain else verdict
        return verdict
