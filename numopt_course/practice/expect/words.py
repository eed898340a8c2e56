"""Checks on choices."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from ...common.console import describe
from ..feedback import Wrong
from ..plain import is_result, plain
from .naming import named
from .reading import ANSWER, filled, judged, sentence, that


def choice(
    answer: Any,
    options: Collection[str],
    right: str | None = None,
    *,
    why: Mapping[str, str] | None = None,
    name: str = ANSWER,
) -> str:
    """Words that name just one of the options. ``why`` says what speaks against an option."""
    answer = plain(judged(answer, right))
    answer = answer[0] if isinstance(answer, list) and len(answer) == 1 else answer
    filled(answer, name)
    text = f"{answer:g}" if isinstance(answer, float) else answer
    chosen = named(str(text), list(options)) if isinstance(text, str | int) else None
    if chosen is None:
        listed = ", ".join(f'"{option}"' for option in options)
        found = "a routine's whole result" if is_result(answer) else describe(answer)
        raise Wrong(
            sentence(f"{name} is {found}. Write just one of these, with no other words: {listed}.")
        )
    otherwise = sentence(f'{name}, "{chosen}", is not right.')
    that(right in (None, chosen), (why or {}).get(chosen, otherwise))
    return chosen


def choices(
    answer: Any,
    options: Collection[str],
    right: Collection[str],
    *,
    why: Mapping[str, str] | None = None,
    name: str = ANSWER,
) -> set[str]:
    """All the options that apply, in any order: a list, or a text such as "A and B"."""
    answer = plain(judged(answer, list(right)))
    filled(answer, name)
    listed = []
    for entry in answer if isinstance(answer, list) else [answer]:
        several = isinstance(entry, str) and named(entry, list(options)) is None
        listed += re.split(r",\s*and\b|\band\b|[,;&]", entry) if several else [entry]
    chosen = {choice(one, options, name=f"an entry of {name}") for one in listed}
    for option in sorted(chosen - set(right)):
        raise Wrong((why or {}).get(option, f'"{option}" does not belong in {name}.'))
    that(chosen == set(right), sentence(f"{name} is right so far, but it leaves something out."))
    return chosen
