"""The pages around the lessons: their commands run, and their figures are true."""

import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

import numopt_course
from numopt_course import amoeba, brent, conjgrad, fit, matlab, race
from numopt_course.cli import main
from numopt_course.practice import exercise, exercises

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = re.compile(r"```python\n(.*?)```.*?```text\n(.*?)```", re.DOTALL)


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def cells(name):
    """The cells of a notebook, named as "primer", "00" or "11b"."""
    (path,) = (ROOT / "notebooks").glob(name.zfill(2) + ("_*" if name[0].isdigit() else ".*"))
    return nbformat.read(path, as_version=4).cells


def prose(name):
    return "\n".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")


def section(name, heading):
    return page(name).split(f"# {heading}\n")[1].split("\n## ")[0].split("\n### ")[0]


def rows(text):
    """The cells of each row of the tables in a text, without their headings."""
    bodies = re.findall(r"^\|[-:|]+\|\n((?:\|.*\n)+)", text + "\n", re.MULTILINE)
    lines = "".join(bodies).splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def course_map():
    """From the start page: each lesson's minutes, and the lessons that it builds on."""
    found = {}
    for row in rows(prose("00")):
        if lesson := re.match(r"\[(\d+b?)\.", row[0]):
            needs = set(re.findall(r"\d+b?", row[-2]))
            for first, last in re.findall(r"(\d+) to (\d+)", row[-2]):
                needs |= set(map(str, range(int(first), int(last))))
            found[lesson[1]] = int(row[-1]), needs
    return found


# The schedules and the teaching notes

SCHEDULES = re.findall(r"^### (.*)", page("lecturers"), re.MULTILINE)
COMMANDS = re.findall(r"^numopt assign .*", page("lecturers"), re.MULTILINE)


