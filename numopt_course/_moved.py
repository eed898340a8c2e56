"""Modules that can still be imported under the names that they had in release 0.1."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "core.bowl": "verdict.quadratic_model",
    "core.brackets": "methods.support.brackets",
    "core.console": "common.console",
    "core.descent": "methods.support.line_lengths",
    "core.errors": "common.errors",
    "core.extras": "common.extras",
    "core.files": "common.files",
    "core.formula": "formulas.objectives",
    "core.formula_code": "formulas.compiler",
    "core.formula_functions": "formulas.functions",
    "core.formula_syntax": "formulas.syntax",
    "core.lines": "verdict.line_probes",
    "core.messages": "verdict.messages",
    "core.review": "core.result",
    "core.rough": "verdict.poles",
    "core.sameness": "methods.support.same_minimum",
    "core.simplex": "methods.support.simplex",
    "core.smooth": "verdict.smooth_points",
    "core.stopping": "methods.support.newton_failures",
    "core.survey": "methods.support.survey",
    "core.types": "common.types",
    "core.verdict": "verdict.examination",
    "fitting.cells": "datafiles.cells",
    "fitting.data": "datafiles.data",
    "fitting.layout": "datafiles.layout",
    "fitting.reading": "datafiles.reading",
    "fitting.sources": "datafiles.text",
    "fitting.workbook": "datafiles.workbook",
    "plots.player": "plots.stepping.player",
}


class _Forwarder:
    """Python asks this last, about a module that it has found nowhere else."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and old in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = MOVED[module.__name__.partition(".")[2]]
        sys.modules[module.__name__] = importlib.import_module(f".{new}", __package__)


sys.meta_path.append(_Forwarder())
