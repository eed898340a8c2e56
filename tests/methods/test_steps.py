"""Each routine's steps, against values worked out by hand or from the theory."""

import math
from itertools import islice, pairwise

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from numopt_course import (
    BracketError,
    amoeba,
    bisect_opt1,
    brent,
    conjgrad,
    coordinate_search,
    dbrent,
    mnbrak,
    nrnd_opt1,
    nrnd_optn,
)
from numopt_course.core.objective import Objective
from numopt_course.methods.amoeba import crawl
from numopt_course.methods.brent import close_in, to_vertex
from numopt_course.methods.conjgrad import line_minimum, share_of_last

PHI = (1 + math.sqrt(5)) / 2


def rosenbrock(x):
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def test_bisection_halves_the_bracket():
    result = bisect_opt1(lambda x: (x - 3.3) ** 2, 9, 1)
    rows = [(1, 1, 5, -4.6, 3.4, 4 / 5), (2, 3, 5, -0.6, 3.4, 2 / 5), (3, 3, 4, -0.6, 1.4, 1 / 4)]
    assert np.array(result.table.rows[:3]) == approx(np.array(rows))
    assert result.nit == math.ceil(math.log2(8 / 3.3e-6))
    assert (result.snapshots[1]["before"], result.snapshots[1]["bracket"]) == ((1, 5), (3, 5))


@pytest.mark.parametrize(("xn", "xp"), [(2, 5), (1, 2), (1, 3)])
def test_bisection_meets_the_minimum_at_an_end_or_a_midpoint(xn, xp):
    result = bisect_opt1(lambda x: (x - 2) ** 2, xn, xp, step=2**-7)
    assert (result.success, result.x) == (True, approx(2, rel=2e-6))


@pytest.mark.parametrize(
    ("f", "options", "words"),
    [
        ("x^2", {}, "minimum: the slopes there are 2 and 4, but must be negative and.*left.*h.$"),
        ("(x-2.25)^2", {}, "-2.5 and -0.5.*to the right"),
        ("(x-0.75)^2", {}, "0.5 and 2.5.*to the left"),
        ("x^2", {"goal": "max"}, "maximum: the slopes there are 2 and 4.*positive and neg.*right"),
        ("-(x-1.25)^2", {}, '0.5 and -1.5.*pass goal="max"'),
        ("(x-1.75)^2", {"goal": "max"}, '-1.5 and 0.5.*pass goal="min"'),
        ("3 + 0*x", {}, "0 and 0.*not flat"),
        ("x^2", {"step": 1.5}, "the difference step, 1.5, is too long"),
    ],
)
def test_bisection_says_which_way_to_look(f, options, words):
    with pytest.raises(BracketError, match=words):
        bisect_opt1(f, 1, 2, **options)


def test_newton_takes_the_steps_of_the_exact_derivatives():
    # For x - ln x the step is to 2x - x**2, so the distance from 1 is squared each time.
    result = nrnd_opt1(lambda x: x - math.log(x), 0.5, step=1e-4)
    assert result.table.column("xnew")[:4] == approx([1 - 0.5**2**k for k in (1, 2, 3, 4)])
    assert result.table.rows[0] == approx((1, 0.5, -1, 4, 0.75, 100))
    assert result.table.rows[1][-1] == approx(0.1875 / 0.9375)


def test_newton_solves_a_quadratic_in_one_step():
    result = nrnd_optn(lambda x: (x[0] - 3) ** 2 + 2 * (x[1] - 9) ** 2, [2, 2])
    assert result.table.rows[0] == (0, 2, 2, None, None)
    assert result.table.rows[1] == approx((1, 3, 9, math.sqrt((2**2 + 28**2) / 2), 5))
    assert result.nit == 2


