"""Reading a class list, as a spreadsheet or a course system exports it."""

import io
import re
import unicodedata
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..datafiles.text import Row, decode, text_rows
from ..practice.draw import canonical_id

SIZE_LIMIT, ID_LIMIT = 20_000_000, 64

#: Headings of an ID column, best first, with all but letters removed.
_ID_HEADINGS = (
    "studentid|studentidnumber|studentnumber|studentno|sisuserid|sisid|orgdefinedid|idnumber|sid",
    "matrikelnummer|matrikelnr|matriculationnumber|matricula|matricule|numeroetudiant|rollno",
    "id|userid|identifier|identifiant",
    "username|netid|login|loginid|sisloginid",
    "email|emailaddress|mail",
)
_WHOLE = "name|fullname|student|studentname|nom|nombre"
_FIRST = "firstname|first|givenname|forename|vorname|prenom"
_LAST = "lastname|last|surname|familyname|nachname|apellidos?"
#: Rows that Canvas adds, and a spreadsheet's last line.
_NOT_STUDENTS = re.compile(r"(?i)points possible|student, test|total([: ].*)?")


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""
    #: Other things that a course system may call the student: a user name, its own number.
    aliases: list[str] = field(default_factory=list)


def letters(text: str) -> str:
    """Only the letters, in lower case and without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalpha())


def _tidy(cell: str) -> str:
    """Undo the tricks that keep leading zeros in a spreadsheet, and drop invisible characters."""
    cell = " ".join(cell.split())
    cell = "".join(c for c in cell if c.isprintable() or c in "\u200c\u200d").strip()
    cell = re.sub(r'^="(.*)"$|^\'(?=[\d=+@-])', r"\1", cell)
    return unicodedata.normalize("NFC", cell)


def _shown(cell: Any) -> str:
    """A workbook's cell as it looks on screen, where a format may add leading zeros."""
    if isinstance(cell.value, int | float) and cell.value == int(cell.value):
        zeros = re.fullmatch("0*", cell.number_format)
        return str(int(cell.value)).zfill(len(zeros[0]) if zeros else 0)
    return "" if cell.value is None else str(cell.value)


def _sheets(raw: bytes) -> list[list[Row]]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(raw), data_only=True)
    except Exception:  # a damaged workbook can fail in any of the zip and XML layers
        raise ValueError("It is damaged, or is not an .xlsx workbook. Save it as CSV.") from None
    return [
        [(i, [_shown(cell) for cell in row]) for i, row in enumerate(page.rows, 1)]
        for page in book.worksheets
        if page.sheet_state == "visible"
    ]


def _splits(text: str) -> list[list[Row]]:
    """The rows for each separator that can read the text, the likeliest first."""
    lines = text.splitlines()[:200]
    found, failure = [], None
    for mark in sorted("\t;|,", key=lambda mark: -sum(mark in line for line in lines)):
        if any(mark in line for line in lines) or mark == ",":
            try:
                found.append(list(text_rows(text, mark, ())[1]))
            except ValueError as error:
                failure = failure or error
    if failure and not found:
        raise failure
    return found


def _columns(headings: list[str], pattern: str) -> list[int]:
    return [j for j, heading in enumerate(headings) if re.fullmatch(pattern, letters(heading))]


def _id_column(headings: list[str], body: list[Row], wanted: str | None) -> int | None:
    if wanted:
        folded = [heading.casefold() for heading in headings]
        return folded.index(wanted.casefold()) if wanted.casefold() in folded else None
    # Exports often have a column for IDs that the course never filled in.
    candidates = [j for pattern in _ID_HEADINGS for j in _columns(headings, pattern)]
    candidates = candidates or _columns(headings, "student")
    used = (j for j in candidates if any(cells[j:] and cells[j] for _, cells in body))
    return next(used, candidates[0] if candidates else None)


