"""Finding starting values for any model, from the data alone.

The parameters that enter the model linearly need no search: for any values of the others, the
best ones solve a linear problem (*variable projection*, after Golub and Pereyra). Each of the
others is tried at every value that the data suggest: a place along x, a length, a rate, a
frequency, a plain number. Nothing here knows which of those a parameter is.
"""

import math
from operator import itemgetter
from typing import Any

import numpy as np

from ..common.types import Array
from .points import columns_of
from .problem import Problem, length
from .projection import Projection, linear_parameters

#: The search uses at most this many points, and makes this many attempts for each unknown.
MOST_POINTS, ATTEMPTS = 300, 8


def _frequencies(x: Array, y: Array) -> list[float]:
    """The strongest peaks of the spectrum of y, in cycles for a unit of x."""
    order = np.argsort(x)
    x, y = x[order] - x.min(), y[order]
    count = min(4 * len(x), 2**18)
    even = np.interp(np.linspace(0, x[-1], count), x, y)
    even -= np.polyval(np.polyfit(np.arange(count), even, 1), np.arange(count))
    power = np.abs(np.fft.rfft(even, 8 * count))[: 4 * len(x) + 2]
    found = list(_peaks(power) * (count - 1) / (8 * count * x[-1]))
    gaps = np.diff(np.unique(x))
    if gaps.max() > 1.5 * gaps.min():
        # Uneven points show cycles that are shorter than their gaps, which interpolation would
        # smooth away. So each point goes to its place on a fine grid, with zeros between.
        cycles = math.ceil(min(x[-1] / np.quantile(gaps, 0.1) / 2, 2**14))
        level = y - np.polyval(np.polyfit(x / x[-1], y, 1), x / x[-1])
        grid = np.bincount(np.rint(x / x[-1] * 8 * cycles).astype(int), level)
        found += list(_peaks(np.abs(np.fft.rfft(grid, 64 * cycles))[: 8 * cycles]) / (8 * x[-1]))
    return found


def _peaks(power: Array) -> Array:
    peaks = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    return np.asarray(peaks[np.argsort(-power[peaks])[:5]])


def suggestions(problem: Problem) -> Array:
    """Every value that a parameter might have, to judge by the data's scales and spectrum."""
    y, height = problem.y, float(np.abs(problem.y).max()) or 1.0
    plain = np.array([0.03, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 30])
    sizes, values = [plain, height * np.array([0.1, 0.5, 1, 2]), [1 / height]], []
    for x in columns_of(problem.x, len(y)):
        span, far = float(np.ptp(x)), float(np.abs(x).max())
        if not span:
            continue
        shortest = max(0.3 / len(x), 1e-4)
        lengths = span * np.geomspace(min(shortest, 3e-3), 10, 18)
        lengths = np.append(lengths, far * np.array([0.3, 3, 30]))
        sizes += [
            lengths,
            1 / lengths,
            lengths[::2] ** 2,
            lengths[::2] ** -2.0,
            lengths[8::3] ** -3.0,
        ]
        sizes += [height * np.array([span, 1 / span]), [abs(x[x != 0]).min()]]
        level = y - np.polyval(np.polyfit((x - x.min()) / span, y, 1), (x - x.min()) / span)
        values += [*np.linspace(x.min(), x.max(), 21), *np.quantile(x, [0.1, 0.25, 0.5])]
        values += [*x[[y.argmax(), y.argmin(), level.argmax(), level.argmin()]]]
        for cycles in _frequencies(x, y):
            values += [cycles, 2 * math.pi * cycles, math.pi * cycles, 1 / cycles, 0.5 / cycles]
    positive = np.concatenate(sizes)
    found = np.unique(np.concatenate([values, positive, -positive]))
    return np.asarray(found[np.isfinite(found)])


def _choices(values: Array, low: float, high: float) -> Array:
    inside: Array = values[(low < values) & (values < high)]
    if math.isfinite(high - low):
        return np.append(inside, np.linspace(low, high, 22)[1:-1])
    edge, side = (low, 1) if math.isfinite(low) else (high, -1)
    beyond: Array = edge + side * (abs(edge) or 1) * np.geomspace(1e-3, 1e3)
    return inside if len(inside) > 20 else beyond


