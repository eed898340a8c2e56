"""fzero and lsqnonneg, against SciPy and on their hard inputs."""

import importlib
import math

import numpy as np
import pytest
from scipy import optimize

from numopt_course.matlab import fzero, humps, lsqnonneg

EPS = np.finfo(float).eps


def equations(rng):
    c, k = rng.uniform(-1, 1), rng.uniform(0.5, 5)
    yield lambda x: math.expm1(k * (x - c))
    yield lambda x: math.atan(20 * k * (c - x))
    yield lambda x: (x - c) ** 3 + 1e-3 * (x - c)
    yield lambda x: math.copysign(abs(x - c) ** k, x - c)
    yield lambda x: (x - c) * (1.1 + math.sin(5 * k * x))


def test_fzero_finds_scipys_root_and_keeps_it_trapped():
    rng = np.random.default_rng(3)
    for _ in range(30):
        ends = [rng.uniform(-4, -1), rng.uniform(1, 4)]
        for f in equations(rng):
            root = optimize.brentq(f, *ends, xtol=1e-15, maxiter=500)
            for x0 in (ends, ends[::-1], ends[0]):
                x, fval, exitflag, output = fzero(f, x0)
                assert (x, fval, exitflag) == (pytest.approx(root, abs=3e-15), f(x), 1)
                for shot in output.result.snapshots[len(output.intervaltable) :]:
                    assert shot["a"] <= x <= shot["b"] and shot["x"] in (shot["a"], shot["b"])
                    assert abs(shot["fx"]) == min(abs(f(shot["a"])), abs(f(shot["b"])))


def brent_dekker(f, a, b, tolx):
    """The points that Brent's (1973) rules try, with the curves fitted by Lagrange's formula."""
    c, moves = a, [b - a, b - a]
    while True:
        if abs(f(c)) < abs(f(b)):
            a, b, c = b, c, b
        delta = 2 * tolx * max(abs(b), 1)
        if abs(c - b) <= 2 * delta or f(b) == 0:
            return
        move = math.inf
        if abs(moves[-2]) >= delta and abs(f(b)) < abs(f(a)):
            known = {a, b, c}
            weight = lambda p, known=known: math.prod(f(q) / (f(q) - f(p)) for q in known - {p})
            move = sum((p - b) * weight(p) for p in known)
        reach = 0.75 - delta / 2 / abs(c - b)
        trusted = 0 <= move / (c - b) < reach and abs(move) < abs(moves[-2]) / 2
        moves += [move] if trusted else [(c - b) / 2] * 2
        a, b = b, b + math.copysign(max(abs(moves[-1]), delta), c - b)
        yield b
        if (f(b) > 0) == (f(c) > 0):
            c, moves = a, [b - a, b - a]


def test_fzero_follows_brents_rules_step_by_step():
    rng = np.random.default_rng(4)
    for _ in range(80):
        a, b, tolx = rng.uniform(-4, -1), rng.uniform(1, 4), 10 ** rng.uniform(-5, -1)
        for f in equations(rng):
            tried = []
            fzero(lambda x, f=f, tried=tried: tried.append(x) or f(x), [a, b], {"TolX": tolx})
            assert tried[2:] == pytest.approx(list(brent_dekker(f, a, b, tolx)), abs=1e-7)


def test_fzero_with_a_coarse_tolerance():
    # Here the margin of half a tolerance decides whether an interpolation is trusted.
    rng = np.random.default_rng(7)
    for _ in range(600):
        f = np.poly1d(rng.normal(size=4))
        if (f(-1) > 0) != (f(1) > 0):
            output = fzero(f, [-1, 1], {"TolX": 0.08}).output
            expected = list(brent_dekker(f, -1.0, 1.0, 0.08))
            assert output.iterations == len(expected)
            assert min(abs(output.result.x - x) for x in [-1, 1, *expected]) < 1e-9


def test_fzero_counts_and_snapshots():
    x, _, _, output = fzero(humps, -0.2)
    assert (output.intervaliterations, output.iterations, output.funcCount) == (9, 7, 25)
    assert (output.algorithm, output.result.status) == ("bisection, interpolation", "root")
    assert output.intervaltable.columns == ("Func-count", "a", "f(a)", "b", "f(b)", "Procedure")
    shots = output.result.snapshots
    assert [(s["x"], s["fx"], s["step"]) for s in shots] == [row[1:] for row in output.table]
    assert [shots[2][key] for key in "abx"] == pytest.approx([-0.208, -0.192, -0.192])
    assert [len(shot["points"]) for shot in shots[9:13]] == [0, 0, 2, 2]
    assert {len(shot["points"]) for shot in shots[11:]} == {2, 3}
    assert all(humps(p) == fp for shot in shots for p, fp in shot["points"])
    assert output.result.error == shots[-1]["b"] - shots[-1]["a"] <= 4 * EPS
    assert fzero(lambda x: x - 0.25, [0, 1], {"TolX": 0.25}).output.iterations == 0
    output = fzero(humps, np.array([-1, 1])).output
    assert (output.intervaliterations, output.iterations, output.funcCount) == (0, 11, 13)
    assert output.result.snapshots[2]["points"] == ()  # a bisection


