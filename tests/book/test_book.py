"""The published figures reproduce, and the comparison notices when they do not."""

import dataclasses
import math
import re
import zlib

import numpy as np
import pytest

from numopt_course import amoeba, bisect_opt1, brent, classify, conjgrad, dbrent, mnbrak, nrnd_opt1
from numopt_course.book import Mismatch, chapter, compare, eq_8_2, eq_8_6, eq_8_7, examples, part2
from numopt_course.book.comparison import agrees, check
from numopt_course.book.published import Slack
from numopt_course.cli import main

every_example = pytest.mark.parametrize(
    "example", examples(), ids=lambda example: f"{example.name}-{example.routine}"
)


@every_example
def test_every_example_reproduces(example):
    comparison = compare(example.run("off"), example.name)
    kinds = ("agreed", "within_slack", "errata", "not_reproduced")
    places = [cell.where for kind in kinds for cell in getattr(comparison, kind)]
    assert sorted(places) == sorted({figure.where for figure in example.figures})
    assert set(example.exceptions) <= set(places)


def test_only_one_figure_of_the_chapter_is_not_reproduced():
    found = [
        (example.routine, cell.printed)
        for example in chapter.EXAMPLES
        for cell in check(example, example.run("off")).not_reproduced
    ]
    assert found == [("dbrent", "4.05e-008")]


@pytest.mark.parametrize("example", chapter.EXAMPLES, ids=lambda example: example.routine)
def test_a_change_to_any_one_figure_is_noticed(example):
    result = example.run("off")
    for figure in example.figures:
        value, rule = figure.read(result), example.exceptions.get(figure.where)
        if isinstance(value, str) or value is None:
            wrong = "something else"
        else:
            wrong = value + 1.01 * max(abs(value), 1) * (0.1 if rule or value else 1) + 1
            if isinstance(rule, Slack):
                wrong = float(figure.printed) * 1.02 + 2 * rule.by * math.copysign(1, value)
        changed = figure._replace(read=lambda _, wrong=wrong: wrong)
        with pytest.raises(Mismatch):
            check(dataclasses.replace(example, figures=[changed]), result)


@pytest.mark.parametrize("seed", range(12))
def test_the_figures_hold_with_another_maths_library(seed, monkeypatch):
    def disturbed(f):
        def g(x):
            way = hash((zlib.crc32(np.asarray(x, dtype=float).tobytes()), seed)) % 3
            return math.nextafter(f(x), (f(x), math.inf, -math.inf)[way])

        return g

    for f in (eq_8_2, eq_8_6, eq_8_7):
        monkeypatch.setattr(chapter, f.__name__, disturbed(f))
    for example in chapter.EXAMPLES:
        assert check(example, example.run("off")).agreed


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("0.175868", 0.1758676, True),
        ("0.175868", 0.1758674, False),
        ("0.170313", 0.1703125, True),
        ("4.35e-008", 4.354e-8, True),
        ("4.35e-008", 4.356e-8, False),
        ("1.00E+02", 100.4, True),
        ("28", 29, False),
        ("-", None, True),
        ("1.0", None, False),
        ("1.0", math.nan, False),
        ("golden", "parabolic", False),
    ],
)
def test_agreement_is_at_the_printed_precision(printed, value, expected):
    assert agrees(printed, value) is expected


@pytest.mark.parametrize(
    ("name", "run"),
    [
        ("8.1", lambda: bisect_opt1(eq_8_2, 0.1, 0.55)),
        ("8.1", lambda: bisect_opt1(eq_8_2, 0.1, 1, maxit=3)),
        ("8.1", lambda: nrnd_opt1(eq_8_2, 2)),
        ("8.2", lambda: nrnd_opt1(eq_8_2, 2, step=1e-4)),
        ("8.3", lambda: brent(eq_8_2, *mnbrak(eq_8_2, 0.1, 0.2))),
        ("8.5", lambda: amoeba(eq_8_7, [1, 3.001])),
        ("8.6", lambda: conjgrad(eq_8_7, [1, 2], line_search="golden", formula="fletcher-reeves")),
    ],
)
def test_another_run_is_refused(name, run):
    with pytest.raises(Mismatch, match="The published run is"):
        compare(run(), name)


