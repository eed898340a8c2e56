"""The warning for a^b^c, which mathematics groups from the right and MATLAB from the left."""

import inspect
import warnings
from collections.abc import Sequence
from functools import reduce

from .characters import RAISED
from .tokens import Node


class PowerChainWarning(UserWarning):
    """A formula has a chain of powers, which can be read in two ways."""


def two_readings(text: str, power: Sequence[Node]) -> str | None:
    """Both readings of the tokens of a power, in words; or None if it has only one.

    A chain of ** is Python's, and in 2^x² the superscript can belong only to x.
    """
    links, signs, depth = [""], [], 0
    for token in power:
        depth += (token.word in ("(", "[")) - (token.word in (")", "]"))
        if token.word == "^" and depth == 0:
            links.append("")
            signs.append(text[token.at])
        else:
            links[-1] += token.word
    if set(signs) == {"*"} or all(sign in RAISED for sign in signs[1:]):
        return None
    links = [link if len(link) <= 30 else "(...)" for link in links]
    from_right = reduce(lambda top, base: f"{base}^({top})", links[-3::-1], "^".join(links[-2:]))
    from_left = reduce(lambda base, top: f"({base})^{top}", links[2:], "^".join(links[:2]))
    return (
        f"{'^'.join(links)} is read as {from_right}, as in mathematics and Python, but MATLAB "
        f"groups powers from the left: {from_left}."
    )


def warn_of(readings: Sequence[str]) -> None:
    """Warn once, at the line outside this package that handed over the formula."""
    package, frame, level = __name__.partition(".")[0], inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == package:
        frame, level = frame.f_back, level + 1
    more = f" The formula has {len(readings) - 3} more such chain(s)." * (len(readings) > 3)
    message = f"{' '.join(readings[:3])}{more} Add parentheses to say which you mean."
    warnings.warn(message, PowerChainWarning, stacklevel=level)
