"""A step of `bfgs`: the quadratic model that M stands for, and how far the search trusted it."""

import numpy as np

from ...common.types import Array
from ..landscape import drawable
from ..scene import Mark, Scene, change, distance, number, place, words
from ..track import Drawing, Track
from .several_variables import plain_step


def model_contour(old: Array, gradient: Array, inverse: Array) -> Array:
    """The ellipse through ``old`` on which the model is level. Its centre is the full step."""
    units = np.sqrt(np.diag(inverse))
    try:
        root = units[:, None] * np.linalg.cholesky(inverse / units / units[:, None])
    except np.linalg.LinAlgError:  # rounding has flattened it
        return np.empty((0, 2))
    angles = np.linspace(0, 2 * np.pi, 361)
    circle = np.hypot(*(gradient @ root)) * np.column_stack([np.cos(angles), np.sin(angles)])
    return drawable(old - inverse @ gradient + circle @ root.T)


def quasi_newton(track: Track, k: int) -> Scene:
    scene, s, say = plain_step(track, k), track.snapshots[k], words(track)
    if "inverse" not in s:
        return scene
    old, new, t = s["xold"], s["x"], s["t"]
    far, aim = distance(track, old, new), old - s["inverse"] @ s["gradient"]
    again = ""
    if not np.array_equal(old, track.snapshots[k - 1]["x"]):
        again = f"The verdict found {say.lower} ground nearby, so the search starts afresh there. "
    if not far[0].isdigit():
        scene.sentence = f"{again}The step is negligible, so x stays at {place(track, new, old)}."
        return scene

    how = "is accepted"
    if t != 1:
        how = f"is too {'long' if t < 1 else 'short'}, so the line search takes t = {number(t, 2)}"
    scene.sentence = (
        f"{again}The full step to the model's {say.lowest} point {how}: x moves {far} to "
        f"{place(track, new, old)}, and {change(track, track.values[k - 1], track.values[k])}."
    )
    if track.n == 1:
        steps = (aim - old) * np.linspace(-1, 3, 80)
        rise = steps * (s["gradient"] + steps / s["inverse"][0] / 2)
        model = np.column_stack([old + steps, track.heights(old) + track.sign * rise])
        scene.marks.insert(0, Mark("line", "model", drawable(model)))
        return scene
    scene.marks.insert(0, Mark("line", "model", model_contour(old, s["gradient"], s["inverse"])))
    if t != 1:
        scene.marks.append(Mark("dots", "model", drawable([aim]), ["full step"]))
    # A full step that is far too long would shrink the real one to a dot.
    reach = aim + (aim - old) / 2 if t >= 0.2 else new + 2 * (new - old)
    scene.focus = np.vstack([scene.focus, drawable(reach)])
    return scene


DRAWINGS = {
    "bfgs": Drawing(quasi_newton, "The dashed curve belongs to the quadratic model that M gives.")
}
