"""The verdict in several variables, once f is known to rise smoothly along every axis."""

from typing import NamedTuple

import numpy as np

from ..common.types import Array, Curve
from . import line_probes
from .line_probes import MARGIN, Line, probe, widen
from .quadratic_model import Surface, along, along_floor, fit_bowl, to_edge


class _Axis(NamedTuple):
    """A principal direction: a move along it, and the second difference of f over that move."""

    bend: float
    move: Array


def _not_a_minimum(g: Curve, line: Line) -> tuple[str, str]:
    stationary = line.shape == "down" or line_probes.is_inflection(g, line)
    return "saddle" if stationary else "stalled", ""


def examine_smooth(
    f: Surface, x: Array, fx: float, directions: Array, allowed: Array, limit: Array, noise: float
) -> tuple[str, str]:
    """Does f also rise along its principal directions, and is the bottom within ``allowed``?

    Returns a status and a remark.
    """
    x, fx, directions, far = fit_bowl(f, x, fx, directions, allowed, limit, noise)
    if far:
        return "stalled", ""
    level = is_faint = False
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
                return "flat", ""
            level = True
            continue
        wide = widen(g, line, most)
        kind = parabolic if abs(line_probes.power(g, wide) - 2) < 0.1 else soft
        kind.append(_Axis(wide.bend, wide.radius * direction))

    # A valley that curves looks closed along any straight line. Follow its floor instead.
    parabolic.sort(key=lambda axis: axis.bend)
    weak = [axis for axis in parabolic[:1] if axis.bend < 1e-4 * parabolic[-1].bend]
    doubtful, closed = (soft + weak if parabolic else []), []
    for axis in doubtful:
        sides = np.array([other.move for other in parabolic if other is not axis])
        g, closest = along_floor(f, x, axis.move, sides, noise), to_edge(axis.move, allowed)
        line = probe(g, closest, to_edge(axis.move, limit), noise, growth=30)
        if line.shape in ("down", "slope"):
            return _not_a_minimum(g, line)
        is_faint |= line.radius >= 30 * closest
        if line.shape == "up":
            closed.append(axis)
        elif len(doubtful) == 1 and line_probes.is_tail(g, line, 12):
            return "flat", ""
        else:
            level = True

    # Where f is no parabola in two directions, it may fall between them, as x1**2 * x2 does.
    unsure = [axis for axis in soft if not parabolic or any(axis is other for other in closed)]
    if len(unsure) > 1:
        below = -max(MARGIN * noise, 1e-3 * min(axis.bend for axis in unsure))
        mixes = np.random.RandomState(0).standard_normal((30 * len(unsure), len(unsure)))
        moves = mixes / np.linalg.norm(mixes, axis=1)[:, None] @ [axis.move for axis in unsure]
        if any(f(x + move) - fx < below for move in moves):
            return "saddle", ""
    if ((level or is_faint) and _is_blurred(f, x, fx, allowed, limit, noise)) or _is_plateau(
        f, x, fx, noise
    ):
        return "flat", ""
    return "minimum", "valley" * level


def _is_blurred(
    f: Surface, x: Array, fx: float, allowed: Array, limit: Array, noise: float
) -> bool:
    """A valley counts as level only if f is sharp enough there to have shown a slope."""
    lengths = np.where(abs(x) < allowed, np.maximum(allowed, limit / 100), allowed)
    relief = 1e7 * max(abs(f(x + move) - fx) for move in np.diag(lengths)[:10])
    if abs(x).max() > 1e7 and abs(fx) > 1e-20 * relief:
        relief = 0.0  # so far out, f may be a small difference of huge terms
    return noise > 1e-12 * (abs(fx) + relief)


def _is_plateau(f: Surface, x: Array, fx: float, noise: float) -> bool:
    """Is x far beyond the features of f? Then f stays level a long way back, and then changes."""
    for count in range(1, min(len(x), 10) + 1):
        largest = abs(x) >= np.sort(abs(x))[-count]
        changes = (abs(f(x * np.where(largest, k, 1)) - fx) for k in 0.5 ** np.arange(1, 200, 8))
        if next(changes) < 1e4 * noise and any(change > 1e8 * noise for change in changes):
            return True
    return False
