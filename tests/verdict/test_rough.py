"""The verdict where f is no bowl: kinks, walls, poles, ties and noise."""

import math
from random import Random

import numpy as np
import pytest
from pytest import approx

from numopt_course import amoeba, bfgs, classify, conjgrad, coordinate_search
from numopt_course.core.judge import Judge
from numopt_course.core.objective import Objective
from numopt_course.core.scale import Scale
from numopt_course.verdict.creases import way_down
from numopt_course.verdict.poles import zoom

INF = math.inf


def verdict_at(f, x, start):
    """The verdict on a search from ``start`` to ``x``, and the calls that it took."""
    x, start = (np.array(v, dtype=float) if np.ndim(v) else float(v) for v in (x, start))
    f = Objective(f, n=len(x) if np.ndim(x) else None)
    with np.errstate(all="ignore"):
        return Judge(f, 1e-6).look(x, f(x), Scale(start, abs(start))), f.calls - 1


def hiss(x):
    return Random(np.asarray(x).tobytes()).uniform(-1, 1)


@pytest.mark.parametrize("move", [1e-5, 1e-9, 1e-13])
@pytest.mark.parametrize("centre", [1.0, -3e7])
def test_a_pole_is_told_from_a_cusp_however_close_the_search_has_come(move, centre):
    def ask(shape):
        f = lambda p: shape(abs(p[0] / centre - 1) + 1e-30)
        x = np.array([centre * (1 + move / 3)])
        return zoom(f, x, f(x), np.array([[move * abs(centre)]]))

    assert ask(math.log) and ask(lambda r: -(r**-0.5))
    assert not ask(math.sqrt) and not ask(lambda r: r**0.15)


def test_a_wall_hides_no_pole_and_single_precision_makes_none():
    x, moves = np.array([1 + 1e-9, 2.0]), np.diag([1e-5, 1e-5])
    walled = lambda p: math.log(p[0] - 1) + abs(p[1] - 2) if p[0] > 1 else INF
    assert zoom(walled, x, walled(x), moves[:1])
    single = lambda p: float(np.float32(7 + abs(p[0] - 1) ** 0.5))
    assert not zoom(single, x, single(x), moves[:1])


def crease(k, seed, tilt):
    """A function of a direction. It has a sharp floor, which falls one way by ``tilt``."""
    turn = np.linalg.qr(np.random.RandomState(seed).standard_normal((k, k)))[0]
    return Objective(lambda move: np.abs(turn[1:] @ move).sum() + tilt(turn[0] @ move), n=k)


def descend(g, k):
    return way_down(g, np.full(k, 100), np.full(k, 1e4), 1e-12)


@pytest.mark.parametrize("k", [2, 3, 8, 20])
def test_a_way_down_of_one_part_in_a_hundred_thousand_is_found_within_a_budget(k):
    creases = [crease(k, seed, lambda z: 1e-5 * z) for seed in range(6)]
    assert {descend(g, k) for g in creases} == {"stalled"}
    assert max(g.calls for g in creases) < 300 * k


@pytest.mark.parametrize("k", [2, 3, 8, 20])
@pytest.mark.parametrize("off", [0, 0.3, 20])
def test_a_kinked_minimum_close_by_is_confirmed_within_a_budget(k, off):
    creases = [crease(k, seed, lambda z: (abs(z - off) - off) / 9) for seed in range(6)]
    assert {descend(g, k) for g in creases} == {"minimum"}
    assert max(g.calls for g in creases) < 300 * k


def test_a_crease_may_curve_down_from_a_point_where_it_has_no_slope():
    assert descend(crease(3, 0, lambda z: -1e-6 * z * z), 3) == "stalled"


@pytest.mark.parametrize("side", [1, -1])
def test_a_narrow_gap_between_walls_is_not_taken_for_a_corner(side):
    def g(move):
        inside = side * move[0] > 0 and math.hypot(*move[1:]) < 0.01
        return -move[1] - 1e-3 * abs(move[0]) if inside else INF

    assert descend(g, 3) != "minimum"


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
@pytest.mark.parametrize("offset", [-5.0, 0.0, 5.0])
@pytest.mark.parametrize(
    ("shape", "status"),
    [
        (lambda u, v: u * v, "saddle"),
        (lambda u, v: -u * v, "saddle"),
        (lambda u, v: (u * v) ** 2, "flat"),
        (lambda u, v: max(u * v, 0), "flat"),
        (max, "stalled"),  # two terms are tied, and f falls only if both variables do
        (lambda u, v: max(u, v, 0), "flat"),
        (lambda u, v: abs(u - v), "minimum"),
        (lambda u, v: abs(u - v) + 1e-3 * u, "stalled"),
        (lambda u, v: abs(u - v) + 1e-3 * abs(u), "minimum"),
        (lambda u, v: 1e4 * abs(u - 1e-4 * v) + abs(v) + 1.01 * v, "stalled"),
    ],
)
def test_what_lies_between_the_axes(shape, status, offset, unit):
    f = lambda x: offset + shape(x[0] / unit - 1, x[1] / unit - 1)
    assert verdict_at(f, [unit, unit], [2 * unit, 3 * unit])[0].status == status


