"""Inputs that break optimizers, and the right outcome for each."""

import math

import numpy as np
import pytest
from pytest import approx

from numopt_course import (
    BracketError,
    amoeba,
    bfgs,
    bisect_opt1,
    brent,
    conjgrad,
    coordinate_search,
    dbrent,
    mnbrak,
    nrnd_opt1,
    nrnd_optn,
)
from numopt_course.problems import mckinnon, powell_badly_scaled

VECTOR = [nrnd_optn, amoeba, conjgrad, coordinate_search]
VECTOR += [bfgs]
every_vector_routine = pytest.mark.parametrize("routine", VECTOR)


def bisection(f, ax, bx, cx, **options):
    return bisect_opt1(f, ax, cx, **options)


def newton(f, ax, bx, cx, **options):
    return nrnd_opt1(f, bx, **options)


every_scalar_routine = pytest.mark.parametrize("routine", [bisection, newton, brent, dbrent])


def bowl(x):
    return (x[0] - 3) ** 2 + (x[1] - 4) ** 2


def lennard_jones(r):
    return 4 * 1.65e-21 * ((3.4e-10 / r) ** 12 - (3.4e-10 / r) ** 6)


def found(result, x, **tolerance):
    assert result.success, result.message
    assert result.x == approx(x, **(tolerance or {"abs": 1e-4}))


def test_newton_from_zero():
    found(nrnd_opt1(lambda x: (x - 1) ** 2, 0), 1)


@every_vector_routine
@pytest.mark.parametrize(
    "start", [[0, 0], [1e-9, 1e-9], [-1e-300, 5], np.array([0, 0]), [3, 4], [3, 0], (-7, -2)]
)
def test_awkward_starts(routine, start):
    found(routine(bowl, start), [3, 4])


@every_scalar_routine
@pytest.mark.parametrize("offset", [0, 1, -50])
def test_minimum_at_zero(routine, offset):
    found(routine(lambda x: offset + x**2, -1, 0.3, 2), 0, abs=1e-6)


@every_vector_routine
@pytest.mark.parametrize("offset", [0, 1])
@pytest.mark.parametrize("start", [[1.3, -2.1], [0, 0]])
def test_minimum_at_the_origin(routine, offset, start):
    found(routine(lambda x: offset + x[0] ** 2 + x[0] * x[1] + 2 * x[1] ** 2, start), [0, 0])


def test_large_negative_x():
    found(nrnd_opt1(lambda x: math.cosh(x + 300) + (x + 300) ** 3 / 10, -299), -300)


@every_scalar_routine
def test_atomic_units(routine):
    bracket = mnbrak(lennard_jones, 3.5e-10, 3.6e-10)
    found(routine(lennard_jones, *bracket), 3.8164e-10, rel=5e-5, abs=0)


@every_vector_routine
def test_atomic_units_in_two_variables(routine):
    result = routine(lambda x: lennard_jones(x[0]) + lennard_jones(x[1]), [3.6e-10, 3.9e-10])
    found(result, [3.8164e-10] * 2, rel=5e-5, abs=0)


@every_scalar_routine
def test_astronomical_units(routine):
    found(routine(lambda x: x / 1.5e11 + 1.5e11 / x, 1e11, 1.3e11, 3e11), 1.5e11, rel=1e-5)


def test_mixed_partial_with_unequal_steps():
    def f(x):
        return (x[0] - 0.1) ** 2 + (x[1] - 0.9) ** 2 + 1.9 * (x[0] - 0.1) * (x[1] - 0.9)

    result = nrnd_optn(f, [0.2, 0.8])
    found(result, [0.1, 0.9])
    assert result.nit <= 3


def test_not_a_bracket_gives_both_slopes():
    with pytest.raises(BracketError, match="-8 and -6"):
        bisect_opt1(lambda x: (x - 5) ** 2, 1, 2)


def test_wrong_kind_of_point():
    result = nrnd_opt1(lambda x: -((x - 1) ** 2), 3)
    assert (result.status, result.success) == ("maximum", False)


def test_singular_hessian():
    result = nrnd_optn(lambda x: x[0] + x[1] ** 2, [1, 1])
    assert not result.success
    assert "singular" in result.message


def test_step_leaves_the_domain():
    result = nrnd_opt1(lambda x: x - 2 * math.sqrt(x), 9)
    assert (result.status, result.success, len(result.table)) == ("not finite", False, 1)
    assert f"{result.x:.6g}" in result.message
    assert result.x == approx(-27, abs=0.01)


@every_vector_routine
def test_nan_everywhere(routine):
    result = routine(lambda x: math.nan, [1, 2])
    assert not result.success
    assert "NaN" in result.message
    assert result.nfev <= 3


@pytest.mark.parametrize("routine", [amoeba, coordinate_search])
def test_infinity_as_a_wall(routine):
    result = routine(lambda x: math.hypot(*x) if max(abs(x)) < 1 else math.inf, [0.99, 0.99])
    found(result, [0, 0])


def test_simplex_of_equal_values():
    found(amoeba(lambda x: 1 + x[0] ** 2, [0.5], simplex=[[-0.5], [0.5]]), [0])


def test_collapsed_simplex():
    simplex = [[0, 0], [1, 1], [(1 + 33**0.5) / 8, (1 - 33**0.5) / 8]]
    found(amoeba(mckinnon, [0, 0], simplex=simplex), [0, -0.5])


