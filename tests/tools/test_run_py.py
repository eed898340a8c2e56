"""run.py's decisions. A stand-in does the work of pip, so nothing here needs the network."""

import ast
import os
import shutil
import subprocess
import sys
import time
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import run

PROJECT = run.ROOT


class Steps(list):
    """Records "venv" or pip's target for each step. ``trouble`` runs inside the next install."""

    trouble = None

    def __call__(self, command, folder, lock, failure):
        if "venv" in command:
            self.append("venv")
            venv.create(folder, symlinks=os.name != "nt")
            return
        self.append(command[-1])
        trouble, self.trouble = self.trouble, None
        if trouble:
            trouble(folder)
        (site_packages(folder) / "_numopt_course.pth").write_text(str(run.ROOT), encoding="utf-8")


def site_packages(folder):
    return next(folder.rglob("site-packages"))


@pytest.fixture
def steps(tmp_path, monkeypatch):
    root = tmp_path.resolve() / "Métodos numéricos [1]"
    root.mkdir()
    for name in ("pyproject.toml", "run.py"):
        shutil.copy(PROJECT / name, root)
    monkeypatch.setattr(run, "ROOT", root)
    monkeypatch.setattr(run, "step", Steps())
    return run.step


@pytest.mark.parametrize(
    ("line", "extra"),
    [
        ("book 8.5", ""),
        ("exercises", ""),
        ("fit data.csv a*x a=1", ""),
        ("fit DATA.XLSX a*x a=1", "notebooks"),
        ("lab", "notebooks"),
        ("notebooks 2", "notebooks"),
        ("assign hw1 1.2", "instructor"),
        ("grade hw1 in", "instructor"),
        ("site", "site"),
        ("test -k x", "dev"),
    ],
)
def test_a_command_needs_only_its_own_extra(line, extra):
    needed, arguments = run.plan(line.split())
    assert needed == extra
    assert arguments[len(arguments) - line.count(" ") :] == line.split()[1:]
    assert not arguments[0].endswith(".py") or Path(arguments[0]).is_file()


def test_nothing_is_installed_twice(steps):
    for extra in ("", "", "instructor", "notebooks", "dev", "site", ""):
        run.prepare(extra)
    assert steps == ["venv", ".", ".[instructor]", ".[dev]"]


def test_changed_requirements_are_installed_in_the_same_venv(steps):
    run.prepare("notebooks")
    with open(run.ROOT / "pyproject.toml", "a", encoding="utf-8") as file:
        file.write("# changed\n")
    run.prepare("")
    run.prepare("notebooks")
    assert steps == ["venv", ".[notebooks]", ".", ".[notebooks]"]


def test_an_interrupted_install_starts_afresh(steps, capsys):
    def interrupt(folder):
        (site_packages(folder) / "half_a_package").mkdir()
        raise KeyboardInterrupt

    run.prepare("")
    steps.trouble = interrupt
    assert run.main(["lab"]) == 130
    assert "same command again" in capsys.readouterr().err
    assert not (site_packages(run.prepare("")) / "half_a_package").exists()
    assert steps == ["venv", ".", ".[notebooks]", "venv", "."]


def test_an_install_that_fails_offline_costs_nothing_that_worked(steps):
    def offline(folder):
        raise run.SetupError("pip failed")

    run.prepare("notebooks")
    steps.trouble = offline
    assert run.main(["test"]) == 2
    run.prepare("notebooks")
    run.prepare("dev")
    assert steps == ["venv", ".[notebooks]", ".[dev]", ".[dev]"]


@pytest.mark.parametrize("damage", ["moved", "no python", "", "[]", '{"location'])
def test_a_venv_that_cannot_be_trusted_is_made_again(steps, monkeypatch, damage):
    folder = run.prepare("")
    if damage == "moved":
        monkeypatch.setattr(run, "ROOT", run.ROOT.rename(run.ROOT.with_name("moved")))
    elif damage == "no python":
        run.python_in(folder).unlink()
    else:
        (folder / run.RECORD).write_text(damage, encoding="utf-8")
    assert run.prepare("") == run.ROOT / ".venv"
    assert steps == ["venv", ".", "venv", "."]


def test_a_venv_made_by_somebody_else_is_left_alone(steps):
    theirs = run.ROOT / ".venv"
    theirs.mkdir()
    (theirs / "pyvenv.cfg").touch()
    assert run.prepare("").name == ".venv-numopt"
    (run.ROOT / ".venv-numopt" / run.RECORD).unlink()
    with pytest.raises(run.SetupError, match="Rename one"):
        run.prepare("")
    assert os.listdir(theirs) == ["pyvenv.cfg"]


def test_two_starts_at_once_install_once(steps):
    steps.trouble = lambda folder: time.sleep(0.3)
    with ThreadPoolExecutor() as pool:
        assert set(pool.map(run.prepare, ["", ""])) == {run.ROOT / ".venv"}
    assert steps == ["venv", "."]


def test_missing_ensurepip_names_the_debian_package(steps, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    assert run.main(["book"]) == 2
    assert f"apt install python3.{sys.version_info.minor}-venv" in capsys.readouterr().err
    assert not (run.ROOT / ".venv").exists()


def test_an_old_python_is_told_so(monkeypatch):
    tree = ast.parse((PROJECT / "run.py").read_text(encoding="utf-8"), feature_version=(3, 6))
    code = compile(tree, "run.py", "exec")
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="3.11 or later"):
        patch.setattr(sys, "version_info", (3, 9, 0))
        exec(code, {})


def test_words_folder_and_exit_status_pass_through(steps, tmp_path):
    run.prepare("")
    package = run.ROOT / "numopt_course"
    package.mkdir()
    (package / "__main__.py").write_text(
        "import random, sys\nopen(sys.argv[2], 'w').write(ascii(sys.argv[1:]))\nsys.exit(7)",
        encoding="utf-8",
    )
    (tmp_path / "random.py").write_text("raise ImportError", encoding="utf-8")
    words = ["run", "my out.txt", "(x-1)^2 & é", "-1"]
    done = subprocess.run([sys.executable, run.ROOT / "run.py", *words], cwd=tmp_path)
    assert done.returncode == 7
    assert (tmp_path / "my out.txt").read_text(encoding="ascii") == ascii(words)
