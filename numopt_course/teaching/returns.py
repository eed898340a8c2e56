"""The way back: a gradebook that the roster's own system imports, and feedback for bulk upload."""

import io
import re
import zipfile
from collections.abc import Callable
from typing import NamedTuple

from .assignment import Assignment
from .exports import Export, email_column, maximum_column, participant, squashed
from .files import as_csv
from .register import Register
from .rules import RULES, Rules
from .scoring import Grade

#: What each system puts round an assignment's title, in the heading of its column.
_TITLES = {
    "canvas": r"(?P<title>.*) \(\d+\)",
    "moodle": r"[^:]*: ?(?P<title>.*) \([^()]*\)",
    "blackboard": r"(?P<title>.*?) ?\[\D*(?P<most>[\d.,]*).*\] ?\|\d+",
    "brightspace": r"(?P<title>.*) Points Grade(?:.*?MaxPoints: ?(?P<most>[\d.,]+))?.*",
}


class _Target(NamedTuple):
    """The column that the marks go in, and what it is out of."""

    heading: str
    most: str


def _number(text: str) -> float:
    """A column's points as a system writes them: 12,5 or 1,000.00. Anything else is 0."""
    digits = re.sub(r"[.,\s](?=\d{3}(\D|$))", "", text).replace(",", ".")
    return float(digits) if re.fullmatch(r"\d+(\.\d+)?", digits) else 0


def _target(export: Export, title: str, remarks: list[str]) -> _Target | None:
    if export.system == "moodle worksheet":
        rows = list(export.rows.values())
        if (j := maximum_column(export.headings, rows)) is not None:
            return _Target(export.headings[j - 1], rows[0][j])
        remarks.append("The worksheet has no Maximum Grade. Have Moodle grade it in points.")
        return None
    matches = [re.fullmatch(_TITLES[export.system], heading) for heading in export.headings]
    titles = {j: match for j, match in enumerate(matches) if match}
    same = [j for j, m in titles.items() if squashed(title) in map(squashed, (m[0], m["title"]))]
    if len(same) == 1:
        match = titles[same[0]]
        above = export.above[-1][same[0]] if export.above else ""  # Canvas's Points Possible
        heading = re.sub(r"(?<= Points Grade) <.*", "", match[0])
        return _Target(heading, match.groupdict().get("most") or above)
    known = ", ".join(repr(titles[j][0] if same else titles[j]["title"]) for j in same or titles)
    remarks.append(
        f"The roster has {len(same) or 'no'} columns called {title!r}; it has "
        f"{known or 'none':.300}. Name the right one as column in {RULES}; or make it, download "
        "the list again and give that as --roster."
    )
    # Blackboard would make a column of text. Moodle asks which column is meant.
    if same or export.system == "blackboard":
        return None
    remarks[-1] += " As it stands, the upload makes a new column."
    return _Target(title + " Points Grade" * (export.system == "brightspace"), "")


def _identity(export: Export) -> list[int]:
    """The columns that go back as they came. No other marks do: they may be out of date."""
    names = list(map(squashed, export.headings))
    if export.system == "canvas":
        return list(range(names.index("section") + 1))
    if export.system == "moodle":
        return list(range((email_column(list(export.rows.values())) or 0) + 1))
    if export.system == "moodle worksheet":
        return list(range(len(names)))
    wanted = ("lastname", "firstname", "username", "orgdefinedid")
    return [j for j, name in enumerate(names) if name in wanted]


