"""Formulas as a MATLAB user types or pastes them."""

import math
import time

import numpy as np
import pytest

from numopt_course.fitting.model import TextModel
from numopt_course.formulas.chains import PowerChainWarning
from numopt_course.formulas.objectives import Formula, Gradient
from numopt_course.matlab import fzero

pytestmark = pytest.mark.filterwarnings("error")
INF, NAN = math.inf, math.nan


def values(text, x=3.0):
    """At one point, and on a grid of that point."""
    n = None if np.ndim(x) == 0 else len(x)
    f = Formula(text, n)
    return [f(x), *f(np.multiply.outer(x, np.ones((2, 2)))).ravel()]


EXACT = {
    "round(2.5)": 3, "round(-2.5)": -3, "round(0.49999999999999994)": 0, "np.round(2.5)": 2,
    "round(0.125, 2)": 0.13, "round(250, -2)": 300, "round(1e300, 20)": 1e300,
    "round(1, 0.5)": NAN, "round(Inf)": INF, "fix(-2.7)": -2, "rem(-7, x)": -1,
    "mod(-7, x)": 2, "mod(x, 0)": 3, "rem(x, 0)": NAN, "heaviside(0)": 0.5,
    "nthroot(-27, x)": -3, "nthroot(1000, x)": 10, "nthroot(-4, 2)": NAN, "pow2(x)": 8,
    "sind(180)": 0, "cosd(90)": 0, "cosd(-540)": -1, "tand(90)": INF, "tand(-90)": -INF,
    "cotd(90)": 0, "secd(90)": INF, "sinpi(x)": 0, "cospi(x)": -1, "cot(0)": INF,
    "sech(1000)": 0, "nextpow2(8)": 3, "nextpow2(9)": 4, "factorial(x)": 6, "eps": 2**-52,
    "factorial(2.5)": NAN, "factorial(1e9)": INF, "gammaln(-1.5)": NAN, "asec(0.5)": NAN,
}  # fmt: skip


@pytest.mark.parametrize(("text", "value"), EXACT.items())
def test_exact_values(text, value):
    np.testing.assert_array_equal(values(text), value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sec(x)", 1 / math.cos(3)),
        ("csc(x)", 1 / math.sin(3)),
        ("cot(x)", 1 / math.tan(3)),
        ("sech(x) + 2*csch(x) + coth(x)", 1 / math.cosh(3) + 2 / math.sinh(3) + 1 / math.tanh(3)),
        ("sind(30) + cosd(60) + tand(45)", 2),
        ("secd(60) + cscd(210) + cotd(135)", -1),
        ("sind(100*x)", math.sin(math.radians(300))),
        ("acot(-1)", -math.pi / 4),
        ("acot(0)", math.pi / 2),
        ("acotd(1) + asecd(2) + acscd(2)", 135),
        ("atan2d(1, -1)", 135),
        ("rad2deg(pi) + deg2rad(180)", 180 + math.pi),
        ("log1p(x) + gammaln(x)", math.log(8)),
        ("sinc(0.5)", 2 / math.pi),
        ("max(abs(x)) + norm(x, 1) + length(x)", 7),
    ],
)
def test_elementary_functions(text, value):
    assert values(text) == pytest.approx([value] * 5)


@pytest.mark.parametrize("end", ["", "h", "d"])
@pytest.mark.parametrize("name", ["sin", "cos", "tan", "sec", "csc", "cot"])
def test_each_inverse_undoes_its_function(name, end):
    assert values(f"a{name}{end}({name}{end}(x))", 0.7) == pytest.approx([0.7] * 5)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("max(abs(x))", 4),
        ("min(x)", -4),
        ("sum(max(x, 0))", 3),
        ("mean(x) + median(x)", -1),
        ("rms(x)", math.sqrt(12.5)),
        ("norm(x, 1) + norm(x, 2)", 12),
        ("norm(x, Inf) - norm(x, -inf)", 1),
        ("norm(1e200*x, 2)/1e200 + norm(0*x, 3)", 5),
        ("dot(x, x)/numel(x)", 12.5),
        ("max(abs(x - [1 2]))", 6),
        ("max([x1, x2, 7])", 7),
        ("sum([x; 10])", 9),
        ("length([1 -2]) + 10*length([1 - 2, 3]) + 100*length([x1 (2) sin(x1 -2)])", 322),
        ("[x1 + 1]*2", 8),
        ("@(sec) sec(2)", -4),
    ],
)
def test_vectors(text, value):
    assert values(text, [3.0, -4.0]) == pytest.approx([value] * 5)


@pytest.mark.parametrize(
    "text",
    [
        "x^2 % the parabola",
        "x^2; % 2",
        "f = @(x) x.^2;; % it's x^2 (50% sure) \\frac",
        "x^2 % minimum",
        "x^2 % x = 0",
        "x^2 %",
        "x^2 # 2",
        "% first\nx * ... then\n x;\n",
        "xˆ2",
        "x\u03022 % f(x)",
        "x.ˆ2",
        "𝑓(𝑥) = 𝑥 ∗ 𝑥",
        "𝐱² ⋅ 𝟏",
        "ﬂoor(x) ∙ ﬁx(x)",
        "（x＋6）",
        "12 — x",
        "27×x⁻¹",
        "2ˣ + 1",
        "2⁽ˣ⁺¹⁾ − 7",
        "2⁻ˣ² * 512 * 9",
        "½ * 18",
        "√(81) + 𝑒^0 – cos(2*𝜋)",
        "length(r) = r^2",
    ],
)
def test_comments_and_pasted_characters(text):
    assert values(text) == pytest.approx([9] * 5)


