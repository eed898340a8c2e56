"""What grading writes: the gradebook, feedback pages, pass rates and the list of problems."""

import io
from collections import Counter
from collections.abc import Iterator
from html import escape
from typing import Any

from matplotlib.figure import Figure

from ..plots.palette import PALETTE
from .assignment import Assignment
from .files import as_csv, file_name
from .grading import Grade
from .inbox import Found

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


def gradebook(assignment: Assignment, grades: list[Grade]) -> Iterator[list[Any]]:
    items = assignment.exercises
    yield ["id", "name", *(f"ex {item.id}" for item in items), "total", "out of", "status", "notes"]
    for grade in grades:
        points = grade.points(assignment)
        scores = [*points, sum(points)]
        yield [
            grade.student.id,
            grade.student.name,
            *([""] * len(scores) if grade.status == "failed" else scores),  # a blank is not a 0
            sum(item.points for item in items),
            grade.status,
            " ".join([*grade.notes, *(f"{id}: {why}" for id, why in _ungraded(grade))]),
        ]


def _ungraded(grade: Grade) -> list[tuple[str, str]]:
    unusual = ("error", "unchecked", "missing")
    return [(id, mark.message) for id, mark in grade.marks.items() if mark.status in unusual]


def problems(grades: list[Grade], strays: list[Found]) -> list[list[str]]:
    """Everything that an instructor may want to look at: student, file, exercise, reason."""
    rows = []
    for grade in grades:
        for id, why in [*(("", note) for note in grade.notes), *_ungraded(grade)]:
            rows.append([grade.student.id, grade.file, id, why])
    for found in strays:
        why = f"It {found.problem}." if found.problem else "Put the student's ID in its name."
        rows.append(["", found.name, "", f"This file matches no student. {why}"])
    return rows


def feedback_page(assignment: Assignment, grade: Grade) -> bytes:
    """The student's marks, with what the checks in their own notebook would have told them."""
    points = grade.points(assignment)
    total = sum(item.points for item in assignment.exercises)
    score = (
        "Not graded yet." if grade.status == "failed" else f"{sum(points):g} of {total:g} points"
    )
    body = [f"<p><b>{score}</b></p>", *(f"<p>{escape(note)}</p>" for note in grade.notes)]
    for item, earned in zip(assignment.exercises, points, strict=True):
        if mark := grade.marks.get(item.id):
            right = mark.status == "correct"
            said = "Not attempted." if mark.status == "not attempted" else mark.message
            body.append(
                f'<section class="{"correct" if right else "other"}"><h2>{"✓" if right else "✗"} '
                f"{escape(item.id)} {escape(item.title)} ({earned:g} of {item.points:g})</h2>"
                f"<p>{escape(said)}</p></section>"
            )
    who = f"{grade.student.name} ({grade.student.id})" if grade.student.name else grade.student.id
    page = _PAGE.format(title=escape(f"{assignment.name}: {who}"), body="\n".join(body))
    return page.encode("utf-8", "replace")


def pass_rates(assignment: Assignment, grades: list[Grade]) -> list[list[Any]]:
    """For each exercise: id, title, the count of each outcome, and the percentage correct."""
    graded = [grade for grade in grades if grade.status == "graded"]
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
    assignment: Assignment, grades: list[Grade], strays: list[Found]
) -> dict[str, bytes]:
    """The content of the grades folder."""
    rates, picture = pass_rates(assignment, grades), io.BytesIO()
    pass_rate_figure(assignment.name, rates).savefig(picture, format="png", dpi=130)
    labelled = [[f"ex {id}", *rest] for id, *rest in rates]  # a spreadsheet reads 1.10 as 1.1
    files = {
        "gradebook.csv": as_csv(gradebook(assignment, grades)),
        "problems.csv": as_csv([["id", "file", "exercise", "reason"], *problems(grades, strays)]),
        "pass_rates.csv": as_csv([["exercise", "title", *OUTCOMES, "pass rate (%)"], *labelled]),
        "pass_rates.png": picture.getvalue(),
    }
    for grade in grades:
        name = file_name(assignment.name, grade.student.id, ".html")
        files[f"feedback/{name}"] = feedback_page(assignment, grade)
    return files
