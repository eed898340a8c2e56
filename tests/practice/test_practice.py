"""The exercise framework: numbers, feedback, the guard round students' code, and notebooks."""

import dataclasses
import functools
import hashlib
import json
import subprocess
import sys
import time

import nbformat
import numpy as np
import pytest

import numopt_course
from numopt_course.practice import exercise, exercises
from numopt_course.practice.authoring import Draw, Wrong, define, expect
from numopt_course.practice.notebooks import practice_notebooks
from numopt_course.practice.solutions import answer_from, read_solution


def checking(check, answer, seconds=5.0):
    ex = exercise("1.3")
    ex._task = dataclasses.replace(ex._task, check=check, seconds=seconds)
    return ex.check(answer)


def calling(function, allow=(), seconds=5.0):
    return checking(lambda a: expect.function(a, "g(f)", allow=allow)(abs), function, seconds)


def test_the_recipe_for_numbers_is_fixed():
    digest = hashlib.sha256(b'["3.2", "s001", "n", 0]').hexdigest()
    assert Draw("3.2", "s001").integer("n", 10, 1009) == 10 + int(digest, 16) % 1000


def test_ids_are_text_and_ignore_capitals_spaces_and_unicode_form():
    statement = lambda student: exercise("1.2", student).statement
    assert statement(" \u00c91 ") == statement("e\u03011")
    assert statement("007") != statement("7")
    with pytest.raises(TypeError, match="in quotes"):
        exercise("1.2", student=7)


def test_draws_are_typable_cover_their_range_and_ignore_order():
    values = {Draw("1.1", str(n)).number("a", 0.1, 0.7, 0.1) for n in range(200)}
    assert values == {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}
    draw = Draw("1.1", "s")
    noise = draw.noise("e", 4000, 2.0)
    assert abs(noise.mean()) < 0.1 and abs(noise.std() - 2) < 0.1
    assert sorted(draw.shuffled("s", "abc")) == ["a", "b", "c"]
    assert draw.integer("n", 0, 10**9) == Draw("1.1", "s").integer("n", 0, 10**9)
    with pytest.raises(ValueError, match="twice"):
        draw.integer("n", 0, 1)


@pytest.mark.parametrize(
    "id, error, words",
    [(1.1, TypeError, "quotes"), ("1.99", ValueError, "Lesson 1 has 1.1"), ("x", ValueError, "no")],
)
def test_an_unknown_exercise_is_explained(id, error, words):
    with pytest.raises(error, match=words):
        exercise(id)


def test_an_id_cannot_be_taken_twice():
    exercises(1)
    with pytest.raises(ValueError, match="exists already"):
        define("1.1", "Mine", kind="fit", difficulty="core", minutes=1, points=1)(lambda d: None)


def test_hints_come_in_turn_and_the_last_repeats():
    ex = exercise("1.1")
    assert [ex.hint()[:13] for _ in range(3)] == ["**Hint 1 of 2", *["**Hint 2 of 2"] * 2]
    with pytest.raises(ValueError, match="hints 1 to 2"):
        ex.hint(0)


def test_changing_given_data_does_not_change_the_exercise():
    ex = exercise("1.7", "s001")
    ex.given.T[:] = 0
    assert ex.given.T.min() > 20
    with pytest.raises(AttributeError, match="gives start, t, T"):
        _ = ex.given.tau


@pytest.mark.parametrize(
    "check, answer, words",
    [
        (lambda a: expect.number(a, 2), -2, "wrong sign"),
        (lambda a: expect.number(a, 2), 2.002, "close, but"),
        (lambda a: expect.number(a, 2), "2 m", "no quotes, commas, units or words"),
        (lambda a: expect.number(a, 1), True, "one number"),
        (lambda a: expect.whole(a, 2), 2.5, "whole number"),
        (lambda a: expect.vector(a, [1, 2]), (2, 1), "wrong order"),
        (lambda a: expect.vector(a, [1, 2]), [1, 5], "entry 2"),
        (lambda a: expect.vector(a, [1, 2]), [1, ...], "blank"),
        (lambda a: expect.minimiser(a, sum, [1, 2]), 3, "f(x), not x"),
        (lambda a: expect.array(a, np.eye(2)), [1, 0], "shape (2, 2)"),
        (lambda a: expect.table(a, [(1, "in")], ["x", "move"]), [(1, "out")], "step 1, move"),
        (lambda a: expect.choices(a, "abc", "ab"), ["A"], "leaves something out"),
        (lambda a: expect.choices(a, "abc", "ab"), ["a", "c"], "does not belong"),
        (lambda a: expect.parts(a, "x", "y"), {"x": 1}, 'no entry called "y"'),
    ],
)
def test_feedback_names_the_slip(check, answer, words):
    feedback = checking(check, answer)
    assert feedback.status == "wrong" and words in feedback.message


