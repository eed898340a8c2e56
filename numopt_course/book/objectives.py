"""The chapter's three objectives, named by their equation numbers."""

import math
from typing import Any


def eq_8_2(x: float) -> float:
    """exp(x) - sqrt(x), the objective of Examples 8.1 to 8.3."""
    return math.exp(x) - math.sqrt(x)


def eq_8_6(x: Any) -> Any:
    """The objective of Example 8.4. It has a saddle, and no lower bound."""
    return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] * x[1] ** 2 - x[0] ** 2 * x[1] + 4


def eq_8_7(x: Any) -> Any:
    """The objective of Examples 8.5 and 8.6."""
    return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] ** 2 * x[1] ** 2 + 4
