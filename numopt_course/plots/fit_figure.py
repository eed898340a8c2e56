"""A curve fit: the data, the fitted model, and the residuals beneath them."""

import contextlib
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..common.types import Array
from .backdrop import plain, tidy
from .landscape import Limits, drawable
from .model_curves import model_curve, predictor, visible
from .palette import PALETTE

#: The legend lists at most this many parameters.
LISTED = 8


def _points(ax: Axes, xs: Array, ys: Array, sigma: Any, sigma_x: Any = None, **style: Any) -> None:
    rows, many = visible(xs, ys, 400), len(xs) > 300
    if sigma is not None and not many:
        bars = np.broadcast_to(np.ravel(sigma), ys.shape)
        ax.vlines(xs, ys - bars, ys + bars, color=style["color"], lw=0.8, gid="error bars")
    if sigma_x is not None and not many:
        ax.hlines(ys, xs - sigma_x, xs + sigma_x, color=style["color"], lw=0.8, gid="x error bars")
    look = {"ms": 1.5, "mew": 0, "rasterized": True} if many else {"ms": 4}
    ax.plot(xs[rows], ys[rows], "o", **look, **style)


def _uncertainty(ax: Axes, result: Any, xs: Array, colour: str) -> None:
    """A lone fit's confidence band, and its parameters in the legend."""
    shape = [-1 if n > 1 else 1 for n in np.shape(result.xdata)]
    with contextlib.suppress(Exception):  # some models work only at the data's own x
        low, high = (drawable(edge).ravel() for edge in result.band(xs.reshape(shape).copy()))
        if np.isfinite(low).any():
            window = ax.get_ylim()
            look: dict[str, Any] = {"color": colour, "alpha": 0.25, "lw": 0, "gid": "band"}
            ax.fill_between(xs, low, high, label="95% confidence band", **look)
            ax.set_ylim(window)
    for line in result.report().splitlines() if len(result.names) <= LISTED else []:
        ax.plot([], [], " ", label=plain(line))


def _panel_below(ax: Axes) -> Axes:
    """Give the bottom quarter of the axes' place to new axes."""
    place = ax.get_subplotspec()
    if place is None:
        below = ax.inset_axes((0, -0.36, 1, 0.3), sharex=ax)
    else:
        parts = place.subgridspec(2, 1, height_ratios=(3, 1), hspace=0.06)
        ax.set_subplotspec(parts[0])
        below = ax.figure.add_subplot(parts[1], sharex=ax)
    below.set_gid("residuals")
    ax.tick_params(labelbottom=False)
    return below


def draw_fits(
    ax: Axes, results: list[Any], styles: list[dict[str, Any]], xlim: Limits | None
) -> None:
    """With one predictor, data and model against it. With several, data against the model."""
    shared = [a for a in ax.get_shared_x_axes().get_siblings(ax) if a.get_gid() == "residuals"]
    below = shared[0] if shared else _panel_below(ax)
    curves = all(predictor(result) is not None for result in results)
    labels = list(getattr(results[0], "labels", None) or ("x", "y"))
    shown: list[tuple[Array, Array]] = []
    for result, style in zip(results, styles, strict=True):
        ys, residuals = drawable(result.ydata).ravel(), drawable(result.residuals).ravel()
        xs, colour = predictor(result) if curves else None, style["color"]
        if xs is None:
            xs = ys - residuals
            name = "data" if style["label"] == "fit" else style["label"]
            _points(ax, xs, ys, result.sigma, color=colour, label=name, gid="data")
        else:
            if not any(np.array_equal(xs, x) and np.array_equal(ys, y) for x, y in shown):
                look = {"color": colour} if shown else {"color": PALETTE["black"], "label": "data"}
                if len(ys) > 300 and not shown:
                    look["color"] = PALETTE["grey"]
                _points(ax, xs, ys, result.sigma, result.sigma_x, gid="data", **look)
                shown.append((xs, ys))
            line = model_curve(result, xs, result.x, xlim).T
            ax.plot(*line, color=colour, lw=1.8, label=style["label"], zorder=3, gid="fit")
            if len(results) == 1 and not shared:
                _uncertainty(ax, result, line[0], colour)
        _points(below, xs, residuals, result.sigma, color=colour, gid="residuals")
    if not curves:
        ends = ax.get_xlim()
        ax.plot(ends, ends, color=PALETTE["black"], lw=1, label="a perfect fit", scalex=False)
    below.axhline(0, color=PALETTE["black"], lw=0.8)
    below.set(xlabel=plain(labels[0] if curves else f"fitted {labels[-1]}"), ylabel="residual")
    ax.set_ylabel(plain(labels[-1]))
    tidy(below)
