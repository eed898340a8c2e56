"""Running a check so that a student's function cannot hang the kernel or flood the page.

The check runs in a thread of its own, which needs neither signals nor fork and so works on
Windows and in a kernel. A browser has no threads, so there the check itself looks at the clock.
This guards against accidents; it is not a sandbox. One long operation inside C that never lets go
of the interpreter, such as 9**9**9, cannot be stopped from here.
"""

import contextlib
import contextvars
import inspect
import io
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np

from ..common.extras import IN_BROWSER
from .monitoring import monitored

#: The most characters of a student's printing that are kept.
OUTPUT_LIMIT = 2000

#: Where the ready-made routines live, and what may be used from there in any exercise.
_ROUTINES = (
    "numopt_course.methods",
    "numopt_course.matlab",
    "numopt_course.fitting",
    "numopt_course.tracing",
    "numopt_course.listings",
    "listings.",  # the copy in a student's folder
    "scipy.optimize",
)
_HARMLESS = ("<module>", "__getattr__", "humps", "optimset", "optimget", "rosen", "rosen_der")
_TRIAL: contextvars.ContextVar["Trial"] = contextvars.ContextVar("trial")


class _Cancelled(BaseException):
    """Raised inside the check's thread to end it."""

    def __del__(self) -> None:
        # Discarded before it reached Trial._record: a bare "except:" has swallowed it, and would go
        # on looping. Put that thread to sleep for good instead.
        thread = threading.current_thread()
        if isinstance(thread, Trial) and thread.timed_out and thread.error is None:
            threading.Event().wait()


class _Overdue(BaseException):
    """The same where there is no thread. It is raised again and again, so it needs no __del__."""


def _cancel(frame: FrameType, event: str, arg: Any) -> None:
    raise _Cancelled


class _Excerpt(io.TextIOBase):
    """A stream that keeps only the start of what is written to it."""

    text = ""

    def write(self, text: str) -> int:
        if len(self.text) <= OUTPUT_LIMIT:
            self.text += text[: OUTPUT_LIMIT + 1 - len(self.text)]
        return len(text)


def call_student(function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    """Call a student's function. A routine entered straight from here is the student's doing."""
    return function(*args, **kwargs)


class Trial(threading.Thread):
    """One check, run to its end or to its time limit."""

    def __init__(self, check: Callable[[], object]) -> None:
        super().__init__(daemon=True)
        self._check = check
        self.error: BaseException | None = None
        self.timed_out = False
        self.output = ""
        #: The example being tried, and the ready-made routines that student code has called.
        self.cases: list[str] = []
        self.borrowed: dict[str, None] = {}

    @property
    def passed(self) -> bool:
        return self.error is None and not self.timed_out

    def run(self) -> None:
        sys.settrace(self._notice)
        self._record(self._check)
        sys.settrace(None)

    def _record(self, check: Callable[[], object]) -> None:
        try:
            _TRIAL.set(self)
            with np.errstate(all="ignore"):
                check()
        except BaseException as error:
            self.error = error

    def _notice(self, frame: FrameType, *event: Any) -> None:
        """See each call as it happens, so that no alias or manner of import can hide one."""
        if self.timed_out:
            raise _Cancelled
        module, caller = frame.f_globals.get("__name__"), frame.f_back
        if not (isinstance(module, str) and module.startswith(_ROUTINES) and caller):
            return
        inside = str(caller.f_globals.get("__name__")).startswith(("numopt_course.", *_ROUTINES))
        name = frame.f_code.co_qualname
        by_student = not inside or caller.f_code is call_student.__code__
        # Methods and generators only continue what some routine has already begun.
        begins = "." not in name and not frame.f_code.co_flags & inspect.CO_GENERATOR
        if by_student and begins and name not in _HARMLESS:
            self.borrowed[f"SciPy's {name}" if module.startswith("scipy") else name] = None

    def attempt(self, seconds: float) -> None:
        """Run the check for ``seconds`` of computing, or twice as long by the clock."""
        printed: Any = _Excerpt()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            (self._in_place if IN_BROWSER else self._in_thread)(seconds)
        cut = len(printed.text) > OUTPUT_LIMIT
        self.output = printed.text[:OUTPUT_LIMIT].rstrip() + ("\n… and more." if cut else "")

    def _in_thread(self, seconds: float) -> None:
        clock, processor = time.monotonic(), time.process_time()
        self.start()
        try:
            while self.is_alive():
                self.join(0.05)
                waited, worked = time.monotonic() - clock, time.process_time() - processor
                if min(waited, worked) > seconds or waited > 2 * seconds:
                    break
        finally:  # also when the student interrupts the kernel
            if self.is_alive():
                self._interrupt()

    def _in_place(self, seconds: float) -> None:
        deadline = time.monotonic() + 2 * seconds

        def look() -> None:
            if time.monotonic() > deadline:
                self.timed_out = True
                raise _Overdue

        # An empty context, as a new thread has, keeps the notebook's numpy settings out.
        contextvars.Context().run(self._record, lambda: monitored(self._check, self._notice, look))

    def _interrupt(self) -> None:
        """Have the thread's next line of Python, whichever that is, raise `_Cancelled`."""
        self.timed_out = True
        frame = sys._current_frames().get(self.ident or 0)
        while frame and frame.f_code is not Trial._record.__code__:
            frame.f_trace = _cancel
            frame = frame.f_back
        self.join(0.5)


def current_trial() -> Trial:
    """The trial that is running this code, or an idle one if a check was called directly."""
    return _TRIAL.get(None) or Trial(lambda: None)
