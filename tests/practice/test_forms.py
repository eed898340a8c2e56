"""A right answer passes in any reasonable form. Anything else is told what to change."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from numopt_course import amoeba, nrnd_opt1
from numopt_course.matlab import fminbnd
from numopt_course.practice import exercise, exercises
from numopt_course.practice.expect.naming import named
from numopt_course.practice.solutions import answer_from, as_plain, read_solution

KINDS = ["minimum", "maximum", "saddle"]
MOVES = ["reflect", "expand", "contract outside", "contract inside"]
CAUSES = ["tolerance", "local minimum", "step", "bound"]


def solved(id):
    ex = exercise(id, "s417")
    return ex, as_plain(answer_from(ex, read_solution(id).code))


def changed(value, number=None, word=None, sequence=list, key=str):
    """The same answer, with a function applied to every number, word, list or key in it."""
    again = lambda part: changed(part, number, word, sequence, key)
    if isinstance(value, dict):
        return {key(name): again(part) for name, part in value.items()}
    if isinstance(value, list):
        return sequence([again(part) for part in value])
    change = word if isinstance(value, str) else number
    return change(value) if change else value


def array_if_numbers(parts):
    return parts if any(isinstance(part, str | list) for part in parts) else np.array(parts)


RIGHT_FORMS = {
    "tuples": {"sequence": tuple},
    "arrays": {"sequence": array_if_numbers},
    "NumPy scalars": {"number": np.float64, "word": np.str_},
    "arrays of one number": {"number": lambda x: np.array([x])},
    "quotes": {"number": str},
    "capitals": {"word": str.upper, "key": str.title},
    "a phrase": {"word": "It is the {}.".format},
}


#: The exercises whose answer is data, and not a function.
WITH_DATA = [id for id in exercises() if not re.search(r"answer = \w", exercise(id).starter)]


@pytest.mark.parametrize("id", WITH_DATA)
def test_every_exercise_reads_every_form_and_no_denial(id):
    ex, right = solved(id)
    for form, changes in RIGHT_FORMS.items():
        feedback = ex.check(changed(right, **changes))
        assert feedback.correct, f"{form}: {feedback.message}"
    if isinstance(right, dict):
        keys = answer_from(ex, ex.starter)
        assert ex.check(tuple(right[key] for key in keys)) and ex.check(SimpleNamespace(**right))
    denied = changed(right, word="not {}".format)
    assert ex.check(denied).correct == (denied == right)


@pytest.mark.parametrize(
    "options, option, texts",
    [
        (KINDS, "saddle", ["saddle point", "a Saddle-point.", "saddlepoint", "sadle"]),
        (KINDS, "saddle", ["a saddle, not a minimum", "saddle (it is not a maximum)"]),
        (KINDS, "minimum", ["min", "a local minimum", "minimum, not saddle"]),
        (MOVES, "reflect", ["reflection", "Reflected"]),
        (MOVES, "contract outside", ["outside contraction", "contract_outside", "outside"]),
        (MOVES, "contract inside", ["contract in", "Contract-in"]),
        (CAUSES, "step", ["stepsize", "the step h is too large"]),
        (CAUSES, "step", ["the step is too fine", "step, the code is fine"]),
        (CAUSES, "local minimum", ["local", "local min"]),
        (CAUSES, "bound", ["boundary", "it hit the upper bound"]),
        (KINDS, None, ["not a saddle", "it isn't a saddle", "non-saddle", "anything but a saddle"]),
        (KINDS, None, ["saddle, not a saddle", "saddle? no", "hardly a saddle", "point"]),
        (KINDS, None, ["minimum maximum saddle", "saddle or minimum", "saddle/maximum"]),
        (MOVES, None, ["contract", "reflect and expand"]),
        (CAUSES, None, ["unbounded", "stop"]),
        (CAUSES, None, ["the step is fine", "step size looks OK", "the bounds are irrelevant"]),
    ],
)
def test_words_name_one_option_or_none(options, option, texts):
    assert {text: named(text, options) for text in texts} == dict.fromkeys(texts, option)


def test_moves_may_be_nouns():
    ex, rows = solved("6.1")
    nouns = {"reflect": "reflection", "expand": "expansion", "contract": "contraction"}
    assert ex.check(changed(rows, word=nouns.get))
    assert not ex.check(changed(rows, word=lambda move: " ".join(nouns)))


@pytest.mark.parametrize(
    "kind, correct", [("saddle point", True), (["saddle"], True), (KINDS, False)]
)
def test_a_list_of_every_choice_is_no_answer(kind, correct):
    ex, right = solved("5.2")
    assert ex.check(right | {"kind": kind}).correct == correct


def test_a_key_that_is_not_understood_is_named():
    ex, right = solved("1.6")
    assert ex.check({"Radius": right["radius"], "total cost": right["cost"]})
    message = ex.check({"size": right["radius"], "cost": right["cost"]}).message
    assert '"radius"' in message and "size" in message


@pytest.mark.parametrize(
    "id, run, advice",
    [
        ("1.1", lambda: nrnd_opt1("(x - 5)^2", 4, display="off"), "write result.x in place"),
        ("1.7", lambda: fminbnd("(x - 20)^2", 5, 60), "write result.x in place"),
        ("6.5", lambda: amoeba("(x - 1)^2 + y^2", [2, 2], display="off"), "write result.x in"),
        ("1.6", lambda: nrnd_opt1("(x - 5)^2", 4, display="off"), "Take each number out of it"),
        ("8.1", lambda: nrnd_opt1("(x - 5)^2", 4, display="off"), "Type in the rows"),
    ],
)
def test_a_whole_result_is_told_what_to_change(id, run, advice):
    assert advice in exercise(id, "s417").check(run()).message


def test_a_point_may_be_spread_out_after_its_word():
    ex, right = solved("12.2")
    flat = {name: (cause, *x) for name, (cause, x) in right.items()}
    assert ex.check(flat)
    assert "list of 2 numbers" in ex.check(flat | {"A": (*flat["A"], 1.0)}).message
    assert not ex.check(flat | {"A": (flat["A"][0], 0.0, 0.0)})


@pytest.mark.parametrize(
    "part, written, advice",
    [
        ("chance", "7.991%", "divide it by 100"),
        ("chance", "8 per cent", "divide it by 100"),
        ("chance", (0, 8), "2.5 for 2,5"),
        ("starts", "1,715", "2500 for 2,500"),
        ("starts", (2, 000), "2500 for 2,500"),
        ("starts", "1,050", "commas"),
        ("starts", "1715 starts", "units or words"),
    ],
)
def test_a_number_in_everyday_writing_is_told_what_to_change(part, written, advice):
    ex, right = solved("12.1")
    assert advice in ex.check(right | {part: written}).message
