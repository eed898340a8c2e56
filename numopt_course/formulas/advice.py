"""What to write instead: advice that fits the mistake in a formula."""

import difflib
import re
from collections.abc import Collection, Sequence

from .functions import CONSTANTS, FUNCTIONS
from .tokens import Node

_COMPARISON = "A formula has no comparisons. Use max, min or heaviside, or a Python function."
_SYMBOLS = {
    "=": "A formula has no = sign. To solve a = b, write a - (b).",
    ",": "A comma only separates a function's arguments. Write decimals with a point: 2.5.",
    ";": "A formula is one expression. Put each name's value in its place.",
    ":": "A formula has no ranges. List the entries, as in [x1, x2], or write a Python function.",
    ")": "This ) has no ( before it.",
    "{": "Group with round brackets.",
    "|": "Write abs(x) for an absolute value.",
    "!": "Write gamma(x + 1) for a factorial.",
    "°": "For an angle in degrees write sind(30), cosd(30) and so on.",
    "\\": "Write b/a for a\\b.",
    "@": "A formula may begin with its variables, as in @(x) sin(x), and has no other @.",
    "'": "A formula has no quotes or transposes. For x'*x write sum(x.^2).",
    **dict.fromkeys("<>≤≥≠~&", _COMPARISON),
}
#: By the end of the command, since its first letter may have gone into a control character.
_LATEX = {
    "rac": r"Write \frac{a}{b} as (a)/(b).",
    "sqrt": r"Write \sqrt{x} as sqrt(x).",
    "cdot": r"Write \cdot as *.",
    "imes": r"Write \times as *.",
    "left": r"Leave out \left and \right.",
    "ight": r"Leave out \left and \right.",
    "$": "Leave out the $ signs.",
}
#: What other books and languages call the same functions.
_OTHER_NAMES = {
    "sqr": "sqrt",
    "sgn": "sign",
    "ceiling": "ceil",
    "fact": "factorial",
    "len": "length",
    "tg": "tan",
    "ctg": "cot",
    "cotan": "cot",
    "arctg": "atan",
    "cosec": "csc",
    "sen": "sin",
    "arsinh": "asinh",
    "arcosh": "acosh",
    "artanh": "atanh",
    "lgamma": "gammaln",
}


def for_latex(command: str) -> str:
    """For a text that holds this LaTeX command."""
    usual = r"Leave out each \ and use round brackets, as in sin(pi*x)^(2)."
    cure = next((cure for end, cure in _LATEX.items() if command.endswith(end)), usual)
    return f"This is LaTeX, and a formula is written as in MATLAB or Python. {cure}"


def for_unexpected(before: Sequence[Node], token: Node, *, needs_value: bool) -> str:
    """For a token that cannot follow those ``before`` it."""
    if token.kind == "end":
        return "The formula stops too soon: a number or a name must follow."
    if needs_value and token.word in "+-*/^),]":
        return f"A number or a name is missing before this {token.word}."
    if token.kind == "symbol" and token.word not in "([":
        only = "is not allowed. A formula has numbers, + - * / ^ and functions like exp."
        return _SYMBOLS.get(token.word, f"{token.word!r} {only}")

    # One value follows another. Either a function has lost its brackets, or a product its sign.
    recent = " ".join(node.word[:40] for node in before[-6:])
    call = re.search(r"(\w+)(?: \^ (?:\( )?((?:- )?[\w.]+)(?: \))?)?$", recent)
    if not call or call[1] not in FUNCTIONS:
        return "An operator is missing. Write products with *: 2*x, not 2x."
    name, power = call[1], (call[2] or "").replace(" ", "")
    if power == "-1" and "a" + name in FUNCTIONS:
        return f"Write a{name}(x) for the inverse function, or 1/{name}(x) for the reciprocal."
    if power:
        return f"The power goes after the argument: write {name}(x)^{power}."
    return f"{name} needs round brackets around its argument: write {name}(x)."


def for_unknown_function(word: str, names: Collection[str]) -> str:
    """For ``word(...)``. A function is offered only if it is the same one, never a near one."""
    meant = _OTHER_NAMES.get(word.lower()) or next(
        (name for name in FUNCTIONS if word.lower() == name), None
    )
    if meant := meant or next((name for name in FUNCTIONS if _is_slip(word.lower(), name)), None):
        return f"Did you mean {meant}?"
    if len(word) == 1 or word in names or word in CONSTANTS:
        return f"For a product write {word}*(...)."
    for name in (*names, *CONSTANTS):
        if word.startswith(name) and word[len(name) :] in FUNCTIONS:
            return f"For a product write {name}*{word[len(name) :]}(...)."
    if base := re.fullmatch("log_?([0-9]+)", word):
        return f"Write log(x)/log({base[1]})."
    return (
        "To use it, write the formula as a Python function (scipy.special has many more). If "
        f"{word} is a number, write {word}*(...)."
    )


def _is_slip(word: str, name: str) -> bool:
    """Is the only difference a doubled letter, or two neighbours that have changed places?"""
    swaps = (name[:k] + name[k + 1] + name[k] + name[k + 2 :] for k in range(len(name) - 1))
    return re.sub(r"(.)\1", r"\1", word) == re.sub(r"(.)\1", r"\1", name) or word in swaps


def for_unknown_name(word: str, variables: Sequence[str]) -> str:
    """A sentence, after a space, on what ``word`` may have been meant for; or nothing."""
    known = [*variables, *CONSTANTS]
    if same := [name for name in known if name.lower() == word.lower()]:
        return f" Did you mean {same[0]}?"
    for first, second in ((word[:k], word[k:]) for k in range(len(word))):
        if second in known and first in FUNCTIONS:
            return f" Did you mean {first}({second})?"
        if second in known and first in known:
            return f" Did you mean {first}*{second}?"
    close = difflib.get_close_matches(word.lower(), variables, n=1, cutoff=0.65)
    return f" Did you mean {close[0]}?" if close else ""