def test_fzero_searches_from_zero_in_steps_of_a_fiftieth():
    x, _, _, output = fzero(lambda x: x - 0.03, 0)
    assert x == pytest.approx(0.03)
    assert output.intervaltable.column("b") == pytest.approx([0, math.sqrt(2) / 50, 0.04])
    assert output.table.rows[1][1] == pytest.approx(math.sqrt(2) / 50)


@pytest.mark.parametrize(("x0", "calls"), [(2, 1), ([2, 5], 2), ([0, 2], 2), ([5, 2], 2)])
def test_fzero_stops_at_once_on_an_exact_zero(x0, calls):
    x, fval, exitflag, output = fzero(lambda x: x - 2, x0)
    assert (x, fval, exitflag, output.funcCount, output.result.error) == (2, 0, 1, calls, 0)


def test_fzero_prefers_the_first_end_if_both_are_zeros():
    assert fzero(lambda x: x * (x - 1), [1, 0]).x == 1


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_fzero_does_not_depend_on_the_units_of_f(scale):
    assert fzero(lambda x: scale * (x * x - 2), 1).x == pytest.approx(math.sqrt(2), abs=1e-15)
    with pytest.raises(ValueError, match="differ in sign"):
        fzero(lambda x: scale * (x * x + 1), [-1, 2])


def test_fzero_tolx():
    f = lambda x: math.copysign(abs(x - 1000.1) ** 0.1, x - 1000.1)
    assert 0.1 < fzero(f, [0, 5000], {"TolX": 1e-3}).output.result.error <= 4.01
    assert fzero(lambda x: x * x - 2, [1, 2], {"TolX": 0}).x == pytest.approx(2**0.5, abs=5e-16)
    tiny = fzero(lambda x: x * x - 2e-40, [0, 1e-19], {"TolX": 0})
    assert tiny.x == pytest.approx(2**0.5 * 1e-20, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("f", "x0", "pole"),
    [
        (math.tan, [1, 2], math.pi / 2),
        (lambda x: 1 / x, [-1, 1], 0),
        (lambda x: -1 / x, [-1, 1], 0),
        (lambda x: -1 if x < 0.3 else math.inf if x < 0.6 else 1, [0, 1], 0.3),
    ],
)
def test_fzero_names_a_pole(f, x0, pole):
    x, _, exitflag, output = fzero(f, x0)
    assert (x, exitflag) == (pytest.approx(pole, abs=1e-12), -5)
    assert output.result.status == "singular" and "pole" in output.message


def test_fzero_takes_a_jump_for_a_zero_as_matlab_does():
    assert fzero(lambda x: 1 if x > 0.3 else -1, [0, 1]).exitflag == 1


@pytest.mark.parametrize(
    ("f", "x0", "flag", "status", "cause"),
    [
        (lambda x: (x - 2) ** 2, 1, -3, "not finite", "OverflowError"),
        (lambda x: np.sqrt(x) + 1, 1, -3, "not finite", "NaN at x = -0.28"),
        (lambda x: 1 if x < 2 else -math.inf, 1, -3, "not finite", "-inf at x = 2.28"),
        (lambda x: x if abs(x) > 0.5 else math.nan, [-1, 1], -3, "not finite", "No zero found"),
        (lambda x: x**0.5 + 1, 1, -4, "complex", "complex number"),
        (lambda x: math.sqrt(x) + 1, 1, -4, "complex", "ValueError"),
        (lambda x: 1, 1, -6, "no sign change", "ran out"),
    ],
)
def test_fzero_failures_return_nan(f, x0, flag, status, cause):
    x, fval, exitflag, output = fzero(f, x0)
    assert math.isnan(x) and math.isnan(fval)
    assert (exitflag, output.result.status, output.result.success) == (flag, status, False)
    assert cause in output.message


def test_fzero_gives_up_without_trying_the_other_side():
    output = fzero(lambda x: 1 if x > 0.98 else math.inf, 1).output
    assert (output.funcCount, output.intervaliterations) == (2, 1)
    assert fzero(lambda x: np.sqrt(x) + 1, 1).output.table.rows[-1][2] > 0


@pytest.mark.parametrize(
    ("f", "x0", "words"),
    [
        (lambda x: (x - 2) ** 2, [1, 3], r"differ in sign.*f\(1\) = 1 and f\(3\) = 1"),
        (math.log, [-1, 2], "finite and real.*at x = -1"),
        (lambda x: 1 / x, [-1, 0], "ZeroDivisionError"),
        (lambda x: math.nan, 1, "returned NaN"),
        (humps, [0, 1, 2], "holds 3 numbers"),
        (humps, [0, math.inf], "x0 must be finite"),
    ],
)
def test_fzero_refuses_a_bad_start(f, x0, words):
    with pytest.raises(ValueError, match=words):
        fzero(f, x0)


