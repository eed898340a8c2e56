"""args= hands further arguments to f and to its derivative, as in SciPy."""

import pytest
from pytest import approx

import numopt_course as nc
from numopt_course.matlab import fminbnd, fminsearch

STARTS = {"bisect_opt1": (0.5, 5), "nrnd_opt1": (1,), "brent": (0, 1, 5), "dbrent": (0, 1, 5)}
STARTS |= dict.fromkeys(["nrnd_optn", "amoeba", "conjgrad", "coordinate_search"], ([1],))


def f(x, centre, height=0):
    return (x - centre) ** 2 + height


@pytest.mark.parametrize(("args", "height"), [((2, 7), 7), ((2,), 0), (2, 0)])
@pytest.mark.parametrize("name", STARTS)
def test_every_routine(name, args, height):
    result = getattr(nc, name)(f, *STARTS[name], args=args, display="off")
    assert (result.success, result.x, result.fun) == (
        True,
        approx(2, 1e-4),
        approx(height, abs=1e-8),
    )
    assert result.objective(result.x) == approx(result.fun)  # so pictures can draw it


def test_derivatives_brackets_surveys_and_classify():
    slope = lambda x, centre, height: 2 * (x - centre)
    assert nc.dbrent(f, 0, 1, 5, df=slope, args=(2, 7)).x == approx(2)
    assert nc.conjgrad(f, [1], grad=slope, args=(2, 7)).x == approx([2])
    ax, _, cx = nc.mnbrak(f, 0, 1, args=(20,))
    assert ax < 20 < cx
    assert (nc.classify(f, 2, args=(2,)), nc.classify(f, 2, args=(3,))) == ("minimum", "stalled")
    for routine in (nc.brent, nc.amoeba, fminbnd, fminsearch):
        assert nc.multistart(routine, f, [[1], [3]], args=(2,)).x == approx(2, abs=1e-3)


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="args= goes with a Python function"):
        nc.amoeba("x^2", [1], args=(2,))
    with pytest.raises(TypeError, match=r"pass args=\(2.5,\)"):
        nc.amoeba(f, [1])
