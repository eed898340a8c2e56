"""Partial credit, for every exercise whose answer has parts."""

import json

import pytest

from numopt_course.practice import exercise, exercises
from numopt_course.practice.solutions import answer_from, as_plain, read_solution

WITH_PARTS = [id for id in exercises() if "answer = {" in exercise(id).starter]


@pytest.mark.parametrize("id", WITH_PARTS)
def test_each_part_earns_its_share_whatever_the_others_are(id):
    ex = exercise(id, "s001")
    right = answer_from(ex, read_solution(id).code)
    plain, n = json.loads(json.dumps(as_plain(right))), len(right)
    assert ex.check(right).credit == ex.check(plain).credit == 1
    for key in right:
        assert ex.check(dict.fromkeys(right, ...) | {key: right[key]}).credit == 1 / n, key
        assert ex.check({key: plain[key]}).credit == 1 / n, key
        for spoilt in (None, -987.6):
            assert ex.check(plain | {key: spoilt}).credit == (n - 1) / n, key


def test_a_list_of_separate_values_has_parts_and_a_vector_or_a_function_has_none():
    ex = exercise("4.2", "s001")
    right = answer_from(ex, read_solution("4.2").code)
    feedback = ex.check([..., right[1], 0, right[3]])
    assert feedback.credit == 0.5 and "Right so far: proposal 2, proposal 4" in feedback.message
    ex = exercise("11.1", "s001")
    assert ex.check([answer_from(ex, read_solution("11.1").code)[0], 0]).credit == 0
    assert exercise("1.3").check(lambda df, xn, xp, tol: 0).credit == 0
    assert exercise("1.6").check(...).credit == 0
