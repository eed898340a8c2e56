"""On positive x of ordinary size, the routines take the steps of Codes 8.1 to 8.3.

The references here are the bare formulas of Sections 8.2 and 8.6, with none of the guards.
"""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from numopt_course import bisect_opt1, nrnd_opt1, nrnd_optn
from numopt_course.problems import rosenbrock

SHAPES = [
    lambda z: z + 1 / z,
    lambda z: z * math.log(z) - z,
    lambda z: math.cosh(z - 1) + 3,
    lambda z: z**4 - 4 * z,
    lambda z: (z - 1) ** 2,
    lambda z: -z * math.exp(-z),
]
quick = settings(max_examples=120, derandomize=True, deadline=None)
sizes = st.floats(-2, 2.5).map(lambda exponent: 10**exponent)


def step(x):
    return min(0.01 * x, 0.01)


def slope(f, x, h):
    return (f(x + h) - f(x - h)) / (2 * h)


@quick
@given(st.sampled_from(SHAPES), sizes, st.floats(0.3, 0.9), st.floats(1.1, 3))
def test_code_8_1(shape, size, left, right):
    f = lambda x: shape(x / size)
    xn, xp = left * size, right * size
    result = bisect_opt1(f, xn, xp, display="off")
    fn, fp, rows = slope(f, xn, step(xn)), slope(f, xp, step(xp)), []
    while not rows or rows[-1][-1] > 1e-6:
        middle = (xn + xp) / 2
        there = slope(f, middle, step(xp))
        xn, fn, xp, fp = (xn, fn, middle, there) if there > 0 else (middle, there, xp, fp)
        rows.append((len(rows) + 1, xn, xp, fn, fp, (xp - xn) / xp))
    assert result.table.rows == rows
    assert (result.x, result.success) == (middle, True)


@quick
@given(st.sampled_from(SHAPES), sizes, st.floats(0.7, 0.93) | st.floats(1.07, 1.25))
def test_code_8_2(shape, size, start):
    f = lambda x: shape(x / size)
    x, rows = start * size, []
    result = nrnd_opt1(f, x, display="off")
    while not rows or rows[-1][-1] > 1e-6:
        h = step(x)
        first, second = slope(f, x, h), (f(x + h) - 2 * f(x) + f(x - h)) / h**2
        new = x - first / second
        rows.append((len(rows) + 1, x, first, second, new, abs(new - x) / new if rows else 100))
        x = new
    assert np.array(result.table.rows) == approx(np.array(rows), rel=1e-6, abs=1e-9 / size)
    assert result.success


@pytest.mark.parametrize("x0", [[0.8, 2.5, 0.35], [1.2, 1.7, 0.2], [0.9, 2.1, 0.31]])
def test_code_8_3(x0):
    def f(x):
        a, b, c = x - [1, 2, 0.3]
        return math.cosh(a) + b**2 + b**4 + 3 * c**2 + a * b / 2 + b * c + a * b * c

    x, rows = np.array(x0), [(0, *x0, None, None)]
    while len(rows) == 1 or rows[-1][-1] > 1e-6:
        moves = np.diag([step(v) for v in x])
        g = np.array([(f(x + u) - f(x - u)) / (2 * u.sum()) for u in moves])
        mixed = lambda u, v, x=x: f(x + u + v) - f(x + u - v) - f(x - u + v) + f(x - u - v)
        hessian = np.array([[mixed(u, v) / (4 * u.sum() * v.sum()) for u in moves] for v in moves])
        np.fill_diagonal(hessian, [(f(x + u) - 2 * f(x) + f(x - u)) / (u @ u) for u in moves])
        move = -np.linalg.inv(hessian) @ g
        x = x + move
        rows.append((len(rows), *x, np.sqrt(np.mean(g**2)), np.sqrt(np.mean(move**2))))
    result = nrnd_optn(f, x0)
    assert result.table.rows[0] == rows[0]
    assert np.array(result.table.rows[1:]) == approx(np.array(rows[1:]), rel=1e-6, abs=1e-11)
    assert result.success


@pytest.mark.parametrize("start", [[0.5, 0.5], [3, 5], [2, 2], [-1.2, 1]])
def test_where_the_books_step_is_too_long_newton_goes_on_with_a_shorter_one(start, capsys):
    result = nrnd_optn(rosenbrock, start)
    assert (result.success, result.x) == (True, approx([1, 1], abs=1e-4))
    *_, last_row, note, verdict = capsys.readouterr().out.splitlines()
    assert last_row.split()[0] == str(result.nit) and verdict == result.message
    assert note.startswith("After row ") and note.endswith("went on with a shorter step.")


def test_so_does_bisection(capsys):
    result = bisect_opt1(lambda x: math.exp(300 * (x - 1)) - 300 * x, 0.5, 1.5)
    assert (result.success, result.x) == (True, approx(1, abs=1e-5))
    assert "went on with a shorter step" in capsys.readouterr().out


def test_a_step_of_the_students_that_is_too_long_is_admitted_and_the_advice_works():
    result = nrnd_optn(rosenbrock, [3, 5], step=0.01)
    assert (result.status, result.x[1]) == ("stalled", approx(0.96, abs=0.005))
    assert "step=1e-05" in result.message
    assert nrnd_optn(rosenbrock, [3, 5], step=1e-5).x == approx([1, 1], abs=1e-6)


def test_a_start_close_to_the_answer_ends_where_the_listing_does():
    f = lambda x: math.exp(x) - math.sqrt(x)
    for result, rows in [(bisect_opt1(f, 0.175, 0.176), 13), (nrnd_opt1(f, 0.1763), 3)]:
        assert (round(result.x, 6), result.nit, result.success) == (0.175870, rows, True)


def test_the_students_own_step_is_used_as_given():
    seen = []
    nrnd_opt1(lambda x: seen.append(x) or (x - 1) ** 2, 3, step=0.25)
    assert {2.75, 3.25, 0.75, 1.25} <= set(seen)
    result = bisect_opt1(lambda x: math.exp(x) - 2 * x, -1, 2, step=1)
    assert result.x == approx(math.log(2 / math.sinh(1)), rel=1e-5)
    assert result.status == "stalled"
