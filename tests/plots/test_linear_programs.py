"""The walk over the polygon, in plot and stepper."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from numopt_course import linprog, plot, stepper
from numopt_course.book.part2.linprog import BEALE, WYNDOR
from numopt_course.plots.backdrop import tagged

TURN = np.linspace(0, 6.2, 60)
CIRCLE = np.column_stack([np.cos(TURN), np.sin(TURN)]), np.ones(60)


def test_the_whole_polygon_is_in_view_and_each_line_has_its_slacks_name():
    ax = plot(linprog(*WYNDOR, goal="max", display="off"), ax=Figure().subplots())
    left, right, bottom, top = ax.axis()
    assert left < 0 and right > 4 and bottom < 0 and top > 6
    spots = {text.get_text(): text.get_position() for text in ax.texts}
    for i, (row, limit) in enumerate(zip(*WYNDOR[1:], strict=True), 1):
        assert np.dot(row, spots[f"s{i} = 0"]) == pytest.approx(limit)


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (([2, 3], [[-1, -1], [-1, -3]], [-4, -6]), "phase 2 starts there, with f = 9"),
        (([3, 5], [[-1, -1], [1, 1]], [-4, 2]), "misses the constraints by 2"),
        (([-1, -1], [[1, -2], [-1, 1]], [2, 1]), "until s1 falls to 0"),
        (([1, 2], None, None, [[1, 1]], [3], (-2, 2)), "moves to (2, 1)"),
        (([1, 2], *CIRCLE, None, None, (None, None)), "-x2 enters"),
        (([-1], [[2]], [5]), "moves to 2.5"),
        (([1, 1],), "starts at (0, 0)"),
        (BEALE, "degenerate"),
    ],
)
def test_every_kind_of_run_is_drawn_and_told(program, words):
    result = linprog(*program, display="off")
    assert words in stepper(result)._repr_html_()
    ax = plot(result, ax=Figure().subplots())
    assert bool(tagged(ax, "limits")) == (len(result.x) <= 2)
