"""What the lines around a table say about it: codes for missing values, and a time axis."""

import re
from typing import NamedTuple

import numpy as np

from ..common.types import Array
from .cells import tidy
from .text import Row

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_ABOUT_GAPS = re.compile(r"missing|no.?data|fill.?value|absent|invalid|undefined|not avail", re.I)
_AS_A_CODE = re.compile(r"code|flag|mark|written|denoted|indicated|_value|fillvalue|value *=", re.I)
_NINES = re.compile(r"-9\.9+|-?99+(\.9+)?|-?(888+|777+7)|-?3276[78]|65535|-?214748364[78]")
_START = re.compile(r"(?:x|time)?[ _]?(?:start|origin|zero)(?:[ _]?time)?|[tx]0", re.I)
_STEP = re.compile(
    r"(?:x|time|sampl\w+)?[ _]?(?:incr(?:ement)?|interval|period)|d(?:elta)?[ _]?[tx]", re.I
)


def _looks_like_a_code(value: float) -> bool:
    return abs(value) >= 1e20 or bool(_NINES.fullmatch(f"{value:.12g}"))


def declared_codes(rows: list[Row]) -> dict[float, int]:
    """The numbers that the file says stand for missing values, each with the line that says so."""
    codes: dict[float, int] = {}
    for line, cells in rows:
        text = tidy(" ".join(cells))[:500]
        if _ABOUT_GAPS.search(text):
            values = list(map(float, re.findall(rf"(?<![\w.]){_NUMBER}(?!\w)", text)))
            # A line may also name a year, or count the gaps.
            is_plain = len(values) == 1 and _AS_A_CODE.search(text)
            codes |= {v: line for v in values if is_plain or v < 0 or _looks_like_a_code(v)}
    return codes


def suspect_codes(values: Array) -> list[float]:
    """Values such as -99.99 that stand well outside the rest of their column."""
    known = np.unique(values[~np.isnan(values)])
    ends = [v for v in np.unique([*known[:3], *known[-3:]]).tolist() if _looks_like_a_code(v)]
    rest = known[~np.isin(known, ends)]
    if not rest.size:
        return []
    # Beside numbers that are all positive, a negative code need not be far off to be out of place.
    margin = np.ptp(rest) / 2
    low = max(rest[0] - margin, 0) if rest[0] >= 0 else rest[0] - margin
    return [v for v in ends if not low <= v <= rest[-1] + margin]


class Sampling(NamedTuple):
    """An instrument's time axis: the time of sample 0, the step, and the unit if it is given."""

    start: float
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
                        rf"({_NUMBER}) ?([^\W\d]*)", tidy(text).replace(",", ".")
                    ):
                        return float(found[1]), found[2] or "".join(brackets).strip(")] "), line
    return None


def sampling(rows: list[Row]) -> Sampling | None:
    """The time axis that these lines give, if they give a step."""
    step, start = _setting(rows, _STEP), _setting(rows, _START)
    if not step or step[0] <= 0:
        return None
    if start and start[1] != step[1]:  # one has a unit that the other lacks
        return Sampling(0.0, *step) if start[1] and step[1] else Sampling(start[0], *step)
    return Sampling(start[0] if start else 0.0, *step)