def _gradebook(
    export: Export, target: _Target, out_of: float, totals: Callable[[str], float | None]
) -> bytes:
    scale = (_number(target.most) or out_of) / out_of
    point = "," if re.search(r",\d\d?$", target.most) else "."
    kept = _identity(export)
    headings = [export.headings[j] for j in kept]
    rows = [dict(zip(headings, ["    Points Possible"], strict=False))] * (
        export.system == "canvas"
    )
    for row in rows:
        row[target.heading] = target.most or f"{out_of:g}"
    for id, cells in export.rows.items():
        if (total := totals(id)) is not None:
            mark = f"{round(scale * total, 2):g}".replace(".", point)
            rows.append({export.headings[j]: cells[j] for j in kept} | {target.heading: mark})
    last = {"End-of-Line Indicator": "#"} if export.system == "brightspace" else {}
    headings = list(dict.fromkeys([*headings, target.heading, *last]))
    return as_csv([headings, *([(row | last).get(name, "") for name in headings] for row in rows)])


def _final(grade: Grade, rules: Rules) -> float | None:
    """A mark that is still in doubt is left out, so the system keeps whatever it has."""
    settled = grade.status == "graded" or (grade.status == "missing" and rules.zero_if_missing)
    by_hand = grade.overrides.keys() - {"late"} and grade.status in ("missing", "unreadable")
    return grade.points["total"] if settled or by_hand else None


def _is_for_other_work(export: Export, grades: list[Grade]) -> bool:
    """Moodle numbers its participants afresh for each assignment. A group's number says nothing."""
    uploads = [(g.student, g.counted.upload) for g in grades if g.counted and not g.student.group]
    keys = {u.key for who, u in uploads if u and u.system == "moodle" and u.may_be_from(who)}
    listed = {participant(cells[0]) for cells in export.rows.values()}
    return export.system == "moodle worksheet" and bool(keys) and not keys & listed


def _feedback(grades: list[Grade], page: Callable[[list[Grade]], bytes]) -> dict[str, bytes]:
    """A zip for each system, with a page under the name of each upload that counted."""
    owners: dict[str, dict[str, list[Grade]]] = {}
    for grade in grades:
        upload = grade.counted.upload if grade.counted else None
        if upload and upload.system != "blackboard" and grade.status == "graded":
            owners.setdefault(upload.system, {}).setdefault(upload.prefix, []).append(grade)
    zips = {}
    for system, uploads in owners.items():
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for prefix, sharing in uploads.items():
                entry = zipfile.ZipInfo(f"{prefix}feedback.html")  # no date: a regrade is the same
                archive.writestr(entry, page(sharing), zipfile.ZIP_DEFLATED)
        zips[f"upload/{system}_feedback.zip"] = buffer.getvalue()
    return zips


def return_files(
    assignment: Assignment, grades: list[Grade], rules: Rules, page: Callable[[list[Grade]], bytes]
) -> tuple[dict[str, bytes], list[str]]:
    """The content of grades/upload, and remarks on it."""
    files, export = _feedback(grades, page), assignment.export
    remarks: list[str] = []
    if export and export.system == "classroom":
        remarks.append("Classroom cannot import marks. Copy them from gradebook.csv.")
    elif (
        export
        and export.system
        and (target := _target(export, rules.column or assignment.name, remarks))
    ):
        register = Register([grade.student for grade in grades])
        finals = {grade.student.id: _final(grade, rules) for grade in grades}

        def total(id: str) -> float | None:
            student = register.find(id)
            return finals.pop(student.id, None) if student else None

        name = f"upload/{export.system.replace(' ', '_')}_gradebook.csv"
        files[name] = _gradebook(export, target, assignment.out_of, total)
        if (most := _number(target.most)) not in (0, assignment.out_of):
            remarks.append(f"In {name} the marks are scaled to that column's {most:g} points.")
        elif not most:
            remarks.append(
                f"In {name} the marks are out of {assignment.out_of:g}. The list does not show "
                "that the system's column is too, so see that it is."
            )
        if _is_for_other_work(export, grades):
            remarks.append("The worksheet is another assignment's. Give this one's as --roster.")
        if absent := [id for id, final in finals.items() if final is not None]:
            remarks.append(f"{name} lacks {', '.join(absent):.200}: the system's list does too.")
    return files, remarks