def test_the_corner_of_a_region_of_nan_is_no_minimum_but_that_of_a_wall_is():
    def corner(outside):
        return verdict_at(lambda x: x.sum() if x.min() >= 1 else outside, [1, 1], [2, 3])[0]

    assert corner(math.nan).status == "not finite"
    assert (corner(INF).status, corner(INF).remark) == ("minimum", "wall")


@pytest.mark.parametrize("f", [lambda x: abs(x - 1), lambda x: (x - 1) ** 4])
def test_a_convex_dip_in_one_variable_is_cheap(f):
    verdict, calls = verdict_at(f, 1, 3)
    assert (verdict.status, calls < 25) == ("minimum", True)


@pytest.mark.parametrize("offset", [-1e-3, 0.0, 1e-3])
def test_a_noisy_valley_is_not_called_level(offset):
    def valley(noise):
        f = lambda x: offset + (x[0] - x[1]) ** 2 + noise * hiss(x)
        return verdict_at(f, [1, 1], [2, 3])[0]

    assert (valley(0).status, valley(0).remark) == ("minimum", "valley")
    assert valley(1e-10).status == "flat"


def test_noise_among_many_variables_is_not_taken_for_a_slope():
    f = lambda x: (x - 1) @ (x - 1) + 1e-7 * hiss(x)
    verdict = verdict_at(f, np.ones(45), np.full(45, 3))[0]
    assert (verdict.status, verdict.remark) in [("minimum", ""), ("minimum", "blurred")]


@pytest.mark.parametrize(("noise", "remark"), [(1e-12, ""), (1e-6, "blurred")])
def test_a_minimum_blurred_by_noise_says_so(noise, remark):
    verdict = verdict_at(lambda x: (x - 1) ** 2 + noise * hiss(x), 1, 2)[0]
    assert (verdict.status, verdict.remark) == ("minimum", remark)
    assert verdict.radius == approx(max(2e-4, 5 * noise**0.5), rel=1.5)


def turned(shape, angle):
    """``shape`` about the point (2, 3), with its axes turned by ``angle``."""
    c, s = math.cos(angle), math.sin(angle)
    return lambda x: shape(c * (x[0] - 2) + s * (x[1] - 3), c * (x[1] - 3) - s * (x[0] - 2))


@pytest.mark.parametrize("angle", [0.2, 0.7, 1.3, 2.0, 2.9])
@pytest.mark.parametrize(
    "shape",
    [
        lambda u, v: (u - 1) ** 2 + v**2 + 1e3 * max(u, 0),
        lambda u, v: u**2 + v**2 + 1e3 * max(u, 0),
        lambda u, v: abs(u) ** 0.5 + abs(v) ** 0.5,
        lambda u, v: 10 * abs(u) ** 0.5 + v**2,
    ],
)
def test_a_minimum_at_the_edge_of_a_penalty_or_in_a_cusp_is_confirmed(shape, angle):
    verdict, calls = verdict_at(turned(shape, angle), [2, 3], [4, 1])
    assert verdict.status == "minimum" and calls < 1000


def test_a_kink_beside_one_axis_is_not_taken_for_noise():
    f = lambda x: 7 + abs(x - 1).sum() + 0.5 * abs(x[0] - 1.00022) + 0.5 * abs(x[0] - 0.99978)
    verdict = verdict_at(f, [1, 1, 1], [2, 3, 4])[0]
    assert (verdict.status, verdict.remark) == ("minimum", "") and max(verdict.radius) < 3e-4


def bukin_6(x):
    return 100 * abs(x[1] - 0.01 * x[0] ** 2) ** 0.5 + 0.01 * abs(x[0] + 10)


@pytest.mark.parametrize("x", [-14.0, -11.3, -10.0, -9.5, -6.1, 2.7])
def test_only_the_lowest_point_of_a_curved_cusp_is_a_minimum(x):
    assert (classify(bukin_6, [x, 0.01 * x**2]) == "minimum") == (x == -10)


@pytest.mark.parametrize("routine", [amoeba, bfgs, conjgrad, coordinate_search])
@pytest.mark.parametrize("start", [(-13.0, 2.0), (-7.0, -1.0)])
def test_a_search_caught_in_a_cusp_claims_no_minimum_there(routine, start):
    result = routine(bukin_6, start, display="off")
    assert not result.success or result.x == approx([-10, 1], rel=1e-3)


@pytest.mark.parametrize("x", [7.762438886835268, 7.8, 7.9])
def test_a_winding_valley_is_not_taken_for_a_kink_where_it_turns(x):
    f = lambda p: 1 + math.exp(-1.95 * p[0]) + (p[1] - math.sin(p[0])) ** 2
    assert classify(f, [x, math.sin(x)]) != "minimum"


@pytest.mark.parametrize(("b", "c"), [(152_807.0, 2e3), (590_114.0, 4e3), (1_312_091.0, 6e3)])
def test_the_floor_of_a_narrow_exponential_valley_is_no_minimum(b, c):
    # Synthetic data from Meyer's model. At each point, a and b are the best for that c.
    t = np.arange(50, 130, 5)
    y = 0.0056 * np.exp(6181 / (t + 345))
    f = lambda p: ((p[0] * np.exp(p[1] / (t + p[2])) - y) ** 2).sum()
    shape = np.exp(b / (t + c))
    assert classify(f, [shape @ y / (shape @ shape), b, c]) != "minimum"
