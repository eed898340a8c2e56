"""Do the tests notice a mistake? Make small ones in the routines and below, and count.

    python benchmarks/mutation.py --work FOLDER [--sample 100] [--skip 0] [--seed 1] [core ...]

The project is copied to FOLDER, and only that copy is changed. The same command resumes an
interrupted run; use a new FOLDER after editing the code or the tests. Each mutant meets the
tests that reach its line, likeliest first, until one fails. Needs fork: Linux, macOS or WSL.
"""

import argparse
import ast
import copy
import hashlib
import importlib
import json
import math
import os
import re
import shutil
import signal
import sys
import time
import traceback
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import coverage
import hypothesis
import pytest

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("methods", "matlab", "core", "verdict", "formulas")
#: The test files that are about those folders. Their doctests run too, and the lessons do not.
AREAS = (*FOLDERS, "book", "cli/test_run.py")
#: Loaded once, before the forks.
LIBRARIES = ("numpy", "scipy.optimize", "matplotlib.pyplot", "matplotlib.backends.backend_agg")

SWAPS = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.FloorDiv: (ast.Mult,),
    ast.Mod: (ast.FloorDiv,),
    ast.Pow: (ast.Mult,),
}
for one, other in [
    (ast.Eq, ast.NotEq),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
    (ast.Add, ast.Sub),
    (ast.Mult, ast.Div),
    (ast.And, ast.Or),
]:
    SWAPS |= {one: (other,), other: (one,)}


class Mutant(NamedTuple):
    file: str
    #: The lines of the statement that holds the change.
    lines: range
    old: ast.AST
    new: ast.AST

    def __str__(self):
        place = f"{self.file}:{self.old.lineno}:{self.old.col_offset}"
        return f"{place}  {ast.unparse(self.old)}  ->  {ast.unparse(self.new)}"

    def is_tie(self):
        """Does it only turn < into <=, or the like, and so act only when two values are equal?"""
        old, new = (re.sub("([<>])=", r"\1", ast.unparse(node)) for node in (self.old, self.new))
        return old == new

    def applied_to(self, source):
        rows, old = source.splitlines(keepends=True), self.old
        start = sum(map(len, rows[: old.lineno - 1])) + old.col_offset
        end = sum(map(len, rows[: old.end_lineno - 1])) + old.end_col_offset
        text = ast.unparse(self.new) if isinstance(old, ast.stmt) else f"({ast.unparse(self.new)})"
        return source[:start] + text.encode() + source[end:]


def variants(node):
    """The mistakes that can be made in one node of the syntax tree."""

    def changed(**fields):
        new = copy.copy(node)
        vars(new).update(fields)
        return new

    match node:
        case ast.Compare(ops=ops):
            for k, op in enumerate(ops):
                for new in SWAPS[type(op)]:
                    yield changed(ops=[*ops[:k], new(), *ops[k + 1 :]])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            for new in SWAPS.get(type(op), ()):
                yield changed(op=new())
        case ast.UnaryOp(op=ast.Not() | ast.USub() | ast.Invert()):
            yield node.operand
        case ast.Constant(value=bool(value)):
            yield changed(value=not value)
        case ast.Constant(value=int(value) | float(value)):
            yield changed(value=value + 1 if value < 100 else value * 10)
        case ast.Name(id="min" | "max"):
            yield changed(id="max" if node.id == "min" else "min")


def mutants_in(file, node, lines=None):
    if isinstance(node, ast.stmt):
        body = getattr(node, "body", None)
        lines = range(node.lineno, body[0].lineno if body else node.end_lineno + 1)
    for new in variants(node):
        yield Mutant(file, lines, node, new)
    if not isinstance(node, ast.JoinedStr):  # Python 3.11 gives no true positions in f-strings
        for child in ast.iter_child_nodes(node):
            yield from mutants_in(file, child, lines)


