"""Fit NIST's StRD nonlinear regression problems from both starts, beside SciPy's curve_fit.

Usage: python benchmarks/nist.py FOLDER, where FOLDER holds NIST's 27 .dat files. Each model is
read from its file, and both fitters run at their defaults.
"""

import argparse
import re
import sys
import time
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import curve_fit

from numopt_course import fit

DIGITS, TARGET = 4, 54


class Reference(NamedTuple):
    formula: str
    x: Any
    y: Any
    #: A row for each parameter: two starts, the certified value and its standard deviation.
    values: Any


def read(path: Path) -> Reference:
    text = path.read_text(encoding="ascii")
    model = re.search(r"^\s*(y|log\[y\])\s*=(.*?)\+\s*e\s*$", text, re.MULTILINE | re.DOTALL)
    if not model:
        raise SystemExit(f"{path} is not one of NIST's nonlinear regression files.")
    rows = re.findall(r"^\s*b\d+\s*=(.*)$", text, re.MULTILINE)
    y, *x = np.loadtxt(text.rsplit("Data:", 1)[1].splitlines()[1:], unpack=True)
    return Reference(
        " ".join(model[2].replace("[", "(").replace("]", ")").split()),
        x[0] if len(x) == 1 else np.array(x),
        y if model[1] == "y" else np.log(y),
        np.loadtxt(rows),
    )


def digits(found: Any, certified: Any) -> float:
    """How many digits the worst entry has right, out of the 11 that are certified."""
    worst = np.nan_to_num(np.abs(found / certified - 1), nan=1.0).max()
    return float(0.0 - np.log10(np.clip(worst, 1e-11, 1)))


def peer(model: Any, problem: Reference, start: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):
        try:
            return curve_fit(model, problem.x, problem.y, start)[0]
        except RuntimeError:
            return start * np.nan


def without_starts(paths: list[Path]) -> None:
    """Terms may come in another order, so a fit is right if it has the certified sum of squares."""
    right = 0
    print("\nWith no starting values:")
    for path in paths:
        problem, began = read(path), time.perf_counter()
        result = fit(problem.formula, problem.x, problem.y, display="off")
        certified = [problem.values[int(name[1:]) - 1, 2] for name in result.names]
        is_right = result.success and result.fun <= result.objective(certified) * (1 + 1e-6) + 1e-22
        right += is_right
        seconds = time.perf_counter() - began
        print(f"{path.stem:9} {'right' if is_right else 'WRONG'} {seconds:5.1f} s  {result.status}")
    print(f"{right} of {len(paths)} reach the certified minimum.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    paths = sorted(parser.parse_args().folder.glob("*.dat"))
    if not paths:
        parser.error("that folder has no .dat files")
    ours = theirs = errors = claimed = 0
    began = time.perf_counter()
    print("problem   start  iterations  digits  in errors  SciPy  status")
    for path in paths:
        problem = read(path)
        *starts, certified, deviations = problem.values.T
        for number, start in enumerate(starts, 1):
            p0 = {f"b{j}": value for j, value in enumerate(start, 1)}
            result = fit(problem.formula, problem.x, problem.y, p0, display="off")
            right, in_errors = digits(result.x, certified), digits(result.stderr, deviations)
            scipy = digits(peer(result.model, problem, start), certified)
            ours += right >= DIGITS and result.success
            errors += in_errors >= DIGITS
            theirs += scipy >= DIGITS
            claimed += result.success and right < DIGITS
            print(
                f"{path.stem:9} {number:5} {result.nit:11} {right:7.1f} {in_errors:10.1f} "
                f"{scipy:6.1f}  {result.status}{', with a warning' * bool(result.warning)}"
            )
    print(f"\nRuns of {2 * len(paths)} with every parameter right to {DIGITS} digits:")
    print(f"  fit {ours} (target {TARGET} of 54), curve_fit {theirs}")
    print(f"Runs with every standard error right to {DIGITS} digits: {errors}")
    print(f"Successes away from the certified values: {claimed}")
    print(f"{time.perf_counter() - began:.1f} s")
    without_starts(paths)
    return int(ours < TARGET)


if __name__ == "__main__":
    sys.exit(main())