def _locate(tables: list[list[Row]], wanted: str | None) -> tuple[list[str], int, list[Row]]:
    """The headings, the ID's column, and the rows below."""
    for rows in tables:
        for i, (_, cells) in enumerate(rows[:30]):
            is_data = any(re.fullmatch(r"\D?\d{3,}", cell) for cell in cells[:1])
            column = None if is_data else _id_column(cells, rows[i + 1 :], wanted)
            if column is not None:
                return cells, column, rows[i + 1 :]
    rows = next(filter(None, tables), [])
    # Without headings, the first column must look like IDs from its very first row.
    if not wanted and all(re.fullmatch(r"\S*\d\S*", cells[0]) for _, cells in rows):
        return ["id", "name"], 0, rows
    raise ValueError(
        f"No column is headed {wanted or 'ID'!r}; line {rows[0][0] if rows else 1} has "
        f"{', '.join(rows[0][1]) if rows else 'nothing':.200}. Head the column of student IDs "
        '"ID", or name it with --id-column.'
    )


def _student(line: int, cells: list[str], headings: list[str], column: int) -> Student:
    def under(pattern: str) -> list[str]:
        return [cells[j] for j in _columns(headings, pattern) if j != column and cells[j]]

    if column > 0 and any(cells[len(headings) :]):
        raise ValueError(f"Line {line} has more cells than headings. Put quotes round its name.")
    cells = cells + [""] * (len(headings) - len(cells))
    id = "".join(filter(str.isprintable, cells[column]))  # names may need joiners; IDs do not
    if not any(map(str.isalnum, id)):
        raise ValueError(f"Line {line} has no ID. Fill it in, or delete the line.")
    if re.fullmatch(r"\d[.,]\d+E\+\d+|\d+[.,]0+|\d{1,3}([, ]\d{3})+|#N/A|#[A-Z/0]+[!?]", id, re.I):
        raise ValueError(
            f"Line {line} has the ID {id}, which a spreadsheet has reformatted. Export the list "
            "again with that column as text."
        )
    if len(id) > ID_LIMIT:
        raise ValueError(f"Line {line} has an ID of more than {ID_LIMIT} characters. Shorten it.")
    first, last, whole = under(_FIRST)[:1], under(_LAST)[:1], under(_WHOLE)[:1]
    name = " ".join(first + last if first and last else first + (whole or last))
    others = [alias.lstrip("#") for alias in under("|".join(_ID_HEADINGS))]
    return Student(id, name, others + [a.split("@")[0] for a in [id, *others] if "@" in a])


def _read(
    raw: bytes, id_column: str | None, encoding: str | None, notes: list[str]
) -> list[Student]:
    guessed: list[str] = []
    found = _sheets(raw) if raw.startswith(b"PK\3\4") else _splits(decode(raw, encoding, guessed))
    tidied = [[(line, list(map(_tidy, cells))) for line, cells in rows] for rows in found]
    tables = [[row for row in rows if any(row[1])] for rows in tidied]
    headings, column, body = _locate(tables, id_column)
    students: list[Student] = []
    lines: dict[str, int] = {}
    for line, cells in body:
        if cells == headings or _NOT_STUDENTS.fullmatch(cells[0]):
            notes.append(f"Line {line} of the roster ({cells[0]}) is not a student: left out.")
            continue
        student = _student(line, cells, headings, column)
        if (earlier := lines.setdefault(canonical_id(student.id), line)) != line:
            raise ValueError(
                f"The ID {student.id} is a duplicate: it is on lines {earlier} and {line}. Each "
                "student needs an ID of their own, and capitals do not count."
            )
        students.append(student)
    if not students:
        raise ValueError("It lists no students.")
    notes.append(f"Read {len(students)} students, with IDs from the column {headings[column]!r}.")
    if guessed:
        texts = (text for s in students for text in (s.id, s.name) if not text.isascii())
        notes.append(
            f"The roster is not Unicode, and was read as Western European: {next(texts, '')!r}. "
            "If that looks wrong, give --encoding (such as cp1250, cp1251, gbk or mac-roman)."
        )
    return students


def read_roster(
    path: Path, id_column: str | None = None, encoding: str | None = None
) -> tuple[list[Student], list[str]]:
    """The students of a CSV or .xlsx file, and remarks for the instructor."""
    notes: list[str] = []
    try:
        if path.stat().st_size > SIZE_LIMIT:
            raise ValueError("It is over 20 MB, too large for a class list.")
        return _read(path.read_bytes(), id_column, encoding, notes), notes
    except ValueError as error:
        raise ValueError(f"cannot use the roster {path}. {error}") from None
