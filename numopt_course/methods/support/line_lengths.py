"""Lengths for a line search, whatever the units of x and f.

A gradient has the units of f divided by those of x, so "one gradient along" is not a distance.
With energies of 1e-21 it goes nowhere, and with lengths of 1e-10 it leaves the atom far behind.
"""

import math

import numpy as np

from ...common.rounding import rounding
from ...common.types import Array
from ...core.differences import along_axis
from ...core.objective import Objective
from ...core.scale import rms


def first_trial(direction: Array, move: Array, *, as_book: bool) -> float:
    """The first t to try: one that goes as far as ``move``, or the book's 1 if that is sane."""
    t = rms(move) / rms(direction)
    return 1.0 if as_book and 1e-6 < t < 1e3 else t


def balance(f: Objective, x: Array, fx: float, steps: Array) -> Array:
    """Units for the variables in which f curves equally along every axis; the largest is 1."""
    steps = np.maximum(abs(steps), 1e-8 * abs(x) + 1e-16 * rms(steps))
    units = steps.copy()
    for j, (xj, h) in enumerate(zip(x.tolist(), steps.tolist(), strict=True)):
        curve = along_axis(f, x, j)
        for _ in range(20):
            bend = abs(curve(xj - h) - 2 * fx + curve(xj + h))
            if bend > 100 * rounding(fx):
                break
            h *= 10
        if not 0 < bend < math.inf:
            return steps / np.max(steps)
        units[j] = h / math.sqrt(bend)
    return units / np.max(units)
