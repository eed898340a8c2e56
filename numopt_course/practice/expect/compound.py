"""Checks on answers that have several parts or rows."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import Any

from ...common.console import describe
from ..credit import Excused, Focus
from ..feedback import Wrong
from ..plain import is_result
from .naming import named
from .quoted import label_of, opened, units_in
from .reading import ANSWER, filled, judged, sentence, that, unquoted
from .values import Mistakes, close, number
from .words import choice


def _keys(entries: Collection[str], names: Sequence[str]) -> dict[str, str]:
    """The student's key for each name that has just one: "Radius", "best radius", "r", "τ"."""
    keys = {name: name for name in names if name in entries}

    def initial(key: str, name: str) -> bool:
        if len(key) == 1 and unicodedata.name(key, "") == f"GREEK SMALL LETTER {name.upper()}":
            return True
        short, long = sorted((key.strip().casefold(), name.casefold()), key=len)
        return len(short) == 1 and long.startswith(short)

    for matches in (lambda key, name: named(key, names) == name, initial):
        spare = [key for key in entries if key not in keys.values()]
        pairs = [
            (k, name) for k in spare for name in names if name not in keys and matches(k, name)
        ]
        keys |= {n: k for k, n in pairs if sum(k == key or n == name for key, name in pairs) == 1}
    return keys


def _listed(value: Any) -> Any:
    """Plain data, with a text such as "r = 2 m, cost = 3" cut into its entries."""
    value = unquoted(value)
    entries = opened(value, "") if isinstance(value, str) else None
    return entries if isinstance(entries, list) else value


def _arranged(entries: Sequence[Any], names: Sequence[str]) -> list[Any]:
    """One entry for each name: in order, except where a label such as "cost = 3" says which."""
    labels = [label_of(entry) for entry in entries]
    places = {name: labels.index(key) for name, key in _keys({*labels} - {""}, names).items()}
    rest = (entry for k, entry in enumerate(entries) if k not in places.values())
    found = {name: entries[places[name]] if name in places else next(rest) for name in names}
    # A label that is the part's own name has now done its work.
    return [
        re.sub(rf"^{re.escape(name)} *[=:]", "", entry) if name in places else entry
        for name, entry in found.items()
    ]


def _split(answer: Any, names: Sequence[str], name: str, strict: bool) -> list[Any]:
    filled(answer, name)
    # The parts of a dictionary or a list stay as they were given, for a check's own use.
    usual = type(answer) in (dict, list, tuple)
    whole = answer if usual else _listed(answer)
    if isinstance(whole, list | tuple) and len(whole) == 1 < len(names):
        whole = _listed(whole[0])
    if is_result(whole) and not {*names} <= {*whole}:
        return [whole] * len(names)  # each part takes its own field, or says what to change
    if isinstance(whole, dict):
        entries = {str(key): value for key, value in whole.items()}
        keys = _keys(entries, names)
        if strict and (missing := [f'"{part}"' for part in names if part not in keys]):
            spare = [describe(key) for key in entries if key not in keys.values()]
            advice = f"Use that name in place of {' or '.join(spare[:5])}." if spare else "Add it."
            raise Wrong(sentence(f"{name} has no entry called {' or '.join(missing)}. {advice}"))
        for part, key in keys.items():
            stated = units_in(key) if key != part else []
            if stated and isinstance(value := unquoted(entries[key]), int | float | list):
                entries[key] = f"in {stated[0]} = {value}"  # so that "radius (mm)" is read as mm
        return [entries[keys[part]] if part in keys else ... for part in names]
    if isinstance(whole, list | tuple) and len(whole) > len(names) == 2:
        word, *point = map(unquoted, whole)
        if isinstance(word, str) and all(isinstance(x, int | float) for x in point):
            return [word, point]  # (cause, x1, x2) for (cause, [x1, x2])
    form = ", ".join(f'"{part}": ...' for part in names)
    found = describe(answer)
    that(
        isinstance(whole, list | tuple) and len(whole) == len(names),
        sentence(f"{name} should have {len(names)} parts, as in {{{form}}}, but it is {found}."),
    )
    return _arranged(whole, names)


