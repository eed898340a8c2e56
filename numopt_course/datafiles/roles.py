"""Columns that say when or which, and are no measurement: known by heading and shape."""

import re

_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")
_COUNTER = re.compile(
    r"(?:(?:index|samples?|points?|sequence|record|reading|scan|row)[ _]?)?"
    r"(?:#|no\.?|nr\.?|number)?",
    re.IGNORECASE,
)
_CALENDAR = re.compile(r"MM|(?i:year|yr|yy|yyyy|month|mo|day|dy|dd|hour|hr|hh|minute)")
_TIME = re.compile(
    r"^t(?![^ (\[/_])"
    r"|(?i:(?<![a-z])(?:time(?:stamp)?|date|datum|zeit|tiempo|millis|elapsed)(?![a-z]))"
)
_PACKED = re.compile(r"((?:1[6-9]|20)\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])?")


def as_floats(cells: list[str]) -> list[float]:
    """The plain numbers among these cells: enough to see a column's shape."""
    return [float(cell.replace(",", ".")) for cell in cells if _PLAIN.fullmatch(cell)]


def counts_up(cells: list[str]) -> bool:
    first = int(cells[0]) if cells and re.fullmatch("[0-9]{1,15}", cells[0]) else None
    return first is not None and cells == [str(first + k) for k in range(len(cells))]


def counts_rows(name: str, cells: list[str]) -> bool:
    return bool(_COUNTER.fullmatch(name)) and counts_up(cells)


def tells_time(name: str, cells: list[str]) -> bool:
    """A time that was measured, such as a period, goes up and down. A clock mostly goes up."""
    if name.lower() in ("mm", "mn", "min", "ss", "sec") and any(c[0] == "0" for c in cells):
        return all(re.fullmatch(r"[0-5]\d", cell) for cell in cells)  # 00 is never millimetres
    values = as_floats(cells)
    falls = sum(after < before for before, after in zip(values, values[1:], strict=False))
    return bool(_CALENDAR.fullmatch(name) or (_TIME.search(name) and 5 * falls <= len(cells)))


def unpacked_dates(name: str, cells: list[str]) -> list[str] | None:
    """2025-03-28 for each 20250328, and 2025-03 for each 202503, under a heading about dates."""
    if not re.search(r"(?<![a-z])(?:dat(?:e|um)|yyyymm|month)", name, re.IGNORECASE):
        return None
    found = [_PACKED.fullmatch(cell) for cell in cells]
    if 2 * sum(map(bool, found)) <= sum(map(bool, cells)):
        return None
    return [
        "-".join(filter(None, match.groups())) if match else cell
        for cell, match in zip(cells, found, strict=True)
    ]
