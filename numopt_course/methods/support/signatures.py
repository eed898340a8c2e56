"""What a routine's signature tells a caller that serves them all."""

import inspect
from typing import Any


def positional(function: Any) -> str:
    """The positional parameters, such as "f a b". A start that is one number is "f x0: float"."""
    if not inspect.isfunction(function):
        return ""
    every = inspect.signature(function).parameters.values()
    given = [p for p in every if p.kind == p.POSITIONAL_OR_KEYWORD]
    is_number = [p.annotation for p in given[1:]] == [float]
    return " ".join(p.name for p in given) + ": float" * is_number


def options_of(function: Any) -> dict[str, str]:
    """The option that sets each parameter. One tolerance sets both xtol and ftol."""
    names = inspect.signature(function).parameters
    return {name: "tol" if name.endswith("tol") else name for name in names}
