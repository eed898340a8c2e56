"""The lessons and the README hold the listings as they are, and tell the truth about changes."""

import math
import re
import runpy

import nbformat
import pytest
from matplotlib import pyplot

from numopt_course import (
    amoeba,
    bisect_opt1,
    brent,
    classify,
    conjgrad,
    coordinate_search,
    mnbrak,
    nrnd_opt1,
    race,
    trace,
)
from numopt_course.book import eq_8_2, eq_8_6, eq_8_7
from numopt_course.book.part2.bfgs import bean
from numopt_course.book.short_forms import LISTINGS, read_table
from numopt_course.listings.conjgrad_short import conjgrad_short
from numopt_course.problems import jones
from tools.notebooks import LESSONS, ROOT, listing_text

DIFF = re.compile(r"```diff\n- *(.+)\n\+ *(.+)\n```")
BRACKET = (0.1, 0.2, 0.3618033988749895)
#: Each listing's lesson; the run after the first change offered, and its last row's number and x.
CHANGES = {
    "bisect_opt1": (1, (eq_8_2, 0.1, 1), (43, 43), 0.17587),
    "nrnd_opt1": (2, (eq_8_2, 2), (24, 24), 0.17587),
    "mnbrak": (3, (lambda x: (x - 100) ** 2, 0, 1), (100, 100), 99),
    "brent": (4, (eq_8_2, *BRACKET), (24, 28), 0.175867),
    "dbrent": (4, (eq_8_2, *BRACKET, 1e-6, False, 30), (30, 30), 0.199998),
    "nrnd_optn": (5, (eq_8_6, [4, 8]), (18, 22), [1.23017, 3.47806]),
    "amoeba": (6, (eq_8_7, [1, 3]), (280, 320), [0.06043, 6.97453]),
    "conjgrad": (7, (eq_8_7, [1, 2]), (270, 299), [0.06043, 6.97453]),
    "bfgs": (14, (bean, [0, 0], 1e-4), (18, 18), [1.21339, 0.82397]),
    "anneal": (18, (jones, [(-2, 4)] * 2, 0, 10, 0.6, 20), (20, 20), [2.58005, -0.48966]),
    "evolve": (18, (jones, [(-2, 4)] * 2, 0, 40, 0.5, 0.5, 0.1), (18, 18), [2.75035, -0.53345]),
}


def cells_of(lesson):
    (path,) = LESSONS.glob(f"{lesson:02d}_*.ipynb")
    return nbformat.read(path, as_version=4).cells


def from_listing_on(name):
    """The cells of the listing's lesson: those before it, itself, and those after it."""
    cells = cells_of(CHANGES[name][0])
    (k,) = (k for k, cell in enumerate(cells) if cell.metadata.get("listing") == f"{name}_short")
    return cells[:k], cells[k], cells[k + 1 :]


def changed(name, which=0):
    _, listing, after = from_listing_on(name)
    old, new = DIFF.findall("\n".join(cell.source for cell in after))[which]
    assert listing.source.count(old) == 1
    names = {}
    exec(listing.source.replace(old, new), names)
    return names[f"{name}_short"]


@pytest.mark.parametrize("name", CHANGES)
def test_the_lesson_holds_the_listing_and_runs_it_before_the_full_routine(name):
    before, listing, after = from_listing_on(name)
    assert listing.source == listing_text(f"{name}_short"), "python3 run.py notebooks"
    assert not any(re.search(rf"\b{name}\(", c.source) for c in before if c.cell_type == "code")
    run = next(cell for cell in after if f"{name}_short(" in cell.source and "outputs" in cell)
    assert read_table(run.outputs[0].text).rows


@pytest.mark.parametrize("name", CHANGES)
def test_the_change_of_one_line_does_what_the_lesson_says(name, capsys):
    _, arguments, (fewest, most), x = CHANGES[name]
    assert changed(name)(*arguments)[0] == pytest.approx(x, abs=2e-5)
    assert fewest <= read_table(capsys.readouterr().out).rows[-1][0] <= most


def run_cells(lesson, *marks, change=("", "")):
    """Run the lesson's imports and the first cell with each mark, after a student's change."""
    sources = [cell.source for cell in cells_of(lesson) if cell.cell_type == "code"]
    code = "\n".join(next(s for s in sources if mark in s) for mark in ("import ", *marks))
    assert change[0] in code
    names = {}
    exec(code.replace(*change), names)
    pyplot.close("all")
    return names


def folded(lesson):
    """The lesson's hidden answers. They are prose, so nbval does not check their numbers."""
    text = "\n".join(cell.source for cell in cells_of(lesson))
    return "".join(re.findall(r"<details>.*?</details>", text, re.DOTALL))


def test_lesson_1s_experiments():
    names = run_cells(1, "def bisect_opt1_short", change=("slope > 0", "slope < 0"))
    wrong = trace(names["bisect_opt1_short"], eq_8_2, 0.1, 1)
    assert (wrong.status, wrong.x) == ("stalled", pytest.approx(1, abs=1e-5))
    cost = run_cells(1, "def yearly_cost", change=("price = 0.05", "price = 0.1"))["yearly_cost"]
    assert f"only to {bisect_opt1(cost, 20, 250).x:.0f} mm" in folded(1)
    assert f"It takes {bisect_opt1(eq_8_2, 0.1, 1, tol=1e-9).nit}." in folded(1)


def test_lesson_2s_experiments():
    names = run_cells(2, "def nrnd_opt1_short", "def free_energy")
    valley = lambda x: math.sqrt(1 + x**2)
    assert not trace(names["nrnd_opt1_short"], valley, 1.1).success
    assert trace(changed("nrnd_opt1"), valley, 1.1).success
    careless = nrnd_opt1(names["free_energy"](600), 0.4)
    assert f"ends at {careless.x:g}, and says that this is a {careless.status}" in folded(2)


