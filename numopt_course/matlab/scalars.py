"""A start that is one number. In MATLAB, a number and a vector of one are the same thing."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..core.objective import is_undefined


class Number(np.float64):
    """A float that is also its own first entry, as x(1) is x in MATLAB.

    >>> x = Number(2.5)
    >>> x, float(x[0]), len(x)
    (2.5, 2.5, 1)
    """

    was_indexed = False

    def __getitem__(self, index: Any) -> Any:
        self.was_indexed = True
        return np.array([float(self)])[index]

    def __iter__(self) -> Iterator[Any]:
        yield from self[:]

    def __len__(self) -> int:
        return 1

    def __repr__(self) -> str:
        return repr(float(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Number, (float(self),)


class OfOneNumber:
    """Stands between a solver, which holds an array of one, and a function of one number.

    A function that was written for that array still works, and its caller is shown arrays.
    """

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function
        self.indexes = self.needs_array = False

    def __call__(self, x: Any) -> Any:
        point = np.ravel(x)
        if self.needs_array or len(point) > 1:
            return self.function(x)
        number = Number(point[0])
        try:
            return self.function(number)
        except (AttributeError, IndexError, TypeError, ValueError) as error:
            if is_undefined(error):
                raise
            try:
                value = self.function(point)  # such as x @ x
            except Exception:
                raise error from None  # the array does not help: the function has a bug
            self.needs_array = True
            return value
        finally:
            self.indexes |= number.was_indexed

    def shown(self, x: Any) -> Any:
        """A copy of the solver's point, in the form that the function takes it."""
        return x.copy() if self.indexes or self.needs_array else Number(x[0])
