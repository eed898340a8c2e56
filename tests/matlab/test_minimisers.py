"""fminbnd and fminsearch: the same steps as SciPy, their limits, and their hard inputs."""

import math

import numpy as np
import pytest
from scipy import optimize

from numopt_course.book import compare
from numopt_course.book.manuals import EXAMPLES
from numopt_course.matlab import fminbnd, fminsearch, humps
from numopt_course.matlab.fminsearch import has_converged, in_order
from numopt_course.problems import rosenbrock


def logged(f):
    calls = []

    def wrapper(x):
        calls.append(np.copy(x))
        return f(x)

    return wrapper, calls


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_the_manuals_examples_reproduce(example):
    comparison = compare(example.run("off"), example.name)
    assert bool(comparison.not_reproduced) == (example.name == "fminsearch-curve-fit")
    # Only residuals have slack, and it is a few roundings of humps.
    for cell in comparison.within_slack:
        assert abs(float(cell.printed)) < 1e-10
        assert cell.exception.by <= 1e-14


def test_humps_takes_numbers_lists_and_arrays():
    assert humps(0.3) == pytest.approx(96.5)
    assert humps([0.3, 1]) == pytest.approx([96.5, 16])
    assert humps(np.zeros((2, 3))).shape == (2, 3)


def curves(rng):
    c, k = rng.uniform(-3, 3), rng.uniform(0.5, 4)
    yield lambda x: math.cosh(x - c) + math.sin(k * x)
    yield lambda x: abs(x - c) ** k
    yield lambda x: math.exp(k * x) + x  # lowest at a bound
    yield lambda x: -math.exp(-k * (x - c) ** 2)
    yield lambda x: math.floor(4 * k * abs(x - c)) * math.pi  # ties


def test_fminbnd_tries_the_same_points_as_scipy():
    rng = np.random.default_rng(1)
    for _ in range(60):
        a, b, tolx = rng.uniform(-6, 0), rng.uniform(0.1, 6), 10 ** rng.uniform(-5, -1)
        for f in curves(rng):
            (ours, tried), (theirs, expected) = logged(f), logged(f)
            x, fval, exitflag, output = fminbnd(ours, a, b, {"TolX": tolx})
            peer = optimize.fminbound(theirs, a, b, xtol=tolx)
            # SciPy rounds machine epsilon to 2.2e-16, which moves the shortest steps a little.
            np.testing.assert_allclose(tried, expected, rtol=0, atol=1e-8)
            assert (x, fval, exitflag) == (pytest.approx(peer, abs=1e-8), f(x), 1)
            assert output.funcCount == output.iterations + 1 == len(tried)


def test_fminbnd_tolerance_grows_with_x():
    f = lambda x: abs(x - 1e6 - math.pi)
    ours = fminbnd(f, 1e6, 1e6 + 10, {"TolX": 0})
    assert ours.output.funcCount == optimize.fminbound(f, 1e6, 1e6 + 10, xtol=0, full_output=1)[3]


def test_fminbnd_snapshots_and_result():
    x, fval, _, output = fminbnd(humps, 0.3, 1)
    result = output.result
    assert output.table.columns == ("Func-count", "x", "f(x)", "Procedure")
    assert output.algorithm == "golden section search, parabolic interpolation"
    assert (result.method, result.goal, result.status) == ("fminbnd", "min", "converged")
    assert (result.x, result.fun, result.nit, result.nfev, result.nprobe) == (x, fval, 8, 9, 0)
    assert result.success and result.objective is humps and result.table is output.table
    for row, shot in zip(output.table, result.snapshots, strict=True):
        assert (shot["u"], shot["step"], shot["fx"]) == (row[1], row[3], humps(shot["x"]))
        assert shot["a"] < shot["x"] < shot["b"]
        assert shot["fx"] <= humps(shot["w"])
    assert result.error == pytest.approx(max(x - shot["a"], shot["b"] - x))
    first, second, third = output.table.column("x")[:3]
    assert [result.snapshots[2][key] for key in "xwv"] == [first, second, third]


