"""A link in, pieces of a page out. No browser is needed."""

import html
import re
import subprocess
import sys

import numpy as np
import pytest

import numopt_course as nc
from numopt_course.playground import answer, clicked
from numopt_course.playground.link import read_link, write_link
from numopt_course.playground.presets import PRESETS
from numopt_course.playground.problem import Problem
from numopt_course.playground.solvers import METHODS, solve
from numopt_course.plots.stepping import svg

MARKUP = "<img src=x onerror=alert(1)>"


def first(**fields):
    return next(answer(write_link(**fields)))


def words(markup):
    return html.unescape(re.sub("<.*?>", "", markup))


def run(link):
    fields = read_link(link)
    return solve(fields["methods"], Problem(fields))


@pytest.mark.parametrize("title", PRESETS)
def test_a_preset_succeeds_and_its_python_repeats_the_run(title, capsys):
    for _, result, call, _ in run(PRESETS[title]):
        assert result.status == "saddle" if "8.4" in title else result.success
        assert eval(call, vars(nc)).table.rows == result.table.rows


def test_every_routine_of_the_package_is_offered_and_solves_a_problem_from_one_guess():
    assert set(nc.__all__) - set(METHODS) >= {"fit", "plot", "multistart", "classify"}
    assert len(METHODS) >= 15
    for method in METHODS:
        problem = "f=x&constraints=x>=2" if method == "linprog" else "f=(x-2)^2+1"
        [(_, result, _, _)] = run(f"{problem}&start=0.5&region=-4,4&methods={method}")
        ends = result.points[::2] if method == "mnbrak" else np.ravel(result.x) + [-1e-4, 1e-4]
        assert result.success and ends[0] < 2 < ends[1]


def test_the_summary_comes_first_and_then_each_run_with_its_stepper_and_tables():
    link = "f=x+y&start=1,0&constraints=x^2+y^2<=2&goal=max&methods=amoeba,auglag"
    summary, details = answer(link)
    assert "amoeba did not run.It cannot take constraints" in words(summary["verdicts"])
    assert "auglag Found a maximum at x = (1, 1)." in words(summary["verdicts"])
    assert "#E69F00" in summary["picture"]  # the forbidden ground
    assert "numopt-stepper" in details["details"] and "<script" not in details["details"]
    assert "x^2+y^2<=2active00.5" in words(details["details"])


def test_a_linear_programs_variables_are_free_unless_it_says_otherwise():
    link = "f=x+2*y&methods=linprog&constraints=x>=-3;x+y>=-1;x<=5"
    assert run(link)[0].result.x == pytest.approx([5, -6])
    assert run(link + ";y>=0")[0].result.x == pytest.approx([-1, 0])


def test_an_option_goes_only_to_the_methods_that_have_it():
    descent, simplex = run("f=x^2&methods=gradient_descent,amoeba&rate=1/4&tol=1e-3")
    assert descent.call.endswith("[1.0], rate=0.25, tol=0.001)")
    assert simplex.call.endswith("[1.0], xtol=0.001, ftol=0.001)")


def test_a_click_on_the_drawn_start_gives_that_start_and_the_same_window():
    drawn = first(f="x^2+y^2", start="1.5, -20", region="1, 2, -50, 0")
    x, y = map(int, re.search(r'<circle cx="(\d+)" cy="(\d+)"', drawn["picture"]).groups())
    fields = clicked(x / svg.WIDTH, y / svg.HEIGHT, **drawn["window"])
    assert fields == {"start": "1.5, -20", "region": "1, 2, -50, 0"}


def test_the_picture_grows_to_hold_a_search_that_leaves_the_region():
    low, high, *_ = first(f="(x-30)^2", region="0, 2", methods="brent")["window"]["ends"]
    assert low <= 0 and 30 < high < 100


@pytest.mark.parametrize("f", ["0", "1/x", "sqrt(-1-x^2-y^2)", "9^(9^9)+x", "1e300*x*y"])
def test_an_awkward_function_gets_a_picture_and_no_claim_of_success(f):
    drawn = first(f=f, methods="bfgs,brent")
    assert np.isfinite(drawn["window"]["ends"]).all() and "nan" not in drawn["picture"]
    assert drawn["verdicts"].count('class="failed"') == 2


def test_a_chain_of_powers_is_warned_of_once():
    assert first(f="x^2^2", methods="brent,bfgs")["verdicts"].count("MATLAB groups") == 1


@pytest.mark.parametrize(
    ("link", "advice"),
    [
        ("", "The formula is empty"),
        ("f=2x", "Write products with *"),
        ("f=__import__('os').system('ls')", "not a known function"),
        ("f=x.__class__", "Cannot read the formula"),
        ("f=" + "(" * 200 + "x" + ")" * 200, "nested more than"),
        ("f=x+y+z", "one or two variables"),
        ("f=x999999999", "one or two variables"),
        ("f=x+y&start=1", "needs two numbers"),
        ("f=x&start=x", "is not a number"),
        ("f=x&start=1e999", "is not a number"),
        ("f=x&region=2,1", "a low and then"),
        ("f=x&tol=0,5", "with a point"),
        ("f=x&maxit=1e9", "at most 5000"),
        ("f=x&methods=fit", "no method 'fit'"),
        ("f=x&methods=" + ",".join(METHODS), "room for 6"),
        ("f=x&constraints=" + "x<=1;" * 11, "the limit here is 10"),
        ("f=x&f=y", "gives f twice"),
        ("f=x&display=iter", "has a field 'display'"),
        ("f=" + "x+" * 300, "the limit is 500"),
        pytest.param("f=" + "x" * 10**6, "the limit is 10,000", id="a megabyte"),
    ],
)
def test_a_bad_link_is_refused_in_our_own_words(link, advice):
    [piece] = answer(link)
    assert advice in words(piece["error"])


@pytest.mark.parametrize("field", ["f", "start", "methods", "constraints", "goal", "tol", MARKUP])
def test_markup_in_any_field_is_refused_as_text(field):
    error = first(**{"f": "x^2", field.replace("=", ""): MARKUP})["error"]
    assert "&lt;" in error and "<img" not in error


def test_markup_in_a_comment_is_accepted_as_text():
    link = write_link(f=f"x^2 # {MARKUP}", constraints="x >= 1 # &amp' \"", methods="auglag")
    page = str(list(answer(link)))
    assert "&lt;img" in page and "<img src=x" not in page and "&amp;amp" in page


def test_it_needs_only_numpy():
    code = (
        "import sys; sys.modules.update(matplotlib=None, scipy=None, dateutil=None, IPython=None)\n"
        "from numopt_course.playground import answer\n"
        "print(len(list(answer('f=x+y&constraints=x>=0;y>=0&methods=auglag,linprog'))))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "3"
