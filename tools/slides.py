"""Slides made from the lessons' stored cells, so that the two cannot drift apart.

A deck has the lesson's opening and its tagged cells. Under each heading it has the displayed
formulas, numbered lists and tables, the steps of a listing, the figures and the steppers.
"""

import json
import math
import re
import textwrap
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from numopt_course.book.part2 import HEADING
from numopt_course.common.files import write_text
from numopt_course.practice.catalog import PART_II

#: About how many words go with a formula, before it and after it.
BEFORE, AFTER = 45, 25
#: The most rows of a table that one slide has.
ROWS = 6

PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="stylesheet" href="../_static/slides.css">
</head>
<body>
{body}
</body>
</html>
"""
DECK = """<main class="deck">
{slides}
</main>
<nav aria-label="Slides">
<a href="index.html">All slides</a> <a href="../notebooks/{name}.html">The lesson</a>
<button type="button" id="full">Full screen</button>
<span id="hint"></span>
<button type="button" id="back" aria-label="Previous slide">←</button>
<span id="place" aria-live="polite"></span>
<button type="button" id="forward" aria-label="Next slide">→</button>
</nav>
<script src="../_static/slides.js"></script>
<script defer src="../_static/mathjax/tex-chtml-full.js"></script>"""
INDEX = """<main class="index">
<h1>Slides</h1>
{parts}
<p>← and →, or Page Up and Page Down, change the slide. ↑ and ↓ move a stepper, or show and hide an
answer. F fills the screen. No network is needed, but keep the site's folder whole.</p>
<p><a href="../docs/index.html">The course</a></p>
</main>"""


class Slide(NamedTuple):
    #: Its class in slides.css.
    kind: str
    #: Markdown.
    heading: str
    html: str


def _maths(tex: str, options: dict[str, Any]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(escape(tex))


MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True, renderer=_maths)
# A link would take the lecturer out of the talk, so only its words are kept.
for _rule in ("link_open", "link_close"):
    MARKDOWN.add_render_rule(_rule, lambda *_: "")


def _blocks(source: str) -> list[tuple[str, str]]:
    """The kind and the source of each paragraph, heading, list, table and formula."""
    source = re.sub(r"^(\$\$[^$]+\$\$) *$", r"\n\1\n", source, flags=re.MULTILINE)
    lines = source.split("\n")
    nodes = SyntaxTreeNode(MARKDOWN.parse(source)).children
    return [(node.type, "\n".join(lines[slice(*node.map)])) for node in nodes if node.map]


def _sentences(paragraph: str) -> list[str]:
    """Split a paragraph, but never inside mathematics, code, emphasis or brackets."""
    found = [""]
    for piece in re.split(r"(?:(?<=[.?!])|(?<=[.?!]\*\*))\s+(?=[A-Z*`$\[])", paragraph):
        found[-1] = f"{found[-1]} {piece}".strip()
        bare = re.sub(r"\$[^$]*\$|`[^`]*`", "", found[-1])
        bare = re.sub(r"\*\*.*?\*\*|\*[^*]+\*|\([^()]*\)", "", bare, flags=re.DOTALL)
        if not re.search(r"[$`*(]", bare):
            found.append("")
    return list(filter(None, found))


def _first(sentences: list[str], words: int) -> list[str]:
    """The first of the sentences, and more while they fit."""
    kept = sentences[:1]
    for sentence in sentences[1:]:
        if len(re.sub(r"\$[^$]*\$", "x", " ".join([*kept, sentence])).split()) > words:
            break
        kept.append(sentence)
    return kept


def _is_display(kind: str, source: str) -> bool:
    return kind in ("ordered_list", "table") or "$$" in source


def _pieces(table: str) -> list[str]:
    """A long table as several of about equal length, each with the headings."""
    headings, rule, *rows = table.strip().split("\n")
    size = math.ceil(len(rows) / math.ceil(len(rows) / ROWS)) if rows else 1
    starts = range(0, len(rows) or 1, size)
    return ["\n".join([headings, rule, *rows[k : k + size]]) for k in starts]


def _displays(blocks: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each heading, and each formula, numbered list and table with the words that go with it."""
    found: list[tuple[str, str]] = []
    lead: list[str] = []
    same_sentence = False
    for k, (kind, source) in enumerate(blocks):
        if kind == "heading":
            found.append((kind, source.lstrip("# ")))
        elif _is_display(kind, source):
            first, *rest = _pieces(source) if kind == "table" else [source]
            start = found.pop()[1] if same_sentence else ""
            found.append((kind, "\n\n".join([start, " ".join(lead), first])))
            found += [(kind, piece) for piece in rest]
            lead, same_sentence = [], False
        elif kind == "paragraph":
            sentences = _sentences(source)
            follows = k > 0 and blocks[k - 1][0] == "math_block"
            # A sentence that a formula interrupts stays with it. No sentence is shown twice.
            continues = int(follows and not re.match(r"\**[A-Z]", source))
            if k + 1 < len(blocks) and _is_display(*blocks[k + 1]):
                lead = _first(sentences[continues:][::-1], BEFORE)[::-1]
                same_sentence = not lead
            if follows:
                left = _first(sentences[: len(sentences) - len(lead)], AFTER)
                found[-1] = (found[-1][0], f"{found[-1][1]}\n\n{' '.join(left)}")
    return found


