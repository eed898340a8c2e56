"""The steps of the one-variable routines, in shapes and words."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.types import Array
from ...methods.brent import to_vertex
from ..landscape import Limits, drawable
from ..palette import PALETTE, style_of
from ..scene import (
    BRACKETS,
    Graph,
    Mark,
    Role,
    Scene,
    band,
    bracket_of,
    brackets,
    change,
    distance,
    dots,
    lift,
    number,
    place,
    words,
)
from ..track import Drawing, Track

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _tangent(track: Track, role: Role, x: float, slope: float, reach: float) -> Mark:
    t = np.array([-reach, reach])
    return Mark("line", role, np.column_stack([x + t, track.f.at(x) + slope * t]))


def _parabola(x: float, fx: float, slope: float, curvature: float, t: Array) -> Mark:
    return Mark("line", "model", np.column_stack([x + t, fx + t * (slope + curvature * t / 2)]))


def _measured_slopes(track: Track) -> Array:
    """Every slope in the table of a bisection, in order of x."""
    rows = np.array([row[1:5] for row in track.result.table.rows], dtype=np.float64)
    return np.unique(np.vstack([rows[:, [0, 2]], rows[:, [1, 3]]]), axis=0)


def bisection(track: Track, k: int) -> Scene:
    s, first = track.snapshots[k], track.snapshots[0]["before"]
    (left, right), x, slope = s["before"], s["x"], track.sign * s["slope"]
    kept, end = ("left", "xp") if s["slope"] > 0 else ("right", "xn")
    sign = "positive" if slope > 0 else "negative" if slope < 0 else "zero"
    sentence = (
        f"At the midpoint {place(track, x, left)} the slope is {sign} ({number(slope, 2)}), so the "
        f"{words(track).minimum} is in the {kept} half: the midpoint replaces {end}, and the "
        f"bracket is now {number((right - left) / 2, 2)} wide."
    )
    bands = [band("old", s["before"]), band("held", s["bracket"])]
    if right - left > (first[1] - first[0]) / 50:
        ends = dots(track, "held", s["before"], "xn", "xp")
        tangent = _tangent(track, "model", x, slope, (right - left) / 4)
        return Scene(sentence, ends.points, [*bands, tangent, ends, dots(track, "new", x, "mid")])
    # Close up, f is too level to show which way it slopes. The slope itself still crosses zero.
    known, xs = _measured_slopes(track), np.array([left, right, x])
    points = np.column_stack([xs, np.interp(xs, *known.T)])
    marks = [
        Mark("dots", "held", points[:2], ("xn", "xp")),
        Mark("dots", "new", points[2:], ["mid"]),
    ]
    return Scene(sentence, points, bands + marks, Graph("x", "slope f′(x)", known))


def newton(track: Track, k: int) -> Scene:
    s = track.snapshots[k]
    old, new = s["xold"], s["x"]
    slope, curvature = track.sign * s["slope"], track.sign * s["curvature"]
    fold, move = track.f.at(old), new - old
    far = distance(track, old, new)
    if far[0].isdigit():
        opens, tip = ("upwards", "lowest") if curvature > 0 else ("downwards", "highest")
        wrong = f", which is the wrong way for a {words(track).minimum}" * (s["curvature"] < 0)
        sentence = (
            f"At {place(track, old, new)} the slope is {number(slope, 3)} and the curvature "
            f"{number(curvature, 3)}, so the parabola that matches them opens {opens}{wrong}: "
            f"Newton moves {far} to the {'right' if move > 0 else 'left'}, to its {tip} point at "
            f"{place(track, new, old)}."
        )
    else:
        sentence = (
            f"At {place(track, old, new)} the estimated slope is practically zero, so the "
            "parabola's vertex is already here and Newton's step is negligible."
        )
    reach = max(abs(move), 1e-6 * abs(old))
    t = math.copysign(reach, move) * np.sinh(np.linspace(-3, 3.4, 120)) / 2 + move
    vertex = np.array([[new, fold + slope * move / 2]])
    marks = [
        _parabola(old, fold, slope, curvature, t),
        Mark("line", "old", np.vstack([vertex, lift(track, new)])),
        Mark("dots", "model", vertex, ["vertex"]),
        dots(track, "held", old, "xold"),
        dots(track, "new", new, "xnew"),
    ]
    return Scene(sentence, np.vstack([lift(track, [old, new, new + move / 2]), vertex]), marks)


def first_parabolas(ax: "Axes", track: Track, shown: Limits) -> Limits:
    for k, s in enumerate(track.snapshots[:3]):
        t = (s["x"] - s["xold"]) * np.linspace(-0.3, 1.35, 60)
        ys = track.f.at(s["xold"]) + track.sign * t * (s["slope"] + s["curvature"] * t / 2)
        label = None if k else "Newton's parabolas"
        style: dict[str, Any] = {"color": PALETTE["blue"], "label": label, "gid": "parabola"}
        ax.plot(s["xold"] + t, drawable(ys), "--", lw=1.1, **style)
        vertex = track.f.at(s["xold"]) + track.sign * s["slope"] * (s["x"] - s["xold"]) / 2
        ax.plot([s["x"]] * 2, [vertex, track.values[k]], ":", color=PALETTE["blue"], lw=1)
    room = 0.15 * (shown[1] - shown[0])
    return shown[0] - room * (track.sign > 0), shown[1] + room * (track.sign < 0)


def stride(track: Track, k: int) -> Scene:
    s, say = track.snapshots[k], words(track)
    a, b, c = (place(track, s[name], s["b" if name != "b" else "c"]) for name in "abc")
    moved = change(track, track.sign * s["fb"], track.sign * s["fc"])
    outcome = {
        "downhill": f"the way is still {say.downhill}, so the next stride is 1.618 times as long",
        "level": "the ground is level, so the next stride is 1.618 times as long",
        "too far": "that is too far, so the next stride is half as long",
        "turn round": f"this way is not {say.downhill}, so the search turns round",
        "bracket": f"bx is {say.lower} than both ends, so a {say.minimum} lies between {a} and {c}",
    }[s["outcome"]]
    held, new = dots(track, "held", [s["a"], s["b"]], "ax", "bx"), dots(track, "new", s["c"], "cx")
    span = band("held" if s["outcome"] == "bracket" else "old", bracket_of(s))
    sentence = f"On the stride from bx = {b} to cx = {c}, {moved}: {outcome}."
    return Scene(sentence, np.vstack([held.points, new.points]), [span, held, new])


def footprints(ax: "Axes", track: Track, shown: Limits) -> Limits:
    xs = np.unique([[s["a"], s["c"]] for s in track.snapshots])
    ax.plot(xs, track.heights(xs), ls="none", ms=5, **style_of(0), zorder=4)
    return shown


def _proposal(track: Track, was: dict[str, Any], u: float, step: str) -> tuple[str, list[Mark]]:
    """Why Brent's method tried u, and the shapes that show it."""
    x, w, v = was["x"], was.get("w", was["x"]), was.get("v", was["x"])
    at, side = place(track, u, x), "right" if u > x else "left"
    if step == "parabolic":
        fx, fw, fv = track.heights([x, w, v]).tolist()
        move = to_vertex(x, w, v, *(track.sign * value for value in (fx, fw, fv)))
        marks = [dots(track, "model", [w, v], "w", "v")]
        if math.isfinite(move):
            curvature = 2 * ((fw - fx) / (w - x) - (fv - fx) / (v - x)) / (w - v)
            reach = max(abs(w - x), abs(v - x), abs(u - x))
            t = move + reach * np.sinh(np.linspace(-6, 6, 160)) / 50
            marks.insert(0, _parabola(x, fx, -curvature * move, curvature, t))
        if abs(x + move - u) < 0.01 * abs(u - x):
            return f"The parabola through x, w and v has its vertex at u = {at}", marks
        return (
            "The vertex of the parabola through x, w and v is too near a known point to tell us "
            f"anything, so the shortest step allowed is taken, to u = {at}",
            marks,
        )
    if step == "golden":
        return f"A golden step goes 38.2% of the way into the larger ({side}) part, to u = {at}", []
    first = track.snapshots[0]
    h = max(1e-6 * (first["b"] - first["a"]), 1e-7 * abs(x))
    reach = max(abs(u - x), abs(w - x) * (step == "secant")) / 2.5
    marks = [
        _tangent(track, "model", p, (track.f.at(p + h) - track.f.at(p - h)) / (2 * h), reach)
        for p in ([x, w] if step == "secant" else [x])
    ]
    if step == "secant":
        marks.append(dots(track, "model", w, "w"))
        return f"The slopes at x and w, extended in a line, reach zero near u = {at}", marks
    if step == "closing":
        closed = f"The {words(track).downhill} side of x is closed"
        return f"{closed}, so one short step tests the {side} side, at u = {at}", marks
    return (
        f"The way {words(track).downhill} from x is to the {side}, so that side is bisected, "
        f"at u = {at}",
        marks,
    )


