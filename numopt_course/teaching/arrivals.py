"""When each of a student's notebooks was handed in."""

from datetime import datetime

from .exports import Export, participant, squashed
from .owners import Submission
from .register import Register
from .rules import RULES, Rules
from .scoring import Grade
from .uploads import Upload, read_time

#: By a student's ID: their number in a Moodle worksheet, and when they handed in.
Listed = dict[str, tuple[str, datetime]]


def worksheet_times(export: Export | None, register: Register) -> Listed:
    """Moodle's worksheet is the one list with times."""
    names = list(map(squashed, export.headings)) if export else []
    if not export or "lastmodifiedsubmission" not in names:
        return {}
    times: Listed = {}
    for id, cells in export.rows.items():
        if time := read_time(cells[names.index("lastmodifiedsubmission")]):
            student = register.find(id)
            times[student.id if student else id] = participant(cells[0]), time
    return times


def arrival_times(
    uploads: list[Upload | None], one: Submission, listed: Listed, rules: Rules
) -> list[datetime | None]:
    """The system's time for each upload. The instructor's is for those that it leaves open."""
    ids = [student.id for student in [one.student, *one.partners]]
    theirs = dict(listed[id] for id in ids if id in listed)

    def known(upload: Upload | None) -> datetime | None:
        if not upload or upload.system != "moodle":
            return upload.time if upload else None
        # A group's folder has the group's number, which the worksheet does not list.
        return theirs.get(upload.key) or (max(theirs.values()) if theirs and one.partners else None)

    times = list(map(known, uploads))
    stated = next(filter(None, map(rules.handed_in.get, ids)), None)
    settled = [time or (u and u.is_punctual) for time, u in zip(times, uploads, strict=True)]
    if stated and all(settled):  # then the instructor must mean to correct the system
        return [stated] * len(times)
    return [time if is_settled else stated for time, is_settled in zip(times, settled, strict=True)]


def untimed(grades: list[Grade], rules: Rules) -> list[str]:
    """A remark on those whose lateness cannot be known. Canvas at least says what is late."""
    counted = [(g.student.id, g.counted) for g in grades if g.counted and not g.counted.time]
    ids = [id for id, a in counted if not (a.upload and a.upload.system == "canvas")]
    remark = (
        f"The download does not say when {len(ids)} handed in ({', '.join(ids):.200}), so they "
        f"count as on time. Put any late ones under [handed_in] in {RULES}."
    )
    if any(a.upload and a.upload.system == "moodle" for _, a in counted):
        remark += " Or download Moodle's grading worksheet now, in English; give it as --roster."
    return [remark] if rules.due and ids else []
