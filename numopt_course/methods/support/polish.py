"""The end of a global search: a local search from its best point, and the verdict, in the box.

The local routines know nothing of bounds. So a variable that one of them tries to take out of
the box is replaced by an angle u, with x = edge + (other edge - edge) * sin(u)**2. Every u is
allowed, and a minimum on the edge becomes an ordinary smooth one, at u = 0. Since the points
near u give exactly the allowed points near x, the verdict on u is the verdict on x in the box.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...common.console import show_point
from ...common.errors import Stop
from ...common.rounding import rounding
from ...common.types import Array
from ...core.objective import Objective
from ...core.result import Result
from ...core.run import Run
from ...verdict import messages
from ..amoeba import amoeba
from ..bfgs import bfgs

ADVICE = "Try another seed, or narrower bounds around this point."
#: A variable that is this small a share of its range may be 0.
TINY = 1e-5
#: A variable this near an edge, relatively, is said to be on it. At a kink it may get no nearer.
TOUCHING = 1e-6


class Polished(NamedTuple):
    """Where the local search ended, and the verdict in words."""

    x: Array
    fx: float
    error: float
    status: str
    message: str


class _LeftTheBox(Exception):
    """Ends a local search, so that it can start again with more angles."""


class _Inside:
    """f in variables that cannot leave the box. It remembers the lowest point that it has seen."""

    def __init__(self, f: Objective, low: Array, high: Array, x: Array, fx: float) -> None:
        self.f, self.low, self.high, self.x, self.fx = f, low, high, x, fx
        #: Which variables are angles, the edge at which each is 0, and the way to the other edge.
        self.angles = np.zeros(len(x), dtype=bool)
        self.edge, self.across = low.copy(), high - low

    def start(self) -> Array:
        """The lowest point in these variables; moved off an edge, where u always has no slope."""
        share = (self.x - self.edge) / self.across
        share = np.where((share > 0) & (share < 1), share, abs(share - 1e-8))
        return np.where(self.angles, np.arcsin(np.sqrt(share)), self.x)

    def point(self, u: Array) -> Array:
        if not self.angles.any():
            return u
        x = self.edge + self.across * np.sin(u) ** 2
        return np.where(self.angles, x.clip(self.low, self.high), u)

    def __call__(self, u: Array) -> float:
        if not np.isfinite(u).all():
            return math.nan
        x, undefined = self.point(u), self.f.undefined
        if (outside := (x < self.low) | (x > self.high)).any():
            self.angles |= outside
            above = x > self.high
            self.edge[above], self.across[above] = self.high[above], -self.across[above]
            raise _LeftTheBox
        value = self.f(x)
        if value < self.fx:
            self.x, self.fx = x, value
        # The verdict tells a wall of inf from a region where f has no value.
        return math.nan if self.f.undefined > undefined else value


def _rounded(f: Objective, x: Array, fx: float, simpler: Array) -> tuple[Array, float]:
    """Give each variable in turn its ``simpler`` value, unless f is worse there."""
    for j in np.flatnonzero(simpler != x):
        trial = x.copy()
        trial[j] = simpler[j]
        if (value := f(trial)) <= fx + rounding(fx):
            x, fx = trial, value
    return x, fx


def _descend(inside: _Inside, run: Run) -> Result:
    """bfgs; and then the amoeba if that fails, as it does at a kink or a wall."""
    routines = [
        lambda u: bfgs(inside, u, tol=run.asked, display="off"),
        lambda u: amoeba(inside, u, xtol=run.asked, display="off"),
    ]
    while True:
        # A routine takes its scale from its start. From 1e-9 it would see only rounding error.
        x, low, high = inside.x, inside.low, inside.high
        is_tiny = (abs(x) < TINY * (high - low)) & (low < 0) & (high > 0)
        inside.x, inside.fx = _rounded(run.f, x, inside.fx, np.where(is_tiny, 0.0, x))
        try:
            result: Result = routines[0](inside.start())
        except _LeftTheBox:
            continue  # at most once for each variable
        run.judge.probes += result.nprobe
        del routines[0]
        if result.status in ("minimum", "unbounded") or not routines:
            return result


def _exact(inside: _Inside, local: Result) -> tuple[Array, float, Any]:
    """The minimum, f there, and which variables are on an edge.

    A variable that the verdict cannot tell from an edge, or from 0, is put there if f is no worse.
    """
    assert local.judged is not None
    (verdict, u), x = local.judged, inside.point(local.x)
    edge = np.where(x - inside.low < inside.high - x, inside.low, inside.high)
    nearest = np.where(inside.angles, np.round(u / (np.pi / 2)) * (np.pi / 2), 0.0)
    simpler = np.where(inside.angles, edge, np.clip(0.0, inside.low, inside.high))
    is_near = abs(u - nearest) <= verdict.radius
    x, fx = _rounded(inside.f, x, local.fun, np.where(is_near, simpler, x))
    touches = abs(x - edge) <= TOUCHING * np.minimum(abs(edge), inside.high - inside.low)
    return x, fx, touches | (is_near & inside.angles)


def _words(run: Run, inside: _Inside, local: Result, x: Array, on_edge: Any) -> tuple[str, str]:
    """The status and the message, in terms of the student's own f and x."""
    wanted, better = run.wanted, "lower" if run.goal == "min" else "higher"
    if local.judged is None:
        if local.status == "unbounded":
            return "unbounded", local.message  # f was infinite, at a point that this names
        return "stalled", (
            f"The best point found is x = {show_point(x)}, but the local search from it did not "
            f"finish, so it could not be confirmed as a {wanted}. {ADVICE}"
        )
    verdict, point = local.judged
    if verdict.status in ("minimum", "maximum"):
        verdict = verdict._replace(status=wanted if local.success else "stalled")
    on_edge = on_edge | (x == inside.low) | (x == inside.high)
    if on_edge.all() and verdict.remark == "blurred":  # the angles are, but x is exact
        verdict = verdict._replace(remark="")
    # The verdict's own point has exact zeros, where a variable counts as 0.
    shown = np.where(inside.angles, x, point)
    parts = [messages.explain(verdict, shown, wanted, ADVICE, run.f.cause)]
    if edges := [f"x{j + 1}" for j in np.flatnonzero(on_edge)]:
        named = ", ".join(edges[:6]) + ", …" * (len(edges) > 6)
        parts.append(f"It is on the edge of the bounds, in {named}: f may go {better} outside.")
    if local.success:
        parts.append(f"It is a local {wanted}: another seed may find a {better} one.")
    return verdict.status, " ".join(parts)


def polish(run: Run, low: Array, high: Array) -> Polished:
    """Go downhill from the run's best point without leaving the box, and judge where that ends."""
    if run.value() == math.inf:
        raise Stop(
            "not finite",
            f"f had no finite value at any of the {run.f.calls} points tried: it "
            f"{run.f.cause or 'was infinite'}. Check f, or narrow the bounds to where it has one.",
        )
    inside = _Inside(run.f, low, high, run.x, run.value())
    local = _descend(inside, run)
    x, fx, on_edge = _exact(inside, local) if local.success else (inside.x, inside.fx, False)
    return Polished(x, fx, local.error, *_words(run, inside, local, x, on_edge))


def conclude(run: Run, end: Polished | None) -> Result:
    """The result of a global search: that of its polish, unless it was stopped before one."""
    if end is None:
        return run.result()
    return run.report(end.status, end.message, success=end.status == run.wanted)
