"""Linear programs typed on the command line."""

import shlex

import pytest

from numopt_course.cli import main
from numopt_course.cli.run_linear import EXAMPLE
from numopt_course.formulas.linear import read_linear


def run(line, capsys):
    status = main(["run", "linprog", *shlex.split(line)])
    return status, "".join(capsys.readouterr())


def test_the_example_and_its_files(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, text = run(EXAMPLE.partition("linprog ")[2] + " --csv a.csv --stepper a.html", capsys)
    assert status == 0 and "f = 36 at x = (2, 6)" in text
    assert (tmp_path / "a.csv").read_text().startswith("i,x1,x2,f,enters,leaves")


def test_prices_belong_to_the_constraints_as_typed(capsys):
    status, text = run("2*x+3*y --subject-to x-y==1 --subject-to x+y>=4 --bounds=:", capsys)
    assert status == 0 and "-0.5  x-y==1\n         2.5  x+y>=4" in text
    assert "inequality 1: x+y>=4\nequality 1: x-y==1" in text


def test_the_default_bound_is_announced_and_can_be_lifted(capsys):
    status, text = run("x --subject-to x>=-3", capsys)
    assert "No variable can be negative" in text and "f = 0 at" in text
    assert "f = -3 at" in run("x --subject-to x>=-3 --bounds=:", capsys)[1]
    assert run("x --subject-to x<=-3 --display off", capsys) == (1, "")


@pytest.mark.parametrize(
    ("f", "constraint", "c", "row"),
    [
        ("x1", "0.1*x3 <= 1e15", [1, 0, 0, 0], [0, 0, 0.1, -1e15]),
        ("-(x(1) - 2*x[1])/4", "+x2*2^3 >= x1 + sqrt(4)", [-0.25, 0.5, 0], [-1, 8, -2]),
        ("@(wheat, corn) 3*corn", "wheat = 2*(1 - corn)", [0, 3, 0], [1, 2, -2]),
    ],
)
def test_coefficients_are_read_exactly(f, constraint, c, row):
    terms, ((found, _),) = read_linear(f, [constraint], 10)
    assert (terms.tolist(), found.tolist()) == (c, row)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        *((f"x --subject-to {bad}<=1", "not linear") for bad in ("abs(x)", "x*y", "1/x", "x^2")),
        ("x/0", "no finite value"),
        ("sum(x)+x2", "term by term"),
        ("a+b", "@(a, b)"),
        ("x+5", "constant term 5"),
        ("x99999999", "the limit is 1000"),
        ("x1+x2 1 2", "needs no start"),
        ("x --tol 1", "no --tol"),
    ],
)
def test_bad_input_is_explained(line, words, capsys):
    status, text = run(line, capsys)
    assert status == 2 and words in text


def test_unknown_names_are_reported_in_the_objective_which_must_declare_them(capsys):
    status, text = run("3*a+2*b --subject-to a+b>=2", capsys)
    assert status == 2 and "@(a, b).\n    3*a+2*b" in text


def test_bounds_that_fix_a_variable_are_not_taken_for_lb_and_ub(capsys):
    status, text = run("x1+x2 --subject-to x1+x2>=1 --bounds 0:0,5:9", capsys)
    assert status == 0 and "x = (0, 5)" in text and "zip" not in text
