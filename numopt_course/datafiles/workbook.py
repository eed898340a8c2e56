"""Getting rows of cells out of a workbook, each with its row number.

calamine reads .xls and .ods, and large .xlsx files, for which openpyxl would need a minute. It
gives an error value or an uncalculated formula as an empty cell, so in an .xlsx file those are
first turned into text.
"""

import importlib.util
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable, Container, Iterator, Sequence
from datetime import timedelta
from functools import lru_cache, partial
from typing import Any

from ..common.extras import require
from .cells import is_number
from .text import SAMPLE, Row
from .times import is_time

Cells = Iterator[Sequence[Any]]
#: For each sheet's title, a function that reads its rows from the top.
Sheets = dict[str, Callable[[], Cells]]

#: A workbook of this many bytes is large.
LARGE = 1_000_000
#: The most bytes that are unpacked in memory. openpyxl reads a larger workbook as a stream.
MOST_UNPACKED = 1_000_000_000
_UNCALCULATED = re.compile(
    rb"<c (r=.\w+.)[^>]*><f(?:[^>]*/>|[^>]*>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>"
)
# In a sheet's XML: a cell beyond column Z, out to which calamine would keep the whole rectangle
# in memory; or tags with a prefix, in which the patterns here would miss a formula.
_NOT_PLAIN = [re.compile(rb"r=.[A-Z][A-Z]"), re.compile(rb":f[\s>/]")]


def is_xlsx(raw: bytes) -> bool:
    """False for the other kinds of workbook, .xls and .ods."""
    is_ods = b"opendocument" in raw[:200] or b"content.xml" in raw[-5000:]
    return raw.startswith(b"PK") and not is_ods


def workbook_rows(
    raw: bytes, sheet: str | None, skip: Container[int], notes: list[str]
) -> Iterator[Row]:
    """The rows of one sheet: the one named, or the first that holds numbers."""
    xlsx = is_xlsx(raw)
    reader, other = ("openpyxl", "CSV") if xlsx else ("python_calamine", ".xlsx or CSV")
    require("notebooks", "Reading a workbook", reader, instead=f"Save it as {other}.")
    quick = len(raw) >= LARGE and importlib.util.find_spec("python_calamine") is not None
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            plain = (quick and _made_plain(raw)) if xlsx else raw
            sheets = plain_sheets(plain) if plain else _any_sheets(raw)
            del plain
            titles = list(sheets)
            title = sheet or next((t for t in titles if _has_numbers(sheets[t]())), titles[0])
            numbered = enumerate(sheets[title]() if title in sheets else (), 1)
            rows = [(n, [_as_text(cell) for cell in row]) for n, row in numbered if n not in skip]
    except Exception:  # a damaged workbook can fail in any of the zip and XML layers
        kind = "workbook" if raw.startswith(b"PK") else "old .xls workbook, or is locked"
        raise ValueError(f"It is a damaged {kind}. Save it again, as .xlsx or CSV.") from None
    if title not in sheets:
        raise ValueError(f"It has no sheet {sheet!r}. Its sheets are {', '.join(titles)}.")
    if len(titles) > 1 and not sheet:
        notes.append(f"Read the sheet {title!r}. The sheets are {', '.join(titles)}.")
    return iter(rows)


def _made_plain(raw: bytes) -> bytes | None:
    """The workbook with nothing in it that calamine would lose; or None, if that cannot be had."""
    plain = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(raw)) as archive,
        zipfile.ZipFile(plain, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED:
            return None
        for name in archive.namelist():
            text = archive.read(name)
            if re.search(r"sheets/[^/]+xml$", name):
                if any(mark.search(text) for mark in _NOT_PLAIN):
                    return None
                if b"<f" in text:
                    text = _UNCALCULATED.sub(rb'<c \1 t="str"><v>=\2</v></c>', text)
                text = text.replace(b' t="e"', b' t="str"').replace(b" t='e'", b' t="str"')
            copy.writestr(name, text)
    return plain.getvalue()


def plain_sheets(raw: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    load = lru_cache(maxsize=1)(book.get_sheet_by_name)  # the sheet just sampled is read next

    def rows(title: str) -> Cells:
        page = load(title)
        if page.start is not None:
            margin = [None] * page.start[1]  # calamine leaves out empty columns on the left
            for row in page.iter_rows():
                yield margin + [_as_stored(cell) for cell in row]

    pages = [page.name for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    return {title: partial(rows, title) for title in pages}


def _as_stored(cell: Any) -> Any:
    """calamine makes every number a float, which would turn the heading 300 into 300.0."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _any_sheets(raw: bytes) -> Sheets:
    def rows(page: Any) -> Cells:
        """A formula gives the value saved with it. Without one it stays text, and is reported."""
        saved = None
        for count, row in enumerate(page.values):
            if saved is None and any(isinstance(cell, str) and cell[:1] == "=" for cell in row):
                saved = itertools.islice(_open(raw, values=True)[page.title].values, count, None)
            if saved is not None:
                row = [c if v is None else v for c, v in zip(row, next(saved), strict=True)]
            yield row

    return {page.title: partial(rows, page) for page in _open(raw, values=False).worksheets}


def _open(raw: bytes, *, values: bool) -> Any:
    import openpyxl

    book: Any = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=values)
    for page in book.worksheets:
        page.reset_dimensions()  # some programs record too small a size, which would lose rows
    return book


def _has_numbers(rows: Cells) -> bool:
    top = itertools.islice(rows, SAMPLE)
    texts = (map(str, row) for row in top)
    return any(sum(is_number(c) or is_time(c) or c[:1] == "=" for c in row) > 1 for row in texts)


def _as_text(cell: Any) -> str:
    if isinstance(cell, timedelta) and cell.days > 0:  # as a sheet shows it: 27:00:00
        hours, rest = str(cell - timedelta(cell.days)).split(":", 1)
        return f"{24 * cell.days + int(hours)}:{rest}"
    text = "" if cell is None else str(cell).replace("\0", "")
    # A stored number is never ambiguous, as the text 1.234 can be.
    return (
        text + "0" if isinstance(cell, float) and text[-4:-3] == "." and "e" not in text else text
    )
