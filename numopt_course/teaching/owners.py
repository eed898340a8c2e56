"""Deciding whose each file is, from the name that it arrived under.

The outermost name decides: a course system or an instructor wrote that one, while a student
chose the names inside it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import unquote

from ..practice.draw import canonical_id
from .assignment import Assignment
from .files import file_name
from .inbox import Found
from .roster import Student, letters

#: How Blackboard, Moodle, Brightspace and Canvas name an upload. ``rest`` is the student's part.
_SYSTEMS = [
    re.compile(pattern)
    for pattern in (
        r"[^_]*_(?P<key>.+?)_attempt_\d{4}(-\d\d){5}_?(?P<rest>.*)",
        r"(?P<name>.+?)_\d+_assignsubmission_[a-z]+_?(?P<rest>.*)",
        r"\d+-\d+ - (?P<name>.+?) - .*?\d{4}.*?( - (?P<rest>.*))?",
        r"(?P<name>(?:[^\W\d_]|[-'])+)_((?i:late)_)?(?P<key>\d+)_\d{4,}_(?P<rest>.+)",
    )
]


@dataclass
class Submission:
    """A student, and all that they handed in."""

    student: Student
    #: The ID that the personal numbers come from.
    variant: str
    files: list[Found] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _system(part: str) -> dict[str, str]:
    match = next(filter(None, (pattern.fullmatch(part) for pattern in _SYSTEMS)), None)
    return {key: value or "" for key, value in match.groupdict().items()} if match else {}


def _label(part: str, assignment: str) -> str:
    """What is left of a name without its extension, the assignment's name and "(1)"."""
    part = re.sub(r"(?i)(\.(ipynb|zip|json|txt|pdf|py|html|docx?))+$", "", part)
    part = re.sub(r"(?i)^copy of |( ?\(\d+\)|[ -]+copy ?\d*)+$|^untitled\d*$", "", part)
    name = re.escape(assignment)
    return unquote(re.sub(rf"(?i)^{name}([ _-]|$)|[ _-]+{name}$", "", part)).strip()


def _has_word(text: str, word: str) -> re.Match[str] | None:
    return re.search(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", text) if word in text else None


def _name_keys(name: str) -> set[str]:
    """A name's letters with the family name at either end."""
    words = name.replace(",", " ").split()
    return {letters("".join(words[i:] + words[:i])) for i in range(len(words))} - {""}


def _unique(pairs: Iterable[tuple[str, Student]]) -> dict[str, Student]:
    """The keys that only one student has."""
    owners = defaultdict(list)
    for key, student in pairs:
        owners[key].append(student)
    return {key: s[0] for key, s in owners.items() if key and len({one.id for one in s}) == 1}


class _Register:
    """The names under which the roster's students may turn up."""

    def __init__(self, assignment: str, roster: list[Student]) -> None:
        self.assignment = assignment
        self.ids = {canonical_id(s.id): s for s in roster}
        self.ids |= {canonical_id(unquote(file_name("", s.id, "")[1:])): s for s in roster}
        self.aliases = _unique((canonical_id(a), s) for s in roster for a in s.aliases)
        self.zeroless = _unique((s.id.lstrip("0"), s) for s in roster if s.id.isdigit())
        self.names = _unique((key, s) for s in roster for key in _name_keys(s.name))

    def _exactly(self, text: str) -> Student | None:
        key = canonical_id(text)
        return self.ids.get(key) or self.aliases.get(key)

    def _named(self, text: str) -> Student | None:
        return None if re.search(r"\d", text) else self.names.get(letters(text))

    def owner(self, part: str, *, exact: bool = False) -> Student | None:
        if system := _system(part):
            # Blackboard joins the assignment's title and the user name, and either may hold a _.
            words = canonical_id(system.get("key", "")).split("_")
            keys = ["_".join(words[i:]) for i in range(len(words))]
            by_name = self._named(system.get("name", ""))
            # Canvas's own number for a student may equal another student's ID by chance.
            known = (self.aliases.get(key) or by_name or self.ids.get(key) for key in keys)
            return next(filter(None, known), None) or self.owner(system["rest"])
        label = _label(part, self.assignment)
        whole = self._exactly(part) or self._exactly(label) or self._named(label)
        if whole or exact:
            return whole
        if label.isdigit():
            return self.zeroless.get(label.lstrip("0"))
        text = canonical_id(label)
        # A short ID inside a longer name is more likely a date, a section or a version.
        hits = [(m, id) for id in self.ids if len(id) > 2 and (m := _has_word(text, id))]
        best = min(hits, key=lambda hit: (hit[0].start(), -len(hit[1])), default=None)
        return self.ids[best[1]] if best else None


def _with_roster(
    name: str, roster: list[Student], files: list[tuple[Found, int]]
) -> tuple[list[Submission], list[Found]]:
    register = _Register(name, roster)
    submissions = {student.id: Submission(student, student.id) for student in roster}
    loose: list[Found] = []
    strays = []
    for found, depth in files:
        owners = (register.owner(part, exact=i < depth) for i, part in enumerate(found.parts))
        owner = next(filter(None, owners), None)
        (submissions[owner.id].files if owner else loose).append(found)
    # A file renamed to "final.ipynb" still says whom it was made for. That may fill a gap, but
    # it never competes with a file that bears the student's own name.
    gaps = {id for id, s in submissions.items() if not any(f.is_notebook for f in s.files)}
    for found in loose:
        owner = register.ids.get(canonical_id(found.typed))
        anonymous = not re.search(r"\d{3}", _label(found.parts[-1], name))
        if owner and owner.id in gaps and anonymous:
            submissions[owner.id].files.append(found)
            submissions[owner.id].notes.append(
                f"{found.name} has no roster ID in its name; it was matched by the ID inside it."
            )
        else:
            strays.append(found)
    return list(submissions.values()), strays


def _wrappers(name: str, files: list[Found]) -> int:
    """How many folders lie round everything, as "submissions/" does in a zip of that folder."""
    books = [found for found in files if found.is_notebook]
    typed = {canonical_id(found.typed) for found in books} - {""}
    depth = 0
    while books and all(len(found.parts) > depth + 1 for found in books):
        tops = {found.parts[depth] for found in books}
        top = min(tops)
        if len(tops) > 1 or _system(top) or canonical_id(_label(top, name)) in typed:
            break
        if not any(_label(found.parts[depth + 1], name) for found in books):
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
        system, id = _system(part), _label(part, name)
        if system:
            id = " ".join(filter(None, [system.get("name"), system.get("key")]))
        elif not id or (found.typed and _has_word(canonical_id(id), canonical_id(found.typed))):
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
    assignment: Assignment, sources: list[list[Found]]
) -> tuple[list[Submission], list[Found]]:
    """Each student's submission, and the files that belong to nobody."""
    depths = [_wrappers(assignment.name, source) for source in sources]
    files = [(found, d) for source, d in zip(sources, depths, strict=True) for found in source]
    if assignment.roster:
        return _with_roster(assignment.name, assignment.roster, files)
    return _without_roster(assignment.name, files)
