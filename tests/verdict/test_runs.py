"""What a run does with a verdict: when it stops, when it goes on, and when it looks again."""

import numpy as np
import pytest
from pytest import approx

from numopt_course import Column, amoeba, bisect_opt1, brent, multistart, nrnd_opt1, nrnd_optn
from numopt_course.common.errors import Stop
from numopt_course.core.differences import Differences
from numopt_course.core.judge import Judge
from numopt_course.core.objective import Objective
from numopt_course.core.run import Run
from numopt_course.core.scale import Scale
from numopt_course.matlab import fminbnd
from numopt_course.methods.support.newton_failures import newton_is_stuck, overshot
from numopt_course.methods.support.simplex import (
    first_simplex,
    fresh_simplex,
    has_settled,
    simplex_errors,
)
from numopt_course.problems import mckinnon


def run_through(points, f=lambda x: np.sum((x - 3) ** 2), h=None, tol=1e-6):
    """A run that has visited these points."""
    run = Run("amoeba", f, points[0], [Column("i", "d")], tol, 99, "min", "off")
    run.scale = Scale(points[0], 1.0 + 0 * points[0])
    if h:
        run.differences = Differences(run.f, run.scale)
        run.differences.h = h
    for i, x in enumerate(points):
        run.record((i,), x, None, 0.0)
    return run


def test_the_verdict_is_asked_only_once_the_tolerance_is_met():
    run = run_through([1.0, 3.0])
    assert (run.converged(1.1e-6), run.f.calls) == (False, 0)
    assert (run.converged(1e-6), run.verdict.status) == (True, "minimum")
    assert run_through([1.0, 3.0]).converged(1.0, stuck=True)


def test_a_stalled_run_goes_on_with_a_tighter_tolerance_until_it_stops_moving():
    run = run_through([-1.0, 2.0], h=1e-9, tol=1e-4)
    assert not run.converged()
    assert (run.tol * 1e6, run.differences.fraction) == approx((1, 0.01))
    assert [run.converged() for _ in range(3)] == [False, False, True]


@pytest.mark.parametrize(
    ("points", "status"), [([1.0, 3.0], "minimum"), ([1.0, 2.0], "stalled"), ([-5.0, 1e-6], None)]
)
def test_a_run_that_can_do_no_better_may_be_at_a_minimum_all_the_same(points, status):
    # Beside the 5 units that the last has covered, 1e-6 is as good as its minimum of 0.
    with run_through(points, *[] if status else [lambda x: x * x]) as run:
        raise Stop("stalled", "No step.")
    assert run.result().status == (status or "minimum")
    assert (run.result().message == "No step.") == (status == "stalled")


def test_a_second_look_reaches_as_far_as_the_search_has_roamed():
    floor = lambda x: max(abs(x - 1) - 0.5, 0) ** 2
    for points, status in [([1.1, 1.0], "flat"), ([1.1, 99.0, 1.0], "minimum")]:
        with run_through(points, floor) as run:
            run.converged()
        assert run.result().status == status


@pytest.mark.parametrize(
    ("steps", "stuck"),
    [
        ([1, -1, 1], True),
        ([1, 0.1, -0.96], True),
        ([1, -1, 0.9], False),
        ([1.9, -1.9, 1.9], True),
        ([1, -2.1, 1], False),
        ([1, -1], False),
        ([50, 1, -1, 1], True),
    ],
)
def test_newton_is_stuck_when_steps_within_h_stop_shrinking(steps, stuck):
    run = run_through((3 + 0.01 * np.cumsum([0, *steps])).tolist(), h=0.01)
    assert newton_is_stuck(run) == stuck
    run.converged()
    assert not newton_is_stuck(run)  # those steps have been judged


def test_newton_says_when_it_has_overshot():
    # On sqrt(1 + x**2) the step is to -x**3.
    for result in (nrnd_opt1("sqrt(1 + x^2)", 2), nrnd_optn("sqrt(1 + x1^2) + x2^2", [2, 1])):
        assert (result.status, result.message[:18]) == ("stalled", "The steps overshot")


def test_a_fresh_simplex_starts_on_the_lower_ground_and_is_wider_than_the_probes():
    run = run_through([np.zeros(2), np.array([1.0, 2])])
    assert not run.converged()
    points, values = fresh_simplex(run)
    assert values == [run.f(point) for point in points] and values[0] < run.value()
    assert np.linalg.norm((points[1:] - points[0]) / run.verdict.radius, axis=1) == approx(300)


def test_the_error_on_f_has_a_floor_where_the_minimum_is_zero():
    points = np.array([[1.0], [3.0]])
    assert simplex_errors(run_through([points[0]]), points, [0, 1e-9], 2.0) == approx((1, 5e-4))
    errors = simplex_errors(run_through([points[0]]), points, [-1.0, -1 + 1e-9], 4e6)
    assert errors[1] == approx(1e-9 / 4.000001, rel=1e-7, abs=0)


