"""Finding a published example by its name or its routine."""

from typing import Any

from ..common.console import describe
from ..core.result import Result
from . import chapter, manuals, part2, stencil
from .comparison import Comparison, check
from .published import Example, run_of

_ALL = [*chapter.EXAMPLES, *manuals.EXAMPLES, *stencil.EXAMPLES, *part2.EXAMPLES]


def examples(which: str | float | None = None) -> list[Example]:
    """All the published examples, or those with this name ("8.5") or routine ("amoeba")."""
    if which is None:
        return list(_ALL)
    wanted = str(which).lower().removeprefix("example").strip()
    found = [example for example in _ALL if wanted in (example.name, example.routine)]
    if not found:
        names = ", ".join(dict.fromkeys(example.name for example in _ALL))
        routines = ", ".join(dict.fromkeys(example.routine for example in _ALL))
        raise ValueError(
            f"There is no published example {which!r}. Give one of {names}; or a routine: "
            f"{routines}."
        )
    return found


def compare(result: Any, example: str | float) -> Comparison:
    """Check a result against the numbers published for an example, at their printed precision.

    Parameters
    ----------
    result
        What the routine returned.
    example : str
        The example's name, such as "8.5". `examples` lists them.

    Returns
    -------
    Comparison
        Printed, it says how many figures agree, and explains each one that does not.

    Raises
    ------
    Mismatch
        If any figure differs that is not a known erratum.
    """
    run = run_of(result)
    if isinstance(result, str):
        raise TypeError(f'Give the result first, as in compare(result, "{result}").')
    found = examples(example)
    if isinstance(run, Result):
        found = [each for each in found if each.routine == run.method] or found
    if len(found) > 1:
        names = ", ".join(f"{each.name} ({each.routine})" for each in found)
        raise ValueError(
            f"{describe(example)} could be any of {names}. Give one name, and its routine's result."
        )
    return check(found[0], result)