def test_newton_ends_where_its_steps_stop_shrinking():
    one = nrnd_opt1(lambda x: (x - 2) ** 4, 3)
    two = nrnd_optn(lambda x: (x[0] - 2) ** 4 + (x[1] - 1) ** 2, [3, 3])
    assert (one.success, two.success) == (True, True)
    assert (one.x, two.x) == (approx(2, abs=1e-3), approx([2, 1], abs=1e-3))


def test_newton_stays_where_the_slope_is_zero():
    assert nrnd_opt1(lambda x: 5.0, 3).table.rows == [(1, 3, 0, 0, 3, 100), (2, 3, 0, 0, 3, 0)]
    result = nrnd_optn(lambda x: 5.0, [3, 4])
    assert (result.status, result.x.tolist(), result.nit) == ("flat", [3, 4], 1)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("guesses", [(0, 1), (1, 0)])
def test_mnbrak_strides_grow_by_the_golden_ratio(side, guesses):
    bracket = mnbrak(lambda x: (x - 9 * side) ** 2, side * guesses[0], side * guesses[1])
    stops = side * np.cumsum(PHI ** np.arange(5))  # 1, 2.6, 5.2, 9.5, 16.3
    assert bracket.table.column("cx") == approx(stops[1:])
    assert bracket.table.column("outcome") == ["downhill"] * 3 + ["bracket"]
    assert tuple(bracket) == bracket[:] == approx(sorted(stops[2:]))
    assert (len(bracket), bracket.nfev, bracket.status) == (3, 6, "bracket")
    assert (bracket.x, bracket.error) == approx((stops[3], PHI**3 + PHI**4))


@pytest.mark.parametrize(
    ("f", "a", "b", "outcomes", "points"),
    [
        (lambda x: (x - 2) ** 2, 1, 3, ["bracket"], (1, 2, 2 + PHI)),
        (
            lambda x: abs(x - 1.1) if x < 2 else math.nan,
            *(0, 1, ["too far", "bracket"], (0, 1, 1 + PHI / 2)),
        ),
        (lambda x: abs(x - 1.1) if x > 0 else math.nan, 0, 1, ["bracket"], (0, 1, 1 + PHI)),
        (lambda x: abs(x - 1.1) if x > 0 else math.nan, 1, 0, ["bracket"], (0, 1, 1 + PHI)),
        (lambda x: max(abs(x), 1), 0, 1, ["turn round", "bracket"], (1 - PHI**2, 1, 1 + PHI)),
        (lambda x: max(abs(x - 2), 1), 0, 1, ["level", "bracket"], (0, PHI**2, 2 * PHI**2)),
    ],
)
def test_mnbrak_on_awkward_ground(f, a, b, outcomes, points):
    bracket = mnbrak(f, a, b)
    assert (bracket.table.column("outcome"), tuple(bracket)) == (outcomes, approx(points))


@pytest.mark.parametrize(
    ("f", "options", "words"),
    [
        (lambda x: -x, {"maxit": 2}, "f still falls at x = 2.62, after 2 strides.*a minimum"),
        (lambda x: x, {"maxit": 2, "goal": "max"}, "f still rises at x = 2.62.*a maximum"),
        (lambda x: -x, {}, r"f still falls at x = \S+e\+4\d, after 200 strides"),
        (lambda x: max(-x, -2), {"maxit": 3}, "f levels off"),
        (lambda x: math.sqrt(3 - x), {}, "f falls all the way to x = 3, and has no finite"),
        (lambda x: math.nan, {}, "f returned NaN at x = 1"),
        (lambda x: -x if x < 4 else -math.inf, {}, "f is -inf at x = 5.23607, so it is unbounded"),
    ],
)
def test_mnbrak_says_why_there_is_no_bracket(f, options, words):
    with pytest.raises(BracketError, match=f"No bracket found: {words}"):
        mnbrak(f, 0, 1, display="off", **options)


def test_mnbrak_needs_two_points():
    with pytest.raises(BracketError, match="both are 2"):
        mnbrak(abs, 2, 2.0)


