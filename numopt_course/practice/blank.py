"""Telling an answer that was never attempted from one that is wrong."""

import ast
from types import CodeType, FunctionType
from typing import Any


def is_blank(answer: Any, depth: int = 4) -> bool:
    """Is this ``...``, None or empty, or a list or dictionary of nothing else?"""
    if isinstance(answer, dict):
        answer = list(answer.values())
    if isinstance(answer, list | tuple | set):
        return depth > 0 and all(is_blank(part, depth - 1) for part in answer)
    if isinstance(answer, str):
        return answer.strip() in ("", "...")
    return answer is None or answer is ...


def _essence(code: Any) -> Any:
    """Compiled code without its line numbers, so that comments and spacing do not count."""
    if not isinstance(code, CodeType):
        return repr(code)
    return code.co_code, code.co_names, [_essence(constant) for constant in code.co_consts]


def functions_of(starter: str) -> list[str]:
    """The names of the functions that the starter code defines."""
    return [node.name for node in ast.parse(starter).body if isinstance(node, ast.FunctionDef)]


def is_starter(answer: Any, starter: str) -> bool:
    """Is the answer a function of the starter code, with all of those functions unchanged?"""
    if not isinstance(answer, FunctionType):
        return False
    tree, names = ast.parse(starter), functions_of(starter)
    # A script is compiled whole and a cell statement by statement, with different results.
    units = [tree, *(ast.Module([node], []) for node in tree.body)]
    originals = [_essence(c) for unit in units for c in compile(unit, "", "exec").co_consts]
    theirs = [answer, *(answer.__globals__.get(name, answer) for name in names)]
    return all(isinstance(f, FunctionType) and _essence(f.__code__) in originals for f in theirs)
