"""An autograder for Gradescope: the zip, and the program that it runs on one submission.

python -m numopt_course.teaching.gradescope /autograder
"""

import importlib.metadata
import io
import json
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from .assignment import MANIFEST, Assignment, read_assignment
from .batch import Batch
from .inbox import Inbox
from .kernel import Limits
from .marking import Marked
from .own_source import loader, own_sources
from .owners import Submission
from .register import Register
from .reports import said
from .roster import Student
from .rules import Rules
from .scoring import Attempt, Grade, score
from .variants import variant

_BANK = "numopt_course/practice/bank"

# Each script finds Gradescope's folders from its own place, so it can be tried anywhere.
_SETUP = """\
#!/usr/bin/env bash
set -euo pipefail
source=$(cd "$(dirname "$0")" && pwd)
python=python3
if ! $python -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    apt-get update
    apt-get install -y python3-venv
    if ! $python -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        apt-get install -y python3.11 python3.11-venv
        python=python3.11
    fi
fi
$python -m venv "$source/../venv"
"$source/../venv/bin/python" -m pip install -r "$source/requirements.txt"
"""
_RUN = """\
#!/usr/bin/env bash
set -euo pipefail
root=$(cd "$(dirname "$0")" && pwd)
[ -d "$root/source" ] || root=$(dirname "$root")
python=$root/venv/bin/python
[ -x "$python" ] || python=python3
cd "$root/source"
PYTHONPATH=$root/source exec "$python" -m numopt_course.teaching.gradescope "$root"
"""


def _requirements() -> str:
    """What the course needs for grading, and the packages that students are told they have."""
    needs = [need.partition(";") for need in importlib.metadata.requires("numopt-course") or []]
    kept = [
        name
        for name, _, extra in needs
        if not extra or "instructor" in extra or "notebooks" in extra
    ]
    return "".join(
        f"{name}\n" for name in sorted(set(kept)) if not name.startswith(("numopt", "jupyterlab"))
    )


def autograder_zip(assignment: Assignment) -> bytes:
    """It holds this very copy of the course, with no solution and no unassigned own exercise."""
    package = Path(__file__).resolve().parents[1]
    paths = [p for p in sorted(package.rglob("*")) if p.is_file() and "__pycache__" not in p.parts]
    files = {p.relative_to(package.parent).as_posix(): p.read_bytes() for p in paths}
    # A student's code runs beside these files, and Gradescope shows the student what it raises.
    files = {name: data for name, data in files.items() if not name.startswith(f"{_BANK}/own")}
    sources = own_sources([item.id for item in assignment.exercises])
    for name, _ in sources:
        files[f"{_BANK}/{name}.py"] = loader([s for s in sources if s[0] == name]).encode()
    files |= {"setup.sh": _SETUP.encode(), "run_autograder": _RUN.encode()}
    files |= {"requirements.txt": _requirements().encode(), MANIFEST: assignment.to_json()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or the permissions would be ignored
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _members(root: Path, register: Register) -> list[Student]:
    """Who handed in, for those whose IDs are known from the roster or from Gradescope."""
    try:
        users = json.loads((root / "submission_metadata.json").read_bytes())["users"]
    except (OSError, ValueError, KeyError):
        users = []
    members = []
    for user in users:
        sid, email, name = (str(user.get(key) or "") for key in ("sid", "email", "name"))
        ids = [sid, email, email.partition("@")[0]]
        named = register.named(name)
        known = next(filter(None, map(register.find, ids)), named[0] if len(named) == 1 else None)
        members += [known or Student(sid, name, ids[1:])] * bool(known or sid)
    return members


def results(root: Path) -> dict[str, Any]:
    """The content of results.json."""
    assignment = read_assignment(root / "source")
    roster, rules = assignment.roster or [], Rules(assignment.partial_credit)
    members = _members(root, Register(roster))
    register = Register(roster + [student for student in members if student not in roster])
    student = members[0] if members else Student("")
    one, grade = Submission(student, student.id, partners=members[1:]), Grade(student, "", [], [])
    with tempfile.TemporaryDirectory() as store:
        files = Inbox(Path(store), root / "source").scan(root / "submission")
        attempts = [
            Attempt(f, variant(f.typed, one, register, rules, False) or f.typed, None)
            for f in files
            if f.cells
        ]
        batch = Batch(assignment, Limits(hidden=[str(root), store], scratch=store), Path(store))
        batch.run([(attempt.found, attempt.variant) for attempt in attempts], jobs=1)
    grade.notes += [f"{f.name} {f.problem}." for f in files if f.problem]
    for attempt in attempts:
        result = batch.result(attempt.found, attempt.variant)
        if isinstance(result, BaseException):
            raise result  # with no results.json, Gradescope reports a failure and not a zero
        attempt.marked = result or Marked({}, [], {})
        grade.notes += [f"{attempt.found.name} has none of these exercises."] * (not result)
    score(grade, one, [attempt for attempt in attempts if attempt.marked.marks], assignment, rules)
    if not grade.counted:
        return {"score": 0, "output": " ".join([*grade.notes, "Hand in the notebook (.ipynb)."])}
    if not members:
        grade.notes.append(f"The ID typed in the notebook ({grade.counted.variant}) was trusted.")
    tests = [
        {
            "name": f"{item.id} {item.title}",
            "score": grade.points[f"ex {item.id}"],
            "max_score": item.points,
            "output": said(grade.marks[item.id]),
        }
        for item in assignment.exercises
    ]
    tests += [
        {"name": f"{id} (your instructor marks this)", "score": 0, "max_score": 0, "output": text}
        for id, text in grade.answers.items()
    ]
    plain = {"output_format": "text", "test_output_format": "text", "test_name_format": "text"}
    return {"output": " ".join(grade.notes), "tests": tests, **plain}


if __name__ == "__main__":
    top = Path(sys.argv[1]).resolve()
    (top / "results").mkdir(exist_ok=True)
    (top / "results" / "results.json").write_text(json.dumps(results(top), indent=1), "utf-8")
