"""Record a lesson's personal numbers, so that a test notices if they ever change.

Usage: python -m numopt_course.practice.pin LESSON [--overwrite]
"""

import argparse
import json
from pathlib import Path
from typing import Any

from ..common.console import say
from ..common.files import write_text
from .catalog import exercises
from .sheet import exercise
from .solutions import FOLDER, answer_from, as_plain, read_solution

STUDENTS = ("s001", "0012345", "élève-7")


def pins_path(lesson: int) -> Path:
    return FOLDER / f"lesson{lesson:02d}" / "pins.json"


def read_pins(lesson: int) -> dict[str, Any]:
    """For each exercise and student: the numbers drawn, and an answer that was right."""
    path = pins_path(lesson)
    return dict(json.loads(path.read_text(encoding="utf-8"))) if path.exists() else {}


def _pins(id: str) -> dict[str, Any]:
    code = read_solution(id).code
    sheets = [exercise(id, student) for student in STUDENTS]
    return {
        ex.student: {"drawn": ex._draw.drawn, "answer": as_plain(answer_from(ex, code))}
        for ex in sheets
        if ex.personal
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Pin the numbers of a lesson's new exercises.")
    parser.add_argument("lesson", type=int)
    parser.add_argument("--overwrite", action="store_true", help="also replace existing pins")
    args = parser.parse_args()
    pins = {} if args.overwrite else read_pins(args.lesson)
    new = {id: _pins(id) for id in exercises(args.lesson) if id not in pins}
    blocks = []
    for id, students in (pins | new).items():  # one line a student keeps the file readable
        lines = [f"\n    {json.dumps(s)}: {json.dumps(pin)}" for s, pin in students.items()]
        blocks.append(f'  "{id}": {{{",".join(lines)}}}')
    write_text(pins_path(args.lesson), "{\n" + ",\n".join(blocks) + "\n}\n", overwrite=True)
    say(f"Pinned {', '.join(new) or 'nothing new'} in {pins_path(args.lesson)}.")


if __name__ == "__main__":
    main()
