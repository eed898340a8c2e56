"""Units: in a row under the names, or beside each number."""

import re
from collections import Counter

from .cells import BadCells, is_number

_BASE = r"(?:m|s|g|A|K|mol|Hz|N|Pa|J|W|V|F|H|T|Ω|Ω|[oO]hms?|[lL]|M|eV|bar|rad|Bq|lx)"
_UNIT = (
    rf"(?:[pnuµμmcdhkMG]?{_BASE}|°\s?[CF]?|[dD]eg\s?[CF]?|C|h|hrs?|min|secs?|Å|atm|psi|ppm|rpm|dB|in"
    r"|ft|lbf?|[aA]\.?[uU]\.?|%|-|–|units?"
    r"|(?i:second|minute|hour|day|year|count|volt|amp|ampere|gram|met(?:er|re)|degree|kelvin|newton)s?)"
    r"(?:\^?-?[0-9]|[²³⁻¹]+)?"
)
UNITS = re.compile(rf"\(.*\)|\[.*\]|(?:1/)?{_UNIT}(?:[/*· ]{_UNIT}){{0,4}}|")
_QUANTITY = re.compile(
    r"(.{0,40}?[0-9.])\s*((?![eEdD][-+]?[0-9]*$)(?:[^\W\d_]|[°%])[^\s,;:]{0,9}(?: [CF])?)"
)
POWERS = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "c": -2, "d": -1, "": 0}
POWERS |= {"h": 2, "k": 3, "M": 6, "G": 9}


def unit_of(cell: str) -> str:
    """The unit in a cell such as "1.5 mV", or "" if the cell is not a number and a unit."""
    match = _QUANTITY.fullmatch(cell)
    return match[2] if match and is_number(match[1]) else ""


def are_quantities(cells: list[str]) -> bool:
    """Do most of the cells end in a known unit, or all in the same word?"""
    units = Counter(map(unit_of, cells))
    known = sum(count for unit, count in units.items() if unit and UNITS.fullmatch(unit))
    commonest = max((count for unit, count in units.items() if unit), default=0)
    return 2 * known > len(cells) or (commonest > 2 and 2 * commonest > len(cells))


def split_units(cells: list[str]) -> tuple[list[str], list[float], str]:
    """Each cell's number, and the factor that turns it into the column's one unit."""
    parts = [(m[1], m[2]) if (m := _QUANTITY.fullmatch(cell)) else (cell, "") for cell in cells]
    counts = Counter(unit for _, unit in parts)
    unit, factors = counts.most_common(1)[0][0], dict.fromkeys(counts, 1.0)
    prefixed = {each: re.fullmatch(rf"([pnuµμmcdhkMG]?)({_BASE})", each) for each in counts}
    if len(counts) > 1 and (usual := prefixed[unit]):
        unit = usual[2]
        factors = {k: 10.0 ** POWERS[m[1]] for k, m in prefixed.items() if m and m[2] == unit}
    elif len(counts) > 1:
        factors = {unit: 1.0}
    if odd := [i for i, (_, each) in enumerate(parts) if each not in factors]:
        raise BadCells(odd, f"is not in {unit or 'the unit'} as the other cells are. {{skip}}")
    return [number for number, _ in parts], [factors[each] for _, each in parts], unit
