"""Sending an instructor's own exercises to students, without those that were not assigned."""

import ast
import contextlib
import inspect
import symtable
import sys
from collections.abc import Iterator, Sequence
from types import ModuleType
from unittest import mock

from ..practice import catalog


def _needs(statement: ast.stmt) -> set[str]:
    """The file's top-level names that a statement uses. Its local names are not among them."""
    names, tables = set(), [symtable.symtable(ast.unparse(statement), "", "exec")]
    for table in tables:
        tables += table.get_children()
        names |= {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    return names


def _provides(statement: ast.stmt, modules: set[str]) -> set[str]:
    """The names that a statement sets, or whose contents it may change."""
    table = symtable.symtable(ast.unparse(statement), "", "exec")
    names = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    if not isinstance(statement, ast.FunctionDef | ast.ClassDef):
        for node in ast.walk(statement):
            call = node.value if isinstance(node, ast.Expr) else None
            part = call.func if isinstance(call, ast.Call) else node
            changes = part is not node or isinstance(getattr(node, "ctx", None), ast.Store)
            if changes and isinstance(part, ast.Attribute | ast.Subscript):
                owners = {name.id for name in ast.walk(part.value) if isinstance(name, ast.Name)}
                # np.random.seed(1) matters to all that use np, but np.testing.assert_… does not.
                names |= owners if getattr(part, "attr", "") == "seed" else owners - modules
    return names


def _defines(node: ast.AST, ids: Sequence[str] | None = None) -> bool:
    """Does this call ``define``: for one of these ids, or for any?"""
    calls = [call for call in ast.walk(node) if isinstance(call, ast.Call)]
    calls = [call for call in calls if ast.unparse(call.func).rpartition(".")[2] == "define"]
    texts = [c.value for call in calls for c in ast.walk(call) if isinstance(c, ast.Constant)]
    return bool(calls) if ids is None else any(text in ids for text in texts)


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        return ast.Pass() if isinstance(node.value, ast.Constant) else node


def _pruned(module: ModuleType, ids: Sequence[str]) -> str:
    """The exercises, and only what they use. Comments and docstrings may tell of the others."""
    body = _WithoutDocstrings().visit(ast.parse(inspect.getsource(module))).body
    modules = {name for name, value in vars(module).items() if inspect.ismodule(value)}
    for node in body:
        if isinstance(node, ast.FunctionDef):
            node.decorator_list = [
                d for d in node.decorator_list if _defines(d, ids) or not _defines(d)
            ]
    kept = {
        i
        for i, node in enumerate(body)
        if _defines(node, ids)
        or (
            isinstance(node, ast.ImportFrom)
            and (node.module == "__future__" or node.names[0].name == "*")
        )
    }
    provided = {i: _provides(node, modules) for i, node in enumerate(body)}
    while True:
        needed = set().union(*(_needs(body[i]) for i in kept))
        more = {i for i, names in provided.items() if names & needed} - kept
        if not more:
            return "\n".join(ast.unparse(body[i]) for i in sorted(kept))
        kept |= more


@contextlib.contextmanager
def as_sent(sources: Sequence[tuple[str, str]]) -> Iterator[None]:
    """The bank as a student's notebook has it: with only these own exercises."""
    course = {id: entry for id, entry in catalog._entries.items() if not entry.own_file}
    with mock.patch.dict(catalog._entries, course, clear=True), mock.patch.dict(sys.modules):
        for name, source in sources:
            catalog.load_own(name, source)
        yield


def loader(sources: Sequence[tuple[str, str]]) -> str:
    """Code that defines these own exercises in any copy of the course."""
    lines = [f"load_own({name!r}, {source!r})" for name, source in sources]
    return "from numopt_course.practice.catalog import load_own\n\n" + "\n".join(lines)


def own_sources(ids: Sequence[str]) -> list[tuple[str, str]]:
    """For each file of own exercises: its name, and code that defines just the assigned ones."""
    entries = [entry for entry in map(catalog.find, ids) if entry.own_file]
    sources = []
    for name, module in dict.fromkeys((e.own_file, e.build.__module__) for e in entries):
        wanted = [entry.id for entry in entries if entry.build.__module__ == module]
        source = _pruned(sys.modules[module], wanted)
        with as_sent([(name, source)]):
            if {id for id, entry in catalog._entries.items() if entry.own_file} != set(wanted):
                raise ValueError(
                    f"{', '.join(wanted)} cannot be parted from the rest of {name}.py, which "
                    "students would then see. Give each exercise a function of its own, with its "
                    'id written out in @define("…", …).'
                )
        sources.append((name, source))
    return sources
