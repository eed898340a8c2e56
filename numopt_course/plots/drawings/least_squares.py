"""The steps of the least-squares routines, in shapes and words."""

from typing import TYPE_CHECKING

import numpy as np

from ..landscape import Limits
from ..scene import Mark, Scene, change, number, place
from ..track import Drawing, Track, subscript
from .several_variables import plain_step

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def damped(track: Track, k: int) -> Scene:
    scene, rows = plain_step(track, k), track.result.table.rows
    if k == 0 or rows[k][-1] is None:
        return scene
    damping, last = rows[k][-1], rows[k - 1][-1]
    why = "The model is taken as linear in its parameters, with a first damping of"
    if last is not None and damping < last:
        why = "The linear model predicted the last step well, so the damping drops to"
    elif last is not None:
        why = "The linear model cannot be trusted further, so the step is held back by a damping of"
    scene.sentence = (
        f"{why} {number(damping, 2)}: the parameters move to "
        f"{place(track, track.points[k], track.points[k - 1])}, and "
        f"{change(track, track.values[k - 1], track.values[k])}."
    )
    return scene


def active_set(track: Track, k: int) -> Scene:
    scene, (verb, *rest) = plain_step(track, k), track.snapshots[k]["move"].split()
    if rest:
        name, where = subscript("x", int(rest[0][1:])), place(track, track.points[k])
        moved = change(track, track.values[k - 1], track.values[k])
        scene.sentence = (
            f"Of the unknowns held at 0, {name} had the steepest way down, so it is freed: the "
            f"best fit with the free ones is {where}, and {moved}."
            if verb == "free"
            else f"The best fit would make {name} negative, so the step stops at {where}, where "
            f"it reaches 0 and is held; {moved}."
        )
    else:
        scene.sentence = (
            f"Every unknown starts held at 0, where ‖Cx − d‖² is {number(track.values[0])}."
        )
    if track.n == 2:
        far = 1e3 * (np.abs(track.points).max(axis=0) + 1e-300)
        scene.marks.insert(0, Mark("line", "model", np.array([[far[0], 0], [0, 0], [0, far[1]]])))
    return scene


def not_allowed(ax: "Axes", xlim: Limits, ylim: Limits) -> None:
    x, y = min(xlim[0], 0), min(ylim[0], 0)
    edge = [x, xlim[1], xlim[1], 0, 0, x], [y, y, 0, 0, ylim[1], ylim[1]]
    ax.fill(*edge, color="#999999", alpha=0.35, lw=0, label="not allowed", gid="objective")


DRAWINGS = {
    "levenberg-marquardt": Drawing(
        damped, "The more damping, the shorter and steeper the step.", any_size=True
    ),
    "lsqnonneg": Drawing(
        active_set,
        "No unknown may cross the dashed lines.",
        any_size=True,
        quantity="‖Cx − d‖²",
        ground=not_allowed,
    ),
}
