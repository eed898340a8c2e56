"""What grading writes: the gradebook, feedback pages, pass rates and the list of problems."""

import dataclasses
import io
from collections import Counter
from collections.abc import Iterator
from html import escape
from typing import Any

from matplotlib.figure import Figure

from ..plots.palette import PALETTE
from .assignment import Assignment
from .files import as_csv, file_name, shown
from .inbox import Found
from .marking import Mark
from .roster import Student
from .scoring import Grade
from .written import Answer, marking_page

#: The outcomes that pass rates count, with their colour and hatching.
OUTCOMES = {
    "correct": (PALETTE["blue"], ""),
    "wrong": (PALETTE["orange"], ""),
    "error": (PALETTE["red"], "///"),
    "not attempted": ("#cccccc", ""),
}
_COUNTS_AS = {"unchecked": "error", "missing": "not attempted"}

_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>{title}</title>
<style>
:root {{ color-scheme: light dark }}
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 46em; margin: 2em auto; padding: 0 1em }}
section {{ border-left: 4px solid #d55e00; padding: 0 1em; margin: 1.2em 0 }}
section.correct {{ border-color: #009e73 }}
h2 {{ font-size: 1.05em; margin: 0 }} p {{ margin: 0.3em 0; overflow-wrap: anywhere }}
</style></head><body>
<h1>{title}</h1>
{body}
</body></html>
"""


def _overridden(grade: Grade) -> list[str]:
    return [
        f"The instructor set {column} to {given.points:g}: {given.reason}"
        for column, given in grade.overrides.items()
    ]


def _doubts(grade: Grade) -> list[tuple[str, str]]:
    """What an instructor may want to look at: the exercise, if it is about one, and the reason."""
    doubts = [(id, mark.message) for id, mark in grade.marks.items() if mark.doubtful]
    return [*(("", note) for note in grade.notes + grade.queries), *doubts]


def gradebook(assignment: Assignment, grades: list[Grade]) -> Iterator[list[Any]]:
    late = ["late"] * any(grade.points.get("late") for grade in grades)
    columns = [*assignment.columns, *late, "total"]
    yield ["id", "name", *columns, "out of", "status", "notes"]
    for grade in grades:
        doubts = [f"{id}: {why}" if id else why for id, why in _doubts(grade)]
        yield [
            grade.student.id,
            grade.student.name,
            *(shown(grade.points.get(column)) for column in columns),
            shown(assignment.out_of),
            grade.status,
            " ".join(doubts + _overridden(grade)),
        ]


def problems(grades: list[Grade], strays: list[Found], remarks: list[str]) -> list[list[str]]:
    """Everything that an instructor may want to look at: student, file, exercise, reason."""
    rows = [["", "", "", remark] for remark in remarks]
    rows += [[grade.student.id, grade.file, *doubt] for grade in grades for doubt in _doubts(grade)]
    for found in strays:
        why = (
            f"It {found.problem}."
            if found.problem
            else "If it is a student's, put their ID in its name."
        )
        rows.append(["", found.name, "", f"This file matches no student. {why}"])
    return rows


def said(mark: Mark) -> str:
    return mark.message if mark.status != "not attempted" or mark.doubtful else "Not attempted."


def _section(title: str, earned: float | None, worth: float, text: str) -> str:
    right, score = (
        earned == worth,
        "not marked yet" if earned is None else f"{earned:g} of {worth:g}",
    )
    sign = "✓" if right else "✗" if earned == 0 else "◐"
    return (
        f'<section class="{"correct" if right else "other"}">'
        f"<h2>{sign} {escape(title)} ({score})</h2><p>{escape(text)}</p></section>"
    )


def feedback_page(assignment: Assignment, grade: Grade) -> bytes:
    """The student's marks, with what the checks in their own notebook would have told them."""
    total, late = grade.points.get("total"), grade.points.get("late")
    score = "Not graded yet." if total is None else f"{total:g} of {assignment.out_of:g} points"
    score += f", after {late:g} off for lateness" if late else ""
    score += ", so far" * (grade.status == "to mark")
    body = [f"<p><b>{score}</b></p>"]
    body += [f"<p>{escape(note)}</p>" for note in grade.notes + _overridden(grade)]
    for item in assignment.exercises if grade.counted else []:
        earned, text = grade.points[f"ex {item.id}"], said(grade.marks[item.id])
        body.append(_section(f"{item.id} {item.title}", earned, item.points, text))
    for question in assignment.questions if grade.counted else []:
        given, title = grade.written.get(question.id), f"{question.id} {question.text}"
        text = given.reason if given else "" if grade.answers.get(question.id) else "No answer."
        body.append(_section(title, grade.points[question.id], question.points, text))
    who = f"{grade.student.name} ({grade.student.id})" if grade.student.name else grade.student.id
    page = _PAGE.format(title=escape(f"{assignment.name}: {who}"), body="\n".join(body))
    return page.encode("utf-8", "replace")


def upload_page(assignment: Assignment, group: list[Grade]) -> bytes:
    """The page for one upload. A whole group reads it, so no one member's affairs are on it."""
    grade = group[0]
    if len(group) > 1 and grade.counted:
        everyone = Student(", ".join(member.student.id for member in group))
        note = "These are the group's marks, before any lateness or change for one member."
        points = grade.shared | {"total": round(sum(filter(None, grade.shared.values())), 2)}
        notes = [note, *grade.counted.marked.notes]
        grade = dataclasses.replace(
            grade, student=everyone, notes=notes, points=points, overrides={}
        )
    return feedback_page(assignment, grade)


def pass_rates(assignment: Assignment, grades: list[Grade]) -> list[list[Any]]:
    """For each exercise: id, title, the count of each outcome, and the percentage correct."""
    graded = [grade for grade in grades if grade.counted]
    rows = []
    for item in assignment.exercises:
        statuses = [grade.marks[item.id].status for grade in graded]
        counts = Counter(_COUNTS_AS.get(status, status) for status in statuses)
        rate = round(100 * counts["correct"] / max(len(graded), 1), 1)
        rows.append([item.id, item.title, *(counts[outcome] for outcome in OUTCOMES), rate])
    return rows


def pass_rate_figure(name: str, rates: list[list[Any]]) -> Figure:
    figure = Figure(figsize=(8, 1.7 + 0.42 * len(rates)), layout="constrained")
    axes = figure.subplots()
    graded = sum(rates[0][2:-1])
    places, left = range(len(rates)), [0.0] * len(rates)
    for j, (outcome, (colour, hatch)) in enumerate(OUTCOMES.items(), start=2):
        shares = [100 * row[j] / max(graded, 1) for row in rates]
        axes.barh(places, shares, left=left, color=colour, hatch=hatch, ec="white", label=outcome)
        left = [a + b for a, b in zip(left, shares, strict=True)]
    for place, row in zip(places, rates, strict=True):
        axes.text(101, place, f"{row[-1]:.0f}% pass", va="center")
    axes.set_yticks(places, [f"{row[0]}  {row[1]:.45}" for row in rates], parse_math=False)
    axes.set(xlim=(0, 100), xlabel=f"share of the {graded} graded notebooks (%)", ylabel="exercise")
    axes.set_title(f"Pass rates in {name}", parse_math=False)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def report_files(
    assignment: Assignment, grades: list[Grade], doubts: list[list[str]]
) -> dict[str, bytes]:
    """The content of the grades folder."""
    rates, picture = pass_rates(assignment, grades), io.BytesIO()
    pass_rate_figure(assignment.name, rates).savefig(picture, format="png", dpi=130)
    labelled = [[f"ex {id}", *rest] for id, *rest in rates]  # a spreadsheet reads 1.10 as 1.1
    files = {
        "gradebook.csv": as_csv(gradebook(assignment, grades)),
        "problems.csv": as_csv([["id", "file", "exercise", "reason"], *doubts]),
        "pass_rates.csv": as_csv([["exercise", "title", *OUTCOMES, "pass rate (%)"], *labelled]),
        "pass_rates.png": picture.getvalue(),
    }
    for grade in grades:
        name = file_name(assignment.name, grade.student.id, ".html")
        files[f"feedback/{name}"] = feedback_page(assignment, grade)
    answers = [
        Answer(grade.student.id, id, grade.answers.get(id, ""), grade.written.get(id))
        for grade in grades
        for id in (question.id for question in assignment.questions)
        if grade.answers.get(id) or id in grade.written
    ]
    if assignment.questions:
        files["written.html"] = marking_page(assignment.name, assignment.questions, answers)
    return files
