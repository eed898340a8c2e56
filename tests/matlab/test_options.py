"""optimset, optimget, Display, FunValCheck, output functions, and what the solvers return."""

import copy
import math
import pickle

import numpy as np
import pytest

from numopt_course.matlab import (
    fminbnd,
    fminsearch,
    fzero,
    humps,
    lsqnonneg,
    optimget,
    optimplotx,
    optimset,
)
from numopt_course.problems import rosenbrock

WATCHED = {
    "fminbnd": lambda options: fminbnd(humps, 0.3, 1, options),
    "fminsearch": lambda options: fminsearch(rosenbrock, [-1.2, 1], options),
    "fzero-interval": lambda options: fzero(humps, [-1, 1], options),
    "fzero-point": lambda options: fzero(humps, -0.2, options),
}
ALL = WATCHED | {"lsqnonneg": lambda options: lsqnonneg([[1, 1], [3, 2]], [2, 3], options)}
watched = pytest.mark.parametrize("solve", WATCHED.values(), ids=WATCHED)
every_solver = pytest.mark.parametrize("solve", ALL.values(), ids=ALL)


def settings(options):
    return {name: value for name, value in options.items() if value is not None}


def test_every_form_of_optimset():
    assert len(optimset()) == 8 and settings(optimset()) == {}
    old = optimset("Display", "iter", "TolX", 0.5)
    assert old == optimset(Display="iter", TolX=0.5) == optimset({"disp": "ITER", "tolx": 0.5})
    assert settings(optimset(old, "TolX", 1)) == {"Display": "iter", "TolX": 1}
    assert settings(optimset(old, optimset(TolX=2))) == {"Display": "iter", "TolX": 2}
    assert settings(optimset(old, "TolX", [], Display=None)) == {}
    assert settings(optimset([], "MaxI", 1e3)) == {"MaxIter": 1000}
    assert settings(old) == {"Display": "iter", "TolX": 0.5}


def test_the_solvers_defaults():
    common = {"Display": "notify", "FunValCheck": "off"}
    limits = lambda limit: {"MaxIter": limit, "MaxFunEvals": limit, "TolX": 1e-4}
    assert settings(optimset("fminbnd")) == common | limits(500)
    assert settings(optimset(fminsearch)) == common | limits("200*numberofvariables") | {
        "TolFun": 1e-4
    }
    assert settings(optimset("FZERO")) == common | {"TolX": 2**-52}
    assert settings(optimset("lsqnonneg")) == {"Display": "notify"}
    assert WATCHED["fminsearch"](optimset("fminsearch")).output.funcCount == 159
    assert fminbnd(abs, -1, 2, optimset("fminsearch", TolX=0)).output.funcCount == 200


def test_optimget_and_fields():
    options = optimset(TolX=0)
    assert optimget(options, "tolx", 5) == 0
    assert optimget(options, "MaxI", 5) == optimget([], "TolX", 5) == 5
    assert optimget({"maxiter": 3}, "MaxIter") == 3
    options.maxiter = 7
    assert options.MaxIter == options["MaxIter"] == 7
    assert pickle.loads(pickle.dumps(options)) == copy.deepcopy(options) == options
    with pytest.raises(ValueError, match="Did you mean 'TolX'"):
        options.TollX = 1


