"""numopt exercises, assign and grade, as an instructor uses them."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

import numopt_course
from numopt_course.cli import main
from numopt_course.practice import exercise, exercises
from numopt_course.practice.catalog import LESSONS
from numopt_course.practice.solutions import answer_from, as_plain, read_solution
from numopt_course.teaching.assignment import read_assignment
from numopt_course.teaching.in_kernel import portable

pytest.importorskip("nbgrader")

ROOT = Path(__file__).parents[2]


@pytest.fixture
def numopt(tmp_path, monkeypatch, capsys):
    """Run a command in an empty folder. Returns its exit code and what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(words):
        code = main(words.split())
        return code, "".join(capsys.readouterr())

    return run


def test_exercises_lists_filters_and_shows(numopt):
    code, text = numopt("exercises")
    assert code == 0 and re.findall(r"^ +(\d+\.\d+) ", text, re.M) == exercises()
    text = numopt("exercises 1 --difficulty warm-up --minutes 5")[1]
    assert re.findall(r"^ +(\d+\.\d+) ", text, re.M) == ["1.1"]
    assert exercise("1.2", "007").statement in numopt("exercises 1.2 --student 007")[1]
    assert numopt("exercises 99")[0] == 2


def test_students_notebooks_are_locked_personal_and_free_of_solutions(numopt):
    from nbgrader.nbgraderformat import read

    Path("class.csv").write_text("ID,Name\n007,<b>$x$\n", encoding="utf-8")
    assert numopt(f"assign hw1 {' '.join(exercises(1))} --roster class.csv")[0] == 0
    with open("hw1/release/personal/hw1_007.ipynb", encoding="utf-8") as file:
        book = read(file, 4)
    nbformat.validate(book)
    cells = {cell.id: cell for cell in book.cells}
    assert cells["student"].source == "STUDENT = '007'" and not cells["student"].metadata.editable
    assert cells["ex_1_6-check"].metadata.nbgrader.points == 4
    assert exercise("1.2", "007").statement in cells["ex_1_2-text"].source
    assert "<b>" not in cells["intro"].source and "$" not in cells["intro"].source
    key = "\n".join(cell.source for cell in nbformat.read("hw1/key/hw1_key.ipynb", 4).cells)
    for path in Path("hw1/release").rglob("*.ipynb"):
        text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        for id in exercises(1):
            assert read_solution(id).code in key and read_solution(id).code.strip() not in text
    right = answer_from(exercise("1.1", "007"), read_solution("1.1").code)
    assert repr(right) in Path("hw1/key/answers.csv").read_text(encoding="utf-8")


def test_an_assignment_is_replaced_only_when_asked(numopt):
    assert numopt("assign hw1 1.1")[0] == 0
    assert "--overwrite" in numopt("assign hw1 1.2")[1]
    assert numopt("assign hw1 1.2 --overwrite")[0] == 0
    assert [item.id for item in read_assignment(Path("hw1")).exercises] == ["1.2"]


@pytest.mark.parametrize(
    "command, words",
    [
        ("assign hw1 1.1 1.99", "no exercise '1.99'"),
        ("assign hw1 1.1 1.1", "listed twice"),
        ("assign 1.1 1.2", "name the assignment"),
        ("assign hw1 1.1 --roster none.csv", "none.csv"),
        ("grade hw1 in", "no assignment.json"),
    ],
)
def test_bad_commands_write_nothing(numopt, command, words):
    code, text = numopt(command)
    assert code == 2 and words in text and not list(Path().iterdir())


