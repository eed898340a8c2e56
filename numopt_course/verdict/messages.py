"""The verdict in words: what happened, and what to try next."""

from typing import Any

import numpy as np

from ..common.console import show_point
from .examination import Verdict

#: Sentences that a verdict may add to its status.
REMARKS = {
    "wall": "It lies against a wall, beyond which f is infinite.",
    "end": "It lies at the end of the interval; f may go lower outside.",
    "valley": "It is not the only one: f is level along a valley through this point.",
    "biased": "The finite-difference step has moved it slightly; a smaller step= sharpens it.",
    "blurred": "Rounding in f blurs its position, so trust only the first few digits.",
    "inflection": "In one variable that is a point of inflection.",
    "pole": "f has a pole here, or close by.",
    "rough": "f has a kink or a wall here, and the way on runs along it.",
    "unconfirmed": "f has a kink or a wall here, and the probes could not check every way out.",
    "steep": "f falls ever more steeply here, as at a pole, for as close as floats can go.",
}

#: What a routine may advise when it has stalled. ``{step}`` stands for a shorter difference step.
RESTART = "Restart from this point, rescale the variables, or try another routine."
SMALLER_STEP = (
    "The finite-difference step may be too long for this function: try a smaller one, such as "
    "step={step:.0e}."
)
CHECK_DERIVATIVE = "If you supplied the derivative, check it against f. " + RESTART
NEEDS_SLOPES = f"{CHECK_DERIVATIVE} Only amoeba can follow a kink or a wall."


def explain(verdict: Verdict, x: Any, wanted: str, advice: str, cause: str, h: Any = None) -> str:
    """Describe a verdict, whose status is already in terms of the student's own f.

    ``advice`` is what to try if the search has stalled, and ``cause`` why f last had no value.
    """
    status, where = verdict.status, f"x = {show_point(x)}"
    remark = REMARKS.get(verdict.remark, "")
    better = "lower" if wanted == "minimum" else "higher"
    if status == wanted:
        parts = [f"Found a {wanted} at {where}.", remark]
    elif status in ("minimum", "maximum"):
        parts = [
            f"{where} is a {status}, not a {wanted}: the slope is zero at both kinds of point.",
            f'Start somewhere else, or pass goal="{status[:3]}" if this is what you want.',
        ]
    elif status == "saddle":
        parts = [
            f"{where} is a saddle, not a {wanted}: the slope is zero, but f rises in one "
            "direction and falls in another.",
            remark,
            f"Start somewhere else, and check that f has a {wanted} at all.",
        ]
    elif status == "flat":
        parts = [
            f"f is flat around {where}: in at least one direction it changes by no more than "
            f"rounding error, so no {wanted} can be confirmed.",
            "Start where f varies, check that every variable matters, and remove any large "
            "constant from f.",
        ]
    elif status == "unbounded":
        parts = [
            f"f is unbounded near {where}, so this is no {wanted}.",
            remark,
            "Search an interval or region that leaves this point out.",
        ]
    elif status == "not finite":
        parts = [
            f"The search ended at {where}, at the edge of the region where f has a value: just "
            f"beyond it, f {cause}.",
            f"f may have no {wanted} inside that region. Plot it, or start somewhere else.",
        ]
    else:
        step = 1e-3 * float(np.min(h)) if h is not None else 0.0
        is_undecided = verdict.remark in ("unconfirmed", "steep")
        finding = "could not be confirmed as" if is_undecided else "is not"
        reason = "." if is_undecided else f": f is {better} nearby."
        parts = [
            f"The search stalled at {where}, which {finding} a {wanted}{reason}",
            remark,
            advice.format(step=step),
        ]
    return " ".join(part for part in parts if part)


def out_of_iterations(x: Any, maxit: int, wanted: str) -> str:
    """The message for a run that used up its iterations."""
    return (
        f"No convergence in {maxit} iterations; the last point was x = {show_point(x)}. If the "
        "table shows progress, raise maxit or restart from there. If x cycles or runs away, "
        f"start somewhere else, and check that f has a {wanted}."
    )


def shorter_step(row: int, goal: str) -> str:
    """The note under the table of a run that has left the book's difference step."""
    better = "lower" if goal == "min" else "higher"
    return (
        f"After row {row} f was still {better} nearby, so the search went on with a shorter step."
    )


def ran_away(x: Any, wanted: str, is_unbounded: bool) -> str:
    """The message for a run whose x has grown beyond all reason."""
    seen = "f seems to be unbounded" if is_unbounded else f"f shows no {wanted} that way"
    return (
        f"The search ran away to x = {show_point(x, 3)}: {seen}. Check the formula's signs and "
        "the goal, or start somewhere else."
    )
