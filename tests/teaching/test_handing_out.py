"""What leaves the instructor's computer: own exercises, the wheel and the autograder."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from unittest import mock

import pytest

from numopt_course.practice import catalog
from numopt_course.teaching.own_source import as_sent, own_sources

ROOT = Path(__file__).parents[2]
OWN = '''"""Homework, and the SECRET exam."""
import math
import random
from numopt_course.practice.catalog import Task, define

LENGTHS = {}
random.seed(1)
LENGTHS["fence"] = random.choice([12])
SECRET_DATA = [1, 2]
SECRET_DATA.append(3)
EFFORT = dict(kind="model", difficulty="core", minutes=5, points=1)

def shared(x):
    """As in the SECRET exam."""
    return math.sqrt(x)  # the SECRET exam uses this too

def helper():
    return "SECRET helper"

@define("1.101", "Fence", **EFFORT)
def fence(draw):
    exam = shared(LENGTHS["fence"])
    return Task(statement=f"Side {exam}", hints=["Draw it."], check=print)

math.isclose(len(helper()), len(SECRET_DATA))

@define("1.102", "SECRET title", **EFFORT)
def exam(draw):
    return Task(statement=helper(), hints=[str(SECRET_DATA)], check=shared)

for id in ("1.103", "1.104"):
    define(id, "Twins", **EFFORT)(lambda draw: fence(draw))
'''


@pytest.fixture
def own():
    catalog.exercises(1)
    with mock.patch.dict(catalog._entries), mock.patch.dict(sys.modules):
        catalog.load_own("own01", OWN)
        with mock.patch("inspect.getsource", return_value=OWN):
            yield


def test_only_the_assigned_own_exercise_is_sent(own):
    ((name, source),) = own_sources(["1.1", "1.101"])
    assert name == "own01" and "SECRET" not in source and "Twins" not in source
    assert "random.seed(1)" in source
    catalog.load_own(name, source)
    assert catalog.find("1.101").build(None).statement == f"Side {12**0.5}"
    with pytest.raises(ValueError, match="a function of its own"):
        own_sources(["1.103"])


FLAWED = """
from numopt_course.practice.authoring import Task, define, expect
SIDES = [3]
def grow():
    SIDES[0] += 1
{top}
@define("1.101", "Fence", kind="model", difficulty="core", minutes=5, points=1)
def fence(draw):
    side = {side}
    return Task(statement="Side?", hints=["No."], given=dict(side=side), check=lambda a: {check})
