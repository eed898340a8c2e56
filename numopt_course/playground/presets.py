"""The problems in the playground's menu, by title, each as a link."""

from .link import write_link

_EQ_8_2 = "exp(x) - sqrt(x)"
_EQ_8_6 = "(x1 - 3)^2 + (x2 - 7)^2 + x1*x2^2 - x1^2*x2 + 4"
_EQ_8_7 = "(x1 - 3)^2 + (x2 - 7)^2 + x1^2*x2^2 + 4"
_ROSENBROCK = "100*(x2 - x1^2)^2 + (1 - x1)^2"


def _link(f: str, start: str, methods: str, region: str, **rest: str) -> str:
    return write_link(f=f, start=start, methods=methods, region=region, **rest)


#: The first is what the page shows while Python loads.
PRESETS = {
    "Four minima: Himmelblau's function": _link(
        "(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2", "0.5, -3", "bfgs,conjgrad", "-6, 6, -4.5, 4.5"
    ),
    "Example 8.1: bisection": _link(_EQ_8_2, "0.1, 1", "bisect_opt1", "0, 1.2"),
    "Example 8.2: Newton's method": _link(_EQ_8_2, "2", "nrnd_opt1", "0, 2.2"),
    "Example 8.3: Brent's methods": _link(_EQ_8_2, "0.1, 0.2", "mnbrak,brent,dbrent", "0, 0.5"),
    "Example 8.4: Newton in two variables": _link(_EQ_8_6, "4, 8", "nrnd_optn", "-2, 8, 0, 9"),
    "Example 8.5: the simplex": _link(_EQ_8_7, "1, 3", "amoeba", "-2, 4, 1, 9"),
    "Example 8.6: conjugate gradients": _link(_EQ_8_7, "1, 2", "conjgrad", "-2, 4, 1, 9"),
    "A curved valley: Rosenbrock's function": _link(
        _ROSENBROCK, "-1.2, 1", "amoeba,bfgs,conjgrad", "-2, 2, -1, 2"
    ),
    "Gradient descent with momentum": _link(
        "0.1*x1^2 + 2*x2^2",
        "-5, -2",
        "gradient_descent",
        "-6, 2, -3, 3",
        rate="0.6",
        momentum="0.5",
    ),
    "A constraint: the valley inside a circle": _link(
        _ROSENBROCK, "0, 0", "auglag", "-2, 2, -1.2, 1.2", constraints="x1^2 + x2^2 <= 1"
    ),
    "A linear program": _link(
        "3*x1 + 5*x2",
        "0, 0",
        "linprog",
        "-1, 8, -1, 8",
        constraints="x1 <= 4; 2*x2 <= 12; 3*x1 + 2*x2 <= 18; x1 >= 0; x2 >= 0",
        goal="max",
    ),
    "Local and global search": _link(
        "x1^4 + x2^4 - 4*x1^3 - 3*x2^3 + 2*x1^2 + 2*x1*x2",
        "-1, 3",
        "bfgs,anneal,evolve",
        "-2, 4, -2, 4",
    ),
}
