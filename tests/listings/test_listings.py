"""The short listings: plain, standing alone, and equal to the book and to the full routines."""

import ast
import importlib
import math
import re
import runpy
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import numopt_course
from benchmarks.last_bit import Disturbed
from numopt_course import cli
from numopt_course.book import Mismatch, examples, short_forms
from numopt_course.book.comparison import check
from numopt_course.book.short_forms import LISTINGS, read_table, short_form
from numopt_course.problems import PROBLEMS
from tools.notebooks import sanitized

EXAMPLES = {example.routine: example for example in examples() if example.listing}
PATHS = sorted(LISTINGS.glob("*_short.py"))
FILES = [path.stem.removesuffix("_short") for path in PATHS]
#: The listings that are the short form of a full routine. The others stand alone.
NAMES = [name for name in FILES if hasattr(numopt_course, name)]
PLAIN = (
    *(ast.Import, ast.FunctionDef, ast.Return, ast.Expr),
    *(ast.Assign, ast.AugAssign, ast.If, ast.For, ast.Break),
)
TRICKS = (ast.Lambda, ast.IfExp, ast.NamedExpr, ast.comprehension, ast.Yield, ast.Starred)


def listing(name):
    return getattr(importlib.import_module(f"numopt_course.listings.{name}_short"), f"{name}_short")


def test_each_of_the_chapters_routines_has_a_listing_and_an_example():
    chapter = "bisect_opt1 nrnd_opt1 nrnd_optn mnbrak brent dbrent amoeba conjgrad"
    assert set(chapter.split()) <= set(NAMES) == set(EXAMPLES)


@pytest.mark.parametrize("path", PATHS, ids=FILES)
def test_a_listing_is_plain_short_and_commented(path):
    text = path.read_text(encoding="ascii")
    tree = ast.parse(text)
    nodes = list(ast.walk(tree))
    statements = [node for node in nodes if isinstance(node, ast.stmt)]
    assert all(isinstance(node, PLAIN) for node in statements)
    assert not any(isinstance(node, TRICKS) for node in nodes)
    assert all(n in tree.body and not n.decorator_list for n in nodes if type(n) is ast.FunctionDef)
    assert {node.name for node in nodes if isinstance(node, ast.alias)} <= {"math", "numpy"}
    assert len(statements) <= 90
    comments = len(re.findall(r"(?:^ *#.*\n)+|^ +\"\"\"", text, re.MULTILINE))
    assert len(statements) <= 3 * comments
    unchecked, checker = ast.get_docstring(tree).splitlines()[2:]
    assert unchecked.startswith("It does not check")
    name = path.stem.removesuffix("_short")
    assert (f"numopt_course.{name}," if name in NAMES else "There is no full routine") in checker


@pytest.mark.parametrize("path", PATHS, ids=FILES)
def test_a_copy_runs_without_the_package_and_claims_nothing(path, tmp_path):
    (tmp_path / path.name).write_bytes(path.read_bytes())
    (tmp_path / "numopt_course.py").write_text("raise ImportError", encoding="ascii")
    printed = subprocess.check_output([sys.executable, path.name], cwd=tmp_path, text=True)
    assert read_table(printed).rows
    assert "minimum" not in printed.lower() and "Out of iterations" not in printed


@pytest.mark.parametrize("name", NAMES)
def test_a_listing_prints_the_published_numbers(name):
    short = short_form(EXAMPLES[name])
    outcome = short.run("off")
    found = check(short, outcome)
    assert len(found.not_reproduced) == (name == "dbrent")
    assert len(found.agreed) >= 0.6 * len(EXAMPLES[name].figures)
    for figure in short.figures:
        wrong = replace(short, figures=[figure._replace(printed="-7.5")], exceptions={})
        with pytest.raises(Mismatch):
            check(wrong, outcome)


def test_numopt_book_fails_when_only_the_listing_is_wrong(tmp_path, monkeypatch, capsys):
    assert cli.main(["book", "8.1"]) == 0
    assert "The listing bisect_opt1_short.py: 107 of its 110" in capsys.readouterr().out
    text = (LISTINGS / "bisect_opt1_short.py").read_text(encoding="ascii")
    (tmp_path / "bisect_opt1_short.py").write_text(text.replace("x, xp)", "x, x)"), "ascii")
    monkeypatch.setattr(short_forms, "LISTINGS", tmp_path)
    assert cli.main(["book", "8.1"]) == 1
    assert re.search(r"bisect_opt1_short.py: \d+ of 110 figures differ", capsys.readouterr().out)


BOOK_RUNS = {
    "bisect_opt1": ((0.1, 1), {}),
    "nrnd_opt1": ((2,), {}),
    "mnbrak": ((0.1, 0.2), {}),
    "brent": ((0.1, 0.2, 0.3618033988749895), {"parabolic": False}),
    "dbrent": ((0.1, 0.2, 0.3618033988749895), {"secant": False}),
    "nrnd_optn": (([4, 8],), {}),
    "amoeba": (([1, 3],), {}),
    "conjgrad": (([1, 2],), {}),
    "bfgs": (([0, 0],), {"tol": 1e-4}),
}


