"""Keeping a student's Python code away from the key, classmates' work and the instructor's files.

This is an audit hook, which sees what Python itself does. It is not a sandbox: compiled code and
ctypes pass through it, and it does not restrict the network.
"""

import os
import site
import sys
from typing import Any

_PROCESSES = {
    *("subprocess.Popen", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.startfile"),
    *("os.fork", "os.forkpty", "os.killpg", "_winapi.CreateProcess"),
}
#: Events that change files, and how many of their first arguments are paths.
_CHANGES = {"os.rename": 2, "os.link": 2, "os.symlink": 2} | dict.fromkeys(
    ("os.remove", "os.rmdir", "os.mkdir", "os.truncate", "os.chmod", "os.chown", "shutil.rmtree"), 1
)
_READS = ("open", "os.listdir", "os.scandir")
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC


def _real(path: Any) -> str:
    """One spelling for each path. Windows and macOS ignore capitals."""
    return os.path.join(os.path.realpath(os.fsdecode(path)), "").lower()


def erect(work: str, hidden: list[str]) -> None:
    """For the rest of this process: write only in ``work``, and read nothing in ``hidden``."""
    writable = (_real(work), _real(os.devnull))
    secret = tuple(map(_real, hidden))
    # The submissions may sit in a folder that also holds Python or the course.
    package = os.path.dirname(os.path.dirname(__file__))
    needed = [
        *writable,
        *map(_real, (sys.prefix, sys.base_prefix, site.getusersitepackages(), package)),
    ]
    exempt = {top: tuple(path for path in needed if path.startswith(top)) for top in secret}

    def hook(event: str, args: tuple[Any, ...]) -> None:
        if event in _PROCESSES or (event == "os.kill" and args[0] != os.getpid() and args[1]):
            raise PermissionError("Other programs cannot be run or stopped during grading.")
        if event in _CHANGES or event in _READS:
            writes = event in _CHANGES or (event == "open" and args[2] & _WRITING)
            for given in args[: _CHANGES.get(event, 1)]:
                path = _real(work if isinstance(given, int) else given or ".")
                if writes and not path.startswith(writable):
                    raise PermissionError("During grading, write only in the current folder.")
                if any(path.startswith(t) and not path.startswith(exempt[t]) for t in secret):
                    raise PermissionError("That file cannot be read during grading.")

    sys.addaudithook(hook)
