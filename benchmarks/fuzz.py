"""Fuzz the formula parser and the data-file reader. Every case follows from its seed.

Usage: python benchmarks/fuzz.py [formula | reader] [--seconds 120] [--seed 0]

Half the cases are well formed, and must give the value known beforehand. The rest are damaged,
and must give a result or a ValueError: no other exception, no warning, no hang, no lost row.
"""

import argparse
import io
import itertools
import math
import random
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import numpy as np
import openpyxl

from numopt_course import read_data
from numopt_course.datafiles.data import DataWarning
from numopt_course.fitting.model import TextModel
from numopt_course.formulas.chains import PowerChainWarning
from numopt_course.formulas.functions import FUNCTIONS
from numopt_course.formulas.objectives import Formula, Gradient

SCRAPS = [
    *"()[]{},;:.+-*/^=@'\"#%\\|_!<> \t\n\r\0\x1a\ufeff\u00a0−²⁻π√µ٣½xyez019",
    *["**", ".^", "x(0)", "x[7]", "1e999", "9^9^9", "lambda ", "@(x)", "np.", "nan", "sep=", "//"],
    *["sum(x)", "norm(", "1,234", "1.234", "__import__", "(" * 60, "9" * 400, "-" * 99, '""'],
]


def damage(text: str, rng: random.Random) -> str:
    for _ in range(rng.randint(1, 4)):
        at = rng.randint(0, len(text))
        scrap = rng.choice([*SCRAPS, "", "", text[at // 2 : at], chr(rng.randrange(0xD000))])
        text = text[:at] + scrap + text[at + rng.choice([0, 0, 1, 5]) :]
    return text


def expression(rng: random.Random, depth: int) -> tuple[str, str]:
    """The same random expression as a student might type it, and as numpy code."""
    if depth == 0 or rng.random() < 0.2:
        j, number = rng.randrange(2), rng.choice(["2", "0.5", "3.", "1e-2", "0", "1e200"])
        variable = rng.choice([f"x{j + 1}", f"x({j + 1})", f"x[{j}]"])
        return rng.choice([(variable, f"x[{j}]"), (number, f"np.float64({number})")])
    (a, p), (b, q) = expression(rng, depth - 1), expression(rng, depth - 1)
    sign, name = rng.choice(["+", "-", "*", "/", "**"]), rng.choice(["exp", "log", "sqrt", "abs"])
    spelt = {"*": ["*", " .* ", "×"], "/": ["/", " ./"], "**": ["^", "**", " .^"], "-": "-−"}
    joined = (a + rng.choice(spelt.get(sign, "+")) + b, p + sign + q)
    others = [(f"({a})", f"({p})"), (f"-{a}", f"-{p}"), (f"{name}({a})", f"np.{name}({p})")]
    return rng.choice([joined, joined, joined, *others])


def formula_case(rng: random.Random, folder: Path) -> None:
    text, code = expression(rng, rng.randint(1, 5))
    x = np.array([rng.choice([0.0, -1.0, rng.uniform(-3, 3)]) for _ in range(2)])
    if rng.random() < 0.5:
        with np.errstate(all="ignore"):
            expected = eval(code, {"np": np, "x": x})
        for found in (Formula(text, 2)(x), Formula(text, 2)(x[:, None])[0]):
            same = math.isclose(found, expected, rel_tol=1e-6, abs_tol=1e-9)
            assert same or (math.isnan(found) and math.isnan(expected)), (text, x, found, expected)
        return
    call = f"{rng.choice(list(FUNCTIONS))}({text}{rng.choice(['', ', x', ', 2'])})"
    text = damage(rng.choice([text, call, call.replace("x2", "x"), f"[{text}, {call}]"]), rng)
    uses = [
        lambda: Formula(text, 2),
        lambda: Formula(text),
        lambda: Gradient(text, 2),
        lambda: TextModel(text, x, [], 2),
    ]
    for use, arguments in zip(uses, [(x,), (float(x[0]),), (x,), (x, 1.0, -2.0)], strict=True):
        try:
            function = use()
        except ValueError as error:
            assert "formula" in str(error), (text, error)
        else:
            assert np.asarray(function(*arguments)).dtype == np.float64, text


def table_text(rng: random.Random, values: np.ndarray) -> str:
    """A table as some person or program might have saved it."""
    delimiter, width = rng.choice([",", ", ", ";", "; ", "\t", " ", "   ", "|"]), values.shape[1]
    comma, quote = rng.random() < 0.4, rng.choice(["", "", '"'])
    quote = '"' if comma and "," in delimiter else quote
    style = rng.choice(["{:.4f}", "{:.4e}", "{:+.4E}"])
    cells = [[style.format(v).replace(".", ",."[not comma]) for v in row] for row in values]
    top = rng.choice([[], [["time", "höhe", "sigma", "d"]], [list("txyz"), ["s", "µm", "V", "K"]]])
    lines = [delimiter.join(quote + c + quote for c in row[:width]) for row in top + cells]
    if rng.random() < 0.3:
        lines = [line + delimiter for line in lines]
    for _ in range(rng.randrange(3)):
        lines.insert(rng.randint(0, len(lines)), rng.choice(["", " ", delimiter * (width - 1)]))
    titles = ["Synthetic data", "Run 3 of the decay, bench 12", "# made 2024-01-05; by s001"]
    return rng.choice(["\n", "\r\n", "\r"]).join(rng.sample(titles, rng.randrange(3)) + lines)


def workbook(values: np.ndarray) -> bytes:
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in values.tolist():
        book.worksheets[0].append(row)
    book.save(stream)
    return stream.getvalue()


def reader_case(rng: random.Random, folder: Path) -> None:
    rows, width, path = rng.randint(2, 12), rng.randint(2, 4), folder / "case"
    values = np.array([[rng.randint(-9999, 9999) / 100 for _ in range(width)] for _ in range(rows)])
    text, damaged = table_text(rng, values), rng.random() < 0.5
    text = damage(text, rng) if damaged else text
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    raw = workbook(values) if rng.random() < 0.01 else text.encode(encoding, "replace")
    scrambled = damaged and (raw.startswith(b"PK") or rng.random() < 0.1)
    if scrambled:
        at = rng.randint(0, len(raw))
        raw = raw[:at] + rng.randbytes(rng.randrange(4)) + raw[at + rng.choice([0, 1, 9999]) :]
    path.write_bytes(raw)
    try:
        data = read_data(path)
        columns = [data[j] for j in data.numeric]
    except ValueError as error:
        assert damaged and "case" in str(error), (text, error)
        return
    assert all(not np.isinf(c).any() and len(c) == len(data.lines) for c in columns), text
    if not damaged:
        assert np.array_equal(np.transpose(columns), values), text
    elif not scrambled:
        # Each line with a digit in it is a row, or a note owns up to it.
        lines = text.encode(encoding, "replace").decode(encoding).replace("\r\n", "\n")
        lines = lines.replace("\r", "\n").split("\n")
        unread = [i for i, line in enumerate(lines, 1) if "0" in line and i not in data.lines]
        # A quoted cell may run on to the next line, which is then part of the same row.
        unread = [i for i in unread if "".join(lines[: i - 1]).count('"') % 2 == 0]
        assert not unread or data.notes, text


def main() -> int:
    cases = {"formula": formula_case, "reader": reader_case}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("which", nargs="?", choices=list(cases))
    parser.add_argument("--seconds", type=float, default=120, help="for each of the two")
    parser.add_argument("--seed", type=int, default=0, help="the first case's seed")
    options, failures = parser.parse_args(), 0
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", PowerChainWarning)  # a^b^c is meant to warn
    warnings.simplefilter("ignore", DataWarning)  # and so is -99.99
    for name in [options.which] if options.which else cases:
        end, slowest = time.perf_counter() + options.seconds, 0.0
        with tempfile.TemporaryDirectory() as folder:
            for seed in itertools.count(options.seed):
                began = time.process_time()
                try:
                    cases[name](random.Random(seed), Path(folder))
                    assert time.process_time() - began < 2, "too slow"
                except Exception as error:
                    failures += 1
                    place = traceback.extract_tb(error.__traceback__)[-1]
                    print(f"{name}, seed {seed}, {place.name}:{place.lineno}: {error!a:.500}")
                slowest = max(slowest, time.process_time() - began)
                if time.perf_counter() > end or failures >= 12:
                    break
        print(f"{name}: {seed - options.seed + 1:,} cases, the slowest {slowest:.2f} s")
    print(f"{failures} failure(s)")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
