"""Deciding whose personal numbers a notebook is marked with."""

from collections import defaultdict

from ..practice import exercise
from ..practice.draw import canonical_id
from .assignment import Assignment
from .inbox import Found
from .owners import Submission
from .register import Register
from .rules import Rules


def is_own(typed: str, submission: Submission, register: Register) -> bool:
    """Is this one of the IDs of the student, or of a partner?"""
    same = canonical_id(typed) == canonical_id(submission.variant)
    return same or register.find(typed) in [submission.student, *submission.partners]


def variant(
    typed: str, submission: Submission, register: Register, rules: Rules, trusting: bool
) -> str:
    """The ID typed in the notebook, if the student had a right to it; or else the roster's."""
    if typed and is_own(typed, submission, register):
        return typed
    for student in [submission.student, *submission.partners]:
        if student.id in rules.numbers:
            return rules.numbers[student.id]
    return typed if typed and trusting and not register.find(typed) else submission.variant


def query_shared_ids(submissions: list[Submission], register: Register) -> None:
    """Where IDs that the roster lacks are trusted, nothing else would show a copied notebook."""
    users: dict[str, list[Submission]] = defaultdict(list)
    for one in submissions:
        for typed in {canonical_id(found.typed) for found in one.files if found.typed}:
            users[typed] += [one] * (not register.find(typed))
    for typed, sharing in users.items():
        for one in sharing:
            if others := [
                s.student.id for s in sharing if s.student not in [one.student, *one.partners]
            ]:
                one.queries.append(f"The ID {typed} is also used by {', '.join(others):.200}.")


def insist_on_agreement(
    assignment: Assignment, submissions: list[Submission], strays: list[Found], register: Register
) -> None:
    """Stop if most of the class typed some other kind of ID than the roster has."""
    agree, odd = 0, []
    for one in submissions:
        typed = [found.typed for found in one.files if found.typed]
        if any(register.find(id) for id in typed):
            agree += 1
        else:
            odd += typed[:1]
    lost = [found.typed for found in strays if found.typed and not register.find(found.typed)]
    if not any(exercise(item.id).personal for item in assignment.exercises):
        agree, odd = agree + len(odd), []
    if len(odd) > max(agree, 1):
        cures = (
            "Add --numbers-from typed to mark each with the ID that they typed, or "
            "--numbers-from roster to use the roster's all the same."
        )
    elif not agree and not odd and len(lost) > 1:
        odd, cures = lost, "Their files' names match nobody either."
    else:
        return
    export, wanted = assignment.export, set(map(canonical_id, odd))
    cure = "give a list that has their IDs with --roster FILE --id-column HEADING"
    columns = zip(export.headings, *export.rows.values(), strict=False) if export else ()
    for heading, *cells in columns:
        if 2 * len(wanted & set(map(canonical_id, cells))) > len(wanted):
            cure = f'add --roster FILE --id-column "{heading}", since that column has them'
    raise ValueError(
        f"nothing was marked: {len(odd)} of {len(odd) + agree} students typed an ID that the "
        f"roster does not have (such as {odd[0]}, where it has IDs like "
        f"{register.students[0].id}). {cures} The surest cure is to {cure}."
    )
