"""A student's kernel: run by nbgrader, in an empty folder, with its time and memory watched."""

import contextlib
import logging
import os
import re
import shutil
import site
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.font_manager  # builds the font list once, here, and not in every kernel
import nbformat
import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbgrader.preprocessors import Execute  # type: ignore[import-untyped]

from .in_kernel import REPORT

DISK_LIMIT = 200_000_000
#: All that a kernel inherits from the instructor's environment, which may hold passwords.
_INHERITED = (
    *("PATH", "SYSTEMROOT", "WINDIR", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"),
    *("PYTHONPATH", "PYTHONHOME", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"),
)
_QUIET = logging.Logger(__name__, logging.CRITICAL)


@dataclass(frozen=True)
class Limits:
    """What a student's code may use."""

    seconds: float = 30.0
    megabytes: int = 2000
    #: Folders and files that it may not read.
    hidden: list[str] = field(default_factory=list)
    #: Where each kernel gets a folder of its own; None for the system's temporary folder.
    scratch: str | None = None
    #: Set this to end every kernel at once.
    stop: threading.Event = field(default_factory=threading.Event)


class Died(Exception):
    """The kernel is gone. The message completes "the cell …"."""


class _Execute(Execute):  # type: ignore[misc]
    """nbgrader's runner, keeping only errors and our own reports."""

    error = ""
    reports: dict[str, Any]

    def output(self, outs: Any, msg: Any, display_id: Any, cell_index: int) -> None:
        report = msg["content"].get("data", {}).get(REPORT)
        # A loop may check many answers: keep the last for each exercise, status and credit.
        if isinstance(report, list) and len(self.reports) < 1000:
            self.reports[str(report[:3])] = report

    def handle_comm_msg(self, outs: Any, msg: Any, cell_index: int) -> None:
        pass

    def on_cell_executed(self, **kwargs: Any) -> None:
        reply = kwargs["execute_reply"]["content"]
        self.error = ""
        if reply["status"] == "error":
            # A syntax error names the kernel's temporary file, which means nothing to a student.
            text = re.sub(r"^(.*) \(\d+\.py, (line \d+)\)$", r"\2: \1", reply["evalue"][:200])
            # Python 3.13 has a private name for the syntax error of a cell that stops short.
            name = reply["ename"].replace("_IncompleteInputError", "SyntaxError")
            self.error = f"{name:.80} ({text})"


def _environment(work: Path) -> dict[str, str]:
    home = work / ".home"
    home.mkdir()
    for fonts in Path(matplotlib.get_cachedir()).glob("fontlist-*.json"):
        shutil.copy(fonts, home)
    return (
        {name: os.environ[name] for name in _INHERITED if name in os.environ}
        | dict.fromkeys(("HOME", "USERPROFILE", "APPDATA", "MPLCONFIGDIR"), str(home))
        | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(home))
        | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PYTHONUTF8"), "1")
        | {"MPLBACKEND": "agg", "PYTHONHASHSEED": "0", "PYTHONUSERBASE": site.getuserbase()}
    )


def _size(folder: Path) -> int:
    total = 0
    with contextlib.suppress(OSError):  # files come and go while we look
        for path in folder.rglob("*"):
            total += path.lstat().st_size + 4096
    return total


class Kernel:
    """Runs cells one at a time. Get one from `start`."""

    def __init__(self, runner: Any, work: Path, limits: Limits) -> None:
        self._runner, self._work, self._limits = runner, work, limits
        self._process = psutil.Process(runner.km.provisioner.pid)
        # On Windows a virtual environment's python.exe only launches the real one.
        self._family = [self._process, *self._process.children(recursive=True)]

    def run(self, source: str, seconds: float) -> tuple[str, list[Any]]:
        """Run a cell. Returns the error that it raised, or "", and the reports that it made."""
        runner, done = self._runner, threading.Event()
        runner.error, runner.reports = "", {}
        reason: list[str] = []
        watcher = threading.Thread(target=self._watch, args=(seconds, done, reason))
        watcher.start()
        try:
            runner.execute_cell(nbformat.v4.new_code_cell(source), 0, store_history=False)
        except DeadKernelError:
            reason.append("killed the kernel")
        finally:
            done.set()
            watcher.join()
        if reason:
            raise Died(reason[0])
        return runner.error, list(runner.reports.values())

    def _used(self) -> tuple[float, float]:
        """Seconds of computing and bytes of memory. One that cannot be seen counts for nothing."""
        seconds = memory = 0.0
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                memory += process.memory_info().rss
            with contextlib.suppress(psutil.Error):
                seconds += sum(process.cpu_times()[:2])
        return seconds, memory

    def _watch(self, seconds: float, done: threading.Event, reason: list[str]) -> None:
        """Kill the kernel at a limit. On a busy machine, waiting for a core counts a third."""
        clock, before, megabytes = time.monotonic(), self._used()[0], self._limits.megabytes
        while not (reason or done.wait(0.05)):
            waited, (computed, memory) = time.monotonic() - clock, self._used()
            if min(waited, computed - before) > seconds or waited > 3 * seconds:
                reason.append(f"was still running after {seconds:g} seconds")
            elif memory > megabytes * 1e6:
                reason.append(f"used more than {megabytes} MB of memory")
            elif _size(self._work) > DISK_LIMIT:
                reason.append("wrote more than 200 MB of files")
            elif self._limits.stop.is_set():
                reason.append("was interrupted")
        for process in reversed(self._family) if reason else []:
            with contextlib.suppress(psutil.Error):
                process.kill()


@contextlib.contextmanager
def start(limits: Limits) -> Iterator[Kernel]:
    """A fresh kernel of this very Python, whatever other kernels are installed."""
    with tempfile.TemporaryDirectory(dir=limits.scratch, ignore_cleanup_errors=True) as folder:
        work = Path(folder, "work")
        work.mkdir()
        arguments = ["--HistoryManager.enabled=False", "--IPKernelApp.capture_fd_output=False"]
        runner = _Execute(
            timeout=None,
            extra_arguments=[*arguments, "--InteractiveShell.xmode=Minimal"],
            shutdown_kernel="immediate",
            raise_on_iopub_timeout=False,
            record_timing=False,
            log=_QUIET,
        )
        runner.nb = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()])
        runner.km = AsyncKernelManager(
            kernel_name="python3",
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(Path(folder, "connection.json")),
            log=_QUIET,
        )
        with (
            open(os.devnull, "wb") as nowhere,
            runner.setup_kernel(
                cleanup_kc=True,
                cwd=str(work),
                env=_environment(work),
                stdout=nowhere,
                stderr=nowhere,
            ),
        ):
            yield Kernel(runner, work, limits)
