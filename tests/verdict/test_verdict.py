"""The verdict, on points whose kind is known from the mathematics."""

import math
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from numopt_course import (
    amoeba,
    bisect_opt1,
    brent,
    classify,
    conjgrad,
    coordinate_search,
    nrnd_opt1,
    nrnd_optn,
)
from numopt_course.verdict.examination import Verdict
from numopt_course.verdict.messages import REMARKS, RESTART, explain

INF = math.inf

#: Functions of the distance from a point, and what that point is.
CURVES = {
    "parabola": (lambda t: t * t, "minimum"),
    "quartic": (lambda t: t**4, "minimum"),
    "raised quartic": (lambda t: 1 + t**4, "minimum"),
    "kink": (lambda t: max(-t, 30 * t), "minimum"),
    "cusp": (lambda t: abs(t) ** 0.5, "minimum"),
    "wall": (lambda t: t if t >= 0 else INF, "minimum"),
    "barrier": (lambda t: t if t >= 0 else 1e10, "minimum"),
    "noisy": (lambda t: math.exp(t) - 1 - t, "minimum"),
    "hill": (math.cos, "maximum"),
    "peak": (lambda t: -abs(t), "maximum"),
    "inflection": (lambda t: t**3, "saddle"),
    "slope": (math.sin, "stalled"),
    "bent slope": (lambda t: max(t, 3 * t), "stalled"),
    "beside a dip": (lambda t: (t - 0.05) ** 2, "stalled"),
    "constant": (lambda t: 3.0, "flat"),
    "only noise": (lambda t: math.sin(t) ** 2 + math.cos(t) ** 2, "flat"),
    "drowned": (lambda t: 1e20 - math.cos(t), "flat"),
    "shelf": (lambda t: max(t, 0), "flat"),
    "edge": (math.sqrt, "not finite"),
    "hole": (lambda t: math.nan, "not finite"),
    "bottomless": (lambda t: -INF if t > 0 else t * t, "unbounded"),
}
SURFACES = {
    "bowl": (lambda u, v: u * u + u * v + v * v, "minimum"),
    "narrow bowl": (lambda u, v: 1e8 * (u - v) ** 2 + (u + v) ** 2, "minimum"),
    "quartic floor": (lambda u, v: (u - v) ** 2 + (u + v) ** 4, "minimum"),
    "quartic": (lambda u, v: u**4 + v**4, "minimum"),
    "closed curved valley": (lambda u, v: (v - u * u) ** 2 + u**4, "minimum"),
    "level valley": (lambda u, v: (u - 2 * v) ** 2, "minimum"),
    "level ring": (lambda u, v: (math.hypot(u + 0.6, v + 0.8) - 1) ** 2, "minimum or flat"),
    "cone": (math.hypot, "minimum"),
    "crease": (lambda u, v: abs(u - 2 * v) + 0.1 * abs(u + v), "minimum"),
    "corner": (lambda u, v: u + v if min(u, v) >= 0 else INF, "minimum"),
    "wall": (lambda u, v: u + v + (u - v) ** 2 if u + v >= 0 else INF, "minimum"),
    "barrier": (lambda u, v: u + v * v if u >= 0 else 1e10, "minimum"),
    "penalty": (lambda u, v: u * u + v * v + 1e6 * max(u + v, 0) ** 2, "minimum"),
    "noisy": (lambda u, v: math.exp(u) - 1 - u + math.cosh(u + v) - 1, "minimum"),
    "dome": (lambda u, v: -(u * u + u * v + v * v), "maximum"),
    "peak": (lambda u, v: -math.hypot(u, v), "maximum"),
    "saddle": (lambda u, v: u * u - v * v, "saddle"),
    "saddle between the axes": (lambda u, v: u * u + 2.01 * u * v + v * v, "saddle"),
    "saddle like a dome": (lambda u, v: -(u * u + 3 * u * v + v * v), "saddle"),
    "product": (lambda u, v: u * v, "saddle"),
    "inflection": (lambda u, v: u**3 + v * v, "saddle"),
    "slanting inflection": (lambda u, v: (u + v) ** 3 + (u - v) ** 2, "saddle or stalled"),
    "quartic saddle": (lambda u, v: u**4 + v**4 - 3 * u * u * v * v, "saddle"),
    # Peano's surface rises along every straight line, and falls along v = 1.5 u**2.
    "Peano": (lambda u, v: (v - u * u) * (v - 2 * u * u), "saddle"),
    "slope": (lambda u, v: u + v * v, "stalled"),
    "slope and inflection": (lambda u, v: u + v**3, "stalled"),
    "sloping valley": (lambda u, v: 1e6 * (u - v) ** 2 + 1e-2 * (u + v), "stalled"),
    "sloping ring": (
        lambda u, v: 1e6 * (math.hypot(u + 0.6, v + 0.8) - 1) ** 2 + u / 99,
        "stalled",
    ),
    "sloping crease": (lambda u, v: abs(u - 2 * v) + 0.001 * u, "stalled"),
    "tied maximum": (lambda u, v: max(u, v), "stalled"),
    "along a wall": (lambda u, v: u + 1.1 * v if u + v >= 0 else INF, "stalled"),
    "along a barrier": (lambda u, v: u + 1.1 * v if u + v >= 0 else 1e10, "stalled"),
    "along a penalty": (lambda u, v: u + 1.1 * v + 1e12 * min(u + v, 0) ** 2, "stalled"),
    "constant": (lambda u, v: 3.0, "flat"),
    "idle variable": (lambda u, v: u * u, "flat"),
    "edge": (lambda u, v: math.sqrt(u) + v * v, "not finite"),
}
#: The point's place, and the units of x and of f.
SETTINGS = [(1.0, 1.0, 1.0), (0.0, 1.0, 1.0), (-2.7, 1e-9, 1e-20), (1.3, 1e7, 1e12)]


