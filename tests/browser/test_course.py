"""The lessons and the solutions, run in the lab. With --every-lesson, all the lessons."""

import json

import nbformat

from numopt_course.practice import exercises
from numopt_course.practice.catalog import LESSONS as NUMBERS
from numopt_course.practice.catalog import find
from numopt_course.practice.pin import read_pins
from numopt_course.practice.solutions import read_solution
from tests.browser.student import text
from tools.notebooks import LESSONS

#: It has a listing, figures and a stepper, and sets decimal's precision for a later cell.
ALWAYS = "04_brent.ipynb"
SOLVE = """
import json
import scipy  # a solution uses it, and the kernel loads only what a cell names
from numopt_course.practice import exercise
from numopt_course.practice.solutions import answer_from

passed = []
for id, (code, pins) in json.load(open("solutions.bin")).items():
    ex = exercise(id, "s001")
    if not (feedback := ex.check(answer_from(ex, code))):
        print(id, feedback.message)
    elif any(exercise(id, student)._draw.drawn != pins[student]["drawn"] for student in pins):
        print(id, "has other personal numbers")
    else:
        passed.append(id)
print(len(passed), "passed")
"""


def pytest_generate_tests(metafunc):
    if "lesson" in metafunc.fixturenames:
        names = sorted(path.name for path in LESSONS.glob("*.ipynb"))
        metafunc.parametrize("lesson", names if metafunc.config.option.every_lesson else [ALWAYS])


def code_cells(book):
    return [cell for cell in book.cells if cell.cell_type == "code"]


def test_a_lesson_shows_its_stored_text_and_describes_its_figures(student, lesson):
    student.open(lesson)
    stored = code_cells(nbformat.read(LESSONS / lesson, 4))
    for new, old in zip(code_cells(student.run_all()), stored, strict=True):
        assert text(new) == text(old), old.source
        pictures = [out.data for out in new.outputs if "image/png" in out.get("data", {})]
        assert all(data["text/html"].startswith("<img alt=") for data in pictures)


def test_every_solution_passes_with_the_same_personal_numbers(student, tmp_path):
    bank = {
        id: (read_solution(id).code, read_pins(lesson)[id])
        for lesson in NUMBERS
        for id in exercises(lesson)
        if not find(id).own_file
    }
    # The lab would open a file called .json, in front of the notebook.
    (tmp_path / "solutions.bin").write_text(json.dumps(bank), encoding="utf-8")
    student.open("00_start.ipynb")
    student.upload(tmp_path / "solutions.bin")
    assert student.run(SOLVE) == f"{len(bank)} passed\n"
