"""Re-saving notebooks, quoting source in them, and nbval's verdict on the result."""

import base64
import io
import json
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from PIL import Image

from numopt_course import brent
from numopt_course.lesson import show_source
from tools import notebooks


def write(path, *sources):
    nbformat.write(new_notebook(cells=[new_code_cell(source) for source in sources]), path)
    return path


def test_a_saved_notebook_is_stable_and_nbval_checks_it(tmp_path, monkeypatch):
    other = tmp_path / "kernels" / "python3"
    other.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    path = write(
        tmp_path / "a.ipynb",
        "print(6 * 7, flush=True)\nprint('é')",
        "object();",
        "from numopt_course.lesson import show_source\ndef f():\n    return 5\nshow_source(f)",
    )
    assert notebooks.rerun(path)
    assert not notebooks.rerun(path)
    cells = nbformat.read(path, as_version=4).cells
    assert [output.text for output in cells[0].outputs] == ["42\né\n"]
    assert cells[2].outputs[0].data["text/markdown"] == "```python\ndef f():\n    return 5\n```"

    # Change a stored digit of the printed text and of the quoted source, and nothing else.
    text = path.read_text(encoding="utf-8").replace('"42\\n', '"43\\n')
    path.write_text(text.replace("return 5", "return 6", 1), encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "-c", notebooks.ROOT / "pyproject.toml", path]
    done = subprocess.run([*command, "-p", "conftest"], cwd=notebooks.ROOT, capture_output=True)
    assert b"2 failed, 1 passed" in done.stdout


def test_an_error_stops_the_run_and_saves_nothing(tmp_path, capsys):
    paths = [write(tmp_path / "a.ipynb", "1 / 0"), write(tmp_path / "b.ipynb", "1")]
    before = [path.read_bytes() for path in paths]
    assert notebooks.main([str(path) for path in paths]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert [path.read_bytes() for path in paths] == before


def picture(colour, compression):
    file = io.BytesIO()
    Image.new("RGB", (9, 9), colour).save(file, "png", compress_level=compression)
    return new_output("display_data", {"image/png": base64.b64encode(file.getvalue()).decode()})


def test_a_png_is_replaced_only_if_the_picture_changed():
    old = picture("red", 0)
    assert picture("red", 9) != old
    assert notebooks.settle([picture("red", 9)], [old]) == [old]
    assert notebooks.settle([picture("blue", 0)], [old]) == [picture("blue", 0)]


def test_tags_are_kept_and_each_figure_gets_its_own_alt_text(tmp_path):
    metadata = {"tags": ["summary"], "alt": ["A rising line.", "A falling line."]}
    source = "import matplotlib.pyplot as plt\nfor y in (1, -1):\n    print(y)"
    source += "\n    plt.plot([0, y])\n    plt.show()"
    path = tmp_path / "a.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(source, metadata=metadata)]), path)
    notebooks.rerun(path)
    (cell,) = nbformat.read(path, as_version=4).cells
    assert cell.metadata == metadata
    assert [out.metadata[kind].alt for out, kind in notebooks.figures(cell)] == metadata["alt"]


def test_cell_ids_are_distinct_and_repeatable():
    pair = [new_notebook(cells=[new_code_cell("1"), new_code_cell("1")]) for _ in range(2)]
    for notebook in pair:
        notebooks.tidy(notebook)
    assert pair[0] == pair[1]
    assert pair[0].cells[0].id != pair[0].cells[1].id


def test_lessons_are_chosen_by_number_or_name(tmp_path, monkeypatch):
    monkeypatch.setattr(notebooks, "LESSONS", tmp_path)
    paths = [write(tmp_path / f"{name}.ipynb") for name in ("02_newton", "05_newton_nd")]
    assert notebooks.choose([]) == paths
    assert notebooks.choose(["2", "newton", "02_newton.ipynb"]) == [paths[0]] * 3
    with pytest.raises(ValueError, match="02_newton, 05_newton_nd"):
        notebooks.choose(["nweton"])


def halve(x):
    """Not shown.

    Nor this.
    """
    # Step 1.
    x /= 2

    # Step 2.
    return x


def test_show_source_prints_the_code_between_its_marks(capsys):
    show_source(halve, stop="Step 2")
    assert capsys.readouterr().out == "def halve(x):\n    # Step 1.\n    x /= 2\n"
    show_source(halve, start="Step 2")
    assert capsys.readouterr().out == "# Step 2.\nreturn x\n"


def test_show_source_refuses_what_it_cannot_show():
    with pytest.raises(ValueError, match="Step 9"):
        show_source(halve, start="Step 9")
    with pytest.raises(TypeError, match="no quotes"):
        show_source(brent.__name__)
    with pytest.raises(ValueError, match="no source"):
        show_source(abs)
