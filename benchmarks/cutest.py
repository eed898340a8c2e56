"""The routines and their verdict on CUTEst's small unconstrained problems, beside SciPy.

    python -m pip install --no-deps optiprofiler==2.0.0
    python benchmarks/cutest.py [--half held-out] [--list]

Each problem is run from its standard start and from a perturbed one, and each run is restarted
from where it ended. Change the verdict against the tuning half; report the held-out half.
"""

import argparse
import warnings
import zlib
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from cutest_problems import load, names
from pairs import COURSE, attempt
from polish import judge
from scipy import optimize

import numopt_course

PAIRS = [pair for pair in COURSE if pair.kind == "vector"]
FALSE = ("wrong", "runaway")


class Case:
    """A problem and a start, as `pairs` takes them."""

    def __init__(self, problem, x0):
        self.problem, self.x0, self.calls = problem, x0, 0

    def f(self, x):
        self.calls += 1
        return self.problem.f(x)


class Run(NamedTuple):
    routine: str
    problem: str
    start: int
    #: "first", "restart", "peer" for SciPy's, or "loose" for Nelder-Mead's default tolerance.
    leg: str
    claimed: bool
    judgement: tuple
    calls: int
    status: str = ""
    probes: int = 0
    #: What `classify` says of the same point.
    classified: str = ""

    @property
    def solved(self):
        return self.claimed and self.judgement.kind not in FALSE


def starts(problem):
    random = np.random.RandomState(zlib.crc32(problem.name.encode()))
    scatter, shift = random.standard_normal((2, len(problem.x0)))
    return [problem.x0, problem.x0 * (1 + 0.2 * scatter) + 0.2 * shift * (problem.x0 == 0)]


def runs_of(name):
    warnings.simplefilter("ignore")
    np.seterr(all="ignore")
    problem, runs = load(name), []
    for k, x0 in enumerate(starts(problem) if problem else []):
        for pair in PAIRS:
            options = {"maxit": 3000} if pair.name == "coordinate_search" else {}
            x, routine = x0, getattr(numopt_course, pair.name)
            for leg in ("first", "restart"):
                if np.isfinite(x).all():
                    result = routine(problem.f, x, display="off", **options)
                    x, where = result.x, (pair.name, name, k, leg)
                    outcome = result.success, judge(problem, x), result.nfev, result.status
                    alone = numopt_course.classify(problem.f, x) if np.isfinite(x).all() else ""
                    runs.append(Run(*where, *outcome, result.nprobe, alone))
            if pair.theirs:
                answer = attempt(pair.theirs, case := Case(problem, x0))
                verdict = judge(problem, answer.x) if answer.claimed else None
                runs.append(Run(pair.name, name, k, "peer", answer.claimed, verdict, case.calls))
        loose = optimize.minimize(problem.f, x0, method="Nelder-Mead", options={"maxiter": 20_000})
        verdict = judge(problem, loose.x)
        runs.append(Run("amoeba", name, k, "loose", loose.success, verdict, loose.nfev))
    return runs


def cost(ours, theirs):
    """The geometric mean of our evaluations, probes included, over theirs, where both solved."""
    both = zip(ours, theirs, strict=True)
    ratios = [a.calls / b.calls for a, b in both if a.solved and b.solved]
    return f"{np.exp(np.mean(np.log(ratios))):.2f}"


def report(runs, listed):
    print(
        "| Routine | Starts | Solved | False | False on restart | True minima | Refused |", end=""
    )
    print(" SciPy | Solved | False | Evaluations |\n|---|" + "--:|" * 6 + "---|" + "--:|" * 3)
    for pair in PAIRS:
        first, again, peer = (
            [run for run in runs if (run.routine, run.leg) == (pair.name, leg)]
            for leg in ("first", "restart", "peer")
        )
        true = [run for run in first + again if run.judgement.kind == "minimum"]
        cells = [pair.name, len(first), sum(run.solved for run in first)]
        cells += [sum(run.claimed and not run.solved for run in leg) for leg in (first, again)]
        cells += [len(true), sum(not run.claimed for run in true), pair.peer]
        if peer:
            cells += [sum(r.solved for r in peer), sum(r.claimed and not r.solved for r in peer)]
            cells.append(cost(first, peer))
        print("|", " | ".join(map(str, cells + [""] * (11 - len(cells)))), "|")
    ours = [run for run in runs if run.leg in ("first", "restart")]
    both = (
        [run for run in runs if (run.routine, run.leg) == ("amoeba", leg)]
        for leg in ("first", "loose")
    )
    print(f"\namoeba's evaluations over Nelder-Mead's at its default tolerance: {cost(*both)}")
    false = [run for run in ours if run.claimed and not run.solved]
    refused = [run for run in ours if run.judgement.kind == "minimum" and not run.claimed]
    rash = [run for run in ours if run.classified == "minimum" and run.judgement.kind in FALSE]
    bolder = [run for run in ours if run.classified == "minimum" and not run.claimed]
    print(f"\n{len({run.problem for run in runs})} problems, {len(ours)} runs.")
    print(
        f"classify calls {len(rash)} wrong points minima, and {len(bolder)} that the run did not."
    )
    for title, found in {
        "False": false,
        "Refused": refused,
        "Rash": rash,
        "Bolder": bolder,
    }.items():
        for run in found if listed else []:
            print(title, *run[:4], run.status, "{} moved {:.1e} gain {:.1e}".format(*run.judgement))


def main(half, listed):
    with ProcessPoolExecutor() as pool:
        runs = [run for found in pool.map(runs_of, names(half)) for run in found]
    report(runs, listed)
    return runs


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--half", choices=("tuning", "held-out"), default="tuning")
    parser.add_argument("--list", action="store_true", help="name each run that was misjudged")
    arguments = parser.parse_args()
    main(arguments.half, arguments.list)
