"""`bfgs` beside SciPy's BFGS: on CUTEst, and on the classic problems in random units.

    python -m pip install --no-deps optiprofiler==2.0.0
    python benchmarks/quasi_newton.py cutest [--half held-out] [--list]
    python benchmarks/quasi_newton.py units [--first-seed 90001] [--list]

The problems, starts and judges are those of cutest.py and sweep.py. No side is given a gradient.
"""

import argparse
import warnings
from collections import Counter
from functools import partial

import numpy as np
from cases import problems, random_case
from cutest import FALSE, Case, Run, cost, starts
from cutest_problems import load, names
from pairs import attempt, ours, scipy_bfgs
from polish import judge
from traps import TRAPS

from numopt_course import bfgs

SOLVERS = {
    "bfgs": ours(bfgs),
    "SciPy": scipy_bfgs,
    "SciPy, 3-point": partial(scipy_bfgs, jac="3-point"),
}


def cutest_runs(solver, half):
    for problem in filter(None, map(load, names(half))):
        for k, x0 in enumerate(starts(problem)):
            answer = attempt(SOLVERS[solver], case := Case(problem, x0))
            found = judge(problem, [np.nan] if answer.x is None else answer.x)
            yield Run(solver, problem.name, k, "first", answer.claimed, found, case.calls)


def cutest(half, listed):
    runs = {solver: list(cutest_runs(solver, half)) for solver in SOLVERS}
    print("| Solver | Runs | Solved | False | Ended at a minimum | Our evaluations over its |")
    print("|---|--:|--:|--:|--:|--:|")
    for solver, own in runs.items():
        false = sum(run.claimed and run.judgement.kind in FALSE for run in own)
        there = sum(run.solved or run.judgement.kind == "minimum" for run in own)
        cells = [len(own), sum(run.solved for run in own), false, there, cost(runs["bfgs"], own)]
        print("|", " | ".join(map(str, [solver, *cells])), "|")
    for run in runs["bfgs"] if listed else []:
        if not run.solved:
            print("False" if run.claimed else "Unsolved", *run[1:3], run.judgement.kind, run.calls)


def units(first, listed):
    print("| Solver | Runs | With a minimum | Solved | False |\n|---|--:|--:|--:|--:|")
    for solver, solve in SOLVERS.items():
        counts = Counter()
        for problem in problems("vector") + problems("vector", TRAPS):
            for seed in range(first, first + 50):
                answer = attempt(solve, case := random_case(problem, seed))
                solved, solvable = answer.claimed and case.is_right(answer.x), problem not in TRAPS
                false = answer.claimed and not solved
                counts.update(runs=1, solvable=int(solvable), solved=int(solved), false=int(false))
                if listed and solver == "bfgs" and (false or (solvable and not solved)):
                    print("False" if false else "Unsolved", problem.name, seed)
        print("|", " | ".join(map(str, [solver, *counts.values()])), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", choices=("cutest", "units"))
    parser.add_argument("--half", choices=("tuning", "held-out"), default="tuning")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--list", action="store_true", help="name each run that bfgs did not solve")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    np.seterr(all="ignore")
    if arguments.problems == "cutest":
        cutest(arguments.half, arguments.list)
    else:
        units(arguments.first_seed, arguments.list)
