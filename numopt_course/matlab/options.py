"""`optimset` and `optimget`: the options' names, their defaults, and the checks on them."""

import math
import numbers
import sys
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..common.console import describe
from ..core.arguments import check_choice
from .plotfcns import PREDEFINED
from .structs import Struct

#: MATLAB's way to write fminsearch's default limits, which depend on x0.
PER_VARIABLE = "200*numberofvariables"

_WATCHED = {"Display": "notify", "FunValCheck": "off", "OutputFcn": None, "PlotFcns": None}

#: The options that each solver reads. It ignores the others, so one set can serve them all.
DEFAULTS: dict[str, dict[str, Any]] = {
    "fminbnd": _WATCHED | {"MaxFunEvals": 500, "MaxIter": 500, "TolX": 1e-4},
    "fminsearch": _WATCHED
    | {"MaxFunEvals": PER_VARIABLE, "MaxIter": PER_VARIABLE, "TolFun": 1e-4, "TolX": 1e-4},
    "fzero": _WATCHED | {"TolX": sys.float_info.epsilon},
    "lsqnonneg": {"Display": "notify", "TolX": None},  # its tolerance follows C and d
}


def _display(name: str, value: Any) -> str:
    word = value.lower().removesuffix("-detailed") if isinstance(value, str) else None
    if word == "none":
        return "off"
    check_choice(name, word or value, ("iter", "final", "notify", "off"))
    return str(word)


def _switch(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    word = value.lower() if isinstance(value, str) else value
    check_choice(name, word, ("on", "off"))
    return str(word)


def _tolerance(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, (float, numbers.Real)):
        raise TypeError(f"{name} must be a number, but it is {describe(value)}.")
    number = float(value)
    if not number >= 0:
        raise ValueError(f"{name} must be 0 or more, but it is {number:g}.")
    return number


def _limit(name: str, value: Any) -> float | str:
    if isinstance(value, str) and value.lower() == PER_VARIABLE:
        return PER_VARIABLE
    number = _tolerance(name, value)
    if number == math.inf:
        return number
    if not number.is_integer():
        raise ValueError(f"{name} must be a whole number or inf, but it is {number:g}.")
    return int(number)


def _functions(name: str, value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_function(name, one) for one in value]
    return _function(name, value)


def _function(name: str, value: Any) -> Any:
    import inspect

    if isinstance(value, str):
        value = PREDEFINED.get(value.removeprefix("@"), value)
    try:
        inspect.signature(value).bind_partial("x", "optimValues", "state")
    except ValueError:
        pass  # Some built-in functions do not say what they take.
    except TypeError:
        raise TypeError(
            f"{name} must be a function of three arguments, def outfun(x, optimValues, state), "
            f"or a list of them, but it holds {describe(value)}"
            + (" that takes others." if callable(value) else ".")
            + f" The predefined plots are {', '.join(PREDEFINED)}."
        ) from None
    return value


#: Every option, and the function that checks its value.
CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "Display": _display,
    "FunValCheck": _switch,
    "MaxFunEvals": _limit,
    "MaxIter": _limit,
    "OutputFcn": _functions,
    "PlotFcns": _functions,
    "TolFun": _tolerance,
    "TolX": _tolerance,
}

# The names that the same options have in SciPy and in MATLAB's newer optimoptions.
_ELSEWHERE = {
    "xtol": "TolX",
    "xatol": "TolX",
    "steptolerance": "TolX",
    "ftol": "TolFun",
    "fatol": "TolFun",
    "functiontolerance": "TolFun",
    "callback": "OutputFcn",
}


def full_name(name: Any) -> str:
    """The option that ``name`` stands for: capitals are ignored, and a unique start will do."""
    if not isinstance(name, str):
        raise TypeError(f'An option\'s name is text, such as "TolX", but got {describe(name)}.')
    if name in CHECKS:
        return name
    typed = name.strip().lower()
    matches = [option for option in CHECKS if option.lower().startswith(typed)]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise ValueError(f"The option {name!r} is ambiguous. Write {' or '.join(matches)}.")

    import difflib

    known = {option.lower(): option for option in CHECKS} | _ELSEWHERE
    close = difflib.get_close_matches(typed[:40], known, n=1)
    hint = f" Did you mean {known[close[0]]!r}?" if close else ""
    raise ValueError(
        f"There is no option {describe(name)}.{hint} The options are {', '.join(CHECKS)}."
    )


