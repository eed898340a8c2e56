"""What the wheel holds, and that it works away from the project's folder."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from numopt_course import __version__, cli
from numopt_course.cli.lab_folder import without_outputs

ROOT = Path(__file__).resolve().parents[1]


def build(folder, version):
    return next(WheelBuilder(str(ROOT)).build(directory=str(folder), versions=[version]))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    with zipfile.ZipFile(build(tmp_path_factory.mktemp("dist"), "standard")) as archive:
        yield archive


def test_the_wheel_is_pure_and_has_the_lessons_but_no_solutions(wheel):
    assert wheel.filename.endswith("py3-none-any.whl")
    names = {name for name in wheel.namelist() if ".dist-info/" not in name}
    lessons = {f"numopt_course/lessons/{path.name}" for path in ROOT.glob("notebooks/*.ipynb")}
    assert lessons and lessons <= names
    for name in names - lessons:
        assert name.startswith("numopt_course/")
        assert (ROOT / name.replace("numopt_course/lessons/", "notebooks/")).is_file()
    solutions = {path.read_bytes() for path in ROOT.glob("exercises/**/*.*") if path.is_file()}
    assert solutions and not solutions & set(map(wheel.read, names)) - {b""}


def test_the_commands_work_from_the_wheel_alone(wheel, tmp_path):
    wheel.extractall(tmp_path / "installed")
    code = (
        "import sys, numopt_course.cli as cli; assert 'installed' in cli.__file__; "
        "sys.exit(cli.main(['book', '8.1']) or cli.main(['lab', 'mine', '--copy-only']))"
    )
    variables = {"PYTHONPATH": str(tmp_path / "installed"), "JUPYTER_DATA_DIR": str(tmp_path)}
    subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | variables, check=True
    )
    for path in ROOT.glob("notebooks/*.ipynb"):
        assert (tmp_path / "mine" / path.name).read_bytes() == without_outputs(path.read_bytes())
    assert "numopt_course/cli/lab_first_release.json" in wheel.namelist()


def test_the_version_has_one_source(wheel, capsys):
    assert Path(wheel.filename).name.startswith(f"numopt_course-{__version__}-")
    assert cli.main(["--version"]) == 0
    assert capsys.readouterr().out.split() == ["numopt-course", __version__]


def test_an_editable_install_copies_nothing_that_could_go_stale(tmp_path):
    with zipfile.ZipFile(build(tmp_path, "editable")) as archive:
        (only,) = (name for name in archive.namelist() if ".dist-info/" not in name)
    assert Path(only).match("*numopt_course*.pth")  # run.py finds it by this name
