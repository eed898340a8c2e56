"""A whole search in one or two variables, drawn over its objective."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..common.types import Array
from .backdrop import draw_contours, draw_curve, draw_limits, tagged
from .landscape import Limits, around, drawable
from .palette import PALETTE
from .scene import BRACKETS
from .track import Track


def _window(ax: Axes, tracks: list[Track], axis: int, given: Limits | None) -> Limits:
    """What was asked for, or what `curve` or `contours` set up, or else room for every run."""
    current = ax.get_ylim() if axis else ax.get_xlim()
    if given or tagged(ax, "function"):
        return given or current
    # A run that left for infinity would squeeze the others into a dot.
    settled = [t for t in tracks if t.result.status != "unbounded"]
    parts = [t.outline for t in settled or tracks] + [t.path[:1] for t in tracks]
    limits = around(np.vstack(parts)[:, axis], 0.22 if tracks[0].n == 2 else 0.15)
    if tagged(ax, "path"):
        return min(limits[0], current[0]), max(limits[1], current[1])
    return limits


def _draw_path(ax: Axes, track: Track, xy: Array, style: dict[str, Any], alone: bool) -> None:
    colour = style["color"]
    line = {"ls": "none", "ms": 5} if track.n == 1 else {"lw": 1.3, "ms": 3.5}
    if track.n == 1 and not alone:
        line |= {"ls": ":", "lw": 1}
    ax.plot(*xy.T, **line, **style, markevery=1 + len(xy) // 400, zorder=4, gid="path")
    start: dict[str, Any] = {"label": track.drawing.start} if alone else {}
    ax.plot(*xy[0], "o", ms=8, mfc="white", mec=colour, mew=1.6, zorder=5, gid="start", **start)
    # A star is kept for the kind of point that was asked for.
    result = track.result
    end: dict[str, Any] = {"marker": "*", "ms": 14} if result.success else {"marker": "X", "ms": 10}
    if alone:
        found = track.drawing.end or result.status
        end["label"] = found if result.success else f"stopped: {result.status}"
    where = track.end if track.n == 2 else (track.end[0], drawable(result.fun))
    if track.n == 1 and np.isfinite(where[0]) and np.isnan(where[1]):
        ax.axvline(where[0], ls=":", color=colour, label=end.pop("label", None))
    ax.plot(*where, ls="none", color=colour, mec="black", mew=0.7, zorder=6, gid="end", **end)


def _draw_brackets(ax: Axes, track: Track, ylim: Limits) -> Limits:
    """Stack the first brackets under the curve, numbered by row. Returns the taller range."""
    rows = track.drawing.intervals(track)[:BRACKETS] if track.drawing.intervals else []
    # Stop at the first that is too narrow to see.
    widths = [ends[1] - ends[0] for _, ends in rows]
    rows = rows[: next((k + 1 for k, w in enumerate(widths) if w < widths[0] / 200), None)]
    gap = 0.055 * (ylim[1] - ylim[0])
    numbered = len(rows) > 1  # a lone bracket has no other to be told from
    for k, (i, ends) in enumerate(rows):
        y = ylim[0] - k * gap
        label = None if k else track.drawing.intervals_name + (", by row" if numbered else "")
        ax.plot(ends, [y, y], "|-", color=PALETTE["blue"], mew=1.5, label=label, gid="bracket")
        if not numbered:
            continue
        where: dict[str, Any] = {"xytext": (-5, 0), "textcoords": "offset points"}
        ax.annotate(
            str(i), (ends[0], y), ha="right", va="center", size=8, color=PALETTE["blue"], **where
        )
    return ylim[0] - len(rows) * gap, ylim[1]


def on_curve(
    ax: Axes,
    tracks: list[Track],
    styles: list[dict[str, Any]],
    alone: bool,
    xlim: Limits | None,
    ylim: Limits | None,
) -> None:
    """Runs in one variable: their points on the curve, and a lone run's brackets or parabolas."""
    xlim = _window(ax, tracks, 0, xlim)
    ranges = [ax.get_ylim()] if tagged(ax, "function") or tagged(ax, "path") else []
    paths, drawn = [], list[Track]()
    for track in tracks:
        xs = track.path[:, 0]
        ys = np.concatenate([track.heights(xs[: len(xs) - len(track.values)]), track.values])
        paths.append(np.column_stack([xs, ys]))
    # The later values of a failed run, as it climbs a pole, would flatten the rest.
    early = np.vstack(
        [xy if t.result.success else xy[:4] for t, xy in zip(tracks, paths, strict=True)]
    )
    marked = early[(early[:, 0] >= xlim[0]) & (early[:, 0] <= xlim[1]), 1]
    marked = np.append(marked, [0.0] * tracks[0].is_root)
    for track, style in zip(tracks, styles, strict=True):
        if not tagged(ax, "function") and not any(map(track.shares_objective, drawn)):
            colour = style["color"] if drawn else PALETTE["black"]
            ranges.append(draw_curve(ax, track.f, xlim, marked, color=colour, gid="objective"))
            drawn.append(track)
    shown = min(r[0] for r in ranges), max(r[1] for r in ranges)
    for track, xy, style in zip(tracks, paths, styles, strict=True):
        _draw_path(ax, track, xy, style, alone)
    first = tracks[0]
    if first.is_root:
        ax.axhline(0, color=PALETTE["grey"], lw=0.8, zorder=1)
    if alone and first.snapshots:
        if first.drawing.on_curve:
            shown = first.drawing.on_curve(ax, first, shown)
        if ylim:
            # The brackets go inside a range that was asked for.
            _draw_brackets(ax, first, (ylim[0] + 0.28 * (ylim[1] - ylim[0]), ylim[1]))
        else:
            floor, shown = shown[0], _draw_brackets(ax, first, shown)
            if shown[0] < floor:
                # Heights mean nothing among the brackets.
                ticks = ax.yaxis.get_major_locator().tick_values(*shown)
                ax.set_yticks([tick for tick in ticks if floor <= tick <= shown[1]])
    draw_limits(ax, first, xlim, ylim or shown)
    ax.set(xlim=xlim, ylim=ylim or shown)


