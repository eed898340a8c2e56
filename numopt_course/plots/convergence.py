"""How fast runs closed in on their answers, in any number of variables."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .backdrop import plain
from .track import Track


def _best(track: Track, tracks: list[Track]) -> float:
    """The best value that any run found on this objective, so that a stalled run looks stalled."""
    if track.is_root:
        return 0.0
    peers = [t for t in tracks if t.result.success and t.shares_objective(track)]
    values = track.sign * np.array([t.result.fun for t in peers])
    values = values[np.isfinite(values)]
    return track.sign * float(values.min()) if values.size else 0.0


def draw_convergence(ax: Axes, tracks: list[Track], styles: list[dict[str, Any]]) -> None:
    """Draw each run's gap to the best value on a log scale; or f itself, if none was found."""
    first = tracks[0]
    gaps = [np.abs(t.values - _best(t, tracks)) for t in tracks]
    # The gap to a failed run's own last value would fall to zero, and look like convergence.
    measured = all(
        t.is_root or any(p.result.success and p.shares_objective(t) for p in tracks) for t in tracks
    )
    logarithmic = measured and any((gap > 0).any() for gap in gaps)
    for track, gap, style in zip(tracks, gaps, styles, strict=True):
        ys = np.where(gap > 0, gap, np.nan) if logarithmic else track.values
        every = 1 + len(ys) // 70
        ax.plot(track.numbers, ys, lw=1.3, ms=4, markevery=every, gid="convergence", **style)
    name = plain(first.quantity)
    if logarithmic:
        ax.set_yscale("log")
        name = "|f|" if first.is_root else f"|{name} − best value found|"
    else:
        values = np.concatenate([t.values for t in tracks])
        values = values[np.isfinite(values)]
        if values.size and values.min() > 0 and values.max() / 1e3 > values.min():
            ax.set_yscale("log")
    if not any(t.snapshots for t in tracks):
        note = "The run stopped before its first iteration."
        ax.text(0.5, 0.5, note, ha="center", transform=ax.transAxes)
    ax.set(xlabel=" or ".join(dict.fromkeys(t.drawing.counts for t in tracks)), ylabel=name)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(color="#e6e6e6", lw=0.6)
