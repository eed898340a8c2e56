#!/usr/bin/env python3
"""usage: python3 run.py COMMAND ...        (on Windows: py run.py COMMAND ...)

  lab [folder]       copy the lessons to a folder of yours and open them in JupyterLab
  book               run the worked examples and compare them with the published numbers
  test               run all the tests; further words go to pytest
  site               build the lessons and the manual into a web site, in site/
  notebooks [names]  re-run and re-save the course's own lessons, in notebooks/
  pyodide            fetch Python for the browser, which some tests need, into .pyodide
  help               list the commands of numopt, which is given any other words

The first use of a command installs what it needs into .venv, beside this file.
Nothing is installed anywhere else."""

# Only the standard library, and only syntax that an old Python 3 can read far enough to say so.
import contextlib
import hashlib
import importlib.util
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"run.py: the course needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
        "Install a newer one from https://www.python.org/downloads/ and use that."
    )

ROOT = Path(__file__).resolve().parent
#: The record of what is installed. It also marks a folder as made by this script.
RECORD = "numopt-run.json"
#: The extra that each command needs. The others need none, which is written "".
EXTRAS = {
    "lab": "notebooks",
    "notebooks": "notebooks",
    "assign": "instructor",
    "grade": "instructor",
    "site": "site",
    "test": "dev",
}
TOOLS = {"site": "build_site.py", "notebooks": "notebooks.py", "pyodide": "browser/fetch.py"}


class SetupError(Exception):
    """The environment could not be made. The message says what to try."""


def note(text: str) -> None:
    print(f"run.py: {text}", file=sys.stderr, flush=True)


def python_in(venv: Path) -> Path:
    return venv / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def packages_in(venv: Path) -> list[Path]:
    inside = "Lib" if sys.platform == "win32" else "lib/*"
    return sorted(venv.glob(f"{inside}/site-packages/*"))


def variables(venv: Path) -> dict[str, str]:
    """The environment variables of an activated venv, less those that lead out of it."""
    outside = ("PYTHONHOME", "PYTHONPATH", "PIP_TARGET", "PIP_PREFIX")
    kept = {name: value for name, value in os.environ.items() if name not in outside}
    path = os.pathsep.join([str(python_in(venv).parent), kept.get("PATH", os.defpath)])
    return {**kept, "PATH": path, "VIRTUAL_ENV": str(venv), "PIP_USER": "0"}


def find_venv() -> Path:
    """The folder to use: .venv, unless that is somebody's own."""
    choices = [path for path in (ROOT / ".venv", ROOT / ".venv-numopt") if not path.is_symlink()]
    ours = [path for path in choices if (path / RECORD).is_file()]
    free = [p for p in choices if not p.exists() or (p.is_dir() and not any(p.iterdir()))]
    if not ours and not free:
        raise SetupError(".venv and .venv-numopt are both in other use. Rename one and try again.")
    return (ours + free)[0]


def location(venv: Path) -> list[str]:
    """What a venv cannot survive a change in: its own place, and its Python's."""
    config = (venv / "pyvenv.cfg").read_text(encoding="utf-8")
    homes = [home for home in re.findall(r"(?m)^home = (.*)$", config) if os.path.isdir(home)]
    return [str(venv), str(python_in(venv).resolve(strict=True)), *homes]


def contents(venv: Path) -> str:
    """A digest that changes as soon as pip adds or removes anything."""
    paths = [path for path in packages_in(venv) if path.name != "__pycache__"]
    listing = [(path.name, path.stat().st_mtime_ns) for path in paths]
    return hashlib.sha256(ascii(listing).encode()).hexdigest()


def recipe() -> str:
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()


def installed(venv: Path) -> list[str] | None:
    """The extras that are ready for use, or None if the venv must be made afresh."""
    try:
        record = json.loads((venv / RECORD).read_bytes())
        # An install that never finished has done no harm if it had not yet changed anything.
        half_done = "before" in record and record["before"] != contents(venv)
        if half_done or record["location"] != location(venv):
            return None
        return list(record["extras"]) if record["recipe"] == recipe() else []
    except (OSError, ValueError, KeyError, TypeError):
        return None


def write_record(venv: Path, extras: list[str], **more: str) -> None:
    record = {"location": location(venv), "recipe": recipe(), "extras": extras, **more}
    (venv / RECORD).write_text(json.dumps(record), encoding="utf-8")


