"""The stepper's HTML.

JupyterLab strips scripts, styles and inline SVG from a notebook that is not trusted, but keeps
images. So the first frame is an image with plain text, and the script adds everything else.
"""

import json
from html import escape
from importlib import resources
from urllib.parse import quote

from ...core.result import Result
from ...core.table import Table
from ..drawings import track_of
from ..landscape import quietly
from . import svg
from .frames import film_of

DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
</head>
<body style="font-family: sans-serif; margin: 0; background: Canvas">
<main style="margin: 1em auto; padding: 0 1em; max-width: 680px">
<h1 style="font-size: 1.2em">{title}</h1>
{body}
</main>
</body>
</html>
"""


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _attribute(value: object) -> str:
    """JSON for an attribute in single quotes."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return text.replace("&", "&amp;").replace("'", "&#39;")


def _row(table: Table, k: int) -> str:
    """One row as the table itself shows it, with its headings."""
    return Table(table.layout, table.rows[k : k + 1])._repr_html_().replace("\n", "")


def render(result: Result) -> tuple[str, int]:
    """A stepper's HTML, and how many frames it has."""
    track = track_of(result)
    with quietly():
        film = film_of(track)
    count = len(track.snapshots)
    tables = [_row(result.table, k) for k in film.rows] if count else [""]
    steps = [
        [
            track.numbers[k] if count else 0,
            sentence,
            table.partition("<tbody>")[2].partition("</tbody>")[0],
        ]
        for k, sentence, table in zip(film.rows, film.sentences, tables, strict=True)
    ]
    key = film.key
    if len(film.rows) < count:
        key += (
            f" This run is long, so {len(film.rows)} of its {count:,} rows are shown: the first, "
            "the last, and an even spread between."
        )
    first = (
        f'{svg.OPEN} width="{svg.WIDTH}" height="{svg.HEIGHT}" color="#222">'
        '<rect width="100%" height="100%" fill="#fff"/>'
        f"{film.backdrops[0]}{film.drawings[0][1]}</svg>"
    )
    image = "data:image/svg+xml," + quote(first.replace('"', "'"), safe=" '=/:,()")
    drawings = _attribute([svg.OPEN, film.backdrops, film.drawings])
    method, last = escape(track.method), steps[-1][0]
    html = f"""<div class="numopt-stepper tex2jax_ignore mathjax_ignore" role="group"
 aria-label="{method}, step by step" data-lm-suppress-shortcuts="true"
 data-steps='{_attribute(steps)}'
 data-drawings='{drawings}'>
<style>{_asset("stepper.css")}</style>
<p class="numopt-title"><b>{method}</b>: step <span>{steps[0][0]}</span> of {last}</p>
<div class="numopt-picture"><img width="640" alt="{escape(film.sentences[0])}" src="{image}"></div>
<p class="numopt-controls"><i>This is the first step. To see the others, run this cell again or
trust the notebook; on a web page, allow JavaScript.</i></p>
<p class="numopt-sentence" aria-live="polite">{escape(film.sentences[0])}</p>
<div class="numopt-row">{tables[0]}</div>
<p class="numopt-verdict"><b>In the end:</b> {escape(result.message)}</p>
<p class="numopt-key">{escape(key)}</p>
<script>{_asset("stepper.js")}</script>
</div>"""
    return html, len(steps)
