"""Published runs of gradient descent and of Adam.

The first four are from Zhang, Lipton, Li and Smola, Dive into Deep Learning, section 12.6. Their
end points are as quoted in readers' notes. Adam's is from optax/_src/alias.py, in Google
DeepMind's Optax. It has three digits, too few to reveal a wrong constant in Adam's means.
"""

from functools import partial
from typing import Any

from ...methods.gradient_descent import gradient_descent
from ..published import Example, Listing, table
from ..short_forms import LISTINGS, run_listing

LESSON = 13
VALLEY, GRADIENT = "0.1*x1^2 + 2*x2^2", "[0.2*x1, 4*x2]"


def _valley(number: int, rate: float, momentum: float, end: str, listing: Any = None) -> Example:
    options: dict[str, Any] = {"grad": GRADIENT, "rate": rate, "momentum": momentum, "maxit": 20}
    return Example(
        name=f"descent-{number}",
        routine="gradient_descent",
        title=f"Dive into Deep Learning 12.6, as quoted: rate {rate}, momentum {momentum}",
        call=(
            f'gradient_descent("{VALLEY}", [-5, -2], grad="{GRADIENT}", rate={rate}, '
            f"momentum={momentum}, maxit=20)"
        ),
        run=lambda display: gradient_descent(VALLEY, [-5, -2], display=display, **options),
        figures=table("end point", ["x1", "x2"], f"20 {end}"),
        listing=listing,
    )


EXAMPLES = [
    _valley(1, 0.4, 0, "-0.943467 -0.000073"),
    _valley(2, 0.6, 0, "-0.387814 -1673.365109"),
    _valley(3, 0.6, 0.5, "0.007188 0.002553", Listing("gradient_descent_short")),
    _valley(4, 0.6, 0.25, "-0.126340 -0.186632"),
    Example(
        name="adam",
        routine="adam_short",
        title="Optax's documentation: five steps of Adam",
        call="adam_short(lambda x: x @ x, lambda x: 2 * x, [1, 2, 3], rate=0.003, steps=5)",
        run=partial(run_listing, LISTINGS / "adam_short.py"),
        figures=table("output", ["f"], "1 14.0\n2 13.9\n3 13.9\n4 13.9\n5 13.8"),
    ),
]
