"""An IPython extension that makes the kernel in a browser behave like the one on a computer."""

import contextvars
import os
import shlex
import sys
from functools import partial
from typing import Any

from . import lab_alt_text, main


def run_command(line: str) -> None:
    """A cell's line that begins with "!". There is no shell, but numopt needs none."""
    if line.split()[:1] == ["numopt"]:
        main(shlex.split(line)[1:])
    else:
        advice = "Only !numopt works here. For a package, use %pip install NAME."
        print(f"A browser has no terminal. {advice}", file=sys.stderr)


def add_display_hooks(publisher: Any) -> None:
    """Give the publisher ipykernel's ``register_hook``, as far as the alt text needs it."""

    def register_hook(hook: Any) -> None:
        publish = publisher.publish

        def hooked(data: Any, *args: Any, **options: Any) -> None:
            kind = "update_display_data" if options.get("update") else "display_data"
            hook({"msg_type": kind, "content": {"data": data}})
            publish(data, *args, **options)

        publisher.publish = hooked

    publisher.register_hook = register_hook


def load_ipython_extension(shell: Any) -> None:
    # Each cell would start afresh, and forget decimal's precision and numpy's print options.
    shell.run_cell = partial(contextvars.copy_context().run, shell.run_cell)
    shell.system = lambda line: run_command(shell.var_expand(line, depth=1))
    # Looking in the student's folder takes a trip to the page and back, so do that last.
    sys.path.sort(key=lambda folder: folder in ("", os.getcwd()))
    add_display_hooks(shell.display_pub)
    lab_alt_text.load_ipython_extension(shell)
