"""What the stepper says and draws, read from its HTML."""

import html
import json
import math
import re
import zlib
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest

import numopt_course as nc
from numopt_course import matlab, stepper
from numopt_course.plots.stepping.outlines import clipped, outlines

OFF = {"display": "off"}
DRAWINGS = r"data-drawings='[^']*'"


def f(x):
    return math.exp(x) - math.sqrt(x)


def saddle(x):
    return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] * x[1] ** 2 - x[0] ** 2 * x[1] + 4


def valley(x):
    return (x[0] - 3) ** 2 + (x[1] - 7) ** 2 + x[0] ** 2 * x[1] ** 2 + 4


EXAMPLES = {
    "bisection": (f, lambda f: nc.bisect_opt1(f, 0.1, 1, **OFF)),
    "newton": (f, lambda f: nc.nrnd_opt1(f, 2, **OFF)),
    "mnbrak": (f, lambda f: nc.mnbrak(f, 0.1, 0.2, **OFF)),
    "golden": (f, lambda f: nc.brent(f, 0.1, 0.2, 0.3618034, parabolic=False, **OFF)),
    "brent": (f, lambda f: nc.brent(f, 0.1, 0.2, 0.3618034, **OFF)),
    "dbrent": (f, lambda f: nc.dbrent(f, 0.1, 0.2, 0.3618034, **OFF)),
    "saddle": (saddle, lambda f: nc.nrnd_optn(f, [4, 8], **OFF)),
    "amoeba": (valley, lambda f: nc.amoeba(f, [1, 3], **OFF)),
    "conjgrad": (valley, lambda f: nc.conjgrad(f, [1, 2], line_search="golden", **OFF)),
    "stencil": (valley, lambda f: nc.coordinate_search(f, [1, 3], tol=1e-2, **OFF)),
    "fminbnd": (matlab.humps, lambda f: matlab.fminbnd(f, 0.3, 1).output.result),
    "fzero": (matlab.humps, lambda f: matlab.fzero(f, -0.2).output.result),
}


@cache
def example(name):
    objective, run = EXAMPLES[name]
    result = run(objective)
    return result, stepper(result)._repr_html_()


def stored(page, name):
    return json.loads(html.unescape(re.search(f"data-{name}='([^']*)'", page)[1]))


def sentences(page):
    return [sentence for _, sentence, _ in stored(page, "steps")]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_row_has_a_frame_with_its_cells_and_a_drawing(name):
    result, page = example(name)
    cells = [re.findall("<td>(.*?)</td>", row) for *_, row in stored(page, "steps")]
    assert cells == [result.table.cells(row) for row in result.table.rows]
    opening, backdrops, drawings = stored(page, "drawings")
    for backdrop, shapes in drawings:
        svg = ElementTree.fromstring(f"{opening}>{backdrops[backdrop]}{shapes}</svg>")
        assert svg.findall("{*}circle")
    assert len(page.encode()) < 300_000
    assert " id=" not in page


@pytest.mark.parametrize(
    ("name", "row", "words"),
    [
        ("bisection", 0, "0.55 the slope is positive (1.1), so the minimum is in the left half"),
        ("newton", 0, "moves 0.94 to the left, to its lowest point at 1.059"),
        ("mnbrak", 0, "a minimum lies between 0.1 and 0.3618"),
        ("golden", 1, "(right) part, to u = 0.2618"),
        ("brent", 3, "has its vertex at u = 0.1755"),
        ("dbrent", 1, "to the left, so that side is bisected, at u = 0.15"),
        ("saddle", -1, "a saddle (Hessian eigenvalues −6.76 and 6.26)"),
        ("amoeba", 1, "twice as far, to (0.98, 3.045), and its f falls from 33.14 to 32.63"),
        ("conjgrad", 1, "straight downhill"),
        ("stencil", 1, "the lowest is (0, 3), where f falls from 33 to 29"),
        ("fzero", 1, "the signs agree"),
    ],
)
def test_sentences_give_the_decision_and_its_numbers(name, row, words):
    assert words in sentences(example(name)[1])[row]


