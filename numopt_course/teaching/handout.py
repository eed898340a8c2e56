"""The notebooks that students get, in nbgrader's format, and the answer key."""

import copy
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import preprocessors  # type: ignore[import-untyped]

from ..practice import Exercise, catalog, exercise, notebooks
from ..practice.notebooks import Cell, cell
from ..practice.solutions import answer_from, as_plain, read_solution
from .assignment import MANIFEST, Assignment, Item, Question, fingerprint
from .files import Output, as_csv, file_name, replace
from .overrides import HEADINGS, OVERRIDES
from .own_source import as_sent, loader, own_sources
from .roster import Roster, Student
from .rules import RULES, TEMPLATE
from .wheel import ELSEWHERE, WHEEL, build_wheel
from .written import question_cells

#: Files that belong to the instructor. They are written once, and never replaced.
_THEIRS = {
    ".gitignore": b"# The answer key and the students' names must not reach a repository.\n*\n",
    RULES: TEMPLATE.encode(),
    OVERRIDES: as_csv([HEADINGS]),
}

_INSIST_ON_ID = f"""{notebooks.ASK_FOR_ID}
if not STUDENT:
    print("Stop! Without your ID you get the wrong numbers. Type it above, and run this again.")"""


def _markdown(text: str) -> str:
    """Text that stays text in a Markdown cell."""
    return re.sub(r"[^\w\s]|_", lambda match: f"&#{ord(match[0])};", text).replace(
        "&#36;", '<span class="mathjax_ignore">&#36;</span>'
    )


def _try_out(id: str, sources: list[tuple[str, str]]) -> None:
    """Refuse an own exercise that would give wrong marks. The course's own have their tests."""
    ex, solution = exercise(id), read_solution(id)
    for wrong in solution.wrong:
        if ex.check(answer_from(ex, solution.code, wrong.code)):
            raise ValueError(
                f"exercise {id} accepts its wrong answer {wrong.title!r}. A check refuses an "
                "answer through expect, or by raising Wrong; what it returns is ignored."
            )
    for student in ("a", "b", "c"):
        ex = exercise(id, student)
        _solve(ex)
        answer = answer_from(ex, solution.code)
        with as_sent(sources):
            feedback = exercise(id, student).check(answer)
        if not feedback:
            raise ValueError(
                f"exercise {id} would differ in a student's notebook, where its solution gets: "
                f"{feedback.message} Take every random number from draw, and set each shared "
                "value by an assignment, not as the side effect of a call."
            )


def _own_exercises(ids: Sequence[str]) -> list[Cell]:
    """Students' copies of the course lack an instructor's own exercises, so send them along."""
    sources = own_sources(ids)
    for id in ids:
        if catalog.find(id).own_file:
            _try_out(id, sources)
    top = "# Run this cell too: it defines your instructor's own exercises.\n"
    made = cell("code", "own", top + loader(sources))
    return [made | {"metadata": {"jupyter": {"source_hidden": True}}}] if sources else []


def _for_nbgrader(cells: list[Cell], assignment: Assignment, editable: str = "") -> bytes:
    """Mark each cell's role, then have nbgrader lock, checksum and validate them."""
    points: dict[str, float] = {
        f"{notebooks.variable(item.id)}-check": item.points for item in assignment.exercises
    }
    points |= {f"{question.id}-answer": question.points for question in assignment.questions}
    for made in cells:
        id = made["id"]
        solution = id.endswith("-answer")
        made["metadata"]["nbgrader"] = {
            "schema_version": 3,
            "grade_id": id,
            "grade": id in points,
            "solution": solution,
            "locked": not solution and id != editable,
            **({"points": points[id]} if id in points else {}),
        }
    book = nbformat.reads(notebooks.notebook(cells), as_version=4)
    for step in (
        preprocessors.LockCells,
        preprocessors.ComputeChecksums,
        preprocessors.CheckCellMetadata,
    ):
        book, _ = step().preprocess(book, {})
    return (str(nbformat.writes(book)) + "\n").encode("utf-8")


def student_notebook(assignment: Assignment, student: Student | None, own: list[Cell]) -> bytes:
    """One student's notebook or, for None, the notebook in which anyone types their ID."""
    name, ids = assignment.name, [item.id for item in assignment.exercises]
    if student:
        who = f"For {_markdown(student.name or 'student')} ({_markdown(student.id)})."
        hand_in = "hand in this file under the name that it has."
    else:
        who = "First put your student ID in the second code cell. Your numbers depend on it."
        hand_in = f"hand in this file as `{name}_ID.ipynb`, with your own ID in place of `ID`."
    intro = (
        f"# {_markdown(name)}\n\n{who} There are "
        f"{assignment.out_of:g} points in all.\n\n"
        f"{notebooks.HOW_TO.format(name=notebooks.variable(ids[0]))}\n\n"
        "The notebook is graded by running it from the top, without any other file of yours. So "
        f"at the end choose *Restart Kernel and Run All Cells*, read the checks, save, and "
        f"{hand_in}\n\n{ELSEWHERE}"
    )
    cells = [
        cell("markdown", "intro", intro),
        cell("code", "imports", notebooks.IMPORTS),
        cell("code", "student", f"STUDENT = {student.id!r}" if student else _INSIST_ON_ID),
        *copy.deepcopy(own),
    ]
    for id in ids:
        ex = exercise(id, student.id if student else "")
        cells += notebooks.exercise_cells(ex, student_known=bool(student))
    cells += [made for question in assignment.questions for made in question_cells(question)]
    return _for_nbgrader(cells, assignment, editable="" if student else "student")


