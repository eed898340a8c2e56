"""Marking many notebooks: in parallel, and never twice for the same notebook."""

import json
import os
import sys
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from pathlib import Path

import psutil
from jupyter_core.utils import ensure_event_loop
from tqdm import tqdm

from .assignment import Assignment
from .files import digest, replace
from .inbox import Found
from .kernel import Limits
from .marking import Mark, Marked, mark_notebook

#: The files and sockets that the grader holds open for each kernel, and for itself, with a margin.
FILES_EACH, FILES_BESIDES = 40, 56


def cores(limits: Limits) -> int:
    """How many kernels to run at once: one a core, if all of them can reach their memory limit."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    room = psutil.virtual_memory().total * 0.75 // (limits.megabytes * 1e6)
    return max(1, min(usable or 1, int(room)))


def make_room(jobs: int) -> int:
    """Raise the limit on open files, which is 256 on macOS. Returns how many jobs then fit."""
    if sys.platform == "win32":
        return jobs
    import resource

    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = FILES_BESIDES + FILES_EACH * jobs
    soft, hard = (needed if limit == resource.RLIM_INFINITY else limit for limit in limits)
    if soft < min(needed, hard):
        soft = min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, limits[1]))
    return max(1, min(jobs, (soft - FILES_BESIDES) // FILES_EACH))


@cache
def course_digest() -> str:
    """Changes with the course's code, since a mended check or routine can change a mark."""
    files = sorted(Path(__file__).resolve().parents[1].rglob("*.py"))
    return digest(b"".join(path.read_bytes() for path in files))


class Batch:
    def __init__(self, assignment: Assignment, limits: Limits, folder: Path) -> None:
        self._assignment, self._limits, self._folder = assignment, limits, folder
        tasks = [(item.id, item.answer) for item in assignment.exercises]
        questions = [(q.id, q.text, q.points) for q in assignment.questions]
        self._basis = [tasks, questions, float(limits.seconds), limits.megabytes, course_digest()]
        self._futures: dict[tuple[Path | None, str], Future[Marked | None]] = {}
        self._run: list[Path] = []

    @property
    def fresh(self) -> int:
        return len(self._run)

    def _mark(self, cells: Path, variant: str) -> Marked | None:
        """Each result is saved as soon as it is known, which lets an interrupted run resume."""
        saved = self._folder / f"{digest(json.dumps([cells.name, variant, self._basis]))[:32]}.json"
        try:
            marks, notes, answers = json.loads(saved.read_bytes())
            return Marked({id: Mark(*mark) for id, mark in marks.items()}, notes, answers)
        except (OSError, ValueError, TypeError):
            pass
        arguments = json.loads(cells.read_bytes()), self._assignment, variant, self._limits
        try:
            marked = mark_notebook(*arguments)
        except RuntimeError:  # a kernel can fail to start, if another takes its port first
            marked = mark_notebook(*arguments)
        if marked:
            self._run.append(saved)
            replace(saved, json.dumps(marked).encode())
        return marked

    def run(self, notebooks: list[tuple[Found, str]], jobs: int) -> None:
        """Mark each notebook with the numbers of the ID beside it."""
        work = dict.fromkeys((found.cells, variant) for found, variant in notebooks if found.cells)
        bar = tqdm(desc="Grading", total=len(work), unit="notebook")
        # Threads are enough: the work is done by the kernels, each a process of its own. Each
        # asks for a selector loop, because pyzmq warns about the one that Windows would give it.
        pool = ThreadPoolExecutor(make_room(jobs), initializer=ensure_event_loop, initargs=(True,))
        with bar, pool:
            try:
                self._futures = {job: pool.submit(self._mark, *job) for job in work}
                # Short waits, because Windows delivers no Ctrl+C during a long one.
                while bar.n < len(work):
                    bar.n = len(wait(self._futures.values(), timeout=0.5).done)
                    bar.refresh()
            except BaseException:
                self._limits.stop.set()
                pool.shutdown(cancel_futures=True)
                raise

    def result(self, found: Found, variant: str) -> Marked | BaseException | None:
        """None for a notebook of another assignment. One's breakdown costs the others nothing."""
        future = self._futures[found.cells, variant]
        return future.exception() or future.result()
