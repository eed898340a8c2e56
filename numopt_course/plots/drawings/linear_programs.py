"""The simplex method's walk over the feasible polygon, in shapes and words."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.types import Array
from ..landscape import around
from ..palette import PALETTE
from ..scene import Mark, Scene, dots, lift, number, place, trail
from ..track import Drawing, Track

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A corner is left out of view if it is this many times further out than the rest.
REACH = 12
#: With more constraints than these, their lines are not drawn, or not named.
MOST_LINES, MOST_NAMES = 40, 8


def _program(track: Track) -> Any:
    result: Any = track.result
    return result.equations.program


def _half_planes(track: Track) -> tuple[Array, Array]:
    """The program's rows as A @ x <= b, and then its bounds of 0."""
    program, axes = _program(track), np.eye(track.n)
    signs = np.vstack([-axes[~program.can_fall], axes[~program.can_rise]])
    return np.vstack([program.A, signs]), np.append(program.b, np.zeros(len(signs)))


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
    corners = _cut(corners, -program.A[program.is_equality], -program.b[program.is_equality])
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
            lines.append(
                (program.row_names[i] if program.is_equality[i] else f"s{i + 1} = 0", ends)
            )
    return lines if len(program.b) <= MOST_LINES else []


def limits(track: Track, grid: Array) -> list[tuple[Array, bool]]:
    """The room left in each constraint and bound, at the points of a grid."""
    program, (A, b) = _program(track), _half_planes(track)
    rooms, is_equality = b[:, None] - A @ grid.T, np.zeros(len(b), dtype=bool)
    is_equality[: len(program.b)] = program.is_equality
    if np.sum(~is_equality) > MOST_LINES:
        # So many lines would hide the polygon. Only the nearest counts at each point.
        spreads = np.ptp(rooms, axis=1, keepdims=True)
        nearest = (rooms / np.where(spreads > 0, spreads, 1))[~is_equality].min(axis=0)
        return [(nearest, False), *((room, True) for room in rooms[is_equality])]
    return [(room, bool(kind)) for room, kind in zip(rooms, is_equality, strict=True)]


def walk(ax: "Axes", track: Track) -> None:
    """Name each constraint's line, and make the walk stand out from the edges that it follows."""
    box = _box(ax.get_xlim(), ax.get_ylim())
    sizes, lines = np.ptp(box, axis=0), _lines(track, box)
    taken = np.vstack([track.outline, *np.linspace(track.path[:-1], track.path[1:], 6)])
    A, b = _half_planes(track)
    for name, ends in lines if len(lines) <= MOST_NAMES else []:
        # A name goes where it is furthest from the other lines, the walk and the other names.
        spots = ends[0] + np.linspace(0.08, 0.92, 15)[:, None] * (ends[1] - ends[0])
        gaps = np.linalg.norm((spots[:, None] - taken) / sizes, axis=2).min(axis=1)
        aside = abs(spots @ A.T - b) / (np.linalg.norm(A * sizes, axis=1) + 1e-300)
        is_other = aside.max(axis=0) > 1e-6
        gaps = np.minimum(gaps, aside[:, is_other].min(axis=1, initial=np.inf))
        x, y = spot = spots[gaps.round(6).argmax()]
        taken = np.vstack([taken, spot])
        look: dict[str, Any] = {"fc": "white", "ec": "none", "alpha": 0.85, "pad": 1}
        ax.text(x, y, name, size=8, ha="center", va="center", bbox=look, clip_on=True, zorder=3.5)
    ax.plot(*track.path.T, color=PALETTE["red"], lw=3, zorder=3)
    if (ray := getattr(track.result, "ray", None)) is not None:
        line = np.transpose([track.end, track.end + ray / abs(ray / sizes).max()])
        ax.plot(*line, ":", color=PALETTE["red"], lw=3, zorder=3, label="no end this way")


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
    marks = []
    if track.n == 2:
        box = _box(*(around(column, 5.0) for column in track.outline.T))
        marks = [Mark("line", "model", ends) for _, ends in _lines(track, box)]
    if k:
        marks += [*trail(track, k), Mark("arrow", "new", lift(track, track.points[k - 1 : k + 1]))]
    marks.append(dots(track, "new", track.points[k], "" if k else "start"))
    return Scene(sentence, lift(track, track.outline), marks, square=True)


DRAWINGS = {
    "linprog": Drawing(
        pivot,
        "Orange ground is forbidden. A constraint has no slack along its dashed line.",
        any_size=True,
        on_contours=walk,
        limits=limits,
        in_view=in_view,
    )
}
