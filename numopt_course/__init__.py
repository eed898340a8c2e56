"""Numerical optimization to read, run and learn from, beside Chapter 8 of the textbook."""

import importlib
from types import ModuleType

from . import _moved  # noqa: F401
from .common.errors import BracketError
from .core.result import Bracket, Result
from .core.table import Column, Table
from .fitting import FitResult, fit, read_data
from .methods.amoeba import amoeba
from .methods.bisect_opt1 import bisect_opt1
from .methods.brent import brent
from .methods.classify import classify
from .methods.conjgrad import conjgrad
from .methods.coordinate_search import coordinate_search
from .methods.dbrent import dbrent
from .methods.mnbrak import mnbrak
from .methods.multistart import multistart
from .methods.nrnd_opt1 import nrnd_opt1
from .methods.nrnd_optn import nrnd_optn
from .plots import plot, stepper
from .tracing import race, trace

__version__ = "1.0.0"

__all__ = [
    "Bracket",
    "BracketError",
    "Column",
    "FitResult",
    "Result",
    "Table",
    "amoeba",
    "bisect_opt1",
    "brent",
    "classify",
    "conjgrad",
    "coordinate_search",
    "dbrent",
    "fit",
    "mnbrak",
    "multistart",
    "nrnd_opt1",
    "nrnd_optn",
    "plot",
    "race",
    "read_data",
    "stepper",
    "trace",
]


def __getattr__(name: str) -> ModuleType:
    """Load ``numopt_course.matlab`` and the other optional parts when they are first used."""
    if name not in ("book", "lesson", "listings", "matlab", "practice", "problems"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f".{name}", __name__)
