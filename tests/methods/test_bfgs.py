"""The quasi-Newton method: its update, its line search, its rate, and bad input."""

import math
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import rosen, rosen_der

from numopt_course import bfgs, conjgrad, multistart, plot, stepper
from numopt_course.book.part2.bfgs import bean, fminunc_example
from numopt_course.book.short_forms import read_table
from numopt_course.cli import main
from numopt_course.listings.bfgs_short import bfgs_short
from numopt_course.methods.bfgs import updated
from numopt_course.methods.support.wolfe import Point, wolfe_step
from numopt_course.plots.drawings import track_of
from numopt_course.plots.drawings.quasi_newton import model_contour, quasi_newton
from numopt_course.problems import PROBLEMS

OFF = {"display": "off"}
START = np.array([-1.2, 1])


def complex_step(f):
    return lambda x: np.array([f(x + 1e-30j * e).imag / 1e-30 for e in np.eye(len(x))])


def positive_definite(random, n):
    root = random.standard_normal((n, n))
    return root @ root.T + np.eye(n)


@pytest.mark.parametrize("n", [1, 2, 7])
def test_the_update_is_the_inverse_of_the_formula_for_the_hessian(n):
    random = np.random.RandomState(n)
    b, s = positive_definite(random, n), random.standard_normal(n)
    y = positive_definite(random, n) @ s
    new = updated(np.linalg.inv(b), s, y)
    direct = b - np.outer(b @ s, b @ s) / (s @ b @ s) + np.outer(y, y) / (s @ y)
    assert new @ direct == approx(np.eye(n), abs=1e-10)
    assert new @ y == approx(s)
    assert updated(b, s, -y) is b


def test_exact_lines_on_a_quadratic_give_the_inverse_hessian_in_n_steps():
    a = positive_definite(np.random.RandomState(0), 5)
    x, inverse = np.ones(5), np.eye(5)
    for _ in range(5):
        d = -inverse @ a @ x
        s = -(a @ x) @ d / (d @ a @ d) * d
        x, inverse = x + s, updated(inverse, s, a @ s)
    assert x == approx(0, abs=1e-10)
    assert inverse == approx(np.linalg.inv(a))


@pytest.mark.parametrize("parabolic", [True, False])
@pytest.mark.parametrize("length", [1e-9, 1e-3, 1, 1e6])
def test_the_line_search_meets_both_conditions(length, parabolic):
    start = Point(START, rosen(START), rosen_der(START))
    d = -length * start.gradient / 200
    t, new = wolfe_step(rosen, lambda x, fx: rosen_der(x), start, d, parabolic=parabolic)
    assert new.x == approx(START + t * d)
    assert rosen(new.x) <= start.fx + 1e-4 * t * (start.gradient @ d)
    assert rosen_der(new.x) @ d >= 0.9 * (start.gradient @ d)


def test_the_line_search_refuses_to_go_uphill():
    start = Point(START, rosen(START), rosen_der(START))
    assert wolfe_step(pytest.fail, pytest.fail, start, start.gradient) == (0, start)


def test_the_rate_is_superlinear_and_the_last_steps_are_full():
    result = bfgs(rosen, START, grad=rosen_der, tol=1e-10, **OFF)
    errors = [e for s in result.snapshots if (e := math.dist(s["x"], [1, 1])) > 1e-13]
    ratios = [b / a for a, b in pairwise(errors)]
    assert max(ratios[-3:]) < 0.05 < 0.5 < np.median(ratios)
    assert result.table.column("t")[len(errors) - 5 : len(errors)] == [1] * 5


@pytest.mark.parametrize(
    ("units", "gain"),
    [([1e-10, 1e11], 1e-21), ([1e100, 1e-100], 1e50), ([1, 1], 1e-280), ([3e-7, 3e-7], 1e200)],
)
def test_the_steps_are_the_same_in_any_units(units, gain):
    plain = bfgs(rosen, START, **OFF)
    scaled = bfgs(lambda x: gain * rosen(x / units), START * units, **OFF)
    assert scaled.success
    assert scaled.x / units == approx(1, abs=1e-6)
    assert scaled.snapshots[6]["x"] / units == approx(plain.snapshots[6]["x"], rel=1e-3)
    assert abs(scaled.nit - plain.nit) <= 5


@pytest.mark.parametrize("unit", [1e-10, 1e-3, 1e4, 1e11])
def test_a_start_at_zero_gives_no_hint_of_the_units(unit):
    result = bfgs(lambda x: rosen(x / [unit, 1 / unit]), [0, 0], **OFF)
    assert result.success
    assert result.x / [unit, 1 / unit] == approx(1, abs=1e-5)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_a_first_matrix_in_the_wrong_units_is_recovered_from(unit):
    result = bfgs(lambda x: rosen(x / unit), START * unit, hess_inv0=np.eye(2), **OFF)
    assert (result.success, result.x / unit) == (True, approx(1, abs=1e-5))


def test_it_solves_the_classic_problems_with_under_half_of_conjgrads_evaluations():
    problems = [problem for problem in PROBLEMS.values() if not problem.is_scalar]
    ours, theirs = ([run(p.f, p.x0, **OFF) for p in problems] for run in (bfgs, conjgrad))
    assert all(result.success for result in ours)
    assert np.mean([math.log2(a.nfev / b.nfev) for a, b in zip(ours, theirs, strict=True)]) < -1


def test_it_goes_on_from_the_lower_ground_that_the_verdict_found():
    result = bfgs(lambda x: rosen(x - 1e5), START + 1e5, **OFF)
    assert (result.success, result.x - 1e5) == (True, approx(1, abs=1e-2))
    sentences = [quasi_newton(track_of(result), k).sentence for k in range(result.nit + 1)]
    assert any("starts afresh" in sentence for sentence in sentences)
    assert all(b <= a for a, b in pairwise(result.table.column("f")))


