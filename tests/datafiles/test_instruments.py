"""Files as instruments, loggers and archives save them. All data here is synthetic."""

import datetime
import zipfile
from math import nan

import numpy as np
import openpyxl
import pytest
import xlwt

from numopt_course import read_data
from numopt_course.datafiles.data import DataWarning


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "run.txt").write_bytes(text.encode())
        return read_data(tmp_path / "run.txt", **options)

    return read


def same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-12, equal_nan=True)


def stamped(stamps):
    return "when;y\n" + "".join(f"{stamp};{k}\n" for k, stamp in enumerate(stamps))


@pytest.mark.parametrize(
    ("stamps", "since", "unit"),
    [
        (["23:59:50", "23:59:58", "00:00:06"], [0, 8, 16], "s"),
        (["11:59:00 PM", "12:00:00 AM", "12:01:30 AM"], [0, 60, 150], "s"),
        (["9:58", "9:59", "10:02"], [0, 60, 240], "s"),
        (["59:58.5", "59:59.5", "00:00.25"], [0, 1, 1.75], "s"),
        (["2024-02-28", "2024-02-29", "2024-03-02"], [0, 1, 3], "days"),
        (["12/01/2024", "13/01/2024", "01/02/2024"], [0, 1, 20], "days"),
        (["01/12/2024", "01/13/2024", "02/01/2024"], [0, 1, 20], "days"),
        (["30-Dec-23", "31-Dec-23", "2-Jan-24"], [0, 1, 3], "days"),
        (["2024-03-31T01:59:00+01:00", "2024-03-31T03:00:00+02:00"], [0, 60], "s"),
        (["2024-12-31 23:59:59.5", "2025-01-01 00:00:00.75"], [0, 1.25], "s"),
    ],
)
def test_times_read_as_time_since_the_first(read, stamps, since, unit):
    data = read(stamped(stamps))
    same(data["when"], since)
    assert data.label("when") == f"when ({unit})"
    assert f"since {stamps[0]}" in data.notes[-1]


def test_a_date_and_a_time_in_two_columns_are_one_stamp(read):
    data = read("date,time,y\n2024-05-01,12:00:00,1\n2024-05-03,12:00:01,2\n")
    same(data["time"], [0, 2 * 86400 + 1])


def test_an_ambiguous_date_is_refused_until_the_order_is_given(read):
    text = stamped(["01/02/2024", "02/02/2024", "03/02/2024"])
    with pytest.raises(ValueError, match="line 3.*the day or the month.*--day-first"):
        read(text)["when"]
    same(read(text, dayfirst=True)["when"], [0, 1, 2])
    same(read(text, dayfirst=False)["when"], [0, 31, 60])


@pytest.mark.parametrize(
    "stamps", [["11:00:00", "12:00:00", "01:00:00"], ["2024-02-27", "2024-02-28", "2024-02-30"]]
)
def test_a_time_that_cannot_be_is_refused(read, stamps):
    with pytest.raises(ValueError, match="line 4"):
        read(stamped(stamps))["when"]


def test_units_in_the_cells_are_converted(read):
    data = read("t,u\n0 s,900 mV\n1 s,1.1 V\n2 s,1.3V\n")
    same(data["u"], [0.9, 1.1, 1.3])
    assert data.label("u") == "u (V)"
    same(read("t,u,unit\n0,900,mV\n1,1.1,V\n2,1.3,V\n")["u"], [0.9, 1.1, 1.3])


def test_a_declared_code_is_honoured(read):
    data = read("# Missing values are written as -9.99\nyear,ppm\n1,315\n2,-9.99\n3,317\n")
    same(data["ppm"], [315, nan, 317])
    assert "-9.99 means missing, as line 1 says" in data.notes[-1]


@pytest.mark.parametrize("code", ["-99.99", "-9999", "999.9", "1e+30", "-32768"])
def test_a_suspect_code_is_named_with_its_cure(read, code):
    text = f"t,y\n1,15\n2,{code}\n3,17\n4,18\n"
    with pytest.warns(DataWarning, match=r"line 3.*--missing"):
        read(text)["y"]
    same(read(text, missing=float(code))["y"], [15, nan, 17, 18])


@pytest.mark.filterwarnings("error")
def test_nines_among_their_like_are_no_code(read):
    same(read("t,y\n1,97.2\n2,98.4\n3,99.9\n4,101\n")["y"], [97.2, 98.4, 99.9, 101])


def test_columns_may_start_late_and_end_early(read):
    data = read("t,x,v,t2,x2\n0,0,,0,5\n1,1,1,1,6\n2,4,3,,\n3,9,5\n")
    same(data["v"], [nan, 1, 3, 5])
    same(data["x2"], [5, 6, nan, nan])


