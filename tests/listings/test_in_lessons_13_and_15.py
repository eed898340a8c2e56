"""Lessons 13 and 15 hold their listings as they are, and tell the truth about changing them."""

import re

import nbformat
import pytest
from pytest import approx

from numopt_course.book.short_forms import LISTINGS, read_table
from tools.notebooks import LESSONS, listing_text


def cells(lesson):
    return nbformat.read(LESSONS / f"{lesson}.ipynb", as_version=4).cells


def changed(lesson, name):
    text = "\n".join(cell.source for cell in cells(lesson))
    ((old, new),) = re.findall(r"```diff\n- *(.+)\n\+ *(.+)\n```", text)
    source, names = (LISTINGS / f"{name}.py").read_text("ascii"), {}
    assert source.count(old) == 1
    exec(source.replace(old, new), names)
    return names[name], names["objective"]


@pytest.mark.parametrize("lesson", ["13_gradient_descent", "15_exact_derivatives"])
def test_the_lesson_holds_its_listings(lesson):
    held = {c.metadata.listing: c.source for c in cells(lesson) if "listing" in c.metadata}
    assert held and held == {name: listing_text(name) for name in held}


def test_steps_of_equal_length_never_settle(capsys):
    descend, f = changed("13_gradient_descent", "gradient_descent_short")
    descend(f, [-5, -2], rate=0.4, maxit=40)
    assert read_table(capsys.readouterr().out).column("x2")[-2:] == approx([-0.2, 0.2], abs=0.01)


def test_a_wrong_product_rule_changes_only_the_slopes(capsys):
    forward, f = changed("15_exact_derivatives", "forward_mode_short")
    forward(f, [2, 5])
    assert read_table(capsys.readouterr().out).rows == [
        (1, 11.652071, 0.5, 5.5),
        (2, 11.652071, -0.283662, 1.716338),
    ]
