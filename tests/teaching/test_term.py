"""What a term needs: lateness, attempts, overrides, partial credit and written questions."""

import json
from pathlib import Path

import pytest

from numopt_course import __version__
from numopt_course.practice.notebooks import cell
from tests.teaching.test_course_systems import BLACKBOARD, CANVAS, WORKSHEET

DUE = "due = 2026-10-05 23:59:00\nlate_percent_per_day = 10\n"


def attempt(n, when):
    return f"hw1_u_{n}_attempt_2026-10-{when}_hw1.ipynb"


@pytest.mark.parametrize(
    "when, rules, total",
    [
        ("05-23-59-59", DUE, 3),
        ("06-00-00-00", DUE, 2.7),
        ("07-00-00-00", DUE, 2.4),
        ("29-00-00-00", DUE, 0),
        ("07-00-00-00", DUE + "[extensions]\nu_1 = 2026-10-07", 3),
        ("08-00-00-00", DUE + '[extensions]\ns001 = "2026-10-07 12:00"', 2.7),
    ],
)
def test_lateness(course, when, rules, total):
    course.assign(BLACKBOARD)
    course.write("rules.toml", rules)
    course.hand_in({attempt(1, when): course.book("s001")})
    assert course.totals()[0] == total
    assert ("late" in course.read("feedback/hw1_s001.html")) == (total < 3)


def test_lateness_that_the_download_does_not_show_is_asked_about(course):
    course.assign(CANVAS)
    course.write("rules.toml", DUE)
    books = course.book("s001"), course.book("s002", ["2.1"])
    course.hand_in({"x_LATE_41_77001_hw1.ipynb": books[0], "s002.ipynb": books[1]})
    assert course.totals()[:2] == [2.7, 2]
    assert "not by how much" in course.problems("s001") and "(s002)" in course.problems("")
    course.write("rules.toml", DUE + "[handed_in]\ns001 = 2026-10-08\ns002 = 2026-10-06")
    assert course.totals()[:2] == [2.1, 1.8] and "handed_in" not in course.read("problems.csv")

    Path("sheet.csv").write_text(WORKSHEET, encoding="utf-8")
    course.write("rules.toml", DUE)
    course.hand_in(
        {f"Participant_5{n}_assignsubmission_file/a.ipynb": books[n - 1] for n in (1, 2)}
    )
    assert course.totals("--roster", "sheet.csv")[:2] == [3, 1.8]


@pytest.mark.parametrize(
    "rules, total",
    [
        ("", 3),
        ('attempt = "first"', 2),
        ('attempt = "last"', 1),
        (DUE.replace("= 10", "= 50"), 2),
        ('attempt = "last"\ndue = 2026-10-06\nlate_percent_per_day = 100', 3),
    ],
)
def test_which_attempt_counts(course, rules, total):
    course.assign(BLACKBOARD)
    course.write("rules.toml", rules)
    solved = [["2.1"], *[["1.1"]] * 4, ["1.1", "2.1"], ["1.1"]]
    books = {attempt(1, f"0{d}-09-00-00"): course.book("s001", s) for d, s in enumerate(solved, 1)}
    course.hand_in(books)
    assert course.totals()[0] == total and "Of 7 notebooks" in course.problems("s001")


def test_a_worksheets_time_is_for_the_upload_and_the_instructors_for_the_rest(course):
    course.assign(WORKSHEET)
    course.write("rules.toml", DUE)
    uploaded = {"Participant_51_assignsubmission_file/a.ipynb": course.book("s001", ["2.1"])}
    course.hand_in(uploaded | {"late/s001.ipynb": course.book("s001")})
    assert course.totals()[0] == 3 and "does not say when" in course.problems("")
    course.write("rules.toml", DUE + "[handed_in]\ns001 = 2026-10-12")
    assert course.totals()[0] == 2

    course.hand_in({"Élève Même_91_assignsubmission_file/a.ipynb": course.book("s001")})
    course.totals()
    assert "another assignment's" in course.problems("")


