"""Carrying the parameters' errors over to anything that is computed from them."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import numpy as np

from ..common.types import Array


def propagate(
    function: Callable[[Array], Any], p: Array, deviations: Array | None, stderr: Array
) -> tuple[Array, Array]:
    """The function's value at p, and its standard error, to first order.

    The error is NaN where it depends on a parameter that has no finite error of its own.
    """

    def at(point: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(function(point), dtype=np.float64)

    value = at(p)
    if deviations is None:
        return value, value * math.nan
    variance = np.zeros_like(value)
    for move in deviations:
        # A short step, so that the function is straight over it; but not one that p cannot feel.
        relative = np.max(abs(move) / (abs(p) + abs(move) + 1e-300))
        t = min(max(1e-3, 1e-10 / (relative + 1e-300)), 1.0)
        variance = variance + ((at(p + t * move) - at(p - t * move)) / (2 * t)) ** 2
    for j in np.flatnonzero(~np.isfinite(stderr)):
        nudged = at(p + (np.arange(len(p)) == j) * 1e-3 * (abs(p[j]) or 1.0))
        variance = np.where(nudged == value, variance, math.nan)
    return value, np.sqrt(variance)


def student_t(confidence: float, dof: float) -> float:
    """How many standard errors hold this share of Student's distribution."""
    if not 0 < confidence < 1:
        raise ValueError(f"confidence must be between 0 and 1, such as 0.95, not {confidence}.")
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    if dof > 500 or dof < 1:
        return z + (z**3 + z) / (4 * dof) if dof else math.nan
    # With t = sqrt(dof) tan(angle), the density is in proportion to cos(angle)**(dof - 1).
    angles = np.linspace(0, math.pi / 2, 20_001)
    heights = np.cos((angles[1:] + angles[:-1]) / 2) ** (dof - 1)
    shares = np.append(0, np.cumsum(heights)) / heights.sum()
    return math.sqrt(dof) * math.tan(np.interp(confidence, shares, angles))
