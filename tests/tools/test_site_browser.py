"""A small site and its slides in headless Chromium, with no network: keys, paper and axe-core."""

import base64
import io
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

import numopt_course as nc
from tests.plots.test_stepper_browser import step
from tools import build_site
from tools.notebooks import METADATA

INDEX = "# Home\n\n```{toctree}\n:caption: Lessons\n:glob:\n\n../notebooks/*\n```"
LONG = "## Long\n\n" + "".join(f"1. The point $x_{k}$ is one of many.\n" for k in range(10))
QUESTION = """## Quick questions

**1.** Which digit?

<details><summary>Answer</summary>

The seventh.

</details>"""
ALT = 'A "blank" <square>.'
#: The slides' numbers.
FIGURE, STEPPER, LAST = 3, 4, 5


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    root = tmp_path_factory.mktemp("course")
    shutil.copytree(build_site.ROOT / "docs", root / "docs", ignore=shutil.ignore_patterns("*.md"))
    (root / "docs" / "index.md").write_text(INDEX, encoding="utf-8")
    png = io.BytesIO()
    Image.new("RGB", (900, 900), "white").save(png, "png")
    figure = new_output("display_data", {"image/png": base64.b64encode(png.getvalue()).decode()})
    stepper = nc.stepper(nc.bisect_opt1("exp(x) - sqrt(x)", 0.1, 1, display="off"))
    steps = new_output("display_data", {"text/html": stepper._repr_html_()})
    cells = [
        new_markdown_cell("# Lesson 21\n\nA new lesson."),
        new_markdown_cell(LONG),
        new_code_cell("wide = " + " + ".join("1" * 60), metadata={"alt": [ALT]}, outputs=[figure]),
        new_code_cell("stepper(run)", outputs=[steps]),
        new_markdown_cell(QUESTION, metadata={"tags": ["questions"]}),
    ]
    (root / "notebooks").mkdir()
    nbformat.write(new_notebook(cells=cells, metadata=METADATA), root / "notebooks/21_new.ipynb")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build_site, "practice_notebooks", dict)
        assert build_site.build(root, root / "site", strict=True) == 0
    return root / "site"


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda asked: asked.url.startswith("http") and errors.append(asked.url))
    yield page
    page.close()
    assert not errors


@pytest.fixture
def lesson(page, site):
    page.goto((site / "notebooks" / "21_new.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    return page


@pytest.fixture
def deck(page, site):
    page.goto((site / "slides" / "21_new.html").as_uri())
    page.wait_for_selector("body.ready", state="attached")
    return page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def tab_to(page, selector):
    for _ in range(30):
        press(page, "Tab")
        if page.locator(f":is({selector}):focus").count():
            return page.locator(":focus")
    pytest.fail(f"Tab never reaches {selector}")


def slide(deck):
    return int(deck.locator("#place").inner_text().split()[0])


def violations(page):
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
    return [(rule["id"], rule["nodes"][0]["html"]) for rule in found.response["violations"]]


def test_a_new_lesson_has_its_alt_text_and_leads_to_its_slides(lesson):
    assert lesson.locator("article img").get_attribute("alt") == ALT
    lesson.get_by_role("link", name="Slides for this lesson").click()
    lesson.get_by_role("link", name="All slides").click()
    lesson.get_by_role("link", name="Lesson 21").click()
    assert lesson.locator(".figure img").get_attribute("alt") == ALT


def test_every_slide_is_typeset_fits_and_passes_axe(deck):
    assert deck.locator("mjx-container").count() == 10
    for number in range(1, LAST + 1):
        assert slide(deck) == number
        assert deck.locator(".current .body").evaluate("e => e.scrollHeight <= e.clientHeight + 1")
        if number >= FIGURE:
            assert violations(deck) == []
        press(deck, "ArrowRight")
    assert deck.get_by_text("The seventh").is_hidden()
    press(deck, "ArrowDown")
    assert deck.get_by_text("The seventh").is_visible()


def test_a_stepper_moves_without_turning_the_slide(deck):
    press(deck, "End", "ArrowLeft", "ArrowUp", "ArrowUp", "ArrowDown")
    assert (slide(deck), step(deck)) == (STEPPER, 2)
    deck.get_by_role("button", name="Next step").click()
    press(deck, "Space", "ArrowRight")
    assert (slide(deck), step(deck)) == (STEPPER, 5)
    press(deck, "Escape", "ArrowLeft")
    assert slide(deck) == FIGURE
    press(deck, "ArrowRight")
    tab_to(deck, "input")
    press(deck, "Home", "PageDown")
    assert (slide(deck), deck.locator("input").input_value()) == (LAST, "0")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_lesson_and_its_stepper_pass_axe(page, site, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto((site / "notebooks" / "21_new.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    assert violations(page) == []


def test_the_keyboard_alone_reaches_all_of_a_lesson_in_a_narrow_window(lesson):
    lesson.set_viewport_size({"width": 600, "height": 700})
    tab_to(lesson, ".sidebar-tree a")
    lesson.wait_for_function("document.activeElement.getBoundingClientRect().left >= 0")
    assert lesson.locator("mjx-container[tabindex='0']").count() == 0
    assert "wide = 1" in tab_to(lesson, "pre").inner_text()
    tab_to(lesson, ".numopt-picture")
    press(lesson, "ArrowRight")
    assert step(lesson) == 2
    tab_to(lesson, "summary")
    press(lesson, "Enter")
    assert lesson.get_by_text("The seventh").is_visible()


def test_on_paper_nothing_is_cut_and_answers_come_at_the_end(lesson):
    for _ in range(2):  # a second printing must not repeat the notes
        lesson.pdf()
    assert lesson.locator(".endnotes").is_hidden()
    lesson.emulate_media(media="print")
    text = " ".join(lesson.locator("body").inner_text().split())
    assert text.startswith("Lesson 21 A new lesson.") and "Previous" not in text
    assert text.endswith("Answer (see note 1 at the end) Answers and notes 1 The seventh.")
    assert lesson.locator("pre").first.evaluate("e => e.scrollWidth <= e.clientWidth")
