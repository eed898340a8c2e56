"""``numopt lab``: give a student their own copy of the lessons, and open it in JupyterLab."""

import argparse
import importlib
import importlib.util
import json
import logging
import os
import re
import sqlite3
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..common.console import say
from ..common.extras import require
from . import lab_alt_text
from .lab_folder import Changes, update, without_outputs

START = "00_start.ipynb"
PACKAGE = Path(__file__).resolve().parents[1]
LISTINGS = PACKAGE / "listings"
#: JupyterLab's options that take no value, so that a word after one is the folder.
SWITCHES = ("--debug", "--allow-root", "--collaborative", "-y")
#: The pop-up about Jupyter's news, and nbgrader's Validate button. That takes any check that raises
#: no error as a pass, so it would tell a student that a blank assignment is all right.
HIDDEN = ("@jupyterlab/apputils-extension:announcements", "@jupyter/nbgrader")


def lessons_folder() -> Path:
    """Where the course keeps its lessons: inside the wheel, or beside the package in a clone."""
    for folder in (PACKAGE / "lessons", PACKAGE.parent / "notebooks"):
        if (folder / START).is_file():
            return folder
    raise ValueError("the lessons are missing from this copy of the course. Install it again.")


def course_files() -> dict[str, bytes]:
    """The lessons, data, listings and practice notebooks, by their names in a student's folder."""
    from ..practice.notebooks import practice_notebooks

    source = lessons_folder()
    files = {}
    for path in sorted(source.rglob("*")):
        name = path.relative_to(source)
        if path.is_file() and not any(part.startswith((".", "__")) for part in name.parts):
            data = path.read_bytes()
            files[name.as_posix()] = without_outputs(data) if path.suffix == ".ipynb" else data
    for path in sorted(LISTINGS.glob("*_short.py")):
        files[f"listings/{path.name}"] = path.read_bytes()
    return files | {name: text.encode("utf-8") for name, text in practice_notebooks().items()}


def report(folder: Path, changes: Changes) -> None:
    say(f"Your lessons are in {folder} (files added: {len(changes.added)}).")
    for words, names in {
        "Refreshed, because you had not changed them": changes.refreshed,
        "Kept as you have them": changes.kept,
        "The course has a newer version of": changes.outdated,
    }.items():
        if names:
            say(f"{words}: {', '.join(names)}.")
    if changes.kept:
        say("For a fresh copy of one, rename yours and run this command again.")


def trust(notebooks: Iterable[bytes]) -> None:
    """Sign the course's own notebooks, so that Jupyter does not mark them as untrusted.

    A signature belongs to the content, so this vouches for nothing else in the folder.
    """
    import nbformat.sign

    try:
        notary = nbformat.sign.NotebookNotary()
        for data in notebooks:
            notary.sign(nbformat.reads(data.decode("utf-8"), as_version=4))
        notary.store.close()
    except (OSError, sqlite3.Error) as error:
        say(f"The lessons could not be marked as trusted ({error}). They work all the same.")


def serve(arguments: list[str]) -> None:
    """Start JupyterLab, and print its address once in place of its own announcement."""
    server = importlib.import_module("jupyterlab.labapp").LabApp.initialize_server(argv=arguments)
    server.log.addFilter(lambda record: "To access the server" not in str(record.msg))

    def announce() -> None:
        lead = "If no browser opens, go" if server.open_browser else "In your browser, go"
        token = server.identity_provider.token if server.identity_provider.token_generated else ""
        say(f"{lead} to this address:\n{server.connection_url}{f'?token={token}' if token else ''}")
        if server.ip in ("", "0.0.0.0", "::"):  # as in a container, whose name may be unknown
            say(f"or {server.local_url}")
        sys.stdout.flush()
        if server.log_level == logging.WARNING:  # once it has started, only errors are of use
            server.log_level = logging.ERROR

    server.io_loop.add_callback(announce)
    server.start()


def launch(folder: Path, options: list[str]) -> None:
    """Run JupyterLab until it is shut down."""
    arguments = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{START}"]
    for part in ("formgrader", "assignment_list", "course_list", "validate_assignment"):
        arguments.append(f"--ServerApp.jpserver_extensions=nbgrader.server_extensions.{part}=False")
    kernel = [f"--IPKernelApp.extra_extensions={lab_alt_text.__name__}"]
    if not any(re.match("--debug|--.*log.level", option) for option in options):
        arguments += ["--ServerApp.log_level=WARN", "--LabApp.log_level=WARN"]
        kernel.append("--IPKernelApp.log_level=ERROR")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        arguments.append("--allow-root")  # in a container there is often no other user
    with tempfile.TemporaryDirectory(prefix="numopt-", ignore_cleanup_errors=True) as data:
        # The lessons ask for the kernel "python3". Another Python on this machine may have
        # taken that name, so put the one that has the course first in Jupyter's search path.
        kernelspec = importlib.import_module("ipykernel.kernelspec")
        kernelspec.write_kernel_spec(Path(data, "kernels", "python3"), extra_arguments=kernel)
        Path(data, "labconfig").mkdir()
        page = json.dumps({"disabledExtensions": dict.fromkeys(HIDDEN, True)})
        Path(data, "labconfig", "page_config.json").write_text(page, encoding="utf-8")
        for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
            os.environ[name] = os.pathsep.join(filter(None, [data, os.environ.get(name, "")]))
        serve([*arguments, *options])


def parse(argv: Sequence[str]) -> tuple[argparse.Namespace, list[str]]:
    """Separate our arguments from JupyterLab's, without taking ``--port 9000`` for a folder."""
    parser = argparse.ArgumentParser(
        prog="numopt lab",
        description="Copy the lessons and listings to a folder of yours and open them in "
        "JupyterLab. A file that you have changed or run is never replaced.",
        epilog="Any other option, such as --port 9000, goes to JupyterLab.",
        allow_abbrev=False,
    )
    parser.add_argument("folder", nargs="?", default="numopt_lessons", help="default: %(default)s")
    parser.add_argument("--no-browser", action="store_true", help="only print the address to open")
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    ours: list[str] = []
    theirs: list[str] = []
    wants_value = False
    for word in argv:
        foreign = word.startswith("-") and word not in (
            "-h",
            "--help",
            "--no-browser",
            "--copy-only",
        )
        (theirs if foreign or (wants_value and not word.startswith("-")) else ours).append(word)
        wants_value = foreign and "=" not in word and word not in SWITCHES
    arguments = parser.parse_args(ours)
    if arguments.copy_only and theirs:
        parser.error(f"--copy-only starts no JupyterLab, so it has no use for {theirs[0]}")
    return arguments, theirs + ["--no-browser"] * arguments.no_browser


def main(argv: Sequence[str]) -> int:
    arguments, options = parse(argv)
    if not arguments.copy_only:
        require("notebooks", "opening the lessons", "jupyterlab", "ipykernel")
    folder = Path(os.path.expanduser(arguments.folder)).resolve()
    if folder.is_relative_to(lessons_folder()):
        raise ValueError(f"{lessons_folder()} holds the course's originals. Choose another folder.")

    files = course_files()
    report(folder, update(folder, files))
    if importlib.util.find_spec("nbformat"):
        trust(data for name, data in files.items() if name.endswith(".ipynb"))
    if not arguments.copy_only:
        say("Starting JupyterLab. Keep this window open. To stop, press Ctrl+C here twice.")
        launch(folder, options)
    return 0
