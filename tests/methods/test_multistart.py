"""multistart runs any routine, groups equal answers, and carries on past failures."""

import math

import numpy as np
import pytest
from pytest import approx

import numopt_course
from numopt_course import amoeba, brent, matlab, multistart, nrnd_opt1, nrnd_optn


def wells(x):
    """The slope is 12 (x + 1) x (x - 2): minima of -5 at -1 and of -32 at 2, a maximum at 0."""
    t = float(np.ravel(x)[0])
    return 3 * t**4 - 4 * t**3 - 12 * t**2


def himmelblau(x):
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2


def places(survey):
    return np.ravel([result.x for result in survey.minima]).tolist()


POINTS = [-1.2, 1.8, 2.3]
PAIRS = [(-1.3, -0.9), (1, 3), (1.5, 2.2)]
TRIPLES = [(-2, -1.1, -0.5), (1, 1.9, 3), (1.5, 2.1, 4)]


@pytest.mark.parametrize(
    ("name", "starts"),
    [
        *((name, POINTS) for name in ("nrnd_opt1", "nrnd_optn", "amoeba", "conjgrad")),
        *((name, POINTS) for name in ("coordinate_search", "fminsearch")),
        *((name, s) for name in ("bisect_opt1", "fminbnd") for s in (POINTS, PAIRS)),
        *((name, s) for name in ("brent", "dbrent") for s in (POINTS, PAIRS, TRIPLES)),
    ],
)
def test_every_routine_and_every_form_of_start(name, starts, capsys):
    routine = getattr(numopt_course, name, None) or getattr(matlab, name)
    survey = multistart(routine, wells, iter(starts), display="off")
    assert places(survey) == approx([2, -1], abs=1e-3)
    assert (survey.counts, survey.failures, survey.success) == ([2, 1], [], True)
    assert (survey.best, survey.fun) == (survey.minima[0], approx(-32))
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("routine", [amoeba, brent, matlab.fminsearch])
def test_nfev_adds_up_the_runs(routine):
    survey = multistart(routine, wells, TRIPLES if routine is brent else POINTS)
    assert survey.nfev == sum(result.nfev for result in survey.results)
    assert all(0 < result.nprobe < result.nfev for result in survey.results)


def test_the_table_and_the_summary(capsys):
    survey = multistart(nrnd_opt1, wells, [-1.2, 0.1, 1.8, 2.3], step=1e-5)
    assert survey.table.columns == ("rank", "x", "f", "starts")
    assert np.array(survey.table.rows) == approx(np.array([(1, 2, -32, 2), (2, -1, -5, 1)]))
    assert survey.message == "4 starts found 2 distinct minima. 1 failed: 1 maximum."
    assert capsys.readouterr().out == f"{survey.table}\n{survey.message}\n"
    assert repr(survey) == "Survey(minima=2, failures=1, x=2, fun=-32)"
    assert (survey.failures[0][:2], len(survey.results)) == ((0.1, "maximum"), 4)
    multistart(nrnd_opt1, wells, [2], display="final")
    multistart(nrnd_opt1, wells, [2], display="notify")
    assert capsys.readouterr().out == "1 start found 1 minimum.\n"


def test_maxima_come_highest_first():
    survey = multistart(brent, lambda x: -wells(x), POINTS, goal="max")
    assert (places(survey), survey.fun) == (approx([2, -1]), approx(32))
    assert survey.message == "3 starts found 2 distinct maxima."


def test_equal_minima_are_apart_by_position_and_one_by_value():
    starts = [[3, 3], [-3, 3], [3, -3], [-3, -3], [4, 1]]
    survey = multistart(amoeba, himmelblau, starts)
    known = [-3.779310, -3.283186, -2.805118, 3.131312, 3, 2, 3.584428, -1.848126]
    assert places(survey) == approx(known, abs=1e-5)
    assert survey.table.columns == ("rank", "x1", "x2", "f", "starts")
    assert multistart(amoeba, himmelblau, starts, distinct="f").counts == [5]
    assert multistart(amoeba, wells, POINTS, distinct="f").counts == [2, 1]


@pytest.mark.parametrize(("tilt", "counts"), [(1e-7, [2]), (1e-5, [1, 1])])
@pytest.mark.parametrize("gain", [1e-9, 1e9])
def test_values_are_equal_if_they_agree_to_six_digits(tilt, counts, gain):
    f = lambda x: gain * (1 + 1e-3 * (x * x - 1) ** 2 + tilt * x)
    assert multistart(brent, f, [-1.1, 1.1], distinct="f").counts == counts


def test_a_wide_dip_is_one_minimum_and_close_dips_are_two():
    assert multistart(brent, lambda x: 1 + (x - 5) ** 4, [3, 4, 7, 9]).counts == [4]
    twins = lambda x: ((x - 5) ** 2 - 1e-6) ** 2
    survey = multistart(brent, twins, [(4.998, 4.9991, 5), (5, 5.0009, 5.002)], tol=1e-9)
    assert places(survey) == approx([4.999, 5.001])


