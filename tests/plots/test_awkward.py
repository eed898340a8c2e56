"""Both kinds of picture, on runs and objectives that make drawing hard."""

import math
import re
import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure

import numopt_course as nc
from numopt_course import matlab

OFF = {"display": "off"}


def lennard_jones(r):
    return 4 * 1.65e-21 * ((3.4e-10 / r) ** 12 - (3.4e-10 / r) ** 6)


def rude(x):
    print("called")
    warnings.warn("a warning", stacklevel=1)
    x -= [1, 2]
    if x[0] < -0.05:
        raise KeyError("out of range")
    return x @ x


def walled(x):
    return math.hypot(*x) if max(abs(x)) <= 1 else math.inf


def tiny(x):
    return 1e-21 * ((x[0] / 1e-10 - 3) ** 2 + (x[1] / 1e11 - 4) ** 2)


RUNS = {
    "tiny units": lambda: nc.brent(lennard_jones, 3.5e-10, 3.8e-10, 5e-10, **OFF),
    "mixed units": lambda: nc.conjgrad(tiny, [1e-10, 1e11], **OFF),
    "rude": lambda: nc.nrnd_optn(rude, [3, 5], **OFF),
    "wall": lambda: nc.amoeba(walled, [0.99, 0.99], maxit=8, **OFF),
    "no rows": lambda: nc.amoeba(lambda x: math.nan, [1, 2], **OFF),
    "no rows, one variable": lambda: nc.nrnd_opt1(lambda x: x, 0, **OFF),
    "no rows, three variables": lambda: nc.amoeba(lambda x: math.nan, [1, 2, 3], **OFF),
    "leaves the domain": lambda: nc.nrnd_opt1(lambda x: x - 2 * math.sqrt(x), 9, **OFF),
    "runs away": lambda: nc.amoeba(lambda x: x[0], [1], **OFF),
    "runs away in two": lambda: nc.conjgrad(lambda x: x[0] - x[1] ** 2, [1, 1], **OFF),
    "flat": lambda: nc.conjgrad(lambda x: 3, [0, 0], **OFF),
    "already there": lambda: nc.nrnd_optn(lambda x: x @ x, [0, 0], **OFF),
    "newton, vector of one": lambda: nc.nrnd_optn(lambda x: math.cosh(x[0] - 1), [2], **OFF),
    "conjgrad, vector of one": lambda: nc.conjgrad(lambda x: math.cosh(x[0] - 1), [2], **OFF),
    "stencil, vector of one": lambda: nc.coordinate_search(lambda x: abs(x[0]), [2], **OFF),
    "stride too far": lambda: nc.mnbrak(lambda x: x - 2 * math.sqrt(x), 9, 8, **OFF),
    "minimum at 0": lambda: nc.bisect_opt1(lambda x: 1 + x * x, -1, 2, **OFF),
    "dbrent at a kink": lambda: nc.dbrent(abs, -1, 0.2, 2, **OFF),
    "pole": lambda: matlab.fzero(math.tan, [1, 2], {"Display": "off"}),
    "no sign change": lambda: matlab.fzero(lambda x: 1 + abs(x), 1, {"Display": "off"}),
    "root at the start": lambda: matlab.fzero(lambda x: x, 0),
    "no width": lambda: matlab.fminbnd(lambda x: x * x, 0, 0),
    "three unknowns": lambda: matlab.lsqnonneg(np.eye(3) + 0.5, [1, -1, 2]),
    "one data point": lambda: nc.fit("a*x", [1], [2], [1], **OFF),
}


@pytest.mark.filterwarnings("ignore:a warning")
@pytest.mark.parametrize("name", RUNS)
def test_pictures_are_finite_and_silent(name, capsys):
    result = RUNS[name]()
    capsys.readouterr()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", DeprecationWarning)  # an old matplotlib's own
        warnings.simplefilter("ignore", ResourceWarning)  # another test's garbage, collected now
        figure = Figure()
        for ax, kind in zip(figure.subplots(2), ("auto", "convergence"), strict=True):
            assert nc.plot(result, ax=ax, kind=kind) is ax
            assert np.isfinite(ax.axis()).all() and ax.get_ylabel()
        figure.draw_without_rendering()
        html = nc.stepper(result)._repr_html_()
    assert (capsys.readouterr(), [str(w.message) for w in caught]) == (("", ""), [])
    drawings = re.search("data-drawings='([^']*)'", html)[1]
    assert not re.search(r"nan|inf|[Mlhv ]-?\d{5,}[ l]", drawings)
    assert len(html) < 500_000


def test_tiny_units_fill_the_window():
    ax = nc.plot(RUNS["tiny units"](), ax=Figure().subplots())
    assert 3e-10 < ax.get_xlim()[0] < ax.get_xlim()[1] < 6e-10
    assert -4e-21 < ax.get_ylim()[0] < -1.65e-21 < ax.get_ylim()[1] < 1e-20


def test_a_runaway_keeps_its_start_in_view():
    low, high = nc.plot(RUNS["runs away"](), ax=Figure().subplots()).get_xlim()
    assert -50 < low < 1 < high < 50
