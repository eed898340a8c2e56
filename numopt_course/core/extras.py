"""Saying what to install when a feature needs one of the optional extras."""

import importlib.util


def require(extra: str, purpose: str, *modules: str) -> None:
    """Raise a ValueError that says how to install ``extra``, unless ``modules`` are there."""
    missing = [name for name in modules if importlib.util.find_spec(name) is None]
    if missing:
        raise ValueError(
            f"{purpose} needs {', '.join(missing)}, from the {extra} extra. In the project's "
            f'folder run: python -m pip install ".[{extra}]"\nOr, from its git URL: '
            f'python -m pip install "numopt-course[{extra}] @ git+URL"'
        )
