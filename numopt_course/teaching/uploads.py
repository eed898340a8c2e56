"""Reading the names that course systems give to the files and folders of a download."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from typing import NamedTuple

from dateutil import parser

from .exports import participant, squashed
from .register import Register
from .roster import Student

#: ``rest`` is the student's own name for the file, and ``order`` rises with each upload.
_PATTERNS = [
    (system, re.compile(pattern))
    for system, pattern in [
        ("blackboard", r"[^_]*_(?P<key>.+?)_attempt_(?P<time>\d{4}(-\d\d){5})_?(?P<rest>.*)"),
        (
            "moodle",
            r"(?:Participant|(?P<name>.+?))_(?P<key>\d+)_assignsubmission_[a-z]+_?(?P<rest>.*)",
        ),
        (
            "brightspace",
            r"(?P<key>\d+-\d+) - (?P<name>.+?)"  # a name may hold " - ", but a time does not
            r" - (?P<time>(?:(?! - ).)*\d{4}.*?)(?: - |\Z)(?P<rest>.*)",
        ),
        ("canvas", r"(?P<late>LATE_)?anon_(?P<key>[^\W_]+)_(?P<order>\d+)_(?P<rest>.+)"),
        (
            "canvas",
            r"(?P<name>[^\s.]+?)_(?P<late>(?i:late)_)?(?P<key>[1-9]\d*)"
            r"_(?!20\d\d_)(?P<order>\d{3,})_(?P<rest>.+)",  # a year is not its number
        ),
    ]
]


class Upload(NamedTuple):
    """What a course system says about one thing that was handed in."""

    system: str
    #: The uploader's or the group's name ("" if it is hidden), and the system's key for them.
    name: str
    key: str
    rest: str
    #: What a file's name must begin with, for the system to take it back as feedback.
    prefix: str
    time: datetime | None
    late: bool
    order: int

    @property
    def is_punctual(self) -> bool:
        return self.system == "canvas" and not self.late

    @property
    def account(self) -> str:
        """What to call the uploader where there is no roster."""
        if self.system in ("brightspace", "moodle"):
            return self.name or self.key
        return f"{self.name} {self.key}".strip()

    def may_be_from(self, student: Student) -> bool:
        """False for a Moodle group's folder, whose number may be some participant's by chance."""
        is_named = self.system == "moodle" and self.name
        return not is_named or squashed(student.name) in squashed(self.name)


class Uploaders:
    """Finds who made an upload, among a roster's students."""

    def __init__(self, register: Register, listed_by: str, uploads: Iterable[Upload]) -> None:
        self._register, self._listed_by = register, listed_by
        # Blackboard joins the assignment's title and the user name, and either may hold a _. The
        # title ends where most user names begin, so k_chan is not taken for chan.
        self._titles = Counter(
            upload.key[: start.end()]
            for upload in uploads
            if upload.system == "blackboard"
            for start in re.finditer(r"\A|(?<=_)", upload.key)
            if register.accounts(upload.key[start.end() :])
        )

    def _keyed(self, upload: Upload) -> list[Student]:
        titles = [t for t in self._titles if upload.key.startswith(t)]
        title = max(titles, key=lambda title: (self._titles[title], -len(title)), default="")
        students = self._register.accounts(upload.key.removeprefix(title))
        return [student for student in students if upload.may_be_from(student)]

    def of(self, upload: Upload) -> list[Student]:
        """Namesakes, or a group, make that several."""
        keyed, group = self._keyed(upload), self._register.group(upload.name)
        # Canvas's own list has every student's number, so there a name alone is a namesake's.
        if upload.system == self._listed_by == "canvas":
            return keyed or group
        named = self._register.named(upload.name)
        return [student for student in keyed if student in named] or named or group or keyed


def read_time(text: str) -> datetime | None:
    """A time as a course system writes it, if its day and month cannot be mistaken."""
    with contextlib.suppress(ValueError, OverflowError):
        if re.fullmatch(r"\d{4}(-\d\d){5}", text):
            return datetime.strptime(text, "%Y-%m-%d-%H-%M-%S")
        # A file's name cannot hold a colon: "May 18, 2025 1224 PM".
        text = re.sub(r"(?i)(\d{4},? \d\d?)[_.]?(\d\d)\b", r"\1:\2", text)
        if re.search(r"\d:\d\d", text) and re.search(r"(?i)[a-z]{3}.* \d{4}|\d{4}-\d\d-\d\d", text):
            return parser.parse(text, ignoretz=True)
    return None


@cache
def read_upload(part: str, assignment: str) -> Upload | None:
    """None if no course system made this name."""
    for system, pattern in _PATTERNS:
        if match := pattern.fullmatch(part):
            got = match.groupdict("")
            if f"{got.get('name')}_".casefold().startswith(f"{assignment}_".casefold()):
                return None  # hw1_123456_20261005_final.ipynb is the student's own
            return Upload(
                system,
                got.get("name", ""),
                participant(got["key"]) if system == "moodle" else got["key"],
                got["rest"],
                part[: match.start("rest")] if got["rest"] else f"{part}/",
                read_time(got.get("time", "")),
                bool(got.get("late")),
                int(got.get("order", 0)),
            )
    return None


def upload_in(parts: tuple[str, ...], assignment: str) -> Upload | None:
    """The outermost of a file's names that a course system made."""
    return next(filter(None, (read_upload(part, assignment) for part in parts)), None)
