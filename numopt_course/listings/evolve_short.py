"""Differential evolution, in short: a population whose own differences are its steps.

It does not check that its answer is a minimum, and nothing can check that it is the lowest.
The full routine, numopt_course.evolve, hands over to a local search, and checks where that ends.
"""

import numpy as np


def children(points: np.ndarray, low, high, weight: float, crossover: float, rng) -> np.ndarray:
    """Make one child for each member of the population. Members and children are rows."""
    size, n = points.shape
    mutants = points.copy()
    for k in range(size):
        # Pick three different members, none of them member k: count on from k, round a ring.
        a, b, c = points[(k + 1 + rng.permutation(size - 1)[:3]) % size]

        # Step 1. Mutate: start at one of them, and add a share of the other two's difference.
        mutants[k] = a + weight * (b - c)

    # Step 2. Cross: a child starts as a copy of its parent.
    young = points.copy()
    for k in range(size):
        dice = rng.random(n)
        for j in range(n):
            # It takes each variable from the mutant with chance crossover, and at least one.
            if dice[j] < crossover or dice[j] == dice.min():
                young[k, j] = mutants[k, j]

            # A variable that has left the box goes halfway from the parent to the edge instead.
            if young[k, j] < low[j]:
                young[k, j] = (points[k, j] + low[j]) / 2
            if young[k, j] > high[j]:
                young[k, j] = (points[k, j] + high[j]) / 2
    return young


def evolve_short(
    f, bounds, seed=0, population=40, weight=0.5, crossover=0.5, tol=1e-6, maxit=300
) -> tuple[np.ndarray, float]:
    """Search a box, one (low, high) for each variable. Returns the best x, and the spread."""
    # The first column of bounds holds the lows, and the second the highs.
    low, high = np.array(bounds, dtype=float).T

    # Scatter the population over the box. The same seed gives the same random numbers.
    rng = np.random.RandomState(seed)
    points = rng.uniform(low, high, (population, len(low)))
    values = np.zeros(population)
    for k in range(population):
        values[k] = f(points[k])
    print("   i            f     spread")

    # Each row of the table is a generation.
    for i in range(1, maxit + 1):
        young = children(points, low, high, weight, crossover, rng)

        # Step 3. Select: a child replaces its own parent if it is no higher.
        for k in range(population):
            value = f(young[k])
            if value <= values[k]:
                points[k], values[k] = young[k], value

        # Step 4. The spread is the population's widest range, as a share of the box.
        best = points[np.argmin(values)]
        err = np.max(np.ptp(points, axis=0) / (high - low))
        print(f"{i:4d} {np.min(values):12.6f} {err:10.2e}")

        # A population that has gathered has no long steps left, so it can never leave its dip.
        if err <= tol:
            return best, err

    # Only a population that never gathered gets this far.
    print(f"Out of iterations: after {maxit}, the spread is still above {tol}.")
    return best, err


def objective(x: np.ndarray) -> float:
    """The Jones function, with three minima. To solve your own, change this and the box below."""
    a, b = x[0], x[1]
    return a**4 + b**4 - 4 * a**3 - 3 * b**3 + 2 * a**2 + 2 * a * b


# These lines run when you run this file, but not when you import it.
if __name__ == "__main__":
    # The lowest of the three is -13.5320, at (2.6732, -0.6759).
    x, err = evolve_short(objective, [(-2, 4), (-2, 4)])
    print(f"x = ({x[0]:.4f}, {x[1]:.4f}), f = {objective(x):.6f}")
