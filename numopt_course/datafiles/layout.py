"""Finding a table's parts: the title, the header, the units, and where the numbers begin."""

import re
from collections import Counter
from itertools import groupby
from typing import NamedTuple

from .cells import is_number
from .text import COMMENT, Row
from .times import is_time
from .units import UNITS, are_quantities, unit_of

#: A failed attempt at a number, as opposed to a word: 1.O, 12 V, n/a, #DIV/0!.
ATTEMPT = re.compile(
    r"[-+−<>~=$€£]?\s*[.,]?[0-9](?!/[^0-9]|θ|theta).*|[-+]?inf|nan|n/?a|null|none|#.+|\?+|=.+",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    """``start`` is the index of the first row of data, among the rows given."""

    start: int
    width: int
    #: The columns in which most rows hold a number, a time, or a number with its unit.
    numeric: list[int]
    names: list[str]
    units: list[str]
    #: The other rows of headings. Their words select columns too.
    aliases: list[list[str]]
    #: The line numbers of the header and of the units, or 0.
    lines: tuple[int, int]

    @staticmethod
    def is_value(cell: str) -> bool:
        return is_number(cell) or is_time(cell) or bool(unit_of(cell))


def used_width(cells: list[str]) -> int:
    """The number of cells, less the empty ones at the end."""
    return next((j for j in range(len(cells), 0, -1) if cells[j - 1]), 0)


def is_comment(cells: list[str]) -> bool:
    return bool(COMMENT.match(cells[0] + ","))


def kind_of(cells: list[str]) -> str:
    """What most of these filled cells hold: "number", "time", "quantity" or "text"."""
    for kind, test in (("number", is_number), ("time", is_time)):
        if cells and 2 * sum(map(test, cells)) >= len(cells):
            return kind
    return "quantity" if are_quantities(cells) else "text"


def find_layout(rows: list[Row], delimiter: str) -> Layout:
    """Study the first rows of a file, none of which is blank."""
    # "300 K" is a value only in a column of its like. Above plain numbers it is a heading.
    last = [cells for _, cells in rows[-200:] if not is_comment(cells)]
    special = set()
    for j in range(min(max(map(len, last), default=0), 1000)):
        filled = [cells[j] for cells in last if j < len(cells) and cells[j]][-30:]
        if kind_of(filled) in ("time", "quantity"):
            special.add(j)
    numbers = [
        {
            j
            for j, cell in enumerate([] if is_comment(cells) else cells)
            if is_number(cell) or (j in special and Layout.is_value(cell))
        }
        for _, cells in rows
    ]
    body = [i for i, found in enumerate(numbers) if found]
    if not body:
        raise _no_numbers(rows)
    # The table is the stretch with the most rows of several numbers; of equal ones, the lowest.
    stretches = [[i for _, i in run] for _, run in groupby(enumerate(body), lambda p: p[1] - p[0])]
    best = max(reversed(stretches), key=lambda run: sum(len(numbers[i]) > 1 for i in run))
    body = (best if len(best) > 2 else body)[-200:]
    counts = Counter(j for i in body for j in numbers[i])
    numeric = sorted(j for j, count in counts.items() if 2 * count >= max(counts.values()))
    widths = Counter(used_width(rows[i][1]) for i in body)
    width = max(widths.most_common(1)[0][0], numeric[-1] + 1)

    # Above one column of numbers with nothing to its left, a label and a number are a setting.
    stands_alone = len(numeric) == 1 and not any(any(rows[i][1][: numeric[0]]) for i in body)

    def is_setting(i: int) -> bool:
        return stands_alone and any(rows[i][1][: numeric[0]])

    def is_data(i: int) -> bool:
        """Could this be a row of the table with a mistake in it? Then it is not skipped."""
        cells = rows[i][1]
        if is_comment(cells) or is_setting(i):
            return False
        tried = [j for j in numeric if j < len(cells) and ATTEMPT.fullmatch(cells[j])]
        if numeric[0] in numbers[i] or len(tried) == len(numeric):
            return True
        return used_width(cells) == width and bool(numbers[i] & set(numeric))

    def is_surely_data(i: int) -> bool:
        only_numbers = len(numbers[i]) == sum(map(bool, rows[i][1]))
        is_whole = numbers[i] >= set(numeric) and not is_setting(i)
        return is_whole or (only_numbers and len(numbers[i]) > 1)

    start = next(filter(is_surely_data, range(len(rows))), body[0])
    for i in range(start - 1, -1, -1):
        if is_data(i):
            start = i
        elif not is_comment(rows[i][1]):
            break
    layout = _find_header(
        _allow_for_row_numbers(rows, start, width, delimiter), width, numeric, delimiter
    )

    # Under the header t,y the row 0,5,1,25 is two numbers with decimal commas, and not four.
    named = used_width(layout.names)
    whole = not any(set(".,") & set(rows[i][1][j]) for i in body for j in numbers[i])
    if delimiter == "," and whole and 0 < named <= numeric[-1]:
        raise ValueError(
            f"Line {layout.lines[0]} names {named} columns, but the rows below have {width}, so "
            f"column {named + 1} has no name. If commas are also the decimal marks, save the file "
            "with semicolons between the columns. If that line is a title, skip it."
        )
    if delimiter == "," and 0 < named <= numeric[-1] and len(rows[start - 1][1]) < width:
        # Names for only some columns may belong to the wrong ones, so that line is a title.
        return _find_header([], width, numeric, delimiter)._replace(start=start)
    return layout


def _allow_for_row_numbers(rows: list[Row], start: int, width: int, delimiter: str) -> list[Row]:
    """The rows above the data. R's write.table numbers each row, and gives that column no name."""
    above, counts = rows[:start], [cells[0] for _, cells in rows[start:]]
    if not above or width < 3 or counts != [str(k + 1) for k in range(len(counts))]:
        return above
    line, cells = above[-1]
    if len(cells) != width - 1 or not all(cells) or is_comment(cells):
        return above
    if delimiter == " ":
        raise ValueError(
            f"Line {line} has {width - 1} words above {width} columns, and column 1 counts 1, 2, "
            "3. If it holds row numbers, add a name for it to that line. If the line is a title, "
            f"leave it out with skip=[{line}] (--skip {line} on the command line)."
        )
    return [*above[:-1], (line, ["", *cells])]


def _find_header(above: list[Row], width: int, numeric: list[int], delimiter: str) -> Layout:
    def fits(cells: list[str]) -> bool:
        filled = sum(j < len(cells) and bool(cells[j]) for j in numeric)
        if delimiter == " " and len(cells) != width:
            return False
        return filled >= min(2, len(numeric)) and not all(map(is_number, cells))

    def last_three(rows: list[Row]) -> list[Row]:
        headed = [(line, _headings(cells, width, delimiter)) for line, cells in rows[-3:]]
        return [(0, []), (0, []), (0, []), *headed][-3:]

    def are_units(cells: list[str], names: list[str]) -> bool:
        """All are known units; or, under distinct names, one is a unit beyond doubt."""
        if delimiter == " " and len(cells) != width:
            return False
        is_named = len(names) == len(cells) == len(set(names) - {""})
        known = [cell for cell in cells if UNITS.fullmatch(cell[:80])]
        return known == cells or (is_named and any(re.search("/s|°|[dD]eg", c) for c in known))

    # A comment is the header only if no other line is, as in the files that numpy writes.
    candidates = last_three([row for row in above if not is_comment(row[1])])
    if not any(fits(cells) for _, cells in candidates[1:]):
        candidates = last_three(above)
    top, middle, bottom = (cells for _, cells in candidates)
    # The units may have a row of remarks under them.
    has_remarks = fits(top) and any(middle) and are_units(middle, top)
    has_remarks = has_remarks and not are_units(bottom, middle)
    (upper_line, upper), (last_line, last) = candidates[:2] if has_remarks else candidates[1:]

    names, units, lines = list[str](), list[str](), (0, 0)
    is_units = are_units(last, upper)
    # Under distinct names, words that repeat are units or the like, whatever they are.
    named, repeated = ([row[j] for j in numeric if j < len(row)] for row in (upper, last))
    is_units |= all(named) and len(set(repeated)) < len(repeated) == len(set(named))
    # So are words beside a setting: "Sequence,Volt,0.001" under "X,CH1,Increment".
    is_units |= any(map(is_number, last[width:])) and all(named) and all(upper[width : width + 1])
    is_units = is_units and (delimiter != " " or len(last) == width)
    if fits(upper) and (is_units or not fits(last)):
        names, lines = upper, (upper_line, last_line * is_units)
        units = last if is_units else []
    elif fits(last):
        names, lines = last, (last_line, 0)
    others = [
        row for row in (bottom, middle, top) if row is not names and (row is units or fits(row))
    ]
    width = max(width, used_width(names))
    names, units, *aliases = ((cells + [""] * width)[:width] for cells in (names, units, *others))
    units = [unit[1:-1] if re.fullmatch(r"\(.*\)|\[.*\]", unit) else unit for unit in units]
    return Layout(len(above), width, numeric, names, units, aliases, lines)


def _headings(cells: list[str], width: int, delimiter: str) -> list[str]:
    """A line's cells as names. Between spaces, "time (s)" is one name."""
    cells = [" ".join(cell.split()) for cell in cells]
    if is_comment(cells):
        cells[0] = cells[0].lstrip("#%/ ")
    if delimiter != " ":
        return cells
    cells = [cell for cell in cells if cell]
    if len(cells) > width:
        return re.findall(r"\S+(?: (?:\([^()]*\)|\[[^][]*\]|/ \S+))?", " ".join(cells[:1000]))
    return cells


def _no_numbers(rows: list[Row]) -> ValueError:
    if not rows:
        return ValueError("It is empty. It should hold columns of numbers.")
    places = [(line, j, cell) for line, cells in rows for j, cell in enumerate(cells)]
    line, j, cell = next((p for p in places if ATTEMPT.fullmatch(p[2])), places[-1])
    if len(rows) == 1 and not ATTEMPT.fullmatch(cell):
        return ValueError(f"It holds only the words on line {line}. Put rows of numbers below.")
    return ValueError(
        f"It holds no numbers: line {line}, column {j + 1} is {cell[:40]!r}. Give each number a "
        "cell of its own, or set the delimiter."
    )
