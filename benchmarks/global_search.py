"""How often anneal and evolve find a known global minimum, beside multistart at equal cost.

    python benchmarks/global_search.py [--first 1000] [--seeds 20] [rastrigin3 lj7 ...]

Each seed has its own shift, and rotation, of the function. Multistart draws starts in the box,
and may call f as often as the dearer of the two searches did on that seed. A run that passes that
budget is not counted. "multistart" is bfgs, with its verdict on every start; "L-BFGS-B" is the
same with SciPy's routine, which spends nothing on a verdict.

The name "edges" tests the verdict instead, on rippled quadratics that need not be convex, in random
boxes and units. A success is false if L-BFGS-B, with the exact gradient and held within 0.1% of
the box around the answer, lowers f by a millionth of its scale.
"""

import argparse
import contextlib
import math

import numpy as np
from scipy.optimize import minimize

from numopt_course import anneal, bfgs, evolve
from numopt_course.book.part2.global_search import ENERGIES
from numopt_course.problems import lennard_jones, rastrigin


def ackley(z):
    bowl, ripples = np.sqrt(np.mean(z * z)), np.mean(np.cos(2 * np.pi * z))
    return 20 + np.e - 20 * np.exp(-bowl / 5) - np.exp(ripples)


def griewank(z):
    return 1 + z @ z / 4000 - np.prod(np.cos(z / np.sqrt(np.arange(1, len(z) + 1))))


def shifted(f, n, half, turned=False):
    """A problem whose lowest value, 0, is anywhere in the middle 80% of a box ±half."""

    def make(rng):
        shift = rng.uniform(-0.8 * half, 0.8 * half, n)
        turn = np.linalg.qr(rng.standard_normal((n, n)))[0] if turned else np.eye(n)
        return (lambda x: f(turn @ (x - shift))), [(-half, half)] * n, 0.0

    return make


def cluster(atoms):
    return lambda rng: (lennard_jones, [(-1.5, 1.5)] * (3 * atoms), float(ENERGIES[atoms]))


PROBLEMS = {
    "rastrigin3": shifted(rastrigin, 3, 5.12),
    "rastrigin3-turned": shifted(rastrigin, 3, 5.12, turned=True),
    "rastrigin3-wide": shifted(rastrigin, 3, 512),
    "rastrigin10": shifted(rastrigin, 10, 5.12),
    "ackley5": shifted(ackley, 5, 32),
    "griewank2": shifted(griewank, 2, 600),
    **{f"lj{atoms}": cluster(atoms) for atoms in ENERGIES},
}


class Spent(Exception):
    pass


def restarted(local, f, bounds, budget, rng):
    """The lowest value from as many local searches as end within the budget."""
    calls, lowest = 0, math.inf

    def counted(x):
        nonlocal calls
        if (calls := calls + 1) > budget:
            raise Spent
        return f(x)

    with contextlib.suppress(Spent), np.errstate(all="ignore"):
        while True:
            lowest = min(lowest, local(counted, rng.uniform(*np.transpose(bounds))).fun)
    return lowest


LOCAL = {
    "multistart": lambda f, x0: bfgs(f, x0, display="off"),
    "L-BFGS-B": lambda f, x0: minimize(f, x0, method="L-BFGS-B"),
}


def measure(name, seeds):
    hits, calls, refused = dict.fromkeys(["anneal", "evolve", *LOCAL], 0), [], 0
    for seed in seeds:
        # A stream apart from the searches' own, whose first numbers are their starts.
        rng = np.random.RandomState([seed, 1])
        f, bounds, lowest = PROBLEMS[name](rng)
        runs = [search(f, bounds, seed=seed, display="off") for search in (anneal, evolve)]
        calls.append([run.nfev for run in runs])
        refused += sum(not run.success for run in runs)
        found = {run.method: run.fun if run.success else math.inf for run in runs}
        for key, local in LOCAL.items():
            found[key] = restarted(local, f, bounds, max(calls[-1]), rng)
        for key, value in found.items():
            hits[key] += bool(value < lowest + 1e-4)
    cells = [name, len(seeds), *hits.values(), *np.median(calls, axis=0).astype(int), refused]
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def edges(seed, search):
    """Is the run a success? On an edge? A false success? And did it call f outside the box?"""
    rng = np.random.RandomState([seed, 2])
    n = rng.randint(1, 7)
    root, slope = rng.standard_normal((n, n)), rng.standard_normal(n)
    bends = root @ root.T / n - rng.uniform(0, 0.7) * np.eye(n)
    ripple, unit, size = rng.uniform(0, 0.3), 10 ** rng.uniform(-6, 6, n), 10 ** rng.uniform(-9, 9)
    low = rng.uniform(-3, 1, n) * rng.randint(2, size=n)
    high, seen = low + rng.uniform(0.5, 4, n), []

    def g(z):
        value = z @ bends @ z / 2 + slope @ z + ripple * np.cos(5 * z).sum()
        return value, bends @ z + slope - 5 * ripple * np.sin(5 * z)

    box = np.column_stack([low * unit, high * unit])
    f = lambda x: seen.append(x) or size * g(x / unit)[0]
    run = search(f, box, seed=seed, maxit=rng.choice([2, 10, 50]), display="off")
    z, reach = run.x / unit, 1e-3 * (high - low)
    near = np.column_stack([np.maximum(low, z - reach), np.minimum(high, z + reach)])
    lower = minimize(g, z, jac=True, bounds=near, method="L-BFGS-B", tol=1e-14).fun
    is_false = run.success and lower < g(z)[0] - 1e-6
    has_left = np.any((np.array(seen) < box[:, 0]) | (np.array(seen) > box[:, 1]))
    return run.success, "edge of the bounds" in run.message, is_false, has_left


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--first", type=int, default=1000)
    parser.add_argument("--seeds", type=int, default=20)
    given = parser.parse_args()
    seeds = range(given.first, given.first + given.seeds)
    if given.names == ["edges"]:
        counts = np.sum([edges(seed, search) for seed in seeds for search in (anneal, evolve)], 0)
        text = "{} runs: {} successes, {} on an edge, {} false, {} left the box"
        print(text.format(2 * len(seeds), *counts))
        return
    print("| problem | seeds | anneal | evolve | multistart | L-BFGS-B | calls: anneal | evolve "
          "| no success |")  # fmt: skip
    for name in given.names:
        measure(name, seeds)


if __name__ == "__main__":
    main()
