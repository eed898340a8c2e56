"""Calling the output and plot functions of one run, and reading their stop flags."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .calling import accepts
from .structs import Struct

if TYPE_CHECKING:
    from .live import LiveFigure


def says_stop(flag: Any) -> bool:
    """Read a flag as MATLAB's ``if`` does: an array is true if it has entries, and all are true.

    What is no flag at all means "go on": None, or the lines that a one-line plot function returns.
    """
    if isinstance(flag, list | tuple) and all(isinstance(one, bool | np.bool_) for one in flag):
        flag = np.array(flag)
    if not isinstance(flag, int | float | np.generic | np.ndarray):
        return False
    flags = np.asarray(flag)
    return flags.dtype.kind in "biuf" and flags.size > 0 and bool(flags.all())


def _ready(functions: Any, parameters: tuple[Any, ...]) -> list[Callable[..., Any]]:
    """The functions in an option, each as one of x, optimValues and state."""

    def ready(function: Callable[..., Any]) -> Callable[..., Any]:
        # The objective's parameters go to a function that needs them, or takes any number.
        wants = parameters and (not accepts(function, 3) or accepts(function, 100))
        extra = parameters if wants else ()
        if not accepts(function, 3 + len(extra)):
            raise TypeError(
                "An output or plot function takes three arguments, (x, optimValues, state), and "
                f"may add the objective's {len(parameters)} parameter(s), but this takes others."
            )
        return lambda *three: function(*three, *extra)

    listed = functions if isinstance(functions, list) else [functions]
    return [ready(function) for function in listed if function is not None]


class Watchers:
    """The functions in OutputFcn and PlotFcns, and the figure that the latter draw in."""

    live: "LiveFigure | None" = None

    def __init__(self, solver: str, options: dict[str, Any], parameters: tuple[Any, ...]) -> None:
        self.solver = solver
        self.outputs = _ready(options["OutputFcn"], parameters)
        self.plots = _ready(options["PlotFcns"], parameters)

    def tell(self, show_x: Callable[[], Any], values: dict[str, Any], state: str) -> bool:
        """Call them all. Returns True if any asks to stop."""

        def tell(function: Callable[..., Any]) -> bool:
            # Each gets copies, so that it can keep or change them. MATLAB's manual spells the
            # count one way and its solvers the other.
            optim_values = Struct(values, funccount=values["funcCount"])
            return says_stop(function(show_x(), optim_values, state))

        stops = [tell(function) for function in self.outputs]
        if state == "init" and self.plots:
            from .live import LiveFigure  # matplotlib loads only when a plot is asked for

            # Made last, so that an output function that draws has started a figure of its own.
            self.live = LiveFigure(self.solver, self.plots)
        return (self.live is not None and self.live.call(tell)) or any(stops)
