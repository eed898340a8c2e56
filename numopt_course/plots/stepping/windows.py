"""Choosing the stepper's window, which follows the search as it moves and shrinks.

Windows have round sizes and centres, and one is kept for as long as it serves. So the picture
holds still between zooms, its backdrop is stored once, and rounding errors do not move it.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common.types import Array
from ..landscape import Limits, around, height
from ..scene import Graph, Scene
from ..track import Track

#: The width of the plotting area over its height.
ASPECT = 1.7
#: Zooming stops where f changes across the window by less than this, relatively: any closer,
#: and the picture would be of rounding errors.
GRAIN = 3e-13


class View(NamedTuple):
    x: Limits
    y: Limits

    def unit(self, points: Array) -> Array:
        """Points as fractions of the window."""
        low, high = np.transpose(self)
        return np.asarray((points - low) / (high - low))


def round_up(size: float, choices: tuple[float, ...] = (1, 1.5, 2, 3, 5, 7, 10)) -> float:
    """The next round number. The odd factor keeps round input away from the thresholds."""
    size *= 0.99937
    power = float(f"1e{math.floor(math.log10(size))}")
    return power * next((c for c in choices if c * power >= size), 10)


def _window(centre: float, size: float) -> Limits:
    grid = size / 40
    centre = math.floor(centre / grid + 0.50137) * grid
    return centre - size / 2, centre + size / 2


def _holds(limits: Limits, values: Array, wanted: float, slack: float = 3.73) -> bool:
    """Are the values well inside these limits, and is the size near enough to what is wanted?"""
    size, values = limits[1] - limits[0], values[np.isfinite(values)]
    inside = (values > limits[0] + 0.0437 * size) & (values < limits[1] - 0.0437 * size)
    return bool(inside.all()) and size < slack * wanted


def _is_grainy(track: Track, centre: Array, sizes: Array) -> bool:
    offsets = np.vstack([np.zeros(track.n), np.diag(sizes / 2), np.diag(-sizes / 2)])
    values = track.f(centre + offsets)
    return bool(np.ptp(values) < GRAIN * np.abs(values).max())


def _sizes(track: Track, scene: Scene, centre: Array, spans: Array) -> Array:
    """How much of each variable to show."""
    whole = np.array([np.diff(around(column))[0] for column in track.outline.T])
    sizes = np.maximum(1.53 * spans, np.maximum(1e-11 * np.abs(centre), 1e-290))
    sizes = np.maximum(sizes, 1e-14 * track.units)
    if not spans.any():
        sizes = np.maximum(sizes, whole)
    if track.n == 2:
        # Variables of like size share a scale; others are measured by the run's whole extent.
        shape = np.array([ASPECT, 1.0]) if 1 / 8.3 < whole[0] / whole[1] < 8.3 else whole
        square = shape * np.max(sizes / shape)
        sizes = square if scene.square else np.maximum(sizes, square / 40)
    for _ in range(60):
        if scene.graph or (sizes > whole).any() or not _is_grainy(track, centre, sizes):
            break
        sizes = 2 * sizes
    return np.asarray(sizes)


def graph_of(track: Track, scene: Scene, xlim: Limits) -> Graph:
    """The line that a step in one variable is drawn on."""
    if scene.graph:
        return scene.graph
    xs = np.linspace(*xlim, 241 if track.share > 0.1 else 31)
    return Graph(track.names[0], track.height_name, np.column_stack([xs, track.heights(xs)]))


def follow(track: Track, scene: Scene, last: View | None, coming: list[Scene]) -> View:
    """The window for a scene: the last one if that will do, or else one with room to go on."""
    n = 1 if scene.graph else track.n
    focus = scene.focus[np.isfinite(scene.focus[:, :n]).all(axis=1)]
    if not len(focus):
        return last or View((-1, 1), (-1, 1))
    low, high = focus[:, :n].min(axis=0), focus[:, :n].max(axis=0)
    centre = (low + high) / 2
    if scene.graph and scene.graph.whole:
        return View(*(around(column, 0.0713) for column in scene.graph.points.T))
    if last and not (high - low).any() and all(map(_holds, last, focus.T, [math.inf] * 2)):
        return last
    sizes = _sizes(track, scene, centre, high - low)
    if n == 2:
        if last and all(map(_holds, last, focus.T, sizes)):
            return last
        largest = 2.13 * sizes
        for later in coming:
            both = np.vstack([low, high, later.focus])
            spans = 0.83 * np.ptp(both, axis=0)
            if not (1.53 * spans <= largest).all():
                break
            low, high = both.min(axis=0), both.max(axis=0)
            centre = (low + high) / 2
            sizes = np.maximum(sizes, _sizes(track, scene, centre, spans))
        # Equal scales stay equal only if both sizes are rounded by the same factor.
        tall = round_up(sizes[1])
        wide = sizes[0] * tall / sizes[1] if scene.square else round_up(sizes[0])
        return View(_window(centre[0], float(f"{wide:.4g}")), _window(centre[1], tall))
    if (
        last
        and _holds(last.x, focus[:, 0], sizes[0], 1.97)
        and _holds(last.y, focus[:, 1], math.inf)
    ):
        return last
    xlim = _window(centre[0], round_up(0.8 * sizes[0]))
    curve = np.interp(np.linspace(*xlim, 241), *graph_of(track, scene, xlim).points.T)
    bottom, top = height(curve, np.append(focus[:, 1], [0.0] * track.is_root))
    size = round_up(1.05 * (top - bottom), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8))
    return View(xlim, _window((bottom + top) / 2, size))