def _is_better(
    new: tuple[float, Array], old: tuple[float, Array], problem: Problem, blur: float
) -> bool:
    """A lower misfit wins. Of two equal fits, as with a width of w or -w, the plainer does."""
    gain, least = abs(new[0] - old[0]) - blur, min(new[0], old[0])
    if gain <= 5 / len(problem.y) * least:
        # A sine and its alias fit equally; or within the noise, if x was rounded.
        paces = problem.pace(new[1]), problem.pace(old[1])
        if max(paces) > 1.1 * min(paces) and (max(paces) > math.pi or gain <= 1e-6 * least):
            return paces[0] < paces[1]
    if gain > 1e-6 * least:
        return new[0] < old[0]
    ranks = [(int(np.sum(p < 0)), float(np.log1p(abs(p)).sum())) for _, p in (new, old)]
    return ranks[0] < ranks[1]


def find_start(whole: Problem, given: Array, attempts: int = ATTEMPTS) -> Array:
    """Complete ``given``, whose unknown entries are NaN. Returns ones if nothing has a value."""
    random = np.random.RandomState(0)
    values, unknown = suggestions(whole), np.flatnonzero(np.isnan(given)).tolist()
    choices = {j: _choices(values, whole.low[j], whole.high[j]) for j in unknown}

    def draw(positive: bool = False) -> Array:
        p = given.copy()
        for j, each in choices.items():
            p[j] = random.choice(each[each > 0] if positive and each.max() > 0 else each)
        return p

    samples = [draw(k % 2 == 0) for k in range(400)]
    problem = whole.thinned(MOST_POINTS, samples)
    usable = [p for p in samples if length(problem.values(p)) < math.inf]
    if not usable:
        return np.clip(np.where(np.isnan(given), 1.0, given), whole.low, whole.high)
    linear = linear_parameters(problem, usable[:40], unknown)
    others = [j for j in unknown if j not in linear]
    projection = Projection(problem, linear)
    blur = 1e-13 * length(problem.target)

    def sweep(p: Array) -> Array:
        """Try each parameter at all its values, one parameter after another."""
        misfit = projection.misfit(p)
        for j in random.permutation(others):
            trials = np.tile(p, (len(choices[j]), 1))
            trials[:, j] = choices[j]
            misfits = [projection.misfit(trial) for trial in trials]
            if min(misfits) < misfit:
                p, misfit = trials[np.argmin(misfits)], min(misfits)
        return p

    ranked = sorted(usable if others else usable[:1], key=projection.misfit)
    found: list[tuple[float, Array]] = []
    best = math.inf, given
    for k in range(max(1, attempts * len(others))):
        # Attempts take turns to begin at one of the best samples, at the best fit so far with a
        # part of it redrawn, or anywhere. A sweep is greedy, so some go without.
        p = ranked[k // 2 % len(ranked)] if k % 2 == 0 else draw(positive=True)
        if k % 4 == 1 and len(others) > 1:
            p = np.where(random.rand(len(p)) < 0.5, p, min(found, key=itemgetter(0))[1])
        for _ in range((2, 1, 0, 2)[k % 4]):
            p = sweep(p)
        found.append(projection.polish(p, others))
        best = found[-1] if not k or _is_better(found[-1], best, problem, blur) else best
        least, p = best
        repeats = sum(misfit <= least * (1 + 1e-6) + blur for misfit, _ in found)
        is_sure = repeats >= 2 + len(others) * (least > blur)
        if is_sure and not problem.leaves_waves(p) and not problem.is_aliased(p):
            break

    for other in _mirrored(projection, best[1], others):
        best = other if _is_better(other, best, problem, blur) else best
    return best[1]


def _mirrored(projection: Projection, p: Array, others: list[Any]) -> list[tuple[float, Array]]:
    """The same fit in plainer terms, if there is one: with other signs, or a smaller phase."""
    signs = np.ones((len(others) + 2, len(p)))
    signs[np.arange(len(others)), others] = -1
    signs[-1, others] = -1
    trials = [*(signs * p), np.where(np.isin(np.arange(len(p)), others), abs(p), p)]
    for trial in list(trials):
        for j, turn in ((j, turn) for j in others for turn in (0, math.pi)):
            phase = (trial[j] + turn + math.pi) % (2 * math.pi) - math.pi
            trials.append(np.where(np.arange(len(p)) == j, phase, trial))
    return [(projection.misfit(trial), projection.solve(trial)[0]) for trial in trials]
