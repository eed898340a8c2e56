"""``numopt run``: exit status 0 for success, 1 for a run without it, 2 for bad input."""

import csv
import re
import shlex

import pytest
from pytest import approx

from numopt_course.cli import main
from numopt_course.cli.run import EXAMPLE, ROUTINES
from numopt_course.cli.run_routines import ANY

CURVE, BOWL = "(x+2)^2+5", "(x1+2)^2+(x2-3)^2+5"
CALLS = {
    "bisect_opt1": f"{CURVE} -5 1",
    "nrnd_opt1": f"{CURVE} -1e-3",
    "brent": f"{CURVE} -5 -1 1",
    "dbrent": f"{CURVE} -.5 -1",
    "fminbnd": f"{CURVE} -5 1",
    **{name: f"{BOWL} -1 2" for name, routine in ROUTINES.items() if routine.counts is ANY},
}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line):
        status = main(["run", *shlex.split(line)])
        return status, *capsys.readouterr()

    return call


def answer(out):
    """f and x, from the last line."""
    value, point = re.fullmatch(r"f = (\S+) at x = (.*), after .*", out.splitlines()[-1]).groups()
    return [float(value), *map(float, point.strip("()").split(","))]


@pytest.mark.parametrize("name", CALLS)
def test_every_minimiser(name, run):
    status, out, err = run(f"{name} {CALLS[name]}")
    assert (status, err) == (0, "")
    assert answer(out) == approx([5, -2, 3] if BOWL in CALLS[name] else [5, -2], abs=1e-3)
    assert out.count("Found a minimum") == 1
    assert run(f"{name} {CALLS[name]} --display notify") == (0, "", "")
    status, out, err = run(f"{name} {CALLS[name]} --maxit 1 --display notify")
    assert (status, out.count("\n"), err) == (1, 1, "")
    assert run(f"{name} {CALLS[name]} --maxit 1 --display off") == (1, "", "")


def test_roots_and_brackets(run):
    for start in ("-1", "-3 0"):
        assert answer(run(f"fzero x^2-2 {start}")[1]) == approx([0, -(2**0.5)])
    status, out, _ = run("mnbrak x^2 -1 0 --display final")
    assert (status, out.split(";")[0]) == (0, "A minimum lies between -1 and 1.61803")


@pytest.mark.parametrize("start", ["-1 2", "[-1,2]", "'(−1; 2)'", "-1e0 --tol 1e-7 +2", "-- -1 2"])
def test_ways_to_write_the_start(start, run):
    status, out, _ = run(f"conjgrad {BOWL} {start}")
    assert (status, out.splitlines()[1].split()[:3]) == (0, ["0", "-1.000000", "2.000000"])


@pytest.mark.parametrize("flag", ["--max", "--goal max", "--goal=max"])
def test_maximising_a_formula_that_starts_with_a_minus(flag, run):
    assert answer(run(f"brent -x^2+4*x 0 1 {flag}")[1]) == approx([4, 2])


@pytest.mark.parametrize(("bounds", "x"), [("-1:2", [-1, 2]), ("0:1,-3:-2", [0, -2])])
@pytest.mark.parametrize("name", ["auglag", "linprog", "anneal", "evolve"])
def test_bounds_are_written_in_one_way(name, bounds, x, run):
    start = {"auglag": "0 0", "linprog": ""}.get(name, "--maxit 3")
    status, out, _ = run(f"{name} x1-x2 {start} --bounds {bounds}")
    assert (status, answer(out)[1:]) == (0, approx(x))


