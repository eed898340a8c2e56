"""The verdict: what kind of point has a routine stopped at?

Meeting a tolerance only shows that the steps have become small. They also do so at a maximum,
at a saddle, on a plateau and in a narrow valley. So every routine ends by probing f around its
answer. docs/verdict.md gives the rules, the method and what it cannot see.

Nothing here knows how the point was reached. Statuses describe the function being minimised.
"""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..common.errors import Stop
from ..common.rounding import EPS, rounding
from ..common.types import Array, Curve
from . import line_probes
from .creases import floor_falls, way_down
from .line_probes import MARGIN, Line, probe, widen
from .poles import zoom
from .quadratic_model import MOST_VARIABLES, Surface, along, is_plain_bowl, subspace, to_edge
from .smooth_points import examine_smooth

#: f is smooth along a line if it rises like |t| to this power, or a higher one.
SMOOTH = 1.7


class Objective(Protocol):
    """The function being minimised. It returns +inf where f has no value, and counts how often."""

    vector: bool

    @property
    def undefined(self) -> int: ...

    def __call__(self, x: Any) -> float: ...


class Verdict(NamedTuple):
    """A status, and the particulars that the message needs."""

    status: str
    #: How far around the point the status was established, along each variable.
    radius: Any = 0.0
    #: A key in `messages.REMARKS`, or "".
    remark: str = ""
    #: For a minimum: is f a parabola along each axis? And in every direction, beyond doubt?
    is_parabolic: bool = False
    is_plain: bool = False


def examine(f: Objective, x: Any, fx: float, radius: Any, limit: Any) -> Verdict:
    """Is there a minimum within ``radius`` of x? Where f is level, look as far as ``limit``."""
    try:
        if f.vector:
            return _examine(f, f, x, fx, radius, limit)
        if line_probes.is_plain_dip(lambda t: f(x + t) - fx, radius, rounding(fx)):
            return Verdict("minimum", radius, "", True, True)
        point, near, far = np.array([[x], [radius], [limit]])
        verdict = _examine(f, lambda p: f(float(p[0])), point, fx, near, far)
        return verdict._replace(radius=float(verdict.radius[0]))
    except Stop:  # a probe met f = -inf
        return Verdict("unbounded", radius, "pole")


def _examine(
    guard: Objective, f: Surface, x: Array, fx: float, radius: Array, limit: Array
) -> Verdict:
    """Look along the axes first, and then between them."""
    n, undefined, noise = len(x), guard.undefined, rounding(fx)
    few = n <= MOST_VARIABLES
    if few and guard.vector and is_plain_bowl(f, x, fx, radius, noise):
        return Verdict("minimum", radius, "", True, True)
    curves = [_change_along_axis(f, x, fx, j) for j in range(n)]
    if not few:  # one measurement of the noise has to serve all the axes
        noise = probe(along(f, x, fx, radius), 1.0, to_edge(radius, limit), noise).noise
    axes = [probe(curves[j], radius[j], limit[j], noise, listen=few) for j in range(n)]
    allowed, shapes = np.array([line.radius for line in axes]), {line.shape for line in axes}
    if guard.undefined > undefined and any(line.bend == math.inf for line in axes):
        return Verdict("not finite", radius)
    if "slope" in shapes:
        sloping = [j for j in range(n) if axes[j].shape == "slope"]
        if all(line_probes.is_inflection(curves[j], axes[j]) for j in sloping):
            return Verdict("saddle", allowed, "inflection" * (n == 1))
        return Verdict("stalled", allowed)

    noise = max([noise, *(line.noise for line in axes if line.shape != "level")])
    wide = [widen(curves[j], axes[j], limit[j]) for j in range(n)]
    # Level on one side only is a kink, as where two terms of a maximum are tied.
    powers = [line_probes.power(curves[j], wide[j]) for j in range(n)]
    sharp = np.array([powers[j] < SMOOTH and abs(wide[j].bend) > 1e3 * noise for j in range(n)])
    if {"up", "down"} <= shapes:
        return Verdict("stalled" if sharp.any() else "saddle", allowed)
    if "level" in shapes:
        return _examine_level(f, x, fx, allowed, np.minimum(allowed, 100 * radius), noise)

    # To test for a maximum, turn f over and test for a minimum.
    side = -1.0 if shapes == {"down"} else 1.0

    def surface(point: Array) -> float:
        return side * f(point)

    if sharp.any() and few and n > 1 and is_plain_bowl(f, x, fx, radius / 100, noise):
        return Verdict("minimum", radius, is_plain=True)  # a smooth dip, though a narrow one
    if sharp.any():
        is_convex = all(line_probes.has_convex_flanks(curves[j], axes[j]) for j in range(n))
        if not is_convex and (found := zoom(surface, x, side * fx, np.diag(allowed)[sharp])):
            return Verdict("unbounded" if found == "pole" else "stalled", allowed, found)
        wall = "wall" if any(line.bend == math.inf for line in axes) else ""
        verdict = Verdict("minimum", allowed, wall)
        if n > 1:
            bends = np.minimum([abs(line.bend) for line in axes], 1e300)
            steepest = {int(bends.argmax()), int((sharp * bends).argmax())}
            # A kink among the probes of one axis sounds like noise. True noise is heard on most.
            noise = min(noise, float(np.median([line.noise for line in axes])))
            verdict = _examine_rough(surface, x, side * fx, verdict, limit, noise, steepest)
    elif n == 1:
        verdict = Verdict("minimum", allowed)
    else:
        steps = np.array([line.radius for line in wide])
        directions = np.diag(steps) if few else subspace(surface, x, steps)
        status, remark = examine_smooth(surface, x, side * fx, directions, allowed, limit, noise)
        verdict = Verdict(status, allowed, remark)
    if side < 0 and verdict.status == "minimum":
        return verdict._replace(status="maximum")
    return verdict._replace(is_parabolic=all(abs(p - 2) < 0.05 for p in powers))


