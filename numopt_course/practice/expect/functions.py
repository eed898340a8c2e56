"""Trying a student's function."""

import contextlib
import copy
import inspect
import traceback
from collections.abc import Callable, Collection, Iterator
from typing import Any, Literal

import numpy as np

from ...common.console import describe
from ..feedback import Wrong, brief
from ..guard import call_student, current_trial
from .reading import that


@contextlib.contextmanager
def case(label: str) -> Iterator[None]:
    """Put ``label`` before whatever goes wrong inside the ``with`` block, a time-out included."""
    cases = current_trial().cases
    cases.append(label)
    yield
    cases.pop()  # not reached after a failure, so the label is still there for the message


def _copied(value: Any) -> Any:
    return copy.deepcopy(value) if isinstance(value, list | np.ndarray) else value


class Counted:
    """A function that remembers where it was called: see `counted`."""

    def __init__(self, f: Callable[..., Any], limit: int, name: str, advice: str) -> None:
        self._f, self._limit = f, limit
        self._complaint = f"Your code called {name} more than {limit} times. {advice}"
        #: The first argument of every call.
        self.points: list[Any] = []

    @property
    def calls(self) -> int:
        return len(self.points)

    def __call__(self, x: Any, *more: Any) -> Any:
        that(self.calls < self._limit, self._complaint)
        self.points.append(_copied(x))
        return self._f(x, *more)


def counted(
    f: Callable[..., Any],
    limit: int = 10_000,
    *,
    name: str = "f",
    advice: str = "Does your loop get closer to the answer, and does it stop?",
) -> Counted:
    """Wrap f to record ``.calls`` and ``.points``. A call past ``limit`` ends the check."""
    return Counted(f, limit, name, advice)


def _explain(error: BaseException) -> str:
    """An exception in one line, with the student's own line of code where it can be found."""
    lines = [
        (frame.f_code.co_name, summary.line)
        for (frame, _), summary in zip(
            traceback.walk_tb(error.__traceback__),
            traceback.extract_tb(error.__traceback__),
            strict=False,
        )
        if str(frame.f_globals.get("__name__")).split(".")[0]
        not in ("numopt_course", "numpy", "scipy")
    ]
    where = f" at the line `{lines[-1][1]:.120}`" if lines and lines[-1][1] else ""
    return f"Your function raised {type(error).__name__} ({brief(error)}){where}."


def function(
    answer: Any, signature: str, *, allow: Collection[str] | Literal["all"] = ()
) -> Callable[..., Any]:
    """Return the student's function, wrapped so that whatever goes wrong becomes feedback.

    ``signature`` is how the statement writes it, such as "golden(f, a, b, tol)". Lists and arrays
    are passed as copies. A call to one of the package's routines or to ``scipy.optimize`` is
    wrong unless ``allow`` names the routine, or is "all". With ``raises=ValueError`` a call
    insists on that exception instead of a value.
    """
    if isinstance(answer, dict | list | tuple | set) and len(answer) == 1:
        (answer,) = answer.values() if isinstance(answer, dict) else answer
    that(
        callable(answer) and not isinstance(answer, type),
        f"Your answer should be the function {signature} itself, but it is {describe(answer)}. "
        f"Write answer = {signature.partition('(')[0]}, without parentheses or quotes.",
    )

    rule = f"Here you may call only {', '.join(allow)}." if allow else "Write the method yourself."

    def tried(*args: Any, raises: type[Exception] | None = None, **kwargs: Any) -> Any:
        try:
            inspect.signature(answer).bind(*args, **kwargs)
        except TypeError:
            raise Wrong(f"Your function should take its arguments as {signature} does.") from None
        except ValueError:
            pass  # some built-in functions have no signature to read
        borrowed = current_trial().borrowed
        borrowed.clear()
        try:
            value = call_student(answer, *map(_copied, args), **kwargs)
            value = call_student(list, value) if isinstance(value, Iterator) else value
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            wanted = f" It should raise {raises.__name__}." if raises else ""
            that(raises and isinstance(error, raises), _explain(error) + wanted)
            return None
        finally:
            for name in () if allow == "all" else borrowed:
                that(name.removesuffix("_short") in allow, f"Your function calls {name}. {rule}")
        if raises:
            raise Wrong(f"Your function should raise {raises.__name__}, but it did not.")
        that(value is not None, "Your function returned None. Is its return statement missing?")
        that(value is not ..., "Your function returned ..., so a blank is left to fill in.")
        return value

    return tried
