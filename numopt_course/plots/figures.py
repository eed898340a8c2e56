"""The public figures. Matplotlib and the drawing code load only when one is asked for."""

import io
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..common.console import describe
from ..common.files import write_bytes
from ..common.types import Function
from ..core.arguments import as_number, check_choice
from ..core.objective import as_function

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .landscape import Landscape

SIZE = (6.2, 4.0)  # inches
FORMATS = ("png", "svg", "pdf")


def _limits(name: str, value: Any) -> tuple[float, float]:
    try:
        low, high = (as_number(name, end) for end in value)
    except (TypeError, ValueError):
        low = high = 0.0
    if not 0 < abs(high - low) < 1e300:
        raise ValueError(
            f"{name} must be two different finite numbers, such as (0, 5), but it is "
            f"{describe(value)}."
        )
    return min(low, high), max(low, high)


def _axes(ax: "Axes | None") -> "Axes":
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=SIZE, layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(
            f"ax must be one matplotlib Axes, but it is {describe(ax)}. After "
            "fig, axes = plt.subplots(1, 2), pass ax=axes[0]."
        )
    return ax


def _require_values(f: "Landscape", values: Any) -> None:
    """A function with no value in the whole window is a mistake, so an empty picture is no use."""
    import numpy as np

    if not np.isfinite(values).any():
        cause = f" It raised {type(f.trouble).__name__}: {f.trouble}" if f.trouble else ""
        raise ValueError(
            "f has no finite value anywhere in this window. Check the limits, and that f takes "
            f"{'one array, x[0] and x[1]' if f.vector else 'one number'}.{cause}"
        ) from f.trouble


def plot(
    *results: Any,
    ax: "Axes | None" = None,
    kind: Literal["auto", "path", "convergence"] = "auto",
    labels: Sequence[str] | None = None,
    xlim: Sequence[float] | None = None,
    ylim: Sequence[float] | None = None,
) -> "Axes":
    """Draw a finished run, or several for comparison.

    Parameters
    ----------
    *results
        What a routine, a MATLAB-style solver, `trace`, `fit` or `multistart` returned; or a list
        of them. Or one `race`, which is drawn as a data profile.
    ax : matplotlib Axes, optional
        Where to draw. By default, on a new figure.
    kind : {"auto", "path", "convergence"}
        "path" is the search on the objective's curve or contours, and "convergence" the gap to
        the best value at each iteration. "auto" draws a fit's data, model and residuals; else
        the path in one or two variables, and convergence in more.
    labels : list of str, optional
        The legend's name for each run.
    xlim, ylim : (float, float), optional
        The window. By default it holds the whole search.

    Returns
    -------
    matplotlib Axes
        In a script, call ``matplotlib.pyplot.show()`` to see it.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from numopt_course import brent
    >>> result = brent(lambda x: (x - 2) ** 4, 0, 1, 5, display="off")
    >>> plot(result, ax=Figure().subplots()).get_ylabel()
    'f(x)'
    """
    from .compose import choose, compose
    from .data_profile import draw_profile
    from .drawings import track_of
    from .landscape import quietly
    from .track import gather

    check_choice("kind", kind, ("auto", "path", "convergence"))
    race = results[0] if len(results) == 1 and hasattr(results[0], "profile") else None
    runs, multistarts = (list(race.results), []) if race else gather(results)
    if not runs:
        raise ValueError("There is no run to draw. Pass what a routine returned: plot(result).")
    names = None if labels is None else [labels] if isinstance(labels, str) else list(labels)
    if names is not None and len(names) != len(runs):
        raise ValueError(f"labels must name each of the {len(runs)} runs, but has {len(names)}.")
    xs = None if xlim is None else _limits("xlim", xlim)
    ys = None if ylim is None else _limits("ylim", ylim)
    if race:
        ax = _axes(ax)
        draw_profile(ax, race, names)
        ax.set(xlim=xs, ylim=ys)
        return ax
    tracks = [track_of(run) for run in runs]
    picture = choose(tracks, kind)
    ax = _axes(ax)
    with quietly():
        compose(ax, tracks, multistarts, picture, names, xs, ys)
    return ax


def curve(f: Function, a: float, b: float, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Draw a function of one variable from ``a`` to ``b``, and return the axes.

    ``f`` is a function or text. Other keywords, such as ``color`` and ``label``, go to
    matplotlib's ``plot``. A run plotted on the same axes afterwards keeps this window.
    """
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    from .backdrop import draw_curve, tagged, tidy
    from .landscape import Landscape
    from .palette import style_of

    landscape, xlim = Landscape(as_function(f), vector=False), _limits("(a, b)", (a, b))
    ax = _axes(ax)
    earlier = len(tagged(ax, "function"))
    windows = [(ax.get_xlim(), ax.get_ylim())] if ax.has_data() else []
    look = {"gid": "function"} | ({"color": style_of(earlier - 1)["color"]} if earlier else {})
    windows.append(
        (xlim, draw_curve(ax, landscape, xlim, **look | normalize_kwargs(style, Line2D)))
    )
    _require_values(landscape, ax.lines[-1].get_ydata())
    xs, ys = ([end for window in windows for end in window[k]] for k in (0, 1))
    ax.set(xlim=(min(xs), max(xs)), ylim=(min(ys), max(ys)))
    ax.set(xlabel=ax.get_xlabel() or "x", ylabel=ax.get_ylabel() or "f(x)")
    tidy(ax)
    return ax


def contours(
    f: Function, xlim: Sequence[float], ylim: Sequence[float], ax: "Axes | None" = None
) -> "Axes":
    """Draw the contours of a function of two variables, darker where lower, and return the axes.

    ``f`` is a function of ``x[0]`` and ``x[1]``, or text. A run plotted on the same axes
    afterwards keeps these contours and this window.
    """
    from .backdrop import draw_contours, tidy
    from .landscape import Landscape

    landscape = Landscape(as_function(f, 2), vector=True)
    xs, ys = _limits("xlim", xlim), _limits("ylim", ylim)
    ax = _axes(ax)
    _require_values(landscape, draw_contours(ax, landscape, xs, ys, 1.0, "function"))
    ax.set(xlabel=ax.get_xlabel() or "x₁", ylabel=ax.get_ylabel() or "x₂")
    tidy(ax)
    return ax


def save(
    result: Any, path: str | os.PathLike[str], overwrite: bool = False, **options: Any
) -> None:
    """Write `plot`'s figure to a .png, .svg or .pdf file. No screen is needed.

    An existing file is replaced only with ``overwrite=True``. Other keywords go to `plot`.
    """
    from matplotlib.figure import Figure

    ending = os.path.splitext(path)[1][1:].lower()
    if ending not in FORMATS:
        raise ValueError(
            f"A figure's file name must end in .png, .svg or .pdf, but it is {os.fspath(path)}."
        )
    figure, buffer = Figure(figsize=SIZE, layout="constrained"), io.BytesIO()
    plot(result, ax=figure.add_subplot(), **options)
    figure.savefig(buffer, format=ending, dpi=150)
    write_bytes(path, buffer.getvalue(), overwrite=overwrite)
