"""Examples 8.1 to 8.6: the call that reproduces each, the figures in its text, and its errata."""

from functools import partial
from typing import Any

from ..methods.amoeba import amoeba
from ..methods.bisect_opt1 import bisect_opt1
from ..methods.brent import brent
from ..methods.conjgrad import conjgrad
from ..methods.dbrent import dbrent
from ..methods.mnbrak import mnbrak
from ..methods.nrnd_opt1 import nrnd_opt1
from ..methods.nrnd_optn import nrnd_optn
from . import chapter_tables as tables
from .objectives import eq_8_2, eq_8_6, eq_8_7
from .published import Erratum, Example, Figure, Listing, NotReproduced, Slack

_BIASED = (
    "0.175870 is the zero of the difference quotient. The 1% step puts it 3e-6 from the true "
    "minimum, 0.175867, whatever the tolerance."
)
_STEP_RULE = (
    "The listing's step, min(0.01*x, 0.01), is 0 at x = 0 and has no cap for negative x, so it "
    "cannot converge on a minimum at 0. That is repaired here, and does not affect this example."
)
# Each slack for this reason covers the spread seen when f is disturbed in its last bit.
_ROUNDING = "the last digits are rounding error, which differs between computers."
_ROUNDED_TWICE = Erratum("0.175867", "The value is 0.17586746; it was rounded twice.")
_DROPPED_ZERO = Erratum("0.06043", "A zero was dropped; the table has it.")

BISECTION = Example(
    name="8.1",
    routine="bisect_opt1",
    listing=Listing(
        "bisect_opt1_short", omits=("text, left bracket", "text, right bracket", "Code 8.1, row")
    ),
    title="Example 8.1 and Code 8.1",
    call="bisect_opt1(eq_8_2, 0.1, 1)",
    run=lambda display: bisect_opt1(eq_8_2, 0.1, 1, display=display),
    figures=[
        *tables.EXAMPLE_8_1,
        Figure("text, left bracket", "0.1", lambda r: r.snapshots[0]["before"][0]),
        Figure("text, right bracket", "0.55", lambda r: r.snapshots[0]["before"][1]),
        Figure("text, iterations", "21", lambda r: r.nit),
        Figure("text, x", "0.175870", lambda r: r.x),
        *tables.CODE_8_1,
        Figure("Code 8.1, x0", "0.17586992979050", lambda r: r.x),
        Figure("Code 8.1, err", "6.100434297642754e-007", lambda r: r.error),
        Figure("Code 8.1, iterations", "23", lambda r: r.nit),
    ],
    exceptions={
        "table, row 17, xn": _ROUNDED_TWICE,
        "table, row 18, xn": _ROUNDED_TWICE,
        "text, right bracket": Erratum("1.00", "The run starts from 1; 0.55 is its first row."),
        "text, iterations": Erratum(
            "23", "Row 21's error is still above 1e-6, and Code 8.1's own run ends at 23."
        ),
        "Code 8.1, row 23, f'(xn)": Slack(1.5e-13, _ROUNDING),
        "Code 8.1, row 23, f'(xp)": Slack(1.5e-13, _ROUNDING),
    },
    notes=[_BIASED, _STEP_RULE],
)

NEWTON = Example(
    name="8.2",
    routine="nrnd_opt1",
    listing=Listing("nrnd_opt1_short", omits=("Code 8.2, row",)),
    title="Example 8.2 and Code 8.2",
    call="nrnd_opt1(eq_8_2, 2)",
    run=lambda display: nrnd_opt1(eq_8_2, 2, display=display),
    figures=[
        *tables.EXAMPLE_8_2,
        Figure("text, initial guess", "1", lambda r: r.table.rows[0][1]),
        Figure("text, iterations", "7", lambda r: r.nit),
        Figure("text, x", "0.175870", lambda r: r.x),
        *tables.CODE_8_2,
        Figure("Code 8.2, x0", "0.17586997424458", lambda r: r.x),
        Figure("Code 8.2, err", "3.252573753217557e-009", lambda r: r.error),
    ],
    exceptions={
        "text, initial guess": Erratum("2", "The table, and Code 8.2's run, start from 2."),
        "Code 8.2, row 7, f'(xold)": Slack(5e-13, _ROUNDING),
        "Code 8.2, row 7, error": Slack(5e-13, _ROUNDING),
        "Code 8.2, x0": Slack(6e-14, _ROUNDING),
        "Code 8.2, err": Slack(5e-13, _ROUNDING),
    },
    notes=["The columns headed f and f' hold f' and f''.", _BIASED, _STEP_RULE],
)

