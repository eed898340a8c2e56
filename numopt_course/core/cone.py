"""The allowed ways out of a point, and a search among them for one along which f falls.

A limit with a clear price is *firm*: f rises as soon as it is left. A limit that is reached but
has next to no price is *loose*, and slopes say nothing about it. f may be level on leaving any
one loose limit, yet fall on leaving several together, as -x1*x2*x3 does from 0. Probes along the
axes, or in random directions, seldom enter so small a cone. So this search stays inside it.
"""

import math
from typing import Any

import numpy as np

from ..common.rounding import EPS
from ..common.types import Array
from .constrained_problem import Point, Problem

#: A limit is reached if it lies within this fraction of the variables' units, and firm if its
#: price is above this fraction of the changes in f.
SLIGHT = 1e-3
#: The distances at which a fall is sought, in those units. One of high order shows only far out.
LENGTHS = (0.03, 1.0, SLIGHT)
#: The probes at each distance: so many for each way to move, and the most.
PROBES_EACH, MOST_PROBES = 40, 300


class Cone:
    """The moves from ``point`` that keep to the equalities and firm limits, and break no others."""

    def __init__(self, problem: Problem, point: Point, multipliers: Array) -> None:
        self.problem, self.region, self.point = problem, problem.region, point
        region, x, self.random = problem.region, point.x, np.random.RandomState(0)
        # The search may have shortened the units of a variable at 0 until f cannot feel them.
        self.units = units = problem.units(np.maximum(abs(x), problem.scale.reference / 10))
        self.sizes = point._replace(units=units).c_sizes
        self.rows = point.jacobian * units / self.sizes[:, None]
        inwards = 1.0 * (x - region.low <= SLIGHT * units) - (region.high - x <= SLIGHT * units)
        is_reached = ~region.is_equality & (point.c <= SLIGHT * self.sizes)

        #: How much f changes nearby. Slopes alone cannot say, since they may all be rounding.
        self.relief = self.size = math.hypot(*point.gradient * units, *point.bends * units**2 / 10)
        if inwards.any() or is_reached.any():
            move = self.random.uniform(0.05, 0.1, len(x)) * np.where(inwards, inwards, 1.0)
            change = abs(problem.values(region.clip(x + units * move))[0] - point.f)
            self.relief += change if change < math.inf else 0.0

        pull = (point.gradient - multipliers @ point.jacobian) * units
        # Away from the bounds that should be 0, so there it shows the error in the multipliers.
        clear = SLIGHT * self.relief + 10 * abs(pull[inwards == 0]).max(initial=0.0)
        self.is_fixed = (inwards * pull > clear) | (region.low == region.high)
        self.is_firm = region.is_equality | (multipliers * self.sizes > clear)
        self.prices = multipliers * self.is_firm
        axes = np.eye(len(x))
        firm = np.vstack([self.rows[self.is_firm], axes[self.is_fixed]])
        loose = np.vstack(
            [self.rows[is_reached & ~self.is_firm], np.diag(inwards)[inwards * ~self.is_fixed != 0]]
        )
        self.has_loose_limits = len(loose) > 0
        #: This takes from a move the part that would leave a firm limit.
        self.along = axes - np.linalg.pinv(firm, 1e-9) @ firm
        #: A move that leaves all the loose limits at once.
        self.middle = np.linalg.pinv(loose @ self.along, 1e-9).sum(axis=1)

    def way_down(self) -> tuple[float, Array] | None:
        """An allowed point that f falls to without first rising, and f there; if one is found."""
        count = min(PROBES_EACH * round(np.trace(self.along)), MOST_PROBES)
        terms = abs(self.point.f) + abs(self.prices) @ self.sizes
        for length in LENGTHS if count else ():
            move, change, largest = self._lowest_at(length, count)
            noise = 1e-9 * max(self.size, largest) + 1e3 * EPS * terms
            if change < -noise and (found := self._follow(move / length, noise)):
                return found
        return None

    def _lowest_at(self, length: float, count: int) -> tuple[Array, float, float]:
        """The best move of this length, its change in f, and the largest change that was seen.

        A third of the probes are scattered. The rest vary the best so far, to find a thin wedge.
        """
        best, lowest, largest, spread = 0 * self.units, math.inf, 0.0, 0.3
        for k in range(count):
            move = self.along @ self.random.standard_normal(len(best))
            if is_scattered := 3 * k < count or lowest == math.inf:
                move += 3 * (k % 2) * self.middle
            else:
                move = best / length + spread * move
            # Turning a move into the cone shortens it, so do that twice.
            for _ in range(2):
                x = self._allowed(move * length / (np.linalg.norm(move) or 1.0))
                move = 0 * move if x is None else (x - self.point.x) / self.units
            change = self._change(x) if np.linalg.norm(move) > length / 2 else math.inf
            if not is_scattered:
                spread = min(spread * (1.5 if change < lowest else 0.87), 1.0)
            if change < lowest:
                best, lowest = move, change
            largest = max(largest, abs(change) if change < math.inf else 0.0)
        return best, lowest, largest

    def _follow(self, direction: Array, noise: float) -> tuple[float, Array] | None:
        """Walk out for as long as f does not rise.

        The fall must keep pace with the distance. One that dies away is only the error in x.
        """
        last, found = 0.0, None
        for k, length in enumerate(np.geomspace(SLIGHT / 3, 1.0, 8)):
            change = self._change(x := self._allowed(length * direction))
            if x is None or change > last + noise:
                break
            if found or (k > 0 and change < min(2.5 * last, -noise)):
                found = self.point.f + change, x
            last = change
        return found

    def _change(self, x: Array | None) -> float:
        """The change in f, less what is due to the last traces of the firm constraints."""
        if x is None:
            return math.inf
        values = self.problem.values(x)
        return float(values[0] - self.point.f - self.prices @ (values[1:] - self.point.c))

    def _allowed(self, move: Array) -> Array | None:
        """Make the move, and return to each limit that it breaks, by Broyden's secant method."""
        x = self.region.clip(wanted := self.point.x + self.units * move * ~self.is_fixed)
        is_held: Any = self.is_firm
        rows, is_fixed, c = self.rows, self.is_fixed, self.region(x) / self.sizes
        for _ in range(12):
            if not (np.isfinite(c).all() and np.isfinite(rows).all()):
                break
            is_held, is_fixed = is_held | (c < 0), is_fixed | (x != wanted)
            if abs(np.where(self.is_firm, c, np.minimum(c, 0))).max(initial=0.0) <= 1e-12:
                return x
            step = np.linalg.lstsq(rows[is_held] * ~is_fixed, -c[is_held], rcond=1e-9)[0]
            if not 0 < np.linalg.norm(step) < 2:
                break
            new = self.region.clip(wanted := x + self.units * step * ~is_fixed)
            step, after = (new - x) / self.units, self.region(new) / self.sizes
            rows = rows + np.outer(after - c - rows @ step, step / (step @ step or 1.0))
            x, c = new, after
        return None
