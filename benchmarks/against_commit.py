"""Time per solve, here and at an earlier commit, on the classic problems.

    python benchmarks/against_commit.py f338a48

Both versions are loaded into one process and take turns. The best time of each counts.
"""

import importlib
import io
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
#: Each routine's share of a bracket, or None for a routine in several variables.
STARTS = {"bisect_opt1": (0, 2), "nrnd_opt1": (1,), "brent": (0, 1, 2), "dbrent": (0, 1, 2)}
STARTS |= dict.fromkeys(["nrnd_optn", "amoeba", "conjgrad", "coordinate_search"])


def load(folder):
    """Import the package from this folder, and forget it, so that another can be imported."""
    sys.path.insert(0, str(folder))
    package = importlib.import_module("numopt_course")
    problems = package.problems.PROBLEMS
    sys.path.pop(0)
    for name in [name for name in sys.modules if name.startswith("numopt_course")]:
        del sys.modules[name]
    return package, problems


def seconds(routine, f, arguments):
    start = time.perf_counter()
    result = routine(f, *arguments, maxit=3000, display="off")
    return time.perf_counter() - start if result.success else np.nan


def main(commit):
    archive = subprocess.check_output(["git", "archive", commit, "numopt_course"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        (old, _), (new, problems) = load(folder), load(ROOT)
    print(f"| Routine | Problems that both solve | Time, over {commit}'s |\n|---|--:|--:|")
    for name, share in STARTS.items():
        ratios = []
        for problem in (p for p in problems.values() if p.is_scalar == bool(share)):
            arguments = [problem.x0[k] for k in share] if share else [problem.x0]
            turns = [
                [seconds(getattr(version, name), problem.f, arguments) for version in (old, new)]
                for _ in range(40 if share else 5)
            ]
            before, now = np.min(turns, axis=0)
            ratios += [now / before] * bool(np.isfinite(now / before))
        print(f"| `{name}` | {len(ratios)} | {np.exp(np.mean(np.log(ratios))):.2f} |")


if __name__ == "__main__":
    main(sys.argv[1])
