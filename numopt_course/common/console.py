"""Printing that works on every console, and numbers as messages show them."""

import sys
from typing import Any

import numpy as np


def say(text: str = "") -> None:
    """Print a line at once, in plainer characters where the console has no others."""
    try:
        print(text, flush=True)
    except UnicodeEncodeError:
        encoding = sys.stdout.encoding or "ascii"
        plain = text.replace("…", "...").encode(encoding, "backslashreplace")
        print(plain.decode(encoding), flush=True)


def show_point(x: Any, digits: int = 6) -> str:
    """Write a number, or a vector in parentheses; a long vector loses its middle."""
    if isinstance(x, float) or np.ndim(x) == 0:
        return f"{float(x) + 0.0:.{digits}g}"  # adding 0.0 turns -0 into 0
    if len(x) > 8:
        parts = [*(show_point(v, digits) for v in x[:3]), "…", show_point(x[-1], digits)]
    else:
        parts = [show_point(v, digits) for v in x]
    return "(" + ", ".join(parts) + ")"


def describe(value: Any) -> str:
    """Name a value briefly, for an error message."""
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape}"
    if callable(value):
        return "a function"
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
