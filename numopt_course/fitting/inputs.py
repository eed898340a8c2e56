"""The model of a fit and its parameters: their names, starting values and bounds."""

import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..common.console import describe
from ..common.types import Array
from ..core.arguments import as_number, as_vector
from .points import RowError as RowError

Model = Callable[..., Any]


def as_model(model: Any, x: Any, p0: Any, fixed: Any) -> tuple[Model, tuple[str, ...], Array]:
    """The model as a function, its parameters' names, and their starts: NaN where not given."""
    if not isinstance(fixed := {} if fixed is None else fixed, Mapping):
        raise TypeError(f'fixed must be a dict, such as {{"c": 0}}, but it is {describe(fixed)}.')
    if type(model).__module__.startswith("sympy."):
        model = re.sub(
            r"\bE\b", "exp(1)" if "E" not in map(str, model.free_symbols) else "E", str(model)
        )
        model = re.sub(r"\b(Abs|Max|Min)\(", lambda match: match[0].lower(), model)
    if not (callable(model) or isinstance(model, str)):
        raise TypeError(
            f"model must be a function, model(x, a, b, ...), or a formula such as "
            f'"a*x + b", but it is {describe(model)}.'
        )
    if p0 is None or isinstance(p0, Mapping):
        given = {str(name): value for name, value in (p0 or {}).items()}
        function, names = _named(model, x, [*{**given, **fixed}], None)
    else:
        values = as_vector("p0", p0).tolist()
        try:
            function, names = _named(model, x, [], len(values))
            _check_names("fixed", fixed, names)
        except (TypeError, ValueError):
            if not fixed:
                raise
            function, names = _named(model, x, [], len(values) + len(fixed))  # p0 leaves them out
        free = [name for name in names if name not in fixed or len(names) == len(values)]
        given = dict(zip(free, values, strict=False))
    _check_names("fixed", fixed, names)
    _check_names("p0", given, names)
    known = {name: as_number(f"The value of {name}", v) for name, v in {**given, **fixed}.items()}
    return function, names, np.array([known.get(name, math.nan) for name in names])


def _check_names(option: str, given: Any, names: Sequence[str]) -> None:
    if not set(given) <= set(names):
        raise ValueError(
            f"{option} names {', '.join(map(str, given))}, but the model's parameters are "
            f"{', '.join(names)}."
        )


def _named(
    model: Any, x: Any, given: list[str], count: int | None
) -> tuple[Model, tuple[str, ...]]:
    if isinstance(model, str):
        from .model import TextModel  # loaded only if text is used

        model = TextModel(model, x, given, count)
    names = list(getattr(model, "names", ())) or _argument_names(model, given, count)
    if not (names or given or count):
        raise ValueError(
            "The model does not say what its parameters are. Write model(x, a, b), or a formula "
            'such as "a*x + b"; or give p0.'
        )
    if count is not None and names and len(names) != count:
        raise ValueError(f"p0 has {count} value(s), but the parameters are {', '.join(names)}.")
    return model, tuple(names or given or (f"p{j + 1}" for j in range(count or 0)))


def _argument_names(model: Model, given: list[str], n: int | None) -> list[str]:
    """The names of the n arguments after x, or none if the function does not say."""
    try:
        signature = inspect.signature(model)
    except (TypeError, ValueError):
        return []
    named = [p for p in signature.parameters.values() if p.kind < p.VAR_POSITIONAL][1:]
    if n is None:
        # An argument with a default is a constant, unless it is named or there are no others.
        wanted = [k for k, p in enumerate(named, 1) if p.default is p.empty or p.name in given]
        return [p.name for p in named[: max(wanted, default=len(named))]]
    try:
        signature.bind(*range(n + 1))
    except TypeError:
        raise TypeError(
            f"p0 has {n} value(s), so the model must take x and then {n} parameter(s), as in "
            f"model(x, a, b). But it takes ({', '.join(signature.parameters)})."
        ) from None
    return [p.name for p in named[:n]] if len(named) >= n else []


def as_bounds(bounds: Any, names: Sequence[str], start: Array, fixed: Any) -> tuple[Array, Array]:
    """Each parameter's lowest and highest value. A fixed parameter has its own value as both."""
    n, fixed = len(names), fixed or {}
    is_fixed = np.array([name in fixed for name in names])
    if isinstance(bounds, Mapping):
        _check_names("bounds", bounds, names)
    try:
        if isinstance(bounds, Mapping):
            bounds = tuple(zip(*(bounds.get(name, (None, None)) for name in names), strict=True))
        elif hasattr(bounds, "lb"):
            bounds = bounds.lb, bounds.ub
        ends = []
        for side, end in zip(
            (-math.inf, math.inf), (None, None) if bounds is None else bounds, strict=True
        ):
            values = [
                side if v is None else float(v) for v in np.ravel(np.array(end, dtype=object))
            ]
            ends.append(np.full(n, side))
            ends[-1][~is_fixed if len(values) == n - len(fixed) else slice(None)] = values
        low, high = ends
    except (TypeError, ValueError):
        raise ValueError(
            'bounds must be a dict, such as {"k": (0, None)}, or a pair as in SciPy: the lowest '
            f"values of {', '.join(names)}, and then their highest."
        ) from None
    for name, value, least, most in zip(names, start, low, high, strict=True):
        if not least <= most:
            raise ValueError(
                f"The bounds of {name} are {least:g} and {most:g}. Give the lower first."
            )
        if value < least or value > most:
            raise ValueError(
                f"{name} = {value:g} is outside its bounds, {least:g} and {most:g}. Change one or "
                "the other."
            )
    return np.where(is_fixed, start, low), np.where(is_fixed, start, high)
