"""What Run All calls correct gets its points, and every other loss is explained."""

import json
import subprocess
import sys

import psutil
import pytest

from numopt_course.practice import notebooks
from numopt_course.practice.notebooks import cell

ROSTER = "ID\ns001\n"


def code(source):
    return cell("code", "mine", source)


def mark(course, book):
    course.assign(ROSTER)
    course.hand_in({"s001.ipynb": book})
    return course.totals()[0], course.problems("s001")


def test_work_counts_wherever_it_was_done_and_checked(course):
    first, second = course.right("1.1", "s001"), course.right("2.1", "s001")
    more = [
        code(f"from decimal import Decimal\nex_1_1.check(Decimal('{first}'))"),
        code(f"answer = dict(enumerate({second})).values()\nex_2_1.check(answer)\nanswer = 0"),
        code("a = ex_1_1.given.a  # a second look"),
    ]
    assert mark(course, course.book("s001", [], more)) == (3, "")


def test_cells_run_in_the_students_order_with_the_students_names(course):
    book = json.loads(course.book("s001", ex_1_1="answer = a + (brent is plt.cla())"))
    mine = f"brent = None\na = {course.right('1.1', 's001')}"
    book["cells"][:0] = [code(mine), cell("code", "imports", notebooks.IMPORTS)]
    assert mark(course, json.dumps(book)) == (3, "")


def test_a_loss_that_is_not_a_wrong_answer_is_in_problems_and_feedback(course):
    book = json.loads(course.book("s001", ex_1_1="answer = 5\nanswer = float(input())"))
    book["cells"][:0] = [code("import my_helpers")]
    book["cells"][-2]["source"] = "answer = [1, 2, 3]"
    book["cells"][-1]["outputs"] = [{"data": {"text/plain": ["Correct. Well done."]}}]
    total, problems = mark(course, json.dumps(book))
    assert total == 0
    assert {row["exercise"] for row in course.table("problems.csv")} == {"", "1.1", "2.1"}
    for words in ("my_helpers", "answer input()", "but a fresh run does not"):
        assert words in problems and words in course.read("feedback/hw1_s001.html")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
@pytest.mark.parametrize("hard, expected", [("hard", "10 456"), ("256", "5 256")])
def test_jobs_fit_the_limit_on_open_files(course, hard, expected):
    program = (
        "from resource import *; from numopt_course.teaching.batch import make_room\n"
        f"hard = getrlimit(RLIMIT_NOFILE)[1]; setrlimit(RLIMIT_NOFILE, (256, {hard}))\n"
        "print(make_room(10), getrlimit(RLIMIT_NOFILE)[0])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == expected


def test_the_watchdog_goes_on_watching_after_an_error(course, monkeypatch):
    from numopt_course.teaching import kernel

    real, calls = psutil.Process.memory_info, []

    def flaky(process):
        calls.append(process)
        if len(calls) < 4:
            raise psutil.AccessDenied
        return real(process)

    with kernel.start(kernel.Limits(megabytes=250)) as running:
        monkeypatch.setattr(psutil.Process, "memory_info", flaky)
        with pytest.raises(kernel.Died, match="memory"):
            running.run("import time; heap = b'x' * 250_000_000; time.sleep(60)", 60)
