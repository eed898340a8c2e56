"""What the site hands to a browser, and the checks on a local Pyodide. No runtime is needed."""

import io
import json
import shutil
import zipfile
from dataclasses import replace

import pytest

from numopt_course.cli import lab
from numopt_course.practice import catalog
from numopt_course.practice.notebooks import cell, notebook
from tools.browser import lab_files, python_folder, runtime


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """A synthetic Pyodide, pinned in place of the real one."""
    folder = tmp_path / "pyodide"
    folder.mkdir()
    packages = {}
    for name, depends in {"numpy": ["Pure_Part"], "pure-part": [], "unused": []}.items():
        (folder / f"{name}.whl").write_text(name)
        digest = runtime.sha256(name.encode())
        packages[name] = {"file_name": f"{name}.whl", "sha256": digest, "depends": depends}
    (folder / runtime.LOCK).write_text(json.dumps({"packages": packages}))
    core = {runtime.LOCK: runtime.sha256((folder / runtime.LOCK).read_bytes())}
    monkeypatch.setattr(runtime, "PINS", {"core": core, "pypi": {}})
    monkeypatch.setattr(runtime, "NEEDED", ["numpy"])
    return folder


@pytest.mark.parametrize("form", [None, "bztar", "zip"])
def test_a_local_pyodide_is_copied_as_far_as_it_is_needed(copy, tmp_path, form):
    if form:
        copy = tmp_path / shutil.make_archive(tmp_path / "release", form, tmp_path, copy.name)
    python_folder.write_python(tmp_path / "site", copy)
    python = tmp_path / "site" / "python"
    where = json.loads((python / "python.json").read_bytes())
    names = {path.name for path in (python / where["pyodide"]).iterdir()}
    assert names == {runtime.LOCK, "numpy.whl", "pure-part.whl"}
    assert zipfile.is_zipfile(python / where["wheel"])


@pytest.mark.parametrize("name", [runtime.LOCK, "pure-part.whl"])
def test_a_changed_or_missing_file_is_refused_by_name(copy, name):
    (copy / name).write_text("other")
    with pytest.raises(ValueError, match=f"{name} has the wrong hash"):
        runtime.read(copy)
    with pytest.raises(ValueError, match="not a whole tar or zip"):
        runtime.read(copy / name)
    (copy / name).unlink()
    with pytest.raises(ValueError, match=f"{name} is missing"):
        runtime.read(copy)


def test_the_wheel_has_no_lesson_and_none_of_an_instructors_exercises(tmp_path):
    private = ["practice/bank/own03.py", "practice/bank/own04/a.py", "lessons/data/a.json"]
    for name in ["practice/bank/lesson03.py", ".ipynb_checkpoints/a.py", *private]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    names = zipfile.ZipFile(io.BytesIO(python_folder.course_wheel(tmp_path)[1])).namelist()
    code = [name for name in names if ".dist-info/" not in name]
    assert code == ["numopt_course/practice/bank/lesson03.py"]


def test_the_lab_has_every_notebook_with_its_notice_and_the_help():
    files = lab_files.lab_files()
    lessons = {path.name for path in lab.lessons_folder().glob("*.ipynb")}
    assert lessons | {"practice_01.ipynb", "listings/brent_short.py"} <= set(files)
    assert all(lab_files.HELP.encode() in files[name] for name in lessons)
    assert b"Restart Kernel" in files[lab_files.HELP]
    assert b"Publishing" not in files[lab_files.HELP]


def test_an_instructors_own_exercises_stay_out_of_the_lab(monkeypatch):
    build = lambda draw: None
    build.__module__ = "numopt_course.practice.bank.own01"
    monkeypatch.setitem(catalog._entries, "1.101", replace(catalog.find("1.1"), build=build))
    practice = notebook([cell("markdown", id, id) for id in ("ex_1_1-text", "ex_1_101-text")])
    monkeypatch.setattr(lab_files, "course_files", lambda: {"a.ipynb": practice.encode()})
    handed = lab_files.lab_files()["a.ipynb"]
    assert b"ex_1_1-text" in handed and b"ex_1_101" not in handed
