"""``numopt assign``: write an assignment's student notebooks and its answer key."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from ..common.console import say
from ..common.extras import require
from ..practice import exercise
from ..teaching.assignment import Question
from ..teaching.roster import Roster, read_roster


def add_roster_options(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("--roster", type=Path, metavar="FILE", help=help)
    parser.add_argument("--id-column", metavar="HEADING", help="the roster's column of IDs")
    parser.add_argument("--encoding", help="the roster's encoding, if accents come out wrong")


def roster_from(args: argparse.Namespace) -> Roster | None:
    if args.roster is None:
        if args.id_column or args.encoding:
            raise ValueError("--id-column and --encoding describe a roster. Add --roster FILE.")
        return None
    roster = read_roster(args.roster.expanduser(), args.id_column, args.encoding)
    for note in roster.notes:
        say(note)
    return roster


def _question(number: int, points: str, text: str) -> Question:
    if not re.fullmatch(r"\d{1,4}(\.\d+)?", points) or not float(points) or not text.strip():
        raise ValueError('give the points and then the text: --question 2 "Why does it fail?"')
    return Question(f"Q{number}", text.strip(), float(points))


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="numopt assign",
        description="Write an assignment's student notebooks, and its answer key apart from them.",
        epilog="Example: numopt assign hw1 1.2 2.3 6.1 --roster class.csv",
    )
    parser.add_argument("folder", type=Path, help="the folder to write, which names the assignment")
    parser.add_argument("exercises", nargs="+", metavar="EXERCISE", help="see: numopt exercises")
    add_roster_options(parser, "the class list, or the course system's export")
    parser.add_argument(
        "--question",
        nargs=2,
        action="append",
        default=[],
        metavar=("POINTS", "TEXT"),
        help="add a question to be answered in words; may be repeated",
    )
    parser.add_argument("--gradescope", action="store_true", help="write an autograder zip too")
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier assignment")
    args = parser.parse_intermixed_args(argv)
    require("instructor", "writing an assignment", "nbgrader", "psutil", "tqdm")

    folder = args.folder.expanduser()
    if folder.name.replace(".", "", 1).isdecimal() and "." in folder.name:
        raise ValueError(f"name the assignment before its exercises: numopt assign hw1 {folder} …")
    ids = [id for word in args.exercises for id in word.split(",") if id]
    minutes = sum(exercise(id).minutes for id in ids)
    questions = [_question(n, *given) for n, given in enumerate(args.question, 1)]
    roster = roster_from(args)
    if not ids:
        raise ValueError("give at least one exercise. List them with: numopt exercises")

    from ..teaching.handout import assign
    from ..teaching.wheel import WHEEL

    assignment = assign(folder, ids, roster, args.overwrite, questions, args.gradescope)
    listed = ", ".join([*ids, *(question.id for question in questions)])
    say(f"{assignment.name}: {listed} ({assignment.out_of:g} points, about {minutes} minutes).")
    if roster:
        say(f"Give each student their own notebook from {folder / 'release' / 'personal'},")
    common = folder / "release" / f"{assignment.name}.ipynb"
    say(f"{'or give' if roster else 'Give'} everyone {common}, in which they type their ID.")
    if (wheel := folder / "release" / WHEEL).exists():
        say(f"Students on Colab or in VS Code also need {wheel}.")
    else:
        say("Students on Colab or in VS Code need a wheel: see the guide to installing.")
    if args.gradescope:
        say(f"Upload {folder / 'autograder.zip'} to Gradescope.")
    say(f"Set a due date and a late rule in {folder / 'rules.toml'}.")
    say(f"Keep {folder / 'key'} to yourself. Grade with: numopt grade {folder} SUBMISSIONS")
    return 0
