"""Labelled diagrams for the lessons, whose code would teach nothing in a cell."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Ellipse, Polygon, Rectangle
from numpy.typing import ArrayLike

from ..common.types import Array
from ..methods.brent import GOLDEN_SECTION
from .backdrop import plain, tidy
from .palette import PALETTE

BLACK, BLUE, GREY, RED = (PALETTE[name] for name in ("black", "blue", "grey", "red"))


def _label(ax: Axes, text: str, point: Any, offset: tuple[float, float], **style: Any) -> None:
    """Write text at a distance, in printer's points, from a place in the drawing."""
    style = {"ha": "center", "va": "center"} | style
    ax.annotate(text, tuple(point), xytext=offset, textcoords="offset points", **style)


def _arrow(ax: Axes, tail: Any, head: Any, *, colour: str = "black", style: str = "-|>") -> None:
    look = {"arrowstyle": style, "color": PALETTE[colour], "lw": 1.4, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(head), tuple(tail), arrowprops=look)


def _bracket(ax: Axes, points: Sequence[float], height: float, name: str, colour: str) -> None:
    ax.plot(points, [height] * 3, "|-", color=colour, markersize=10, gid=name)
    for left, right in zip(points, points[1:], strict=False):
        middle, backing = (left + right) / 2, {"color": "white", "pad": 2}
        _label(ax, f"{right - left:.3f}", (middle, height), (0, 10), color=colour, bbox=backing)
    _label(ax, name, (points[0], height), (-6, 0), color=colour, ha="right")


def draw_golden_step() -> Figure:
    """The two outcomes of one golden-section step, on a bracket from 0 to 1."""
    a, x, b = 0.0, GOLDEN_SECTION, 1.0
    u = x + GOLDEN_SECTION * (b - x)
    figure, axes = pyplot.subplots(1, 2, figsize=(7.6, 3.4), layout="constrained")
    grid = np.linspace(a, b, 101)
    for ax, bottom in zip(axes, (0.3, 0.65), strict=True):
        heights = {point: 0.1 + 2 * (point - bottom) ** 2 for point in (a, x, u, b)}
        higher = heights[u] > heights[x]
        ax.plot(grid, 0.1 + 2 * (grid - bottom) ** 2, color=BLACK)
        for name, (point, height) in zip("axub", heights.items(), strict=True):
            colour = RED if name == "u" else BLACK
            ax.vlines(point, -0.5, height, color=GREY, linestyle=":", linewidth=0.8)
            ax.plot(point, height, "s" if name == "u" else "o", color=colour, gid=name)
            _label(ax, f"${name}$", (point, height), (0, 12), color=colour, fontsize=13)
        _bracket(ax, (a, x, b), -0.2, "before", BLACK)
        _bracket(ax, (a, x, u) if higher else (x, u, b), -0.5, "after", BLUE)
        title = "$f(u)$ is higher: drop $b$" if higher else "$f(u)$ is lower: drop $a$"
        ax.set(title=title, xlim=(-0.22, 1.08), ylim=(-0.6, 1.3))
        ax.axis("off")
    return figure


def _spring(ax: Axes, foot: Any, joint: Any) -> None:
    along = joint - foot
    across = np.array([-along[1], along[0]]) / math.hypot(*along)
    fractions = np.array([0, *np.linspace(0.3, 0.7, 12), 1])
    swings = np.array([0, 0, *[2, -2] * 5, 0, 0])
    ax.plot(*(foot + np.outer(fractions, along) + np.outer(swings, across)).T, color=BLUE)


