"""What `read_data` returns: a file's columns, and what became of its other lines."""

import difflib
import itertools
import operator
import re
import unicodedata
from array import array
from collections.abc import Iterator

from ..common.types import Array
from .cells import BadCell, as_numbers, is_number, marks_shown, tidy
from .layout import Layout, find_layout, is_comment, used_width
from .text import SAMPLE, Row

_SKIP = "Correct it, or leave the row out with skip=[{0}] (--skip {0} on the command line)."
_TOTAL = re.compile(
    r"(?:(?:grand |sub)?totals?|sum(?:me|a)?|mean|average|avg|median|st\w*\.? ?dev\w*):?", re.I
)


def _simplified(name: str) -> str:
    return unicodedata.normalize("NFKC", " ".join(name.split())).casefold()


def _bare(name: str) -> str:
    """A name without its unit: "time" for "time (s)", "time [s]" or "time / s"."""
    return re.split(r"[(\[/]", name)[0].strip()


class Data:
    """A file's columns. ``data["time"]`` or ``data[0]`` is an array; ``x, y = data`` unpacks.

    A column is checked when it is asked for, so notes or dates in other columns do no harm.

    Attributes
    ----------
    names, units : tuple of str
        Each column's heading and unit, or "".
    numeric : tuple of int
        The positions of the columns that hold numbers.
    lines : sequence of int
        The line of the file that each row came from.
    notes : list of str
        What was done with every other line that is not blank.
    """

    def __init__(
        self, file: str, rows: Iterator[Row], delimiter: str, decimal: str | None, notes: list[str]
    ) -> None:
        self._file, self._delimiter, self._decimal, self.notes = file, delimiter, decimal, notes
        rows = ((line, [cell.strip() for cell in cells]) for line, cells in rows)
        rows = (row for row in rows if any(row[1]))
        head = list(itertools.islice(rows, SAMPLE))
        layout = find_layout(head, delimiter)
        passed = [line for line, _ in head[: layout.start] if line not in layout.lines]
        self.lines = array("q")
        columns = self._gather(itertools.chain(head[layout.start :], rows), layout, passed)
        for j in set(range(layout.width)) - set(layout.numeric):
            self._refuse_totals(columns[j], j)

        kept = [j for j, text in enumerate(columns) if layout.names[j] or text.strip("\0")]
        self._columns = [columns[j] for j in kept]
        self.names = tuple(layout.names[j] for j in kept)
        self.units = tuple(layout.units[j] for j in kept)
        self._aliases = [layout.aliases[j] for j in kept]
        self.numeric = tuple(k for k, j in enumerate(kept) if j in layout.numeric)
        for line, role in zip(layout.lines, ("names", "units"), strict=True):
            notes += [f"Line {line} gives the {role}."] if line else []
        if passed:
            notes.append(f"Not data (a title or comments): {_name_lines(passed)}.")

    def _gather(self, rows: Iterator[Row], layout: Layout, passed: list[int]) -> list[str]:
        """Each column as one long text, which takes far less memory than its separate cells."""
        width, pieces = layout.width, []
        while batch := list(itertools.islice(rows, 10_000)):
            table = []
            for line, cells in batch:
                if cells[0][:1] in "#%/`" and is_comment(cells):
                    passed.append(line)
                    continue
                table.append(cells if len(cells) == width else self._squared(line, cells, layout))
                self.lines.append(line)
            if table:
                pieces.append(["\0".join(column) for column in zip(*table, strict=True)])
        return ["\0".join(column) for column in zip(*pieces, strict=True)]

    def _squared(self, line: int, cells: list[str], layout: Layout) -> list[str]:
        """Pad or trim a row, unless its numbers may have slipped into the wrong columns."""
        width = layout.width
        short = self._delimiter and len(cells) <= layout.numeric[-1]
        if short or (self._delimiter and any(map(is_number, cells[width:]))):
            what = (
                f"column {len(cells) + 1} is missing" if short else f"column {width + 1} is extra"
            )
            raise ValueError(
                f"Line {line} has {used_width(cells)} cell(s) where others have {width}, so "
                f"{what}: {' | '.join(cells)[:60]!r}. {_SKIP.format(line)}"
            )
        return (cells + [""] * width)[:width]

    def _refuse_totals(self, column: str, j: int) -> None:
        """A last row of totals or means would pass for a measurement."""
        ending = column.rsplit("\0", 4)[-4:]
        for back, cell in enumerate(ending, -len(ending)):
            if _TOTAL.fullmatch(cell) and column.count(cell) == 1:
                line = self.lines[back]
                raise ValueError(
                    f"Line {line}, column {j + 1} says {cell!r}, so that row seems to be a summary "
                    f"and not a measurement. {_SKIP.format(line)}"
                )

    def position(self, column: str | int) -> int:
        """Where a column is, counted from 0. Case and a unit after the name may be left out."""
        count = len(self.names)
        if not isinstance(column, str):
            if not -count <= operator.index(column) < count:
                raise ValueError(f"{self._file} has only {count} column(s): {self.listing()}.")
            return column % count
        labels = [self.label(j) for j in range(count)]
        for clean in (str, _simplified):
            for names in (self.names, labels, map(_bare, self.names), self._aliases):
                found = [j for j, name in enumerate(names) if name and clean(name) == clean(column)]
                if len(found) > 1:
                    raise ValueError(
                        f"{self._file} has {len(found)} columns called {column!r}. Choose one by "
                        f"its number: {self.listing()}."
                    )
                if found:
                    return found[0]
        close = difflib.get_close_matches(column, self.names, n=1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        raise ValueError(f"{self._file} has no column {column!r}.{guess} It has {self.listing()}.")

    def label(self, column: str | int) -> str:
        """A column's name with its unit, for an axis."""
        j = self.position(column)
        name = self.names[j] or f"column {j + 1}"
        return f"{name} ({self.units[j]})" if self.units[j].strip("-–") else name

    def listing(self) -> str:
        """The columns, numbered from 1 as in a message."""
        named = [f"column {j} {name!r}" if name else f"column {j}" for j, name in self._numbered()]
        return ", ".join(named[:20]) + ", ..." * (len(named) > 20)

    def _numbered(self) -> Iterator[tuple[int, str]]:
        return enumerate((name[:40] for name in self.names), 1)

    def _marks(self) -> set[str]:
        """The decimal marks that the columns of numbers prove."""
        samples = (self._columns[j].split("\0", 10_000)[:10_000] for j in self.numeric)
        return {mark for cells in samples for mark in marks_shown([tidy(c) for c in cells])}

    def __getitem__(self, column: str | int) -> Array:
        j = self.position(column)
        cells = self._columns[j].split("\0")
        try:
            return as_numbers(cells, self._decimal, self._delimiter, self._marks)
        except BadCell as bad:
            line, cell = self.lines[bad.index], cells[bad.index]
            name = f" ({self.names[j][:40]})" if self.names[j] else ""
            reason = bad.reason.replace("{skip}", _SKIP.format(line))
            shown = repr(cell[:40]) if cell else "the cell"
            raise ValueError(
                f"{self._file}, line {line}, column {j + 1}{name}: {shown} {reason}"
            ) from None

    def __iter__(self) -> Iterator[Array]:
        return (self[j] for j in range(len(self.names)))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return "\n".join(
            [f"{self._file}: {len(self.lines):,} rows; {self.listing()}.", *self.notes]
        )


def _name_lines(lines: list[int]) -> str:
    """Write line numbers in runs: lines 1-3, 7."""
    runs: list[list[int]] = []
    for line in lines:
        if runs and line == runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    listed = ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in runs[:10])
    more = f", ... ({len(lines):,} in all)" if len(runs) > 10 else ""
    return f"line{'s' * (len(lines) > 1)} {listed}{more}"
