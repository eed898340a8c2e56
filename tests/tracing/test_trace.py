"""trace: any method, its path, and the verdict on what it returns."""

import math
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import optimize

from numopt_course import Result, amoeba, auglag, mnbrak, plot, stepper, trace
from numopt_course.book import eq_8_2, eq_8_6, eq_8_7
from numopt_course.listings.amoeba_short import amoeba_short
from numopt_course.listings.bisect_opt1_short import bisect_opt1_short
from numopt_course.listings.brent_short import brent_short
from numopt_course.listings.mnbrak_short import mnbrak_short
from numopt_course.listings.nrnd_optn_short import nrnd_optn_short
from numopt_course.matlab import fminsearch
from numopt_course.problems import PROBLEMS, rosenbrock


def curve(x):
    return (x - 2) ** 2 + 1


def bowl(x):
    return (x[0] - 2) ** 2 + (x[1] + 1) ** 2 + 1


def returning(answer):
    def method(f, x0):
        f(x0)
        return answer

    return method


def test_every_evaluation_is_a_row_and_the_verdicts_are_counted_apart():
    calls = []

    def f(x):
        calls.append(x.copy())
        return eq_8_7(x)

    result = trace(amoeba_short, f, [1, 3], display="off")
    assert isinstance(result, Result) and result.success and result.method == "amoeba_short"
    assert result.nfev == len(calls) == len(result.table) + result.nprobe
    assert result.table.rows == [(k + 1, *x, eq_8_7(x)) for k, x in enumerate(calls[: result.nit])]
    assert (result.x == result.returned[0]).all() and result.error == result.returned[1]


@pytest.mark.parametrize(
    ("f", "x0", "answer"),
    [
        *((curve, 0, a) for a in (2, 2.0, np.float32(2), np.array(2.0), [2], (2.0, 1e-7))),
        (curve, 0, [2, np.float64(1e-7)]),
        *((bowl, [0, 0], a) for a in ([2, -1], (2.0, -1.0), np.array([[2], [-1]]))),
        (bowl, [0, 0], ([2, -1], 1e-7)),
        (bowl, [0, 0], optimize.OptimizeResult(x=np.array([2.0, -1.0]))),
        ("(x - 2)^2 + 1", 0, 2),
        ("(x1 - 2)^2 + (x2 + 1)^2 + 1", [0, 0], [2, -1]),
    ],
)
def test_the_forms_of_an_answer(f, x0, answer):
    result = trace(returning(answer), f, x0, display="off")
    assert (result.status, result.fun, np.ndim(result.x)) == ("minimum", 1, np.ndim(x0))


@pytest.mark.parametrize("answer", [None, "2", True, {"x": 2}, (2, 1, 30), [], np.ones(4), 2j])
def test_anything_else_is_refused_with_what_is_needed(answer):
    with pytest.raises(
        TypeError, match=r"needs the point that it found: one number.*return x, err"
    ):
        trace(returning(answer), curve, 0)


def test_a_value_or_a_count_is_not_taken_for_the_point_or_its_error():
    with pytest.raises(TypeError, match="array of 2 number"):
        trace(returning(1.0), bowl, [0, 0])
    for second in (1.0, 17):
        assert math.isnan(trace(returning((2.0, second)), curve, 2, display="off").error)


def test_it_is_the_returned_point_that_is_judged_and_not_the_best_one_seen():
    def careless(f):
        f(2.0)
        return 2.5

    assert trace(careless, curve, display="off").status == "stalled"
    assert trace(nrnd_optn_short, eq_8_6, [4, 8], display="off").status == "saddle"
    assert trace(brent_short, curve, 3, 4, 5, display="off").status == "stalled"
    assert trace(returning(math.nan), curve, 0, display="off").status == "not finite"


def test_a_difference_step_far_larger_than_x_wins_no_forgiveness():
    argon = PROBLEMS["argon_pair"]
    assert not trace(bisect_opt1_short, argon.f, *argon.x0[::2], display="off").success


