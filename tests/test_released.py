"""What was written against release 0.1 still runs: its imports, and students' copies of lessons."""

import importlib
import json
import shutil
from pathlib import Path

import matplotlib
import pytest
from matplotlib import pyplot

from numopt_course._moved import MOVED

RELEASE = Path(__file__).parent / "data" / "release_0_1"
LESSONS = json.loads((RELEASE / "lessons.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("line", (RELEASE / "imports.txt").read_text(encoding="utf-8").splitlines())
def test_every_name_in_its_docs_and_all_lists_imports(line):
    names = {}
    exec(line, names)
    assert set(line.partition(" import ")[2].split(", ")) <= set(names)


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_the_same_module_under_both_names(old):
    new = importlib.import_module(f"numopt_course.{MOVED[old]}")
    assert importlib.import_module(f"numopt_course.{old}") is new


@pytest.mark.parametrize("name", LESSONS)
def test_a_students_copy_of_a_lesson_runs(name, tmp_path, monkeypatch, capsys):
    (tmp_path / "data").mkdir()
    shutil.copy(RELEASE / "relaxation.csv", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    matplotlib.use("Agg")
    names = {"__name__": "__main__", "display": print}
    for source in LESSONS[name]:
        exec(source, names)
        pyplot.close("all")
    assert capsys.readouterr().out
