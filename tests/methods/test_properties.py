"""Whatever the units and origins of x and f, a success is a minimum, and usually there is one."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numopt_course import (
    BracketError,
    amoeba,
    bfgs,
    bisect_opt1,
    brent,
    conjgrad,
    coordinate_search,
    dbrent,
    mnbrak,
    nrnd_opt1,
    nrnd_optn,
)


def powers(low, high):
    return st.integers(10 * low, 10 * high).map(lambda k: 10 ** (k / 10))


def signed(sizes):
    return st.tuples(st.sampled_from([1, -1]), sizes).map(math.prod)


units = st.just(1.0) | signed(powers(-10, 11))
# Every shape has its feature at z = 1 and starts from z = 0.75: these put either at or near 0.
shifts = (
    st.sampled_from([0.0, -1.0, -0.75])
    | signed(powers(-12, -3)).map(lambda tiny: tiny - 1)
    | signed(powers(-12, -3)).map(lambda tiny: tiny - 0.75)
    | signed(powers(-1, 3))
)
changes = st.tuples(units, shifts, signed(powers(-21, 21)), st.just(0.0) | signed(powers(-2, 3)))

SCALAR = {
    "bisect_opt1": lambda f, a, b, c, **options: bisect_opt1(f, a, c, **options),
    "nrnd_opt1": lambda f, a, b, c, **options: nrnd_opt1(f, b, **options),
    "brent": brent,
    "dbrent": dbrent,
    "mnbrak": lambda f, a, b, c, **options: brent(f, *mnbrak(f, a, b, **options), **options),
}
DIPS = [
    lambda z: math.cosh(z - 1),
    lambda z: math.exp(z - 1) - z,
    lambda z: z * z - 2 * z + 1,
    lambda z: (z - 1) ** 2 + (z - 1) ** 4,
]
NO_DIPS = [
    lambda z: -1 / abs(z - 1),
    lambda z: math.log(abs(z - 1)),
    lambda z: (z - 1) ** 3,
    lambda z: math.exp(-z),
    lambda z: -((z - 1) ** 2),
]
BOWLS = [
    lambda a, b: (a - 1) ** 2 + 3 * (b - 1) ** 2 + (a - 1) * (b - 1),
    lambda a, b: math.cosh(a - 1) + math.cosh(a + b - 2),
    lambda a, b: 30 * (a - b) ** 2 + (a + b - 2) ** 2,
]
NO_BOWLS = [
    lambda a, b: (a - 1) ** 2 + (b - 1) ** 2 + 3 * (a - 1) * (b - 1),
    lambda a, b: (a - b) ** 2 + (a + b - 2) ** 3,
    lambda a, b: (a - b) ** 2 + math.exp(-a - b),
    lambda a, b: abs(a - 2 * b) + 0.01 * a,
    lambda a, b: 1e4 * (a - b) ** 2 + 1e-3 * (a + b),
    lambda a, b: -1 / math.hypot(a - 1, b - 1),
]
VECTOR = [nrnd_optn, amoeba, conjgrad, coordinate_search]
VECTOR += [bfgs]


def seeded(count):
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


def solve_scalar(name, shape, change):
    unit, shift, gain, offset = change
    f = lambda x: gain * (shape(x / unit - shift) + offset)
    start = [unit * (z + shift) for z in (0.1, 0.75, 2.3)]
    try:
        result = SCALAR[name](f, *start, goal="min" if gain > 0 else "max", display="off")
    except BracketError:
        return False, math.nan
    return result.success, result.x / unit - shift


def solve_vector(routine, shape, change, **options):
    unit, shift, gain, offset = change
    f = lambda x: gain * (shape(*(x / unit - shift).tolist()) + offset)
    if routine is coordinate_search:
        options["step"] = abs(unit)
    start = unit * (np.array([0.75, 0.75]) + shift)
    result = routine(f, start, goal="min" if gain > 0 else "max", display="off", **options)
    return result.success, result.x / unit - shift


@pytest.mark.parametrize("name", SCALAR)
@seeded(120)
@given(st.sampled_from(DIPS), changes)
def test_one_variable_finds_the_minimum(name, shape, change):
    success, z = solve_scalar(name, shape, change)
    # Far from 0, the book's difference step can be wider than the whole dip.
    assert success or (name in ("bisect_opt1", "nrnd_opt1") and abs(change[1]) > 10)
    assert not success or abs(z - 1) < 3e-3


@pytest.mark.parametrize("name", SCALAR)
@seeded(80)
@given(st.sampled_from(NO_DIPS), changes)
def test_one_variable_claims_nothing_false(name, shape, change):
    assert not solve_scalar(name, shape, change)[0]


@pytest.mark.parametrize("routine", VECTOR)
@seeded(40)
@given(st.sampled_from(BOWLS), changes)
def test_two_variables_find_the_minimum(routine, shape, change):
    success, z = solve_vector(routine, shape, change)
    assert success or (routine is nrnd_optn and abs(change[1]) > 10)
    assert not success or abs(z - 1).max() < 3e-3


@pytest.mark.parametrize("routine", VECTOR)
@seeded(30)
@given(st.sampled_from(NO_BOWLS), changes)
def test_two_variables_claim_nothing_false(routine, shape, change):
    limit = 40 if routine is conjgrad else 400
    assert not solve_vector(routine, shape, change, maxit=limit)[0]
