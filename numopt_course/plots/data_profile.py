"""A race as a data profile: how many problems each method solves within a budget."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from .backdrop import plain, tidy
from .palette import style_of

#: A pattern of dashes for each colour of the palette, as lengths of line and gap in turn.
LINE_STYLES = (
    "-",
    "--",
    "-.",
    ":",
    (0, (10, 2.5)),
    (0, (5, 1.5, 1, 1.5, 1, 1.5)),
    (0, (2.5, 4)),
    (0, (1, 1.2, 1, 4.5)),
)


def draw_profile(ax: Axes, race: Any, labels: list[str] | None) -> None:
    """One staircase for each method. Higher is more reliable, and further left is cheaper."""
    costs, count = race.costs, len(race.problems)
    every = [cost for each in costs.values() for cost in each] or [1.0]
    left, right = min(every) / 1.5, max(every) * 2
    for k, (name, each) in enumerate(zip(labels or costs, costs.values(), strict=True)):
        shares = [solved / count for solved in (*range(len(each) + 1), len(each))]
        ax.step(
            [left, *each, right],
            shares,
            where="post",
            # Dashes of its own keep a line visible where it lies on another.
            linestyle=LINE_STYLES[k % len(LINE_STYLES)],
            markevery=slice(1, -1),
            ms=4,
            label=plain(name),
            gid="profile",
            **style_of(k),
        )
    ax.set(xscale="log", xlim=(left, right), ylim=(-0.02, 1.03))
    ax.set(xlabel="budget: evaluations of f, divided by n + 1")
    ax.set(ylabel=f"share of the {count} problem{'s' * (count > 1)} solved")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(color="#e6e6e6", lw=0.6)
    tidy(ax)
    # The samples are long enough to show a whole pattern on each side of the marker.
    ax.legend(loc="best", fontsize=8.5, framealpha=0.9, edgecolor="#cccccc", handlelength=5)
