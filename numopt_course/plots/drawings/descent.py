"""The steps of gradient descent, in shapes and words."""

import numpy as np

from ..scene import Mark, Scene, change, distance, dots, lift, number, place, words
from ..track import Drawing, Track
from .several_variables import plain_step


def descent(track: Track, k: int) -> Scene:
    scene, s, say = plain_step(track, k), track.snapshots[k], words(track)
    if "rate" not in s or (s["x"] == s["xold"]).all():
        return scene
    old, new, carried, halvings = s["xold"], s["x"], s["carried"], s["halvings"]
    rate = f"The rate is {number(s['rate'], 3)}"
    if halvings is not None:
        tries = f"after {halvings} halving{'s' * (halvings > 1)}" if halvings else "at once"
        rate = f"Backtracking accepts the rate {number(s['rate'], 3)} {tries}"
    way = f"The step {say.downhill}"
    # The move has two parts: the gradient's, as far as this corner, and then the momentum's.
    corner = new - carried
    if carried.any():
        way += ", with a share of the last move added,"
        parts = lift(track, [old, corner, new])
        scene.marks[:0] = [Mark("line", "model", parts), dots(track, "model", corner, "gradient")]
        scene.focus = np.vstack([scene.focus, parts])
    if halvings:
        refused = old + 2 * (corner - old)
        scene.marks.insert(0, dots(track, "old", refused, "too far"))
        scene.focus = np.vstack([scene.focus, lift(track, refused)])
    scene.sentence = (
        f"{rate}. {way} goes {distance(track, old, new)} to {place(track, new, old)}, and "
        f"{change(track, track.values[k - 1], track.values[k])}."
    )
    return scene


DRAWINGS = {
    "gradient_descent": Drawing(
        descent,
        "The arrow is this step. With momentum, the dashed line shows its two parts: first the "
        "gradient's, then the share of the last move.",
        stretch=8,
    )
}
