"""The bookkeeping of a run with constraints, and the ways in which only such a run can end."""

import math

import numpy as np

from ...common.console import show_point
from ...common.errors import Stop
from ...common.types import Array
from ...core.constrained_judge import MOST_PROBES, ConstrainedJudge
from ...core.constrained_problem import Point, Problem
from ...core.constrained_result import ConstrainedResult, account
from ...core.constraints import Constraints
from ...core.result import Result
from ...core.run import RETRIES, Run
from ...verdict import messages
from .feasibility import find_feasible, least_broken

#: A search has run away when a variable is this many times its reference length.
HORIZON = 1e40
STATIONARY = "Row {} is stationary but did not pass as a {}, so the search went on from nearby."
UNBALANCED = "The multipliers do not balance the gradient of f there, so do not trust them."
NEARLY = (
    "It breaks {} by {:.3g}, which tol allows at that constraint's size. If that matters, lower "
    "tol, or measure the variables from a nearer origin."
)
NO_BOUNDS = "If a variable cannot be negative, give it bounds, such as bounds=(0, None)."
USE_BOUNDS = "If a limit on a variable keeps f defined, give it in bounds=, which is never crossed."


class ConstrainedRun(Run):
    """A `Run` whose verdict knows of the constraints."""

    problem: Problem
    judge: ConstrainedJudge
    escapes = 0

    def begin(self, region: Constraints) -> Point:
        """Measure the problem at the start, and record that as row 0."""
        self.problem = Problem(self.f, region, self.x)
        self.scale, point = self.problem.scale, self.problem.at(self.x)
        self.judge = ConstrainedJudge(self.problem, self.tol, point)
        self.add(0, point, np.zeros(len(region)), None, math.nan)
        return point

    def add(
        self, i: int, point: Point, multipliers: Array, penalty: float | None, error: float
    ) -> None:
        """Record a round, and end the run if it has gone beyond all reason."""
        self.judge.show(point, multipliers)
        row = (i, *point.x.tolist(), point.f, self.problem.violation(point), penalty)
        self.record(row, point.x, point.f, error, multipliers=multipliers)
        if (abs(point.x) > HORIZON * self.scale.reference).any():
            raise self._runaway()

    def feasible_point(self, near: Point) -> Point:
        """A point that meets the constraints. If none is found, the run ends."""
        point = find_feasible(self.problem, near, self.tol)
        if self.problem.violation(point) <= self.tol:
            return point
        self.add(self.table.rows[-1][0] + 1, point, np.zeros(len(point.c)), None, math.nan)
        region = self.problem.region
        is_broken = abs(region.broken(point.c)) > self.tol * point.c_sizes
        broken = [region.labels[k] for k in np.flatnonzero(is_broken)]
        raise Stop(
            "infeasible",
            f"No point was found that meets all the constraints. The search came closest at x = "
            f"{show_point(point.x)}, which breaks {'; '.join(broken[:4])}"
            f"{' and others' * (len(broken) > 4)}. Look for a wrong sign, or for constraints and "
            "bounds that contradict each other. If you know an allowed point, start there.",
        )

    def _runaway(self) -> Stop:
        """f is unbounded only if allowed points exist, and it still falls fast among them."""
        problem, values = self.problem, [snapshot["fx"] for snapshot in self.snapshots]
        # So far out, rounding hides a broken constraint. So ask the question at the start.
        self.feasible_point(problem.at(self.scale.start))
        allowed, middle = least_broken(problem, self.judge.here, self.tol), values[len(values) // 2]
        is_falling = middle - allowed.f > 0.5 * (values[0] - middle) > 0
        is_unbounded = is_falling and problem.violation(allowed) <= self.tol
        message = messages.ran_away(self.x, self.wanted, is_unbounded)
        return Stop("unbounded" if is_unbounded else "flat", message)

    def way_on(self) -> Point | None:
        """Ask for the verdict. Returns a point to go on from, or None if the run is over."""
        is_over, lower = self.converged(stuck=True), self.judge.lowest[1]
        is_over |= self.judge.probes >= MOST_PROBES
        if self.verdict.status in ("saddle", "maximum"):
            # That describes the augmented Lagrangian. Only going on can show if it is true of f.
            self.verdict = self.verdict._replace(status="stalled")
            self.escapes += 1
            is_over = self.escapes > RETRIES
            self.notes += [STATIONARY.format(self.table.rows[-1][0], self.wanted)] * (not is_over)
        elif not is_over:
            self.problem.look_closer()
        return None if is_over else self.problem.at(self.x if lower is None else lower)

    def _is_unbalanced(self) -> bool:
        """Do the multipliers fail to cancel f's gradient, as they may at a kink or a wall?"""
        point, region, multipliers = self.judge.here, self.problem.region, self.judge.multipliers
        pull = (point.gradient - multipliers @ point.jacobian) * point.units
        is_free = (region.low < point.x) & (point.x < region.high)
        return bool(multipliers.any() and (abs(pull[is_free]) > 1e-3 * point.f_size).any())

    def report(self, status: str, message: str, *, success: bool) -> Result:
        if status == "not finite" and self.table.rows:
            message = f"{message} {USE_BOUNDS}"
        if self.stop and status in ("unbounded", "flat") and self.table.rows:
            if self.problem.violation(self.judge.here) > self.tol:
                message = f"{message} The search left the constraints behind: this x breaks one."
            if (self.problem.region.low == -math.inf).any():
                message = f"{message} {NO_BOUNDS}"
        if success and self._is_unbalanced():
            message = f"{message} {UNBALANCED}"
        if success and (gaps := abs(self.problem.region.broken(self.judge.here.slack))).any():
            k = np.argmax(gaps / self.judge.here.c_sizes)
            message = f"{message} {NEARLY.format(self.problem.region.labels[k], gaps[k])}"
        if status == "stalled":
            finding = f"could not be confirmed as a {self.wanted}"
            if self.problem.violation(self.judge.here) > self.tol:
                finding = "breaks a constraint"
            advice = USE_BOUNDS if self.f.undefined else self.advice
            message = f"The search stalled at x = {show_point(self.x)}, which {finding}. {advice}"
        return super().report(status, message, success=success)

    def outcome(self, region: Constraints) -> ConstrainedResult:
        """Like `result`, with the table of constraints under that of the rounds."""
        fields = account(region, self.judge if self.table.rows else None)
        if fields["constraints"].rows:
            self.footer = lambda: f"\n{fields['constraints']}\n"
        return ConstrainedResult(**vars(self.result()), **fields)
