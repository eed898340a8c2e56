"""Plain characters for those that PDFs and word processors paste."""

import re
import unicodedata
from collections.abc import Iterator

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ˣʸᶻᵗⁿ"

_LOOK_ALIKES = {
    "-": "−–—‐‑‒―˗﹣",
    "*": "×·⋅∗∙•⨯✕⁎⋆\N{INVISIBLE TIMES}",
    "/": "÷∕⁄",
    "^": "ˆ˄∧",
    "'": "’‘′",
    " ": "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\N{FUNCTION APPLICATION}",
    " sqrt ": "√",
    " Inf ": "∞",
}
_PLAIN = {pasted: plain for plain, all_pasted in _LOOK_ALIKES.items() for pasted in all_pasted}
#: Mathematical italic, bold and so on, ligatures, full-width forms and subscripts. Any other
#: letter, such as µ, stays as it is, because a parameter may be named with it.
_STYLED = re.compile("[\U0001d400-\U0001d7ffℎℯⅇ\ufb00-\ufb06\uff01-\uff3a\uff3e-\uff5a₀-₉]")
_FRACTION = re.compile("[¼-¾⅐-⅞]")


def _pieces(text: str) -> Iterator[str]:
    """What to write for each character."""
    for before, c, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if c.isascii():
            yield c
            continue
        usual = unicodedata.normalize("NFKC", c).replace("−", "-").replace("⁄", "/")
        if c in RAISED:
            # A run of superscripts is one exponent. In ⁻ˣ², the 2 is the power of x.
            opening = "^(" if before not in RAISED else "^" * (before.isalpha() and c.isdigit())
            yield opening + usual + ")" * (after not in RAISED)
        elif c == "\N{COMBINING CIRCUMFLEX ACCENT}" and (after.isalnum() or after == "("):
            yield "^"  # with nothing right after it, it is a hat on the letter before
        elif _FRACTION.match(c):
            yield f"({usual})"
        else:
            yield usual if _STYLED.match(c) else _PLAIN.get(c, c)


def in_plain_characters(text: str) -> tuple[str, list[int]]:
    """The text as it would be typed, and for each character and the end, its place in ``text``."""
    pieces = list(_pieces(text))
    places = [at for at, piece in enumerate(pieces) for _ in piece]
    return "".join(pieces), [*places, len(text)]
