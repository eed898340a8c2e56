"""Published linear programs. Each is credited to the place where its figures were seen."""

from collections.abc import Callable
from typing import Any

from ...methods.linprog import linprog
from ..published import Example, Figure, Listing

LESSON = 17

#: c, A_ub and b_ub of each program.
WYNDOR = [3, 5], [[1, 0], [0, 2], [3, 2]], [4, 12, 18]
GRIVA = [-1, -2], [[-2, 1], [-1, 2], [1, 0]], [2, 7, 3]
BEALE = (
    [-0.75, 150, -0.02, 6],
    [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]],
    [0, 0, 1],
)
CYCLING = [-10, 57, 9, 24], [[0.5, -5.5, -2.5, 9], [0.5, -1.5, -0.5, 1], [1, 0, 0, 0]], [0, 0, 1]
KLEE_MINTY = [4, 2, 1], [[1, 0, 0], [4, 1, 0], [8, 4, 1]], [5, 25, 125]
RELAXED = [0, 1], [[-1, 1], [3, 2], [2, 3]], [1, 12, 12]


def _figure(where: str, value: float, read: Callable[[Any], Any]) -> Figure:
    """These sources give exact numbers and fractions, which are compared to six decimals."""
    return Figure(where, f"{value:.6f}", read)


def _each(name: str, values: list[float], read: Callable[[Any], Any]) -> list[Figure]:
    def one(j: int) -> Figure:
        return _figure(f"{name}{j + 1}", values[j], lambda result: read(result)[j])

    return [one(j) for j in range(len(values))]


def _point(*values: float) -> list[Figure]:
    return _each("x", list(values), lambda result: result.x)


def _value(value: float) -> Figure:
    return _figure("f", value, lambda result: result.fun)


def _vertices(count: int) -> Figure:
    return Figure("vertices visited", str(count), lambda result: len(result.table))


def _entry(row: str, column: str, value: float) -> Figure:
    def read(result: Any) -> Any:
        tableau = result.tableau()
        return tableau.column(column)[tableau.column("basic").index(row)]

    return _figure(f"last tableau, row {row}, {column}", value, read)


def _example(
    name: str, title: str, program: Any, goal: Any, figures: list[Figure], **more: Any
) -> Example:
    arguments = ", ".join(map(str, program)) + ', goal="max"' * (goal == "max")
    return Example(
        name=name,
        routine="linprog",
        title=title,
        call=f"linprog({arguments})",
        run=lambda display: linprog(*program, goal=goal, display=display),
        figures=figures,
        **more,
    )


_WYNDOR_TABLEAU = {
    "s1": (1 / 3, -1 / 3, 2),
    "x2": (1 / 2, 0, 6),
    "x1": (-1 / 3, 1 / 3, 2),
    "f": (3 / 2, 1, 36),
}

EXAMPLES = [
    _example(
        "wyndor",
        "Wyndor Glass, as quoted in the tests of Algorithm::Simplex",
        WYNDOR,
        "max",
        [
            *_point(2, 6),
            _value(36),
            *_each("shadow price ", [0, 3 / 2, 1], lambda result: result.shadow_prices),
            *(
                _entry(row, column, value)
                for row, values in _WYNDOR_TABLEAU.items()
                for column, value in zip(("s2", "s3", "value"), values, strict=True)
            ),
        ],
    ),
    _example(
        "griva",
        "Griva, Nash and Sofer, section 5.2, as quoted by Bueler",
        GRIVA,
        "min",
        [*_point(3, 5), _vertices(4)],
        listing=Listing("linprog_short"),
    ),
    _example(
        "beale-cycling",
        "Beale's cycling example, as quoted",
        BEALE,
        "min",
        [*_point(1 / 25, 0, 1, 0), _value(-1 / 20)],
    ),
    _example(
        "scipy-cycling", "The cycling example in SciPy's tests", CYCLING, "min", _point(1, 0, 1, 0)
    ),
    _example(
        "klee-minty",
        "Klee and Minty's cube, as quoted by Bueler",
        KLEE_MINTY,
        "max",
        [_value(5**3), _vertices(2**3)],
    ),
    _example(
        "relaxed",
        "SciPy's example for milp, without whole numbers",
        RELAXED,
        "max",
        _point(1.8, 2.8),
    ),
]
