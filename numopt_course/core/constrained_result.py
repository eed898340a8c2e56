"""What a routine with constraints returns: which of them are active, and what each costs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.types import Array
from .constrained_judge import ConstrainedJudge
from .constraints import Constraints
from .result import Result
from .table import Column, Table

COLUMNS = [Column("state", "s", room=8), Column("slack", ".4g"), Column("multiplier", ".5g")]


@dataclass(repr=False, eq=False, kw_only=True)
class ConstrainedResult(Result):
    """A `Result`, with the state of each constraint. Trust the multipliers only on success.

    Attributes
    ----------
    multipliers : ndarray
        One for each constraint, in order, with SciPy's signs. With the constraint written as
        c(x) >= 0 or c(x) = 0, asking for c = d instead of 0 makes the best f worse by about
        multiplier × d. An inequality's is never negative. In text, c is the left side minus
        the right, except with ``<=``, where it is the right side minus the left.
    active : ndarray of bool
        True for each equality, and for each inequality with no room to spare.
    slack : ndarray
        Each c(x), in its own units. It is negative where an inequality is broken.
    bound_multipliers : ndarray
        One for each variable: positive at a lower bound, negative at an upper one, else 0.
    constraints : Table
        All this as a table, with a row for each constraint and each bound that is reached.
    sizes : ndarray
        How much each c changes when the variables change by their own sizes.
    region
        The constraints and bounds themselves, for pictures.
    """

    multipliers: Array
    active: Any
    slack: Array
    bound_multipliers: Array
    constraints: Table
    region: Constraints
    sizes: Array

    def allows(self, x: Any) -> bool:
        """Does ``x`` meet the bounds, and each constraint to a millionth of its size?"""
        point = np.array(x, dtype=np.float64, ndmin=1)
        if not np.array_equal(point, self.region.clip(point)):
            return False
        with np.errstate(all="ignore"):
            return bool((abs(self.region.broken(self.region(point))) <= 1e-6 * self.sizes).all())


@np.errstate(all="ignore")
def account(region: Constraints, judge: ConstrainedJudge | None) -> dict[str, Any]:
    """The further fields of a `ConstrainedResult`. A run that could not start has no judge."""
    width = max(map(len, region.labels), default=0)
    table = Table([Column("constraint", "s", room=max(width, 14)), *COLUMNS])
    fields = {"constraints": table, "region": region}
    if judge is None:
        unknown = dict.fromkeys(("multipliers", "slack", "sizes"), np.full(len(region), np.nan))
        fields |= {"active": np.zeros(len(region), bool), "bound_multipliers": region.low * np.nan}
        return fields | unknown
    point, multipliers = judge.here, judge.multipliers
    is_broken = abs(region.broken(point.c)) > judge.tol * point.c_sizes
    for k, label in enumerate(region.labels):
        state = "broken" if is_broken[k] else "active" if judge.active[k] else "inactive"
        table.rows.append((label, state, float(point.slack[k]), float(multipliers[k])))
    pull = point.gradient - multipliers @ point.jacobian
    at_low, at_high = point.x == region.low, point.x == region.high
    prices = np.clip(pull, np.where(at_high, -np.inf, 0), np.where(at_low, np.inf, 0)) + 0.0
    prices[at_low & at_high] = np.nan  # a variable that cannot move shows no slope
    for j in np.flatnonzero(at_low ^ at_high):
        label = f"{region.names[j]} {'>=' if at_low[j] else '<='} {point.x[j] + 0.0:g}"
        table.rows.append((label, "active", 0.0, abs(float(prices[j]))))
    fields |= {"multipliers": multipliers, "active": judge.active, "slack": point.c}
    return fields | {"bound_multipliers": prices, "sizes": point.c_sizes}
