"""Numbers as people write them: with decimal points or commas, and with grouped thousands."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ..common.types import Array

_PLAIN = str.maketrans("−–\u00a0\u202f\u2009’０１２３４５６７８９．－", "--   '0123456789.-")
_EXPONENT = r"(?:[eEdD][-+]?[0-9]+)?"


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{groups} '][0-9]{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_OTHER = {".": ",", ",": "."}
#: What makes Python's float() read a number, for each decimal mark.
_FOR_FLOAT = {
    mark: str.maketrans(mark + "dD", ".ee", other + " '") for mark, other in _OTHER.items()
}


class BadCells(Exception):
    """The cells at these indices cannot be read. The reason is the first one's."""

    def __init__(self, indices: list[int], reason: str) -> None:
        self.indices, self.reason = indices, reason


def _runs(lines: Sequence[int]) -> list[str]:
    runs: list[list[int]] = []
    for line in lines:
        if runs and line == runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    return [f"{a}-{b}" if a < b else str(a) for a, b in runs]


def name_lines(lines: Sequence[int]) -> str:
    """Write line numbers in runs: lines 1-3, 7."""
    runs = _runs(lines)
    more = f", ... ({len(lines):,} in all)" if len(runs) > 30 else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(runs[:30])}{more}"


def skip_advice(lines: Sequence[int]) -> str:
    what = "them, or leave the rows" if len(lines) > 1 else "it, or leave the row"
    listed = ", ".join(map(str, lines[:30])) + ", ..." * (len(lines) > 30)
    flag = ",".join(_runs(lines)[:30])
    return f"Correct {what} out with skip=[{listed}] (--skip {flag} on the command line)."


def tidy(cell: str) -> str:
    """Undo what spreadsheets and word processors do to a number."""
    return cell.translate(_PLAIN).strip().removeprefix("'")


def is_number(cell: str) -> bool:
    cell = tidy(cell)
    return not cell.endswith(",") and any(form.fullmatch(cell) for form in _NUMBER.values())


def marks_shown(cells: Sequence[str]) -> dict[str, int]:
    """Each decimal mark that some cell proves, and the first such cell. 1,234 proves neither."""
    shown: dict[str, int] = {}
    for mark, other in _OTHER.items():
        for i, cell in enumerate(cells):
            if mark in cell and _NUMBER[mark].fullmatch(cell):
                proof = not _NUMBER[other].fullmatch(cell)
            else:
                proof = cell.count(other) > 1 and bool(_NUMBER[mark].fullmatch(cell))
            if proof:
                shown[mark] = i
                break
    return shown


def _ambiguous(cells: Sequence[str], i: int) -> BadCells:
    small, large = cells[i].replace(",", "."), re.sub("[.,]", "", cells[i])
    return BadCells(
        [i],
        f"could mean {small} or {large}. Say which mark is the decimal one, with "
        'decimal="," or decimal="." (--decimal on the command line).',
    )


def _decimal_mark(cells: Sequence[str], delimiter: str, elsewhere: Callable[[], set[str]]) -> str:
    """Find a column's decimal mark, or refuse to guess."""
    shown = marks_shown(cells)
    if len(shown) == 2:
        raise BadCells(
            [max(shown.values())],
            f"has another decimal mark than {cells[min(shown.values())]!r} above it. Use the "
            "same one throughout.",
        )
    both = [i for i, c in enumerate(cells) if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", c)]
    if not both:
        return next(iter(shown), ".")
    written = {cells[i][-4] for i in both}
    marks = set(shown) or elsewhere()
    if len(marks) == 1:
        mark = marks.pop()
        # The other mark is a thousands separator only if something proves that it is.
        other = _OTHER[mark]
        grouped = any(c.count(other) > 1 or (other in c and mark in c) for c in cells)
        if written == {mark} or grouped or (delimiter, mark) == (",", "."):
            return mark
        raise _ambiguous(cells, next(i for i in both if other in cells[i]))
    # Nothing in the file decides. 998 beside 1.002 hints at thousands, where commas are usual.
    hundreds = any(re.fullmatch(r"[-+]?\d{3}", cell) for cell in cells)
    if written == {"."} and not (delimiter == ";" and hundreds):
        return "."
    if written == {","} and delimiter == ";" and not hundreds:
        return ","
    raise _ambiguous(cells, both[0])


def as_numbers(
    cells: list[str], decimal: str | None, delimiter: str, elsewhere: Callable[[], set[str]]
) -> Array:
    """Read one column. ``elsewhere`` gives the decimal marks that the whole file proves."""
    # Most files are plain, and one look at the characters and the first cells shows it.
    characters = set("".join(cells)) - set("0123456789+-eE")
    for mark in [decimal] if decimal else ".,":
        if characters <= {mark} and (decimal or not characters or marks_shown(cells[:1000])):
            try:
                values = np.array([float(cell.replace(",", ".")) for cell in cells])
            except ValueError:
                break
            if np.isfinite(values).all():
                return values

    cells = [tidy(cell) for cell in cells]
    mark = decimal or _decimal_mark(cells, delimiter, elsewhere)
    if bad := [i for i, cell in enumerate(cells) if not _NUMBER[mark].fullmatch(cell)]:
        problem = "is not a number" if cells[bad[0]] else "is empty"
        problem += f' with "{mark}" as the decimal mark' * is_number(cells[bad[0]])
        raise BadCells(bad, f"{problem}. {{skip}}")
    values = np.array([float(cell.translate(_FOR_FLOAT[mark])) for cell in cells])
    if not np.isfinite(values).all():
        raise BadCells(
            np.flatnonzero(~np.isfinite(values)).tolist(), "is too large a number. {skip}"
        )
    return values
