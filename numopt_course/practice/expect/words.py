"""Checks on choices, and on answers that have several parts."""

from collections.abc import Collection, Mapping
from typing import Any

from ...common.console import describe
from ..credit import Excused, Focus
from ..feedback import Wrong
from .values import ANSWER, filled, judged, sentence, that


def choice(
    answer: Any,
    options: Collection[str],
    right: str | None = None,
    *,
    why: Mapping[str, str] | None = None,
    name: str = ANSWER,
) -> str:
    """One of a few words or letters, in any case. ``why`` says what speaks against an option."""
    answer = judged(answer, right)
    filled(answer, name)
    known = {option.lower(): option for option in options}
    word = " ".join(answer.lower().split()) if isinstance(answer, str) else ""
    chosen = known.get(word) or known.get(word.strip("()."))
    if chosen is None:
        listed = ", ".join(f'"{option}"' for option in options)
        raise Wrong(sentence(f"{name} should be one of {listed}, but it is {describe(answer)}."))
    plain = sentence(f'{name}, "{chosen}", is not right.')
    that(right in (None, chosen), (why or {}).get(chosen, plain))
    return chosen


def choices(
    answer: Any,
    options: Collection[str],
    right: Collection[str],
    *,
    why: Mapping[str, str] | None = None,
    name: str = ANSWER,
) -> set[str]:
    """All the options that apply, in any order."""
    answer = judged(answer, list(right))
    filled(answer, name)
    listed = answer if isinstance(answer, list | tuple | set) else [answer]
    chosen = {choice(one, options, name=f"each entry of {name}") for one in listed}
    for option in sorted(chosen - set(right)):
        raise Wrong((why or {}).get(option, f'"{option}" does not belong in {name}.'))
    that(chosen == set(right), sentence(f"{name} is right so far, but it leaves something out."))
    return chosen


def parts(answer: Any, *names: str, name: str = ANSWER) -> list[Any]:
    """Take apart a dictionary with these keys, or a tuple or list in this order."""
    if isinstance(answer, Excused):
        return [Excused(...)] * len(names)
    if isinstance(answer, Focus):
        answer.names, whole = names, answer.answer
        whole = dict.fromkeys(names, ...) | whole if isinstance(whole, dict) else whole
        return [v if k == answer.part else Excused(v) for k, v in enumerate(parts(whole, *names))]
    filled(answer, name)
    if isinstance(answer, dict):
        missing = [key for key in names if key not in answer]
        that(not missing, sentence(f"{name} has no entry called {' or '.join(missing)}."))
        return [answer[key] for key in names]
    values = answer.tolist() if hasattr(answer, "tolist") and hasattr(answer, "ndim") else answer
    that(
        isinstance(values, list | tuple) and len(values) == len(names),
        sentence(
            f"{name} should have {len(names)} parts ({', '.join(names)}), but it is "
            f"{describe(answer)}."
        ),
    )
    return list(values)
