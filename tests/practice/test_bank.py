"""Every exercise in the bank, found automatically.

NUMOPT_LESSONS=3,4 tests only those lessons, and NUMOPT_STUDENTS=500 tries more IDs.
"""

import functools
import math
import os
import re

import numpy as np
import pytest

from numopt_course.practice import exercise, exercises
from numopt_course.practice.catalog import DIFFICULTIES, KINDS, LESSONS
from numopt_course.practice.pin import read_pins
from numopt_course.practice.solutions import answer_from, as_plain, read_solution

CHOSEN = [int(n) for n in os.environ.get("NUMOPT_LESSONS", "").split(",") if n] or list(LESSONS)
IDS = [id for lesson in CHOSEN for id in exercises(lesson)]
STUDENTS = ["", "007", "Ünal 李"] + [
    f"s{n:03d}" for n in range(int(os.environ.get("NUMOPT_STUDENTS", 20)) - 3)
]
each_exercise = pytest.mark.parametrize("id", IDS)


def broken(*args, **kwargs):
    raise RuntimeError("broken")


JUNK = [
    *(-987.654, 1e308, 10**400, math.nan, math.inf, 2j, True, "junk", b"junk", object(), int),
    *([1e300, -1e300], [[1, 2], [3]], ["a", None], {"junk": 1}, np.zeros((3, 3, 3)), np.array([])),
    *(broken, lambda *a, **k: None, lambda *a, **k: "junk", lambda *a, **k: math.nan),
    *(lambda *a, **k: -987.654, lambda *a, **k: [], lambda *a, **k: (None, "a"), lambda *a: a),
]


@functools.lru_cache(maxsize=1)
def solved(id):
    """Each student's exercise, with the solution's answer to it."""
    code = read_solution(id).code
    students = STUDENTS if exercise(id).personal else STUDENTS[:1]
    return [(ex, answer_from(ex, code)) for ex in (exercise(id, s) for s in students)]


@each_exercise
def test_it_is_complete(id):
    ex, solution = exercise(id), read_solution(id)
    assert solution.text.startswith(f"# {id} {ex.title}\n")
    assert len(re.sub(r"```.*?```", "", solution.text, flags=re.S).split()) >= 40, "explain it"
    assert len(solution.wrong) >= 2
    assert all(wrong.code and wrong.feedback for wrong in solution.wrong)
    assert ex.hint(1) != ex.hint(2)
    assert "answer" not in ex.given and "answer" in ex.starter
    assert ex.statement.count("$") % 2 == 0
    assert not re.search(r"[\x00-\x09\x0b-\x1f]", ex.statement + "".join(ex._hints)), 'use r"..."'
    other = exercise(id, "s001")
    assert (other.starter, list(other.given)) == (ex.starter, list(ex.given))


@each_exercise
def test_the_solution_passes_and_a_classmates_answer_fails(id):
    pairs = solved(id)
    for ex, answer in pairs:
        feedback = ex.check(answer)
        assert feedback.correct, f"{ex.student!r}: {feedback.message}"
    if len(pairs) > 1:
        copies = [(pairs[i][0], pairs[i - k][1]) for i in range(len(pairs)) for k in (1, 2)]
        passed = [ex.student for ex, answer in copies if ex.check(answer).correct]
        assert len(passed) <= max(1, 0.02 * len(copies)), "draw more, or tighten the tolerance"


@each_exercise
def test_plausible_mistakes_fail_and_are_recognised(id):
    solution = read_solution(id)
    for student in STUDENTS[: len(STUDENTS) // 5 if exercise(id).personal else 1]:
        ex = exercise(id, student)
        for wrong in solution.wrong:
            feedback = ex.check(answer_from(ex, solution.code, wrong.code))
            assert feedback.status == "wrong", f"{student!r}, {wrong.title}: {feedback.message}"
            assert wrong.feedback in feedback.message, f"{student!r}, {wrong.title}"


@each_exercise
def test_blanks_are_not_attempted_and_junk_is_wrong(id):
    ex = exercise(id, "s001")
    for blank in (..., None, answer_from(ex, ex.starter)):
        assert ex.check(blank).status == "not attempted"
    right = answer_from(ex, read_solution(id).code)
    keys = list(right) if isinstance(right, dict) else []
    for junk in [*JUNK, *(right | {k: j} for k in keys for j in (..., "junk", math.nan, [[]]))]:
        feedback = ex.check(junk)
        assert feedback.status == "wrong", f"{junk!r}: {feedback.message}"


@each_exercise
def test_nothing_a_student_sees_gives_the_answer_away(id):
    ex = exercise(id, "s001")
    solution = read_solution(id)
    seen = " ".join([ex.statement, ex.starter, *ex._hints])
    assert solution.code.strip() not in seen
    messages = [ex.check(answer_from(ex, solution.code, w.code)).message for w in solution.wrong]
    right = as_plain(answer_from(ex, solution.code))
    if isinstance(right, float) and len(f"{right:.5g}") > 5:
        assert f"{right:.5g}" not in " ".join([seen, *messages])


@pytest.mark.parametrize("lesson", CHOSEN)
def test_ids_and_personal_numbers_never_change(lesson):
    pins = read_pins(lesson)
    assert set(pins) == set(exercises(lesson)), f"python -m numopt_course.practice.pin {lesson}"
    for id, students in pins.items():
        assert exercise(id).personal == bool(students)
        for student, pin in students.items():
            ex = exercise(id, student)
            assert ex._draw.drawn == pin["drawn"], id
            assert pin["answer"] is None or ex.check(pin["answer"]).correct, id


@pytest.mark.skipif(len(CHOSEN) < len(LESSONS), reason="only some lessons were chosen")
def test_the_bank_is_large_varied_and_personal():
    bank = [exercise(id) for id in IDS]
    assert len(bank) >= 60 and all(len(exercises(lesson)) >= 5 for lesson in LESSONS)
    assert sum(ex.personal for ex in bank) >= len(bank) / 2
    assert {ex.kind for ex in bank} == set(KINDS)
    assert {ex.difficulty for ex in bank} == set(DIFFICULTIES)