def included(extra: str) -> set[str]:
    """An extra, and all those that pyproject.toml installs with it."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    found = {"", extra}
    for requirement in project["optional-dependencies"].get(extra, []):
        for names in re.findall(rf"^{project['name']}\[(.*)\]$", requirement):
            found.update(*(included(name.strip()) for name in names.split(",")))
    return found


@contextlib.contextmanager
def locked() -> Iterator[int]:
    """Let one set-up run at a time. The system frees the lock however its holder ends."""
    with open(ROOT / ".venv.lock", "ab") as file:
        waiting = False
        while True:
            try:
                if sys.platform == "win32":
                    import msvcrt

                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                else:
                    import fcntl

                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except (BlockingIOError, PermissionError):
                if not waiting:
                    note("waiting for another run.py to finish installing ...")
                waiting = True
                time.sleep(0.2)
            except OSError:  # some network drives have no locks
                break
        yield file.fileno()


def step(command: list[str], venv: Path, lock: int, failure: str) -> None:
    """Run one step of the set-up. It shares the lock, in case it outlives this script."""
    share: dict[str, Any] = {} if sys.platform == "win32" else {"pass_fds": [lock]}
    if subprocess.call(command, cwd=ROOT, env=variables(venv), stdout=sys.stderr, **share):
        raise SetupError(failure)


def create(venv: Path, lock: int) -> None:
    if not (importlib.util.find_spec("venv") and importlib.util.find_spec("ensurepip")):
        raise SetupError(
            "this Python lacks the part that makes environments. On Debian or Ubuntu, run\n"
            f"    sudo apt install python3.{sys.version_info[1]}-venv\nand try again."
        )
    note(f"making a private Python environment in {venv}")
    # The Python running now may be the very one that is about to be removed.
    python = os.path.realpath(getattr(sys, "_base_executable", sys.executable))
    venv.mkdir(exist_ok=True)
    (venv / RECORD).write_text("{}", encoding="utf-8")  # ours from now on, and not yet usable
    for path in list(venv.iterdir()):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name != RECORD:
            path.unlink()
    failure = "Python could not make the environment; its reason is above."
    step([python, "-I", "-m", "venv", str(venv)], venv, lock, failure)


def install(venv: Path, extra: str, ready: list[str], lock: int) -> None:
    size = f"the {extra} extra: a few minutes" if extra else "numpy and matplotlib: about a minute"
    note(f"installing {size}, the first time only ...")
    write_record(venv, ready, before=contents(venv))
    pip = [str(python_in(venv)), "-I", "-m", "pip", "install", "--disable-pip-version-check"]
    failure = "pip failed; its reason is above. Check the network and run the same command again."
    step([*pip, "--quiet", "--editable", f".[{extra}]" if extra else "."], venv, lock, failure)
    # A .pth file is read in the system's encoding, which garbles accents on Windows. The way
    # from site-packages up to the project is only dots.
    for path in packages_in(venv):
        if path.match("*numopt_course*.pth"):
            path.write_text(os.path.relpath(ROOT, path.parent) + "\n", encoding="ascii")
    write_record(venv, sorted({*ready, *included(extra)}))


def prepare(extra: str) -> Path:
    """Return a venv that has the project and ``extra``, doing as little as that takes."""
    venv = find_venv()
    if extra in (installed(venv) or []):
        return venv
    with locked() as lock:
        venv = find_venv()
        ready = installed(venv)  # another start may have done the work while this one waited
        if ready is None:
            create(venv, lock)
        if extra not in (ready or []):
            install(venv, extra, ready or [], lock)
    return venv


def plan(words: list[str]) -> tuple[str, list[str]]:
    """The extra that a command line needs, and the arguments for the venv's Python."""
    command, rest = words[0], words[1:]
    extra = EXTRAS.get(command, "")
    if command == "test":
        return extra, ["-m", "pytest", "-n", "logical", *rest]
    if command in TOOLS:
        return extra, [str(ROOT / "tools" / TOOLS[command]), *rest]
    if command == "fit" and any(re.search(r"(?i)\.(xls.?|ods)$", word) for word in rest):
        extra = "notebooks"
    return extra, ["-m", "numopt_course", *words]


def main(words: list[str]) -> int:
    if not words or words[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    extra, arguments = plan(words)
    try:
        venv = prepare(extra)
    except SetupError as error:
        note(str(error))
        return 2
    except OSError as error:
        note(f"{error}\nKeep the whole project in a folder that you can write to, and try again.")
        return 2
    except KeyboardInterrupt:
        note("interrupted. Run the same command again to finish setting up.")
        return 130
    if words[0] == "test":
        os.chdir(ROOT)
    # -P keeps a student's own random.py or numpy.py from being imported by mistake.
    command = [str(python_in(venv)), "-P", *arguments]
    if sys.platform != "win32":
        os.execve(command[0], command, variables(venv))
    # Windows cannot replace a process. Wait for the command, and leave Ctrl+C to it.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command, env=variables(venv))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
