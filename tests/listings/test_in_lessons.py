"""Lessons 1 to 7 and the README hold the listings as they are, and tell the truth about them."""

import re
import runpy

import nbformat
import pytest

from numopt_course import race
from numopt_course.book import eq_8_2, eq_8_6, eq_8_7
from numopt_course.book.short_forms import LISTINGS, read_table
from numopt_course.listings.conjgrad_short import conjgrad_short
from tools.notebooks import LESSONS, ROOT, listing_text

DIFF = re.compile(r"```diff\n- *(.+)\n\+ *(.+)\n```")
BRACKET = (0.1, 0.2, 0.3618033988749895)
#: Each listing's lesson; the run after the first change offered, and its last row's number and x.
CHANGES = {
    "bisect_opt1": (1, (eq_8_2, 0.1, 1), (43, 43), 0.17587),
    "nrnd_opt1": (2, (eq_8_2, 2), (24, 24), 0.17587),
    "mnbrak": (3, (lambda x: (x - 100) ** 2, 0, 1), (100, 100), 99),
    "brent": (4, (eq_8_2, *BRACKET), (24, 28), 0.175867),
    "dbrent": (4, (eq_8_2, *BRACKET, 1e-6, False, 30), (30, 30), 0.199998),
    "nrnd_optn": (5, (eq_8_6, [4, 8]), (18, 22), [1.23017, 3.47806]),
    "amoeba": (6, (eq_8_7, [1, 3]), (280, 320), [0.06043, 6.97453]),
    "conjgrad": (7, (eq_8_7, [1, 2]), (270, 299), [0.06043, 6.97453]),
}


def from_listing_on(name):
    """The cells of the listing's lesson: those before it, itself, and those after it."""
    (path,) = LESSONS.glob(f"{CHANGES[name][0]:02d}_*.ipynb")
    cells = nbformat.read(path, as_version=4).cells
    (k,) = (k for k, cell in enumerate(cells) if cell.metadata.get("listing") == f"{name}_short")
    return cells[:k], cells[k], cells[k + 1 :]


def changed(name, which=0):
    _, listing, after = from_listing_on(name)
    old, new = DIFF.findall("\n".join(cell.source for cell in after))[which]
    assert listing.source.count(old) == 1
    names = {}
    exec(listing.source.replace(old, new), names)
    return names[f"{name}_short"]


@pytest.mark.parametrize("name", CHANGES)
def test_the_lesson_holds_the_listing_and_runs_it_before_the_full_routine(name):
    before, listing, after = from_listing_on(name)
    assert listing.source == listing_text(f"{name}_short"), "python3 run.py notebooks"
    assert not any(re.search(rf"\b{name}\(", c.source) for c in before if c.cell_type == "code")
    run = next(cell for cell in after if f"{name}_short(" in cell.source and "outputs" in cell)
    assert read_table(run.outputs[0].text).rows


@pytest.mark.parametrize("name", CHANGES)
def test_the_change_of_one_line_does_what_the_lesson_says(name, capsys):
    _, arguments, (fewest, most), x = CHANGES[name]
    assert changed(name)(*arguments)[0] == pytest.approx(x, abs=2e-5)
    assert fewest <= read_table(capsys.readouterr().out).rows[-1][0] <= most


def test_fletcher_and_reeves_are_slow_where_lesson_7_says():
    methods = {"before": conjgrad_short, "after": changed("conjgrad", 1)}
    outcome = race(methods, ["booth", "himmelblau", "beale", "rosenbrock", "trid"], display="off")
    before, after = ({k: run.nit for k, run in outcome.results[m].items()} for m in methods)
    assert max(after.values()) == after["rosenbrock"] > 3 * before["rosenbrock"]


def test_the_readme_shows_a_listings_loop_and_what_it_prints(capsys):
    readme, path = (ROOT / "README.md").read_text("utf-8"), LISTINGS / "nrnd_opt1_short.py"
    runpy.run_path(str(path), run_name="__main__")
    assert capsys.readouterr().out in readme
    code = [line[4:] for line in path.read_text("ascii").splitlines() if line and "# " not in line]
    assert re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1] in "\n".join(code)
