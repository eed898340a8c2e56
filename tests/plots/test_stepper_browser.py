"""The stepper in headless Chromium."""

import pytest

import numopt_course as nc


@pytest.fixture(scope="module")
def bisection():
    return nc.stepper(nc.bisect_opt1("exp(x) - sqrt(x)", 0.1, 1, display="off"))


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert not errors


def step(where):
    return int(where.locator("tbody td").first.inner_text())


def test_buttons_slider_and_keys_move_row_sentence_and_drawing(page, bisection, tmp_path):
    bisection.save(tmp_path / "steps.html")
    page.goto((tmp_path / "steps.html").as_uri())
    drawing, verdict = page.locator("svg").inner_html(), page.get_by_text("Found a minimum")
    page.get_by_role("button", name="Next step").click()
    assert step(page) == 2 and page.locator("svg").inner_html() != drawing
    assert "midpoint 0.325" in page.locator("[aria-live]").inner_text()
    page.get_by_role("button", name="Previous step").click()
    assert step(page) == 1 and page.locator("svg").inner_html() == drawing
    page.get_by_role("slider", name="Step").fill("9")
    assert step(page) == 10 and verdict.is_hidden()
    keys = {"ArrowRight": 11, "Home": 1, "ArrowLeft": 1, "PageUp": 11, "End": 23, "ArrowUp": 23}
    for key, wanted in keys.items():
        page.keyboard.press(key)
        assert step(page) == wanted
    assert verdict.is_visible()


def test_steppers_on_one_page_are_independent_and_keep_their_keys(page, bisection):
    other = nc.stepper(nc.conjgrad("x1^2 + 9*x2^2", [3, 1], display="off"))
    page.set_content("".join(s._repr_html_() for s in (bisection, bisection, other)))
    page.evaluate("window.heard = 0; document.addEventListener('keydown', () => heard++)")
    steppers = page.get_by_role("group").all()
    steppers[1].get_by_role("img").first.click()
    page.keyboard.press("ArrowRight")
    assert [step(s) for s in steppers] == [1, 2, 0]
    assert page.evaluate("heard") == 0


@pytest.mark.parametrize(
    ("scheme", "ink"), [("light", "rgb(0, 0, 0)"), ("dark", "rgb(255, 255, 255)")]
)
def test_the_drawing_follows_the_theme(page, bisection, tmp_path, scheme, ink):
    bisection.save(tmp_path / "steps.html")
    page.emulate_media(color_scheme=scheme)
    page.goto((tmp_path / "steps.html").as_uri())
    assert page.locator("svg text").first.evaluate("e => getComputedStyle(e).fill") == ink


def test_without_scripts_the_first_frame_stands_alone(browser, bisection, tmp_path):
    bisection.save(tmp_path / "steps.html")
    page = browser.new_page(java_script_enabled=False)
    page.goto((tmp_path / "steps.html").as_uri())
    assert page.locator("img").evaluate("image => image.naturalWidth") == 1240
    assert step(page) == 1 and page.get_by_text("At the midpoint 0.55").is_visible()
    assert page.locator("button, input").count() == 0
    page.close()
