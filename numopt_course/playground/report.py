"""The playground's verdicts, tables and steppers as HTML. Every text is escaped here."""

from html import escape

from ..common.console import show_point
from ..core.result import Result
from ..core.table import Table
from ..plots import stepper
from .picture import swatch
from .solvers import Attempt


def notice(text: str) -> str:
    """A message. The parser's ends with the formula and a mark under it, which must line up."""
    words, _, marked = text.partition("\n")
    return f"<p>{escape(words)}</p>" + (f'<pre tabindex="0">{escape(marked)}</pre>' * bool(marked))


def verdicts(attempts: list[Attempt]) -> str:
    """How each run ended. It is also the picture's legend."""
    items = []
    for k, (method, result, _, refusal) in enumerate(attempts):
        if result is None:
            items.append(f'<li class="failed"><b>{method}</b> did not run.{notice(refusal)}</li>')
            continue
        counts = f"{result.nit:,} iteration{'s' * (result.nit != 1)}"
        counts += f" and {result.nfev:,} evaluations" * (result.nfev > 1)
        items.append(
            f'<li class="{"found" if result.success else "failed"}">{swatch(k)} <b>{method}</b> '
            f"{escape(result.message)}<br><small>f = {show_point(result.fun, 8)} at "
            f"x = {show_point(result.x)}, after {counts}.</small></li>"
        )
    return f"<ul>{''.join(items)}</ul>" if items else notice("Tick one or more methods.")


def steps(result: Result) -> str:
    """A stepper without its script, which the page has as a file."""
    return stepper(result)._repr_html_().partition("<script>")[0] + "</div>"


def _scrolling(label: str, table: Table) -> str:
    cells = table._repr_html_()
    return f'<div class="table" tabindex="0" role="group" aria-label="{label}">{cells}</div>'


def details(method: str, result: Result, call: str) -> str:
    """One run in full: its stepper, its tables, and the Python that repeats it."""
    others = [
        _scrolling(f"{method}: {name}", table)
        for name, table in vars(result).items()
        if isinstance(table, Table) and table is not result.table and len(table)
    ]
    return (
        f"<section><h2>{method}</h2>{steps(result)}{''.join(others)}"
        f"<details open><summary>The table</summary>{_scrolling(method, result.table)}</details>"
        f"<details><summary>The same run in Python</summary>"
        f'<pre tabindex="0">from numopt_course import {method}\n\n{escape(call)}</pre></details>'
        "</section>"
    )
