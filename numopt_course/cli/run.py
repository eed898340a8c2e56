"""``numopt run``: any routine, on a formula, from the command line."""

import argparse
import math
import re
import sys
import warnings
from pathlib import Path

import numopt_course

from ..common.console import say, show_point
from ..common.errors import BracketError
from ..core.objective import as_function
from . import run_linear, run_matlab, run_routines
from .outputs import check_outputs

ROUTINES = run_routines.ROUTINES | run_linear.ROUTINES | run_matlab.ROUTINES
#: What may be passed on to a routine: each option's name in Python, and its flag.
_PLAIN = ("goal", "display", "tol", "maxit", "step", "rate", "momentum", "seed", "bounds")
FLAGS = {name: f"--{name}" for name in _PLAIN} | {"constraints": "--subject-to"}
EXAMPLE = 'numopt run amoeba "(x1-3)^2+(x2+1)^2" -1 2 --plot path.png'


def _parse(argv: list[str]) -> argparse.Namespace:
    listing = "\n".join(f"  {name:<18} {routine.takes}" for name, routine in ROUTINES.items())
    parser = argparse.ArgumentParser(
        prog="numopt run",
        description="Minimise a formula, or with fzero find its root.",
        epilog=f"routines, and their numbers:\n{listing}\n\nexamples:\n  {EXAMPLE}\n"
        f"  {run_linear.EXAMPLE}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "routine", type=str.lower, choices=ROUTINES, metavar="ROUTINE", help="listed below"
    )
    parser.add_argument("formula", type=str.strip, help="in quotes; in x, or in x1, x2, ...")
    parser.add_argument("numbers", nargs="*", metavar="NUMBER", help="where to start")
    parser.add_argument("--goal", choices=("min", "max"), default="min", help="default: min")
    parser.add_argument("--max", dest="goal", action="store_const", const="max", help="maximise")
    parser.add_argument("--tol", type=float, help="the tolerance")
    parser.add_argument("--step", type=float, help="the difference step, or the first stencil's")
    parser.add_argument("--rate", type=float, help="a fixed rate, for gradient_descent")
    parser.add_argument("--momentum", type=float, help="the share of the last move that it keeps")
    parser.add_argument("--maxit", type=int, help="the most iterations to take")
    parser.add_argument("--seed", type=int, help="which random numbers a global search draws")
    parser.add_argument("--display", choices=("iter", "final", "notify", "off"), default="iter")
    parser.add_argument(
        "--subject-to",
        "--constraint",
        dest="constraints",
        action="append",
        type=str.strip,
        metavar="TEXT",
        help='a constraint, such as "x1^2+x2^2<=1"; repeat it for each',
    )
    parser.add_argument("--bounds", metavar="LOW:HIGH,...", help="such as 0:5,1: (or one for all)")
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write the whole table")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the run: .png, .svg, .pdf")
    parser.add_argument("--stepper", type=Path, metavar="FILE", help="save its steps as .html")
    parser.add_argument("--overwrite", action="store_true", help="replace files that exist")
    # argparse takes -1e-3 and -x^2 for options, unless a space comes first.
    words = [f" {word}" if re.match(r"-(?!h$|-[a-z]|-$)", word) else word for word in argv]
    given = parser.parse_intermixed_args(words)
    if not given.numbers and 0 not in ROUTINES[given.routine].counts:
        parser.error("the following arguments are required: NUMBER")
    return given


def _number(word: str) -> float:
    """A number, or arithmetic such as 2*pi."""
    try:
        number = float(as_function(word)(math.nan))
    except (ValueError, ArithmeticError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(
            f"{word!r} is not a finite number. Put the formula in quotes and the numbers after "
            f"it, as in {EXAMPLE}"
        )
    return number


def _numbers(routine: str, words: list[str]) -> list[float]:
    counts, what, *_ = ROUTINES[routine]
    text = " ".join(words).strip()
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1]
    numbers = [_number(word) for word in re.findall(r"[^\s\[\],;]+", text)]
    if len(numbers) not in counts:
        if 0 in counts:
            raise ValueError(f"{routine} needs no start. It takes {what}.")
        raise ValueError(f"{routine} takes {what}, but was given {len(numbers)} number(s).")
    return numbers


def _bounds(text: str) -> list[tuple[float | None, ...]]:
    pairs = [pair.split(":") for pair in text.split(",")]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError(
            "Write --bounds as LOW:HIGH for each variable, with commas between, such as 0:5,1:2. "
            "Leave out a number for no limit."
        )
    no_limit = ("", "inf", "-inf")
    return [tuple(None if e.strip() in no_limit else _number(e) for e in pair) for pair in pairs]


def _options(given: argparse.Namespace) -> run_routines.Options:
    """The options that were given. One that the routine lacks is refused."""
    options = {name: value for name in FLAGS if (value := getattr(given, name)) is not None}
    for name in options:
        if name not in ROUTINES[given.routine].options:
            takers = [other for other, routine in ROUTINES.items() if name in routine.options]
            advice = "Leave it out"
            if len(takers) < len(ROUTINES) / 2:
                listed = " or ".join(filter(None, [", ".join(takers[:-1]), takers[-1]]))
                advice = f"Use {listed}, or leave it out"
            raise ValueError(f"{given.routine} has no {FLAGS[name]}. {advice}.")
    if "bounds" in options:
        options["bounds"] = _bounds(options["bounds"])
    return options


def main(argv: list[str]) -> int:
    given = _parse(argv)
    numbers, options = _numbers(given.routine, given.numbers), _options(given)
    check_outputs(given.overwrite, csv=given.csv, plot=given.plot, stepper=given.stepper)
    try:
        with warnings.catch_warnings():
            # Python would add a file and a line of this program, which mean nothing here.
            warnings.showwarning = lambda said, *_, **__: print(f"numopt: {said}", file=sys.stderr)
            result = ROUTINES[given.routine].solve(given.formula, numbers, options)
    except BracketError as error:
        message = str(error).replace('goal="max"', "--max").replace('goal="min"', "--goal min")
        raise ValueError(message.replace("ax, bx, cx = mnbrak(f, a, b)", "two guesses")) from None
    talkative = given.display in ("iter", "final")
    if talkative and result.success:
        counts = f"{result.nit} iteration{'s' * (result.nit != 1)} and {result.nfev} evaluations"
        say(f"f = {result.fun:.10g} at x = {show_point(result.x, 10)}, after {counts}.")
    if talkative and (advised := re.search(rf"\b({'|'.join(FLAGS)})=", result.message)):
        say(f"On the command line, {advised[1]} is set with {FLAGS[advised[1]]}.")
    if given.plot:
        from ..plots import save

        save(result, given.plot, overwrite=given.overwrite)
    if given.stepper:
        numopt_course.stepper(result).save(given.stepper, overwrite=given.overwrite)
    if given.csv:
        result.table.to_csv(given.csv, overwrite=given.overwrite)
    written = [str(path) for path in (given.plot, given.stepper, given.csv) if path]
    if talkative and written:
        say(f"Wrote {', '.join(written)}.")
    return 0 if result.success else 1