@pytest.mark.parametrize(("place", "unit", "gain"), SETTINGS)
@pytest.mark.parametrize("name", CURVES)
def test_one_variable(name, place, unit, gain):
    shape, kind = CURVES[name]
    x = place * unit
    assert classify(lambda t: gain * shape((t - x) / unit), x) == kind


@pytest.mark.parametrize(("place", "unit", "gain"), SETTINGS)
@pytest.mark.parametrize("name", SURFACES)
def test_two_variables(name, place, unit, gain):
    shape, kind = SURFACES[name]
    x = place * unit * np.array([1, 1.7])
    assert classify(lambda p: gain * shape(*((p - x) / unit).tolist()), x) in kind.split(" or ")


@pytest.mark.parametrize(
    ("f", "kind"),
    [
        ("x1^2 - x2^2 + 0*x3", "saddle"),
        ("x1^2 + x2^4 + x3^4 + x2^2*x3", "saddle"),
        ("x1^2 + x2^4 + x3^4", "minimum"),
        ("(x1 + x2 + x3)^2", "minimum"),
        ("x1^2 + x2^2 + x3^2 - 1.1*(x1*x2 + x2*x3 + x1*x3)", "saddle"),
        ("x1^2 + x2^2 + x3^2 - 0.9*(x1*x2 + x2*x3 + x1*x3)", "minimum"),
        ("abs(x1 - x2) + abs(x2 - x3) + x1/100", "stalled"),
        ("abs(x1 - x2) + abs(x2 - x3) + abs(x1)/100", "minimum"),
    ],
)
def test_three_variables(f, kind):
    assert classify(f, [0, 0, 0]) == kind


@pytest.mark.parametrize("n", [12, 60])
@pytest.mark.parametrize(
    ("softest", "off", "kind"), [(0.01, 0, "minimum"), (-0.3, 0, "saddle"), (1e-4, 0.1, "stalled")]
)
def test_one_odd_direction_among_many(n, softest, off, kind):
    random = np.random.RandomState(n)
    axes = np.linalg.qr(random.standard_normal((n, n)))[0]
    stiffness, calls = np.array([softest, *random.uniform(1, 3, n - 1)]), []
    f = lambda x: calls.append(1) or stiffness @ (axes @ (x - 1)) ** 2
    assert classify(f, 1 + off * axes[0]) == kind


