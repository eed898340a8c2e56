"""Outlines for the stepper's drawings: contours traced on a grid, and lines cut to the frame.

Matplotlib could trace contours, but its points differ between versions, and a stepper's text
is stored in notebooks and compared.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from ...common.types import Array

Node = tuple[int, int]
Edge = tuple[Node, Node]  # from a node inside the region to its neighbour outside


def outlines(values: Array, level: float) -> list[Array]:
    """The closed outlines of the region where ``values < level``, as (column, row) points.

    This is marching squares. NaN counts as outside, and so does a rim put round the grid, which
    closes every outline.
    """
    padded = np.pad(values, 1, constant_values=np.nan)
    inside = padded < level
    count = inside[:-1, :-1].astype(int) + inside[:-1, 1:] + inside[1:, 1:] + inside[1:, :-1]
    within = inside.tolist()
    following: dict[Edge, Edge] = {}
    for r, c in np.argwhere((count > 0) & (count < 4)).tolist():
        # Going round the cell, join each side that leaves the region to the next that enters it.
        corners = [(r, c), (r, c + 1), (r + 1, c + 1), (r + 1, c), (r, c)]
        sides = [(p, q) for p, q in pairwise(corners) if within[p[0]][p[1]] != within[q[0]][q[1]]]
        for (p, q), (s, t) in pairwise([*sides, sides[0]]):
            if within[p[0]][p[1]]:
                following[p, q] = (t, s)
    loops = []
    while following:
        edge, edges = next(iter(following)), []
        while edge in following:
            edges.append(edge)
            edge = following.pop(edge)
        near, far = np.array(edges).transpose(1, 0, 2)
        low, high = padded[tuple(near.T)], padded[tuple(far.T)]
        share = np.nan_to_num((level - low) / (high - low))
        loops.append((near + share[:, None] * (far - near) - 1)[:, ::-1])
    return loops


def simplified(points: Array, slack: float = 0.9) -> Array:
    """Drop the points that lie within ``slack`` of a straight run (Douglas and Peucker)."""
    xy = points.tolist()
    keep, spans = {0, len(xy) - 1}, [(0, len(xy) - 1)]
    while spans:
        i, j = spans.pop()
        (x, y), (dx, dy) = xy[i], (xy[j][0] - xy[i][0], xy[j][1] - xy[i][1])
        length = dx * dx + dy * dy
        squares = [
            ((px - x) * dy - (py - y) * dx) ** 2 / length
            if length
            else (px - x) ** 2 + (py - y) ** 2
            for px, py in xy[i + 1 : j]
        ]
        if squares and max(squares) > slack**2:
            middle = i + 1 + squares.index(max(squares))
            keep.add(middle)
            spans += [(i, middle), (middle, j)]
    return points[sorted(keep)]


def clipped(points: Array) -> list[Array]:
    """The pieces of a line that lie in the unit square. A point with NaN breaks the line."""
    pieces: list[list[list[float]]] = []
    joined = False
    valid: Any = np.isfinite(points).all(axis=1).tolist()
    for (p, q), ends in zip(pairwise(points.tolist()), pairwise(valid), strict=True):
        enter, leave = (0.0, 1.0) if all(ends) else (1.0, 0.0)
        for start, end in zip(p, q, strict=True):
            if start != end:
                first, last = sorted((-start / (end - start), (1 - start) / (end - start)))
                enter, leave = max(enter, first), min(leave, last)
            elif not 0 <= start <= 1:
                leave = -1.0
        if enter < leave:
            cut = [[a + t * (b - a) for a, b in zip(p, q, strict=True)] for t in (enter, leave)]
            if joined and enter == 0:
                pieces[-1].append(cut[1])
            else:
                pieces.append(cut)
        joined = enter < leave == 1
    return [np.clip(piece, 0, 1) for piece in pieces]
