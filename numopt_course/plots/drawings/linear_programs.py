"""The simplex method's walk over the feasible polygon, in shapes and words."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.types import Array
from ..landscape import Limits, around
from ..palette import PALETTE
from ..scene import Mark, Scene, band, dots, lift, number, place, trail
from ..track import Drawing, Track

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A corner is left out of view if it is this many times further out than the rest.
REACH = 12
#: With more constraints than these, their lines are not drawn, or not named.
MOST_LINES, MOST_NAMES = 40, 8
SHADE: dict[str, Any] = {"color": "#777777", "alpha": 0.35, "lw": 0, "gid": "not allowed"}


def _program(track: Track) -> Any:
    result: Any = track.result
    return result.equations.program


def _half_planes(track: Track) -> tuple[Array, Array]:
    """Every limit as a row of A @ x <= b, with two rows for an equality."""
    program, axes = _program(track), np.eye(track.n)
    signs = np.vstack([-axes[~program.can_fall], axes[~program.can_rise]])
    A = np.vstack([program.A, -program.A[program.is_equality], signs])
    return A, np.concatenate([program.b, -program.b[program.is_equality], np.zeros(len(signs))])


def _cut(corners: Array, A: Array, b: Array) -> Array:
    """What is left of a convex polygon, or of an interval, where A @ x <= b."""
    for a, limit in zip(A, b, strict=True):
        over = corners @ a - limit
        over[abs(over) <= 1e-9 * (abs(corners) @ abs(a) + abs(limit))] = 0
        kept = []
        for k in range(len(corners)):
            if over[k - 1] * over[k] < 0:
                share = over[k] / (over[k] - over[k - 1])
                kept.append(corners[k] + share * (corners[k - 1] - corners[k]))
            if over[k] <= 0:
                kept.append(corners[k])
        corners = np.reshape(kept, (-1, corners.shape[1]))
    return corners


def _box(*limits: Any) -> Array:
    if len(limits) == 1:
        return np.array(limits[0], dtype=float)[:, None]
    (left, right), (bottom, top) = limits
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top]], dtype=float)


def in_view(track: Track, points: Array) -> Array:
    """The walk and the polygon's corners. If it is open or empty, also its lines' intercepts."""
    if track.n > 2:
        return points
    program, crossings = _program(track), [np.zeros(track.n)]
    sizes = abs(track.path).max(axis=0)
    for j, column in enumerate(program.A.T):
        spots = program.b[column != 0] / column[column != 0]
        if spots.any() and not sizes[j]:
            sizes[j] = np.sort(abs(spots[spots != 0]))[(np.count_nonzero(spots) - 1) // 2]
        crossings += [spot * np.eye(track.n)[j] for spot in spots]
    sizes = np.where(sizes > 0, sizes, sizes.max() or 1.0)
    corners = _cut(_box(*(REACH * np.outer(sizes, [-1, 1]))), *_half_planes(track))
    is_near = (abs(corners) < 0.999 * REACH * sizes).all(axis=1)
    parts = [track.path, corners[is_near]]
    if not (len(corners) and is_near.all()):
        parts += [sizes, *(spot for spot in crossings if (abs(spot) <= 4 * sizes).all())]
    if (ray := getattr(track.result, "ray", None)) is not None:
        parts.append(track.end + ray / abs(ray / sizes).max())
    return np.vstack(parts)


def _lines(track: Track, box: Array) -> list[tuple[str, Array]]:
    """The part of each constraint's line that lies in a box, with what is 0 along it."""
    program, lines = _program(track), []
    for i, (a, limit) in enumerate(zip(program.A[:MOST_LINES], program.b, strict=False)):
        ends = _cut(box, np.array([a, -a]), np.array([limit, -limit]))
        if a.any() and len(ends) > 1:
            ends = ends[np.argsort(ends @ [a[1], -a[0]])[[0, -1]]]
            lines.append((program.row_names[i] if program.is_equality[i] else f"s{i + 1} = 0", ends))
    return lines if len(program.b) <= MOST_LINES else []


