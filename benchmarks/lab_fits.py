"""`fit` on synthetic lab data: with no starting values, and whether its errors are honest.

    python benchmarks/lab_fits.py [--first-seed 1000]

Each curve is drawn at random, in random units. A fit is right if it is as good as one that
starts from the true parameters.
"""

import argparse
import time

import numpy as np

from numopt_course import fit

SEEDS, TRIALS = 12, 1000
#: A formula, and for each parameter its range and the powers of x's and y's units in its own.
Y, X, RATE, PLAIN = (0, 1), (1, 0), (-1, 0), (0, 0)
CURVES = {
    "decay": ("A*exp(-k*x) + c", [(1, 5, Y), (0.2, 2, RATE), (-1, 1, Y)]),
    "two decays": ("A*exp(-x/s) + B*exp(-x/u)", [(2, 5, Y), (0.2, 0.5, X), (1, 3, Y), (3, 6, X)]),
    "peak": (
        "A*exp(-((x-m)/w)^2/2) + b*x + c",
        [(2, 5, Y), (2, 8, X), (0.1, 1, X), (-0.3, 0.3, (-1, 1)), (0, 9, Y)],
    ),
    "two peaks": (
        "A/(1+((x-m)/w)^2) + B/(1+((x-n)/v)^2) + c",
        [(2, 5, Y), (2, 4, X), (0.2, 0.6, X), (1, 3, Y), (5, 8, X), (0.2, 0.6, X), (0, 2, Y)],
    ),
    "damped sine": (
        "A*exp(-g*x)*sin(w*x + p) + c",
        [(1, 5, Y), (0.05, 0.5, RATE), (2, 25, RATE), (-3, 3, PLAIN), (-2, 2, Y)],
    ),
    "power law": ("A*x^n", None),
    "saturation": ("V*x/(K + x)", [(1, 5, Y), (0.3, 5, X)]),
    "sigmoid": ("L/(1 + exp(-k*(x - m))) + c", [(1, 5, Y), (0.8, 5, RATE), (3, 7, X), (0, 2, Y)]),
}


def draw(name, seed):
    random = np.random.RandomState(seed)
    formula, ranges = CURVES[name]
    x_unit, y_unit = 10.0 ** random.randint(-9, 10, 2)
    x = (
        x_unit * np.sort(random.uniform(0.05, 10, 150))
        if seed % 2
        else x_unit * np.linspace(0.05, 10, 150)
    )
    if ranges:
        true = [random.uniform(a, b) * x_unit**i * y_unit**j for a, b, (i, j) in ranges]
    else:
        power = random.choice([-1, 1]) * random.uniform(0.3, 3)
        true = [y_unit / x_unit**power, power]
    clean = fit(formula, x, x, true, maxit=1, display="off").model(x, *true)
    return formula, x, clean + 0.02 * clean.std() * random.standard_normal(len(x)), true


def starts(first):
    print(f"| Curve | Right, of {SEEDS} | Wrong, with no warning | Seconds |\n|---|--:|--:|--:|")
    for name in CURVES:
        right = silent = 0
        seconds = []
        for seed in range(first, first + SEEDS):
            formula, x, y, true = draw(name, seed)
            began = time.perf_counter()
            result = fit(formula, x, y, display="off")
            seconds.append(time.perf_counter() - began)
            best = fit(formula, x, y, true, display="off").fun
            is_right = result.success and result.fun <= best * (1 + 1e-6)
            right += is_right
            silent += result.success and not (is_right or result.warning)
        print(f"| {name} | {right} | {silent} | {np.median(seconds):.1f} |", flush=True)


def coverage(first):
    """How often the truth lies within one standard error (68.3%), or within the 95% band."""
    random, t = np.random.RandomState(first), np.linspace(0, 4, 25)
    truth, sigma = 10 * np.exp(-0.7 * t), 0.1 + 0.05 * t
    print(f"\n| Of {TRIALS} fits | k within 1σ | Half-life within 1σ | Curve within the band |")
    print("|---|--:|--:|--:|")
    for name, sigma_x in (("errors in y", None), ("errors in x and y", 0.04)):
        hits = []
        for _ in range(TRIALS):
            x, y = t + (sigma_x or 0) * random.standard_normal(25), random.normal(truth, sigma)
            options = {"sigma": sigma, "sigma_x": sigma_x, "absolute_sigma": True}
            result = fit("A*exp(-k*x)", x, y, [10, 0.7], display="off", **options)
            (life, error), (low, high) = result.derive("log(2)/k"), result.band(t)
            k_hit = abs(result.x[1] - 0.7) < result.stderr[1]
            hits.append([k_hit, abs(life - np.log(2) / 0.7) < error, low[8] < truth[8] < high[8]])
        print(f"| {name} |", " | ".join(f"{share:.1%}" for share in np.mean(hits, axis=0)), "|")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first-seed", type=int, default=1)
    first_seed = parser.parse_args().first_seed
    starts(first_seed)
    coverage(first_seed)
