"""Checks that the points a student gives really do bracket what is sought."""

import math

from ...common.errors import BracketError
from ...core.result import Bracket
from ...core.run import Run

_OPPOSITE = {
    "min": 'These trap a maximum; pass goal="max" if that is what you want.',
    "max": 'These trap a minimum; pass goal="min" if that is what you want.',
}


def check_slopes(xn: float, xp: float, fn: float, fp: float, goal: str, h: float) -> None:
    """Insist that the function being minimised slopes down at ``xn`` and up at ``xp``."""
    if fn <= 0 <= fp and fn < fp:
        return
    sign, wanted = (1, "minimum") if goal == "min" else (-1, "maximum")
    if fn > 0 > fp:
        advice = _OPPOSITE[goal]
    elif fn == fp == 0:
        advice = "Plot f, and choose two different points where it is not flat."
    else:
        advice = f"Look further to the {'left' if fn > 0 else 'right'}, or let mnbrak search."
    if h > xp - xn > 0:
        advice += f" Or the difference step, {h:.2g}, is too long here: pass a smaller step=."
    first, second = ("negative", "positive")[::sign]
    raise BracketError(
        f"{xn:g} and {xp:g} do not bracket a {wanted}: the slopes there are {sign * fn + 0:.6g} "
        f"and {sign * fp + 0:.6g}, but must be {first} and {second}. {advice}"
    )


def check_triple(run: Run, ax: float, bx: float, cx: float) -> float:
    """Insist that ``bx`` lies between the other two and is no higher. Returns f there."""
    if not min(ax, cx) < bx < max(ax, cx):
        raise BracketError(
            f"bx must lie strictly between ax and cx, but they are {ax:g}, {bx:g}, {cx:g}. "
            "Use ax, bx, cx = mnbrak(f, a, b) to find a bracket."
        )
    f = run.f
    fb = f.finite(bx)
    fa, fc = f(ax), f(cx)
    if fb > min(fa, fc):
        wanted, best = ("minimum", "lowest") if f.sign > 0 else ("maximum", "highest")
        values = ", ".join(f"{f.sign * v:.6g}" if v < math.inf else "none" for v in (fa, fb, fc))
        advice = "Use ax, bx, cx = mnbrak(f, a, b) to find a bracket."
        if fb > max(fa, fc):
            advice = _OPPOSITE[run.goal]
        raise BracketError(
            f"{ax:g}, {bx:g}, {cx:g} do not bracket a {wanted}: the values there are {values}, "
            f"and the middle one must be the {best}. {advice}"
        )
    run.footer = lambda: closing_report(run, {ax: fa, cx: fc})
    return fb


def closing_report(run: Run, ends: dict[float, float]) -> str:
    """The report that ends each run in Example 8.3. ``ends`` holds f at the first bracket's."""
    values = ends | {snapshot["u"]: snapshot["fu"] for snapshot in run.snapshots}
    last = run.snapshots[-1]
    roles = ("left end", "right end", "best point", "second best", "previous w", "latest point")
    lines = [
        f"{role:>12}  {name} = {last[name]:.2e}  f({name}) = {run.f.sign * values[last[name]]:.2e}"
        for name, role in zip("abxwvu", roles, strict=True)
    ]
    count = run.table.rows[-1][0]
    return "\n".join([*lines, f"error = {run.error:.2e}  iter = {count}  ANSWER = {run.x:.6e}"])


def bracket_or_error(run: Run) -> Bracket:
    """End a run of `mnbrak`: return its bracket, or raise an error that says why there is none."""
    last = run.snapshots[-1] if run.snapshots else {}
    outcomes = [snapshot["outcome"] for snapshot in run.snapshots[-10:]]
    if last.get("outcome") == "bracket":
        ax, bx, cx = sorted((last["a"], last["b"], last["c"]))
        message = (
            f"A {run.wanted} lies between {ax:.6g} and {cx:.6g}; the best point so far is {bx:.6g}."
        )
        result = run.report("bracket", message, success=True)
        return Bracket(**vars(result), points=(ax, bx, cx))
    improves = "falls" if run.goal == "min" else "rises"
    if "too far" in outcomes:
        reason = f"f {improves} all the way to x = {run.x:.6g}, and has no finite value beyond."
    elif run.stop and (not outcomes or "is unbounded" in run.stop.message):
        reason = run.stop.message
    elif outcomes[-1] == "level":
        reason = f"f levels off, and is still flat at x = {run.x:.3g}."
    else:
        reason = f"f still {improves} at x = {run.x:.3g}, after {len(run.table)} strides."
    raise BracketError(
        f"No bracket found: {reason} Plot f to see whether it has a {run.wanted}, and start from "
        "two points close to it."
    )