def _opening(blocks: list[tuple[str, str]]) -> str:
    """A lesson's first paragraph, unless it leads to a formula and so has a slide of its own."""
    body = [block for block in blocks if block[0] != "heading"][:2]
    if any(_is_display(*block) for block in body):
        return ""
    return "\n\n".join(text for k, (kind, text) in enumerate(body) if k == 0 or kind == "fence")


def _questions(source: str) -> Iterator[str]:
    """Each question with its folded answer."""
    for question in re.findall(r".*?</details>", source, re.DOTALL):
        yield MARKDOWN.render(textwrap.dedent(question))


def _steps(code: str) -> str:
    """A listing's comments that begin "Step 1.", as a list."""
    steps = re.findall(r"# Step (\d+)\. (.*(?:\n *#.*)*)", code)
    items = [(number, escape(re.sub(r"\n *#", "", words))) for number, words in steps]
    return "".join(f'<li value="{number}">{words}</li>' for number, words in items)


def _shown(cell: dict[str, Any], heading: str) -> Iterator[Slide]:
    """A code cell's slides."""
    if "listing" in cell["metadata"] and (steps := _steps("".join(cell["source"]))):
        yield Slide("text", f"The steps of `{cell['metadata']['listing']}`", f"<ol>{steps}</ol>")
    texts = iter(cell["metadata"].get("alt", []))
    for output in cell["outputs"]:
        data = {kind: "".join(value) for kind, value in output.get("data", {}).items()}
        if "image/png" in data:
            alt = escape(next(texts, ""))
            image = f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"].strip()}">'
            caption = f'<p class="caption mathjax_ignore" aria-hidden="true">{alt}</p>'
            yield Slide("figure", heading, image + caption)
        elif "numopt-stepper" in data.get("text/html", ""):
            yield Slide("stepper", heading, data["text/html"])


def slides_of(notebook: dict[str, Any]) -> list[Slide]:
    """A lesson's slides. The first has its title."""
    slides: list[Slide] = []
    heading = ""
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            slides += _shown(cell, heading)
        if cell["cell_type"] != "markdown":
            continue
        blocks, tags = _blocks("".join(cell["source"])), cell["metadata"].get("tags", [])
        own = next((text.lstrip("# ") for kind, text in blocks if kind == "heading"), "")
        body = [text for kind, text in blocks if kind != "heading"]
        if not slides:
            slides.append(Slide("title", own, MARKDOWN.render(_opening(blocks))))
        if "objectives" in tags:
            slides.append(Slide("text", own or "Objectives", MARKDOWN.render("\n\n".join(body))))
        elif "summary" in tags:
            points = [text for kind, text in blocks if kind not in ("heading", "paragraph")] or body
            slides.append(Slide("text", own or "Summary", MARKDOWN.render("\n\n".join(points))))
        elif "questions" in tags:
            questions = _questions("\n\n".join(body))
            slides += [Slide("question", own or "Questions", html) for html in questions]
        else:
            for kind, text in _displays(blocks):
                if kind == "heading":
                    heading = text
                else:
                    slides.append(Slide("text", heading, MARKDOWN.render(text)))
    return slides


def _section(slide: Slide) -> str:
    tag = "h1" if slide.kind == "title" else "h2"
    heading = f"<{tag}>{MARKDOWN.renderInline(slide.heading)}</{tag}>"
    # A browser would otherwise break the line between a formula and its punctuation.
    html = re.sub(
        r'(<span class="math inline">[^<]*)</span>([.,;:?)]+)', r"\1\2</span>", slide.html
    )
    body = f'<div class="body">\n{html}</div>'
    return f'<section class="slide {slide.kind}">\n{heading}\n{body}\n</section>'


def lessons_in(folder: Path) -> list[Path]:
    """The notebooks that have slides: the numbered ones, after the start."""
    return [path for path in sorted(folder.glob("[0-9]*.ipynb")) if not path.name.startswith("00")]


def write_slides(lessons: Path, folder: Path) -> None:
    """Write a deck for each lesson, and their index, in a new folder of the site."""
    folder.mkdir()
    parts: dict[str, list[str]] = {}
    for path in lessons_in(lessons):
        slides = slides_of(json.loads(path.read_bytes()))
        title = re.sub(r"<[^>]*>", "", MARKDOWN.renderInline(slides[0].heading))
        deck = DECK.format(slides="\n".join(map(_section, slides)), name=path.stem)
        write_text(folder / f"{path.stem}.html", PAGE.format(title=title, body=deck))
        part = HEADING if int(path.name[:2]) >= PART_II else "The chapter"
        parts.setdefault(part, []).append(f'<li><a href="{path.stem}.html">{title}</a></li>\n')
    lists = (f"<h2>{part}</h2>\n<ul>\n{''.join(items)}</ul>" for part, items in parts.items())
    index = INDEX.format(parts="\n".join(lists))
    write_text(folder / "index.html", PAGE.format(title="Slides", body=index))
