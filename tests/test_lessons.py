"""What nbval cannot see: it passes a lesson that was never run, or whose cells are exempted."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from numopt_course.practice.notebooks import practice_notebooks
from tools.notebooks import LESSONS, METADATA, SANITIZE, describe_figures, figures

PATHS = sorted(LESSONS.glob("*.ipynb"))
NUMBERED = [path for path in PATHS if path.name[0].isdigit() and path.stem != "00_start"]
every_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
every_lesson = pytest.mark.parametrize("path", NUMBERED, ids=lambda path: path.stem)
EXEMPTION = re.compile(r"nbval|pytest.validate|raises.exception|skip.execution", re.IGNORECASE)
LOCAL_PATH = re.compile(
    r"(?<![\w.:/<])/(?:home|Users|root|tmp|work|var|usr|opt|private|mnt)/"
    r"|\b[A-Z]:\\+\w|site-packages|ipykernel_\d"
)
MATHS = re.compile(r"\$\$.+?\$\$|\$[^$]+\$", re.DOTALL)


def faults(notebook):
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    found = set()
    if [cell.execution_count for cell in cells] != list(range(1, len(cells) + 1)):
        found.add("not run from top to bottom")
    for cell in cells:
        comments = re.findall(r"^\s*#\s*(\w+)\s*$", cell.source, re.MULTILINE)
        if any(map(EXEMPTION.search, [*comments, *cell.metadata.get("tags", [])])):
            found.add("exempted from nbval")
        for output in cell.outputs:
            if output.output_type == "error" or output.get("name") == "stderr":
                found.add("error or warning")
            data = output.get("data", {})
            texts = [output.get("text", ""), *(str(data[k]) for k in data if k != "image/png")]
            if any(map(LOCAL_PATH.search, texts)):
                found.add("local path")
    return found


def markdown(notebook):
    text = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.sub(r"```.*?```|`[^`]*`", " ", text, flags=re.DOTALL)


def read(path):
    return nbformat.read(path, as_version=4)


def test_the_start_the_lessons_the_primer_and_the_glossary_are_there():
    names = {path.stem.partition("_")[0] for path in PATHS}
    assert names >= {"primer", "glossary", *(f"{number:02d}" for number in range(19))}


@every_notebook
def test_notebook_is_saved_from_one_clean_run(path):
    notebook = read(path)
    nbformat.validate(notebook)
    advice = f"Mend it, then: python3 run.py notebooks {path.stem}"
    assert not faults(notebook), advice
    assert notebook.metadata == METADATA, advice


@every_lesson
def test_lesson_has_prose_mathematics_and_figures(path):
    notebook = read(path)
    text = markdown(notebook)
    prose = re.sub(r"\]\([^)]*\)|<[^>]*>", " ", MATHS.sub(" ", text))
    assert len(re.findall(r"[^\W\d_][\w'’-]*", prose)) >= 900
    assert any(formula.startswith("$$") for formula in MATHS.findall(text))
    assert sum(len(figures(cell)) for cell in notebook.cells) >= 2


def tagged(notebook, tag):
    cells = [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]
    assert [cell.cell_type for cell in cells] == ["markdown"], f"Tag one Markdown cell {tag!r}."
    return cells[0]


@every_lesson
def test_lesson_has_objectives_a_summary_and_questions(path):
    notebook = read(path)
    objectives = tagged(notebook, "objectives")
    assert objectives is notebook.cells[1]
    assert len(re.findall(r"^(?:[-*]|\d\.) ", objectives.source, re.MULTILINE)) in (3, 4)
    assert len(tagged(notebook, "summary").source.split()) >= 20
    questions = tagged(notebook, "questions").source
    # Without the blank line, an answer's Markdown and mathematics are shown as typed.
    folded = r"<details>\s*<summary>Answer</summary> *\n *\n\s*\S.*?</details>"
    assert len(re.findall(folded, questions, re.DOTALL)) == questions.count("<details") in (3, 4)


def undescribed(notebook):
    """The first lines of the cells whose figures and alt texts do not pair up."""
    found = []
    for cell in notebook.cells:
        texts = cell.metadata.get("alt", [])
        stored = [output.metadata.get(kind, {}).get("alt") for output, kind in figures(cell)]
        if cell.cell_type == "markdown":
            texts = stored = re.findall(r"!\[([^]]*)\]\(", cell.source)
        if texts != stored or any(len(text.split()) < 5 for text in texts):
            found.append(cell.source.partition("\n")[0])
    return found


@every_notebook
def test_every_figure_has_alt_text(path):
    advice = 'Give the cell the metadata "alt": [a sentence for each figure], and save it again.'
    assert not undescribed(read(path)), advice


@pytest.mark.parametrize("texts", [[], ["A plot."], ["A line that falls to zero."] * 2])
def test_a_figure_without_its_own_sentence_is_noticed(texts):
    figure = new_output("display_data", {"image/png": ""})
    notebook = new_notebook(cells=[new_code_cell("draw()", outputs=[figure])])
    notebook.cells[0].metadata.alt = texts
    describe_figures(notebook)
    assert undescribed(notebook) == ["draw()"]


def anchors(path):
    """The headings that one link reaches both in JupyterLab, which keeps capitals, and the site."""
    headings = re.findall(r"^#{1,4} +([a-z0-9 -]+?) *$", markdown(read(path)), re.MULTILINE)
    return {heading.replace(" ", "-") for heading in headings}


@pytest.fixture(scope="module")
def targets():
    places = {f"{path.name}#{anchor}" for path in PATHS for anchor in anchors(path)}
    return places | {path.name for path in PATHS} | set(practice_notebooks())


@every_notebook
def test_links_between_notebooks_resolve(path, targets):
    links = re.findall(r"\]\(([^):]*\.ipynb[^)]*|#[^)]*)\)", markdown(read(path)))
    links = {path.name + link if link.startswith("#") else link for link in links}
    assert not links - targets
    if path in NUMBERED:
        assert any(link.startswith("glossary.ipynb#") for link in links)


def test_each_term_is_linked_from_the_lesson_that_introduces_it():
    lessons = {path.name: markdown(read(path)) for path in NUMBERED}
    unlinked = []
    for cell in read(LESSONS / "glossary.ipynb").cells:
        if term := re.match(r"### (.*)", cell.source):
            first = re.findall(r"See \[lesson \w+\]\((.*?)\)", cell.source)[-1]
            if f"(glossary.ipynb#{term[1].replace(' ', '-')})" not in lessons[first]:
                unlinked.append((term[1], first))
    assert not unlinked


def printed(text, name="stdout"):
    return {"outputs": [new_output("stream", name=name, text=text)]}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"execution_count": None}, "not run from top to bottom"),
        ({"execution_count": 2}, "not run from top to bottom"),
        ({"source": "# NBVAL_IGNORE_OUTPUT\n1"}, "exempted from nbval"),
        ({"metadata": {"tags": ["nbval-skip"]}}, "exempted from nbval"),
        ({"metadata": {"tags": ["raises-exception"]}}, "exempted from nbval"),
        (printed("RuntimeWarning", "stderr"), "error or warning"),
        ({"outputs": [new_output("error", ename="E", evalue="")]}, "error or warning"),
        (printed("saved /home/s001/a.csv"), "local path"),
        (printed(r"saved C:\Users\s001\a.csv"), "local path"),
    ],
)
def test_each_fault_is_noticed(change, fault):
    notebook = new_notebook(cells=[new_markdown_cell("A"), new_code_cell("1", execution_count=1)])
    assert faults(notebook) == set()
    notebook.cells[1].update(change)
    assert faults(notebook) == {fault}


def test_nbval_is_strict(pytestconfig):
    option = pytestconfig.option
    assert option.nbval and option.nbval_current_env and not option.nbval_lax
    assert option.nbval_sanitize_with == str(SANITIZE)
