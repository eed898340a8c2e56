"""The worked examples in MATLAB's manuals."""

from .published import Example

EXAMPLES: list[Example] = []
