"""The listings that have no full routine: Adam and forward mode."""

import cmath

import numpy as np
import pytest
from pytest import approx

from numopt_course.book.short_forms import read_table
from numopt_course.listings import forward_mode_short as dual
from numopt_course.listings.adam_short import adam_step


def test_adam_equals_its_weighted_sums_written_out():
    gradients = np.random.RandomState(0).normal(1, 2, (300, 3)) * [1e-3, 1, 1e3]
    m = s = np.zeros(3)
    for k, g in enumerate(gradients, start=1):
        move, m, s = adam_step(g, m, s, k, 0.01)
        ages = np.arange(k)[::-1]
        mean = np.average(gradients[:k], axis=0, weights=0.9**ages)
        square = np.average(gradients[:k] ** 2, axis=0, weights=0.999**ages)
        assert move == approx(-0.01 * mean / (np.sqrt(square) + 1e-8), rel=1e-9)


@pytest.mark.parametrize("x", [[0.7, 1.9], [3, -2], [0.2, 0]])
def test_every_rule_of_forward_mode_agrees_with_the_complex_step(x, capsys):
    def f(x):
        product = dual.multiply(x[0], x[1])
        top = dual.subtract(dual.exp(dual.sin(product)), dual.log(dual.multiply(x[0], x[0])))
        return dual.divide(top, dual.add(dual.constant(9), product))

    def g(a, b):
        return (cmath.exp(cmath.sin(a * b)) - cmath.log(a * a)) / (9 + a * b)

    right = [g(x[0] + 1e-20j, x[1]).imag * 1e20, g(x[0], x[1] + 1e-20j).imag * 1e20]
    assert dual.forward_mode_short(f, x) == approx(right, rel=1e-13)
    assert read_table(capsys.readouterr().out).column("difference") == approx(right, abs=1e-6)
