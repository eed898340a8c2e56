"""Count gradient_descent's right answers and false successes, in units drawn at random (seeded).

python benchmarks/descent.py [--first-seed 1] [--seeds 3] [--maxit 3000]
"""

import argparse
import warnings
from collections import Counter

import numpy as np
from cases import Case, problems, random_case
from traps import TRAPS

from numopt_course import gradient_descent


def modes(case):
    """Backtracking, and fixed rates that are a half and three times its tenth step's."""
    yield "backtracking", {}
    yield "backtracking, momentum 0.9", {"momentum": 0.9}
    rates = gradient_descent(case.f, case.x0, maxit=10, display="off").table.column("rate")
    rate = next((rate for rate in reversed(rates) if rate), 1.0)
    yield "fixed rate, momentum 0.9", {"rate": rate / 2, "momentum": 0.9}
    yield "fixed rate, often too large", {"rate": 3 * rate}


def tally(title, cases, maxit):
    counts, false = {}, []
    for name, case in cases:
        for mode, options in modes(case):
            result = gradient_descent(case.f, case.x0, maxit=maxit, display="off", **options)
            count, right = counts.setdefault(mode, Counter()), case.is_right(result.x)
            count["runs"] += 1
            count["with a minimum"] += case.problem.feature != "trap"
            count["solved"] += result.success and right
            count["out of iterations"] += result.status == "out of iterations"
            if result.success and not right:
                count["false"] += 1
                false.append(f"False success: {mode}, on {name}")
    columns = ["runs", "with a minimum", "solved", "out of iterations", "false"]
    print(f"\n| {title} | {' | '.join(columns)} |\n|---{'|--:' * len(columns)}|")
    for mode, count in counts.items():
        print(f"| {mode} | {' | '.join(str(count[column]) for column in columns)} |")
    print(*false, sep="\n", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--maxit", type=int, default=3000, help="for the runs in random units")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    np.seterr(all="ignore")
    tally("usual units", [(p.name, Case(p)) for p in problems("vector")], None)
    cases = [
        (f"{problem.name}, seed {seed}", random_case(problem, seed))
        for problem in problems("vector") + problems("vector", TRAPS)
        for seed in range(given.first_seed, given.first_seed + given.seeds)
    ]
    tally("random units", cases, given.maxit)


if __name__ == "__main__":
    main()
