"""Each routine beside its nearest counterpart in SciPy, at the same tolerance.

A solver takes a `Case` and returns an `Answer`. SciPy has no bisection or plain Newton method
for minima, so those are its root finders, on a centred difference with SciPy's own step.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize

import numopt_course as nc
from numopt_course import matlab

TOL = 1e-6
QUIET = matlab.optimset(Display="off")


class Answer(NamedTuple):
    x: object
    claimed: bool
    probes: int = 0


def ours(routine, *start, **options):
    def solve(case):
        arguments = [case.x0[k] for k in start] or [case.x0]
        extra = {"step": abs(case.unit)} if routine is nc.coordinate_search else {}
        result = routine(case.f, *arguments, display="off", **extra, **options)
        return Answer(result.x, result.success, result.nprobe)

    return solve


def slope(f, x):
    h = 6e-6 * max(1.0, abs(x))
    return (f(x + h) - f(x - h)) / (2 * h)


def gradient(f, x):
    return [
        slope(lambda t, j=j: f(np.where(np.arange(len(x)) == j, t, x)), v) for j, v in enumerate(x)
    ]


def scipy_bisect(case):
    a, _, b = case.x0
    options = {"rtol": TOL, "xtol": 1e-10 * (b - a), "full_output": True, "disp": False}
    x, report = optimize.bisect(lambda x: slope(case.f, x), a, b, **options)
    return Answer(x, report.converged)


def scipy_newton(case):
    a, x0, b = case.x0
    options = {"rtol": TOL, "tol": 1e-10 * (b - a), "maxiter": 200, "full_output": True}
    x, report = optimize.newton(lambda x: slope(case.f, x), x0, disp=False, **options)
    return Answer(x, report.converged)


def scipy_brent(case):
    result = optimize.minimize_scalar(case.f, bracket=case.x0, method="brent", tol=TOL)
    return Answer(result.x, result.success)


def scipy_root(case):
    result = optimize.root(lambda x: gradient(case.f, x), case.x0, tol=TOL)
    return Answer(result.x, result.success)


def scipy_nelder_mead(case):
    options = {"xatol": TOL, "fatol": TOL, "maxiter": 2000 * len(case.x0)}
    result = optimize.minimize(case.f, case.x0, method="Nelder-Mead", options=options)
    return Answer(result.x, result.success)


def scipy_cg(case):
    options = {"maxiter": 1000 + 20 * len(case.x0)}
    result = optimize.minimize(case.f, case.x0, method="CG", jac="3-point", options=options)
    return Answer(result.x, result.success)


def scipy_bfgs(case, jac=None):
    options = {"maxiter": max(200 * len(case.x0), 1000 + 20 * len(case.x0))}
    result = optimize.minimize(case.f, case.x0, method="BFGS", jac=jac, options=options)
    return Answer(result.x, result.success)


def fminbnd(case):
    x, _, flag, _ = matlab.fminbnd(case.f, case.x0[0], case.x0[2], QUIET)
    return Answer(x, flag == 1)


def scipy_fminbound(case):
    x, _, flag, _ = optimize.fminbound(case.f, *case.x0[::2], xtol=1e-4, full_output=True, disp=0)
    return Answer(x, flag == 0)


def fminsearch(case):
    x, _, flag, _ = matlab.fminsearch(case.f, case.x0, QUIET)
    return Answer(x, flag == 1)


def scipy_fmin(case):
    x, *_, flag = optimize.fmin(case.f, case.x0, full_output=True, disp=False)
    return Answer(x, flag == 0)


def fzero(case):
    x, _, flag, _ = matlab.fzero(case.f, case.x0[::2], QUIET)
    return Answer(x, flag == 1)


def scipy_brentq(case):
    x, report = optimize.brentq(case.f, *case.x0[::2], xtol=4.5e-16, full_output=True)
    return Answer(x, report.converged)


class Pair(NamedTuple):
    name: str
    #: "scalar", "vector" or "root": the problems that it takes.
    kind: str
    ours: object
    peer: str = "none"
    theirs: object = None


COURSE = [
    Pair("bisect_opt1", "scalar", ours(nc.bisect_opt1, 0, 2), "bisect", scipy_bisect),
    Pair("nrnd_opt1", "scalar", ours(nc.nrnd_opt1, 1), "newton", scipy_newton),
    Pair("brent", "scalar", ours(nc.brent, 0, 1, 2), "brent", scipy_brent),
    Pair("dbrent", "scalar", ours(nc.dbrent, 0, 1, 2), "brent", scipy_brent),
    Pair("nrnd_optn", "vector", ours(nc.nrnd_optn), "root", scipy_root),
    Pair("amoeba", "vector", ours(nc.amoeba), "Nelder-Mead", scipy_nelder_mead),
    Pair("conjgrad", "vector", ours(nc.conjgrad), "CG", scipy_cg),
    Pair("bfgs", "vector", ours(nc.bfgs), "BFGS", scipy_bfgs),
    Pair("coordinate_search", "vector", ours(nc.coordinate_search, maxit=3000)),
]
MATLAB = [
    Pair("fminbnd", "scalar", fminbnd, "fminbound", scipy_fminbound),
    Pair("fminsearch", "vector", fminsearch, "fmin", scipy_fmin),
    Pair("fzero", "root", fzero, "brentq", scipy_brentq),
]


def attempt(solve, case):
    """Run a solver. A refusal is an answer without a claim."""
    try:
        with np.errstate(all="ignore"):
            return solve(case)
    except (ValueError, ArithmeticError, RuntimeError):
        return Answer(None, False)
