"""What the solvers return, and MATLAB's structures, whose fields are read with a dot."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..common.console import show_point
from ..common.types import Array


def fields_of(structure: Any) -> Mapping[Any, Any]:
    """The items of a dict, or the public attributes of any other object."""
    if isinstance(structure, Mapping):
        return structure
    return {name: getattr(structure, name) for name in dir(structure) if name[0] != "_"}


class Struct(dict[str, Any]):
    """A dict whose items are attributes too: ``s.fval`` is ``s["fval"]``."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        # Capitals are forgiven, since MATLAB itself has both funcCount and funccount.
        for field, value in self.items():
            if field.lower() == name.lower():
                return value
        raise AttributeError(f"There is no field {name!r}. The fields are {', '.join(self)}.")

    def __missing__(self, name: Any) -> Any:
        try:
            return self.__getattr__(str(name))
        except AttributeError as error:
            raise KeyError(str(error)) from None

    def __dir__(self) -> list[str]:
        return list(self)  # for a notebook's Tab completion


class Output(Struct):
    """A solver's account of its run.

    Attributes
    ----------
    iterations, funcCount : int
        Steps taken, and calls of the function. `lsqnonneg` has no ``funcCount``.
    algorithm, message : str
        The method's name, and why it stopped.
    intervaliterations, intervaltable
        `fzero` only: the rounds of its search for a sign change, and their table.
    table : Table
        Every row of the run, whatever the Display option is.
    result : Result
        The run in the form that ``plot`` and ``stepper`` take.
    figure : matplotlib Figure
        What the plot functions drew. Present only if PlotFcns was set.
    """

    __slots__ = ()

    def __repr__(self) -> str:
        counts = (f"{name}={value}" for name, value in self.items() if isinstance(value, int))
        return f"Output({', '.join(counts)})"


class Solution(NamedTuple):
    """``[x, fval, exitflag, output]``, from `fminbnd`, `fminsearch` and `fzero`."""

    x: Any
    fval: float
    exitflag: int
    output: Output

    def __repr__(self) -> str:
        return (
            f"Solution(x={show_point(self.x)}, fval={self.fval:.6g}, exitflag={self.exitflag}, "
            f"output={self.output})"
        )


class NonnegativeSolution(NamedTuple):
    """What `lsqnonneg` returns. ``lambda`` is a Python keyword, hence ``lambda_``."""

    x: Array
    resnorm: float
    residual: Array
    exitflag: int
    output: Output
    lambda_: Array

    def __repr__(self) -> str:
        return (
            f"NonnegativeSolution(x={show_point(self.x)}, resnorm={self.resnorm:.6g}, "
            f"exitflag={self.exitflag}, output={self.output})"
        )
