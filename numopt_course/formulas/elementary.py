"""MATLAB's functions that numpy lacks or defines differently. Each takes numbers or arrays."""

import math
from typing import Any

import numpy as np


def round_away(x: Any, digits: Any = 0.0) -> Any:
    """Round to ``digits`` decimals. A tie goes away from zero, where numpy's goes to even."""
    # Whole powers of ten are exact and their reciprocals are not, so 1/10 is never formed.
    up, down = np.power(10.0, np.maximum(digits, 0)), np.power(10.0, np.maximum(-digits, 0))
    fraction, whole = np.modf(x * up / down)
    rounded = (whole + np.trunc(2 * fraction)) * down / up
    rounded = np.where(np.abs(whole) < 2.0**52, rounded, x)  # there are no more digits to lose
    return np.where(digits == np.floor(digits), rounded, np.nan)


def mod(x: Any, y: Any) -> Any:
    """The remainder with the sign of y. Nothing is taken away from x if y is 0."""
    return np.where(y == 0, x, np.mod(x, y))


def nthroot(x: Any, n: Any) -> Any:
    """The real root, which a negative x has only if n is odd."""
    root = np.power(np.abs(x), np.divide(1, n))
    whole = np.rint(root)
    root = np.where(np.power(whole, n) == np.abs(x), whole, root)  # 1/3 is not quite a third
    return np.where(x >= 0, root, np.where(np.mod(n, 2) == 1, -root, np.nan))


def sine(x: Any, right_angle: float, ahead: int = 0) -> Any:
    """The sine of x plus ``ahead`` right angles, exact at every multiple of a right angle."""
    x = np.fmod(x, 4 * right_angle)
    quarters = np.rint(x / right_angle)
    rest = (x - quarters * right_angle) * (math.pi / 2 / right_angle)
    quarter = np.mod(quarters + ahead, 4)
    value = np.where(quarter % 2 == 0, np.sin(rest), np.cos(rest))
    return np.where(quarter < 2, value, -value) + 0.0  # adding 0.0 turns -0 into 0


def nextpow2(x: Any) -> Any:
    """The least p for which 2^p is at least |x|."""
    mantissa, exponent = np.frexp(np.abs(x))
    return np.where(np.isfinite(x), exponent - 1.0 * (mantissa == 0.5), np.abs(x))


def norm(v: Any, p: Any = None) -> Any:
    """The p-norm along the first axis: by default, the length."""
    sizes = np.abs(v)
    if p is None:
        return np.hypot.reduce(sizes, axis=0)
    # In units of the entry that counts most, no power can overflow.
    unit = np.where(p < 0, sizes.min(axis=0), sizes.max(axis=0))
    total = unit * np.power(np.sum((sizes / unit) ** p, axis=0), np.divide(1, p))
    return np.where((unit == 0) | np.isinf(unit), unit, total)