@pytest.mark.parametrize("routine", [brent, dbrent])
@pytest.mark.parametrize(
    ("f", "points", "goal", "words"),
    [
        (abs, (-1, -1, 2), "min", "strictly between"),
        (abs, (-1, 2, 2), "min", "strictly between"),
        (abs, (-1, 3, 2), "min", "strictly between ax and cx, but they are -1, 3, 2"),
        (abs, (1, 2, 3), "min", "a minimum: the values there are 1, 2, 3.*lowest. Use.*mnbrak"),
        (math.cos, (-1, 0, 2), "min", 'These trap a maximum; pass goal="max"'),
        (abs, (1, 2, 3), "max", "a maximum: the values there are 1, 2, 3.*highest"),
        (lambda x: -math.sqrt(x), (-1, 1, 4), "min", "the values there are none, -1, -2"),
    ],
)
def test_three_points_that_are_no_bracket(routine, f, points, goal, words):
    with pytest.raises(BracketError, match=words):
        routine(f, *points, goal=goal)


@pytest.mark.parametrize("routine", [brent, dbrent])
def test_a_bracket_may_be_backwards_or_have_a_tie(routine):
    assert routine(math.cos, 5, 3, 2).table.rows == routine(math.cos, 2, 3, 5).table.rows
    assert routine(lambda x: (x - 2) ** 2, 1, 3, 4).x == approx(2)


def test_the_vertex_of_a_parabola():
    f = lambda t: 3 * (t - 2) ** 2 + 1
    for points in [(1, 4, 7), (7, 4, 1), (2.5, -1, 3)]:
        assert to_vertex(*points, *map(f, points)) == approx(2 - points[0])
        assert to_vertex(*points, *(1e-9 * f(t) for t in points)) == approx(2 - points[0])
        assert to_vertex(*points, *(-f(t) for t in points)) == math.inf
        assert to_vertex(*points, *points) == math.inf
    assert to_vertex(1, 2, 2, 0, 1, 1) == to_vertex(1, 2, 3, 0, math.inf, 1) == math.inf


def test_golden_section_shrinks_the_bracket_by_the_golden_ratio():
    table = brent(lambda x: abs(x - 1.3), 1, 3 - PHI, 2, parabolic=False).table
    widths = np.subtract(table.column("b"), table.column("a"))
    assert widths[:15] == approx(PHI ** -np.arange(15.0), rel=1e-4)
    assert set(table.column("step")) == {"start", "golden"}


def shapes():
    """Seeded dips of every sharpness, with a bracket of each."""
    random = np.random.RandomState(1)
    for power in (1.0, 1.3, 2.0, 2.5, 4.0, 6.0) * 4:
        c, tilt, left, right = random.uniform([1, 0.3, 0.5, 0.5], [2, 3, 4, 4])
        f = lambda x, c=c, p=power, k=tilt: math.log1p(abs(x - c) ** p * (k if x > c else 1))
        yield f, c, (c - left, c + 0.1 * random.uniform(-1, 1), c + right)


def test_brent_tries_the_same_points_as_scipy():
    for f, _, (a, x, b) in shapes():
        tried = []
        spy = lambda t, f=f, tried=tried: tried.append(t) or f(t)
        optimize.brent(spy, brack=(a, x, b), tol=1e-4)
        states = close_in(f, a, x, b, f(x), lambda t: 1e-4 * abs(t) + 1e-11, True)
        ours = [now.u for now in islice(states, 1, len(tried) - 2)]
        assert ours == approx(tried[3:], abs=1e-6)


@pytest.mark.parametrize("routine", [brent, dbrent])
def test_the_minimum_stays_trapped_until_the_bracket_is_four_tolerances_wide(routine):
    for f, c, bracket in shapes():
        states = routine(f, *bracket, tol=1e-4, display="off").snapshots
        reach = [max(s["x"] - s["a"], s["b"] - s["x"]) / s["x"] for s in states]
        assert reach[-1] <= 2e-4 < min(reach[:-1])
        for old, new in pairwise(states):
            assert old["a"] <= new["a"] < c < new["b"] <= old["b"]
            assert new["x"] == min(old["x"], new["u"], key=f)
            assert abs(new["u"] - old["x"]) > 0.999e-4 * old["x"]


