"""Reading the names that course systems give to the files and folders of a download."""

import contextlib
import re
from datetime import datetime
from typing import NamedTuple

from dateutil import parser

#: ``rest`` is the student's own name for the file, and ``order`` rises with each upload.
_PATTERNS = [
    (system, re.compile(pattern))
    for system, pattern in [
        ("blackboard", r"[^_]*_(?P<key>.+?)_attempt_(?P<time>\d{4}(-\d\d){5})_?(?P<rest>.*)"),
        ("moodle", r"(?P<name>.+?)_(?P<key>\d+)_assignsubmission_[a-z]+_?(?P<rest>.*)"),
        (
            "brightspace",
            r"(?P<key>\d+-\d+) - (?P<name>.+?) - (?P<time>.*?\d{4}.*?)(?: - |\Z)(?P<rest>.*)",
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
    #: The uploader's or the group's name, and the system's number or user name for them.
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
        if self.system == "brightspace" or (self.system == "moodle" and self.name != "Participant"):
            return self.name
        return f"{self.name} {self.key}".strip()

    @property
    def keys(self) -> list[str]:
        """What the roster may call the uploader."""
        if self.system == "moodle":
            return [f"Participant {self.key}"]
        # Blackboard joins the assignment's title and the user name, and either may hold a _.
        words = self.key.split("_")
        return ["_".join(words[i:]) for i in range(len(words))]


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
                got["key"],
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