@pytest.mark.parametrize("name", BOOK_RUNS)
def test_nbval_would_pass_the_books_table_with_another_maths_library(name, capsys):
    f = runpy.run_path(str(LISTINGS / f"{name}_short.py"))["objective"]
    arguments, options = BOOK_RUNS[name]
    outputs = set()
    for objective in [f, *(Disturbed(f, seed) for seed in range(12))]:
        listing(name)(objective, *arguments, **options)
        outputs.add(sanitized(capsys.readouterr().out))
    assert len(outputs) == 1


CURVES = [
    (math.cos, (2, 3, 5)),
    (lambda x: x * math.log(x), (0.05, 0.5, 2)),
    (lambda x: math.exp(x) + 2 * x * x + 7 * x, (-4, -1, -0.2)),
    (lambda x: x + 2500 / x, (20, 40, 130)),
]
SURFACES = [
    (PROBLEMS["himmelblau"].f, [4, 3]),
    (PROBLEMS["six_hump_camel"].f, [0.2, -0.6]),
    (lambda x: (x[0] + 2) ** 2 + math.cosh(x[1] - 1) + x[0] * x[1] / 3, [-1, 2]),
    (lambda x: 3 + sum((k + 1) * (x[k] - k - 1) ** 2 for k in range(3)) + x[0] * x[2], [2, 1, 1]),
]
PAIRS = [
    # Code 8.1 cannot take a negative bracket, and there the full routine has a step of its own.
    *(("bisect_opt1", f, (a, c), {}, {}) for f, (a, _, c) in CURVES if a > 0),
    *(("nrnd_opt1", f, (b,), {}, {}) for f, (_, b, _) in CURVES),
    *(("mnbrak", f, (a, a * 1.01), {}, {}) for f, (a, _, _) in CURVES),
    *(("brent", f, s, {"parabolic": p}, {}) for f, s in CURVES for p in (True, False)),
    *(("dbrent", f, s, {"secant": p}, {}) for f, s in CURVES for p in (True, False)),
    *((name, f, (x0,), {}, {}) for f, x0 in SURFACES for name in ("nrnd_optn", "amoeba")),
    *(("conjgrad", f, (x0,), {}, {"line_search": "golden"}) for f, x0 in SURFACES),
]


@pytest.mark.parametrize(("name", "f", "start", "shared", "options"), PAIRS)
def test_a_listing_has_the_full_routines_rows(name, f, start, shared, options, capsys):
    returned = listing(name)(f, *start, **shared)
    short = read_table(capsys.readouterr().out)
    full = getattr(numopt_course, name)(f, *start, display="off", **shared, **options)
    assert short.columns == full.table.columns[: len(short.columns)]
    assert len(short) == len(full.table)
    for ours, theirs in zip(short, full.table, strict=True):
        for column, printed, value in zip(full.table.layout, ours, theirs, strict=False):
            # Each is compared at its printed precision, down to where rounding error takes over.
            close = {"rel": 6e-3, "abs": 1e-7} if column.style == ".2e" else {"abs": 6e-7}
            assert printed == value or printed == pytest.approx(value, **close), (ours[0], column)
    if name == "mnbrak":
        assert returned == pytest.approx(tuple(full))
    else:
        assert returned[0] == pytest.approx(full.x, rel=1e-6)
        assert returned[1] == pytest.approx(full.error, abs=1e-7)


@pytest.mark.parametrize("centre", [0, -3, 250])
@pytest.mark.parametrize("floor", [0, 5])
def test_the_bowls_that_a_student_tries_first_work_from_zero_too(centre, floor, capsys):
    curve = lambda x: (x - centre) ** 2 + floor
    bowl = lambda x: curve(x[0]) + 3 * (x[1] - 1) ** 2
    bracket = listing("mnbrak")(curve, 0, 1)
    found = [
        listing("bisect_opt1")(curve, bracket[0], bracket[2])[0],
        *(listing("nrnd_opt1")(curve, x0)[0] for x0 in (0, 2)),
        *(listing(name)(curve, *bracket)[0] for name in ("brent", "dbrent")),
        *(
            listing(name)(bowl, x0)[0][0]
            for name in ("nrnd_optn", "amoeba", "conjgrad")
            for x0 in ([0, 0], np.array([2, -1]))
        ),
    ]
    assert found == pytest.approx([centre] * len(found), rel=1e-5, abs=1e-6)
    assert "Out of iterations" not in capsys.readouterr().out


@pytest.mark.parametrize("name", BOOK_RUNS)
def test_a_listing_says_when_it_runs_out_of_iterations(name, capsys):
    f = runpy.run_path(str(LISTINGS / f"{name}_short.py"))["objective"]
    arguments = (0.01, 0.011) if name == "mnbrak" else BOOK_RUNS[name][0]
    listing(name)(f, *arguments, maxit=2)
    printed = capsys.readouterr().out
    assert "Out of iterations" in printed and read_table(printed).rows[-1][0] == 2
