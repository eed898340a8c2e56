"""All that a file of exercises imports. See docs/writing-exercises.md."""

from . import expect
from .catalog import Task, define
from .draw import Draw
from .feedback import Wrong

__all__ = ["Draw", "Task", "Wrong", "define", "expect"]
