"""Turning a notebook, however it was rearranged, into the steps that grade it.

The notebook supplies only the student's own code. Setting an exercise up and checking it are
steps of ours, so editing, copying or deleting those cells changes nothing.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import nbformat
from nbgrader.utils import compute_checksum, is_locked  # type: ignore[import-untyped]

#: How to know a cell whose metadata an editor has dropped.
_BY_CONTENT = {
    "text": re.compile(r"\A## Exercise (\d+)\.(\d+):"),
    "setup": re.compile(r"\Aex_(\d+)_(\d+) = exercise\(.*(\n\w+\.statement)?\s*\Z"),
    "check": re.compile(r"\Aex_(\d+)_(\d+)\.check\(answer\)\s*\Z"),
    "answer": re.compile(r"^\w+ = ex_(\d+)_(\d+)\.given\.", re.MULTILINE),
}


class Step(NamedTuple):
    #: "answer" runs an exercise's answer cell, and "own" any other code of the student's.
    action: Literal["begin", "answer", "own", "check"]
    #: The exercise in whose part of the notebook this is; "" before the first.
    exercise: str
    source: str = ""


def _role(cell: dict[str, Any], ids: Sequence[str]) -> tuple[str, str]:
    """The exercise that a cell belongs to and its part in it, or two empty strings."""
    for name in (cell["metadata"].get("nbgrader", {}).get("grade_id"), cell["id"]):
        if match := re.fullmatch(r"ex_(\d+)_(\d+)-(text|setup|answer|check)", str(name)):
            id = f"{match[1]}.{match[2]}"
            return (id, match[3]) if id in ids else ("", "")
    for role, pattern in _BY_CONTENT.items():
        if (match := pattern.search(cell["source"])) and f"{match[1]}.{match[2]}" in ids:
            return f"{match[1]}.{match[2]}", role
    return "", ""


def _lock(cell: dict[str, Any]) -> Literal["none", "intact", "broken"]:
    """Was this cell locked, and does it still match nbgrader's checksum?"""
    node = nbformat.from_dict(cell)
    try:
        if not is_locked(node):
            return "none"
        return "intact" if compute_checksum(node) == node.metadata.nbgrader.checksum else "broken"
    except (AttributeError, KeyError, TypeError, ValueError):
        return "broken"


def plan(cells: list[dict[str, Any]], ids: Sequence[str]) -> tuple[list[Step], list[str]]:
    """The steps for a notebook, and remarks on what was changed in it."""
    roles = [_role(cell, ids) for cell in cells]
    counts = Counter(roles)
    steps: list[Step] = []
    notes = []
    current, previous, unchecked = "", "", False

    def check() -> None:
        nonlocal unchecked
        if current and unchecked:
            steps.append(Step("check", current))
        unchecked = False

    for cell, (id, role) in zip(cells, roles, strict=True):
        # An answer cell copied to start another exercise belongs where it now stands.
        if role == "answer" and counts[id, role] > 1 and previous in ("text", "setup", "answer"):
            id = current
        if id and id != current:
            check()
            current = id
            steps.append(Step("begin", id))
        previous = role or previous
        if role == "check":
            check()
        lock = _lock(cell) if cell["cell_type"] == "code" else "intact"
        if lock == "broken":
            notes.append(f"A locked cell {f'of exercise {id} ' if id else ''}was edited.")
        ours = role in ("setup", "check") and _BY_CONTENT[role].search(cell["source"])
        if lock != "intact" and not ours and cell["source"].strip():
            steps.append(Step("answer" if role == "answer" else "own", current, cell["source"]))
            unchecked = True
            if role == "answer":
                check()
    check()

    for id in ids if current else []:
        if counts[id, "answer"] > 1:
            notes.append(f"The answer cell of exercise {id} was copied; the best answer counts.")
        if not counts[id, "check"]:
            notes.append(f"The check cell of exercise {id} was deleted.")
    return (steps if current else []), list(dict.fromkeys(notes))
