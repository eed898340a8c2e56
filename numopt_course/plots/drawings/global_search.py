"""The stages of the global searches, in shapes and words."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.types import Array
from ..landscape import Limits
from ..palette import PALETTE
from ..scene import Mark, Scene, change, distance, dots, lift, number, place, words
from ..track import Drawing, Track

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The most points that one frame, or one whole picture, shows of a walk or a population.
IN_A_FRAME, IN_A_PICTURE = 40, 1500


def _thinned(points: Any, most: int) -> Array:
    return np.asarray(points)[:: 1 + (len(points) - 1) // most]


def _corners(track: Track) -> Array:
    return np.array(track.snapshots[0]["box"])


def _outline(track: Track) -> Array:
    (left, bottom), (right, top) = _corners(track)
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])


def _row(track: Track, k: int) -> dict[str, Any]:
    return dict(zip(track.result.table.columns, track.result.table.rows[k], strict=True))


def _best(track: Track, k: int) -> str:
    where = f"{place(track, track.points[k])}, where f is {number(track.values[k])}"
    is_old = k > 0 and np.array_equal(track.points[k], track.points[k - 1])
    return f"The best point is {'still ' * is_old}{where}."


def _scene(track: Track, k: int, sentence: str, marks: list[Mark]) -> Scene:
    """The window stays on the whole box, so that the search can be seen to close in."""
    if track.n > 2:
        return Scene(sentence, track.points[k])
    marks = [*marks, dots(track, "new", track.points[k], "best")]
    if track.n == 2:
        marks.insert(0, Mark("line", "model", _outline(track)))
    whole = np.vstack([_corners(track), track.points[0], track.points[-1]])
    return Scene(sentence, lift(track, whole), marks)


def _polish(track: Track, k: int) -> Scene:
    old, new = track.points[k - 1], track.points[k]
    sentence = (
        f"Polish: a local search moves the best point {distance(track, old, new)} to "
        f"{place(track, new, old)}, and {change(track, track.values[k - 1], track.values[k])}."
    )
    return _scene(track, k, sentence, [])


def walk(track: Track, k: int) -> Scene:
    row, say = _row(track, k), words(track)
    if row["stage"] == "polish":
        return _polish(track, k)
    if row["stage"] == "start":
        return _scene(track, k, f"The walker starts at a random point. {_best(track, k)}", [])
    rule = f"At T = {number(row['T'], 3)} the walker"
    if row["stage"] == "measure":
        rule = f"To measure a first temperature, the walker goes only {say.downhill}. It"
    sentence = f"{rule} keeps {row['kept']:.0%} of its moves. {_best(track, k)}"
    if track.n > 2:
        return _scene(track, k, sentence, [])
    steps = np.array(track.snapshots[k]["walk"])
    marks = [Mark("line", "trail", steps[-5 * IN_A_FRAME :])] if track.n == 2 else []
    return _scene(track, k, sentence, [*marks, dots(track, "old", _thinned(steps, IN_A_FRAME))])


def generation(track: Track, k: int) -> Scene:
    row = _row(track, k)
    if row["stage"] == "polish":
        return _polish(track, k)
    sentence = "The population is scattered at random over the box."
    if k:
        sentence = (
            f"{row['kept']:.0%} of the children replace their parents, and the population spans "
            f"{number(100 * row['spread'], 2)}% of the box."
        )
    marks = []
    if track.n <= 2:
        marks.append(dots(track, "old", _thinned(track.snapshots[k]["members"], IN_A_FRAME)))
    return _scene(track, k, f"{sentence} {_best(track, k)}", marks)


def _in_view(track: Track, points: Array) -> Array:
    return _corners(track) if track.snapshots else points


def _drawing(scene: Any, key: str, crowd: str, name: str, counts: str) -> Drawing:
    """``crowd`` is the snapshots' name for a row's many points, and ``name`` the legend's."""

    def scatter(ax: "Axes", track: Track) -> None:
        if rows := [s[crowd] for s in track.snapshots if crowd in s]:
            xy = lift(track, _thinned(np.vstack(rows), IN_A_PICTURE))
            look: dict[str, Any] = {"ms": 3, "alpha": 0.5, "mew": 0, "zorder": 3}
            ax.plot(*xy.T, "o", color=PALETTE["blue"], label=name, gid="visited", **look)

    def on_curve(ax: "Axes", track: Track, shown: Limits) -> Limits:
        scatter(ax, track)
        for k, edge in enumerate(_corners(track)[:, 0]):
            label = None if k else "bounds"
            ax.axvline(edge, ls="--", lw=1, color=PALETTE["black"], label=label, gid="bounds")
        return shown

    def on_contours(ax: "Axes", track: Track) -> None:
        scatter(ax, track)
        if track.snapshots:
            outline = _outline(track).T
            ax.plot(*outline, "--", lw=1, color=PALETTE["black"], label="bounds", gid="bounds")

    return Drawing(
        scene,
        key,
        any_size=True,
        counts=counts,
        start="first best point",
        on_curve=on_curve,
        on_contours=on_contours,
        in_view=_in_view,
        stretch=1,
    )


DRAWINGS = {
    "anneal": _drawing(
        walk, "The open circles are where the walker stood.", "walk", "walker", "stage"
    ),
    "evolve": _drawing(
        generation, "The open circles are the population.", "members", "members", "generation"
    ),
}
