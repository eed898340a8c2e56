"""The runs published with Jeff Borggaard's coordinate_search."""

from collections.abc import Callable
from typing import Any

from ..methods.coordinate_search import coordinate_search
from ..problems import goldstein_price, himmelblau
from .published import Example, Figure


def _example(name: str, f: Callable[[Any], Any], x0: list[float], /, **printed: str) -> Example:
    read = {"x1": lambda r: r.x[0], "x2": lambda r: r.x[1], "f": lambda r: r.fun}
    return Example(
        name=name,
        routine="coordinate_search",
        title=f"Coordinate search on {f.__name__} from ({x0[0]}, {x0[1]})",
        call=f"coordinate_search({f.__name__}, {x0})",
        run=lambda display: coordinate_search(f, x0, display=display),
        figures=[Figure(where, text, read[where]) for where, text in printed.items()],
    )


# Whole numbers are compared to three decimals, the precision of the other figures.
EXAMPLES = [
    _example("himmelblau-1", himmelblau, [1, 1], x1="3.000", x2="2.000"),
    _example("himmelblau-2", himmelblau, [-1, 1], x1="-2.805", x2="3.131"),
    _example("goldstein-price", goldstein_price, [-0.5, 0.25], x1="0.000", x2="-1.000", f="3.000"),
]