def test_format_1_is_still_graded_and_later_formats_are_refused(numopt):
    """The fixture is what the first release wrote. Never regenerate it: add another."""
    shutil.copytree(ROOT / "tests/data/assignment_format_1", ".", dirs_exist_ok=True)
    assert numopt("grade hw1 submissions")[0] == 0
    assert Path("hw1/grades/gradebook.csv").read_text(encoding="utf-8-sig").splitlines() == [
        "id,name,ex 1.1,ex 1.4,total,out of,status,notes",
        "007,Student 1,1,0,1,4,graded,",
        "s002,Student 2,0,0,0,4,missing,No notebook was handed in.",
    ]
    assert "no notebooks in" in numopt("grade hw1 hw1")[1]
    path = Path("hw1/assignment.json")
    stored = json.loads(path.read_bytes())
    changed = [stored["exercises"][0] | {"numbers": "other"}]
    for edit, words in [
        ({"format": 3}, "Update numopt-course"),
        ({"exercises": 1}, "damaged"),
        ({"exercises": changed}, "numbers of exercise 1.1 have changed"),
    ]:
        path.write_text(json.dumps(stored | edit), encoding="utf-8")
        assert words in numopt("grade hw1 submissions")[1]


def test_a_notebook_that_dies_again_and_again_still_gets_its_answers_graded(numopt):
    numopt("assign hw1 1.3")
    book = nbformat.read("hw1/release/hw1.ipynb", 4)
    book.cells[-2].source = read_solution("1.3").code
    book.cells[3:3] = [nbformat.v4.new_code_cell("import os; os._exit(1)") for _ in range(50)]
    nbformat.write(book, "s001.ipynb")
    assert "Too many cells failed" in numopt("grade hw1 s001.ipynb")[1]
    assert "s001,,3,3,3,graded" in Path("hw1/grades/gradebook.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("lesson", LESSONS)
def test_right_answers_survive_the_journey_out_of_the_kernel(lesson):
    for id in exercises(lesson):
        ex = exercise(id, "s001")
        answer = answer_from(ex, read_solution(id).code)
        if as_plain(answer) is not None:
            assert ex.check(json.loads(portable(answer))).correct, id


def test_the_guide_adds_an_exercise_that_works_on_a_students_plain_install(tmp_path):
    shutil.copytree(Path(numopt_course.__file__).parent, tmp_path / "numopt_course")
    shutil.copytree(ROOT / "exercises", tmp_path / "exercises")
    page = (ROOT / "docs/writing-exercises.md").read_text(encoding="utf-8")
    for path, pattern in [
        ("numopt_course/practice/bank/own01.py", r"```python\n(.*?)```"),
        ("exercises/lesson01/1.101.md", r"````markdown\n(.*?)````"),
    ]:
        (tmp_path / path).write_text(re.search(pattern, page, re.S)[1], encoding="utf-8")
    assign = [sys.executable, "-m", "numopt_course", "assign", "hw1", "1.101"]
    subprocess.run(assign, cwd=tmp_path, check=True, capture_output=True)

    (tmp_path / "numopt_course/practice/bank/own01.py").unlink()
    cells = nbformat.read(tmp_path / "hw1/release/hw1.ipynb", 4).cells
    program = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    program += "\nprint(ex_1_101.check(length / 4))"
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert printed.startswith("Stop! Without your ID") and printed.endswith("Correct.\n")


def test_a_kernel_gets_no_variables_no_programs_and_limited_disk(monkeypatch):
    from numopt_course.teaching import kernel

    monkeypatch.setenv("COURSE_NOTE", "private")
    monkeypatch.setattr(kernel, "DISK_LIMIT", 5_000_000)
    with kernel.start(kernel.Limits()) as running:
        fence = "from numopt_course.teaching.file_guard import erect; erect('.', [])"
        assert running.run(f"import os, subprocess, sys; {fence}", 60)[0] == ""
        assert running.run("os.environ['COURSE_NOTE']", 60)[0].startswith("KeyError")
        program = "subprocess.run([sys.executable, '-V'])"
        assert running.run(program, 60)[0].startswith("PermissionError")
        with pytest.raises(kernel.Died, match="of files"):
            running.run("open('big', 'wb').write(bytes(10**7))\nwhile True: pass", 60)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_git_leaves_out_the_key_and_the_names(numopt):
    Path("class.csv").write_text("ID\n007\n", encoding="utf-8")
    assert numopt("assign hw1 1.1 --roster class.csv")[0] == 0
    subprocess.run(["git", "init", "-q"], check=True)
    assert subprocess.check_output(["git", "ls-files", "-o", "--exclude-standard", "hw1"]) == b""
