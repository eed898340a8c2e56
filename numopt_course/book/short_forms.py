"""Checking a listing: run its file as a student would, and read the figures off what it prints."""

import contextlib
import io
import re
import runpy
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ..common.console import say
from ..common.types import Display
from ..core.table import Column, Table
from .published import Example

LISTINGS = Path(__file__).resolve().parents[1] / "listings"


def _cell(word: str) -> Any:
    if word == "-":
        return None
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(word)
    return word


def read_table(printed: str) -> Table:
    """The first table in a listing's output. Two spaces or more separate its headings."""
    lines = printed.split("\n\n")[0].splitlines()
    heading = next(line for line in lines if line.startswith("   i "))
    rows = [map(_cell, line.split()) for line in lines if re.match(r" *\d+ ", line)]
    return Table(map(Column, re.split(r"  +", heading.strip())), map(tuple, rows))


def run_listing(path: Path, display: Display) -> Any:
    """What the file prints and computes, under the names that a full routine's result has."""
    with contextlib.redirect_stdout(io.StringIO()) as stream:
        names = runpy.run_path(str(path), run_name="__main__")
    printed = stream.getvalue()
    if display == "iter":
        say(printed.rstrip())
    table = read_table(printed)
    report = {k: float(v) for k, v in re.findall(r"(\S+) = ([\d.e+-]+)", printed.split("\n\n")[0])}
    return SimpleNamespace(
        table=table,
        nit=table.rows[-1][0],
        x=names.get("x", report.get("ANSWER")),
        fun=report.get("f"),
        error=names.get("err", report.get("error")),
        points=[report.get(name) for name in ("ax", "bx", "cx")],
        snapshots=[report],
    )


def short_form(example: Example) -> Example | None:
    """The same example as its listing runs it, with the figures that the listing shows."""
    if example.listing is None:
        return None
    path = LISTINGS / f"{example.listing.name}.py"
    return replace(
        example,
        title=f"The listing {path.name}",
        call=f"python {path.name}",
        run=lambda display: run_listing(path, display),
        figures=[f for f in example.figures if not f.where.startswith(example.listing.omits)],
        listing=None,
    )
