"""Pictures of runs with constraints, and the same runs from the command line."""

import shlex

import pytest
from matplotlib.figure import Figure

from numopt_course import auglag, plot, stepper
from numopt_course.cli import main
from numopt_course.plots.backdrop import tagged
from numopt_course.plots.drawings import track_of
from numopt_course.plots.stepping.frames import film_of


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("unit", [1, 1e-30])
def test_the_hatching_covers_what_is_forbidden_and_nothing_else(unit):
    limits = [f"{unit}*(x1^2 + x2^2) <= {unit}", "x1 == x2"]
    result = auglag("-x1 - x2", [0, 0], limits, bounds=(-0.5, None), display="off")
    ax = plot(result, ax=Figure().subplots(), xlim=(-2, 2), ylim=(-2, 2))
    assert {"forbidden", "equality holds"} <= set(legend(ax))
    (shade,) = (a for a in tagged(ax, "limits") if getattr(a, "filled", False))
    rings = shade.get_paths()[0].to_polygons()
    is_shaded = lambda p: sum(type(shade.get_paths()[0])(r).contains_point(p) for r in rings) % 2
    assert [is_shaded(p) for p in [(0.6, 0), (1.1, 0), (-0.7, 0), (0, -0.4)]] == [0, 1, 1, 0]


def test_one_variable_and_many():
    result = auglag("(x - 3)^2", [0], "x <= 2", display="off")
    assert "forbidden" in legend(plot(result, ax=Figure().subplots()))
    film = film_of(track_of(result))
    assert "#E69F00" in film.backdrops[0] and "multiplier becomes 2." in film.sentences[-1]
    many = auglag("sum(x.^2)", [1, 2, 3], "sum(x) == 3", display="off")
    assert plot(many, ax=Figure().subplots()).get_xlabel() == "round"
    assert f"{len(many.table)} frames" in repr(stepper(many))


def test_an_infeasible_run_ends_on_its_closest_point():
    result = auglag("x1^2 + x2^2", [3, 0], ["x1 <= 1", "x1 >= 2"], display="off")
    assert "closest point" in film_of(track_of(result)).sentences[-1]


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("auglag x+y 1 0 --subject-to x^2+y^2<=2", 0, "minimum at x = (-1, -1)"),
        ("auglag x1*x2 1 1 --max --constraint -x1-x2>=-4 --bounds -1:1,0:", 0, "x = (1, 3)"),
        ("auglag x1+x2 1 1 --bounds -pi:", 0, "x = (-3.14159, -3.14159)"),
        ("auglag x^2 1 --subject-to x>=2 --subject-to x<=1", 1, "No point was found"),
        ("auglag x^2 1 --bounds 0,1", 2, "LOW:HIGH"),
        ("amoeba x^2 1 --subject-to x>=2", 2, "Use auglag"),
        ("fminsearch x^2 1 --bounds 0:1", 2, "Use auglag"),
    ],
)
def test_numopt_run(line, status, words, capsys):
    assert main(["run", *shlex.split(line)]) == status
    assert words in "".join(capsys.readouterr())
