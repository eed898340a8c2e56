"""The verdict in several variables, once f is known to rise smoothly along every axis."""

from typing import NamedTuple

import numpy as np

from ..common.types import Array, Curve
from . import line_probes
from .kinks_and_poles import finds_lower
from .line_probes import MARGIN, Line, probe, widen
from .quadratic_model import Surface, along, along_floor, fit_bowl, to_edge


class Finding(NamedTuple):
    """A status, and what was seen on the way to it."""

    status: str
    #: True if f is level along some direction.
    valley: bool = False
    #: The noise that could be hiding a slope in such a direction.
    blur: float = 0.0


class _Axis(NamedTuple):
    """A principal direction: a move along it, and the second difference of f over that move."""

    bend: float
    move: Array


def _not_a_minimum(g: Curve, line: Line) -> Finding:
    stationary = line.shape == "down" or line_probes.is_inflection(g, line)
    return Finding("saddle" if stationary else "stalled")


def examine_smooth(
    f: Surface, x: Array, fx: float, directions: Array, allowed: Array, limit: Array, noise: float
) -> Finding:
    """Does f also rise along its principal directions, and is the bottom within ``allowed``?"""
    x, fx, directions, far = fit_bowl(f, x, fx, directions, allowed, limit, noise)
    if far:
        return Finding("stalled")
    level = False
    soft: list[_Axis] = []
    parabolic: list[_Axis] = []
    for direction in directions.T:
        g, most = along(f, x, fx, direction), to_edge(direction, limit)
        line = probe(g, closest := to_edge(direction, allowed), most, noise)
        if line.shape in ("down", "slope"):
            return _not_a_minimum(g, line)
        if line.shape == "level":
            # An axis was seen to rise, so if one is level now, noise is hiding its shape.
            is_an_axis = (abs(direction) * closest > 1e-9 * allowed).sum() == 1
            if is_an_axis or line_probes.is_tail(g, line, 50):
                return Finding("flat")
            level = True
            continue
        wide = widen(g, line, most)
        kind = parabolic if abs(line_probes.power(g, wide) - 2) < 0.1 else soft
        kind.append(_Axis(wide.bend, wide.radius * direction))

    # A valley that curves looks closed along any straight line. Follow its floor instead.
    parabolic.sort(key=lambda axis: axis.bend)
    weak = [axis for axis in parabolic[:1] if axis.bend < 1e-4 * parabolic[-1].bend]
    doubtful, closed, blur = (soft + weak if parabolic else []), [], 0.0
    for axis in doubtful:
        sides = np.array([other.move for other in parabolic if other is not axis])
        g, closest = along_floor(f, x, axis.move, sides, noise), to_edge(axis.move, allowed)
        line = probe(g, closest, to_edge(axis.move, limit), noise, growth=30)
        if line.shape in ("down", "slope"):
            return _not_a_minimum(g, line)
        if line.radius >= 30 * closest:
            blur = noise
        if line.shape == "up":
            closed.append(axis)
        elif len(doubtful) == 1 and line_probes.is_tail(g, line, 12):
            return Finding("flat")
        else:
            level = True

    # Where f is no parabola in two directions, it may fall between them, as x1**2 * x2 does.
    unsure = [axis for axis in soft if not parabolic or any(axis is other for other in closed)]
    if len(unsure) > 1:
        below = -max(MARGIN * noise, 1e-3 * min(axis.bend for axis in unsure))
        basis = np.array([axis.move for axis in unsure]).T
        if finds_lower(lambda move: f(x + move) - fx, basis, below):
            return Finding("saddle")
    return Finding("minimum", level, noise if level else blur)