def brent(track: Track, k: int) -> Scene:
    s, say = track.snapshots[k], words(track)
    a, b = s["a"], s["b"]
    if k == 0:
        held = dots(track, "held", [a, b], "a", "b")
        sentence = (
            f"The search for a {say.minimum} starts between a = {place(track, a, b)} and "
            f"b = {place(track, b, a)}, from x = {place(track, s['x'], a)}."
        )
        return Scene(
            sentence, held.points, [band("held", (a, b)), held, dots(track, "new", s["x"], "x")]
        )
    was, u = track.snapshots[k - 1], s["u"]
    why, marks = _proposal(track, was, u, s["step"])
    if s["x"] == u:
        verdict = f"u is the new best point and x becomes the {'left' if u > was['x'] else 'right'}"
    else:
        verdict = f"x stays the best point and u becomes the {'right' if u > was['x'] else 'left'}"
    moved = change(track, track.values[k - 1], track.f.at(u))
    if moved.endswith("hardly changes"):
        moved = f"f is {'no worse' if s['x'] == u else 'no better'}"
    sentence = f"{why}; there {moved}, so {verdict} end of a bracket {number(b - a, 2)} wide."
    # One end of the bracket can lag far behind, and would hide the step if it had to be in view.
    near = [was["x"], u, *(x for mark in marks if mark.shape == "dots" for x in mark.points[:, 0])]
    step = abs(u - was["x"])
    focus = [x for x in near if abs(x - u) <= 35 * step]
    focus += [x for x in (was["a"], was["b"]) if abs(x - u) <= 8 * step]
    marks = [band("old", (was["a"], was["b"])), band("held", (a, b)), *marks]
    marks += [dots(track, "held", [was["a"], was["b"], was["x"]], "a", "b", "x")]
    return Scene(sentence, lift(track, focus), [*marks, dots(track, "new", u, "u")])