def test_the_cost_of_many_variables_is_linear():
    weights = np.linspace(1, 2, 200)
    result = conjgrad(lambda x: weights @ (x - 1) ** 2, np.ones(200), display="off")
    assert result.success
    assert result.nprobe < 50 * 200  # a full Hessian would take 200 * 200


@pytest.mark.parametrize("x", [1.0, -2.7e-9, [1.0, 1.7], [1.3e7, -2e7]])
@pytest.mark.parametrize("pole", [lambda r: -1 / r, lambda r: 1 / r, math.log])
def test_a_pole_close_by(pole, x):
    distance = lambda p: math.hypot(*np.ravel(p / np.array(x) - 1.0000001))
    assert classify(lambda p: pole(distance(p)), x) == "unbounded"


def test_tol_says_how_well_the_point_is_known():
    for f, near in [(math.cos, 3.14), (lambda x: math.cos(x[0]) + math.cos(x[1]), [3.14, 3.14])]:
        assert classify(f, near, tol=1e-3) == "minimum"
        assert classify(f, near, tol=1e-6) == "stalled"
    assert classify(math.cos, 3.1416) == "minimum"
    assert classify(math.cos, 3.1) == classify(math.cos, 2.5, tol=0.5) == "stalled"
    with pytest.raises(ValueError, match="tol must be greater than 0"):
        classify(math.cos, 3, tol=0)


@pytest.mark.parametrize("width", [1e-2, 1e-5])
def test_classify_looks_closer_for_a_narrow_dip(width):
    dimple = lambda t: t - (1 + t) * math.exp(-t * t)  # a slope, with a dip at 0
    assert classify(lambda x: dimple((x - 100) / width), 100) == "minimum"


@pytest.mark.parametrize("f", ["exp(x) - 1 - x", "x - log(1 + x)", "exp(3*x) - 1 - 3*x"])
def test_a_noisy_formula_started_at_its_minimum_of_zero(f):
    assert classify(f, 0) == "minimum"
    assert nrnd_opt1(f, 0).success
    assert all(routine(f, [0]).success for routine in (amoeba, conjgrad, coordinate_search))


def cluster(x):
    atoms = x.reshape(-1, 3).tolist()
    return sum(4 * (r**-12 - r**-6) for r in (math.dist(*two) for two in combinations(atoms, 2)))


def test_a_cluster_that_is_free_to_move_and_turn():
    start = [0.1, 0, 0.2, 1.1, 0.2, 0.1, 0.5, 1, 0.3, 0.6, 0.4, 1.1]
    result = conjgrad(cluster, start, display="off")
    assert (result.status, result.fun) == ("minimum", approx(-6))  # a tetrahedron: six bonds
    assert REMARKS["valley"] in result.message
    # Three atoms in a row, at their best spacing, gain by bending.
    r = (2 * (2 + 2.0**-12) / (2 + 2.0**-6)) ** (1 / 6)
    assert classify(cluster, [1 - r, 1, 1, 1, 1, 1, 1 + r, 1, 1]) == "saddle"


