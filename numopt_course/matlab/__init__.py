"""MATLAB's basic solvers, with its names, defaults, steps and counts.

>>> from numopt_course.matlab import fminbnd, humps, optimset
>>> x, fval, exitflag, output = fminbnd(humps, 0.3, 1, optimset("TolX", 1e-4))
>>> round(x, 4), exitflag, output.funcCount
(0.637, 1, 9)

They keep MATLAB's weaknesses too. Tolerances are absolute, and exit flag 1 says that a
tolerance was met, not that the point is a minimum: `numopt_course.classify` tests that.
"""

from .fminbnd import fminbnd
from .fminsearch import fminsearch
from .fzero import fzero
from .humps import humps
from .lsqnonneg import lsqnonneg
from .options import optimget, optimset
from .plotfcns import optimplotfunccount, optimplotfval, optimplotx

__all__ = [
    "fminbnd",
    "fminsearch",
    "fzero",
    "humps",
    "lsqnonneg",
    "optimget",
    "optimplotfunccount",
    "optimplotfval",
    "optimplotx",
    "optimset",
]
