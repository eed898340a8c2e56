"""Imports point one way, and importing the package stays light."""

import ast
import importlib.util
import subprocess
import sys
from pathlib import Path

import numopt_course

PACKAGE = Path(numopt_course.__file__).parent
LAYERS = [
    {"common", "listings", "problems"},
    {"formulas", "verdict"},
    {"core"},
    {"methods", "datafiles", "lesson"},
    {"matlab"},
    {"fitting"},
    {"tracing", "plots"},
    {"book", "TOP"},
    {"practice", "playground"},
    {"teaching"},
    {"cli"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imported_by(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    wrong, checked = [], 0
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if part.startswith("_"):
            continue
        for name in imported_by(path):
            top, target, *_ = [*name.split("."), ""]
            if top == "scipy":
                wrong.append((path.name, name))
            if top != "numopt_course" or target in (part, "__version__"):
                continue
            checked += 1
            # A name that is no part of the package comes from its top level, which joins
            # everything below practice.
            if LEVEL.get(target, LEVEL["TOP"]) >= LEVEL[part]:
                wrong.append((path.name, name))
    assert checked > 100
    assert not wrong


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, numopt_course; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numopt_course.methods.amoeba" in loaded
    assert not loaded & {"matplotlib", "IPython", "scipy", "nbformat", "numopt_course.book"}
