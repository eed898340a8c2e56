"""Slides made from the lessons' stored cells, so that the two cannot drift apart.

A deck has the lesson's opening and its tagged cells. Under each heading it has the displayed
formulas, numbered lists and tables, the steps of a listing, the figures and the steppers.
"""

import json
import re
import textwrap
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from numopt_course.common.files import write_text

#: About how many words go with a formula, before it and after it.
BEFORE, AFTER = 45, 25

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
<ul>
{items}
</ul>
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


def _nearest(paragraph: str, words: int, *, from_end: bool = False) -> str:
    """Whole sentences from one end of a paragraph: at least one, and more while they fit."""
    way = -1 if from_end else 1
    first, *rest = _sentences(paragraph)[::way]
    kept = [first]
    for sentence in rest:
        if len(re.sub(r"\$[^$]*\$", "x", " ".join([*kept, sentence])).split()) > words:
            break
        kept.append(sentence)
    return " ".join(kept[::way])


def _displays(blocks: list[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """Each heading, and each formula, numbered list and table with the words that go with it."""
    for k, (kind, source) in enumerate(blocks):
        if kind == "heading":
            yield kind, source.lstrip("# ")
        elif kind in ("ordered_list", "table") or "$$" in source:
            parts = [source]
            if k and blocks[k - 1][0] == "paragraph":
                parts.insert(0, _nearest(blocks[k - 1][1], BEFORE, from_end=True))
            after = [*(kind for kind, _ in blocks[k + 1 : k + 3]), "", ""]
            if kind == "math_block" and after[0] == "paragraph":
                following = _nearest(blocks[k + 1][1], AFTER)
                # Words that lead to the next formula belong on its slide.
                if after[1] != "math_block" or following.endswith("."):
                    parts.append(following)
            yield kind, "\n\n".join(parts)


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
            slides.append(Slide("title", own, MARKDOWN.render("".join(body[:1]))))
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
    body = f'<div class="body">\n{slide.html}</div>'
    return f'<section class="slide {slide.kind}">\n{heading}\n{body}\n</section>'


def lessons_in(folder: Path) -> list[Path]:
    """The notebooks that have slides: the numbered ones, after the start."""
    return [path for path in sorted(folder.glob("[0-9]*.ipynb")) if not path.name.startswith("00")]


def write_slides(lessons: Path, folder: Path) -> None:
    """Write a deck for each lesson, and their index, in a new folder of the site."""
    folder.mkdir()
    items = []
    for path in lessons_in(lessons):
        slides = slides_of(json.loads(path.read_bytes()))
        title = re.sub(r"<[^>]*>", "", MARKDOWN.renderInline(slides[0].heading))
        deck = DECK.format(slides="\n".join(map(_section, slides)), name=path.stem)
        write_text(folder / f"{path.stem}.html", PAGE.format(title=title, body=deck))
        items.append(f'<li><a href="{path.stem}.html">{title}</a></li>')
    index = INDEX.format(items="\n".join(items))
    write_text(folder / "index.html", PAGE.format(title="Slides", body=index))
