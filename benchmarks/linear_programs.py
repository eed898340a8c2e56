"""linprog beside SciPy's HiGHS, on seeded random programs.

    python benchmarks/linear_programs.py [--first SEED] [--count N] [--size N] [FAMILY ...]
    python benchmarks/linear_programs.py --limit

A program agrees if the status is the same and, at an optimum, f is the same to 1e-7 of the size
of its terms. HiGHS has absolute tolerances, so it is given each rescaled program in the units it
was made in, and linprog gets the rescaled one.
"""

import argparse
import time
from collections import Counter

import numpy as np
from scipy import optimize

from numopt_course import linprog

STATUS = {0: "minimum", 2: "infeasible", 3: "unbounded"}


def built(rng, size, whole=False, tight=0.0, density=1.0, bounded=True):
    """A feasible program, built round a point. A share ``tight`` of its rows pass through it."""
    n = rng.integers(1 + size // 4, size + 1)
    m, k = rng.integers(size // 4, size + 1), rng.integers(0, n // 2 + 1)

    def numbers(*shape):
        return rng.integers(-3, 4, shape).astype(float) if whole else rng.normal(size=shape)

    x = abs(numbers(n)) * (rng.random(n) >= tight / 2)
    A_ub, A_eq = (numbers(rows, n) * (rng.random((rows, n)) < density) for rows in (m, k))
    b_ub = A_ub @ x + abs(numbers(m)) * (rng.random(m) >= tight)
    kind = rng.choice(6, n, p=[0.5, 0.1, 0.15, 0.1, 0.1, 0.05])
    below, above = x - abs(numbers(n)), x + abs(numbers(n))
    low = np.choose(kind, [0, -np.inf, below, -np.inf, below, x])
    high = np.choose(kind, [np.inf, np.inf, above, above, np.inf, x])
    c = numbers(n)
    if bounded:  # c is made from prices of the right signs
        c = numbers(k) @ A_eq - (abs(numbers(m)) * (rng.random(m) >= tight / 2)) @ A_ub
        pull = abs(numbers(n)) * (rng.random(n) >= tight / 2)
        c += pull * np.where(np.isfinite(low), 1, np.where(np.isfinite(high), -1, 0))
    bounds = np.column_stack([low, high])
    return {"c": c, "A_ub": A_ub, "b_ub": b_ub, "A_eq": A_eq, "b_eq": A_eq @ x, "bounds": bounds}


def with_rows(program, kind, weights, shift=0.0):
    """Add weighted sums of the program's own rows."""
    A, b = program[f"A_{kind}"], program[f"b_{kind}"]
    more = {
        f"A_{kind}": np.vstack([A, weights @ A]),
        f"b_{kind}": np.append(b, weights @ b + shift),
    }
    return program | more


def degenerate(rng, size):
    return built(rng, size, whole=rng.random() < 0.5, tight=0.8, density=rng.choice([0.3, 1]))


def redundant(rng, size):
    program = degenerate(rng, size)
    for kind in ("ub", "eq"):
        shape = (1 + size // 4, len(program[f"b_{kind}"]))
        weights = rng.normal(size=shape) * (rng.random(shape) < 0.4)
        program = with_rows(program, kind, abs(weights) if kind == "ub" else weights)
    return program


def infeasible(rng, size):
    program = redundant(rng, size)
    weights = -rng.random((1, len(program["b_ub"])))
    return with_rows(program, "ub", weights, -(10 ** rng.uniform(-3, 1)))


def unbounded(rng, size):
    """No constraint stops a chosen direction, and c falls along it."""
    program = built(rng, size, whole=True, tight=0.5, bounded=False)
    for kind in ("ub", "eq"):
        program[f"A_{kind}"] = np.column_stack([program[f"A_{kind}"], -program[f"A_{kind}"][:, 0]])
    program["bounds"] = np.vstack([[-np.inf, np.inf], program["bounds"][1:], [0, np.inf]])
    program["c"] = np.append(program["c"], -program["c"][0] - rng.random())
    return program


def anything(rng, size):
    """Small whole numbers, with no outcome built in."""
    program = built(rng, size, whole=True, density=rng.choice([0.3, 1]), bounded=False)
    return program | {"b_ub": rng.integers(-2, 9, len(program["b_ub"])).astype(float)}


def cone(rng, size):
    """Every constraint passes through the origin, which is as degenerate as a vertex can be."""
    program = anything(rng, size)
    bounds = np.tile([0, rng.choice([1, np.inf])], (len(program["c"]), 1))
    return program | {"b_ub": 0 * program["b_ub"], "b_eq": 0 * program["b_eq"], "bounds": bounds}


def uneven(rng, size):
    """Each entry of the matrix has its own size, over six decades, which no units can even out."""
    n, m = rng.integers(2, size + 1, 2)
    A = rng.normal(size=(m, n)) * 10 ** rng.uniform(-3, 3, (m, n)) * (rng.random((m, n)) < 0.7)
    b, k = A @ (rng.random(n) * (rng.random(n) < 0.6)), m // 3
    b[k:] += rng.random(m - k) * (rng.random(m - k) < 0.5)
    program = {"c": rng.normal(size=n), "A_ub": A[k:], "b_ub": b[k:], "A_eq": A[:k], "b_eq": b[:k]}
    return program | {"bounds": np.tile([0, 50.0], (n, 1))}


def transport(rng, size):
    """Supplies equal demands, so one equality is redundant. Half are assignments."""
    k = rng.integers(2, 3 + size // 3)
    plan = np.eye(k) if rng.random() < 0.5 else rng.integers(0, 3, (k, k)) / 10
    A = np.vstack([np.kron(np.eye(k), np.ones(k)), np.kron(np.ones(k), np.eye(k))])
    none = {"A_ub": np.zeros((0, k * k)), "b_ub": np.zeros(0)}
    program = {"c": rng.integers(1, 10, k * k) / 10, "A_eq": A, "b_eq": A @ plan.ravel()} | none
    return program | {"bounds": np.tile([0, np.inf], (k * k, 1))}


def minimax(rng, size):
    """The polynomial with the smallest maximum error: neighbouring rows are almost parallel."""
    t = np.linspace(0, 1, 2 * size)
    powers, y = np.vander(t, rng.integers(1, 8)), np.sin(rng.uniform(3, 12) * t)
    n = powers.shape[1] + 1
    A = np.column_stack([np.vstack([powers, -powers]), -np.ones(2 * len(t))])
    program = {"c": np.eye(n)[-1], "A_ub": A, "b_ub": np.append(y, -y), "b_eq": np.zeros(0)}
    return program | {"A_eq": np.zeros((0, n)), "bounds": np.tile([-np.inf, np.inf], (n, 1))}


def dusty(rng, size):
    """Some zeros of the matrix are 1e-16 or so, as cos(pi/2) is. Every variable is boxed in."""
    program = built(rng, size, tight=0.5, density=0.5)
    A = program["A_ub"]
    program["A_ub"] = np.where(A == 0, 1e-16 * rng.normal(size=A.shape), A)
    program["b_ub"] = program["b_ub"] + 0.1 * (program["b_ub"] == 0)
    return program | {"bounds": np.clip(program["bounds"], -100, 100)}


def mixed(rng, size):
    return rng.choice([built, degenerate, redundant, infeasible, unbounded, anything])(rng, size)


def rescaled(rng, program, decades):
    """The same program with every row, every variable and f in other units; and f's unit."""

    def units(count):
        return 10 ** rng.uniform(-decades, decades, count)

    columns, (unit,) = units(len(program["c"])), units(1)
    other = {"c": unit * program["c"] * columns, "bounds": program["bounds"] / columns[:, None]}
    for kind in ("ub", "eq"):
        rows = units(len(program[f"b_{kind}"]))
        other[f"A_{kind}"] = rows[:, None] * program[f"A_{kind}"] * columns
        other[f"b_{kind}"] = rows * program[f"b_{kind}"]
    return other, unit


#: How each family is made, and by how many decades either way its units are changed.
FAMILIES = {
    "plain": (built, 0),
    "degenerate": (degenerate, 0),
    "redundant": (redundant, 0),
    "infeasible": (infeasible, 0),
    "unbounded": (unbounded, 0),
    "anything": (anything, 0),
    "cone": (cone, 0),
    "transport": (transport, 0),
    "minimax": (minimax, 0),
    "dusty": (dusty, 0),
    "uneven": (uneven, 0),
    "scaled-1e4": (mixed, 4),
    "scaled-1e12": (mixed, 12),
}


def highs(program):
    """HiGHS's answer. Its presolve can take an unbounded program for an infeasible one."""
    tight = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    first = optimize.linprog(**program, options=tight | {"presolve": False})
    return first if first.status in STATUS else optimize.linprog(**program)


def compared(family, seed, size, **options):
    """One of "agrees", "undecided" (by linprog), "no reference" and "differs"; and the result."""
    rng = np.random.default_rng([seed, size, *family.encode()])
    make, decades = FAMILIES[family]
    program = make(rng, size)
    given, unit = rescaled(rng, program, decades)
    ours, theirs = linprog(**given, display="off", **options), highs(program)
    if ours.status not in STATUS.values():
        return "undecided", ours
    if theirs.status not in STATUS:
        return "no reference", ours
    agrees = ours.status == STATUS[theirs.status]
    if agrees and ours.success:
        agrees = (
            abs(ours.fun / unit - theirs.fun) <= 1e-7 * (abs(program["c"]) @ abs(theirs.x)) + 1e-9
        )
    return "agrees" if agrees else "differs", ours


def at_the_limit():
    """Dense programs with 400 rows and up to 1000 variables."""
    for n, m, k in [(100, 100, 0), (400, 400, 0), (1000, 400, 0), (1000, 200, 200)]:
        rng = np.random.default_rng(n + k)
        x, A, E = rng.random(n), rng.normal(size=(m, n)), rng.normal(size=(k, n))
        arguments = rng.random(n) - rng.random(m) @ A, A, A @ x + rng.random(m), E, E @ x
        start = time.process_time()
        ours = linprog(*arguments, display="off")
        middle = time.process_time()
        theirs = optimize.linprog(*arguments)
        print(
            f"{n} variables, {m} inequalities, {k} equalities: {ours.status}, {ours.nit} pivots, "
            f"{middle - start:.1f} s; HiGHS {time.process_time() - middle:.1f} s; "
            f"f differs by {abs(ours.fun / theirs.fun - 1):.0e}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="programs in each family")
    parser.add_argument("--size", type=int, default=12, help="the most variables and inequalities")
    parser.add_argument("--limit", action="store_true", help="time the largest programs instead")
    given = parser.parse_args()
    if given.limit:
        return at_the_limit()
    for family in given.families:
        tally, statuses, odd, pivots = Counter(), Counter(), [], 0
        for seed in range(given.first, given.first + given.count):
            word, ours = compared(family, seed, given.size)
            tally[word] += 1
            statuses[ours.status] += 1
            pivots = max(pivots, ours.nit)
            odd += [f"{seed} {word}"] * (word != "agrees")
        print(
            f"{family:12} {dict(tally)} {dict(statuses)} most pivots {pivots}", *odd[:8], sep="; "
        )
    return None


if __name__ == "__main__":
    main()