def test_waiving_lateness_does_not_settle_an_unreadable_notebook(course):
    course.assign(BLACKBOARD)
    course.write("overrides.csv", "id,item,points,reason\ns002,late,0,Ill")
    course.hand_in({"s001.ipynb": course.book("s001"), "s002.ipynb": "{"})
    assert course.totals()[1] == "unreadable"
    assert "u_2" not in course.read("upload/blackboard_gradebook.csv")


def test_an_attempt_that_is_not_run_is_named(course):
    course.assign(BLACKBOARD)
    course.hand_in({attempt(1, f"{day}-09-00-00"): course.book("s001") for day in range(10, 31)})
    assert course.totals()[0] == 3
    assert f"{attempt(1, '10-09-00-00')} was not run" in course.problems("s001")


def test_overrides_outlast_regrades_and_each_change_is_explained(course):
    course.assign(BLACKBOARD)
    assert json.loads(Path("hw1/assignment.json").read_bytes())["release"] == __version__
    course.hand_in({attempt(1, "06-09-00-00"): course.book("s001", ["2.1"])})
    assert course.totals()[0] == 2 and not course.table("changes.csv")
    mine = "id;item;points;reason\nu_1;1.1;0,5;Sign <b>slip\ns002;total;3;Excused\n"
    course.write("overrides.csv", mine)
    assert course.totals()[:2] == [2.5, "missing"]
    assert "u_2,6" in course.read("upload/blackboard_gradebook.csv")
    assert "Sign &lt;b&gt;slip" in course.read("feedback/hw1_s001.html")
    course.write("rules.toml", DUE)
    course.totals()
    course.hand_in({attempt(1, "06-09-00-00"): course.book("s001", ["1.1"])})
    assert "s001, ex 2.1: 2 -> 0" in course.grade()[1]
    changes = [" ".join(list(row.values())[1:]) for row in course.table("changes.csv")]
    assert changes[:5] == [
        "s001 ex 1.1 0 0.5 an override: Sign <b>slip",
        "s001 total 2 2.5 it follows from the other marks",
        "s002 total 0 3 an override: Excused",
        "s001 late 0 0.25 the due date, late rule or time of handing in changed",
        "s001 total 2.5 2.25 it follows from the other marks",
    ]
    assert changes[5] == f"s001 ex 2.1 2 0 {attempt(1, '06-09-00-00')} now counts"
    assert course.run("assign", "hw1", "1.1", "--overwrite")[0] == 0
    assert Path("hw1/overrides.csv").read_text(encoding="utf-8") == mine
    assert Path("hw1/rules.toml").read_text(encoding="utf-8") == DUE


@pytest.mark.parametrize(
    "file, text, words",
    [
        ("rules.toml", "due = 5 October", "cannot read"),
        ("rules.toml", 'due = "10/05/2026"', "must be a time"),
        ("rules.toml", "due = 2026-10-05T23:59:00Z", "no zone"),
        ("rules.toml", "atempt = 1", "Try attempt"),
        ("rules.toml", "late_percent_per_day = 10", "no due date"),
        ("rules.toml", "[numbers]\ndue = 2026-10-05", "Move that to the top"),
        ("rules.toml", DUE + "[extensions]\ns009 = 2026-10-09", "not in the class"),
        ("rules.toml", 'groups = [["s001", "s002"], ["u_1", "s003"]]', "s001 twice"),
        ("overrides.csv", "s001,1.1,1,Why", "must begin with"),
        ("overrides.csv", "id,item,points,reason\ns009,1.1,1,Why", "not in the class"),
        ("overrides.csv", "id,item,points,reason\ns001,1.2,1,Why", "Write one of ex 1.1"),
        ("overrides.csv", "id,item,points,reason\ns001,1.1,10,Why", "the most is 1"),
        ("overrides.csv", "id,item,points,reason\ns001,1.1,+1,Why", "Give the new mark"),
        ("overrides.csv", "id,item,points,reason\ns001,1.1,0,5,Why", "more cells"),
        ("overrides.csv", "id,item,points,reason\ns001,1.1,1,", "no reason"),
        ("overrides.csv", "id,item,points,reason\ns001,1.1,1,A\nu_1,ex 1.1,0,B", "the second"),
    ],
)
def test_a_mistake_in_the_instructors_files_stops_before_marking(course, file, text, words):
    course.assign(BLACKBOARD)
    course.write(file, text)
    course.hand_in({"s001.ipynb": course.book("s001")})
    code, said = course.grade()
    assert code == 2 and words in said and file in said and "Grading" not in said


