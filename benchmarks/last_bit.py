"""Run nbval with every objective's value disturbed in its last bit, as on another computer.

    python benchmarks/last_bit.py [--seeds 3] [notebooks/02_newton.ipynb ...]

A failure shows an output that depends on rounding. Print fewer digits there, or, if the digits
are the point, add a narrow rule to tests/nbval_sanitize.cfg.
"""

import argparse
import math
import os
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]


def disturb(value, x, seed):
    """Move ``value`` to a neighbouring float, or not: always the same way for the same x."""
    if not isinstance(value, float) or not math.isfinite(value):
        return value
    if float(np.float32(value)) == value:  # a result as simple as 106.0 is exact everywhere
        return value
    way = hash((zlib.crc32(np.asarray(x, dtype=float).tobytes()), seed)) % 3
    return math.nextafter(value, (value, math.inf, -math.inf)[way])


class Disturbed:
    """A function whose values are disturbed."""

    def __init__(self, function, seed):
        self.function, self.seed = function, seed

    def __call__(self, x):
        return disturb(self.function(x), x, self.seed)

    def __getattr__(self, name):
        return getattr(self.function, name)


def install(seed):
    """Disturb every objective that a routine is given from now on."""
    import numopt_course.matlab.monitor as monitor
    from numopt_course.core import objective
    from numopt_course.tracing.recorder import Recorder

    as_function = objective.as_function

    def disturbing(f, *arguments):
        function = as_function(f, *arguments)
        return function if isinstance(function, Disturbed) else Disturbed(function, seed)

    objective.as_function = monitor.as_function = disturbing
    record = Recorder.__init__
    Recorder.__init__ = lambda self, f, limit: record(
        self, disturbing(f) if callable(f) else f, limit
    )


def pytest_runtest_setup(item):
    """As a pytest plugin: have each lesson's kernel call `install` when it starts."""
    from conftest import SCRATCH

    startup = item.config.stash[SCRATCH] / "profile_default" / "startup"
    startup.mkdir(parents=True, exist_ok=True)
    code = f"__import__('last_bit').install({os.environ['LAST_BIT_SEED']})"
    (startup / "last_bit_start.py").write_text(code, encoding="utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="*", default=["notebooks"])
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    failed = []
    for seed in range(1, given.seeds + 1):
        environment = os.environ | {
            "LAST_BIT_SEED": str(seed),
            "PYTHONPATH": os.pathsep.join([str(ROOT / "benchmarks"), str(ROOT)]),
        }
        command = [sys.executable, "-m", "pytest", "-q", "-p", "last_bit", *given.notebooks]
        if subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode:
            failed.append(seed)
    print(f"{given.seeds - len(failed)} of {given.seeds} disturbed runs passed.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
