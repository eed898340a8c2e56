"""``numopt fit``: fit a typed formula to the columns of a data file."""

import argparse
import math
import re
from typing import Any

from ..common.console import say
from ..common.files import write_text
from ..fitting.curve_fit import METHODS, fit
from ..fitting.model import spelling
from ..fitting.points import RowError
from ..formulas.functions import CONSTANTS
from ..formulas.syntax import Syntax
from .fit_data import add_data_arguments, read_columns
from .outputs import check_outputs

_EXAMPLE = 'example: numopt fit data.csv "A*exp(-k*x)" --derive "half_life=log(2)/k" --plot fit.png'


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="numopt fit", description="Fit a formula to a data file.", epilog=_EXAMPLE
    )
    add = parser.add_argument
    many: dict[str, Any] = {"action": "append", "default": []}
    add("file", help="a text file of columns, or a workbook")
    add("formula", help="the model, in quotes; the data is x, or columns by their names")
    add("starts", nargs="*", metavar="NAME=VALUE", help="starting values (default: found)")
    add("--fixed", "--fix", metavar="NAME=VALUE", help="hold a parameter at a value", **many)
    add("--bounds", "--bound", metavar="NAME=LOW:HIGH", help="either may be left out: k=0:", **many)
    add("--derive", metavar="NAME=FORMULA", help="report a function of the parameters", **many)
    add("--absolute-sigma", action="store_true", help="take standard errors from sigma alone")
    add("--method", choices=METHODS, default=METHODS[0], metavar="NAME", help=", ".join(METHODS))
    add("--maxit", type=int, metavar="N", help="the most iterations to take")
    add("--table", action="store_true", help="print every iteration")
    add("--plot", metavar="PATH", help="draw data, fit and residuals to a .png, .svg or .pdf")
    add("--csv", metavar="PATH", help="write the parameters and their standard errors")
    add("--latex", metavar="PATH", help="write each as value and error, in LaTeX")
    add("--overwrite", action="store_true", help="let those three replace existing files")
    add_data_arguments(parser)
    return parser


def _values(words: list[str], what: str) -> dict[str, float]:
    values: dict[str, float] = {}
    for word in re.sub(r"\s*=\s*", "=", " ".join(words)).split():
        name, _, value = word.rstrip(",").partition("=")
        try:
            number = float(value.replace("−", "-"))
            (node,) = Syntax(name).names()
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ValueError(
                f"{word!r} is not a {what}. Write NAME=NUMBER, such as k=0.1, with a "
                "decimal point, and put the formula in quotes."
            )
        if spelling(node) in values:
            raise ValueError(f"{name} has two {what}s. Give it one.")
        values[spelling(node)] = number
    return values


def _bounds(words: list[str]) -> dict[str, tuple[float | None, ...]]:
    bounds = {}
    for word in words:
        try:
            name, low, high = re.split("[=:]", word.replace("−", "-"))
            (node,) = Syntax(name).names()
            bounds[spelling(node)] = tuple(
                float(end) if end.strip() else None for end in (low, high)
            )
        except ValueError:
            raise ValueError(
                f"{word!r} is no bound. Write NAME=LOW:HIGH, as in k=0:5 or k=0:"
            ) from None
    return bounds


def main(argv: list[str]) -> int:
    # A space keeps a formula such as -a*x, or a code such as -1e30, from being taken for an option.
    argv = [f" {word}" if re.match(r"-(?!-)([^=]*[*/^(+]|\d)", word) else word for word in argv]
    options = _parser().parse_intermixed_args(argv)
    formula, starts = options.formula.strip(), _values(options.starts, "starting value")
    fixed, bounds = _values(options.fixed, "fixed value"), _bounds(options.bounds)
    derived = {text.split("=")[0].strip(): text.split("=", 1)[-1] for text in options.derive}
    names = dict.fromkeys(map(spelling, Syntax(formula).names()))
    free = [name for name in names if name not in {*starts, *fixed, *bounds, *CONSTANTS}]
    outputs = {"plot": options.plot, "csv": options.csv, "latex": options.latex}
    check_outputs(options.overwrite, options.file, **outputs)

    data, predictors, measured, labels, warnings = read_columns(options, free)
    say(f"{data!r}\nUsing {', '.join(f'{role} = {label}' for role, label in labels)}.\n")
    first = next(iter(predictors))
    is_alone = len(predictors) == 1 and (first in ("x", "t") or free == [first])
    try:
        result = fit(
            formula,
            predictors[first] if is_alone else predictors,
            measured["y"],
            starts,
            bounds=bounds,
            fixed=fixed,
            sigma=measured.get("sigma"),
            sigma_x=measured.get("sigma_x"),
            absolute_sigma=options.absolute_sigma,
            nan_policy="omit",  # the reader has refused every gap that it cannot account for
            method=options.method,
            maxit=options.maxit,
            display="iter" if options.table else "final",
            labels=(labels[0][1], labels[len(predictors)][1]),
        )
    except RowError as error:
        raise ValueError(error.reworded(f"line {data.lines[error.row]}")) from None
    if result.success:
        say(f"\n{result.report(derived)}")
    for warning in warnings:
        say(f"Warning: {warning}")
    if options.csv:
        result.summary().to_csv(options.csv, overwrite=options.overwrite)
    if options.latex:
        write_text(
            options.latex, result.report(derived, latex=True) + "\n", overwrite=options.overwrite
        )
    if options.plot:
        from ..plots import save

        save(result, options.plot, overwrite=options.overwrite)
    for path in filter(None, (options.csv, options.latex, options.plot)):
        say(f"Wrote {path}.")
    return 0 if result.success else 1
