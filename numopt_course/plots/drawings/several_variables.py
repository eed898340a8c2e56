"""The steps of the routines for several variables, in shapes and words."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ...common.types import Array
from ..landscape import drawable
from ..palette import PALETTE
from ..scene import Mark, Scene, change, distance, dots, lift, number, place, trail, words
from ..track import Drawing, Track

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: How many simplices or stencils are drawn. Later ones are too small to see.
SHAPES = 120


def plain_step(track: Track, k: int) -> Scene:
    """What can be said of any routine: where it went, and what that gained."""
    new = track.points[k]
    if k == 0:
        name = track.subject
        sentence = (
            f"The search starts at {place(track, new)}, where {name} is {number(track.values[0])}."
        )
    elif (new == track.points[k - 1]).all():
        sentence = f"The best point is still {place(track, new)}: this step found none better."
    else:
        old = track.points[k - 1]
        sentence = (
            f"The search moves {distance(track, old, new)} to {place(track, new, old)}, and "
            f"{change(track, track.values[k - 1], track.values[k])}."
        )
    if track.n > 2:
        return Scene(sentence, new)
    if k == 0:
        # The start is shown on a map of the first few steps.
        return Scene(
            sentence, lift(track, track.points[:3]), [dots(track, "new", new, "start")], square=True
        )
    move = lift(track, track.points[k - 1 : k + 1])
    marks = [*trail(track, k), Mark("arrow", "new", move), Mark("dots", "held", move[:1], ["from"])]
    return Scene(sentence, move, [*marks, Mark("dots", "new", move[1:], ["to"])], square=True)


def _downhill(track: Track, old: Array, new: Array, gradient: Array) -> list[Mark]:
    """An arrow the steepest way down, half as long as the step."""
    size = math.hypot(*gradient)
    if track.n == 1 or not 0 < size < math.inf:
        return []
    tip = old - gradient / size * math.hypot(*(new - old)) / 2
    return [Mark("arrow", "held", drawable([old, tip]), [f"steepest {words(track).downhill}"])]


def newton(track: Track, k: int) -> Scene:
    scene, s = plain_step(track, k), track.snapshots[k]
    if "hessian" not in s or not np.isfinite(s["hessian"]).all():
        return scene
    old, new, hessian = s["xold"], s["x"], track.sign * s["hessian"]
    # Signs are judged with the diagonal scaled to 1, so that the variables' units do not matter.
    units = np.sqrt(np.abs(np.diag(hessian)))
    units = np.where(units > 0, units, 1)
    bends = np.linalg.eigvalsh(np.nan_to_num(hessian / units / units[:, None]))
    shape, point = (
        ("a bowl", "bottom")
        if bends[0] > 0
        else ("a dome", "top")
        if bends[-1] < 0
        else ("a saddle", "centre")
    )
    curvatures = " and ".join(number(v, 3) for v in np.linalg.eigvalsh(hessian))
    scene.sentence = (
        f"The quadratic that matches f here is {shape} (Hessian eigenvalue{'s' * (track.n - 1)} "
        f"{curvatures}), so Newton moves {distance(track, old, new)} to its {point} at "
        f"{place(track, new, old)}, and {change(track, track.values[k - 1], track.values[k])}."
    )
    if track.n == 1:
        t = (new - old) * np.linspace(-1, 3, 80)
        ys = track.values[k - 1] + t * (track.sign * s["gradient"] + hessian[0] * t / 2)
        scene.marks.insert(0, Mark("line", "model", np.column_stack([old + t, ys])))
        return scene
    # The quadratic's contour through the old point: new + r*d, where r**2 * d'Hd is constant.
    angles = np.linspace(0, 2 * np.pi, 361)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]) / units
    radii = np.sqrt((old - new) @ hessian @ (old - new) / np.sum(rays @ hessian * rays, axis=1))
    contour = Mark("line", "model", drawable(new + radii[:, None] * rays))
    arrow = _downhill(track, old, new, s["gradient"])
    scene.marks = [contour, *arrow, *scene.marks]
    scene.focus = np.vstack([scene.focus, new + (new - old) / 2, *(mark.points for mark in arrow)])
    return scene


def line_search(track: Track, k: int) -> Scene:
    scene, s, say = plain_step(track, k), track.snapshots[k], words(track)
    if "beta" not in s:
        return scene
    old, new, far = s["xold"], s["x"], distance(track, s["xold"], s["x"])
    if not far[0].isdigit():
        scene.sentence = (
            f"The {say.lowest} point on the new line is a negligible distance away, so the search "
            f"stays at {place(track, new, old)}."
        )
    else:
        way = f"The line points straight {say.downhill}"
        if s["beta"]:
            beta = f"β = {number(s['beta'], 2)}" if abs(s["beta"]) > 1e-4 else "a tiny β"
            way = f"The line's direction is {say.downhill} plus {beta} times the last direction"
        scene.sentence = (
            f"{way}; its {say.lowest} point is {far} away, at {place(track, new, old)}, and "
            f"{change(track, track.values[k - 1], track.values[k])}."
        )
    if track.n == 2:
        line = Mark("line", "model", old + np.outer([-1e3, 1e3], new - old))
        arrow = _downhill(track, old, new, s["gradient"])
        scene.marks = [line, *arrow, *scene.marks]
        scene.focus = np.vstack([scene.focus, *(mark.points for mark in arrow)])
    return scene


def _why(track: Track, move: str, before: Array, mirror: Array, new: Array) -> str:
    """The reason for a move of the simplex ``before``, whose vertices are in order, best first."""
    best, worst, f_mirror, f_new = track.f([before[0], before[-1], mirror, new])
    gain = change(track, worst, f_new).removeprefix("the ")
    at = f"{place(track, new, before[-1])}, and its {gain}"
    if move == "expand":
        return (
            "Expand: the worst vertex's mirror image is the best point yet, so the vertex goes "
            f"twice as far, to {at}."
        )
    if move == "reflect":
        why = "beats another vertex"
        if track.sign * f_mirror < track.sign * best:
            why = "is the best point yet, but twice as far is no better"
        return f"Reflect: the worst vertex's mirror image {why}, so the vertex moves to {at}."
    if move == "contract outside":
        return (
            "Contract outside: the mirror image beats only the worst vertex, so that vertex "
            f"stops halfway out, at {at}."
        )
    if move == "contract inside":
        why = "is no better than the worst vertex" if np.isfinite(f_mirror) else "has no finite f"
        return (
            f"Contract inside: the mirror image {why}, so the worst vertex moves halfway to the "
            f"centroid, to {at}."
        )
    return (
        "Shrink: neither reflecting nor contracting helped, so the simplex halves in size "
        f"towards its best vertex, {place(track, before[0], before[-1])}."
    )


#: Where each move leaves the worst vertex, in steps from the centroid to its mirror image.
_REACH = {"expand": 2, "reflect": 1, "contract outside": 0.5, "contract inside": -0.5, "shrink": 1}


def simplex(track: Track, k: int) -> Scene:
    s, shape = track.snapshots[k], (track.n + 1, track.n)
    if np.shape(s.get("simplex", ())) != shape or not s.get("move"):
        return plain_step(track, k)
    now, move = lift(track, s["simplex"]), s.get("move", "")
    before = track.snapshots[k - 1].get("simplex") if k else None
    marks = [*trail(track, k), Mark("polygon", "held", now)]
    if move not in _REACH or before is None or np.shape(before) != shape:
        best = f"{place(track, s['x'])}, with f = {number(track.values[k])}"
        sentence = f"The first simplex has {len(now)} vertices, and the best is {best}."
        if move == "restart":
            sentence = (
                f"Restart: the simplex had closed up with {words(track).lower} ground nearby, so "
                f"a fresh one is built, whose best vertex is {best}."
            )
        names = ("best", "worst") if track.n == 1 else ("best", "", "worst")
        return Scene(sentence, now, [*marks, Mark("dots", "held", now, names)])
    centroid = before[:-1].mean(axis=0)
    mirror, new = (centroid + t * (centroid - before[-1]) for t in (1, _REACH[move]))
    marks += [
        Mark("polygon", "old", lift(track, before)),
        dots(track, "held", before[:-1], "best"),
        dots(track, "old", before[-1], "worst"),
    ]
    if track.n == 2:
        line = lift(track, [before[-1], new if move == "expand" else mirror])
        marks.insert(0, Mark("line", "model", line))
        marks.append(dots(track, "model", centroid, "centroid"))
    if move != "reflect":
        marks.append(dots(track, "old", mirror, "mirror"))
    marks.append(Mark("dots", "new", now) if move == "shrink" else dots(track, "new", new, "new"))
    focus = np.vstack([now, lift(track, before), lift(track, mirror)])
    return Scene(_why(track, move, before, mirror, new), focus, marks)


def stencil(track: Track, k: int) -> Scene:
    s, say = track.snapshots[k], words(track)
    if s.get("trials") is None:
        return plain_step(track, k)
    trials, step = lift(track, s["trials"]), number(s["step"], 3)
    centre = place(track, s["centre"], s["trials"][0])
    marks = [
        *trail(track, k),
        *(Mark("line", "held", arm) for arm in trials.reshape(-1, 2, 2) if track.n == 2),
    ]
    marks += [Mark("dots", "old", trials), dots(track, "held", s["centre"], "centre")]
    if s["move"] == "move":
        sentence = (
            f"Of the {len(trials)} points a step of {step} from {centre}, the {say.lowest} is "
            f"{place(track, s['x'], s['centre'])}, where "
            f"{change(track, track.values[k - 1], track.values[k])}, so the centre moves there."
        )
        marks += [Mark("arrow", "new", lift(track, [s["centre"], s["x"]]))]
        marks += [dots(track, "new", s["x"], say.lowest)]
    elif s["move"] == "halve":
        sentence = (
            f"None of the {len(trials)} points a step of {step} from {centre} is {say.lower} than "
            f"the centre, so the step is halved to {number(s['step'] / 2, 3)}."
        )
        marks.append(dots(track, "new", (s["trials"] + s["centre"]) / 2, "next"))
    else:
        sentence = f"There is {say.lower} ground near {centre}, so the search starts afresh."
    return Scene(sentence, trials, marks, square=True)


def _outline(ax: "Axes", name: str, shapes: list[Array]) -> None:
    from matplotlib.collections import LineCollection

    if shapes:
        lines = LineCollection(shapes, colors=PALETTE["blue"], linewidths=0.8, zorder=3)
        ax.add_collection(lines).set(label=name, gid=name)


def simplices(ax: "Axes", track: Track) -> None:
    corners = [s["simplex"] for s in track.snapshots[:SHAPES] if len(s["simplex"]) == 3]
    _outline(ax, "simplices", [drawable(points)[[0, 1, 2, 0]] for points in corners])


def stencils(ax: "Axes", track: Track) -> None:
    crosses = [drawable(s["trials"]) for s in track.snapshots[:SHAPES] if "trials" in s]
    _outline(ax, "stencils", [arm for cross in crosses for arm in (cross[:2], cross[2:])])
    if crosses:
        ax.plot(*np.vstack(crosses).T, ".", ms=4, color=PALETTE["blue"], zorder=3)


PLAIN = Drawing(plain_step, "The arrow is this step.")
DRAWINGS = {
    "nrnd_optn": Drawing(
        newton, "The dashed curve belongs to the quadratic that Newton fits to f."
    ),
    "conjgrad": Drawing(line_search, "The dashed line is the one searched.", stretch=8),
    "amoeba": Drawing(
        simplex,
        "The simplex is dotted before the move, and shaded after it.",
        on_contours=simplices,
    ),
    "coordinate_search": Drawing(
        stencil, "The open circles are the points of the stencil.", on_contours=stencils
    ),
}
DRAWINGS["fminsearch"] = DRAWINGS["amoeba"]
