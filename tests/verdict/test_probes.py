"""The verdict's measurements, one at a time, on functions whose answers are known."""

import math
from random import Random

import numpy as np
import pytest
from pytest import approx

from numopt_course.core.judge import Judge
from numopt_course.core.objective import Objective
from numopt_course.core.scale import Scale
from numopt_course.verdict import line_probes
from numopt_course.verdict.line_probes import Line, jitter, probe, widen
from numopt_course.verdict.poles import zoom
from numopt_course.verdict.quadratic_model import along_floor, fit_bowl, subspace, to_edge
from numopt_course.verdict.smooth_points import examine_smooth

INF = math.inf


def line_of(g, radius=0.5, noise=1e-16):
    return Line(radius, g(-radius), g(radius), noise)


def hiss(t):
    """Noise between -1 and 1 that is the same on every machine."""
    return Random(f"{t:.9e}").uniform(-1, 1)


@pytest.mark.parametrize(
    ("left", "right", "shape"),
    [
        (4.1, 50, "up"),
        (4, 50, "level"),
        (-4, 50, "level"),
        (-4.1, -50, "down"),
        (-4, -50, "slope"),
        (50, -4.1, "slope"),
        (INF, 5, "up"),
    ],
)
def test_a_change_counts_when_it_is_over_eight_times_the_noise(left, right, shape):
    line = Line(1, left, right, 0.5)
    assert (line.shape, line.bend) == (shape, left + right)
    assert line.rise == min(abs(left), abs(right))


def test_jitter_hears_noise_and_not_a_cubic():
    cubic = lambda t: 5 * t**3 - t * t + 7 * t
    assert jitter(cubic, -2.0, cubic(-2.0)) < 1e-12
    noisy = lambda t: cubic(t) + 1e-6 * hiss(t)
    heard = [jitter(noisy, t, noisy(t)) for t in np.linspace(0.1, 2, 50).tolist()]
    assert 0.4e-6 < np.mean(heard) < 1e-6  # the noise's own RMS is 0.58e-6
    assert jitter(round, -3.0, -3) == 3
    assert jitter(lambda t: t if t < 1.1 else INF, 1.0, 1.0) == 0


def test_a_probe_goes_out_until_f_is_louder_than_its_noise():
    tried = []
    line = probe(lambda t: tried.append(t) or t * t, 1e-3, 1.0, 2e-3, listen=False)
    # Tenfold while nothing shows, and threefold once something does.
    assert tried[1::2] == approx([1e-3, 1e-2, 0.1, 0.3])
    assert line == approx((0.3, 0.09, 0.09, 2e-3))
    assert probe(lambda t: 0.0, 1e-3, 0.5, 1e-9) == (0.5, 0, 0, 1e-9)


def test_noise_seldom_passes_for_a_slope_and_never_for_a_dip():
    radii = np.geomspace(1e-9, 1e-6, 300).tolist()
    shapes = [probe(hiss, radius, 10 * radius, 1e-20).shape for radius in radii]
    assert set(shapes) <= {"level", "slope"}
    assert shapes.count("slope") < 0.03 * len(radii)
    line = probe(lambda t: t * t + 1e-9 * hiss(t), 1e-6, 1.0, 1e-20)
    assert (line.shape, line.radius < 2e-3) == ("up", True)


@pytest.mark.parametrize("sign", [1, -1])
def test_widening_reaches_the_bend_asked_for_without_going_far_past_it(sign):
    g = lambda t: sign * t * t
    for radius in np.geomspace(1e-9, 0.9e-4, 30).tolist():
        line = widen(g, line_of(g, radius, 2e-12), 1.0)
        assert 1e-4 <= line.radius <= 2e-4
        assert line == line_of(g, line.radius, 2e-12)
    assert widen(g, line_of(g), 0.7, 100.0).radius == 0.7
    assert widen(g, line_of(g), 9.0, 0.5).radius == 0.5
    walled = lambda t: g(t) if t < 0.6 else INF
    assert widen(walled, line_of(walled), 9.0, 100.0).radius == 0.5


@pytest.mark.parametrize(
    ("g", "p"),
    [
        (lambda t: abs(t) ** 0.5, 0.5),
        (abs, 1),
        (lambda t: 3 * t * t + 5 * t, 2),
        (lambda t: -(t**4), 4),
        (lambda t: max(t, 0) ** 4, 4),
        (lambda t: max(t, 0) ** 0.5, 0.5),
        (lambda t: t * t * (1 if t > 0 else 1.1), 2),
        (lambda t: t * t * (1 if t > 0 else 2), 1),
        (lambda t: t, 0),
        (lambda t: t if abs(t) < 0.7 else 1 / t, 0),
        (lambda t: abs(t) ** -0.5, -0.5),
        (lambda t: max(t, 0) ** 1.3, 1),
        (lambda t: max(t, 0) ** 2.6, 2.6),
        (lambda t: t * t - t**4 * 2, 0),
        (lambda t: t * t if t < 0.7 else INF, 0),
    ],
)
def test_the_power_with_which_f_rises(g, p):
    assert line_probes.power(g, line_of(g)) == approx(p)