def parts(answer: Any, *names: str, name: str = ANSWER) -> list[Any]:
    """Take apart a dictionary with these keys, or a tuple or list in this order."""
    if isinstance(answer, Excused):
        return [Excused(...)] * len(names)
    if isinstance(answer, Focus):
        answer.names, values = names, _split(answer.answer, names, name, strict=False)
        return [v if k == answer.part else Excused(v) for k, v in enumerate(values)]
    return _split(answer, names, name, strict=True)


def _cells(row: Any, step: int, columns: Sequence[str]) -> list[Any]:
    """A row's cells, with a point such as (x1, x2) spread out and any step number dropped."""
    filled(row, f"row {step}")
    row = _listed(row)
    if isinstance(row, dict):
        keys = _keys(row, columns)
        row = [row[keys[c]] for c in columns] if len(keys) == len(columns) else [*row.values()]
    nested = [unquoted(cell) for cell in row] if isinstance(row, list) else [row]
    cells = [one for cell in nested for one in (cell if isinstance(cell, list) else [cell])]
    cells = cells[1:] if len(cells) == len(columns) + 1 and cells[0] == step else cells
    that(
        len(cells) == len(columns),
        f"Row {step} should be ({', '.join(columns)}), but it is {describe(row)}.",
    )
    return _arranged(cells, columns)


def table(
    answer: Any,
    right: Sequence[Sequence[Any]],
    columns: Sequence[str],
    *,
    options: Collection[str] = (),
    rtol: float = 1e-4,
    atol: float = 0.0,
    mistakes: Mistakes = None,
    name: str = ANSWER,
) -> None:
    """Rows of numbers or words, one a step. Names the first cell that is wrong.

    ``options`` are the words that a cell may hold. A mistake is a whole table, and is recognised
    if it has the first wrong row. ``{step}`` in its message becomes that row's number, from 1.
    """
    tables = [right, *(mistakes or {}).values()]
    known = {cell for rows in tables for row in rows for cell in row if isinstance(cell, str)}

    def read(cell: Any, model: Any, label: str) -> Any:
        if not isinstance(model, str):
            return number(cell, name=label)
        filled(cell, label)
        text = f"{cell:g}" if isinstance(cell, float) else str(cell)
        return choice(cell, options, name=label) if options else named(text, known) or text

    def same(cell: Any, wanted: Any) -> bool:
        words = isinstance(wanted, str) or isinstance(cell, str)
        return bool(cell == wanted) if words else close(cell, wanted, rtol, atol)

    answer = judged(answer, right)
    filled(answer, name)
    rows = _listed(answer)
    if isinstance(rows, dict) and not is_result(rows):
        lists = all(
            isinstance(column, list) and len(column) == len(right) for column in rows.values()
        )
        by_column = lists and len(_keys(rows, columns)) == len(columns)
        if by_column:
            rows = {k: {key: rows[key][k] for key in rows} for k in range(len(right))}
        rows = [*rows.values()]
    form = sentence(f"{name} should be a list of {len(right)} rows, each ({', '.join(columns)})")
    that(not is_result(rows), f"{form}, not a routine's whole result. Type in the rows.")
    that(isinstance(rows, list), f"{form}, but it is {describe(answer)}.")
    start = " Leave out the start, and any later steps." if len(rows) > len(right) else ""
    that(len(rows) == len(right), f"{form}, but it has {len(rows)}.{start}")
    for step, (row, wanted) in enumerate(zip(rows, right, strict=True), start=1):
        if isinstance(row, str) and isinstance(wanted[0], str):  # as in "reflect (1, 2)"
            row = re.sub(r"^([a-zA-Z ]+):? +(?=[-(\[\d])", r"\1, ", row)
        cells = [
            read(cell, model, f"the {column} of step {step}")
            for cell, model, column in zip(_cells(row, step, columns), wanted, columns, strict=True)
        ]
        wrong = [c for c, a, b in zip(columns, cells, wanted, strict=True) if not same(a, b)]
        if wrong:
            for message, mistaken in (mistakes or {}).items():
                matches = len(mistaken) >= step and all(map(same, cells, mistaken[step - 1]))
                that(not matches, message.replace("{step}", str(step)))
            that(
                not all(map(same, cells[::-1], wanted)),
                f"Row {step} is in the wrong order. Write ({', '.join(columns)}).",
            )
            before = "The steps before it are right." if step > 1 else ""
            raise Wrong(f"At step {step}, {wrong[0]} is not right. {before}".strip())