@pytest.mark.parametrize(
    ("run", "status", "remark"),
    [
        (lambda: brent(lambda x: x if x >= 1 else INF, 0, 2, 3), "minimum", "wall"),
        (lambda: brent("abs(x - 1)", 0, 1.2, 3), "minimum", None),
        (lambda: brent("-1/abs(x - 1)", 0, 1.2, 3), "unbounded", "pole"),
        (lambda: brent("sqrt(x - 1)", 0, 2, 3), "not finite", None),
        (lambda: nrnd_opt1("(x - 1)^3", 2, step=1e-7), "saddle", "inflection"),
        (lambda: bisect_opt1("exp(30*(x - 1)) - 30*x", 0.1, 2), "minimum", "biased"),
        (lambda: nrnd_optn("exp(30*(x1 - 1)) - 30*x1 + (x2 - 3)^2", [1.2, 1]), "minimum", "biased"),
        (lambda: amoeba("(x1 - 2*x2)^2", [1, 3]), "minimum", "valley"),
        (lambda: amoeba("(x1 - 2)^2 + x2^2", [1, 3]), "minimum", None),
        (lambda: amoeba("abs(x1 - 2) + abs(x2 - 1)", [1, 3]), "minimum", None),
        (lambda: amoeba(lambda x: x @ x if x[0] >= 1 else INF, [2, 3]), "minimum", "wall"),
        (lambda: coordinate_search("abs(x1 - x2) + (x1 - 9)^2/99", [1, 1]), "stalled", "rough"),
        (lambda: coordinate_search("max(abs(x1), abs(x2))", [1, 1]), "stalled", "rough"),
        (lambda: coordinate_search(lambda x: sum(abs(x - 2)), np.ones(8)), "minimum", None),
        (lambda: coordinate_search(lambda x: sum(abs(x - 2)), np.ones(30)), "minimum", None),
        (lambda: amoeba("1 + (x1 - x2)^2 + exp(-x1 - x2)", [1, 2]), "flat", None),
        (lambda: nrnd_optn("x1^2 + x2^2", [1, 2], goal="max"), "minimum", None),
        (lambda: nrnd_optn("x1^2 - x2^2", [1, 2], goal="max"), "saddle", None),
    ],
)
def test_statuses_and_remarks_of_real_runs(run, status, remark):
    result = run()
    assert result.status == status, result.message
    assert result.success == (status == "minimum" and result.goal == "min")
    assert [key for key in REMARKS if REMARKS[key] in result.message] == [remark] * bool(remark)


@pytest.mark.parametrize("routine", [bisect_opt1, nrnd_opt1])
def test_a_difference_step_wider_than_the_dip_is_shortened_unless_it_is_the_students(routine):
    f = lambda x: math.exp(100 * (x + 5)) - 100 * (x + 5)
    start = (-5.05, -4.98) if routine is bisect_opt1 else (-4.98,)
    result = routine(f, *start)
    assert (result.success, result.x) == (True, approx(-5, abs=1e-5))
    result = routine(f, *start, step=0.02)
    assert result.status == "stalled"
    assert result.message.endswith("step=2e-05.")


def test_a_wrong_gradient_is_suspected():
    result = conjgrad("(x1 - 3)^2 + (x2 - 4)^2", [1, 1], grad=lambda x: [2 * (x[0] - 3), 0])
    assert result.status == "stalled"
    assert "is not a minimum: f is lower nearby. If you supplied the derivative" in result.message
    assert result.nit < 12  # it does not go on trying for ever


@pytest.mark.parametrize(
    ("verdict", "wanted", "phrases"),
    [
        (Verdict("maximum"), "maximum", ["Found a maximum at x = 2."]),
        (Verdict("maximum"), "minimum", ["x = 2 is a maximum, not a minimum", 'goal="max"']),
        (Verdict("minimum"), "maximum", ["x = 2 is a minimum, not a maximum", 'goal="min"']),
        (Verdict("saddle"), "minimum", ["x = 2 is a saddle, not a minimum"]),
        (Verdict("flat"), "minimum", ["flat around x = 2", "large constant"]),
        (Verdict("unbounded"), "maximum", ["unbounded near x = 2, so this is no maximum"]),
        (Verdict("not finite"), "minimum", ["beyond it, f returned NaN."]),
        (Verdict("stalled"), "maximum", ["is not a maximum: f is higher nearby. Restart"]),
        (Verdict("stalled", 0, "unconfirmed"), "minimum", ["not be confirmed as a minimum. f"]),
        (Verdict("minimum", 9.0), "minimum", ["at x = 2."]),
    ],
)
def test_messages(verdict, wanted, phrases):
    message = explain(verdict, 2.0, wanted, RESTART, "returned NaN")
    assert all(phrase in message for phrase in phrases), message
