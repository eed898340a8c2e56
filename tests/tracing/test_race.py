"""race: the table and the data profile."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.optimize import minimize, minimize_scalar

from numopt_course import amoeba, plot, race
from numopt_course.listings.amoeba_short import amoeba_short
from numopt_course.listings.bisect_opt1_short import bisect_opt1_short
from numopt_course.listings.brent_short import brent_short
from numopt_course.listings.nrnd_opt1_short import nrnd_opt1_short
from numopt_course.problems import PROBLEMS


def bowl(x):
    return (x[0] - 2) ** 2 + (x[1] + 1) ** 2


def after(count, answer):
    """A method that looks at its start ``count`` times, and then at its answer three times."""

    def method(f, x0):
        for x in [x0] * count + [answer] * 3:
            f(x)
        return answer

    return method


def test_the_table_and_the_profile_count_what_happened(capsys):
    methods = {"quick": after(5, [2, -1]), "slow": after(59, [2, -1]), "liar": after(1, [3, 3])}
    outcome = race(methods, {"bowl": (bowl, [0, 0]), "booth": "booth"}, beside=[])
    assert outcome.table.rows == [
        ("bowl", 8, 62, "stalled"),
        ("booth", "stalled", "stalled", "stalled"),
        ("solved", "1 of 2", "1 of 2", "0 of 2"),
    ]
    assert str(outcome.table) in capsys.readouterr().out
    assert len({len(line) for line in str(outcome.table).splitlines()}) == 1
    assert outcome.costs == {"quick": [2], "slow": [20], "liar": []}
    assert outcome.profile.column("budget") == [1, 2, 5, 10, 20]
    assert outcome.profile.column("quick") == [0, 0.5, 0.5, 0.5, 0.5]
    assert outcome.profile.column("slow") == [0, 0, 0, 0, 0.5]
    ax = plot(outcome, ax=Figure().subplots())
    assert [line.get_label() for line in ax.lines] == list(methods)
    assert ax.lines[1].get_xydata()[1].tolist() == [20, 0.5] and ax.get_xlabel() and ax.get_ylabel()


def test_ours_run_beside_and_are_not_charged_for_their_verdict():
    outcome = race([amoeba_short, minimize], "booth", display="off")
    assert outcome.solved == dict.fromkeys(["amoeba_short", "minimize", "amoeba", "conjgrad"], 1)
    alone = amoeba(PROBLEMS["booth"].f, PROBLEMS["booth"].x0, display="off")
    assert outcome.table.column("amoeba")[0] == alone.nfev - alone.nprobe
    assert list(race([minimize, amoeba], "booth", display="off").results) == ["minimize", "amoeba"]


def test_each_method_gets_the_part_of_a_bracket_that_it_takes():
    methods = [nrnd_opt1_short, bisect_opt1_short, brent_short, minimize_scalar, minimize]
    problems = ["cosine", ("(x - 2)^2", 1), (np.cos, 2, 4), (np.cos, 2, 3, 5)]
    outcome = race(methods, problems, display="off")
    assert outcome.problems == ["cosine", "(x - 2)^2", "cos 1", "cos 2"]
    assert outcome.solved.pop("brent") == 4
    assert all(outcome.solved[method.__name__] == 4 for method in methods)


@pytest.mark.parametrize(("method", "is_scalar"), [(nrnd_opt1_short, True), (minimize, False)])
def test_the_usual_problems_are_those_that_the_method_can_take(method, is_scalar):
    outcome = race(method, beside=[], display="off")
    assert outcome.problems == [p.name for p in PROBLEMS.values() if p.is_scalar == is_scalar]


def test_a_broken_or_endless_method_does_not_stop_the_others(capsys):
    def endless(f, x0):
        while f(x0) or True:
            x0 += 1

    methods = [lambda f, x0: None, lambda f, x0: f(x0) + "", endless, amoeba]
    outcome = race(methods, (bowl, [0, 0]), max_evaluations=900)
    assert outcome.table.rows[0][1:4] == ("error", "error", "out of iterations")
    assert outcome.solved["amoeba"] == 1
    assert outcome.results["amoeba"]["bowl"].table.rows[0] == (1, 0, 0, 5)
    assert "The first error of lambda 1, on bowl: TypeError: lambda returned None" in (
        capsys.readouterr().out
    )


def test_an_interrupt_ends_the_race():
    def interrupted(f, x0):
        f(x0)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        race(interrupted, "booth")


@pytest.mark.parametrize(
    ("methods", "problems", "words"),
    [
        ("amoeba", None, "must be a function"),
        ([], "booth", "needs a method"),
        (amoeba, [], "needs a method and a problem"),
        (amoeba, "both", "Choose from"),
        (amoeba, [bowl], "f and its start"),
    ],
)
def test_bad_entries_are_named(methods, problems, words):
    with pytest.raises((TypeError, ValueError), match=words):
        race(methods, problems)
