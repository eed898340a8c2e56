"""Checks on a routine's arguments. Each error names the argument and what it should be."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..common.console import describe
from ..common.types import Array


def _floats(name: str, value: Any, wanted: str) -> Array:
    """Copy ``value`` into a new float64 array, refusing text, complex numbers and NaN."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "iufO" or value is None:
            raise TypeError
        array = np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise TypeError(f"{name} must be {wanted}, but it is {describe(value)}.") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but it holds NaN or infinity. Give {wanted}.")
    return array


def as_number(name: str, value: Any) -> float:
    """Return one finite float."""
    if type(value) in (float, int) and abs(value) < 1e308:
        return float(value)
    array = _floats(name, value, "one real number")
    if array.size != 1:
        raise TypeError(
            f"{name} must be one real number, but it holds {array.size}. For a function of "
            "several variables use nrnd_optn, amoeba or conjgrad."
        )
    return float(array.item())


def as_vector(name: str, value: Any, each: str = "variable") -> Array:
    """Return a new 1-D float64 array. A single number, a row and a column are all accepted."""
    array = _floats(name, value, "a list of real numbers, such as [1, 2]")
    if array.size == 0 or array.size != max(array.shape, default=1):
        raise ValueError(
            f"{name} must be a flat list with one number for each {each}, such as [1, 2], "
            f"but its shape is {array.shape}."
        )
    return array.ravel()


def as_matrix(name: str, value: Any) -> Array:
    """Return a new 2-D float64 array. A flat list is one column."""
    matrix = _floats(name, value, "a list of rows of equal length, such as [[1, 2], [3, 4]]")
    if matrix.ndim > 2 or matrix.size == 0:
        raise ValueError(
            f"{name} must be a matrix of rows and columns, but its shape is {matrix.shape}."
        )
    return matrix if matrix.ndim == 2 else matrix.reshape(-1, 1)


def as_positive(name: str, value: Any) -> float:
    """Return one float greater than zero."""
    number = as_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be greater than 0, but it is {number:g}.")
    return number


def as_lengths(name: str, value: Any, n: int) -> Array:
    """Return a positive length for each of ``n`` variables, from one number or from ``n``."""
    lengths = as_vector(name, value)
    if len(lengths) not in (1, n) or (lengths <= 0).any():
        raise ValueError(f"{name} must be one number greater than 0, or a list of {n} of them.")
    return lengths * np.ones(n)


def as_count(name: str, value: Any) -> int:
    """Return a whole number of at least 1. ``1e4`` counts as whole."""
    number = as_number(name, value)
    if number < 1 or number != math.floor(number):
        raise ValueError(f"{name} must be a whole number of at least 1, but it is {number:g}.")
    return int(number)


def as_simplex(value: Any, n: int) -> Array:
    """Return n + 1 vertices, one a row, that enclose a volume."""
    vertices = _floats("simplex", value, "a list of points")
    if n == 1 and vertices.ndim == 1:
        vertices = vertices[:, None]
    if vertices.shape != (n + 1, n):
        raise ValueError(
            f"simplex must hold {n + 1} points of {n} numbers each, one more point than x0 has "
            f"variables, but its shape is {vertices.shape}."
        )
    edges = vertices[1:] - vertices[0]
    widths = np.abs(edges).max(axis=0)
    if not widths.all() or np.linalg.matrix_rank(edges / widths) < n:
        raise ValueError(
            "simplex has no volume: its points coincide or lie in one line or plane, which the "
            "search could never leave. Move a point, or leave simplex out."
        )
    return vertices


def check_choice(name: str, value: Any, choices: Sequence[str]) -> None:
    """Insist on one of a few words."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(f'"{choice}"' for choice in choices)
        raise ValueError(f"{name} must be one of {listed}, but it is {describe(value)}.")
