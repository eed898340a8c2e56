"""The rounds of a search under constraints, in shapes and words."""

import math
from functools import partial
from typing import Any, cast

import numpy as np

from ...common.types import Array
from ...core.constrained_result import ConstrainedResult
from ..landscape import Landscape
from ..scene import Scene, distance, lift, number, place
from ..track import Drawing, Track
from .several_variables import plain_step


def limits(track: Track, grid: Array) -> list[tuple[Array, bool]]:
    """Each constraint and bound at the points of a grid, and whether it is an equality."""
    region = cast(ConstrainedResult, track.result).region
    seen: dict[bytes, Array] = {}

    def entry(k: int, x: Array) -> Any:
        if (key := x.tobytes()) not in seen:
            seen[key] = region(x)
        return seen[key][k]

    found = [
        (Landscape(partial(entry, k), vector=True)(grid), bool(kind))
        for k, kind in enumerate(region.is_equality)
    ]
    rooms = [*(grid - region.low).T, *(region.high - grid).T]
    return found + [(room, False) for room in rooms if np.isfinite(room).all()]


def _violation(track: Track, k: int) -> str:
    share = track.result.table.column("violation")[k]
    if share < 1e-5:
        return "The constraints are met to five digits or more."
    return f"The worst constraint is broken by {number(100 * share, 2)}% of its size."


def one_round(track: Track, k: int) -> Scene:
    scene, here = plain_step(track, k), track.points[k]
    penalty = track.result.table.column("penalty")[k]
    if k and penalty is None:
        scene.sentence = f"With f left out, the closest point found is {place(track, here)}."
    elif k:
        prices = np.array(track.snapshots[k]["multipliers"])
        prices[abs(prices) < 1e-7 * abs(prices).max(initial=0.0)] = 0.0
        scene.sentence = (
            f"The search minimises the augmented Lagrangian, with a penalty of {penalty:g}. It "
            f"moves {distance(track, track.points[k - 1], here)} to {place(track, here)}."
        )
        if len(prices):
            noun = "multipliers become" if len(prices) > 1 else "multiplier becomes"
            scene.sentence += f" The {noun} {number(prices if len(prices) > 1 else prices[0], 3)}."
    scene.sentence += f" {_violation(track, k)}"
    if track.n <= 2:
        # Any closer, and every boundary would look the same: a straight line through the point.
        margin = 2e-3 * math.hypot(*track.units) if track.units.min() == 0 else 2e-3 * track.units
        scene.focus = np.vstack([scene.focus, lift(track, [here - margin, here + margin])])
    return scene


DRAWINGS = {
    "auglag": Drawing(
        one_round,
        "The arrow is one whole round. Orange ground is forbidden, and an equality holds only "
        "on its thick line.",
        counts="round",
        limits=limits,
    )
}
