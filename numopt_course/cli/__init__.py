"""The ``numopt`` command. Each subcommand is a module here with a ``main(argv) -> int``."""

import difflib
import importlib
import os
import sys
from collections.abc import Sequence

from .. import __version__
from ..common.console import say

#: Each command's summary. Its module is imported only when it runs, so the rest start quickly.
COMMANDS = {
    "lab": "copy the lessons to a folder of yours and open them in JupyterLab",
    "book": "run the worked examples and compare them with the published numbers",
    "run": "minimise a formula, or find its root, with any of the routines",
    "fit": "fit a formula to a data file",
    "exercises": "list the exercises by lesson, difficulty and time",
    "assign": "write an assignment's student notebooks and answer key",
    "grade": "grade an assignment's submissions",
}


def _usage() -> str:
    lines = [f"  {name:<10} {summary}" for name, summary in COMMANDS.items()]
    footer = "Use numopt COMMAND --help for a command's arguments."
    return "\n".join(["usage: numopt COMMAND ...", "", *lines, "", footer])


def _refuse(message: str) -> int:
    print(f"numopt: {message}", file=sys.stderr)
    return 2


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 for success, 1 for a run without success, 2 for bad input."""
    command, *rest = list(sys.argv[1:] if argv is None else argv) or ["--help"]
    if command in ("-h", "--help", "help", "--version"):
        say(f"numopt-course {__version__}" if command == "--version" else _usage())
        return 0
    if command not in COMMANDS:
        close = difflib.get_close_matches(command, COMMANDS, n=1)
        guess = f" Did you mean {close[0]}?" if close else ""
        return _refuse(f"there is no command {command!r}.{guess}\n\n{_usage()}")
    try:
        status: int = importlib.import_module(f".{command}", __name__).main(rest)
    except SystemExit as stop:  # argparse has printed its help, or what was wrong
        return stop.code if isinstance(stop.code, int) else _refuse(str(stop.code))
    except BrokenPipeError:  # the reader of a pipe has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        about_a_file = error.filename and error.strerror
        return _refuse(f"{error.filename}: {error.strerror}." if about_a_file else str(error))
    except (ValueError, TypeError) as error:
        return _refuse(str(error))
    except KeyboardInterrupt:
        print("numopt: interrupted.", file=sys.stderr)
        return 130
    return status
