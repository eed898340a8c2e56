"""MATLAB's solvers at exact zeros, ties and limits, and the layout of their plots."""

import math
from unittest.mock import ANY, Mock

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

from numopt_course.matlab import fminbnd, fzero, live, optimplotfunccount, optimplotfval
from numopt_course.matlab.fminsearch import has_converged


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("side", [1, -1])
def test_fzeros_search_counts_an_exact_zero_as_negative(sign, side):
    # From 50 the first round reaches 48.6 and 51.4, and the second 48 and 52.
    def f(x):
        ahead = side * (x - 50)
        return sign * (1 if ahead < 1 else 0 if ahead < 1.7 else -1)

    x, fval, exitflag, output = fzero(f, 50)
    assert (fval, exitflag, output.intervaliterations) == (0, 1, 1 if sign > 0 else 2)
    assert 1 <= side * (x - 50) < 1.7


def test_fzero_suspects_a_pole_only_if_f_has_grown_past_both_ends():
    for height, exitflag in [(2, 1), (3, 1), (4, -5)]:
        f = lambda x, h=height: {0: -1, 2: 3}.get(x, math.copysign(h, x - 0.7))
        assert fzero(f, [0, 2]).exitflag == exitflag


def test_fminsearch_compares_the_worst_vertex_with_the_best():
    points = np.zeros((3, 2))
    assert has_converged(points, [0, 0, 1e-4], 1e-4, 1e-4)
    assert not has_converged(points, [0, 0, 2e-4], 1e-4, 1e-4)


def test_a_value_at_the_edge_of_overflow_is_no_minimum():
    assert [fminbnd(lambda x, v=v: v, 0, 1).exitflag for v in (-9e299, -1e300)] == [1, 0]


@pytest.mark.parametrize(("count", "grid"), [(1, (1, 1)), (3, (3, 1)), (4, (2, 2)), (5, (3, 2))])
def test_panels_go_into_two_columns_when_there_are_more_than_three(count, grid):
    window = live.LiveFigure("fzero", [print] * count)
    plt.close(window.figure)
    places = [panel.get_subplotspec().get_geometry()[:3] for panel in window.panels]
    assert places == [(*grid, k) for k in range(count)]


def test_counts_are_marked_in_whole_numbers():
    options = {"MaxIter": 1, "PlotFcns": [optimplotfval, optimplotfunccount], "Display": "off"}
    figure = fminbnd(math.cos, 0, 5, options).output.figure
    plt.close(figure)
    ticks = np.concatenate([figure.axes[0].get_xticks(), figure.axes[1].get_yticks()])
    assert ticks == approx(ticks.round())


def test_a_notebook_is_given_one_picture_which_is_then_updated():
    figure = live.LiveFigure("fminbnd", [optimplotfval])
    figure.notebook = notebook = Mock()
    figure.redraw()
    figure.redraw()
    notebook.display.assert_called_once_with(ANY, raw=True, display_id=True)
    notebook.display.return_value.update.assert_called_once_with(ANY, raw=True)
    plt.close(figure.figure)


def test_only_none_or_an_empty_list_stands_for_no_options():
    assert fminbnd("x^2", -1, 2, []).exitflag == 1
    for options in (["Display", "iter"], 0, ""):
        with pytest.raises(TypeError, match="options must come from optimset"):
            fminbnd("x^2", -1, 2, options)


def test_the_figure_grows_with_its_panels():
    sizes = [live.LiveFigure("f", [optimplotfval] * n).figure.get_size_inches() for n in (1, 4)]
    plt.close("all")
    assert sizes[1][0] > 1.4 * sizes[0][0] and sizes[1][1] > 1.4 * sizes[0][1]
