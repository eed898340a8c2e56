"""MATLAB's habits: overflow, a scalar start, stop flags, parameters, structures, optimValues."""

import copy
import json
import math
import pickle
from collections import namedtuple
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

from numopt_course import multistart, plot
from numopt_course.matlab import fminbnd, fminsearch, fzero, humps, lsqnonneg, optimset


def logistic(exp):
    return lambda x: 1 / (1 + exp(x)) + (x - 1000) ** 2 / 1e6


@pytest.mark.parametrize(
    ("f", "cause", "cure"),
    [
        (logistic(math.exp), "OverflowError", "np.exp"),
        (lambda x: 1 / math.cosh(x) + (x - 1000) ** 2 / 1e6, "OverflowError", "numpy"),
        (lambda x: 1 / (1 + 1 / math.exp(-x)) + (x - 1000) ** 2, "ZeroDivisionError", "numpy"),
        (lambda x: np.exp(x) / (1 + np.exp(x)) + (x - 1000) ** 2, "NaN after an overflow", "Rearr"),
        ("log(1 + exp(x)) - x + (x - 1000)^2/1e6", "inf after an overflow", "Rearrange"),
    ],
)
@pytest.mark.parametrize("tolx", [1e-10, 1e-4, 1])
def test_the_edge_of_an_overflow_is_no_minimum(f, cause, cure, tolx):
    for run in (fminbnd(f, 0, 1500, {"TolX": tolx}), fminsearch(f, 600, {"TolX": tolx})):
        assert (run.exitflag, run.output.result.status) == (0, "not finite")
        assert cause in run.output.message and cure in run.output.message


def test_the_cure_works_and_is_offered_when_the_first_point_overflows():
    assert fminbnd(logistic(np.exp), 0, 1500)[::2] == (approx(1000), 1)
    assert fminsearch(logistic(np.exp), 600)[::2] == (approx(1000), 1)
    for run in (fminbnd(logistic(math.exp), 0, 3000), fminsearch(logistic(math.exp), 900)):
        assert run.exitflag == 0 and "np.exp" in run.output.message


def test_a_slanting_wall_of_overflow_in_several_variables():
    rng = np.random.default_rng(0)
    for n in (2, 3, 4) * 5:
        w = rng.uniform(0.5, 1, n) * rng.choice([-1, 1], n)
        w /= w @ w
        best = 1000 * w / (w @ w)
        f = lambda x, w=w, best=best: 1 / (1 + math.exp(w @ x)) + np.sum((x - best) ** 2) / 1e6
        run = fminsearch(f, best * rng.uniform(0.3, 0.6, n), {"MaxFunEvals": 1e4, "MaxIter": 1e4})
        assert run.exitflag == 0 and "OverflowError" in run.output.message


def test_an_overflow_away_from_the_minimum_does_no_harm():
    calls = []
    x, _, exitflag, output = fminbnd(lambda x: calls.append(x) or math.exp(x) - 2 * x, 0, 1500)
    assert (x, exitflag) == (approx(math.log(2), abs=1e-4), 1)
    assert output.funcCount == fminbnd("exp(x) - 2*x", 0, 1500).output.funcCount
    assert len(calls) == output.result.nfev == output.funcCount + output.result.nprobe
    assert fminbnd(lambda x: math.exp(x) + math.sqrt(x), 0, 1500)[::2] == (approx(0, abs=1e-3), 1)
    assert fminsearch(lambda x: math.log(math.cosh(x)), 700)[::2] == (approx(0, abs=1e-3), 1)
    assert fminbnd(lambda x: -math.sin(x) / x, -1, 1).exitflag == 1


def test_fzero_names_an_overflow_and_its_cure():
    f = lambda x: 1 / (1 + math.exp(x)) + (x - 1000) / 1e3
    hidden = lambda x: x - 0.9 + 1 / (1 + math.exp(8000 * x * (1 - x)))
    for run in (fzero(f, 600), fzero(hidden, [0, 1])):
        assert run.exitflag == -3 and math.isnan(run.x)
        assert "OverflowError" in run.output.message and "np.exp" in run.output.message
    with pytest.raises(ValueError, match="OverflowError.*np.exp"):
        fzero(f, [0, 1500])