@pytest.mark.parametrize(
    ("text", "value", "right", "left"),
    [
        ("2^x^2", 512, "2^(x^2)", "(2^x)^2"),
        ("1 + 2.^x.^2", 513, "2.^(x^2)", "(2.^x)^2"),
        ("2**xˆ2", 512, "2^(x^2)", "(2^x)^2"),
        ("2^-x^2", 1 / 512, "2^(-x^2)", "(2^-x)^2"),
        ("abs((x-1)^2^x^1)", 256, "(x-1)^(2^(x^1))", "(((x-1)^2)^x)^1"),
    ],
)
def test_a_chain_of_powers_names_both_readings(text, value, right, left):
    with pytest.warns(PowerChainWarning, match="parentheses") as caught:
        assert Formula(text)(3.0) == value
    (warning,) = caught
    assert f"read as {right}," in str(warning.message) and f"left: {left}." in str(warning.message)


def test_the_warning_points_at_the_callers_line_and_only_chains_get_it():
    with pytest.warns(PowerChainWarning) as caught:
        assert fzero("2^x^2 - 64", [1, 4], {"Display": "off"}).x == pytest.approx(math.sqrt(6))
    assert [warning.filename for warning in caught] == [__file__]
    assert [Formula(t)(3.0) for t in ("2**x**2", "2^(x^2)", "2^x²", "(2^x)^2")] == [512] * 3 + [64]


@pytest.mark.parametrize(
    ("text", "n", "words"),
    [
        ("sin x", 1, "write sin(x)."),
        ("1 + log 2", 1, "write log(x)."),
        ("√x", 1, "write sqrt(x)."),
        ("sinx", 1, "Did you mean sin(x)?"),
        ("sin^2(x)", 1, "write sin(x)^2."),
        ("cos²x", 1, "write cos(x)^2."),
        ("tan^-1(x)", 1, "atan(x) for the inverse"),
        ("sin⁻¹(x)", 1, "asin(x) for the inverse"),
        ("xsin(x)", 1, "x*sin(...)"),
        ("xy + y", 2, "Did you mean x*y?"),
        ("t^2 - t", 1, "begin the formula with @(t)."),
        ("p(1)^2 + p(2)", 2, "begin the formula with @(p)."),
        ("v^2 + u", 2, "begin the formula with @(u, v)."),
        ("a*x", 1, "put the number in its place"),
        (r"\frac{1}{x}", 1, r"Write \frac{a}{b} as (a)/(b)."),
        ("\frac{1}{x}", 1, r"Write \frac{a}{b} as (a)/(b)."),
        (r"2\cdot x", 1, r"\cdot as *"),
        (r"\sin(x)", 1, "LaTeX"),
        ("$x^2$", 1, "$ signs"),
        ("e^{-x}", 1, "round brackets"),
        ("x % L", 1, "mod(a, b)"),
        ("x2 + 1", 1, "For a power write x^2"),
        ("x + x^2 ... + x^5", 1, "not allowed"),
        ("x\u0302 - 1", 1, "not allowed"),
        ("x % 2", 1, "mod(a, b)"),
        ("(x%pi - 1)^2 % a saw", 1, "mod(a, b)"),
        ("x1 % abs(x2)", 2, "mod(a, b)"),
        ("cot(x) = 1", 1, "a - (b)"),
        ("x > 0", 1, "no comparisons"),
        ("x(end)", 2, "index must be one number"),
        ("sum(x(1:2))", 2, "index must be one number"),
        ("sum(x - [1 2 3])", 2, "vectors of 2 and 3"),
        ("sum([1 2; 3 4])", 2, "no matrices"),
        ("x1*[1 2]", 2, "gives a vector"),
        ("max(x1)", 2, "whole vector"),
        ("norm(x, x)", 2, "one number"),
        ("round(x, 1, 2)", 1, "takes 1 or 2 arguments"),
        ("sqtr(x)", 1, "Did you mean sqrt?"),
        ("cosec(x)", 1, "Did you mean csc?"),
        ("log3(x)", 1, "log(x)/log(3)"),
        ("ﬂoor(x²) + ?", 1, "character 12."),
    ],
)
def test_the_advice_fits(text, n, words):
    with pytest.raises(ValueError) as caught:
        Formula(text, n)
    assert words in str(caught.value)


@pytest.mark.parametrize("name", ["cost", "sort", "erfi", "sinint", "logm", "isnan", "std", "expm"])
def test_a_different_function_is_never_offered(name):
    with pytest.raises(ValueError, match="Python function") as caught:
        Formula(f"{name}(x)")
    assert "Did you mean" not in str(caught.value)


def test_a_model_keeps_its_names_and_refuses_vectors():
    x = np.array([1.0, 2.0])
    assert TextModel("eps*x + sec + µ", x, [], 3).names == ("eps", "sec", "µ")
    for text in ("a*x/max(x)", "a*[1 2]"):
        with pytest.raises(ValueError, match="formula"):
            TextModel(text, x, ["a"], 1)
    assert Gradient("[2*x1 -1, x2] % slopes", 2)([1, 5]).tolist() == [1, 5]
    assert Gradient("[2*x1 x2]", 2)([1, 5]).tolist() == [2, 5]


@pytest.mark.parametrize("piece", ["%", "x%x\n", " ", "a", "[", "²x", "½", "√", "x ", "a,", "..."])
def test_long_nonsense_is_refused_quickly(piece):
    began = time.process_time()
    with pytest.raises(ValueError, match="formula"):
        Formula(piece * (10_000 // len(piece)))
    assert time.process_time() - began < 2