def test_lesson_3s_experiment():
    left, _, _ = mnbrak(run_cells(3, "U = lambda")["U"], 9e-10, 8e-10)
    assert rf"${left * 1e11:.1f} \times 10^{{-11}}$ m" in folded(3)


def test_lesson_4s_experiment():
    names = run_cells(4, "I_L = ", change=("I_L = 9.5", "I_L = 1.9"))
    assert f"to {names['peak'].x:.3f} V" in folded(4)
    with pytest.raises(ValueError, match='goal="max"'):
        brent(names["power"], *names["around"])


def test_lesson_5s_experiments():
    x, _ = run_cells(5, "def nrnd_optn_short")["nrnd_optn_short"](eq_8_6, [-5, -5])
    assert f"$({x[0]:.2f}, {x[1]:.2f})$, which is another {classify(eq_8_6, x)}" in folded(5)
    for load in (7, 8):
        names = run_cells(5, "def energy", "up, flat", change=("load=5.0", f"load={load}"))
        assert f"to about {names['flat'].fun - names['up'].fun:.0f} mJ" in folded(5)
    names = run_cells(5, "def energy", "up, flat", change=("load=5.0", "load=10"))
    assert all(names[start].x[1] < -30 for start in ("up", "flat", "down"))


def test_lesson_6s_experiment():
    run = run_cells(6, "def mckinnon", change=("360", "6"))["caught"]
    assert "reflect" in {row["move"] for row in run.snapshots}
    assert run.x == pytest.approx([0, -0.5], abs=1e-4)


def test_lesson_7s_experiments():
    steepest, *others = run_cells(7, "rosenbrock = ", change=("100 * (x[1]", "(x[1]"))["runs"]
    assert not steepest.success and all(run.success and run.nit <= 15 for run in others)
    names = run_cells(7, "K, eps", "def relax", "nudge = ")
    fast, slow = (names["relax"](0.2, names["nudge"], f) for f in ("polak-ribiere", "steepest"))
    assert round(fast.nit, -1) == 20 and slow.nit > 20 * fast.nit


def test_lesson_8s_experiments():
    names = run_cells(8, "def himmelblau", "def plain_search", "def reflected")
    for start in ([-1, -1], [3, -1]):
        x = names["plain_search"](names["himmelblau"], start)
        assert f"$({x[0]:.2f}, {x[1]:.2f})$" in folded(8)
    tenths = run_cells(8, "def plain_search", change=("h / 2", "h / 10"))["plain_search"]
    problems = ["himmelblau", "goldstein_price", "booth", "beale"]
    rows = race({"2": names["plain_search"], "10": tenths}, problems, display="off").table.rows
    ratios = sorted(row[2] / row[1] for row in rows[:4])
    assert ratios[1] < 0.5 and round(ratios[2]) == round(ratios[3]) == 2
    stuck = run_cells(8, "def crease", change=("2 * abs", "0.5 * abs"))["stuck"]
    assert f"It stalls at $({stuck.x[0]:g}, {stuck.x[1]:g})$" in folded(8) and not stuck.success
    coat = coordinate_search(names["reflected"], [100, 200], step=32, display="off")
    assert f"{coat.status}, with {coat.x[1]:.0f} nm" in folded(8)
    assert f"reflects {coat.fun:.1f}%" in folded(8)


def test_lesson_9s_experiment():
    marks = "def resistance", "careless = ", "equal = ", "design = "
    best = run_cells(9, *marks, change=("2e5", "4e5"))["best"]
    assert f"about {best.x[0]:.0f} µm" in folded(9)


def test_lesson_10s_experiment():
    names = run_cells(10, "def area_ratio", "def mach", change=("6.5", "9"))
    assert f"About {names['speed'](names['M']):.0f} m/s" in folded(10)


def test_lesson_12s_experiments():
    penalised = run_cells(12, "def f(x)", "def penalised")["penalised"]
    stuck, slow = (m(penalised(1e12), [0.1, 0.1], display="off") for m in (conjgrad, amoeba))
    assert stuck.status == "stalled" and slow.nfev > 1000
    assert slow.x == pytest.approx([2 / math.sqrt(5), 1 / math.sqrt(5)], abs=1e-4)
    names = run_cells(12, "curves = ", "def my_method", change=("2 * h", "h"))
    outcome = race([names["my_method"]], names["surfaces"], beside=[], display="off")
    assert f"only {outcome.solved['my_method']} of the ten" in folded(12)
    marks = "free = np", "def energy", "def gradient", "cube = "
    counts = run_cells(12, *marks, change=("-0.4, 0.4", "-0.1, 0.1"))["clusters"].counts
    assert len(counts) == 3 and max(counts) > sum(counts) / 2


def test_fletcher_and_reeves_are_slow_where_lesson_7_says():
    methods = {"before": conjgrad_short, "after": changed("conjgrad", 1)}
    outcome = race(methods, ["booth", "himmelblau", "beale", "rosenbrock", "trid"], display="off")
    before, after = ({k: run.nit for k, run in outcome.results[m].items()} for m in methods)
    assert max(after.values()) == after["rosenbrock"] > 3 * before["rosenbrock"]


def test_the_readme_shows_a_listings_loop_and_what_it_prints(capsys):
    readme, path = (ROOT / "README.md").read_text("utf-8"), LISTINGS / "nrnd_opt1_short.py"
    runpy.run_path(str(path), run_name="__main__")
    assert capsys.readouterr().out in readme
    code = [line[4:] for line in path.read_text("ascii").splitlines() if line and "# " not in line]
    assert re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1] in "\n".join(code)
