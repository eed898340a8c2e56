"""Turning a formula's syntax tree into a fast function.

No character of the text reaches Python's compiler. Each node is looked up in a fixed list, and
the code is written from that list alone: operators, known functions and numbered places.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .advice import for_unknown_name
from .functions import CONSTANTS, FUNCTIONS, reduces
from .syntax import Node, Syntax, walk

#: The place of a name that stands for all the variables at once, as in sum(x.^2).
WHOLE = -1

_OPERATORS = {"+": "{} + {}", "-": "{} - {}", "*": "{} * {}", "/": "{} / {}"}
_SIGNS = {"+": "{}", "-": "-{}"}


def unknown_name(syntax: Syntax, node: Node, known: list[str], advice: str) -> ValueError:
    """The error for a name that is neither a variable nor a constant."""
    word = node.word[:40]
    if word in FUNCTIONS:
        return syntax.error(node.at, f"{word} is a function: write {word}(...).")
    guess = for_unknown_name(word, known)
    return syntax.error(node.at, f"The name {word} is unknown.{guess} {advice}")


class Program:
    """One tree, compiled. ``place`` gives each name's position in v, or None for a constant.

    If v is one point, ``n`` is its length, and the formula may use vectors. ``given`` holds
    further constants, each a number or a flat array.
    """

    def __init__(
        self,
        syntax: Syntax,
        tree: Node,
        place: Callable[[Node], int | None],
        n: int = 0,
        given: Mapping[str, Any] | None = None,
    ) -> None:
        constants = {**CONSTANTS, **(given or {})}
        lines: list[str] = []
        numbers: dict[str, Any] = {}
        # Each value still to be used: its name in the code, and its length (0 for a number).
        stack: list[tuple[str, int]] = []
        self.uses_vectors = False
        for node in walk(tree):
            where = place(node) if node.kind == "name" else None
            if where is not None:
                stack.append(("v", n) if where == WHOLE else (f"v[{where:d}]", 0))
            elif not node.parts:
                value = constants[node.word] if node.kind == "name" else float(node.word)
                name = f"c{len(numbers)}"
                numbers[name] = value if node.entry is None else float(np.ravel(value)[node.entry])
                is_number = isinstance(numbers[name], float)
                stack.append((name, 0) if is_number else (f"spread(v, {name})", np.size(value)))
            else:
                values, lengths = zip(*stack[-len(node.parts) :], strict=True)
                del stack[-len(node.parts) :]
                length = _length(syntax, node, lengths, n)
                if reduces(node.word, len(values)) and not lengths[0]:
                    values = (f"join(v, {values[0]})", *values[1:])  # one number is a vector too
                    self.uses_vectors = True
                lines.append(f"s{len(stack)} = {_step(node, values)}")
                stack.append((f"s{len(stack)}", length))
            self.uses_vectors |= stack[-1][1] > 0
        answer, self.length = stack.pop()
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
            | {"join": _join, "spread": _spread}
        )

    def on_floats(self, v: list[float]) -> Any:
        """The value at one point: NaN or infinity where there is no other."""
        if not self.uses_vectors:
            try:
                return self._quick(v)
            except (ArithmeticError, ValueError):
                pass  # 1/(1 + exp(1000)) still has a value, which numpy finds
        value = self.on_arrays(np.array(v))
        return value if self.length else float(value)

    def on_arrays(self, v: Any) -> Any:
        """The values where each v[j] is a numpy array or number."""
        # Nothing is raised or printed, but a caller that listens for overflows hears of them.
        with np.errstate(all="ignore", over="call" if np.geterr()["over"] == "call" else "ignore"):
            return self._general(v)


def _length(syntax: Syntax, node: Node, lengths: tuple[int, ...], n: int) -> int:
    """The length of what an operation gives, from those of its parts. A number's is 0."""
    word, vectors = node.word, sorted(set(lengths) - {0})
    if node.kind == "vector":
        if not n:
            raise syntax.error(node.at, "One value is needed. Group with round brackets.")
        return sum(length or 1 for length in lengths)
    if len(vectors) > 1:
        problem = f"This combines vectors of {vectors[0]} and {vectors[1]} entries."
        raise syntax.error(node.at, f"{problem} Make their lengths equal.")
    if not reduces(word, len(lengths)):
        return max(lengths)
    if not n:
        problem = f"{word} of a whole vector cannot be used here. Put its value in its place."
        raise syntax.error(node.at, problem)
    if n > 1 and not lengths[0]:
        example = "dot(x, x)" if word == "dot" else f"{word}(x.^2)"
        raise syntax.error(node.at, f"{word} needs the whole vector x, as in {example}.")
    if word == "norm" and any(lengths[1:]):
        raise syntax.error(node.at, "The order of a norm is one number, as in norm(x, 1).")
    return 0


# A vector's entries lie along the first axis. Any other axes are those of a grid of points v.


def _spread(v: Any, vector: Any) -> Any:
    """The same vector at every point."""
    return np.multiply.outer(vector, np.ones(v.shape[1:]))


def _join(v: Any, *parts: Any) -> Any:
    """Numbers and vectors, end to end."""
    return np.concatenate([part * np.ones((1, *v.shape[1:])) for part in parts])


def _step(node: Node, values: tuple[str, ...]) -> str:
    """The code for one operation. Anything that is not on the lists is a KeyError."""
    if node.kind == "vector":
        return f"join(v, {', '.join(values)})"
    if node.kind == "call" and node.word in FUNCTIONS:
        return f"{node.word}({', '.join(values)})"
    return {"operator": _OPERATORS, "sign": _SIGNS}[node.kind][node.word].format(*values)