@pytest.mark.parametrize(
    ("name", "limit", "calls", "status"),
    [
        ("MaxFunEvals", 4, 4, "out of evaluations"),
        ("MaxIter", 4, 5, "out of iterations"),
        ("MaxFunEvals", 1, 2, "out of evaluations"),  # tested only after a step
        ("MaxFunEvals", 9, 9, "out of evaluations"),  # and before the tolerance
    ],
)
def test_fminbnd_limits(name, limit, calls, status):
    x, fval, exitflag, output = fminbnd(humps, 0.3, 1, {name: limit})
    assert (exitflag, output.funcCount, output.result.status) == (0, calls, status)
    assert fval == humps(x) == min(output.table.column("f(x)"))
    assert f"{name} = {limit}" in output.message
    assert not output.result.success


def test_fminbnd_bounds():
    x, fval, exitflag, output = fminbnd(lambda x: x * x, 0, 0)
    assert (x, fval, exitflag, output.funcCount) == (0, 0, 1, 1)
    x, fval, exitflag, output = fminbnd(humps, 1, 0)
    assert math.isnan(x) and math.isnan(fval)
    assert (exitflag, output.funcCount, output.result.status) == (-2, 0, "infeasible")
    with pytest.raises(ValueError, match="x2 must be finite"):
        fminbnd(humps, 1, math.inf)
    with pytest.raises(ValueError, match="overflows"):
        fminbnd(humps, -1.7e308, 1.7e308)


def surfaces(rng, n):
    centre, mix = rng.normal(size=n), rng.normal(size=(n, n)) + 2 * np.eye(n)
    yield lambda x: np.sum((mix @ (x - centre)) ** 2)
    yield lambda x: np.sum(np.sqrt(abs(mix @ (x - centre))))  # makes it shrink
    yield lambda x: x @ x + np.sum(np.sin(40 * mix @ x))


def test_fminsearch_tries_exactly_the_same_points_as_scipy():
    rng = np.random.default_rng(2)
    moves = set()
    for n in (1, 2, 2, 2, 3, 4, 6) * 2:
        x0 = rng.normal(size=n) * (rng.random(n) > 0.2)
        tolx, tolfun = 10 ** rng.uniform(-5, -1, size=2)
        for f in surfaces(rng, n):
            (ours, tried), (theirs, expected) = logged(f), logged(f)
            options = {"TolX": tolx, "TolFun": tolfun, "MaxIter": 300, "MaxFunEvals": math.inf}
            x, fval, exitflag, output = fminsearch(ours, x0, options)
            peer = optimize.fmin(theirs, x0, (), tolx, tolfun, 300, full_output=True, disp=False)
            np.testing.assert_array_equal(tried, expected)
            np.testing.assert_array_equal(x, peer[0])
            assert (fval, output.iterations, output.funcCount) == peer[1:4]
            assert exitflag == (peer[4] == 0)
            moves |= set(output.table.column("Procedure")[2:])
    assert moves == {"reflect", "expand", "contract inside", "contract outside", "shrink"}


@pytest.mark.parametrize(
    ("values", "move", "best"),
    [
        # f at the best and the worst vertex (20 and 21), and then at each trial point.
        ([1, 3, 0, -1], "expand", 18),
        ([1, 3, 0, 0], "reflect", 19),
        ([1, 3, 1, 1], "contract outside", 20),
        ([1, 3, 2, 0], "contract outside", 19.5),
        ([1, 3, 2, 2.5, 0], "shrink", 20.5),
        ([1, 3, 3, 0], "contract inside", 20.5),
        ([1, 3, 3, 3, 2], "shrink", 20),
    ],
)
def test_fminsearch_settles_ties_by_the_lagarias_rules(values, move, best):
    script = iter(values)
    x, _, _, output = fminsearch(lambda x: next(script), 20, {"MaxIter": 2})
    assert (output.table.rows[-1][3], x[0], output.funcCount) == (move, best, len(values))


def test_nan_sorts_last_and_ties_keep_their_order():
    points, _ = in_order(np.arange(5.0)[:, None], [math.nan, math.inf, 2.0, 1.0, 2.0])
    assert points.ravel().tolist() == [3, 2, 4, 1, 0]


@pytest.mark.parametrize(("ulps", "met"), [(10, True), (11, False)])
def test_fminsearch_tolerances_have_a_floor_of_ten_ulps(ulps, met):
    apart = [1.0, 1.0 + ulps * math.ulp(1.0)]
    assert has_converged(np.zeros((2, 1)), apart, 0, 0) == met
    assert has_converged(np.array(apart)[:, None], [0.0, 0.0], 0, 0) == met


