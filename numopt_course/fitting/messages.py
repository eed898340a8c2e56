"""A fit's outcome in words."""

_RESTART = "Plot the model at the starting values beside the data, and start where they are close."

_OUTCOMES = {
    "minimum": "Found a minimum of the sum of squares.",
    "flat": "The sum of squares is flat here: the parameters can move without changing it, so "
    "no single minimum can be confirmed.",
    "stalled": "The fit stalled at a point that could not be confirmed as a minimum. The model "
    "may have a kink, a jump or noise of its own, or a parameter may be running away. " + _RESTART,
    "saddle": "The fit stopped at a saddle of the sum of squares, not at a minimum. " + _RESTART,
    "not finite": "The fit ended at the edge of the region where the model has a value, and not "
    "at a minimum. " + _RESTART,
    "unbounded": "A parameter ran away without reaching a minimum, so this model may have no "
    "best fit to these data. " + _RESTART,
    "out of iterations": "No convergence in {maxit} iterations. If the parameters are settling, "
    "raise maxit. If one keeps growing or shrinking, the data may suit a simpler model. "
    + _RESTART,
}


def explain(status: str, maxit: int = 0) -> str:
    """What happened in a fit, and what to try next."""
    return _OUTCOMES[status].format(maxit=maxit)


FMINSEARCH_STALLED = (
    "fminsearch met its tolerances at a point that could not be confirmed as a minimum. They are "
    "absolute, so very small numbers meet them at once. Restart from these values, change the "
    "units, or use the default method."
)


def no_effect(names: list[str]) -> str:
    return (
        f"The data cannot determine {', '.join(names)}: at these values, a change has no effect "
        f"on the model. {_RESTART}"
    )


def tied(names: list[str]) -> str:
    return (
        f"The data cannot determine {', '.join(names)} separately: a change in one can be undone "
        "by the others. Fix one of them or use a simpler model; if the curve misses the data, "
        "start somewhere else."
    )


def vague(names: list[str]) -> str:
    return (
        f"The data can barely determine {', '.join(names)}: the standard error is larger than "
        "the value. Measure over a wider range, or use a simpler model."
    )


def on_bound(name: str, value: float) -> str:
    return (
        f"{name} ended on its bound, {value:g}, so it has no standard error: the best fit lies "
        f"beyond. The other errors are those with {name} fixed there, and may be too small."
    )


def poor_minimum(start: str, ratio: float, is_minimum: bool) -> str:
    return (
        f"{'This is a poor local minimum' if is_minimum else 'The start was poor'}: other values "
        f"leave only {100 * ratio:.2g}% of this sum of squares. Start from {start}, or give no "
        "starting values."
    )


def subtract(origin: float) -> str:
    return (
        "x is far from 0 beside its range, which ties the parameters together. Subtract "
        f"{origin:.12g} from x, or write (x - {origin:.12g}) for x in the model."
    )


WORSE_THAN_MEAN = (
    "The curve fits worse than a horizontal line, so this is a poor local minimum or the wrong "
    "model. " + _RESTART
)
WAVES = (
    "The residuals run in waves, and not at random: the model may be wrong, or the search may have "
    "missed the best start. Plot the fit, and give starting values if the curve misses the data."
)
ALIAS = (
    "The curve turns faster than the points are spaced, so it may be an alias: a slower one can "
    "pass through the same points. Start from a lower frequency, or bound it."
)
SHUFFLED = (
    "The pandas columns have their rows in different orders, and were paired by position. To pair "
    "them by their index, take them from one data frame, or call sort_index() on each."
)
NO_SPARE_POINTS = (
    "There are no more points than parameters, so the data cannot determine the standard errors "
    "or test the model. Measure more points."
)
