"""Bounds, fixed parameters, errors in x, and awkward data. All data here is synthetic."""

import datetime

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import Bounds, curve_fit, least_squares

from numopt_course import fit

OFF = {"display": "off"}
X = np.linspace(0, 6, 30)
NOISE = np.random.RandomState(0).standard_normal((2, 30))
Y = 3 * np.exp(-0.5 * X) - 0.2 + 0.03 * NOISE[0]
INF = np.inf


def decay(x, A, k, c):
    return A * np.exp(-k * x) + c


HELD, HELD_COVARIANCE = curve_fit(lambda x, A, k: decay(x, A, k, 0), X, Y, [3, 0.5], xtol=1e-14)


@pytest.mark.parametrize("p0", [None, [1, 1], [1, 1, 7], {"A": 1, "k": 1}])
@pytest.mark.parametrize("model", [decay, "A*exp(-k*x) + c"])
def test_a_fixed_parameter(model, p0):
    result = fit(model, X, Y, p0, fixed={"c": 0}, **OFF)
    assert result.parameters == approx({"A": HELD[0], "k": HELD[1], "c": 0}, rel=1e-5)
    assert result.stderr == approx([*np.sqrt(np.diag(HELD_COVARIANCE)), 0], rel=1e-4)
    assert (result.success, result.dof) == (True, 28)


@pytest.mark.parametrize("p0", [None, [1, 1, 1], [1, 1, 0]])
@pytest.mark.parametrize(
    "bounds", [{"c": (0, None)}, (0, INF), ([-INF, 0, 0], [9, 9, INF]), Bounds(0, 9)]
)
def test_a_parameter_that_ends_on_its_bound_says_so(bounds, p0):
    result = fit(decay, X, Y, p0, bounds=bounds, **OFF)
    assert (result.success, result.x) == (True, approx([*HELD, 0], rel=1e-5))
    assert result.stderr[:2] == approx(np.sqrt(np.diag(HELD_COVARIANCE)), rel=1e-4)
    assert np.isnan(result.stderr[2]) and "c ended on its bound, 0" in result.warning


def test_bounds_that_are_not_met_change_nothing_and_are_never_crossed():
    tried = []
    model = lambda x, A, k, c: tried.append(k) or decay(x, A, k, c)
    free, bounded = (
        fit(decay, X, Y, [1, 1, 1], **OFF),
        fit(model, X, Y, [1, 1, 1], bounds={"k": (0.45, 1)}, **OFF),
    )
    assert (bounded.x, bounded.stderr) == (approx(free.x, 1e-5), approx(free.stderr, 1e-4))
    assert 0.45 <= min(tried) <= max(tried) <= 1 and not bounded.warning


@pytest.mark.parametrize("method", ["amoeba", "conjgrad", "fminsearch"])
@pytest.mark.parametrize("option", [{"fixed": {"c": 0}}, {"bounds": {"c": (0, 1)}}])
def test_the_other_methods_keep_to_them_too(method, option):
    result = fit(decay, X, Y, [3, 0.5, 0.1], method=method, **option, **OFF)
    assert result.x == approx([*HELD, 0], rel=1e-2, abs=1e-3)
    assert result.success or method != "amoeba"


@pytest.mark.parametrize("seed", range(6))
def test_amoeba_confirms_a_fit_on_a_bound_whatever_the_noise(seed):
    y = decay(X, 3, 0.5, -0.05) + 0.03 * np.random.RandomState(seed).standard_normal(len(X))
    result = fit(decay, X, y, [3, 0.5, 0.1], method="amoeba", bounds={"c": (0, 1)}, **OFF)
    assert result.success and result.x[2] == approx(0, abs=1e-6)


def test_errors_in_both_variables_agree_with_the_full_problem():
    x, sigma_x = X + 0.08 * NOISE[1], np.where(X < 5, 0.08, 1e-9)

    def residuals(z):
        return np.append((Y - decay(x + z[3:] * sigma_x, *z[:3])) / 0.03, z[3:])

    full = least_squares(residuals, [3, 0.5, 0, *0 * X], "3-point", ftol=1e-15, xtol=1e-15)
    errors = np.sqrt(np.diag(np.linalg.inv(full.jac.T @ full.jac))[:3])
    result = fit(decay, x, Y, sigma=0.03, sigma_x=sigma_x, absolute_sigma=True, **OFF)
    assert (result.success, result.x) == (True, approx(full.x[:3], rel=1e-5))
    assert (result.stderr, result.fun) == (approx(errors, rel=1e-4), approx(2 * full.cost))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_errors_in_both_variables_agree_with_odrpack():
    odr, x = pytest.importorskip("scipy.odr"), X + 0.08 * NOISE[1]
    data, model = odr.RealData(x, Y, sx=0.08, sy=0.03), odr.Model(lambda p, x: decay(x, *p))
    peer = odr.ODR(data, model, [3, 0.5, -0.1], sstol=1e-14).run()
    result = fit(decay, x, Y, [1, 1, 1], sigma=0.03, sigma_x=0.08, **OFF)
    assert (result.x, result.stderr) == (
        approx(peer.beta, rel=1e-4),
        approx(peer.sd_beta, rel=1e-3),
    )
    assert result.reduced_chi_squared == approx(peer.res_var, rel=1e-6)


