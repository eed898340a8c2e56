"""``numopt run linprog``: a linear program typed as a formula and its constraints."""

import numpy as np

from ..common.console import say
from ..core.result import Result
from ..formulas.linear import read_linear
from ..methods.linprog import linprog
from ..methods.support.linear_program import MOST_VARIABLES
from .run_routines import Options, Routine

EXAMPLE = 'numopt run linprog "3*x1+5*x2" --max --subject-to "3*x1+2*x2<=18" --bounds 0:4,0:6'


def _solve(formula: str, numbers: list[float], options: Options) -> Result:
    texts = options.pop("constraints", [])
    f, relations = read_linear(formula, texts, MOST_VARIABLES)
    if f[-1]:
        raise ValueError(
            f"The objective has the constant term {f[-1]:g}, which linprog cannot take. Leave it "
            "out: the best x is the same."
        )

    # linprog wants the inequalities first, each turned round to say "at most".
    order = sorted(range(len(texts)), key=lambda k: relations[k][1] == "==")
    turns = np.array([-1 if relations[k][1] == ">=" else 1 for k in order])
    rows = turns[:, None] * np.reshape([relations[k][0] for k in order], (-1, len(f)))
    A, b, m = rows[:, :-1], 0 - rows[:, -1], sum(sign != "==" for _, sign in relations)

    is_talkative = options["display"] in ("iter", "final")
    if is_talkative:
        for i, k in enumerate(order):
            say(f"{f'inequality {i + 1}' if i < m else f'equality {i + 1 - m}'}: {texts[k]}")
        if "bounds" not in options:
            say("No variable can be negative. To lift that, add --bounds=: or your own bounds.")
    result = linprog(f[:-1], A[:m], b[:m], A[m:], b[m:], **options)
    if is_talkative and result.success and texts:
        say("Shadow prices, the change in f for each unit added to a right side:")
        for k, price in sorted(zip(order, turns * result.shadow_prices + 0.0, strict=True)):
            say(f"{price:12.6g}  {texts[k]}")
    return result


_TAKES = "no numbers; add --subject-to. Without --bounds, no variable is negative"
_OPTIONS = ("goal", "display", "maxit", "constraints", "bounds")
ROUTINES = {"linprog": Routine((0,), _TAKES, _OPTIONS, _solve)}
