"""MATLAB's other ways to call a solver: a problem structure, and parameters for the function."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ..common.console import describe
from ..common.types import Function
from .humps import humps
from .structs import fields_of

T = TypeVar("T")


def takes_problem(*needed: str) -> Callable[[Callable[..., T]], Callable[..., T]]:
    """Let a solver take one structure with the ``needed`` fields, in place of its arguments."""

    def decorate(solver: Callable[..., T]) -> Callable[..., T]:
        @functools.wraps(solver)
        def solve(*given: Any, **named: Any) -> T:
            count = len(given) + len(named.keys() - {"args"})
            if given and _is_problem(given[0], needed, count):
                if count > 1:
                    raise TypeError(
                        f"{solver.__name__} takes a problem structure alone. Put the options in "
                        "its options field."
                    )
                given = _unpack(given[0], solver.__name__, needed)
            return solver(*given, **named)

        return solve

    return decorate


def _is_problem(first: Any, needed: tuple[str, ...], count: int) -> bool:
    """A dict always is. Another object is if it comes alone, with any of the fields."""
    if isinstance(first, Mapping) and not callable(first):
        return True
    return count == 1 and any(hasattr(first, name) for name in needed)


def _unpack(problem: Any, solver: str, needed: tuple[str, ...]) -> tuple[Any, ...]:
    """The solver's arguments, from the fields of a dict or of any other object."""
    import difflib

    fields = fields_of(problem)
    meant = fields.get("solver") or solver
    if str(meant := getattr(meant, "__name__", meant)).lower() != solver:
        raise ValueError(
            f"The problem's solver is {describe(meant)}, but it was given to {solver}. Call that "
            "solver, or change the field."
        )
    missing = [name for name in needed if name not in fields]
    # Other fields are the caller's own business, unless one looks like a misspelt "options".
    spelling = [str(name).lower() for name in fields]
    if "options" not in fields and difflib.get_close_matches("options", spelling, cutoff=0.72):
        missing.append("options")
    if missing:
        raise ValueError(
            f"The problem has no field {missing[0]!r}. {solver} needs {', '.join(needed)}, and "
            f"may have options; this one has {', '.join(map(str, fields)) or 'none'}."
        )
    return (*(fields[name] for name in needed), fields.get("options"))


def parameters_from(trailing: tuple[Any, ...], args: Any) -> tuple[Any, ...]:
    """What the function gets after x. As in SciPy, an ``args`` that is no tuple is one value."""
    args = args if isinstance(args, tuple) else (args,)
    if trailing and args:
        raise TypeError("Give the function's parameters after options or in args=, but not both.")
    return trailing or args


def of_x_alone(fun: Function, n: int | None, parameters: tuple[Any, ...]) -> Function:
    """The function with its parameters filled in. A name, such as "@cos", is looked up."""
    if isinstance(fun, str):
        from ..formulas.functions import FUNCTIONS  # loaded only if text is used
        from ..formulas.objectives import Formula

        name = fun.strip().removeprefix("@")
        if name != "humps":
            return Formula(f"{name}(x)" if name in FUNCTIONS else fun, n, parameters)
        fun = humps
    if not parameters or not callable(fun):
        return fun
    if not accepts(fun, 1 + len(parameters)):
        raise TypeError(
            f"fun is called with x and {len(parameters)} parameter(s), but it takes "
            f"{inspect.signature(fun)}. Give one value after options, or in args=(...), for each "
            "argument after x."
        )
    return functools.partial(_call, fun, parameters)


def _call(fun: Callable[..., Any], parameters: tuple[Any, ...], x: Any) -> Any:
    return fun(x, *parameters)


def accepts(function: Callable[..., Any], count: int) -> bool:
    """Can it be called with this many arguments? One that does not say is taken on trust."""
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:
        pass
    return True
