"""Shift and rescale x and f at random (seeded), and count right answers and false successes."""

import argparse
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from cases import problems, random_case
from pairs import COURSE, attempt
from traps import TRAPS

#: How many random cases each problem gets. Runs in one variable are far cheaper.
SEEDS = {"scalar": 150, "vector": 50}


def tally(job):
    """One routine and its counterpart, on all the cases of one problem."""
    warnings.simplefilter("ignore")
    number, index, first = job
    pair = COURSE[number]
    problem = (problems(pair.kind) + problems(pair.kind, TRAPS))[index]
    counts, false = Counter(), []
    for seed in range(first, first + SEEDS[pair.kind]):
        case = random_case(problem, seed)
        counts["runs"] += 1
        counts["solvable"] += problem.feature != "trap"
        for side, solve in (("ours", pair.ours), ("theirs", pair.theirs)):
            if solve and (answer := attempt(solve, case)).claimed:
                right = case.is_right(answer.x)
                counts[side, "solved" if right else "false"] += 1
                if side == "ours" and not right:
                    false.append(f"{pair.name} on {problem.name}, seed {seed}")
    return counts, false


def main(first=1):
    print("| routine | runs | with a minimum | solved | false | SciPy | solved | false |")
    print("|---|--:|--:|--:|--:|---|--:|--:|")
    total, false = 0, []
    with ProcessPoolExecutor() as pool:
        for number, pair in enumerate(COURSE):
            count = len(problems(pair.kind) + problems(pair.kind, TRAPS))
            tallies = list(pool.map(tally, [(number, index, first) for index in range(count)]))
            c = sum((counts for counts, _ in tallies), Counter())
            false += [case for _, cases in tallies for case in cases]
            total += c["runs"]
            peer = [c["theirs", "solved"], c["theirs", "false"]] if pair.theirs else ["", ""]
            cells = [pair.name, c["runs"], c["solvable"], c["ours", "solved"], c["ours", "false"]]
            print("|", " | ".join(map(str, [*cells, pair.peer, *peer])), "|", flush=True)
    print(f"\n{total} runs; {len(false)} false successes.", *false, sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=1)
    main(parser.parse_args().first_seed)