@pytest.mark.parametrize(
    ("name", "given", "kept"),
    [
        ("Display", "none", "off"),
        ("Display", "final-detailed", "final"),
        ("FunValCheck", True, "on"),
        ("FunValCheck", False, "off"),
        ("FunValCheck", "ON", "on"),
        ("MaxIter", math.inf, math.inf),
        ("MaxIter", np.int64(0), 0),
        ("MaxIter", "200*numberOfVariables", "200*numberofvariables"),
        ("PlotFcns", "@optimplotx", optimplotx),
        ("PlotFcns", ("optimplotx", max), [optimplotx, max]),
    ],
)
def test_values_are_put_in_standard_form(name, given, kept):
    assert optimset(name, given)[name] == kept


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("Dispaly", "iter"), ValueError, "Did you mean 'Display'"),
        (("MaxIterations", 5), ValueError, "Did you mean 'MaxIter'"),
        (("xtol", 5), ValueError, "Did you mean 'TolX'"),
        (("ftol", 5), ValueError, "Did you mean 'TolFun'"),
        (("GradObj", "on"), ValueError, "no option 'GradObj'. The options are Display, "),
        (("Tol", 1), ValueError, "ambiguous. Write TolFun or TolX"),
        (("TolX",), ValueError, "'TolX' has no partner"),
        (("TolX", 1, 2, 3), TypeError, "name is text"),
        ((3,), TypeError, "must come from optimset"),
        (("Display", "loud"), ValueError, "Display must be one of"),
        (("Display", 1), ValueError, "Display must be one of"),
        (("FunValCheck", "yes"), ValueError, "FunValCheck must be one of"),
        (("TolX", -1e-9), ValueError, "0 or more"),
        (("TolFun", math.nan), ValueError, "0 or more"),
        (("TolX", "1e-4"), TypeError, "must be a number"),
        (("MaxIter", True), TypeError, "must be a number"),
        (("MaxFunEvals", 2.5), ValueError, "whole number"),
        (("OutputFcn", lambda x: False), TypeError, "three arguments.*takes others"),
        (("PlotFcns", ["optimplotz"]), TypeError, r"'optimplotz'\. The predefined.*optimplotx"),
    ],
)
def test_bad_options_are_explained(arguments, error, words):
    with pytest.raises(error, match=words):
        optimset(*arguments)


@every_solver
def test_a_plain_dict_is_checked_too(solve):
    with pytest.raises(ValueError, match="Did you mean 'Display'"):
        solve({"Dsplay": "off"})


@every_solver
def test_display(solve, capsys):
    def printed(display):
        output = solve({"Display": display}).output
        return output, capsys.readouterr().out.splitlines()

    assert printed(None)[1] == printed("notify")[1] == printed("off")[1] == []
    output, lines = printed("final")
    assert lines == [output.message]
    output, lines = printed("iter")
    assert lines[-1] == output.message
    assert lines[-2] == output.table.line(output.table.rows[-1])
    assert sum(line.split()[0].isdigit() for line in lines if line) == len(output.table)
    assert lines.count(output.table.line(output.table.columns)) == 1


def test_display_of_a_failure(capsys):
    fminbnd(humps, 0, 1, {"MaxIter": 2, "Display": "off"})
    assert capsys.readouterr().out == ""
    message = fminbnd(humps, 0, 1, {"MaxIter": 2}).output.message
    assert capsys.readouterr().out == message + "\n"


def test_fzero_prints_its_two_tables(capsys):
    fzero(humps, -0.2, {"Display": "iter"})
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "around -0.2" in lines[0]
    assert lines[1] == "Func-count a f(a) b f(b) Procedure"
    assert lines[3] == "3 -0.194343 -1.26077 -0.205657 -1.44411 search"
    assert "[-0.10949, -0.264]" in lines[13]
    assert lines[14:16] == ["Func-count x f(x) Procedure", "18 -0.10949 0.572246 initial"]
    assert lines[-1] == "Zero found in the interval [-0.10949, -0.264]: x = -0.131618."


def test_the_message_names_the_tolerances():
    assert WATCHED["fminbnd"]({"TolFun": 1}).output.message.endswith("meets TolX = 0.0001.")
    assert "TolX = 0.0001 and TolFun = 1." in WATCHED["fminsearch"]({"TolFun": 1}).output.message


@pytest.mark.parametrize(
    ("f", "words"),
    [(lambda x: math.nan, "NaN"), (lambda x: 2j, "complex"), (lambda x: math.sqrt(-1), "raised")],
)
def test_funvalcheck(f, words):
    for solver, start in ((fminbnd, (0, 1)), (fminsearch, ([1, 2],)), (fzero, (1,))):
        with pytest.raises(ValueError, match=f"FunValCheck.*{words}.*{solver.__name__}"):
            solver(f, *start, {"FunValCheck": "on"})


def test_funvalcheck_allows_infinity():
    f = lambda x: x * x if x < 1 else math.inf
    assert fminbnd(f, -3, 4, {"FunValCheck": "on"}).x == pytest.approx(0, abs=1e-4)


