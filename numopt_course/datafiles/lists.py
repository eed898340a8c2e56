"""Lists that people keep, such as a roster: rows of text, with every cell as it looks on screen."""

import io
import re
import unicodedata
import warnings
from pathlib import Path
from typing import Any

from .text import Row, decode, text_rows
from .workbook import is_xlsx, plain_sheets

SIZE_LIMIT = 20_000_000


def _tidy(cell: str) -> str:
    """Undo the tricks that keep leading zeros in a spreadsheet, and drop invisible characters."""
    cell = " ".join(cell.split())
    cell = "".join(c for c in cell if c.isprintable() or c in "\u200c\u200d").strip()
    cell = re.sub(r'^="(.*)"$|^\'(?=[\d=+@-])', r"\1", cell)
    return unicodedata.normalize("NFC", cell)


def _shown(value: Any, number_format: str = "") -> str:
    """A number's format may add leading zeros."""
    if isinstance(value, int | float) and value == int(value):
        zeros = re.fullmatch("0*", number_format)
        return str(int(value)).zfill(len(zeros[0]) if zeros else 0)
    return "" if value is None else str(value)


def _sheets(raw: bytes) -> list[list[Row]]:
    import openpyxl

    try:
        if not is_xlsx(raw):
            pages = [
                [list(map(_shown, row)) for row in rows()] for rows in plain_sheets(raw).values()
            ]
        else:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(io.BytesIO(raw), data_only=True)
            pages = [
                [[_shown(cell.value, cell.number_format) for cell in row] for row in page.rows]
                for page in book.worksheets
                if page.sheet_state == "visible"
            ]
    except Exception:  # a damaged workbook can fail in any of the zip and XML layers
        raise ValueError("It is a damaged or locked workbook. Save it as CSV.") from None
    return [list(enumerate(page, 1)) for page in pages]


def _splits(text: str) -> list[list[Row]]:
    """The rows for each separator that can read the text, the likeliest first."""
    lines = text.splitlines()[:200]
    found, failure = [], None
    for mark in sorted("\t;|,", key=lambda mark: -sum(mark in line for line in lines)):
        if any(mark in line for line in lines) or mark == ",":
            try:
                found.append(list(text_rows(text, mark, (), comments=False)[1]))
            except ValueError as error:
                failure = failure or error
    if failure and not found:
        raise failure
    return found


def readings(path: Path, encoding: str | None, guesses: list[str]) -> list[list[Row]]:
    """Each way to read a file: a table for each sheet, or for each separator. No row is empty."""
    if path.stat().st_size > SIZE_LIMIT:
        raise ValueError("It is over 20 MB, too large for a list.")
    raw = path.read_bytes()
    is_workbook = raw.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))
    found = _sheets(raw) if is_workbook else _splits(decode(raw, encoding, guesses))
    tidied = [[(line, list(map(_tidy, cells))) for line, cells in rows] for rows in found]
    return [[row for row in rows if any(row[1])] for rows in tidied]
