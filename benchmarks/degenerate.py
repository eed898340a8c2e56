"""auglag on twenty problems with a point where a limit is reached but has a multiplier of 0.

    python benchmarks/degenerate.py

The answers are known by hand. Each problem is run from that point, and from five random starts.
A success is false if f there is not that of a local minimum.
"""

from collections import Counter

import numpy as np

from numopt_course import auglag

PLUS, UNIT = (0, None), (0, 1)
#: f, the degenerate point, the constraints, the bounds, and f at each local minimum.
PROBLEMS = [
    # The point is no minimum.
    ("-x1*x2^2*x3^3", [6, 0, 0], ["x1 + x2 + x3 == 6"], PLUS, [-108]),
    ("-x1*x2*x3", [0, 0, 2], ["x1^2 + x2^2 + x3^2 == 4"], PLUS, [-8 / 27**0.5]),
    ("-x1*x2*x3", [0, 0, 0], ["x1*x2 + x2*x3 + x1*x3 <= 12"], (0, 10), [-8]),
    ("-prod(x)", [0] * 8, [], UNIT, [-1]),
    ("1000 - x1*x2*x3*x4", [8, 0, 0, 0], ["sum(x) == 8", "x >= 0"], None, [984]),
    ("(x1 - 5)*(x2 - 5)*(x3 - 5)", [5, 5, 2], ["sum(x) >= 12"], (None, 5), [-1]),
    ("-1e9*x1*x2*x3", [3e-6, 0, 0], ["1e6*x1 + x2 + x3/1e3 == 3"], PLUS, [-1e6]),
    ("x1^4 + x2^4 + x3^4 - 4*x1*x2*x3", [0, 0, 0], [], PLUS, [-1]),
    ("x3 - x1^3*x2^2", [0, 0, 0], [], UNIT, [-1]),
    ("-(x2 - x1)*(1.1*x1 - x2)", [0, 0], ["x2 >= x1", "x2 <= 1.1*x1", "x1 <= 20"], None, [-1]),
    ("x2 - x1^2 - x1^3*x3", [0, 0, 0], ["x2 >= x1^2"], [UNIT, (None, None), UNIT], [-1]),
    ("(x2 - x1^2)*(x2 - 3*x1^2)", [0, 0], [], [UNIT, PLUS], [-1]),
    ("sum(x.^2) - 1.001*(x1*x2 + x2*x3 + x1*x3)", [0, 0, 0], [], UNIT, [-0.003]),
    ("(x1 - 1)^2 - x2^5", [1, 0], ["x2 >= 0", "2*x2 >= 0", "x2 <= 1"], None, [-1]),
    # The point is a minimum.
    ("x1^4 + x2^4 + x1*x2", [0, 0], [], PLUS, [0]),
    ("(x1 - 1)^2 + x2^3", [1, 0], [], PLUS, [0]),
    ("x1^2 + x2^2 + x3^2 + 5*x1*x2 + 5*x2*x3", [0, 0, 0], ["x >= 0"], None, [0]),
    ("(x1 - 1)^2 + x2^2", [1, 0], ["x1^2 + x2^2 <= 1"], None, [0]),
    ("(x1 - x2)^2 + (x3 - 1)^2", [0, 0, 1], [], PLUS, [0]),
    ("x2^2 + x3^2 + x1*x2*x3", [3, 0, 0], ["x1 + x2 + x3 == 3"], PLUS, [0]),
]


def outcome(f, x0, constraints, bounds, minima):
    result = auglag(f, x0, constraints, bounds=bounds, display="off")
    if not result.success:
        return result.status
    return "solved" if np.isclose(result.fun, minima, rtol=1e-6, atol=1e-9).any() else "FALSE"


def main():
    random, at_point, elsewhere = np.random.RandomState(1), Counter(), Counter()
    for f, point, *rest in PROBLEMS:
        first = outcome(f, point, *rest)
        others = Counter(outcome(f, x0, *rest) for x0 in random.uniform(0, 4, (5, len(point))))
        at_point[first] += 1
        elsewhere += others
        print(f"{f:44} {first:10} {dict(others)}", flush=True)
    print(f"From the point: {dict(at_point)}\nFrom random starts: {dict(elsewhere)}")


if __name__ == "__main__":
    main()