@pytest.mark.parametrize("side", [1, -1])
def test_dbrent_bisects_downhill_and_then_follows_the_secant(side):
    f, df = lambda x: (x - 3 * side) ** 2, lambda x: 2 * (x - 3 * side)
    result = dbrent(f, 0, 2 * side, 8 * side, df=df)
    assert result.table.column("step")[:3] == ["start", "bisection", "secant"]
    assert [side * now["u"] for now in result.snapshots[:3]] == approx([2, 5, 3])
    assert result.table.column("error")[:3] == approx([6, 3, 2])
    assert result.nit == 5  # two short steps close the bracket
    assert result.nfev - result.nprobe == 3 + 4


def test_dbrent_secants_use_the_two_best_points_and_must_shrink():
    kinds = set()
    for f, _, bracket in shapes():
        df = lambda x, f=f: (f(x + 1e-9) - f(x - 1e-9)) / 2e-9
        states = dbrent(f, *bracket, df=df, tol=1e-4, display="off").snapshots
        seen, room, last = [bracket[1]], 0, 0
        for old, new in pairwise(states):
            x, w = (sorted(seen, key=f) * 2)[:2]
            end = old["a"] if df(x) >= 0 else old["b"]
            zero = x - df(x) * (x - w) / (df(x) - df(w)) if df(x) != df(w) else math.inf
            kinds.add(new["step"])
            if abs(end - x) <= 2e-4 * x:
                break
            if min(x, end) <= zero <= max(x, end) and abs(zero - x) < room / 2:
                move, room = math.copysign(max(abs(zero - x), 1e-4 * x), end - x), abs(last)
            else:
                move, room = (end - x) / 2, abs(end - x)
            assert (old["w"], new["u"]) == approx((w, x + move))
            seen.append(new["u"])
            last = move
    assert kinds == {"secant", "bisection", "closing"}


@pytest.mark.parametrize("df", [math.sin, lambda x: 1.0, lambda x: -1.0, lambda x: 0.0])
def test_a_wrong_derivative_cannot_lose_the_minimum(df):
    result = dbrent(math.cos, 2, 3, 5, df=df, display="off")
    assert (result.success, result.x) == (True, approx(math.pi, rel=4e-6))


def test_dbrent_asks_for_no_slope_where_f_has_no_value():
    result = dbrent(lambda x: x - 2 * math.sqrt(x), -9, 2, 5, df=lambda x: 1 - 1 / math.sqrt(x))
    assert (result.success, result.x) == (True, approx(1))


def test_the_closing_report_gives_the_students_own_values(capsys):
    dbrent(lambda x: 7 - (x - 3) ** 2, 0, 2, 8, goal="max", maxit=2)
    assert [line.split() for line in capsys.readouterr().out.splitlines()[3:10]] == [
        line.split()
        for line in (
            "left end a = 0.00e+00 f(a) = -2.00e+00",
            "right end b = 5.00e+00 f(b) = 3.00e+00",
            "best point x = 2.00e+00 f(x) = 6.00e+00",
            "second best w = 5.00e+00 f(w) = 3.00e+00",
            "previous w v = 2.00e+00 f(v) = 6.00e+00",
            "latest point u = 5.00e+00 f(u) = 3.00e+00",
            "error = 3.00e+00 iter = 2 ANSWER = 2.000000e+00",
        )
    ]