BRACKET = Example(
    name="8.3",
    routine="mnbrak",
    listing=Listing("mnbrak_short"),
    title="Example 8.3, the bracket",
    call="ax, bx, cx = mnbrak(eq_8_2, 0.1, 0.2)",
    run=lambda display: mnbrak(eq_8_2, 0.1, 0.2, display=display),
    figures=[
        Figure("ax", "0.1000", lambda r: getattr(r, "points", r)[0]),
        Figure("bx", "0.2000", lambda r: getattr(r, "points", r)[1]),
        Figure("cx", "0.3618", lambda r: getattr(r, "points", r)[2]),
    ],
)


def _last(name: str, result: Any) -> Any:
    return result.snapshots[-1][name]


def _value_at_last(name: str, result: Any) -> Any:
    printed = result.snapshots[-1].get(f"f({name})")  # a listing's report has it
    return printed or result.objective(_last(name, result))


def _closing_report(error: str, iterations: str) -> list[Figure]:
    """Both of Example 8.3's reports print the same six points and values."""
    return [
        *(Figure(name, "1.76e-001", partial(_last, name)) for name in "abxwvu"),
        *(Figure(f"f({name})", "7.73e-001", partial(_value_at_last, name)) for name in "abxwvu"),
        Figure("error", error, lambda r: r.error),
        Figure("iter", iterations, lambda r: r.nit),
        Figure("ANSWER", "1.758669e-001", lambda r: r.x),
    ]


BRENT = Example(
    name="8.3",
    routine="brent",
    listing=Listing("brent_short"),
    title="Example 8.3, brent",
    call="brent(eq_8_2, ax, bx, cx, parabolic=False)",
    run=lambda display: brent(eq_8_2, *BRACKET.run("off"), parabolic=False, display=display),
    figures=_closing_report("4.35e-008", "28"),
    notes=[
        "28 iterations is the count of golden section alone. Brent's method, with its parabolic "
        "steps, needs far fewer: leave out parabolic=False to see."
    ],
)

DBRENT = Example(
    name="8.3",
    routine="dbrent",
    listing=Listing("dbrent_short"),
    title="Example 8.3, dbrent",
    call="dbrent(eq_8_2, ax, bx, cx, secant=False)",
    run=lambda display: dbrent(eq_8_2, *BRACKET.run("off"), secant=False, display=display),
    figures=_closing_report("4.05e-008", "20"),
    exceptions={
        "error": NotReproduced(
            "1.91e-07",
            "Ours is the distance from x to the bracket's further end. No known definition of "
            "the error gives the printed figure.",
        )
    },
    notes=[
        "20 iterations is the count of bisection alone. With its secant steps the method needs "
        "far fewer: leave out secant=False to see."
    ],
)