def test_a_maximum():
    hill = lambda x: -bowl(x)
    assert trace(returning([2, -1]), hill, [0, 0], display="off").status == "maximum"
    for method in (returning([2, -1]), amoeba):
        result = trace(method, hill, [0, 0], goal="max", display="off")
        assert result.success and result.fun == pytest.approx(-1)
        assert result.table.rows[0] == (1, 0, 0, -6)


@pytest.mark.parametrize("method", ["BFGS", "Nelder-Mead", "Powell", "CG"])
def test_scipy(method):
    result = trace(optimize.minimize, rosenbrock, [-1.2, 1], method=method, display="off")
    assert result.success and result.nit == result.returned.nfev


def test_scipys_other_ways_and_matlabs():
    shifted = lambda x, c: (x - c) ** 2
    runs = [
        trace(optimize.minimize_scalar, shifted, args=(2,), display="off"),
        trace(optimize.minimize, curve, 0, display="off"),
        trace(optimize.fmin, bowl, [1, 1], display="off"),
        trace(fminsearch, bowl, [1, 1], display="off"),
    ]
    assert all(run.success and np.ravel(run.x)[0] == pytest.approx(2, abs=1e-3) for run in runs)


def test_a_grid_in_one_call_is_many_evaluations():
    def scan(f):
        xs = np.linspace(0, 4, 41)
        return xs[f(xs).argmin()]

    def scan_plane(f):
        grid = np.array(np.meshgrid(np.arange(-3, 4), np.arange(-2, 3)))
        return grid.reshape(2, -1)[:, f(grid).argmin()]

    line, plane = trace(scan, curve, display="off"), trace(scan_plane, bowl, display="off")
    assert (line.nit, line.success, plane.nit, plane.success) == (41, True, 35, True)
    assert all(bowl(row[1:3]) == row[3] for row in plane.table)


def test_a_point_changed_in_place_is_recorded_as_it_was():
    def method(f, x):
        for _ in range(3):
            f(x)
            x += 1
        return x

    assert trace(method, bowl, np.zeros(2), display="off").table.column("x1") == [0, 1, 2]


@pytest.mark.parametrize("method", [mnbrak, mnbrak_short])
def test_a_bracket_is_not_called_a_minimum(method):
    result = trace(method, eq_8_2, 0.1, 0.2, display="off")
    assert (result.status, result.success, result.x) == ("bracket", True, 0.2)
    assert not trace(mnbrak_short, lambda x: -x, 0, 1, display="off").success


def endless(f, x):
    while True:
        try:
            x = np.cos(x + f(x))
        except Exception:
            continue


def broken(f, x):
    for k in (3, 2, 1, 0):
        x = x + f(x) / k


def interrupted(f, x):
    f(x)
    raise KeyboardInterrupt


def astray(f, x):
    return [f(x - k) for k in range(9)]


@pytest.mark.parametrize(
    ("method", "f", "status", "rows", "words"),
    [
        (endless, curve, "out of iterations", 500, "500 evaluation.*max_evaluations"),
        (broken, curve, "error", 4, r"ZeroDivisionError.*x = x \+ f\(x\) / k"),
        (interrupted, curve, "interrupted", 1, "interrupted"),
        (astray, eq_8_2, "not finite", 4, "x = -1, where f raised ValueError"),
    ],
)
def test_a_method_that_does_not_finish_leaves_its_path(method, f, status, rows, words, capsys):
    result = trace(method, f, 2.0, max_evaluations=500)  # even from the minimum itself
    assert (result.status, result.success, len(result.table)) == (status, False, rows)
    assert capsys.readouterr().out.strip() == result.message
    assert re.search(words, result.message)
    assert plot(result, ax=Figure().subplots()).lines and stepper(result)._repr_html_()


