"""``numopt exercises``: list the bank, or show one exercise."""

import argparse
from collections.abc import Sequence

from ..common.console import say
from ..practice import Exercise, exercise, exercises
from ..practice.catalog import DIFFICULTIES, KINDS, LESSONS, PART_II


def _list(found: list[Exercise]) -> None:
    say(f"{'id':>7}  {'difficulty':<10}  minutes  points  {'kind':<8}  personal  title")
    lessons = sorted({ex.lesson for ex in found})
    opens_part2 = next((lesson for lesson in lessons if lesson >= PART_II), None)
    for lesson in lessons:
        if lesson == opens_part2:
            say("\nPart II: beyond the chapter")
        say(f"\nLesson {lesson}: {LESSONS[lesson]}")
        for ex in (ex for ex in found if ex.lesson == lesson):
            say(
                f"{ex.id:>7}  {ex.difficulty:<10}  {ex.minutes:>7}  {ex.points:>6}  {ex.kind:<8}  "
                f"{'yes' if ex.personal else 'no':<8}  {ex.title}"
            )
    minutes, points = sum(ex.minutes for ex in found), sum(ex.points for ex in found)
    say(f"\nExercises: {len(found)}. Points: {points}. Time: about {minutes / 60:.1f} hours.")


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="numopt exercises", description="List the exercises, or show those that you name."
    )
    parser.add_argument("which", nargs="*", help="lessons to list (3) or exercises to show (3.2)")
    parser.add_argument("--lesson", action="append", default=[], help="list only this lesson")
    parser.add_argument("--difficulty", choices=DIFFICULTIES)
    parser.add_argument("--kind", choices=KINDS)
    parser.add_argument("--minutes", type=int, help="list only those that take at most this long")
    parser.add_argument("--student", default="", metavar="ID", help="show this student's numbers")
    args = parser.parse_intermixed_args(argv)

    words = [*args.which, *args.lesson]
    shown = [exercise(word, args.student) for word in words if not word.isdecimal()]
    ids = [id for word in words if word.isdecimal() for id in exercises(int(word))]
    for ex in shown:
        say(f"{ex!r}\n\nStarting code:\n\n{ex.starter}\n")
    if shown and not ids:
        return 0
    found = [
        ex
        for ex in map(exercise, dict.fromkeys(ids) if words else exercises())
        if args.difficulty in (None, ex.difficulty)
        and args.kind in (None, ex.kind)
        and (args.minutes is None or ex.minutes <= args.minutes)
    ]
    if found:
        _list(found)
    else:
        say("No exercise fits all of that. Leave out one of the options.")
    return 0
