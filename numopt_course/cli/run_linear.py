"""``numopt run linprog``: a linear program typed as a formula and its constraints."""

from ..common.console import say
from ..core.result import Result
from ..formulas.linear import as_matrices, read_linear
from ..methods.linprog import linprog
from ..methods.support.linear_program import MOST_VARIABLES
from .run_routines import Options, Routine

EXAMPLE = 'numopt run linprog "3*x1+5*x2" --max --subject-to "3*x1+2*x2<=18" --bounds 0:4,0:6'


def _solve(formula: str, numbers: list[float], options: Options) -> Result:
    texts = options.pop("constraints", [])
    arguments, order, turns = as_matrices(*read_linear(formula, texts, MOST_VARIABLES))
    m = len(arguments[1])

    is_talkative = options["display"] in ("iter", "final")
    if is_talkative:
        for i, k in enumerate(order):
            say(f"{f'inequality {i + 1}' if i < m else f'equality {i + 1 - m}'}: {texts[k]}")
        if "bounds" not in options:
            say("No variable can be negative. To lift that, add --bounds=: or your own bounds.")
    result = linprog(*arguments, **options)
    if is_talkative and result.success and texts:
        say("Shadow prices, the change in f for each unit added to a right side:")
        for k, price in sorted(zip(order, turns * result.shadow_prices + 0.0, strict=True)):
            say(f"{price:12.6g}  {texts[k]}")
    return result


_TAKES = "no numbers; add --subject-to. Without --bounds, no variable is negative"
_OPTIONS = ("goal", "display", "maxit", "constraints", "bounds")
ROUTINES = {"linprog": Routine((0,), _TAKES, _OPTIONS, _solve)}
