"""The simplex listing makes the full routine's pivots, and does what lesson 17 says."""

import re

import nbformat
import numpy as np
import pytest
from pytest import approx

from numopt_course import linprog
from numopt_course.book.part2.linprog import BEALE, GRIVA, KLEE_MINTY, WYNDOR
from numopt_course.book.short_forms import read_table
from numopt_course.listings.linprog_short import linprog_short
from tools.notebooks import LESSONS, listing_text


@pytest.mark.parametrize(
    ("c", "A", "b"), [GRIVA, *((-np.array(c), A, b) for c, A, b in (WYNDOR, KLEE_MINTY))]
)
def test_it_has_the_full_routines_rows(c, A, b, capsys):
    x, err = linprog_short(c, A, b)
    short, full = read_table(capsys.readouterr().out), linprog(c, A, b, display="off")
    assert (x, err, short.columns) == (approx(full.x), 0, full.table.columns)
    assert short.rows == [approx(row, abs=1e-6) for row in full.table]


def test_it_owns_up_to_a_cycle_no_limit_and_a_bad_start(capsys):
    linprog_short(*BEALE, maxit=20)
    assert "Out of iterations" in capsys.readouterr().out
    assert linprog_short([-1, -1], [[1, 0]], [1])[1] == np.inf
    assert linprog_short([1], [[-1]], [-2])[1] == 2


def test_the_lessons_change_is_blands_rule(capsys):
    cells = nbformat.read(LESSONS / "17_linear_programming.ipynb", as_version=4).cells
    (source,) = (cell.source for cell in cells if "listing" in cell.metadata)
    assert source == listing_text("linprog_short")
    old, new = re.search(r"```diff\n- (.+)\n\+ (.+)", "\n".join(c.source for c in cells)).groups()
    names = {}
    exec(source.replace(old, new), names)
    names["linprog_short"]([-3, -5], *WYNDOR[1:])
    walk = [row[1:3] for row in read_table(capsys.readouterr().out)]
    assert walk == [(0, 0), (4, 0), (4, 3), (2, 6)]
    assert names["linprog_short"](*BEALE)[0] == approx([0.04, 0, 1, 0])
