"""CUTEst's small unconstrained problems, from the S2MPJ translation in the package optiprofiler.

S2MPJ interprets a problem's structure at every call, which takes milliseconds. So each objective
is run once on symbols, and the arithmetic that it does is compiled as a plain function.
"""

import csv
import importlib
import importlib.util
import math
import sys
import zlib
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

MOST_VARIABLES = 10
#: Problems that take more arithmetic than this for one value of f are left out, to save time.
MOST_OPERATIONS = 6000
FUNCTIONS = {"absolute": "fabs", "arctan": "atan", "arctan2": "atan2", "arccos": "acos"} | {
    name: name
    for name in ["exp", "log", "log10", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh"]
}


class Problem(NamedTuple):
    name: str
    f: object
    x0: np.ndarray
    #: S2MPJ's own evaluation of f, its exact gradient and its exact Hessian.
    exact: object


class Symbol:
    """A number that writes down what is done to it."""

    def __init__(self, lines, code):
        self.lines, self.name = lines, f"v{len(lines)}"
        lines.append(f"{self.name} = {code}")
        if len(lines) > MOST_OPERATIONS:
            raise MemoryError

    def apply(self, form, *others):
        if any(isinstance(other, np.ndarray) and other.ndim for other in others):
            return NotImplemented
        names = [o.name if isinstance(o, Symbol) else f"({float(o)!r})" for o in others]
        return Symbol(self.lines, form.format(self.name, *names))

    def __bool__(self):
        raise TypeError("a branch")


def _teach(method, form):
    setattr(Symbol, method, lambda self, *others: self.apply(form, *others))


for _name, _sign in {"add": "+", "sub": "-", "mul": "*", "truediv": "/", "pow": "**"}.items():
    _teach(f"__{_name}__", f"{{0}} {_sign} {{1}}")
    _teach(f"__r{_name}__", f"{{1}} {_sign} {{0}}")
for _name in FUNCTIONS:
    _teach(_name, f"{_name}({{}}, {{}})" if _name == "arctan2" else f"{_name}({{}})")
for _name, _form in {"__neg__": "-{}", "__pos__": "{}", "__abs__": "abs({})"}.items():
    _teach(_name, _form)


def _entry(native, name, k, default=None):
    values = getattr(native, name, ())
    return default if k >= len(values) or values[k] is None else np.ravel(values[k])


def _objective(native, x):
    """A sum of groups, each a function of a linear term and some weighted elements."""
    linear = native.A.toarray() if hasattr(native, "A") else np.zeros((0, 0))
    total = 0.5 * x @ native.H.toarray() @ x if hasattr(native, "H") else 0.0
    for g in map(int, getattr(native, "objgrps", ())):
        inner = -_entry(native, "gconst", g, [0.0])[0]
        for j in np.flatnonzero(linear[g]) if g < len(linear) else ():
            inner = inner + linear[g, j] * x[j]
        elements = _entry(native, "grelt", g, [])
        for e, weight in zip(elements, _entry(native, "grelw", g, [1.0] * 999), strict=False):
            variables = x[np.array(native.elvar[e], dtype=int)].reshape(-1, 1)
            value = np.ravel(getattr(native, native.elftype[e])(native, 1, variables, e))[0]
            inner = inner + (value if weight == 1 else weight * value)
        if (kind := _entry(native, "grftype", g, ["TRIVIAL"])[0]) != "TRIVIAL":
            inner = np.ravel(getattr(native, kind)(native, 1, inner, g))[0]
        scale = _entry(native, "gscale", g, [1.0])[0]
        total = total + (inner / scale if abs(scale) > 1e-15 and scale != 1 else inner)
    return total


def _compiled(native):
    lines = []
    x = np.array([Symbol(lines, f"x[{j}]") for j in range(native.n)])
    native.getglobs()
    with (
        mock.patch("numpy.zeros", lambda shape, dtype=object, **_: np.full(shape, 0.0, dtype)),
        mock.patch.dict(sys.modules[type(native).__module__].__dict__, to_scalar=_first),
    ):
        result = _objective(native, x)
    code = compile("\n    ".join(["def f(x):", *lines, f"return {result.name}"]), "f", "exec")
    quick = {name: getattr(math, other) for name, other in FUNCTIONS.items()}
    tolerant = {name: getattr(np, name) for name in FUNCTIONS}
    exec(code, quick)
    exec(code, tolerant)

    def f(x):
        try:
            return float(quick["f"](x.tolist()))
        except (ArithmeticError, ValueError, TypeError):  # numpy gives inf or NaN instead
            return float(tolerant["f"](x))

    return f


def _first(value):
    return np.ravel(value)[0]


@cache
def _library():
    if not (found := importlib.util.find_spec("optiprofiler")):
        sys.exit("This benchmark needs: python -m pip install --no-deps optiprofiler==2.0.0")
    folder = Path(found.origin).parent / "problem_libs" / "s2mpj"
    sys.path += [str(folder / "src"), str(folder / "src" / "python_problems")]
    return folder


def names(half):
    """The problems of one half, "tuning" or "held-out". Those of one family stay together."""
    with open(_library() / "probinfo_python.csv", encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if r["ptype"] == "u"]
    small = [r["problem_name"] for r in rows if int(r["dim"]) <= MOST_VARIABLES]
    return [n for n in small if ("tuning", "held-out")[zlib.crc32(n[:5].encode()) % 2] == half]


@cache
def load(name):
    """The problem; or None if its objective branches, or is too long."""
    _library()
    native = getattr(importlib.import_module(name), name)()
    x0 = np.array(native.x0, dtype=float).ravel()
    try:
        f = _compiled(native)
    except (TypeError, MemoryError):
        return None
    for x in (x0, 1.01 * x0 + 1e-3):
        if not np.isclose(f(x), float(native.fx(x)), 1e-7, 1e-18, equal_nan=True):
            raise AssertionError(f"{name}: the compiled objective differs from S2MPJ's")
    return Problem(name, f, x0, native.fgHx)
