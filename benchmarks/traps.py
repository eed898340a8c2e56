"""Objectives with no minimum, where any success is false; and roots for fzero."""

import math

from numopt_course.problems import Problem


def _trap(name, f, x0):
    # The "minimum" only gives `random_case` a length and a point to shift by.
    point = 1 + 1e-9 if len(x0) == 3 else tuple(v + 0.37 for v in x0)
    return Problem(name, f, x0, (point,), "trap")


TRAPS = [
    _trap("pole", lambda x: -1 / abs(x - 1), (0, 0.7, 3)),
    _trap("logarithm", lambda x: math.log(abs(x - 1)), (0, 0.7, 3)),
    _trap("inflection", lambda x: (x - 1) ** 3, (0.2, 1.7, 3)),
    _trap("tail", lambda x: math.exp(-x), (0, 0.7, 3)),
    _trap("hill", lambda x: math.exp(-x * x), (-0.3, 0.4, 3)),
    _trap("oblique saddle", lambda x: x[0] ** 2 + x[1] ** 2 + 3 * x[0] * x[1], (1, 1)),
    _trap("cubic ridge", lambda x: (x[0] - x[1]) ** 2 + (x[0] + x[1]) ** 3, (1, 0.5)),
    _trap("Peano", lambda x: (x[1] - x[0] ** 2) * (x[1] - 2 * x[0] ** 2), (0, 1)),
    _trap("valley tail", lambda x: (x[0] - x[1]) ** 2 + math.exp(-x[0] - x[1]), (1, 0.5)),
    _trap("tilted valley", lambda x: 1e4 * (x[0] - x[1]) ** 2 + 1e-3 * (x[0] + x[1]), (1, 0.5)),
    _trap("tilted crease", lambda x: abs(x[0] - 2 * x[1]) + 0.01 * x[0], (0.1, 0.2)),
    _trap("point charge", lambda x: -1 / math.hypot(x[0] - 1, x[1] - 2), (0.1, 0.2)),
]

ROOTS = [
    Problem("cubic", lambda x: x**3 - 2 * x - 5, (1, 2, 3), (2.0945514815423265,), "root"),
    Problem("cosine", lambda x: math.cos(x) - x, (0, 0.5, 1), (0.7390851332151607,), "root"),
    Problem("lambert", lambda x: x * math.exp(x) - 1, (-1, 0, 3), (0.5671432904097838,), "root"),
    Problem("steep", lambda x: x**9 - 0.5, (0, 1, 2), (0.5 ** (1 / 9),), "root"),
]