def test_there_are_four_schedules_whose_assignments_have_different_names():
    assert len(SCHEDULES) == 4
    assert len({command.split()[2] for command in COMMANDS}) == len(COMMANDS) == 2 + 6 + 12 + 6


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[2])
def test_each_line_of_a_schedule_makes_its_assignment(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text("Student ID\ns001\ns002\n", encoding="utf-8")
    _, _, name, *ids, _, _ = command.split()
    assert main(command.split()[1:]) == 0
    (handout,) = Path(name, "release").rglob("*s002.ipynb")
    assert all(f"Exercise {id}:" in handout.read_text(encoding="utf-8") for id in ids)


def lessons_needed(id):
    named = re.findall(r"lesson (\d+b?)", exercise(id).statement, re.IGNORECASE)
    return {id.split(".")[0], *named, *(["11b"] if f"({id})" in prose("11b") else [])}


@pytest.mark.parametrize("heading", SCHEDULES)
def test_a_schedule_adds_up_and_sets_only_what_has_been_taught(heading):
    text, lessons, taught = section("lecturers", heading), course_map(), set()
    if "(#six-weeks)" in text:  # it goes on from there
        text = section("lecturers", "Six weeks") + text
    assignments = re.findall(r"^numopt assign \w+ (.*) --roster", text, re.MULTILINE)
    for (_, week, *stated), ids in zip(rows(text), assignments, strict=True):
        for lesson in week.split(", "):
            assert lessons[lesson][1] <= taught, f"lesson {lesson} comes too early"
            taught.add(lesson)
        assert [id for id in ids.split() if not lessons_needed(id) <= taught] == []
        reading = sum(lessons[lesson][0] for lesson in week.split(", "))
        work = sum(exercise(id).minutes for id in ids.split())
        assert stated == [str(reading), str(work), f"{(reading + work) / 60:.1f}"]


def test_each_lesson_has_notes_that_fill_whole_classes_and_cite_real_exercises():
    notes = re.findall(r"^## (\w+)\. ((?:.|\n(?!## ))*)", page("teaching-notes"), re.MULTILINE)
    assert [lesson for lesson, _ in notes] == list(course_map())
    for lesson, text in notes:
        assert sum(map(int, re.findall(r"\((\d+)\)", text))) in (50, 100), lesson
        cited = re.findall(r"\d+\.\d+", text.split("**Mistakes.**")[1])
        assert cited and set(cited) <= set(exercises())


# The sheet for choosing


@pytest.mark.parametrize("call", re.findall(r"\| `(\w+\(.*?\))` \|", page("choosing")))
def test_each_call_on_the_sheet_solves_a_problem(call):
    names = vars(numopt_course) | {name: getattr(matlab, name) for name in matlab.__all__}
    names |= {"f": lambda x: np.sum((x - 2) ** 2), "a": 0, "b": 3, "ax": 0, "bx": 1, "cx": 5}
    names |= dict.fromkeys(["df", "grad"], lambda x: 2 * (x - 2))
    names |= {"x0": [1, 3], "starts": [[1, 3], [4, 1]], "C": np.eye(2), "d": [2, 2]}
    names |= {"model": "k*x", "x": [1, 2, 3], "y": [2, 4, 6], "p0": [1]}
    names |= {"bounds": [(0, 3)] * 2, "constraints": ["x1 + x2 <= 5"]}
    names |= {"c": [-1, -1], "A_ub": np.eye(2), "b_ub": [2, 2]}
    if call.startswith("fzero"):
        names["f"] = names["df"]
    assert eval(call, names).x == pytest.approx(2, abs=1e-4)


def test_the_sheet_covers_the_verdicts_statuses():
    def statuses(text):
        return {word for row in rows(text) for word in re.findall(r'`"(.*?)"`', row[0])}

    assert statuses(page("choosing")) == statuses(page("verdict"))


# The manual's examples

TOOLBOX = page("matlab").split("## The Optimization Toolbox")[1].split("\n### ")[1:]


@pytest.mark.parametrize("text", TOOLBOX, ids=lambda text: re.match(r"\w+", text)[0])
def test_each_call_in_place_of_the_toolbox_prints_what_is_shown(text, capsys):
    ((code, output),) = EXAMPLE.findall(text)
    exec(code, {})
    assert capsys.readouterr().out == output


def test_the_commands_with_constraints_and_bounds_succeed():
    lines = re.findall(r"(?m)^numopt (.*)", section("command-line", "Constraints and bounds"))
    assert [main(shlex.split(line)) for line in lines] == [0, 0, 0]


def test_the_readme_counts_the_exercises_and_the_manual_has_every_listing():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert f"There are {len(exercises())} exercises" in readme
    paths = (ROOT / "numopt_course" / "listings").glob("*_short.py")
    assert [path.name for path in paths if path.name not in page("listings")] == []


# The primer


def test_each_section_of_the_primer_runs_alone_and_its_folded_answers_are_true(capsys):
    imports = next(cell.source for cell in cells("primer") if cell.source.startswith("import "))
    names, checked = {}, 0
    for cell in cells("primer"):
        if cell.source.startswith("## "):
            names = {}
            exec(imports, names)
        if cell.cell_type == "code":
            exec(cell.source, names)
            plt.close("all")
        for code, answer in EXAMPLE.findall(cell.source):
            capsys.readouterr()
            exec(code, names)
            assert capsys.readouterr().out == answer
            checked += 1
    assert checked == prose("primer").count("```python") > 10


def test_the_primers_examples_of_errors_raise_them():
    examples = [row[:2] for row in rows(prose("primer")) if row[0].endswith("Error`")]
    assert examples
    for error, code in examples:
        with pytest.raises(Exception) as raised:
            exec("import math\n" + code.strip("`"), {})
        assert f"`{raised.type.__name__}`" == error


def test_the_self_test_has_a_question_for_each_section():
    *sections, _ = re.findall(r"^## (.*)", prose("primer"), re.MULTILINE)
    assert re.findall(r"If you were wrong, read \[(.*?)\]", prose("primer")) == sections


# The projects, each done far enough to reach what its page calls a good result


@pytest.fixture
def project(capsys):
    """Run a project's starter code. Gives its names, and the marker's notes on one line."""

    def start(heading):
        text, names = section("projects", heading), {}
        ((code, output),) = EXAMPLE.findall(text)
        exec(code, names)
        assert capsys.readouterr().out == output
        marks = [int(row[1]) for row in rows(text)]
        assert sum(marks) == 20
        return names, " ".join(section("projects", "For the marker").split())

    return start


def quickest(x, depths=lambda u: u):
    """The least time on a slide with joints at x, whose depths are a function of the variables."""

    def time(u):
        y = np.concatenate([[0], depths(u), [1]])
        speed = np.sqrt(2 * 9.81 * y)
        return np.sum(2 * np.hypot(np.diff(x), np.diff(y)) / (speed[:-1] + speed[1:]))

    with np.errstate(invalid="ignore"):
        return conjgrad(time, np.sqrt(x[1:-1] / 2), display="off").fun


def test_the_fastest_slide(project):
    names, text = project("The fastest slide")
    angle = matlab.fzero("(x - sin(x)) / (1 - cos(x)) - 2", [1, 6]).x
    exact = angle / np.sqrt(9.81 * (1 - np.cos(angle)))
    assert f"takes {exact:.4f} s" in text and angle > np.pi

    grid = np.linspace(0, 1, 21)
    fast, slow = (m(names["slide_time"], grid[1:-1], display="off") for m in (conjgrad, amoeba))
    assert fast.success and fast.nfev - fast.nprobe < (slow.nfev - slow.nprobe) / 2
    even, graded = fast.fun / exact - 1, quickest(2 * grid**3) / exact - 1
    assert f"{even:.2%} too long" in text and f"{graded:.3%} too long" in text

    finer = np.linspace(0, 1, 41)
    assert round(even / (quickest(2 * finer) / exact - 1)) == 2
    assert round(graded / (quickest(2 * finer**3) / exact - 1)) == 4
    first_piece_split = np.insert(2 * grid, 1, [0.002, 0.01, 0.04])
    assert quickest(first_piece_split) / exact - 1 < even / 2
    assert 0 < quickest(2 * grid, lambda u: 1 - (1 - u) ** 2) / fast.fun - 1 < 0.001


def bfgs(f, x0):
    def gradient(x):
        h = 1e-6 * np.maximum(abs(x), 1e-3)
        return np.array([f(x + move) - f(x - move) for move in np.diag(h)]) / (2 * h)

    x, inverse = np.array(x0, dtype=float), np.eye(len(x0))
    fx, g = f(x), gradient(x)
    for _ in range(1000):
        step = -inverse @ g
        for _ in range(60):
            if (value := f(x + step)) < fx + 1e-4 * (g @ step):
                break
            step = step / 2
        else:
            return x
        x, fx = x + step, value
        if np.all(abs(step) <= 1e-9 * np.maximum(abs(x), 1e-3)):
            return x
        old, g = g, gradient(x)
        if (bend := step @ (g - old)) > 0:
            turn = np.eye(len(x)) - np.outer(step, g - old) / bend
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / bend
    return x


def test_a_method_of_your_own(project):
    project("A method of your own")
    outcome = race([bfgs], display="off")
    assert outcome.solved["amoeba"] == outcome.solved["conjgrad"] == 16
    assert len(outcome.results["bfgs"]) == 16 and outcome.solved["bfgs"] >= 15
    costs = [row[1:4] for row in outcome.table.rows[:16]]
    assert sum(not isinstance(ours, str) and ours < min(rivals) for ours, *rivals in costs) >= 10


def test_when_to_measure(project):
    names, text = project("When to measure")
    error, even, plans = names["error_in_k"], np.linspace(0, 60, 12), []
    for first in range(1, 11):
        for middle in range(1, 12 - first):
            shares = [first, middle, 12 - first - middle]
            plan = lambda t, shares=shares: error(np.repeat([0, t, 60], shares))
            run = brent(plan, 2, 17, 58, display="off")
            plans.append((run.fun, run.x, shares))
    least, t, shares = min(plans)
    best = np.repeat([0, t, 60], shares)
    assert f"{shares[0]} readings at the start, {shares[1]} at {t:.1f} minutes and" in text
    assert f"{least:.5f}, which is {1 - least / error(even):.0%} less" in text
    assert f"is {error(best, k=0.15) / error(even, k=0.15) - 1:.0%} more" in text

    # A search over all twelve times ends at several minima, and at none that is lower.
    random, free = np.random.RandomState(0), lambda u: error(60 * np.sin(u) ** 2)
    found = [conjgrad(free, random.uniform(0, 1.5, 12), display="off") for _ in range(4)]
    assert all(run.success and run.fun > least - 1e-9 for run in found)
    assert np.ptp([run.fun for run in found]) > 1e-6

    readings = 60 * np.exp(-0.05 * best) + 20 + random.normal(0, 0.5, (300, 12))
    runs = [fit("A*exp(-k*x) + c", best, y, [60, 0.05, 20], display="off") for y in readings]
    # The scatter of N fits is itself uncertain, by 1 / sqrt(2N). Allow three times that.
    assert np.std([run.x[1] for run in runs]) == pytest.approx(least, rel=3 / np.sqrt(600))
