"""A curve fit: the data, the fitted model, and the residuals beneath them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..core.types import Array
from .backdrop import plain, tidy
from .landscape import Limits, drawable, quietly
from .palette import PALETTE

#: Beyond this many rows, points that would land on the same spot are drawn once.
CROWD = 4000


def _predictor(result: Any) -> Array | None:
    """The data's x, if it is one number for each row."""
    try:
        xs = drawable(result.xdata).squeeze()
    except (TypeError, ValueError):
        return None
    return xs if xs.shape == (np.size(result.ydata),) else None


def _visible(xs: Array, ys: Array) -> Any:
    """The rows to draw: one from each cell of a fine grid, so that no outlier is lost."""
    if len(xs) <= CROWD:
        return slice(None)
    cells = np.zeros(len(xs), dtype=np.int64)
    for values in map(np.nan_to_num, (xs, ys)):
        cells = 400 * cells + ((values - values.min()) / (np.ptp(values) or 1) * 399).astype(int)
    return np.unique(cells, return_index=True)[1]


def _points(ax: Axes, xs: Array, ys: Array, sigma: Any, **style: Any) -> None:
    rows, many = _visible(xs, ys), len(xs) > 300
    if sigma is not None and not many:
        bars = np.broadcast_to(np.ravel(sigma), ys.shape)
        ax.vlines(xs, ys - bars, ys + bars, color=style["color"], lw=0.8, gid="error bars")
    look = {"ms": 1.5, "mew": 0, "rasterized": True} if many else {"ms": 4}
    ax.plot(xs[rows], ys[rows], "o", **look, **style)


def _model_curve(result: Any, xs: Array, fitted: Array, xlim: Limits | None) -> tuple[Array, Array]:
    """The model between the data; or only at them, if it works for no other x."""
    low, high = xlim or (np.nanmin(xs), np.nanmax(xs))
    fine = np.linspace(low, high, 600)
    if len(xs) <= CROWD:
        fine = np.union1d(fine, xs)  # so that a narrow peak among the data is not missed
    try:
        with quietly():
            given = fine.reshape([-1 if n > 1 else 1 for n in np.shape(result.xdata)]).copy()
            values = np.ravel(result.model(given, *np.ravel(result.x)))
            values = np.broadcast_to(np.where(np.isreal(values), values.real, np.nan), fine.shape)
            return fine, drawable(values)
    except Exception:
        order = np.argsort(xs)[:: 1 + len(xs) // CROWD]
        return xs[order], fitted[order]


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
    curves = all(_predictor(result) is not None for result in results)
    labels = list(getattr(results[0], "labels", None) or ("x", "y"))
    shown: list[tuple[Array, Array]] = []
    for result, style in zip(results, styles, strict=True):
        ys, residuals = drawable(result.ydata).ravel(), drawable(result.residuals).ravel()
        xs, colour = _predictor(result) if curves else None, style["color"]
        if xs is None:
            xs = ys - residuals
            _points(ax, xs, ys, result.sigma, color=colour, label=style["label"], gid="data")
        else:
            if not any(np.array_equal(xs, x) and np.array_equal(ys, y) for x, y in shown):
                look = {"color": colour} if shown else {"color": PALETTE["black"], "label": "data"}
                if len(ys) > 300 and not shown:
                    look["color"] = PALETTE["grey"]
                _points(ax, xs, ys, result.sigma, gid="data", **look)
                shown.append((xs, ys))
            line = _model_curve(result, xs, ys - residuals, xlim)
            ax.plot(*line, color=colour, lw=1.8, label=style["label"], zorder=3, gid="fit")
        _points(below, xs, residuals, result.sigma, color=colour, gid="residuals")
    if not curves:
        ends = ax.get_xlim()
        ax.plot(ends, ends, color=PALETTE["black"], lw=1, label="a perfect fit", scalex=False)
    below.axhline(0, color=PALETTE["black"], lw=0.8)
    below.set(xlabel=plain(labels[0] if curves else f"fitted {labels[-1]}"), ylabel="residual")
    ax.set_ylabel(plain(labels[-1]))
    tidy(below)
