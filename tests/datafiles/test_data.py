"""Reading data files as people save them. All data here is synthetic."""

import datetime
import importlib.util
import math

import openpyxl
import pytest

from numopt_course import read_data
from numopt_course.datafiles import workbook

COLUMNS = [[0, 0.5, 1], [1250.5, -2.25, 0.003]]
CLEAN = "t,y\n0,1250.5\n0.5,-2.25\n1,3e-3\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, saved_as="utf-8", **options):
        path = tmp_path / "run.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(saved_as))
        return read_data(path, **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n\n,,\n"),
        "," + CLEAN.replace("\n", "\n,"),
        *(CLEAN.replace(",", gap) for gap in ["\t", " ", "    ", " , ", ",\t", "|", ";"]),
        *(EUROPEAN.replace(";", gap) for gap in [";", "\t", "  "]),
        "sep=;\n" + EUROPEAN,
        EUROPEAN.replace("1250", "1.250"),
        EUROPEAN.replace("1250", "1\u00a0250").replace("-2", "−2"),
        CLEAN.replace("1250.5", '"1,250.5"'),
        '"t", "y"\n"0", "1250,5"\n, \n"0,5", "-2,25"\n"1", "3e-3"',
        "Lab 3, decay\n" + CLEAN,
        "Run 3 of 4\nGain;25\n\n" + EUROPEAN,
        "Decay,,\n" + CLEAN.replace("y\n", "y\ns,µV\n"),
        CLEAN.replace("y\n", "y\nfortnights,cells\n"),
        "Title\n# " + CLEAN.replace("\n1,", '\n# a "remark\n1,'),
        "```\n" + CLEAN + "```",
        CLEAN.replace("t,y", "T (s)  Y [V]").replace(",", " "),
        CLEAN.replace("t,y", "t,y,note").replace("5\n", '5,"a, b\nc"\n'),
    ],
)
def test_every_form_gives_the_clean_result(read, text):
    data = read(text)
    assert [data["t"].tolist(), data["y"].tolist()] == COLUMNS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    data = read(EUROPEAN.replace("y\n", "Höhe\ns;µm\n"), encoding)
    assert (data.names, data.label(1)) == (("t", "Höhe"), "Höhe (µm)")
    assert [column.tolist() for column in data] == COLUMNS


def test_no_header(read):
    t, y = read("Run 3 of the decay, bench 12\n" + CLEAN[4:])
    assert [t.tolist(), y.tolist()] == COLUMNS


def test_names_with_spaces(read):
    assert read("Elapsed time   Cell voltage\n0 1\n1 2").names == ("Elapsed time", "Cell voltage")


def test_every_line_is_accounted_for(read):
    data = read("Title\nBench\nt,y\ns,V\n0,1\n\n# paused\n1,2\n")
    assert list(data.lines) == [5, 8]
    assert repr(data).splitlines() == [
        "run.csv: 2 rows; column 1 't', column 2 'y'.",
        "Line 3 gives the names.",
        "Line 4 gives the units.",
        "Not data (a title, comments or a footer): lines 1-2, 7.",
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *(
            (f"t,y\n0,1\n\n1,{cell}\n2,3", r"line 4, column 2 \(y\)")
            for cell in ["", "n/a", "NaN", "inf", "1e999", "1_0", "2 V", "1.2.3", "45%"]
        ),
        ("t,y\n#DIV/0!,1\n1,2\n2,3", "line 2, column 1"),
        ("t,y\nn/a,n/a\n1,2\n2,3", "line 2, column 1"),
        ("t,y\n0,oops\n1,2\n2,3", "line 2, column 2"),
        ("oops,1\n1,2\n2,3", "line 1, column 1"),
        ("t,y,z\n0,1,\noops,,\n1,2,3\n2,3,4\n3,4,5", "line 3, column 1"),
        ("t,y\n0,1\nu,v\n1,2\n2,3\n3,4", "line 3, column 1"),
        ("t y\n0 1\n1\n2 3", "Line 3 .* column 2 is missing"),
        ("t,y\n0,1\n1,2,5\n2,3", "Line 3 .* column 3 is extra"),
        ("t,y\n0,5,1,25\n1,5,2,5", "Line 1 names 2 columns.* semicolons"),
        ("id,t,y\na,0,1\nb,1,2\nTotal,1,3", "Line 4, column 1 says 'Total'"),
        ('t,y,note\n0,1,"5 inch\n1,2,ok\n2,3,ok', "Line 2 has a quotation mark"),
        ("t\ty\n0\t1,234\n1\t2,345", "line 2, column 2.* 1.234 or 1234"),
        ("t;y\n0;998\n1;1.002", "line 3, column 2.* 1.002 or 1002"),
        ("t;y\n0;1,5\n1;2.5", "line 3, column 2.* another decimal mark"),
        ("t,y\n0 s,1 V\n1 s,2 V\n2 s,3 A", "line 4, column 2.* not in V"),
        ("t,y\n", "only the words on line 1"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
    ],
)
def test_a_fault_is_named_and_no_row_is_dropped(read, text, words):
    with pytest.raises(ValueError, match=words):
        list(read(text))


