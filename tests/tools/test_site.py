"""The site builder, on a two-lesson project. CI also builds the real site, with --strict."""

import re
import shutil
from dataclasses import replace

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from numopt_course.playground import answer
from numopt_course.practice import catalog
from numopt_course.practice.notebooks import cell, notebook
from tools import build_site
from tools.notebooks import METADATA

INDEX = (
    "# Home\n\n[Start](../notebooks/00_start.ipynb)\n\n```{toctree}\n:glob:\n\n../notebooks/*\n```"
)
START = "# Start\n\nSo\n$$x^2$$\nin [one](01_a.ipynb) and [its practice](practice_01.ipynb)."
WIDGET = '<input type="range"><script>let moved = 1 < 2;</script>'


@pytest.fixture
def project(tmp_path, monkeypatch):
    root = tmp_path / "le cours é"
    shutil.copytree(build_site.ROOT / "docs", root / "docs", ignore=shutil.ignore_patterns("*.md"))
    (root / "docs" / "index.md").write_text(INDEX, encoding="utf-8")
    outputs = [
        new_output("display_data", {"text/markdown": "```python\nreturn x\n```", "text/plain": ""}),
        new_output("display_data", {"text/html": WIDGET, "text/plain": ""}),
    ]
    lessons = {
        "00_start": [new_markdown_cell(START), new_code_cell("1 / 0", outputs=outputs)],
        "01_a": [new_markdown_cell("# One")],
    }
    (root / "notebooks").mkdir()
    for name, cells in lessons.items():
        lesson = new_notebook(cells=cells, metadata=METADATA)
        nbformat.write(lesson, root / "notebooks" / f"{name}.ipynb")
    first = dict([next(iter(build_site.practice_notebooks().items()))])
    monkeypatch.setattr(build_site, "practice_notebooks", lambda: first)
    return root


def test_the_site_shows_stored_outputs_and_needs_no_other_server(project):
    site = project / "site"
    site.mkdir()
    front = INDEX + "\n\n```{front-stepper} bfgs\n```"
    (project / "docs" / "index.md").write_text(front, encoding="utf-8")
    for name in (build_site.MARKS[0], "stale.html"):
        (site / name).touch()
    assert build_site.build(project, site, strict=True) == 0
    assert not (site / "stale.html").exists()
    assert "docs/index.html" in (site / "index.html").read_text(encoding="utf-8")
    front = (site / "docs" / "index.html").read_text(encoding="utf-8")
    playground, link = re.search(r'(?s)numopt-stepper.*href="([^"]*)#(f=[^"]*)"', front).groups()
    assert "Found a minimum" in (site / "docs" / playground).read_text(encoding="utf-8")
    assert "Found a minimum at x = (" in next(answer(link))["verdicts"]
    page = (site / "notebooks" / "00_start.html").read_text(encoding="utf-8")
    assert WIDGET in page
    assert 'href="../lab/index.html?path=00_start.ipynb"' in page
    assert '<span class="k">return</span>' in page
    assert r"\[x^2\]" in page
    assert re.search(r'href="01_a.html"><span[^>]*>one<', page)
    scripts = re.findall(r'<script[^>]* src="([^"?]*)', page)
    assert any("mathjax" in script for script in scripts)
    assert all((site / "notebooks" / script).is_file() for script in scripts)
    assert list(site.rglob("MathJax_Main-Regular.woff"))
    practice = (site / "notebooks" / "practice_01.html").read_text(encoding="utf-8")
    assert re.search(r"\\\(f\(x\) = x\^3 - [\d.]+\\,x\^2", practice)  # 1.1's statement, typeset


def test_an_instructors_own_exercises_stay_off_the_site_whatever_their_numbers(monkeypatch):
    course = catalog.find("1.1")
    for number in (50, 101):
        build = lambda draw: None
        build.__module__ = "numopt_course.practice.bank.own01"
        monkeypatch.setitem(catalog._entries, f"1.{number}", replace(course, build=build))
    ids = ("intro", "ex_1_1-text", "ex_1_50-text", "ex_1_101-text")
    page = build_site.readable(notebook([cell("markdown", id, id) for id in ids]))
    assert [id in page for id in ids] == [True, True, False, False]


def test_the_course_leaves_the_numbers_from_101_to_instructors():
    ours = [id for id in catalog.exercises() if not catalog.find(id).own_file]
    assert ours and all(catalog.place(id)[1] <= 100 for id in ours)


def test_a_link_to_a_solution_or_a_figure_without_alt_text_fails_a_strict_build(project, capsys):
    (project / "exercises").mkdir()
    (project / "exercises" / "answer.py").touch()
    (project / "docs" / "index.md").write_text(
        INDEX + "\n\n[answer](../exercises/answer.py)\n\n![](_static/three-methods.png)",
        encoding="utf-8",
    )
    assert build_site.build(project, project / "site", strict=True) != 0
    warnings = capsys.readouterr().err
    assert "exercises/answer.py" in warnings
    assert re.search(r"index\.md:\d+: WARNING: a figure has no alt text", warnings)
    assert not (project / "site").exists()


def test_a_folder_with_other_files_is_never_replaced(project):
    with pytest.raises(ValueError, match="Choose another folder"):
        build_site.build(project, project / "docs")
    assert (project / "docs" / "index.md").is_file()
