"""Curve fitting. All data here is synthetic."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit

import numopt_course
from numopt_course import Result, amoeba, brent, matlab

X = np.linspace(1, 10, 30)
NOISE = np.random.default_rng(0).normal(0, 0.05, 30)
Y = 3 * np.exp(-0.5 * X) + NOISE


def fit(*arguments, **options):
    return numopt_course.fit(*arguments, **{"display": "off"} | options)


def decay(x, A, k):
    return A * np.exp(-k * x)


BEST = curve_fit(decay, X, Y, [3, 0.5], xtol=1e-14, ftol=1e-14)[0]


@pytest.mark.parametrize(
    "options", [{}, {"sigma": 0.01 * X}, {"sigma": 0.01 * X, "absolute_sigma": True}]
)
def test_statistics_agree_with_scipy(options):
    result = fit(decay, X, Y, [1, 1], **options)
    p, covariance = curve_fit(decay, X, Y, [1, 1], xtol=1e-14, ftol=1e-14, **options)
    sigma = options.get("sigma", np.ones(30))
    assert isinstance(result, Result)
    assert (result.success, result.names, result.dof, result.warning) == (True, ("A", "k"), 28, "")
    assert result.x == pytest.approx(p, rel=1e-6)
    assert result.covariance == pytest.approx(covariance, rel=1e-5)
    assert result.stderr == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-5)
    assert result.residuals == pytest.approx(Y - decay(X, *result.x))
    assert result.fun == result.objective(result.x)
    assert result.fun == pytest.approx(np.sum((result.residuals / sigma) ** 2))
    spread = np.sum(((Y - np.average(Y, weights=sigma**-2)) / sigma) ** 2)
    assert result.r_squared == pytest.approx(1 - result.fun / spread)


def test_table_snapshots_and_count():
    calls = []
    result = fit(lambda x, A, k: calls.append(A) or decay(x, A, k), X, Y, [1, 1])
    assert result.nfev == len(calls)
    assert result.table.columns == ("i", "A", "k", "sum of squares", "damping")
    assert np.all(np.diff(result.table.column("sum of squares")) < 0)
    first, second = result.snapshots[:2]
    assert second["xold"].tolist() == first["x"].tolist() == [1, 1]
    assert (second["fx"], second["damping"]) == result.table.rows[1][-2:]


@pytest.mark.parametrize(
    "method",
    ["amoeba", "conjgrad", "nrnd_optn", "coordinate_search", "fminsearch"]
    + [amoeba, matlab.fminsearch],
)
def test_any_minimiser(method):
    result = fit(decay, X, Y, [2.9, 0.5], method=method)
    assert result.status == "minimum"
    assert result.x == pytest.approx(BEST, rel=1e-3)
    assert result.stderr == pytest.approx([0.0771, 0.0121], rel=1e-2)


def test_fminsearch_meeting_its_tolerances_is_not_enough():
    result = fit(decay, 1e6 * X, 1e-6 * Y, [1e-6, 1e-6], method="fminsearch")
    assert (result.success, result.status) == (False, "stalled")
    assert fit("a + b*x", X, 2 * X, [3, 5], method="fminsearch").success


@pytest.mark.parametrize(
    ("model", "p0", "names"),
    [
        ("A*exp(-k*x)", [1, 1], ("A", "k")),
        ("A*e^(-lambda*x)", {"A": 1, "lambda": 1}, ("A", "lambda")),
        ("gamma*exp(-e*time)", {"gamma": 1, "e": 1}, ("gamma", "e")),
        ("y = N0*exp(-λ*t)", [1, 1], ("N0", "λ")),
        ("@(b, t) exp(-b(2).*t)*b(1)", [1, 1], ("b1", "b2")),
        ("lambda x, A, k: np.exp(-k*x)*A", [1, 1], ("A", "k")),
        (decay, {"k": 1, "A": 2}, ("A", "k")),
        (lambda x, *p: decay(x, *p), [1, 1], ("p1", "p2")),
    ],
)
def test_ways_to_give_a_model(model, p0, names):
    result = fit(model, X.tolist(), Y[:, None], p0)
    assert result.parameters == pytest.approx(dict(zip(names, BEST, strict=True)), rel=1e-6)


@pytest.mark.parametrize(
    ("model", "x"),
    [
        (lambda x, a, b: a * x[0] + b * x[1], (X, X**2)),
        (lambda x, a, b: a * x[:, 0] + b * x[:, 1], np.c_[X, X**2]),
        (lambda x, a, b: a * x["u"] + b * x["v"], {"u": list(X), "v": X**2}),
        ("a*x1 + b*x(2)", (X, X**2)),
        ("a*x[0] + b*x[1]", np.c_[X, X**2]),
        ("a*u + b*v", {"u": X, "v": X**2}),
    ],
)
def test_several_predictors(model, x):
    assert fit(model, x, 2 * X - X**2, [1, 1]).x == pytest.approx([2, -1])


def test_narrow_data_types():
    x, y = np.arange(100, dtype=np.float32), 2 * np.arange(100, dtype=np.int32)
    result = fit(lambda x, a, b: a + b * x, x, y, (3, 5))
    assert result.success
    assert result.x == pytest.approx([0, 2], abs=1e-10)


def test_a_model_that_changes_its_argument():
    def careless(x, A, k):
        x *= -k
        return A * np.exp(x)

    x = X.copy()
    assert fit(careless, x, Y, [1, 1]).x == pytest.approx(BEST)
    assert np.array_equal(x, X)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(-25, 25), st.integers(-25, 25))
def test_units_do_not_matter(x_power, y_power):
    units = np.array([10.0**y_power, 10.0**-x_power])
    result = fit(decay, X / units[1], Y * units[0], units)
    assert result.success
    assert result.x / units == pytest.approx(BEST, rel=1e-6)


@pytest.mark.parametrize(
    ("model", "x", "y", "p0", "expected"),
    [
        (decay, X, Y, [0, 0], BEST),
        (decay, X, Y, [1, 50], BEST),
        ("a + b*x", 1e-12 * X, 3e-21 * X + 1e-21, [0, 0], [1e-21, 3e-9]),
        (
            "a + b*x + c*x^2",
            X + 2000,
            X**2 + NOISE,
            [0, 0, 0],
            np.polyfit(X + 2000, X**2 + NOISE, 2)[::-1],
        ),
        ("exp(-(x-x0)^2/w)", X + 1.7e9, np.exp(-((X - 5) ** 2)), [1.7e9 + 4, 2], [1.7e9 + 5, 1]),
        ("cos(w*x)", X, np.cos(0.2 * X), [0], None),
        ("a*exp(-b*x) + c*exp(-d*x)", X, 3 * np.exp(-X) + np.exp(-X / 9), [1, 1, 1, 1], None),
        (lambda x, a: math.sqrt(a) * x, X, 0.1 * X, [9], [0.01]),
        ("a + b*x", X, 0 * X, [1, 1], None),
    ],
)
def test_hard_starts_reach_the_minimum(model, x, y, p0, expected):
    result = fit(model, x, y, p0)
    assert result.success
    if expected is None:
        assert result.fun < 1e-20
    else:
        assert result.x == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("model", "y", "p0", "status", "words"),
    [
        (decay, Y, [1, 1000], "flat", "cannot determine A, k"),
        ("a*b*x", 2 * X + NOISE, [1, 1], "flat", "cannot determine a, b separately"),
        ("a*(1 - exp(-b*x))", 2 + 0.1 / X, [1, 1], "flat", "cannot determine b"),
        ("a*(1 - exp(-b*x))", X + X**2 / 99, [1, 1], "out of iterations", "simpler model"),
        ("sqrt(a)*x", -X, [1], "not finite", "edge"),
    ],
)
def test_no_minimum_is_no_success(model, y, p0, status, words):
    result = fit(model, X, y, p0, maxit=150)
    assert (result.success, result.status) == (False, status)
    assert words in result.message


def test_warnings():
    tied = fit("a*b*x + c", X, 2 * X + NOISE, [1, 1, 1])
    assert tied.stderr == pytest.approx([np.inf, np.inf, 0.01741], rel=1e-3)
    assert "barely determine" in fit(decay, X, NOISE, [1, 1]).warning
    assert "worse than a horizontal line" in fit(decay, X, Y, [6e-66, -14.67]).warning
    assert "no more points" in fit("a + b*x", [1, 2], [3, 5], [0, 0]).warning
    assert fit("a + b*x", X, X + NOISE, [1, 1]).warning == ""  # a is near 0, but well known
    assert np.isnan(fit(decay, X, Y, [1, 3], maxit=1).stderr).all()


def spoiled(values, value=np.nan):
    return np.where(np.arange(30) == 4, value, values)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"y": spoiled(Y)}, r"y is NaN.* row 5 \(index 4\)"),
        ({"x": spoiled(X, np.inf)}, "x is NaN.* row 5"),
        ({"x": np.c_[X, spoiled(X)]}, "row 5"),
        ({"sigma": spoiled(X, 0)}, "greater than 0.* row 5"),
        ({"model": "a*log(b*(2.2 - x))"}, "model is NaN.* row 5 .* 25 more, where x = 2.24"),
        ({"x": X[1:]}, "x has 29 values but y has 30"),
        ({"x": [1], "y": [1]}, "2 parameter.* from 1 point"),
        ({"y": ["a"] * 30}, "real numbers"),
        ({"p0": [1]}, "takes .x, A, k"),
        ({"p0": {"A": 1, "c": 1}}, "parameters are A, k"),
        ({"model": lambda x, a, b: None}, "return statement"),
        ({"model": lambda x, a, b: a * math.exp(b * x)}, "np.exp"),
        ({"model": "a*x + b*c"}, r"3 parameter.* \(a, b, c\)"),
        ({"model": "a*u + b", "p0": {"a": 1}}, "Which of u, b is the data"),
        ({"model": "a*x", "p0": {"a": 1, "b": 1}}, "b has a starting value"),
        ({"method": brent}, "method must be one of"),
        ({"absolute_sigma": True}, "needs sigma"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises((ValueError, TypeError), match=words):
        fit(**{"model": decay, "x": X, "y": Y, "p0": [1, 1]} | changes)


@pytest.mark.parametrize(
    ("display", "counts"), [("iter", (1, 1)), ("final", (0, 1)), ("notify", (0, 0))]
)
def test_display(display, counts, capsys):
    fit(decay, X, Y, [1, 1], display=display)
    printed = capsys.readouterr().out
    assert (printed.count("damping"), printed.count("Found a minimum")) == counts
    assert printed.count("standard error") == counts[1]
