"""The two questions that the page asks: what does this link give, and what was clicked?"""

import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from ..formulas.chains import PowerChainWarning
from ..plots.landscape import quietly
from ..plots.stepping.svg import point_at
from ..plots.stepping.windows import View
from . import report
from .link import read_link
from .picture import draw
from .problem import Problem
from .solvers import solve


def answer(link: str) -> Iterator[dict[str, Any]]:
    """The pieces of the page, quickest first.

    The first has the ``picture``, its ``window`` and the ``verdicts``, and each later one the
    ``details`` of one run. A link that is refused gives only an ``error``.
    """
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", PowerChainWarning)
            fields = read_link(link)
            problem = Problem(fields)
            attempts = solve(fields.get("methods", ""), problem)
    except ValueError as error:
        yield {"error": report.notice(str(error))}
        return
    with quietly():
        picture, view = draw(problem, [attempt.result for attempt in attempts])
    notes = "".join(map(report.notice, dict.fromkeys(str(one.message) for one in caught)))
    window = {"n": problem.n, "ends": [*view.x, *view.y]}
    yield {"picture": picture, "window": window, "verdicts": notes + report.verdicts(attempts)}
    for method, result, call, _ in attempts:
        if result is not None:
            yield {"details": report.details(method, result, call)}


def clicked(across: float, down: float, n: int, ends: Sequence[float]) -> dict[str, str]:
    """The start at a place in a picture, and the region that holds that picture still.

    ``across`` and ``down`` are fractions of the picture's size. The rest is its ``window``.

    Examples
    --------
    >>> clicked(0.5, 0.5, n=2, ends=[-2, 2, 0, 10])
    {'start': '-0.31, 4.5', 'region': '-2, 2, 0, 10'}
    """
    view = View((ends[0], ends[1]), (ends[2], ends[3]))
    start = [
        round(x, 2 - math.floor(math.log10(high - low))) + 0.0
        for x, (low, high) in zip(point_at(view, across, down).tolist(), view, strict=True)
    ]
    lists = {"start": start[:n], "region": ends[: 2 * n]}
    return {name: ", ".join(f"{x:.14g}" for x in values) for name, values in lists.items()}
