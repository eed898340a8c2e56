"""Whether a student's spelling of a unit is the one that an exercise asks for.

Nothing is converted, and a symbol's capitals count: mW is not MW.
"""

import re
import unicodedata

#: Each symbol, with its other spellings in any capitals.
_SPELLINGS = {
    "m": "met(er|re)s?",
    "km": "kilomet(er|re)s?",
    "cm": "centimet(er|re)s?",
    "mm": "millimet(er|re)s?",
    "um": "μm|microns?",
    "nm": "nanomet(er|re)s?",
    "ft": "feet|foot",
    "Å": "[aå]ngstr[oö]ms?",
    "s": "sec(ond)?s?",
    "ms": "milliseconds?",
    "ps": "picoseconds?",
    "min": "min(ute)?s?",
    "h": "hours?|hrs?",
    "day": "d|days?",
    "Hz": "hz|hertz",
    "kg": "kg|kilo(gram)?s?",
    "mol": "mol(es?)?",
    "N": "newtons?",
    "kN": "kilonewtons?",
    "kN m": "kn[-.]?m",
    "kPa": "kpa",
    "GPa": "gpa",
    "kJ": "kj",
    "eV": "ev",
    "W": "watts?",
    "MW": "megawatts?",
    "MW h": "(?-i:MWh)",
    "A": "amp(ere)?s?",
    "K": "kelvins?",
    "°C": "((deg(rees?)?|°) ?)?(celsius|c)",
    "°": "deg(rees?)?",
    "%": "per ?cent",
    "$": "dollars?|usd",
    "€": "eur(os?)?",
    "/": "per|for each|an?(?= day| hour)",
}
_FACTOR = re.compile(r"(°C|[^\W\d_]+|[°%$€])(?:(?:\^|\*\*)?(-?\d))?")


def _factors(unit: str) -> list[tuple[str, int]] | None:
    """Each symbol with its power, or None if there is anything else in the text."""
    unit = unicodedata.normalize("NFKC", unit)
    for symbol, spelling in _SPELLINGS.items():
        unit = re.sub(rf"(?i)(?<![^\W\d])(?:{spelling})(?![^\W\d])", symbol, unit)
    unit = re.sub(r"cubic (\w+)", r"\g<1>3", re.sub(r"square (\w+)", r"\g<1>2", unit))
    unit = re.sub(r"(?<=/)\s*\((\w+)/([^\W\d]+)\)", r"\1 \2-1", unit)  # as in W/(m/s)
    if re.search(r"[^\s()\[\]/*·_]", _FACTOR.sub("", re.sub(r"^[\s(]*1/", "", unit))):
        return None
    above, _, below = unit.partition("/")
    return sorted(
        (word.lower().removesuffix("s") if len(word) > 3 else word, sign * int(power or 1))
        for text, sign in ((above, 1), (below, -1))
        for word, power in _FACTOR.findall(text)
    )


def is_unit(text: str, unit: str) -> bool:
    """Is the text this unit, or one of several that are written with | between them?

    >>> is_unit("moles a day", "mol/day"), is_unit("s^-1", "1/s"), is_unit("mm", "m")
    (True, True, False)
    """
    said = _factors(text)
    return bool(said) and any(said == _factors(one) for one in unit.split("|"))


def has_unit(text: str) -> bool:
    """Does the text hold any unit that is known here?"""
    return any(word in _SPELLINGS for word, _ in _factors(text) or [])
