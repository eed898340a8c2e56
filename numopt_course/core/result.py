"""What a routine returns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ..common.console import show_point
from ..verdict.examination import Verdict
from .table import Table

#: The geometry of one table row, by name; `plot` and `stepper` replay these.
Snapshot = dict[str, Any]


@dataclass(repr=False, eq=False)
class Result:
    """The outcome of a run, under SciPy's names.

    Attributes
    ----------
    x : float or ndarray
        Where the routine stopped.
    fun : float
        The objective's own value there, also when maximising.
    nit : int
        Iterations: the number of the table's last row.
    nfev : int
        Every call of the objective, the verdict's included.
    success : bool
        True only if ``x`` is the kind of point that was asked for.
    status : str
        "minimum", "maximum", "saddle", "flat", "stalled", "unbounded", "infeasible",
        "not finite" or "out of iterations".
    message : str
        What happened and, after a failure, what to try.
    error : float
        The routine's last error estimate. It measures the last step or the bracket, which is
        not the same as the distance to the true minimum.
    table : Table
        The whole run.
    method, goal : str
        The routine's name, and "min" or "max".
    nprobe : int
        How many of the ``nfev`` calls were the verdict's.
    objective : callable
        The function, for pictures. Calling it does not change ``nfev``.
    snapshots : list of dict
        One for each table row: the current point ``x``, its value ``fx`` where the routine
        computed it, and that step's geometry. Values are those of sign × f, which the routine
        minimised, where sign is -1 if ``goal`` is "max".
    """

    x: Any
    fun: float
    nit: int
    nfev: int
    success: bool
    status: str
    message: str
    error: float
    table: Table
    method: str
    goal: str
    nprobe: int
    objective: Callable[[Any], Any]
    snapshots: list[Snapshot] = field(default_factory=list)
    #: From a solver that ends without the verdict, as MATLAB's do: how to ask for it afterwards.
    review: Callable[["Result"], "Result"] | None = field(default=None, kw_only=True)
    #: For a routine that hands its last steps to another: the verdict, and the point it judged.
    judged: tuple[Verdict, Any] | None = field(default=None, kw_only=True)

    @property
    def drawn_as(self) -> str:
        """The name of the drawing that explains these snapshots."""
        return self.method

    def allows(self, x: Any) -> bool:
        """Does ``x`` meet the run's constraints? A run without any allows every point."""
        return True

    def __repr__(self) -> str:
        # One line, so that a notebook cell ending in a call does not repeat the table.
        return (
            f"Result(x={show_point(self.x)}, fun={self.fun:.6g}, status={self.status!r}, "
            f"success={self.success}, nit={self.nit})"
        )


@dataclass(repr=False, eq=False)
class Bracket(Result):
    """What `mnbrak` returns: a `Result` that unpacks as ``ax, bx, cx``, in increasing order."""

    points: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def __iter__(self) -> Iterator[float]:
        return iter(self.points)

    def __len__(self) -> int:
        return 3

    def __getitem__(self, index: Any) -> Any:
        return self.points[index]

    def __repr__(self) -> str:
        return "Bracket(ax={:.6g}, bx={:.6g}, cx={:.6g})".format(*self.points)


def result_in(outcome: Any) -> Result | None:
    """The Result itself, or the one inside what a MATLAB-style solver returned."""
    result = getattr(getattr(outcome, "output", outcome), "result", outcome)
    return result if isinstance(result, Result) else None


def reviewed(outcome: Any) -> Result:
    """What any routine returned, as a `Result` whose ``success`` has been checked."""
    if (result := result_in(outcome)) is None:
        raise TypeError(
            f"The routine returned a {type(outcome).__name__}, not a Result. Use one of this "
            "package's routines, or put a method of your own through trace."
        )
    return result.review(result) if result.review else result