def test_a_step_out_of_the_domain_is_shortened():
    result = bfgs(lambda x: x[0] - 2 * math.log(x[0]) + x[1] * math.log(x[1]), [90, 10], **OFF)
    assert (result.success, result.x) == (True, approx([2, 1 / math.e]))


def test_it_gives_up_soon_at_a_wall():
    result = bfgs(lambda x: (x[0] - 3) ** 2 + (x[1] - 9) ** 2 if x[0] < 1 else math.inf, [0, 0])
    assert (result.status, result.nfev < 10_000) == ("stalled", True)
    assert "amoeba" in result.message


@pytest.mark.parametrize(
    ("f", "start", "status"),
    [
        ("x1^2 - x2^2 + x2^4", [1, 0], "saddle"),
        ("x1 + x2", [1, 1], "unbounded"),
        ("(x1 - 1)^2 + 0*x2", [3, 1], "flat"),
        ("sqrt(x1) + x2^2", [1, 1], "not finite"),
    ],
)
def test_what_is_no_minimum_is_named(f, start, status):
    result = bfgs(f, start, **OFF)
    assert (result.status, result.success) == (status, False)


@pytest.mark.parametrize("wrong", [lambda x: -rosen_der(x), lambda x: [1, 1], lambda x: [0, 0]])
def test_a_wrong_gradient_is_no_success(wrong):
    result = bfgs(rosen, START, grad=wrong, **OFF)
    assert result.status == "stalled"
    assert "check it against f" in result.message


def test_grad_saves_evaluations_and_shares_args_and_the_goal():
    def f(x, a):
        return -rosen(x - a)

    given = bfgs(f, [0, 0], grad=lambda x, a: -rosen_der(x - a), args=(2,), goal="max", **OFF)
    plain = bfgs(f, [0, 0], args=(2,), goal="max", **OFF)
    assert (given.status, given.x, plain.x) == ("maximum", approx(3), approx(3))
    assert given.nfev - given.nprobe < (plain.nfev - plain.nprobe) / 2


def test_the_true_inverse_hessian_makes_the_first_step_newtons():
    a = np.array([[2.0, 1], [1, 5]])
    f = lambda x: (x - 3) @ a @ (x - 3) / 2
    result = bfgs(f, [1, 9], grad=lambda x: a @ (x - 3), hess_inv0=np.linalg.inv(a), **OFF)
    assert result.snapshots[1]["x"] == approx([3, 3])


@pytest.mark.parametrize(
    "given", [np.eye(3), [1, 1], -np.eye(2), [[1, 2], [2, 1]], [[2, 1], [0, 2]]]
)
def test_a_bad_first_matrix_is_refused(given):
    with pytest.raises(ValueError, match="hess_inv0 must be a symmetric, positive definite"):
        bfgs(pytest.fail, [1, 2], hess_inv0=given)


def test_too_many_variables_are_refused_before_f_is_called():
    with pytest.raises(ValueError, match="at most 2000 variables.*conjgrad"):
        bfgs(lambda x: pytest.fail(), np.ones(2001))


@pytest.mark.parametrize(
    ("f", "start"),
    [
        (fminunc_example, [-1, 1]),
        (bean, [0.3, 2]),
        (lambda x: bean(x) + x[2] ** 4 - x[2], [1, 2, 3]),
    ],
)
def test_the_listing_has_the_full_routines_rows(f, start, capsys):
    x, _ = bfgs_short(f, start)
    short = read_table(capsys.readouterr().out)
    as_listed = {"grad": complex_step(f), "hess_inv0": np.eye(len(x)), "parabolic": False}
    full = bfgs(f, start, **as_listed, **OFF)
    assert (short.columns, len(short)) == (full.table.columns, len(full.table))
    for ours, theirs in zip(short.rows[1:], full.table.rows[1:], strict=True):
        assert ours[:-2] == approx(theirs[:-2], abs=1e-6)
        assert ours[-2:] == approx(theirs[-2:], rel=6e-3, abs=1e-8)


def test_the_drawn_ellipse_is_a_contour_of_the_model():
    units = np.array([1e-10, 1e11])
    inverse = np.array([[2.0, 1], [1, 3]]) * units * units[:, None]
    steps = model_contour(units, np.array([1, -4]) / units, inverse) / units - 1
    rises = steps @ [1, -4] + np.sum(steps @ np.linalg.inv([[2, 1], [1, 3]]) * steps, axis=1) / 2
    assert rises == approx(0, abs=1e-10)
    assert np.ptp(steps, axis=0).min() > 1


@pytest.mark.parametrize(
    ("f", "start", "goal", "said"),
    [
        (bean, [0, 0], "min", "lowest point is accepted"),
        (lambda x: -fminunc_example(x), [-1, 1], "max", "highest point is too long"),
        ("cosh(x - 300)/1e6 + x", [303], "min", "lowest point"),
        ("x1 - x2^2", [1, 1], "min", "too short"),
    ],
)
def test_the_pictures_explain_each_step(f, start, goal, said):
    result = bfgs(f, start, goal=goal, maxit=4, **OFF)
    assert said in stepper(result)._repr_html_()
    assert plot(result).lines


def test_it_works_in_multistart_and_on_the_command_line(capsys):
    assert (
        len(multistart(bfgs, "(x1^2 - 1)^2 + x2^2", [[-2, 1], [2, 1], [3, 3]], **OFF).minima) == 2
    )
    assert main(["run", "bfgs", "(x1 - 3)^2 + (x2 + 1)^2", "0", "0"]) == 0
    assert "Found a minimum at x = (3, -1)." in capsys.readouterr().out
