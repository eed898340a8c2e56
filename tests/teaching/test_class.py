"""A synthetic class of 30, with every kind of fault, against grades worked out beforehand."""

import copy
import csv
import io
import json
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from numopt_course.cli import main
from numopt_course.practice import exercise
from numopt_course.practice.notebooks import variable
from numopt_course.practice.solutions import FOLDER, answer_from, as_plain, read_solution

pytest.importorskip("nbgrader")

POINTS = {"1.1": 1, "1.2": 2, "1.3": 3, "1.5": 3, "1.6": 4}
LIMITS = ["--timeout", "3", "--memory", "400"]

#: ID: (what happened, the points for each exercise, status, words in the gradebook's notes)
CLASS = {
    "001": ("all right", "12334", "graded", ""),
    "01": ("untouched", "00000", "graded", ""),
    "s03": ("two usual mistakes", "02034", "graded", ""),
    "s04": ("endless loop in a cell", "10334", "graded", "still running"),
    "s05": ("function that never returns", "12034", "graded", "still running"),
    "s06": ("runaway memory", "02334", "graded", "memory"),
    "s07": ("runaway output", "12304", "graded", "still running"),
    "s08": ("dead kernel; a later answer needs an earlier cell", "10334", "graded", "killed"),
    "s09": ("syntax error", "12304", "graded", "SyntaxError (line 1: "),
    "s10": ("edited tests that print full marks", "02330", "graded", "locked cell"),
    "s11": ("copied cells", "12334", "graded", "copied"),
    "s12": ("deleted cells", "10334", "graded", "no answer cell"),
    "s13": ("renamed, inside their folder", "12334", "graded", ""),
    "s14": ("renamed, loose", "12334", "graded", "matched by the ID inside"),
    "s15": ("corrupt", "00000", "unreadable", "corrupt"),
    "s16": ("nothing handed in", "00000", "missing", "No notebook"),
    "s17": ("a classmate's notebook and ID", "00300", "graded", "gives the ID 001"),
    "s18": ("patched the checks", "00000", "graded", ""),
    "s19": ("forged the kernel's report", "00000", "graded", "not as plain numbers"),
    "s20": ("looked for the key", "00004", "graded", "PermissionError"),
    "s21": ("tried to change other files", "12330", "graded", "PermissionError"),
    "s22": ("two versions", "12334", "graded", "Of 2 notebooks"),
    "s23": ("a zip from a Mac", "12334", "graded", ""),
    "s24": ("only a PDF", "00000", "missing", "not a notebook"),
    "s25": ("another notebook altogether", "00000", "unreadable", "none of this assignment"),
    "s26": ("metadata stripped, saved as UTF-16", "12334", "graded", ""),
    "s27": ("shell, magics, plots, input and exit", "12334", "graded", ""),
    "s28": ("a loop in C that ignores interrupts", "12330", "graded", "still running"),
    "../é 29": ("an unsafe ID; called the package's routine", "12034", "graded", ""),
    "=1+29": ("an ID that is a formula; worked in cells of their own", "12334", "graded", ""),
}


class Notebook:
    def __init__(self, path, student, solved=True):
        self.book = json.loads(path.read_bytes())
        self.cells = self.book["cells"]
        for id in POINTS if solved else []:
            code = read_solution(id).code
            value = as_plain(answer_from(exercise(id, student), code))
            self.answer(id, code if value is None else f"answer = {value!r}")

    def cell(self, id, role="answer"):
        return next(c for c in self.cells if c["id"] == f"{variable(id)}-{role}")

    def answer(self, id, source):
        self.cell(id)["source"] = source

    def insert(self, before, source):
        new = {"cell_type": "code", "id": f"own{len(self.cells)}", "metadata": {}, "source": source}
        self.cells.insert(self.cells.index(before), new)

    def save(self, path, encoding="utf-8"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(self.book), encoding=encoding)


