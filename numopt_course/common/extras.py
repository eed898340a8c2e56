"""Saying what to install when a feature needs one of the optional extras."""

import importlib.util


def require(extra: str, purpose: str, *modules: str) -> None:
    """Raise a ValueError that says how to install ``extra``, unless ``modules`` are there."""
    missing = [name for name in modules if importlib.util.find_spec(name) is None]
    if not missing:
        return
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