@pytest.mark.parametrize(
    ("trials", "move", "worst", "value"),
    [
        ([0.5, 0.2], "expand", [1, -8], 0.2),
        ([1.0, 0.2], "expand", [1, -8], 0.2),
        ([0.5, 0.5], "reflect", [1, -4], 0.5),
        ([1.5], "reflect", [1, -4], 1.5),
        ([2.0, 1.9], "contract outside", [1, -2], 1.9),
        ([3.0, 2.9], "contract inside", [1, 2], 2.9),
        ([4.0, 3.0, 7, 8], "shrink", [0.5, 2], 8),
        ([2.5, 2.6, 7, 8], "shrink", [0.5, -2], 8),
    ],
)
def test_the_amoebas_moves(trials, move, worst, value):
    points, values, answers = np.array([[0.0, 0], [2, 0], [1, 4]]), [1, 2, 3], iter(trials)
    assert crawl(lambda x: next(answers), points, values) == move
    second, f_second = ([1, 0], 7) if move == "shrink" else ([2, 0], 2)
    assert (points.tolist(), values) == ([[0, 0], second, worst], [1, f_second, value])
    assert next(answers, None) is None


def test_the_amoebas_first_simplex_and_errors():
    def first(f, x0, **options):
        result = amoeba(f, x0, maxit=1, **options)
        return np.array(sorted(result.snapshots[0]["simplex"].tolist())), result.table.rows[0]

    assert first(sum, [-1, 2])[0] == approx(np.array([[-1.01, 2], [-1, 2], [-1, 2.02]]))
    walled = lambda x: -x[0] if x[0] <= 1 else math.inf
    assert first(walled, [1])[0].ravel() == approx([0.99, 1])
    assert first(sum, [9], simplex=[3, 1])[1] == approx((1, 1, 1, 2 / 2, 2 / 2))
    assert first(walled, [9], simplex=[3, 1])[1] == approx((1, 1, -1, 1, 2))
    assert amoeba(walled, [0], simplex=[2, 3]).status == "not finite"


def test_the_amoeba_needs_both_tolerances():
    f = lambda x: 1 + rosenbrock(x)
    for xtol, ftol in [(1e-2, 1e-10), (1e-6, 1e-2)]:
        table = amoeba(f, [2, 2], xtol=xtol, ftol=ftol, display="off").table
        met = [error_x <= xtol and error_f <= ftol for *_, error_x, error_f in table]
        assert met[-1]
        assert sum(met) == 1


def test_the_amoeba_ends_when_rounding_hides_every_difference():
    result = amoeba(lambda x: 1e6 + (x[0] - 1) ** 2, [2], xtol=1e-14, ftol=1e-30)
    assert (result.success, result.x) == (True, approx([1], abs=1e-4))
    assert result.nit < 40  # 1e-14 would take 40 halvings after the walk


def test_beta():
    new, old = np.array([1.0, 2]), np.array([3.0, 1])
    for size in (1, 1e200, 1e-200):
        formulas = ("fletcher-reeves", "polak-ribiere", "steepest")
        betas = [share_of_last(formula, size * new, size * 2 * old) for formula in formulas]
        assert betas == approx([5 / 40, (5 - 10) / 40, 0])


@pytest.mark.parametrize("formula", ["polak-ribiere", "fletcher-reeves"])
@pytest.mark.parametrize("line_search", ["brent", "golden"])
def test_conjugate_gradients_finish_a_quadratic_in_n_lines(formula, line_search):
    weights = np.array([1.0, 2, 5, 9])
    f = lambda x: weights @ (x - 1) ** 2
    result = conjgrad(f, [3, 2, -1, 0], formula=formula, line_search=line_search)
    assert result.snapshots[3]["fx"] > 0.1
    assert result.snapshots[4]["x"] == approx(np.ones(4), abs=1e-4)


def test_steepest_descent_zigzags_at_the_rate_of_the_theory():
    # From (k, 1) on x1**2 + k*x2**2, each line multiplies x by (k - 1)/(k + 1) and flips x2.
    result = conjgrad(lambda x: x[0] ** 2 + 19 * x[1] ** 2, [19, 1], formula="steepest", maxit=45)
    for i in (1, 2, 45):
        assert result.snapshots[i]["x"] == approx([19 * 0.9**i, (-0.9) ** i], rel=1e-4)
    assert result.table.rows[0] == (0, 19, 1, 380, 100)
    assert result.table.rows[1][-1] == approx(math.hypot(0.1 / 0.9, 1.9 / 0.9) / math.sqrt(2))
    assert result.snapshots[1]["gradient"] == approx([38, 38])


