"""Fitting a model to data by least squares, and reading the data from a file."""

from ..datafiles.reading import read_data
from .curve_fit import fit
from .measurement import Measurement
from .result import FitResult

__all__ = ["FitResult", "Measurement", "fit", "read_data"]
