"""Drawings for lessons 7 to 12, whose code would distract from the lesson."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Polygon, Rectangle

from ..common.types import Array
from .backdrop import plain, tidy
from .palette import PALETTE

__all__ = ["draw_channels", "draw_clusters", "draw_conjugate_directions", "draw_liquid_crystal"]


def _arrow(ax: Axes, tail: Any, head: Any, *, colour: str = "black", style: str = "-|>") -> None:
    look = {"arrowstyle": style, "color": PALETTE[colour], "lw": 1.4, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(head), tuple(tail), arrowprops=look)


def draw_conjugate_directions(kappa: float, conjugate: Any, steepest: Any) -> Figure:
    """Two paths of three points in the valley x₁² + κx₂², and on a map that makes it round."""
    figure, axes = pyplot.subplots(1, 2, figsize=(8, 3.4), layout="constrained")
    conjugate, steepest = np.array(conjugate, dtype=float), np.array(steepest, dtype=float)
    radii = np.hypot(conjugate[:2, 0], np.sqrt(kappa) * conjugate[:2, 1])
    size = radii[0]
    maps = [(1.0, "The valley", "x₂"), (np.sqrt(kappa), "Stretched until it is round", "√κ x₂")]
    for ax, (stretch, title, label) in zip(axes, maps, strict=True):
        for radius in [*radii, *(radii[1] * np.array([0.25, 0.5, 0.75]))]:
            height = 2 * radius * stretch / np.sqrt(kappa)
            ax.add_patch(Ellipse((0, 0), 2 * radius, height, fill=False, color="0.75", lw=0.8))
        ours, theirs = conjugate * [1, stretch], steepest * [1, stretch]
        ax.plot(*theirs[1:].T, "s--", ms=4, color=PALETTE["red"], label="steepest descent")
        ax.plot(*ours.T, "o-", ms=4, color=PALETTE["blue"], label="conjugate directions")
        for name, tail, head in zip(["d₀", "d₁"], ours, ours[1:], strict=False):
            middle = (tail + head) / 2
            _arrow(ax, tail, middle, colour="blue")
            ax.annotate(name, middle, xytext=(4, -14), textcoords="offset points")
        ax.set(xlim=(-0.2 * size, 1.1 * size), ylim=(-0.45 * size, 0.45 * size), aspect="equal")
        ax.set(title=title, xlabel="x₁", ylabel=label)
        tidy(ax)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _in_perspective(x: Any, y: Any, z: Any) -> Array:
    """Where points fall on the page, when y runs away from the viewer and z is up."""
    return np.column_stack(np.broadcast_arrays(x + 0.45 * np.asarray(y), z + 0.3 * np.asarray(y)))


def draw_liquid_crystal(degrees: Sequence[float]) -> Figure:
    """A film at rest, and twisted by these angles at equal steps from one plate to the other."""
    figure, axes = pyplot.subplots(1, 2, figsize=(7, 3.6), layout="constrained")
    twisted, depth, ends = np.radians(degrees), 3.2, np.array([-0.85, 0.85])
    around = np.linspace(0, 2 * np.pi, 60)
    corners = np.array([-1.1, 1.1, 1.1, -1.1]), np.array([-1, -1, 1, 1])
    for ax, angles, title in zip(
        axes, [0 * twisted, twisted], ["No field", "Field on"], strict=True
    ):
        for z in (0, depth):
            plate = _in_perspective(*corners, z)
            ax.add_patch(Polygon(plate, color=PALETTE["sky"], alpha=0.35, lw=0))
            ax.text(1.4, z - 0.1, "glass", va="center")
        for z, angle in zip(np.linspace(0, depth, len(angles)), angles, strict=True):
            layer = _in_perspective(ends[1] * np.cos(around), ends[1] * np.sin(around), z)
            ax.add_patch(Polygon(layer, facecolor="0.95", edgecolor="0.7", lw=0.6))
            ax.plot(ends, [z, z], ":", color=PALETTE["black"], lw=1)
            rod = _in_perspective(ends * np.cos(angle), ends * np.sin(angle), z)
            ax.plot(*rod.T, color=PALETTE["blue"], lw=5, solid_capstyle="round", gid="rod")
        _arrow(ax, (-1.9, 0), (-1.9, depth))
        ax.text(-2.0, 0, "z = 0", ha="right", va="center")
        ax.text(-2.0, depth, "z = D", ha="right", va="center")
        ax.set(title=title, xlim=(-2.8, 2.3), ylim=(-0.4, depth + 0.4), aspect="equal")
        ax.set_axis_off()
    _arrow(axes[1], *_in_perspective(1.4, [-0.9, 0.9], depth / 2), colour="red")
    axes[1].text(1.45, depth / 2 - 0.3, "field E")
    axes[1].text(0.6, depth / 2 + 0.04, "θ")
    return figure


def draw_channels() -> Figure:
    """A cut across the cooling channels in the back of a chip, with their dimensions named."""
    figure, ax = pyplot.subplots(figsize=(6.2, 2.6), layout="constrained")
    ax.add_patch(Rectangle((0, 0), 11.2, 3.1, color="0.82"))
    for left in 0.7 + 2.1 * np.arange(5):
        ax.add_patch(Rectangle((left, 0.3), 1.4, 2, color=PALETTE["sky"]))
        _arrow(ax, (left + 0.7, 3.8), (left + 0.7, 3.1), colour="red")
    for name, tail, head, place in [
        ("w", (2.8, 1.3), (4.2, 1.3), (3.5, 1.6)),
        ("s", (4.2, 1.3), (4.9, 1.3), (4.55, 1.6)),
        ("H", (7.7, 0.3), (7.7, 2.3), (8.0, 1.3)),
        ("L", (0, -0.3), (11.2, -0.3), (5.6, -0.65)),
    ]:
        _arrow(ax, tail, head, style="<->")
        ax.text(*place, name, ha="center", va="center", style="italic")
    for name, x, y in [
        ("heat from the circuits", 5.6, 4.1),
        ("silicon", 1.4, 2.7),
        ("water", 1.4, 1.3),
    ]:
        ax.text(x, y, name, ha="center", va="center")
    ax.set(xlim=(-0.2, 11.4), ylim=(-0.9, 4.4), aspect="equal")
    ax.set_axis_off()
    return figure


def draw_clusters(clusters: Mapping[str, Array], bond: float) -> Figure:
    """A titled panel for each array of atoms, with a line between any two closer than ``bond``."""
    rows = (len(clusters) + 1) // 2
    figure = pyplot.figure(figsize=(6, 2.7 * rows), layout="tight")
    for k, (title, positions) in enumerate(clusters.items(), start=1):
        ax: Any = figure.add_subplot(rows, 2, k, projection="3d")
        atoms = positions - positions.mean(axis=0)
        atoms = atoms @ np.linalg.svd(atoms)[2].T  # turned to lie as flat as it can
        for pair in map(np.array, combinations(atoms, 2)):
            if np.linalg.norm(pair[0] - pair[1]) < bond:
                ax.plot(*pair.T, color=PALETTE["grey"])
        ax.scatter(*atoms.T, s=220, color=PALETTE["blue"], edgecolor="white")
        ax.set(title=plain(title), xlim=(-1, 1), ylim=(-1, 1), zlim=(-1, 1))
        ax.set_box_aspect((1, 1, 1), zoom=1.25)
        ax.view_init(elev=62, azim=-65)
        ax.set_axis_off()
    return figure
