"""numopt lab: the student's copy of the lessons, and the JupyterLab that opens it."""

import json
import os
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_notebook, new_output

from numopt_course.book.short_forms import LISTINGS
from numopt_course.cli import lab, lab_alt_text, lab_folder, main
from numopt_course.practice.notebooks import practice_notebooks

RELEASE = Path(__file__).parents[1] / "data" / "release_0_1"


def notebook(source):
    outputs = [new_output("stream", text="one\ntwo\n")]
    cell = new_code_cell(source, outputs=outputs, execution_count=1, metadata={"alt": ["Kept."]})
    return nbformat.writes(new_notebook(cells=[cell]))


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
    found = {path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*.*")}
    listings = {f"listings/{path.name}" for path in LISTINGS.glob("*_short.py")}
    assert len(listings) >= 8
    assert found == {lab.START, "01_a.ipynb", "data/é.csv", *practice_notebooks(), *listings}
    assert all(trusted(path) for path in folder.glob("*.ipynb"))
    (cell,) = nbformat.read(folder / "01_a.ipynb", as_version=4).cells
    assert (cell.outputs, cell.execution_count, cell.metadata) == ([], None, {"alt": ["Kept."]})


def resaved(book):
    book.metadata.language_info = {"name": "python", "version": "3.99"}
    book.cells[0].update(id="other")
    book.cells[0].metadata.update(trusted=True, tags=[])


@pytest.mark.parametrize(
    ("change", "refreshed"),
    [
        (resaved, True),
        (lambda book: book.cells[0].update(source=book.cells[0].source + " "), False),
        (lambda book: book.cells[0].update(execution_count=1), False),
        (lambda book: book.cells[0].outputs.append(new_output("stream", text="1")), False),
        (lambda book: book.cells[0].metadata.update(tags=["revise"]), False),
        (lambda book: book.cells.append(new_code_cell("mine")), False),
    ],
)
def test_only_an_untouched_notebook_is_refreshed(tmp_path, change, refreshed):
    old, new = (lab_folder.without_outputs(notebook(text).encode()) for text in ("old", "new"))
    path = tmp_path / "a.ipynb"
    lab_folder.update(tmp_path, {path.name: old})
    book = nbformat.read(path, as_version=4)
    change(book)
    nbformat.write(book, path)
    mine = path.read_bytes()
    for first_time in (True, False):
        changes = lab_folder.update(tmp_path, {path.name: new})
        assert path.read_bytes() == (new if refreshed else mine)
        assert changes.refreshed == [path.name] * (refreshed and first_time)
        assert changes.kept == changes.outdated == [path.name] * (not refreshed)


@pytest.mark.parametrize("mine", [b"", b"\xff{", b"[]", b'{"cells": 3}'])
def test_a_damaged_notebook_or_record_costs_no_file(tmp_path, mine):
    for name in ("a.ipynb", lab_folder.RECORD):
        (tmp_path / name).write_bytes(mine)
    assert lab_folder.update(tmp_path, {"a.ipynb": notebook("new").encode()}).kept == ["a.ipynb"]
    assert (tmp_path / "a.ipynb").read_bytes() == mine


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_a_listing_is_refreshed_unless_it_is_edited_or_a_link(tmp_path):
    names = ["same.py", "edited.py", "link.py"]
    lab_folder.update(tmp_path, dict.fromkeys(names, b"old"))
    (tmp_path / "edited.py").write_bytes(b"mine")
    (tmp_path / "link.py").rename(tmp_path / "elsewhere")
    (tmp_path / "link.py").symlink_to("elsewhere")
    lab_folder.update(tmp_path, dict.fromkeys(names, b"new"))
    assert [(tmp_path / name).read_bytes() for name in names] == [b"new", b"mine", b"old"]


def test_the_first_releases_folder_is_refreshed_though_it_has_no_record(tmp_path):
    released = (RELEASE / "practice_02.ipynb.json").read_bytes()
    for text, refreshed in (
        (released, True),
        (released.replace(b"STUDENT = ", b"STUDENT = 7 or ", 1), False),
    ):
        path = tmp_path / str(refreshed) / "practice_02.ipynb"
        path.parent.mkdir()
        path.write_bytes(text)
        lab_folder.update(path.parent, {path.name: b"new"})
        assert path.read_bytes() == (b"new" if refreshed else text)


def test_digests_stay_as_they_were_recorded():
    assert lab_folder.digest("a.ipynb", notebook("1").encode()) == "574a5381ca0d18e2b6f2ba11"


def test_it_says_what_was_refreshed(course, capsys):
    main(["lab", "--copy-only"])
    (course / "01_a.ipynb").write_text(notebook("revised"), encoding="utf-8")
    main(["lab", "--copy-only"])
    assert capsys.readouterr().out.endswith("because you had not changed them: 01_a.ipynb.\n")


def test_a_figure_is_drawn_with_its_cells_alt_text():
    manager, client = start_new_kernel(extra_arguments=[f"--ext={lab_alt_text.__name__}"])
    code = "for _ in 'ab': display({'image/png': 'AAAA'}, raw=True)"
    shown = []
    try:
        for metadata in ({"alt": ['A "curve".']}, {}):
            content = {"code": code, "silent": False}
            request = client.session.msg("execute_request", content, metadata=metadata)
            client.shell_channel.send(request)
        while len(shown) < 4:
            if data := client.get_iopub_msg(timeout=60)["content"].get("data"):
                shown.append(data.get("text/html"))
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert shown == [
        '<img alt="A &quot;curve&quot;." src="data:image/png;base64,AAAA">',
        *[None] * 3,
    ]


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
    command = [sys.executable, "-c", code, course, *options]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    try:
        assert server.stdout.readline() == "In your browser, go to this address:\n"
        address = server.stdout.readline().strip()
        info = json.loads(next(tmp_path.glob("RUNTIME/jpserver-*.json")).read_bytes())
        assert address == f"{info['url']}?token={info['token']}"
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        opener.addheaders = [("Authorization", f"token {info['token']}")]
        with opener.open(info["url"], timeout=60) as page:
            assert f"/lab/tree/{lab.START}" in page.url
            hidden = re.search(r'"disabledExtensions": (\[[^]]*])', page.read().decode())[1]
            assert set(json.loads(hidden)) >= set(lab.HIDDEN)
        with opener.open(f"{info['url']}api/contents/{lab.START}", timeout=60) as reply:
            assert json.load(reply)["type"] == "notebook"
        with opener.open(f"{info['url']}api/kernelspecs/python3", timeout=60) as reply:
            assert json.load(reply)["spec"]["argv"][0] == sys.executable
    finally:
        server.terminate()
        server.communicate(timeout=60)