def on_contours(
    ax: Axes,
    tracks: list[Track],
    styles: list[dict[str, Any]],
    alone: bool,
    xlim: Limits | None,
    ylim: Limits | None,
) -> None:
    """Runs in two variables: their paths on the first one's contours, and a lone run's shapes."""
    first, free = tracks[0], not (xlim or ylim or tagged(ax, "function"))
    xlim, ylim = _window(ax, tracks, 0, xlim), _window(ax, tracks, 1, ylim)
    width, tall = xlim[1] - xlim[0], ylim[1] - ylim[0]
    limit = max(track.drawing.stretch for track in tracks)
    if free and not first.is_fit and 1 / limit < width / tall < limit:
        # The variables seem to share a unit. Equal scales keep right angles right.
        dx, dy = max(0, 1.45 * tall - width) / 2, max(0, width / 1.45 - tall) / 2
        xlim, ylim = (xlim[0] - dx, xlim[1] + dx), (ylim[0] - dy, ylim[1] + dy)
        ax.set_aspect("equal")
    if not tagged(ax, "function"):
        # The contour through a saddle crosses itself there, which shows it for what it is.
        saddles = [t.result.fun for t in tracks[:1] if t.result.status == "saddle"]
        while old := tagged(ax, "objective"):
            old[0].remove()  # one at a time, since a contour set takes its labels with it
        draw_contours(ax, first.f, xlim, ylim, first.sign, "objective", saddles)
    draw_limits(ax, first, xlim, ylim)
    if first.drawing.ground:
        first.drawing.ground(ax, xlim, ylim)
    if alone and first.drawing.on_contours:
        first.drawing.on_contours(ax, first)
    for track, style in zip(tracks, styles, strict=True):
        _draw_path(ax, track, track.path, style, alone)
    ax.set(xlim=xlim, ylim=ylim)
