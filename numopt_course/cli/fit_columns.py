"""Which columns ``numopt fit`` uses, and what it says of those that it passes over."""

import argparse
import itertools
import re

import numpy as np

from ..common.types import Array
from ..datafiles.data import Data

#: Stands for the time axis that an instrument's header gives, which is no column of the file.
TIME = -1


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


def _candidates(data: Data) -> list[int]:
    """The columns that x and y may be by default, in order."""
    if data.has_time_axis and data.is_time_series:
        return [TIME, *(j for j in data.numeric if j != data.counter)]
    dates = [data.date_of(j) for j in data.times]
    times = [j for j in data.times if j not in dates]
    # An unnamed column beside named ones is a row number, such as pandas and R write.
    spare = [j for j in data.numeric if data.names[j]]
    spare = spare if len(spare) + len(times) > 1 and spare else list(data.numeric)
    return sorted([*times[:1], *spare]) if len(spare) + len(times) > 1 else list(range(len(data)))


def _repeats(data: Data, j: int) -> bool:
    cells = data.sample(j)
    return len(set(cells)) < len(cells)


def _default_x(data: Data, spare: list[int]) -> int:
    """The first column; but a time in place of a row count, a constant or a coarser time."""
    clocks = [j for j in spare if j in data.clocks]
    is_label = spare[0] in data.counters or data.is_constant(spare[0])
    if is_label and spare[0] not in clocks and clocks and len(spare) > len(clocks) + 1:
        return clocks[0]
    leading = itertools.takewhile(clocks.__contains__, spare[:-1])
    return next((j for j in leading if not _repeats(data, j)), spare[0])


def choose_columns(data: Data, options: argparse.Namespace, free: list[str]) -> dict[str, int]:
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

    if data.has_time_axis:
        roles = {role: TIME if j == data.counter else j for role, j in roles.items()}
    spare = [j for j in _candidates(data) if j not in roles.values()]
    xs = [role for role in roles if not role.startswith(" ")]
    if spare and (not xs or ("x" in free and "x" not in xs and not many)):
        roles["x"], xs = _default_x(data, spare), [*xs, "x"]
    spare = [j for j in spare if j not in (*data.times, *roles.values())]
    if " y" not in roles and spare and xs:
        # Beside a time, neither another clock nor a count of the rows is what was measured.
        has_time = any(roles[x] in data.clocks for x in xs)
        spare = [j for j in spare if not (has_time and j in data.clocks + data.counters)] or spare
        roles[" y"] = next((j for j in spare if j > max(roles[x] for x in xs)), spare[0])
    if " y" not in roles or not xs:
        raise ValueError(f"A fit needs columns for x and y, but the file has {data.listing()}.")
    if roles[" y"] in (roles[x] for x in xs):
        raise ValueError(f"{data.label(roles[' y'])} is chosen as both x and y. Check --x and --y.")
    used = {x: roles[x] for x in xs if x in free} or {x: roles[x] for x in xs}
    return used | {role: j for role, j in roles.items() if role.startswith(" ")}


def _are_readings(cells: list[str]) -> bool:
    """Cells that vary and begin with a digit, such as 45%, may be what was measured."""
    return len(set(cells)) > 1 and all(re.match(r"\W*\d", cell) for cell in cells)


def passed_over(data: Data, roles: dict[str, int], options: argparse.Namespace) -> list[str]:
    """Warnings for the columns that the defaults leave out, and that may be the ones meant."""
    xs, y = [j for role, j in roles.items() if not role.startswith(" ")], roles[" y"]
    has_time, found = any(j == TIME or j in data.clocks for j in xs), list[str]()
    used = {*roles.values(), *(data.date_of(j) for j in roles.values() if j != TIME)}
    for j in (j for j in range(len(data)) if j not in used and data.sample(j)):
        cells, where = data.sample(j), f"column {data.numbers[j]}"
        is_unread = j not in (*data.numeric, *data.times)
        is_time = j in data.clocks or (is_unread and re.search(r"\d:\d\d", cells[-1]))
        if is_time and not options.x and (not has_time or j < max(y, *xs)):
            if data.is_constant(j):
                continue
            why = (
                f": {cells[0][:40]!r} is in no form that can be read" if is_unread else ". See --x"
            )
            # A time that repeats, such as a year beside its months, is only a part of the time.
            is_whole = has_time and not any(x != TIME and _repeats(data, x) for x in xs)
            (data.notes if is_whole else found).append(f"The times in {where} are not used{why}.")
        elif is_unread and j < y and not options.y and _are_readings(cells):
            found.append(f"Passed over {where}: {cells[0][:40]!r} is not a number. See --y.")
    if y in data.clocks and y < min(xs) and not (has_time or options.x or options.y):
        found.append(
            f"The times in column {data.numbers[y]} are taken as y, since the formula names "
            f"another column. To fit against them, use --x {data.numbers[y]} "
            f"--y {data.numbers[xs[0]]}, and write x for the time."
        )
    if data.has_time_axis and not (has_time or options.x):
        found.append("The times that the header gives are not used. For them, use --x time.")
    if not options.y and y != TIME and data.is_constant(y):
        found.append(f"Column {data.numbers[y]} is taken as y, but it never changes. See --y.")
    has_row_names = 0 not in (*data.numeric, *data.times) and not any(data.names)
    if has_row_names and len(data.numeric) > len(data.lines) and not options.y:
        found.append(
            "The table seems to lie on its side, with a quantity in each row, but columns were "
            "fitted. Transpose it in a spreadsheet."
        )
    return found


def restarts(data: Data, j: int, x: Array) -> list[str]:
    """The warning for a time that goes back, as when one run follows another."""
    rows = np.flatnonzero(~np.isnan(x))
    steps = np.diff(x[rows])
    back = rows[1:][steps < 0]
    if j not in data.clocks or not 0 < 4 * len(back) < np.sum(steps > 0):
        return []
    line = data.lines[back[0]]
    return [
        f"The time goes back in line {line}: a new run may begin there, or the clock was changed. "
        "All rows were fitted together. For the first part alone, use "
        f"--skip {line}-{data.lines[-1]}."
    ]
