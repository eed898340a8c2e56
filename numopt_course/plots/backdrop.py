"""The objective itself on matplotlib axes: a curve, or a contour map."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..common.types import Array
from .landscape import Landscape, Limits, height, levels
from .palette import PALETTE
from .track import Track


def plain(text: object) -> str:
    """Text that matplotlib shows as typed: no mathtext, and not hidden from a legend."""
    words = str(text).replace("$", r"\$")
    return f" {words}" if words.startswith("_") else words


def tagged(ax: Axes, gid: str) -> list[Any]:
    """What has been drawn on the axes under this name."""
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def tidy(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    for axis in (ax.xaxis, ax.yaxis):
        if axis.get_scale() == "linear" and hasattr(axis.get_major_formatter(), "set_powerlimits"):
            axis.get_major_formatter().set_powerlimits((-3, 5))  # type: ignore[attr-defined]


def draw_curve(ax: Axes, f: Landscape, xlim: Limits, marked: Any = (), **style: Any) -> Limits:
    """Draw f, with gaps where it has no value. Returns the range of f worth showing."""
    xs = np.linspace(*xlim, max(25, int(500 * min(1, 10 * f.share(sum(xlim) / 2)))))
    ys = f(xs)
    low, high = height(ys, marked)
    # Do not join the two sides of a pole, and keep what is far off the picture within reach.
    jump = ((ys[:-1] > high) & (ys[1:] < low)) | ((ys[:-1] < low) & (ys[1:] > high))
    ys[1:][jump] = np.nan
    ys = np.clip(ys, low - 100 * (high - low), high + 100 * (high - low))
    ax.plot(xs, ys, **{"color": PALETTE["black"], "linewidth": 1.6, "zorder": 2, **style})
    return low, high


def draw_contours(
    ax: Axes, f: Landscape, xlim: Limits, ylim: Limits, sign: float, gid: str, extra: Any = ()
) -> Array:
    """Draw labelled contours, shaded darker towards better values. Returns the values.

    ``extra`` holds levels to draw besides the round ones.
    """
    count = max(12, int(90 * f.share([sum(xlim) / 2, sum(ylim) / 2]) ** 0.5))
    xs, ys = np.linspace(*xlim, count), np.linspace(*ylim, count)
    values = f.grid(xs, ys)
    known, before = np.isfinite(values), set(ax.get_children())
    ax.set(xlim=xlim, ylim=ylim)
    wanted = [level for level in extra if (values < level).any() and (values > level).any()]
    heights = np.union1d(levels(values, 11, sign), wanted)
    if len(heights):
        edges = [np.nanmin(values), *heights, np.nanmax(values)]
        depth = np.linspace(1, 0, len(edges) - 1)[:: int(sign), None] ** 1.3
        shades = 1 - depth * np.array([0.27, 0.17, 0.09])
        # Tracing values scaled to (0, 1) keeps matplotlib's thresholds away from tiny units.
        span = edges[-1] - edges[0]
        scaled, steps = (values - edges[0]) / span, (np.array(edges) - edges[0]) / span
        if (np.diff(steps) > 0).all():
            ax.contourf(xs, ys, scaled, steps, colors=shades, zorder=0)
            lines = ax.contour(
                xs, ys, scaled, steps[1:-1], colors="#7d93a6", linewidths=0.6, zorder=1
            )
            names = {s: f"{h:.10g}".replace("-", "−") for s, h in zip(steps, edges, strict=True)}
            plain_levels = [s for s, h in zip(steps[1:-1], heights, strict=True) if h not in wanted]
            ax.clabel(lines, plain_levels[::2], fmt=names, fontsize=7, colors="#4a6073", zorder=1)
    if not known.all():
        ax.contourf(xs, ys, 1.0 * ~known, [0.01, 2], colors="#dddddd", zorder=0)
        ax.fill([], [], color="#dddddd", label="f has no value")
    for artist in set(ax.get_children()) - before:
        artist.set_gid(gid)
    return values


def draw_limits(ax: Axes, track: Track, xlim: Limits, ylim: Limits) -> None:
    """Hatch the ground that a run's constraints forbid, and draw each one's boundary."""
    count = max(12, int(110 * track.share**0.5)) if track.drawing.limits else 0
    xs, ys = np.linspace(*xlim, count), np.linspace(*ylim, count if track.n == 2 else 2)
    if not (limits := track.limits_on(xs, ys)):
        return
    for old in tagged(ax, "limits"):
        old.remove()
    before, orange = set(ax.get_children()), PALETTE["orange"]
    # Dividing by a typical value keeps matplotlib's thresholds away from tiny units.
    limits = [(c / (np.median(abs(np.nan_to_num(c))) or 1.0), kind) for c, kind in limits]
    for c, is_equality in limits:
        if (c < 0).any() and (c > 0).any():
            colour, width = (PALETTE["black"], 2.0) if is_equality else (orange, 0.9)
            ax.contour(xs, ys, c, [0], colors=colour, linewidths=width, zorder=2.5)
    if any(is_equality for _, is_equality in limits):
        ax.plot([], [], color=PALETTE["black"], lw=2, label="equality holds")
    rooms = [np.clip(np.nan_to_num(c, nan=-1.0), -9, 9) for c, kind in limits if not kind]
    if rooms and ((room := np.min(rooms, axis=0)) < 0).any():
        fill = (orange, 0.22)
        shade = ax.contourf(xs, ys, room, [-10, 0], colors=[fill], hatches=["//"], zorder=1.5)
        shade.set(edgecolor=(orange, 0.5), linewidth=0)
        ax.fill([], [], fc=fill, ec=orange, hatch="//", lw=0, label="forbidden")
    for artist in set(ax.get_children()) - before:
        artist.set_gid("limits")
