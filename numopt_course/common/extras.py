"""Saying what to install when a feature needs one of the optional extras."""

import importlib.util
import sys

IN_BROWSER = sys.platform == "emscripten"


def require(extra: str, purpose: str, *modules: str, instead: str = "") -> None:
    """Raise a ValueError that says how to install ``extra``, unless ``modules`` are there.

    In a browser there is no such way, so it says what to do ``instead``.
    """
    missing = [name for name in modules if importlib.util.find_spec(name) is None]
    if not missing:
        return
    if IN_BROWSER:
        advice = instead or "Use a copy of the course that is installed on a computer."
        raise ValueError(
            f"{purpose} needs {', '.join(missing)}, which is not loaded here. {advice}"
        )
    lines = [
        f"{purpose} needs {', '.join(missing)}, from the {extra} extra.",
        f'In a clone of the project, run: python -m pip install ".[{extra}]"',
    ]
    if extra != "instructor":  # who needs the solutions, which only a clone has
        lines += [
            f'Or, from its wheel: python -m pip install "FILE.whl[{extra}]"',
            f'Or, from its git URL: python -m pip install "numopt-course[{extra}] @ git+URL"',
        ]
    raise ValueError("\n".join(lines))
