"""``numopt fit``, on synthetic data."""

import csv
import math
from pathlib import Path

import pytest

from numopt_course.cli import main

DECAY = ["A*exp(-lambda*x)", "A=1", "lambda=0.1"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [(t, 5 * math.exp(-t / 2)) for t in range(8)]
    Path("two.csv").write_text("t,v\n" + "".join(f"{t},{v}\n" for t, v in rows), encoding="utf-8")
    wide = ",id,time (s),u,signal,error\n" + "".join(
        f"{9 - t},s00{t},{t},{t * t},{v},0.1\n" for t, v in rows
    )
    Path("wide.csv").write_text(wide, encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["two.csv", *DECAY], [5, 0.5]),
        (["two.csv", "A*exp(-k*t)", "A", "=", "1,", "k=1", "--method", "amoeba"], [5, 0.5]),
        (["two.csv", "-A*exp(k*s)", "A=-1", "--table", "k=-1"], [-5, -0.5]),
        (["two.csv", "b(1)*exp(-b(2)*x)", "b(1)=1", "b2=1", "--skip", "2-3,5"], [5, 0.5]),
        (["two.csv", "a + b*log(x)", "a=1", "b=1", "-x", "v"], [2 * math.log(5), -2]),
        (["two.csv", "A*exp(-k*x)"], [5, 0.5]),
        (["two.csv", "A*exp(-k*t)", "k=1"], [5, 0.5]),
        (["two.csv", "A*exp(-k*x) + c", "--fixed", "c=0", "--bounds", "k=0:"], [5, 0.5, 0]),
        (["wide.csv", *DECAY, "--y", "5", "--sigma", "6", "--sigma-x", "6"], [5, 0.5]),
        (["wide.csv", *DECAY, "--y", "Signal", "--sigma", "error"], [5, 0.5]),
        (["wide.csv", *DECAY, "--x", "3", "--y", "5"], [5, 0.5]),
        (["wide.csv", "A*exp(-k*u/(time + 1e-99))", "A=1", "k=1"], [5, 0.5]),
        (["wide.csv", "a*x1^2 + b*x2", "a=2", "b=1", "-x", "3", "-x", "5", "-y", "u"], [1, 0]),
    ],
)
def test_fits(words, expected):
    assert main(["fit", *words, "--csv", "out.csv"]) == 0
    with open("out.csv", encoding="utf-8") as file:
        found = [float(row["value"]) for row in csv.DictReader(file)]
    assert found == pytest.approx(expected, abs=1e-4)


def test_prints_and_draws_without_overwriting(capsys):
    words = ["fit", "two.csv", *DECAY, "--plot", "fit.png"]
    Path("fit.png").write_bytes(b"mine")
    assert (main(words), Path("fit.png").read_bytes()) == (2, b"mine")
    assert main([*words, "--overwrite"]) == 0
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")
    lines = capsys.readouterr().out.splitlines()
    assert "Using x = t, y = v." in lines
    assert ["lambda", "0.5"] in [line.split()[:2] for line in lines]


def test_no_success_is_status_1(capsys):
    assert main(["fit", "two.csv", "a*b*x", "a=1", "b=1"]) == 1
    assert "cannot determine a, b" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["none.csv", *DECAY], "none.csv"),
        (["two.csv", *DECAY, "--bounds", "A=5"], "NAME=LOW:HIGH"),
        (["two.csv", "A*x", "A=0,5"], "NAME=NUMBER"),
        (["two.csv", "A*x", "A=1", "A=2"], "two starting values"),
        (["two.csv", "2x", "A=1"], "character 2"),
        (["two.csv", "A/x", "A=1"], "infinite in line 2"),
        (["two.csv", *DECAY, "-y", "0"], "count from 1"),
        (["two.csv", *DECAY, "-x", "1", "-y", "t"], "both x and y"),
        (["wide.csv", *DECAY, "-x", "id"], "line 2, column 2"),
        (["two.csv", *DECAY, "--csv", "two.csv", "--overwrite"], "is the data file"),
    ],
)
def test_bad_input_is_status_2(words, message, capsys):
    assert main(["fit", *words]) == 2
    assert message in capsys.readouterr().err


def line_through(text, *words):
    Path("run.csv").write_text(text, encoding="utf-8")
    assert main(["fit", "run.csv", "a*x + b", *words, "--csv", "out.csv", "--overwrite"]) == 0
    with open("out.csv", encoding="utf-8") as file:
        return [float(row["value"]) for row in csv.DictReader(file)]


def rows(pattern, count=6):
    return "".join(pattern.format(t=t, y=2 * t + 1, other=t * t) + "\n" for t in range(count))


@pytest.mark.parametrize(
    ("text", "words", "said"),
    [
        ("t,,y,z\n" + rows("{t},,{y},{other}"), ["--x", "1", "--y", "3"], "y = y"),
        ("t,,u,z\n" + rows("{t},,{y},{other}"), ["--x", "1", "--y", "2"], "Column 2 is empty"),
        ("time,T,RH\n" + rows("10:00:0{t},{y},{other}"), [], "seconds since 10:00:00"),
        ("t1,y1,t2,y2\n" + rows("{t},{y},{t},9", 3) + rows(",,{t},9", 9), [], "y = y1"),
        ("X,CH1,Start,Increment\nSequence,Volt,0,1\n" + rows("{t},{y}"), [], "x = time"),
        ("t,y\n" + rows("{t},{y}") + "6,-9999\n", ["--missing", "-9999"], "1 missing"),
        ("t,y\n-1,n/a\n" + rows("{t},{y}"), ["--nan-policy", "omit"], "1 missing"),
        ("d,y\n" + rows("1{t}/02/2024,{y}", 3), ["--day-first"], "days since 10/02/2024"),
    ],
)
def test_the_right_columns_are_fitted_and_named(text, words, said, capsys):
    assert line_through(text, *words) == pytest.approx([2, 1])
    out = capsys.readouterr().out
    assert said in out
    assert "\na = 2\nb = 1\n" in out


