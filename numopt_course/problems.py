"""Classic test problems with known minima.

Most of those in several variables are from Moré, Garbow and Hillstrom's collection (1981).

>>> problem = PROBLEMS["rosenbrock"]
>>> problem.x0, float(problem.f(problem.minima[0]))
((-1.2, 1.0), 0.0)
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Problem(NamedTuple):
    """An objective, its usual start, and the answers."""

    name: str
    f: Callable[[Any], Any]
    #: The start: a point, or for a function of one number a bracket ``(ax, bx, cx)``.
    x0: tuple[float, ...]
    #: The local minima that a search from ``x0`` may fairly find, lowest first.
    minima: tuple[Any, ...]
    #: What makes it hard.
    feature: str

    @property
    def is_scalar(self) -> bool:
        """Does f take one number, rather than an array?"""
        return isinstance(self.minima[0], float)


def rosenbrock(x: Any) -> Any:
    """A narrow, curved valley, in any number of variables. The minimum is at (1, …, 1)."""
    return sum(100 * (x[j + 1] - x[j] ** 2) ** 2 + (1 - x[j]) ** 2 for j in range(len(x) - 1))


def himmelblau(x: Any) -> Any:
    """Four minima of equal depth."""
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2


def goldstein_price(x: Any) -> Any:
    """Four minima, and values that span six orders of magnitude."""
    a, b = x[0], x[1]
    first = 19 - 14 * a + 3 * a**2 - 14 * b + 6 * a * b + 3 * b**2
    second = 18 - 32 * a + 12 * a**2 + 48 * b - 36 * a * b + 27 * b**2
    return (1 + (a + b + 1) ** 2 * first) * (30 + (2 * a - 3 * b) ** 2 * second)


def beale(x: Any) -> Any:
    """A flat floor between steep corners, and a valley that leads away to infinity."""
    return sum((y - x[0] * (1 - x[1] ** k)) ** 2 for k, y in ((1, 1.5), (2, 2.25), (3, 2.625)))


def booth(x: Any) -> Any:
    """A quadratic whose axes are not the coordinate axes."""
    return (x[0] + 2 * x[1] - 7) ** 2 + (2 * x[0] + x[1] - 5) ** 2


def six_hump_camel(x: Any) -> Any:
    """Six minima, in three pairs."""
    a, b = x[0], x[1]
    return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + 4 * (b**2 - 1) * b**2


def freudenstein_roth(x: Any) -> Any:
    """A local minimum that catches most searches before they reach the global one."""
    a, b = x[0], x[1]
    return (a - 13 + ((5 - b) * b - 2) * b) ** 2 + (a - 29 + ((b + 1) * b - 14) * b) ** 2


def powell_badly_scaled(x: Any) -> Any:
    """An extremely narrow valley along a hyperbola."""
    return (1e4 * x[0] * x[1] - 1) ** 2 + (np.exp(-x[0]) + np.exp(-x[1]) - 1.0001) ** 2


def brown_badly_scaled(x: Any) -> Any:
    """Two variables that differ by twelve orders of magnitude at the minimum."""
    return (x[0] - 1e6) ** 2 + (x[1] - 2e-6) ** 2 + (x[0] * x[1] - 2) ** 2


def mckinnon(x: Any) -> Any:
    """Convex and smooth, yet a simplex can collapse on it, at (0, 0)."""
    return (360 if x[0] <= 0 else 6) * x[0] ** 2 + x[1] + x[1] ** 2


def helical_valley(x: Any) -> Any:
    """A valley that winds round the third axis."""
    turns = math.atan2(x[1], x[0]) / (2 * math.pi)
    turns += turns < -0.25
    return 100 * ((x[2] - 10 * turns) ** 2 + (math.hypot(x[0], x[1]) - 1) ** 2) + x[2] ** 2


def powell_singular(x: Any) -> Any:
    """The Hessian is singular at the minimum."""
    a, b, c, d = x
    return (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4


def wood(x: Any) -> Any:
    """Two coupled Rosenbrock valleys, with a saddle on the way."""
    a, b, c, d = x
    valleys = 100 * (b - a**2) ** 2 + (1 - a) ** 2 + 90 * (d - c**2) ** 2 + (1 - c) ** 2
    return valleys + 10 * (b + d - 2) ** 2 + 0.1 * (b - d) ** 2


def brown_dennis(x: Any) -> Any:
    """A sum of squares that is still large at its minimum."""
    t = np.arange(1, 21) / 5
    inner = (x[0] + t * x[1] - np.exp(t)) ** 2 + (x[2] + x[3] * np.sin(t) - np.cos(t)) ** 2
    return inner @ inner


def trid(x: Any) -> Any:
    """A quadratic that couples each variable to the next, in any number of variables."""
    x = np.asarray(x)
    return ((x - 1) ** 2).sum() - x[1:] @ x[:-1]


def rastrigin(x: Any) -> Any:
    """A bowl with a dip near every point whose coordinates are whole. The lowest is 0, at 0."""
    x = np.asarray(x)
    return (x * x + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=0)


def jones(x: Any) -> Any:
    """Three minima of different depths. The lowest is near (2.67, -0.68)."""
    a, b = x[0], x[1]
    return a**4 + b**4 - 4 * a**3 - 3 * b**3 + 2 * a**2 + 2 * a * b


def lennard_jones(x: Any) -> Any:
    """The energy of a cluster of atoms, 4 Σ (r⁻¹² - r⁻⁶) over pairs. x holds x, y, z of each."""
    atoms = np.reshape(x, (-1, 3))
    first, second = _pairs(len(atoms))
    gaps = atoms.take(first, axis=0) - atoms.take(second, axis=0)
    squares = (gaps * gaps).sum(axis=1)
    attraction = 1 / (squares * squares * squares)
    return 4 * (attraction * (attraction - 1)).sum()


@functools.cache
def _pairs(count: int) -> Any:
    return np.triu_indices(count, 1)


def _argon_pair(r: float) -> float:
    return 4 * 1.65e-21 * ((3.4e-10 / r) ** 12 - (3.4e-10 / r) ** 6)


def _one(name: str, f: Callable[[float], float], x0: Any, minimum: float, feature: str) -> Problem:
    return Problem(name, f, tuple(map(float, x0)), (float(minimum),), feature)


def _many(f: Callable[[Any], Any], x0: Any, *minima: Any, name: str = "") -> Problem:
    points = tuple(tuple(map(float, point)) for point in (x0, *minima))
    return Problem(name or f.__name__, f, points[0], points[1:], f.__doc__ or "")


_ALL = [
    _one("exp_sqrt", lambda x: math.exp(x) - math.sqrt(x), (0.1, 0.2, 1), 0.175866855624598,
         "Equation 8.2."),
    _one("cosine", math.cos, (2, 3, 5), math.pi, "A symmetric dip."),
    _one("x_log_x", lambda x: x * math.log(x), (0.01, 0.5, 2), 1 / math.e, "A lopsided dip."),
    _one("quartic", lambda x: (x - 2) ** 4, (0, 1.3, 5), 2, "No curvature at the minimum."),
    _one("kink", lambda x: abs(x - 0.3) + x / 2, (-1, 0.1, 2), 0.3, "A corner at the minimum."),
    _one("at_zero", lambda x: math.exp(x) - x, (-1, 0.5, 2), 0, "Relative errors are useless."),
    _one("argon_pair", _argon_pair, (3.5e-10, 3.7e-10, 5e-10), 2 ** (1 / 6) * 3.4e-10,
         "Lennard-Jones energy in joules, of a distance in metres."),
    _one("far_away", lambda x: math.cosh(x - 1e4), (9998, 10000.5, 10003), 1e4,
         "A narrow dip far from 0."),
    _many(rosenbrock, (-1.2, 1), (1, 1)),
    _many(himmelblau, (1, 1), (3, 2), (-2.805118086952745, 3.131312518250573),
          (-3.779310253377747, -3.283185991286170), (3.584428340330492, -1.848126526964404)),
    _many(goldstein_price, (-0.5, 0.25), (0, -1), (-0.6, -0.4), (1.8, 0.2), (1.2, 0.8)),
    _many(beale, (1, 1), (3, 0.5)),
    _many(booth, (0, 0), (1, 3)),
    _many(six_hump_camel, (0.5, -0.5), (0.08984201310, -0.71265640302),
          (-0.08984201310, 0.71265640302), (1.7036067, -0.7960836), (-1.7036067, 0.7960836),
          (1.6071048, 0.5686514), (-1.6071048, -0.5686514)),
    _many(freudenstein_roth, (0.5, -2), (5, 4), (11.412778986902, -0.896805253274)),
    _many(powell_badly_scaled, (0, 1), (1.0981593297e-5, 9.1061467398),
          (9.1061467398, 1.0981593297e-5)),
    _many(brown_badly_scaled, (1, 1), (1e6, 2e-6)),
    _many(mckinnon, (1, 1), (0, -0.5)),
    _many(helical_valley, (-1, 0, 0), (1, 0, 0)),
    _many(powell_singular, (3, -1, 0, 1), (0, 0, 0, 0)),
    _many(wood, (-3, -1, -3, -1), (1, 1, 1, 1)),
    _many(brown_dennis, (25, 5, -5, -1), (-11.5944399, 13.2036300, -0.4034395, 0.2367788)),
    _many(trid, [0] * 6, (6, 10, 12, 12, 10, 6)),
    _many(rosenbrock, [0] * 8, [1] * 8,
          (-0.992909, 0.995905, 0.996844, 0.9962, 0.99365, 0.98793, 0.976243, 0.953051),
          name="rosenbrock_8"),
]  # fmt: skip

#: Every problem, by name.
PROBLEMS = {problem.name: problem for problem in _ALL}
