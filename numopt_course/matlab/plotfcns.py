"""The three predefined plot functions, for the PlotFcns option.

A plot function is an output function that draws. Before each call the solver makes that
function's own panel the current axes, so yours can be as short as::

    def plot_path(x, optimValues, state):
        if state == "iter":
            plt.plot(x[0], x[1], "k.")
"""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE = "#0072B2"


def _panel(xlabel: str, ylabel: str) -> "Axes":
    """The current axes, labelled, with whole numbers along the bottom."""
    import matplotlib.pyplot as plt
    from matplotlib.ticker import MaxNLocator

    axes = plt.gca()
    if axes.get_ylabel() != ylabel:
        axes.set(xlabel=xlabel, ylabel=ylabel)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return axes


def _add_point(state: str, iteration: int, value: float, ylabel: str) -> "Axes":
    """Start an empty line of dots at "init", and add one dot to it at each "iter"."""
    axes = _panel("Iteration", ylabel)
    if state == "init":
        axes.plot([], [], "o", color=BLUE, markersize=4)
    else:
        line = axes.lines[-1]
        line.set_data(np.append(line.get_xdata(), iteration), np.append(line.get_ydata(), value))
        axes.update_datalim([(iteration, value)])
        axes.autoscale()
    return axes


def optimplotx(x: Any, optimValues: Any, state: str) -> bool:
    """Plot the current point, as one bar for each variable."""
    if state in ("init", "iter"):
        heights = np.atleast_1d(x)
        axes = _panel("Variable number", "Value")
        if state == "init":
            axes.bar(np.arange(1, len(heights) + 1), heights, color=BLUE)
            axes.set_title("Current point")
        for bar, height in zip(axes.containers[-1], heights, strict=True):
            bar.set_height(height)
        axes.relim()
        axes.autoscale()
    return False


def optimplotfval(x: Any, optimValues: Any, state: str) -> bool:
    """Plot the function's value at each iteration."""
    if state in ("init", "iter"):
        axes = _add_point(state, optimValues.iteration, optimValues.fval, "Function value")
        axes.set_title(f"Current function value: {optimValues.fval:.6g}")
    return False


def optimplotfunccount(x: Any, optimValues: Any, state: str) -> bool:
    """Plot how many evaluations of the function each iteration took."""
    if state in ("init", "iter"):
        # funcCount is a running total. Take off the evaluations that are already plotted.
        label = "Function evaluations"
        plotted = np.sum(_panel("Iteration", label).lines[-1].get_ydata()) if state == "iter" else 0
        axes = _add_point(state, optimValues.iteration, optimValues.funcCount - plotted, label)
        axes.locator_params(axis="y", integer=True, min_n_ticks=1)
        axes.set_title(f"Total function evaluations: {optimValues.funcCount}")
    return False


PREDEFINED = {plot.__name__: plot for plot in (optimplotx, optimplotfval, optimplotfunccount)}
