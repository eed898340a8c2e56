"""Telling which course system a class list came from, and keeping what its importer needs."""

import re
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Export:
    """A course system's list, as it was downloaded."""

    #: "canvas", "moodle", "moodle worksheet", "blackboard", "brightspace" or "classroom";
    #: "" for any other list.
    system: str
    headings: list[str]
    #: The rows between the headings and the first student, such as Canvas's "Points Possible".
    above: list[list[str]]
    #: Each student's row, by ID.
    rows: dict[str, list[str]]


def squashed(text: str) -> str:
    """Only the letters and digits, in lower case and without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def participant(text: str) -> str:
    """Moodle's number for a student in one assignment, written alike in every language."""
    return "Participant " + re.sub(r"\D", "", text)


def email_column(rows: list[list[str]]) -> int | None:
    """The first column that holds mostly addresses, whatever the language of its heading."""
    for j, column in enumerate(zip(*rows, strict=False)):
        filled = [cell for cell in column if cell]
        if 2 * sum(bool(re.fullmatch(r"[^@\s]+@[^@\s]+", cell)) for cell in filled) > len(filled):
            return j
    return None


def maximum_column(headings: list[str], rows: list[list[str]]) -> int | None:
    """A Moodle worksheet's "Maximum Grade", which follows "Grade": one number, all the way down."""
    if "maximum grade" in (names := [heading.casefold() for heading in headings]):
        return names.index("maximum grade")
    for j, column in enumerate(zip(*rows, strict=False)):
        marks = len(set(column)) == 1 and re.fullmatch(r"\d+([.,]\d+)?", column[0])
        if marks and j > 2 and not re.fullmatch(r"[\d.,]+", rows[0][min(j + 1, len(rows[0]) - 1)]):
            return j
    return None


def system_of(headings: list[str], rows: list[list[str]]) -> str:
    """Moodle and Classroom translate their headings, so their lists are known by their shape."""
    names = [squashed(heading) for heading in headings]
    if "endoflineindicator" in names or "orgdefinedid" in names:
        return "brightspace"
    if "section" in names and (
        names[:2] in (["student", "id"], ["studentname", "id"])
        or names[:3] == ["lastname", "firstname", "id"]
    ):
        return "canvas"
    if "username" in names and (
        {"lastaccess", "availability"} & set(names) or re.search(r"\] ?\|\d+", " ".join(headings))
    ):
        return "blackboard"
    numbered = [cells for cells in rows if re.fullmatch(r"\D{4,}\d+", cells[0])]
    is_english = numbered and numbered[0][0].startswith("Participant ")
    is_wide = len(names) > 5 and 2 * len(numbered) > len(rows)
    if is_english or (is_wide and maximum_column(headings, numbered)):
        return "moodle worksheet"
    email = email_column(rows)
    stamped = rows and all(re.fullmatch(r"[12]\d{9}", cells[-1]) for cells in rows)
    if email is not None and (stamped or {"idnumber", "institution"} <= set(names)):
        return "moodle"
    if email == 2 and len(rows[0]) > 2 and not any(rows[0][1:3]):
        return "classroom"
    return ""
