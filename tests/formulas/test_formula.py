"""Objectives typed as text."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numopt_course import amoeba, brent, classify, conjgrad, dbrent, nrnd_opt1
from numopt_course.core.objective import as_function
from numopt_course.formulas.functions import FUNCTIONS, REDUCTIONS
from numopt_course.formulas.objectives import Formula

pytestmark = pytest.mark.filterwarnings("ignore:.*groups powers from the left")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("exp(x) - sqrt(x)", math.exp(3) - math.sqrt(3)),
        ("x.^2 + x**2 + x^2 + x²", 36),
        ("2.*x + 6./x + 2.^x", 16),
        ("-x^2", -9),
        ("2*x^2 + 1", 19),
        ("2^-x", 0.125),
        ("2^-x*8", 1),
        ("2^x^2", 512),
        ("x⁻¹", 1 / 3),
        ("12/x/2 - 1 - 1", 0),
        ("1e-1*x + .5E+1", 5.3),
        ("x1 + x(1) + x[0] + x_1 + x₁", 15),
        ("@(t) t.^2;", 9),
        ("g = @(x) x + 1", 4),
        (" lambda t: np.cos(math.pi*t)", -1),
        ("f(r) = r + ln(e)", 4),
        ("y = 2×x − π", 6 - math.pi),
        ("max(x, 1, 7) + min(x, 1) + mod(-x, 2)", 9),
        ("sum(x.^2)", 9),
        ("sum(x) + x", 6),
        ("1/(1 + exp(1000*x))", 0),
        ("007", 7),
    ],
)
def test_one_variable(text, value):
    f = Formula(text)
    assert type(f(3.0)) is float
    assert f(3.0) == f(3) == Formula(text, 1)([3]) == pytest.approx(value)
    assert f(np.full((2, 4), 3)) == pytest.approx(np.full((2, 4), value))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(x(1)-2*x(2)+7)^2", 1),
        ("x[0]**2 - x[1]", -1),
        ("x1*x2", 10),
        ("x - y", -3),
        ("@(a, b) a/b", 0.4),
        ("lambda p: p[1]", 5),
        ("sum((x - x1).^2) + prod(x)", 19),
        ("np.linalg.norm(x)", math.sqrt(29)),
    ],
)
def test_two_variables(text, value):
    f = Formula(text, 2)
    assert f(np.array([2.0, 5.0])) == pytest.approx(value)
    assert f(np.meshgrid([2, 2, 2], [5, 5])) == pytest.approx(np.full((2, 3), value))


@pytest.mark.parametrize(
    ("text", "n", "character", "words"),
    [
        ("2x", None, 2, "2*x"),
        ("(x+1)(x-1)", None, 6, "operator is missing"),
        ("1 + sqr(x)", None, 5, "Did you mean sqrt?"),
        ("x(x+1)", None, 1, "x*(...)"),
        ("x + a", None, 5, "a is unknown"),
        ("X^2", None, 1, "Did you mean x?"),
        ("x + y", None, 5, "The variable is x"),
        ("x1 + x3", 2, 6, "number 3, but this problem has 2"),
        ("x1 + x3", 2, 6, "a global search a pair of bounds for each"),
        ("x + y", 1, 5, "If it is a variable: this problem has only one"),
        ("x[2]", 2, 1, "number 3"),
        ("x(0)", 2, 1, "count from 1"),
        ("x0", 2, 1, "first variable is x1"),
        ("x[-1]", 2, 2, "index"),
        ("1 + x.^2", 2, 5, "sum(x.^2)"),
        ("x(1) + y", 2, 1, "no index"),
        ("@(a, b) a", 3, 1, "declares 2"),
        ("exp(x", None, 4, "never closed"),
        ("x)", None, 2, "no ("),
        ("x +", None, 4, "too soon"),
        ("x // 2", None, 4, "missing before"),
        ("x = cos(x)", None, 3, "a - (b)"),
        ("sin(x) = 0.5", None, 8, "a - (b)"),
        ("2,5*x", None, 2, "point"),
        ("sin*x", None, 1, "sin(...)"),
        ("log(x, 2)", None, 1, "takes 1 argument"),
        ("sum(x1)", 2, 1, "whole vector"),
        ("[x, x]", None, 1, "One value"),
        ("1e999", None, 1, "too large"),
        ("x+" * 100 + "?", None, 201, "not allowed"),
    ],
)
def test_a_message_points_at_the_place(text, n, character, words):
    with pytest.raises(ValueError, match=f"at character {character}\\.") as caught:
        Formula(text, n)
    message, shown, mark = str(caught.value).split("\n")
    assert words in message
    assert shown[mark.index("^") :][:1] == text[character - 1 : character]


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "x.real",
        "().__class__",
        "print(1)",
        "np.load(1)",
        "[x for x in (1, 2)]",
        "(lambda: 1)()",
        "x if x else 1",
        "(a := 1)",
        "x; x",
        "x\nimport os",
        "v",
        "c0",
        "1j",
        "x\0",
        "",
    ],
)
def test_only_arithmetic_is_allowed(text):
    with pytest.raises(ValueError, match="formula"):
        Formula(text)


def test_limits():
    assert Formula("+".join("x" * 5000))(1.0) == 5000
    assert Formula("abs(" * 50 + "x" + ")" * 50)(-2.0) == 2
    for text in ["x+" * 5000 + "x", "(" * 51 + "x" + ")" * 51, "-" * 5000 + "x", "2^" * 999 + "x"]:
        with pytest.raises(ValueError, match="limit"):
            Formula(text)


def test_outside_the_domain_there_is_a_value_and_no_error():
    assert Formula("9^9^9^9")(1.0) == Formula("1/x")(0.0) == Formula("1/0")(0.0) == math.inf
    for text in ["sqrt(x)", "x^0.5", "log(x)", "asin(x)", "gamma(x)", "min(1, 0*(x*1e308))"]:
        assert math.isnan(Formula(text)(-2.0))
    assert amoeba("9^9^9^9", [1], display="off").status == "not finite"


@pytest.mark.parametrize("name", sorted(FUNCTIONS.keys() - REDUCTIONS.keys()))
def test_each_function_agrees_on_floats_and_arrays(name):
    f = Formula(f"{name}(x)" if 1 in FUNCTIONS[name].counts else f"{name}(x, 1.5)")
    points = [-2.5, -1.0, 0.0, 0.3, 1.0, 2.5, 1e300]
    np.testing.assert_allclose([f(x) for x in points], f(points), rtol=1e-12)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.recursive(
        st.sampled_from(["x", "2.0", "0.5"]),
        lambda part: st.one_of(
            st.tuples(part, st.sampled_from(["+", "-", "*", "/", "**"]), part).map("".join),
            part.map("({})".format),
            part.map("-{}".format),
        ),
        max_leaves=6,
    )
)
def test_precedence_is_pythons(text):
    with np.errstate(all="ignore"):
        numbers = {"x": np.float64(1.3), "a": np.float64(2), "b": np.float64(0.5)}
        expected = eval(text.replace("2.0", "a").replace("0.5", "b"), numbers)
    for spelling in (text, text.replace("**", "^")):
        assert Formula(spelling)(1.3) == pytest.approx(expected, nan_ok=True)


def test_routines_take_text():
    quiet = {"display": "off"}
    f, answer = "exp(x) - sqrt(x)", pytest.approx(0.17587, abs=1e-5)
    assert brent(f, 0.1, 0.2, 0.4, **quiet).x == answer
    assert nrnd_opt1(f, 2, **quiet).x == answer
    assert dbrent(f, 0.1, 0.2, 0.4, df="exp(x) - 0.5/sqrt(x)", **quiet).x == answer
    assert amoeba("(x1-3)^2+(x2+1)^2", [-1, 2], **quiet).x == pytest.approx([3, -1], abs=1e-5)
    assert classify("x^2 - y^2", [0, 0]) == "saddle"


@pytest.mark.parametrize(
    "grad", ["[2*x1-2, 2*x2-2]", ["2*x-2", "2*y-2"], "@(x) [2*x(1)-2; 2*x(2)-2]", "2*x - 2"]
)
def test_gradients_as_text(grad):
    assert as_function(grad, 2, "grad")([3, 4]).tolist() == [4, 6]
    assert conjgrad("sum((x-1).^2)", [3, 4], grad=grad, display="off").x == pytest.approx([1, 1])


def test_a_gradient_needs_one_formula_for_each_variable():
    with pytest.raises(ValueError, match="needs 2 formula"):
        conjgrad("x1^2 + x2^2", [3, 4], grad="2*x1")


def test_repr_text_and_pickling():
    f = pickle.loads(pickle.dumps(as_function("x1*x2", 2)))
    assert (repr(f), f.text, f([2, 3])) == ("Formula('x1*x2')", "x1*x2", 6)


@pytest.mark.parametrize(
    ("text", "n", "words"),
    [
        ("q", 2, "The variables are x1, x2."),
        ("q", 4, "The variables are x1, x2, x3, x4."),
        ("q", 5, "The variables are x1, ..., x5."),
        ("y + q", 3, "The variables are x, y, z."),
        ("z", 2, "The variables are x1, x2."),
        ("y", 4, "y is unknown"),
        ("x2", 1, "this problem has only one"),
        ("@(a, a) a", 2, "declared twice"),
        ("pi(1)", 1, "pi is one number"),
        ("hypot(x)", 1, "takes 2 arguments, but is given 1"),
        ("maximum(x)", 1, "takes 2 or more arguments"),
        ("mod(x, 1, 2)", 1, "takes 2 arguments, but is given 3"),
        ("sin(x, x)", 1, "takes 1 argument, but"),
        ("sin[x]", 1, "Use round brackets: sin(...)"),
        ("Ln(x)", 1, "Did you mean ln?"),
        ("e(x)", 1, "For a product write e*(...)"),
        ("(x]", 1, "']' is not allowed"),
    ],
)
def test_the_advice_fits_the_mistake(text, n, words):
    with pytest.raises(ValueError) as caught:
        Formula(text, n)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("before", "after", "shown"),
    [
        (0, 0, "?"),
        (40, 29, "1" * 40 + "?" + "2" * 29),
        (41, 30, "..." + "1" * 40 + "?" + "2" * 29 + "..."),
    ],
)
def test_a_long_formula_is_shown_around_the_mistake(before, after, shown):
    with pytest.raises(ValueError) as caught:
        Formula("1" * before + "?" + "2" * after)
    assert str(caught.value).split("\n")[1] == "    " + shown


def test_a_point_of_the_wrong_size_is_refused():
    assert Formula("x + 10*y + 100*z", 3)([1, 2, 3]) == 321
    with pytest.raises(ValueError, match=r"takes 2 variable.*\(3,\)"):
        Formula("x1 + x2", 2)([1, 2, 3])


def test_the_longest_formula_and_the_shortest_name():
    assert Formula("x" + " " * 9999)(2.0) == 2
    with pytest.raises(ValueError, match=r"n is not a known function. For a product"):
        Formula("n(x)")