def _change_along_axis(f: Surface, x: Array, fx: float, j: int) -> Curve:
    def g(t: float) -> float:
        point = x.copy()
        point[j] += t
        return f(point) - fx

    return g


def _examine_level(
    f: Surface, x: Array, fx: float, allowed: Array, near: Array, noise: float
) -> Verdict:
    """f is level along an axis, at least on one side. It may still fall between the axes."""
    signs = np.random.RandomState(0).choice([-1.0, 1.0], (8 * len(x) - 8, len(x)))
    for move in [*(signs * near), *(signs * allowed)]:
        g = along(f, x, fx, move)
        if (fall := g(1.0)) < -100 * MARGIN * noise:
            # Only a fall that steepens, as that of x1*x2 does from 0, starts from a zero slope.
            if g(2.0) < 3 * fall:
                return Verdict("saddle", allowed)
            return Verdict("stalled", allowed, "rough")
    return Verdict("flat", allowed)


def _examine_rough(
    f: Surface, x: Array, fx: float, so_far: Verdict, limit: Array, noise: float, steepest: set[int]
) -> Verdict:
    """Every axis rises, but from a kink or a wall, where no quadratic model holds."""
    # The steps must be long enough to measure slopes in, however small the radius is.
    steps = np.maximum(so_far.radius / 100, 2e-6 * abs(x))
    curves = [_change_along_axis(f, x, fx, j) for j in range(len(x))]
    lines = [Line(h, g(-h), g(h), noise) for g, h in zip(curves, steps.tolist(), strict=True)]
    # The way down is easiest to find if every kink is about as steep as the others.
    even = max((1e-2 * line.bend for line in lines if line.bend < math.inf), default=0.0)
    for j, (g, line) in enumerate(zip(curves, lines, strict=True)):
        is_kink = line.bend < even and line_probes.power(g, line) < SMOOTH
        wide = widen(g, line, min(100 * steps[j], limit[j]), 1e9 * noise)
        steps[j] = widen(g, wide, limit[j] / 10, max(even * is_kink, 1e6 * noise)).radius
        if line.rise < math.inf:  # rounding x moves it off the crease, which f feels as noise
            noise = max(noise, EPS * abs(x[j]) * line.rise / line.radius)
    allowed = np.maximum(so_far.radius, 3 * steps)
    change: Surface = lambda z: f(x + steps * z) - fx
    near, far, least = allowed / steps, limit / steps, MARGIN * noise
    status = way_down(change, near, far, least)
    if status == "minimum" and any(floor_falls(change, near, far, j, least) for j in steepest):
        status = "stalled"
    if status in ("minimum", "flat"):
        return so_far._replace(status=status, radius=allowed)
    return Verdict("stalled", allowed, "rough" if status == "stalled" else "unconfirmed")
