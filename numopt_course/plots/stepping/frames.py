"""A run as the stepper's frames: for each row, a sentence and a drawing."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...common.types import Array
from ..drawings.several_variables import plain_step
from ..landscape import drawable
from ..model_curves import model_curve, predictor, visible
from ..scene import Graph, Mark, Scene, dots, words
from ..track import Drawing, Track
from . import svg
from .windows import View, follow, graph_of, round_up

#: The most frames, and the most characters of drawings, that a stepper holds.
MOST_FRAMES, MOST_TEXT = 150, 350_000
#: A fit to more rows than this is too slow to draw contours of.
MOST_DATA = 10_000

Teller = Callable[[Track, int], Scene]


class Film(NamedTuple):
    """The frames of a run. Several frames share a backdrop, which ``drawings`` names by index."""

    rows: list[int]
    sentences: list[str]
    backdrops: list[str]
    drawings: list[tuple[int, str]]
    key: str


def chosen_rows(count: int, most: int) -> list[int]:
    """Every row; or the first and last ones, with an even spread between them."""
    if count <= most:
        return list(range(count))
    head, tail = most // 2, most // 6
    between = most - head - tail
    spread = (head + (count - head - tail) * k // between for k in range(between))
    return [*range(head), *spread, *range(count - tail, count)]


def _progress(track: Track, told: Teller) -> Drawing:
    """For more variables than can be drawn: the value of f, row by row."""
    values, name = track.values, track.quantity
    if (values > 0).all() and values.max() / 1e3 > values.min():
        # A last value at rounding level would set the scale.
        values, name = np.log10(np.maximum(values, 1e-20 * values.max())), f"log₁₀ {name}"
    points = np.column_stack([track.numbers, values])
    graph = Graph(track.drawing.counts, name, points[chosen_rows(len(points), 1500)], whole=True)

    def scene(track: Track, k: int) -> Scene:
        here = points[k : k + 1]
        return Scene(told(track, k).sentence, here, [Mark("dots", "new", here)], graph)

    return Drawing(scene, "This search is too large to map, so the graph shows its progress.")


def _on_data(result: Any, xs: Array, told: Teller) -> Drawing:
    """For a fit whose parameters cannot be mapped: each row's model, over the data."""
    ys = drawable(result.ydata)
    data = np.column_stack([xs, ys])[visible(xs, ys, 70)]
    graph = Graph(str(result.labels[0]), str(result.labels[-1]), data, dots=True, whole=True)

    def scene(track: Track, k: int) -> Scene:
        marks = [Mark("line", "old", model_curve(result, xs, track.points[k - 1]))] if k else []
        marks.append(Mark("line", "new", model_curve(result, xs, track.points[k])))
        return Scene(told(track, k).sentence, data, marks, graph)

    return Drawing(scene, "The solid line is the model after this step, and the dotted one before.")


def _no_steps(track: Track, k: int) -> Scene:
    sentence = "The run stopped before its first iteration."
    if track.n > 2:
        nothing = Graph("iteration", track.quantity, np.full((1, 2), np.nan), whole=True)
        return Scene(sentence, np.zeros((1, 2)), graph=nothing)
    mark = dots(track, "new", track.end, "start")
    return Scene(sentence, mark.points, [mark], square=True)


def story_of(track: Track) -> Drawing:
    if not track.snapshots:
        return Drawing(_no_steps, "")
    story = track.drawing
    if track.n > 2 or np.size(getattr(track.result, "ydata", 0)) > MOST_DATA:
        told = story.scene if story.any_size else plain_step
        xs = predictor(track.result) if track.is_fit else None
        return _progress(track, told) if xs is None else _on_data(track.result, xs, told)
    if track.n == 2:
        return story._replace(key=f"{story.key} The bluer the ground, the {words(track).lower}.")
    return story


def _shoot(track: Track, story: Drawing, rows: list[int]) -> Film:
    film = Film(rows, [], [], [], story.key)
    view: View | None = None
    subject, widest = "", 0.0
    scenes = [story.scene(track, k) for k in rows]
    for k, scene in enumerate(scenes):
        last = view if subject == (scene.graph.ylabel if scene.graph else "") else None
        view = follow(track, scene, last, scenes[k + 1 : k + 5])
        subject = scene.graph.ylabel if scene.graph else ""
        if view != last:
            widest = max(widest, view.x[1] - view.x[0])
            zoom = widest / (view.x[1] - view.x[0])
            note = f"zoomed in about {round_up(zoom / 1.3):,.10g}×" if zoom > 1.9 else ""
            graph = scene.graph or (graph_of(track, scene, view.x) if track.n == 1 else None)
            film.backdrops.append(svg.backdrop(track, view, graph, note))
        film.sentences.append(scene.sentence)
        film.drawings.append((len(film.backdrops) - 1, svg.foreground(view, scene.marks)))
    return film


def film_of(track: Track) -> Film:
    """The frames of a run, thinned until they fit."""
    story, count = story_of(track), max(1, len(track.snapshots))
    # Each new window costs many calls of f, so a slow objective gets fewer frames.
    mapped = story.scene(track, 0).graph is None
    most = MOST_FRAMES if not mapped or track.share > 0.2 else 30 if track.share > 0.02 else 12
    while True:
        film = _shoot(track, story, chosen_rows(count, most))
        size = sum(map(len, film.backdrops)) + sum(len(shapes) for _, shapes in film.drawings)
        if size <= MOST_TEXT or most <= 12:
            return film
        most = max(12, len(film.rows) * 2 // 3 if size < 1.5 * MOST_TEXT else len(film.rows) // 3)
