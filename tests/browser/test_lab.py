"""A student's day in the lab, in Chromium with no other host."""

import csv
import re

import numpy as np
import openpyxl

from numopt_course.cli import main as numopt
from numopt_course.practice.solutions import read_solution
from tests.browser.student import PANEL, text

STUBBORN = """
def answer(df, xn, xp, tol):
    while True:
        try:
            while True:
                print("again")
        except:
            pass
"""


def test_an_exercise_is_checked_right_wrong_and_endless(student):
    student.open("practice_01.ipynb")
    student.run("from numopt_course.practice import exercise\nex = exercise('1.3')")
    solution = read_solution("1.3")

    def check(code):
        return student.run(f"{code}\nex.check(answer)")

    assert "Correct." in check(solution.code)
    assert solution.wrong[0].feedback in check(solution.wrong[0].code)
    assert "RecursionError" in check("def answer(*given):\n    return answer(*given)")
    student.run("import dataclasses\nex._task = dataclasses.replace(ex._task, seconds=0.5)")
    for code in ("def answer(*given):\n    while True: pass", STUBBORN):
        shown = check(code)
        assert "still running after 0.5 seconds" in shown and len(shown) < 6000
    student.run("ex = exercise('1.3')")
    assert "Correct." in check(solution.code)


def test_work_survives_a_reload_even_from_a_cell_that_never_ends(student):
    student.open("00_start.ipynb")
    student.run("mine = 6 * 7\nmine")
    student.start("while 'endless':\n    pass")
    student.page.get_by_role("button", name="Run this cell").click()
    student.wait_until_saved("while 'endless'")
    student.page.reload()
    student.wait("00_start.ipynb")
    kept = [cell for cell in student.notebook().cells if "6 * 7" in cell.source]
    assert [text(cell) for cell in kept] == ["42"]


def test_saves_that_overlap_are_not_taken_for_a_conflict(student):
    student.open("06_amoeba.ipynb")
    student.page.wait_for_timeout(1000)
    student.page.evaluate("""async () => {
        const context = jupyterapp.shell.currentWidget.context, saves = [];
        for (let k = 0; k < 30; k++) {
            saves.push(context.save());
            await new Promise((resume) => setTimeout(resume, 2));
        }
        Promise.all(saves).then(() => window.saved = true);
    }""")
    student.page.wait_for_function("window.saved || document.querySelector('.jp-Dialog')")
    assert not student.page.locator(".jp-Dialog").count()


def test_on_a_phone_the_notebook_has_most_of_the_width_and_its_run_button(student):
    student.page.set_viewport_size({"width": 390, "height": 800})
    student.open("00_start.ipynb")
    student.page.wait_for_function("document.querySelector('.jp-NotebookPanel').offsetWidth > 330")
    student.page.wait_for_timeout(2000)  # the toolbar rearranges itself after each change of width
    button = student.page.get_by_role("button", name="Run this cell").bounding_box()
    assert 0 < button["x"] < 390 - button["width"]
    student.page.get_by_role("tab", name="File Browser").click()
    student.page.wait_for_timeout(500)
    student.page.get_by_role("listitem", name="Name: 01_bisection").dblclick(timeout=30_000)
    student.wait("01_bisection.ipynb")
    student.page.wait_for_function(f"{PANEL}.node.offsetWidth > 330", timeout=30_000)


def test_an_uploaded_workbook_is_fitted(student, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["t (s)", "U (V)"])
    for k, t in enumerate(np.linspace(0, 5, 30)):  # synthetic
        book.active.append([t, 4 * np.exp(-t / 2) + 1e-4 * (-1) ** k])
    book.save(tmp_path / "decay.xlsx")
    student.open("00_start.ipynb")
    student.upload(tmp_path / "decay.xlsx")
    shown = student.run('!numopt fit decay.xlsx "A*exp(-x/tau)" A=1 tau=1')
    assert "tau" in shown and "Error" not in shown
    code = """from numopt_course import fit, read_data
t, u = read_data("decay.xlsx")
result = fit("A*exp(-x/tau)", t, u)
print(result.report())"""
    assert re.search(r"A = 4\.000\d+ ± .*\ntau = (2\.000|1\.999)\d+ ± ", student.run(code))


def test_an_assignment_solved_and_downloaded_here_gets_full_marks(student, tmp_path):
    ids, folder = ("1.1", "1.3"), tmp_path / "hw1"
    assert numopt(["assign", str(folder), *ids]) == 0
    student.open("00_start.ipynb")
    student.upload(folder / "release" / "hw1.ipynb")
    student.page.locator(".jp-DirListing-item", has_text="hw1.ipynb").dblclick()
    student.wait("hw1.ipynb")
    solutions = {f"ex_{id.replace('.', '_')}-answer": read_solution(id).code for id in ids}
    for index, cell in enumerate(student.notebook().cells):
        if cell.id == "student":
            student.write(index, cell.source.replace('""', '"s042"'))
        elif cell.id in solutions:
            student.write(index, f"{cell.source}\n{solutions[cell.id]}")
    checks = [cell for cell in student.run_all().cells if cell.id.endswith("-check")]
    assert ["Correct." in text(cell) for cell in checks] == [True, True]
    with student.page.expect_download() as download:
        student.menu("File", "Download")
    download.value.save_as(tmp_path / "in" / "hw1_s042.ipynb")
    assert numopt(["grade", str(folder), str(tmp_path / "in")]) == 0
    with open(folder / "grades" / "gradebook.csv", encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["id"], row["total"]) == ("s042", row["out of"])