def test_a_suspect_code_is_the_last_thing_said_of_the_fit(capsys):
    line_through("t,y\n" + rows("{t},{y}") + "6,-99.99\n")
    assert "--missing -99.99" in capsys.readouterr().out.splitlines()[-2]


def test_the_report_in_text_and_latex(capsys):
    Path("run.csv").write_text("0,100\n1,62\n2,36\n3,23\n4,13\n", encoding="utf-8")
    words = ["run.csv", "A*exp(-k*x)", "--derive", "tau=1/k", "--latex", "fit.tex"]
    assert main(["fit", *words]) == 0
    assert "tau = 2.003 ± 0.036" in capsys.readouterr().out
    assert r"$\tau = 2.003 \pm 0.036$" in Path("fit.tex").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("No.,Time (s),U\n" + rows("1{t},{t},{y}"), "x = Time (s), y = U"),
        ("Station,Year,U\n" + rows("7,{t},{y}"), "x = Year, y = U"),
        ("Year,Time,U\n" + rows("2024,{t},{y}"), "x = Time, y = U"),
        ("Time,Record,millis,U\n" + rows("10:00:0{t},{t},{t}000,{y}"), "x = Time (s), y = U"),
        ("Time,Date,U\n" + rows("10:00:0{t},2024-05-01,{y}"), "x = Time (s), y = U"),
        ("Date,U\n" + rows("2025031{t},{y}"), "days since 2025-03-10"),
        ("t0 = 0\ndt = 1\nCH1,CH2\n" + rows("{y},{other}"), "x = time, y = CH1"),
        ("YY,MM,DD,hh,mm,U\n" + rows("2025,06,14,0{t},00,{y}"), "x = hh, y = U"),
        ("Year,mm,U\n" + rows("{t},{y},{other}"), "x = Year, y = mm"),
        ("No.,Time\n" + rows("{t},{y}"), "x = No., y = Time"),
        ("No.,U,t (°C)\n" + rows("{t},{y},{other}"), "x = No., y = U"),
    ],
)
def test_the_default_columns_are_the_time_and_what_was_measured(text, said, capsys):
    assert line_through(text) == pytest.approx([2, 1])
    out = capsys.readouterr().out
    assert said in out
    assert "Warning" not in out


def test_packed_dates_run_on_over_the_end_of_a_month(capsys):
    text = "Date,U\n20250130,1\n20250131,3\n20250201,5\n20250202,7\n"
    assert line_through(text) == pytest.approx([2, 1])
    Path("run.csv").write_text(text + "20251302,9\n", encoding="utf-8")
    assert main(["fit", "run.csv", "a*x + b"]) == 2
    assert "line 6" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("U,I,Time\n" + rows("{t},{y},{other}"), "The times in column 3 are not used. See --x."),
        ("when,U,I\n" + rows("Mar 28 10:0{t},{t},{y}"), "The times in column 1 are not used: 'Mar"),
        ("t,RH,U\n" + rows("{t},4{t}/100,{y}"), "Passed over column 2: '40/100' is not a number."),
        ("t,x\n" + rows("{y},{t}"), "The times in column 1 are taken as y"),
        ("Sample rate: 10 Hz\nU,I\n" + rows("{t},{y}"), "The times that the header gives are not"),
        ("Year,Month,U\n" + rows("{t},1,{y}") + "5,2,11\n", "The times in column 2 are not used"),
        ("a,0,1,5,5,5\nb,1,3,5,5,5\nc,2,5,5,5,5\n", "The table seems to lie on its side"),
        ("##YFACTOR=0.001\n" + rows("{t},{y}"), "Line 1 gives a factor of 0.001"),
        ("t,U\n" + 2 * rows("{t},{y}"), "The time goes back in line 8"),
    ],
)
def test_a_default_that_may_not_be_meant_is_warned_of(text, warning, capsys):
    assert line_through(text) == pytest.approx([2, 1])
    assert capsys.readouterr().out.count(f"Warning: {warning}") == 1


def test_a_default_y_that_never_changes_is_warned_of(capsys):
    assert line_through("t,Range,U\n" + rows("{t},10,{y}")) == pytest.approx([0, 10], abs=1e-9)
    assert "Warning: Column 2 is taken as y, but it never changes" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("t,x\n" + rows("{t},{y}"), "--x 1 --y 2"),
        ("Sample rate: 1 Hz\nU,I\n" + rows("{y},{other}"), "--x time"),
        ("t,U\n" + rows("{t},{y}") + rows("{t},{other}"), "--skip 8-13"),
    ],
)
def test_the_advice_in_such_a_warning_works(text, advice, capsys):
    line_through(text)
    assert advice in capsys.readouterr().out
    assert line_through(text, *advice.split()) == pytest.approx([2, 1])
    assert "Warning" not in capsys.readouterr().out