@pytest.mark.parametrize("name", ["bisection", "golden", "amoeba", "conjgrad"])
def test_the_last_step_is_large_enough_to_see(name):
    shapes = stored(example(name)[1], "drawings")[2][-1][1]
    points = np.array(re.findall(r'cx="(\d+)" cy="(\d+)"', shapes), dtype=int)
    assert np.ptp(points, axis=0).max() > 100


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_last_bit_of_f_changes_only_the_drawings_and_the_tables_own_cells(name):
    (objective, run), (_, page) = EXAMPLES[name], example(name)

    def disturbed(x):
        return objective(x) * (1 + (zlib.crc32(np.asarray(x).tobytes()) % 3 - 1) * 2.2e-16)

    def rest(page):
        return re.sub(f"{DRAWINGS}|data-steps='[^']*'", "", page)

    other = stepper(run(disturbed))._repr_html_()
    # Whether fzero needs one more step at rounding level is itself decided by rounding.
    if name == "fzero":
        assert sentences(other)[:15] == sentences(page)[:15]
    else:
        assert (sentences(other), rest(other)) == (sentences(page), rest(page))


def test_maximising_is_worded_and_drawn_the_right_way_up():
    page = stepper(nc.nrnd_opt1(lambda x: 5 - (x - 1) ** 2, 3, goal="max", **OFF))._repr_html_()
    assert "slope is −4 and the curvature −2" in sentences(page)[0]
    assert "highest point at 1" in sentences(page)[0]
    vertex, old, new = map(int, re.findall(r'cy="(\d+)"', stored(page, "drawings")[2][0][1]))
    assert vertex == new < old
    page = stepper(nc.conjgrad(lambda x: -valley(x), [1, 2], goal="max", **OFF))._repr_html_()
    assert re.search("uphill.*highest.*f rises", sentences(page)[1])


def test_a_long_run_is_thinned_and_says_so():
    result = nc.coordinate_search(lambda x: x @ x, [1000, 1000, 1000], **OFF)
    page = stepper(result)._repr_html_()
    numbers = [number for number, *_ in stored(page, "steps")]
    assert numbers == sorted(set(numbers)) and (numbers[0], numbers[-1]) == (0, result.nit)
    assert f"150 of its {result.nit + 1:,} rows" in page and len(page) < 300_000


def test_a_fits_names_stay_text():
    x = np.arange(6.0)
    labels = ("<b onclick='x'>", "</script>&")
    result = nc.fit("a + b*x + c*x^2", x, x**2 + x % 2, [1, 1, 1], labels=labels, **OFF)
    page = stepper(result)._repr_html_()
    opening, backdrops, _ = stored(page, "drawings")
    assert set(labels) <= set(ElementTree.fromstring(f"{opening}>{backdrops[0]}</svg>").itertext())
    assert page.count("</script>") == 1 and "<b on" not in page
    assert "damping" in sentences(page)[1]


def test_save_writes_a_page_and_keeps_an_old_one(tmp_path):
    steps, path = stepper(matlab.fminbnd(matlab.humps, 0.3, 1)), tmp_path / "steps.html"
    assert repr(steps) == "Stepper(fminbnd, 9 frames)"
    steps.save(path)
    assert steps._repr_html_() in path.read_text(encoding="utf-8")
    with pytest.raises(FileExistsError):
        steps.save(path)


def test_several_runs_are_refused():
    with pytest.raises(TypeError, match="one run at a time"):
        stepper([example("brent")[0]] * 2)


def test_contours_are_traced_where_they_lie():
    rows, columns = np.mgrid[:30, :40]
    (loop,) = outlines(np.hypot(columns - 20, rows - 12), 9.5)
    assert np.hypot(*(loop - [20, 12]).T) == pytest.approx(9.5, abs=0.02)
    assert np.hypot(*np.diff(loop, axis=0).T).max() < 1.5


def test_lines_are_cut_at_the_frame_and_at_gaps():
    line = np.array([[-1, 0.5], [0.5, 0.5], [np.nan, 0], [0.5, 0.5], [0.5, 3]])
    assert np.array(clipped(line)).tolist() == [[[0, 0.5], [0.5, 0.5]], [[0.5, 0.5], [0.5, 1]]]
