"""The stand-in for f that a traced method is given. It behaves as f does, and takes notes."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..common.console import describe
from ..common.types import Function
from ..core.objective import as_function, as_value, is_undefined


class Halt(BaseException):
    """Ends the method. It is no `Exception`, so that the method's own handlers let it pass."""


class Recorder:
    """Records each point at which f is evaluated, and the value there (NaN if it has none)."""

    def __init__(self, f: Function, limit: int) -> None:
        if not callable(f) and not isinstance(f, str):
            as_function(f)  # raises the usual error
        self.given, self.limit = f, limit
        self.points: list[Any] = []
        self.values: list[float] = []
        #: The shape of a point: () for a number. The first evaluation sets it.
        self.shape: tuple[int, ...] | None = None
        #: Why the method was halted: the limit, or a call that cannot be recorded.
        self.exhausted = False
        self.misuse: Exception | None = None
        #: The latest exception by which f said that it has no value.
        self.undefined: Exception | None = None
        #: Whether a call gave many values, which were taken for those of a grid of points.
        self.saw_grid = False
        self._has_gradient = False
        self._function = f if callable(f) else None
        self._extras: tuple[tuple[Any, ...], dict[str, Any]] | None = None

    def __call__(self, x: Any, /, *args: Any, **kwargs: Any) -> Any:
        if len(self.points) >= self.limit:
            self.exhausted = True
            raise Halt
        point = self._checked(self._prepare, x, args, kwargs)
        assert self._function
        try:
            value = self._function(x, *args, **kwargs)
        except Exception as error:
            if is_undefined(error):
                self.undefined = error
                self._checked(self._note, point, math.nan)
            raise
        alone = _value_in(value, point)
        self._has_gradient |= alone is not value
        self._checked(self._note, point, alone)
        return value

    def objective(self, shape: tuple[int, ...]) -> Callable[[Any], Any]:
        """f as the verdict and the pictures call it: unrecorded, with a number or a flat array."""
        f = self._function or as_function(self.given, math.prod(shape) if shape else None)
        args, kwargs = self._extras or ((), {})
        if not (args or kwargs or len(shape) > 1 or self._has_gradient):
            return f
        return lambda x: _value_in(f(np.reshape(x, shape) if shape else x, *args, **kwargs), x)

    def _checked(self, step: Callable[..., Any], *arguments: Any) -> Any:
        """A call that cannot be recorded is a mistake to report, and no part of the path."""
        try:
            return step(*arguments)
        except (TypeError, ValueError) as error:
            self.misuse = error
            raise Halt from None

    def _prepare(self, x: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        """A copy of the point, made before f or the method can change it."""
        try:
            point = np.array(x)
        except ValueError:
            point = np.array(None)
        if point.dtype.kind not in "iufc" or not point.size:
            raise TypeError(
                f"The method called f with {describe(x)}. trace can record only a number, or a "
                "list or array of numbers."
            )
        self._extras = self._extras or (args, kwargs)
        first, now = [*self._extras[0], *self._extras[1].values()], [*args, *kwargs.values()]
        if len(first) != len(now) or not all(map(_is_same, first, now)):
            raise TypeError(
                "The method called f with several arguments, and changed more than the first. "
                "Keep all the variables in one array: write def f(x), with x[0], x[1], …"
            )
        self._function = self._function or _formula(str(self.given), point)
        return point.real.astype(np.float64)

    def _note(self, point: Any, value: Any) -> None:
        # A call with a whole grid of points gives a value for each, along the last axes.
        grid = value.shape if isinstance(value, np.ndarray) and value.size > 1 else ()
        if grid and point.shape[-len(grid) :] == grid:
            self.saw_grid = True
            points = np.moveaxis(point.reshape(*point.shape[: -len(grid)], -1), -1, 0)
            pairs = list(zip(points, value.ravel(), strict=True))
        else:
            pairs = [(point, value)]
        for one, given in pairs:
            self.shape = one.shape if self.shape is None else self.shape
            if one.size != math.prod(self.shape):
                if given is math.nan:
                    continue  # somewhere on a grid f has no value
                raise TypeError(
                    f"The method called f with {math.prod(self.shape)} number(s), and later with "
                    f"{one.size}. trace needs one point at a time, always of the same length."
                )
            if len(self.points) >= self.limit:
                self.exhausted = True
                raise Halt
            x = one.ravel() if self.shape else one.item()
            number = as_value(given, x)
            self.points.append(x)
            self.values.append(math.nan if isinstance(number, complex) else number)


def _value_in(returned: Any, x: Any) -> Any:
    """f's value, without the gradient that comes after it under SciPy's ``jac=True``."""
    if isinstance(returned, tuple | list) and len(returned) == 2:
        value, slopes = returned
        if np.isscalar(value) and np.shape(slopes) == (np.size(x),):
            return value
    return returned


def _is_same(a: Any, b: Any) -> bool:
    return a is b or np.array_equal(a, b)


def _formula(text: str, point: Any) -> Callable[[Any], Any]:
    return as_function(text, point.size if point.ndim else None)
