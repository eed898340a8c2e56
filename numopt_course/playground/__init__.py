"""The playground's Python: the text of a link goes in, and pieces of a web page come out.

It needs only numpy. docs/playground.md gives the link's format.
"""

from .answer import answer, clicked

__all__ = ["answer", "clicked"]
