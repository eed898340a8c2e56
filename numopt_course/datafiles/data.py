"""What `read_data` returns: a file's columns, and what became of its other lines."""

import difflib
import itertools
import operator
import re
import unicodedata
import warnings
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

import numpy as np

from ..common.types import Array
from .body import Body
from .cells import BadCells, as_numbers, is_number, marks_shown, name_lines, skip_advice, tidy
from .layout import find_layout, kind_of
from .remarks import declared_codes, sampling, scale_factors, suspect_codes
from .roles import as_floats, counts_rows, counts_up, tells_time, unpacked_dates
from .text import SAMPLE, Row
from .times import as_times
from .units import UNITS, split_units

#: The usual ways to write that there is no value.
BLANKS = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "---", "?", "***", "****")


class DataWarning(UserWarning):
    """A column holds something that may not be a measurement."""


class Options(NamedTuple):
    """What the reader was told, where the file leaves a doubt."""

    decimal: str | None = None
    missing: tuple[str | float, ...] = ()
    dayfirst: bool | None = None
    skip: Container[int] = ()


def _simplified(name: str) -> str:
    return unicodedata.normalize("NFKC", " ".join(name.split())).casefold()


def _bare(name: str) -> str:
    """A name without its unit: "time" for "time (s)", "time [s]" or "time / s"."""
    return re.split(r"[(\[/]", name)[0].strip()


