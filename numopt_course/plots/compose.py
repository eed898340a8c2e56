"""Choosing the picture for some runs, and giving it a title and a legend."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..common.console import show_point
from .backdrop import plain, tagged, tidy
from .convergence import draw_convergence
from .fit_figure import draw_fits
from .landscape import Limits
from .palette import PALETTE, style_of
from .paths import on_contours, on_curve
from .track import Track

#: More runs than this are not named one by one.
LEGEND = 10


def choose(tracks: list[Track], kind: str) -> str:
    """The kind of picture to draw: "fit", "path" or "convergence"."""
    sizes = {track.n for track in tracks}
    has_path = sizes in ({1}, {2})
    if kind == "path" and not has_path:
        raise ValueError(
            "A path can be drawn only for runs that all have one variable, or all have two, but "
            f'these have {", ".join(map(str, sorted(sizes)))}. Use kind="convergence".'
        )
    if kind != "auto":
        return kind
    if all(track.is_fit for track in tracks):
        return "fit"
    return "path" if has_path else "convergence"


def _names(tracks: list[Track], picture: str) -> list[str]:
    """Each run's method; with its start, or else its place in the list, to tell twins apart."""
    names = ["fit" if picture == "fit" else track.method for track in tracks]
    counts = Counter(names)
    starts = [
        f"{name} from {show_point(t.path[0, 0] if t.n == 1 else t.path[0], 3)}"
        for name, t in zip(names, tracks, strict=True)
    ]
    by_start = picture != "fit" and len(set(starts)) == len(starts) and tracks[0].n <= 3
    return [
        name if counts[name] == 1 else starts[k] if by_start else f"{name} {k + 1}"
        for k, name in enumerate(names)
    ]


def _by_destination(tracks: list[Track], minima: list[Any]) -> list[dict[str, Any]]:
    """Colour each run by the minimum that it reached, and grey if it reached none."""
    spots = np.array([np.ravel(minimum.x) for minimum in minima])
    size = np.nanmax(np.abs(np.vstack([t.path[0] for t in tracks] + list(spots))), axis=0)
    styles = []
    for track in tracks:
        colour = PALETTE["grey"]
        if track.result.success and minima:
            nearest = np.abs((spots - track.end) / np.where(size > 0, size, 1)).sum(axis=1).argmin()
            colour = style_of(int(nearest) % 7)["color"]
        styles.append({"color": colour, "marker": ".", "alpha": 0.75, "label": None})
    return styles


def _mark_minima(ax: Axes, tracks: list[Track], minima: list[Any]) -> None:
    first = tracks[0]
    spots = [np.ravel(m.x) if first.n == 2 else (np.ravel(m.x)[0], m.fun) for m in minima]
    look: dict[str, Any] = {"ls": "none", "mfc": "none", "mec": "black"}
    ax.plot([], [], marker="o", ms=6, label="start", **look)
    if spots:
        name = "distinct maxima" if first.sign < 0 else "distinct minima"
        xs, ys = np.array(spots).T
        ax.plot(xs, ys, marker="o", ms=19, zorder=7, gid="minima", **look)
        ax.plot(
            [], [], marker="*", ms=11, label="distinct roots" if first.is_root else name, **look
        )
    if not all(track.result.success for track in tracks):
        ax.plot([], [], "X", color=PALETTE["grey"], mec="black", mew=0.7, label="no success")


def _note_absence(ax: Axes) -> None:
    """Say in the legend if the run ended outside the window."""
    end = tagged(ax, "end")[0]
    (x, y), (left, right, bottom, top) = end.get_xydata()[0], ax.axis()
    if not (left <= x <= right and bottom <= y <= top) and not end.get_label().startswith("_"):
        end.set_label(f"{end.get_label()} (out of view)")


def compose(
    ax: Axes,
    tracks: list[Track],
    multistarts: list[Any],
    picture: str,
    labels: Sequence[str] | None,
    xlim: Limits | None,
    ylim: Limits | None,
) -> None:
    """Draw the runs on ``ax``, after any that an earlier call drew there."""
    first, minima = tracks[0], [minimum for many in multistarts for minimum in many.minima]
    earlier = len(tagged(ax, picture))
    alone = len(tracks) == 1 and not earlier and not multistarts
    styles: list[dict[str, Any]] = []
    for k, (track, name) in enumerate(zip(tracks, labels or _names(tracks, picture), strict=True)):
        if not track.result.success and not alone:
            name = f"{name} ({track.result.status})"
        named = labels or len(tracks) <= LEGEND
        styles.append({**style_of(earlier + k), "label": plain(name) if named else None})
    if multistarts and not labels and len({track.n for track in tracks}) == 1:
        styles = _by_destination(tracks, minima)

    if picture == "fit":
        draw_fits(ax, [track.result for track in tracks], styles, xlim)
    elif picture == "convergence":
        draw_convergence(ax, tracks, styles)
    else:
        (on_curve if first.n == 1 else on_contours)(ax, tracks, styles, alone, xlim, ylim)
        upright = first.names[1] if first.n == 2 else first.height_name
        ax.set(xlabel=ax.get_xlabel() or plain(first.names[0]))
        ax.set(ylabel=ax.get_ylabel() or plain(upright))
        if multistarts:
            _mark_minima(ax, tracks, minima)
    if xlim:
        ax.set_xlim(xlim)
    if ylim:
        ax.set_ylim(ylim)
    if alone and not first.result.success and picture != "path":
        ax.set_title(ax.get_title() or f"No success: {first.result.status}", fontsize=10)
    if alone and picture == "path":
        _note_absence(ax)
    tidy(ax)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best", fontsize=8.5, framealpha=0.9, edgecolor="#cccccc")
