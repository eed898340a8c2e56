"""Reporting a mistake in an exercise's own files by file, line and cause."""

import contextlib
import inspect
import traceback
from collections.abc import Callable, Iterator
from typing import Any

from .feedback import Wrong, brief


def located(error: BaseException, file: str) -> str:
    """An error in a line of text, with the last line of ``file`` that led to it."""
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    cause = brief(error)
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, cause = [error.lineno], error.msg
    where = f"{file}, line {lines[-1]}" if lines else file
    return f"{where}: {type(error).__name__}: {cause}"


@contextlib.contextmanager
def running(file: str) -> Iterator[None]:
    """Turn whatever goes wrong in this file's code into a ValueError that says where."""
    try:
        yield
    except (Exception, SystemExit, Wrong) as error:
        raise ValueError(located(error, file)) from None


def file_of(function: Callable[..., Any]) -> str:
    """The file in which a function is written."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    return str(code.co_filename) if code else repr(function)


def fault(function: Callable[..., Any], cause: str, near: str = "") -> ValueError:
    """The error for a function of an author's, at its first line that holds ``near``."""
    try:
        lines, first = inspect.getsourcelines(function)
    except (OSError, TypeError):
        return ValueError(f"{file_of(function)}: {cause}")
    line = next((n for n, text in enumerate(lines, first) if near in text), first)
    return ValueError(f"{file_of(function)}, line {line}: {cause}")
