"""From marked notebooks to one student's points: attempts, lateness and the instructor's marks."""

from dataclasses import dataclass, field
from datetime import datetime

from ..practice.draw import canonical_id
from .assignment import Assignment
from .inbox import Found
from .marking import Mark, Marked
from .overrides import Given
from .owners import Submission
from .roster import Student
from .rules import RULES, Rules
from .uploads import Upload
from .written import seen


@dataclass
class Attempt:
    """One notebook of one student."""

    found: Found
    #: The ID whose numbers it is marked with.
    variant: str
    time: datetime | None
    marked: Marked = field(default_factory=lambda: Marked({}, [], {}))

    @property
    def upload(self) -> Upload | None:
        return self.found.upload

    @property
    def order(self) -> tuple[datetime, int]:
        """Work with no time and no number came by another way, so it is taken to be the latest."""
        number = self.upload.order if self.upload else 0
        return self.time or datetime.max, number or 10**30


@dataclass
class Grade:
    """One row of the gradebook."""

    student: Student
    #: "graded", "to mark" (a written answer), "missing", "unreadable", or "failed" if the grader
    #: itself broke down.
    status: str
    #: Remarks for the student and the instructor, and those for the instructor alone.
    notes: list[str]
    queries: list[str]
    counted: Attempt | None = None
    #: By the gradebook's column, "late" and "total" included. None is a blank, which is not a 0.
    points: dict[str, float | None] = field(default_factory=dict)
    #: The points for the work itself, before lateness and overrides.
    shared: dict[str, float | None] = field(default_factory=dict)
    overrides: dict[str, Given] = field(default_factory=dict)
    #: The text under each written question, and the instructor's mark for it.
    answers: dict[str, str] = field(default_factory=dict)
    written: dict[str, Given] = field(default_factory=dict)

    @property
    def file(self) -> str:
        return self.counted.found.name if self.counted else ""

    @property
    def marks(self) -> dict[str, Mark]:
        return self.counted.marked.marks if self.counted else {}


def _earned(attempt: Attempt, assignment: Assignment, rules: Rules) -> dict[str, float]:
    credits = {id: mark.credit for id, mark in attempt.marked.marks.items()}
    return {
        f"ex {item.id}": round(item.points * credit, 2)
        if rules.partial_credit or credit == 1
        else 0
        for item in assignment.exercises
        for credit in [credits[item.id]]
    }


def _lateness(attempt: Attempt, student: Student, rules: Rules) -> tuple[float, str, str]:
    """The share of the points that is lost, a note, and a query."""
    query = ""
    if attempt.time:
        days = rules.days_late(student, attempt.time)
    elif not (attempt.upload and attempt.upload.late):
        days = 0
    elif not rules.due:
        return 0, "", f"Canvas calls it late. Nothing was taken off: {RULES} has no due date."
    else:
        days = int(student.id not in rules.extensions)
        query = (
            f"Canvas calls it late, but not by how much. It counts as "
            f"{'one day late' if days else 'within the extension'}; give the time under "
            f"[handed_in] in {RULES}."
        )
    percent = min(100, days * rules.late_percent_per_day)
    note = f"It was {days} day{'s' * (days > 1)} late, which costs {percent:g}%." if days else ""
    return percent / 100, note, query


def _choose(grade: Grade, attempts: list[Attempt], assignment: Assignment, rules: Rules) -> Attempt:
    def worth(attempt: Attempt) -> float:
        kept = 1 - _lateness(attempt, grade.student, rules)[0]
        return round(kept * sum(_earned(attempt, assignment, rules).values()), 2)

    attempts = sorted(attempts, key=lambda attempt: attempt.order)
    accepted = [a for a in attempts if _lateness(a, grade.student, rules)[0] < 1] or attempts
    which, rivals = rules.attempt, accepted
    if which != "best":
        moment = accepted[-1 if which == "last" else 0].order
        rivals = [attempt for attempt in accepted if attempt.order == moment]
        which += f" (or rather the best of {len(rivals)} that came together)" * (len(rivals) > 1)
    # Of equals, the one with written answers; then the latest, as the student would expect.
    best = max(
        reversed(rivals), key=lambda a: (worth(a), sum(map(bool, a.marked.answers.values())))
    )
    if len(attempts) > 1:
        scores = ", ".join(f"{worth(attempt):g}" for attempt in attempts)
        grade.notes.append(
            f"Of {len(attempts)} notebooks the {which}, {best.found.name}, counts. Their "
            f"exercises earn {scores}."
        )
    return best


def _on_other_numbers(grade: Grade, counted: Attempt) -> None:
    typed = counted.found.typed
    if canonical_id(typed) != canonical_id(counted.variant):
        wrong = [id for id, mark in grade.marks.items() if mark.status == "wrong"]
        cost = f" That may have cost points in {', '.join(wrong)}." * bool(wrong)
        grade.notes.append(
            f"The notebook gives {f'the ID {typed}' if typed else 'no ID'}; it was graded with the "
            f"numbers of {counted.variant}.{cost}"
        )
        grade.queries += [f"If that was a slip, see [numbers] in {RULES}."] * bool(wrong)


def _written(grade: Grade, attempts: list[Attempt], assignment: Assignment) -> None:
    """An answer that only some other attempt has is shown too, for the instructor to judge."""
    grade.answers = dict(grade.counted.marked.answers) if grade.counted else {}
    for question in assignment.questions:
        others = [attempt for attempt in attempts if attempt.marked.answers.get(question.id)]
        if others and not grade.answers.get(question.id):
            latest = max(others, key=lambda attempt: attempt.order)
            grade.answers[question.id] = latest.marked.answers[question.id]
            grade.queries.append(
                f"The answer to {question.id} is from {latest.found.name}, which does not "
                "otherwise count. If it came late, allow for that in its mark."
            )
        answer, given = grade.answers.get(question.id, ""), grade.written.get(question.id)
        grade.points[question.id] = given.points if given else None if answer else 0
        if given and given.seen not in ("", seen(answer)):
            grade.queries.append(f"The answer to {question.id} has changed since it was marked.")
        if grade.counted and question.id not in grade.answers:
            grade.notes.append(f"The cells of {question.id} were deleted, so no answer was found.")


def score(
    grade: Grade,
    submission: Submission,
    attempts: list[Attempt],
    assignment: Assignment,
    rules: Rules,
) -> None:
    """Fill in a grade's points from the attempts that could be marked."""
    points, lost = grade.points, 0.0
    points |= dict.fromkeys(assignment.columns, 0)
    if attempts:
        counted = grade.counted = _choose(grade, attempts, assignment, rules)
        points |= _earned(counted, assignment, rules)
        lost, note, query = _lateness(counted, grade.student, rules)
        grade.status = "graded"
        grade.notes += filter(None, [*counted.marked.notes, note * ("late" not in grade.overrides)])
        grade.queries += filter(None, [query])
        _on_other_numbers(grade, counted)
        if submission.partners:
            partners = ", ".join(partner.id for partner in submission.partners)
            grade.notes.append(f"This is group work, with {partners}.")
    _written(grade, attempts, assignment)
    grade.shared = dict(points)

    by_hand = {column: given.points for column, given in grade.overrides.items()}
    points |= {column: by_hand[column] for column in points.keys() & by_hand.keys()}
    if None in points.values() and "total" not in by_hand:
        grade.status = "to mark"
    earned = sum(filter(None, points.values()))
    late = points["late"] = by_hand.get("late", round(lost * earned, 2))
    points["total"] = by_hand.get("total", max(0, round(earned - late, 2)))