def test_the_real_methods_are_faster_than_the_books_counts():
    bracket = mnbrak(eq_8_2, 0.1, 0.2)
    assert brent(eq_8_2, *bracket).nit == 7
    assert dbrent(eq_8_2, *bracket).nit <= 8


def test_the_errata_tell_the_truth():
    x1, x2 = x = chapter.NEWTON_N.run("off").x
    hessian = [[2 - 2 * x2, 2 * x2 - 2 * x1], [2 * x2 - 2 * x1, 2 + 2 * x1]]
    assert np.linalg.eigvalsh(hessian).round(2).tolist() == [-6.76, 6.26]
    assert classify(eq_8_6, x) == "saddle"
    assert round(chapter.BISECTION.run("off").table.rows[16][1], 8) == 0.17586746
    assert round(chapter.NEWTON.run("off").x - 0.175866855624598, 6) == 3e-6


def test_unknown_and_ambiguous_names():
    result = chapter.AMOEBA.run("off")
    assert compare(result, 8.5).errata[0].printed == "0.6043"
    with pytest.raises(ValueError, match=r"no published example.*8\.1, 8\.2"):
        compare(result, "8.7")
    with pytest.raises(ValueError, match="could be any of"):
        compare(result, "8.3")
    with pytest.raises(TypeError, match="result first"):
        compare("8.5", result)


@every_example
def test_a_cell_shows_one_line_and_folds_away_only_what_is_explained(example):
    comparison = check(example, example.run("off"))
    line, *rest = repr(comparison).splitlines()
    counts = re.findall(r"(\d+) (?:of \d+ published|is|are) ", line)
    assert sum(map(int, counts)) == len(example.figures)
    page = comparison._repr_html_()
    unfolded = re.sub(r"</summary>.*</details>", "", page, flags=re.DOTALL)
    assert "Erratum" not in repr(comparison) + unfolded
    assert page.count("<li>") == str(comparison).count("\n- ")
    assert bool(rest) == ("Not reproduced" in unfolded) == bool(comparison.not_reproduced)
    for cell in comparison.not_reproduced:
        assert f"printed {cell.printed}" in unfolded


def test_a_title_stays_text():
    example = dataclasses.replace(chapter.AMOEBA, title="<b>", notes=["a <b> & c"])
    assert "<b>" not in check(example, example.run("off"))._repr_html_()


def test_numopt_book(capsys):
    assert main(["book"]) == 0
    everything = capsys.readouterr().out
    assert " ".join(everything.split()).count("published figures agree") == len(examples())
    assert everything.splitlines()[-1].startswith(f"All {len(examples())} examples match")
    assert "is a saddle" in everything
    assert "error = 4.35e-08  iter = 28  ANSWER = 1.758669e-01" in everything
    assert "Not reproduced, [error]: printed 4.05e-008" in everything
    assert main(["book", "8.5"]) == 0
    one = capsys.readouterr().out
    assert main(["book", "amoeba"]) == 0
    assert capsys.readouterr().out == one
    assert one in everything
    assert main(["book", "--list"]) == 0
    listed = [line for line in capsys.readouterr().out.splitlines() if line]
    assert len([line for line in listed if line != part2.HEADING]) == len(examples())
    assert main(["book", "9.1"]) == 2


@pytest.mark.parametrize("options", [[], ["--list"]])
def test_part_two_comes_last_under_one_heading(options, capsys, monkeypatch):
    monkeypatch.setattr(part2, "EXAMPLES", [chapter.NEWTON, chapter.AMOEBA])
    assert main(["book", "8.5", "8.1", "8.2", *options]) == 0
    before, after = capsys.readouterr().out.split(part2.HEADING)
    assert chapter.BISECTION.title in before and chapter.AMOEBA.title not in before
    assert chapter.AMOEBA.title in after and chapter.NEWTON.title in after


def test_numopt_book_fails_on_a_wrong_number(capsys, monkeypatch):
    monkeypatch.setattr(chapter, "eq_8_7", lambda x: eq_8_7(x) + 1e-5)
    assert main(["book", "8.5"]) == 1
    assert "expected 32.941800" in capsys.readouterr().out
