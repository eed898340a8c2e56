"""Published end points for a quasi-Newton method. Neither source gives the steps on the way."""

from typing import Any

import numpy as np

from ...methods.bfgs import bfgs
from ..published import Example, Figure, Listing, NotReproduced

LESSON = 14


def fminunc_example(x: Any) -> Any:
    """The objective of an example in MathWorks' manual for fminunc."""
    return np.exp(x[0]) * (4 * x[0] ** 2 + 2 * x[1] ** 2 + 4 * x[0] * x[1] + 2 * x[1] + 1)


def bean(x: Any) -> Any:
    """The bean function, as quoted in the tests of the package modOpt."""
    return (1 - x[0]) ** 2 + (1 - x[1]) ** 2 + (2 * x[1] - x[0] ** 2) ** 2 / 2


def _figures(**printed: str) -> list[Figure]:
    read = {"x1": lambda r: r.x[0], "x2": lambda r: r.x[1], "f": lambda r: r.fun}
    return [Figure(where, text, read[where]) for where, text in printed.items()]


_NOT_THE_BOTTOM = "The gradient is not zero at the quoted point, and f is lower at ours."

EXAMPLES = [
    # The published f is rounding error, and differs between editions.
    Example(
        name="fminunc",
        routine="bfgs",
        title="MathWorks' example for fminunc",
        call="bfgs(fminunc_example, [-1, 1])",
        run=lambda display: bfgs(fminunc_example, [-1, 1], display=display),
        figures=_figures(x1="0.5000", x2="-1.0000"),
        listing=Listing("bfgs_short"),
    ),
    Example(
        name="bean",
        routine="bfgs",
        title="The bean function, as quoted in modOpt's tests",
        call="bfgs(bean, [0, 0])",
        run=lambda display: bfgs(bean, [0, 0], display=display),
        figures=_figures(f="0.09194", x1="1.21314", x2="0.82414"),
        exceptions={
            "x1": NotReproduced("1.21341", _NOT_THE_BOTTOM),
            "x2": NotReproduced("0.82412", _NOT_THE_BOTTOM),
        },
    ),
]