def test_when_a_simplex_has_settled():
    assert has_settled("shrink", [1.0, 1.0, 1 + 2e-16], 1e-3)
    assert not has_settled("shrink", [1.0, 1.0, 1 + 1e-14], 1e-3)
    assert not has_settled("reflect", [1.0, 1.0, 1.0], 2e-15)
    assert has_settled("reflect", [1.0, 2.0, 3.0], 5e-16)
    assert not has_settled("shrink", [0.0, 1.0, 1.0], 1e-3)


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
def test_which_answers_are_the_same_does_not_depend_on_units(unit):
    starts = [[unit * z] for z in (-1.3, -0.8, 0.7, 1.2)]
    for tilt, counts in [(0, [4]), (1e-3, [2, 2])]:
        f = lambda x, tilt=tilt: ((x[0] / unit) ** 2 - 1) ** 2 + tilt * x[0] / unit
        assert multistart(amoeba, f, starts, display="off").counts == [2, 2]
        assert multistart(amoeba, f, starts, distinct="f", display="off").counts == counts


@pytest.mark.parametrize(("left", "accurate"), [(0.5, False), (-0.5, True), (0.0, True)])
def test_bisection_keeps_the_books_bias_only_on_the_books_ground(left, accurate):
    # With h = 0.01 the difference quotient is 3 x**2 + h**2 - 12.
    result = bisect_opt1("x^3 - 12*x", left, 3, tol=1e-8)
    assert result.x == approx(2 if accurate else (4 - 1e-4 / 3) ** 0.5, abs=1e-7)


def test_a_matlab_answer_that_is_off_by_a_percent_is_no_minimum():
    survey = multistart(fminbnd, "abs(x - 1.3)", [(0, 3)], TolX=0.1, display="off")
    assert 0.003 < abs(survey.results[0].x - 1.3) < 0.05
    assert survey.results[0].status == "stalled"


def test_a_simplex_may_start_partly_behind_a_wall():
    f = lambda x: (x[0] - 3) ** 2 if x[0] <= 5 else np.inf
    assert amoeba(f, [0], simplex=[4, 9]).x == approx([3])
    assert amoeba(f, [5]).snapshots[0]["simplex"].ravel() == approx([4.95, 5])


def test_a_floor_is_not_judged_by_the_distance_from_zero_of_a_short_search():
    with run_through([1.1, 1.0], lambda x: max(abs(x - 1) - 0.03, 0) ** 2) as run:
        run.converged()
    assert run.result().status == "flat"


@pytest.mark.parametrize("centre", [0, 1000])
def test_close_minima_are_told_apart_wherever_they_lie(centre):
    f = lambda x: ((x - centre) ** 2 - 1e-6) ** 2
    starts = [centre + side * np.array([0, 0.0009, 0.002]) for side in (1, -1)]
    assert multistart(brent, f, starts, tol=1e-10, display="off").counts == [1, 1]


def test_the_first_simplex_leads_away_from_zero_and_turns_back_from_a_wall():
    x = np.array([0.5, -2, 4])
    run = run_through([x], lambda p: p @ p if p[2] <= 4 else np.inf)
    points, values = first_simplex(run, x, None)
    assert points[1:] - x == approx(np.diag([0.005, -0.02, -0.04]))
    assert values == [run.f(point) for point in points]


def test_a_simplex_that_is_all_behind_a_wall_ends_as_not_finite():
    assert amoeba(lambda x: np.inf, [0], simplex=[4, 9], display="off").status == "not finite"


def test_a_restarted_amoeba_keeps_the_value_of_its_best_vertex():
    simplex = [[0, 0], [1, 1], [(1 + 33**0.5) / 8, (1 - 33**0.5) / 8]]
    result = amoeba(mckinnon, [0, 0], simplex=simplex, display="off")
    assert "restart" in [now["move"] for now in result.snapshots]
    assert all(now["fx"] == mckinnon(now["x"]) for now in result.snapshots)
    assert result.x == approx([0, -0.5], abs=1e-4)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize(("furthest", "too_far"), [(50.0, False), (200.0, True)])
def test_an_overshoot_is_a_hundred_times_the_start(furthest, too_far, unit):
    with run_through([unit, furthest * unit], abs) as run:
        run.method, run.scale = "nrnd_opt1", Scale(unit, unit)
        raise Stop("stalled", "No step.")
    assert run.result(overshot).message.startswith("The steps overshot") == too_far


def test_a_variable_far_too_small_to_borrow_a_radius_keeps_its_own():
    """Meyer's exponential model, far along its curved valley, where x1 is about 1e-58."""
    t = 45 + 5 * np.arange(1, 17)
    y = 0.0056 * np.exp(6181 / (t + 345))

    def misfit(p):
        return np.sum((p[0] * np.exp(p[1] / (t + p[2])) - y) ** 2)

    shape = np.exp(654e3 / (t + 4380))
    x = np.array([shape @ y / (shape @ shape), 654e3, 4380])
    start = np.array([242.0, 361e3, 23825])
    judge, scale = Judge(Objective(misfit, "min", 3), 1e-6), Scale(start, start)
    assert judge.look(x, misfit(x), scale).status != "minimum"


def test_a_wild_excursion_does_not_make_a_far_point_count_as_zero():
    def brown(x):
        a, b = x / 53.346408107778906 + [1e6, 2e-6]
        return (a - 1e6) ** 2 + (b - 2e-6) ** 2 + (a * b - 2) ** 2

    start = 53.346408107778906 * (1 - np.array([1e6, 2e-6]))
    result = nrnd_optn(brown, start, display="off")
    assert not result.success or result.fun < 1e-6
