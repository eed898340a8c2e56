"""Handing a start to a method in the form that it takes: one guess, two ends, or a bracket."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from ...common.types import Function, Goal
from ...core.arguments import as_vector
from ..mnbrak import mnbrak


def numbers_needed(method: Callable[..., Any]) -> int:
    """How many arguments must follow f: two for bisect_opt1, say, and three for brent."""
    parameters = inspect.signature(method).parameters.values()
    return sum(p.kind <= p.POSITIONAL_OR_KEYWORD and p.default is p.empty for p in parameters) - 1


def start_arguments(needed: int, f: Function, start: Any, goal: Goal) -> list[Any]:
    """The ``needed`` arguments that follow f."""
    if needed <= 1:
        return [start]
    points: list[float] = as_vector(
        "each start", tuple(start) if np.iterable(start) else start
    ).tolist()
    if len(points) < needed:
        # Too few numbers for a bracket: walk downhill from them until there is one.
        a, b = points if len(points) == 2 else (points[0], points[0] * 1.01 or 0.01)
        ax, bx, cx = mnbrak(f, a, b, goal=goal, display="off")
        points = [ax, bx, cx] if needed == 3 else [ax, cx]
    if len(points) != needed:
        raise ValueError(f"Each start may hold up to {needed} numbers, but one is {points}.")
    return points
