"""Written questions: their cells in a notebook, and the one page on which they are marked."""

import re
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import Any, NamedTuple

from ..practice.notebooks import Cell, cell
from .assignment import Question
from .files import digest
from .overrides import Given

PLACEHOLDER = "*Double-click here, and write your answer in place of this line.*"


class Answer(NamedTuple):
    """What one student wrote for one question, and the mark that it has so far."""

    student: str
    question: str
    text: str
    given: Given | None


def seen(text: str) -> str:
    """An answer's fingerprint. It starts with a letter, or a spreadsheet might round it."""
    return "a" + digest(text)[:8]


def _prompt(question: Question) -> str:
    points = f"{question.points:g} point{'s' * (question.points != 1)}"
    return f"## Question {question.id[1:]}\n\n*A written answer, {points}.*\n\n{question.text}"


def question_cells(question: Question) -> list[Cell]:
    return [
        cell("markdown", f"{question.id}-text", _prompt(question)),
        cell("markdown", f"{question.id}-answer", PLACEHOLDER),
    ]


def answers_in(cells: list[dict[str, Any]], questions: Sequence[Question]) -> dict[str, str]:
    """All that the student put under each question's heading, in whatever kind of cell."""
    prompts = {question.id: _prompt(question) for question in questions}
    parts: dict[str, list[str]] = {}
    current = ""
    for one in cells:
        names = f"{one['metadata'].get('nbgrader', {}).get('grade_id')} {one['id']}"
        if match := re.search(r"\bQ(\d+)-", names) or re.match(r"## Question (\d+)", one["source"]):
            current = f"Q{match[1]}"
        elif re.search(r"\bex_\d+_\d+-", names) or one["source"].startswith("## Exercise "):
            current = ""
        if current in prompts:
            text = one["source"].replace(prompts[current], "").replace(PLACEHOLDER, "")
            parts.setdefault(current, []).append(text.strip())
    return {id: "\n\n".join(filter(None, texts)) for id, texts in parts.items()}


def _form(answers: list[Answer], most: float) -> str:
    """One box for all who gave the same answer and have the same mark, as a group does."""
    first, given = answers[0], answers[0].given
    ids = "".join(f"<b>{escape(answer.student)}</b> " for answer in answers)
    return (
        f'<article data-item="{first.question}" data-seen="{seen(first.text)}"><h3>{ids}</h3>'
        f"<pre>{escape(first.text)}</pre>"
        f'<label>Points, of {most:g} <input type="number" min="0" max="{most:g}" step="any" '
        f'value="{f"{given.points:g}" if given else ""}"></label> '
        f'<label>Comment <input type="text" value="{escape(given.reason if given else "")}">'
        "</label></article>"
    )


def marking_page(name: str, questions: Sequence[Question], answers: list[Answer]) -> bytes:
    body = []
    for question in questions:
        body.append(f"<h2>{question.id}: {escape(question.text)}</h2>")
        alike: dict[tuple[str, Given | None], list[Answer]] = {}
        for answer in answers:
            if answer.question == question.id:
                alike.setdefault((answer.text, answer.given), []).append(answer)
        body += [_form(same, question.points) for same in alike.values()]
    page = files(__package__).joinpath("written.html").read_text(encoding="utf-8")
    page = page.replace("NAME", escape(name)).replace("<!-- answers -->", "\n".join(body))
    return page.encode("utf-8", "replace")
