"""The playground's picture: the function, its constraints, the start and every method's path."""

import math

import numpy as np

from ..common.types import Array
from ..core.result import Result
from ..core.table import Table
from ..plots.drawings import track_of
from ..plots.drawings.several_variables import PLAIN
from ..plots.landscape import Landscape, Limits, around, height
from ..plots.scene import Graph, dots, lift, words
from ..plots.stepping import svg
from ..plots.stepping.frames import chosen_rows
from ..plots.stepping.windows import View, round_up
from ..plots.track import Track
from .problem import LARGEST, Problem

#: A colour that shows on light and dark pages, and a marker, for each method in turn.
LOOKS = [
    (svg.RED, "m-7 0a7 7 0 0 0 14 0a7 7 0 0 0-14 0"),
    (svg.BLUE, "m-6-6h12v12h-12z"),
    (svg.GREEN, "m0-8l8 14h-16z"),
    ("#C466A0", "m0-9l8 9l-8 9l-8-9z"),
    ("#B8860B", "m0 8l8-14h-16z"),
    ("currentColor", "m-7-7l14 14m0-14l-14 14"),
]
MOST_POINTS = 600


def swatch(k: int) -> str:
    """The line and marker of the k-th method, for a legend."""
    colour, marker = LOOKS[k]
    return (
        f'<svg class="swatch" viewBox="0 0 48 24" aria-hidden="true" stroke="{colour}" '
        f'fill="{colour}" stroke-width="3"><path d="M0 12h48"/><path d="M24 12{marker}"/></svg>'
    )


def _ring(radius: int) -> str:
    """Two circles drawn opposite ways round, so that only the band between them is filled."""
    return "".join(
        f"m{-r} 0a{r} {r} 0 0 {way} {2 * r} 0a{r} {r} 0 0 {way} {-2 * r} 0m{r} 0"
        for way, r in enumerate((radius, radius - 1))
    )


def _ground(problem: Problem) -> Track:
    """The problem as a run that has not begun, so that there is a picture without any method."""

    def limits(track: Track, grid: Array) -> list[tuple[Array, bool]]:
        return [(Landscape(c, vector=True)(grid), c.is_equality) for c in problem.relations]

    x, nan = np.array(problem.point), math.nan
    unrun = Result(x, nan, 0, 0, False, "", "", nan, Table([]), "", problem.goal, 0, problem.f)
    track = Track(unrun, PLAIN._replace(limits=limits if problem.relations else None))
    track.names = problem.names if len(problem.names) == problem.n else track.names
    return track


def _span(values: Array, region: list[Limits]) -> Limits:
    """The region if it holds the values, or else round ends that hold both."""
    values = values[np.abs(values) <= LARGEST]
    for low, high in region:
        if ((low <= values) & (values <= high)).all():
            return low, high
    low, high = around(values)
    low, high = min([low, *(ends[0] for ends in region)]), max([high, *(e[1] for e in region)])
    grid = round_up(max(high - low, 1e-10 * abs(low), 1 / LARGEST) / 20, (1, 2, 5))
    return math.floor(low / grid) * grid, (math.floor(high / grid) + 1) * grid


def draw(problem: Problem, results: list[Result | None]) -> tuple[str, View]:
    """The picture with its caption, and its window. A method that did not run is None."""
    ground = _ground(problem)
    tracks = {k: track_of(result) for k, result in enumerate(results) if result is not None}
    starts = np.reshape(problem.start, (-1, problem.n))
    held = np.vstack([starts, *(track.outline for track in tracks.values())])
    spans = [_span(held[:, j], problem.region[j : j + 1]) for j in range(problem.n)]
    graph, caption = None, "The curve is f."
    if problem.n == 1:
        xs = np.linspace(*spans[0], 401)
        graph = Graph(ground.names[0], "f", lift(ground, xs))
        ends = ground.heights([track.end for track in tracks.values()])
        spans.append(height(graph.points[:, 1], ends.max(initial=-math.inf)))
        spans[1] = _span(np.append(spans[1], ground.heights(starts)), spans[1:])
    else:
        caption = f"The bluer the ground, the {words(ground).lower}. Grey means no value."
    if problem.relations:
        caption += " Orange ground is forbidden, and an equality holds only on its thick line."
    caption += " A ring marks where a method ended." * bool(tracks)
    view = View(*spans)
    parts = [svg.backdrop(ground, view, graph, "")]
    for k, track in tracks.items():
        path = track.path[chosen_rows(len(track.path), MOST_POINTS)]
        parts.append(svg.route(view, lift(ground, path), *LOOKS[k], joined=problem.n == 2))
        parts.append(svg.route(view, lift(ground, track.end), LOOKS[k][0], _ring(17 + 5 * k)))
    parts.append(svg.foreground(view, [dots(ground, "old", starts, "start")]))
    label = "The function, and the path of each method. The results follow in words."
    picture = f'{svg.OPEN} role="img" aria-label="{label}">{"".join(parts)}</svg>'
    return f"{picture}<figcaption>{caption}</figcaption>", view
