"""Published derivatives, by the complex step and by forward mode.

They are as quoted from Squire and Trapp, SIAM Review 40 (1998), and from Table 2 of Baydin and
others, Journal of Machine Learning Research 18, as quoted in ntumlgroup/simpleautodiff on GitHub.
"""

import cmath
from functools import partial
from typing import Any

from ...common.console import say
from ...common.types import Display
from ...listings.forward_mode_short import add, log, multiply, seeded, sin, subtract
from ..published import Example, Figure, Slack

LESSON = 15

SLOPES = {"x^4.5": "18.600812734259759", "exp(x) / (sin(x)^3 + cos(x)^3)": "3.622033700716326"}
LAST_BITS = Slack(1e-14, "The last two digits printed depend on how the maths library rounds.")
#: Each intermediate result's value, and its slope along x1.
NODES = {
    "ln x1": ("0.693", "0.500"),
    "x1 x2": ("10.000", "5.000"),
    "their sum": ("10.693", "5.500"),
    "sin x2": ("-0.959", "0.000"),
    "y": ("11.652", "5.500"),
}


def _complex_steps(display: Display) -> list[float]:
    z = 1.5 + 1e-20j
    values = z**4.5, cmath.exp(z) / (cmath.sin(z) ** 3 + cmath.cos(z) ** 3)
    slopes = [value.imag / z.imag for value in values]
    if display == "iter":
        for name, slope in zip(SLOPES, slopes, strict=True):
            say(f"{slope:18.15f} is the slope of {name}")
    return slopes


def _forward(display: Display) -> list[Any]:
    x1, x2 = seeded([2, 5], 0)
    first, second, third = log(x1), multiply(x1, x2), sin(x2)
    total = add(first, second)
    nodes = [first, second, total, third, subtract(total, third)]
    if display == "iter":
        say("               value     slope")
        for name, (value, slope) in zip(NODES, nodes, strict=True):
            say(f"{name:<10} {value:9.3f} {slope:9.3f}")
    return nodes


def _entry(place: tuple[int, ...], outcome: Any) -> Any:
    for index in place:
        outcome = outcome[index]
    return outcome


EXAMPLES = [
    Example(
        name="complex-step",
        routine="complex_step",
        title="Squire and Trapp, as quoted: two slopes by the complex step",
        call="f(1.5 + 1e-20j).imag / 1e-20",
        run=_complex_steps,
        figures=[
            Figure(name, printed, partial(_entry, (k,)))
            for k, (name, printed) in enumerate(SLOPES.items())
        ],
        exceptions=dict.fromkeys(SLOPES, LAST_BITS),
    ),
    # Figures that are printed with fewer decimals are compared to three, like the others.
    Example(
        name="forward-mode",
        routine="forward_mode",
        title="Baydin and others, Table 2, as quoted: forward mode",
        call="subtract(add(log(x1), multiply(x1, x2)), sin(x2))  # x1 = (2, 1), x2 = (5, 0)",
        run=_forward,
        figures=[
            Figure(f"{name}, {part}", pair[j], partial(_entry, (k, j)))
            for k, (name, pair) in enumerate(NODES.items())
            for j, part in enumerate(("value", "slope"))
        ],
    ),
]
