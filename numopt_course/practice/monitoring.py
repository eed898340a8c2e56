"""Watching code from its own thread, for Python in a browser, which has no other."""

import sys
from collections.abc import Callable
from types import CodeType, FrameType
from typing import Any


def monitored(
    work: Callable[[], object], on_call: Callable[[FrameType], None], on_step: Callable[[], None]
) -> None:
    """Do ``work``, with ``on_step`` at each call and each turn of a loop. Needs Python 3.12.

    ``on_step`` may raise an error to stop the work. Unlike a trace function it is then still
    called, so a bare "except:" cannot keep a loop going.
    """

    def jump(code: CodeType, start: int, end: int) -> None:
        if end <= start:  # "while True: pass" is one jump to itself
            on_step()

    def call(code: CodeType, start: int) -> None:
        on_step()
        on_call(sys._getframe(1))

    monitoring: Any = vars(sys)["monitoring"]
    events = monitoring.events
    tool = next(id for id in (4, 3, 5, 2, 1, 0) if monitoring.get_tool(id) is None)
    monitoring.use_tool_id(tool, __name__)
    monitoring.register_callback(tool, events.JUMP, jump)
    monitoring.register_callback(tool, events.PY_START, call)
    try:
        monitoring.set_events(tool, events.JUMP | events.PY_START)
        work()
    finally:
        monitoring.set_events(tool, 0)
        monitoring.free_tool_id(tool)
