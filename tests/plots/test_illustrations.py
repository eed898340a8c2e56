"""The geometry of the lessons' drawings, which nbval cannot see."""

import numpy as np
import pytest
from matplotlib import pyplot

from numopt_course.plots import illustrations


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("kappa", [3, 10])
def test_conjugate_directions_are_perpendicular_only_on_the_round_map(kappa):
    rho = (kappa - 1) / (kappa + 1)
    steepest = [[kappa, 1], [rho * kappa, -rho], [rho**2 * kappa, rho**2]]
    figure = illustrations.draw_conjugate_directions(kappa, [*steepest[:2], [0, 0]], steepest)
    products = []
    for ax in figure.axes:
        first, second = np.diff(ax.lines[-1].get_xydata(), axis=0)
        products.append(first @ second)
        assert ax.get_aspect() == 1
    assert products[0] > 1 and products[1] == pytest.approx(0, abs=1e-12)
    assert all(ring.width == pytest.approx(ring.height) for ring in figure.axes[1].patches)


def test_rods_turn_towards_the_field_only_where_they_are_twisted():
    rest, twisted = illustrations.draw_liquid_crystal([0, 90, 0]).axes

    def rods(ax):
        return np.array([np.diff(r.get_xydata(), axis=0)[0] for r in ax.lines if r.get_gid()])

    assert rods(rest)[:, 1] == pytest.approx([0, 0, 0])
    assert rods(twisted)[[0, 2]] == pytest.approx(rods(rest)[[0, 2]])
    field = [text for text in twisted.texts if not text.get_text()][-1]
    along, rod = np.subtract(field.xy, field.xyann), rods(twisted)[1]
    assert rod[1] / rod[0] == pytest.approx(along[1] / along[0])


def test_the_arrows_span_a_channel_a_wall_and_the_chip():
    (ax,) = illustrations.draw_channels().axes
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
    axes = illustrations.draw_clusters(clusters, bond=1.3).axes
    assert {ax.get_title(): len(ax.lines) for ax in axes} == {"square": 4, "small": 6, "large": 0}
