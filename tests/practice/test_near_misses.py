"""Worked solutions with one edit: what fails, what is blamed, and what is still right."""

import numpy as np
import pytest

from numopt_course.practice import exercise
from numopt_course.practice.solutions import answer_from, read_solution


def edited(id, edits):
    """The feedback on an exercise's solution after these replacements."""
    ex, code = exercise(id, "s417"), str(read_solution(id).code)
    for old, new in edits.items():
        assert old in code
        code = code.replace(old, new)
    return ex.check(answer_from(ex, code))


PENALTY = "f(x) + mu * sum(max(0, g(x)) ** 2 for g in constraints)"
WALL = "f(x) if all(g(x) <= 0 for g in constraints) else float('inf')"
SECANT = "b - fb * (b - a) / (fb - fa)"
LARGEST = "np.max(np.abs(points - best))"


@pytest.mark.parametrize(
    "id, edits, words",
    [
        ("1.3", {"    return (xn + xp) / 2": "        return (xn + xp) / 2"}, "inside the loop"),
        ("1.3", {"xp - xn > tol": "xp - xn < tol"}, "took no step"),
        ("3.4", {"1.618": "2"}, "1.618 times as long"),
        ("3.4", {"return a, b, c": "return b - 1e6, b, b + 1e6"}, "three points in a row"),
        ("3.4", {"a, b, fb = b, c, fc": "b, fb = c, fc"}, "three points in a row"),
        ("5.4", {"h[i], h[j]": "h[i], h[i]", "4 * h[i] * h[j]": "4 * a * b"}, "How far does each"),
        ("5.4", {"h[i], h[j]": "h[i], h[i]"}, "How far does each"),
        ("5.4", {"H[j, i] = ": "", "return H": "return H + H.T"}, "diagonal is twice"),
        ("5.4", {"x.copy()": "x"}, "the same array"),
        ("9.4", {LARGEST: "np.linalg.norm(points - best, axis=1).max()"}, "not the distance"),
        ("10.3", {SECANT: "(a + b) / 2"}, "the midpoint"),
        ("12.4", {PENALTY: WALL}, "from [4.0, 3.0]"),
        ("12.4", {PENALTY: WALL, "x0, 1.0": "[0.2, 0.3], 1.0"}, "Not yet"),
        ("12.4", {"x0, 1.0": "x0, 1e12"}, "Not yet"),
    ],
)
def test_a_non_solution_fails_for_its_own_reason(id, edits, words):
    feedback = edited(id, edits)
    assert feedback.status == "wrong" and words in feedback.message


@pytest.mark.parametrize(
    "id, edits",
    [
        ("1.3", {"return (xn + xp) / 2": "return xn"}),
        ("3.4", {"1.618": "(1 + 5**0.5) / 2", "return a, b, c": "return sorted([a, b, c])"}),
        ("5.4", {"H[j, i] = ": "", "return H": "return (H + np.tril(H, -1).T).tolist()"}),
        ("9.4", {"small and level": "bool(small and level)"}),
        ("10.3", {SECANT: "(a * fb - b * fa) / (fb - fa)"}),
        ("12.4", {"mu *= 10": "mu *= 100"}),
        ("12.4", {"mu *= 10": "mu *= 4", "mu * sum": "mu / 2 * sum"}),
        ("12.4", {"amoeba(penalised, x,": "amoeba(penalised, x0,"}),
    ],
)
def test_another_way_to_solve_it_passes(id, edits):
    feedback = edited(id, edits)
    assert feedback.correct, feedback.message


def test_the_absorber_needs_the_digits_that_it_asks_for():
    ex = exercise("4.6", "s417")
    right = answer_from(ex, read_solution("4.6").code)
    tuning = round(right["tuning"], 4)
    peak = ex.given.response(np.linspace(0.5, 1.5, 2001), tuning).max()
    assert ex.check({"tuning": tuning, "peak": round(peak, 3)})
    assert not ex.check(right | {"tuning": right["tuning"] + 1.8e-4})
    assert not ex.check(right | {"peak": right["peak"] * 0.9985})
    assert "handbook" in ex.check(right | {"tuning": 1 / (1 + ex.given.mu)}).message
