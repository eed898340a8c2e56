"""Exercises with hints, instant feedback and numbers of your own.

>>> from numopt_course.practice import exercise
>>> ex = exercise("1.1", student="s001")
>>> ex.title
'Flat is not enough'
>>> ex.check(...).status
'not attempted'
"""

from .catalog import exercises
from .feedback import Feedback
from .sheet import Exercise, exercise

__all__ = ["Exercise", "Feedback", "exercise", "exercises"]
