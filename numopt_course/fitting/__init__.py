"""Fitting a model to data by least squares, and reading the data from a file."""

from .curve_fit import fit
from .reading import read_data
from .result import FitResult

__all__ = ["FitResult", "fit", "read_data"]
