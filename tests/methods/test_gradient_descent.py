"""Gradient descent makes the textbook's steps, at the rates that theory gives, and says so."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from numopt_course import gradient_descent, plot, stepper
from numopt_course.book.short_forms import read_table
from numopt_course.cli import main
from numopt_course.listings.gradient_descent_short import gradient_descent_short
from numopt_course.plots.drawings import track_of
from numopt_course.problems import himmelblau, rosenbrock

VALLEY, START = "0.1*x1^2 + 2*x2^2", [-5, -2]


def run(f=VALLEY, x0=START, **options):
    return gradient_descent(f, x0, display="off", **options)


def path(result):
    return np.array([row["x"] for row in result.snapshots])


@pytest.mark.parametrize("momentum", [0, 0.8])
def test_a_fixed_rate_makes_the_textbooks_steps(momentum):
    grad = lambda x, a: np.sinh(x) + a
    f = lambda x, a: np.sum(np.cosh(x) + a * x)
    result = run(f, [1, -2, 3], grad=grad, args=(0.5,), rate=0.05, momentum=momentum, maxit=30)
    x, v = np.array([1.0, -2, 3]), 0
    for point in path(result)[1:]:
        v = momentum * v + grad(x, 0.5)
        x = x - 0.05 * v
        assert point == approx(x, abs=1e-13)
    assert (result.nit, result.status) == (30, "out of iterations")


def test_differences_are_good_enough_for_the_published_run_that_diverges():
    assert run(rate=0.6, maxit=20).x == approx([-0.387814, -1673.365109], abs=1e-6)


@pytest.mark.parametrize("momentum", [0, 0.5])
def test_the_limit_of_stability_is_sharp_and_is_named(momentum):
    limit = 2 * (1 + momentum) / 4
    assert run(rate=0.97 * limit, momentum=momentum).success
    above = run(rate=1.03 * limit, momentum=momentum)
    assert (above.status, above.success) == ("stalled", False)
    assert "diverged" in above.message
    assert float(above.message.split("must be below ")[1].split(", ")[0]) == approx(limit, rel=0.02)


def test_a_cycle_is_put_down_to_the_rate_and_slow_progress_is_not():
    assert "too large" in run(rate=0.5, maxit=150).message
    assert "too large" not in run(rate=0.01, maxit=150).message
    assert "too large" not in run(rate=0.6, momentum=0.9, maxit=7).message
    assert "momentum=0.9" in run(rosenbrock, [-1.2, 1], maxit=5).message


def test_momentum_turns_the_condition_number_into_its_root():
    f, best = "(x1^2 + 100*x2^2) / 2", {"rate": 4 / 11**2, "momentum": (9 / 11) ** 2}
    plain = np.linalg.norm(path(run(f, [1, 1], rate=2 / 101, maxit=60)), axis=1)
    heavy = np.linalg.norm(path(run(f, [1, 1], **best, maxit=60)), axis=1)
    assert plain[60] / plain[59] == approx(99 / 101)
    assert heavy[60] / heavy[59] == approx(9 / 11 * 60 / 59, rel=1e-3)  # a double root


@pytest.mark.parametrize("momentum", [0, 0.9, 0.999])
def test_backtracking_never_goes_uphill(momentum):
    result = run(rosenbrock, [-1.2, 1], momentum=momentum, maxit=99)
    assert (np.diff(result.table.column("f")) < 0).all()


def test_backtracking_with_momentum_follows_rosenbrocks_valley():
    result = run(rosenbrock, [-1.2, 1], momentum=0.9)
    assert (result.success, result.x) == (True, approx([1, 1], abs=1e-3))


@pytest.mark.parametrize("gain", [1e-200, 1, 1e200])
@pytest.mark.parametrize("units", [(1e-10, 1e-10), (1e9, 1e9), (1e-10, 1e11)])
def test_backtracking_works_in_any_units(units, gain):
    result = run(lambda x: gain * np.sum((x / units - [3, 4]) ** 2), units)
    assert (result.success, result.x / units) == (True, approx([3, 4], rel=1e-4))


@pytest.mark.parametrize(
    ("f", "x0", "options", "status"),
    [
        ("x1^2 - x2^2", [1, 0], {}, "saddle"),
        ("x1^2 - x2^2", [1, 0], {"rate": 0.1}, "saddle"),
        ("x1^2 - x2^2", [1, 0.1], {}, "unbounded"),
        ("-x^2", 1, {"rate": 1}, "unbounded"),
        ("-x1^2 - x2^2", [0, 0], {}, "maximum"),
        ("3 + 0*x1", [1, 2], {}, "flat"),
        ("sqrt(x)", 2, {}, "not finite"),
        ("log(x)", -1, {}, "not finite"),
        ("x - log(x)", 9, {"rate": 20}, "not finite"),
        ("x - log(x)", 9, {}, "minimum"),
        (VALLEY, START, {"rate": 1e-9}, "stalled"),
        (VALLEY, START, {"rate": 1e300}, "not finite"),
        (VALLEY, START, {"grad": "[-0.2*x1, -4*x2]"}, "stalled"),
        (VALLEY, START, {"grad": "[0, 4*x2]", "rate": 0.2}, "stalled"),
    ],
)
def test_it_claims_only_what_is_there_and_the_run_can_be_drawn(f, x0, options, status):
    result = run(f, x0, **options)
    assert (result.status, result.success) == (status, status == "minimum")
    track = track_of(result)
    assert all(track.drawing.scene(track, k).sentence for k in range(len(result.snapshots))[:5])


def test_a_wrong_gradient_that_diverges_is_suspected():
    assert "Check grad" in run(grad="[-0.2*x1, -4*x2]", rate=0.1).message


@pytest.mark.parametrize(
    "options",
    [{"rate": 0}, {"rate": -1}, {"rate": math.nan}, {"rate": "0.1"}]
    + [{"momentum": value} for value in (1, -0.1, math.inf, None)],
)
def test_bad_options_are_named(options):
    with pytest.raises((ValueError, TypeError), match=f"^{next(iter(options))} must"):
        run(**options)


@pytest.mark.parametrize("options", [{}, {"rate": 0.01}, {"rate": 0.01, "momentum": 0.5}])
def test_the_listing_has_the_full_routines_rows(options, capsys):
    x, _ = gradient_descent_short(himmelblau, [1, 1], **options)
    short, full = read_table(capsys.readouterr().out), run(himmelblau, [1, 1], **options)
    assert (short.columns, len(short)) == (full.table.columns, len(full.table))
    for name in ("x1", "x2", "f"):
        assert short.column(name) == approx(full.table.column(name), abs=6e-7)
    assert x == approx([3, 2], abs=1e-4)


def test_the_pictures_explain_each_kind_of_step():
    assert "accepts the rate 0.25 after 2 halvings" in stepper(run(maxit=2))._repr_html_()
    heavy = run(f"-({VALLEY})", goal="max", rate=0.6, momentum=0.5, maxit=2)
    assert "uphill, with a share of the last move" in stepper(heavy)._repr_html_()
    assert "too far" in stepper(run("cosh(x)", 3, maxit=2))._repr_html_()
    assert plot(run(rate=0.6), ax=Figure().subplots()).get_xlabel() == "x₁"


def test_numopt_run(capsys):
    start = ["run", "gradient_descent", VALLEY, "-5", "-2"]
    assert main([*start, "--rate", "0.6", "--momentum", "0.5"]) == 0
    assert "0.007188" in capsys.readouterr().out
    assert main([*start, "--rate", "0.6"]) == 1
    for routine in ("amoeba", "fminsearch"):
        assert main(["run", routine, *start[2:], "--rate", "0.6"]) == 2
        assert "has no --rate" in capsys.readouterr().err
