"""Names for the types that appear throughout the package."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

Array = np.ndarray[Any, np.dtype[np.float64]]

#: What a student hands to a routine: a Python function, or a formula as text.
Function = Callable[[Any], Any] | str

#: A guarded function of one variable: it always returns a float.
Curve = Callable[[float], float]

Goal = Literal["min", "max"]
Display = Literal["iter", "final", "notify", "off"]
