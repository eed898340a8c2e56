"""`read_data`: columns of numbers from a file as people really save it."""

import os
from collections.abc import Container, Iterable
from typing import TYPE_CHECKING

from ..core.arguments import check_choice

if TYPE_CHECKING:
    from .data import Data

MOST_BYTES = 250_000_000


def read_data(
    path: str | os.PathLike[str],
    *,
    skip: Container[int] = (),
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    missing: Iterable[str | float] | str | float = (),
    dayfirst: bool | None = None,
) -> "Data":
    """Read columns of numbers from a text file or a workbook (.xlsx, .xls or .ods).

    The separator, decimal mark, encoding, title, header and units are found from the file. The
    options are for the rare file that leaves one of them in doubt.

    Parameters
    ----------
    path : str or Path
        The file.
    skip : list of int
        Lines to leave out, counted from 1 as an editor shows them.
    decimal : {".", ","}, optional
        The decimal mark.
    delimiter : str, optional
        The character between cells; " " means any run of spaces.
    encoding : str, optional
        Such as "cp1251".
    sheet : str, optional
        A workbook's sheet: by default the first that holds numbers.
    missing : list, optional
        Numbers or words that stand for no value, such as ``[-99.99, "n/a", ""]``. They read as
        NaN, as does a code that the file declares.
    dayfirst : bool, optional
        Whether 03/04/2025 is the 3rd of April, if no date in the file decides it.

    Returns
    -------
    Data
        Index it by a column's name or position, or unpack it: ``t, v = read_data("run.csv")``.

    Raises
    ------
    ValueError
        Naming the line and column, for a cell that is ambiguous or is not a number.
    """
    # Loaded here, so that importing the package stays quick.
    from pathlib import Path

    from .data import Data, Options
    from .text import decode, text_rows

    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(f'delimiter must be one character, such as ";", but it is {delimiter!r}.')
    if isinstance(skip, str) or not isinstance(skip, Container):
        raise TypeError("skip must list the lines to leave out, such as skip=[1, 2, 40].")
    codes = (missing,) if isinstance(missing, str | int | float) else tuple(missing)
    file, notes = Path(path).expanduser(), list[str]()
    with file.open("rb") as stream:
        raw = stream.read(MOST_BYTES + 1) if file.stat().st_size <= MOST_BYTES else None
    try:
        if raw is None or len(raw) > MOST_BYTES:
            raise ValueError(f"It is over the limit of {MOST_BYTES // 10**6} MB. Save less of it.")
        if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            from .workbook import workbook_rows

            delimiter, rows = "", workbook_rows(raw, sheet, skip, notes)
        else:
            delimiter, rows = text_rows(decode(raw, encoding, notes), delimiter, skip)
        del raw
        return Data(file.name, rows, delimiter, Options(decimal, codes, dayfirst, skip), notes)
    except ValueError as error:
        raise ValueError(f"Cannot read {file.name}. {error}") from None
