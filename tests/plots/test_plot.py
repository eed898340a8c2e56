"""The data in plot's figures, which nbval cannot see."""

import math
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import numopt_course as nc
from numopt_course import matlab, plot
from numopt_course.plots import contours, curve, save

OFF = {"display": "off"}


def f(x):
    return math.exp(x) - math.sqrt(x)


def valley(x):
    return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] ** 2 * x[1] ** 2 + 4


def draw(*results, **options):
    return plot(*results, ax=Figure().subplots(), **options)


def drawn(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def data(ax, gid):
    return [line.get_xydata() for line in drawn(ax, gid)]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_importing_the_package_loads_no_drawing_code():
    code = "import sys, numopt_course; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "numopt_course.plots" in loaded.split()
    assert "matplotlib" not in loaded and "plots.svg" not in loaded


def test_bisection_shows_the_curve_and_the_tables_brackets():
    result = nc.bisect_opt1(f, 0.1, 1, **OFF)
    ax = draw(result)
    brackets = [tuple(xy[:, 0]) for xy in data(ax, "bracket")]
    assert brackets == [(0.1, 1), *(row[1:3] for row in result.table.rows[:6])]
    ((xs, ys),) = (xy.T for xy in data(ax, "objective"))
    assert np.isnan(ys[xs < 0]).all() and (xs < 0).any()
    assert ys[xs >= 0] == pytest.approx([f(x) for x in xs[xs >= 0]])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "f(x)")


@pytest.mark.parametrize(("sign", "goal"), [(1, "min"), (-1, "max")])
def test_newtons_parabola_is_the_right_way_up(sign, goal):
    def bowl(x):
        return sign * ((x - 1) ** 2 + 2)

    ax = draw(nc.nrnd_opt1(bowl, 3, goal=goal, **OFF))
    xs, ys = data(ax, "parabola")[0].T
    assert ys == pytest.approx(bowl(xs))
    assert data(ax, "end")[0][0] == pytest.approx([1, 2 * sign])
    assert f"{goal}imum" in legend(ax)


def test_a_maximisers_points_lie_on_its_curve():
    ((xs, ys),) = (p.T for p in data(draw(nc.brent(math.sin, 0, 1, 3, goal="max", **OFF)), "path"))
    assert ys == pytest.approx(np.sin(xs))


def test_amoeba_shows_its_path_and_simplices_and_keeps_nfev_and_rcparams():
    result = nc.amoeba(valley, [1, 3], **OFF)
    nfev, settings = result.nfev, dict.copy(matplotlib.rcParams)
    ax = draw(result)
    assert data(ax, "path")[0].tolist() == [list(row[1:3]) for row in result.table.rows]
    triangles = drawn(ax, "simplices")[0].get_segments()
    assert len(triangles) == 66
    assert {tuple(point) for point in triangles[0]} == {(1, 3), (1.01, 3), (1, 3.03)}
    assert (result.nfev, dict.copy(matplotlib.rcParams)) == (nfev, settings)


def test_coordinate_search_shows_its_stencils():
    ax = draw(nc.coordinate_search(valley, [1, 3], **OFF))
    arms = drawn(ax, "stencils")[0].get_segments()
    assert np.array(arms[:2]).tolist() == [[[2, 3], [0, 3]], [[1, 4], [1, 2]]]


def test_a_saddle_gets_no_star():
    ax = draw(nc.nrnd_optn("x1^2 - x2^2", [1, 1], **OFF))
    assert drawn(ax, "end")[0].get_marker() == "X"
    assert "stopped: saddle" in legend(ax)


def test_runs_overlay_in_one_call_or_in_several():
    runs = [nc.amoeba(valley, [1, 3], **OFF), nc.conjgrad(valley, [9, -2], **OFF)]
    for ax in (draw(*runs), draw(runs), plot(runs[1], ax=draw(runs[0]))):
        assert {"amoeba", "conjgrad"} <= set(legend(ax))
        assert len({line.get_color() for line in drawn(ax, "path")}) == 2
        assert ax.get_xlim()[0] < 0 and ax.get_xlim()[1] > 9 and ax.get_ylim()[1] > 7


def test_labels_are_shown_as_typed():
    run = nc.brent(f, 0.1, 0.2, 0.4, **OFF)
    ax = draw(run, run, labels=["$\\bad{$", "_mine"])
    ax.figure.draw_without_rendering()
    assert [text.strip() for text in legend(ax)] == ["\\$\\bad{\\$", "_mine"]


def test_convergence_is_measured_from_the_best_run_so_a_stalled_one_looks_stalled():
    def bowl(x):
        return 5 + float(x @ (x * [1, 2, 3]))

    good, short = (nc.amoeba(bowl, [1, 2, 3], maxit=n, **OFF) for n in (999, 9))
    ax = draw(good, short)
    assert ax.get_yscale() == "log"
    gaps = np.array(short.table.column("f")) - 5
    assert data(ax, "convergence")[1][:, 1] == pytest.approx(gaps)
    assert legend(ax)[1].endswith("(out of iterations)")
    assert data(draw(short), "convergence")[0][:, 1].tolist() == short.table.column("f")


