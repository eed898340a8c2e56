"""``numopt grade``: grade an assignment's submissions."""

import argparse
import contextlib
import dataclasses
import signal
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from .. import __version__
from ..common.console import say
from ..common.extras import require
from ..core.arguments import as_count, as_positive
from ..practice import solutions
from ..teaching.assignment import read_assignment
from ..teaching.files import Output
from ..teaching.register import with_earlier_ids
from .assign import add_roster_options, roster_from

#: The most problems, or changes, that are printed. Their files have them all.
SHOWN = 25


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="numopt grade",
        description="Grade submissions, and write a gradebook, feedback and pass rates. This runs "
        "the students' code on your computer: see the instructors' guide for what is contained.",
        epilog="Example: numopt grade hw1 submissions.zip late/",
    )
    parser.add_argument("folder", type=Path, help="the folder that numopt assign wrote")
    parser.add_argument("submissions", type=Path, nargs="+", help="folders or zips: all of them")
    add_roster_options(parser, "a class list to use instead of the assignment's")
    parser.add_argument(
        "--numbers-from",
        choices=["typed", "roster"],
        help="whose numbers to mark with, if the IDs that students typed are not the roster's",
    )
    parser.add_argument("--jobs", type=int, help="notebooks to run at once (default: one a core)")
    parser.add_argument("--timeout", type=float, default=30, help="seconds a cell (default: 30)")
    parser.add_argument("--memory", type=int, default=2000, help="MB a notebook (default: 2000)")
    parser.add_argument("--overwrite", action="store_true", help="replace reports that you edited")
    return parser.parse_intermixed_args(argv)


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """Treat being told to end as Ctrl+C, so that no kernel or copy of a notebook is left behind."""
    with contextlib.ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, signal.default_int_handler)
            undo.callback(signal.signal, signal.SIGTERM, before)
        try:
            yield
        except KeyboardInterrupt:
            say("Stopped. The same command will go on from here.")
            raise


def _list(lines: list[str], file: str) -> None:
    for line in lines[:SHOWN]:
        say("  " + "".join(c if c.isprintable() else " " for c in line))
    if len(lines) > SHOWN:
        say(f"  … and {len(lines) - SHOWN} more in {file}.")


def main(argv: Sequence[str]) -> int:
    args = _parse(argv)
    require("instructor", "grading", "nbgrader", "psutil", "tqdm")
    folder, sources = args.folder.expanduser(), [path.expanduser() for path in args.submissions]
    assignment = read_assignment(folder)
    if roster := roster_from(args):
        students = with_earlier_ids(roster.students, assignment.roster or [])
        # A plain list of the class does not say how to get marks back into the course system.
        old = assignment.export
        export = old if old and old.system and not roster.export.system else roster.export
        assignment = dataclasses.replace(assignment, roster=students, export=export)
    seconds = as_positive("--timeout", args.timeout)
    jobs = None if args.jobs is None else as_count("--jobs", args.jobs)
    if args.memory < 200:
        raise ValueError("--memory is in MB, and a kernel needs at least 200.")
    for source in sources:
        source.stat()

    from ..teaching import batch, grading, history, reports, returns
    from ..teaching.kernel import Limits

    if assignment.release != __version__:
        say(f"Release {assignment.release} made this assignment, and {__version__} is grading it.")
    hidden = [str(path.resolve()) for path in (folder, solutions.FOLDER, *sources)]
    limits = Limits(seconds, args.memory, hidden)
    with _interruptible():
        grades, strays, rules, remarks, fresh = grading.grade_class(
            folder, assignment, sources, limits, jobs or batch.cores(limits), args.numbers_from
        )
    output = Output(folder / "grades", args.overwrite)
    page = partial(reports.upload_page, assignment)
    uploads, more = returns.return_files(assignment, grades, rules, page)
    problems = reports.problems(grades, strays, remarks + more)
    past = history.compare(output.folder, assignment, grades, rules, limits)
    changed = output.write(
        reports.report_files(assignment, grades, problems) | uploads | past.files
    )

    lines = [
        f"{student or file or 'Class'}{f', exercise {id}' if id else ''}: {reason}"
        for student, file, id, reason in problems
    ]
    _list(lines, "problems.csv")
    for id, title, *_, rate in reports.pass_rates(assignment, grades):
        say(f"{id:>7}  {rate:3.0f}% pass  {title}")
    counts = Counter(grade.status for grade in grades)
    say(f"Students: {', '.join(f'{n} {status}' for status, n in sorted(counts.items()))}.")
    if lost := sum(found.is_notebook for found in strays):
        say(f"Notebooks that match no student, and were not graded: {lost}. See problems.csv.")
    if past.changes:
        say("Marks that changed:")
        lines = [
            f"{id}, {item}: {was or 'blank'} -> {str(now) or 'blank'} ({why})"
            for _, id, item, was, now, why in past.changes
        ]
        _list(lines, "changes.csv")
    if gone := past.vanished:
        say(
            f"Warning: {len(gone)} who had a submission last time ({gone[0]}, …) have none now. "
            "To grade late work, name its folder as well as the first one."
        )
    say(f"Run this time: {fresh}. Files changed: {len(changed)}.")
    say(f"See {output.folder / 'gradebook.csv'}, and the feedback and pass rates beside it.")
    if counts["to mark"]:
        say(f"Mark the written answers in {output.folder / 'written.html'}, then grade again.")
    for name in uploads:
        say(f"To upload: {output.folder / name}")
    return 1 if counts["failed"] else 0