def test_fminsearch_limits():
    slope = lambda x: x[0] + x[1] + x[2]
    output = fminsearch(slope, [1, 1, 1]).output
    assert output.funcCount in (600, 601) and "MaxFunEvals = 600" in output.message
    output = fminsearch(slope, [1, 1, 1], {"MaxFunEvals": math.inf}).output
    assert (output.iterations, output.result.status) == (600, "out of iterations")
    _, _, exitflag, output = fminsearch(rosenbrock, [-1.2, 1], {"MaxFunEvals": 7})
    assert (exitflag, output.iterations, output.funcCount) == (0, 3, 7)


def test_fminsearch_snapshots_and_result():
    x, _, _, output = fminsearch(rosenbrock, [-1.2, 1])
    shots = output.result.snapshots
    assert output.table.columns == ("Iteration", "Func-count", "min f(x)", "Procedure")
    assert output.algorithm == "Nelder-Mead simplex direct search"
    assert [shot["move"] for shot in shots] == output.table.column("Procedure")
    assert shots[0]["move"] == ""
    np.testing.assert_allclose(shots[1]["simplex"], [[-1.2, 1.05], [-1.2, 1], [-1.26, 1]])
    for shot in shots[1:]:
        values = [rosenbrock(point) for point in shot["simplex"]]
        assert values == sorted(values) and values[0] == shot["fx"] == rosenbrock(shot["x"])
    assert output.result.error == abs(shots[-1]["simplex"] - x).max()
    x[0] = 99
    assert output.result.x[0] == shots[-1]["x"][0] == pytest.approx(1, abs=1e-4)
    assert "simplex" not in fminsearch(rosenbrock, [1, 1, 1]).output.result.snapshots[-1]


def test_fminsearch_guards_its_arrays():
    def f(x):
        assert x.dtype == np.float64 and x.shape == (2,)
        x -= [1, 2]
        return x @ x

    x0 = np.array([[5], [5]])
    assert fminsearch(f, x0).x == pytest.approx([1, 2], abs=1e-3)
    assert x0.ravel().tolist() == [5, 5]


def test_fminsearch_keeps_matlabs_weakness_near_zero():
    _, _, exitflag, output = fminsearch(lambda x: (x[0] - 3) ** 2, 1e-9)
    assert (exitflag, output.iterations) == (1, 1)


@pytest.mark.parametrize("wall", [math.inf, math.nan, 1j])
def test_fminsearch_steps_back_from_a_wall(wall):
    x, _, exitflag, _ = fminsearch(lambda x: x @ x if abs(x).max() < 1 else wall, [0.99, 0.99])
    assert exitflag == 1 and abs(x).max() < 1e-3


@pytest.mark.parametrize(
    ("f", "status", "cause"),
    [
        (lambda x: math.nan, "not finite", "returned NaN"),
        (lambda x: math.inf, "not finite", "returned inf"),
        (lambda x: 1j, "not finite", "complex"),
        (lambda x: 1 / 0, "not finite", "ZeroDivisionError (division by zero)"),
        (lambda x: math.exp(1000), "not finite", "OverflowError (a number too large)"),
        (lambda x: -math.inf, "unbounded", "is -inf"),
    ],
)
def test_a_value_that_is_not_finite_is_never_a_minimum(f, status, cause):
    for _, _, exitflag, output in (fminbnd(f, 0, 1), fminsearch(f, [1, 2])):
        assert (exitflag, output.result.status) == (0, status)
        assert cause in output.message


def test_the_edge_of_overflow_is_not_a_minimum():
    solution = fminsearch(lambda x: -math.exp(x[0]), 1, {"MaxFunEvals": 1000})
    assert (solution.exitflag, solution.output.result.status) == (0, "unbounded")


def test_typed_objectives():
    assert fminbnd("(x - 2)^2", 0, 5).x == pytest.approx(2)
    assert fminsearch("(x(1) - 2)^2 + x(2)^2", [1, 1]).x == pytest.approx([2, 0], abs=1e-3)


def test_faulty_objectives_are_explained():
    with pytest.raises(TypeError, match="return statement"):
        fminbnd(lambda x: None, 0, 1)
    with pytest.raises(TypeError, match="one real number"):
        fminsearch(lambda x: x, [1, 2])
    with pytest.raises(TypeError, match="fun must be a function"):
        fminbnd(3, 0, 1)
    with pytest.raises(ValueError, match="invalid literal"):
        fminbnd(lambda x: int("a bug"), 0, 1)
