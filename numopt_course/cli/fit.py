"""``numopt fit``: fit a typed formula to the columns of a data file."""

import argparse
import math
import re

from ..common.console import say
from ..datafiles.data import Data
from ..datafiles.reading import read_data
from ..fitting.curve_fit import METHODS, fit
from ..fitting.inputs import RowError
from ..fitting.model import spelling
from ..formulas.functions import CONSTANTS
from ..formulas.syntax import Syntax
from .outputs import check_outputs

_EXAMPLE = 'example: numopt fit data.csv "A*exp(-k*x)" A=1 k=0.1 --plot fit.png'


class _Lines:
    """The lines named by text such as 1-3,40."""

    def __init__(self, text: str) -> None:
        parts = [re.fullmatch(r"\s*([0-9]+)(?:-([0-9]+))?\s*", part) for part in text.split(",")]
        self.runs = [range(int(p[1]), int(p[2] or p[1]) + 1) for p in parts if p]
        if len(self.runs) < len(parts) or not all(self.runs):
            raise argparse.ArgumentTypeError("give line numbers, such as 7 or 1-3,40")

    def __contains__(self, line: object) -> bool:
        return any(line in run for run in self.runs)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="numopt fit", description="Fit a formula to a data file.", epilog=_EXAMPLE
    )
    add = parser.add_argument
    add("file", help="a text file of columns, or an .xlsx workbook")
    add("formula", help="the model, in quotes; the data is x, or columns by their names")
    add("starts", nargs="*", metavar="NAME=VALUE", help="each parameter's starting value")
    add("-x", "--x", action="append", metavar="COLUMN", help="a name, or a number from 1")
    add(
        "-y", "--y", metavar="COLUMN", help="the measurements (default: the next column of numbers)"
    )
    add("--sigma", metavar="COLUMN", help="the uncertainty of each measurement")
    add("--absolute-sigma", action="store_true", help="take standard errors from sigma alone")
    add("--method", choices=METHODS, default=METHODS[0], metavar="NAME", help=", ".join(METHODS))
    add("--maxit", type=int, metavar="N", help="the most iterations to take")
    add("--table", action="store_true", help="print every iteration")
    add("--plot", metavar="PATH", help="draw data, fit and residuals to a .png, .svg or .pdf")
    add("--csv", metavar="PATH", help="write the parameters and their standard errors")
    add("--overwrite", action="store_true", help="let --plot and --csv replace existing files")
    add = parser.add_argument_group("for a file that cannot be read without help").add_argument
    add("--skip", type=_Lines, default=(), metavar="LINES", help="lines to leave out: 1-3,40")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--delimiter", metavar="CHARACTER", help="what separates cells; or tab, or space")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--sheet", metavar="NAME", help="a workbook's sheet")
    return parser


def _starts(words: list[str]) -> dict[str, float]:
    starts: dict[str, float] = {}
    for word in re.sub(r"\s*=\s*", "=", " ".join(words)).split():
        name, _, value = word.rstrip(",").partition("=")
        try:
            number = float(value.replace("−", "-"))
            (node,) = Syntax(name).names()
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ValueError(
                f"{word!r} is not a starting value. Write NAME=NUMBER, such as k=0.1, with a "
                "decimal point, and put the formula in quotes."
            )
        if spelling(node) in starts:
            raise ValueError(f"{name} has two starting values. Give it one.")
        starts[spelling(node)] = number
    if not starts:
        raise ValueError(f"Give each parameter a starting value, for {_EXAMPLE}")
    return starts


def _position(data: Data, choice: str) -> int:
    """A column by its number from 1, or by its name."""
    if re.fullmatch("[0-9]{1,9}", choice) and choice not in data.names:
        if int(choice) == 0:
            raise ValueError(f"Columns count from 1: {data.listing()}.")
        return data.position(int(choice) - 1)
    return data.position(choice)


def _named(data: Data, name: str) -> int | None:
    try:
        return data.position(name)
    except ValueError:
        return None


