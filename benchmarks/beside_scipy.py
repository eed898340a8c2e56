"""The routines beside SciPy's: problems solved, false successes, evaluations and time.

    python benchmarks/beside_scipy.py [--quick] [--plot FILE]

Without --quick, the sweep and the growth measurements follow.
"""

import argparse
import math
import time
import warnings
from statistics import geometric_mean
from typing import NamedTuple

import growth
import numpy as np
import sweep
from cases import Case, problems
from matplotlib.figure import Figure
from pairs import COURSE, MATLAB, attempt

from numopt_course.plots import PALETTE

#: A data profile counts a problem as solved once f has made all but this much of its descent.
TAU = 1e-5
TIMED = ("brent", "fminbnd", "fzero", "fminsearch", "conjgrad")


class Record(NamedTuple):
    right: bool
    claimed: bool
    #: Without the verdict's probes.
    evaluations: int
    probes: int
    #: Evaluations until f first came within TAU of a minimum, in units of n + 1.
    cost: float


def record(solve, problem):
    case, values = Case(problem), []
    plain = case.f
    case.f = lambda x: values.append(plain(x)) or values[-1]
    answer = attempt(solve, case)
    right, count = case.is_right(answer.x), len(values) - answer.probes
    n = 1 if problem.is_scalar else len(problem.x0)
    start = problem.f(problem.x0[1] if problem.is_scalar else case.x0)
    floors = [problem.f(m if problem.is_scalar else np.array(m)) for m in problem.minima]
    reached = [
        k + 1
        for k, value in enumerate(values[:count])
        if any(abs(value - floor) <= TAU * abs(start - floor) for floor in floors)
        and (right or value <= floors[0] + TAU * (start - floors[0]))
    ]
    return Record(
        right, answer.claimed, count, answer.probes, min(reached, default=math.inf) / (n + 1)
    )


def time_ratio(pair, problem):
    """Our time over SciPy's: the two take turns, and the best of each counts."""
    case = Case(problem)
    case.f = problem.f
    best, spent = [math.inf, math.inf], 0.0
    for turn in range(200):
        for side, solve in enumerate((pair.ours, pair.theirs)):
            start = time.perf_counter()
            solve(case)
            seconds = time.perf_counter() - start
            best[side], spent = min(best[side], seconds), spent + seconds
        if turn >= 4 and spent > 0.2:
            break
    return best[0] / best[1]


def counts(records):
    solved = sum(r.right and r.claimed for r in records)
    return [solved, sum(r.claimed and not r.right for r in records)]


def draw(profiles, path):
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = {
        "One variable": ("brent", "dbrent", "bisect_opt1"),
        "Several": ("amoeba", "conjgrad", "nrnd_optn"),
    }
    for ax, (title, names) in zip(figure.subplots(1, 2, sharey=True), panels.items(), strict=True):
        for name, colour in zip(names, PALETTE.values(), strict=False):
            for (label, records), style in zip(profiles[name], ("-", "--"), strict=True):
                if (name, style) != ("dbrent", "--"):  # its counterpart is brent's
                    costs = sorted(r.cost for r in records if r.cost < math.inf)
                    share = np.arange(len(costs) + 1) / len(records)
                    right = 50 if title == "One variable" else 3000
                    xs = [1, *costs, max(right, *costs)]
                    ax.step(xs, [*share, share[-1]], style, where="post", color=colour, label=label)
        ax.set(xscale="log", xlabel="evaluations / (variables + 1)", title=title)
        ax.legend(fontsize=8, loc="upper left")
    figure.axes[0].set_ylabel("fraction of problems solved")
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="the classic problems only")
    parser.add_argument("--plot", default="data-profile.png", help="default: %(default)s")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    print(
        "| routine | problems | solved | false | SciPy | solved | false "
        "| evaluations | probes | time |"
    )
    print("|---|--:|--:|--:|---|--:|--:|--:|--:|--:|")
    profiles, times = {}, {}
    for pair in COURSE + MATLAB:
        chosen = problems(pair.kind)
        ours = [record(pair.ours, problem) for problem in chosen]
        probes = f"{np.median([r.probes for r in ours]):.0f}"
        rest = ["", "", "", probes, ""]
        if pair.theirs:
            theirs = [record(pair.theirs, problem) for problem in chosen]
            profiles[pair.name] = [(pair.name, ours), (f"SciPy {pair.peer}", theirs)]
            both = [
                row
                for row in zip(chosen, ours, theirs, strict=True)
                if row[1].right and row[2].right
            ]
            cost = geometric_mean(a.evaluations / b.evaluations for _, a, b in both)
            times[pair.name] = geometric_mean(time_ratio(pair, problem) for problem, _, _ in both)
            rest = [*counts(theirs), f"{cost:.2f}", probes, f"{times[pair.name]:.2f}"]
        cells = [pair.name, len(chosen), *counts(ours), pair.peer, *rest]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    mean = geometric_mean(times[name] for name in TIMED)
    print(f"\nTime over SciPy's, geometric mean of {', '.join(TIMED)}: {mean:.2f}\n")
    draw(profiles, given.plot)
    if not given.quick:
        sweep.main()
        print()
        growth.main()


if __name__ == "__main__":
    main()
