"""Class lists as people save them, and submissions as they arrive."""

import io
import json
import zipfile

import pytest

from numopt_course.teaching import inbox
from numopt_course.teaching.assignment import Assignment
from numopt_course.teaching.files import Output, as_csv, file_name
from numopt_course.teaching.owners import sort_out
from numopt_course.teaching.roster import Student, read_roster

EXPECTED = [("007", "Élève Un"), ("s002", "Student Two")]
PLAIN = "ID,Name\n007,Élève Un\ns002,Student Two\n"


def roster(tmp_path, content, **options):
    path = tmp_path / "class.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [(student.id, student.name) for student in read_roster(path, **options)[0]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(tmp_path, encoding, separator):
    text = PLAIN.replace(",", separator).replace("\n", "\r\n")
    assert roster(tmp_path, text.encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "007,Élève Un\ns002,Student Two",
        "Numerical Methods, spring\n\n" + PLAIN + ",\n\nTotal: 2 students",
        'sep=;\nName;Student ID\nÉlève Un;="007"\n Student\u00a0Two ; s002\u200b',
        "ID,Name\r'007,E\u0301le\u0300ve Un\rs002,Student Two",
        "First name,Surname,ID number,Email address\nÉlève,Un,007,a@x\nStudent,Two,s002,b@x",
        "Student,ID,SIS User ID\n  Points Possible,,\nÉlève Un,51,007\nStudent Two,52,s002",
        "Last Name,First Name,Username,Student ID\nUn,Élève,007,\nTwo,Student,s002,",
    ],
)
def test_layouts(tmp_path, text):
    assert roster(tmp_path, text) == EXPECTED


