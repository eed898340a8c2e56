"""`trace`: run someone else's method, keep its path, and give the verdict on its answer."""

import contextlib
import functools
import inspect
import io
import math
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.console import describe, say, show_point
from ..common.errors import Stop
from ..common.types import Display, Function, Goal
from ..core.arguments import as_count, check_choice
from ..core.constraints import as_list
from ..core.differences import scale_at
from ..core.result import Result
from ..core.run import Run
from ..core.table import Column, coordinates
from .answers import Answer, as_point, read_answer, shape_from
from .recorder import Halt, Recorder

#: The tolerance that the verdict assumes. It is the loosest in common use: SciPy's and MATLAB's.
TOLERANCE = 1e-4
ADVICE = (
    "If the method was closing in, tighten its tolerance or allow it more steps. If not, check its "
    "start or bracket, and its rule for a step."
)


@dataclass(repr=False, eq=False)
class Trace(Result):
    """What `trace` returns: a `Result` whose table has one row for each evaluation of f.

    ``nit`` is the number of rows. Besides a routine's statuses there are "error" and
    "interrupted", and for a method that returns three points "bracket" and "no bracket".

    Attributes
    ----------
    returned
        What the method returned, untouched, or None if it did not finish.
    exception : BaseException or None
        What it raised instead. ``raise result.exception`` shows the whole traceback.
    """

    returned: Any = None
    exception: BaseException | None = None

    @property
    def drawn_as(self) -> str:
        return "trace"


def name_of(method: Any) -> str:
    """A method's name for tables and legends."""
    while isinstance(method, functools.partial):
        method = method.func
    return str(getattr(method, "__name__", type(method).__name__)).strip("<>")


def _named_by(method: Callable[..., Any], **options: Any) -> dict[str, Any]:
    """Those of the options that were given, and for which the method has a parameter."""
    try:
        parameters = inspect.signature(method).parameters
    except ValueError:
        return {}
    return {k: value for k, value in options.items() if k in parameters and value is not None}


def _limits_in(method: Callable[..., Any], arguments: Any, options: dict[str, Any]) -> list[str]:
    """Which of "bounds" and "constraints" the method was given, by name or by position."""
    with contextlib.suppress(TypeError, ValueError):
        options = inspect.signature(method).bind(None, *arguments, **options).arguments | options
    given = {name: options.get(name) for name in ("bounds", "constraints")}
    return [name for name, limits in given.items() if as_list(limits)]


def trace(
    method: Callable[..., Any],
    f: Function,
    /,
    *arguments: Any,
    goal: Goal | None = None,
    display: Display | None = None,
    max_evaluations: int = 100_000,
    **options: Any,
) -> Trace:
    """Call ``method(f, *arguments, **options)``, record its path, and check its answer.

    Parameters
    ----------
    method : function
        Any function that takes the objective first: your own, a listing, or SciPy's
        ``minimize``. It must return x, ``(x, err)``, or a result that has an ``x``.
    f : function or str
        The objective.
    *arguments, **options
        Passed on to the method.
    goal : {"min", "max"}
        The kind of point that counts as success: by default, a minimum.
    display : {"iter", "final", "notify", "off"}
        Show what the method prints and the verdict (the default), the verdict alone, failures
        alone, or nothing. A method that has a ``goal`` or ``display`` of its own gets them too.
    max_evaluations : int
        Stop the method when it has evaluated f this often.

    Returns
    -------
    Trace
        A `Result`, for `plot` and `stepper`. If the method raises an exception, is interrupted
        or does not end, ``success`` is False and the path so far is kept.

    Examples
    --------
    >>> def walk(f, x):
    ...     while f(x + 0.3) < f(x):
    ...         x = x + 0.3
    ...     return x
    >>> trace(walk, lambda x: (x - 3) ** 2, 0)
    Found a minimum at x = 3.
    Result(x=3, fun=1.97215e-31, status='minimum', success=True, nit=22)
    >>> trace(walk, lambda x: (x - 2) ** 2, 0, display="off").status
    'stalled'
    """
    if not callable(method):
        raise TypeError(
            f"trace needs the method first, but it was given {describe(method)}. Pass its name "
            "without calling it, as in trace(my_method, f, 0, 1)."
        )
    options |= _named_by(method, goal=goal, display=display)
    goal, display = goal or "min", display or "iter"
    check_choice("goal", goal, ("min", "max"))
    check_choice("display", display, ("iter", "final", "notify", "off"))
    name, seen = name_of(method), Recorder(f, as_count("max_evaluations", max_evaluations))

    returned, exception = None, None
    with contextlib.ExitStack() as stack:
        if display != "iter":
            stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        try:
            returned = method(seen, *arguments, **options)
        except Halt:
            pass
        except (Exception, KeyboardInterrupt, SystemExit) as error:
            if not seen.points:
                raise  # there is no path to keep, and Python's own report says the most
            exception = error
    if seen.misuse:
        raise seen.misuse

    shape = shape_from(arguments, returned) if seen.shape is None else seen.shape
    stop = _why_unfinished(name, seen, exception)
    answer = Answer(seen.points[-1]) if stop else read_answer(name, returned, shape, seen)
    result = _judge(name, seen, shape, _start(arguments, seen, shape, answer), answer, stop, goal)
    limits = _limits_in(method, arguments, options)
    if not stop and ("constraints" in limits or (limits and not result.success)):
        result.message += (
            f" This verdict is on f alone: it ignores the {' and '.join(limits)}, and refuses a "
            "minimum on their edge. auglag judges those."
        )
    if not seen.points:
        result.message += f" {name} never called the f that it was given, so it has no path."
    if display in ("iter", "final") or (display == "notify" and not result.success):
        say(result.message)
    return Trace(**vars(result), returned=returned, exception=exception)