@pytest.mark.parametrize(
    ("g", "plain"),
    [
        (lambda t: 9 * t * t + t, True),
        (lambda t: t * t + 1e-3 * t**3, True),
        (lambda t: t * t + 0.1 * t**3, False),
        (lambda t: t * t + t, False),
        (lambda t: t * t + 0.499 * t + 1e-3 * t**3, False),
        (lambda t: t * t - t, False),
        (lambda t: 1e-15 * t * t, False),
        (lambda t: t * t if t < 0 else INF, False),
        (abs, False),
    ],
)
def test_a_plain_dip(g, plain):
    assert line_probes.is_plain_dip(g, 0.5, 1e-16) == plain


@pytest.mark.parametrize("side", [1, -1])
def test_flanks_inflections_and_tails(side):
    def ask(question, g, *more):
        mirrored = lambda t: g(side * t)
        return question(mirrored, line_of(mirrored), *more)

    assert ask(line_probes.has_convex_flanks, lambda t: abs(t) / 9)
    assert ask(line_probes.has_convex_flanks, lambda t: t if t > 0 else INF)
    assert not ask(line_probes.has_convex_flanks, lambda t: t**0.9 if t > 0 else -t)
    assert not ask(line_probes.has_convex_flanks, lambda t: min(abs(t), 0.5))
    assert ask(line_probes.is_inflection, lambda t: t * abs(t))
    assert not ask(line_probes.is_inflection, lambda t: t**3 if t > 0 else t)
    assert not ask(line_probes.is_inflection, lambda t: t * t)
    assert ask(line_probes.is_tail, lambda t: 1e-17 * math.expm1(t), 50)
    assert ask(line_probes.is_tail, lambda t: -1e-16 * abs(t) ** 3, 50)
    assert not ask(line_probes.is_tail, lambda t: 1e-16 * t**8, 50)
    assert not ask(line_probes.is_tail, lambda t: 1e-16 * t, 50)
    assert ask(line_probes.is_tail, lambda t: 1e-14 * min(t, 0), 50)
    assert ask(line_probes.is_tail, lambda t: 1e-13 * max(t, 0), 50)


@pytest.mark.parametrize("centre", [0.3, -4e5])
@pytest.mark.parametrize(
    ("shape", "pole"),
    [
        (math.log, True),
        (lambda r: -1 / r, True),
        (lambda r: 50 - r**-0.1, True),
        (lambda r: r, False),
        (lambda r: r**0.2, False),
        (lambda r: math.log(r + 1e-9), False),
        (lambda r: 1.0, False),
    ],
)
def test_a_pole_has_no_bottom(shape, pole, centre):
    f = Objective(lambda p: shape(math.hypot(p[0] / centre - 1, p[1] - 2) + 1e-30), n=2)
    x = np.array([centre * (1 + 3e-6), 2 - 1e-6])
    # The 1e-30 gives each a bottom, though a narrower one than floats can see.
    assert zoom(f, x, f(x), np.diag([1e-5 * abs(centre), 1e-5])) == "steep" * pole


def test_the_edge_of_a_box():
    assert to_edge(np.array([2.0, -30]), np.array([4.0, 3])) == approx(0.1)


@pytest.mark.parametrize("stiffness", [1.0, 1e8])
def test_the_floor_of_a_curved_valley(stiffness):
    # The floor is the unit circle, where f is x1**4. The straight line leaves it.
    f = lambda p: stiffness * (p @ p - 1) ** 2 + p[0] ** 4
    g = along_floor(f, np.array([0.0, 1]), np.array([0.5, 0]), np.array([[0, 1e-3]]), 1e-18)
    assert [g(t) for t in (-0.2, 0.02)] == approx([1e-4, 1e-8], rel=1e-4, abs=0)


def quadratic(stiffness, seed=0):
    n = len(stiffness)
    axes = np.linalg.qr(np.random.RandomState(seed).standard_normal((n, n)))[0].T
    return lambda x: 3 + stiffness @ (axes @ (x - 2)) ** 2, axes


@pytest.mark.parametrize("off", [0.0, 1.0])
def test_a_subspace_holds_the_softest_and_the_stiffest_direction(off):
    f, axes = quadratic(np.array([0.1, *np.linspace(2, 3, 48), 9]))
    basis = subspace(f, np.full(50, 2 + off), np.full(50, 0.01)) / 0.01
    assert basis.T @ basis == approx(np.eye(20), abs=1e-9)
    assert np.linalg.norm(axes[[0, -1]] @ basis, axis=1) == approx(1, abs=1e-6)


