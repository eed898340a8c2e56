"""Each course system, from its list and download to the files that go back. All are synthetic."""

import csv
import io
import re
import zipfile
from datetime import datetime
from pathlib import Path

import pytest

from numopt_course.teaching.roster import read_roster
from numopt_course.teaching.uploads import read_time, read_upload

# Three students, of whom the first two share a name, and the third hands in nothing.
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (8),hw1 (9),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,6.00,(read only)
"Même, Élève",41,s001,user1,A,5,,
"Même, Élève",42,s002,user2,A,4,,
"Three, Student",43,s003,user3,A,3,,
"Student, Test",49,,0123456789abcdef0123456789abcdef01234567,A,,,
"""
CANVAS_SPLIT = """LastName;FirstName;ID;SIS User ID;SIS Login ID;Integration ID;Section;hw1 (9)
    Points Possible;;;;;;;6,00
Même;Élève;41;s001;user1;;A;
Même;Élève;42;s002;user2;;A;
Three;Student;43;;user3;;A;
Student;Test;49;;x;;A;
"""
CANVAS_NO_SIS = """Student,ID,SIS Login ID,Section
    Points Possible,,,
"Même, Élève",41,s001,A
"Même, Élève",42,s002,A
"Three, Student",43,s003,A
"""
MOODLE = """Vorname,Nachname,ID-Nummer,Institution,Abteilung,E-Mail-Adresse,Aufgabe: hw1 (Punkte),Zuletzt
Élève,Même,s001,,,u1@example.edu,-,1790000000
Élève,Même,s002,,,u2@example.edu,-,1790000000
Student,Three,s003,,,u3@example.edu,-,1790000000
"""  # noqa: E501
WORKSHEET = """Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 51,Élève Même,s001@example.edu,Submitted,,6.00,Yes,"Monday, 5 October 2026, 9:00 AM",-,
Participant 52,Élève Même,s002@example.edu,Submitted,,6.00,Yes,"Tuesday, 6 October 2026, 1:05 PM",-,
Participant 53,Student Three,s003@example.edu,No submission,,6.00,Yes,-,-,
"""
WORKSHEET_GERMAN = """ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Änderbar
Teilnehmer/in51,Élève Même,s001@example.edu,Abgegeben,,"6,00",Ja
Teilnehmer/in52,Élève Même,s002@example.edu,Abgegeben,,"6,00",Ja
Teilnehmer/in53,Student Three,s003@example.edu,Keine Abgabe,,"6,00",Ja
"""
BLACKBOARD = """Last Name\tFirst Name\tUsername\tStudent ID\tAvailability\thw1 [Total Pts: 6 Score] |77
Même\tÉlève\tu_1\ts001\tYes\tNeeds Grading
Même\tÉlève\tu_2\ts002\tYes\tNeeds Grading
Three\tStudent\tu_3\ts003\tYes\t
One_PreviewUser\tTeacher\tteacher_previewuser\t\tYes\t
"""  # noqa: E501
BRIGHTSPACE = """OrgDefinedId,Username,Last Name,First Name,hw1 Points Grade <Numeric MaxPoints:6>,\
End-of-Line Indicator
#s001,#user1,Même,Élève,,#
#s002,#user2,Même,"Élève,",,#
#,#user3,Three,Student,,#
"""
CLASSROOM = """Nom,Prénom,Adresse e-mail,hw1
Date,,,5 oct. 2026
Points,,,3
Même,Élève,s001@example.edu,
Même,Élève,s002@example.edu,
Three,Student,s003@example.edu,
"""

#: A list, and the name of student N's upload.
SYSTEMS = {
    "canvas": (CANVAS, "mêmeélève_4{n}_7700{n}_hw1.ipynb"),
    "canvas, split names": (CANVAS_SPLIT, "mêmeélève_4{n}_7700{n}_hw1-1.ipynb"),
    "canvas, no SIS IDs": (CANVAS_NO_SIS, "mêmeélève_4{n}_7700{n}_hw1.ipynb"),
    "canvas, anonymous": (CANVAS, "anon_aB{n}xy_7700{n}_hw1.ipynb"),
    "moodle": (MOODLE, "Élève Même_5{n}_assignsubmission_file_/hw1.ipynb"),
    "moodle worksheet": (WORKSHEET, "Élève Même_5{n}_assignsubmission_file_hw1.ipynb"),
    "moodle worksheet, blind": (WORKSHEET, "Participant_5{n}_assignsubmission_file/hw1.ipynb"),
    "moodle worksheet, German": (WORKSHEET_GERMAN, "Élève Même_5{n}_assignsubmission_file/a.ipynb"),
    "blackboard": (BLACKBOARD, "Home_work_u_{n}_attempt_2026-10-05-09-00-00_hw1.ipynb"),
    "brightspace": (BRIGHTSPACE, "15{n}-35 - Élève Même - Oct 5, 2026 900 AM/hw1.ipynb"),
    "brightspace, flat": (BRIGHTSPACE, "15{n}-35 - Élève Même - Oct 5, 2026 900 AM - hw1.ipynb"),
    "classroom": (CLASSROOM, "hw1/hw1 ({n}) - Élève Même.ipynb"),
}


def imported(system, text):
    """The marks that the system's importer would take from a file, by the rules that it has."""
    headings, *rows = csv.reader(io.StringIO(text))
    assert all(len(row) == len(headings) for row in rows)
    column = -1
    if system == "canvas":
        assert headings[:2] == ["Student", "ID"] or headings[:3] == ["LastName", "FirstName", "ID"]
        assert len(headings) >= 4 and headings[-2] == "Section"
        assert headings[-1] in ("hw1 (9)", "hw1") and rows.pop(0)[0] == "    Points Possible"
        key = headings.index("ID")
    elif system == "moodle":
        key = headings.index("ID-Nummer")
    elif system == "moodle worksheet":
        key, column = 0, 4
        assert headings in (
            next(csv.reader([w])) for w in _first_lines(WORKSHEET, WORKSHEET_GERMAN)
        )
        assert "'-" not in text
    elif system == "blackboard":
        assert headings[-1].endswith("|77")
        key = headings.index("Username")
    else:
        assert headings[-2:] == ["hw1 Points Grade", "End-of-Line Indicator"]
        assert {row[-1] for row in rows} == {"#"}
        key, column = headings.index("OrgDefinedId"), -2
    return {row[key][-1]: float(row[column].replace(",", ".")) for row in rows}