def test_matlab_solvers_are_taken_as_they_come():
    ax = draw(matlab.fzero(matlab.humps, [-1, 1]))
    assert data(ax, "end")[0][0] == pytest.approx([-0.131618, 0], abs=1e-6)
    ax = draw(matlab.fminbnd(matlab.humps, 0.3, 1), kind="convergence")
    assert data(ax, "convergence")[0][:, 0].tolist() == list(range(9))
    ax = draw(matlab.lsqnonneg([[1, 0], [0, 1]], [-1, 2]))
    assert data(ax, "path")[0].tolist() == [[0, 0], [0, 2]]


def test_multistart_marks_each_distinct_minimum():
    starts = [[1, 1], [-1, 1], [2, 2], [-3, -3]]
    many = nc.multistart(nc.amoeba, "(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2", starts, **OFF)
    ax = draw(many)
    assert len(drawn(ax, "path")) == 4
    assert len({line.get_color() for line in drawn(ax, "path")}) == 3
    found = sorted(data(ax, "minima")[0].round(2).tolist())
    assert found == [[-3.78, -3.28], [-2.81, 3.13], [3, 2]]


def test_a_fit_shows_data_model_and_residuals():
    x, y = np.arange(5.0), np.array([1, 3.2, 4.9, 7.1, 9])
    result = nc.fit("a + b*x", x, y, [1, 1], sigma=0.1, labels=("time", "$"), **OFF)
    ax = draw(result)
    below = ax.figure.axes[1]
    line = np.polyfit(x, y, 1)
    assert data(ax, "data")[0].T.tolist() == [x.tolist(), y.tolist()]
    xs, ys = data(ax, "fit")[0].T
    assert ys == pytest.approx(np.polyval(line, xs))
    assert data(below, "residuals")[0][:, 1] == pytest.approx(y - np.polyval(line, x))
    assert (below.get_xlabel(), ax.get_ylabel()) == ("time", "\\$")
    assert draw(result, kind="path").get_xlabel() == "a"


def test_a_fit_to_several_predictors_shows_data_against_the_model():
    x = np.array([[0, 1, 2, 3.0], [1, 0, 5, 2]])
    result = nc.fit(lambda x, a, b: a * x[0] + b * x[1], x, [2, 1, 12, 7.1], [1, 1], **OFF)
    fitted, measured = data(draw(result), "data")[0].T
    assert fitted == pytest.approx(result.x @ x) and measured.tolist() == [2, 1, 12, 7.1]


def test_crowded_data_are_thinned_but_keep_their_outlier():
    x = np.linspace(0, 1, 200_000)
    y = 2 * x
    y[77_777] = 9
    points = data(draw(nc.fit("b*x", x, y, [1], **OFF)), "data")[0]
    assert len(points) < 5000 and points[:, 1].max() == 9


def test_helpers_set_a_window_that_a_run_keeps():
    ax = contours("(x1-1)^2 + 4*x2^2", (-3, 3), (-2, 2), ax=Figure().subplots())
    lines = [p for c in ax.collections if not len(c.get_facecolor()) for p in c.get_paths()]
    assert len(lines) > 8
    for path in lines[2:]:
        heights = (path.vertices[:, 0] - 1) ** 2 + 4 * path.vertices[:, 1] ** 2
        assert np.ptp(heights) < 0.02 * heights.mean()
    plot(nc.conjgrad("(x1-1)^2 + 4*x2^2", [0, 1], **OFF), ax=ax)
    assert (ax.get_xlim(), ax.get_ylim(), drawn(ax, "objective")) == ((-3, 3), (-2, 2), [])
    ax = curve("x^2", -1, 2, ax=Figure().subplots(), lw=3, label="square")
    xs, ys = data(ax, "function")[0].T
    assert ys == pytest.approx(xs**2) and ax.get_xlim() == (-1, 2)


@pytest.mark.parametrize(("ending", "start"), [("PNG", b"\x89PNG"), ("svg", b"<?"), ("pdf", b"%P")])
def test_save_writes_a_new_file_and_keeps_an_old_one(tmp_path, ending, start):
    result, path = nc.brent(f, 0.1, 0.2, 0.4, **OFF), tmp_path / f"figure.{ending}"
    path.write_bytes(b"mine")
    with pytest.raises(FileExistsError):
        save(result, path)
    assert path.read_bytes() == b"mine"
    save(result, path, overwrite=True)
    assert path.read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda r: plot(), "no run"),
        (lambda r: plot(f), "curve or contours"),
        (lambda r: plot(r, kind="pie"), "convergence"),
        (lambda r: plot(r, kind="path"), "one variable"),
        (lambda r: plot(r, labels=["a", "b"]), "each of the 1"),
        (lambda r: plot(r, xlim=(1, 1)), "two different"),
        (lambda r: plot(r, ax=[1]), "one matplotlib Axes"),
        (lambda r: save(r, "figure.txt"), ".png"),
        (lambda r: curve(valley, 0, 1, ax=Figure().subplots()), "TypeError"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call(nc.conjgrad(lambda x: x @ x, [1, 2, 3], **OFF))
