"""Fits with no starting values, or with poor ones. All data here is synthetic."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from benchmarks import lab_fits
from numopt_course import fit

OFF = {"display": "off"}
T = np.linspace(0, 10, 200)
NOISE = np.random.RandomState(0).standard_normal(200)
SINE = 2 * np.sin(12 * T + 1) + 0.5 + 0.1 * NOISE


@pytest.mark.parametrize("name", [name for name in lab_fits.CURVES if name != "two peaks"])
def test_common_curves_in_any_units(name):
    formula, x, y, true = lab_fits.draw(name, 101)
    result = fit(formula, x, y, **OFF)
    assert result.success and not result.warning
    assert result.fun == approx(fit(formula, x, y, true, **OFF).fun, rel=1e-6, abs=0)


def test_the_start_is_printed_and_is_the_plainest_of_equal_ones(capsys):
    result = fit("A*sin(w*x + p) + c", T, SINE, display="final")
    assert result.x == approx([2, 12, 1, 0.5], abs=0.03)
    first = capsys.readouterr().out.splitlines()[0]
    assert re.fullmatch(r"Starting values, found from the data: A=\S+, w=\S+, p=\S+, c=\S+", first)
    assert list(result.p0.values()) == approx(result.x, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "p0"),
    [
        ("A*exp(-k*t)", None),
        ("A*exp(-k*time)", {"k": 1}),
        ("A*e^(-k*x)", {}),
        (lambda x, A, k: A * np.exp(-k * x), None),
        (lambda x, A, k, base=np.e: A * base ** (-k * x), {"A": 1}),
    ],
)
def test_ways_to_leave_starts_out(model, p0):
    result = fit(model, T, 3 * np.exp(-0.5 * T), p0, **OFF)
    assert result.parameters == approx({"A": 3, "k": 0.5})


def test_a_narrow_dip_at_a_julian_date_among_many_points():
    x = 2459000 + np.linspace(0.3, 0.7, 5000)
    noise = 1e-3 * np.random.RandomState(1).standard_normal(5000)
    y = 1 - 0.02 * np.exp(-(((x - 2459000.5061) / 0.004) ** 2) / 2) + noise
    result = fit("c - d*exp(-((x - t0)/s)^2/2)", x, y, **OFF)
    assert result.parameters["t0"] == approx(2459000.5061, abs=2e-4, rel=0)
    assert result.parameters["s"] == approx(0.004, rel=0.05)


@pytest.mark.parametrize("w", [9, 10.5, 13, 15])
def test_a_sine_at_the_wrong_frequency_names_a_start_that_works(w):
    result = fit("A*sin(w*x + p) + c", T, SINE, {"A": 1, "w": w, "p": 0, "c": 0}, **OFF)
    assert "poor local minimum" in result.warning and "wider range" not in result.warning
    start = {name: float(v) for name, v in re.findall(r"(\w)=([^,]+),", result.warning)}
    again = fit("A*sin(w*x + p) + c", T, SINE, start, **OFF)
    assert (again.parameters["w"], again.warning) == (approx(12, abs=0.01), "")


def test_a_noisy_or_rough_fit_is_not_called_a_poor_minimum():
    assert not fit("A*sin(w*x)", T, np.sin(3 * T) + 2 * NOISE, [1, 3], **OFF).warning
    assert not fit("a + b*x", T, T**2, [1, 1], **OFF).warning
    assert "run in waves" in fit("a + b*x", T, T**2, **OFF).warning


@pytest.mark.parametrize("p0", [{"A": 1, "k": 0.01}, None])
def test_years_as_x(p0):
    result = fit("A*exp(k*x)", range(2018, 2024), [40, 51, 62, 79, 98, 121], p0, **OFF)
    assert (result.success, result.x[1]) == (True, approx(0.21956, abs=1e-5))
    assert "Subtract 2018" in result.warning  # A is about 1e-191, and no use to anyone


def test_unix_times_as_x():
    seconds, y = np.arange(60.0), 20 + 0.05 * np.arange(60) + 0.02 * NOISE[:60]
    near, far = (fit("a*x + b", seconds + t0, y, [1, 1], **OFF) for t0 in (0, 1.7e9))
    assert far.success and (far.x[0], far.stderr[0]) == approx(
        (near.x[0], near.stderr[0]), rel=1e-4
    )
    assert "Subtract 1700000000" in fit("a*x^2 + b*x + c", seconds + 1.7e9, y, **OFF).warning


def test_a_corner_on_a_data_point():
    x = np.arange(11.0)
    y = 1 + 2 * np.maximum(0, x - 4) + 0.05 * NOISE[:11] - 0.4 * (x == 4)
    result = fit("c + s*max(0, x - k)", x, y, {"c": 0, "s": 1, "k": 3.3}, **OFF)
    assert result.success and result.x == approx([1, 2, 4], abs=0.1)
    assert (result.stderr < 0.2).all()


def test_a_model_that_fails_at_a_trial_step():
    lengths = []

    def blow_up(t, k):
        solved = solve_ivp(lambda _, u: k * u**2, (0, 1), [1], t_eval=t, rtol=1e-9, atol=1e-12)
        lengths.append(len(solved.t))
        return solved.y[0]

    t = np.linspace(0, 1, 12)
    result = fit(blow_up, t, 1 / (1 - 0.9 * t), [0.1], **OFF)
    assert min(lengths) < 12 and (result.success, result.x) == (True, approx([0.9]))


@pytest.mark.parametrize(
    ("formula", "count", "gap", "expected"),
    [
        ("A*sin(w*x + p) + c", 12, 30, 0.9 / 30),
        ("A*sin(2*pi*x/w + p)", 25, 1, 2 * np.pi / 0.9),
        ("A*sin(2*pi*x/w + p)", 8, 1 / 3, 2 * np.pi / 2.7),
    ],
)
def test_of_a_sine_and_its_aliases_the_slowest_is_found(formula, count, gap, expected):
    k = np.arange(count)
    y = 2 * np.sin(0.9 * k + 1) + 0.1 * np.random.RandomState(1).standard_normal(count)
    result = fit(formula, np.round(gap * k, 2), y, **OFF)
    assert (result.parameters["w"], result.warning) == (approx(expected, rel=0.03), "")


def test_uneven_points_show_a_cycle_shorter_than_their_gaps():
    x = np.random.RandomState(1).uniform(0, 100, 60)
    result = fit("A*sin(w*x + p) + c", x, 2 * np.sin(9 * x + 1) + 0.1 * NOISE[:60], **OFF)
    assert (result.parameters["w"], result.warning) == (approx(9, abs=0.01), "")


@pytest.mark.parametrize("w", [0.5, 3, 3.5, 6.8, 151.3])
def test_a_sine_too_fast_for_the_points_is_called_an_alias(w):
    x = np.arange(20.0)
    result = fit("A*sin(w*x + p)", x, 2 * np.sin(w * x + 1), [2, w, 1], **OFF)
    assert ("may be an alias" in result.warning) == (w > np.pi)


@pytest.mark.parametrize(
    "model", [lambda x, a: a * np.exp(5 * x), lambda x, a: a * ((x == 1) + 3 * (x == 2) + x % 2)]
)
def test_a_steep_curve_or_a_jump_is_no_alias(model):
    x = np.arange(4.0)
    result = fit(model, x, model(x, 2), [1], **OFF)
    assert (result.x, result.warning) == (approx([2]), "")


def test_rounding_on_a_large_offset_is_not_called_waves():
    x = np.arange(20.0)
    result = fit("a*x + b", x, 1e9 + 1e-4 * x, **OFF)
    assert (result.x[0], result.warning) == (approx(1e-4, rel=1e-3), "")
