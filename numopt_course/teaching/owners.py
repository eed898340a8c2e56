"""Deciding whose each file is, from the name that it arrived under.

The outermost name decides: a course system or an instructor wrote that one, while a student
chose the names inside it.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from urllib.parse import unquote

from ..practice.draw import canonical_id
from .assignment import Assignment
from .inbox import Found
from .register import Register, has_word
from .roster import Student
from .uploads import Uploaders, read_upload, upload_in


@dataclass
class Submission:
    """A student, and all that they or their group handed in."""

    student: Student
    #: The ID that the personal numbers come from, unless the notebook gives another of theirs.
    variant: str
    files: list[Found] = field(default_factory=list)
    #: Remarks for the student and the instructor, and those for the instructor alone.
    notes: list[str] = field(default_factory=list)
    queries: list[str] = field(default_factory=list)
    partners: list[Student] = field(default_factory=list)

    @property
    def notebooks(self) -> list[Found]:
        return [found for found in self.files if found.is_notebook]


def _label(part: str, assignment: str) -> str:
    """What the student wrote of a name, without its extension, the assignment's name and "(1)"."""
    if upload := read_upload(part, assignment):
        part = upload.rest
    part = re.sub(r"(?i)(\.(ipynb|zip|json|txt|pdf|py|html|docx?))+$", "", part)
    part = re.sub(r"(?i)^copy of |( ?\(\d+\)|[ -]+copy ?\d*)+$|^untitled\d*$", "", part)
    name = re.escape(assignment)
    return unquote(re.sub(rf"(?i)^{name}([ _-]|$)|[ _-]+{name}$", "", part)).strip(" -")


class _Sorter:
    """Gives files to the students of a roster."""

    def __init__(self, assignment: Assignment, roster: list[Student], files: list[Found]) -> None:
        self.name, self.register = assignment.name, Register(roster)
        listed_by = assignment.export.system if assignment.export else ""
        self._uploaders = Uploaders(self.register, listed_by, [f.upload for f in files if f.upload])
        self.submissions = {student.id: Submission(student, student.id) for student in roster}

    def _candidates(self, part: str, exact: bool) -> list[Student]:
        """Whom one name of a file or folder may mean. Namesakes make that several."""
        register, label = self.register, _label(part, self.name)
        if upload := read_upload(part, self.name):
            if known := self._uploaders.of(upload):
                return known
            if student := register.find(upload.name):  # s001_2026_1005_hw1 only looks like Canvas
                return [student]
        if student := register.find(part) or register.find(label):
            return [student]
        # Classroom puts the student's name after " - ", or before it.
        named = next(filter(None, map(register.named, [label, *label.split(" - ")[::-1]])), [])
        return named or ([] if exact or label.isdigit() else register.mentioned(label)[:1])

    def _inner(self, found: Found) -> list[Student]:
        """Whom the student's own names for a file mention."""
        labels = [_label(part, self.name) for part in found.parts]
        return [student for label in labels for student in self.register.mentioned(label)]

    def owner(self, found: Found, depth: int) -> Student | None:
        levels = (self._candidates(part, i < depth) for i, part in enumerate(found.parts))
        candidates = next(filter(None, levels), [])
        if len(candidates) < 2:
            return next(iter(candidates), None)
        group = self.register.group(found.upload.name) if found.upload else []
        hints = [*self._inner(found), self.register.find(found.typed), *group]
        return next((student for student in hints if student in candidates), None)

    def place(self, files: list[tuple[Found, int]]) -> list[Found]:
        """Returns the files that belong to nobody."""
        loose: list[Found] = []
        strays = []
        for found, depth in files:
            owner = self.owner(found, depth)
            (self.submissions[owner.id].files if owner else loose).append(found)
        # A file renamed to "final.ipynb" still says whom it was made for. That may fill a gap, but
        # it never competes with a file that bears the student's own name.
        gaps = {id for id, one in self.submissions.items() if not one.notebooks}
        for found in loose:
            owner = self.register.find(found.typed)
            has_number = re.search(r"\d{3}", _label(found.parts[-1], self.name))
            anonymous = found.upload or not has_number
            if owner and owner.id in gaps and anonymous:
                self.submissions[owner.id].files.append(found)
                self.submissions[owner.id].notes.append(
                    f"{found.name} has no roster ID in its name; it was matched by the ID inside."
                )
            else:
                strays.append(found)
        return strays

    def share(self, groups: Sequence[Sequence[Student]]) -> None:
        """Give every member of a group the work of all, and query any account that is in doubt."""
        groups = list(groups)
        for one in self.submissions.values():
            uploads = [found.upload for found in one.notebooks if found.upload]
            groups += [
                team for u in uploads if one.student in (team := self.register.group(u.name))
            ]
            if any(one.student in group for group in groups):
                continue
            # A name like hw1_s001_s002 may fill a partner's gap, as a loose file may.
            named = [inner for inner in map(self._inner, one.notebooks) if one.student in inner]
            others = [s for inner in named for s in inner if not self.submissions[s.id].notebooks]
            if others:
                groups.append([one.student, *others])
                for student in others:
                    self.submissions[student.id].queries.append(
                        f"The name of {one.student.id}'s file makes this student a partner. If "
                        "groups were not allowed, override the total."
                    )
            elif odd := {u.name for u in uploads if one.student not in self.register.named(u.name)}:
                one.queries += [
                    f"It was uploaded under the name {name}. If that is a group, list its "
                    "members in rules.toml."
                    for name in sorted(odd - {""})
                    if one.student.name and not self.register.find(name)
                ]
            if len({(u.system, u.key) for u in uploads}) > len({u.system for u in uploads}):
                one.queries.append("Files from different accounts seem to be this student's.")
        own = {id: list(one.files) for id, one in self.submissions.items()}
        for group in groups:
            for one in (self.submissions[student.id] for student in group):
                for partner in group:
                    if partner != one.student and partner not in one.partners:
                        one.partners.append(partner)
                        one.files += own[partner.id]


