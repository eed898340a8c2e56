"""The bookkeeping of one run, kept here so that each solver's loop shows only its method.

A solver reads::

    with Monitor("name", "its algorithm", fun, options, COLUMNS) as run:
        while ...:
            run.begin_iteration()
            ...one step of the method, which calls run.f...
            run.record(row, x, fx, snapshot)
        run.finish(x, fx, exitflag, status, message)
    return run.solution()

An output function that asks to stop ends the ``with`` block early, with exit flag -1.
"""

import math
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, Self

from ..common.console import say, show_point
from ..common.errors import Stop
from ..common.types import Function
from ..core.objective import as_function
from ..core.result import Result, Snapshot
from ..core.table import Column, Row, Table
from .calling import of_x_alone
from .evaluator import USE_NUMPY, Evaluator
from .options import DEFAULTS, PER_VARIABLE, chosen
from .scalars import OfOneNumber
from .structs import Output, Solution
from .watchers import Watchers


class Monitor(Evaluator):
    """One call of a solver: its options, function, table, output functions and outcome."""

    #: The iterations begun.
    iteration = 0
    #: The solver's last measure of how far it has closed in.
    error = math.nan
    #: How to ask for the verdict on a run that has converged, if it sought a minimum.
    review: Callable[[Result], Result] | None = None
    _watchers: Watchers | None = None
    _values: dict[str, Any] | None = None

    def __init__(
        self,
        solver: str,
        algorithm: str,
        fun: Function,
        options: Any,
        columns: Sequence[Column],
        n: int | None = None,
        *,
        parameters: tuple[Any, ...] = (),
        is_scalar: bool = False,
    ) -> None:
        self.algorithm = algorithm
        self.options = DEFAULTS[solver] | chosen(options)
        function = as_function(of_x_alone(fun, n, parameters), n, "fun")
        #: A copy of a point, as the caller is to see it.
        self._shown: Callable[[Any], Any] = copy
        if is_scalar:
            function = adapter = OfOneNumber(function)
            self._shown = adapter.shown
        super().__init__(solver, function, n, strict=self.options.get("FunValCheck") == "on")
        self.printing = self.options["Display"] == "iter"
        self.watched = "OutputFcn" in DEFAULTS[solver] and bool(
            self.options["OutputFcn"] or self.options["PlotFcns"]
        )
        if self.watched:
            self._watchers = Watchers(solver, self.options, parameters)
        #: The fields of optimValues that only this solver has.
        self.own_values: dict[str, Any] = {}
        self.table = Table(columns)
        self.snapshots: list[Snapshot] = []
        self._heading_of: Table | None = None

    def __enter__(self) -> Self:
        self._quiet = self.quietly()
        self._quiet.__enter__()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: Any) -> bool:
        stopped = isinstance(error, Stop)
        try:
            if self._values and (stopped or error is None):
                self._values |= {"fval": self.fval, "funcCount": self.calls}
                self._tell("done")
        finally:
            self._quiet.__exit__(None, None, None)
            if self._watchers and self._watchers.live:
                self._watchers.live.close()
        return stopped

    def limits(self) -> tuple[float, float]:
        """MaxFunEvals and MaxIter, as numbers."""
        evaluations, iterations = self.options["MaxFunEvals"], self.options["MaxIter"]
        usual = 200 * (self.n or 1)
        return (
            usual if evaluations == PER_VARIABLE else evaluations,
            usual if iterations == PER_VARIABLE else iterations,
        )

    def begin_iteration(self) -> None:
        """Give the output functions their chance to interrupt, then count the iteration."""
        if self.watched:
            self.notify("interrupt")
        self.iteration += 1

    def record(
        self, row: Row, x: Any, fx: float, snapshot: Snapshot, printed: Table | None = None
    ) -> None:
        """Add a row, whose last cell is the Procedure. Output functions are shown x and fx.

        Display="iter" prints the row, or instead the newest row of the table ``printed``.
        """
        self.table.rows.append(row)
        self.snapshots.append(snapshot)
        if self.watched:
            self.x, self.fval = x, fx
            self._values = {
                "funcCount": self.calls,
                "fval": fx,
                "iteration": self.iteration,
                "procedure": row[-1],
                **self.own_values,
            }
            if len(self.table) == 1:
                self.notify("init")
        if self.printing:
            table = printed or self.table
            if self._heading_of is not table:
                self._heading_of = table
                say(table.line(table.columns))
            say(table.line(table.rows[-1]))
        if self.watched:
            self.notify("iter")

    def notify(self, state: str) -> None:
        """Call the output and plot functions, and end the run if any of them says so."""
        if self._tell(state):
            message = f"Stopped at x = {show_point(self.x)}, at the request of an output function."
            self.finish(self.x, self.fval, -1, "stopped", message)
            raise Stop(self.status, message)

    def _tell(self, state: str) -> bool:
        assert self._watchers and self._values
        return self._watchers.tell(lambda: self._shown(self.x), self._values, state)

    def finish(self, x: Any, fval: float, exitflag: int, status: str, message: str) -> None:
        """Set the outcome."""
        self.x, self.fval, self.exitflag = x, fval, exitflag
        self.status, self.message = status, message

    def finish_minimum(
        self, x: Any, fval: float, *, converged: bool, bounds: tuple[float, float] | None = None
    ) -> None:
        """Set the outcome of a minimiser, which has met its tolerances or one of its limits."""
        where = f"x = {show_point(x)}"
        if not -1e300 < fval < math.inf:
            # MATLAB can report success here. No number that overflows, or is none, is a minimum.
            cause = f"is {fval:g}" if fval < 0 else self.cause
            message = (
                f"No minimum found: the function {cause} at {where}. Check its formula, and "
                f"search where it is finite.{self.cure * (cause == self.cause)}"
            )
            self.finish(x, fval, 0, "unbounded" if fval < 0 else "not finite", message)
        elif converged and self.rests_against_overflow(x, fval, self.error, bounds):
            message = (
                f"No minimum found: the search stopped at {where} only because the function "
                f"{self.cause} just beyond it, where it may be lower.{self.cure or USE_NUMPY}"
            )
            self.finish(x, fval, 0, "not finite", message)
        elif converged:
            names = [name for name in ("TolX", "TolFun") if name in DEFAULTS[self.solver]]
            met = " and ".join([f"{name} = {self.options[name]:g}" for name in names])
            self.finish(x, fval, 1, "converged", f"Optimization terminated: {where} meets {met}.")
        else:
            evaluations, iterations = self.limits()
            if self.calls >= evaluations:
                status, limit = "out of evaluations", f"MaxFunEvals = {evaluations}"
            else:
                status, limit = "out of iterations", f"MaxIter = {iterations}"
            message = (
                f"Stopped before converging: the run reached {limit} at {where}, where f = "
                f"{fval:.6g}. Raise that option, or check that the function has a minimum."
            )
            self.finish(x, fval, 0, status, message)

    def output(self, **fields: Any) -> Output:
        """Print what the Display option asks for, and return the account of the run."""
        success, display = self.exitflag == 1, self.options["Display"]
        if display != "off" and not (display == "notify" and success):
            say(self.message)
        result = Result(
            x=self.x.copy() if self.n else self.x,
            fun=self.fval,
            nit=self.iteration,
            nfev=self.calls + self.probes,
            success=success,
            status=self.status,
            message=self.message,
            error=self.error,
            table=self.table,
            method=self.solver,
            goal="min",
            nprobe=self.probes,
            objective=self.function,
            snapshots=self.snapshots,
            review=self.review if success else None,
        )
        if self._watchers and self._watchers.live:
            fields["figure"] = self._watchers.live.figure
        return Output(
            iterations=self.iteration,
            **fields,
            algorithm=self.algorithm,
            message=self.message,
            table=self.table,
            result=result,
        )

    def solution(self, **fields: Any) -> Solution:
        """MATLAB's four outputs."""
        output = self.output(funcCount=self.calls, **fields)
        return Solution(self._shown(self.x), self.fval, self.exitflag, output)
