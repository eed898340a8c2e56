"""The verdict: what kind of point has a routine stopped at?

Meeting a tolerance only shows that the steps have become small. They also do so at a maximum,
at a saddle, on a plateau and in a narrow valley. So every routine ends by probing f around its
answer. docs/verdict.md describes the method and what it cannot see.

Statuses here describe the function being minimised; `Run` swaps them when the goal is "max".
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..common.errors import Stop
from ..common.rounding import rounding
from ..common.types import Array, Curve
from . import line_probes
from .kinks_and_poles import finds_lower, is_pole
from .line_probes import MARGIN, Line, probe, widen
from .quadratic_model import MOST_VARIABLES, along, subspace, to_edge
from .smooth_points import examine_smooth
from .subject import Objective, Scale

#: A minimum must lie within this fraction of x, or of ten times the ground covered if less.
NEAR = 1e-4
#: f is flat if it does not change within this fraction of x or of the ground covered.
FLAT = 0.02
#: f is smooth along a line if it rises like |t| to this power, or a higher one.
SMOOTH = 1.7
#: A kink or a wall can hide its way down among more variables than this.
MOST_ROUGH_VARIABLES = 8


class Verdict(NamedTuple):
    """A status, and the particulars that the message needs."""

    status: str
    #: How far around the point the status was established, along each variable.
    radius: Any = 0.0
    #: A key in `messages.REMARKS`, or "".
    remark: str = ""
    #: For a level valley, the noise that could be hiding a slope.
    blur: float = 0.0


def examine(
    f: Objective, x: Any, fx: float, scale: Scale, tol: float, h: Any = None, roamed: Any = None
) -> Verdict:
    """Probe around ``x``.

    ``h`` is the difference step, if its small bias is to be forgiven. ``roamed`` is how far the
    search went from its start. It asks for a second, wider look, for a run that can do no better:
    a coordinate that is tiny beside the ground covered then need only be right as a zero.
    """
    near = min(max(NEAR, 10 * tol), 0.1)
    magnitude, span = abs(x), scale.span(x)
    larger, smaller = (np.maximum, np.minimum) if f.vector else (max, min)
    radius = larger(near * smaller(magnitude, 10 * span), 1e-13 * magnitude)
    radius = larger(radius, (magnitude <= 10 * scale.zero) * 20 * scale.zero)
    limit = FLAT * larger(magnitude, span)
    # A point that rounding cannot tell from 0 has no size of its own to be judged by.
    limit = larger(limit, (magnitude <= 1e-3 * scale.reference) * FLAT * scale.reference)
    if roamed is not None:
        radius = larger(radius, (magnitude <= near * span) * 2 * near * span)
        limit = larger(limit, FLAT * roamed)
    limit = larger(limit, radius)
    if h is not None:  # a step that is long beside the whole search is less of an excuse
        h = h * min(max(float(np.max(span / h)) / 40, 0.2), 1.0)
    try:
        if not f.vector:
            verdict = _examine_curve(f, x, fx, radius, limit, h)
        else:
            verdict = _examine_surface(f, x, fx, radius, limit, span, h)
        # A valley counts as level only if f is sharp enough there to have shown a slope.
        if verdict.blur and verdict.blur > 1e-12 * (abs(fx) + abs(f(scale.start) - fx)) > 0:
            return Verdict("flat", verdict.radius)
    except Stop:  # a probe met f = -inf
        return Verdict("unbounded", radius, "pole")
    if verdict.status == "minimum" and not verdict.remark and h is None:
        blurred = verdict.radius > 5 * near * larger(larger(magnitude, span), scale.reference)
        if blurred.any() if f.vector else blurred:
            return verdict._replace(remark="blurred")
    return verdict


def _forgive_step(g: Curve, line: Line, limit: float, h: float | None) -> Line:
    """Differences of step h move the answer by a small part of h, if f is a parabola over h."""
    if h and h / 5 > line.radius and line_probes.has_one_curvature(g, widen(g, line, limit), h):
        return probe(g, h / 5, limit, line.noise, listen=False)
    return line


def _examine_curve(
    f: Objective, x: float, fx: float, radius: float, limit: float, h: float | None
) -> Verdict:
    """One variable: if f is higher on both sides, a minimum lies between them."""

    def g(t: float) -> float:
        return f(x + t) - fx

    if line_probes.is_plain_dip(g, radius, rounding(fx)):
        return Verdict("minimum", radius)
    undefined = f.undefined
    line = probe(g, radius, limit, rounding(fx))
    if line.bend == math.inf and f.undefined > undefined:
        return Verdict("not finite", line.radius)
    remark = "wall" if line.bend == math.inf else ""
    if line.shape == "slope":
        line, remark = _forgive_step(g, line, limit, h), "biased"
    if line.shape == "level":
        return Verdict("flat", line.radius)
    if line.shape == "slope":
        if line_probes.is_inflection(g, line):
            return Verdict("saddle", line.radius, "inflection")
        return Verdict("stalled", line.radius)
    if line_probes.power(g, line) < SMOOTH and not line_probes.has_convex_flanks(g, line):
        side = 1.0 if line.shape == "up" else -1.0
        point, moves = np.array([x]), np.array([[line.radius]])
        if is_pole(lambda p: side * f(float(p[0])), point, side * fx, moves):
            return Verdict("unbounded", line.radius, "pole")
    return Verdict("minimum" if line.shape == "up" else "maximum", line.radius, remark)


def _examine_surface(
    f: Objective, x: Array, fx: float, radius: Array, limit: Array, span: Array, h: Array | None
) -> Verdict:
    """Several variables: look along the axes first, and then between them."""
    n, undefined = len(x), f.undefined
    few = n <= MOST_VARIABLES
    curves = [_change_along_axis(f, x, fx, j) for j in range(n)]
    noise = rounding(fx)
    if not few:  # one measurement of the noise has to serve all the axes
        noise = probe(along(f, x, fx, radius), 1.0, to_edge(radius, limit), noise).noise
    axes = [probe(curves[j], radius[j], limit[j], noise, listen=few) for j in range(n)]
    if f.undefined > undefined and any(line.bend == math.inf for line in axes):
        return Verdict("not finite", radius)
    axes = _share_accuracy(curves, axes, x, span)
    if h is not None:
        axes = [_forgive_step(curves[j], axes[j], limit[j], h[j]) for j in range(n)]
    allowed = np.array([line.radius for line in axes])
    limit = np.maximum(limit, allowed)
    shapes = {line.shape for line in axes}
    noise = max([noise, *(line.noise for line in axes if line.shape != "level")])
    if "slope" in shapes:
        sloping = [j for j in range(n) if axes[j].shape == "slope"]
        if all(line_probes.is_inflection(curves[j], axes[j]) for j in sloping):
            return Verdict("saddle", allowed)
        return Verdict("stalled", allowed)
    if "level" in shapes:
        if shapes == {"level"} and n > 1 and _falls_between(f, x, fx, allowed, noise):
            return Verdict("saddle", allowed)
        if {"up", "down"} <= shapes:
            return Verdict("saddle", allowed)
        # Level on one side only is a kink, as where two terms of a maximum are tied.
        kinked = any(line.shape == "level" and line.bend > 1e3 * line.noise for line in axes)
        if kinked and 1 < n <= MOST_ROUGH_VARIABLES:
            basis = np.diag(np.minimum(allowed, 100 * radius))
            if finds_lower(lambda move: f(x + move) - fx, basis, -100 * MARGIN * noise):
                return Verdict("stalled", 100 * radius, "rough")
        return Verdict("flat", allowed)

    # To test for a maximum, turn f over and test for a minimum.
    side = -1.0 if shapes == {"down"} else 1.0

    def surface(point: Array) -> float:
        return side * f(point)

    wide = [widen(curves[j], axes[j], limit[j]) for j in range(n)]
    powers = np.array([line_probes.power(curves[j], wide[j]) for j in range(n)])
    if shapes == {"up", "down"}:
        verdict = Verdict("saddle", allowed)
    elif powers.min() < SMOOTH:
        # The way down is easiest to find if f rises about equally along every axis.
        rise = 0.01 * max((line.rise for line in axes if line.rise < math.inf), default=0.0)
        even = [widen(curves[j], axes[j], limit[j], rise) for j in range(n)]
        verdict = _examine_rough(surface, x, side * fx, even, powers < SMOOTH, noise)
    else:
        steps = np.array([line.radius for line in wide])
        directions = np.diag(steps) if few else subspace(surface, x, steps)
        found = examine_smooth(surface, x, side * fx, directions, allowed, limit, noise)
        verdict = Verdict(found.status, allowed, "valley" if found.valley else "", found.blur)
    if verdict.status == "minimum" and side < 0:
        return verdict._replace(status="maximum")
    return verdict


def _change_along_axis(f: Objective, x: Array, fx: float, j: int) -> Curve:
    def g(t: float) -> float:
        point = x.copy()
        point[j] += t
        return f(point) - fx

    return g


def _share_accuracy(curves: list[Curve], axes: list[Line], x: Array, span: Array) -> list[Line]:
    """Relax the radius of a variable that began at its best value, and so covered no ground.

    It is disturbed by the errors in the others, and may be off by as much, in terms of f.
    """
    rise = max((abs(line.bend) for line in axes if line.bend < math.inf), default=0.0)
    extent = np.maximum(abs(x), span)
    negligible = 1e-6 * extent.max()
    loosest = np.where(extent < negligible, negligible, NEAR * abs(x))
    return [
        widen(g, line, most, 0.01 * rise)
        for g, line, most in zip(curves, axes, loosest.tolist(), strict=True)
    ]


def _falls_between(f: Objective, x: Array, fx: float, allowed: Array, noise: float) -> bool:
    """f is level along every axis, as x1*x2 is at 0. Does it rise and fall between them?"""
    signs = np.where(np.arange(len(x)) == 0, -1.0, 1.0)
    changes = [f(x + allowed) - fx, f(x + signs * allowed) - fx]
    return min(changes) < -MARGIN * noise and max(changes) > MARGIN * noise


def _examine_rough(
    f: Any, x: Array, fx: float, axes: list[Line], sharp: Any, noise: float
) -> Verdict:
    """Every axis rises, but from a kink, a wall or a pole, where no quadratic model holds."""
    allowed = np.array([line.radius for line in axes])
    walls = np.array([abs(line.bend) == math.inf for line in axes])
    if sharp.any() and is_pole(f, x, fx, np.diag(allowed)[sharp]):
        return Verdict("unbounded", allowed, "pole")
    if len(x) > MOST_ROUGH_VARIABLES:
        return Verdict("stalled", allowed, "unconfirmed")
    below = -max(MARGIN * noise, 1e-7 * min(line.rise for line in axes))
    if len(x) > 1 and finds_lower(lambda move: f(x + move) - fx, np.diag(allowed), below):
        return Verdict("stalled", allowed, "rough")
    return Verdict("minimum", allowed, "wall" if walls.any() else "")
