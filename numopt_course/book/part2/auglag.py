"""Published answers to problems with constraints. No source gives the steps on the way."""

import math
from collections.abc import Callable
from typing import Any

from ...methods.auglag import auglag
from ..published import Erratum, Example, Figure, Listing, Slack

LESSON = 16


def _weld_stress(x: Any) -> float:
    """The shear stress in the weld, in psi: a direct part, and a part from twisting."""
    h, length, t, _ = x
    r = math.hypot(length, h + t) / 2
    inertia = 2 * math.sqrt(2) * h * length * (length**2 / 12 + (h + t) ** 2 / 4)
    direct, twist = 6000 / (math.sqrt(2) * h * length), 6000 * (14 + length / 2) * r / inertia
    return math.sqrt(direct**2 + direct * twist * length / r + twist**2)


#: The arguments of `auglag` for each example. The four designs come with no start; those are ours.
PROBLEMS: dict[str, dict[str, Any]] = {
    "disk": {
        "f": "100*(x2 - x1^2)^2 + (1 - x1)^2",
        "x0": [0, 0],
        "constraints": ["x1^2 + x2^2 <= 1"],
    },
    "polygon": {
        "f": "(x1 - 1)^2 + (x2 - 2.5)^2",
        "x0": [2, 0],
        "constraints": ["x1 - 2*x2 + 2 >= 0", "-x1 - 2*x2 + 6 >= 0", "-x1 + 2*x2 + 2 >= 0"],
        "bounds": (0, None),
    },
    "hs14": {
        "f": "(x1 - 2)^2 + (x2 - 1)^2",
        "x0": [2, 2],
        "constraints": ["x1^2/4 + x2^2 <= 1", "x1 - 2*x2 + 1 == 0"],
    },
    "hs71": {
        "f": "x1*x4*(x1 + x2 + x3) + x3",
        "x0": [1, 5, 5, 1],
        "constraints": ["x1*x2*x3*x4 >= 25", "x1^2 + x2^2 + x3^2 + x4^2 == 40"],
        "bounds": (1, 5),
    },
    "truss": {
        "f": "100*(2*sqrt(2)*x1 + x2)",
        "x0": [0.9, 0.9],
        "constraints": [
            "(sqrt(2)*x1 + x2)/(sqrt(2)*x1^2 + 2*x1*x2) <= 1",
            "x2/(sqrt(2)*x1^2 + 2*x1*x2) <= 1",
            "1/(x1 + sqrt(2)*x2) <= 1",
        ],
        "bounds": (0, 1),
    },
    "spring": {
        "f": "@(d, D, N) (N + 2)*D*d^2",
        "x0": [0.06, 0.5, 10],
        "constraints": [
            "D^3*N >= 71785*d^4",
            "(4*D^2 - d*D)/(12566*(D*d^3 - d^4)) + 1/(5108*d^2) <= 1",
            "140.45*d >= D^2*N",
            "d + D <= 1.5",
        ],
        "bounds": [(0.05, 2), (0.25, 1.3), (2, 15)],
    },
    "vessel": {
        "f": "@(s, h, R, L) 0.6224*s*R*L + 1.7781*h*R^2 + 3.1661*s^2*L + 19.84*s^2*R",
        "x0": [1, 0.5, 50, 100],
        "constraints": ["s >= 0.0193*R", "h >= 0.00954*R", "pi*R^2*L + 4*pi*R^3/3 >= 1296000"],
        "bounds": [(0.0625, 6.1875), (0.0625, 6.1875), (10, 200), (10, 200)],
    },
    "welded-beam": {
        "f": "@(h, l, t, b) 1.10471*h^2*l + 0.04811*t*b*(14 + l)",
        "x0": [0.4, 4, 8, 0.5],
        "constraints": [
            {"type": "ineq", "fun": lambda x: 13600 - _weld_stress(x)},
            "504000/(b*t^2) <= 30000",
            "h <= b",
            "0.10471*h^2 + 0.04811*t*b*(14 + l) <= 5",
            "2.1952/(b*t^3) <= 0.25",
            "4.013*30e6*t*b^3/1176*(1 - t*sqrt(0.625)/28) >= 6000",
        ],
        "bounds": [(0.125, 2), (0.1, 10), (0.1, 10), (0.125, 2)],
    },
}


def _entries(name: str, field: str, printed: str) -> list[Figure]:
    def entry(k: int) -> Callable[[Any], Any]:
        return lambda result: getattr(result, field)[k]

    return [Figure(f"{name}{k + 1}", text, entry(k)) for k, text in enumerate(printed.split())]


def _example(
    name: str, title: str, x: str = "", f: str = "", multipliers: str = "", **more: Any
) -> Example:
    figures = [*_entries("x", "x", x), *_entries("multiplier ", "multipliers", multipliers)]
    figures += [Figure("f", f, lambda result: result.fun)] * bool(f) + more.pop("figures", [])
    return Example(
        name=name,
        routine="auglag",
        title=title,
        call=f'auglag(**PROBLEMS["{name}"])  # from numopt_course.book.part2.auglag',
        run=lambda display: auglag(**PROBLEMS[name], display=display),
        figures=figures,
        **more,
    )


_NINTH_DIGIT = Slack(1e-8, "The ninth digit is finer than auglag's tolerance, and differs by 1.")

EXAMPLES = [
    _example(
        "disk",
        "Rosenbrock's function on the unit disk: MathWorks' example for fmincon, as quoted",
        *("0.7864 0.6177", "0.0457", "0.1215"),
        listing=Listing("auglag_short", omits=("multiplier",)),
    ),
    _example(
        "polygon",
        "Nocedal and Wright's Example 16.4, as worked in SciPy's manual for minimize",
        x="1.4 1.7",
        multipliers="0.8 0.0 0.0",
    ),
    _example(
        "hs14",
        "Hock and Schittkowski's problem 14, as recorded in S2MPJ",
        f="1.42322464",
        exceptions={"f": Erratum("1.39346498", "An allowed point has f = 9 - 23 sqrt(7)/8.")},
    ),
    _example(
        "hs71",
        "Hock and Schittkowski's problem 71, from the manual of Ipopt and the tests of ipopt-rs",
        *("1.00000000 4.74299963 3.82114998 1.37940829", "17.014017", "0.5522937 -0.1614686"),
        figures=_entries("multiplier of the bound on x", "bound_multipliers", "1.087871"),
        exceptions=dict.fromkeys(("x2", "x3"), _NINTH_DIGIT),
        notes=["Ipopt gives the two constraints' multipliers the opposite signs to SciPy's."],
    ),
    _example(
        "truss",
        "The three-bar truss, as quoted in public benchmark code",
        *("0.78867513 0.40824829", "263.8958434"),
    ),
    _example(
        "spring",
        "Arora's spring, as quoted in public benchmark code",
        *("0.051689 0.356718 11.288966", "0.012665233"),
        exceptions={"x3": Slack(1e-6, "The valley is so flat that rounding moves the 8th digit.")},
    ),
    _example(
        "vessel",
        "Sandgren's pressure vessel with any thickness of plate, as quoted in the package Gnowee",
        *("0.778169 0.384649 40.319619 200.000000", "5885.3328"),
    ),
    _example(
        "welded-beam",
        "Coello's welded beam, as quoted in the package Gnowee",
        *("0.205730 3.470489 9.036624 0.205730", "1.724852"),
    ),
]