def test_mistakes_in_the_call_are_raised():
    with pytest.raises(TypeError, match="missing 1 required"):
        trace(broken, curve)
    with pytest.raises(TypeError, match="method first"):
        trace(3.0, curve)
    with pytest.raises(TypeError, match="return statement"):
        trace(endless, lambda x: None, 1.0)
    with pytest.raises(TypeError, match="one array"):
        trace(lambda f: [f(1, y) for y in (1, 2)], lambda x, y: x + y)
    with pytest.raises(TypeError, match="same length"):
        trace(lambda f: [f([1, 2]), f([1, 2, 3])], bowl)


def test_a_method_that_never_calls_f_is_still_judged():
    result = trace(lambda f, x0: [2, -1], bowl, [0, 0], display="off")
    assert result.success and "never called" in result.message
    assert plot(result, ax=Figure().subplots()).lines and stepper(result)._repr_html_()


@pytest.mark.parametrize(
    ("display", "lines"), [(None, 68), ("final", 1), ("notify", 0), ("off", 0)]
)
def test_display(display, lines, capsys):
    trace(amoeba_short, eq_8_7, [1, 3], display=display)
    assert len(capsys.readouterr().out.splitlines()) == lines


@pytest.mark.parametrize("n", [2, 4])
def test_pictures_overlay_a_trace_and_a_routine(n):
    theirs = trace(optimize.minimize, rosenbrock, np.zeros(n), display="off")
    ax = plot(theirs, amoeba(rosenbrock, np.zeros(n), display="off"), ax=Figure().subplots())
    lines = {line.get_label(): line for line in ax.lines}
    assert len(lines["minimize"].get_xdata()) == theirs.nit and "amoeba" in lines
    assert "The method tries" in stepper(theirs)._repr_html_()


def bowl_and_gradient(x):
    return bowl(x), 2 * (x - [2, -1])


@pytest.mark.parametrize(
    ("method", "f", "options"),
    [
        (optimize.minimize, bowl_and_gradient, {"jac": True}),
        (optimize.fmin_l_bfgs_b, bowl_and_gradient, {}),
        (optimize.fmin, bowl, {"full_output": True}),
    ],
)
def test_scipys_longer_forms(method, f, options):
    result = trace(method, f, [0, 0], display="off", **options)
    assert result.success and result.x == pytest.approx([2, -1], abs=1e-4)
    assert result.table.rows[0][-1] == 6


def test_residuals_are_not_taken_for_a_value_and_a_gradient():
    with pytest.raises(TypeError, match=r"residuals.*sum of squares"):
        trace(optimize.least_squares, lambda x: x - [2, -1], [0, 0])


def test_the_verdict_says_that_it_ignores_limits():
    on_edge = trace(optimize.minimize, bowl, [0, 0], bounds=[(-1, 1), (-3, 3)], display="off")
    assert not on_edge.success and "ignores the bounds" in on_edge.message
    by_position = trace(auglag, bowl, [0, 0], ["x1 <= 1"], display="off")
    assert by_position.status == "stalled" and "ignores the constraints" in by_position.message
    for harmless in ({"bounds": [(-3, 3)] * 2}, {"constraints": ()}):
        inside = trace(optimize.minimize, bowl, [0, 0], display="off", **harmless)
        assert inside.message == "Found a minimum at x = (2, -1)."


def test_a_search_cut_short_within_its_bounds_keeps_the_usual_advice():
    options = {"bounds": [(-9, 9)] * 2, "options": {"maxiter": 1}}
    result = trace(optimize.minimize, rosenbrock, [-1.2, 1], display="off", **options)
    assert result.status == "stalled" and "allow it more steps" in result.message


def test_a_longer_answer_needs_the_value_of_f_after_its_point():
    assert trace(lambda f, x: (x, f(x), 1, "done"), curve, 2.0, display="off").success
    with pytest.raises(TypeError, match="needs the point that it found"):
        trace(lambda f, x: (x, f(x) + 1, 1, "done"), curve, 2.0)


def test_a_method_that_exits_leaves_its_path():
    def quits(f, x):
        f(x)
        raise SystemExit("no convergence")

    result = trace(quits, curve, 0, display="off")
    assert (result.status, len(result.table)) == ("error", 1) and "no convergence" in result.message
