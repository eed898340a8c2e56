"""The verdict under constraints, which rests on the verdict without them.

Take multipliers of the right signs, and a point x that meets the constraints and is on the
boundary of each that has a multiplier. The augmented Lagrangian equals f at x, and is at most f
at every other allowed point. So if x is a minimum of the augmented Lagrangian, then no allowed
point nearby is lower. That holds for any weights, and however the constraints meet.

Probes of that function can miss a fall between limits that have no price. `Cone` looks for one.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..common.rounding import EPS
from ..common.types import Array
from ..verdict.examination import Verdict
from .cone import Cone
from .constrained_problem import Point, Problem
from .judge import NEAR, Judge
from .objective import Objective
from .scale import Scale

#: Too light a penalty leaves a saddle and too heavy a one a crease, so these are tried in turn.
PENALTIES = (3.0, 100.0, 3000.0)
#: A run gives up on its verdict after this many probes in all.
MOST_PROBES = 100_000


class _TooManyProbes(Exception):
    pass


class ConstrainedJudge(Judge):
    """Judges the point and the multipliers that it was last shown."""

    def __init__(self, problem: Problem, tol: float, point: Point) -> None:
        super().__init__(problem.f, tol)
        self.problem, self.region, self.tol = problem, problem.region, tol
        self.show(point, np.zeros(len(point.c)))

    def show(self, point: Point, multipliers: Array) -> None:
        """A constraint that has room to spare gets no multiplier."""
        self.here = point
        self.active = self.region.is_equality | (point.c <= 10 * self.tol * point.c_sizes)
        self.multipliers = np.where(self.active, multipliers, 0.0)

    def look(self, x: Any, fx: float, scale: Scale, least: Any = 0, roamed: Any = None) -> Verdict:
        return self._judged(Judge.look)

    def last_look(self, x: Any, fx: float, scale: Scale, roamed: Any = 0.0) -> Verdict:
        return self._judged(Judge.last_look, roamed)

    def _judged(self, look: Callable[..., Verdict], roamed: Any = None) -> Verdict:
        self.point, self.lowest = self.here.x.copy(), (math.inf, None)
        if self.problem.violation(self.here) > self.tol or self.probes >= MOST_PROBES:
            return Verdict("stalled")
        before = self.f.calls
        self._last_call = before + MOST_PROBES - self.probes
        try:
            cone = Cone(self.problem, self.here, self.multipliers)
            verdict = self._with_each_penalty(~self._held_by_bounds(cone.relief), look, roamed)
            is_doubtful = not verdict.is_plain and verdict.status != "stalled"
            if (is_doubtful or cone.has_loose_limits) and (lower := cone.way_down()):
                self.lowest = lower
                return Verdict("saddle")
            return verdict
        except _TooManyProbes:
            return Verdict("stalled")
        finally:
            self.probes += self.f.calls - before

    def _with_each_penalty(self, free: Any, look: Callable[..., Verdict], roamed: Any) -> Verdict:
        verdict = Verdict("minimum", is_plain=True)
        for penalty in PENALTIES if free.any() else ():
            verdict = self._with_penalty(penalty, free, look, roamed)
            if verdict.status == "minimum":
                break
            if penalty == PENALTIES[-2]:  # the last could hide a multiplier's error from a bound
                free = self.region.low < self.region.high
        return verdict

    def _held_by_bounds(self, relief: float) -> Any:
        """Which variables are at a bound, from which the Lagrangian rises with a clear slope?

        A slope that is nothing beside the ``relief`` of f may be only the error in a multiplier.
        """
        point, region = self.here, self.region
        held = region.low == region.high
        prices = np.append(1.0, -self.multipliers)
        here = np.append(point.f, point.c)
        noise = EPS * (abs(point.f) + abs(self.multipliers) @ point.c_sizes)
        inwards = 1.0 * (point.x == region.low) - (point.x == region.high)
        for j in np.flatnonzero(inwards):
            move = NEAR * point.units * inwards * (np.arange(len(held)) == j)
            near, far = (prices @ (self.problem.values(point.x + k * move) - here) for k in (1, 2))
            held[j] = 1e3 * noise + 1e-6 * NEAR * relief < near < far < 2.5 * near
        return held

    def _with_penalty(
        self, penalty: float, free: Any, look: Callable[..., Verdict], roamed: Any
    ) -> Verdict:
        point, region = self.here, self.region
        size = penalty * point.f_size
        weights = size / point.c_sizes**2

        def whole(z: Array) -> Array:
            x = point.x.copy()
            x[free] = z
            return x

        def lagrangian(z: Array) -> float:
            if self.f.calls >= self._last_call:
                raise _TooManyProbes
            inside = region.clip(x := whole(z))
            undefined, c, outside = self.f.undefined, region(inside), (x - inside) / point.units
            value = self.f(inside) + region.penalty(c, self.multipliers, weights)
            if value < math.inf:
                return float(value + size / 2 * outside @ outside)
            # f may be falling towards a place where it has no value, unless that is forbidden.
            is_unknown = math.isnan(value) or self.f.undefined > undefined
            is_forbidden = outside.any() or (c < 0)[~region.is_equality].any()
            return math.nan if is_unknown and not is_forbidden else math.inf

        judge, z = Judge(Objective(lagrangian, n=free.sum()), self.tol), point.x[free]
        reduced = Scale(self.problem.scale.start[free], 10 * self.problem.floors[free])
        options = {} if roamed is None else {"roamed": (roamed + 0 * point.x)[free]}
        verdict = look(judge, z, value := lagrangian(z), reduced, **options)
        if verdict.status == "minimum" and not verdict.is_plain:
            # Where boundaries meet, f may fall in a wedge, with no slope to show it.
            moves = np.random.RandomState(0).standard_normal((40 * len(z), len(z)))
            moves *= np.maximum(1e-3 * point.units[free], 10 * verdict.radius)
            if min(map(judge, z + moves)) < value - 1e-9 * point.f_size - 1e3 * EPS * abs(value):
                verdict = Verdict("saddle")
        self.point = region.clip(whole(judge.point))
        if judge.lowest[0] < value:
            self.lowest = judge.lowest[0], region.clip(whole(judge.lowest[1]))
        radius = np.zeros(len(free))
        radius[free] = verdict.radius
        return verdict._replace(radius=radius)