@pytest.mark.parametrize("f", [math.sin, np.sin, "sin(x)", "sin(x(1))", "@sin"])
@pytest.mark.parametrize("x0", [3, 3.0, np.float32(3), np.array(3)])
def test_a_scalar_start_gives_a_number(f, x0):
    x, _, exitflag, output = fminsearch(f, x0)
    assert isinstance(x, float) and exitflag == 1
    assert (f"{x:.3f}", round(x, 3), json.dumps(x)) == ("4.712", 4.712, repr(x))
    assert output.table.rows == fminsearch("sin(x)", [3]).output.table.rows
    for same in (x, copy.deepcopy(x), pickle.loads(pickle.dumps(x))):
        assert [same[0], same[-1], *same, len(same)] == [x, x, x, 1]


@pytest.mark.parametrize(
    "f",
    [
        lambda x: (x[0] - 2) ** 2,
        lambda x: sum((v - 2) ** 2 for v in x),
        lambda x: (x - 2) @ (x - 2),
        lambda x: (x - 2)[0] ** 2,
        lambda x: (np.asarray(x)[0] - 2) ** 2,
        lambda x: (x.tolist()[0] - 2) ** 2,
        lambda x: (x - 2) ** 2 if x < 1.5 else (x - 2)[0] ** 2,
    ],
)
def test_a_function_written_for_an_array_of_one_gets_arrays_back(f):
    seen = []
    x, _, _, output = fminsearch(f, 1, {"OutputFcn": lambda x, *_: seen.append(x)})
    assert x.shape == seen[-1].shape == (1,) and x == approx([2], abs=1e-4)
    assert output.table.rows == fminsearch(f, [1]).output.table.rows


def test_a_scalar_start_hides_no_bug_and_works_with_the_other_tools():
    with pytest.raises(ValueError, match="invalid literal"):
        fminsearch(lambda x: math.sin(x) + int("a bug"), 3)
    assert fminsearch(lambda x: math.cos(x) + x[0] / 9, 3).exitflag == 1
    run = fminsearch(math.sin, 3)
    assert fzero(math.cos, run.x).x == approx(1.5 * math.pi)
    assert len(multistart(fminsearch, math.sin, [3, 4, 10], display="off").minima) == 2
    plot(run)
    plt.close("all")


@pytest.mark.parametrize("option", ["OutputFcn", "PlotFcns"])
@pytest.mark.parametrize("x0", [1, [1], [1, 1]])
def test_a_comparison_with_x_stops_the_run(option, x0):
    x, _, exitflag, _ = fminsearch("sum(x.^2)", x0, {option: lambda x, values, state: x < 0.5})
    plt.close("all")
    assert exitflag == -1 and np.all(x < 0.5)


def test_a_flag_is_read_as_matlabs_if_reads_it():
    exitflag = lambda flag: fzero("x - 1", 0, {"OutputFcn": lambda *_: flag}).exitflag
    for flag in (np.True_, np.array(True), np.array([[True]]), np.ones(2), [True], (np.True_,)):
        assert exitflag(flag) == -1
    for flag in (np.False_, np.array([True, False]), np.array([]), [], (1.0, 2.0), np.str_("a")):
        assert exitflag(flag) == 1


STARTS = [(fminbnd, (0, 9)), (fminsearch, (1,)), (fminsearch, ([1],)), (fzero, (1,))]


@pytest.mark.parametrize(("solver", "start"), STARTS)
def test_parameters(solver, start):
    p = 1 if solver is fzero else 2
    for f in (lambda x, a, b: (x - a * b) ** p, f"@(x, a, b) (x - a*b)^{p}"):
        for none in ([], None, (), {}, np.array([]), optimset()):
            assert solver(f, *start, none, 2, 3).x == approx(6, abs=1e-3)
        assert solver(f, *start, args=(2, 3)).x == approx(6, abs=1e-3)
    for f in (lambda x, c: (x - c[1]) ** p, f"@(x, c) (x - c(2))^{p}"):
        assert solver(f, *start, args=[7, 4]).x == approx(4, abs=1e-3)


