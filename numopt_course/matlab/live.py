"""The figure that plot functions draw in, kept up to date while a solver runs.

In a notebook it is one picture, replaced in place. In a script it is a window; with no screen
it is only an open pyplot figure, ready for ``savefig``.
"""

import base64
import io
import math
import sys
from collections.abc import Callable, Sequence
from time import monotonic
from typing import Any

import matplotlib.pyplot as plt

#: Seconds of solving between two redraws. A redraw costs far more than most iterations do.
PAUSE = 0.25


def _notebook() -> Any:
    """IPython's display module if this is a Jupyter kernel, and otherwise None."""
    ipython = sys.modules.get("IPython")
    return ipython.display if ipython and hasattr(ipython.get_ipython(), "kernel") else None


class LiveFigure:
    """One panel for each plot function."""

    def __init__(self, solver: str, functions: Sequence[Callable[..., Any]]) -> None:
        self.functions = functions
        self.solver = solver
        self.notebook = _notebook()
        self.handle: Any = None
        self.drawn = -math.inf
        columns = 1 if len(functions) <= 3 else 2
        rows = math.ceil(len(functions) / columns)
        previous = plt.gcf() if plt.get_fignums() else None
        # Load the backend before ioff(). A notebook's backend turns interactive mode on as it
        # loads, and leaving ioff() would undo that: no later cell would show its plots.
        plt.draw_if_interactive()  # type: ignore[no-untyped-call]
        with plt.ioff():
            self.figure = plt.figure(
                figsize=(3.4 + 3 * columns, 1.4 + 1.9 * rows), layout="constrained"
            )
        self.panels = [self.figure.add_subplot(rows, columns, k + 1) for k in range(len(functions))]
        if previous:
            plt.figure(previous)

    def call(self, tell: Callable[[Callable[..., Any]], bool]) -> bool:
        """Let each function draw in its own panel. Returns True if any asks to stop."""
        if not plt.fignum_exists(self.figure.number):
            return False  # The window has been closed. The solver carries on without it.
        previous = plt.gcf()  # An output function may be drawing a figure of its own.
        stop = False
        with plt.ioff():
            for function, panel in zip(self.functions, self.panels, strict=True):
                plt.sca(panel)
                stop |= tell(function)
        plt.figure(previous)
        if monotonic() - self.drawn >= PAUSE:
            self.redraw()
        return stop

    def redraw(self) -> None:
        """Show the figure as it is now."""
        if self.notebook:
            png = io.BytesIO()
            self.figure.savefig(png, format="png")
            picture = {
                "image/png": base64.b64encode(png.getvalue()).decode("ascii"),
                "text/plain": f"<Progress of {self.solver}>",
            }
            if self.handle is None:
                self.handle = self.notebook.display(picture, raw=True, display_id=True)
            else:
                self.handle.update(picture, raw=True)
        elif self.figure.canvas.required_interactive_framework:
            if self.drawn == -math.inf:
                self.figure.show()
            self.figure.canvas.draw_idle()
            self.figure.canvas.flush_events()
        self.drawn = monotonic()

    def close(self) -> None:
        """Show the final state."""
        if plt.fignum_exists(self.figure.number):
            self.redraw()
        if self.notebook:
            plt.close(self.figure)  # or the notebook would show it again when the cell ends
