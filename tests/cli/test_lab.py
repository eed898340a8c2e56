"""numopt lab: the student's copy of the lessons, and the JupyterLab that opens it."""

import json
import re
import subprocess
import sys
import time
import urllib.request

import nbformat
import pytest
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_notebook

from numopt_course.book.short_forms import LISTINGS
from numopt_course.cli import lab, main
from numopt_course.practice.notebooks import practice_notebooks


def notebook(source):
    return nbformat.writes(new_notebook(cells=[new_code_cell(source)]))


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    """A small course of its own, and a Jupyter that knows nothing of the real user."""
    source = tmp_path.resolve() / "package" / "lessons"
    for name in (lab.START, "01_a.ipynb", "data/é.csv", ".ipynb_checkpoints/01_a.ipynb"):
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text(notebook(repr(name)), encoding="utf-8")
    monkeypatch.setattr(lab, "PACKAGE", source.parent)
    for name in ("DATA", "CONFIG", "RUNTIME"):
        monkeypatch.setenv(f"JUPYTER_{name}_DIR", str(tmp_path / name))
    monkeypatch.chdir(tmp_path)
    return source


def trusted(path):
    notary = NotebookNotary()
    try:
        return notary.check_signature(nbformat.read(path, as_version=4))
    finally:
        notary.store.close()


def test_lessons_data_and_practice_are_copied_and_trusted(tmp_path):
    assert main(["lab", "--copy-only"]) == 0
    folder = tmp_path / "numopt_lessons"
    found = {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")}
    listings = {f"listings/{path.name}" for path in LISTINGS.glob("*_short.py")}
    assert len(listings) >= 8
    assert found == {lab.START, "01_a.ipynb", "data/é.csv", *practice_notebooks(), *listings}
    assert all(trusted(path) for path in folder.glob("*.ipynb"))


def test_edits_are_kept_and_not_vouched_for(tmp_path, capsys):
    folder = tmp_path / "mes leçons"
    main(["lab", "mes leçons", "--copy-only"])
    mine = notebook("my work")
    (folder / "01_a.ipynb").write_text(mine, encoding="utf-8")
    (folder / lab.START).unlink()
    assert main(["lab", "--copy-only", "mes leçons"]) == 0
    assert (folder / "01_a.ipynb").read_text(encoding="utf-8") == mine
    assert not trusted(folder / "01_a.ipynb")
    assert (folder / lab.START).is_file()
    assert "Kept as you have them: 01_a.ipynb." in capsys.readouterr().out


def test_without_the_extra_it_says_what_to_install(tmp_path, monkeypatch, capsys):
    for name in ("jupyterlab", "nbformat"):
        monkeypatch.setitem(sys.modules, name, None)
    assert main(["lab"]) == 2
    assert '".[notebooks]"' in capsys.readouterr().err
    assert not (tmp_path / "numopt_lessons").exists()
    assert main(["lab", "--copy-only"]) == 0


def test_a_folder_that_will_not_do_is_refused(course, tmp_path, capsys):
    (tmp_path / "notes").touch()
    assert main(["lab", "notes", "--copy-only"]) == 2
    assert "is a file" in capsys.readouterr().err
    assert main(["lab", str(course), "--copy-only"]) == 2
    assert "originals" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "folder", "options"),
    [
        ("--port 9000", "numopt_lessons", "--port 9000"),
        ("--port 9000 mine", "mine", "--port 9000"),
        ("--port=9000 mine", "mine", "--port=9000"),
        ("--no-browser mine", "mine", "--no-browser"),
        ("--debug mine --port 1", "mine", "--debug --port 1"),
    ],
)
def test_other_options_go_to_jupyterlab(line, folder, options):
    arguments, passed = lab.parse(line.split())
    assert (arguments.folder, passed) == (folder, options.split())


def test_jupyterlab_opens_the_start_notebook_with_this_python(course, tmp_path, monkeypatch):
    other = tmp_path / "other" / "kernels" / "python3"
    other.mkdir(parents=True)
    spec = {"argv": ["another-python"], "display_name": "Other", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "other"))
    code = "import sys, pathlib; from numopt_course.cli import lab"
    code += "; lab.launch(pathlib.Path(sys.argv[1]), sys.argv[2:])"
    options = ["--no-browser", "--ip=127.0.0.1", "--port=0"]
    server = subprocess.Popen([sys.executable, "-c", code, course, *options])
    try:
        deadline = time.monotonic() + 120
        while not list(tmp_path.glob("RUNTIME/jpserver-*.html")):  # written after the .json
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        info = json.loads(next(tmp_path.glob("RUNTIME/jpserver-*.json")).read_bytes())
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        opener.addheaders = [("Authorization", f"token {info['token']}")]
        with opener.open(info["url"], timeout=60) as page:
            assert f"/lab/tree/{lab.START}" in page.url
            assert re.search(rb'"disabledExtensions": \[[^]]*"@jupyter/nbgrader"', page.read())
        with opener.open(f"{info['url']}api/contents/{lab.START}", timeout=60) as reply:
            assert json.load(reply)["type"] == "notebook"
        with opener.open(f"{info['url']}api/kernelspecs/python3", timeout=60) as reply:
            assert json.load(reply)["spec"]["argv"][0] == sys.executable
    finally:
        server.terminate()
        server.wait(60)