def test_options_reach_the_routine(run):
    assert answer(run("nrnd_opt1 x^3-3*x 2 --step 0.003")[1])[1] == approx((1 - 3e-6) ** 0.5, 1e-8)
    for name in ("amoeba", "fminsearch", "coordinate_search"):
        rows = [run(f"{name} {BOWL} 1 1 --tol {tol}")[1].count("\n") for tol in (1e-2, 1e-6)]
        assert rows[0] < rows[1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("nrnd_optn x1^2-x2^2 1 1", "is a saddle"),
        ("amoeba sqrt(x1) -1", "NaN"),
        ("fminsearch (x1-3)^2 1e-9", "stalled"),
        ("fzero tan(x) 1 2", "pole"),
        ("fzero x^2+1 1 --display final", "No sign change"),
    ],
)
def test_a_run_without_success(line, words, run):
    status, out, err = run(line)
    assert (status, err) == (1, "")
    assert words in out.splitlines()[-1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("newton x^2 1", "invalid choice"),
        ("brent x^2", "required"),
        ("brent x^2 1", "brent takes two guesses, or the three points"),
        ("amoeba x1^2 []", "given 0 number"),
        ("amoeba x1 + x2 1 2", "'+' is not a finite number. Put the formula in quotes"),
        ("amoeba x1^2 nan", "finite"),
        ("amoeba x1+x3 1 2", "x3"),
        ("brent x^^2 0 1", "formula"),
        ("bisect_opt1 x^2 1 2", "do not bracket"),
        ("brent x^2 0 1 --step 1", "brent has no --step"),
        ("amoeba x^2 1 --bounds 0:1", "Use auglag, anneal, evolve or linprog"),
        ("anneal x^2 --bounds 0:1 --subject-to x>=0", "no --subject-to. Use auglag or linprog"),
        ("anneal x^2", "--bounds -5:5"),
        ("evolve x^2 --bounds 0:", "a low and a high bound"),
        ("evolve x^2 0 1", "needs no start. It takes no numbers; add --bounds"),
        ("evolve x999999 --bounds 0:1", "the limit is 200"),
        ("linprog x --rate 1", "linprog has no --rate"),
        ("mnbrak x^2 0 1 --tol 1", "mnbrak has no --tol"),
        ("fminbnd x^2 0 1 --max", "minus sign"),
        ("nrnd_opt1 x^2 1 --tol -1", "tol must be greater than 0"),
        ("nrnd_opt1 x^2 1 --maxit 0", "maxit must be"),
        ("nrnd_opt1 x^2 1 --csv nowhere/a.csv", "folder that exists"),
        ("nrnd_opt1 x^2 1 --csv . --overwrite", "cannot be written"),
        ("nrnd_opt1 x^2 1 --csv a.svg --plot ./a.svg", "same file"),
    ],
)
def test_bad_input_is_explained_without_a_traceback(line, words, run, tmp_path):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert words in err
    assert "Traceback" not in err
    assert not list(tmp_path.iterdir())


def test_files_are_written_and_never_replaced_unasked(run, tmp_path):
    line = "nrnd_opt1 (x-1)^2 3 --csv t.csv --plot p.png --stepper s.html"
    (tmp_path / "s.html").write_bytes(b"mine")
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert "s.html already exists" in err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]
    assert run(line + " --overwrite")[0] == 0
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in (tmp_path / "s.html").read_bytes()
    rows = list(csv.reader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()))
    assert list(map(float, rows[1])) == approx([1, 3, 4, 2, 1, 100])


def test_a_failed_run_still_writes_its_table(run, tmp_path):
    assert run(f"amoeba {BOWL} 1 1 --maxit 3 --csv t.csv")[0] == 1
    assert (tmp_path / "t.csv").read_bytes().count(b"\n") == 4


def test_help_lists_every_routine(run):
    status, out, _ = run("-h")
    assert status == 0
    assert all(name in out for name in [*ROUTINES, EXAMPLE])


def test_advice_names_the_flag_and_the_files_are_named(run):
    status, out, _ = run('nrnd_optn "100*(x2-x1^2)^2+(1-x1)^2" 2 2 --step 0.01 --csv t.csv')
    assert status == 1
    assert out.endswith("On the command line, step is set with --step.\nWrote t.csv.\n")


def test_a_warning_is_one_line_without_a_place_in_the_source(capsys):
    assert main(["run", "fzero", "2^x^2 - 16", "1", "--display", "off"]) == 0
    assert re.fullmatch(r"numopt: 2\^x\^2 is read as .*\n", capsys.readouterr().err)