def test_masked_points_are_left_out_and_nan_only_if_asked(capsys):
    bad = np.arange(30) % 10 == 4
    clean, spoiled = fit(decay, X[~bad], Y[~bad], [1, 1, 1], **OFF), np.where(bad, np.nan, 1)
    for x, y, options in [
        (X, np.ma.array(np.where(bad, 99, Y), mask=bad), {}),
        (np.ma.array(X, mask=bad), Y, {}),
        (X, Y * spoiled, {"nan_policy": "omit"}),
        (X * spoiled, Y, {"nan_policy": "omit"}),
        (X, Y, {"nan_policy": "omit", "sigma": spoiled}),
    ]:
        result = fit(decay, x, y, [1, 1, 1], display="final", **options)
        assert (result.x, result.omitted) == (approx(clean.x), 3)
        assert "27 points (3 missing, left out)" in capsys.readouterr().out
    several = fit("a*u + b*v", {"u": X * spoiled, "v": X**2}, X + X**2, nan_policy="omit", **OFF)
    assert several.x == approx([1, 1])


DAYS = np.datetime64("2024-01-01") + np.arange(30)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"y": np.where(X == 0, np.nan, Y)}, 'row 1 .*nan_policy="omit"'),
        ({"y": np.r_[np.nan, 1, INF, Y[3:]], "nan_policy": "omit"}, "row 3 "),
        ({"x": DAYS}, "dates or times.*timedelta64"),
        ({"x": DAYS, "model": "a*x + b", "p0": None}, "dates or times"),
        ({"x": DAYS.astype(datetime.date).tolist(), "model": "a*x + b"}, "dates or times"),
        ({"y": Y + 1j}, "y is complex.*abs"),
        ({"model": lambda x, a: a * x ^ 2}, r"\^ is not a power"),
        ({"model": lambda x, *p: p[0] * x}, "does not say what its parameters are"),
        ({"fixed": {"d": 1}}, "fixed names d"),
        ({"bounds": {"d": (0, 1)}}, "bounds names d"),
        ({"bounds": {"k": (1, 0)}}, "lower first"),
        ({"bounds": [(0, 1)] * 3}, "bounds must be"),
        ({"bounds": (2, 3), "p0": [1, 1, 1]}, "A = 1 is outside its bounds"),
        ({"sigma_x": 0.1}, "sigma_x needs"),
        ({"sigma_x": -1, "sigma": 1}, "negative"),
        ({"nan_policy": "drop"}, "nan_policy must be"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises((ValueError, TypeError), match=words):
        fit(**{"model": decay, "x": X, "y": Y} | OFF | changes)


@pytest.mark.parametrize("key", ["t", 0])
def test_a_table_s_only_column_is_x(key):
    assert fit("a*x + b", {key: X}, 2 * X + 1, **OFF).parameters == approx({"a": 2, "b": 1})


def test_a_table_of_several_columns_is_not_x():
    with pytest.raises(ValueError, match="x has the columns t, u. Write their names"):
        fit("a*x + b", {"t": X, "u": Y}, Y, **OFF)


def test_the_advice_for_durations_works():
    t = [datetime.timedelta(days=k) for k in range(3)]
    with pytest.raises(TypeError, match=r"timedelta64\[us\]"):
        fit("a*x + b", t, [1, 3, 5], **OFF)
    t = np.array(t, "timedelta64[us]")
    assert fit("a*x + b", (t - t.min()) / np.timedelta64(1, "D"), [1, 3, 5], **OFF).x == approx(
        [2, 1]
    )


class Index(tuple):
    def equals(self, other):
        return self == other


class Series(list):
    """As much of a pandas column as `fit` looks at."""

    iloc = None

    def __init__(self, values, index):
        super().__init__(values)
        self.index = Index(index)


@pytest.mark.parametrize(
    ("index", "is_shuffled"), [([2, 0, 1], True), ([0, 1, 2], False), ([7, 8, 9], False)]
)
def test_columns_whose_rows_are_in_different_orders_are_named(index, is_shuffled):
    result = fit("a*x + b", Series([0, 1, 2], range(3)), Series([1, 3, 5], index), **OFF)
    assert result.x == approx([2, 1])
    assert ("sort_index()" in result.warning) == is_shuffled