def draw_arch() -> Figure:
    """Lesson 5's arch of two elastic bars: at rest, under its load, and snapped through."""
    feet, joint = np.array([[-50.0, 0.0], [50.0, 0.0]]), np.array([-6.0, 14.0])
    figure, ax = pyplot.subplots(figsize=(6.2, 3.9), layout="constrained")
    for height, style, name in [(30, "--", "with no load"), (-30, ":", "snapped through")]:
        ax.plot([-50, 0, 50], [0, height, 0], style, color=GREY, gid=name)
        _label(ax, name, (0, height), (0, math.copysign(10, height)))
    for k, foot in enumerate(feet, start=1):
        _spring(ax, foot, joint)
        ax.add_patch(Polygon(foot + np.array([[0, 0], [-3, -5], [3, -5]]), color=GREY))
        _label(ax, f"$k_{k}$, $L_{k}$", (foot + joint) / 2, (0, -24), color=BLUE, fontsize=12)
    ax.plot(*np.array([*feet, joint]).T, "o", color=BLACK, markerfacecolor="white")
    ax.arrow(joint[0], 24, 0, -8.5, width=0.5, head_width=2, length_includes_head=True, color=RED)
    _label(ax, "$P$", (joint[0], 21), (11, 0), color=RED, fontsize=12)
    _label(ax, "$(x_1, x_2)$", joint, (2, -20), fontsize=12)
    _label(ax, "$L_0$", (25, 15), (10, 10), fontsize=12)
    ax.set(xlabel="sideways position (mm)", ylabel="height (mm)", ylim=(-39, 39), aspect="equal")
    ax.spines[["top", "right"]].set_visible(False)
    return figure


def draw_simplex_moves() -> Figure:
    """The amoeba's triangle before and after each kind of move."""
    b, s, w = np.array([[0.0, 0.0], [0.3, 1.0], [-1.0, 0.7]])
    c = (b + s) / 2
    trials = {"reflect": 1, "expand": 2, "contract outside": 0.5, "contract inside": -0.5}
    figure, panels = pyplot.subplots(2, 3, figsize=(8, 3.3), layout="constrained")
    for ax, name in zip(panels.flat, ["start", *trials, "shrink"], strict=True):
        after, title = [b, s, w], name
        if name in trials:
            after, title = [b, s, c + trials[name] * (c - w)], f"{name}: $t = {trials[name]}$"
            ax.plot(*np.array([w, c + max(trials[name], 0) * (c - w)]).T, ":", color=GREY)
        elif name == "shrink":
            after = [(vertex + b) / 2 for vertex in after]
        ax.add_patch(Polygon(after, color=PALETTE["sky"], alpha=0.6, gid=name))
        ax.add_patch(Polygon([b, s, w], fill=False, linestyle="--", color=BLACK))
        for letter, point, offset in [("b", b, (-9, -4)), ("c", c, (8, 5)), ("w", w, (-8, -4))]:
            ax.plot(*point, ".", color=BLACK)
            _label(ax, letter, point, offset, fontweight="bold")
        ax.set_title(title, loc="left", fontsize=11)
        ax.set(xlim=(-1.3, 2.5), ylim=(-0.2, 1.1), aspect="equal")
        ax.axis("off")
    return figure


def draw_roundness(
    theta: ArrayLike, deviations: Callable[[Any], ArrayLike], centres: Mapping[str, Any]
) -> Figure:
    """A ring's profile about each named centre, between the two circles that just hold it.

    ``deviations(centre)`` gives the radial deviation at each angle of ``theta``, in micrometres.
    The ring's own radius is drawn far too small, so that the deviations can be seen.
    """
    profiles = {name: np.asarray(deviations(centre)) for name, centre in centres.items()}
    radius = 2 * max(abs(profile).max() for profile in profiles.values())
    size = (3 * len(centres), 3.2)
    figure, axes = pyplot.subplots(1, len(centres), figsize=size, layout="constrained")
    for ax, (name, profile) in zip(np.ravel(axes), profiles.items(), strict=True):
        r = radius + profile
        for edge in (r.min(), r.max()):
            ax.add_patch(Circle((0, 0), edge, fill=False, linestyle="--", color=BLUE))
        outline = np.column_stack([r * np.cos(theta), r * np.sin(theta)])
        ax.add_patch(Polygon(outline, fill=False, color=RED, linewidth=1.8))
        ax.plot(0, 0, "+", color=BLACK)
        window = (-1.55 * radius, 1.55 * radius)
        ax.set(title=f"{name}: {np.ptp(r):.2f} µm", xlim=window, ylim=window, aspect="equal")
        ax.axis("off")
    return figure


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
