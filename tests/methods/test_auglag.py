"""auglag: its answers and multipliers, its verdict, and what it refuses."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from numopt_course import auglag, multistart
from numopt_course.book.part2.auglag import PROBLEMS
from numopt_course.core.constrained_judge import ConstrainedJudge
from numopt_course.core.constrained_problem import Problem
from numopt_course.core.constraints import Constraints
from numopt_course.core.objective import Objective
from numopt_course.methods.support.box_least_squares import box_least_squares

CIRCLE, POSITIVE = "x1^2 + x2^2 == 1", (0, None)


def solve(f, x0, constraints=(), bounds=None, **options):
    return auglag(f, x0, constraints, bounds=bounds, display="off", **options)


def ineq(c, **more):
    return {"type": "ineq", "fun": c, **more}


@pytest.mark.parametrize(
    ("problem", "x", "multipliers"),
    [
        (("x1^2 + x2^2", [5, -1], "x1 + x2 == 2"), [1, 1], [2]),
        (("x1^2 + x2^2", [5, -1], "2 = x1 + x2"), [1, 1], [-2]),
        (("(x - 3)^2", 0, ["x <= 2", "x ≥ -1"]), [2], [2, 0]),
        (("x", [3, 1], "x^2 + y^2 <= 1"), [-1, 0], [0.5]),
        (("@(r, h) r^2 + r*h", [3, 1], "r^2*h >= 2", POSITIVE), [1, 2], [1]),
        (
            ("sum((x - [1, -2, 3]).^2)", [1, 1, 1], ["x >= 0", "sum(x) == 1"]),
            [0, 0, 1],
            [2, 8, 0, -4],
        ),
        (("x1 + 2*x2", [1, 1], ["x1 >= 0", "x2 >= 0"]), [0, 0], [1, 2]),
        (("x1^2 + x2^2", [3, 1], "x1 + x2 >= 0"), [0, 0], [0]),
        (("(x1 - 1)^2 + (x2 - 1)^2", [3, 0], "x1 + x2 <= 2", [(3, 3), (None, 9)]), [3, -1], [4]),
        (("(x1 - 1)^2 + (x2 - 2.5)^2", [1.4, 1.7], "x1 - 2*x2 >= -2"), [1.4, 1.7], [0.8]),
        (("0", [4, 2], ["x1^2 + x2^2 == 25", "x1*x2 == 12"]), [4, 3], [0, 0]),
        (("1e6 + (x1 - 2)^2 + x2^2", [0, 0], "x1 + x2 <= 1"), [1.5, -0.5], [1]),
    ],
)
def test_answers_and_multipliers_known_by_hand(problem, x, multipliers):
    result = solve(*problem)
    assert (result.status, result.success) == ("minimum", True)
    assert result.x == approx(x, abs=2e-6)
    assert result.multipliers == approx(multipliers, abs=1e-5)
    assert result.allows(result.x)


def test_a_multiplier_is_the_slope_of_the_best_value_for_either_goal():
    best = lambda limit: solve("x1*x2", [1, 3], f"x1 + 2*x2 <= {limit}", POSITIVE, goal="max")
    result = best(8)
    assert (result.status, result.fun) == ("maximum", approx(8))
    assert result.multipliers[0] == approx((best(8.01).fun - best(7.99).fun) / 0.02, rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_convex_problems_agree_with_slsqp(seed):
    random = np.random.RandomState(seed)
    target, a = 3 * random.standard_normal(4), random.standard_normal((4, 4))
    f = lambda x, power: np.sum((x - target) ** 2) + x[0] ** power
    constraints = [
        {"type": "eq", "fun": lambda x: a[0] @ x},
        ineq(lambda x, room: room - a[1:] @ x, args=(1,)),
        ineq(lambda x: 4 - x @ x, jac=lambda x: -2 * x),
    ]
    shared = {"args": (4,), "bounds": optimize.Bounds(-1, 1.5), "constraints": constraints}
    theirs = optimize.minimize(f, np.zeros(4), method="SLSQP", tol=1e-12, **shared)
    ours = solve(f, [0, 0, 0, 0], **shared)
    assert ours.success and ours.x == approx(theirs.x, abs=1e-5)
    assert ours.multipliers == approx(getattr(theirs, "multipliers", ours.multipliers), abs=1e-4)
    assert (ours.multipliers[1:] >= 0).all() and not ours.multipliers[~ours.active].any()


@pytest.mark.parametrize("x0", [(0, 0), (1.5, -0.2)])
@pytest.mark.parametrize(("u", "v", "w"), [(1e-9, 1e12, 1e-20), (1e7, 1e-15, 1e9)])
def test_any_units(x0, u, v, w):
    f = lambda x: v * ((x[0] / u - 2) ** 2 + (x[1] - 2) ** 2)
    result = solve(f, [u * x0[0], x0[1]], ineq(lambda x: w * (2 - (x[0] / u) ** 2 - x[1] ** 2)))
    assert result.success and result.x / [u, 1] == approx([1, 1], rel=1e-6)
    assert result.multipliers[0] * w / v == approx(1, rel=1e-5)


def test_nothing_is_called_outside_the_bounds_and_every_call_is_counted():
    seen, also = [], []
    f = lambda x: seen.append(x) or math.sqrt(x[0]) + (x[1] - 3) ** 2 + x[2] ** 2
    result = solve(f, [9, -9, 1], ineq(lambda x: also.append(x) or 5 - x[0]), (0, 2))
    assert result.success and result.x == approx([0, 2, 0], abs=1e-7)
    assert result.nfev == len(seen) > result.nprobe > 0
    assert np.min(seen + also) >= 0 and np.max(seen + also) <= 2
    assert result.bound_multipliers[1:] == approx([-2, 0], abs=1e-6)


def test_the_report_says_what_is_active_and_what_it_costs(capsys):
    result = auglag(**PROBLEMS["polygon"])
    assert result.active.tolist() == [True, False, False]
    assert result.slack == approx([0, 1.2, 4], abs=1e-7)
    lines = capsys.readouterr().out.splitlines()
    assert lines[-5].split()[-3:] == ["active", "0", "0.8"]
    assert lines[-1] == "Found a minimum at x = (1.4, 1.7)."
    assert pickle.loads(pickle.dumps(result)).allows([1, 1]) and not result.allows([1, 2])


@pytest.mark.parametrize(
    ("f", "x", "constraints", "bounds", "multipliers", "is_minimum"),
    [
        ("x1^2 + 2*x2^2", [1, 0], [CIRCLE], None, [1], True),
        ("x1^2 + 2*x2^2", [0, 1], [CIRCLE], None, [2], False),  # a constrained maximum
        ("x1^2 - x2^2 + x3", [0, 0, 1], ["x3 >= 1"], None, [1], False),  # a saddle
        ("x1^3 + x2", [0, 1], ["x2 == 1"], None, [1], False),  # an inflection
        ("x1^4 + x2", [0, 1], ["x2 == 1"], None, [1], True),
        ("x1^2 + 2*x2^2", [0.8, 0.6], [CIRCLE], None, [1.36], False),  # not stationary
        ("x1^2 + 2*x2^2", [0.99, 0], [CIRCLE], None, [1], False),  # not feasible
        ("x^2", [-3], ["x >= -3"], None, [0], False),  # the sign would be wrong
        ("x^2", [-3], [], (-3, 3), [], False),
        ("x1^2 + x2^2 - 2.1*x1*x2", [0, 0], [], POSITIVE, [], False),  # it falls in a wedge
        ("x1^2 + x2^2 + 3*x1*x2", [0, 0], [], POSITIVE, [], True),  # only where forbidden
        # Each bound has a multiplier of 0 but for rounding, and f falls only if all are left.
        ("-x1*x2*x3", [12, 0, 0], ["sum(x) == 12"], POSITIVE, [-4e-31], False),
        ("-x1*x2*x3", [12, 0, 0], ["sum(x) == 12"], POSITIVE, [-1e-5], False),
        ("(x1 - 1)^2 - x2*x3*x4*x5*x6", [1, 0, 0, 0, 0, 0], [], POSITIVE, [], False),
        ("sum(x.^6) - x1*x2*x3*x4*x5", [0, 0, 0, 0, 0], ["x >= 0"], None, [0] * 5, False),
        ("sum(x.^2) + x1*x2*x3*x4*x5", [0, 0, 0, 0, 0], [], POSITIVE, [], True),
        ("(x1 - 2*x2)^2 - 1e-4*x1*x2", [0, 0], [], POSITIVE, [], False),  # a thin wedge
        ("x^2 - 20*x^3", [0], [], POSITIVE, [], True),  # it falls only beyond a rise
    ],
)
def test_the_verdict_on_a_given_point(f, x, constraints, bounds, multipliers, is_minimum):
    x = np.array(x, dtype=float)
    with np.errstate(all="ignore"):
        problem = Problem(Objective(f, n=len(x)), Constraints(constraints, bounds, x), x)
        judge = ConstrainedJudge(problem, 1e-8, point := problem.at(x))
        judge.show(point, np.array(multipliers, dtype=float))
        verdict = judge.last_look(x, point.f, problem.scale)
    assert (verdict.status == "minimum") == is_minimum


@pytest.mark.parametrize(
    ("problem", "best"),
    [
        (("x1^2 + 2*x2^2", [0, 1], CIRCLE), 1),
        (("x1^2 + 2*x2^2", [0, 0], CIRCLE), 1),
        (("-x*y*z", [0, 0, 0], "x + y + z <= 3", POSITIVE), -1),
        (("x1 + x2", [3, 1], "x1 + x2 >= 1", POSITIVE), 1),
        (("x1^2 + x2^2", [3, 1], ["x1 + x2 >= 1", "2*x1 + 2*x2 >= 2", "x1 + x2 == 1"]), 0.5),
        (("1e-9/x1 + 1e9*x1 + x2", [1, 1], "x2 >= x1", (1e-15, None)), 2),
    ],
)
def test_stationary_starts_ties_and_repeated_constraints(problem, best):
    result = solve(*problem)
    assert result.success and result.fun == approx(best)


@pytest.mark.parametrize(
    ("problem", "status", "words"),
    [
        (("x1^2 + x2^2", [3, 0], [CIRCLE, "x1 + x2 >= 3"]), "infeasible", "x1 + x2 >= 3"),
        (("x1^2 + x2", [3, 1], "x1 + x2 >= 5", (0, 1)), "infeasible", "x = (1, 1)"),
        (("x^2", [3], ["x == 1", "x == 1.000001"]), "infeasible", "contradict"),
        (("-x1", [3, 1], ["x1 - x2 >= 1", "x1 - x2 <= 0"]), "infeasible", "contradict"),
        (("-x1 - x2", [0, 0], "x1 - x2 == 1"), "unbounded", "ran away"),
        (("x1", [3, 0.5], [], (0, 5)), "flat", "every variable matters"),
        (("sqrt(-x)", [2], "x >= 1"), "not finite", "NaN"),
        (("x", [-2], "log(x) >= 1"), "not finite", "log(x) >= 1"),
        (("log(x)", [2], "x <= 3"), "not finite", "bounds="),
    ],
)
def test_failures_name_their_cause(problem, status, words):
    result = solve(*problem)
    assert (result.status, result.success) == (status, False)
    assert words in result.message


@pytest.mark.parametrize("x0", [(3, 8, 8), (10, 2, 11), (11, 8, 11)])
@pytest.mark.parametrize("unit", [1, 1e-12])
def test_a_corner_where_no_bound_has_a_price_is_left(x0, unit):
    result = solve(lambda x: unit * x.prod(), x0, "sum(x) == 12", POSITIVE, goal="max")
    assert result.success and result.x == approx([4, 4, 4])


def test_a_fall_from_a_bound_is_followed_until_the_search_can_feel_it():
    result = solve("x1^2 + x2^2", [0, 0], bounds=(0, 1), goal="max")
    assert result.success and result.x == approx([1, 1])


@pytest.mark.parametrize("x0", [(10, 10), (1, 1)])
def test_a_runaway_admits_a_broken_constraint_and_suggests_bounds(x0):
    can = "2*pi*x1^2 + 2*pi*x1*x2", x0, "pi*x1^2*x2 == 330"
    result = solve(*can)
    assert not result.success and "ran away" in result.message
    assert "breaks one" in result.message and "give it bounds" in result.message
    assert solve(*can, POSITIVE).success
    assert "bounds" not in solve("-x1 - x2", x0, "x1 == x2", POSITIVE).message


def test_a_free_minimum_that_is_forbidden_is_no_success_when_time_runs_out():
    result = solve("(x - 1)^2", [1], "x >= 2", maxit=1)
    assert (result.status, result.constraints.column("state")) == ("out of iterations", ["broken"])


def test_a_verdict_that_runs_out_of_probes_claims_nothing(monkeypatch):
    monkeypatch.setattr("numopt_course.core.constrained_judge.MOST_PROBES", 3)
    result = solve(**PROBLEMS["disk"])
    assert (result.status, result.nprobe) == ("stalled", 3)
    assert "could not be confirmed" in result.message


def test_multipliers_at_a_wall_are_right_or_disowned():
    result = solve(lambda x: x[0] + x[1] ** 2 if x[0] > 1 else math.inf, [3, 3], "x2 >= 1")
    assert result.x == approx([1, 1], abs=1e-4) or not result.success
    assert not result.success or "do not trust" in result.message


def test_multistart_keeps_minima_apart_across_forbidden_ground():
    starts = [[2, 1], [-2, 1], [1, -1]]
    survey = multistart(auglag, "x1^2 + 2*x2^2", starts, constraints=CIRCLE, display="off")
    assert sorted(found.x[0] for found in survey.minima) == approx([-1, 1])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"constraints": "x1 + x2"}, "needs two sides"),
        ({"constraints": "x1 < 2"}, "Write <=, >= or =="),
        ({"constraints": "0 <= x1 <= 2"}, "more than once"),
        ({"constraints": "x3 <= 2"}, "variable number 3"),
        ({"constraints": [lambda x: x[0]]}, "must be text"),
        ({"constraints": {"type": "le", "fun": sum}}, '"eq" for'),
        ({"constraints": {"type": "eq"}}, 'a "fun"'),
        ({"constraints": ineq(lambda x: x[0] <= 2)}, "return 2 - x"),
        ({"constraints": ineq(lambda x: None)}, "returned None"),
        ({"constraints": ineq(lambda x: x[: 1 + (x[0] != 1)])}, "equally many"),
        ({"constraints": ineq(lambda x: np.ones(301))}, "300 constraints"),
        ({"bounds": [(0, 1)] * 3}, "each of the 2"),
        ({"bounds": [(0, 1), (2, 1)]}, "bounds of x2"),
        ({"bounds": (math.nan, 1)}, "bounds of x1"),
        ({"bounds": "0:1"}, "bounds must be"),
    ],
)
def test_bad_input_is_explained(given, words):
    with pytest.raises((TypeError, ValueError), match=words):
        solve("x1^2 + x2^2", [1, 1], **given)


@pytest.mark.parametrize("seed", range(5))
def test_box_least_squares_agrees_with_scipy(seed):
    random = np.random.RandomState(seed)
    a, b = random.standard_normal((8, 6)), 3 * random.standard_normal(8)
    low, high = np.zeros(6), np.array([0.5, 0.5, 1, np.inf, np.inf, np.inf])
    theirs = optimize.lsq_linear(a, b, (low, high), method="bvls").x
    assert box_least_squares(a, b, low, high, low) == approx(theirs, abs=1e-9)


@pytest.mark.parametrize(
    ("f", "x0", "constraint", "x"),
    [
        ("x", [1], "exp(x) >= 2", [math.log(2)]),
        ("x", [10], "exp(x) >= 2", [math.log(2)]),
        ("x + y", [0.1, 0], "exp(-x^2 - y^2) >= exp(-2)", [-1, -1]),
    ],
)
def test_a_constraint_that_levels_off_still_holds_the_search(f, x0, constraint, x):
    result = solve(f, x0, constraint)
    assert result.success and result.x == approx(x)


@pytest.mark.parametrize("x0", [20, -3])
def test_a_constraint_that_cannot_hold_the_search_works_as_its_logarithm(x0):
    assert not solve("x", [x0], "exp(x) >= 2").success
    result = solve("x", [x0], "x >= log(2)")
    assert result.success and result.x == approx([math.log(2)])


def test_what_the_tolerance_hides_at_a_large_size_is_reported():
    assert solve("(x - 1.7e9)^2", [1.7e9], "x <= 1.7e9 + 50").constraints.rows[0][2] == approx(50)
    result = solve("(x - 2)^2", [0], ["x <= 1", "x >= 1 + 2e-9"])
    assert result.success and f"breaks x <= 1 by {result.x[0] - 1:.3g}," in result.message
    assert solve("(x - 2)^2", [0], ["x <= 1", "x >= 1 + 2e-9"], tol=1e-11).status == "infeasible"
    assert "breaks" not in solve("x1 + x2", [1, 0], CIRCLE).message


def test_lb_and_ub_are_not_taken_for_pairs_in_silence(recwarn):
    f = "(x1 - 1)^2 + (x2 - 2)^2"
    for pairs in ([(0, 0), (5, 9)], [[0, 1], [0, 9]], [0, 9], optimize.Bounds([0, 5], [0, 9])):
        solve(f, [1, 1], bounds=pairs)
    assert not recwarn.list
    for matlabs in (([0, 0], [5, 9]), np.array([[0, 0], [1, 1]]), ([0, 0], [None, None]), [0, 0]):
        with pytest.warns(UserWarning, match=r"mean 0 <= x1 <= 0 and .*zip\(lb, ub\)") as heard:
            solve(f, [1, 1], bounds=matlabs)
        assert heard[0].filename == __file__
    with pytest.raises(ValueError, match=r"zip\(lb, ub\)"):
        solve(f, [1, 1, 1], bounds=([0, 0, 0], [5, 5, 5]))
    with pytest.raises(ValueError, match=r"zip\(lb, ub\)"):
        solve(f, [1, 1], bounds=([0, 0], [math.inf, math.inf]))


def test_args_with_a_formula_are_refused_before_its_constraints_are_read():
    with pytest.raises(TypeError, match="args= goes with a Python function"):
        solve("@(x, a) (x(1) - a)^2 + x(2)^2", [5, 5], "x(1) <= 1", args=(3,))