def shuffled(folder, seed):
    """A folder's mutants, in a random order that edits to other lines leave as it is."""
    keyed, seen = {}, Counter()
    for path in sorted(Path("numopt_course", folder).rglob("*.py")):
        for mutant in mutants_in(path.as_posix(), ast.parse(path.read_bytes())):
            name = f"{seed} {path.name} {ast.unparse(mutant.old)} {ast.unparse(mutant.new)}"
            seen[name] += 1
            keyed[hashlib.sha256(f"{name} {seen[name]}".encode()).digest()] = mutant
    return [keyed[key] for key in sorted(keyed)]


def in_a_fork(job, *arguments):
    """Run a job in a process of its own. Returns its exit status: below 0 for a signal."""
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    try:
        job(*arguments)
        os._exit(0)
    except BaseException:
        Path("crash.txt").write_text(traceback.format_exc(), encoding="utf-8")
    os._exit(2)


class Campaign:
    """A pytest plugin. Only its forks import the package, so each sees the mutant afresh."""

    def __init__(self, given):
        self.given, self.results, self.costs = given, {}, None
        if Path("results.jsonl").exists():
            rows = Path("results.jsonl").read_text(encoding="utf-8").splitlines()
            self.results = {name: rest for name, *rest in map(json.loads, rows)}

    def pytest_collection(self):
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if self.costs and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(1)

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self):
        return "", "", ""  # no dot for each test

    def pytest_collectreport(self, report):
        if report.failed:
            Path("crash.txt").write_text(report.longreprtext, encoding="utf-8")
            os._exit(1)

    def run_test(self, item):
        Path("latest.txt").write_text(item.nodeid, encoding="utf-8")
        started = time.process_time()
        item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
        return time.process_time() - started

    def survey(self, session):
        """Run every test unmutated, and note what it costs and which lines it reaches."""
        packages = [f"numopt_course/{folder}" for folder in FOLDERS]
        files = [f"tests/{area}" for area in AREAS]
        tracer = coverage.Coverage(data_file=None, include=[f"{p}/*" for p in packages])
        tracer.start()
        assert Path(importlib.import_module("numopt_course").__file__).is_relative_to(Path.cwd())
        costs = {}
        for item in session.perform_collect([*files, *packages]):
            tracer.switch_context(item.nodeid)
            failed = session.testsfailed
            costs[item.nodeid] = self.run_test(item)
            if session.testsfailed > failed:
                print(f"\nLeft out, since it fails unmutated: {item.nodeid}", flush=True)
                costs[item.nodeid] = math.inf
        tracer.stop()
        data = tracer.get_data()
        reach = {os.path.relpath(f): data.contexts_by_lineno(f) for f in data.measured_files()}
        Path("survey.json").write_text(json.dumps([costs, reach]), encoding="utf-8")

    def tests_for(self, mutant):
        """The tests that could notice: first those that caught others in this file."""
        reach = self.reach.get(mutant.file, {})
        tests = {test for line in mutant.lines for test in reach.get(str(line), ())}
        near = set().union(*reach.values())
        if "" in tests:  # the line runs on import, so it can matter to any test
            tests = set(self.costs)
        kills = Counter(by for name, (_, by) in self.results.items() if mutant.file in name)
        chosen, spent = [], 0.0
        for test in sorted(tests, key=lambda t: (t not in near, self.costs[t] / 9 ** (t in kills))):
            if spent + self.costs[test] <= self.given.seconds:
                chosen.append(test)
                spent += self.costs[test]
        return chosen

    def try_tests(self, session, tests):
        sys.dont_write_bytecode = True
        os.environ["PYTHONDONTWRITEBYTECODE"] = "1"
        Path("latest.txt").write_text("import", encoding="utf-8")
        items = {}
        for test in tests:
            # The limit is on processor time, so that a busy machine catches no mutants.
            signal.setitimer(signal.ITIMER_PROF, 3 + 10 * self.costs[test])
            signal.alarm(600)
            if test not in items:
                items |= {i.nodeid: i for i in session.perform_collect([test.split("::")[0]])}
            if test in items:  # a mutant can change the name of a parametrized test
                self.run_test(items[test])

    def outcome(self, session, mutant):
        path, tests = Path(mutant.file), self.tests_for(mutant)
        original = Path("original", mutant.file)
        source = mutant.applied_to(original.read_bytes())
        ast.parse(source)
        path.write_bytes(source)
        status = in_a_fork(self.try_tests, session, tests)
        shutil.copy2(original, path)
        if status == 0:
            return ["survived", f"{len(tests)} tests"]
        if status == 2:
            raise RuntimeError(Path("crash.txt").read_text(encoding="utf-8"))
        return ["caught" if status == 1 else "hung", Path("latest.txt").read_text(encoding="utf-8")]

    def pytest_runtestloop(self, session):
        if not Path("survey.json").exists() and in_a_fork(self.survey, session):
            pytest.exit(f"The tests cannot be collected: see crash.txt in {Path.cwd()}")
        self.costs, self.reach = json.loads(Path("survey.json").read_text(encoding="utf-8"))
        if in_a_fork(self.try_tests, session, self.tests_for(shuffled("methods", 0)[0])):
            pytest.exit(f"The tests fail when reordered: see latest.txt in {Path.cwd()}")
        for folder in self.given.folders:
            mutants, counts = shuffled(folder, self.given.seed), Counter()
            for mutant in mutants[self.given.skip :][: self.given.sample]:
                if (name := str(mutant)) not in self.results:
                    self.results[name] = self.outcome(session, mutant)
                    with open("results.jsonl", "a", encoding="utf-8") as log:
                        print(json.dumps([name, *self.results[name]]), file=log)
                kind = "ties" if mutant.is_tie() else "others"
                counts[kind] += 1
                counts[kind, "caught"] += self.results[name][0] != "survived"
                if self.results[name][0] == "survived":
                    print(f"survived {self.results[name][1]}: {name}", flush=True)
            scores = [f"{counts[k, 'caught']} of {counts[k]} {k}" for k in ("ties", "others")]
            print(f"{folder}: caught {' and '.join(scores)}\n")
        return True


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", default=FOLDERS, help="default: all")
    parser.add_argument("--work", type=Path, required=True, help="a new folder, or one to resume")
    parser.add_argument("--sample", type=int, help="mutants from each folder (default: all)")
    parser.add_argument("--skip", type=int, default=0, help="pass over this many, for a fresh lot")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=120, help="of tests for each mutant")
    given = parser.parse_args()
    work = given.work.resolve()
    if work.is_relative_to(ROOT) or (work.exists() and not (work / "original").is_dir()):
        parser.error("--work must be outside the project, and new or made by an earlier run.")
    if not work.exists():
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "numopt_course", work / "original/numopt_course", ignore=ignore)
        shutil.copytree(ROOT / "tests", work / "tests", ignore=ignore)
    os.chdir(work)
    # An interrupted run may have left a mutant behind.
    shutil.copytree("original/numopt_course", "numopt_course", dirs_exist_ok=True)
    Path("pytest.ini").write_text("[pytest]\npythonpath = .\n", encoding="utf-8")
    os.environ.update(PYTHONPATH=str(work), PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    sys.dont_write_bytecode = False
    for library in LIBRARIES:
        importlib.import_module(library)
    sys.modules["matplotlib"].use("agg")
    hypothesis.settings.register_profile("no shrinking", phases=["explicit", "generate"])
    hypothesis.settings.load_profile("no shrinking")
    options = "-qq --doctest-modules --import-mode=importlib --assert=plain -p no:cacheprovider"
    status = pytest.main([*options.split(), "--capture=sys"], plugins=[Campaign(given)])
    return 0 if status == pytest.ExitCode.NO_TESTS_COLLECTED else status


if __name__ == "__main__":
    sys.exit(main())