@pytest.mark.filterwarnings("error")
def test_numpy_is_quiet_during_a_run_and_only_then():
    before = np.geterr()
    assert fzero(lambda x: np.sqrt(x) + 1, 1).exitflag == -3
    assert np.geterr() == before


@watched
def test_output_functions_see_every_state_in_order(solve):
    seen = []
    x, fval, exitflag, output = solve({"OutputFcn": lambda *call: seen.append(call)})
    states = [state for *_, state in seen]
    assert exitflag == 1
    assert states[:2] == ["init", "iter"] and states[-2:] == ["iter", "done"]
    assert states.count("init") == states.count("done") == 1
    assert states.count("interrupt") == output.iterations + output.get("intervaliterations", 0)
    for before, now in zip(seen, seen[1:], strict=False):
        if now[2] == "interrupt":
            assert before[2] == "iter" and before[1] == now[1] and np.all(before[0] == now[0])
    rows = [(v.funcCount, v.fval, v.procedure) for _, v, state in seen if state == "iter"]
    counts = output.table.column("Func-count")
    assert rows == [(n, *row[-2:]) for n, row in zip(counts, output.table, strict=True)]
    assert all(output.result.objective(point) == values["fval"] for point, values, _ in seen)
    last = seen[-1][1]
    assert seen[0][1].iteration == 0 and np.all(seen[-1][0] == x)
    assert (last.fval, last.iteration, last.funccount) == (fval, output.iterations, counts[-1])


@watched
@pytest.mark.parametrize("when", ["init", "iter", "interrupt"])
def test_any_output_function_can_stop_the_run(solve, when):
    at, seen = 0 if when == "init" else 3, []
    stop = lambda x, values, state: np.bool_(state == when and values.iteration == at)
    x, fval, exitflag, output = solve({"OutputFcn": [stop, lambda *call: seen.append(call)]})
    assert (exitflag, output.iterations, output.result.status) == (-1, at, "stopped")
    assert [state for *_, state in seen[-2:]] == [when, "done"]
    assert np.all(x == seen[-2][0]) and fval == seen[-2][1].fval
    assert "output function" in output.message and not output.result.success


def test_only_a_true_value_before_the_end_stops_a_run():
    solve = WATCHED["fminbnd"]
    assert solve({"OutputFcn": lambda x, values, state: state == "done"}).exitflag == 1
    assert solve({"OutputFcn": lambda *_: ["a line"]}).exitflag == 1
    assert solve({"OutputFcn": lambda *_: 1}).exitflag == -1


def test_an_output_function_cannot_disturb_the_run():
    def meddle(x, values, state):
        assert values.fval == rosenbrock(x)
        x[:], values["fval"] = 0, 0

    assert WATCHED["fminsearch"]({"OutputFcn": meddle}).output.funcCount == 159


def test_a_bug_in_an_output_function_reaches_the_student():
    states = []

    def faulty(x, values, state):
        states.append(state)
        return values.value

    with pytest.raises(AttributeError, match="no field 'value'.*funcCount, fval"):
        WATCHED["fminbnd"]({"OutputFcn": faulty})
    assert states == ["init"]


def test_lsqnonneg_ignores_output_functions():
    assert ALL["lsqnonneg"]({"OutputFcn": lambda *_: True}).exitflag == 1


def test_reprs_are_short_and_stable():
    solution = WATCHED["fminbnd"](None)
    assert repr(solution) == (
        "Solution(x=0.637019, fval=11.2528, exitflag=1, output=Output(iterations=8, funcCount=9))"
    )
    assert "funcCount" in dir(solution.output)
    assert pickle.loads(pickle.dumps(solution)).output.funcCount == 9
    assert repr(ALL["lsqnonneg"](None)) == (
        "NonnegativeSolution(x=(0, 1.6), resnorm=0.2, exitflag=1, output=Output(iterations=2))"
    )
    options = optimset(PlotFcns=[optimplotx], OutputFcn=lambda *_: False, Display="off", MaxIter=5)
    assert repr(options) == (
        "optimset(Display='off', MaxIter=5, OutputFcn=<lambda>, PlotFcns=[optimplotx])"
    )
