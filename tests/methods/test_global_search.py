"""anneal and evolve: their rules, their luck, and a verdict that stays honest in a box."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.optimize import Bounds

from numopt_course import anneal, cli, evolve, plot, stepper
from numopt_course.book.short_forms import read_table
from numopt_course.core.objective import Objective
from numopt_course.listings.anneal_short import anneal_short
from numopt_course.listings.evolve_short import evolve_short
from numopt_course.methods.anneal import walk
from numopt_course.methods.evolve import children
from numopt_course.plots.backdrop import tagged
from numopt_course.problems import jones, lennard_jones, rastrigin

both = pytest.mark.parametrize("search", [anneal, evolve])
BOX = [(-2, 4), (-2, 4)]


def quick(search, f, bounds, **options):
    return search(f, bounds, **{"maxit": 15, "display": "off", **options})


@both
def test_the_defaults_solve_a_shifted_rastrigin_from_most_seeds(search):
    hits = 0
    for seed, shift in enumerate(np.random.RandomState(7).uniform(-4, 4, (5, 3))):
        result = search(lambda x, s=shift: rastrigin(x - s), [(-5.12, 5.12)] * 3, seed=seed)
        assert result.status == "minimum" and "global" not in result.message
        hits += np.allclose(result.x, shift, atol=1e-5)
    assert hits >= 4


@both
def test_a_minimum_at_zero_is_not_lost_in_rounding(search):
    result = search(rastrigin, [(-5.12, 5.12)] * 3, seed=1)
    assert result.message.startswith("Found a minimum at x = (0, 0, 0). It is a local minimum")


@both
def test_a_seed_repeats_a_run_and_leaves_numpys_own_generator_alone(search):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first, again, other = (quick(search, jones, BOX, seed=s) for s in (3, np.int64(3), 4))
    assert first.table.rows == again.table.rows != other.table.rows
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


@both
@pytest.mark.parametrize("maxit", [1, 2, 15])
def test_the_result_accounts_for_the_run(search, maxit, capsys):
    seen = []
    f = lambda x, lift: seen.append(x) or jones(x) + lift
    result = search(f, BOX, args=(20,), maxit=maxit)
    assert capsys.readouterr().out == f"{result.table}\n{result.message}\n"
    assert 0 < result.nprobe < result.nfev == len(seen)
    assert np.min(seen) >= -2 and np.max(seen) <= 4
    assert (result.success, result.fun) == (True, jones(result.x) + 20)
    assert result.table.column("i") == list(range(maxit + 1))
    assert result.table.column("stage")[-1] == "polish"
    assert (np.diff(result.table.column("f")) <= 0).all()
    assert np.array_equal(result.snapshots[-1]["x"], result.x)


@both
def test_maximising_minus_f_takes_the_same_steps(search):
    low = quick(search, jones, [(-2, 2.5), (-2, 0)])
    high = quick(search, lambda x: -jones(x), [(-2, 2.5), (-2, 0)], goal="max")
    assert (high.status, high.success, high.fun, high.nfev) == ("maximum", True, -low.fun, low.nfev)
    assert high.message == low.message.replace("minimum", "maximum").replace("lower", "higher")
    assert high.table.column("f") == [-v for v in low.table.column("f")]


@both
@pytest.mark.parametrize(("unit", "size"), [(1e-9, 1e-20), (1e7, 1e12)])
def test_units_do_not_matter(search, unit, size):
    plain = quick(search, jones, BOX)
    scaled = quick(search, lambda x: size * jones(x / unit), unit * np.array(BOX))
    assert scaled.success and scaled.x / unit == approx(plain.x, rel=1e-5)
    assert scaled.table.column("kept") == plain.table.column("kept")


@both
@pytest.mark.parametrize(
    ("f", "bounds", "x", "edges"),
    [
        ("x1 + 2*x2", [(0, 1), (-3, 4)], [0, -3], "x1, x2"),
        ("-x1^2 - x2^2", [(-1, 2)] * 2, [2, 2], "x1, x2"),
        ("(x1 - 1)^2 + (x2 - 7)^2", [(-5, 5)] * 2, [1, 5], "x2"),
        ("100*(x2 - x1^2)^2 + (1 - x1)^2", [(-2, 0.5), (-2, 2)], [0.5, 0.25], "x1"),
        ("x1^2 + x2^2", [(0, 1)] * 2, [0, 0], "x1, x2"),
        ("3*abs(x1 - x2) + x1 + x2", [(1, 5), (0, 5)], [1, 1], "x1"),
        ("sqrt(x)", [(0, 1)], [0], "x1"),
        ("(x1 - 1.00001)^2 + (x2 - 2)^2", [(1, 5)] * 2, [1.00001, 2], ""),
        ("(x - 0.001)^2", [(0, 1e6)], [0.001], ""),
        ("(x - 1000.0003)^2", [(1000, 1000.001)], [1000.0003], ""),
        ("abs(x1 - 1) + abs(x2 + 2)", [(-5, 5)] * 2, [1, -2], ""),
    ],
)
def test_a_minimum_on_the_edge_is_said_to_be_there(search, f, bounds, x, edges):
    result = quick(search, f, bounds)
    assert result.success and result.x == approx(x, rel=2e-6, abs=1e-9)
    assert ("edge" in result.message) == bool(edges)
    assert not edges or f"bounds, in {edges}: f may go lower outside" in result.message


@both
def test_many_variables_on_the_edge_at_once(search):
    rng, n = np.random.RandomState(0), 12
    root, x = rng.standard_normal((n, n)), rng.uniform(1.2, 1.8, n)
    x[::4], x[1::4] = 1, 2
    slope = 1.0 * (x == 1) - (x == 2)
    f = lambda p: np.sum((root @ (p - x)) ** 2) / n + (p - x) @ (p - x + slope)
    result = quick(search, f, [(1, 2)] * n, maxit=3)
    assert result.success and result.x == approx(x, abs=1e-5)
    assert "in x1, x2, x5, x6, x9, x10:" in result.message


@both
@pytest.mark.parametrize(
    ("f", "n", "statuses", "words"),
    [
        (lambda x: 1, 2, "flat", "flat around"),
        (lambda x: (x[0] - 0.3) ** 2, 2, "flat", "every variable matters"),
        (lambda x: math.floor(5 * x[0]) ** 2, 1, "flat", "flat around"),
        (lambda x: math.nan, 2, "not finite", "it returned NaN"),
        (lambda x: math.inf, 1, "not finite", "it was infinite"),
        (lambda x: math.sqrt(x[0] - 0.2), 1, "not finite", "region where f has a value"),
        (lambda x: -math.inf if x[0] > 0.5 else 0, 1, "unbounded", "f is -inf"),
        ("-1/((x1 - 0.3)^2 + (x2 - 0.2)^2)", 2, "unbounded, stalled", "x = (0.3, 0.2)"),
        ("1/x", 1, "unbounded, stalled", "x = "),
        ("log(x + 1)", 1, "unbounded, stalled", "x = (-1)"),
    ],
)
def test_no_minimum_is_claimed_where_there_is_none(search, f, n, statuses, words):
    result = quick(search, f, [(-1, 1)] * n)
    assert not result.success and result.status in statuses.split(", ")
    assert words in result.message


@both
def test_the_search_finds_its_way_out_of_a_forbidden_region(search):
    f = lambda x: (x[0] - 4.5) ** 2 + (x[1] - 4) ** 2 if x.min() > 3 else math.inf
    assert quick(search, f, Bounds([-5, -5], [5, 5]), maxit=40).x == approx([4.5, 4])


def test_the_walker_spends_its_time_as_boltzmann_says():
    # Half of the box is higher by 1, and a refused move leaves the walker where it was.
    f, box = Objective(lambda x: float(x[0] > 0.5), n=1), (np.zeros(1), np.ones(1))
    x, fx, values = np.array([0.25]), 0.0, []
    for dice in np.random.RandomState(0).random((4000, 4, 3)):
        stage = walk(f, x, fx, *box, 0.8, dice)
        x, fx = stage.points[-1], stage.values[-1]
        values.append(fx)
    assert np.mean(values) == approx(1 / (1 + math.exp(1 / 0.8)), abs=0.03)


def test_the_temperature_is_measured_and_then_falls_as_asked():
    heats = quick(anneal, jones, BOX, maxit=10).table.column("T")[1:-1]
    assert heats[0] == 0 and np.divide(heats[2:], heats[1:-1]) == approx(1000**-0.1)
    given = quick(anneal, jones, BOX, temperature=8, cooling=0.5, maxit=4)
    assert given.table.column("T") == [None, 8, 4, 2, None]
    assert quick(anneal, jones, BOX, temperature=1, cooling=1e-200).success


def test_a_child_takes_at_least_one_variable_from_a_mutant_of_three_others():
    points, rng = np.outer([1.0, 10, 100, 1000], np.ones(3)), np.random.RandomState(0)
    wide = np.full(3, 1e4)
    assert ((children(points, -wide, wide, 0.5, 0, rng) != points).sum(axis=1) == 1).all()
    firsts = {children(points, -wide, wide, 0.5, 1, rng)[0, 0] for _ in range(60)}
    assert firsts == {10 + 450, 10 - 450, 100 + 495, 100 - 495, 1000 + 45, 1000 - 45}


def test_a_population_that_has_gathered_stops_early():
    result = evolve(jones, BOX)
    assert result.nit < 100 and result.table.column("spread")[-2] <= 1e-3


@pytest.mark.parametrize(
    ("listing", "search", "options"),
    [(anneal_short, anneal, {"temperature": 10, "cooling": 0.8}), (evolve_short, evolve, {})],
)
@pytest.mark.parametrize(("f", "bounds"), [(jones, BOX), (rastrigin, [(0.5, 4), (-3, 1), (-2, 9)])])
def test_a_listing_has_the_full_routines_rows(listing, search, options, f, bounds, capsys):
    x, _ = listing(f, bounds, seed=5, maxit=12)
    short = read_table(capsys.readouterr().out)
    full = quick(search, f, bounds, seed=5, maxit=13, **options)
    for name in short.columns:
        assert short.column(name) == approx(full.table.column(name)[1:-1], rel=5e-3, abs=5.1e-3)
    assert x == approx(full.snapshots[-2]["x"], abs=1e-12)


@both
@pytest.mark.parametrize(
    ("bounds", "options", "words"),
    [
        ([0, 1], {}, r"such as \[\(0, 1\)\]"),
        ([], {}, "one .low, high. for each"),
        (None, {}, "one .low, high. for each"),
        ("0 1", {}, "one .low, high. for each"),
        ([(0, 1), (0,)], {}, "one .low, high. for each"),
        ([[0, 0, 0], [1, 1, 1]], {}, "one .low, high. for each"),
        ([(0, 1), (0, None)], {}, "two finite bounds for x2"),
        ([(-math.inf, 0)], {}, "two finite bounds for x1"),
        ([(-1e308, 1e308)], {}, "finite width"),
        ([(1, 0)], {}, "Swap them"),
        ([(1, 1)], {}, "To fix a variable"),
        ([(0, 1)] * 201, {}, "at most 200 variables"),
        *((BOX, {"seed": seed}, "seed must be a whole") for seed in (None, -1, 0.5, 2**32)),
        (BOX, {"maxit": 0}, "maxit must be"),
        (BOX, {"tol": 0}, "tol must be"),
    ],
)
def test_bad_arguments_are_named(search, bounds, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        search(jones, bounds, **options)


@pytest.mark.parametrize(
    ("search", "name", "value"),
    [
        *((anneal, *case) for case in [("temperature", 0), ("cooling", 1.1), ("moves", 0)]),
        *((evolve, *case) for case in [("population", 3), ("weight", 3), ("crossover", -0.1)]),
    ],
)
def test_bad_settings_are_named(search, name, value):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        search(jones, BOX, **{name: value})


def test_the_test_functions():
    side = 2 ** (1 / 6)
    assert lennard_jones([0, 0, 0, side, 0, 0, side / 2, side * 0.75**0.5, 0]) == approx(-3)
    assert (rastrigin([0, 0]), rastrigin([1, -2, 0.5])) == (0, approx(25.25))


@pytest.mark.parametrize("name", ["anneal", "evolve"])
def test_numopt_run(name, capsys):
    def run(*words):
        return cli.main(["run", *words, "--maxit", "5"]), "".join(capsys.readouterr())

    code, text = run(name, "(x1-3)^2 + (x2+1)^2", "--bounds", "-5:5,0:2", "--seed", "3")
    assert code == 0 and "x = (3, 0). It is on the edge of the bounds, in x2" in text
    assert text != run(name, "(x1-3)^2 + (x2+1)^2", "--bounds", "-5:5,0:2")[1]
    assert "a low and a high bound" in run(name, "x^2")[1]
    for other in ("amoeba", "fminsearch"):
        assert f"{other} has no --seed" in run(other, "x^2", "1", "--seed", "1")[1]


@both
@pytest.mark.parametrize("n", [1, 2, 3])
def test_pictures(search, n):
    result = quick(search, lambda x: -np.sum((x - 0.3) ** 2), [(-1, 2)] * n, goal="max", maxit=4)
    ax = plot(result, ax=Figure().add_subplot())
    assert bool(tagged(ax, "visited")) == bool(tagged(ax, "bounds")) == (n < 3)
    page = stepper(result)._repr_html_()
    assert "Polish: a local search" in page and "The best point is" in page


@both
@pytest.mark.parametrize("value", [math.nan, -math.inf])
def test_a_run_that_found_nothing_can_be_drawn(search, value):
    result = quick(search, lambda x: value, BOX, maxit=3)
    assert tagged(plot(result, ax=Figure().add_subplot()), "end")
    assert "at x = " in (page := stepper(result)._repr_html_()) or "no finite value" in page


@both
@pytest.mark.parametrize(("beyond", "status"), [(math.inf, "minimum"), (math.nan, "not finite")])
def test_a_minimum_on_a_border_is_confirmed_only_against_inf(search, beyond, status):
    result = quick(search, lambda x: x[0] + x[1] ** 2 if x[0] >= 0.5 else beyond, BOX)
    assert result.status == status and result.x == approx([0.5, 0], abs=1e-3)


@both
def test_too_few_bounds_are_not_blamed_on_a_starting_point(search):
    with pytest.raises(ValueError, match=r"this problem has 2\..*a pair of bounds for each"):
        search("x1^2 + x2^2 + x3^2", BOX)