@pytest.mark.parametrize("periods", [1, 2, 10])
def test_no_period_hides_the_hills_between_minima(periods):
    survey = multistart(brent, math.cos, [3, 3 + 2 * math.pi * periods])
    assert places(survey) == approx([math.pi, math.pi * (1 + 2 * periods)])


def test_a_wall_parts_two_minima():
    f = lambda x: (abs(x) - 2) ** 2 if abs(x) > 1 else math.nan
    assert places(multistart(brent, f, [3, -3])) == approx([-2, 2])


def test_roots_go_from_left_to_right():
    survey = multistart(matlab.fzero, math.sin, [6, 3, 3.3, [-4, -3]])
    assert places(survey) == approx([-math.pi, math.pi, 2 * math.pi])
    assert (survey.counts, survey.message) == ([1, 2, 1], "4 starts found 3 distinct roots.")


def test_matlabs_solvers_get_their_options_and_a_verdict(capsys):
    f = lambda x: (x[0] - 3) ** 2
    survey = multistart(matlab.fminsearch, f, [1e-9, 1], options={"Display": "iter"}, display="off")
    assert [(failure.start, failure.status) for failure in survey.failures] == [(1e-9, "stalled")]
    assert "TolX and TolFun are absolute" in survey.failures[0].message
    assert capsys.readouterr().out == ""
    survey = multistart(matlab.fminsearch, f, [1], options={"MaxIter": 2})
    assert survey.failures[0].status == "out of iterations"
    for bounds in [(1, 2), (-2, -1)]:
        assert "end of the interval" in multistart(matlab.fminbnd, abs, [bounds]).best.message
    assert "end of" not in multistart(matlab.fminbnd, abs, [(-1, 2)]).best.message


def test_failures_of_each_kind_do_not_stop_the_rest():
    def f(x):
        if 50 < x < 60:
            raise KeyError("off the table")
        return x * x if x < 20 else 1 / x

    survey = multistart(brent, f, [55, 0, 100])
    assert [failure[:2] for failure in survey.failures] == [(55, "KeyError"), (100, "no bracket")]
    assert survey.message == "3 starts found 1 minimum. 2 failed: 1 KeyError, 1 no bracket."


@pytest.mark.parametrize("display", ["iter", "notify"])
def test_nothing_found(display, capsys):
    survey = multistart(nrnd_optn, "x1^2 - x2^2", [[1, 1], [2, 1]], display=display)
    assert (survey.success, survey.best, survey.x, survey.table.rows) == (False, None, None, [])
    assert math.isnan(survey.fun)
    assert repr(survey) == "Survey(minima=0, failures=2)"
    text = capsys.readouterr().out
    assert text.startswith("2 starts found nothing. 2 failed: 2 saddle. The first said: x = (0, 0)")


def test_a_routine_of_the_students_own():
    def polished(f, start):
        return nrnd_opt1(f, start, step=1e-5, display="off")

    assert places(multistart(polished, wells, POINTS)) == approx([2, -1])


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"routine": 3}, TypeError, "routine"),
        ({"routine": lambda f, x: 1.0}, TypeError, "returned a float, not a Result"),
        ({"starts": []}, ValueError, "starts must be a list"),
        ({"starts": 3}, ValueError, "starts must be a list"),
        ({"starts": "12"}, ValueError, "starts must be a list"),
        ({"starts": [(1, 2, 3, 4)]}, ValueError, "up to 3 numbers"),
        ({"distinct": "y"}, ValueError, "distinct must be one of"),
        ({"display": "all"}, ValueError, "display must be one of"),
        ({"f": lambda x: None}, TypeError, "return statement missing"),
        ({"tolerance": 1}, TypeError, "tolerance"),
    ],
)
def test_a_mistake_in_the_call_is_raised(arguments, error, words):
    with pytest.raises(error, match=words):
        multistart(**{"routine": brent, "f": wells, "starts": [1]} | arguments)


@pytest.mark.parametrize(
    ("start", "first_two"), [(2, [2, 2.02]), (0, [0, 0.01]), ((2, 2.5), [2, 2.5])]
)
def test_where_the_search_for_a_bracket_begins(start, first_two):
    seen = []
    multistart(brent, lambda x: seen.append(x) or (x - 3) ** 2, [start])
    assert seen[:2] == approx(first_two)


def test_options_are_given_in_the_form_that_the_routine_takes():
    for routine, name in [(amoeba, "tol"), (matlab.fminsearch, "TolX")]:
        fine, coarse = (multistart(routine, wells, [1.8], **{name: tol}) for tol in (1e-7, 1e-3))
        assert coarse.results[0].nit < fine.results[0].nit
