"""Finite differences, their steps, and the lengths that follow a problem's own scale."""

import math

import numpy as np
import pytest
from pytest import approx

from numopt_course import nrnd_opt1, nrnd_optn
from numopt_course.common.errors import Stop
from numopt_course.common.rounding import rounding
from numopt_course.core.differences import Differences, first_step, scale_at
from numopt_course.core.objective import Objective
from numopt_course.core.scale import Scale, rms
from numopt_course.methods.support.line_lengths import balance, first_trial


def differences(f, start, step=None, **options):
    guarded = Objective(f, n=len(start) if np.ndim(start) else None)
    return Differences(guarded, Scale(start, abs(start) + (start == 0)), step, **options)


def close(value, rel=1e-9):
    return approx(value, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("x", "h"), [(0.5, 0.005), (-0.5, 0.005), (30.0, 0.01), (-30.0, 0.01), (1e-10, 1e-12)]
)
def test_the_step_is_one_percent_of_x_and_at_most_a_hundredth(x, h):
    # The centred difference of t**3 is 3 t**2 + h**2, and its second difference is exact.
    d = differences(lambda t: t**3, x)
    assert d.slope(x) == close(3 * x**2 + h**2)
    assert (d.h, d.f.calls) == (close(h), 2)
    assert d.slope_and_curvature(x, x**3) == close((3 * x**2 + h**2, 6 * x), 1e-7)
    assert d.f.calls == 4


def test_the_step_at_zero_far_away_and_on_request():
    d = differences(lambda t: t, 2.0)
    assert (d.slope(0.0), d.h) == close((1, 1e-6))
    assert (d.slope(1e9), d.h) == close((1, 1e3), 1e-6)
    assert (d.slope(5.0, step_at=0.25), d.h) == close((1, 0.0025))
    assert differences(lambda t: t**3, 2.0, step=0.5).slope(2.0) == 12.25


@pytest.mark.parametrize("unit", [1e-12, 1.0, -3.0, 1e12])
@pytest.mark.parametrize("z", [0.0, 1.0, 2.5])
def test_accurate_slopes_have_eight_digits_in_any_units(unit, z):
    d = differences(lambda t: math.exp(t / unit), unit, accurate=True)
    assert d.slope(z * unit) == close(math.exp(z) / unit, 1e-8)


def test_a_short_step_is_measured_as_it_was_rounded():
    d = differences(lambda t: t - 1e9, 1e9 - 1, accurate=True)
    assert d.slope(1e9) == 1


@pytest.mark.parametrize("x", [1e-9, 0.5])
def test_a_step_that_f_cannot_feel_is_lengthened(x):
    f = lambda t: 1e10 + (t - 3) ** 2
    slope, curvature = differences(f, x).slope_and_curvature(x, f(x))
    assert (slope, curvature) == close((2 * (x - 3), 2), 1e-3)
    assert differences(f, 1e-9).slope(1e-9) == close(-6, 1e-3)
    assert differences(f, x, step=1e-9).slope(x) == 0  # the student's step is never changed


def test_a_straight_line_has_no_curvature_from_rounding():
    f = lambda t: 0.1 * t + 0.7
    assert differences(f, 0.3).slope_and_curvature(0.3, f(0.3)) == (close(0.1), 0)
    assert differences(lambda t: 5.0, 0.3).slope_and_curvature(0.3, 5.0) == (0, 0)


def test_a_step_that_leaves_the_domain_is_shortened():
    d = differences(lambda t: math.sqrt(t - 1), 1.0005)
    assert d.slope(1.0005) == close((0.0006**0.5 - 0.0004**0.5) / 0.0002)
    assert d.h == close(1e-4)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("fx", [None, 2.0])
def test_on_the_edge_of_the_domain_there_is_a_slope_but_no_curvature(side, fx):
    d = differences(lambda t: 3 * t - 1 if side * (t - 1) >= 0 else math.nan, 1.0)
    assert d.slope(1.0, fx) == close(3, 1e-5)
    with pytest.raises(Stop, match="f returned NaN right beside 1,"):
        d.slope_and_curvature(1.0, 2.0)
    with pytest.raises(Stop, match="f is infinite right beside 1,"):
        differences(lambda t: 0 if t == 1 else math.inf, 1.0).slope(1.0)


