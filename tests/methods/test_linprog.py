"""The simplex method: its pivots, its proofs, its prices, and agreement with HiGHS."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, sparse

from benchmarks.linear_programs import FAMILIES, built, compared, infeasible, unbounded
from numopt_course import linprog
from numopt_course.book.part2.linprog import BEALE, CYCLING, GRIVA, KLEE_MINTY, WYNDOR
from numopt_course.methods.support import certificates
from numopt_course.methods.support.basis import Basis
from numopt_course.methods.support.linear_program import Program


def quiet(*arguments, **options):
    return linprog(*arguments, display="off", **options)


@pytest.mark.parametrize("family", FAMILIES)
def test_it_agrees_with_highs(family):
    assert {compared(family, seed, 8)[0] for seed in range(8)} == {"agrees"}
    assert {compared(family, seed, 8, rule="bland")[0] for seed in range(2)} == {"agrees"}


@pytest.mark.parametrize("seed", range(10))
def test_prices_and_residuals_are_scipys_and_turn_round_with_the_goal(seed):
    program = built(np.random.default_rng(seed), 8)
    low, theirs = quiet(**program), optimize.linprog(**program)
    high = quiet(**program | {"c": -program["c"]}, goal="max")
    assert (high.status, high.fun) == ("maximum", -low.fun)
    assert low.x == approx(theirs.x, abs=1e-7) and low.error < 1e-12
    for kind in ("ineqlin", "eqlin", "lower", "upper"):
        assert getattr(low, kind).residual == approx(theirs[kind].residual, abs=1e-7)
        assert getattr(high, kind).marginals == approx(-getattr(low, kind).marginals)
    assert low.shadow_prices == approx([*theirs.ineqlin.marginals, *theirs.eqlin.marginals])
    assert low.lower.marginals == approx(theirs.lower.marginals, abs=1e-9)
    assert low.upper.marginals == approx(theirs.upper.marginals, abs=1e-9)


@pytest.mark.parametrize(
    ("program", "goal", "values"),
    [
        (WYNDOR, "max", [0, 30, 36]),
        (GRIVA, "min", [0, -4, -9, -13]),
        (KLEE_MINTY, "max", [0, 20, 30, 50, 75, 95, 105, 125]),
    ],
)
def test_the_walk_is_the_one_found_in_exact_fractions(program, goal, values):
    assert quiet(*program, goal=goal).table.column("f") == approx(values)


@pytest.mark.parametrize(("program", "blands"), [(BEALE, 6), (CYCLING, 7)])
def test_a_cycle_is_noticed_and_blands_rule_ends_it(program, blands, capsys):
    result = linprog(*program)
    assert "Row 6 repeats an earlier basis" in capsys.readouterr().out
    assert (result.status, result.nit) == ("minimum", 6 + blands)
    assert quiet(*program, rule="bland").nit == blands


def test_a_long_wait_at_one_vertex_is_cut_short():
    assert compared("cone", 3, 150, maxit=1000)[0] == "agrees"


def test_each_tableau_is_a_pivot_on_the_one_before():
    result = quiet([3, 5], [[1, 0], [0, 2], [3, 2], [-1, -1]], [4, 12, 18, -5], goal="max")
    assert result.table.column("miss") == approx([5, 1, 0, 0, 0])
    assert result.tableau(0).rows[-1] == ("-miss", -1, -1, 0, 0, 0, 1, 0, -5)
    for i, *_, enters, leaves, _ in result.table.rows[1:]:
        old, new = result.tableau(i - 1), result.tableau(i)
        row = old.column("basic").index(leaves)
        before = np.array([old.column(name) for name in new.columns[1:]]).T
        scaled = before[row] / old.column(enters)[row]
        expected = before - np.outer(old.column(enters), scaled)
        expected[row] = scaled
        # The last row starts afresh when phase 2 does.
        rows = len(old) - (old.rows[-1][0] != new.rows[-1][0])
        assert np.array([cells[1:] for cells in new.rows[:rows]]) == approx(expected[:rows])
    with pytest.raises(ValueError, match="0 to 4"):
        result.tableau(5)


def test_what_is_printed(capsys):
    def printed(*arguments, **options):
        return linprog(*arguments, **options), capsys.readouterr().out

    result, text = printed(*GRIVA)
    assert text == f"{result.table}\n\nTableau 3\n{result.tableau()}\n\n{result.message}\n"
    assert printed(*GRIVA, tableaux=True)[1].count("Tableau") == 4
    assert "Tableau" not in printed(np.ones(11))[1]
    assert printed(*GRIVA, display="final")[1] == result.message + "\n"
    assert printed(*GRIVA, display="notify")[1] == ""
    assert "unbounded" in printed([-1], display="notify")[1]


def test_the_message_warns_of_ties_and_of_degenerate_prices():
    assert quiet(*WYNDOR, goal="max").message.endswith("f = 36.")
    assert quiet([1], [[-1]], [3], bounds=(None, None)).message.endswith("f = -3.")
    assert "Other points" in quiet([-1, -1], [[1, 1]], [1]).message
    assert "degenerate" in quiet([-1, -1], [[1, 0], [0, 1], [1, 1]], [1, 1, 2]).message


@pytest.mark.parametrize("seed", range(6))
def test_the_conflict_alone_is_infeasible_and_the_ray_never_ends(seed):
    program = infeasible(np.random.default_rng(seed), 6)
    result = quiet(**program)
    assert not result.success and np.isnan(result.shadow_prices).all()
    for kind, word in [("ub", "inequality"), ("eq", "equality")]:
        kept = [f"{word} {i + 1}" in result.conflict for i in range(len(program[f"b_{kind}"]))]
        program |= {key: program[key][kept] for key in (f"A_{kind}", f"b_{kind}")}
    assert optimize.linprog(**program).status == 2

    program = unbounded(np.random.default_rng(seed), 6)
    result = quiet(**program)
    far = result.x + 1e4 * result.ray
    assert program["c"] @ result.ray < 0 and (program["A_ub"] @ far < program["b_ub"] + 1e-7).all()


@pytest.mark.parametrize(
    ("arguments", "options", "status", "x"),
    [
        (([1, 2],), {}, "minimum", [0, 0]),
        (([0, 0],), {"bounds": (None, None)}, "minimum", [0, 0]),
        ((-2, 4, 6), {}, "minimum", [1.5]),
        (([-1, -2], [1, 1], 3, [], []), {"bounds": None}, "minimum", [0, 3]),
        (([-1, -2], sparse.csr_array([[1, 1]]), [3]), {"bounds": [(0, 2)]}, "minimum", [1, 2]),
        (([1, -1],), {"bounds": optimize.Bounds(-1, [2, 3])}, "minimum", [-1, 3]),
        (([1, 1],), {"bounds": (0, 0)}, "minimum", [0, 0]),
        (([1, -1],), {"bounds": [(2, 2), (None, -3)]}, "minimum", [2, -3]),
        (([1, 1], [[0, 0]], [0], [[0, 0]], [0]), {}, "minimum", [0, 0]),
        (([1, 1], [[0, 0]], [-1]), {}, "infeasible", None),
        (([1],), {"bounds": (3, 2)}, "infeasible", None),
        (([1],), {"bounds": (0, -1)}, "infeasible", None),
        (([1],), {"bounds": (None, 0)}, "unbounded", None),
        # Rounding in the data is forgiven, but a small real gap is not.
        (
            ([1, 1], None, None, [[1, 0], [0, 1], [1, 1]], [0.1, 0.2, 0.3]),
            {},
            "minimum",
            [0.1, 0.2],
        ),
        (([1], [[1], [-1]], [1e10, -1e10 - 1]), {}, "infeasible", None),
        (([1], [[1], [-1]], [1e-30, -2e-30]), {}, "infeasible", None),
        (([1, 1], [[1, -1], [-1, 1]], [-1, 0]), {"bounds": (1e9, None)}, "infeasible", None),
        (([1, -1e-20],), {}, "unbounded", None),
        (
            ([1, 2], [[-3, -1], [-1, -3]], [-1, -1]),
            {"bounds": (-1e30, 1e30)},
            "minimum",
            [0.25] * 2,
        ),
        (([-1], [[1e-60]], [1e60]), {}, "minimum", [1e120]),
        (([1e15, -1, -2], [[0, 1, 1]], [1], [[1, 1, 2]], [1.5]), {}, "minimum", None),
    ],
)
def test_small_and_awkward_programs(arguments, options, status, x):
    result = linprog(*arguments, **options)
    assert (result.status, result.success) == (status, status == "minimum")
    assert x is None or result.x == approx(x, rel=1e-14, abs=0)


def test_an_infeasible_program_names_the_default_bound():
    result = quiet([1, 1], [[1, 0], [0, 1]], [-1, 5])
    assert result.conflict == ("inequality 1", "x1 >= 0")
    assert "cannot be negative" in result.message


def test_maxit_counts_pivots():
    result = quiet(*KLEE_MINTY, goal="max", maxit=6)
    assert (result.status, result.success, result.nit) == ("out of iterations", False, 6)
    assert np.isnan(result.lower.marginals).all()
    assert quiet(*KLEE_MINTY, goal="max", maxit=7).success


@pytest.mark.parametrize("part", ["entering", "leaving"])
@pytest.mark.parametrize("sides", [[4, 12, 18, 0], [4, 12, 18, -5]])
def test_a_walk_that_ends_too_soon_claims_nothing(part, sides, monkeypatch):
    monkeypatch.setattr(Basis, part, lambda *arguments, **options: None)
    assert quiet([-3, -5], [*WYNDOR[1], [-1, -1]], sides).status == "stalled"


def test_each_part_of_the_proof_is_needed():
    c = np.array([-3.0, -5.0])
    program = Program(c, *WYNDOR[1:], None, None, (0, None))

    def proves(x, prices):
        return certificates.proves_optimal(program, c, np.array(x), np.array(prices))

    assert proves([2, 6], [0, -1.5, -1])
    assert not proves([2, 5.9999], [0, -1.5, -1])  # feasible, but above the floor
    assert not proves([4, 6], [-3, -2.5, 0])  # on a floor, but not feasible
    assert not proves([4, 3], [4.5, 0, -2.5])  # a price of the wrong sign
    assert not proves([0, 6], [0, -2.5, 0])  # a negative reduced cost


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        (("3*x1",), {}, "coefficients"),
        ((lambda x: x,), {}, "auglag"),
        (([],), {}, "c must be"),
        (([1, math.nan],), {}, "c must be finite"),
        (([1, 2], [[1, 2]]), {}, "go together"),
        (([1, 2], [[1, 2, 3]], [1]), {}, "2 column"),
        (([1, 2], [[1, 2], [3]], [1, 2]), {}, "equal length"),
        (([1, 2], [[1, 2]], [math.inf]), {}, "b_ub must be finite"),
        (([1, 2], None, None, [[1, 2]], [[1, 2], [3, 4]]), {}, "each constraint"),
        *(
            (([1, 2],), {"bounds": bounds}, "bounds must be")
            for bounds in (
                5,
                "ab",
                ("0", 1),
                [(0, 1)] * 3,
                (math.nan, 1),
                (math.inf, None),
                [[0], 1],
            )
        ),
        (([1, 1e200],), {}, "Change the units"),
        ((np.ones(1001),), {}, "at most 1000"),
        (([1], np.ones((401, 1)), np.ones(401)), {}, "at most 400"),
        ((np.ones(201),), {"bounds": (1, 2)}, "402 constraints and bounds"),
        (([1],), {"integrality": 1}, "whole numbers"),
        (([1],), {"rule": "best"}, "rule must be"),
        (([1],), {"goal": "maximum"}, "goal must be"),
    ],
)
def test_bad_input_is_explained(arguments, options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        linprog(*arguments, **options)
