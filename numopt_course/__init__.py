"""Numerical optimization to read, run and learn from, beside Chapter 8 of the textbook."""

import importlib
import types

# These lines are the one list of public names. `numopt run` finds the routines here too.
from . import _moved  # noqa: F401
from .common.errors import BracketError as BracketError
from .core.result import Bracket as Bracket
from .core.result import Result as Result
from .core.table import Column as Column
from .core.table import Table as Table
from .fitting import FitResult as FitResult
from .fitting import fit as fit
from .fitting import read_data as read_data
from .methods.amoeba import amoeba as amoeba
from .methods.anneal import anneal as anneal
from .methods.auglag import auglag as auglag
from .methods.bfgs import bfgs as bfgs
from .methods.bisect_opt1 import bisect_opt1 as bisect_opt1
from .methods.brent import brent as brent
from .methods.classify import classify as classify
from .methods.conjgrad import conjgrad as conjgrad
from .methods.coordinate_search import coordinate_search as coordinate_search
from .methods.dbrent import dbrent as dbrent
from .methods.evolve import evolve as evolve
from .methods.gradient_descent import gradient_descent as gradient_descent
from .methods.linprog import linprog as linprog
from .methods.mnbrak import mnbrak as mnbrak
from .methods.multistart import multistart as multistart
from .methods.nrnd_opt1 import nrnd_opt1 as nrnd_opt1
from .methods.nrnd_optn import nrnd_optn as nrnd_optn
from .plots import plot as plot
from .plots import stepper as stepper
from .tracing import race as race
from .tracing import trace as trace

__version__ = "1.0.0"

__all__ = sorted(name for name, value in globals().items() if callable(value))


def __getattr__(name: str) -> types.ModuleType:
    """Load ``numopt_course.matlab`` and the other optional parts when they are first used."""
    if name not in ("book", "lesson", "listings", "matlab", "practice", "problems"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f".{name}", __name__)
