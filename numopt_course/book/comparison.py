"""Comparing a result with an example's published figures, cell by cell."""

import textwrap
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from .published import Erratum, Example, Figure, NotReproduced, Slack

#: A mismatch lists this many of the figures that differ.
MOST_LISTED = 8


class Mismatch(AssertionError):
    """A result differs from the published figures in a way that nothing explains."""


class Cell(NamedTuple):
    """One figure, compared."""

    where: str
    printed: str
    computed: Any
    #: The erratum, slack or admission that applies to it, if any.
    exception: Any = None


def agrees(printed: str, value: Any, slack: float = 0.0) -> bool:
    """Does ``value`` round to what was printed, or come within ``slack`` of doing so?"""
    if value is None:
        return printed == "-"
    if isinstance(value, str):
        return printed == value
    try:
        figure, computed = Decimal(printed), Decimal(float(value))
        if not (figure.is_finite() and computed.is_finite()):
            return str(figure) == str(computed)
    except (InvalidOperation, TypeError, ValueError):
        return False
    # A value exactly halfway, such as 0.1703125, may be printed either way: hence the 1.
    half_a_digit = Decimal("0.5000001").scaleb(int(figure.as_tuple().exponent))
    return abs(computed - figure) <= half_a_digit + Decimal(slack)


@dataclass(repr=False)
class Comparison:
    """The outcome of `compare`. Printing it gives the report.

    Attributes
    ----------
    agreed, within_slack, errata, not_reproduced : list
        The figures of each kind. Each has ``where``, ``printed`` and ``computed``.
    """

    example: Example
    agreed: list[Cell] = field(default_factory=list)
    within_slack: list[Cell] = field(default_factory=list)
    errata: list[Cell] = field(default_factory=list)
    not_reproduced: list[Cell] = field(default_factory=list)

    def __repr__(self) -> str:
        example = self.example
        lines = [
            f"{example.title}: {len(self.agreed)} of {len(example.figures)} published figures "
            "agree to every printed digit."
        ]
        for rule, cells in _grouped(self.within_slack):
            lines.append(f"Within {rule.by:g}, {_places(cells)}: {rule.why}")
        for rule, cells in _grouped(self.errata):
            found = f"printed {cells[0].printed}, computed {rule.correct}"
            lines.append(f"Erratum, {_places(cells)}: {found}. {rule.why}")
        lines += [f"Erratum: {note}" for note in example.notes]
        for rule, cells in _grouped(self.not_reproduced):
            found = f"printed {cells[0].printed}, computed {rule.ours}"
            lines.append(f"Not reproduced, {_places(cells)}: {found}. {rule.why}")
        return "\n".join(
            textwrap.fill(
                line,
                92,
                initial_indent="- " if k else "",
                subsequent_indent="  ",
                break_on_hyphens=False,
            )
            for k, line in enumerate(lines)
        )


def _grouped(cells: list[Cell]) -> list[tuple[Any, list[Cell]]]:
    rules = dict.fromkeys(cell.exception for cell in cells)
    return [(rule, [cell for cell in cells if cell.exception == rule]) for rule in rules]


def _places(cells: list[Cell]) -> str:
    if len(cells) > 2:
        return f"{len(cells)} figures from [{cells[0].where}] to [{cells[-1].where}]"
    return " and ".join(f"[{cell.where}]" for cell in cells)


def _read(figure: Figure, outcome: Any) -> Any:
    try:
        return figure.read(outcome)
    except (LookupError, ValueError, TypeError, AttributeError):
        return "nothing"  # the run has no such row or column


def check(example: Example, outcome: Any) -> Comparison:
    """Compare every figure of ``example``. Raises `Mismatch` on any unexplained difference."""
    comparison, differences = Comparison(example), []
    for figure in example.figures:
        value, rule = _read(figure, outcome), example.exceptions.get(figure.where)
        wanted, slack, kind = figure.printed, 0.0, comparison.agreed
        if isinstance(rule, Slack):
            slack, kind = rule.by, comparison.within_slack
        elif isinstance(rule, Erratum):
            wanted, kind = rule.correct, comparison.errata
        elif isinstance(rule, NotReproduced):
            wanted, kind = rule.ours, comparison.not_reproduced
        if agrees(wanted, value, slack):
            kind.append(Cell(figure.where, figure.printed, value, rule))
        else:
            differences.append(f"  {figure.where}: expected {wanted}, computed {value}")
    if differences:
        more = ["  ..."] if len(differences) > MOST_LISTED else []
        summary = f"{example.title}: {len(differences)} of {len(example.figures)} figures differ."
        advice = f"The published run is {example.call}. Check the objective, start and options."
        raise Mismatch("\n".join([summary, *differences[:MOST_LISTED], *more, advice]))
    return comparison
