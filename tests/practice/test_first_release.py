"""What students and authors have from the first release (f338a48) goes on working.

first_release.json was written by that release, and is never regenerated. For each exercise it holds
a digest of 25 students' numbers, and the work cell of its practice notebook.
"""

import hashlib
import json
from pathlib import Path

import pytest

from numopt_course.practice import exercise
from numopt_course.practice.authoring import Wrong, expect
from numopt_course.practice.solutions import read_solution

RELEASED = json.loads(Path(__file__).with_name("first_release.json").read_text(encoding="utf-8"))
FIRST_CELL = """
import math
import numpy as np
from numopt_course import *
from numopt_course.plots import contours, curve
from numopt_course.practice import exercise
STUDENT = "s417"
"""


@pytest.mark.parametrize("id", RELEASED)
def test_personal_numbers_are_unchanged(id):
    draws = json.dumps([exercise(id, f"s{n}")._draw.drawn for n in range(25)], sort_keys=True)
    assert hashlib.sha256(draws.encode()).hexdigest()[:16] == RELEASED[id]["draws"]


@pytest.mark.parametrize("lesson", range(1, 13))
def test_its_practice_notebooks_run_and_check(lesson):
    names = {"__name__": "__main__"}
    exec(FIRST_CELL, names)
    for id in (id for id in RELEASED if id.startswith(f"{lesson}.")):
        name = "ex_" + id.replace(".", "_")
        exec(f'{name} = exercise("{id}", student=STUDENT)\n{name}.statement', names)
        exec(RELEASED[id]["work"], names)
        assert eval(f"{name}.check(answer)", names).status == "not attempted", id
        exec(read_solution(id).code, names)
        assert eval(f"{name}.check(answer)", names).correct, id


def test_the_exercise_in_its_first_lesson_runs_and_checks():
    names = {"__name__": "__main__", "exercise": exercise}
    exec('ex = exercise("1.1", student="s001")\nanswer = 0.34068', names)
    assert "That is the maximum" in eval("ex.check(answer)", names).message


def test_its_checking_tools_take_the_same_arguments():
    shared = {"rtol": 1e-3, "atol": 0.0, "mistakes": {"Halved.": 1}, "name": "x", "otherwise": ""}
    assert expect.number(2, right=2, **shared) == expect.whole(2.0, right=2, name="n") == 2
    assert expect.minimiser(2, f=abs, right=2, **shared) == 2
    assert expect.vector((1, 2), size=2, **shared).tolist() == [1, 2]
    assert expect.array([[1, 2]], shape=(1, 2), **shared).tolist() == [[1, 2]]
    assert expect.choice("B", options="abc", right="b", why={}, name="x") == "b"
    assert expect.choices(["b", "a"], options="abc", right="ab", why={}) == {"a", "b"}
    assert expect.parts({"y": 2, "x": 1}, "x", "y", name="it") == [1, 2]
    assert expect.close(1, 1.05, rtol=0, atol=0.1)
    f = expect.counted(abs, limit=5, name="f", advice="")
    assert isinstance(f, expect.Counted) and (f(-1), f.calls, f.points) == (1, 1, [-1])
    with pytest.raises(Wrong, match="Row 1"):
        expect.table([[3]], right=[[2]], columns=["x"], mistakes={"Row {step}": [[3]]})
    with pytest.raises(Wrong, match="No"):
        expect.that(condition=False, message="No")
    assert {"case", "function"} <= set(expect.__all__)
