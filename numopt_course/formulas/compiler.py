"""Turning a formula's syntax tree into a fast function.

No character of the text reaches Python's compiler. Each node is looked up in a fixed list, and
the code is written from that list alone: operators, known functions and numbered places.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .functions import CONSTANTS, FUNCTIONS, REDUCTIONS
from .syntax import Node, Syntax, suggest, walk

#: The place of a name that stands for all the variables at once, as in sum(x.^2).
WHOLE = -1

_OPERATORS = {"+": "{} + {}", "-": "{} - {}", "*": "{} * {}", "/": "{} / {}"}
_SIGNS = {"+": "{}", "-": "-{}"}


def unknown_name(syntax: Syntax, node: Node, known: list[str], advice: str) -> ValueError:
    """The error for a name that is neither a variable nor a constant."""
    word = node.word[:40]
    if word in FUNCTIONS:
        return syntax.error(node.at, f"{word} is a function: write {word}(...).")
    guess = suggest(word, [*known, *CONSTANTS])
    return syntax.error(node.at, f"The name {word} is unknown.{guess} {advice}")


class Program:
    """One tree, compiled. ``place`` gives each name's position in v, or None for a constant."""

    def __init__(self, syntax: Syntax, tree: Node, place: Callable[[Node], int | None]) -> None:
        lines: list[str] = []
        numbers: dict[str, float] = {}
        # Each value still to be used: its name in the code, and whether it is a whole vector.
        stack: list[tuple[str, bool]] = []
        self.uses_whole = False
        for node in walk(tree):
            where = place(node) if node.kind == "name" else None
            if where is not None:
                stack.append(("v", True) if where == WHOLE else (f"v[{where:d}]", False))
                self.uses_whole |= where == WHOLE
            elif not node.parts:
                name = f"c{len(numbers)}"
                numbers[name] = CONSTANTS[node.word] if node.kind == "name" else float(node.word)
                stack.append((name, False))
            else:
                values, vectors = zip(*stack[-len(node.parts) :], strict=True)
                del stack[-len(node.parts) :]
                reduces = node.word in REDUCTIONS
                if reduces and not any(vectors):
                    problem = f"{node.word} needs the whole vector x, as in {node.word}(x.^2)."
                    raise syntax.error(node.at, problem)
                lines.append(f"s{len(stack)} = {_step(node, values)}")
                stack.append((f"s{len(stack)}", any(vectors) and not reduces))
        answer, self.is_vector = stack.pop()
        source = "\n ".join(["def formula(v):", *lines, f"return {answer}"])
        code = compile(source, "<formula>", "exec")

        def define(names: dict[str, Any]) -> Callable[[Any], Any]:
            names["__builtins__"] = {}
            exec(code, names)
            function: Callable[[Any], Any] = names["formula"]
            return function

        self._quick = define({name: f.quick for name, f in FUNCTIONS.items()} | numbers)
        self._general = define(
            {name: f.general for name, f in FUNCTIONS.items()}
            | {name: np.float64(value) for name, value in numbers.items()}
        )

    def on_floats(self, v: list[float]) -> Any:
        """The value at one point: NaN or infinity where there is no other."""
        if not self.uses_whole:
            try:
                return self._quick(v)
            except (ArithmeticError, ValueError):
                pass  # 1/(1 + exp(1000)) still has a value, which numpy finds
        value = self.on_arrays(np.array(v))
        return value if self.is_vector else float(value)

    def on_arrays(self, v: Any) -> Any:
        """The values where each v[j] is a numpy array or number."""
        with np.errstate(all="ignore"):
            return self._general(v)


def _step(node: Node, values: tuple[str, ...]) -> str:
    """The code for one operation. Anything that is not on the lists is a KeyError."""
    if node.kind == "call" and node.word in FUNCTIONS:
        return f"{node.word}({', '.join(values)})"
    return {"operator": _OPERATORS, "sign": _SIGNS}[node.kind][node.word].format(*values)
