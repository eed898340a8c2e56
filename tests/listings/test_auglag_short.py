"""auglag's listing, and what lesson 16 says of it."""

import re

import nbformat
import pytest
from pytest import approx

from benchmarks.last_bit import Disturbed
from numopt_course import auglag
from numopt_course.book.part2.auglag import PROBLEMS
from numopt_course.book.short_forms import read_table
from numopt_course.listings.auglag_short import auglag_short, inside_disk, objective
from tools.notebooks import LESSONS, listing_text

DISK = [{"type": "ineq", "fun": inside_disk}]


@pytest.fixture(scope="module")
def lesson():
    cells = nbformat.read(LESSONS / "16_constraints.ipynb", as_version=4).cells
    return "\n".join(cell.source for cell in cells)


def test_it_finds_the_full_routines_answer_and_multipliers(capsys):
    f = lambda x: (x[0] - 2) ** 2 + (x[1] - 1) ** 2
    constraints = [
        {"type": "ineq", "fun": lambda x: 1 - x[0] ** 2 / 4 - x[1] ** 2},
        {"type": "eq", "fun": lambda x: x[0] - 2 * x[1] + 1},
        {"type": "ineq", "fun": lambda x: 5 - x[0]},
    ]
    x, err = auglag_short(f, [2, 2], constraints)
    full = auglag(f, [2, 2], constraints, display="off")
    assert err <= 1e-6 and x == approx(full.x, abs=1e-5)
    assert read_table(capsys.readouterr().out).rows[-1][3:6] == approx(full.multipliers, abs=1e-4)


def test_another_maths_library_would_print_the_same_table(capsys):
    outputs = set()
    for f in [objective, *(Disturbed(objective, seed) for seed in range(4))]:
        auglag_short(f, [0, 0], DISK)
        outputs.add(capsys.readouterr().out)
    assert len(outputs) == 1


def test_without_the_price_it_stays_where_the_lesson_says(lesson, capsys):
    source, names = listing_text("auglag_short"), {}
    old, new = re.search(r"```diff\n- *(.+)\n\+ *(.+)\n```", lesson).groups()
    assert source in lesson and source.count(old) == 1
    exec(source.replace(old, new), names)
    x, err = names["auglag_short"](objective, [0, 0], DISK)
    assert "Out of iterations: after 50" in capsys.readouterr().out
    assert f"$({x[0]:.5f}, {x[1]:.5f})$" in lesson and f"stays at {err:.3f}" in lesson


def test_the_longer_vessel_costs_what_the_lesson_says(lesson):
    bounds = [*PROBLEMS["vessel"]["bounds"][:3], (10, 210)]
    longer = auglag(**PROBLEMS["vessel"] | {"bounds": bounds}, display="off")
    assert f"from 5885.3 to {longer.fun:.1f}," in lesson
