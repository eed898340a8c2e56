"""Numbers inside text, such as "r = 0.23 m".

A label or a unit is dropped only where the number means the same without it.
"""

import re

from .naming import words_of
from .units import has_unit, is_unit

#: The longest text that is taken apart.
_LONGEST = 2000
_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+))(?:(?:[eE]|\s*[x×*·]\s*10(?:\^|\*\*))([-+]?\d+)|/([1-9]\d*))?"
_QUANTITY = re.compile(
    rf"(?P<before>[^-+.\d(\[]*)(?P<body>{_NUMBER}|[(\[].*[)\]])"
    rf"(?:\s*(?:±|\+/?-)\s*{_NUMBER})?(?P<after>.*)",
    re.S,
)
_LABELLED = re.compile(r"([^=]*)(?:==?|[:≈]|\b(?:is|are|at)\b(?=.*\d))(.*)", re.S)
#: A letter, with any number: x, x1, x[1], λ.
_SYMBOL = r"(?:[^\W\d_]|alpha|beta|delta|kappa|lambda|sigma|tau|nu)(?:_?\d+|\[\d\])?"
#: Words that may be in the label of any number.
_NEUTRAL = {"the", "my", "it", "answer", "result", "value", "best", "opt", "optimal", "final"}
_SIGNS = str.maketrans("\u2212\u2013⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "---0123456789")


def pieces(text: str) -> list[str]:
    """The entries of a list that is written out, as in "(1, 2) and 3"."""
    found, depth = [""], 0
    for token in re.split(r"([,;\n()\[\]]|\band\b)", text):
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if not depth and token in (",", ";", "\n", "and"):
            found.append("")
        else:
            found[-1] += token
    return [piece.strip() for piece in found if piece.strip()]


def label_of(value: object) -> str:
    """The "x1" of "x1 = 2". Empty if there is none."""
    match = isinstance(value, str) and _LABELLED.fullmatch(value[:_LONGEST])
    return match[1].strip() if match else ""


def units_in(label: str) -> list[str]:
    """The units that a label states, as "r (m)", "r in feet" and "r_mm" do."""
    name, *stated = re.split(r"\bin\b|\s(?=[(\[])", label, maxsplit=1)
    # After a name, "min" is the minimum and not minutes.
    ends = re.findall(r"[_/(\[ ](\w\w+)", name)
    return stated + [end for end in ends if end != "min" and has_unit(end)]


def _only_names(label: str, unit: str, name: str) -> bool:
    """Is this label at most a symbol, words of the number's name, and the right unit?

    Any other word may be a unit or another quantity, as in "K_MPa" and "diameter".
    """
    for gap in re.finditer(r"\bin\b|[_/(\[ ]", label):
        if is_unit(label[gap.end() :], unit):
            label = label[: gap.start()]
            break
    if unit and re.search(r"_([^\W\d_]|min)\b", label):  # it may be another unit: tau_s, t_min
        return False
    known = _NEUTRAL | {*words_of(name)}
    rest = re.sub(r"[^\W_]+", lambda word: "" if word[0].casefold() in known else word[0], label)
    return bool(re.fullmatch(rf"[\s_]*(?:{_SYMBOL}(?:min)?)?(?:_[a-z]|_min)?[\s_*'\u2032]*", rest))


def _spaced(text: str) -> bool:
    """Is this several numbers with only spaces between them, as NumPy prints them?"""
    return len(text.split()) > 1 and all(re.fullmatch(_NUMBER, one) for one in text.split())


def opened(text: str, unit: str, name: str = "") -> float | list[str] | None:
    """The number in a text, or the entries of its list. None if more in it may matter.

    >>> opened("r = 0.23 metres", "m"), opened("x = (1, 2)", ""), opened("0.23 mm", "m")
    (0.23, ['1', '2'], None)
    """
    if len(text) > _LONGEST:
        return None
    text = re.sub(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).translate(_SIGNS).strip().removesuffix(".")
    if len(entries := pieces(text)) > 1:
        return entries
    if labelled := _LABELLED.fullmatch(text):
        if not _only_names(labelled[1].strip(), unit, name):
            return None
        text = labelled[2]
    if _spaced(text):
        return text.split()
    if "error" in name:  # before any other number, this would leave its sign open
        text = re.sub(r"^\s*(±|\+/?-)", "", text)
    match = _QUANTITY.fullmatch(re.sub(r"(?i)^\s*(about|approx(imately|\.)?|roughly|~)", "", text))
    if not match:
        return None
    stated = " ".join(match.group("before", "after")).strip()  # as in "€52 per m³"
    if stated and not is_unit(stated, unit):
        return None
    if number := re.fullmatch(_NUMBER, match["body"]):
        return float(f"{number[1]}e{number[2] or 0}") / float(number[3] or 1)
    inside = match["body"][1:-1]
    return inside.split() if _spaced(inside) else pieces(inside)
