"""Clock times and dates, read as the time since the first."""

import re
from functools import lru_cache

import numpy as np

from ..common.types import Array
from .cells import BadCells

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d{4}-\d\d|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|\d\d?[- /]{_MONTH}[- /](?:\d{{4}}|\d\d)|{_MONTH} \d\d?,? \d{{4}}"
)
_CLOCK = r"(\d{1,3}):([0-5]\d)(?::([0-5]\d|60))?([.,]\d+|:\d{3})? ?([ap]m)?"
_STAMP = re.compile(
    rf"(?=.*\d)\[?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?({_DATE})?"
    rf"(?:(?(1)(?:T|,? +)){_CLOCK} ?(z|utc|(?-i:[A-Z]{{2,3}}T))?(?:([-+])(\d\d):?(\d\d)?)?)?\]?",
    re.IGNORECASE,
)
DAY = 86400


def is_time(cell: str) -> bool:
    return bool(cell and _STAMP.fullmatch(cell))


@lru_cache(maxsize=4096)
def _day(text: str, dayfirst: bool) -> float:
    """A date as a count of days; NaN if it is no date when read in this order."""
    from datetime import datetime

    from dateutil import parser

    first = re.match(r"(\d\d?)[-/.]\d", text)
    try:
        date = parser.parse(text, default=datetime(2000, 1, 1), dayfirst=bool(first and dayfirst))
    except (ValueError, OverflowError):
        return np.nan
    # dateutil swaps the day and month in silence if it has to.
    is_as_asked = not first or int(first[1]) == (date.day if dayfirst else date.month)
    return date.toordinal() if is_as_asked else np.nan


def _days(dates: list[str], dayfirst: bool | None) -> Array:
    orders = (True, False) if dayfirst is None else (dayfirst,)
    readings = [np.array([_day(date, order) for date in dates], dtype=float) for order in orders]
    sound = [days - days[0] for days in readings if not np.isnan(days).any()]
    if not sound:
        bad = min((np.flatnonzero(np.isnan(days)) for days in readings), key=len)
        raise BadCells(bad.tolist(), "is not a date in the form of the others. {skip}")
    if len(sound) > 1 and (sound[0] != sound[1]).any():
        raise BadCells(
            [int(np.argmax(sound[0] != sound[1]))],
            "is ambiguous: the day or the month could come first. Say which, with dayfirst=True or "
            "False (--day-first or --month-first on the command line).",
        )
    return np.asarray(sound[0])


def _past_midnight(seconds: Array, period: float) -> Array:
    """A clock that goes back by most of its period has started again."""
    steps = np.diff(seconds)
    way = -1 if (steps < 0).sum() > (steps > 0).sum() else 1
    turns = (way * steps < -period / 2) & (seconds.max() < period)
    if (back := np.flatnonzero((way * steps < -period / 24) & ~turns) + 1).size:
        raise BadCells(back.tolist(), "goes back in time. Add the dates, or AM and PM. {skip}")
    return np.asarray(seconds + way * period * np.append(0, np.cumsum(turns)))


def as_times(cells: list[str], heading: str, dayfirst: bool | None) -> tuple[Array, str, str]:
    """The time since the first cell; its unit, "s" or "days"; and any remark on the reading."""
    found = [_STAMP.fullmatch(cell) for cell in cells]
    has_date = 2 * sum(bool(m and m[1]) for m in found) > len(cells)
    if bad := [i for i, m in enumerate(found) if not m or bool(m[1]) != has_date]:
        raise BadCells(bad, "is not a time or date like the others. {skip}")
    stamps = [m.groups("") for m in found if m]
    # A zone's name does not tell its offset, so names that differ cannot be reconciled.
    zones = ["" if s[7] or s[6].upper() in ("Z", "UTC", "GMT") else s[6] for s in stamps]
    if bad := [i for i, name in enumerate(zones) if name != zones[0]]:
        raise BadCells(bad, "is in another time zone. Write the zones as offsets: +01:00. {skip}")
    is_short = not has_date and not any(stamp[3] or stamp[5] for stamp in stamps)
    is_minutes = is_short and bool(
        any(stamp[4] for stamp in stamps) or re.search("m:s|min:|sec", heading, re.IGNORECASE)
    )
    seconds, fractions = np.empty(len(cells)), np.empty(len(cells))
    for i, stamp in enumerate(stamps):
        _, hour, minute, second, fraction, half, _, sign, zone, zone_minute = stamp
        hours = int(hour or 0) if not half else int(hour) % 12 + 12 * (half.lower() == "pm")
        minutes = 60 * hours + int(minute or 0)
        minutes -= int(sign + "1") * (60 * int(zone or 0) + int(zone_minute or 0))
        seconds[i] = minutes * (1 if is_minutes else 60) + int(second or 0)
        fractions[i] = float("0." + fraction[1:])
    if has_date:
        days = _days([stamp[0] for stamp in stamps], dayfirst)
        if not (seconds.any() or fractions.any()):
            return days, "days", ""
        seconds += DAY * days
    else:
        seconds = _past_midnight(seconds, 3600 if is_minutes else DAY)
    remark = f", read as {'minutes:seconds' if is_minutes else 'hours:minutes'}" * is_short
    return (seconds - seconds[0]) + (fractions - fractions[0]), "s", remark