def test_a_subspace_stops_growing_when_it_holds_everything():
    x, steps = np.full(50, 2.0), np.full(50, 0.01)
    assert subspace(quadratic(np.repeat([1.0, 2, 5], [1, 9, 40]))[0], x, steps).shape == (50, 3)
    assert subspace(lambda p: 1.0, x, steps).shape == (50, 1)


@pytest.mark.parametrize("softest", [1.0, 1e-2, 1e-5])
@pytest.mark.parametrize(("off", "far"), [(0.5, False), (3.0, True), (300.0, True)])
def test_a_bowl_finds_its_bottom_and_its_softest_direction(softest, off, far):
    f, axes = quadratic(np.array([softest, 30, 100]))
    allowed = np.full(3, 0.01)
    x = 2 + off * to_edge(axes[0], allowed) * axes[0]
    bowl = fit_bowl(f, x, f(x), np.diag(allowed), allowed, 100 * allowed, 1e-15)
    assert (bowl.far, bowl.fx) == (far, f(bowl.x))
    if far:
        assert 0.01 < abs(bowl.x - x).max() < 0.04
    else:
        assert bowl.x == approx(2, abs=1e-5)
        cosines = axes[0] @ bowl.directions / np.linalg.norm(bowl.directions, axis=0)
        assert abs(cosines).max() == approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("f", "status", "valley"),
    [
        (lambda u, v, w: u * u + v * v + w * w, "minimum", False),
        (lambda u, v, w: u * u + v * v + 1e-6 * w * w, "minimum", False),
        (lambda u, v, w: u * u + v * v, "minimum", True),
        (lambda u, v, w: u * u + (v - w * w) ** 2, "minimum", True),
        (lambda u, v, w: u * u + (v - w * w) ** 2 + w**4 / 9, "minimum", False),
        (lambda u, v, w: u * u + (v - w * w) ** 2 - w**4 / 9, "saddle", False),
        (lambda u, v, w: u * u + v * v - w * w, "saddle", False),
        (lambda u, v, w: u * u + v * v + 1e-4 * w, "stalled", False),
        (lambda u, v, w: u * u + v * v + 1e-17 * math.exp(20 * w), "flat", False),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_smooth_points_turned_every_way(f, status, valley, seed):
    turn, allowed = quadratic(np.ones(3), seed)[1], np.full(3, 1e-4)
    surface = lambda x: f(*(turn @ (x - 1)).tolist())
    x = np.ones(3)
    found = examine_smooth(surface, x, surface(x), np.diag(allowed), allowed, 200 * allowed, 1e-17)
    assert found == (status, "valley" * valley)


@pytest.mark.parametrize("n", [None, 2])
@pytest.mark.parametrize(
    ("x", "start", "tol", "reach"),
    [
        (50.0, 0.0, 1e-6, 100e-4),  # 1 part in 5,000 of x
        (-50.0, -50.5, 1e-6, 5e-4),  # or of five times the ground covered
        (50.0, 0.0, 1e-3, 0.5),  # or ten tolerances
        (50.0, 0.0, 0.5, 5.0),  # but at most a tenth
    ],
)
def test_how_near_the_minimum_must_be(x, start, tol, reach, n):
    def status(bottom):
        f = Objective(lambda p: np.sum((p - bottom) ** 2), n=n)
        point, first = (x, start) if n is None else (np.full(n, x), np.full(n, start))
        verdict = Judge(f, tol).look(point, f(point), Scale(first, abs(point)))
        assert verdict.radius == approx(reach)
        return verdict.status

    assert (status(x + 0.45 * reach), status(x + 0.55 * reach)) == ("minimum", "stalled")


@pytest.mark.parametrize("n", [None, 1, 2])
@pytest.mark.parametrize(("x", "start", "limit"), [(50.0, 49.0, 1), (1.0, 51.0, 1), (0.0, 0.0, 2)])
def test_how_wide_a_level_floor_may_be(x, start, limit, n):
    def status(width):
        f = Objective(lambda p: np.sum(np.maximum(abs(p - x) - width, 0) ** 2), n=n)
        point, first = (x, start) if n is None else (np.full(n, x), np.full(n, start))
        return Judge(f, 1e-6).look(point, 0.0, Scale(first, 0 * point + 100)).status

    # In several variables the rim of a floor is a kink, and the probes for that stay closer in.
    assert status(0.7 * limit) == "minimum" or n == 2
    assert status(1.1 * limit) == "flat"


@pytest.mark.parametrize("gain", [1e-20, 1e20])
def test_a_plain_dip_in_any_units(gain):
    assert line_probes.is_plain_dip(lambda t: gain * t * t, 0.5, gain * 1e-16)
    assert not line_probes.is_plain_dip(lambda t: gain * abs(t), 0.5, gain * 1e-16)
    assert not line_probes.is_plain_dip(lambda t: gain * (t * t + 0.4 * t), 0.5, gain * 0.01)


@pytest.mark.parametrize("offset", [-5.0, 5.0])
@pytest.mark.parametrize(("cross", "status"), [(-2.5, "saddle"), (-1.5, "minimum")])
def test_a_quartic_may_fall_between_its_axes(cross, status, offset):
    f = lambda x: offset + x[0] ** 4 + x[1] ** 4 + cross * (x[0] * x[1]) ** 2
    allowed = np.full(2, 0.01)
    found = examine_smooth(f, np.zeros(2), offset, np.diag(allowed), allowed, 99 * allowed, 1e-14)
    assert found[0] == status


@pytest.mark.parametrize("offset", [-5.0, 5.0])
def test_the_floor_is_measured_from_its_own_level_and_keeps_its_direction(offset):
    f = lambda p: offset + (p[1] - p[0] ** 2) ** 2 + 1e-3 * p[0]
    guarded = Objective(f, n=2)
    g = along_floor(guarded, np.zeros(2), np.array([1.0, 0]), np.array([[0, 0.1]]), 1e-14)
    assert [g(t) for t in (-0.2, 0.5)] == approx([-2e-4, 5e-4])
    assert guarded.calls <= 3 * 7  # a parabola's floor takes one slide, and one to confirm it


def test_the_floor_is_not_sought_through_a_wall():
    f = lambda p: (p[1] - p[0] ** 2) ** 2 + p[2] if p[2] >= 0 else INF
    sides = np.array([[0, 0.1, 0], [0, 0, 0.1]])
    with np.errstate(invalid="ignore"):
        g = along_floor(f, np.zeros(3), np.array([1.0, 0, 0]), sides, 1e-14)
        assert g(0.5) == approx(0, abs=1e-12)


def test_a_subspace_is_measured_close_to_the_point():
    f, tried, x = quadratic(np.linspace(1, 3, 50))[0], [], np.full(50, 2.0)
    subspace(lambda p: tried.append(abs(p - x).max()) or f(p), x, np.full(50, 0.01))
    assert max(tried) < 0.1


@pytest.mark.parametrize("offset", [-9.0, 0.0])
def test_one_newton_step_reaches_the_bottom_of_a_bowl_at_any_height(offset):
    hessian, allowed = np.array([[2.0, 1], [1, 2]]), np.full(2, 0.01)
    f = lambda x: offset + x @ hessian @ x
    near, far = np.array([0.004, 0.002]), np.array([0.5, 0.2])
    bowl = fit_bowl(f, near, f(near), np.diag(allowed), allowed, 100 * allowed, 1e-14)
    assert (bowl.far, bowl.x) == (False, approx(0, abs=1e-6))
    bowl = fit_bowl(f, far, f(far), np.diag(allowed), allowed, 100 * allowed, 1e-14)
    assert (bowl.far, abs(bowl.x - far).max()) == (True, approx(0.02))


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
def test_a_variable_that_does_nothing_is_flat_and_no_valley(unit):
    f, allowed = lambda x: (x[0] / unit) ** 2, np.full(2, 1e-4 * unit)
    found = examine_smooth(f, np.zeros(2), 0.0, np.diag(allowed), allowed, 200 * allowed, 1e-17)
    assert found[0] == "flat"


@pytest.mark.parametrize(
    ("f", "noise", "expected"),
    [
        (lambda u, v, w: u * u + v * v + w**4, 1e-20, "minimum"),
        (lambda u, v, w: u * u + v * v + w**4, 1e-15, "minimum"),
        (lambda u, v, w: u * u + v**4 + w**4 - 2.5 * (v * w) ** 2, 1e-20, "saddle"),
        (lambda u, v, w: u * u + v**4 + w**4 - 1.5 * (v * w) ** 2, 1e-20, "minimum"),
        (
            lambda u, v, w: u * u + (v - w * w) ** 2 + 1e-18 * math.exp(99 * w),
            1e-17,
            "flat",
        ),
    ],
)
def test_directions_in_which_f_is_no_parabola(f, noise, expected):
    surface, x, allowed = lambda x: f(*x.tolist()), np.zeros(3), np.full(3, 1e-4)
    found = examine_smooth(surface, x, surface(x), np.diag(allowed), allowed, 200 * allowed, noise)
    assert found == (expected, "")
