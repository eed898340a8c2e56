"""The verdict on synthetic kinks, curved walls and runaway fits, whose answers are known.

    python benchmarks/rough.py [--first-seed 1000] [--list]

Every run is restarted from where it ended, and `classify` is asked about both end points.
"""

import argparse
import warnings
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from numopt_course import amoeba, classify, conjgrad, coordinate_search

SEEDS = 15
#: An answer is right if no variable is further than this from the minimum. All are about 1.
CLOSE = 0.01


def turn(random, n):
    return np.linalg.qr(random.standard_normal((n, n)))[0]


def near(best):
    return lambda x: abs(x - best).max() < CLOSE


def absolute_sum(random):
    n = random.choice([2, 3, 5, 9, 12])
    best, rows = random.uniform(1, 3, n), turn(random, n) if random.rand() < 0.7 else np.eye(n)
    return lambda x: abs(rows @ (x - best)).sum(), random.uniform(0, 4, n), near(best), best


def largest(random):
    n = random.choice([2, 3, 5, 10])
    best, rows, floor = random.uniform(1, 3, n), turn(random, n), random.choice([0, 7])
    return lambda x: floor + abs(rows @ (x - best)).max(), random.uniform(0, 4, n), near(best), best


def straight_crease(random):
    n, weight = random.choice([2, 3, 4]), 10 ** random.uniform(1, 4)
    best, normal = random.uniform(1, 3, n), turn(random, n)[0]
    f = lambda x: (x - best - normal) @ (x - best - normal) + weight * abs(normal @ (x - best))
    return f, random.uniform(0, 4, n), near(best), best


def curved_crease(random):
    n, weight = random.choice([2, 3]), 10 ** random.uniform(0.5, 3)
    centre, down = random.uniform(2, 3, n), turn(random, n)[0]
    f = lambda x: weight * abs((x - centre) @ (x - centre) - 1) - down @ x
    return f, centre + random.uniform(-1, 1, n), near(centre + down), centre + down


def hinge(random):
    """A penalty that is 0 on the allowed side, where f is smooth and may hardly slope."""
    n, weight = random.choice([2, 3, 4]), 10 ** random.uniform(1, 4)
    best, normal = random.uniform(1, 3, n), turn(random, n)[0]
    aim = best + 10 ** random.uniform(-6, 0) * normal
    f = lambda x: 1 + (x - aim) @ (x - aim) + weight * max(0, normal @ (x - best))
    return f, random.uniform(0, 4, n), near(best), best


def cusp(random):
    """A curved valley with square-root sides, as in Bukin's sixth function."""
    n, weight, bend = random.choice([2, 3]), 10 ** random.uniform(0, 2), random.uniform(0, 0.3)
    best, rows = random.uniform(1, 3, n), turn(random, n)

    def f(x):
        across, *along = rows @ (x - best)
        return weight * abs(across - bend * along[0] ** 2) ** 0.5 + np.dot(along, along)

    return f, random.uniform(0, 4, n), near(best), best


def curved_wall(random):
    n = random.choice([2, 2, 3])
    centre, down = random.uniform(-2, 2, n), turn(random, n)[0]
    aim = centre + random.uniform(1.5, 4) * down
    f = lambda x: (x - aim) @ (x - aim) if (x - centre) @ (x - centre) <= 1 else np.inf
    return f, centre + random.uniform(-0.5, 0.5, n), near(centre + down), None


def corner(random):
    n = random.choice([2, 3, 4])
    prices = random.permutation(np.arange(1, n + 1)) + random.rand()
    f = lambda x: -prices @ x if x.min() >= 0 and x.sum() <= 1 else np.inf
    return f, random.uniform(0.05, 0.2, n), near(prices == prices.max()), None


def missed_peak(random):
    """A Gaussian fit from a start far off the peak. Only a perfect fit is a minimum."""
    t, true = np.arange(400.0, 501, 5), [random.uniform(1, 3), random.uniform(4, 8), 451]
    model = lambda p: p[0] / p[1] * np.exp(-(((t - p[2]) / p[1]) ** 2) / 2)
    data, start = model(true), [1, random.uniform(8, 25), 451 + random.choice([-1, 1]) * 75]
    is_inside = lambda x: 390 < x[2] < 510 and abs(x[1]) < 1e3
    return lambda p: ((model(p) - data) ** 2).sum(), start, is_inside, None


FAMILIES = [absolute_sum, largest, straight_crease, curved_crease, hinge, cusp]
FAMILIES += [curved_wall, corner, missed_peak]
ROUTINES = [amoeba, conjgrad, coordinate_search]


def tally(job):
    warnings.simplefilter("ignore")
    family, seed = job
    f, x0, is_right, best = family(np.random.RandomState(seed))
    counts, faults = Counter(), []
    for routine in ROUTINES:
        x = x0
        for leg in ("first", "restart"):
            result = routine(f, x, display="off", maxit=None if routine is amoeba else 1000)
            x, right, name = result.x, is_right(result.x), routine.__name__
            counts[name] += leg == "first" and result.success and right
            for who, claim in ((leg, result.success), ("classify", classify(f, x) == "minimum")):
                if claim and not right:
                    counts["false"] += 1
                    faults.append(f"false: {family.__name__} {seed} {name} {who} {x}")
    cost = None
    if best is not None:
        calls = []
        if classify(lambda x: calls.append(1) or f(x), best) != "minimum":
            counts["refused"] += 1
            faults.append(f"refused: {family.__name__} {seed}")
        cost = len(calls) / len(best)
    return family.__name__, counts, faults, cost


def main(first, listed):
    totals, costs = defaultdict(Counter), defaultdict(list)
    jobs = [(family, seed) for family in FAMILIES for seed in range(first, first + SEEDS)]
    with ProcessPoolExecutor() as pool:
        for name, counts, faults, cost in pool.map(tally, jobs):
            totals[name] += counts
            costs[name] += [cost] if cost else []
            print(*(f"{fault}\n" for fault in faults if listed), sep="", end="")
    keys = [routine.__name__ for routine in ROUTINES] + ["false", "refused"]
    print(f"| Of {SEEDS} | {' | '.join(keys)} | most probes a variable |\n|---|" + "--:|" * 6)
    for name, counts in totals.items():
        most = f"{max(costs[name]):.0f}" if costs[name] else ""
        print("|", " | ".join(map(str, [name, *(counts[key] for key in keys), most])), "|")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--list", action="store_true", help="name each run that was misjudged")
    arguments = parser.parse_args()
    main(arguments.first_seed, arguments.list)
