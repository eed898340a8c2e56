"""The worked examples of the chapter and the manuals, and the numbers published for them.

>>> from numopt_course import nrnd_opt1
>>> comparison = compare(nrnd_opt1(eq_8_2, 2, display="off"), "8.2")
>>> len(comparison.not_reproduced)
0
"""

from .catalog import compare, examples
from .comparison import Comparison, Mismatch
from .objectives import eq_8_2, eq_8_6, eq_8_7

__all__ = ["Comparison", "Mismatch", "compare", "eq_8_2", "eq_8_6", "eq_8_7", "examples"]
