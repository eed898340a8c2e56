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
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..common.console import say, show_point
from ..common.errors import Stop
from ..common.types import Function
from ..core.objective import as_function, as_value, is_undefined
from ..core.result import Result, Snapshot
from ..core.table import Column, Row, Table
from .options import DEFAULTS, PER_VARIABLE, chosen
from .structs import Output, Solution, Struct

if TYPE_CHECKING:
    from .live import LiveFigure


def _as_list(functions: Any) -> list[Callable[..., Any]]:
    if functions is None:
        return []
    return functions if isinstance(functions, list) else [functions]


class Monitor:
    """One call of a solver: its options, function, table, output functions and outcome."""

    #: The iterations begun, and the calls of the function.
    iteration = calls = 0
    #: What the function did the last time it had no finite real value.
    cause = ""
    #: True if MATLAB's value there would have been a complex number.
    was_complex = False
    #: The solver's last measure of how far it has closed in.
    error = math.nan
    #: How to ask for the verdict on a run that has converged, if it sought a minimum.
    review: Callable[[Result], Result] | None = None
    _figure: "LiveFigure | None" = None
    _values: Struct | None = None

    def __init__(
        self,
        solver: str,
        algorithm: str,
        fun: Function,
        options: Any,
        columns: Sequence[Column],
        n: int | None = None,
    ) -> None:
        self.solver, self.algorithm, self.n = solver, algorithm, n
        self.function = as_function(fun, n, "fun")
        self.options = DEFAULTS[solver] | chosen(options)
        self.printing = self.options["Display"] == "iter"
        self.watched = "OutputFcn" in DEFAULTS[solver] and bool(
            self.options["OutputFcn"] or self.options["PlotFcns"]
        )
        self.table = Table(columns)
        self.snapshots: list[Snapshot] = []
        self._heading_of: Table | None = None

    def __enter__(self) -> Self:
        # MATLAB's arithmetic gives Inf and NaN in silence.
        self._quiet = np.errstate(all="ignore")
        self._quiet.__enter__()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: Any) -> bool:
        stopped = isinstance(error, Stop)
        try:
            if self._values and (stopped or error is None):
                self._values = Struct(self._values, fval=self.fval, funcCount=self.calls)
                self._tell("done")
        finally:
            self._quiet.__exit__(None, None, None)
            if self._figure:
                self._figure.close()
        return stopped

    def f(self, x: Any) -> float:
        """Call the function and count the call. Python's errors become MATLAB's Inf and NaN."""
        self.calls += 1
        try:
            value = self.function(x.copy() if self.n else x)
            value = float(value) if isinstance(value, float) else as_value(value, x)
        except (ArithmeticError, ValueError) as error:
            if not is_undefined(error):
                raise
            detail = "a number too large" if isinstance(error, OverflowError) else error
            cause = f"raised {type(error).__name__} ({detail})"
            if isinstance(error, ArithmeticError):  # 1/0, or an overflow
                self.cause, self.was_complex = cause, False
                return math.inf
            return self._no_value(x, cause, was_complex=True)  # sqrt(-1), log(-1), asin(2)
        if type(value) is not float:
            return self._no_value(x, "returned a complex number", was_complex=True)
        if math.isfinite(value):
            return value
        if math.isnan(value):
            return self._no_value(x, "returned NaN", was_complex=False)
        self.cause, self.was_complex = f"returned {value}", False
        return value

    def _no_value(self, x: Any, cause: str, *, was_complex: bool) -> float:
        if self.options["FunValCheck"] == "on":
            raise ValueError(
                f"FunValCheck: the function {cause} at x = {show_point(x)}, so {self.solver} "
                "cannot go on. Keep x where the function is real, or return a large penalty there."
            )
        self.cause, self.was_complex = cause, was_complex
        return math.nan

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
            self._values = Struct(
                funcCount=self.calls, fval=fx, iteration=self.iteration, procedure=row[-1]
            )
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
        def tell(function: Callable[..., Any]) -> bool:
            # Each gets copies, so that it can keep or change them. Only a true value stops the
            # run: not None, nor the list of lines that a one-line plot function hands back.
            stop = function(copy(self.x), Struct(self._values or {}), state)
            return isinstance(stop, int | float | np.bool_ | np.number) and bool(stop)

        stops = [tell(function) for function in _as_list(self.options["OutputFcn"])]
        if state == "init" and self.options["PlotFcns"]:
            from .live import LiveFigure  # matplotlib loads only when a plot is asked for

            # Made last, so that an output function that draws has started a figure of its own.
            self._figure = LiveFigure(self.solver, _as_list(self.options["PlotFcns"]))
        return (self._figure is not None and self._figure.call(tell)) or any(stops)

    def finish(self, x: Any, fval: float, exitflag: int, status: str, message: str) -> None:
        """Set the outcome."""
        self.x, self.fval, self.exitflag = x, fval, exitflag
        self.status, self.message = status, message

    def finish_minimum(self, x: Any, fval: float, *, converged: bool) -> None:
        """Set the outcome of a minimiser, which has met its tolerances or one of its limits."""
        where = f"x = {show_point(x)}"
        if not -1e300 < fval < math.inf:
            # MATLAB can report success here. No number that overflows, or is none, is a minimum.
            cause = f"is {fval:g}" if fval < 0 else self.cause
            message = (
                f"No minimum found: the function {cause} at {where}. Check its formula, and "
                "search where it is finite."
            )
            self.finish(x, fval, 0, "unbounded" if fval < 0 else "not finite", message)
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
            nfev=self.calls,
            success=success,
            status=self.status,
            message=self.message,
            error=self.error,
            table=self.table,
            method=self.solver,
            goal="min",
            nprobe=0,
            objective=self.function,
            snapshots=self.snapshots,
            review=self.review if success else None,
        )
        if self._figure:
            fields["figure"] = self._figure.figure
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
        return Solution(self.x.copy() if self.n else self.x, self.fval, self.exitflag, output)
