"""The geometry of the lessons' labelled drawings, which nbval cannot see."""

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

from numopt_course import amoeba
from numopt_course.plots import lesson_diagrams


@pytest.fixture(autouse=True)
def no_screen():
    matplotlib.use("Agg")
    yield
    pyplot.close("all")


def part(ax, gid):
    (artist,) = (artist for artist in ax.get_children() if artist.get_gid() == gid)
    return artist


def test_each_outcome_of_a_golden_step_is_a_bracket_in_golden_proportion():
    titles = []
    for ax in lesson_diagrams.draw_golden_step().axes:
        f = dict(part(ax, name).get_xydata()[0] for name in "axub")
        for name, width in [("before", 1), ("after", 0.618034)]:
            a, x, b = part(ax, name).get_xdata()
            assert f[a] > f[x] < f[b]
            assert b - a == pytest.approx(width, abs=1e-5)
            assert max(x - a, b - x) == pytest.approx(0.618034 * width, abs=1e-5)
        titles.append((ax.get_title()[-3:], a == 0))
    assert titles == [("$b$", True), ("$a$", False)]


def test_the_arch_has_lesson_5s_dimensions():
    (ax,) = lesson_diagrams.draw_arch().axes
    assert part(ax, "with no load").get_xydata().tolist() == [[-50, 0], [0, 30], [50, 0]]
    assert "(mm)" in ax.get_xlabel() and "(mm)" in ax.get_ylabel()


@pytest.mark.parametrize(
    ("move", "trial_values"),
    [
        ("reflect", [1.5]),
        ("expand", [0, -1]),
        ("contract outside", [2.5, 2.2]),
        ("contract inside", [4, 2.5]),
        ("shrink", [4, 4]),
    ],
)
def test_each_drawn_move_is_the_one_that_the_amoeba_makes(move, trial_values):
    triangles = {
        patch.get_gid(): patch.get_xy()[:3].tolist()
        for ax in lesson_diagrams.draw_simplex_moves().axes
        for patch in ax.patches
    }
    values, seen = iter([1, 2, 3, *trial_values]), {}

    def f(x):
        if tuple(x) not in seen:
            seen[tuple(x)] = next(values, 9)
        return seen[tuple(x)]

    row = amoeba(f, [0, 0], simplex=triangles["start"], maxit=2, display="off").snapshots[1]
    assert row["move"] == move
    assert np.allclose(sorted(row["simplex"].tolist()), sorted(triangles[move]))


def test_the_two_circles_just_hold_the_ring():
    theta = np.radians(np.arange(0, 360, 5))
    deviations = lambda x: (4 - x[0]) * np.cos(theta) + np.cos(3 * theta)
    figure = lesson_diagrams.draw_roundness(theta, deviations, {"off": [0, 0], "on": [4, 0]})
    assert [ax.get_title() for ax in figure.axes] == ["off: 10.00 µm", "on: 2.00 µm"]
    for ax in figure.axes:
        inner, outer, ring = ax.patches
        radii = np.hypot(*ring.get_xy().T)
        assert (inner.radius, outer.radius) == pytest.approx((radii.min(), radii.max()))


@pytest.mark.parametrize("kappa", [3, 10])
def test_conjugate_directions_are_perpendicular_only_on_the_round_map(kappa):
    rho = (kappa - 1) / (kappa + 1)
    steepest = [[kappa, 1], [rho * kappa, -rho], [rho**2 * kappa, rho**2]]
    figure = lesson_diagrams.draw_conjugate_directions(kappa, [*steepest[:2], [0, 0]], steepest)
    products = []
    for ax in figure.axes:
        first, second = np.diff(ax.lines[-1].get_xydata(), axis=0)
        products.append(first @ second)
        assert ax.get_aspect() == 1
    assert products[0] > 1 and products[1] == pytest.approx(0, abs=1e-12)
    assert all(ring.width == pytest.approx(ring.height) for ring in figure.axes[1].patches)


def test_rods_turn_towards_the_field_only_where_they_are_twisted():
    rest, twisted = lesson_diagrams.draw_liquid_crystal([0, 90, 0]).axes

    def rods(ax):
        return np.array([np.diff(r.get_xydata(), axis=0)[0] for r in ax.lines if r.get_gid()])

    assert rods(rest)[:, 1] == pytest.approx([0, 0, 0])
    assert rods(twisted)[[0, 2]] == pytest.approx(rods(rest)[[0, 2]])
    field = [text for text in twisted.texts if not text.get_text()][-1]
    along, rod = np.subtract(field.xy, field.xyann), rods(twisted)[1]
    assert rod[1] / rod[0] == pytest.approx(along[1] / along[0])


def test_the_arrows_span_a_channel_a_wall_and_the_chip():
    (ax,) = lesson_diagrams.draw_channels().axes
    chip, first, second, *_ = ax.patches
    spans = {
        name.get_text(): np.hypot(*np.subtract(arrow.xy, arrow.xyann))
        for arrow, name in zip(ax.texts, ax.texts[1:], strict=False)
        if name.get_text() and not arrow.get_text()
    }
    wall = second.get_x() - first.get_x() - first.get_width()
    sizes = {"w": first.get_width(), "s": wall, "H": first.get_height(), "L": chip.get_width()}
    assert spans == pytest.approx(sizes)


def test_each_cluster_has_a_panel_and_only_near_atoms_are_joined():
    square = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    clusters = {"square": square, "small": 0.5 * square, "large": 2 * square}
    axes = lesson_diagrams.draw_clusters(clusters, bond=1.3).axes
    assert {ax.get_title(): len(ax.lines) for ax in axes} == {"square": 4, "small": 6, "large": 0}
