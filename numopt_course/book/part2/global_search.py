"""Published global minima: of the Jones function, and of Lennard-Jones clusters.

Only the end points are published. The bounds, the seeds and the numbers of stages are ours.
"""

from collections.abc import Callable
from typing import Any

from ...core.result import Result
from ...methods.anneal import anneal
from ...methods.evolve import evolve
from ...problems import jones, lennard_jones
from ..published import Example, Figure, Listing

LESSON = 18

#: The lowest known energy for each number of atoms: the Cambridge Cluster Database's, as quoted
#: in SciPy's benchmarks (go_funcs_L.py).
ENERGIES = {5: "-9.103852", 6: "-12.712062", 7: "-16.505384", 8: "-19.821489", 13: "-44.326801"}

_READ: dict[str, Callable[[Any], Any]] = {
    "f": lambda r: r.fun,
    "x1": lambda r: r.x[0],
    "x2": lambda r: r.x[1],
}


def _jones(name: str, search: Callable[..., Result], bounds: Any, printed: str) -> Example:
    routine, is_global = search.__name__, name == "jones"
    which = "lowest minimum" if is_global else "minimum in a smaller box"
    return Example(
        name=name,
        routine=routine,
        title=f"The Jones function's {which}, as quoted, by {routine}",
        call=f"{routine}(jones, {bounds})",
        run=lambda display: search(jones, bounds, display=display),
        figures=[Figure(k, text, _READ[k]) for k, text in zip(_READ, printed.split(), strict=True)],
        listing=Listing(f"{routine}_short") if is_global else None,
    )


def _cluster(atoms: int, search: Callable[..., Result], seed: int, luck: str) -> Example:
    routine, bounds = search.__name__, [(-1.5, 1.5)] * (3 * atoms)
    return Example(
        name=f"cluster-{atoms}",
        routine=routine,
        title=f"{atoms} atoms (Cambridge Cluster Database, as quoted by SciPy), {luck}",
        call=f"{routine}(lennard_jones, [(-1.5, 1.5)] * {3 * atoms}, seed={seed}, maxit=20)",
        run=lambda display: search(lennard_jones, bounds, seed=seed, maxit=20, display=display),
        figures=[Figure("energy", ENERGIES[atoms], _READ["f"])],
    )


EXAMPLES = [
    _jones("jones", anneal, [(-2, 4), (-2, 4)], "-13.5320 2.6732 -0.6759"),
    _jones("jones", evolve, [(-2, 4), (-2, 4)], "-13.5320 2.6732 -0.6759"),
    _jones("jones-2", anneal, [(-2, 1), (-2, 4)], "-9.7770 -0.4495 2.2928"),
    _jones("jones-3", evolve, [(1, 4), (1, 4)], "-9.0312 2.4239 1.9219"),
    _cluster(5, evolve, 0, "from the first seed"),
    _cluster(7, anneal, 1, "from a seed chosen to succeed"),
]
