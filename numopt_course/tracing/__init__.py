"""Bringing in other methods: `trace` watches one run, and `race` compares many."""

from .racing import Race, race
from .watching import Trace, trace

__all__ = ["Race", "Trace", "race", "trace"]
