"""Multistart: run one routine from many starts, and list what it finds (Section 8.4).

**The idea.** Every routine here finds a *local* minimum: the bottom of whichever dip it starts
in. To look for the global one, start in many places and keep the lowest answer.

**Rate.** If a fraction p of the starts lead to a minimum, N random starts all miss it with
probability (1 - p)**N. So 3/p starts find it 95% of the time.

**When it fails.** It can never prove that the best minimum found is the global one. A deep dip
with a narrow mouth is easily missed, and more easily with each added variable.
"""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, Literal

import numpy as np

from ..common.console import say
from ..common.errors import BracketError
from ..common.types import Display, Function
from ..core.arguments import check_choice
from ..core.objective import with_args
from ..core.result import Result, reviewed
from .support.same_minimum import are_level, rank, share_a_dip
from .support.starts import numbers_needed, start_arguments
from .support.survey import Failure, Survey


def run_from(routine: Callable[..., Any], f: Function, start: Any, options: Any) -> Result:
    """Call ``routine`` silently from one start, in whichever form it takes its start."""
    parameters, options = inspect.signature(routine).parameters, dict(options)
    if "xtol" in parameters and "tol" in options:  # the amoeba has two tolerances
        options["xtol"] = options["ftol"] = options.pop("tol")
    if "display" in parameters:
        options["display"] = "off"
    elif "options" in parameters:  # MATLAB's solvers take all their options in one argument
        apart = {"args": options.pop("args")} if "args" in options else {}
        given = {**(options.pop("options", None) or {}), **options, "Display": "off"}
        options = {"options": given, **apart}
    bound = with_args(f, options.get("args", ()))
    arguments = start_arguments(numbers_needed(routine), bound, start, options.get("goal", "min"))
    return reviewed(routine(f, *arguments, **options))


def multistart(
    routine: Callable[..., Any],
    f: Function,
    starts: Iterable[Any],
    *,
    distinct: Literal["x", "f"] = "x",
    display: Display = "iter",
    **options: Any,
) -> Survey:
    """Run ``routine`` from each of ``starts``, and list the distinct minima found.

    Parameters
    ----------
    routine : function
        Any of the routines, such as `amoeba`, `brent` or ``matlab.fminsearch``. With
        ``matlab.fzero`` the list is of distinct roots.
    f : function or str
        The objective.
    starts : list
        The initial guesses. For a routine that needs a bracket, each is a bracket, or else one
        or two numbers from which `mnbrak` finds one.
    distinct : {"x", "f"}
        Tell minima apart by position, or by value. "f" suits a problem with symmetries, such as
        a cluster of atoms, which has the same energy however it is turned.
    display : {"iter", "final", "notify", "off"}
        Print the table of minima and a summary, the summary alone, the summary only if no start
        succeeded, or nothing. The runs themselves are silent.
    **options
        Passed on to the routine: ``tol=1e-8`` or ``goal="max"``, for example, or ``TolX=1e-8``
        for one of MATLAB's.

    Returns
    -------
    Survey
        ``minima`` lists the distinct answers, best first. A start that fails is listed in
        ``failures``, and the others go on.

    Examples
    --------
    >>> from numopt_course import nrnd_opt1
    >>> survey = multistart(nrnd_opt1, "x^4 - 2*x^2 + x/4", [-2, -1, 0.1, 2], display="final")
    4 starts found 2 distinct minima. 1 failed: 1 maximum.
    >>> round(survey.x, 3)
    -1.03
    """
    check_choice("distinct", distinct, ("x", "f"))
    check_choice("display", display, ("iter", "final", "notify", "off"))
    if not callable(routine) or len(inspect.signature(routine).parameters) < 2:
        raise TypeError("Give the routine first and f second, as in multistart(amoeba, f, starts).")
    if isinstance(starts, str) or not np.iterable(starts) or not (starts := list(starts)):
        raise ValueError("starts must be a list of initial guesses, such as [[0, 0], [1, 2]].")

    # Step 1. Run from every start. One that fails is noted, and does not stop the others.
    results, failures, errors = [], [], []
    for start in starts:
        try:
            results.append(result := run_from(routine, f, start, options))
        except BracketError as error:
            failures.append(Failure(start, "no bracket", str(error)))
        except Exception as error:
            failures.append(Failure(start, type(error).__name__, str(error)))
            errors.append(error)
        else:
            if not result.success:
                failures.append(Failure(start, result.status, result.message))
    if len(errors) == len(starts):
        raise errors[0]  # no start is to blame: there is a mistake in f or in the call

    # Step 2. Go through the answers, best first. Each joins the first minimum that it matches,
    # or else is a new one.
    groups: list[list[Result]] = []
    for result in sorted((result for result in results if result.success), key=rank):
        for group in groups:
            if (distinct == "f" and are_level(group[0], result)) or share_a_dip(group[0], result):
                group.append(result)
                break
        else:
            groups.append([result])

    survey = Survey(groups, results, failures)
    if display == "iter" and groups:
        say(str(survey.table))
    if display in ("iter", "final") or (display == "notify" and not groups):
        say(survey.message)
    return survey
