"""What the lines around a table say about it: codes for missing values, and a time axis."""

import re
from typing import NamedTuple

import numpy as np

from ..common.types import Array
from .cells import BadCells, tidy
from .text import Row
from .units import POWERS, split_units

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_ABOUT_GAPS = re.compile(r"missing|no.?data|fill.?value|absent|invalid|undefined|not avail", re.I)
_AS_A_CODE = re.compile(r"code|flag|mark|written|denoted|indicated|_value|fillvalue|value *=", re.I)
_NINES = re.compile(
    r"-9\.9+|-?99+(\.9+)?|-999+\.\d+|-?(888+|777+7)|-12[78]|-?3276[78]|65535|-?214748364[78]"
)
_START = re.compile(r"(?:x|time)?[ _]?(?:start|origin|zero)(?:[ _]?time)?|[tx]0", re.I)
_STEP = re.compile(
    r"(?:x|time|sampl\w+)?[ _]?(?:incr(?:ement)?|interval|period)|d(?:elta)?[ _]?[tx]|[tx][ _]?inc",
    re.I,
)
_RATE = re.compile(r"sampl\w+[ _]?(?:rate|frequency)", re.I)
_FACTORS = [
    re.compile(rf"{of}[ _]?(?:factor|mult(?:iplier)?)", re.I) for of in ("x", "y", r"scal\w+")
]
_PER_SECOND = re.compile(r"([kMG]?)(?:Hz|Sa?/s|sps|SPS)")


def _looks_like_a_code(value: float) -> bool:
    return abs(value) >= 1e20 or bool(_NINES.fullmatch(f"{value:.12g}"))


def declared_codes(rows: list[Row]) -> dict[float, int]:
    """The numbers that the file says stand for missing values, each with the line that says so."""
    codes: dict[float, int] = {}
    for line, cells in rows:
        whole = re.sub(r"(?<=\d),(?=\d)", ".", tidy(" ".join(cells))[:500])
        for text in re.split(r"(?<=[a-z]{4})\. ", whole) if _ABOUT_GAPS.search(whole) else ():
            values = list(map(float, re.findall(rf"(?<![\w.]){_NUMBER}(?!\w)", text)))
            # A line may also name a year, or count the gaps.
            is_plain = len(values) == 1 and _AS_A_CODE.search(text)
            is_about = _ABOUT_GAPS.search(text)
            codes |= {
                v: line
                for v in values
                if (is_about and (is_plain or v < 0)) or _looks_like_a_code(v)
            }
    return codes


def suspect_codes(values: Array) -> list[float]:
    """Values such as -99.99 that stand well outside the rest of their column."""
    known, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    ends = [v for v in np.unique([*known[:3], *known[-3:]]).tolist() if _looks_like_a_code(v)]
    # So may any whole number that recurs far below readings that are never negative.
    is_low = len(known) > 5 and known[0] < -np.ptp(known[1:]) / 2 and known[1] >= 0
    if is_low and counts[0] > 1 and known[0] % 1 == 0 and known[0] not in ends:
        ends.insert(0, float(known[0]))
    rest = known[~np.isin(known, ends)]
    if not rest.size:
        return []
    # Beside numbers that are all positive, a negative code need not be far off to be out of place.
    margin = np.ptp(rest) / 2
    low = max(rest[0] - margin, 0) if rest[0] >= 0 else rest[0] - margin
    return [v for v in ends if not low <= v <= rest[-1] + margin]


class Sampling(NamedTuple):
    """An instrument's time axis: the step; and the first sample's time and the unit, if given."""

    start: float | None
    step: float
    unit: str
    line: int


def _setting(rows: list[Row], label: re.Pattern[str]) -> tuple[float, str, int] | None:
    """The number beside a label or under it, with its unit and line."""
    for (line, cells), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=False):
        for j, cell in enumerate([*cells[:50], " ".join(cells[:50])]):
            name, *inside = re.split("[:=]", cell.lstrip("#% "), maxsplit=1)
            name, *brackets = re.split(r"[(\[]", name, maxsplit=1)
            if label.fullmatch(name.strip()):
                for text in [*inside, *cells[j + 1 : j + 2], *below[j : j + 1]]:
                    if found := re.fullmatch(
                        rf"({_NUMBER}) ?([^\W\d]*(?:/s)?)", tidy(text).replace(",", ".")
                    ):
                        return float(found[1]), found[2] or "".join(brackets).strip(")] "), line
    return None


def scale_factors(rows: list[Row]) -> dict[int, float]:
    """By line, the factors other than 1 that these lines say the numbers need."""
    found = filter(None, (_setting(rows, label) for label in _FACTORS))
    return {line: factor for factor, _, line in found if factor != 1}


def sampling(rows: list[Row]) -> Sampling | None:
    """The time axis that these lines give, if they give a step."""
    step, start = _setting(rows, _STEP), _setting(rows, _START)
    rate = _setting(rows, _RATE)
    if not step and rate and rate[0] and (hertz := _PER_SECOND.fullmatch(rate[1] or "Hz")):
        step = 10.0 ** -POWERS[hertz[1]] / rate[0], "s", rate[2]
    if not step or step[0] <= 0:
        return None
    if not (start and start[1] and step[1]):
        return Sampling(start[0] if start else None, *step)
    try:
        _, factors, _ = split_units([f"1 {start[1]}", f"1 {step[1]}"])
    except BadCells:
        return Sampling(None, *step)
    return Sampling(start[0] * factors[0] / factors[1], *step)
