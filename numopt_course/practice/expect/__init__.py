"""The tools that checks are made of. Each returns what it read, or raises `Wrong`.

No message holds the right answer. ``mistakes`` maps a message to the value that a known mistake
leads to, and ``name`` is what messages call the value.
"""

from ..credit import judging
from .compound import parts, table
from .functions import Counted, case, counted, function
from .reading import that
from .values import array, close, minimiser, number, vector, whole
from .words import choice, choices

__all__ = [
    "Counted",
    "array",
    "case",
    "choice",
    "choices",
    "close",
    "counted",
    "function",
    "judging",
    "minimiser",
    "number",
    "parts",
    "table",
    "that",
    "vector",
    "whole",
]