def _first_lines(*texts):
    return [text.splitlines()[0] for text in texts]


@pytest.mark.parametrize("case", SYSTEMS)
def test_a_class_goes_from_download_to_upload(course, case):
    roster, name = SYSTEMS[case]
    system = case.partition(",")[0]
    course.assign(roster)
    books = {1: course.book("s001"), 2: course.book("s002", ["2.1"])}
    course.hand_in({name.format(n=n): book for n, book in books.items()} | {"index.html": "<p>"})
    assert course.totals() == [3, 2, "missing"]
    assert not [row for row in course.table("problems.csv") if row["file"] and not row["id"]]
    if system == "classroom":
        assert "cannot import" in course.problems("") and not Path("hw1/grades/upload").exists()
        return
    scale = 1 if roster in (MOODLE, CANVAS_NO_SIS) else 2
    text = course.read(f"upload/{system.replace(' ', '_')}_gradebook.csv")
    assert imported(system, text) == {"1": 3 * scale, "2": 2 * scale} and "Quiz" not in text
    if system != "blackboard":
        with zipfile.ZipFile(f"hw1/grades/upload/{system.split()[0]}_feedback.zip") as archive:
            for n, entry in enumerate(archive.namelist(), 1):
                assert entry == re.sub(r"(hw1(-1)?|a)\.ipynb", "feedback.html", name.format(n=n))
                assert f"{4 - n} of 3 points" in archive.read(entry).decode()
            assert n == 2


def test_blackboard_gets_no_gradebook_until_its_column_is_known(course):
    course.assign(BLACKBOARD.replace("hw1 [", "Homework 1 ["))
    course.hand_in({"s001.ipynb": course.book("s001")})
    course.totals()
    assert "'Homework 1'" in course.problems("") and not Path("hw1/grades/upload").exists()
    course.write("rules.toml", 'column = "homework 1"\nzero_if_missing = true')
    course.totals()
    text = course.read("upload/blackboard_gradebook.csv")
    assert imported("blackboard", text) == {"1": 6, "2": 0, "3": 0}