@pytest.mark.parametrize(
    "text",
    [
        ">>>>>Begin<<<<<\nt\ty\n0\t1\n1\t3\n2\t5\n>>>>>End<<<<<\n",
        "t,y\n0,1\n1,3\n2,5\nSaved by bench 12\nRows: 3\n",
        "Lamp\0\0\0\nt;y\n0;1\n1;3\n2;5\n",
        "t y\n0 1\n1 3\n\nt y\n2 5\n",
    ],
)
def test_markers_footers_and_repeated_headings_are_not_data(read, text):
    data = read(text)
    assert (data["t"].tolist(), data["y"].tolist()) == ([0, 1, 2], [1, 3, 5])


def test_all_the_bad_lines_are_reported_together(read):
    with pytest.raises(ValueError, match=r"line 3.*lines 5-6.*--skip 3,5-6"):
        read("t,y\n0,1\n1,oops\n2,3\n3,\n4,1.O\n5,6\n6,7\n7,8\n")["y"]


@pytest.mark.parametrize(
    "text",
    [
        "X,CH1,Start,Increment,\nSequence,Volt,-2e-3,1e-3\n0,5,\n1,6,\n2,7,\n",
        "t0 = -0.002\ndt = 0.001\nCH1\n5\n6\n7\n",
        "Version\t2\nX0\t-0,002\nDelta_X\t0,001\n***End***\nX_Value\tCH1\n\t5\n\t6\n\t7\n",
    ],
)
def test_a_start_and_an_increment_give_the_time(read, text):
    data = read(text)
    same(data["time"] + 1, [0.998, 0.999, 1])
    same(data["CH1"], [5, 6, 7])


def test_channels_keep_their_names_above_a_row_of_units(read):
    data = read("x-axis,1,2\nsecond,Volt,Volt\n0,4,1\n1,11,3\n2,18,5\n")
    assert (data.names, data["2"].tolist()) == (("x-axis", "1", "2"), [1, 3, 5])


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Run")
    for i, row in enumerate([["t", "y"], [0, 1.234], [1, 998]]):
        for j, cell in enumerate(row):
            sheet.write(i, j + 1, cell)
    book.save(tmp_path / "run.xls")
    data = read_data(tmp_path / "run.xls")
    assert (data.numbers, data["y"].tolist()) == ((2, 3), [1.234, 998])


