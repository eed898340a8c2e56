"""Fitting a model to data by least squares, and reading the data from a file."""

from .curve_fit import fit
from .data import Data, read_data
from .result import FitResult

__all__ = ["Data", "FitResult", "fit", "read_data"]
