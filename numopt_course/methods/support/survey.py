"""What `multistart` returns."""

import math
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ...common.console import show_point
from ...core.result import Result
from ...core.table import Column, Table, coordinates
from .same_minimum import are_level


class Failure(NamedTuple):
    """A start that led to no minimum, and why."""

    start: Any
    status: str
    message: str


def _point(result: Result) -> list[float]:
    return [float(v) for v in np.ravel(result.x)]


class Survey:
    """The outcome of many runs.

    Attributes
    ----------
    minima : list of Result
        One run for each distinct minimum (or maximum, or root), best first.
    counts : list of int
        How many starts led to each of them.
    results : list of Result
        Every run that returned, successful or not, in the order of the starts.
    failures : list
        The ``start``, ``status`` and ``message`` of each start that did not succeed.
    table : Table
        One row for each of ``minima``.
    message : str
        A summary.
    """

    def __init__(
        self, groups: list[list[Result]], results: list[Result], failures: list[Failure]
    ) -> None:
        # Minima of equal depth go in order of position, so that rounding cannot shuffle them.
        ordered: list[list[Result]] = []
        while groups:
            tied = [group for group in groups if are_level(groups[0][0], group[0])]
            ordered += sorted(tied, key=lambda group: [float(f"{v:.3g}") for v in _point(group[0])])
            groups = [group for group in groups if group not in tied]
        self.minima = [group[0] for group in ordered]
        self.counts = [len(group) for group in ordered]
        self.results, self.failures = results, failures

    @property
    def table(self) -> Table:
        n = np.size(self.x)
        place = coordinates(n, ".4f") if np.ndim(self.x) else [Column("x", ".4f")]
        columns = [Column("rank", "d"), *place, Column("f"), Column("starts", "d")]
        rows = (
            (k + 1, *_point(result), result.fun, count)
            for k, (result, count) in enumerate(zip(self.minima, self.counts, strict=True))
        )
        return Table(columns, rows)

    @property
    def message(self) -> str:
        starts, found = sum(self.counts) + len(self.failures), len(self.minima)
        text = f"{starts} start{'s' * (starts > 1)} found "
        if found:
            kind = self.minima[0].status
            plural = {"minimum": "minima", "maximum": "maxima"}.get(kind, f"{kind}s")
            text += f"1 {kind}." if found == 1 else f"{found} distinct {plural}."
        else:
            text += "nothing."
        if self.failures:
            causes = sorted(Counter(failure.status for failure in self.failures).items())
            text += f" {len(self.failures)} failed: {', '.join(f'{n} {c}' for c, n in causes)}."
        return text if found else f"{text} The first said: {self.failures[0].message}"

    @property
    def success(self) -> bool:
        """Did any start succeed?"""
        return bool(self.minima)

    @property
    def best(self) -> Result | None:
        """The run that found the best minimum. A better one may exist that no start led to."""
        return self.minima[0] if self.minima else None

    @property
    def x(self) -> Any:
        """Where the best minimum is, or None."""
        return self.minima[0].x if self.minima else None

    @property
    def fun(self) -> float:
        """The value there, or NaN."""
        return self.minima[0].fun if self.minima else math.nan

    @property
    def nfev(self) -> int:
        """The calls of the objective made by ``results``."""
        return sum(result.nfev for result in self.results)

    def __repr__(self) -> str:
        best = f", x={show_point(self.x)}, fun={self.fun:.6g}" if self.minima else ""
        return f"Survey(minima={len(self.minima)}, failures={len(self.failures)}{best})"