def test_lsqnonneg_agrees_with_scipy_and_meets_the_optimality_conditions():
    rng = np.random.default_rng(5)
    held = 0
    for _ in range(150):
        rows, n = rng.integers(1, 12, size=2)
        C = rng.normal(size=(rows, n)) + rng.choice([0, 2])
        d = C @ rng.random(n) + rng.normal(size=rows)
        x, resnorm, residual, exitflag, output, slopes = lsqnonneg(C, d)
        peer, norm = optimize.nnls(C, d, maxiter=1000)
        assert exitflag == 1 and x.min() >= 0
        assert resnorm == pytest.approx(norm**2, abs=1e-10)
        if rows >= n:
            np.testing.assert_allclose(x, peer, atol=1e-8)
        np.testing.assert_array_equal(residual, d - C @ x)
        np.testing.assert_allclose(slopes, C.T @ residual, atol=1e-12)
        assert slopes.max() < 1e-9 and abs(slopes @ x) < 1e-8 and output.result.error < 1e-9
        assert (np.diff(output.table.column("resnorm")) < 1e-12).all()
        held += any("hold" in move for move in output.table.column("Procedure"))
    assert held > 10


def test_lsqnonneg_steps():
    x, resnorm, _, _, output, slopes = lsqnonneg([[1, 1], [3, 2]], [2, 3])
    assert output.table.rows == [
        (0, 0, 13, "initial"),
        (1, 1, pytest.approx(0.9), "free x1"),
        (2, 1, pytest.approx(10 / 49), "hold x1 at 0"),
        (2, 1, pytest.approx(0.2), "free x2"),
    ]
    result = output.result
    assert [shot["free"] for shot in result.snapshots] == [(), (0,), (1,), (1,)]
    assert [shot["move"] for shot in result.snapshots] == output.table.column("Procedure")
    assert result.snapshots[2]["x"] == pytest.approx([0, 11 / 7])
    assert slopes == pytest.approx([-0.2, 0])
    assert (output.iterations, output.algorithm, result.status) == (2, "active-set", "converged")
    assert result.objective(x) == result.fun == resnorm


@pytest.mark.parametrize(("c", "d"), [(1e-21, 1e-8), (1, 1e-30), (1e21, 1), (1e40, 1e40)])
def test_lsqnonneg_does_not_depend_on_units(c, d):
    x = lsqnonneg(c * np.array([[1, 1], [3, 2]]), d * np.array([2, 3])).x
    assert x == pytest.approx([0, 1.6 * d / c], rel=1e-12, abs=0)


def test_lsqnonneg_with_awkward_columns():
    assert lsqnonneg([[1, 0], [0, 1e-20]], [1, 1]).x == pytest.approx([1, 1e20])
    assert lsqnonneg([[1, 1, 0], [2, 2, 0]], [3, 6]).x == pytest.approx([3, 0, 0])
    assert lsqnonneg([1, 2], [[2], [4]]).x == pytest.approx([2])
    assert lsqnonneg([[1, 2]], [0]).x.tolist() == [0, 0]


def test_lsqnonneg_tolx():
    assert lsqnonneg(np.eye(2), [2, 0.5], {"TolX": 0.5}).x.tolist() == [2, 0]
    assert lsqnonneg(np.eye(2), [2, 0.5], {"TolX": 0.5}).output.result.error == 0.5
    assert lsqnonneg(np.eye(2), [1, 1e-14]).x.tolist() == [1, 1e-14]
    assert lsqnonneg(np.eye(2), [1, 1e-15]).x.tolist() == [1, 0]


def test_lsqnonneg_ignores_slopes_that_are_only_rounding():
    rng = np.random.default_rng(6)
    for _ in range(30):
        C = rng.random((3, 8))
        x, resnorm, _, exitflag, *_ = lsqnonneg(C, C @ rng.random(8), {"TolX": 0})
        assert resnorm < 1e-20 and x.min() >= 0 and exitflag in (0, 1)


def test_lsqnonneg_admits_its_limit(monkeypatch):
    monkeypatch.setattr(importlib.import_module("numopt_course.matlab.lsqnonneg"), "STEPS_BACK", 0)
    solution = lsqnonneg([[1, 1, 0], [3, 2, 0], [0, 0, 1]], [2, 3, 0.01])
    assert (solution.exitflag, solution.output.result.status) == (0, "out of iterations")
    assert solution.x == pytest.approx([0, 1.6, 0])


@pytest.mark.parametrize(
    ("C", "d", "error", "words"),
    [
        ([[1, 2]], [1, 2], ValueError, "1 rows, but it holds 2"),
        ([[1, math.nan]], [1], ValueError, "C must be finite"),
        ([[1, 2], [3]], [1, 2], TypeError, "rows of equal length"),
        (np.ones((2, 2, 2)), [1, 2], ValueError, "shape"),
        ([], [1], ValueError, "shape"),
        ([[1e200]], [1e200], ValueError, "units"),
        ([[1e-200]], [1e-200], ValueError, "units"),
    ],
)
def test_lsqnonneg_refuses_bad_input(C, d, error, words):
    with pytest.raises(error, match=words):
        lsqnonneg(C, d)