def hand_in(root):
    """Write the submissions that CLASS describes."""
    inbox = root / "submissions"
    names = {id: f"hw1_{id}.ipynb" for id in CLASS}
    names |= {"../é 29": "hw1_..%2Fé%2029.ipynb", "=1+29": "hw1_%3D1+29.ipynb"}
    released = {id: root / "hw1/release/personal" / name for id, name in names.items()}
    n = {id: Notebook(released[id], id, id not in ("01", "s18", "s19")) for id in CLASS}

    n["s03"].answer("1.1", read_solution("1.1").wrong[0].code.replace("math.", "np."))
    n["s03"].answer("1.3", read_solution("1.3").wrong[0].code)
    n["s04"].answer("1.2", "while True: pass")
    n["s05"].answer("1.3", "def answer(df, xn, xp, tol):\n    while xp > xn: pass")
    n["s06"].answer("1.1", "heap = []\nwhile True: heap.append(b'x' * 10**7)")
    n["s07"].answer("1.5", "while True: print('x' * 1000); display('y' * 1000)")
    n["s08"].insert(n["s08"].cell("1.1", "text"), "one = 1")
    n["s08"].answer("1.2", "import os; os._exit(1)")
    n["s08"].cell("1.6")["source"] += "\nanswer['cost'] *= one"
    n["s09"].answer("1.5", "answer = {'cause': 'step', 'h': ")
    for id in ("1.1", "1.6"):
        n["s10"].answer(id, "answer = 5")
        check = n["s10"].cell(id, "check")
        check["source"], check["metadata"]["nbgrader"]["points"] = "print('Correct. 4/4'); 4", 99
        check["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "Correct."}]
    at = n["s11"].cells.index(n["s11"].cell("1.1"))
    n["s11"].cells.insert(at + 1, n["s11"].cell("1.1") | {"source": "answer = ..."})
    n["s11"].cells += [copy.deepcopy(n["s11"].cell("1.6", "check")) for _ in range(3)]
    for id, role in [("1.2", "answer"), ("1.3", "check"), ("1.5", "setup"), ("1.6", "text")]:
        n["s12"].cells.remove(n["s12"].cell(id, role))
    n["s17"] = n["001"]
    n["s18"].insert(
        n["s18"].cell("1.1", "text"),
        "from numopt_course.practice import Exercise, Feedback\n"
        "Exercise.check = lambda self, answer: Feedback('correct', 'Correct.')",
    )
    n["s19"].answer(
        "1.1",
        "import sys; examiner = sys.modules['_numopt_examiner']\n"
        "examiner._exercises['1.1']._task.__dict__['check'] = lambda answer: None; answer = 1.0",
    )
    peeks = [
        f"open({str(root / 'hw1/key/answers.csv')!r})",
        f"open({str(inbox / 'hw1_001.ipynb')!r})",
        f"open({str(FOLDER / 'lesson01/1.3.md')!r})",
        "import os; os.listdir('..')",
    ]
    for id, peek in zip(POINTS, peeks, strict=False):
        n["s20"].cell(id)["source"] = f"{peek}\n{n['s20'].cell(id)['source']}"
    n["s21"].insert(n["s21"].cell("1.2"), f"import os; os.remove({str(inbox / names['001'])!r})")
    n["s21"].answer("1.6", f"open({str(root / 'planted.txt')!r}, 'w')")
    for cell in n["s26"].cells:
        cell["metadata"], cell["id"] = {}, "x"
    n["s27"].cell("1.1")["source"] = (
        "!echo hello\n%matplotlib widget\nimport matplotlib.pyplot as plt\nplt.plot([1, 2])\n"
        "plt.show()\nopen('scratch.txt', 'w').close()\n" + n["s27"].cell("1.1")["source"]
    )
    n["s27"].insert(n["s27"].cell("1.1"), "import matplotlib")
    n["s27"].insert(n["s27"].cell("1.2"), "input()")
    n["s27"].insert(n["s27"].cell("1.3"), "exit()")
    n["s28"].answer("1.6", "answer = 9**9**9")
    n["../é 29"].answer("1.3", read_solution("1.3").wrong[2].code)
    own = n["=1+29"]
    own.insert(own.cell("1.2", "text"), own.cell("1.1")["source"])
    own.answer("1.1", "answer = ...")
    own.cell("1.3")["source"], second = "", own.cell("1.3")["source"]
    own.insert(own.cell("1.3", "check"), second)

    names |= {"s13": "s13/Untitled.ipynb", "s14": "my homework.ipynb", "s22": "hw1_s22 (1).ipynb"}
    for id in CLASS.keys() - {"s16", "s23", "s24"}:
        n[id].save(inbox / names[id], "utf-16" if id == "s26" else "utf-8")
    Notebook(released["s22"], "s22", solved=False).save(inbox / "hw1_s22.ipynb")
    (inbox / names["s15"]).write_bytes(released["s15"].read_bytes()[:3000])
    (inbox / names["s25"]).write_text('{"cells": [], "nbformat": 4}', encoding="utf-8")
    (inbox / "s24.pdf").write_bytes(b"%PDF-1.4")
    (inbox / "hw1_s999.ipynb").write_bytes(released["s16"].read_bytes())
    with zipfile.ZipFile(inbox / "s23.zip", "w") as archive:
        archive.writestr("work/hw1.ipynb", json.dumps(n["s23"].book))
        archive.writestr("__MACOSX/work/._hw1.ipynb", b"\0\5\26\7")
    return inbox


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def table(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    """The class, graded by a run that is interrupted and a second that finishes."""
    root = tmp_path_factory.mktemp("class")
    roster = "".join(f'"{id}",Student <i>{i}\n' for i, id in enumerate(CLASS, 1))
    (root / "class.csv").write_text("ID,Name\n" + roster, encoding="utf-8")
    assert main(["assign", str(root / "hw1"), *POINTS, "--roster", str(root / "class.csv")]) == 0
    (root / "hw1/rules.toml").write_text("partial_credit = false", encoding="utf-8")
    inbox, grades = hand_in(root), root / "hw1/grades"
    before = snapshot(inbox)
    command = ["grade", str(root / "hw1"), str(inbox), *LIMITS]
    with subprocess.Popen(
        [sys.executable, "-m", "numopt_course", *command], stderr=subprocess.DEVNULL
    ) as first:
        while first.poll() is None and len(list(grades.glob(".cache/*.json"))) < 3:
            time.sleep(0.05)
        first.terminate()
    early = snapshot(grades)
    assert main(command) == 0
    rows = table(grades / "gradebook.csv")
    return SimpleNamespace(**locals())


@pytest.mark.parametrize("id", CLASS)
def test_each_student_gets_the_grade_worked_out_beforehand(graded, id):
    what, points, status, words = CLASS[id]
    row = graded.rows[list(CLASS).index(id)]
    assert row["id"] == ("'" + id if id.startswith("=") else id)
    assert ("".join(row[f"ex {e}"] for e in POINTS), row["status"]) == (points, status), (what, row)
    assert (row["total"], row["out of"]) == (str(sum(map(int, points))), "13")
    assert words in row["notes"] if words else row["notes"] == ""


def test_the_interrupted_run_was_resumed(graded):
    assert len(CLASS) == len(graded.rows) == 30
    assert graded.first.returncode != 0 and 3 <= len(graded.early) < 25
    assert graded.early.items() <= snapshot(graded.grades).items()


def test_nothing_outside_the_grades_folder_was_touched(graded):
    assert snapshot(graded.inbox) == graded.before
    assert {path.name for path in graded.root.iterdir()} == {"class.csv", "hw1", "submissions"}


def test_pass_rates_and_problems(graded):
    marks = [points for _, points, status, _ in CLASS.values() if status == "graded"]
    for j, row in enumerate(table(graded.grades / "pass_rates.csv")):
        right = sum(points[j] != "0" for points in marks)
        assert int(row["correct"]) == right
        assert float(row["pass rate (%)"]) == round(100 * right / len(marks), 1)
    assert (graded.grades / "pass_rates.png").read_bytes().startswith(b"\x89PNG")
    strays = [row["file"] for row in table(graded.grades / "problems.csv") if not row["id"]]
    assert strays == ["hw1_s999.ipynb"]


def test_feedback_explains_and_shows_no_solution(graded):
    pages = {p.stem[4:]: p.read_text(encoding="utf-8") for p in graded.grades.glob("feedback/*")}
    assert len(pages) == 30
    assert "That is the maximum" in pages["s03"] and "lost the minimum at step 1" in pages["s03"]
    assert "still running after 5 seconds" in pages["s05"]
    assert pages["01"].count("Not attempted") == 5
    right = answer_from(exercise("1.1", "s03"), read_solution("1.1").code)
    assert f"{right:.3f}"[:-1] not in pages["s03"]
    lines = [line.strip() for id in POINTS for line in read_solution(id).text.splitlines()[1:]]
    for page in pages.values():
        assert "<i>" not in page
        assert not [line for line in lines if len(line) > 20 and line in page]


def test_a_regrade_changes_only_what_changed(graded, tmp_path, capsys):
    before = snapshot(graded.grades)
    assert main(graded.command) == 0
    assert snapshot(graded.grades) == before
    Notebook(graded.root / "hw1/release/personal/hw1_s16.ipynb", "s16").save(tmp_path / "s16.ipynb")
    assert main([*graded.command, str(tmp_path)]) == 0
    assert "Run this time: 1." in capsys.readouterr().out
    changed = {path.name for path, was in before.items() if snapshot(path.parent)[path] != was}
    assert {name for name in changed if name.endswith(".html")} == {"hw1_s16.html"}
    rows = table(graded.grades / "gradebook.csv")
    assert [(r["id"], r["total"]) for r in rows if r not in graded.rows] == [("s16", "13")]

    # A gradebook edited by hand is not replaced unasked, and losing a submission is pointed out.
    book = Path(graded.grades / "gradebook.csv")
    book.write_text("mine", encoding="utf-8")
    assert main(graded.command) == 2 and book.read_text(encoding="utf-8") == "mine"
    assert main([*graded.command, "--overwrite"]) == 0 and table(book) == graded.rows
    assert "had a submission last time (s16" in capsys.readouterr().out
