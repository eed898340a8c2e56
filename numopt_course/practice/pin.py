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
from .faults import running
from .sheet import exercise
from .solutions import FOLDER, answer_from, as_plain, read_solution

STUDENTS = ("s001", "0012345", "élève-7")


def pins_path(lesson: int) -> Path:
    return FOLDER / f"lesson{lesson:02d}" / "pins.json"


def read_pins(lesson: int) -> dict[str, Any]:
    """For each exercise and student: the numbers drawn, and an answer that was right."""
    path = pins_path(lesson)
    with running(str(path)):
        return dict(json.loads(path.read_text(encoding="utf-8"))) if path.exists() else {}


def _pins(id: str) -> dict[str, Any]:
    code, pins = read_solution(id).code, {}
    for ex in (exercise(id, student) for student in STUDENTS):
        answer = answer_from(ex, code)
        if not (feedback := ex.check(answer)):
            raise ValueError(f"The solution in {id}.md fails its own check: {feedback.message}")
        if ex.personal:
            pins[ex.student] = {"drawn": ex._draw.drawn, "answer": as_plain(answer)}
    return pins


def pin(lesson: int, overwrite: bool = False) -> list[str]:
    """Write the pins that a lesson lacks, and return the ids of their exercises."""
    pins = {} if overwrite else read_pins(lesson)
    new = {id: _pins(id) for id in exercises(lesson) if id not in pins}
    blocks = []
    for id, students in (pins | new).items():  # one line a student keeps the file readable
        lines = [f"\n    {json.dumps(s)}: {json.dumps(pin)}" for s, pin in students.items()]
        blocks.append(f'  "{id}": {{{",".join(lines)}}}')
    write_text(pins_path(lesson), "{\n" + ",\n".join(blocks) + "\n}\n", overwrite=True)
    return list(new)


def main() -> None:
    parser = argparse.ArgumentParser(description="Pin the numbers of a lesson's new exercises.")
    parser.add_argument("lesson", type=int)
    parser.add_argument("--overwrite", action="store_true", help="also replace existing pins")
    args = parser.parse_args()
    try:
        new = pin(args.lesson, args.overwrite)
    except (ValueError, OSError) as error:
        parser.exit(2, f"{error}\n")
    say(f"Pinned {', '.join(new) or 'nothing new'} in {pins_path(args.lesson)}.")


if __name__ == "__main__":
    main()
