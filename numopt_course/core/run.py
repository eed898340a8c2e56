"""The bookkeeping of one run, kept here so that each routine's loop shows only its method.

A routine reads::

    with Run("name", f, x0, COLUMNS, tol, maxit, goal, display) as run:
        for i in run.iterations():
            ...one step of the method...
            run.record(row, x, fx, error)
            if run.converged(error):
                break
    return run.result()

Whatever ends the ``with`` block (convergence, the iteration limit, or a point where f has no
value) `Run.result` reports it, with the table so far.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import TracebackType
from typing import Any, Self

import numpy as np

from ..common.console import say
from ..common.errors import Stop
from ..common.rounding import EPS
from ..common.types import Function
from ..verdict import messages
from ..verdict.examination import Verdict
from .arguments import as_count, as_positive, check_choice
from .differences import Differences
from .judge import Judge
from .objective import Objective
from .result import Result, Snapshot
from .scale import Scale
from .table import Column, Row, Table

#: How often a run goes on after the verdict has found that it stopped too soon: from much the
#: same point, and in all.
RETRIES, RESTARTS = 6, 40
#: A run that is out of iterations after this many has its last point examined all the same.
LONG = 100
#: A run has run away if it ends on no clear minimum, this many times further out than it began.
FAR = 1e6

_OPPOSITE = {"minimum": "maximum", "maximum": "minimum"}


class Run:
    """One call of a routine: its objective, table, stopping test and verdict."""

    scale: Scale

    def __init__(
        self,
        method: str,
        f: Function,
        start: Any,
        columns: Sequence[Column],
        tol: float,
        maxit: int,
        goal: str,
        display: str,
        advice: str = messages.RESTART,
        args: Any = (),
    ) -> None:
        check_choice("goal", goal, ("min", "max"))
        check_choice("display", display, ("iter", "final", "notify", "off"))
        self.method, self.goal, self.display = method, goal, display
        #: What to try if this routine stalls, and what to add if it runs out of iterations.
        self.advice, self.slow_advice = advice, ""
        self.wanted = "minimum" if goal == "min" else "maximum"
        self.maxit = as_count("maxit", maxit)
        self.asked = as_positive("tol", tol)
        #: The tolerance in force. It tightens if the verdict finds that it was too lax.
        self.tol = max(self.asked, 2 * EPS)
        self.f = Objective(f, goal, None if isinstance(start, float) else len(start), args)
        self.table = Table(columns)
        self.snapshots: list[Snapshot] = []
        #: Set by the routines that follow the book's difference step.
        self.differences: Differences | None = None
        #: How often the run has been sent on, and the latest verdict.
        self.retries = self.restarts = 0
        self.judge = Judge(self.f, self.asked)
        #: Lines to print under the table.
        self.notes: list[str] = []
        self.verdict = Verdict("")
        #: How many rows the table had at the latest verdict.
        self.examined_at = 0
        self.x, self.error = start, math.nan
        self._fx: float | None = None
        #: A search that gets further than this from 0 has run away.
        self.horizon = 1e50 * max(1.0, math.hypot(*start) if self.f.vector else abs(start))
        self.stop: Stop | None = None
        #: Writes what is printed between the table and the verdict, if anything is.
        self.footer: Callable[[], str] | None = None

    def __enter__(self) -> Self:
        # Overflow and NaN are noticed and explained here, so numpy need not warn of them.
        self._quiet = np.errstate(all="ignore")
        self._quiet.__enter__()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        try:
            if isinstance(error, Stop):
                self.stop = error
                self.value()
            status = self.stop.status if self.stop else self.verdict.status
            is_long = status == "out of iterations" and self.maxit >= LONG
            is_doubtful = (status in ("stalled", "flat") or is_long) and hasattr(self, "scale")
            if is_doubtful and (self.stop or error is None):
                path = np.array([self.x, *(snapshot["x"] for snapshot in self.snapshots)])
                roamed = np.abs(path - self.scale.start).max(axis=0)
                verdict = self._examine(partial(self.judge.last_look, roamed=roamed))
                if verdict.status == "minimum":
                    self.verdict, self.stop = verdict, None
            if not (self.stop or self.verdict.is_plain or error) and self._has_run_away():
                self.stop = Stop("flat", messages.ran_away(self.x, self.wanted, False))
        except Stop:
            self._fx = -math.inf
        finally:
            self._quiet.__exit__(None, None, None)
        return isinstance(error, Stop)

    def iterations(self, first: int = 1) -> Iterator[int]:
        """Count 1, 2, 3, …, and end the run if the count passes maxit."""
        yield from range(first, self.maxit + 1)
        message = messages.out_of_iterations(self.x, self.maxit, self.wanted)
        raise Stop("out of iterations", f"{message} {self.slow_advice}".strip())

    def record(self, row: Row, x: Any, fx: float | None, error: float, **geometry: Any) -> None:
        """Add a row to the table. ``x`` is the answer so far, and ``fx`` its value if known."""
        if self.goal == "max":
            cells = zip(self.table.layout, row, strict=True)
            row = tuple(-v if column.signed and v is not None else v for column, v in cells)
        self.table.rows.append(row)
        if self.display == "iter":
            self.table.print_newest()
        # Only one or two variables can be drawn, so more than that keep no geometry.
        if self.f.vector and len(x) > 2:
            geometry = {}
        geometry["x"], geometry["fx"] = x, fx
        self.snapshots.append(geometry)
        self.x, self._fx, self.error = x, fx, error
        if not (math.hypot(*x.tolist()) if self.f.vector else abs(x)) < self.horizon:
            raise self._runaway()

    def value(self) -> float:
        """The value at ``x``, which is computed now if the routine did not need it."""
        if self._fx is None:
            self._fx = self.f(self.x)
        return self._fx

    def accuracy(self, x: float) -> float:
        """The tolerance as a length, at ``x``."""
        length: float = self.tol * self.scale.size(x)
        return length

    def converged(self, error: float = 0.0, *, stuck: bool = False) -> bool:
        """Is the run over? Only if ``error`` meets the tolerance, and going on would not help.

        When the tolerance is met, the verdict examines the point. If it finds lower ground
        nearby, the tolerance was too lax for this problem: it is tightened, and the run goes on.
        ``stuck`` asks for the verdict although the tolerance will never be met.
        """
        if not (error <= self.tol or stuck):
            return False
        before, differences = self.judge.point, self.differences
        self.verdict = self._examine(self.judge.look)
        if self.verdict.status != "stalled" or (differences and differences.step is not None):
            return True
        self.restarts += 1
        if self.restarts == RESTARTS:
            return True
        has_moved = before is not None and np.any(abs(self.x - before) > 3 * self.verdict.radius)
        if has_moved and not differences:
            return False  # it is on its way, along a crease or a wall
        if self.retries == RETRIES or (self.retries > 2 and np.array_equal(self.x, before)):
            return True
        self.retries += 1
        self.tol = max(self.tol / 100, 2 * EPS)
        if differences:
            differences.fraction /= 100
            self.notes.append(messages.shorter_step(self.table.rows[-1][0], self.goal))
        return False

    def _examine(self, look: Callable[..., Verdict]) -> Verdict:
        if self._fx is None or self._fx == math.inf:
            self._fx = self.f.finite(self.x)
        self.examined_at = len(self.table)
        verdict, differences = look(self.x, self._fx, self.scale), self.differences
        if verdict.status == "stalled" and differences and differences.is_as_given(self.x):
            # A difference step moves the answer by a small part of itself. That is forgiven,
            # as in the book, where f is plainly a parabola so far out.
            steps = float(np.max(self.scale.span(self.x) / differences.h))
            bias = differences.h * min(max(steps / 200, 0.04), 0.2)
            wider = self.judge.look(self.x, self._fx, self.scale, bias)
            if wider.status == "minimum" and wider.is_parabolic:
                return wider._replace(remark="biased")
        return verdict

    def _has_run_away(self) -> bool:
        verdict = self.verdict
        if verdict.status != "flat" and verdict.remark not in ("valley", "blurred"):
            return False
        return bool(np.max(abs(self.x)) > FAR * np.max(self.scale.reference))

    def _runaway(self) -> Stop:
        """f is called unbounded only if it is still falling as fast as it did on the way out."""
        start = self.scale.start if hasattr(self, "scale") else self.snapshots[0]["x"]
        early, late = (self.f(start + k * (self.x - start)) for k in (1e-8, 1e-4))
        is_unbounded = late - self.value() > 0.5 * (early - late) > 0 or self._fx == -math.inf
        message = messages.ran_away(self.x, self.wanted, is_unbounded)
        return Stop("unbounded" if is_unbounded else "flat", message)

    def result(self, why_stalled: Callable[[Self], str] | None = None) -> Result:
        """Print what the display option asks for, and return the outcome.

        ``why_stalled`` may put a stall down to a fault of the method's own, in its own words.
        """
        stalled = (self.stop or self.verdict).status == "stalled"
        if stalled and why_stalled and (message := why_stalled(self)):
            return self.report("stalled", message, success=False)
        if self.stop:
            return self.report(self.stop.status, self.stop.message, success=False)
        verdict = self.verdict
        if self.goal == "max":
            verdict = verdict._replace(status=_OPPOSITE.get(verdict.status, verdict.status))
        h = self.differences.h if self.differences else None
        message = messages.explain(
            verdict, self.judge.point, self.wanted, self.advice, self.f.cause, h
        )
        return self.report(verdict.status, message, success=verdict.status == self.wanted)

    def report(self, status: str, message: str, *, success: bool) -> Result:
        """Like `result`, for an outcome that the caller has put into words."""
        if self.display == "iter":
            self.table.print_rest()
            if self.footer and self.table.rows:
                say(self.footer())
            for note in self.notes:
                say(note)
        if self.display in ("iter", "final") or (self.display == "notify" and not success):
            say(message)
        fx = self.value()
        return Result(
            x=self.x.copy() if self.f.vector else self.x,
            fun=math.nan if fx == math.inf and self.f.undefined else self.f.sign * fx,
            nit=self.table.rows[-1][0] if self.table.rows else 0,
            nfev=self.f.calls,
            success=success,
            status=status,
            message=message,
            error=self.error,
            table=self.table,
            method=self.method,
            goal=self.goal,
            nprobe=self.judge.probes,
            objective=self.f.function,
            snapshots=self.snapshots,
            judged=None if self.stop else (self.verdict, self.judge.point),
        )