def test_conjgrad_saves_evaluations_with_parabolas_and_with_a_gradient():
    options = [{"line_search": "golden"}, {}, {"grad": optimize.rosen_der}]
    runs = [conjgrad(rosenbrock, [-1.2, 1], display="off", **chosen) for chosen in options]
    assert all(run.success and run.x == approx([1, 1], abs=1e-4) for run in runs)
    assert runs[0].nfev / 1.5 > runs[1].nfev > runs[2].nfev
    assert runs[1].nit < 30


def test_conjgrad_evens_out_the_units_of_its_variables():
    units = np.array([1e-6, 1e5])
    result = conjgrad(lambda x: rosenbrock(x / units), [-1.2, 1] * units, display="off")
    assert (result.success, result.x / units) == (True, approx([1, 1], abs=1e-3))
    for before, now in pairwise(result.snapshots[:-3]):
        exact = optimize.rosen_der(before["x"] / units)
        assert now["gradient"] * units == approx(exact, abs=1e-3)


@pytest.mark.parametrize(
    ("f", "t", "value"),
    [
        (lambda x: math.cosh(x[0] - 7), 3, 1),
        (lambda x: abs(x[0] - 1.000002), 1e-6, 0),
        (lambda x: abs(x[0] - 1), 0, 0),
        (lambda x: 5.0, 0, 5),
        (lambda x: math.sqrt(9 - x[0]), 4, 0),
    ],
)
def test_a_line_search(f, t, value):
    guarded, x = Objective(f, n=1), np.ones(1)
    found = line_minimum(guarded, x, f(x), np.array([2.0]), 0.5, True)
    assert found == (approx(t, rel=3e-6, abs=0), approx(value, abs=1e-6))
    assert guarded.calls < 160


def test_coordinate_search_moves_to_the_lowest_or_halves():
    result = coordinate_search(lambda x: (x[0] - 1) ** 2 + (x[1] + 1.5) ** 2, [0, 0])
    assert result.table.rows[:5] == [
        (0, 0, 0, 3.25, 1, "start"),
        (1, 0, -1, 1.25, 1, "move"),
        (2, 1, -1, 0.25, 1, "move"),
        (3, 1, -1, 0.25, 0.5, "halve"),  # (1, -2) is only as low
        (4, 1, -1.5, 0, 0.5, "move"),
    ]
    assert result.snapshots[1]["trials"].tolist() == [[1, 0], [-1, 0], [0, 1], [0, -1]]
    assert result.error == 2**-20


def test_coordinate_search_takes_a_step_for_each_variable_and_the_first_of_a_tie():
    result = coordinate_search(lambda x: -abs(x[0]) - abs(x[1]) / 4, [0, 0], step=[2, 8], maxit=1)
    assert result.table.rows[1] == (1, 2, 0, -2, 8, "move")


def test_on_level_ground_brent_takes_the_newer_point_and_dbrent_keeps_the_older():
    states = list(islice(close_in(lambda t: 0.0, 0, 1, 2, 0.0, lambda t: 1e-6, True), 3))
    assert [now.x for now in states] == approx([1, 1 / PHI, 1 / PHI**2])
    assert dbrent(lambda t: 0.0, 0, 1, 2, maxit=3).table.column("x") == [1, 1, 1]


