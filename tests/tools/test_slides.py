"""What goes on a lesson's slides. test_site_browser.py shows them."""

import json
import re

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools import slides
from tools.notebooks import LESSONS


def deck(*cells):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    return slides.slides_of(new_notebook(cells=cells))


def words(slide):
    return " ".join(re.sub(r"<[^>]*>", "", slide.html).split())


@pytest.mark.parametrize("path", slides.lessons_in(LESSONS), ids=lambda path: path.stem)
def test_a_lesson_has_all_its_figures_steppers_and_questions_on_slides(path):
    text = path.read_text(encoding="utf-8")
    notebook = json.loads(text)
    found = slides.slides_of(notebook)
    kinds = [slide.kind for slide in found]
    outputs = [out.get("data", {}) for cell in notebook["cells"] for out in cell.get("outputs", [])]
    (questions,) = (c for c in notebook["cells"] if "questions" in c["metadata"].get("tags", []))
    assert kinds[0] == "title" and all(slide.heading for slide in found)
    assert kinds.count("figure") == sum(any("image/" in kind for kind in data) for data in outputs)
    assert kinds.count("stepper") == text.count("data-drawings=")
    assert kinds.count("question") == "".join(questions["source"]).count("<details")
    assert not [slide.heading for slide in found if 'alt=""' in slide.html]
    assert not [words(s) for s in found if s.kind != "stepper" and "$$" in s.html]


def test_a_sentence_between_two_formulas_is_shown_once():
    _, first, second = deck("# T", "## A\n\nTake\n$$a$$\nwith care. Now add. We get\n$$b$$\nDone.")
    assert words(first) == r"Take \[a\] with care."
    assert words(second) == r"Now add. We get \[b\] Done."


def test_two_formulas_in_one_sentence_share_a_slide():
    _, both = deck("# T", "## A\n\nTake\n$$a$$\nfor which\n$$b$$")
    assert (both.heading, words(both)) == ("A", r"Take \[a\] for which \[b\]")


def test_the_title_slide_never_stops_in_the_middle_of_a_sentence():
    assert words(deck("# T\n\nWhy?\n\nMore.")[0]) == "Why?"
    assert words(deck("# T\n\nType\n\n```\nf(1)\n```\n\nMore.")[0]) == "Type f(1)"
    assert list(map(words, deck("# T\n\nMinimise\n$$f$$"))) == ["", r"Minimise \[f\]"]


def test_a_long_table_is_divided_and_keeps_its_headings():
    table = "| n |\n|---|\n" + "".join(f"| {k} |\n" for k in range(7))
    assert list(map(words, deck("# T", table)[1:])) == ["n 0 1 2 3", "n 4 5 6"]


def test_alt_text_mathematics_and_a_listings_steps_stay_text():
    figure = new_output("display_data", {"image/png": "AAAA"})
    metadata = {"listing": "mine", "alt": ['"a" <b']}
    cell = new_code_cell("# Step 1. Is a <b?\n# Stop.\nx = 1", metadata=metadata, outputs=[figure])
    _, formula, steps, picture = deck("# T", "$$a <b$$", cell)
    assert r"\[a &lt;b\]" in formula.html
    assert steps.html == '<ol><li value="1">Is a &lt;b? Stop.</li></ol>'
    assert 'alt="&quot;a&quot; &lt;b"' in picture.html and "<b" not in picture.html
