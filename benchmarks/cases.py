"""Test problems in other units, and an independent judge of the answers."""

import math
import random
from dataclasses import dataclass

import numpy as np
from traps import ROOTS

from numopt_course.problems import PROBLEMS, Problem

#: An answer is right if it is within this fraction of the way from the start to a minimum.
CLOSE = 0.01

#: Two objectives repeat their minimum elsewhere. These map each copy to the listed one.
SYMMETRIES = {"cosine": lambda z: z % (2 * math.pi), "argon_pair": abs}


@dataclass
class Case:
    """``problem`` with x = unit * (z + shift) and f = gain * (g(z) + offset)."""

    problem: Problem
    unit: object = 1.0
    shift: object = 0.0
    gain: float = 1.0
    offset: float = 0.0

    def __post_init__(self):
        self.calls = 0
        z0 = self.problem.x0
        if self.problem.is_scalar:
            self.x0 = tuple(sorted(self.unit * (z + self.shift) for z in z0))
        else:
            self.x0 = self.unit * (np.array(z0) + self.shift)

    def f(self, x):
        self.calls += 1
        return self.gain * (self._g(x / self.unit - self.shift) + self.offset)

    def _g(self, z):
        try:
            return self.problem.f(z)
        except (ArithmeticError, ValueError):
            return math.nan

    def is_right(self, x):
        """Is x near a known minimum, or as low as one to within the rounding of f?"""
        if x is None or self.problem.feature == "trap":
            return False
        z = np.asarray(x, dtype=float) / self.unit - self.shift
        z = SYMMETRIES.get(self.problem.name, np.array)(z) if self.problem.feature != "root" else z
        start = np.array(self.problem.x0)
        value = self._g(float(z) if self.problem.is_scalar else z)
        for minimum in self.problem.minima:
            if np.abs(z - minimum).max() <= CLOSE * np.abs(start - minimum).max():
                return True
            lowest = self._g(minimum if self.problem.is_scalar else np.array(minimum))
            if abs(value - lowest) <= 1e-14 * (abs(lowest) + abs(self.offset)):
                return True
        return False


def problems(kind, among=None):
    """The problems for a "scalar", "vector" or "root" solver."""
    if kind == "root":
        return ROOTS
    return [p for p in among or PROBLEMS.values() if p.is_scalar == (kind == "scalar")]


def random_case(problem, seed):
    """Lengths from 1e-10 to 1e11 and values from 1e-21 to 1e21, with both origins moved."""
    draw = random.Random(f"{problem.name} {seed}")

    def size(low, high):
        return draw.choice([1, -1]) * 10 ** draw.uniform(low, high)

    scalar, count = problem.is_scalar, len(problem.x0)
    start = problem.x0[1] if scalar else np.array(problem.x0)
    minimum = problem.minima[0] if scalar else np.array(problem.minima[0])
    distance = float(np.abs(np.array(problem.x0) - minimum).max())
    unit = draw.choice([1.0, size(-2, 2), size(-10, 11)])
    if not scalar and draw.random() < 0.3:  # each variable in its own unit
        unit = unit * np.array([size(-3, 3) for _ in range(count)])
    nearly = distance * size(-12, -3)
    far = distance * size(-1, 4)
    shift = draw.choice([0.0, -minimum, -start, nearly - minimum, nearly - start, far, far])
    descent = abs(problem.f(start) - problem.f(minimum))
    offset = draw.choice([0.0, 0.0, -problem.f(minimum), descent * size(-3, 3)])
    return Case(problem, unit, shift, draw.choice([1.0, abs(size(-21, 21))]), float(offset))
