"""A small synthetic course, which each test grades in a folder of its own."""

import csv
import io
import json
import shutil
import zipfile
from pathlib import Path

import pytest

from numopt_course.cli import main
from numopt_course.practice import exercise, notebooks
from numopt_course.practice.solutions import answer_from, as_plain, read_solution


class Course:
    """Its assignment is exercises 1.1 and 2.1, both with personal numbers."""

    def __init__(self, capsys, cache):
        self._capsys, self._cache = capsys, cache

    def run(self, *words):
        code = main([str(word) for word in words])
        return code, "".join(self._capsys.readouterr())

    def assign(self, roster, *options):
        Path("class.csv").write_text(roster, encoding="utf-8")
        code, text = self.run("assign", "hw1", "1.1", "2.1", "--roster", "class.csv", *options)
        assert code == 0, text

    @staticmethod
    def right(id, student):
        return as_plain(answer_from(exercise(id, student), read_solution(id).code))

    def book(self, typed, solved=("1.1", "2.1"), more=(), **sources):
        """A notebook with right answers for the typed ID; `sources` replaces an answer cell."""
        cells = [notebooks.cell("code", "student", f'STUDENT = "{typed}"')]
        for id in ("1.1", "2.1"):
            cells += notebooks.exercise_cells(exercise(id))
            answer = repr(self.right(id, typed)) if id in solved else "..."
            cells[-2]["source"] = sources.get(notebooks.variable(id), f"answer = {answer}")
        return json.dumps({"cells": [*cells, *more]})

    def hand_in(self, files):
        with zipfile.ZipFile("in.zip", "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)

    def grade(self, *options):
        """The tests share their marked notebooks, so that few need a kernel."""
        shutil.copytree(self._cache, "hw1/grades/.cache", dirs_exist_ok=True)
        outcome = self.run("grade", "hw1", "in.zip", *options)
        shutil.copytree("hw1/grades/.cache", self._cache, dirs_exist_ok=True)
        return outcome

    def totals(self, *options):
        code, text = self.grade(*options)
        assert code == 0, text
        rows = self.table("gradebook.csv")
        return [float(row["total"]) if row["status"] == "graded" else row["status"] for row in rows]

    def table(self, name):
        return list(csv.DictReader(io.StringIO(self.read(name))))

    def read(self, name):
        return Path("hw1/grades", name).read_text(encoding="utf-8-sig")

    def problems(self, id):
        return " ".join(row["reason"] for row in self.table("problems.csv") if row["id"] == id)

    def write(self, name, text):
        Path("hw1", name).write_text(text, encoding="utf-8")


@pytest.fixture(scope="session")
def marked_notebooks(tmp_path_factory):
    return tmp_path_factory.mktemp("marked")


@pytest.fixture
def course(tmp_path, monkeypatch, capsys, marked_notebooks):
    pytest.importorskip("nbgrader")
    monkeypatch.chdir(tmp_path)
    return Course(capsys, marked_notebooks)
