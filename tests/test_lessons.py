"""What nbval cannot see: it passes a lesson that was never run, or whose cells are exempted."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools.notebooks import LESSONS, METADATA, SANITIZE

PATHS = sorted(LESSONS.glob("*.ipynb"))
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


def test_the_start_and_twelve_lessons_are_there():
    assert [path.name[:3] for path in PATHS][:13] == [f"{number:02d}_" for number in range(13)]


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_notebook_is_saved_from_one_clean_run(path):
    notebook = read(path)
    nbformat.validate(notebook)
    advice = f"Mend it, then: python3 run.py notebooks {path.stem}"
    assert not faults(notebook), advice
    assert notebook.metadata == METADATA, advice


@pytest.mark.parametrize(
    "path", [path for path in PATHS if path.stem != "00_start"], ids=lambda path: path.stem
)
def test_lesson_has_prose_mathematics_and_figures(path):
    notebook = read(path)
    text = markdown(notebook)
    prose = re.sub(r"\]\([^)]*\)|<[^>]*>", " ", MATHS.sub(" ", text))
    assert len(re.findall(r"[^\W\d_][\w'’-]*", prose)) >= 900
    assert any(formula.startswith("$$") for formula in MATHS.findall(text))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pictures = [o for o in outputs if {"image/png", "image/svg+xml"} & set(o.get("data", {}))]
    assert len(pictures) >= 2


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
