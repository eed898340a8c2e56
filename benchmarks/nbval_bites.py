"""Does nbval alone notice a mistake in a routine? Make one in each, and run its lesson.

    python benchmarks/nbval_bites.py [brent ...]

Only a temporary copy of the project is changed. A failure counts if a cell ran to its end and
printed something other than what is stored. Cells that show the source do not count.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]

#: For each routine: its lesson, some of its source, and the mistake to put in its place.
MISTAKES = {
    "bisect_opt1": ("01_bisection", "tol: float = 1e-6", "tol: float = 2e-6"),
    "nrnd_opt1": ("02_newton", "if i == 1 else", "if i <= 2 else"),
    "nrnd_optn": ("05_newton_nd", "tol: float = 1e-6", "tol: float = 1e-2"),
    "mnbrak": ("03_golden_section", "math.sqrt(5)", "math.sqrt(5.01)"),
    "brent": ("04_brent", "GOLDEN_SECTION = 0.381966", "GOLDEN_SECTION = 0.382"),
    "dbrent": ("04_brent", "move = downhill / 2", "move = downhill / 2.1"),
    "amoeba": ("06_amoeba", "improves(2.0)", "improves(2.1)"),
    "conjgrad": ("07_conjugate_gradient", "LINE_TOL = 1e-6", "LINE_TOL = 1e-5"),
}


def failures(copy, lesson):
    """Run nbval on one lesson. Returns the report on each code cell that failed, by number."""
    report = copy / "report.xml"
    command = [sys.executable, "-m", "pytest", f"--junitxml={report}", f"notebooks/{lesson}.ipynb"]
    # Without PYTHONPATH the kernel would import the installed package, and not the copy.
    environment = os.environ | {"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"}
    ran = subprocess.run(command, cwd=copy, env=environment, capture_output=True, check=False)
    if ran.returncode not in (0, 1):
        sys.exit(f"pytest could not run {lesson}:\n{(ran.stdout + ran.stderr).decode()}")
    return {
        int(re.findall(r"\d+", case.get("name"))[-1]): problem.text or ""
        for case in ElementTree.parse(report).iter("testcase")
        for problem in [*case.findall("failure"), *case.findall("error")]
    }


def changed_outputs(copy, routine):
    """The cells whose computed output changes when the routine's mistake is made."""
    lesson, right, wrong = MISTAKES[routine]
    path = copy / "numopt_course" / "methods" / f"{routine}.py"
    source = path.read_text(encoding="utf-8")
    if source.count(right) != 1:
        sys.exit(f"{path.name} no longer holds {right!r} exactly once. Update MISTAKES.")
    path.write_text(source.replace(right, wrong), encoding="utf-8")
    failed = failures(copy, lesson)
    path.write_text(source, encoding="utf-8")
    cells = json.loads((copy / "notebooks" / f"{lesson}.ipynb").read_bytes())["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return [
        number
        for number, report in failed.items()
        if "Cell outputs differ" in report and "show_source(" not in code[number]
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("routines", nargs="*", default=list(MISTAKES), help="default: all eight")
    routines = parser.parse_args().routines
    if unknown := set(routines) - set(MISTAKES):
        parser.error(f"there is no routine {unknown.pop()}. Choose from {', '.join(MISTAKES)}.")
    caught = 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy, ignore = Path(folder), shutil.ignore_patterns("__pycache__")
        for name in ("numopt_course", "notebooks", "tests", "tools"):
            shutil.copytree(ROOT / name, copy / name, ignore=ignore)
        for name in ("conftest.py", "pyproject.toml"):
            shutil.copy(ROOT / name, copy)
        unchanged = cache(lambda lesson: failures(copy, lesson))
        for routine in routines:
            lesson, right, wrong = MISTAKES[routine]
            if unchanged(lesson):
                print(f"{routine}: {lesson} fails unchanged, in cells {list(unchanged(lesson))}")
                continue
            cells = changed_outputs(copy, routine)
            caught += bool(cells)
            outcome = f"fails in cells {cells}" if cells else "MISSED"
            print(f"{routine}: {lesson} passes; with {right} -> {wrong}: {outcome}", flush=True)
    print(f"nbval caught {caught} of {len(routines)} mistakes on a computed output.")
    return 0 if caught == len(routines) else 1


if __name__ == "__main__":
    sys.exit(main())
