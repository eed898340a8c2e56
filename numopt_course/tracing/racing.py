"""`race`: several methods on several problems, with a table and a data profile."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.console import say
from ..common.types import Display
from ..core.arguments import as_count, check_choice
from ..core.result import result_in
from ..core.table import Column, Table
from ..methods.amoeba import amoeba
from ..methods.brent import brent
from ..methods.conjgrad import conjgrad
from .entries import as_courses, as_methods, run, usual_courses
from .watching import Trace

#: In the data profile a run has arrived when no more than this share of its descent is left.
TAU = 1e-5
#: The budgets that `Race.profile` lists, in units of n + 1 evaluations.
BUDGETS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)


def is_solved(result: Trace | None) -> bool:
    return result is not None and result.status == "minimum"


def evaluations(result: Trace) -> int:
    """The method's calls of f. Those with which one of our routines checks itself are left out."""
    own = result_in(result.returned)
    return len(result.table) - (own.nprobe if own else 0)


def cost(result: Trace) -> float:
    """The evaluations until a solved run arrived, in units of n + 1: one simplex, or gradient."""
    values = np.array(result.table.column("f"))
    first = next(iter(values[np.isfinite(values)]), result.fun)
    arrived = np.flatnonzero(values <= result.fun + TAU * abs(first - result.fun))
    count = min(arrived[0] + 1 if arrived.size else len(values), evaluations(result))
    return max(float(count), 1.0) / (np.size(result.x) + 1)


@dataclass(repr=False, eq=False)
class Race:
    """What `race` returns. `plot` draws its data profile.

    Attributes
    ----------
    results : dict
        ``results[method][problem]`` is that run's `Trace`, or None if it could not begin.
    errors : dict
        ``errors[method, problem]`` says why a run has the status "error".
    """

    results: dict[str, dict[str, Trace | None]]
    errors: dict[tuple[str, str], str]

    @property
    def problems(self) -> list[str]:
        """The problems' names."""
        return list(next(iter(self.results.values())))

    @property
    def solved(self) -> dict[str, int]:
        """For each method, on how many problems the verdict found a minimum."""
        return {name: sum(map(is_solved, runs.values())) for name, runs in self.results.items()}

    @property
    def costs(self) -> dict[str, list[float]]:
        """For each method, the budgets at which its data profile steps up, smallest first."""
        return {
            name: sorted(cost(result) for result in runs.values() if result and is_solved(result))
            for name, runs in self.results.items()
        }

    @property
    def table(self) -> Table:
        """For each problem and method, the evaluations of f, or the status of a failed run."""

        def cell(result: Trace | None) -> int | str:
            if result is None:
                return "error"
            return evaluations(result) if is_solved(result) else result.status

        rows = [[p, *(cell(runs[p]) for runs in self.results.values())] for p in self.problems]
        rows.append(["solved", *(f"{k} of {len(self.problems)}" for k in self.solved.values())])
        names = ["problem", *self.results]
        layout = [
            Column(name, "d" if j else "s", room=max(len(str(row[j])) for row in rows))
            for j, name in enumerate(names)
        ]
        return Table(layout, rows)

    @property
    def profile(self) -> Table:
        """The data profile: the share of the problems that each method solved within a budget."""
        costs = self.costs.values()
        most = max((each[-1] for each in costs if each), default=0)
        budgets = [b for b in BUDGETS if b < most]
        budgets.append(next((b for b in BUDGETS if b >= most), int(most) + 1))
        rows = [
            [budget, *(sum(c <= budget for c in each) / len(self.problems) for each in costs)]
            for budget in budgets
        ]
        return Table([Column("budget", "d"), *(Column(n, ".2f") for n in self.results)], rows)

    def __repr__(self) -> str:
        scores = ", ".join(f"{name} {count}" for name, count in self.solved.items())
        return f"Race(problems={len(self.problems)}, solved: {scores})"


def race(
    methods: Any,
    problems: Any = None,
    *,
    beside: Any = None,
    max_evaluations: int = 20_000,
    display: Display = "iter",
) -> Race:
    """Run every method on every problem, through `trace`, and compare them.

    Parameters
    ----------
    methods : function, list or dict
        Methods as `trace` takes them. A dict gives them names. Each is called with f and a
        start, so fix any other argument first: ``lambda f, x0: my_method(f, x0, rate=0.1)``.
    problems : list or dict, optional
        Each is a name from ``problems.PROBLEMS``, or your own ``(f, x0)``; in one variable also
        ``(f, a, b)`` or ``(f, ax, bx, cx)``. By default, all the standard problems in several
        variables, or those in one if a method can take no others.
    beside : list or dict, optional
        Rivals to add. By default, if none of the methods is one of our full routines: `brent`
        in one variable, and `amoeba` and `conjgrad` in several. ``beside=[]`` adds none.
    max_evaluations : int
        Stop a run when it has evaluated f this often.
    display : {"iter", "final", "notify", "off"}
        Print the table, only the scores, only the methods' errors, or nothing.

    Returns
    -------
    Race
        It has ``table``, ``profile`` and ``results``, and ``plot`` draws its data profile. A
        problem counts as solved only if the verdict finds a minimum at the point returned.

    Examples
    --------
    >>> from numopt_course.listings.nrnd_opt1_short import nrnd_opt1_short
    >>> outcome = race(nrnd_opt1_short, ["exp_sqrt", "cosine", "argon_pair"], display="final")
    Of 3 problem(s), nrnd_opt1_short solved 2, brent solved 3.
    """
    check_choice("display", display, ("iter", "final", "notify", "off"))
    limit, entrants = as_count("max_evaluations", max_evaluations), as_methods(methods)
    courses = usual_courses(entrants) if problems is None else as_courses(problems)
    if not entrants or not courses:
        raise ValueError("A race needs a method and a problem: race([my_method], ['booth']).")
    if beside is None:
        ours = ("numopt_course.methods", "numopt_course.matlab")
        beside = [brent] if all(c.is_scalar for c in courses.values()) else [amoeba, conjgrad]
        if any(str(getattr(m, "__module__", "")).startswith(ours) for m in entrants.values()):
            beside = []
    for name, rival in as_methods(beside).items():
        entrants[f"our {name}" if name in entrants else name] = rival

    outcome = Race({name: dict.fromkeys(courses) for name in entrants}, {})
    for name, method in entrants.items():
        for problem, course in courses.items():
            try:
                result = outcome.results[name][problem] = run(method, course, limit)
                raised = result.exception if result.status == "error" else None
            except Exception as error:
                raised = error
            if raised:
                outcome.errors[name, problem] = f"{type(raised).__name__}: {raised}"
    _report(outcome, display)
    return outcome


def _report(outcome: Race, display: Display) -> None:
    if display == "iter":
        say(str(outcome.table))
        say("A number is the evaluations of f in a run that found a minimum; a word is a failure.")
    if display == "final":
        scores = ", ".join(f"{name} solved {count}" for name, count in outcome.solved.items())
        say(f"Of {len(outcome.problems)} problem(s), {scores}.")
    if display != "off":
        for name in outcome.results:
            failed = [problem for method, problem in outcome.errors if method == name]
            if failed:
                say(f"The first error of {name}, on {failed[0]}: {outcome.errors[name, failed[0]]}")