def test_plateau():
    def f(x):
        return x**2 if abs(x) < 1 else 100

    ax, bx, cx = mnbrak(f, -1, 1)
    assert ax < bx < cx
    assert f(bx) < min(f(ax), f(cx))


@pytest.mark.parametrize(
    ("f", "a", "b"),
    [
        (lambda x: -5 * x**5 + 4 * x**4 - 12 * x**3 + 11 * x**2 - 2 * x + 1, -0.5, 0.5),
        (lambda x: math.exp(-x), 0, 1),
        (lambda x: 3.0, 0, 1),
        (lambda x: math.sqrt(x), 2, 1),
    ],
)
def test_no_bracket(f, a, b):
    with pytest.raises(BracketError, match="No bracket found"):
        mnbrak(f, a, b)


@every_vector_routine
def test_objective_changes_its_argument(routine):
    def f(x):
        x -= [1, 2]
        return x @ x

    start = np.array([5.0, 5.0])
    result = routine(f, start)
    found(result, [1, 2])
    assert start.tolist() == [5, 5]
    assert result.table.rows[0][1:3] == (5, 5)


@pytest.mark.parametrize(("value", "named"), [(None, "None"), (np.ones(2), r"shape \(2,\)")])
def test_objective_returns_no_number(value, named):
    calls = [lambda f, r=routine: r(f, [1, 2]) for routine in VECTOR]
    calls += [lambda f, r=routine: r(f, 1, 2, 3) for routine in (bisection, newton, brent, dbrent)]
    for call in [*calls, lambda f: mnbrak(f, 1, 2)]:
        with pytest.raises(TypeError, match=f"one real number.*{named}"):
            call(lambda x: value)


@every_vector_routine
def test_one_variable(routine):
    start = [0.7] if routine is nrnd_optn else [1]  # at 1 the curvature is negative
    found(routine(lambda x: 2.5 * (1 - np.exp(-1.5 * (x - 0.5))) ** 2, start), [0.5])


def test_equal_stencil_values_do_not_stop_coordinate_search():
    found(coordinate_search(lambda x: x[0] ** 3 - x[0], [0]), [3**-0.5])


@every_vector_routine
@pytest.mark.parametrize(
    "f",
    [
        lambda x: x[0] + x[1],
        lambda x: x[0] ** 2 - x[1] ** 2,
        lambda x: x[0] ** 3 + x[1] ** 2,
        lambda x: np.exp(-x[0]) + x[1] ** 2,
        lambda x: np.exp(-(x @ x)),
        lambda x: -1 / np.hypot(x[0] - 0.3, x[1] - 0.7),
        lambda x: np.log(np.hypot(x[0] - 0.3, x[1] - 0.7)),
        lambda x: (x[0] * x[1] - 1) ** 2 + x[0] ** 2,
        lambda x: 7.0,
    ],
)
def test_no_success_where_there_is_no_minimum(routine, f):
    assert not routine(f, [1.1, 0.9], maxit=1500).success


def test_advice_fits_the_cause():
    assert "overshot" in nrnd_opt1(lambda x: math.sqrt(1 + x * x), 1.1).message
    assert "use a longer step" in nrnd_opt1(lambda x: math.exp(x) - x, 2, step=1e-9).message
    assert "larger step=" in coordinate_search(bowl, [1e6, 1e6], maxit=50).message
    with pytest.raises(BracketError, match='pass goal="max"'):
        brent(math.sin, 0, 1, 3)


def test_the_tail_of_a_valley_far_from_zero_is_no_minimum():
    unit, shift = 0.06056161755639171, 3324.8637367064052

    def f(x):
        a, b = x / unit - shift
        return 8.690904640190891e-17 * ((a - b) ** 2 + np.exp(-a - b) - 0.3564585043792529)

    assert not coordinate_search(f, unit * (shift + np.array([1, 0.5])), step=unit).success


@pytest.mark.parametrize("routine", [nrnd_optn, conjgrad])
def test_peanos_surface_in_unequal_units_has_no_minimum(routine):
    def f(x):
        a, b = x / [-2e10, 1e8]
        return (b - a**2) * (b - 2 * a**2)

    assert not routine(f, [0, 1e8]).success


def test_a_difference_step_wider_than_the_valley_is_no_excuse():
    unit, shift = np.array([0.0016143252966618303, 0.003583727300305608]), 52977.34568398901
    f = lambda x: powell_badly_scaled(x / unit - shift) - 20.18197885359431
    result = nrnd_optn(f, unit * (shift + np.array([0, 1])))
    assert not result.success or result.x[1] / unit[1] - shift == approx(9.106, abs=0.1)


def test_a_minimum_that_rounding_blurs_says_so():
    assert "blurs" in brent(lambda x: 100 + (x - 1.41421) ** 4, 1, 1.3, 2).message
    assert "blurs" not in brent(lambda x: 100 + (x - 1.41421) ** 2, 1, 1.3, 2).message


@pytest.mark.parametrize(("f", "b"), [("-x", 1e20), ("-x", 2), ("1/x", 2)])
def test_mnbrak_says_why_when_its_strides_pass_the_horizon(f, b):
    with pytest.raises(BracketError, match="f still falls"):
        mnbrak(f, 1, b, maxit=500)