def test_a_formula_takes_data_as_parameters():
    t = np.linspace(0, 2, 9)
    f = "@(p, t, y) sum((y - p(1)*exp(-p(2)*t)).^2)"
    run = fminsearch(f, [1, 1], [], t, 3 * np.exp(-t / 2))
    assert pickle.loads(pickle.dumps(run)).x == approx([3, 0.5], abs=1e-3)


def test_output_functions_get_the_parameters_if_they_want_them():
    got = {}
    watchers = [
        lambda x, values, state: got.update(plain=()),
        lambda x, values, state, a: got.update(named=a),
        lambda x, values, state, *rest: got.update(any=rest),
        lambda x, values, state, own="kept": got.update(default=own),
    ]
    fzero(lambda x, a: x - a, 1, optimset(OutputFcn=watchers), 2)
    assert got == {"plain": (), "named": 2, "any": (2,), "default": "kept"}


def test_problem_structures():
    options = SimpleNamespace(Display="off")
    for solver, fields, x in [
        (fminbnd, {"objective": humps, "x1": 0.3, "x2": 1}, 0.637),
        (fminsearch, {"objective": "norm(x - [1 2])", "x0": [0, 0]}, [1, 2]),
        (fzero, {"objective": "@humps", "x0": [-1, 1]}, -0.1316),
        (lsqnonneg, {"C": np.eye(2), "d": [2, -3]}, [2, 0]),
    ]:
        full = fields | {"solver": solver.__name__, "options": options, "note": "mine"}
        as_tuple = namedtuple("Problem", full)(**full)
        for problem in (fields, full, SimpleNamespace(**full), as_tuple, type("P", (), full)):
            assert solver(problem).x == approx(x, abs=1e-3)
    assert fminbnd({"objective": humps, "x1": 0, "x2": 1, "options": {"MaxIter": 2}}).exitflag == 0
    assert fzero({"objective": lambda x, a: x - a, "x0": 1}, args=2).x == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fzero({"objective": abs, "x0": 1, "solver": "fminbnd"}), "solver is 'fminbnd'"),
        (lambda: fzero(SimpleNamespace(fun=abs, x0=1)), "no field 'objective'.*has fun, x0"),
        (lambda: fzero({"objective": abs, "x0": 1, "opts": {}}), "no field 'options'"),
        (lambda: fzero({"objective": abs, "x0": 1}, {}), "structure alone"),
        (lambda: fzero(lambda x, a: x - a, 1, 2), r"goes after the options"),
        (lambda: fzero(lambda x, a: x - a, 1, [], 2, 3), r"2 parameter.*takes \(x, a\)"),
        (lambda: fzero(lambda x, a: x - a, 1, [], 2, args=(3,)), "not both"),
        (lambda: fzero("x - a", 1, [], 2), r"@\(x, a\)"),
        (lambda: fzero("@(x, a) x - a", 1, [], "two"), "parameter a must be a real number"),
        (lambda: fzero("@(x, a) x - a(3)", 1, [], [1, 2]), "holds only 2"),
        (lambda: fzero(abs, 1, {"OutputFcn": lambda x, v, s, a: 0}), "three arguments"),
    ],
)
def test_a_faulty_call_is_explained(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


@pytest.mark.parametrize(("solver", "start"), STARTS)
def test_the_count_has_both_spellings(solver, start):
    seen = []
    run = solver("(x - 2)^2 - 4", *start, {"OutputFcn": lambda x, v, state: seen.append(v)})
    assert all("funccount" in v and v["funccount"] == v["funcCount"] for v in seen)
    assert seen[-1].get("funccount") == run.output["funccount"] == run.output.funcCount


@pytest.mark.parametrize(("x0", "ends"), [([-1, 1], (-1, 1)), (-0.2, (-0.10949, -0.264))])
def test_fzero_shows_its_interval(x0, ends):
    seen = []
    output = fzero(humps, x0, {"OutputFcn": lambda x, v, state: seen.append(v)}).output
    assert all((v.fvala, v.fvalb) == (humps(v.intervala), humps(v.intervalb)) for v in seen)
    assert (seen[-1]["intervala"], seen[-1]["intervalb"]) == approx(ends, abs=1e-5)
    assert {v.intervaliteration for v in seen} == set(range(output.intervaliterations + 1))
