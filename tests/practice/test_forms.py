"""A right answer passes in any reasonable form. Anything else is told what to change."""

import json
import re
from types import SimpleNamespace

import numpy as np
import pytest

from numopt_course import amoeba, fit, nrnd_opt1
from numopt_course.matlab import fminbnd
from numopt_course.practice import exercise, exercises
from numopt_course.practice.expect.naming import named
from numopt_course.practice.plain import plain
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
    "labels": {"number": "result = {}".format},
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
    for denial in ("not {}", "{} is wrong"):
        denied = changed(right, word=denial.format)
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
        (KINDS, "saddle", ["saddle, because H is not definite", "not a minimum but a saddle"]),
        (MOVES, "contract inside", ["contract inside, not contract outside"]),
        (CAUSES, "step", ["the wrong step", "step, and it does not converge"]),
        (KINDS, None, ["saddle is wrong", "saddle: incorrect", "saddle is ruled out"]),
        (KINDS, None, ["saddle, not really", "wrong: saddle", "saddle, not a minimum or a saddle"]),
        (MOVES, None, ["expansion rejected"]),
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


def verdict(ex, answer):
    """The feedback, having made sure that the grader's copy of the answer earns the same."""
    feedback = ex.check(answer)
    assert ex.check(json.loads(json.dumps(plain(answer)))).credit == feedback.credit
    return feedback


def run(x, fun):
    return nrnd_opt1(lambda t: (t - x) ** 2 + fun, x + 1, display="off")


def test_a_whole_result_stands_for_the_field_that_is_asked_for():
    ex, x = solved("1.1")
    assert verdict(ex, run(x, 0)) and verdict(ex, fminbnd(lambda t: (t - x) ** 2, 0, 9))
    assert not verdict(ex, run(0, x))
    ex, right = solved("1.6")
    best = run(right["radius"], right["cost"])
    assert verdict(ex, best) and verdict(ex, {"radius": best, "cost": best})
    assert verdict(ex, run(right["radius"], 1)).credit == 0.5
    assert verdict(ex, run(right["cost"], right["radius"])).credit == 0
    ex, line = solved("6.5")
    assert verdict(ex, amoeba(lambda p: np.abs(p - line).sum(), [1, 1], display="off"))
    ex, right = solved("12.6")
    model = lambda t, nu, A, tau: A * np.exp(-t / tau) * np.sin(2 * np.pi * nu * t)
    assert verdict(ex, fit(model, ex.given.t, ex.given.y, right, display="off"))


@pytest.mark.parametrize(
    "id, advice", [("2.4", "Take the number out"), ("8.1", "Type in the rows")]
)
def test_any_other_whole_result_is_told_what_to_change(id, advice):
    assert advice in exercise(id, "s417").check(run(5, 0)).message


@pytest.mark.parametrize(
    "id, part, accepted, refused",
    [
        (
            "1.6",
            "radius",
            ["# m", "r = # metres", "r (m) = #", "The best radius is about #m.", "# ± 0.001 m"],
            ["# mm", "# m²", "# min", "#%", "r_mm = #", "r in feet: #", "# dollars", "# m or 2 m"],
        ),
        (
            "4.3",
            "order",
            ["k = #", "k* ≈ #", "#e0", "# × 10⁰"],
            ["k > #", "k != #", "not k = #", "-k = #", "2k = #", "k² = #", "ln k = #", "#²", "# m"],
        ),
        ("3.6", "moment", ["# kN m", "# kNm", "# kN·m"], ["# N m", "# kN/m", "# kN"]),
        ("11.4", "rate", ["# 1/s", "# s⁻¹", "# per second"], ["# s", "# 1/h"]),
        ("16.5", "price", ["€# per m3", "# euros per cubic metre"], ["$#", "# €/m²"]),
        ("9.6", "ripple", ["#%", "# per cent"], ["# cm"]),
        ("12.1", "chance", ["P = #"], ["#%", "P in percent = #"]),
        ("18.5", "variable", ["x#", "variable #"], ["more than #", "x[#]"]),
        ("7.4", "index", ["grad[#]"], ["x#"]),
        ("1.6", "radius", ["radius_m = #", "r/m = #"], ["diameter = #", "r_in = #", "cm: #", "±#"]),
        ("2.5", "K", ["K_GPa = #"], ["K_MPa = #", "K/Pa = #", "K(MPa) = #"]),
        ("4.5", "time", ["t_h = #"], ["t_min = #", "time_s = #", "t(s) = #"]),
        ("10.4", "x", ["x_min = #"], ["f(x) = #", "the maximum is #"]),
        ("11.2", "error", ["±#", "+/- # kJ/mol"], ["± # J/mol"]),
        ("15.5", "slope", ["# W/(m/s)", "# N"], ["# W/(m s)", "# W"]),
        ("16.6", "price", ["# EUR/MWh"], ["# euros/MW", "# euros"]),
    ],
)
def test_a_label_or_unit_passes_only_if_it_keeps_the_meaning(id, part, accepted, refused):
    ex, right = solved(id)
    for form in accepted + refused:
        feedback = verdict(ex, right | {part: form.replace("#", str(right[part]))})
        assert feedback.correct == (form in accepted), form
        assert feedback.correct or "Write only the number" in feedback.message, form


