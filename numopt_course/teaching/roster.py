"""Reading a class list, as a spreadsheet or a course system exports it."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ..datafiles.lists import readings
from ..datafiles.text import Row
from ..practice.draw import canonical_id
from .exports import Export, email_column, participant, squashed, system_of

ID_LIMIT = 64

#: Headings of an ID column, best first, as `squashed` leaves them.
_ID_HEADINGS = (
    "studentid|studentidnumber|studentnumber|studentno|sisuserid|sisid|orgdefinedid|idnumber|sid",
    "matrikelnummer|matrikelnr|matriculationnumber|matricula|matricule|numeroetudiant|rollno",
    "idnummer|numerodidentification|numerodeid|numerodeidentificacao|codiceidentificativo",
    "id|userid|identifier|identifiant",
    "username|netid|login|loginid|sisloginid|anmeldename|nomdutilisateur|nombredeusuario",
    "email|emailaddress|mail",
    "integrationid",
)
_WHOLE = "name|fullname|student|studentname|nom|nombre|nome"
_FIRST = "firstname|first|givenname|forename|vorname|prenom|voornaam"
_LAST = "lastname|last|surname|familyname|nachname|apellidos?|nomdefamille|achternaam|cognome"
_GROUP = "groups?|groupname|team|gruppe|groupe|grupo"
#: The first cell of a row that Canvas adds, or of a spreadsheet's last line.
_NOT_STUDENTS = re.compile(r"(?i)points possible|student, test|total([: ].*)?")
#: A cell of Blackboard's preview user, or of Canvas's test student in any language.
_TEST_ACCOUNT = re.compile(r"(?i).*_previewuser|[0-9a-f]{40}")


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""
    #: Other things that a course system may call the student: a user name, its own number.
    aliases: list[str] = field(default_factory=list)
    group: str = ""


class Roster(NamedTuple):
    students: list[Student]
    #: Remarks for the instructor.
    notes: list[str]
    export: Export


def _columns(headings: list[str], pattern: str) -> list[int]:
    return [j for j, heading in enumerate(headings) if re.fullmatch(pattern, squashed(heading))]


def _id_columns(headings: list[str], body: list[list[str]], wanted: str | None) -> list[int]:
    """The columns that identify a student, the best first. None, unless these are headings."""
    found = [j for pattern in _ID_HEADINGS for j in _columns(headings, pattern)]
    email = email_column(body)
    if email is not None and headings[email:] and headings[email] and "@" not in headings[email]:
        found.append(email)
    if system_of(headings, body) == "moodle worksheet":
        found = [j for j in found if j] + [0]  # "Participant 5501" is for one assignment only
    found = found or _columns(headings, "student")
    # Exports often have a column for IDs that the course never filled in.
    found.sort(key=lambda j: not any(cells[j:] and cells[j] for cells in body))
    if wanted:
        named = [j for j, heading in enumerate(headings) if heading.casefold() == wanted.casefold()]
        found = named and named[:1] + found
    return list(dict.fromkeys(found))


def _locate(tables: list[list[Row]], wanted: str | None) -> tuple[list[str], list[int], list[Row]]:
    """The headings, the columns of IDs, and the rows below."""
    for rows in tables:
        for i, (_, cells) in enumerate(rows[:30]):
            body = [row + [""] * (len(cells) - len(row)) for _, row in rows[i + 1 :]]
            is_data = re.fullmatch(r"\D?\d{3,}", cells[0])
            if not is_data and (columns := _id_columns(cells, body, wanted)):
                return cells, columns, rows[i + 1 :]
    rows = next(filter(None, tables), [])
    # Without headings, the first column must look like IDs from its very first row.
    if not wanted and all(re.fullmatch(r"\S*[\d@]\S*", cells[0]) for _, cells in rows):
        return ["id", "name"], [0], rows
    raise ValueError(
        f"No column is headed {wanted or 'ID'!r}; line {rows[0][0] if rows else 1} has "
        f"{', '.join(rows[0][1]) if rows else 'nothing':.200}. Head the column of student IDs "
        '"ID", or name it with --id-column.'
    )


def _checked(line: int, id: str) -> str:
    if not any(map(str.isalnum, id)):
        raise ValueError(f"Line {line} has no ID. Fill it in, or delete the line.")
    if re.fullmatch(r"\d[.,]\d+E\+\d+|\d+[.,]0+|\d{1,3}([, ]\d{3})+|#N/A|#[A-Z/0]+[!?]", id, re.I):
        raise ValueError(
            f"Line {line} has the ID {id}, which a spreadsheet has reformatted. Export the list "
            "again with that column as text."
        )
    if len(id) > ID_LIMIT:
        raise ValueError(f"Line {line} has an ID of more than {ID_LIMIT} characters. Shorten it.")
    return id


def _student(line: int, cells: list[str], export: Export, columns: list[int]) -> Student:
    def under(pattern: str) -> list[str]:
        found = _columns(export.headings, pattern)
        return [cells[j] for j in found if j != columns[0] and cells[j]][:1]

    # Names may need joiners; IDs do not. Brightspace puts # before each, even an empty one.
    texts = ["".join(filter(str.isprintable, cells[j])) for j in columns]
    texts = [text if re.fullmatch(r"#N/A|#.*[!?]", text) else text.lstrip("#") for text in texts]
    id, *others = [text for text in texts if text] or [""]
    first, last, whole = under(_FIRST), under(_LAST), under(_WHOLE)
    name = " ".join(first + last if first and last else (first + whole + last)[:2])
    if export.system == "moodle worksheet":
        others.append(participant(cells[0]))
        name = name or cells[1] * (max(columns) > 1)
    elif export.system in ("moodle", "classroom"):
        name = name or " ".join(cells[:2])
    others += [text.split("@")[0] for text in [id, *others] if "@" in text]
    return Student(_checked(line, id), name, list(dict.fromkeys(others)), "".join(under(_GROUP)))


def _read(path: Path, wanted: str | None, encoding: str | None) -> Roster:
    guesses: list[str] = []
    headings, columns, body = _locate(readings(path, encoding, guesses), wanted)
    body = [(line, cells + [""] * (len(headings) - len(cells))) for line, cells in body]
    export = Export(system_of(headings, [cells for _, cells in body]), headings, [], {})
    students: list[Student] = []
    notes = []
    lines: dict[str, int] = {}
    for line, cells in body:
        is_named = any(cells[j] for j in _columns(headings, f"{_WHOLE}|{_FIRST}|{_LAST}"))
        if (export.system or not is_named) and not students and not any(cells[j] for j in columns):
            export.above.append(cells)
            continue
        is_test = export.system and any(_TEST_ACCOUNT.fullmatch(cells[j]) for j in [0, *columns])
        is_test = is_test or (export.system == "canvas" and cells[:2] == ["Student", "Test"])
        if (
            is_test
            or cells == headings
            or any(_NOT_STUDENTS.fullmatch(cells[j]) for j in [0, *_columns(headings, "student")])
        ):
            notes.append(f"Line {line} of the roster ({cells[0]}) is not a student: left out.")
            continue
        if columns[0] > 0 and any(cells[len(headings) :]):
            raise ValueError(
                f"Line {line} has more cells than headings. Put quotes round its name."
            )
        student = _student(line, cells, export, columns)
        if not cells[columns[0]].lstrip("#"):
            notes.append(f"Line {line} has no {headings[columns[0]]}, so its ID is {student.id}.")
        if (earlier := lines.setdefault(canonical_id(student.id), line)) != line:
            raise ValueError(
                f"The ID {student.id} is a duplicate: it is on lines {earlier} and {line}. Each "
                "student needs an ID of their own, and capitals do not count."
            )
        students.append(student)
        export.rows[student.id] = cells
    if not students:
        raise ValueError("It lists no students.")
    source = f" of a {export.system.capitalize()} list" if export.system else ""
    column = headings[columns[0]]
    notes.append(f"Read {len(students)} students, with IDs from the column {column!r}{source}.")
    if guesses:
        texts = (text for s in students for text in (s.id, s.name) if not text.isascii())
        notes.append(
            f"The roster is not Unicode, and was read as Western European: {next(texts, '')!r}. "
            "If that looks wrong, give --encoding (such as cp1250, cp1251, gbk or mac-roman)."
        )
    return Roster(students, notes, export)


def read_roster(path: Path, id_column: str | None = None, encoding: str | None = None) -> Roster:
    """The students of a text file or a workbook."""
    try:
        return _read(path, id_column, encoding)
    except ValueError as error:
        raise ValueError(f"cannot use the roster {path}. {error}") from None
