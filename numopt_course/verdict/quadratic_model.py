"""The verdict's quadratic model of f around a point in several variables.

Probes along the coordinate axes miss a valley or a ridge that runs between them. The model
finds the principal directions, and tells how far away the stationary point really is.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..common.types import Array, Curve
from .line_probes import MARGIN, Line, probe, widen

Surface = Callable[[Array], float]

#: With more variables than this the full Hessian costs too much, and a subspace stands in.
MOST_VARIABLES = 40
SUBSPACE = 20


class Bowl(NamedTuple):
    """What the model found."""

    #: The point after a few small Newton steps, and f there.
    x: Array
    fx: float
    #: The principal directions, as columns.
    directions: Array
    #: True if those steps found lower ground further off than allowed.
    far: bool


def along(f: Surface, x: Array, fx: float, direction: Array) -> Curve:
    """The change in f along a line."""
    return lambda t: f(x + t * direction) - fx


def along_floor(f: Surface, x: Array, direction: Array, sides: Array, noise: float) -> Curve:
    """Like `along`, but each point first slides to the valley's floor, by the rows of ``sides``."""

    def floor(t: float) -> float:
        point, moves = x + t * direction, sides
        value = f(point)
        for _ in range(8):
            left, right = (np.array([f(p) - value for p in point + s * moves]) for s in (-1, 1))
            usable = (left + right > MARGIN * noise) & (left + right < math.inf)
            lengths = np.where(usable, (left - right) / (2 * (left + right)), 0.0)
            trial = point + lengths @ moves
            before, after = value, f(trial)
            if after < before:
                point, value = trial, after
            if not abs(after - before) > noise:
                break
            # Closer in, the differences are more exact; too close, they are only noise.
            closer = (left + right > 1e7 * noise) & (abs(lengths) < 1)
            moves = moves / np.where(closer, 30.0, 1.0)[:, None]
        return value

    centre = floor(0.0)
    return lambda t: floor(t) - centre


def to_edge(direction: Array, box: Array) -> float:
    """The multiple of ``direction`` that reaches the edge of a box with these half-widths."""
    return float(1 / np.max(np.abs(direction) / box))


def subspace(f: Surface, x: Array, steps: Array) -> Array:
    """A few directions that include the softest and the stiffest, by Lanczos's method.

    Each costs n + 1 evaluations: one product of the Hessian with a vector.
    """
    n = len(x)

    def slopes(point: Array) -> Array:
        value, trial, found = f(point), point.copy(), np.empty(n)
        for j in range(n):
            trial[j] += steps[j]
            found[j] = f(trial) - value
            trial[j] = point[j]
        return found

    here = slopes(x)
    vector = np.random.RandomState(0).standard_normal(n)
    vectors: list[Array] = []
    while len(vectors) < SUBSPACE:
        vectors.append(vector / np.linalg.norm(vector))
        product = slopes(x + math.sqrt(n) * steps * vectors[-1]) - here
        if not np.isfinite(product).all() or not product.any():
            break
        vector = product / np.abs(product).max()
        for earlier in 2 * vectors:  # twice, since once leaves rounding error behind
            vector = vector - (vector @ earlier) * earlier
        if np.linalg.norm(vector) < 1e-3:
            break
    return steps[:, None] * np.array(vectors).T


def _measure(f: Surface, x: Array, fx: float, moves: Array, lines: list[Line]) -> Array:
    """Second differences along the columns of ``moves`` and between each pair of them."""
    bends = np.diag([line.bend for line in lines])
    for i in range(len(lines)):
        for j in range(i):
            both = moves[:, i] + moves[:, j]
            diagonal = (f(x + both) - fx) + (f(x - both) - fx)
            bends[i, j] = bends[j, i] = (diagonal - bends[i, i] - bends[j, j]) / 2
    return bends


