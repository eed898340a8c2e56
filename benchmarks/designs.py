"""auglag beside SLSQP on the four published designs, from random starts within their bounds.

python benchmarks/designs.py
"""

import warnings

import numpy as np
from hock_schittkowski import Problem, slsqp

from numopt_course import auglag
from numopt_course.book.part2.auglag import PROBLEMS

BEST = {"truss": 263.8958434, "spring": 0.012665233, "vessel": 5885.3328, "welded-beam": 1.724852}
STARTS = 25


def main():
    warnings.simplefilter("ignore")
    print("| Design | Starts | auglag: best | other success | SLSQP: best | other success |")
    print("|---|" + "--:|" * 5)
    for name, best in BEST.items():
        first = auglag(**PROBLEMS[name], display="off")
        region, counts = first.region, np.zeros((2, 2), dtype=int)
        bounds, limits = np.column_stack([region.low, region.high]), {"type": "ineq", "fun": region}
        for x0 in np.random.RandomState(0).uniform(*bounds.T, (STARTS, len(bounds))):
            ours = auglag(**PROBLEMS[name] | {"x0": x0}, display="off")
            theirs = slsqp(Problem(first.objective, x0, [limits], bounds))
            for k, run in enumerate((ours, theirs)):
                is_best = abs(run.fun / best - 1) < 1e-5 and first.allows(run.x)
                counts[k] += is_best, run.success and not is_best
        print(f"| {name} | {STARTS} |", *(f"{count} |" for count in counts.flat))


if __name__ == "__main__":
    main()
