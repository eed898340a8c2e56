"""``numopt assign``: write an assignment's student notebooks and its answer key."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from ..common.console import say
from ..common.extras import require
from ..practice import exercise
from ..teaching.roster import Student, read_roster


def add_roster_options(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("--roster", type=Path, metavar="FILE", help=help)
    parser.add_argument("--id-column", metavar="HEADING", help="the roster's column of IDs")
    parser.add_argument("--encoding", help="the roster's encoding, if accents come out wrong")


def roster_from(args: argparse.Namespace) -> list[Student] | None:
    if args.roster is None:
        if args.id_column or args.encoding:
            raise ValueError("--id-column and --encoding describe a roster. Add --roster FILE.")
        return None
    roster, notes = read_roster(args.roster.expanduser(), args.id_column, args.encoding)
    for note in notes:
        say(note)
    return roster


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="numopt assign",
        description="Write an assignment's student notebooks, and its answer key apart from them.",
        epilog="Example: numopt assign hw1 1.2 2.3 6.1 --roster class.csv",
    )
    parser.add_argument("folder", type=Path, help="the folder to write, which names the assignment")
    parser.add_argument("exercises", nargs="+", metavar="EXERCISE", help="see: numopt exercises")
    add_roster_options(parser, "the class list (CSV or .xlsx), for a notebook each")
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier assignment")
    args = parser.parse_intermixed_args(argv)
    require("instructor", "writing an assignment", "nbgrader")

    folder = args.folder.expanduser()
    if folder.name.replace(".", "", 1).isdecimal() and "." in folder.name:
        raise ValueError(f"name the assignment before its exercises: numopt assign hw1 {folder} …")
    ids = [id for word in args.exercises for id in word.split(",") if id]
    minutes = sum(exercise(id).minutes for id in ids)
    roster = roster_from(args)
    if not ids:
        raise ValueError("give at least one exercise. List them with: numopt exercises")

    from ..teaching.handout import assign

    assignment = assign(folder, ids, roster, args.overwrite)
    points = sum(item.points for item in assignment.exercises)
    say(f"{assignment.name}: {', '.join(ids)} ({points} points, about {minutes} minutes).")
    if roster:
        say(f"Give each student their own notebook from {folder / 'release' / 'personal'},")
    common = folder / "release" / f"{assignment.name}.ipynb"
    say(f"{'or give' if roster else 'Give'} everyone {common}, in which they type their ID.")
    say(f"Keep {folder / 'key'} to yourself. Grade with: numopt grade {folder} SUBMISSIONS")
    return 0
