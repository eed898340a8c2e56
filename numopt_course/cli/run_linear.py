"""``numopt run linprog``: a linear program typed as a formula and its constraints."""

import argparse
from typing import Any

from ..common.console import say
from ..core.result import Result
from ..formulas.linear import as_matrices, read_linear
from ..methods.linprog import linprog
from ..methods.support.linear_program import MOST_VARIABLES

TAKES = "no numbers; add --subject-to. Without --bounds, no variable is negative"
EXAMPLE = 'numopt run linprog "3*x1+5*x2" --max --subject-to "3*x1+2*x2<=18" --bounds 0:4,0:6'


def run_linear(given: argparse.Namespace) -> Result:
    if given.numbers:
        raise ValueError(f"linprog needs no start. Give each constraint as in {EXAMPLE}")
    for name in ("tol", "step", "seed"):
        if getattr(given, name, None) is not None:
            raise ValueError(f"linprog has no --{name}. Leave it out.")
    texts = given.subject_to or []
    arguments, order, turns = as_matrices(*read_linear(given.formula, texts, MOST_VARIABLES))
    m = len(arguments[1])

    is_talkative = given.display in ("iter", "final")
    if is_talkative:
        for i, k in enumerate(order):
            say(f"{f'inequality {i + 1}' if i < m else f'equality {i + 1 - m}'}: {texts[k]}")
        if given.bounds is None:
            say("No variable can be negative. To lift that, add --bounds=: or your own bounds.")
    options: dict[str, Any] = {"goal": given.goal, "display": given.display}
    options |= {} if given.maxit is None else {"maxit": given.maxit}
    options |= {} if given.bounds is None else {"bounds": given.limits["bounds"]}
    result = linprog(*arguments, **options)
    if is_talkative and result.success and texts:
        say("Shadow prices, the change in f for each unit added to a right side:")
        for k, price in sorted(zip(order, turns * result.shadow_prices + 0.0, strict=True)):
            say(f"{price:12.6g}  {texts[k]}")
    return result