def test_brent_ranks_a_tied_newcomer_above_the_older_point():
    values = iter([2, 2, 3, 2, 2])
    states = list(islice(close_in(lambda t: next(values), 0, 4, 9, 1, abs, False), 6))
    u = [now.u for now in states]
    assert [(now.w, now.v) for now in states[2:5]] == [(u[2], u[1]), (u[2], u[1]), (u[4], u[2])]
    values = iter([2, 3, 3])
    *_, last = islice(close_in(lambda t: next(values), 0, 4, 9, 1, abs, False), 4)
    assert (last.w, last.v) == (u[1], u[3])


def test_a_slope_of_exactly_zero():
    f, df = lambda x: (x - 2) ** 2, lambda x: 2 * (x - 2)
    assert bisect_opt1(f, 1, 3, step=0.25).table.rows[0][1:3] == (2, 3)  # Code 8.1 moves xn
    assert dbrent(f, 0, 2, 3, df=df).snapshots[1]["u"] == 1


def test_dbrent_bisects_the_other_side_when_values_contradict_the_slope():
    states = dbrent(math.cos, 2, 3, 5, df=lambda x: 1.0, display="off").snapshots
    k = [now["step"] for now in states].index("closing")
    assert states[k + 1]["step"] == "bisection"
    assert states[k + 1]["u"] == approx((states[k]["x"] + 5) / 2)


def test_dbrent_takes_no_secant_step_out_of_the_bracket():
    # The secant through the slopes at 4 and 0 is zero at -0.5, behind the new end at 0.
    slopes = {0: -1.0, 4: -9.0, 6: -1.0}
    f = lambda x: {0: 2, 4: 1, 6: 0}.get(x, 5)
    states = dbrent(f, -1, 0, 8, df=lambda x: slopes.get(x, 1.0), maxit=3).snapshots
    assert [now["u"] for now in states] == [0, 4, 6]


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize("routine", [nrnd_optn, coordinate_search])
def test_an_absolute_tolerance_follows_huge_and_tiny_variables(routine, unit):
    f = lambda x: math.cosh(x[0] / unit - 2.3)
    step = {"step": unit if routine is coordinate_search else unit / 1e4}
    result = routine(f, [unit], **step)
    assert result.x / unit == approx([2.3], abs=3e-6)
    assert result.nit < (7 if routine is nrnd_optn else 40)


def test_conjgrad_starts_afresh_every_so_often_and_never_goes_uphill():
    result = conjgrad(lambda x: rosenbrock(x) + 1e5 * (x[1] - x[0] ** 2) ** 2, [-1.2, 1], maxit=85)
    betas = [now["beta"] for now in result.snapshots[1:]]
    assert betas[0] == betas[40] == betas[80] == 0
    assert 0 not in betas[38:40] + betas[41:43]
    # This gradient turns right round, so the sum of it and the last direction points uphill.
    answers = iter([[1e-3, 0], [-2e-3, 0]])
    result = conjgrad(lambda x: x @ x, [1, 1], grad=lambda x: next(answers), maxit=2)
    assert result.snapshots[2]["beta"] == 0


def test_the_closing_report_describes_the_last_row(capsys):
    result = brent("(x - 2)^2 + 1", 0, 1, 7, parabolic=False)
    assert "best point  x = 2.00e+00  f(x) = 1.00e+00" in capsys.readouterr().out
    assert result.snapshots[1]["x"] != approx(2, abs=0.1)


def test_mnbrak_tells_ground_that_levels_off_from_ground_that_falls_again():
    with pytest.raises(BracketError, match="f levels off"):
        mnbrak(lambda x: -min(x, 300), 0, 1, maxit=12, display="off")
    with pytest.raises(BracketError, match="f still falls"):
        mnbrak(lambda x: -max(x, 300), 0, 1, maxit=12, display="off")


def test_conjgrad_starts_with_the_books_error_and_restarts_no_sooner_than_it_must():
    result = conjgrad(lambda x: rosenbrock(x) + 1e5 * (x[1] - x[0] ** 2) ** 2, [-1.2, 1], maxit=30)
    assert result.table.rows[0][-1] == 100
    assert result.snapshots[21]["beta"] != 0