def _columns(
    data: Data, options: argparse.Namespace, free: list[str]
) -> tuple[dict[str, int], int, int | None]:
    """The columns for the formula's names that are not parameters, for y and for sigma."""
    y, sigma = (None if c is None else _position(data, c) for c in (options.y, options.sigma))
    chosen = [_position(data, choice) for choice in options.x or []]
    if len(chosen) > 1:
        xs = {f"x{k}": j for k, j in enumerate(chosen, 1)}
    elif chosen:
        xs = {"x": chosen[0]}
    else:
        xs = {}
    for name in free:
        # Case counts here, so that a forgotten parameter v is not taken for a column V.
        j = _named(data, name)
        if name not in xs and j is not None and (name == "x" or name in data.label(j)):
            xs[name] = j
    if y is None and _named(data, "y") not in (*xs.values(), sigma):
        y = _named(data, "y")

    # An unnamed column beside named ones is a row number, such as pandas and R write.
    spare = [j for j in data.numeric if data.names[j]]
    spare = spare if len(spare) > 1 else list(data.numeric)
    spare = spare if len(spare) > 1 else list(range(len(data)))
    spare = [j for j in spare if j not in (*xs.values(), y, sigma)]
    if spare and (not xs or ("x" in free and "x" not in xs and len(chosen) < 2)):
        xs["x"] = spare.pop(0)
    if y is None and spare and xs:
        y = next((j for j in spare if j > max(xs.values())), spare[0])
    if y is None or not xs:
        raise ValueError(f"A fit needs columns for x and y, but the file has {data.listing()}.")
    if y in xs.values():
        raise ValueError(f"{data.label(y)} is chosen as both x and y. Check --x and --y.")
    return xs, y, sigma


def main(argv: list[str]) -> int:
    # A space keeps a formula such as -a*x from being taken for an option.
    argv = [f" {word}" if re.match(r"-(?!-)[^=]*[*/^(+]", word) else word for word in argv]
    options = _parser().parse_intermixed_args(argv)
    formula, starts = options.formula.strip(), _starts(options.starts)
    names = dict.fromkeys(map(spelling, Syntax(formula).names()))
    free = [name for name in names if name not in starts and name not in CONSTANTS]
    check_outputs(options.overwrite, options.file, plot=options.plot, csv=options.csv)
    data = read_data(
        options.file,
        skip=options.skip,
        decimal=options.decimal,
        delimiter={"tab": "\t", "\\t": "\t", "space": " "}.get(
            options.delimiter, options.delimiter
        ),
        encoding=options.encoding,
        sheet=options.sheet,
    )
    xs, y, sigma = _columns(data, options, free)
    used = {name: j for name, j in xs.items() if name in free} or xs
    predictors = {name: data[j] for name, j in used.items()}
    first, values = next(iter(used)), data[y]
    roles = used | {"y": y} | ({} if sigma is None else {"sigma": sigma})
    say(f"{data!r}\nUsing {', '.join(f'{role} = {data.label(j)}' for role, j in roles.items())}.\n")
    alone = len(used) == 1 and (first == "x" or free == [first])
    try:
        result = fit(
            formula,
            predictors[first] if alone else predictors,
            values,
            starts,
            sigma=None if sigma is None else data[sigma],
            absolute_sigma=options.absolute_sigma,
            method=options.method,
            maxit=options.maxit,
            display="iter" if options.table else "final",
            labels=(data.label(used[first]), data.label(y)),
        )
    except RowError as error:
        raise ValueError(error.reworded(f"line {data.lines[error.row]}")) from None
    if options.csv:
        result.summary().to_csv(options.csv, overwrite=options.overwrite)
        say(f"Wrote {options.csv}.")
    if options.plot:
        from ..plots import save

        save(result, options.plot, overwrite=options.overwrite)
        say(f"Wrote {options.plot}.")
    return 0 if result.success else 1
