"""``numopt run``: any routine, on a formula, from the command line."""

import argparse
import inspect
import math
import re
from pathlib import Path
from typing import Any

import numopt_course

from .. import matlab
from ..common.console import say, show_point
from ..common.errors import BracketError
from ..core.objective import as_function
from ..core.result import Result, reviewed
from . import run_linear
from .outputs import check_outputs

#: The numbers that a routine takes, by its parameters after f: the counts allowed (none: any),
#: and what they are.
STARTS: dict[str, tuple[tuple[int, ...], str]] = {
    "xn xp": ((2,), "the two ends of a bracket"),
    "a b": ((2,), "two guesses"),
    "ax bx cx": ((2, 3), "two guesses, or the three points of a bracket"),
    "x0: float": ((1,), "one initial guess"),
    "x0 constraints": ((), "an initial guess for each variable; add --subject-to and --bounds"),
    "x0": ((), "an initial guess for each variable"),
    "bounds": ((), "the low and the high bound of each variable"),
}


def _start_of(routine: Any) -> str:
    """The key in `STARTS` for a function of f and a start. Anything else gets none of them."""
    if not inspect.isfunction(routine):
        return ""
    f, *rest = inspect.signature(routine).parameters.values()
    given = [p for p in rest if p.kind == p.POSITIONAL_OR_KEYWORD]
    is_number = [p.annotation for p in given] == [float]
    return " ".join(p.name for p in given) + ": float" * is_number if f.name == "f" else ""


NUMBERS = {
    name: STARTS[key]
    for key in STARTS
    for name in numopt_course.__all__
    if _start_of(getattr(numopt_course, name)) == key
} | {
    "fminbnd": ((2,), "the two ends of an interval"),
    "fminsearch": STARTS["x0"],
    "fzero": ((1, 2), "one guess, or the two ends of an interval"),
}
EXAMPLE = 'numopt run amoeba "(x1-3)^2+(x2+1)^2" -1 2 --plot path.png'


def _parse(argv: list[str]) -> argparse.Namespace:
    listing = "\n".join(f"  {name:<18} {what}" for name, (_, what) in NUMBERS.items())
    listing += f"\n  {'linprog':<18} {run_linear.TAKES}"
    parser = argparse.ArgumentParser(
        prog="numopt run",
        description="Minimise a formula, or with fzero find its root.",
        epilog=f"routines, and their numbers:\n{listing}\n\nexamples:\n  {EXAMPLE}\n"
        f"  {run_linear.EXAMPLE}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "routine",
        type=str.lower,
        choices=[*NUMBERS, "linprog"],
        metavar="ROUTINE",
        help="listed below",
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
    if not given.numbers and given.routine in NUMBERS:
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
    counts, what = NUMBERS[routine]
    text = " ".join(words).strip()
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1]
    numbers = [_number(word) for word in re.findall(r"[^\s\[\],;]+", text)]
    if not numbers or (counts and len(numbers) not in counts):
        raise ValueError(f"{routine} takes {what}, but was given {len(numbers)} number(s).")
    return numbers


def _pairs(numbers: list[float]) -> list[tuple[float, float]]:
    if len(numbers) % 2:
        raise ValueError(
            "Give a low and a high bound for each variable, such as -5 5 0 2 for x1 and x2. "
            f"There are {len(numbers)} number(s)."
        )
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def _run_matlab(given: argparse.Namespace, numbers: list[float]) -> Result:
    if given.seed is not None:
        raise ValueError(f"{given.routine} has no --seed. Leave it out.")
    if given.goal == "max" or given.step is not None:
        raise ValueError(
            f"{given.routine} has no --max or --step. To maximise with MATLAB's solvers, put a "
            "minus sign before the formula: -(...)."
        )
    if given.rate is not None or given.momentum is not None:
        raise ValueError(f"{given.routine} has no --rate or --momentum. Leave them out.")
    # The solver's own closing message is printed only beside its table. The verdict follows.
    options = {"Display": "iter" if given.display == "iter" else "off"}
    options |= {"TolX": given.tol, "TolFun": given.tol, "MaxIter": given.maxit}
    if given.maxit:
        options["MaxFunEvals"] = (len(numbers) + 2) * (given.maxit + 1)
    chosen = matlab.optimset(**{k: v for k, v in options.items() if v is not None})
    start: list[Any] = list(numbers) if given.routine == "fminbnd" else [numbers]
    if given.routine == "fzero" and len(numbers) == 1:
        start = list(numbers)
    outcome = getattr(matlab, given.routine)(given.formula, *start, chosen)
    result = reviewed(outcome)
    is_news = given.display != "iter" or result.message != outcome.output.message
    if is_news and given.display != "off" and not (given.display == "notify" and result.success):
        say(result.message)
    return result