def _is_unset(value: Any) -> bool:
    """None, or MATLAB's [] in any of its Python forms."""
    if isinstance(value, np.ndarray):
        return value.size == 0
    return value is None or (isinstance(value, list | tuple) and not value)


def _checked(name: str, value: Any) -> Any:
    """The value in its standard form. None and [] both mean "use the default"."""
    return None if _is_unset(value) else CHECKS[name](name, value)


class Options(Struct):
    """What `optimset` returns: a dict of every option, with None for those not set."""

    __slots__ = ()

    def __setitem__(self, name: str, value: Any) -> None:
        name = full_name(name)
        super().__setitem__(name, _checked(name, value))

    __setattr__ = __setitem__

    def __repr__(self) -> str:
        def show(value: Any) -> str:
            if isinstance(value, list):
                return "[" + ", ".join(map(show, value)) + "]"
            if callable(value):
                return str(getattr(value, "__name__", type(value).__name__))
            return repr(value)

        chosen = (f"{name}={show(value)}" for name, value in self.items() if value is not None)
        return f"optimset({', '.join(chosen)})"


def chosen(options: Any) -> dict[str, Any]:
    """The options that are set, checked and under their full names."""
    if _is_unset(options):
        return {}
    if isinstance(options, SimpleNamespace):
        options = vars(options)
    if not isinstance(options, (dict, Mapping)):
        raise TypeError(
            'options must come from optimset, as in optimset("Display", "iter"), or be a dict, '
            f"but it is {describe(options)}. A parameter of the function goes after the options, "
            "as in fzero(fun, x0, [], a)."
        )
    found = {}
    for name, value in options.items():
        if name not in CHECKS:
            name = full_name(name)
        if value is not None and (value := _checked(name, value)) is not None:
            found[name] = value
    return found


def optimset(*arguments: Any, **named: Any) -> Options:
    """Make a set of options for `fminbnd`, `fminsearch`, `fzero` or `lsqnonneg`.

    ======================================  ==============================================
    ``optimset()``                          nothing set
    ``optimset("TolX", 1e-8, ...)``         names and values in pairs
    ``optimset(TolX=1e-8, ...)``            the same, as keywords
    ``optimset("fminbnd")``                 that solver's defaults
    ``optimset(old, "TolX", 1e-8, ...)``    a changed copy of ``old``
    ``optimset(old, new)``                  ``old``, overruled by what is set in ``new``
    ======================================  ==============================================

    The options are Display, FunValCheck, MaxFunEvals, MaxIter, OutputFcn, PlotFcns, TolFun and
    TolX. Capitals are ignored, and a name may be cut short while it stays unique.

    Examples
    --------
    >>> options = optimset("disp", "iter", TolX=1e-8)
    >>> optimset(options, "MaxIter", 20)
    optimset(Display='iter', MaxIter=20, TolX=1e-08)
    """
    options = Options(dict.fromkeys(CHECKS))
    rest = list(arguments)

    # A solver, or its name, stands for its defaults.
    solver = getattr(rest[0], "__name__", rest[0]) if rest else None
    if isinstance(solver, str) and solver.lower() in DEFAULTS:
        rest[0] = DEFAULTS[solver.lower()]
    while rest and not isinstance(rest[0], str):
        options.update(chosen(rest.pop(0)))

    if len(rest) % 2:
        raise ValueError(
            'Options come in pairs of a name and a value, as in optimset("TolX", 1e-8), but '
            f"{describe(rest[-1])} has no partner. For a solver's defaults, give one of "
            f"{', '.join(DEFAULTS)}."
        )
    for name, value in [*zip(rest[::2], rest[1::2], strict=True), *named.items()]:
        options[name] = value
    return options


def optimget(options: Any, name: str, default: Any = None) -> Any:
    """Return the value of one option, or ``default`` if it is not set.

    Examples
    --------
    >>> optimget(optimset("fminbnd"), "TolX"), optimget(optimset(), "MaxIter", 100)
    (0.0001, 100)
    """
    return chosen(options).get(full_name(name), default)
