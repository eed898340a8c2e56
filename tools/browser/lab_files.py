"""The files that a student finds in the lab."""

import json
import re
from pathlib import Path

from numopt_course.cli.lab import course_files
from numopt_course.practice.catalog import find
from numopt_course.practice.notebooks import Cell, cell, notebook

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "browser.md"
HELP = "your_work.ipynb"
NOTICE = (
    "> **Your work is kept only in this browser.** For a copy, choose *File → Download*. The first "
    f"cell waits while Python loads. [More, and how to stop a cell]({HELP})."
)


def exercise_of(cell: Cell) -> str | None:
    """The exercise that a practice notebook's cell belongs to."""
    named = re.match(r"ex_(\d+)_(\d+)-", cell.get("id", ""))
    return f"{named[1]}.{named[2]}" if named else None


def public(cells: list[Cell]) -> list[Cell]:
    """An instructor's own exercises may be set for marks, so they are left out of the site."""
    return [one for one in cells if not ((id := exercise_of(one)) and find(id).own_file)]


def help_notebook() -> bytes:
    """The part of the manual's page that is for students."""
    text = MANUAL.read_text(encoding="utf-8").partition("\n## For students\n")[2]
    text = "# Your work in the browser\n" + text.partition("\n## ")[0].replace("\n### ", "\n## ")
    return notebook([cell("markdown", "help", text)]).encode()


def lab_files() -> dict[str, bytes]:
    """What ``numopt lab`` hands out, with a notice at the top of each notebook."""
    files = course_files()
    for name, data in files.items():
        if name.endswith(".ipynb"):
            book = json.loads(data)
            book["cells"] = [cell("markdown", "in-a-browser", NOTICE), *public(book["cells"])]
            files[name] = json.dumps(book, indent=1).encode()
    return files | {HELP: help_notebook()}
