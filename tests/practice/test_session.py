"""A practice notebook, with its cells run in the orders that students run them."""

import json

import pytest

from numopt_course.practice import exercise
from numopt_course.practice.notebooks import practice_notebooks
from numopt_course.practice.session import variable
from numopt_course.practice.solutions import read_solution

CELLS = {
    cell["id"]: "".join(cell["source"])
    for cell in json.loads(practice_notebooks()["practice_01.ipynb"])["cells"]
}


class Notebook:
    def __init__(self, *ids, student="s417"):
        self.names = {"__name__": "__main__"}
        self.run(CELLS["student"].replace('""', repr(student)))
        self.set_up(*ids)

    def run(self, code):
        exec(code, self.names)

    def set_up(self, *ids):
        for id in ids:
            self.run(CELLS[f"{variable(id)}-setup"])

    def work(self, id, code=None):
        self.run(CELLS[f"{variable(id)}-answer"] + "\n" + (code or read_solution(id).code))

    def check(self, id):
        return eval(CELLS[f"{variable(id)}-check"], self.names)


@pytest.mark.parametrize("first, second", [("1.1", "1.2"), ("1.3", "1.4"), ("1.6", "1.7")])
@pytest.mark.parametrize("checked", [True, False])
@pytest.mark.parametrize("set_up_early", [True, False])
def test_a_check_never_sees_another_exercises_answer(first, second, checked, set_up_early):
    book = Notebook(first, *[second] * set_up_early)
    book.work(first)
    assert not checked or book.check(first)
    book.set_up(*[second] * (not set_up_early))
    feedback = book.check(second)
    assert not feedback.attempted and f"work for exercise {first}" in feedback.message
    book.work(second)
    assert book.check(second)
    assert f"work for exercise {second}" in book.check(first).message
    book.work(first)
    assert book.check(first)


def test_an_answer_typed_in_any_cell_is_checked():
    book = Notebook("1.1", "1.2")
    book.work("1.2")
    assert book.check("1.2")
    book.run("answer = 0.123")
    assert book.check("1.1").status == "wrong"
    assert eval("ex_1_2.check([1, 2])", book.names).status == "wrong"


def test_two_exercises_may_be_given_the_same_small_number():
    book = Notebook("1.1", "1.7")
    for id in ("1.1", "1.7"):
        book.work(id, "answer = 3")
        assert book.check(id).status == "wrong"


@pytest.mark.parametrize("student, warned", [("", True), ("  ", True), ("s417", False)])
def test_a_blank_id_is_pointed_out_before_and_after_the_work(student, warned, capsys):
    book = Notebook("1.1", student=student)
    assert ("ID is blank" in capsys.readouterr().out) == warned
    book.work("1.1")
    for feedback in (book.check("1.1"), exercise("1.1", student).check(1.0)):
        assert ("ID is blank" in repr(feedback)) == warned
        assert ("ID is blank" in feedback._repr_html_()) == warned


def test_an_exercise_that_is_the_same_for_everyone_needs_no_id(capsys):
    book = Notebook("1.3", student="")
    book.work("1.3")
    assert not capsys.readouterr().out and not book.check("1.3").note


def test_a_practice_notebook_has_plt():
    assert Notebook().names["plt"].__name__ == "matplotlib.pyplot"
