"""What is particular to each routine's pictures.

Every file here has a dict, ``DRAWINGS``, from a routine's name to its `Drawing`. A routine that
has none is drawn as a plain path.
"""

import importlib
import pkgutil

from ...core.result import Result
from ..track import Drawing, Track
from .several_variables import PLAIN

DRAWINGS: dict[str, Drawing] = {}
for _file in pkgutil.iter_modules(__path__):
    DRAWINGS |= importlib.import_module(f".{_file.name}", __name__).DRAWINGS


def track_of(result: Result) -> Track:
    """A run, with its routine's drawing."""
    return Track(result, DRAWINGS.get(result.drawn_as, PLAIN))
