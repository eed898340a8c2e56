"""Grading a class: find everyone's notebooks, have them marked, and score them."""

import dataclasses
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .arrivals import arrival_times, untimed, worksheet_times
from .assignment import Assignment
from .batch import Batch
from .inbox import Found, Inbox
from .kernel import Limits
from .marking import Marked
from .overrides import read_overrides, read_written
from .owners import Submission, sort_out
from .register import Register
from .rules import Rules, read_rules
from .scoring import Attempt, Grade, score
from .variants import insist_on_agreement, query_shared_ids, variant

#: The most notebooks of one student that are run.
NOTEBOOKS_EACH = 20


class Graded(NamedTuple):
    grades: list[Grade]
    #: The files that belong to nobody.
    strays: list[Found]
    rules: Rules
    #: Remarks about the whole class.
    remarks: list[str]
    #: How many notebooks were run, because no earlier run had marked them.
    fresh: int


def _within_limit(
    attempts: list[Attempt], one: Submission, rules: Rules, name: str
) -> list[Attempt]:
    """Each different notebook once. If there are too many, those likeliest to count."""
    attempts = sorted(attempts, key=lambda a: a.order, reverse=rules.attempt != "first")
    attempts.sort(key=lambda a: name.casefold() not in a.found.parts[-1].casefold())
    different = list({(a.found.cells, a.order): a for a in reversed(attempts)}.values())[::-1]
    for attempt in different[NOTEBOOKS_EACH:]:
        one.notes.append(f"{attempt.found.name} was not run: the limit is {NOTEBOOKS_EACH} each.")
    return different[:NOTEBOOKS_EACH]


def _marked(grade: Grade, one: Submission, attempts: list[Attempt], batch: Batch) -> list[Attempt]:
    """The attempts that have marks. Every other notebook gets a note."""
    problems = [(found, found.problem) for found in one.files if found.problem]
    problems = [pair for pair in problems if pair[0].is_notebook or not attempts]
    for attempt in attempts:
        result = batch.result(attempt.found, attempt.variant)
        if isinstance(result, Marked):
            attempt.marked = result
        elif result is None:
            problems.append((attempt.found, "has none of this assignment's exercises"))
        else:
            cause = f"{type(result).__name__}: {result!s:.200}"
            grade.status = "failed"
            grade.notes.append(f"Grading broke down ({cause}). Run it again.")
            return []
    grade.notes += [f"{found.name} {problem}." for found, problem in problems[:NOTEBOOKS_EACH]]
    if problems[NOTEBOOKS_EACH:]:
        grade.notes.append(f"Nor could {len(problems) - NOTEBOOKS_EACH} more files be used.")
    if any(found.is_notebook for found, _ in problems):
        grade.status = "unreadable"
    elif not attempts:
        grade.notes.append("No notebook was handed in.")
    return [attempt for attempt in attempts if attempt.marked.marks]


def grade_class(
    folder: Path,
    assignment: Assignment,
    sources: Sequence[Path],
    limits: Limits,
    jobs: int,
    numbers_from: str | None = None,
) -> Graded:
    """Everyone's grade. A mistake in the instructor's files is found before any marking."""
    with tempfile.TemporaryDirectory(prefix="numopt-", ignore_cleanup_errors=True) as store:
        inbox = Inbox(Path(store), folder)
        found = [inbox.scan(source) for source in sources]
        if not any(file.is_notebook for files in found for file in files):
            raise ValueError(f"there are no notebooks in {', '.join(map(str, sources))}.")
        register = Register(
            assignment.roster or [s.student for s in sort_out(assignment, found)[0]]
        )
        rules = read_rules(folder, register, assignment.partial_credit)
        overrides = read_overrides(folder, assignment, register)
        written = read_written(folder, assignment, register)
        submissions, strays = sort_out(assignment, found, rules.groups)
        trusting = numbers_from == "typed" or not assignment.roster
        if assignment.roster and trusting:
            query_shared_ids(submissions, register)
        elif assignment.roster and not numbers_from:
            unsettled = [one for one in submissions if one.student.id not in rules.numbers]
            insist_on_agreement(assignment, unsettled, strays, register)

        listed, tried = worksheet_times(assignment.export, register), []
        for one in submissions:
            files = [file for file in one.files if file.cells]
            times, attempts = arrival_times([f.upload for f in files], one, listed, rules), []
            for file, time in zip(files, times, strict=True):
                # The ID in a file's own name is binding. Without a roster, a system's name is not.
                trusted = trusting and bool(assignment.roster or file.upload)
                numbers = variant(file.typed, one, register, rules, trusted)
                attempts.append(Attempt(file, numbers, time))
            tried.append(_within_limit(attempts, one, rules, assignment.name))

        limits = dataclasses.replace(limits, hidden=[*limits.hidden, store], scratch=store)
        batch = Batch(assignment, limits, folder / "grades" / ".cache")
        batch.run([(a.found, a.variant) for attempts in tried for a in attempts], jobs)

    grades = []
    for one, attempts in zip(submissions, tried, strict=True):
        grade = Grade(one.student, "missing", one.notes, one.queries)
        grade.overrides, grade.written = overrides[one.student.id], written[one.student.id]
        marked = _marked(grade, one, attempts, batch)
        if grade.status != "failed":
            score(grade, one, marked, assignment, rules)
        grades.append(grade)
    return Graded(grades, strays, rules, untimed(grades, rules), batch.fresh)
