"""The playground in Chromium, on Pyodide. Python loads slowly, so each test is a whole visit."""

import pytest

from numopt_course.playground.link import read_link, write_link
from tests.tools.test_site_browser import press, tab_to, violations
from tools.browser.playground import write_playground
from tools.browser.python_folder import write_python

MARKUP = "<img src=x onerror=alert(1)>"
#: The search walks for ever, and each step evaluates a long formula.
SLOW = write_link(f="x" + "+1e-9*sin(y)" * 38, methods="coordinate_search,gradient_descent")


@pytest.fixture(scope="module")
def url(pyodide, serve, tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    write_python(site, pyodide)
    write_playground(site)
    return serve(site) + "playground/index.html"


@pytest.fixture
def page(page):
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    yield page
    assert not faults


def wait(page, status):
    page.locator("#status", has_text=status).wait_for()


def follow(page, link):
    """Change the address, and wait until the page has seen that."""
    script = """link => new Promise(seen => {
        addEventListener("hashchange", () => seen()); location.hash = link; })"""
    page.evaluate(script, link)


def verdicts(page):
    wait(page, "Done.")
    return page.locator("#verdicts").inner_text()


def address(page):
    return read_link(page.url.partition("#")[2])


def test_a_link_is_solved_a_hostile_one_is_refused_and_a_run_can_be_stopped(page, url):
    fetched = []
    page.context.on("request", lambda request: fetched.append(request.url.rpartition("/")[2]))
    page.goto(url + "#f=(x-1)^2+(y-2)^2&start=3,3&constraints=x+y<=1&methods=auglag")
    assert "Found a minimum at x = (0, 1)" in verdicts(page)
    assert page.locator("[name=f]").input_value() == "(x-1)^2+(y-2)^2"
    assert page.get_by_role("group", name="auglag: constraints").get_by_text("active").count() == 1
    wheels = sorted(name.partition("-")[0] for name in fetched if name.endswith(".whl"))
    assert wheels == ["numopt_course", "numpy"]

    for link in (
        write_link(f="__import__('js').postMessage(1)"),
        write_link(f=MARKUP, start=f'">{MARKUP}', constraints=f"</textarea>{MARKUP}"),
        write_link(f="x", methods=MARKUP, goal=MARKUP),
        "f=%E0%A4%A&__proto__=1",
        "f=" + "x+" * 50_000,
    ):
        follow(page, link)
        wait(page, "Nothing was run.")
        assert page.get_by_role("alert").inner_text()
        assert page.locator("img, #verdicts *, figure *").count() == 0
    assert "the limit is 10,000" in page.get_by_role("alert").inner_text()
    assert violations(page) == []

    follow(page, SLOW)
    page.get_by_role("button", name="Stop").click()
    wait(page, "Stopped.")
    page.get_by_label("Example").select_option(label="Example 8.2: Newton's method")
    assert "Found a minimum at x = 0.17587" in verdicts(page)


def test_a_start_can_be_clicked_or_typed_and_the_address_follows(page, url):
    page.goto(url)
    picture = page.locator("figure > svg")
    size = picture.bounding_box()
    picture.click(position={"x": 0.3 * size["width"], "y": 0.2 * size["height"]})
    assert "Found a minimum at x = (-2.80512, 3.13131)" in verdicts(page)
    assert address(page)["start"] == page.get_by_label("Start").input_value() == "-3.9, 2.85"

    page.get_by_label("Example").focus()
    press(page, "Tab")
    page.keyboard.type("(x - 2)^2 + 3*(y + 1)^2")
    press(page, "Tab")
    page.keyboard.type("-1, pi")
    tab_to(page, "[value=nrnd_optn]")
    press(page, "Space", "Enter")
    assert verdicts(page).count("Found a minimum at x = (2, -1)") == 3
    assert (address(page)["f"], address(page)["start"]) == ("(x - 2)^2 + 3*(y + 1)^2", "-1, pi")
    tab_to(page, ".numopt-picture")
    press(page, "ArrowRight")
    assert "step 1 of" in page.locator(".numopt-title").first.inner_text()
    assert violations(page) == []


@pytest.mark.parametrize(("width", "scheme"), [(360, "dark"), (1280, "light")])
def test_the_stored_example_works_while_python_loads_and_if_it_cannot(page, url, width, scheme):
    held = []
    page.context.route("**/python.json", lambda route: held.append(route))
    page.set_viewport_size({"width": width, "height": 720})
    page.emulate_media(color_scheme=scheme)
    page.goto(url)
    wait(page, "Loading Python. This is a stored example.")
    assert page.get_by_role("progressbar").is_visible()
    page.get_by_role("button", name="Next step").first.click()
    assert "step 1 of" in page.locator(".numopt-title").first.inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert violations(page) == []
    while not held:
        page.wait_for_timeout(50)
    held[0].abort()
    wait(page, "Python could not be loaded.")
    assert "Found a minimum" in page.locator("#verdicts").inner_text()
