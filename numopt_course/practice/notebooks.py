"""The practice notebooks, and the cells that they share with assignments."""

import json
from collections.abc import Iterable
from typing import Any

from .catalog import LESSONS, exercises
from .session import variable as variable
from .sheet import Exercise, exercise

Cell = dict[str, Any]

HOW_TO = """\
Begin by running the code above the first exercise (Shift+Enter runs a cell). For each exercise, \
run its first cell, write your work in the second and run it, then run the third for feedback. \
Replace every `...`, and leave your result in the variable `answer`. Check as often as you like. \
If you are stuck, put `{name}.hint()` in a new cell: each call tells you a little more."""

ASK_FOR_ID = 'STUDENT = ""  # Put your student ID between the quotes, to get your own numbers.'
PYPLOT = "import matplotlib.pyplot as plt\n"
IMPORTS = f"""\
import math

{PYPLOT}\
import numpy as np

from numopt_course import *
from numopt_course.plots import contours, curve
from numopt_course.practice import exercise"""


def cell(kind: str, id: str, source: str) -> Cell:
    """A "code" or "markdown" cell that has not been run."""
    made: Cell = {"cell_type": kind, "id": id, "metadata": {}, "source": source.splitlines(True)}
    return made | {"execution_count": None, "outputs": []} if kind == "code" else made


def notebook(cells: Iterable[Cell], **metadata: Any) -> str:
    """The text of a notebook file."""
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    whole = {
        "cells": list(cells),
        "metadata": {"kernelspec": kernel, "language_info": {"name": "python"}, **metadata},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(whole, indent=1, sort_keys=True, ensure_ascii=False) + "\n"


def givens(ex: Exercise) -> str:
    """Code that gives the exercise's values their short names."""
    return "".join(f"{name} = {variable(ex.id)}.given.{name}\n" for name in ex.given)


def exercise_cells(ex: Exercise, *, student_known: bool = False) -> list[Cell]:
    """Four cells: the heading, the set-up, the student's work and the check."""
    name = variable(ex.id)
    heading = f"## Exercise {ex.id}: {ex.title}\n\n*{ex.summary.capitalize()}.*\n\n"
    setup = f'{name} = exercise("{ex.id}", student=STUDENT)'
    if ex.personal and not student_known:
        heading += "Run the next cell to see the exercise with your own numbers."
        setup += f"\n{name}.statement"
    else:
        heading += ex.statement
    # The values are fetched in the student's own cell, because other exercises reuse the names.
    work = f"{givens(ex)}\n{ex.starter}".lstrip()
    return [
        cell("markdown", f"{name}-text", heading),
        cell("code", f"{name}-setup", setup),
        cell("code", f"{name}-answer", work),
        cell("code", f"{name}-check", f"{name}.check(answer)"),
    ]


def practice_notebooks() -> dict[str, str]:
    """One notebook a lesson, as {"practice_01.ipynb": its text, …}."""
    made = {}
    for lesson, title in LESSONS.items():
        if ids := exercises(lesson):
            intro = f"# Practice {lesson}: {title}\n\n{HOW_TO.format(name=variable(ids[0]))}"
            cells = [
                cell("markdown", "intro", intro),
                cell("code", "student", f"{IMPORTS}\n\n{ASK_FOR_ID}"),
                *(part for id in ids for part in exercise_cells(exercise(id))),
            ]
            made[f"practice_{lesson:02d}.ipynb"] = notebook(cells)
    return made
