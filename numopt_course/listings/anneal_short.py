"""Simulated annealing, in short: a random walk that may go uphill, less and less as it cools.

It does not check that its answer is a minimum, and nothing can check that it is the lowest.
The full routine, numopt_course.anneal, measures a first temperature, polishes x and checks it.
"""

import math

import numpy as np


def anneal_short(
    f, bounds, seed: int = 0, temperature: float = 10.0, cooling: float = 0.8, maxit: int = 100
) -> tuple[np.ndarray, float]:
    """Walk in a box, one (low, high) for each variable. Returns the best x, and a rough error."""
    # The first column of bounds holds the lows, and the second the highs.
    low, high = np.array(bounds, dtype=float).T
    n = len(low)

    # The same seed gives the same random numbers, so a run can be repeated.
    rng = np.random.RandomState(seed)

    # The walker starts anywhere in the box. So far, that is also the best point.
    x = rng.uniform(low, high, n)
    fx = f(x)
    best, lowest = x, fx
    print("   i            f          T   walker's f   kept")

    # Each row of the table is a stage: 20 moves for each variable, at one temperature.
    for i in range(1, maxit + 1):
        kept = 0
        for _ in range(20 * n):
            # Three random numbers, each between 0 and 1, decide this move.
            which, how_far, luck = rng.random(3)

            # Step 1. Move one variable. The cube makes most moves short, and a few cross the box.
            j = int(which * n)
            trial = x.copy()
            trial[j] += (high[j] - low[j]) * (2 * how_far - 1) ** 3

            # A move out of the box is refused, without calling f.
            if low[j] <= trial[j] <= high[j]:
                # Step 2. Metropolis's rule: always go down, and go up with chance exp(-rise / T).
                value = f(trial)
                if value <= fx or luck < math.exp((fx - value) / temperature):
                    x, fx = trial, value
                    kept += 1

                # Step 3. The walker may leave a good point and never return, so remember the best.
                if fx < lowest:
                    best, lowest = x, fx
        print(f"{i:4d} {lowest:12.6f} {temperature:10.2e} {fx:12.6f} {kept / (20 * n):6.2f}")

        # Step 4. Cool.
        temperature = cooling * temperature

    # How far the walker ended from the best point, as a share of the box. If it is large, the
    # walker has not frozen there. If it is small, there may still be a deeper dip elsewhere.
    err = np.max(np.abs(x - best) / (high - low))
    return best, err


def objective(x: np.ndarray) -> float:
    """The Jones function, with three minima. To solve your own, change this and the box below."""
    a, b = x[0], x[1]
    return a**4 + b**4 - 4 * a**3 - 3 * b**3 + 2 * a**2 + 2 * a * b


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # The lowest of the three is -13.5320, at (2.6732, -0.6759).
    x, err = anneal_short(objective, [(-2, 4), (-2, 4)])
    print(f"x = ({x[0]:.4f}, {x[1]:.4f}), f = {objective(x):.6f}")