def test_options_settle_what_is_in_doubt(read):
    text = "t\ty\n0\t1,234\n1\t2,345\nthe end"
    assert read(text, skip=[4], decimal=",")["y"].tolist() == [1.234, 2.345]
    assert read(text, skip=[4], decimal=".")["y"].tolist() == [1234, 2345]
    assert read("путь:y\n1:2", "cp1251", encoding="cp1251", delimiter=":")["путь"].tolist() == [1]


def test_choosing_columns(read):
    data = read("date,t,T,v,v\n2024-01-05,1,2,3,4\n2024-01-06,5,6,7,8")
    assert (data.numeric, data["t"][0], data["T"][0], data[-1][0]) == ((1, 2, 3, 4), 1, 2, 4)
    for column, words in [("v", "2 columns"), ("dat", "Did you mean 'date'"), (5, "only 5")]:
        with pytest.raises(ValueError, match=words):
            data[column]


def test_a_fault_far_down_a_long_file(read):
    data = read("t,y\n" + "1.5,2\n" * 25_000 + "1.5,x\n")
    assert len(data["t"]) == 25_001
    with pytest.raises(ValueError, match="line 25002, column 2"):
        data["y"]


def test_workbook(tmp_path, monkeypatch):
    path, book = tmp_path / "run.xlsx", openpyxl.Workbook()
    book.active.append(["Notes on the run"])
    sheet = book.create_sheet("Run 2")
    for row in [["Decay"], [], [None, "t", "y"], [None, 0, 1.234], [None, "0,5", 998], ["", "=B5"]]:
        sheet.append(row)
    book.save(path)
    assert [c.tolist() for c in read_data(path, skip=[6])] == [[0, 0.5], [1.234, 998]]
    with pytest.raises(ValueError, match="line 6.*=B5"):
        read_data(path)["t"]
    with pytest.raises(ValueError, match="sheets are Sheet, Run 2"):
        read_data(path, sheet="Run 9")
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(ValueError, match="needs openpyxl"):
        read_data(path)


def saved_as_large(rows, path, monkeypatch):
    book = openpyxl.Workbook()
    book.active.title = "Empty"
    sheet = book.create_sheet("Run")
    for row in rows:
        sheet.append(row)
    book.save(path)
    monkeypatch.setattr(workbook, "LARGE", 0)
    return path


def test_a_large_plain_workbook_is_read_by_the_quick_reader(tmp_path, monkeypatch):
    day = datetime.date(2024, 1, 5)
    rows = [[], [None, "Decay"], [], [None, "t", "y", "day"], [None, 0, 1.234, day], []]
    rows += [[None, "0,5", 998, day], [None, 1e19, -1e-21, day], [None, 2, None, day]]
    path = saved_as_large(rows, tmp_path / "run.xlsx", monkeypatch)
    monkeypatch.delattr(openpyxl, "load_workbook")
    data = read_data(path, skip=[9])
    assert (data.names, list(data.lines)) == (("t", "y", "day"), [5, 7, 8])
    assert (data["t"].tolist(), data["y"].tolist()) == ([0, 0.5, 1e19], [1.234, 998, -1e-21])
    assert math.isnan(read_data(path)["y"][-1])


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A2"])
def test_a_large_workbook_loses_no_row_of_errors_or_formulas(cell, tmp_path, monkeypatch):
    rows = [["t", "y"], [0, 1], [cell, cell], [2, 3], [4, 5]]
    with pytest.raises(ValueError, match=f"line 3.*{cell}"):
        list(read_data(saved_as_large(rows, tmp_path / "run.xlsx", monkeypatch)))


def test_row_numbers_without_a_heading_are_not_taken_for_data(tmp_path):
    path, lines = tmp_path / "r.txt", ['"t" "v"', '"1" 0 5.1', '"2" 0.5 3.0', '"3" 1 1.9']
    path.write_text("\n".join(lines).replace(" ", "\t"), encoding="utf-8")
    assert read_data(path)["t"].tolist() == [0, 0.5, 1]
    path.write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(ValueError, match="Line 1 has 2 words above 3 columns, and column 1"):
        read_data(path)
    assert read_data(path, skip=[1])[2].tolist() == [5.1, 3.0, 1.9]
