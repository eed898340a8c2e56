"""The table of a run: every row at full precision, and the ways to show and export it."""

import csv
import html
import io
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..common.console import say
from ..common.files import write_text

Row = tuple[Any, ...]

#: A long table shows this many rows from its start and from its end, with "…" between.
HEAD, TAIL = 80, 5
#: A wide table shows this many columns from its left and from its right.
LEFT, RIGHT = 7, 4
ELLIPSIS = "…"


class Precise(float):
    """A number that a table shows with so many significant digits, whatever its column's style."""

    text: str

    def __new__(cls, value: float, digits: int = 7) -> "Precise":
        number = super().__new__(cls, value)
        number.text = f"{value + 0.0:.{digits}g}"
        return number


class Column(NamedTuple):
    """A column's heading and how its cells print."""

    name: str
    #: A format such as ".6f" or ".2e"; "d" for counts and "s" for words.
    style: str = ".6f"
    #: True for values and derivatives of f, which change sign when a routine maximises.
    signed: bool = False
    #: The length of the longest cell, where that is known.
    room: int = 4

    @property
    def width(self) -> int:
        """Characters to reserve, known before any row is, so that rows can print as they come."""
        if self.style in ("d", "s"):
            return max(len(self.name), self.room)
        return max(len(self.name), int(self.style[1:-1]) + 7, self.room)

    def text(self, value: Any) -> str:
        """Write one cell. Fixed decimals give way to an exponent where they would hide digits."""
        if value is None:
            return "-"
        if isinstance(value, str):
            return value
        if isinstance(value, Precise):
            return value.text
        if self.style[-1] == "f" and value != 0 and not 1e-3 <= abs(value) < 1e5:
            return f"{value:.{max(int(self.style[1:-1]) - 2, 2)}e}"
        return format(value + 0, "" if self.style == "s" else self.style)


def coordinates(n: int, style: str = ".6f") -> list[Column]:
    """The columns x1 … xn."""
    return [Column(f"x{j + 1}", style) for j in range(n)]


def as_csv_cell(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and (
        value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
    ):
        return "'" + value
    return value


_LATEX = str.maketrans(
    {c: "\\" + c for c in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "\n": " ",
    }
)
_MARKDOWN = str.maketrans({c: "\\" + c for c in "\\|*_`[]<>&$"} | {"\n": " "})


def escape_latex(text: str) -> str:
    """Text that stays text in LaTeX."""
    return text.translate(_LATEX)


class Table:
    """Rows of a run. Prints as text, shows as HTML in a notebook, and exports.

    Attributes
    ----------
    columns : tuple of str
        The headings.
    rows : list of tuple
        Every row, at full precision. Printing shortens a long table; exports never do.

    Examples
    --------
    >>> table = Table([Column("i", "d"), Column("x", ".3f")], [(1, 0.5), (2, 0.25)])
    >>> print(table)
       i           x
       1       0.500
       2       0.250
    >>> table.column("x")
    [0.5, 0.25]
    """

    def __init__(self, layout: Iterable[Column], rows: Iterable[Sequence[Any]] = ()) -> None:
        self.layout = tuple(layout)
        self.rows: list[Row] = [tuple(row) for row in rows]
        self._head, self._tail = HEAD, TAIL

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.layout)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def column(self, name: str) -> list[Any]:
        """All the values under one heading."""
        if name not in self.columns:
            raise ValueError(f"There is no column {name!r}. Choose from {self.columns}.")
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    def excerpt(self, head: int = 5, tail: int = 5) -> "Table":
        """The same table, showing only its first ``head`` and last ``tail`` rows."""
        short = Table(self.layout, self.rows)
        short._head, short._tail = head, tail
        return short

    def cells(self, row: Row) -> list[str]:
        """One row as the text of its cells."""
        return [column.text(value) for column, value in zip(self.layout, row, strict=True)]

    def line(self, row: Row) -> str:
        """One row, or the headings, as a line of text."""
        parts = [
            column.text(value).ljust(column.width)
            if column.style == "s"
            else column.text(value).rjust(column.width)
            for column, value in self._visible(row)
        ]
        return "  ".join(parts).rstrip()

    def _visible(self, row: Row) -> list[tuple[Column, Any]]:
        pairs = list(zip(self.layout, row, strict=True))
        if len(pairs) <= LEFT + RIGHT + 1:
            return pairs
        return [*pairs[:LEFT], (Column(ELLIPSIS, "d"), ELLIPSIS), *pairs[-RIGHT:]]

    def _shown(self) -> list[Row]:
        if len(self) <= self._head + self._tail + 1:
            return self.rows
        gap = (ELLIPSIS,) * len(self.layout)
        return [*self.rows[: self._head], gap, *self.rows[len(self) - self._tail :]]

    def print_newest(self) -> None:
        """Print the row just added, unless the table has grown long."""
        if len(self) == 1:
            say(self.line(self.columns))
        if len(self) <= self._head:
            say(self.line(self.rows[-1]))

    def print_rest(self) -> None:
        """Print the end of a long table, which `print_newest` held back."""
        for row in self._shown()[self._head :]:
            say(self.line(row))

    def __repr__(self) -> str:
        return "\n".join(self.line(row) for row in [self.columns, *self._shown()])

    def _repr_html_(self) -> str:
        def tr(tag: str, row: Row) -> str:
            cells = (html.escape(column.text(value)) for column, value in self._visible(row))
            return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

        body = "\n".join(tr("td", row) for row in self._shown())
        head = tr("th", self.columns)
        return f'<table class="dataframe"><thead>{head}</thead><tbody>\n{body}\n</tbody></table>'

    def to_csv(self, path: str | os.PathLike[str] | None = None, *, overwrite: bool = False) -> str:
        """Return the table as CSV at full precision, and write it to ``path`` if one is given."""
        buffer = io.StringIO()
        rows = ([as_csv_cell(value) for value in row] for row in [self.columns, *self.rows])
        csv.writer(buffer, lineterminator="\n").writerows(rows)
        if path is not None:
            write_text(path, buffer.getvalue(), overwrite=overwrite)
        return buffer.getvalue()

    def to_markdown(self) -> str:
        """Return the table as a Markdown pipe table."""
        lines = [
            "| " + " | ".join(cell.translate(_MARKDOWN) for cell in self.cells(row)) + " |"
            for row in [self.columns, *self.rows]
        ]
        rule = "|" + "".join(":--|" if c.style == "s" else "--:|" for c in self.layout)
        return "\n".join([lines[0], rule, *lines[1:]]) + "\n"

    def to_latex(self) -> str:
        """Return the table as a LaTeX ``tabular``, which needs no extra package."""
        lines = [
            " & ".join(map(escape_latex, self.cells(row))) + r" \\"
            for row in [self.columns, *self.rows]
        ]
        alignment = "".join("l" if c.style == "s" else "r" for c in self.layout)
        top = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", lines[0], r"\hline"]
        return "\n".join([*top, *lines[1:], r"\hline", r"\end{tabular}"]) + "\n"
