"""The data of ``numopt fit``: its options, and reading the columns."""

import argparse
import re
import warnings
from typing import NamedTuple

from ..common.types import Array
from ..datafiles.data import BLANKS, Data, DataWarning
from ..datafiles.reading import read_data
from .fit_columns import TIME, choose_columns, passed_over, restarts


class _Lines:
    """The lines named by text such as 1-3,40."""

    def __init__(self, text: str) -> None:
        parts = [re.fullmatch(r"\s*([0-9]+)(?:-([0-9]+))?\s*", part) for part in text.split(",")]
        self.runs = [range(int(p[1]), int(p[2] or p[1]) + 1) for p in parts if p]
        if len(self.runs) < len(parts) or not all(self.runs):
            raise argparse.ArgumentTypeError("give line numbers, such as 7 or 1-3,40")

    def __contains__(self, line: object) -> bool:
        return any(line in run for run in self.runs)


def add_data_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "the columns, by name or by number as in a spreadsheet"
    ).add_argument
    add("-x", "--x", action="append", metavar="COLUMN", help="default: the time, or the first")
    add(
        "-y", "--y", metavar="COLUMN", help="the measurements (default: the next column of numbers)"
    )
    add("--sigma", metavar="COLUMN", help="the uncertainty of each measurement")
    add("--sigma-x", metavar="COLUMN", help="the uncertainty of each x")
    add("--missing", action="append", default=[], metavar="CODE", help="drop rows with this code")
    add("--nan-policy", choices=("raise", "omit"), help="omit drops rows with NaN or empty cells")
    add = parser.add_argument_group("for a file that cannot be read without help").add_argument
    add("--skip", type=_Lines, default=(), metavar="LINES", help="lines to leave out: 1-3,40")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--delimiter", metavar="CHARACTER", help="what separates cells; or tab, or space")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--sheet", metavar="NAME", help="a workbook's sheet")
    for first, value in (("day", True), ("month", False)):
        add(
            f"--{first}-first", dest="dayfirst", action="store_const", const=value, help="in a date"
        )


class Chosen(NamedTuple):
    """The columns of a fit: the predictors by name, then "y" and any "sigma" and "sigma_x"."""

    data: Data
    predictors: dict[str, Array]
    measured: dict[str, Array]
    #: Each one's role and its label, in that order.
    labels: list[tuple[str, str]]
    warnings: list[str]


def read_columns(options: argparse.Namespace, free: list[str]) -> Chosen:
    """``free`` holds the formula's names that have no value yet: each may be a column."""
    delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(options.delimiter, options.delimiter)
    data = read_data(
        options.file,
        skip=options.skip,
        decimal=options.decimal,
        delimiter=delimiter,
        encoding=options.encoding,
        sheet=options.sheet,
        missing=[*map(str.strip, options.missing), *BLANKS * (options.nan_policy == "omit")],
        dayfirst=options.dayfirst,
    )
    roles, columns, faults = choose_columns(data, options, free), {}, []
    doubts = passed_over(data, roles, options)
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", DataWarning)
        for role, j in roles.items():
            try:
                if j == TIME:
                    columns[role] = data.time_axis()
                elif role.startswith(" "):
                    columns[role] = data[j]
                else:
                    columns[role] = data.as_axis(j)
                    doubts += restarts(data, j, columns[role])
            except ValueError as error:
                faults.append(str(error))
    if faults:
        raise ValueError("\n".join(faults))
    return Chosen(
        data,
        {role: column for role, column in columns.items() if not role.startswith(" ")},
        {role.strip(): column for role, column in columns.items() if role.startswith(" ")},
        [(role.strip(), "time" if j == TIME else data.label(j)) for role, j in roles.items()],
        [*doubts, *dict.fromkeys(str(warning.message) for warning in heard)],
    )