def _limits(given: argparse.Namespace) -> dict[str, Any]:
    """The arguments that --subject-to and --bounds stand for."""
    if given.subject_to is None and given.bounds is None:
        return {}
    takers = [name for name, start in NUMBERS.items() if start is STARTS["x0 constraints"]]
    if given.routine not in [*takers, "linprog"]:
        raise ValueError(f"{given.routine} has no --subject-to or --bounds. Use {takers[0]}.")
    pairs = [pair.split(":") for pair in (given.bounds or ":").split(",")]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError(
            "Write --bounds as LOW:HIGH for each variable, with commas between, such as 0:5,1:2. "
            "Leave out a number for no limit."
        )
    no_limit = ("", "inf", "-inf")
    bounds = [[None if end.strip() in no_limit else _number(end) for end in pair] for pair in pairs]
    return {"constraints": given.subject_to, "bounds": bounds if len(bounds) > 1 else bounds[0]}


def _run_chapter(given: argparse.Namespace, numbers: list[float]) -> Result:
    routine = getattr(numopt_course, given.routine)
    shared = {"goal": given.goal, "display": given.display, **given.limits}
    options = {"tol": given.tol, "step": given.step, "maxit": given.maxit}
    options |= {"rate": given.rate, "momentum": given.momentum}
    parameters = inspect.signature(routine).parameters
    options["seed"] = given.seed
    if "xtol" in parameters:
        options["xtol"] = options["ftol"] = options.pop("tol")
    options = {name: value for name, value in options.items() if value is not None}
    for name in options.keys() - parameters.keys():
        raise ValueError(f"{given.routine} has no --{name}. Leave it out.")
    if "cx" in parameters and len(numbers) == 2:
        numbers = list(numopt_course.mnbrak(given.formula, numbers[0], numbers[1], **shared))
    start: list[Any] = list(numbers) if NUMBERS[given.routine][0] else [numbers]
    if NUMBERS[given.routine] is STARTS["bounds"]:
        start = [_pairs(numbers)]
    result: Result = routine(given.formula, *start, **shared, **options)
    return result


def main(argv: list[str]) -> int:
    given = _parse(argv)
    is_linear = given.routine == "linprog"
    numbers = [] if is_linear else _numbers(given.routine, given.numbers)
    given.limits = _limits(given)
    check_outputs(given.overwrite, csv=given.csv, plot=given.plot, stepper=given.stepper)
    try:
        solve = _run_matlab if hasattr(matlab, given.routine) else _run_chapter
        result = run_linear.run_linear(given) if is_linear else solve(given, numbers)
    except BracketError as error:
        message = str(error).replace('goal="max"', "--max").replace('goal="min"', "--goal min")
        raise ValueError(message.replace("ax, bx, cx = mnbrak(f, a, b)", "two guesses")) from None
    talkative = given.display in ("iter", "final")
    if talkative and result.success:
        counts = f"{result.nit} iteration{'s' * (result.nit != 1)} and {result.nfev} evaluations"
        say(f"f = {result.fun:.10g} at x = {show_point(result.x, 10)}, after {counts}.")
    if talkative and (advised := re.search(r"\b(step|goal|momentum)=", result.message)):
        say(f"On the command line, {advised[1]} is set with --{advised[1]}.")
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