def _wrappers(name: str, files: list[Found]) -> int:
    """How many folders lie round everything, as "submissions/" does in a zip of that folder."""
    books = [found for found in files if found.is_notebook]
    typed = {canonical_id(found.typed) for found in books} - {""}
    depth = 0
    while books and all(len(found.parts) > depth + 1 for found in books):
        tops = {found.parts[depth] for found in books}
        top = min(tops)
        if len(tops) > 1 or read_upload(top, name) or canonical_id(_label(top, name)) in typed:
            break
        inner = [found.parts[depth + 1] for found in books]
        if not any(_label(part, name) or read_upload(part, name) for part in inner):
            break
        depth += 1
    return depth


def _without_roster(
    name: str, files: list[tuple[Found, int]]
) -> tuple[list[Submission], list[Found]]:
    submissions: dict[str, Submission] = {}
    strays = []
    for found, depth in sorted(files, key=lambda pair: not pair[0].cells):
        part = found.parts[min(depth, len(found.parts) - 1)]
        system, id = read_upload(part, name), _label(part, name)
        if system:
            id = system.account
        elif not id or (found.typed and has_word(canonical_id(id), canonical_id(found.typed))):
            id = found.typed
        key = canonical_id(id)
        stray_paper = not found.is_notebook and not system and len(found.parts) <= depth + 1
        if not id or (stray_paper and key not in submissions):
            strays.append(found)
            continue
        if key not in submissions:
            # A course system's name for a student is not the ID that the student was told to use.
            submissions[key] = Submission(Student(id), found.typed if system else id)
            if found.cells and (system or not _label(part, name)):
                note = f"With no roster, the ID typed in the notebook ({found.typed}) was trusted."
                submissions[key].notes.append(note)
        submissions[key].files.append(found)
    users = defaultdict(list)
    for submission in submissions.values():
        users[canonical_id(submission.variant)].append(submission)
    for variant, sharing in users.items():
        for submission in sharing if variant and len(sharing) > 1 else []:
            submission.notes.append(f"{len(sharing)} submissions use the ID {variant}.")
    return [submissions[key] for key in sorted(submissions)], strays


def sort_out(
    assignment: Assignment, sources: list[list[Found]], groups: Sequence[Sequence[Student]] = ()
) -> tuple[list[Submission], list[Found]]:
    """Each student's submission, and the files that belong to nobody."""
    depths = [_wrappers(assignment.name, source) for source in sources]
    files = [
        (replace(found, upload=upload_in(found.parts, assignment.name)), depth)
        for source, depth in zip(sources, depths, strict=True)
        for found in source
        if found.parts[-1] != "index.html"  # Brightspace adds one
    ]
    if not assignment.roster:
        return _without_roster(assignment.name, files)
    sorter = _Sorter(assignment, assignment.roster, [found for found, _ in files])
    strays = sorter.place(files)
    sorter.share(groups)
    return list(sorter.submissions.values()), strays
