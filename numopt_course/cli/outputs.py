"""Checks on the files that a command will write, made before its work, so that none is lost."""

import os
from pathlib import Path
from typing import Any

_ENDINGS = {"plot": (".png", ".svg", ".pdf"), "stepper": (".html", ".htm")}


def check_outputs(overwrite: bool, source: Any = None, **named: Any) -> None:
    """Refuse unless every file, given by its option's name, can be written. ``source`` never is."""
    paths = {option: Path(path) for option, path in named.items() if path}
    if len({path.resolve() for path in paths.values()}) < len(paths):
        raise ValueError("Two outputs name the same file. Give each its own.")
    for option, path in paths.items():
        if option in _ENDINGS and path.suffix.lower() not in _ENDINGS[option]:
            raise ValueError(f"--{option} must end in {' or '.join(_ENDINGS[option])}, not {path}.")
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"{path} cannot be written. Name a file in a folder that exists.")
        if source and path.exists() and os.path.samefile(path, source):
            raise ValueError(f"{path} is the data file. Choose another name.")
        if path.exists() and not overwrite:
            raise ValueError(f"{path} already exists. Choose another name, or add --overwrite.")