class Data:
    """A file's columns. ``data["time"]`` or ``data[0]`` is an array; ``x, y = data`` unpacks.

    A column is checked when it is asked for, so notes in other columns do no harm. It has NaN
    where it starts late or ends early, and for a code that stands for a missing value.

    Attributes
    ----------
    names, units : tuple of str
        Each column's heading and unit, or "".
    numeric : tuple of int
        The positions of the columns that hold numbers.
    times : tuple of int
        The positions of those that hold clock times or dates, which read as time since the first.
    clocks, counters : tuple of int
        The positions of all that tell the time, in any form; and of those that only count the rows.
    numbers : tuple of int
        Each column's number in a spreadsheet, which counts from 1 and counts empty columns too.
    lines : sequence of int
        The line of the file that each row came from.
    notes : list of str
        What was done with every other line that is not blank.
    """

    def __init__(
        self, file: str, rows: Iterator[Row], delimiter: str, options: Options, notes: list[str]
    ) -> None:
        self._file, self._delimiter, self._options, self.notes = file, delimiter, options, notes
        rows = ((line, [cell.strip() for cell in cells]) for line, cells in rows)
        rows = (row for row in rows if any(row[1]))
        head = list(itertools.islice(rows, SAMPLE))
        layout = find_layout(head, delimiter)
        above = head[: layout.start]
        body = Body(itertools.chain(head[layout.start :], rows), above, layout, delimiter)
        self.lines = body.lines

        kept = [j for j, text in enumerate(body.columns) if layout.names[j] or text.strip("\0")]
        self._columns = [body.columns[j] for j in kept]
        self.numbers = tuple(j + 1 for j in kept)
        self.names = tuple(layout.names[j] for j in kept)
        self.units = tuple(layout.units[j] for j in kept)
        self._aliases = [[row[j] for j in kept] for row in layout.aliases]
        self._kinds = [kind_of(self.sample(k)) for k in range(len(kept))]
        usable = [k for k, j in enumerate(kept) if j in layout.numeric or self._is_short_run(k)]
        self.times = tuple(k for k in usable if self._kinds[k] == "time")
        self.numeric = tuple(k for k in usable if k not in self.times)
        self.clocks = tuple(
            k for k in range(len(kept)) if k in self.times or self._is(tells_time, k)
        )
        self.counters = tuple(k for k in self.numeric if self._is(counts_rows, k))

        for line, role in zip(layout.lines, ("names", "units"), strict=True):
            notes += [f"Line {line} gives the {role}."] if line else []
        if passed := [line for line, _ in above + body.asides if line not in layout.lines]:
            notes.append(f"Not data (a title, comments or a footer): {name_lines(sorted(passed))}.")
        if body.repeats:
            notes.append(
                f"Headings again, in {name_lines(body.repeats)}. The blocks are read as one."
            )
        self._codes = declared_codes(above + body.asides[:SAMPLE])
        self._factors = scale_factors(above)
        self._sampling, self._top = sampling(above), above[-1][0] if above else 0
        #: The column that the header's time axis stands in for, if there is one.
        self.counter = next((k for k in self.numeric[:-1][:1] if self._counts_samples(k)), None)
        if self.has_time_axis:
            notes.append('The rows are samples. The header gives their times: data["time"].')

    def sample(self, j: int) -> list[str]:
        """The first cells of a column that are not empty."""
        return [m[0] for m in itertools.islice(re.finditer("[^\0]+", self._columns[j]), 100)]

    def is_constant(self, j: int) -> bool:
        first = self.sample(j)[:1]
        return all([cell[0]] == first for cell in re.finditer("[^\0]+", self._columns[j]))

    def headings(self, j: int) -> list[str]:
        """Every word above a column, its name first."""
        return [self.names[j], *(row[j] for row in self._aliases if row[j])]

    def _is(self, role: Callable[[str, list[str]], bool], j: int) -> bool:
        names = self.headings(j)
        return "°" not in "".join(names) and any(role(name, self.sample(j)) for name in names)

    def _is_short_run(self, j: int) -> bool:
        """Few rows fill this column. Is it data all the same, and not notes beside their labels?"""
        count = len(self.sample(j))
        has_labels = j and self._kinds[j - 1] == "text" and not self.names[j]
        return self._kinds[j] != "text" and count > 1 and not has_labels

    def _counts_samples(self, j: int) -> bool:
        is_symbol = self.names[j].lower() in ("x", "n", "i")
        return j in self.counters or (is_symbol and counts_up(self.sample(j)))

    @property
    def has_time_axis(self) -> bool:
        """Does the header give a step in time, for rows that are only counted or not even that?"""
        if self._sampling is None or not self.numeric:
            return False
        named = [j for j, name in enumerate(self.names) if _simplified(_bare(name)) == "time"]
        if any(j != self.counter and self.sample(j) for j in (*self.clocks, *named)):
            return False
        if len(self.numeric) == 1 or self.counter is not None:
            return True
        # Several channels, unless the first is the axis itself, in whatever unit.
        first = np.abs(np.diff(as_floats(self.sample(self.numeric[0]))))
        with np.errstate(all="ignore"):
            powers = np.log10(first.sum() / max(len(first), 1) / self._sampling.step) / 3
            return not (abs(powers - np.round(powers)) < 0.01 and first.max() < 3 * first.min())

    @property
    def is_time_series(self) -> bool:
        """Is that time surely meant as x? Beside a mere rate, a channel may be x to another."""
        has_start = bool(self._sampling and self._sampling.start is not None)
        return has_start or len(self.numeric) == 1 or self.counter is not None

    def time_axis(self) -> Array:
        """The time of each row, from the start and the increment in an instrument's header."""
        if not (self._sampling and self.has_time_axis):
            raise ValueError(f"{self._file} gives no start and increment for counted samples.")
        start, step, unit, line = self._sampling
        start, each = start or 0.0, f"{step:.12g} {unit}".strip()
        self._note(f"Time is {start:.12g} + {each} for each sample, as line {line} says.")
        # A sample that is skipped took its time all the same.
        skipped = [n for n in range(self._top + 1, self.lines[-1]) if n in self._options.skip]
        counts = np.arange(len(self.lines)) + np.searchsorted(skipped, self.lines)
        if self.counter is not None:
            written = self[self.counter]
            return np.asarray(start + step * (written - (written[0] - counts[0] == 1)))
        if skipped:
            self._note(f"Skipped, but counted as samples in the time: {name_lines(skipped)}.")
        return np.asarray(start + step * counts)

    def as_axis(self, j: int) -> Array:
        """A column for use as x. There, dates such as 20250328 must not pass for numbers."""
        dates = j in self.numeric and unpacked_dates(self.names[j], self._columns[j].split("\0"))
        return self._read(j, dates, "time") if dates else self[j]

    def _note(self, note: str) -> None:
        self.notes += [note] * (note not in self.notes)

    def position(self, column: str | int) -> int:
        """Where a column is, counted from 0. Case and a unit after the name may be left out."""
        count = len(self.names)
        if not isinstance(column, str):
            if not -count <= operator.index(column) < count:
                raise ValueError(f"{self._file} has only {count} column(s): {self.listing()}.")
            return column % count
        labels = [self.label(j) for j in range(count)]
        for clean in (str, _simplified):
            for names in (self.names, labels, map(_bare, self.names), *self._aliases):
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
        name = self.names[j] or f"column {self.numbers[j]}"
        return f"{name} ({self.units[j]})" if self.units[j].strip("-–") else name

    def listing(self) -> str:
        """The columns, numbered as in a spreadsheet."""
        named = [f"column {j} {name!r}" if name else f"column {j}" for j, name in self._numbered()]
        return ", ".join(named[:20]) + ", ..." * (len(named) > 20)

    def _numbered(self) -> Iterator[tuple[int, str]]:
        return zip(self.numbers, (name[:40] for name in self.names), strict=True)

    def _marks(self) -> set[str]:
        """The decimal marks that the columns of numbers prove."""
        samples = (self._columns[j].split("\0", 10_000)[:10_000] for j in self.numeric)
        return {mark for cells in samples for mark in marks_shown([tidy(c) for c in cells])}

    def date_of(self, j: int) -> int | None:
        """The column of dates that goes with a column of clock times."""
        if self._kinds[j] != "time" or not re.match(r"\d+:", self.sample(j)[0]):
            return None
        dates = (k for k in (j - 1, j + 1) if k in self.times and ":" not in self._columns[k])
        return next(dates, None)

    def _cells(self, j: int) -> tuple[list[str], str]:
        """A column's cells and kind; joined to the dates beside them or mixed units after them."""
        cells, kind = self._columns[j].split("\0"), self._kinds[j]
        if (beside := self.date_of(j)) is not None:
            dates = self._columns[beside].split("\0")
            return [cell and f"{d} {cell}" for d, cell in zip(dates, cells, strict=True)], kind
        if kind == "number" and self._kinds[j + 1 : j + 2] == ["text"]:
            units = self._columns[j + 1].split("\0")
            kinds = set(units) - {""}
            is_named = self.names[j + 1].lower() not in ("", "unit", "units")
            if 1 < len(kinds) < 20 and not is_named and all(map(UNITS.fullmatch, kinds)):
                return [
                    cell and f"{cell} {u}" for cell, u in zip(cells, units, strict=True)
                ], "quantity"
        return cells, kind

    def _convert(self, j: int, cells: list[str], kind: str) -> Array:
        column, remark = f"Column {self.numbers[j]}", ""
        if kind == "time":
            values, unit, remark = as_times(cells, self.label(j), self._options.dayfirst)
            word = "seconds" if unit == "s" else unit
            self._note(f"{column} is in {word} since {cells[0]}{remark}.")
        elif kind == "quantity":
            cells, factors, unit = split_units(cells)
            values = self._convert(j, cells, "number") * factors
            self._note(f"{column} is {'converted to' if set(factors) != {1} else 'in'} {unit}.")
        else:
            return as_numbers(cells, self._options.decimal, self._delimiter, self._marks)
        self.units = (*self.units[:j], unit, *self.units[j + 1 :])
        return values

    def __getitem__(self, column: str | int) -> Array:
        if column == "time" and self.has_time_axis:
            return self.time_axis()
        j = self.position(column)
        return self._read(j, *self._cells(j))

    def _read(self, j: int, cells: list[str], kind: str) -> Array:
        words = {code.lower() for code in self._options.missing if isinstance(code, str)}
        top = next((i for i, cell in enumerate(cells) if cell), 0)
        bottom = next((i for i in range(len(cells), 0, -1) if cells[i - 1]), len(cells))
        rows = np.arange(top, bottom)
        if words:
            rows = rows[[cell.lower() not in words for cell in cells[top:bottom]]]
        values = np.full(len(cells), np.nan)
        try:
            if rows.size:
                values[rows] = self._convert(j, [cells[i] for i in rows.tolist()], kind)
        except BadCells as bad:
            raise ValueError(
                self._complaint(j, cells, rows[bad.indices].tolist(), bad.reason)
            ) from None
        for line, factor in self._factors.items():
            warnings.warn(
                f"Line {line} gives a factor of {factor:.12g}, but the numbers are read as they "
                "are written. If they need it, multiply by it, or allow for it in the formula.",
                DataWarning,
                stacklevel=3,
            )
        return values if kind == "time" else self._without_codes(j, values)

    def _complaint(self, j: int, cells: list[str], rows: list[int], reason: str) -> str:
        lines, cell = [self.lines[i] for i in rows], cells[rows[0]]
        advice = f"Also wrong: {name_lines(lines[1:])}. " * bool(lines[1:]) + skip_advice(lines)
        if cell.lower() in BLANKS:
            advice += f" Or read such cells as NaN, with missing=[{cell!r}] (--nan-policy omit)."
        name = f" ({self.names[j][:40]})" if self.names[j] else ""
        shown = repr(cell[:40]) if cell else "the cell"
        place = f"{self._file}, line {lines[0]}, column {self.numbers[j]}{name}"
        return f"{place}: {shown} {reason.replace('{skip}', advice)}"

    def _without_codes(self, j: int, values: Array) -> Array:
        given = [tidy(str(code)) for code in self._options.missing]
        codes = [float(c) for c in given if re.fullmatch(r"[-+\d.eE]+", c) and is_number(c)]
        column = self.numbers[j]
        for code in dict.fromkeys([*codes, *self._codes]):
            if (found := values == code).any():
                why = f", as line {self._codes[code]} says" if code in self._codes else ""
                self._note(f"Column {column}: {code:g} means missing{why}: {found.sum():,} row(s).")
                values[found] = np.nan
        for code in suspect_codes(values):
            lines = name_lines([self.lines[i] for i in np.flatnonzero(values == code)])
            warnings.warn(
                f"{code:.12g} in column {column} ({lines}) looks like a code for a missing "
                f"value. If it is, drop it with missing=[{code:.12g}] (--missing {code:.12g}).",
                DataWarning,
                stacklevel=3,
            )
        return values

    def __iter__(self) -> Iterator[Array]:
        return (self[j] for j in range(len(self.names)))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return "\n".join(
            [f"{self._file}: {len(self.lines):,} rows; {self.listing()}.", *self.notes]
        )
