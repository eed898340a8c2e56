"""Fitting a model to data by least squares, and reading the data from a file."""

from ..datafiles.reading import read_data
from .curve_fit import fit
from .result import FitResult

__all__ = ["FitResult", "fit", "read_data"]