def test_labels_say_which_number_is_which():
    ex, (a, b) = solved("6.5")
    assert ex.check(f"b = {b} mV/kg, a = {a} mV") and ex.check({"b": b, "a": a})
    assert not ex.check(f"b = {a}, a = {b}") and not ex.check([f"{a} mV/kg", f"{b} mV"])
    ex, right = solved("1.6")
    radius, cost = right.values()
    assert ex.check(f"cost = ${cost}, r = {radius} m")
    assert not ex.check((f"cost = {radius}", f"radius = {cost}"))
    assert ex.check({"radius (m)": radius, "cost": cost})
    assert "asked for in m." in ex.check({"radius (mm)": radius, "cost": cost}).message
    ex, right = solved("14.3")
    assert ex.check((right["step"], right["sy"], "the step is too short"))


def test_labels_that_give_no_order_are_refused():
    ex, (a, b) = solved("6.5")
    assert "in the order asked for" in ex.check(f"slope = {a}, intercept = {b}").message
    assert ex.check(f"b is {b} and a is {a}") and not ex.check(f"b is {a} and a is {b}")
    assert not ex.check([f"b = {a}", b])
    ex, right = solved("13.6")
    assert ex.check(f"safe = {right['safe']} N, half = {right['half']} N")


def test_a_list_is_held_to_the_unit_in_its_key():
    ex, right = solved("12.5")
    assert verdict(ex, {"sides (mm)": right["sides"], "mass_kg": right["mass"]})
    assert not verdict(ex, {"sides (cm)": right["sides"], "mass": right["mass"]})
    assert not verdict(ex, {"sides": right["sides"], "mass (lb)": str(right["mass"])})


def test_a_greek_letter_is_a_key_for_its_name():
    ex, right = solved("12.6")
    assert ex.check({"A": right["A"], "ν": right["nu"], "τ": right["tau"]})
    assert not ex.check({"A": right["A"], "τ": right["nu"], "ν": right["tau"]})


@pytest.mark.parametrize("id, part, unit", [("5.3", "best", "MPa"), ("8.4", "minimum", "cm")])
def test_an_entry_of_a_list_may_have_its_unit(id, part, unit):
    ex, right = solved(id)
    first, second = right[part]
    assert ex.check(right | {part: [f"{first} {unit}", second]})
    assert not ex.check(right | {part: [f"{first} m", second]})


def test_rows_may_be_text_or_columns():
    ex, rows = solved("1.2")
    assert ex.check(str(np.array(rows))) and ex.check([f"xp = {q}, xn = {p}" for p, q in rows])
    assert ex.check({"xn": [p for p, _ in rows], "xp": [q for _, q in rows]})
    assert not ex.check([f"xp = {p}, xn = {q}" for p, q in rows])
    ex, rows = solved("6.1")
    assert ex.check([f"{move} ({x}, {y})" for move, x, y in rows])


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
        ("starts", "1,050", "2500 for 2,500"),
        ("starts", "1715 or so", "units or words"),
    ],
)
def test_a_number_in_everyday_writing_is_told_what_to_change(part, written, advice):
    ex, right = solved("12.1")
    assert advice in ex.check(right | {part: written}).message
