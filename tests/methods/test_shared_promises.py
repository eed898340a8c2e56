"""What all the routines promise alike: counts, goals, limits, printing and the result."""

import inspect
import math

import numpy as np
import pytest
from pytest import approx

import numopt_course
from numopt_course import amoeba, brent, conjgrad, coordinate_search, mnbrak, nrnd_opt1, nrnd_optn
from numopt_course.core.run import Run

LN2 = math.log(2)


def dip(x):
    """Lowest where every variable is ln 2."""
    return sum(math.exp(t) - 2 * t for t in np.ravel(x).tolist()) + 0.1 * (np.ptp(x)) ** 2


#: Each routine's start, its first row's number, and the columns that change sign with f.
ROUTINES = {
    "bisect_opt1": ((0.1, 2), 1, {"f'(xn)", "f'(xp)"}),
    "nrnd_opt1": ((2,), 1, {"f'(xold)", "f''(xold)"}),
    "brent": ((0.1, 1, 2), 0, {"f(x)"}),
    "dbrent": ((0.1, 1, 2), 1, {"f(x)"}),
    "nrnd_optn": (([2, 0.2],), 0, set()),
    "amoeba": (([2, 0.2],), 1, {"f"}),
    "conjgrad": (([2, 0.2],), 0, {"f"}),
    "bfgs": (([2, 0.2],), 0, {"f"}),
    "coordinate_search": (([2, 0.2],), 0, {"f"}),
    "gradient_descent": (([2, 0.2],), 0, {"f"}),
    "mnbrak": ((-3, -2.9), 1, {"f(ax)", "f(bx)", "f(cx)"}),
}
every_routine = pytest.mark.parametrize("name", ROUTINES)
every_minimiser = pytest.mark.parametrize("name", list(ROUTINES)[:-1])


def run(name, f=dip, **options):
    return getattr(numopt_course, name)(f, *ROUTINES[name][0], **options)


@every_routine
def test_the_result_accounts_for_the_run(name):
    seen = []

    def f(x):
        seen.append(x)
        return dip(x)

    result = run(name, f, display="off")
    assert result.nfev == len(seen)
    assert (result.method, result.goal, result.objective, result.success) == (name, "min", f, True)
    assert result.fun == dip(result.x)
    assert result.table.column("i") == list(range(ROUTINES[name][1], result.nit + 1))
    assert len(result.snapshots) == len(result.table)
    assert np.array_equal(result.snapshots[-1]["x"], result.x)
    assert all(now["fx"] in (None, dip(now["x"])) for now in result.snapshots)
    if np.ndim(result.x):
        assert {(x.dtype.name, x.shape) for x in seen} == {("float64", (2,))}
        assert len(set(map(id, seen))) == len(seen)
    else:
        assert set(map(type, seen)) == {float}


@every_minimiser
def test_the_tolerance_sets_the_work(name):
    key = "xtol" if name == "amoeba" else "tol"
    options = {key: 1e-2, "ftol": 1e-2} if name == "amoeba" else {key: 1e-2}
    fine, coarse = run(name), run(name, **options)
    assert (fine.status, coarse.status) == ("minimum", "minimum")
    assert fine.x == approx(LN2, abs=1e-5)
    assert coarse.x == approx(LN2, abs=2e-2)
    assert coarse.nit < fine.nit
    assert fine.error < 2e-6
    assert 0 < fine.nprobe < min(fine.nfev, 100)


@every_minimiser
def test_a_tolerance_finer_than_rounding_still_ends(name):
    result = run(name, **{"xtol" if name == "amoeba" else "tol": 1e-30}, display="off")
    assert result.success, result.message
    assert result.x == approx(LN2, abs=1e-5)


@every_routine
def test_maximising_minus_f_takes_the_same_steps_and_shows_the_students_values(name):
    low, high = run(name), run(name, lambda x: -dip(x), goal="max")
    assert (high.success, high.fun, high.nfev, high.goal) == (True, -low.fun, low.nfev, "max")
    assert high.message == low.message.replace("minimum", "maximum")
    for heading in low.table.columns:
        cells = low.table.column(heading)
        signed = heading in ROUTINES[name][2]
        assert high.table.column(heading) == ([-v for v in cells] if signed else cells)


