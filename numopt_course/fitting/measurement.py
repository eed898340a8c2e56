"""A value with its standard error, written with the digits that the error calls for."""

import math
from decimal import Decimal
from typing import NamedTuple

from ..core.table import escape_latex

_GREEK = ["alpha", "beta", "gamma", "delta", "epsilon", "theta", "kappa", "lambda"]
_GREEK += ["mu", "nu", "rho", "sigma", "tau", "phi", "omega"]
_LETTERS = dict(zip("αβγδεθκλμνρστφω", _GREEK, strict=True))


class Measurement(NamedTuple):
    """It unpacks as ``value, error``, and prints with two digits of the error.

    >>> print(Measurement(2459000.506104, 0.000123))
    2459000.50610 ± 0.00012
    >>> Measurement(6.6261e-34, 3.1e-37).to_latex()
    '(6.6261 \\\\pm 0.0031) \\\\times 10^{-34}'
    """

    value: float
    error: float

    @property
    def digits(self) -> int:
        """Significant digits for a table: seven, or enough to pass the error's second."""
        size = abs(self.value)
        if not 0 < size < math.inf:
            return 7
        if self.error <= 1e-15 * size:  # an exact fit, or a fixed value
            return 12
        known = size / self.error * 100 if self.error < math.inf else size * 1e3 * (size < 1e12)
        return min(max(7, math.ceil(math.log10(known + 1)) + 1), 16)

    def _parts(self) -> tuple[str, str, int]:
        """The value and the error, both in units of a power of ten."""
        value, error = self
        if not (1e-15 * abs(value) < error < math.inf and math.isfinite(value)):
            mantissa, _, exponent = f"{value:.{self.digits}g}".partition("e")
            return mantissa, "" if error < math.inf else "?", int(exponent or 0)
        rounded = Decimal(f"{error:.1e}")
        last = rounded.adjusted() - 1
        power = max(Decimal(value).adjusted() if value else last, rounded.adjusted())
        power = 0 if last <= 0 and power >= -4 else power
        shown, spread = (Decimal(v).scaleb(-power) for v in (value, rounded))
        text = f"{shown:.{power - last}f}"
        # The format "z" would drop the sign of a zero, but fails for a Decimal in Pyodide.
        return text if float(text) else text.lstrip("-"), f"{spread:.{power - last}f}", power

    def __str__(self) -> str:
        value, error, power = self._parts()
        text = f"{value} ± {error}" if error else value
        return text if not power else f"({text})e{power}" if error else f"{text}e{power}"

    def to_latex(self) -> str:
        """The same, for LaTeX's mathematics mode."""
        value, error, power = self._parts()
        text = rf"{value} \pm {error}" if error else value
        return rf"{f'({text})' if error else text} \times 10^{{{power}}}" if power else text


def latex_name(name: str) -> str:
    """A parameter's name in mathematics mode: tau1 becomes a Greek letter with a subscript."""
    stem = name.rstrip("0123456789").rstrip("_")
    index, stem = name[len(stem) :].lstrip("_"), _LETTERS.get(stem, stem)
    if stem in _GREEK:
        stem = "\\" + stem
    elif not (len(stem) == 1 and stem.isascii() and stem.isalpha()):
        stem = rf"\textrm{{{escape_latex(stem)}}}"
    return f"{stem}_{{{index}}}" if index else stem