def test_any_id_of_ones_own_counts_but_never_a_classmates(course):
    course.assign(CANVAS)
    books = {
        "a_41_77001_x.ipynb": "USER1",
        "b_42_77002_x.ipynb": "s001",
        "c_43_77003_x.ipynb": "43",
    }
    course.hand_in({name: course.book(typed) for name, typed in books.items()})
    assert course.totals() == [3, 0, 3]
    assert "gives the ID s001" in course.problems("s002") and "1.1, 2.1" in course.problems("s002")


def test_a_class_that_typed_other_ids_is_not_marked_until_that_is_settled(course):
    course.assign("ID,Name,Kod\n41,Student One,s001\n42,Student Two,s002\n")
    course.hand_in({"41.ipynb": course.book("s001"), "42.ipynb": course.book("s002", ["2.1"])})
    code, text = course.grade()
    assert code == 2 and '--id-column "Kod"' in text and "--numbers-from typed" in text
    assert not Path("hw1/grades/gradebook.csv").exists()
    assert course.totals("--numbers-from", "typed") == [3, 2]
    assert course.totals("--roster", "class.csv", "--id-column", "Kod") == [3, 2]

    course.hand_in({"41.ipynb": course.book("s001"), "42.ipynb": course.book("s001")})
    course.totals("--numbers-from", "typed")
    assert "also used by 42" in course.problems("41")

    course.hand_in({"s001.ipynb": course.book("s001"), "s002.ipynb": course.book("s002")})
    assert "match nobody" in course.grade()[1]


def test_ids_that_were_handed_out_still_count_with_a_new_list(course):
    course.assign("ID,Email\ns001,u1@example.edu\ns002,u2@example.edu\n")
    Path("new.csv").write_text(WORKSHEET.replace("s00", "u"), encoding="utf-8")
    course.hand_in({"Participant_51_assignsubmission_file/hw1.ipynb": course.book("s001")})
    assert course.totals("--roster", "new.csv") == [3, "missing", "missing"]


@pytest.mark.parametrize(
    "name, roster, rules",
    [
        ("team1_41_77001_hw1_s001_s002.ipynb", CANVAS, ""),
        ("team1_41_77001_hw1.ipynb", CANVAS, 'groups = [["user1", "s002"]]'),
        ("A-Student One_9_assignsubmission_file/a.ipynb", "ID,Group\ns001,A\ns002,A\ns3,B", ""),
        ("Team 1_9_assignsubmission_file/a.ipynb", "ID,Group\ns001,Team 1\ns002,Team 1\ns3,B", ""),
    ],
)
def test_a_group_shares_its_mark_whoever_s_id_it_typed(course, name, roster, rules):
    course.assign(roster)
    course.write("rules.toml", rules)
    course.hand_in({name: course.book("s002", ["2.1"])})
    assert course.totals() == [2, 2, "missing"] and "with s001" in course.problems("s002")


def test_a_moodle_groups_number_is_not_taken_for_a_participants(course):
    course.assign(WORKSHEET.replace("No submission,,6.00,Yes,-", ",,6.00,Yes,9 Oct 2026 9:00"))
    rules = 'due = 2026-10-06\nlate_percent_per_day = 10\ngroups = [["s001", "s002"]]'
    course.write("rules.toml", rules)
    for number in (53, 9):
        course.hand_in({f"Blue_{number}_assignsubmission_file/a.ipynb": course.book("s001")})
        assert course.totals() == [3, 3, "missing"]
        assert "another assignment" not in course.problems("")


@pytest.mark.parametrize("name", ["Élève Même", "Participant"])
def test_another_assignments_worksheet_is_reported_and_its_times_are_not_used(course, name):
    course.assign(WORKSHEET)
    course.write("rules.toml", "due = 2026-10-01\nlate_percent_per_day = 10")
    course.hand_in({f"{name}_71_assignsubmission_file/a.ipynb": course.book("s001")})
    assert course.totals() == [3, "missing", "missing"]
    assert "another assignment" in course.problems("") and "not say when" in course.problems("")