def polygon(ax: "Axes", track: Track) -> None:
    """Shade what is not allowed, and draw each constraint's line."""
    box = _box(ax.get_xlim(), ax.get_ylim())
    # An open polygon is closed outside the window. It runs the other way round from the frame,
    # which makes it a hole.
    frame = 2 * box - box.mean(axis=0)
    corners = _cut(frame, *_half_planes(track))
    ring = np.vstack([frame, frame[:1], corners[:1], corners[::-1], frame[:1]])
    ax.fill(*ring.T, label="not allowed", **SHADE)
    ax.plot(*np.vstack([corners, corners[:1]]).T, color=PALETTE["blue"], lw=1.8, gid="polygon")
    ax.plot(*track.path.T, color=PALETTE["red"], lw=3)
    lines = _lines(track, box)
    for name, ends in lines:
        ax.plot(*ends.T, "--", color=PALETTE["blue"], lw=0.9, gid="constraint")
        if len(lines) <= MOST_NAMES:
            # Name it near the end that is further from the answer.
            near, far = ends[np.argsort(abs((ends - track.end) / np.ptp(box, axis=0)).sum(axis=1))]
            look: dict[str, Any] = {"fc": "white", "ec": "none", "alpha": 0.8, "pad": 1}
            x, y = far + 0.1 * (near - far)
            ax.text(x, y, name, size=8, ha="center", va="center", bbox=look, clip_on=True)
    if (ray := getattr(track.result, "ray", None)) is not None:
        tip = track.end + ray / abs(ray / np.ptp(box, axis=0)).max()
        ax.plot(*np.transpose([track.end, tip]), ":", color=PALETTE["red"], lw=4, label="ray")


def interval(ax: "Axes", track: Track, shown: Limits) -> Limits:
    """In one variable, shade what lies outside the allowed interval."""
    left, right = around(track.outline, 10.0)
    ends = _cut(_box((left, right)), *_half_planes(track))
    low, high = (ends.min(), ends.max()) if len(ends) else (right, right)
    ax.axvspan(left, low, label="not allowed", **SHADE)
    ax.axvspan(high, right, **SHADE)
    return shown


def _sentence(track: Track, k: int) -> str:
    result: Any = track.result
    row = dict(zip(result.table.columns, result.table.rows[k], strict=True))
    where, value = place(track, track.points[k]), number(track.values[k])
    if result.bases[k][1] == 1:
        state = f"It misses the constraints by {number(row['miss'])}, which phase 1 must remove."
    elif k and result.bases[k - 1][1] == 1:
        state = f"That vertex is feasible, so phase 2 starts there, with f = {value}."
    else:
        state = f"There f is {value}."
    if k == 0:
        return f"The walk starts at {where}. {state}"
    if np.allclose(track.points[k], track.points[k - 1], rtol=1e-12, atol=0):
        return (
            f"{row['enters']} enters, but {row['leaves']} is already 0 and leaves at once. This "
            f"pivot is degenerate: the point stays at {where}. {state}"
        )
    return (
        f"{row['enters']} enters: it rises from 0 until {row['leaves']} falls to 0 and leaves. "
        f"The point moves to {where}. {state}"
    )


def pivot(track: Track, k: int) -> Scene:
    sentence = _sentence(track, k)
    if track.n > 2:
        return Scene(sentence, track.points[k])
    box = _box(*(around(column, 5.0) for column in track.outline.T))
    corners, marks = _cut(box, *_half_planes(track)), list[Mark]()
    if track.n == 2:
        marks += [Mark("line", "model", ends) for _, ends in _lines(track, box)]
        marks += [Mark("polygon", "held", corners)] if len(corners) else []
    elif len(corners):
        marks.append(band("held", [corners.min(), corners.max()]))
    if k:
        marks += [*trail(track, k), Mark("arrow", "new", lift(track, track.points[k - 1 : k + 1]))]
    marks.append(dots(track, "new", track.points[k], "" if k else "start"))
    return Scene(sentence, lift(track, track.outline), marks, square=True)


DRAWINGS = {
    "linprog": Drawing(
        pivot,
        "Blue marks the feasible points. A constraint has no slack along its dashed line.",
        any_size=True,
        on_curve=interval,
        on_contours=polygon,
        in_view=in_view,
    )
}
