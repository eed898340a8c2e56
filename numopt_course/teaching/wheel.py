"""The course as one file, for students who work where it is not installed."""

import importlib.util
import tempfile
from functools import cache
from pathlib import Path

from .. import __version__
from ..practice import solutions

WHEEL = f"numopt_course-{__version__}-py3-none-any.whl"

ELSEWHERE = f"""\
**On Colab or in VS Code,** an error `No module named …` means that the course is not \
installed there yet. Get the file `{WHEEL}` from your instructor. On Colab, upload it in the \
*Files* panel, again in each new session. In VS Code, put it in this notebook's folder and choose \
Python 3.11 or later as the kernel. Then run `%pip install {WHEEL} scipy` in a new cell, and \
restart the kernel. Hand in the notebook itself: on Colab, *File > Download > Download .ipynb*."""


@cache
def build_wheel() -> bytes | None:
    """The clone's wheel, which has no solution and no own exercise. None if it cannot be built."""
    clone = solutions.FOLDER.parent
    if not (clone / "pyproject.toml").is_file() or not importlib.util.find_spec("hatchling"):
        return None
    from hatchling.builders.wheel import WheelBuilder

    with tempfile.TemporaryDirectory() as folder:
        (built,) = WheelBuilder(str(clone)).build(directory=folder, versions=["standard"])
        return Path(built).read_bytes()
