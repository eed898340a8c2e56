"""A finished run as the pictures need it, whichever routine it came from."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..common.console import describe
from ..common.types import Array
from ..core.result import Result, result_in
from .landscape import Landscape, Limits, drawable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .scene import Scene

#: Intervals to stack under a curve, each with the number of its row.
Intervals = list[tuple[int, tuple[float, float]]]


class Drawing(NamedTuple):
    """What is particular to one routine's pictures."""

    #: For the stepper: the scene for row k, and a key to its shapes.
    scene: Callable[["Track", int], "Scene"]
    key: str
    #: True if the scene's sentence also suits a run too large to map.
    any_size: bool = False
    #: What is being driven down, or to zero; and what the table's rows count.
    quantity: str = "f"
    is_root: bool = False
    counts: str = "iteration"
    #: The legend's words for the first point, and for the last if not the run's status.
    start: str = "start"
    end: str = ""
    #: Where the first snapshot keeps the start, if the start has no row of its own.
    origin: str = ""
    #: In one variable: the intervals to show, and what to call them.
    intervals: Callable[["Track"], Intervals] | None = None
    intervals_name: str = "brackets"
    #: Adds to a lone run's curve. It is given the range of f on show, and returns a new one.
    on_curve: Callable[["Axes", "Track", Limits], Limits] | None = None
    #: Adds to a lone run's contours, or (``ground``) to those of any runs that this one leads.
    on_contours: Callable[["Axes", "Track"], None] | None = None
    ground: Callable[["Axes", Limits, Limits], None] | None = None
    #: Constraints to show. Given points, one a row, it returns each one's values there, and True
    #: if they must be 0 or False if they must not be negative.
    limits: Callable[["Track", Array], list[tuple[Array, bool]]] | None = None
    #: Chooses, among the path's points, those that a picture of the whole run must hold.
    in_view: Callable[["Track", Array], Array] = lambda track, points: points
    #: How far from square a window may be, and still get equal scales on its axes.
    stretch: float = 2.5


def as_result(given: Any) -> Result:
    """The Result itself, or the one inside what a MATLAB-style solver returned."""
    if (result := result_in(given)) is None:
        raise TypeError(
            f"A picture needs what a routine returned, but it was given {describe(given)}. "
            "Keep the whole result, as in result = amoeba(f, [1, 3]), and pass that. For a listing "
            "or a method of your own, use result = trace(method, f, …). To draw a function alone, "
            "use curve or contours from numopt_course.plots."
        )
    return result


def is_multistart(given: Any) -> bool:
    return hasattr(given, "results") and hasattr(given, "minima")


def gather(given: Any) -> tuple[list[Result], list[Any]]:
    """The runs in a result, a multistart or a list of these, and the multistarts among them."""
    if is_multistart(given):
        return [as_result(run) for run in given.results if run is not None], [given]
    if isinstance(given, list | tuple) and not hasattr(given, "output"):
        parts = [gather(item) for item in given]
        return [r for runs, _ in parts for r in runs], [m for _, many in parts for m in many]
    return [as_result(given)], []


def subscript(name: str, index: int) -> str:
    return name + str(index).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


class Track:
    """The points of a run and their values, in f's own sign."""

    def __init__(self, result: Result, drawing: Drawing) -> None:
        self.result, self.method, self.snapshots = result, result.method, result.snapshots
        self.sign = -1.0 if result.goal == "max" else 1.0
        self.n = int(np.size(result.x))
        self.f = Landscape(result.objective, vector=np.ndim(result.x) > 0)
        self.is_fit = hasattr(result, "xdata") and hasattr(result, "residuals")
        self.drawing, self.is_root = drawing, drawing.is_root
        self.end = drawable(result.x).ravel()
        #: What to call f and the variables.
        self.quantity = "sum of squares" if self.is_fit else drawing.quantity
        self.names = ["x"] if self.n == 1 else [subscript("x", j + 1) for j in range(self.n)]
        if self.is_fit:
            self.names = [str(name) for name in getattr(result, "names", self.names)]
        self.subject = f"the {self.quantity}" if self.is_fit else self.quantity

    @cached_property
    def points(self) -> Array:
        """The current point of each table row, one a row."""
        return drawable([np.ravel(s["x"]) for s in self.snapshots]).reshape(-1, self.n)

    @cached_property
    def values(self) -> Array:
        """f at each of `points`."""
        values = self.sign * drawable([s["fx"] for s in self.snapshots])
        missing = [k for k, s in enumerate(self.snapshots) if s["fx"] is None]
        values[missing] = self.f(self.snapshots[k]["x"] for k in missing)
        return values

    @cached_property
    def numbers(self) -> list[int]:
        """Each row's iteration. Where the table counts evaluations instead, the rows from 0."""
        table = self.result.table
        if table.columns[0] in ("i", "Iteration", self.drawing.counts) and len(table) == len(
            self.snapshots
        ):
            return [row[0] for row in table.rows]
        return list(range(len(self.snapshots)))

    @cached_property
    def path(self) -> Array:
        """`points`, after the start if that has no row; or just the end if there are no rows."""
        if not self.snapshots:
            return self.end[None, :]
        if self.drawing.origin:
            return np.vstack([self.snapshots[0][self.drawing.origin], self.points])
        return self.points

    @cached_property
    def units(self) -> Array:
        """A typical size for each variable, from the first few points of the search."""
        return np.asarray(np.nan_to_num(np.abs(self.path[:4])).max(axis=0))

    @cached_property
    def share(self) -> float:
        """The fraction of the usual samples of f that a picture has time for."""
        return self.f.share(self.path[0])

    @property
    def height_name(self) -> str:
        return "f(x)" if self.quantity == "f" else self.quantity

    @cached_property
    def outline(self) -> Array:
        """The points that a picture of the whole run should hold."""
        rows = len(self.path)
        if self.result.status in ("unbounded", "no sign change") or np.isnan(self.end).any():
            # Following a run to infinity would shrink its start, where things went wrong, to a dot.
            away = np.abs(self.path - self.path[0]).max(axis=1)
            first = next((gap for gap in away if gap > 0), 0.0)
            near = away <= max(30 * first, 5 * np.abs(self.path[0]).max())
            rows = min(rows if near.all() else int(near.argmin()), 18 if self.is_root else rows)
        parts = [self.drawing.in_view(self, self.path[:rows])]
        for s in self.snapshots[: min(rows, 200)]:
            for key in ("simplex", "trials", "before", "a", "b", "c"):
                if s.get(key) is not None:
                    parts.append(drawable(s[key]).reshape(-1, self.n))
        return np.vstack(parts)

    def heights(self, xs: Any) -> Array:
        """f at some values of its only variable."""
        return self.f(np.ravel(xs))

    def limits_on(self, xs: Array, ys: Array) -> list[tuple[Array, bool]]:
        """The drawing's limits, with one row for each y. In one variable, y makes no difference."""
        if self.drawing.limits is None or self.n > 2:
            return []
        points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)[:, : self.n]
        found = self.drawing.limits(self, points)
        return [(values.reshape(len(ys), len(xs)), is_equality) for values, is_equality in found]

    def shares_objective(self, other: "Track") -> bool:
        """Is this the same function? Two lambdas or two texts can be, so their values decide."""
        if other.n != self.n or other.sign != self.sign or other.is_root != self.is_root:
            return False
        if other.result.objective is self.result.objective:
            return True
        points = np.vstack([self.path[0], other.path[0], other.end])
        return bool(np.allclose(self.f(points), other.f(points), 1e-12, 0, equal_nan=True))