def test_a_workbook_keeps_the_zeros_that_it_shows(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [("ID", "Name"), (7, "Élève Un"), ("s002", "Student Two")]:
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save(saved)
    assert roster(tmp_path, saved.getvalue()) == EXPECTED


def test_options_settle_what_cannot_be_guessed(tmp_path):
    raw = "Kod,Name\n1,Żółć\n".encode("cp1250")
    assert roster(tmp_path, raw, id_column="kod", encoding="cp1250") == [("1", "Żółć")]


@pytest.mark.parametrize(
    "text, words",
    [
        (PLAIN + "S002,Another", "duplicate: it is on lines 3 and 4"),
        (PLAIN + "---", "Line 4 has no ID"),
        (PLAIN + ",Nobody", "Line 4 has no ID"),
        (PLAIN + "1.23E+08,Long", "Line 4 .* reformatted"),
        (PLAIN + '"s3,Open', "Line 4 has a quotation mark"),
        ("Name,ID\nUn, Élève,007", "more cells than headings"),
        ("Who,What\nx,y", "--id-column"),
        ("ID,Name\n", "no students"),
        ("", "no students"),
        (b"\xd0\xcf\x11\xe0\0\0\0", "Save it"),
    ],
)
def test_bad_rosters_are_explained(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        roster(tmp_path, text)


def book(typed=""):
    return json.dumps({"cells": [{"cell_type": "code", "source": f'STUDENT = "{typed}"'}]})


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


CLASS = [
    Student("007", "Élève Un", ["e_un", "51"]),
    Student("s002", "Two, Student"),
    Student("1"),
    Student("a/b"),
]


def sort(tmp_path, files, roster=CLASS):
    """Who is credited with a notebook, and the files that match nobody."""
    (tmp_path / "in.zip").write_bytes(zipped(files))
    (tmp_path / "store").mkdir(exist_ok=True)
    found = inbox.Inbox(tmp_path / "store", tmp_path / "hw1").scan(tmp_path / "in.zip")
    submissions, strays = sort_out(Assignment("hw1", [], roster), [found])
    return [s for s in submissions if s.files], [stray.name for stray in strays]


@pytest.mark.parametrize(
    "name, owner",
    [
        ("007.ipynb", "007"),
        ("7.ipynb", "007"),
        ("all/007/work/Untitled.ipynb", "007"),
        ("HW1_S002 (1).IPYNB", "s002"),
        ("s002-hw1-final.ipynb.txt", "s002"),
        ("hw1_1.ipynb", "1"),
        ("hw1_a%2Fb.ipynb", "a/b"),
        ("section 1\\s002\\hw1.ipynb", "s002"),
        ("uneleve_LATE_51_987654_hw1_s002.ipynb", "007"),
        ("twostudent_1_987654_hw1-1.ipynb", "s002"),
        ("Student Two_4711_assignsubmission_file_/hw1_007.ipynb", "s002"),
        ("Some One_4712_assignsubmission_file/hw1_007.ipynb", "007"),
        ("Home_work_e_un_attempt_2026-01-02-03-04-05_hw1_s002.ipynb", "007"),
        ("123-456 - Eleve Un - Jan 2, 2026 1007 PM/hw1.ipynb", "007"),
        ("../../s002.ipynb", "s002"),
        ("/tmp/s002.ipynb", "s002"),
        ("s0020.ipynb", None),
        ("hw1 (1).ipynb", None),
    ],
)
def test_the_outermost_name_says_whose_a_file_is(tmp_path, name, owner):
    submissions, strays = sort(tmp_path, {name: book(), "__MACOSX/._007.ipynb": "x"})
    assert [s.student.id for s in submissions] == [owner] * bool(owner)
    assert len(strays) == (not owner)
    assert {path.name for path in tmp_path.iterdir()} == {"in.zip", "store"}


def test_a_loose_file_cannot_compete_with_a_students_own(tmp_path):
    submissions, strays = sort(tmp_path, {"007.ipynb": book(), "final.ipynb": book("007")})
    assert len(submissions[0].files) == 1 and strays == ["final.ipynb"]


@pytest.mark.parametrize(
    "files, expected",
    [
        ({"s1/hw1.ipynb": "s2"}, {"s1": "s1"}),
        ({"s1/hw1.ipynb": "s2", "s1/Untitled.ipynb": ""}, {"s1": "s1"}),
        ({"all/hw1_007.ipynb": "7", "all/s2.ipynb": ""}, {"007": "007", "s2": "s2"}),
        ({"hw1/s1/a.ipynb": "", "hw1/s2/b.ipynb": ""}, {"s1": "s1", "s2": "s2"}),
        ({"hw1_s1_final.ipynb": "s1", "hw1.ipynb": "s2"}, {"s1": "s1", "s2": "s2"}),
        ({"Student 1_47_assignsubmission_file/hw1.ipynb": "s1"}, {"Student 1": "s1"}),
    ],
)
def test_without_a_roster_the_name_is_the_id(tmp_path, files, expected):
    submissions, strays = sort(tmp_path, {name: book(id) for name, id in files.items()}, None)
    assert {s.student.id: s.variant for s in submissions} == expected and not strays


def test_a_bad_zip_costs_only_its_owner(tmp_path, monkeypatch):
    monkeypatch.setattr(inbox, "ZIP_LIMIT", 100_000)
    deep = zipped({"hw1.ipynb": book()})
    good = zipped({"again.zip": deep})
    for _ in range(4):
        deep = zipped({"again.zip": deep})
    bomb = zipped({f"{i}.ipynb": " " * 60_000 for i in range(9)})
    files = {"007.zip": bomb, "1.zip": deep, "a%2Fb.zip": b"PK\3\4 torn", "s002.zip": good}
    problems = {s.student.id: s.files[0].problem for s in sort(tmp_path, files)[0]}
    assert problems == {
        "007": "unpacks to too much",
        "1": "is inside too many other zips",
        "a/b": "cannot be read (BadZipFile)",
        "s002": "",
    }


@pytest.mark.parametrize("text", ["", "[]", '{"cells": 3}', "[" * 10**5, "<html>", "\0\1"])
def test_what_is_not_a_notebook_is_called_corrupt(tmp_path, text):
    assert "corrupt" in sort(tmp_path, {"007.ipynb": text})[0][0].files[0].problem


def test_a_link_is_not_followed(tmp_path):
    (tmp_path / "key.ipynb").write_text(book(), encoding="utf-8")
    (tmp_path / "in").mkdir()
    try:
        (tmp_path / "in/007.ipynb").symlink_to(tmp_path / "key.ipynb")
    except OSError:
        pytest.skip("this account cannot make links")
    (found,) = inbox.Inbox(tmp_path, tmp_path / "hw1").scan(tmp_path / "in")
    assert found.cells is None and "link" in found.problem


def test_names_and_cells_are_safe():
    assert file_name("hw1", '../a:*"', ".html") == "hw1_..%2Fa%3A%2A%22.html"
    assert len(file_name("hw1", "李" * 200, ".html").encode()) < 200
    assert as_csv([["=1", "@a", "007", -1]]).decode("utf-8-sig") == "'=1,'@a,007,-1\r\n"


def test_generated_files_are_replaced_but_edited_ones_are_not(tmp_path):
    Output(tmp_path, False).write({"a": b"1", "b": b"1", "c": b"1", "d": b"1"})
    for name in "bd":
        (tmp_path / name).write_bytes(b"mine")
    assert Output(tmp_path, False).write({"a": b"2", "b": b"1"}) == ["a"]
    assert {p.name: p.read_bytes() for p in tmp_path.glob("?")} == {
        "a": b"2",
        "b": b"mine",
        "d": b"mine",
    }
    with pytest.raises(FileExistsError, match="--overwrite"):
        Output(tmp_path, False).write({"a": b"3", "b": b"2"})
    assert (tmp_path / "a").read_bytes() == b"2"
