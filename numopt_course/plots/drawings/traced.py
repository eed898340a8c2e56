"""The evaluations of a traced method, in shapes and words. What each was for is not known."""

import numpy as np

from ...common.types import Array
from ..scene import Mark, Scene, bracket_of, dots, lift, number, place, words
from ..track import Drawing, Intervals, Track

#: How many earlier evaluations a frame shows.
RECENT = 6


def _best_before(track: Track, k: int) -> int | None:
    values = track.sign * track.values[:k]
    return int(np.nanargmin(values)) if np.isfinite(values).any() else None


def evaluation(track: Track, k: int) -> Scene:
    new, value, best = track.points[k], track.values[k], _best_before(track, k)
    where = place(track, new, None if best is None else track.points[best])
    sentence = f"The method tries {where}, where f is {number(value)}."
    if best is not None:
        # Rounding must not decide the words, or they would differ between computers.
        gain = track.sign * (track.values[best] - value)
        if abs(gain) <= 1e-12 * abs(value):
            sentence += f" That is level with the {words(track).lowest} value so far."
        elif gain > 0:
            sentence += f" That is the {words(track).lowest} value so far."
        else:
            sentence += f" The best point is still {place(track, track.points[best], new)}."
    if track.n > 2:
        return Scene(sentence, new)
    recent = track.points[max(0, k - RECENT) : k]
    marks: list[Mark] = [dots(track, "old", recent)] if k else []
    if best is not None:
        marks.append(dots(track, "held", track.points[best], "best"))
    marks.append(dots(track, "new", new, "new"))
    # The next few points keep the view from closing in on one finite difference.
    focus = np.vstack([track.points[max(0, k - RECENT) : k + RECENT], track.points[best or 0]])
    return Scene(sentence, lift(track, focus), marks, square=True)


def without_strays(track: Track, points: Array) -> Array:
    """A line search may try one point very far off. Keep the view on the search as a whole."""
    # After a failure, a stray point may be just what went wrong.
    if track.n == 1 or not (track.result.success and track.snapshots):
        return points
    values = track.sign * track.values
    lowest = np.fmin.accumulate(values)
    core = np.vstack([points[:1], points[values == lowest], track.end])
    low, high = np.nanmin(core, axis=0), np.nanmax(core, axis=0)
    room = np.maximum(high - low, 0.1 * np.abs(points[0]))
    near = ((low - room <= points) & (points <= high + room)).all(axis=1)
    return np.vstack([points[near], track.end])


def returned_bracket(track: Track) -> Intervals:
    last = track.snapshots[-1]
    return [(track.numbers[-1], bracket_of(last))] if "bracket" in last else []


DRAWINGS = {
    "trace": Drawing(
        evaluation,
        "The open circles are the last few points tried.",
        any_size=True,
        counts="evaluation",
        intervals=returned_bracket,
        intervals_name="the bracket returned",
        in_view=without_strays,
    )
}
