"""The way down from a kink or a wall, which may be a sliver that no fixed directions hit.

Near a kink f is made of smooth pieces. Each piece's gradient, and each wall's normal, rules out
half of all directions. So collect such *cuts*, always where the direction that the others leave
has failed, until one direction leads down or none is left (Wolfe, 1975).

Lengths here are in units of a small step along each variable, and g is the change in f.
"""

import itertools
import math

import numpy as np

from ..common.types import Array
from .quadratic_model import Surface

#: No direction is left when the best one slopes by less than this, beside the pieces themselves.
SHALLOW = 1e-7


def _add_cut(cuts: Array, weights: Array, cut: Array) -> tuple[Array, Array]:
    """Keep the cuts whose weighted mean is shortest: Wolfe's step towards the nearest point."""
    cuts, weights = np.vstack([cuts, cut]), np.append(weights, 0.0)
    while True:
        others = np.linalg.lstsq((cuts[:-1] - cuts[-1]).T, -cuts[-1], rcond=1e-12)[0]
        best = np.append(others, 1 - others.sum())
        if (best > 0).all():
            return cuts, best
        room = np.where(best > 0, np.inf, weights / np.maximum(weights - best, 1e-300))
        keep = np.arange(len(cuts)) != room.argmin()
        cuts, weights = cuts[keep], (weights + room.min() * (best - weights))[keep]


def _has_edge(g: Surface, allowed: Array) -> bool:
    """Is some side straight, concave or a wall? If a valley is only narrow, all sides steepen."""
    for side in np.vstack([np.diag(allowed), -np.diag(allowed)]):
        near, middle, far = (g(k * side) for k in (1 / 3, 2 / 3, 1))
        if far == math.inf or 0 < far - middle < 1.02 * (middle - near):
            return True
    return False


def _normal(g: Surface, z: Array, h: float, may_curve: bool) -> Array | None:
    """The direction of g's gradient; or None if g is level, or not one smooth piece, around z."""
    here, n = g(z), len(z)
    moves, slant = h * np.eye(n), np.linspace(0.5, 1, n)
    changes, back = np.array([g(z + move) - here for move in moves]), g(z - h * slant) - here
    if may_curve and not abs(back + changes @ slant) < 1e-3 * np.linalg.norm(changes):
        # Centred differences allow for a curved piece, such as the free side of a penalty.
        changes = (changes - [g(z - move) - here for move in moves]) / 2
        back = (back - (g(z + h * slant) - here)) / 2
    size = np.linalg.norm(changes)
    return changes / size if abs(back + changes @ slant) < 1e-3 * size < math.inf else None


def _beyond(g: Surface, inside: Array, top: float) -> Surface:
    """For a wall or a jump: how many times further off than the wall a point is, from inside."""

    def depth(z: Array) -> float:
        low, high = 0.0, 2.0
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if g(inside + middle * (z - inside)) < top else (low, middle)
        return 1 / high

    return depth


def way_down(g: Surface, allowed: Array, limit: Array, least: float) -> str:
    """Follow g down from 0: "stalled" if that leads out of the box ``allowed``, else "minimum".

    A fall counts if it is more than ``least``. "undecided" means that the probes ran out.
    """
    n, random = len(allowed), np.random.RandomState(0)  # the same stream in every numpy

    def scatter(count: int) -> Array:
        directions = random.standard_normal((count, n))
        return np.asarray(directions / np.linalg.norm(directions, axis=1)[:, None])

    centre, height, cuts, weights = np.zeros(n), 0.0, np.empty((0, n)), np.empty(0)
    misses, has_edge = 0, _has_edge(g, allowed)
    for _ in range(100 + 10 * n):
        if not len(cuts):
            # Look around: for a way down, for a point well inside any walls, and for a jump.
            tried: list[tuple[float, Array]] = []
            for direction in np.vstack([np.eye(n), -np.eye(n), scatter(100 * n)]):
                if (value := g(centre + direction)) < math.inf and len(tried) < 5 * n:
                    tried.append((value - height, direction))
                if len(tried) == 5 * n:
                    break
            if len(tried) < 2:
                return "undecided"
            tried.sort(key=lambda pair: pair[0])
            top = height + 1e6 * next((rise for rise, _ in tried if rise > least), math.inf)
            inside = centre + np.mean([d for rise, d in tried if height + rise < top], axis=0)
            candidates = [tried[0][1]]
        elif np.linalg.norm(weights @ cuts) > SHALLOW and len(cuts) <= n:
            direction = np.linalg.lstsq(cuts, -np.ones(len(cuts)), rcond=1e-12)[0]
            candidates = [k * direction / np.linalg.norm(direction) for k in (1, 30)]
        else:
            # No slope leads down. But f may still curve down along the crease.
            _, sizes, axes = np.linalg.svd(cuts)
            free = [50 * side * axis for axis in axes[(sizes > 1e-3).sum() :] for side in (1, -1)]
            free = [move for move in free if g(centre + move) - height < tried[-1][0] / 10]
            candidates = [k * move for k in (1, 100) for move in free]
            candidates = [move for move in candidates if (abs(move) <= limit).all()]
            if not any(g(centre + move) < height - least for move in candidates):
                return "minimum"

        move = next((move for move in candidates if g(centre + move) < height - least), None)
        if move is not None:
            height = g(centre + move)
            while (abs(move) < limit).all() and (further := g(centre + 2 * move)) < height:
                move, height = 2 * move, further
            centre, cuts, weights = centre + move, cuts[:0], weights[:0]
            if (abs(centre) > allowed).any():
                return "stalled"
            continue

        # That direction rises. Find the piece that is to blame, a little to one side of any kink.
        for aside in (0.3, 0.03, 0.003, 0.0003):
            z = centre + candidates[0] + aside * scatter(1)[0]
            piece = g if g(z) < top else _beyond(g, inside, top)
            cut = _normal(piece, z, aside / 30 if piece is g else 0.01, has_edge)
            if cut is not None and cut @ candidates[0] > -0.5 * np.linalg.norm(weights @ cuts):
                cuts, weights = _add_cut(cuts, weights, cut)
                break
        else:
            if tried[0][0] <= least and g(centre + candidates[0]) <= height + least:
                return "flat"
            if (misses := misses + 1) > 5 + n:
                break
    return "undecided"


def _bottom(g: Surface, z: Array, move: Array, above: float, least: float) -> float:
    """The lowest value on the line through z; or a rough one, if it is surely over ``above``."""
    value = g(z)
    for _ in range(100):
        left, right = g(z - move), g(z + move)
        if min(left, right) < value:
            z, value = z + (move if right < left else -move), min(left, right)
        elif not (height := max(left, right) - value) > least or value - 20 * height > above:
            break
        else:
            move = move / 2
    return value


def floor_falls(g: Surface, allowed: Array, limit: Array, steepest: int, least: float) -> bool:
    """Cuts hold only where g is convex. A crease may curve, or be a cusp, so follow it too.

    Move along each axis, and slide along the ``steepest`` one back into the crease.
    """
    near, far = np.diag(allowed), np.diag(np.clip(limit, allowed, 3 * allowed))
    here = _bottom(g, 0 * allowed, near[steepest], math.inf, least)
    for j, side in itertools.product(range(len(allowed)), (1, -1)):
        if j != steepest:
            there = _bottom(g, side * far[j], far[steepest], here, least) + least
            if there < here and there < _bottom(g, side * near[j], near[steepest], there, least):
                return True
    return False
