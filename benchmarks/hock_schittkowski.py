"""auglag beside SciPy's SLSQP, on the Hock-Schittkowski problems of the package optiprofiler.

    python -m pip install --no-deps optiprofiler==2.0.0
    python benchmarks/hock_schittkowski.py [--half held-out] [--list] [--units] [NAME ...]

Both start from the standard point, with no derivatives. A claim of success is false if a
constraint is broken by more than 1e-6, or if SLSQP, restarted nearby and held within 1% of the
point, finds an allowed point that is clearly lower. Change auglag against the tuning half, which
has the even numbers; report the held-out half. With --units, f, each constraint and each variable
get a random unit.
"""

import argparse
import csv
import importlib
import math
import re
import sys
import warnings
import zlib
from types import SimpleNamespace
from typing import NamedTuple
from unittest import mock

import numpy as np
from cutest_problems import FUNCTIONS, Symbol, _first, _library, _objective
from scipy import optimize

from numopt_course import auglag

#: In S2MPJ, one run on any of these takes many minutes.
TOO_SLOW = range(88, 93)
#: An outcome, by whether success was claimed and whether the point is a minimum.
WORDS = {(1, 1): "solved", (1, 0): "FALSE", (0, 1): "refused", (0, 0): "failed"}


class Problem(NamedTuple):
    f: object
    x0: np.ndarray
    constraints: list
    bounds: np.ndarray


