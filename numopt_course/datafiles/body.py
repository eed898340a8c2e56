"""Sorting the lines from a table's first row on: data, repeated headings, comments and a footer."""

import itertools
import re
from array import array
from collections.abc import Iterator

from .cells import is_number, name_lines, skip_advice
from .layout import ATTEMPT, Layout, is_comment, used_width
from .text import Row

_TOTAL = re.compile(
    r"(?:(?:grand |sub)?totals?|sum(?:me|a)?|mean|average|avg|median|st\w*\.? ?dev\w*):?", re.I
)


class Body:
    """The rows of a table, with each column as one long text: far smaller than separate cells."""

    def __init__(
        self, rows: Iterator[Row], above: list[Row], layout: Layout, delimiter: str
    ) -> None:
        self.layout, self.lines = layout, array("q")
        #: The lines that are not data: comments and the footer, and headings met again.
        self.asides: list[Row] = []
        self.repeats: list[int] = []
        self._headings = [cells[: used_width(cells)] for _, cells in above[-4:]]
        width, pieces, ragged, data = layout.width, [], [], self._data(rows)
        while batch := list(itertools.islice(data, 10_000)):
            for k, (line, cells) in enumerate(batch):
                if len(cells) != width:
                    short = len(cells) <= layout.numeric[-1]
                    if delimiter and (short or any(map(is_number, cells[width:]))):
                        ragged.append((len(self.lines) + k, line, cells))
                    batch[k] = line, (cells + [""] * width)[:width]
            self.lines.extend(line for line, _ in batch)
            pieces.append(["\0".join(c) for c in zip(*(cells for _, cells in batch), strict=True)])
        self.columns = ["\0".join(column) for column in zip(*pieces, strict=True)]
        if not self.columns:
            raise ValueError("It has no row of numbers under its headings. Check the delimiter.")
        self._refuse_slips(ragged, delimiter)
        for j in set(range(width)) - set(layout.numeric) | {0}:  # column 1 may number the rows
            self._refuse_totals(self.columns[j], j)

    def _is_prose(self, cells: list[str]) -> bool:
        """Is this a line of words, and not a row with a mistake in it?"""
        tried = [cells[j] for j in self.layout.numeric if j < len(cells) and cells[j]]
        if tried and (ATTEMPT.fullmatch(tried[0]) or is_number(tried[0])):
            return False
        is_full = used_width(cells) == self.layout.width and any(map(is_number, tried))
        return not is_full and bool(tried or not any(map(is_number, cells)))

    def _data(self, rows: Iterator[Row]) -> Iterator[Row]:
        """Words are held back until it is known whether more data follow them."""
        held: list[Row] = []
        first = self.layout.numeric[0]
        for row in rows:
            cells = row[1]
            if cells[0][:1] in "#%/`" and is_comment(cells):
                self.asides.append(row)
            elif not held and len(cells) > first and cells[first].lstrip("+-")[:1].isdigit():
                yield row
            elif cells[: used_width(cells)] in self._headings or self._is_prose(cells):
                held.append(row)
            elif held and sum(map(self.layout.is_value, cells)) < min(2, len(self.layout.numeric)):
                held.append(row)  # a footer may have a number in it
            else:
                if any(words[: used_width(words)] in self._headings for _, words in held):
                    self.repeats += [line for line, _ in held]
                else:
                    yield from held  # words among the data are reported, when a column is read
                held.clear()
                yield row
        self.asides += held

    def _refuse_slips(self, ragged: list[tuple[int, int, list[str]]], delimiter: str) -> None:
        """A row with too few or too many cells may have its numbers in the wrong columns."""
        width, count = self.layout.width, len(self.lines)
        short = {k for k, _, cells in ragged if len(cells) < width and delimiter != " "}
        # At the top or the bottom, short rows are columns that start late or end early.
        top = next(k for k in itertools.count() if k not in short)
        bottom = next(k for k in itertools.count(count - 1, -1) if k not in short)
        if bad := [(line, cells) for k, line, cells in ragged if top <= k <= bottom]:
            (line, cells), lines = bad[0], [line for line, _ in bad]
            what = f"{len(cells) + 1} is missing" if len(cells) < width else f"{width + 1} is extra"
            others = f" Also wrong: {name_lines(lines[1:])}." if bad[1:] else ""
            raise ValueError(
                f"Line {line} has {used_width(cells)} cell(s) where others have {width}, so "
                f"column {what}: {' | '.join(cells)[:60]!r}.{others} {skip_advice(lines)}"
            )

    def _refuse_totals(self, column: str, j: int) -> None:
        """A last row of totals or means would pass for a measurement."""
        ending = column.rsplit("\0", 4)[-4:]
        for back, cell in enumerate(ending, -len(ending)):
            if _TOTAL.fullmatch(cell) and column.count(cell) == 1:
                line = self.lines[back]
                raise ValueError(
                    f"Line {line}, column {j + 1} says {cell!r}, so that row seems to be a summary "
                    f"and not a measurement. {skip_advice([line])}"
                )
