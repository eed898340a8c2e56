"""The data of ``numopt fit``: reading the file, and choosing its columns."""

import argparse
import re
import warnings
from typing import NamedTuple

from ..common.types import Array
from ..datafiles.data import BLANKS, Data, DataWarning
from ..datafiles.reading import read_data

#: Stands for the time axis that an instrument's header gives, which is no column of the file.
TIME = -1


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


def _positions(data: Data, choices: list[tuple[str, str]]) -> list[int]:
    """Columns by name, or by their numbers in a spreadsheet. Each choice comes with its role."""

    def is_number(role: str, choice: str) -> bool:
        # Under a row of units, numbered channels follow the time: --x 1 is still column 1.
        is_name = choice in data.names and not ((role, choice) == ("x", "1") and any(data.units))
        return bool(re.fullmatch("[0-9]{1,9}", choice)) and not is_name

    numbers = [int(choice) for role, choice in choices if is_number(role, choice)]
    if 0 in numbers:
        raise ValueError(f"Columns count from 1: {data.listing()}.")
    counted = list(data.numbers)
    if empty := [n for n in numbers if n not in counted and n < counted[-1]]:
        if max(numbers) > len(data):
            raise ValueError(f"Column {empty[0]} is empty. The file has {data.listing()}.")
        data.notes.append(f"Column {empty[0]} is empty, so your numbers count only the others.")
        counted = list(range(1, len(data) + 1))
    found = []
    for role, choice in choices:
        if is_number(role, choice):
            found.append(
                counted.index(int(choice)) if int(choice) in counted else data.position(len(data))
            )
        elif choice == "time" and data.has_time_axis:
            found.append(TIME)
        else:
            found.append(j := data.position(choice))
            if choice.isdigit():
                data.notes.append(
                    f"{choice} is taken as a heading: that of column {data.numbers[j]}."
                )
    return found


def _named(data: Data, name: str) -> int | None:
    try:
        return data.position(name)
    except ValueError:
        return None


def _roles(data: Data, options: argparse.Namespace, free: list[str]) -> dict[str, int]:
    """The column for each name in the formula that is data, and for y and the uncertainties."""
    many = len(options.x or []) > 1
    choices = [(f"x{k}" if many else "x", c) for k, c in enumerate(options.x or [], 1)]
    others = ("y", "sigma", "sigma_x")
    choices += [(f" {role}", c) for role in others if (c := getattr(options, role)) is not None]
    roles = dict(zip((role for role, _ in choices), _positions(data, choices), strict=True))
    for name in free:
        # Case counts here, so that a parameter v is not taken for a column V. With x in the
        # formula and no starts, a column that shares a parameter's name is not data either.
        j = _named(data, name)
        is_data = name == "x" or (j is not None and name in data.label(j))
        if (
            name not in roles
            and j is not None
            and is_data
            and (options.starts or "x" not in free or name == "x")
        ):
            roles[name] = j
    if " y" not in roles and (y := _named(data, "y")) is not None and y not in roles.values():
        roles[" y"] = y

    # An unnamed column beside named ones is a row number, such as pandas and R write.
    times = [j for j in data.times if j + 1 not in data.times]  # a date goes with the time after it
    spare = [j for j in data.numeric if data.names[j]]
    spare = spare if len(spare) + len(times) > 1 and spare else list(data.numeric)
    spare = sorted([*times[:1], *spare]) if len(spare) + len(times) > 1 else list(range(len(data)))
    if data.has_time_axis:
        counter = data.numeric[0] if len(data.numeric) > 1 else None
        spare = [TIME, *(j for j in data.numeric if j != counter)]
        roles = {role: TIME if j == counter else j for role, j in roles.items()}
    spare = [j for j in spare if j not in roles.values()]
    xs = [role for role in roles if not role.startswith(" ")]
    if spare and (not xs or ("x" in free and "x" not in xs and not many)):
        roles["x"], xs = spare.pop(0), [*xs, "x"]
    spare = [j for j in spare if j not in times]
    if " y" not in roles and spare and xs:
        roles[" y"] = next((j for j in spare if j > max(roles[x] for x in xs)), spare[0])
    if " y" not in roles or not xs:
        raise ValueError(f"A fit needs columns for x and y, but the file has {data.listing()}.")
    if roles[" y"] in (roles[x] for x in xs):
        raise ValueError(f"{data.label(roles[' y'])} is chosen as both x and y. Check --x and --y.")
    if not options.x and (passed := [j for j in times if j not in roles.values()]):
        data.notes.append(f"The times in column {data.numbers[passed[0]]} are not used. See --x.")
    used = {x: roles[x] for x in xs if x in free} or {x: roles[x] for x in xs}
    return used | {role: j for role, j in roles.items() if role.startswith(" ")}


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
    roles, columns, faults = _roles(data, options, free), {}, []
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", DataWarning)
        for role, j in roles.items():
            try:
                columns[role] = data.time_axis() if j == TIME else data[j]
            except ValueError as error:
                faults.append(str(error))
    if faults:
        raise ValueError("\n".join(faults))
    return Chosen(
        data,
        {role: column for role, column in columns.items() if not role.startswith(" ")},
        {role.strip(): column for role, column in columns.items() if role.startswith(" ")},
        [(role.strip(), "time" if j == TIME else data.label(j)) for role, j in roles.items()],
        [str(warning.message) for warning in heard],
    )