def is_plain_bowl(f: Surface, x: Array, fx: float, radius: Array, noise: float) -> bool:
    """Is f so nearly one quadratic, with its bottom within ``radius``, that nothing can hide?"""
    lines, moves = [], np.diag(radius)
    for move in moves:
        lines.append(Line(1.0, f(x - move) - fx, f(x + move) - fx, noise))
        if lines[-1].shape != "up" or lines[-1].bend == math.inf:
            return False
    sizes = np.sqrt([line.bend for line in lines])
    slopes = np.array([line.right - line.left for line in lines]) / 2 / sizes

    def foretells(move: Array, slope: float, bend: float) -> bool:
        """Does the model hold a little beyond the radius, on both sides?"""
        t = 1.7320508 * to_edge(move, radius)
        misses = [f(x + s * move) - fx - (slope + bend * s / 2) * s for s in (t, -t)]
        return bool(np.abs(misses).sum() + MARGIN * noise < 0.01 * bend * t * t)

    # A kink shows at once, before the cost of the mixed derivatives.
    if not foretells(moves[0], slopes[0] * sizes[0], lines[0].bend):
        return False
    bends = _measure(f, x, fx, moves, lines) / sizes[:, None] / sizes
    if not np.isfinite(bends).all():
        return False
    stiffness, turn = np.linalg.eigh(bends)
    directions, slopes = (moves / sizes) @ turn, slopes @ turn
    if stiffness[0] < 1e-9 or (abs(step := directions @ (slopes / stiffness)) > radius / 2).any():
        return False
    f(x - step)  # the bottom, for whoever is watching the probes
    return all(map(foretells, directions.T, slopes, stiffness))


def fit_bowl(
    f: Surface, x: Array, fx: float, directions: Array, allowed: Array, limit: Array, noise: float
) -> Bowl:
    """Model f near ``x``, refining the directions until none hides behind a stiffer one."""
    start, f_start, far = x, fx, False
    for refinement in range(5):
        # Measure as close in as the noise permits: further out, a curved valley looks closed.
        lines = []
        for direction in directions.T:
            g, most = along(f, x, fx, direction), to_edge(direction, limit)
            closest = 1e-2 * to_edge(direction, allowed + 1e-10 * abs(x))
            lines.append(widen(g, probe(g, closest, most, noise, listen=False), most))
        if refinement and any(max(line.rise, noise) < 1e-8 * line.bend for line in lines):
            break  # level one way and steep the other: no quadratic looks like that
        moves = directions * [line.radius for line in lines]
        bends = _measure(f, x, fx, moves, lines)
        slopes = np.array([(line.right - line.left) / 2 for line in lines])
        if not np.isfinite(bends).all():
            break

        # Put every direction on an equal footing, then turn to the principal ones.
        sizes = np.sqrt(np.maximum(np.abs(np.diag(bends)), 1e4 * noise))
        sizes = np.maximum(sizes, 1e-8 * np.sqrt(np.abs(bends).max(axis=1)))
        stiffness, turn = np.linalg.eigh(bends / sizes[:, None] / sizes)
        directions = (moves / sizes) @ turn
        slopes = (slopes / sizes) @ turn

        # Try Newton's step, along the directions whose stiffness can be trusted so far. Going
        # twice as far as is allowed is enough to show that the bottom is too far off.
        trusted = stiffness > 1e-3
        step = directions @ np.where(trusted, -slopes / np.where(trusted, stiffness, 1.0), 0.0)
        polished = x + step * min(1.0, 2 * to_edge(step, allowed)) if step.any() else x
        if (value := f(polished)) < fx - noise:
            x, fx = polished, value
        far = bool((np.abs(x - start) > allowed).any()) and f_start - fx > MARGIN * noise
        if stiffness.min() > -1e-3:
            # Equal stiffnesses leave the directions arbitrary. Part the soft from the stiff.
            directions = directions / np.sqrt(np.maximum(np.abs(stiffness), 1e-12))
            directions = directions @ np.linalg.svd(directions / allowed[:, None], False)[2].T
        if far or np.abs(stiffness).min() > 0.05:
            break
    return Bowl(x, fx, directions, far)