def test_moodle_work_without_a_time_points_to_the_worksheet(course):
    course.assign(WORKSHEET)
    course.write("rules.toml", "due = 2026-10-01\nlate_percent_per_day = 10")
    book = course.book("s003")
    for name in ("Student Three_53_assignsubmission_file/a.ipynb", "s003.ipynb"):
        course.hand_in({name: book})
        assert course.totals() == ["missing", "missing", 3]
        assert ("give it as --roster" in course.problems("")) == ("assignsubmission" in name)


def test_a_dash_in_a_brightspace_name_does_not_hide_the_time():
    upload = read_upload("15-35 - Student One - Two - Oct 6, 2026 900 AM - a - 2026.ipynb", "hw1")
    assert (upload.name, upload.rest) == ("Student One - Two", "a - 2026.ipynb")
    assert upload.time == datetime(2026, 10, 6, 9)


def test_an_upload_that_may_be_someone_elses_is_queried(course):
    course.assign(CANVAS)
    book = course.book("s001")
    course.hand_in({"team1_41_77001_hw1.ipynb": book, "late_99_77002_hw1_s001.ipynb": book})
    assert course.totals() == [3, "missing", "missing"]
    assert "If that is a group" in course.problems("s001")
    assert "different accounts" in course.problems("s001")


@pytest.mark.parametrize(
    "roster, own, other",
    [
        (CANVAS, "नमूनाछात्र_41_770_a.ipynb", "threestudent_99_77002_a.ipynb"),
        (CANVAS, "anon_aB1_77001_MATH301.ipynb", "s009_2026_1005_a.ipynb"),
        (BLACKBOARD, *(f"hw_1_{u}_attempt_2026-10-05-09-00-00_a.ipynb" for u in ("u_1", "k_u_3"))),
    ],
)
def test_someone_who_is_not_on_the_list_is_not_taken_for_one_who_is(course, roster, own, other):
    course.assign(roster)
    course.hand_in({own: course.book("s001"), other: course.book("s010")})
    assert course.totals() == [3, "missing", "missing"]
    assert other in course.read("problems.csv")


@pytest.mark.parametrize("most, mark", [("1,000.00", "1000"), ("12,5", "12,5"), ("0.00", "3")])
def test_marks_go_back_on_the_columns_own_scale(course, most, mark):
    course.assign(CANVAS.replace("6.00", f'"{most}"'))
    course.hand_in({"s001.ipynb": course.book("s001")})
    course.totals()
    assert [row["hw1 (9)"] for row in course.table("upload/canvas_gradebook.csv")] == [most, mark]


def test_two_lists_with_no_id_in_common_are_joined_by_name(course):
    course.assign('Student,ID,Section\n"One, Student",41,A\n')
    Path("new.csv").write_text("ID,Name\ns001,Student One\n", encoding="utf-8")
    course.hand_in({"onestudent_41_77001_a.ipynb": course.book("s001")})
    assert course.totals("--roster", "new.csv") == [3]
    assert course.table("upload/canvas_gradebook.csv")[1]["hw1"] == "3"


@pytest.mark.parametrize(
    "text, expected",
    [
        ("2026-10-05-09-00-01", datetime(2026, 10, 5, 9, 0, 1)),
        ("May 18, 2025 1224 PM", datetime(2025, 5, 18, 12, 24)),
        ("Oct 5, 2026 1205 AM", datetime(2026, 10, 5, 0, 5)),
        ("5 October 2026 2130", datetime(2026, 10, 5, 21, 30)),
        ("Monday, 5 October 2026, 9:00 PM", datetime(2026, 10, 5, 21)),
        ("05-10-2026 0900", None),
        ("Montag, 5. Oktober 2026, 09:00", None),
        ("-", None),
    ],
)
def test_a_time_is_read_only_if_it_cannot_be_mistaken(text, expected):
    assert read_time(text) == expected


def test_an_old_excel_workbook_is_read(tmp_path):
    xlwt = pytest.importorskip("xlwt")
    book = xlwt.Workbook()
    page = book.add_sheet("class")
    for i, row in enumerate([("ID", "Name"), (1234, "Élève Un")]):
        for j, cell in enumerate(row):
            page.write(i, j, cell)
    book.save(tmp_path / "class.xls")
    (student,) = read_roster(tmp_path / "class.xls").students
    assert (student.id, student.name) == ("1234", "Élève Un")
