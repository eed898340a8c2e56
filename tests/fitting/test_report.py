"""What goes into a lab report. All data here is synthetic."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

from numopt_course import fit, plot
from numopt_course.fitting import Measurement
from numopt_course.fitting.measurement import latex_name
from numopt_course.fitting.propagation import student_t

OFF = {"display": "off"}
X = np.linspace(1, 8, 12)
NOISE = np.random.RandomState(0).standard_normal(12)
Y = 2 * X + 1 + 0.3 * NOISE


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.23456, 0.0123, "1.235 ± 0.012"),
        (1.23456, 0.0996, "1.23 ± 0.10"),
        (-0.0004, 0.25, "0.00 ± 0.25"),
        (123456.7, 2345, "(1.235 ± 0.023)e5"),
        (9192631770.25, 0.031, "9192631770.250 ± 0.031"),
        (1.602e-19, 2e-22, "(1.6020 ± 0.0020)e-19"),
        (0, 12.3, "0 ± 12"),
        (9192631770.25, 0, "9192631770.25"),
        (1e-9, 0, "1e-9"),
        (2.5, np.inf, "2.5 ± ?"),
        (2.5, np.nan, "2.5 ± ?"),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert str(Measurement(value, error)) == text


def test_names_stay_text_in_latex():
    names = ["k", "tau1", "λ", "V_max", "a%b"]
    assert list(map(latex_name, names)) == [
        *("k", r"\tau_{1}", r"\lambda"),
        *(r"\textrm{V\_max}", r"\textrm{a\%b}"),
    ]


@pytest.mark.parametrize("scatter", [0, 0.03])
def test_every_form_has_the_digits_that_the_error_calls_for(scatter, capsys):
    result = fit(
        "f0 + b*x", X, 9192631770.25 + 2 * X + scatter * (NOISE - NOISE.mean()), fixed={"b": 2}
    )
    summary, legend = result.summary(), plot(result, ax=Figure().subplots()).get_legend()
    forms = [capsys.readouterr().out, repr(result), result.report(), result.report(latex=True)]
    forms += [summary.to_csv(), summary.to_markdown(), summary.to_latex(), summary._repr_html_()]
    forms += [str(result.table), " ".join(text.get_text() for text in legend.texts)]
    assert all("9192631770.25" in form for form in forms)
    assert len({len(line) for line in str(summary).splitlines()}) == 1
    assert str(pickle.loads(pickle.dumps(summary))) == str(summary)


def test_a_derived_quantity_counts_the_correlations():
    result = fit("a*x + b", X, Y, **OFF)
    a, b = result.x
    slopes = np.array([b / a**2, -1 / a])
    expected = approx((-b / a, np.sqrt(slopes @ result.covariance @ slopes)), rel=1e-6)
    assert tuple(result.derive("-b/a")) == expected == tuple(result.derive(lambda b, a: -b / a))
    assert result.report({"root": "-b/a"}).endswith(f"root = {result.derive('-b/a')}")
    with pytest.raises(ValueError, match="parameters are a, b"):
        result.derive("1/k")


def test_what_depends_on_an_undetermined_parameter_has_no_error():
    result = fit("a*b*x + c", X, Y, [1, 1, 1], **OFF)
    assert np.isnan(result.derive("a + c").error)
    assert np.isnan(fit("a*exp(b*x)", X, Y, [1, 1], maxit=1, **OFF).derive("a").error)


def test_the_band_of_a_straight_line_is_the_textbooks():
    result, at = fit("a*x + b", X, Y, **OFF), np.array([0.0, 4, 20])
    spread = 1 / 12 + (at - X.mean()) ** 2 / np.sum((X - X.mean()) ** 2)
    width = stats.t.ppf(0.975, 10) * np.sqrt(result.fun / 10 * spread)
    low, high = result.band(at)
    assert (high - low, high + low) == (
        approx(2 * width, 1e-6),
        approx(2 * result.model(at, *result.x)),
    )


@pytest.mark.parametrize("dof", [1, 2, 7, 100, 501, np.inf])
@pytest.mark.parametrize("confidence", [0.683, 0.95, 0.99])
def test_students_t(confidence, dof):
    assert student_t(confidence, dof) == approx(stats.t.ppf((1 + confidence) / 2, dof), rel=1e-4)


def test_reduced_chi_squared_needs_sigmas(capsys):
    result = fit("a*x + b", X, Y, sigma=0.3, display="final")
    assert result.reduced_chi_squared == approx(np.sum((result.residuals / 0.3) ** 2) / 10)
    assert f"chi-squared {result.reduced_chi_squared:.3g}, with 10 deg" in capsys.readouterr().out
    assert np.isnan(fit("a*x + b", X, Y, **OFF).reduced_chi_squared)


def test_the_figure_has_error_bars_and_a_band():
    ax = plot(fit("a*x + b", X, Y, sigma=0.3, sigma_x=0.1, **OFF), ax=Figure().subplots())
    assert {each.get_gid() for each in ax.collections} == {"error bars", "x error bars", "band"}