def names(half):
    """The problems with an objective. Variants of one problem stay in the same half."""
    with open(_library() / "probinfo_python.csv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["isfeasibility"] != "1"]
    found = [re.match(r"HS(\d+).*", row["problem_name"]) for row in rows]
    found = [m for m in found if m and int(m[1]) not in TOO_SLOW]
    return [m[0] for m in found if ("tuning", "held-out")[int(m[1]) % 2] == half]


class _Group(SimpleNamespace):
    """One constraint of a problem, dressed as an objective."""

    def __getattr__(self, name):
        if name == "H":
            raise AttributeError(name)
        return getattr(self.native, name)


def _compiled(native, parts, slow):
    """The arithmetic of some groups as a plain function; or S2MPJ's slow one, if they branch."""
    lines = []
    x = np.array([Symbol(lines, f"x[{j}]") for j in range(native.n)])
    native.getglobs()
    try:
        with (
            mock.patch("numpy.zeros", lambda shape, dtype=object, **_: np.full(shape, 0.0, dtype)),
            mock.patch("cutest_problems.MOST_OPERATIONS", 10**6),
            mock.patch.object(Symbol, "item", lambda symbol: symbol, create=True),
            mock.patch.dict(sys.modules[type(native).__module__].__dict__, to_scalar=_first),
        ):
            results = [_objective(part, x) for part in parts]
    except (TypeError, AttributeError, MemoryError):
        return slow
    returned = ", ".join(getattr(result, "name", None) or str(float(result)) for result in results)
    space = {name: getattr(math, other) for name, other in FUNCTIONS.items()}
    exec("\n    ".join(["def f(x):", *lines, f"return [{returned}]"]), space)

    def quick(x):
        try:
            return np.array(space["f"](x.tolist()), dtype=float)
        except (ArithmeticError, ValueError, TypeError):
            return slow(x)

    x = 1.01 * np.ravel(native.x0) + 1e-3
    return quick if np.allclose(quick(x), slow(x), 1e-8, 1e-10) else slow


def load(name):
    _library()
    native = getattr(importlib.import_module(name), name)()
    f = _compiled(native, [native], lambda x: np.ravel(native.fx(x)))
    constraints = []
    if getattr(native, "m", 0):
        groups = [_Group(native=native, objgrps=[g]) for g in native.congrps]
        c = _compiled(native, groups, lambda x: np.ravel(native.cx(x)))
        low, high = np.ravel(native.clower), np.ravel(native.cupper)
        equal = low == high
        above, below = ~equal & (low > -1e19), ~equal & (high < 1e19)

        def inequalities(x):
            values = c(x)
            return np.append((values - low)[above], (high - values)[below])

        constraints += [{"type": "eq", "fun": lambda x: (c(x) - low)[equal]}] * int(equal.any())
        constraints += [{"type": "ineq", "fun": inequalities}] * int(not equal.all())
    bounds = np.column_stack([native.xlower, native.xupper]).astype(float)
    bounds = np.where(abs(bounds) < 1e19, bounds, np.copysign(np.inf, bounds))
    return Problem(lambda x: float(f(x)[0]), np.ravel(native.x0).astype(float), constraints, bounds)


def in_other_units(problem, name):
    """The problem with every quantity multiplied by up to a million either way; and x's factors."""
    random = np.random.RandomState(zlib.crc32(name.encode()))
    unit, factor = 10 ** random.uniform(-6, 6, len(problem.x0)), 10 ** random.uniform(-6, 6)
    constraints = []
    for c in problem.constraints:
        k = 10 ** random.uniform(-6, 6, len(c["fun"](problem.x0)))
        constraints.append(c | {"fun": lambda y, c=c, k=k: k * c["fun"](y / unit)})
    bounds = problem.bounds * unit[:, None]
    return Problem(
        lambda y: factor * problem.f(y / unit), problem.x0 * unit, constraints, bounds
    ), unit


def violation(problem, x):
    parts = [0.0, *(problem.bounds[:, 0] - x), *(x - problem.bounds[:, 1])]
    for c in problem.constraints:
        parts += list(abs(c["fun"](x)) if c["type"] == "eq" else -c["fun"](x))
    return np.max(parts)


def slsqp(problem, **options):
    f, x0, constraints, bounds = problem
    options = {"maxiter": 1000, "ftol": 1e-9} | options
    return optimize.minimize(
        f, x0, method="SLSQP", bounds=bounds, constraints=constraints, options=options
    )


def is_minimum(problem, x):
    """Is x allowed, with no clearly lower allowed point within 1% of it?"""
    if not violation(problem, x) <= 1e-6:
        return False
    fx, box = problem.f(x), 1e-2 * np.maximum(abs(x), 0.1)
    size = max(abs(fx), 1e-2)
    near = Problem(
        lambda z: (problem.f(x + box * z) - fx) / size * 100,
        None,
        [c | {"fun": lambda z, c=c: c["fun"](x + box * z)} for c in problem.constraints],
        np.clip((problem.bounds - x[:, None]) / box[:, None], -1, 1),
    )
    for z in np.random.RandomState(0).uniform(-0.5, 0.5, (4, len(x))):
        y = x + box * slsqp(near._replace(x0=z), maxiter=60, ftol=1e-12).x
        if violation(problem, y) <= 1e-9 and problem.f(y) < fx - 1e-5 * size:
            return False
    return True


def main(chosen, listed, units):
    warnings.simplefilter("ignore")
    np.seterr(all="ignore")
    outcomes = []
    for name in chosen:
        problem = load(name)
        posed, unit = in_other_units(problem, name) if units else (problem, 1.0)
        ours = auglag(posed.f, posed.x0, posed.constraints, bounds=posed.bounds, display="off")
        both = [
            (r.success, is_minimum(problem, r.x / unit), r.nfev, problem.f(r.x / unit))
            for r in (ours, slsqp(posed))
        ]
        outcomes.append(both)
        if listed:
            words = [f"{WORDS[bool(claim), ok]:7} {n:6} {f:14.8g}" for claim, ok, n, f in both]
            print(f"{name:9}", *words, ours.status, ours.nit, ours.nprobe, sep=" | ", flush=True)
    claimed, reached, calls, values = np.array(outcomes, dtype=float).T
    solved = claimed * reached
    shared = solved.all(axis=0)
    higher = values - values[::-1] > 1e-4 * np.maximum(abs(values), 1e-2)
    print("| Routine | Problems | Solved | False | Refused | Higher minimum | Median calls of f |")
    print("|---|" + "--:|" * 6)
    for k, title in enumerate(("auglag", "SLSQP")):
        kinds = solved[k], claimed[k] - solved[k], reached[k] - solved[k], higher[k, shared]
        counts = len(chosen), *map(np.sum, kinds)
        print(f"| {title} |", *(f"{v:.0f} |" for v in (*counts, np.median(calls[k, shared]))))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="problems to run, instead of a half")
    parser.add_argument("--half", choices=("tuning", "held-out"), default="tuning")
    parser.add_argument("--list", action="store_true", help="print a line for each problem")
    parser.add_argument("--units", action="store_true", help="pose each in random units")
    given = parser.parse_args()
    main(given.names or names(given.half), given.list, given.units)