NEWTON_N = Example(
    name="8.4",
    routine="nrnd_optn",
    listing=Listing("nrnd_optn_short", omits=("text, kind of point", "Code 8.3, f")),
    title="Example 8.4 and Code 8.3",
    call="nrnd_optn(eq_8_6, [4, 8])",
    run=lambda display: nrnd_optn(eq_8_6, [4, 8], display=display),
    figures=[
        *tables.EXAMPLE_8_4,
        Figure("text, kind of point", "minimum", lambda r: r.status),
        Figure("text, iterations", "5", lambda r: r.nit),
        Figure("text, x1", "1.23", lambda r: r.x[0]),
        Figure("text, x2", "3.47", lambda r: r.x[1]),
        Figure("text, f", "29.154", lambda r: r.fun),
        *tables.CODE_8_3,
        Figure("Code 8.3, x1", "1.23017202549369", lambda r: r.x[0]),
        Figure("Code 8.3, x2", "3.47805528788098", lambda r: r.x[1]),
        Figure("Code 8.3, err", "8.220328680806535e-007", lambda r: r.error),
        Figure("Code 8.3, f", "5.555092652529348e-006", lambda r: r.table.rows[-1][3]),
    ],
    exceptions={
        "text, kind of point": Erratum(
            "saddle",
            "The Hessian's eigenvalues there are -6.76 and 6.26, so f falls in one direction. "
            "Equation 8.6 has no lower bound.",
        ),
        "table, row 4, RMS step": Erratum("1.58e-03", "Code 8.3's own run prints this too."),
        "text, x2": Erratum("3.48", "3.4781 was cut short instead of rounded."),
        **{f"Code 8.3, {name}": Slack(3e-13, _ROUNDING) for name in ("x1", "x2", "err")},
        "Code 8.3, f": Slack(2e-12, _ROUNDING),
    },
    notes=[
        'The "relative error on x" is an absolute one: the root-mean-square step.',
        "Code 8.3's mixed partial derivative moves x(j) by dx(i), where it must be dx(j). That "
        "is harmless here, because both steps are 0.01.",
        _STEP_RULE,
    ],
)

AMOEBA = Example(
    name="8.5",
    routine="amoeba",
    listing=Listing("amoeba_short", omits=("text, f(",)),
    title="Example 8.5",
    call="amoeba(eq_8_7, [1, 3])",
    run=lambda display: amoeba(eq_8_7, [1, 3], display=display),
    figures=[
        # A snapshot's vertices are in order, best first.
        Figure("text, f(1, 3)", "33", lambda r: r.objective(r.snapshots[0]["simplex"][1])),
        Figure("text, f(1.01, 3)", "33.141", lambda r: r.objective(r.snapshots[0]["simplex"][2])),
        Figure("text, f(1, 3.03)", "32.942", lambda r: r.objective(r.snapshots[0]["simplex"][0])),
        *tables.EXAMPLE_8_5,
        Figure("text, iterations", "66", lambda r: r.nit),
        Figure("text, x1", "0.6043", lambda r: r.x[0]),
        Figure("text, x2", "6.9745", lambda r: r.x[1]),
        Figure("text, f", "12.819", lambda r: r.fun),
    ],
    exceptions={
        "text, x1": _DROPPED_ZERO,
        **{
            f"table, row {i}, x2": Slack(5e-8, "eight digits were printed, and then a zero added.")
            for i in range(62, 67)
        },
        **{f"table, row {i}, error on f": Slack(2e-15, _ROUNDING) for i in range(62, 67)},
    },
)

CONJUGATE_GRADIENT = Example(
    name="8.6",
    routine="conjgrad",
    listing=Listing("conjgrad_short"),
    title="Example 8.6",
    call='conjgrad(eq_8_7, [1, 2], line_search="golden")',
    run=lambda display: conjgrad(eq_8_7, [1, 2], line_search="golden", display=display),
    figures=[
        *tables.EXAMPLE_8_6,
        Figure("text, initial x2", "3", lambda r: r.table.rows[0][2]),
        Figure("text, iterations", "6", lambda r: r.nit),
        Figure("text, x1", "0.6043", lambda r: r.x[0]),
        Figure("text, x2", "6.9745", lambda r: r.x[1]),
        Figure("text, f", "12.819", lambda r: r.fun),
    ],
    exceptions={
        "text, initial x2": Erratum("2", "The text says (1, 3), but the table starts from (1, 2)."),
        "text, x1": _DROPPED_ZERO,
        "table, row 6, error on x": Slack(8e-8, _ROUNDING),
    },
)

EXAMPLES = [BISECTION, NEWTON, BRACKET, BRENT, DBRENT, NEWTON_N, AMOEBA, CONJUGATE_GRADIENT]
