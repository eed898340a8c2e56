"""The steps of fzero, in shapes and words."""

from itertools import compress
from typing import Any

import numpy as np

from ..scene import Mark, Scene, band, brackets, dots, lift, number, place
from ..track import Drawing, Intervals, Track


def _interval(track: Track, s: dict[str, Any]) -> Scene:
    """A round of the search for a sign change, or the interval that it ends with."""
    a, b = s["a"], s["b"]
    held = dots(track, "held", [a, b], "a", "b")
    fa, fb = held.points[:, 1]
    crossed = np.sign(fa) * np.sign(fb) <= 0
    if a == b:
        sentence = f"The search starts at {place(track, a)}, where f is {number(fa, 3)}."
        first = track.snapshots[:8][-1]
        focus = lift(track, [a, first["a"], first["b"]])
        return Scene(sentence, focus, [dots(track, "new", a, "start")])
    verdict = "the signs agree, so the next round looks √2 times as far"
    if s["step"] == "initial":
        verdict = "closing in on the change of sign starts from the end where f is nearer to 0"
    elif crossed:
        verdict = "the sign changes, so the interval is wide enough"
    elif not np.isfinite([fa, fb]).all():
        verdict = "the search cannot go on"
    sentence = (
        f"f is {number(fa, 3)} at {place(track, a, b)} and {number(fb, 3)} at "
        f"{place(track, b, a)}: {verdict}."
    )
    return Scene(sentence, held.points, [band("held" if crossed else "old", (a, b)), held])


def _interpolant(known: Any) -> Mark:
    """x as a polynomial in f through the known points, by Lagrange's formula."""
    xs, fs = np.array(known).T
    heights = np.abs(fs).max() * np.sinh(np.linspace(-8, 8, 201)) / 700
    curve = np.full(len(heights), xs[0])
    for j in range(1, len(xs)):
        others = np.delete(fs, j)
        curve += (xs[j] - xs[0]) * np.prod((heights[:, None] - others) / (fs[j] - others), axis=1)
    return Mark("line", "model", np.column_stack([curve, heights]))


def root(track: Track, k: int) -> Scene:
    s = track.snapshots[k]
    if s["step"] not in ("bisection", "interpolation"):
        return _interval(track, s)
    was = track.snapshots[k - 1]
    u = s["b"] if s["a"] in (was["a"], was["b"]) else s["a"]
    marks = [band("old", (was["a"], was["b"])), band("held", (s["a"], s["b"]))]
    why = "Interpolation cannot be trusted here, so the interval is bisected"
    if s["points"]:
        marks += [_interpolant(s["points"]), Mark("dots", "model", np.array(s["points"]))]
        why = "The line through two known points crosses zero"
        if len(s["points"]) == 3:
            why = "The sideways parabola through three known points crosses zero"
    sentence = f"{why} at {place(track, u, was['x'])}"
    if abs(fu := track.f.at(u)) <= 1e-11 * abs(track.values[0]):
        # Which of these last steps is taken, and the sign of f, are decided by rounding.
        sentence = f"The step goes to {place(track, u, was['x'])}, where f is practically zero."
    else:
        end = "right" if u == s["b"] else "left"
        sentence += f", where f is {number(fu, 2)}; by its sign, that point replaces the {end} end."
    focus = [x for x in (was["a"], was["b"], u) if abs(x - u) <= 8 * abs(u - was["x"])]
    marks += [dots(track, "held", [was["a"], was["b"]], "a", "b"), dots(track, "new", u, "new")]
    return Scene(sentence, lift(track, focus), marks)


def intervals(track: Track) -> Intervals:
    """Those that close in on the root; or, if there are none, every other round of the search."""
    rows = brackets(track)
    closing = [s["step"] not in ("search", "initial interval") for s in track.snapshots]
    return list(compress(rows, closing)) or rows[1::2]


DRAWINGS = {
    "fzero": Drawing(
        root,
        "The darker band is where the sign changes, and the dashed line the interpolation.",
        is_root=True,
        intervals=intervals,
        intervals_name="intervals",
    )
}
