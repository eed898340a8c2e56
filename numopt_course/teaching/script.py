"""Turning a notebook, however it was rearranged, into the steps that grade it.

Its code runs in its own order, as Run All would run it. Setting an exercise up and checking it
are steps of ours, so editing, copying or deleting those cells changes nothing.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import nbformat
from nbgrader.utils import compute_checksum, is_locked  # type: ignore[import-untyped]

from ..practice.notebooks import PYPLOT

#: How to know a cell whose metadata an editor has dropped.
_BY_CONTENT = {
    "text": re.compile(r"\A## Exercise (\d+)\.(\d+):"),
    "setup": re.compile(r"\Aex_(\d+)_(\d+) = exercise\([^;\n]*(\n\w+\.statement)?\s*\Z"),
    "check": re.compile(r"\Aex_(\d+)_(\d+)\.check\(answer\)\s*\Z"),
    "answer": re.compile(r"^\w+ = ex_(\d+)_(\d+)\.given\.", re.MULTILINE),
}


class Step(NamedTuple):
    #: "answer" runs an exercise's answer cell, and "own" any other code. "glance" is a check with
    #: no work before it, which counts only if it passes.
    action: Literal["begin", "answer", "own", "check", "glance"]
    #: The exercise in whose part of the notebook this is; "" before the first.
    exercise: str
    source: str = ""


def _label(cell: dict[str, Any]) -> tuple[str, str] | None:
    """The exercise and the part of it that a cell was handed out as."""
    for name in (cell["metadata"].get("nbgrader", {}).get("grade_id"), cell["id"]):
        if match := re.fullmatch(r"ex_(\d+)_(\d+)-(text|setup|answer|check)", str(name)):
            return f"{match[1]}.{match[2]}", match[3]
    return None


def _role(cell: dict[str, Any], ids: Sequence[str]) -> tuple[str, str]:
    """The exercise that a cell belongs to and its part in it, or two empty strings."""
    if label := _label(cell):
        return label if label[0] in ids else ("", "")
    for role, pattern in _BY_CONTENT.items():
        if (match := pattern.search(cell["source"])) and f"{match[1]}.{match[2]}" in ids:
            return f"{match[1]}.{match[2]}", role
    return "", ""


def _was_tampered_with(cell: dict[str, Any]) -> bool:
    """Was this cell locked, and does it fail to match nbgrader's checksum?"""
    node = nbformat.from_dict(cell)
    try:
        return bool(is_locked(node) and compute_checksum(node) != node.metadata.nbgrader.checksum)
    except (AttributeError, KeyError, TypeError, ValueError):
        return True


def said_correct(cells: list[dict[str, Any]]) -> set[str]:
    """The exercises that saved outputs call correct. That earns nothing, but is worth a look."""
    checks = [
        re.findall(r"ex_(\d+)_(\d+)\.check\(", c["source"]) for c in cells if c["said_correct"]
    ]
    return {".".join(found[0]) for found in checks if len(set(found)) == 1}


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
            if not unchecked and steps[-1] != Step("check", id):
                steps.append(Step("glance", id))
            check()
        if cell["cell_type"] != "code":
            continue
        if _was_tampered_with(cell):
            notes.append(f"A locked cell {f'of exercise {id} ' if id else ''}was edited.")
        ours = role in ("setup", "check") and _BY_CONTENT[role].search(cell["source"])
        if not ours and cell["source"].strip():
            steps.append(Step("answer" if role == "answer" else "own", current, cell["source"]))
            unchecked = True
            if role == "answer":
                check()
    check()

    # Importing pyplot is a third of a notebook's time, so leave it out if nothing uses it.
    spared = [step._replace(source=step.source.replace(f"\n{PYPLOT}", "\n")) for step in steps]
    if not any("plt" in step.source for step in spared):
        steps = spared

    for id in ids if current else []:
        if sum(_label(cell) == (id, "answer") for cell in cells) > 1:
            notes.append(f"The answer cell of exercise {id} was copied; the best answer counts.")
        if not counts[id, "check"]:
            notes.append(f"The check cell of exercise {id} was deleted.")
    return (steps if current else []), list(dict.fromkeys(notes))
