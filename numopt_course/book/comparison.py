"""Comparing a result with an example's published figures, cell by cell."""

import textwrap
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from html import escape
from typing import Any, NamedTuple

from .published import Erratum, Example, Figure, NotReproduced, Slack

#: A mismatch lists this many of the figures that differ.
MOST_LISTED = 8
WIDTH = 92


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
    """The outcome of `compare`. Printing it gives the whole report.

    At the end of a cell it is one line, with the errata folded away. A figure that is not
    reproduced is never folded away.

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

    def _count(self) -> str:
        example = self.example
        return (
            f"{example.title}: {len(self.agreed)} of {len(example.figures)} published figures "
            "agree to every printed digit"
        )

    def _headline(self) -> str:
        """One line that accounts for every figure."""
        others = {
            "explained": self.within_slack + self.errata,
            "not reproduced": self.not_reproduced,
        }
        return (
            self._count()
            + "".join(
                f"; {len(cells)} {'is' if len(cells) == 1 else 'are'} {kind}"
                for kind, cells in others.items()
                if cells
            )
            + "."
        )

    def _explanations(self) -> list[str]:
        lines = []
        for rule, cells in _grouped(self.within_slack):
            lines.append(f"Within {rule.by:g}, {_places(cells)}: {rule.why}")
        for rule, cells in _grouped(self.errata):
            found = f"printed {cells[0].printed}, computed {rule.correct}"
            lines.append(f"Erratum, {_places(cells)}: {found}. {rule.why}")
        return lines + [f"Erratum: {note}" for note in self.example.notes]

    def _admissions(self) -> list[str]:
        return [
            f"Not reproduced, {_places(cells)}: printed {cells[0].printed}, computed {rule.ours}. "
            f"{rule.why}"
            for rule, cells in _grouped(self.not_reproduced)
        ]

    def __str__(self) -> str:
        first = textwrap.fill(f"{self._count()}.", WIDTH, subsequent_indent="  ")
        return "\n".join([first, *map(_bullet, self._explanations() + self._admissions())])

    def __repr__(self) -> str:
        advice = " Print this for the notes." if self._explanations() else ""
        return "\n".join([self._headline() + advice, *map(_bullet, self._admissions())])

    def _repr_html_(self) -> str:
        headline = escape(self._headline(), quote=False)
        if notes := self._explanations():
            label = f"<i>Open for {len(notes)} note{'s' * (len(notes) > 1)}.</i>"
            top = f"<details><summary>{headline} {label}</summary>\n{_list(notes)}</details>"
        else:
            top = f"<p>{headline}</p>"
        return (
            '<div class="numopt-comparison tex2jax_ignore mathjax_ignore">\n'
            f"{top}\n{_list(self._admissions())}</div>"
        )


def _bullet(line: str) -> str:
    return textwrap.fill(
        line, WIDTH, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False
    )


def _list(lines: list[str]) -> str:
    items = "".join(f"<li>{escape(line, quote=False)}</li>\n" for line in lines)
    return f"<ul>\n{items}</ul>" if items else ""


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
