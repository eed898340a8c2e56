"""A table prints briefly, exports in full, and keeps text as text."""

import csv
import io
import math
import sys

import pytest

from numopt_course import Column, Table
from numopt_course.common.files import write_bytes, write_text


def small():
    layout = [Column("i", "d"), Column("x", ".3f"), Column("how", "s")]
    return Table(layout, [(1, 1 / 3, "go"), (2, None, "stop")])


def counting(n):
    return Table([Column("i", "d")], [(i,) for i in range(n)])


def saying(text):
    return Table([Column(text, "s")], [(text,)])


@pytest.mark.parametrize(
    ("style", "value", "text"),
    [
        (".6f", 0.0, "0.000000"),
        (".6f", -0.0, "0.000000"),
        (".6f", 0.001, "0.001000"),
        (".6f", -0.00099, "-9.9000e-04"),
        (".6f", 99999.5, "99999.500000"),
        (".6f", 1e5, "1.0000e+05"),
        (".1f", 1e-9, "1.00e-09"),
        (".6f", math.inf, "inf"),
        (".6f", math.nan, "nan"),
        (".2e", 12.0, "1.20e+01"),
        (".6g", 1e-4, "0.0001"),
        ("d", 1234567, "1234567"),
        ("s", 3, "3"),
        (".6f", None, "-"),
    ],
)
def test_cells(style, value, text):
    assert Column("x", style).text(value) == text


def test_text_has_numbers_on_the_right_and_words_on_the_left():
    assert str(small()).splitlines() == [
        "   i           x  how",
        "   1       0.333  go",
        "   2           -  stop",
    ]
    assert Column("a long heading", ".2e").width == Column("a long heading", "d").width == 14


def test_rows_and_columns():
    table = small()
    assert (len(table), list(table), table.column("how")) == (2, table.rows, ["go", "stop"])
    with pytest.raises(ValueError, match="no column 'y'.*'i', 'x', 'how'"):
        table.column("y")


@pytest.mark.parametrize("show", [str, Table._repr_html_])
def test_a_row_that_does_not_fit_the_columns_is_never_cut_silently(show):
    table = Table([Column("x")], [(1.0, 2.0)])
    for write in (show, Table.to_markdown):
        with pytest.raises(ValueError):
            write(table)


@pytest.mark.parametrize(
    ("n", "shown"),
    [(3, range(3)), (86, range(86)), (87, [*range(80), "…", *range(82, 87)])],
)
def test_a_long_table_loses_its_middle_whether_printed_whole_or_as_it_grows(n, shown, capsys):
    expected = ["i", *map(str, shown)]
    assert str(counting(n)).split() == expected
    assert counting(n)._repr_html_().count("<tr>") == len(expected)
    growing = counting(0)
    for i in range(n):
        growing.rows.append((i,))
        growing.print_newest()
    growing.print_rest()
    assert capsys.readouterr().out.split() == expected


def test_excerpts():
    table = counting(20)
    assert str(table.excerpt()).split() == "i 0 1 2 3 4 … 15 16 17 18 19".split()  # noqa: SIM905
    assert str(table.excerpt(2, 0)).split() == ["i", "0", "1", "…"]
    assert str(table.excerpt(0, 1)).split() == ["i", "…", "19"]
    assert "…" not in str(table)


@pytest.mark.parametrize(("n", "shown"), [(12, "abcdefghijkl"), (13, "abcdefg…jklm")])
def test_a_wide_table_loses_its_middle(n, shown):
    table = Table(Column(name) for name in "abcdefghijklm"[:n])
    assert str(table).split() == list(shown)
    assert table.to_csv().count(",") == n - 1


def test_exports_hold_every_row():
    table = counting(200).excerpt()
    assert table.to_csv().split() == ["i", *map(str, range(200))]
    assert table.to_markdown().count("\n") == 202
    assert table.to_latex().count(r"\\") == 201


def test_the_four_formats():
    table = small()
    assert table.to_csv() == f"i,x,how\n1,{1 / 3!r},go\n2,,stop\n"
    assert table.to_markdown() == (
        "| i | x | how |\n|--:|--:|:--|\n| 1 | 0.333 | go |\n| 2 | - | stop |\n"
    )
    assert table.to_latex().splitlines() == [
        r"\begin{tabular}{rrl}",
        r"\hline",
        r"i & x & how \\",
        r"\hline",
        r"1 & 0.333 & go \\",
        r"2 & - & stop \\",
        r"\hline",
        r"\end{tabular}",
    ]
    assert "<thead><tr><th>i</th><th>x</th><th>how</th></tr></thead>" in table._repr_html_()
    assert "<tr><td>1</td><td>0.333</td><td>go</td></tr>" in table._repr_html_()


def test_text_stays_text():
    assert saying("<b>&")._repr_html_().count("&lt;b&gt;&amp;") == 2
    assert saying("a|*b*\n$").to_markdown().count(r"| a\|\*b\* \$ |") == 2
    assert saying("5% x_1^\\[").to_latex().count(r"5\% x\_1\textasciicircum{}\textb") == 2


@pytest.mark.parametrize("text", ["=1+1", " +1", "-x", "@a", "\tx", "\rx"])
def test_a_spreadsheet_will_not_run_a_cell(text):
    assert saying(text).to_csv().count("'" + text) == 2


def test_csv_reads_back():
    table = Table([Column('a,"b"', "s"), Column("x")], [("two\nlines", -0.1)])
    assert list(csv.reader(io.StringIO(table.to_csv()))) == [['a,"b"', "x"], ["two\nlines", "-0.1"]]


@pytest.mark.parametrize(
    "write",
    [
        lambda path, **options: saying("σ").to_csv(path, **options),
        lambda path, **options: write_text(path, "σ\nσ\n", **options),
        lambda path, **options: write_bytes(path, "σ\nσ\n".encode(), **options),
    ],
)
def test_a_file_is_replaced_only_when_asked(write, tmp_path):
    path = tmp_path / "mine.csv"
    path.write_bytes(b"mine")
    with pytest.raises(FileExistsError, match="mine.csv already exists.*overwrite=True"):
        write(path)
    assert path.read_bytes() == b"mine"
    write(path, overwrite=True)
    assert path.read_bytes() == "σ\nσ\n".encode()


@pytest.mark.parametrize(("encoding", "printed"), [("ascii", "...\\u03c3"), ("cp437", "...σ")])
def test_rows_appear_at_once_on_any_console(encoding, printed, monkeypatch):
    screen = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(screen, encoding))
    table = Table([Column("how", "s")], [("…σ",)])
    table.print_newest()
    assert screen.getvalue().decode(encoding).split() == ["how", printed]
    table.rows.append(("plain",))
    table.print_newest()
    assert b"plain" in screen.getvalue()
