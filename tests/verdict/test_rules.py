"""The rules that the verdict rests on (docs/verdict.md), as properties and on hard cases."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from benchmarks import rough
from numopt_course import amoeba, classify, conjgrad, coordinate_search, nrnd_optn
from numopt_course.common.console import show_point
from numopt_course.core.judge import Judge
from numopt_course.core.objective import Objective
from numopt_course.core.scale import Scale
from numopt_course.problems import rosenbrock

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
seeds = st.integers(100, 999).map(np.random.RandomState)
QUIET = {"display": "off"}


def seeded(count):
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


def on_a_sloping_crease(random):
    """A function, and a point on its crease from which the way down runs along the crease."""
    n, weight = random.choice([2, 3, 5]), 10 ** random.uniform(0, 4)
    x, (across, along, *_) = random.uniform(1, 3, n), rough.turn(random, n)
    return lambda p: weight * abs(across @ (p - x)) + (p - x - along) @ (p - x - along), x


@seeded(40)
@given(seeds, st.lists(st.integers(-15, 0), min_size=2, max_size=4), st.integers(-14, -5))
def test_no_smaller_radius_or_tolerance_makes_a_minimum_of_a_point_on_a_slope(random, spans, tol):
    function, x = on_a_sloping_crease(random)
    f = Objective(function, n=len(x))
    judge = Judge(f, 10.0**tol)
    for span in spans:
        scale = Scale(x + 10.0**span, x)
        assert judge.look(x, f(x), scale).status == "stalled"
        assert Judge(f, 10.0**tol).last_look(x, f(x), scale).status == "stalled"


def test_lower_ground_is_remembered_where_a_closer_look_would_miss_it():
    f = Objective(lambda x: abs(x - 1) if abs(x - 1) < 1e-5 else 1 - x)
    far, close = Scale(2.0, 1.0), Scale(1.001, 1.0)
    assert Judge(f, 1e-6).look(1.0, 0.0, close).status == "minimum"
    judge = Judge(f, 1e-6)
    assert [judge.look(1.0, 0.0, scale).status for scale in (far, close)] == ["stalled"] * 2


@seeded(25)
@given(seeds, st.sampled_from(rough.FAMILIES), st.sampled_from([conjgrad, coordinate_search]))
def test_a_restart_and_classify_are_no_bolder_than_the_run(random, family, routine):
    f, x0, is_right, _ = family(random)
    first = routine(f, x0, maxit=300, **QUIET)
    again = routine(f, first.x, maxit=300, **QUIET)
    assert is_right(first.x) or not (first.success or classify(f, first.x) == "minimum")
    assert is_right(again.x) or not again.success


@seeded(25)
@given(st.sampled_from([nrnd_optn, amoeba, conjgrad]), st.integers(3, 12), st.sampled_from([0, 5]))
def test_a_huge_start_in_one_variable_does_not_blur_the_others(routine, power, best):
    f = lambda x: rosenbrock(x[:2]) + (x[2] - best) ** 2 / 2
    result = routine(f, [-1.2, 1, 10.0**power], **QUIET)
    assert result.success or routine is not nrnd_optn
    if result.success:
        assert result.x == approx([1, 1, best], abs=2e-3)
        assert show_point(result.x[:2]).rstrip(")") in result.message


@seeded(30)
@given(seeds, st.integers(10, 40), st.integers(-9, 3))
def test_a_point_far_out_on_a_plateau_is_no_minimum_in_any_units(random, power, unit):
    t, data = np.arange(400.0, 501, 5), random.uniform(0, 1, 21)
    model = lambda p: p[0] / p[1] * np.exp(-(((t - p[2]) / p[1]) ** 2) / 2)
    f = lambda x: ((model(x / 10.0**unit) - data) ** 2).sum()
    shift = random.uniform(-1, 1)
    x = 10.0 ** (power + unit) * np.array([data.mean() * np.exp(shift**2 / 2), 1, shift])
    assert classify(f, x) != "minimum" and not amoeba(f, x, maxit=600, **QUIET).success


@seeded(40)
@given(seeds, st.sampled_from([np.sum, np.max]), st.booleans())
def test_a_convex_function_has_no_saddle(random, combine, is_turned):
    n = random.choice([2, 3, 4])
    rows, best = rough.turn(random, n) if is_turned else np.eye(n), random.randint(1, 4, n)
    x = best + random.randint(-1, 2, n) @ rows
    status = classify(lambda p: combine(abs(rows @ (p - best))), x)
    assert status == ("minimum" if (x == best).all() else "stalled")


@seeded(15)
@given(st.floats(0.1, 1), st.integers(20, 40), st.sampled_from([amoeba, coordinate_search]))
def test_a_bounded_function_is_not_called_unbounded(power, sharpness, routine):
    needle = lambda x: -((1 + 10.0**sharpness * np.abs(np.sin(x)).sum()) ** -power)
    tail = lambda x: (1 + x @ x) ** -power
    for f in (needle, tail):
        assert routine(f, [3, 3.3], maxit=500, **QUIET).status != "unbounded"


def misfit(model, t, true):
    return lambda p: ((model(p, t) - model(true, t)) ** 2).sum()


CREASE = "(x-3)^2 + (y-1)^2 + 1000*abs(x+y-1)"
MEYER = misfit(
    lambda p, t: p[0] * np.exp(p[1] / (t + p[2])), np.arange(50, 126, 5), [56e-4, 6181, 345]
)
PEAK = misfit(
    lambda p, t: p[0] / p[1] * np.exp(-(((t - p[2]) / p[1]) ** 2) / 2),
    np.arange(400, 501, 5),
    [1.52, 4, 451],
)


def triangle(x):
    return -2 * x[0] - 3 * x[1] if min(x) >= 0 and sum(x) <= 1 else np.inf


@pytest.mark.parametrize(
    ("routine", "f", "x0", "best"),
    [
        (conjgrad, CREASE, [0.5, 0.5], [1.5, -0.5]),
        (conjgrad, CREASE, [0, 0], [1.5, -0.5]),
        (coordinate_search, triangle, [0.2, 0.2], [0, 1]),
        (conjgrad, MEYER, [1, 1e4, 200], [56e-4, 6181, 345]),
        (conjgrad, PEAK, [1, 15, 380], [1.52, 4, 451]),
    ],
)
def test_the_minimum_or_no_success_and_likewise_on_a_restart(routine, f, x0, best):
    for _ in range(2):
        result = routine(f, x0, **QUIET)
        assert not result.success or result.x == approx(best, rel=1e-3, abs=1e-4)
        x0 = result.x


def test_a_fit_that_runs_away_says_so():
    assert "ran away" in conjgrad(PEAK, [1, 15, 380], **QUIET).message


@pytest.mark.parametrize(
    ("routine", "f", "x0", "best"),
    [
        (coordinate_search, lambda x: abs(x - np.arange(1, 10)).sum(), [0] * 9, np.arange(1, 10)),
        (amoeba, lambda x: (x**6 * (2 + np.sin(1 / x))).sum(), [0.5, 0.7], [0, 0]),
        (amoeba, "(2*x^3*y - y^3)^2 + (6*x - y^2 + y)^2", [10, -40], [0, 0]),
        (amoeba, lambda x: abs(x - [1, 2, 3]).max(), [1, 1, 1], [1, 2, 3]),
        (amoeba, CREASE, [0, 0], [1.5, -0.5]),
        (amoeba, triangle, [0.2, 0.2], [0, 1]),
        (amoeba, "(x1 - 3)^2 + (x2 - 7)^2", [1e9, 1], [3, 7]),
    ],
)
def test_true_minima_are_recognised(routine, f, x0, best):
    result = routine(f, x0, **QUIET)
    assert (result.status, result.x) == ("minimum", approx(best, abs=1e-3))


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_amoeba_follows_a_curved_wall(seed):
    f, x0, is_right, _ = rough.curved_wall(np.random.RandomState(seed))
    result = amoeba(f, x0, **QUIET)
    assert result.success and is_right(result.x)
