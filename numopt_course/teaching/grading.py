"""Grading a class: in parallel, and never twice for the same notebook."""

import dataclasses
import json
import os
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path

import psutil
from tqdm import tqdm

from ..practice.draw import canonical_id
from .assignment import Assignment
from .files import digest, replace
from .inbox import Found, Inbox
from .kernel import Limits
from .marking import Mark, Marked, mark_notebook
from .owners import Submission, sort_out
from .roster import Student

#: The most notebooks of one student that are run.
NOTEBOOKS_EACH = 5


@dataclass
class Grade:
    """One row of the gradebook."""

    student: Student
    #: "graded", "missing", "unreadable", or "failed" if the grader itself broke down.
    status: str
    file: str = ""
    marks: dict[str, Mark] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    #: Whether any notebook had to be run, because no earlier run had graded it.
    fresh: bool = False

    def points(self, assignment: Assignment) -> list[float]:
        right = [id for id, mark in self.marks.items() if mark.status == "correct"]
        return [item.points if item.id in right else 0 for item in assignment.exercises]


def cores(limits: Limits) -> int:
    """How many kernels to run at once: one a core, if all of them can reach their memory limit."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    room = psutil.virtual_memory().total * 0.75 // (limits.megabytes * 1e6)
    return max(1, min(usable or 1, int(room)))


def _course_digest() -> str:
    """Changes with the course's code, since a mended check or routine can change a mark."""
    files = sorted(Path(__file__).resolve().parents[1].rglob("*.py"))
    return digest(b"".join(path.read_bytes() for path in files))


class _Grader:
    def __init__(self, assignment: Assignment, limits: Limits, cache: Path) -> None:
        self.assignment, self.limits, self.cache = assignment, limits, cache
        tasks = [(item.id, item.answer) for item in assignment.exercises]
        self.rules = [tasks, float(limits.seconds), limits.megabytes, _course_digest()]

    def _mark(self, cells: Path, variant: str, grade: Grade) -> Marked | None:
        """Each result is saved as soon as it is known, which lets an interrupted run resume."""
        saved = self.cache / f"{digest(json.dumps([cells.name, variant, self.rules]))[:32]}.json"
        try:
            marks, notes = json.loads(saved.read_bytes())
            return Marked({id: Mark(*mark) for id, mark in marks.items()}, notes)
        except (OSError, ValueError, TypeError):
            pass
        arguments = json.loads(cells.read_bytes()), self.assignment, variant, self.limits
        try:
            marked = mark_notebook(*arguments)
        except RuntimeError:  # a kernel can fail to start, if another takes its port first
            marked = mark_notebook(*arguments)
        if marked:
            grade.fresh = True
            replace(saved, json.dumps(marked).encode())
        return marked

    def grade(self, submission: Submission) -> Grade:
        """Mark each of a student's notebooks, and keep the best."""
        grade = Grade(submission.student, "missing", notes=list(submission.notes))
        name = self.assignment.name.casefold()
        files = sorted(submission.files, key=lambda f: name not in f.parts[-1].casefold())
        marked: dict[Path, tuple[Grade, Found]] = {}
        for found in files:
            problem = found.problem
            if found.cells and found.cells not in marked:
                if len(marked) == NOTEBOOKS_EACH:
                    problem = f"was not run: the limit is {NOTEBOOKS_EACH} notebooks a student"
                elif one := self._mark(found.cells, submission.variant, grade):
                    marked[found.cells] = Grade(grade.student, "", found.name, *one), found
                else:
                    problem = "has none of this assignment's exercises"
            if problem and (found.is_notebook or not any(f.cells for f in files)):
                grade.status = "unreadable" if found.is_notebook else grade.status
                grade.notes.append(f"{found.name} {problem}.")
        del grade.notes[10:]
        if not marked:
            grade.notes += ["No notebook was handed in."] * (grade.status == "missing")
            return grade
        best, found = max(marked.values(), key=lambda pair: sum(pair[0].points(self.assignment)))
        grade.status, grade.file, grade.marks = "graded", best.file, best.marks
        grade.notes += best.notes
        if len(marked) > 1:
            grade.notes.append(f"Of {len(marked)} notebooks the best, {best.file}, counts.")
        if canonical_id(found.typed) != canonical_id(submission.variant):
            typed = f"the ID {found.typed}" if found.typed else "no ID"
            grade.notes.append(
                f"The notebook gives {typed}; it was graded with the numbers of "
                f"{submission.variant}."
            )
        return grade

    def grade_safely(self, submission: Submission) -> Grade:
        try:
            return self.grade(submission)
        except Exception as error:  # whatever it was, the other students still get their grades
            note = f"Grading broke down ({type(error).__name__}: {error!s:.200}). Run it again."
            return Grade(submission.student, "failed", notes=[note])


def grade_class(
    folder: Path, assignment: Assignment, sources: Sequence[Path], limits: Limits, jobs: int
) -> tuple[list[Grade], list[Found]]:
    """Everyone's grade, and the files that belong to nobody."""
    with tempfile.TemporaryDirectory(prefix="numopt-", ignore_cleanup_errors=True) as store:
        limits = dataclasses.replace(limits, hidden=[*limits.hidden, store], scratch=store)
        grader = _Grader(assignment, limits, folder / "grades" / ".cache")
        inbox = Inbox(Path(store), folder)
        found = [inbox.scan(source) for source in sources]
        if not any(file.is_notebook for files in found for file in files):
            raise ValueError(f"there are no notebooks in {', '.join(map(str, sources))}.")
        submissions, strays = sort_out(assignment, found)
        # Threads are enough: the work is done by the kernels, each a process of its own.
        bar = tqdm(desc="Grading", total=len(submissions), unit="student")
        with bar, ThreadPoolExecutor(jobs) as pool:
            try:
                futures = [pool.submit(grader.grade_safely, one) for one in submissions]
                # Short waits, because Windows delivers no Ctrl+C during a long one.
                while not all(future.done() for future in futures):
                    bar.update(len(wait(futures, timeout=0.2).done) - bar.n)
                bar.update(len(futures) - bar.n)
            except BaseException:
                limits.stop.set()
                pool.shutdown(cancel_futures=True)
                raise
    return [future.result() for future in futures], strays


def vanished(folder: Path, grades: list[Grade]) -> list[str]:
    """Who was graded last time but is not now, as happens if only the late work is named."""
    record = folder / "grades" / ".cache" / "graded.json"
    try:
        before = set(json.loads(record.read_bytes()))
    except (OSError, ValueError, TypeError):
        before = set()
    now = {grade.student.id for grade in grades if grade.status != "missing"}
    if now != before:
        replace(record, json.dumps(sorted(now)).encode())
    return sorted(before - now)
