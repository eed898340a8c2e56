"""Showing a routine's own source in a lesson, so that the two cannot drift apart."""

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable

from .common.console import describe, say

__all__ = ["show_source"]


def _without_docstring(function: Callable[..., object]) -> list[str]:
    if not callable(function):
        raise TypeError(
            f"show_source needs a function, not {describe(function)}. "
            "Give its name with no quotes or brackets, as in show_source(brent)."
        )
    try:
        source = textwrap.dedent(inspect.getsource(function))
    except (OSError, TypeError):
        raise ValueError(
            "Python has no source for this function. Try one from numopt_course."
        ) from None
    lines = source.splitlines()
    try:
        node = ast.parse(source).body[0]
    except SyntaxError:  # a lambda in the middle of a longer statement
        return lines
    if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
        docstring = node.body[0]
        if docstring.lineno > node.lineno:
            return lines[: docstring.lineno - 1] + lines[docstring.end_lineno :]
    return lines


def _find(text: str, lines: list[str], first: int) -> int:
    for number in range(first, len(lines)):
        if text in lines[number]:
            return number
    where = " after the start" if first else ""
    raise ValueError(f"No line{where} contains {text!r}. Leave out start and stop to see them all.")


def show_source(
    function: Callable[..., object], *, start: str | None = None, stop: str | None = None
) -> None:
    """Show a function's code without its docstring: highlighted in a notebook, else as text.

    Parameters
    ----------
    function : function
        A routine, or any other function or class written in Python.
    start : str, optional
        Begin at the first line that contains this text, such as ``"for "`` or ``"Step 2"``.
    stop : str, optional
        End just before the next line that contains this text.

    Raises
    ------
    ValueError
        If ``start`` or ``stop`` is not in the code.

    Examples
    --------
    >>> from numopt_course import brent
    >>> show_source(brent, start="ax", stop="*")
    ax: float,
    bx: float,
    cx: float,
    """
    lines = _without_docstring(function)
    first = 0 if start is None else _find(start, lines, 0)
    last = len(lines) if stop is None else _find(stop, lines, first + 1)
    code = textwrap.dedent("\n".join(lines[first:last])).strip("\n")

    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        say(code)
        return
    # Markdown leaves the colours to the page, so the stored output suits every theme.
    fence = "```"
    while fence in code:
        fence += "`"
    name = getattr(function, "__name__", "a function")
    shown = {"text/markdown": f"{fence}python\n{code}\n{fence}", "text/plain": f"<code of {name}>"}
    sys.modules["IPython.display"].display(shown, raw=True)