def test_any_reasonable_form_of_a_right_answer_is_read():
    assert expect.number(np.array([[2]], dtype=np.float32), 2) == 2
    assert list(expect.vector([[1], [2]], [1, 2])) == [1, 2]
    assert expect.choice(" (B) ", "abc", "b") == "b"
    with pytest.raises(Wrong, match="whole result"):
        expect.number(numopt_course.nrnd_opt1(lambda x: x * x, 1, display="off"))


def test_routines_are_seen_under_any_name():
    from scipy.optimize import minimize_scalar as tool

    hidden = functools.partial(numopt_course.mnbrak, a=1, b=2, display="off")

    def quietly(f):
        try:
            return hidden(f)
        except BaseException:
            return 0

    assert "calls SciPy's minimize_scalar" in calling(lambda f: tool(f).x).message
    assert "calls mnbrak" in calling(hidden).message
    assert "calls mnbrak" in calling(quietly).message
    assert calling(quietly, allow=["mnbrak"]).correct
    assert calling(lambda f: tool(f).x, allow="all").correct

    def mnbrak(f):  # a student's own function may have any name
        return 0

    assert calling(mnbrak).correct


def test_an_exception_is_feedback_with_the_students_line():
    def divide(f):
        return 1 / f(0)

    assert "ZeroDivisionError" in calling(divide).message
    assert "return 1 / f(0)" in calling(divide).message
    assert "SystemExit" in calling(lambda f: sys.exit()).message
    assert "as g(f) does" in calling(lambda: 1).message


def spin(f):
    while True:
        print("x" * 100)


def stubborn(f):
    while True:
        try:
            while True:
                pass
        except BaseException:
            pass


@pytest.mark.parametrize("function", [spin, stubborn, lambda f: time.sleep(60)])
def test_a_function_that_never_returns_is_stopped(function):
    stdout = sys.stdout
    feedback = calling(function, seconds=0.1)
    assert feedback.status == "wrong" and "still running" in feedback.message
    assert len(feedback.output) < 2100 and sys.stdout is stdout
    assert calling(lambda f: 1).correct


def test_a_students_text_stays_text():
    def shout(f):
        print("<b>")
        raise ValueError("<script>")

    page = calling(shout)._repr_html_()
    assert "&lt;script&gt;" in page and "&lt;b&gt;" in page


def test_a_broken_check_is_never_a_pass():
    feedback = checking(lambda answer: {}["oops"], 1)
    assert feedback.status == "unchecked" and not feedback


def test_an_edited_starter_is_attempted():
    ex = exercise("1.4")
    commented = ex.starter.replace("    h =", "    # hmm\n\n    h =")
    assert not ex.check(answer_from(ex, commented)).attempted
    assert ex.check(answer_from(ex, ex.starter.replace("n - 1", "n"))).status == "wrong"


def test_practice_notebooks_are_valid_repeatable_and_hold_no_solution():
    made = practice_notebooks()
    assert made == practice_notebooks() and "practice_01.ipynb" in made
    for name, text in made.items():
        book = nbformat.reads(text, 4)
        nbformat.validate(book)
        assert not any(cell.get("outputs") for cell in book.cells)
        sources = "\n".join(cell.source for cell in book.cells)
        for id in exercises(int(name[9:11])):
            assert f'exercise("{id}"' in sources
            assert read_solution(id).code.strip() not in sources


def test_an_untouched_practice_notebook_runs_and_says_not_attempted():
    for text in practice_notebooks().values():
        names = {"__name__": "__main__"}
        for cell in json.loads(text)["cells"]:
            if cell["id"].endswith("-check"):
                assert not eval("".join(cell["source"]), names).attempted, cell["id"]
            elif cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)


def test_practice_needs_only_the_base_install():
    program = (
        "import sys; from numopt_course.practice.notebooks import practice_notebooks as p; p();"
        "print(sorted({'scipy', 'nbformat', 'IPython', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