def rejected(ax: "Axes", track: Track, shown: Limits) -> Limits:
    xs = np.array([s["u"] for s in track.snapshots if s["u"] != s["x"]])
    look: dict[str, Any] = {"color": PALETTE["blue"], "zorder": 3, "gid": "rejected"}
    ax.plot(xs, track.heights(xs), "x", label="tried, but no better", **look)
    return shown


_BRACKET = "The shaded band is the bracket after the step, and the paler one is the part dropped."
DRAWINGS = {
    "bisect_opt1": Drawing(
        bisection,
        f"{_BRACKET} Once the bracket is narrow, the graph shows the measured slope instead of f.",
        start="first midpoint",
        intervals=lambda track: [(0, track.snapshots[0]["before"]), *brackets(track)],
    ),
    "nrnd_opt1": Drawing(
        newton,
        "The dashed parabola comes from finite differences, so close up it can part from f.",
        origin="xold",
        on_curve=first_parabolas,
    ),
    "mnbrak": Drawing(
        stride,
        "The band spans the three points, and darkens once it is a bracket.",
        end="best so far",
        intervals=lambda track: brackets(track)[-BRACKETS:],
        intervals_name="strides",
        on_curve=footprints,
    ),
    "brent": Drawing(
        brent,
        f"{_BRACKET} x is the best point before the step, and u the new one.",
        intervals=brackets,
        on_curve=rejected,
    ),
}
DRAWINGS["dbrent"] = DRAWINGS["fminbnd"] = DRAWINGS["brent"]
