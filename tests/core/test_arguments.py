"""Arguments are converted if they can be, and otherwise refused by name."""

import math
from fractions import Fraction

import numpy as np
import pytest

from numopt_course import amoeba, bisect_opt1, brent, conjgrad, coordinate_search, mnbrak, nrnd_optn
from numopt_course.common.console import describe, show_point
from numopt_course.common.extras import require
from numopt_course.core.arguments import as_count, as_lengths, as_number, as_simplex, as_vector


@pytest.mark.parametrize("two", [2, 2.0, np.float32(2), np.uint8(2), [2], [[2]], Fraction(4, 2)])
def test_one_number_in_any_form(two):
    assert type(as_number("a", two)) is float
    assert as_number("a", two) == 2


@pytest.mark.parametrize("given", [[1, 2], (1, 2), range(1, 3), [[1, 2]], [[1], [2]]])
def test_a_vector_in_any_form(given):
    vector = as_vector("x0", given)
    assert (vector.dtype, vector.tolist()) == (np.float64, [1, 2])


def test_the_smallest_and_largest_that_are_allowed():
    assert as_vector("x0", 3).tolist() == [3]
    assert as_number("a", -1.7e308) == -1.7e308
    assert [repr(as_count("maxit", n)) for n in (1, 1e4)] == ["1", "10000"]
    assert as_lengths("step", 0.5, 3).tolist() == [0.5] * 3
    assert as_lengths("step", [1e-300, 2], 2).tolist() == [1e-300, 2]
    assert as_simplex([0, 1], 1).tolist() == [[0], [1]]


def test_a_simplex_may_mix_units():
    vertices = [[1, 0], [1 + 1e10, 1e-10], [1 + 1e10, 3e-10]]
    assert as_simplex(vertices, 2).tolist() == vertices


@pytest.mark.parametrize(
    ("a", "error", "words"),
    [
        ("1", TypeError, "a must be one real number, but it is '1'"),
        (None, TypeError, "it is None"),
        (True, TypeError, "it is True"),
        (1j, TypeError, "it is 1j"),
        (10**400, TypeError, r"it is 10{56}\.\.\.\.$"),
        (math.sin, TypeError, "it is a function"),
        ([1, 2], TypeError, "holds 2.*amoeba"),
        (math.nan, ValueError, "a must be finite"),
        (-math.inf, ValueError, "a must be finite"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_not_a_number(a, error, words):
    with pytest.raises(error, match=words):
        mnbrak(abs, a, 5)


@pytest.mark.parametrize(
    ("routine", "arguments", "error", "words"),
    [
        (amoeba, {"x0": []}, ValueError, r"x0 must be a flat list.*\(0,\)"),
        (amoeba, {"x0": np.eye(2)}, ValueError, r"x0 must be a flat list.*\(2, 2\)"),
        (amoeba, {"x0": [1, [2, 3]]}, TypeError, "x0 must be a list of real numbers"),
        (amoeba, {"x0": [1, math.inf]}, ValueError, "x0 must be finite"),
        (amoeba, {"xtol": 0}, ValueError, "xtol must be greater than 0"),
        (amoeba, {"ftol": -1}, ValueError, "ftol must be greater than 0, but it is -1"),
        (amoeba, {"simplex": [[0, 0], [1, 1]]}, ValueError, "hold 3 points of 2 numbers"),
        (amoeba, {"simplex": [0, 1, 2]}, ValueError, r"its shape is \(3,\)"),
        (amoeba, {"simplex": [[1, 0], [2, 1], [4, 3]]}, ValueError, "no volume"),
        (amoeba, {"simplex": [[0, 5], [1, 5], [2, 5]]}, ValueError, "no volume"),
        (conjgrad, {"tol": 0}, ValueError, "tol must be greater than 0"),
        (conjgrad, {"maxit": 0}, ValueError, "maxit must be a whole number"),
        (conjgrad, {"maxit": 2.5}, ValueError, "maxit must be a whole number.*2.5"),
        (conjgrad, {"goal": "minimum"}, ValueError, 'goal must be one of "min", "max"'),
        (conjgrad, {"display": False}, ValueError, "display must be one of.*False"),
        (conjgrad, {"line_search": "exact"}, ValueError, "line_search must be one of"),
        (conjgrad, {"formula": np.ones(2)}, ValueError, r"formula.*array of shape \(2,\)"),
        (conjgrad, {"grad": [1, 2]}, TypeError, "grad must be a function"),
        (conjgrad, {"f": 3.0}, TypeError, "f must be a function.*without parentheses"),
        (conjgrad, {"f": ["x1", "x2"]}, TypeError, "f must be a function"),
        (nrnd_optn, {"step": [1, 2, 3]}, ValueError, "step must be.*list of 2"),
        (coordinate_search, {"step": [1, 0]}, ValueError, "step must be.*greater than 0"),
    ],
)
def test_bad_arguments_are_refused_before_anything_prints(routine, arguments, error, words, capsys):
    with pytest.raises(error, match=words):
        routine(**{"f": lambda x: x @ x, "x0": [1, 2]} | arguments)
    assert capsys.readouterr().out == ""


def test_each_argument_is_called_by_its_own_name():
    with pytest.raises(ValueError, match="step must be greater than 0"):
        bisect_opt1(abs, -1, 2, step=0)
    with pytest.raises(TypeError, match="cx must be one real number"):
        brent(abs, -1, 0, "2")


def test_how_points_and_values_are_written():
    assert show_point(-0.0) == "0"
    assert show_point(7) == "7"
    assert show_point(math.pi) == "3.14159"
    assert show_point([math.pi, 2e-7], 3) == "(3.14, 2e-07)"
    assert show_point(np.arange(8)) == "(0, 1, 2, 3, 4, 5, 6, 7)"
    assert show_point(np.arange(9)) == "(0, 1, 2, …, 8)"
    assert describe("a" * 58) == repr("a" * 58)
    assert describe("a" * 59) == "'" + "a" * 56 + "..."


def test_a_missing_extra_is_named_with_the_way_to_install_it():
    with pytest.raises(ValueError, match=r"(?s)Grading needs no_such, from.*\.\[instructor\]"):
        require("instructor", "Grading", "numpy", "no_such")


@pytest.mark.parametrize(("extra", "ways"), [("notebooks", 3), ("instructor", 1)])
def test_an_instructor_is_sent_to_a_clone_and_a_student_to_any_source(extra, ways):
    with pytest.raises(ValueError, match="In a clone") as caught:
        require(extra, "This", "no_such")
    assert str(caught.value).count("pip install") == ways