def test_ods(tmp_path):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = "".join(f"<table:table-row>{cell(t)}{cell(t / 4)}</table:table-row>" for t in (1, 2))
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table")
    )
    with zipfile.ZipFile(tmp_path / "run.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Run">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert [c.tolist() for c in read_data(tmp_path / "run.ods")] == [[1, 2], [0.25, 0.5]]


def test_a_workbook_s_own_dates(tmp_path):
    book = openpyxl.Workbook()
    for k in range(3):
        book.active.append([datetime.datetime(2024, 1, 2, 23) + datetime.timedelta(hours=k), k])
    book.save(tmp_path / "run.xlsx")
    same(read_data(tmp_path / "run.xlsx")[0], [0, 3600, 7200])


def test_a_workbook_s_durations_past_a_day_on_the_sheet_that_has_them(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Run")
    for k in range(3):
        sheet.append([datetime.timedelta(hours=20 + 15 * k), k])
    book.save(tmp_path / "run.xlsx")
    same(read_data(tmp_path / "run.xlsx")[0], [0, 15 * 3600, 30 * 3600])


@pytest.mark.parametrize(
    ("stamps", "since"),
    [
        (["[10:00:00.250]", "[10:00:01.500]"], [0, 1.25]),
        (["10:00:00:250", "10:00:01:500"], [0, 1.25]),
        (["Fri 28 Mar 2025 23:59:00", "Sat 29 Mar 2025 00:01:00"], [0, 120]),
        (["2025-03-28 10:00 CET", "2025-03-28 10:02 CET"], [0, 120]),
        (["2025-03-30T00:59:00Z", "2025-03-30T02:00:00+01:00"], [0, 60]),
        (["2025-03-30 01:59 GMT+0100", "2025-03-30 03:00 GMT+0200"], [0, 60]),
    ],
)
def test_stamps_with_brackets_weekdays_and_zones(read, stamps, since):
    same(read(stamped(stamps))["when"], since)


def test_a_change_of_named_zone_is_refused(read):
    with pytest.raises(ValueError, match=r"line 3.*another time zone.*\+01:00"):
        read(stamped(["2025-03-30 01:59 CET", "2025-03-30 03:00 CEST"]))["when"]


def test_the_date_may_follow_the_time(read):
    data = read("time,date,y\n12:00:00,2024-05-01,1\n12:00:01,2024-05-03,2\n")
    same(data["time"], [0, 2 * 86400 + 1])


@pytest.mark.parametrize(
    ("headings", "label"),
    [
        ("Time,Speed\ns,m/s\nraw,smoothed\n", "Speed (m/s)"),
        ("Time,Speed\nticks,m/s\n", "Speed (m/s)"),
        ("Time,Speed\nt,v\ns,m/s\n", "v (m/s)"),
        ("Time,Speed\nmin,Deg C\n", "Speed (Deg C)"),
    ],
)
def test_any_of_three_rows_of_headings_selects_a_column(read, headings, label):
    data = read(headings + "0,5\n1,6\n2,7\n")
    assert (data.label("Speed"), data["Speed"].tolist()) == (label, [5, 6, 7])


def test_tabs_keep_an_empty_column_in_its_place(read):
    data = read("t\tu\tv\n" + "".join(f"{k}\t\t{k + 5}\n" for k in range(4)))
    assert (data.numbers, data["v"].tolist()) == ((1, 2, 3), [5, 6, 7, 8])


def test_tabs_that_only_line_things_up_make_no_column(read):
    data = read("Time\tVoltage\t\tI\n" + "".join(f"{k}\t\t{k + 5}\t9\n" for k in range(4)))
    assert (data.numbers, data["Voltage"].tolist()) == ((1, 2, 3), [5, 6, 7, 8])


@pytest.mark.parametrize(
    "remark",
    [
        "Missing values: -99,9",
        "Missing days are interpolated. The offset is -2. Bad ones read -99.9",
    ],
)
def test_only_the_declared_code_is_dropped(read, remark):
    same(read(f"# {remark}\nt;y\n1;-2\n2;-99,9\n3;9\n")["y"], [-2, nan, 9])


@pytest.mark.parametrize("code", ["-127", "-999.25", "-200"])
def test_more_suspect_codes(read, code):
    readings = [21, 22, code, 23, 24, code, 25, 26]
    with pytest.warns(DataWarning, match=f"--missing {code}"):
        read("t;y\n" + "".join(f"{k};{v}\n" for k, v in enumerate(readings)))["y"]


@pytest.mark.filterwarnings("error")
def test_a_low_reading_that_recurs_among_negative_ones_is_no_code(read):
    readings = [-20, -20, -3, 0, 1, 2, 3, 4]
    same(read("t,y\n" + "".join(f"{k},{v}\n" for k, v in enumerate(readings)))["y"], readings)


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("Sample rate: 2 kHz\nU\n5\n6\n7\n", [0, 0.0005, 0.001]),
        ("Sampling Rate,1 MSa/s\nIndex,U\n0,5\n1,6\n2,7\n", [0, 1e-6, 2e-6]),
        ("Sample rate: 10 Hz\nU,I\n5,1\n9,2\n7,3\n", [0, 0.1, 0.2]),
        ("t0 = 2\ntInc = 0.5\nCH1,CH2\n5,1\n9,2\n7,3\n", [2, 2.5, 3]),
        ("Start: -2 ms\nInterval: 500 us\nU\n5\n6\n7\n", [-2000, -1500, -1000]),
        ("Start: 2\nInterval: 0.5\nPoint No.,U\n1,5\n2,6\n3,7\n", [2, 2.5, 3]),
    ],
)
def test_more_ways_for_a_header_to_give_the_time(read, text, time):
    same(read(text)["time"], time)


@pytest.mark.parametrize("name", ["ms", "Zeit"])
def test_a_header_does_not_replace_the_rows_own_axis(read, name):
    step = 2 if name == "ms" else 7
    data = read(f"Start: 0\nInterval: 0.002\n{name},U\n0,5\n{step},6\n{2 * step},7\n")
    assert not data.has_time_axis


@pytest.mark.parametrize(
    "table",
    ["U\n5\n6\n7\n8\n9\n"]
    + ["Index,U\n" + "".join(f"{k},5\n" for k in range(first, first + 5)) for first in (0, 1)],
)
@pytest.mark.parametrize(("line", "time"), [(4, [11, 12, 13, 14]), (6, [10, 11, 13, 14])])
def test_a_skipped_sample_does_not_move_the_others_in_time(read, table, line, time):
    same(read("Start: 10\nInterval: 1\n" + table, skip=[line])["time"], time)


@pytest.mark.filterwarnings("error")
def test_a_scale_factor_in_the_header_is_warned_of(read):
    text = "XFACTOR=1\nYFACTOR={}\n\nt,y\n0,5\n1,6\n2,7\n"
    same(read(text.format(1))["y"], [5, 6, 7])
    with pytest.warns(DataWarning, match="Line 2 gives a factor of 0.5.*multiply"):
        same(read(text.format(0.5))["y"], [5, 6, 7])


def test_a_total_under_numbered_rows_is_refused(read):
    with pytest.raises(ValueError, match="Line 5, column 1 says 'Total'.*--skip 5"):
        read("No.,t,y\n1,0,5\n2,1,6\n3,2,7\nTotal,3,18\n")
