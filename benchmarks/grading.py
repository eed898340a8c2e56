"""Time ``numopt grade`` on synthetic classes, and measure its memory.

Usage: python benchmarks/grading.py [SIZE ...]    (default: 100 1000)

Target: 100 submissions of five exercises in about a minute on two cores, and 1,000 in ten times
that and the same memory. Everyone hands in the worked solutions, so every check runs to its end.
"""

import contextlib
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from numopt_course.practice.notebooks import variable
from numopt_course.practice.solutions import read_solution

EXERCISES = ["1.2", "1.3", "1.4", "1.6", "1.7"]
NUMOPT = [sys.executable, "-m", "numopt_course"]


def make_class(folder: Path, size: int) -> None:
    roster = "".join(f"s{n:04d},Student {n}\n" for n in range(size))
    (folder / "class.csv").write_text("ID,Name\n" + roster, encoding="utf-8")
    assign = [*NUMOPT, "assign", "hw1", *EXERCISES, "--roster", "class.csv"]
    subprocess.run(assign, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    code = {f"{variable(id)}-answer": read_solution(id).code for id in EXERCISES}
    (folder / "submissions").mkdir()
    for path in (folder / "hw1/release/personal").iterdir():
        book = json.loads(path.read_bytes())
        for cell in book["cells"]:
            cell["source"] = code.get(cell["id"], cell["source"])
        (folder / "submissions" / path.name).write_text(json.dumps(book), encoding="utf-8")


def grade(folder: Path) -> tuple[float, float, float]:
    """Seconds, the grader's peak memory, and the peak together with its kernels, in MB."""
    start, own, together = time.perf_counter(), 0, 0
    command = [*NUMOPT, "grade", "hw1", "submissions"]
    grader = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while grader.poll() is None:
        with contextlib.suppress(psutil.Error):
            sizes = [p.memory_info().rss for p in [grader, *grader.children(recursive=True)]]
            own, together = max(own, sizes[0]), max(together, sum(sizes))
        time.sleep(0.2)
    return time.perf_counter() - start, own / 1e6, together / 1e6


def main() -> None:
    print(f"{os.cpu_count()} cores, {psutil.cpu_percent(2):.0f}% busy before the run")
    print("students  seconds  processor (s)  regrade (s)  grader (MB)  with kernels (MB)")
    for size in map(int, sys.argv[1:] or ["100", "1000"]):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            make_class(folder, size)
            before = sum(os.times()[2:4])  # of finished child processes; 0 on Windows
            seconds, own, together = grade(folder)
            computing = sum(os.times()[2:4]) - before
            with open(folder / "hw1/grades/gradebook.csv", encoding="utf-8-sig") as file:
                full = sum(row["total"] == row["out of"] for row in csv.DictReader(file))
            if full != size:
                sys.exit(f"Only {full} of {size} students got full marks.")
            again = grade(folder)[0]
            times = f"{seconds:7.0f}  {computing:13.0f}  {again:11.0f}"
            print(f"{size:8}  {times}  {own:11.0f}  {together:17.0f}")


if __name__ == "__main__":
    main()