def test_right_parts_earn_credit_except_in_the_first_format(course):
    course.run("assign", "hw1", "1.6")
    book = json.loads(Path("hw1/release/hw1.ipynb").read_bytes())
    right = course.right("1.6", "s001")
    book["cells"][-2]["source"] = f"answer = {right | {'cost': 1}}"
    course.hand_in({"s001.ipynb": json.dumps(book)})
    assert course.totals() == [round(4 * (1 - 1 / len(right)), 2)]
    course.write("rules.toml", "partial_credit = false")
    assert course.totals() == [0]
    course.write("rules.toml", "")
    stored = json.loads(Path("hw1/assignment.json").read_bytes())
    first = {key: stored[key] for key in ("name", "exercises", "roster")} | {"format": 1}
    course.write("assignment.json", json.dumps(first))
    assert course.totals() == [0]


def test_leaving_a_group_and_joining_it_again_are_explained(course):
    course.assign(BLACKBOARD)
    course.write("rules.toml", 'groups = [["s001", "s002"]]')
    course.hand_in({"s001.ipynb": course.book("s001")})
    assert course.totals() == [3, 3, "missing"]
    course.write("rules.toml", "")
    course.totals()
    course.write("rules.toml", 'groups = [["s001", "s002"]]')
    course.totals()
    whys = [row["why"] for row in course.table("changes.csv") if row["item"] == "ex 1.1"]
    assert whys == ["the work is now missing", "s001.ipynb now counts"]


def test_a_mistyped_id_can_be_accepted(course):
    course.assign(BLACKBOARD)
    course.hand_in({"s001.ipynb": course.book("s010")})
    assert course.totals()[0] == 0 and "[numbers]" in course.problems("s001")
    course.write("rules.toml", '[numbers]\ns001 = "s010"')
    assert course.totals()[0] == 3
    course.hand_in({"s001.ipynb": course.book("s001")})
    assert course.totals()[0] == 3


def test_written_answers_are_marked_on_one_page_and_join_the_total(course, browser):
    course.assign(BLACKBOARD, "--question", "3", "Why <i>so</i>?")
    heading, blank = json.loads(Path("hw1/release/hw1.ipynb").read_bytes())["cells"][-2:]
    text = "</pre><script>document.title = 'run'</script> Because."

    def hand_in(answer):
        stripped = [heading | {"id": "a", "metadata": {}}, cell("markdown", "b", answer)]
        books = course.book("s001", more=stripped), course.book("s002", more=[heading, blank])
        course.hand_in({"s001.ipynb": books[0], "s002.ipynb": books[1]})

    hand_in(text)
    assert course.totals() == ["to mark", 3, "missing"]
    assert "u_1" not in course.read("upload/blackboard_gradebook.csv")

    page = browser.new_page(offline=True)
    page.goto(Path("hw1/grades/written.html").resolve().as_uri())
    assert page.locator("pre").all_inner_texts() == [text] and page.title() != "run"
    page.get_by_label("Points").fill("2.5")
    page.get_by_label("Comment").fill('=Good, "mostly"')
    with page.expect_download() as download:
        page.get_by_role("button").click()
    download.value.save_as("hw1/written.csv")
    page.close()
    assert course.totals() == [5.5, 3, "missing"] and not course.problems("s001")
    assert ">=Good, &quot;mostly&quot;<" in course.read("feedback/hw1_s001.html")
    assert 'value="2.5"' in course.read("written.html")

    hand_in("On second thoughts.")
    course.totals()
    assert "changed since it was marked" in course.problems("s001")

    books = (
        course.book("s002", more=[heading, blank]),
        course.book("s002", [], [heading, cell("markdown", "b", "Added.")]),
    )
    course.hand_in({attempt(2, "05-09-00-00"): books[0], attempt(2, "06-09-00-00"): books[1]})
    assert course.totals()[1] == "to mark" and "Added." in course.read("written.html")