def test_gradient_and_hessian_of_a_quadratic():
    hessian = np.array([[4.0, 1, -2], [1, 6, 3], [-2, 3, 10]])
    x, f = np.array([0.2, -0.7, 5]), lambda p: p @ hessian @ p / 2
    d = differences(f, x)
    gradient, estimate = d.gradient_and_hessian(x, f(x))
    assert (gradient, estimate) == (close(hessian @ x), close(hessian, 1e-7))
    assert (d.h, d.f.calls) == (close([0.002, 0.007, 0.01]), 2 * 3**2)
    d = differences(f, x, accurate=True)
    assert (d.gradient(x, f(x)), d.f.calls) == (close(hessian @ x, 1e-7), 2 * 3)


@pytest.mark.parametrize("gain", [1e-20, 1, 1e20])
@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
def test_whether_a_hessian_is_singular_does_not_depend_on_units(gain, unit):
    def run(weight):
        f = lambda x: gain * ((x[0] + x[1] / unit - 3) ** 2 + weight * (x[0] - 1) ** 2)
        return nrnd_optn(f, [2.3, 1.7 * unit], display="off")

    assert run(1e-4).x == close([1, 2 * unit], 1e-4)
    # Rounding may lend the level valley some curvature. Its floor is a right answer too.
    level = run(0)
    assert level.message.startswith("The Hessian is singular") or (unit > 1 and level.success)
    assert not level.success or level.x[0] + level.x[1] / unit == close(3, 1e-6)


def test_no_newton_step_on_a_straight_line():
    result = nrnd_opt1(lambda x: 2 * x, 3)
    assert (result.status, result.nit) == ("stalled", 0)
    assert result.message.startswith("The second derivative is zero at x = 3:")


@pytest.mark.parametrize(
    ("f", "x", "step"),
    [
        (lambda t: (t - 3) ** 2, -2.0, 0.02),
        (lambda t: (t - 3) ** 2, 0.0, 0.01),
        (lambda t: 7.0, 2.0, 0.02),
        (lambda t: 7.0, 0.0, 0.01),
        (lambda t: t * t, 0.0, 0.01),
        # Steps of 1e-2, 1e-4, ...: the first over which the parabola is nearly straight.
        (lambda t: (t / 1e-9 - 3) ** 2, 0.0, 1e-10),
        (lambda t: (t / 1e-9) ** 2 - 6 * t / 1e-9 + math.cos(t / 1e-9), 0.0, 1e-10),
        (lambda t: 1 + t * t, 0.0, 0.01),
        (lambda t: -5 + (t / 1e-9 - 3) ** 2, 0.0, 1e-10),
        # Steps of 1e-11, 1e-10, ...: the first that changes f by 1 part in 10,000.
        (lambda t: (t - 3) ** 2, 1e-9, 1e-3),
    ],
)
def test_the_first_step(f, x, step):
    assert first_step(f, x, f(x)) == close(step)


def test_the_scale_of_a_start():
    f, x = Objective(lambda p: (p - 3) @ (p - 3), n=3), np.array([-50, 0.2, 0])
    assert scale_at(f, x, f(x)).reference == close([50, 0.2, 1])
    assert scale_at(f, x, f(x), np.full(3, 1e-3)).reference == close([50, 0.2, 0.1])


@pytest.mark.parametrize(
    ("a", "b", "middle", "reference"),
    [(2, 10, 6, 2), (-10, -2, -6, 2), (9, 8, 8.5, 1), (0, 4, 2, 4)],
)
def test_the_scale_of_a_bracket(a, b, middle, reference):
    scale = Scale.of_bracket(float(a), float(b))
    assert (scale.start, scale.reference, scale.span(99)) == (middle, reference, abs(b - a))


def test_errors_are_relative_except_at_zero():
    scale = Scale(3.0, 2.0)
    assert [scale.size(x) for x in (-5, 1e-9, 0)] == close([5, 1e-9, 2e-5])
    assert scale.span(-1.0) == 4
    x = np.array([1e-5, 1e-4, -7, 1e4, 1e5])
    assert Scale(x, abs(x)).unit(x).tolist() == [1e-5, 1, 1, 1, 1e5]
    assert Scale(x, np.ones(5)).unit(x).tolist() == [1, 1, 1, 1, 1e5]


def test_the_books_home_ground_is_positive_x_of_ordinary_size():
    ordinary = [Scale(1.0, 1.0).is_ordinary(x) for x in (-1, 9e-5, 1e-4, 1e4, 1.1e4)]
    assert ordinary == [False, False, True, True, False]
    assert Scale.of_bracket(0.01, 5.0).is_ordinary(1)
    assert not Scale.of_bracket(-0.01, 5.0).is_ordinary(1)
    assert not Scale(2e4, 1.0).is_ordinary(1)


