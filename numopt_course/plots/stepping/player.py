"""The public stepper. The code that draws it loads only when one is asked for."""

import os
from typing import Any

from ...common.files import write_text


class Stepper:
    """What `stepper` returns. It shows itself in a notebook, and saves as a web page."""

    def __init__(self, method: str, html: str, frames: int) -> None:
        self._method, self._html, self._frames = method, html, frames

    def __repr__(self) -> str:
        return f"Stepper({self._method}, {self._frames} frame{'s' * (self._frames != 1)})"

    def _repr_html_(self) -> str:
        return self._html

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Write one HTML file that needs nothing else. It replaces another only if told to."""
        from html import escape

        from .page import DOCUMENT

        title = escape(f"{self._method}, step by step")
        write_text(path, DOCUMENT.format(title=title, body=self._html), overwrite=overwrite)


def stepper(result: Any) -> Stepper:
    """Go through a finished run one iteration at a time.

    Each frame shows the geometry of a step, its row of the table, and a sentence on what the
    method decided and why. Move by the slider, the buttons or the arrow keys.

    Parameters
    ----------
    result
        What a routine, a MATLAB-style solver or `fit` returned.

    Returns
    -------
    Stepper
        End a notebook cell with it, or call its ``save("steps.html")`` and open that file.

    Examples
    --------
    >>> from numopt_course import bisect_opt1
    >>> stepper(bisect_opt1("exp(x) - sqrt(x)", 0.1, 1, display="off"))
    Stepper(bisect_opt1, 23 frames)
    """
    from ..track import gather
    from .page import render

    runs, multistarts = gather(result)
    if len(runs) != 1 or multistarts:
        raise TypeError(
            "stepper shows one run at a time. Pick one, such as result.results[0] after "
            "multistart, or compare them all with plot."
        )
    return Stepper(runs[0].method, *render(runs[0]))