@every_minimiser
def test_maxit(name):
    result = run(name, maxit=2)
    assert (result.status, result.success, result.nit) == ("out of iterations", False, 2)
    assert result.message.startswith("No convergence in 2 iterations")
    assert (result.fun, result.nprobe) == (dip(result.x), 0)
    assert run(name, maxit=run(name).nit).success


def test_the_documented_defaults():
    for name in list(ROUTINES)[:-1]:
        parameters = inspect.signature(getattr(numopt_course, name)).parameters
        assert {p.default for key, p in parameters.items() if key.endswith("tol")} == {1e-6}


@every_routine
def test_display(name, capsys):
    def printed(**options):
        return run(name, **options), capsys.readouterr().out

    result, text = printed()
    assert text.startswith(f"{result.table}\n")
    assert text.endswith(f"\n{result.message}\n")
    report = 7 if "brent" in name else 0
    assert text.count("\n") == str(result.table).count("\n") + 2 + report
    assert printed(display="final")[1] == result.message + "\n"
    assert printed(display="notify")[1] == printed(display="off")[1] == ""
    if name != "mnbrak":
        result, text = printed(display="notify", maxit=1)
        assert text == result.message + "\n"
        assert printed(display="off", maxit=1)[1] == ""


def test_a_long_run_prints_as_it_goes_and_is_elided(capsys):
    lines = []

    def f(x):
        lines.extend(capsys.readouterr().out.splitlines())
        return (x[0] - 200) ** 2

    result = coordinate_search(f, [0])
    assert len(lines) == 81
    rest = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in rest] == ["…", "216", "217", "218", "219", "220", "Found"]
    assert len(result.table) == 1 + 200 + 20  # the start, the moves, and 2**-20 < 1e-6


def test_reprs_are_one_line():
    result = coordinate_search(lambda x: 0.5 + (x[0] - 1) ** 2, [0])
    assert repr(result) == "Result(x=(1), fun=0.5, status='minimum', success=True, nit=21)"
    assert repr(mnbrak(abs, -1, 0)) == "Bracket(ax=-1, bx=0, cx=1.61803)"
    assert len({result, amoeba(dip, [1]), mnbrak(abs, -1, 0)}) == 3  # compared by identity


@pytest.mark.parametrize("routine", [nrnd_optn, amoeba, conjgrad, coordinate_search])
def test_geometry_is_kept_only_where_it_can_be_drawn(routine):
    assert len(routine(dip, [1, 1], maxit=1).snapshots[-1]) > 2
    assert set(routine(dip, [1, 1, 1], maxit=1).snapshots[-1]) == {"x", "fx"}


def test_a_search_that_runs_away_is_stopped():
    # Newton's step on 1/x multiplies x by 1.5.
    for result, status in [
        (nrnd_opt1(lambda x: 1 / x, 1e6, maxit=999), "flat"),
        (amoeba(lambda x: -x[0], [1e6]), "unbounded"),
        (amoeba(lambda x: -np.log(x[0]), [1e6]), "unbounded"),
    ]:
        assert (result.status, result.success) == (status, False)
        assert "ran away" in result.message
        assert 1e56 <= np.max(result.x) < 3e56


def test_huge_starts_are_not_running_away():
    result = brent(lambda x: (x / 1e60 - 3) ** 2, 1e60, 2e60, 9e60)
    assert (result.success, result.x) == (True, approx(3e60))


@pytest.mark.parametrize(
    ("name", "n", "limit"),
    [
        *((name, 1, 500) for name in ("bisect_opt1", "brent", "dbrent")),
        *((name, 1, 200) for name in ("nrnd_opt1", "nrnd_optn", "mnbrak")),
        ("coordinate_search", 1, 20_000),
        ("amoeba", 3, 6000),
        ("conjgrad", 3, 1060),
    ],
)
def test_the_default_limits(name, n, limit, monkeypatch):
    def report_the_limit(run, first=1):
        raise LookupError(run.maxit)

    monkeypatch.setattr(Run, "iterations", report_the_limit)
    with pytest.raises(LookupError, match=f"^{limit}$"):
        getattr(numopt_course, name)(dip, *([np.ones(n)] if n > 1 else ROUTINES[name][0]))


def test_only_coordinate_search_is_told_to_lengthen_its_step():
    assert "larger step=" in run("coordinate_search", maxit=1).message
    assert "step=" not in run("amoeba", maxit=1).message