def test_rms_and_rounding():
    assert rms(np.array([1e200, -7e200])) == close(5e200)
    for value in (0.0, -1.0, 1.9, 1e-300):
        assert math.ulp(value) < rounding(value) <= max(8 * math.ulp(value), 1e-319)


def test_the_first_trial_of_a_line_search():
    trials = [first_trial(np.array([g]), np.array([2.0]), as_book=True) for g in (1e-3, 4, 1e7)]
    assert trials == close([2000, 1, 2e-7])
    assert first_trial(np.array([4.0]), np.array([-2.0]), as_book=False) == 0.5


@pytest.mark.parametrize("steps", [[0.1, -0.3], [1e-12, 0]])
def test_balanced_units_are_the_inverse_roots_of_the_curvatures(steps):
    f, x = Objective(lambda p: 5 + 4 * p[0] ** 2 + 1e4 * (p[1] - 2) ** 2, n=2), np.array([0.5, 2])
    assert balance(f, x, f(x), np.array(steps)) == close([1, 0.02], 1e-2)


def test_without_curvature_the_steps_are_the_units():
    f, x = Objective(lambda p: p[0] ** 2, n=2), np.ones(2)
    assert balance(f, x, f(x), np.array([0.1, -0.4])) == close([0.25, 1])


@pytest.mark.parametrize(
    ("x", "options", "kept"),
    [(0.5, {}, True), (1e-5, {}, False), (1e5, {}, False), (0.5, {"accurate": True}, False)],
)
def test_only_the_books_step_is_kept_when_f_can_just_feel_it(x, options, kept):
    def step(signal):
        """The step taken where the second difference over the usual one is so many roundings."""
        d = differences(
            lambda t: 1 + signal * rounding(1) / 2 * ((t - x) / usual) ** 2, x, **options
        )
        d.slope_and_curvature(x, 1.0)
        return d.h / usual

    plain = differences(lambda t: (t - x) ** 2, x, **options)
    plain.slope_and_curvature(x, 0.0)
    usual = plain.h
    assert step(50) >= 10 and step(2e4) == 1
    assert (step(200) == 1, step(5000) == 1) == (kept, kept)


def test_a_step_is_not_lengthened_out_of_the_domain():
    d = differences(lambda t: 1e15 + t * t if t > -0.2 else math.nan, 0.5)
    assert (d.slope_and_curvature(0.5, 1e15 + 0.25)[1], d.h) == (0, 0.005)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_accurate_steps_follow_the_start_and_then_x(unit):
    d = differences(lambda t: t, unit, accurate=True)
    steps = [(d.slope(x * unit), d.h / unit)[1] for x in (1, 0.1, 1e-5)]
    assert steps == close([1e-5, 1e-6, 1e-7])


@pytest.mark.parametrize(("b", "accurate"), [(9e3, False), (1.1e4, True)])
def test_a_bracket_that_reaches_past_the_books_ground_gets_accurate_slopes(b, accurate):
    assert Differences(Objective(abs), Scale.of_bracket(1.0, b)).accurate == accurate


@pytest.mark.parametrize(
    ("f", "step"),
    [
        (lambda t: 1 + t + 20 * t * t, 1e-4),  # it bends by 20% of its slope over 0.01
        (lambda t: 1 + t + 2 * t * t, 0.01),
        (lambda t: 1 + max(t, 0) + 1e3 * t * t, 0.01),
        (lambda t: 1 + t * t + 1e-11 * t, 0.01),  # that slope is lost in rounding
    ],
)
def test_the_first_step_at_zero_is_one_over_which_f_is_straight(f, step):
    assert first_step(f, 0.0, f(0.0)) == close(step)


def test_the_first_step_is_lengthened_until_f_changes_ahead():
    assert first_step(lambda t: 1 + 2e-7 * max(t - 1, 0), 1.0, 1.0) == close(0.1)


def test_a_variable_that_does_nothing_makes_the_hessian_singular():
    with np.errstate(all="raise"):
        d = differences(lambda x: x[0] ** 2, np.ones(2))
        hessian = d.gradient_and_hessian(np.ones(2), 1.0)[1]
        with pytest.raises(Stop, match="The Hessian is singular"):
            d.require_curvature(np.ones(2), hessian)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize("x", [[0.5, 2], [0.5, 0]])
def test_balancing_after_a_step_that_left_a_variable_where_it_was(x, unit):
    f = Objective(lambda p: 5 + math.cosh(p[0] / unit - x[0]) + math.cosh(p[1] / unit - x[1]), n=2)
    point = unit * np.array(x)
    assert balance(f, point, f(point), np.array([1e-3 * unit, 0])) == close([1, 1], 2e-2)