"""


@pytest.mark.parametrize(
    "flaw, words",
    [
        ({"check": "a == side"}, "accepts its wrong answer 'double'"),
        ({"side": "next(COUNT)", "top": "COUNT = iter(range(1, 99))"}, "would differ"),
        ({"top": "grow()"}, "would differ"),
    ],
)
def test_an_own_exercise_that_would_give_wrong_marks_is_not_assigned(course, flaw, words):
    from numopt_course.practice.solutions import Solution, WrongAnswer
    from numopt_course.teaching import handout

    source = FLAWED.format_map(
        {"top": "", "side": "SIDES[0]", "check": "expect.number(a, side)"} | flaw
    )
    solution = Solution("", "answer = side", [WrongAnswer("double", "answer *= 2", "")])
    catalog.exercises(1)
    with (
        as_sent([("own01", source)]),
        mock.patch("inspect.getsource", return_value=source),
        mock.patch.object(handout, "read_solution", return_value=solution),
    ):
        code, text = course.run("assign", "hw1", "1.101")
    assert code == 2 and words in text and not Path("hw1").exists()


def test_the_wheel_that_the_notebook_names_has_nothing_private(course, tmp_path, monkeypatch):
    from numopt_course.practice import solutions
    from numopt_course.teaching import wheel

    course.assign("ID\ns001\n")
    (made,) = Path("hw1/release").glob("*.whl")
    assert f"%pip install {made.name}" in Path("hw1/release/hw1.ipynb").read_text(encoding="utf-8")

    clone = tmp_path / "clone"
    for name in ["__init__.py", "practice/bank/own01.py", "practice/bank/own02/exam.py"]:
        (clone / "numopt_course" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / "numopt_course/__init__.py", clone / "numopt_course" / name)
    for name in ["pyproject.toml", "README.md"]:
        shutil.copy(ROOT / name, clone)
    shutil.copytree(ROOT / "exercises/lesson01", clone / "exercises/lesson01")
    monkeypatch.setattr(solutions, "FOLDER", clone / "exercises")
    Path("own.whl").write_bytes(wheel.build_wheel.__wrapped__())
    names = [name for name in zipfile.ZipFile("own.whl").namelist() if "dist-info" not in name]
    assert names == ["numopt_course/__init__.py"]


@pytest.mark.skipif(sys.platform == "win32", reason="Gradescope runs on Linux")
def test_the_autograder_runs_in_gradescopes_layout(course, tmp_path):
    course.assign("ID,Email\ns001,u1@example.edu\ns002,u2@example.edu\n", "--gradescope")
    root = tmp_path / "autograder"
    with zipfile.ZipFile("hw1/autograder.zip") as archive:
        assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111
        assert not [name for name in archive.namelist() if name.startswith(("exercises", "key"))]
        archive.extractall(root / "source")
    shutil.copy(root / "source/run_autograder", root)
    subprocess.run(["bash", "-n", root / "source/setup.sh"], check=True)
    assert "nbgrader" in (root / "source/requirements.txt").read_text(encoding="utf-8")
    (root / "submission").mkdir()
    (root / "submission/hw1.ipynb").write_text(course.book("s002", ["2.1"]), encoding="utf-8")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def results(email):
        users = {"users": [{"email": email, "name": "", "sid": None}]}
        (root / "submission_metadata.json").write_text(json.dumps(users), encoding="utf-8")
        subprocess.run(
            ["bash", root / "run_autograder"], env=os.environ | {"PATH": path}, check=True
        )
        return json.loads((root / "results/results.json").read_bytes())

    tests = results("u2@example.edu")["tests"]
    assert [(test["score"], test["max_score"]) for test in tests] == [(0, 1), (2, 2)]
    copied = results("u1@example.edu")
    assert not any(test["score"] for test in copied["tests"]) and "ID s002" in copied["output"]


def test_the_autograder_marks_an_own_exercise_and_lacks_the_unassigned(course, tmp_path):
    def python(folder, *words):
        env = os.environ | {"PYTHONPATH": str(folder)}
        subprocess.run([sys.executable, "-m", *words], cwd=folder, env=env, check=True)

    clone, root = tmp_path / "clone", tmp_path / "autograder"
    shutil.copytree(ROOT / "numopt_course", clone / "numopt_course")
    bank = clone / "numopt_course/practice/bank"
    (bank / "own01.py").write_text(OWN, encoding="utf-8")
    (bank / "own02.py").write_text("SECRET = 1", encoding="utf-8")
    (clone / "exercises/lesson01").mkdir(parents=True)
    solution = "# 1.101 Fence\n\n```python\nanswer = 1\n```\n"
    (clone / "exercises/lesson01/1.101.md").write_text(solution, encoding="utf-8")
    python(clone, "numopt_course", "assign", "hw1", "1.101", "--gradescope")
    with zipfile.ZipFile(clone / "hw1/autograder.zip") as archive:
        assert not [name for name in archive.namelist() if b"SECRET" in archive.read(name)]
        archive.extractall(root / "source")

    book = (clone / "hw1/release/hw1.ipynb").read_text(encoding="utf-8")
    (root / "submission").mkdir()
    solved = book.replace('"answer = ..."', '"answer = 1"')
    (root / "submission/hw1.ipynb").write_text(solved, encoding="utf-8")
    python(root / "source", "numopt_course.teaching.gradescope", str(root))
    (test,) = json.loads((root / "results/results.json").read_bytes())["tests"]
    assert (test["name"], test["score"]) == ("1.101 Fence", 1)
