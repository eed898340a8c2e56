"""The guard around a student's function, and around a derivative."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from numopt_course import amoeba, conjgrad, dbrent, nrnd_opt1
from numopt_course.common.errors import Stop
from numopt_course.core.objective import Objective


@pytest.mark.parametrize(
    "two", [2, np.float32(2), np.array([[2]]), [2], (2.0,), 2 + 0j, Fraction(2), Decimal(2)]
)
def test_one_number_in_any_form(two):
    assert repr(Objective(lambda x: two)(0.0)) == "2.0"
    assert repr(Objective(lambda x: two, "max")(0.0)) == "-2.0"


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (None, "None. Is its return statement missing"),
        ([1, 2], r"\[1, 2\]. To combine.*sum of squares"),
        (np.ones(3), r"an array of shape \(3,\). To combine"),
        ("2", "'2'. Check its return"),
        (True, "True. Check its return"),
        (np.True_, "True. Check its return"),
        (math.sin, "a function. Check its return"),
    ],
)
def test_what_is_not_a_number_is_named_with_the_point(value, words):
    with pytest.raises(TypeError, match=f"at x = 1.5 it returned {words}"):
        Objective(lambda x: value)(1.5)


@pytest.mark.parametrize("goal", ["min", "max"])
@pytest.mark.parametrize(
    ("f", "cause"),
    [
        (math.sqrt, "raised ValueError"),
        (lambda x: 1 / (x + 1), "raised ZeroDivisionError"),
        (lambda x: math.exp(-1000 * x), "raised OverflowError"),
        (lambda x: x**0.5, "returned a complex number"),
        (lambda x: math.nan, "returned NaN"),
    ],
)
def test_a_point_without_a_value_is_worse_than_any_other(f, cause, goal):
    guarded = Objective(f, goal)
    assert guarded(-1.0) == math.inf
    assert (guarded.calls, guarded.undefined) == (1, 1)
    result = nrnd_opt1(f, -1, goal=goal)
    assert (result.status, result.success, result.nit, result.x) == ("not finite", False, 0, -1)
    assert result.message.startswith(f"f {cause}")
    assert "at x = -1." in result.message
    assert math.isnan(result.fun)


@pytest.mark.parametrize(("goal", "wall"), [("min", math.inf), ("max", -math.inf)])
def test_infinity_is_a_wall_on_one_side_and_unbounded_on_the_other(goal, wall):
    walled = nrnd_opt1(lambda x: wall, 1, goal=goal)
    assert (walled.status, walled.fun) == ("not finite", wall)
    assert walled.message.startswith(f"f returned {wall} at x = 1.")
    bottomless = nrnd_opt1(lambda x: -wall, 1, goal=goal)
    assert (bottomless.status, bottomless.fun, bottomless.success) == ("unbounded", -wall, False)


def test_an_earlier_cause_is_not_blamed_for_a_wall():
    guarded = Objective(lambda x: math.nan if x < 0 else math.inf)
    guarded(-1.0)
    with pytest.raises(Stop, match="f returned inf"):
        guarded.finite(1.0)


@pytest.mark.parametrize("error", [ValueError("mine"), KeyError("mine"), KeyboardInterrupt("mine")])
def test_a_bug_reaches_the_student_unchanged(error):
    def buggy(x):
        raise error

    before = np.geterr()
    for call in (lambda: amoeba(buggy, [1]), lambda: dbrent(abs, -1, 0.5, 2, df=buggy)):
        with pytest.raises(type(error)) as caught:
            call()
        assert caught.value is error
        assert np.geterr() == before


def test_a_derivative_is_turned_over_with_f_and_cannot_change_x():
    def grad(x):
        x *= 2
        return [int(x[0]), int(x[1])]

    x = np.array([1.0, 2.0])
    assert Objective(sum, "max", 2).derivative(grad, "grad", 2)(x).tolist() == [-2, -4]
    assert x.tolist() == [1, 2]
    assert repr(Objective(abs, "max").derivative(lambda x: [3 + 0j], "df")(1.0)) == "-3.0"


@pytest.mark.parametrize("given", [None, 1.0, [1, 2, 3], ["a", "b"]])
def test_a_gradient_of_the_wrong_shape(given):
    with pytest.raises(TypeError, match=r"grad must return 2 real number.*x = \(1, 2\)"):
        conjgrad(lambda x: x @ x, [1, 2], grad=lambda x: given)


@pytest.mark.parametrize("bad", [lambda: math.inf, lambda: 1j, lambda: math.log(-1)])
def test_a_derivative_without_a_value_ends_the_run(bad):
    one = dbrent(abs, -1, 0.5, 2, df=lambda x: bad())
    two = conjgrad(lambda x: x @ x, [1, 2], grad=lambda x: [1, bad()])
    assert one.status == two.status == "not finite"
    assert one.message.startswith("df is NaN, complex or infinite at x = 0.5.")
    assert two.message.startswith("grad is NaN, complex or infinite at x = (1, 2).")


def test_a_function_of_several_arguments_is_told_to_take_one():
    with pytest.raises(TypeError, match="f takes 2 arguments.*one array"):
        amoeba(lambda x, y: x + y, [1, 2])
    assert Objective(lambda x, k=2, c=1: k * x + c)(3.0) == 7


def test_an_indexing_slip_gets_a_note_on_what_x_was():
    with pytest.raises(IndexError) as caught:
        amoeba(lambda x: x[2], [1, 2])
    assert "an array of 2, from x[0] to x[1]" in caught.value.__notes__[0]
    with pytest.raises(TypeError) as caught:
        nrnd_opt1(lambda x: x[0], 1)
    assert "x = 1: a number" in caught.value.__notes__[0]
