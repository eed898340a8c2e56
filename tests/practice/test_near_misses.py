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
        ("13.3", {"return rate": "return x - rate * g"}, "should be one number"),
        ("13.5", {"rate * gradient": "0.1 * gradient"}, "rate that you are given"),
        ("13.5", {"A.shape[1]": "2"}, "ValueError"),
        ("14.4", {"sy <= 0": "sy < 1e-20"}, "unchanged"),
        ("14.5", {"> start - 1e-4 * t * steepness": ">= start"}, "not fallen enough"),
        ("15.6", {"[x0]": "[0.5]"}, "x0 = 0.8"),
        ("16.4", {"return x, multiplier": "return multiplier, x"}, "Return x first"),
        ("17.3", {"np.argmin(ratios)": "np.argmax(tableau[:m, column])"}, "least ratio"),
        ("17.3", {"column] > 0": "column] >= 1"}, "least ratio"),
        ("17.3", {"    m = ": "    column = np.argmin(tableau[-1])\n    m = "}, "you are given"),
        ("17.3", {" / tableau[row, column]": ""}, "Divide it by the pivot"),
        ("18.4", {"(fx - value)": "(lowest - value)"}, "ends at 3,"),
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


def test_differences_of_differences_are_centred_differences():
    def newton(f, x, h, tol):
        slope = lambda g: lambda t: (g(t + h) - g(t - h)) / (2 * h)
        while abs(move := slope(f)(x) / slope(slope(f))(x)) >= tol:
            x -= move
        return x - move

    def hessian(f, x, h):
        slope = lambda g, e: lambda t: (g(t + e / 2) - g(t - e / 2)) / e.sum()
        return [[slope(slope(f, a), b)(x) for a in np.diag(h)] for b in np.diag(h)]

    assert exercise("2.3").check(newton) and exercise("5.4").check(hessian)


def test_a_line_search_after_the_solution_need_not_be_conjugate():
    def solve(times, b):
        x, g, d = 0 * b, -b, b
        for _ in b:
            if not g.any():
                break
            unit = d / np.linalg.norm(d)
            bent = times(unit)
            t = -(g @ unit) / (unit @ bent)
            x, new = x + t * unit, g + t * bent
            g, d = new, -new + (new @ new) / (g @ g) * d
        return x

    assert exercise("7.5").check(solve)


def test_the_absorber_needs_the_digits_that_it_asks_for():
    ex = exercise("4.6", "s417")
    right = answer_from(ex, read_solution("4.6").code)
    tuning = round(right["tuning"], 4)
    peak = ex.given.response(np.linspace(0.5, 1.5, 2001), tuning).max()
    assert ex.check({"tuning": tuning, "peak": round(peak, 3)})
    assert not ex.check(right | {"tuning": right["tuning"] + 1.8e-4})
    assert not ex.check(right | {"peak": right["peak"] * 0.9985})
    assert "handbook" in ex.check(right | {"tuning": 1 / (1 + ex.given.mu)}).message
