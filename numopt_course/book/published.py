"""The form in which published numbers are stored.

A figure is kept as the text that was printed, since its digits say how closely it must agree.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from ..common.types import Display


class Figure(NamedTuple):
    """One printed number or word."""

    #: Where it is printed. Unique within an example.
    where: str
    printed: str
    #: Takes what the routine returned, and gives the value that should have been printed.
    read: Callable[[Any], Any]


class Erratum(NamedTuple):
    """The source is wrong here. The result must agree with ``correct`` instead."""

    correct: str
    why: str


class Slack(NamedTuple):
    """Digits at rounding level, which differ between machines: they may be off by ``by``."""

    by: float
    why: str


class NotReproduced(NamedTuple):
    """No known rule gives the printed figure. The result must agree with ``ours``."""

    ours: str
    why: str


class Listing(NamedTuple):
    """The short listing whose file runs an example."""

    name: str
    #: How the ``where`` begins of each figure that it does not print, or not to so many digits.
    omits: tuple[str, ...] = ()


@dataclass(frozen=True)
class Example:
    """One published run."""

    #: What `numopt book` and `compare` call it. Runs of different routines may share a name.
    name: str
    routine: str
    title: str
    #: The call, as a student would type it.
    call: str
    #: Makes that call, with this display option.
    run: Callable[[Display], Any]
    figures: Sequence[Figure]
    #: The figures that are not simply compared, by their ``where``.
    exceptions: Mapping[str, Erratum | Slack | NotReproduced] = field(default_factory=dict)
    #: Errata that concern no single figure.
    notes: Sequence[str] = ()
    listing: Listing | None = None


def run_of(outcome: Any) -> Any:
    """The `Result` in what a routine returned: itself, or the one inside a MATLAB solver's."""
    return outcome.output.result if hasattr(outcome, "output") else outcome


def _cell(key: str, column: str, outcome: Any) -> Any:
    rows = run_of(outcome).table
    return rows.column(column)[[str(row[0]) for row in rows].index(key)]


def table(source: str, columns: Sequence[str], text: str) -> list[Figure]:
    """The figures of a printed table.

    Each line of ``text`` is a row. Its first word is the row's entry in the first column of the
    result's table, and the rest belong to ``columns``. The last cell may hold several words.
    """
    figures = []
    for line in text.strip().splitlines():
        key, *cells = line.split(maxsplit=len(columns))
        for column, printed in zip(columns, cells, strict=True):
            where = f"{source}, row {key}, {column}"
            figures.append(Figure(where, printed.strip(), partial(_cell, key, column)))
    return figures