def _why_unfinished(name: str, seen: Recorder, exception: BaseException | None) -> Stop | None:
    if not (seen.exhausted or exception):
        return None
    count, last = f"{len(seen.points):,} evaluation(s) of f", show_point(seen.points[-1])
    if exception is None:
        return Stop(
            "out of iterations",
            f"{name} was stopped after {count}, the last at x = {last}. Check that its loop can "
            "end. If the table shows progress, raise max_evaluations.",
        )
    if isinstance(exception, KeyboardInterrupt):
        return Stop("interrupted", f"{name} was interrupted after {count}, the last at x = {last}.")
    raised = f"{type(exception).__name__} ({exception})"
    if exception is seen.undefined:
        return Stop(
            "not finite",
            f"{name} ended at x = {last}, where f raised {raised}. Plot the path to see how it "
            "got there, and start nearer the answer or take shorter steps.",
        )
    frame = traceback.extract_tb(exception.__traceback__)[-1]
    line = f" at the line `{frame.line}`" if frame.line else ""
    return Stop(
        "error",
        f"{name} raised {raised}{line}, after {count}, the last at x = {last}. Plot the path so "
        "far, or see the traceback with: raise result.exception",
    )


def _start(
    arguments: tuple[Any, ...], seen: Recorder, shape: tuple[int, ...], answer: Answer
) -> Any:
    """Where the search began: at its first argument, or at its first value of f.

    The further a search has come, the more the verdict forgives. So take the nearer of the two.
    """
    usable = (x for x, fx in zip(seen.points, seen.values, strict=True) if math.isfinite(fx))
    starts = [next(usable, answer.x), *(as_point(given, shape) for given in arguments[:1])]
    return min((x for x in starts if x is not None), key=lambda x: np.abs(x - answer.x).max())


def _judge(
    name: str,
    seen: Recorder,
    shape: tuple[int, ...],
    start: Any,
    answer: Answer,
    stop: Stop | None,
    goal: str,
) -> Result:
    """Enter the evaluations in a `Run`, which ends as any routine's does."""
    variables = coordinates(math.prod(shape)) if shape else [Column("x")]
    columns = [Column("evaluation", "d"), *variables, Column("f", signed=True)]

    with Run(name, seen.objective(shape), start, columns, TOLERANCE, 1, goal, "off", ADVICE) as run:
        for k, (x, fx) in enumerate(zip(seen.points, seen.values, strict=True), start=1):
            run.table.rows.append((k, *np.ravel(x).tolist(), fx))
            run.snapshots.append({"x": x, "fx": run.f.sign * fx})
        run.x, run.error = answer.x, answer.error
        if stop:
            raise stop
        if not np.isfinite(answer.x).all():
            raise Stop(
                "not finite",
                f"{name} returned x = {show_point(answer.x)}, which is no point. Look in the "
                "table for where the search went astray.",
            )
        if answer.ends:
            for last in run.snapshots[-1:]:
                last["bracket"] = answer.ends
            raise _about_bracket(run, *sorted(answer.ends))
        run.scale = scale_at(run.f, start, run.f(start))
        run.converged()

    result = run.result()
    result.success |= result.status == "bracket"
    result.nprobe, result.nfev = run.f.calls, run.f.calls + len(seen.points)
    return result


def _about_bracket(run: Run, a: float, c: float) -> Stop:
    """Three points claim only that a minimum lies between the outer two."""
    between = f"between {a:.6g} and {c:.6g}"
    ends = run.f(a), run.f(c)
    if run.value() <= min(ends) and run.value() < max(ends):
        return Stop("bracket", f"A {run.wanted} lies {between}.")
    return Stop(
        "no bracket",
        f"Nothing is trapped {between}: f is no better at {run.x:.6g} than at the ends. Walk on "
        "until f turns round.",
    )