def key_notebook(assignment: Assignment) -> bytes:
    """The worked solutions, which run for any ID."""
    intro = (
        f"# {_markdown(assignment.name)}: answer key\n\nSet an ID to see that student's answers."
    )
    cells = [
        cell("markdown", "intro", intro),
        cell("code", "imports", notebooks.IMPORTS),
        cell("code", "student", notebooks.ASK_FOR_ID),
    ]
    for item in assignment.exercises:
        ex, solution = exercise(item.id), read_solution(item.id)
        heading, setup, work, check = notebooks.exercise_cells(ex)
        prose = re.sub(r"\A# .*", "### Solution", solution.text)
        code = f"{notebooks.givens(ex)}\n{solution.code}answer".lstrip()
        explanation = cell("markdown", f"{work['id']}-why", prose)
        cells += [heading, setup, explanation, cell("code", work["id"], code), check]
    return _for_nbgrader(cells, assignment, editable="student")


def _solve(ex: Exercise) -> Any:
    """The solution's answer as data (None for code), having made sure that it passes."""
    answer = answer_from(ex, read_solution(ex.id).code)
    if not (feedback := ex.check(answer)):
        raise ValueError(
            f"the solution of exercise {ex.id} fails its own check for the ID {ex.student!r}: "
            f"{feedback.message} Repair the exercise, or assign another."
        )
    return as_plain(answer)


def _answers(assignment: Assignment, roster: list[Student]) -> bytes:
    rows: list[list[Any]] = [["id", "name", *(f"ex {item.id}" for item in assignment.exercises)]]
    common = {item.id: _solve(exercise(item.id)) for item in assignment.exercises}
    for student in roster:
        rows.append([student.id, student.name])
        for item in assignment.exercises:
            ex = exercise(item.id, student.id)
            answer = _solve(ex) if ex.personal else common[item.id]
            plain = answer if isinstance(answer, int | float | str) else json.dumps(answer)
            rows[-1].append("code: see the key notebook" if answer is None else plain)
    return as_csv(rows)


def assign(
    folder: Path,
    ids: Sequence[str],
    roster: Roster | None = None,
    overwrite: bool = False,
    questions: Sequence[Question] = (),
    gradescope: bool = False,
) -> Assignment:
    """Write an assignment's folder. Nothing is written unless all of it can be."""
    name = folder.resolve().name
    if not re.fullmatch(r"\w[\w .+-]{0,59}", name):
        raise ValueError(f"{name!r} cannot name an assignment. Use letters and digits, as in hw1.")
    items: list[Item] = []
    for ex in map(exercise, ids):
        if ex.id in [item.id for item in items]:
            raise ValueError(f"exercise {ex.id} is listed twice. Give each once.")
        form = "code" if _solve(ex) is None else "value"
        items.append(Item(ex.id, ex.title, ex.points, form, fingerprint(ex.id)))
    if (folder / MANIFEST).exists() and not overwrite:
        raise FileExistsError(f"{folder} exists already. Choose another name, or add --overwrite.")

    students, export = (roster.students, roster.export) if roster else (None, None)
    assignment, own = Assignment(name, items, students, export, [*questions]), _own_exercises(ids)
    files = {
        f"release/{name}.ipynb": student_notebook(assignment, None, own),
        f"key/{name}_key.ipynb": key_notebook(assignment),
    }
    for student in students or []:
        path = f"release/personal/{file_name(name, student.id, '.ipynb')}"
        files[path] = student_notebook(assignment, student, own)
    if students:
        files["key/answers.csv"] = _answers(assignment, students)
    if wheel := build_wheel():
        files[f"release/{WHEEL}"] = wheel
    if gradescope:
        from .gradescope import autograder_zip

        files["autograder.zip"] = autograder_zip(assignment)
    # The manifest comes last, so that an interrupted folder does not count as an assignment.
    Output(folder, overwrite).write(files | {MANIFEST: assignment.to_json()})
    for theirs, content in _THEIRS.items():
        if not (folder / theirs).exists():
            replace(folder / theirs, content)
    return assignment
