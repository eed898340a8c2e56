"""`fit`: choose a model's parameters so that the sum of squared residuals is least."""

import importlib
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from ..common.console import say
from ..common.types import Array, Display
from ..core.arguments import check_choice
from ..core.result import Result
from . import messages
from .inputs import as_column, as_model, as_predictors, as_sigma
from .levenberg_marquardt import levenberg_marquardt
from .linear import Linear
from .problem import Problem
from .result import FitResult
from .uncertainty import assess
from .verdict import examine

METHODS = (
    "levenberg-marquardt",
    "amoeba",
    "conjgrad",
    "nrnd_optn",
    "coordinate_search",
    "fminsearch",
)
_ONE_VARIABLE = ("bisect_opt1", "nrnd_opt1", "mnbrak", "brent", "dbrent", "fminbnd", "fzero")


def fit(
    model: Callable[..., Any] | str,
    x: Any,
    y: Any,
    p0: Any,
    *,
    sigma: Any = None,
    absolute_sigma: bool = False,
    method: str | Callable[..., Any] = "levenberg-marquardt",
    maxit: int | None = None,
    display: Display = "iter",
    labels: tuple[str, str] = ("x", "y"),
) -> FitResult:
    """Fit ``model(x, *parameters)`` to ``y`` by least squares, starting from ``p0``.

    Parameters
    ----------
    model : function or str
        ``model(x, a, b, ...)``, which gets all of x at once; or text such as ``"a*exp(-b*x)"``.
    x : array
        The predictor. It reaches the model in the shape given, so it may hold several.
    y : array
        The measurements.
    p0 : list or dict
        Starting values: in the order of the model's parameters, or by name.
    sigma : float or array, optional
        Each measurement's uncertainty. Each residual is divided by it.
    absolute_sigma : bool
        True takes the standard errors from ``sigma`` alone. False, as in SciPy, uses ``sigma``
        as relative weights, and takes the errors' size from the scatter about the fit.
    method : str or function
        "levenberg-marquardt", "amoeba", "conjgrad", "nrnd_optn", "coordinate_search" or
        "fminsearch"; or such a routine itself.
    maxit : int, optional
        The most iterations to take: 2,000 for Levenberg-Marquardt, else the method's default.
    display : {"iter", "final", "notify", "off"}
        Print the table and the outcome, the outcome alone, failures and warnings, or nothing.
    labels : pair of str
        What ``plot`` writes on the x and y axes.

    Returns
    -------
    FitResult
        The parameters are in ``x``, with ``stderr``, ``residuals`` and ``r_squared``.

    Examples
    --------
    >>> t, counts = [0, 1, 2, 3, 4], [100, 62, 36, 23, 13]
    >>> result = fit("A*exp(-k*x)", t, counts, {"A": 50, "k": 1}, display="off")
    >>> result.x.round(2), result.stderr.round(2), result.success
    (array([100.35,   0.5 ]), array([0.94, 0.01]), True)
    """
    check_choice("display", display, ("iter", "final", "notify", "off"))
    y = as_column("y", y)
    x, sigma = as_predictors(x, len(y)), as_sigma(sigma, len(y))
    function, names, start = as_model(model, x, p0)
    if len(y) < len(start):
        raise ValueError(
            f"The data cannot determine {len(start)} parameter(s) from {len(y)} point(s). "
            "Measure more points, or use a simpler model."
        )
    if absolute_sigma and sigma is None:
        raise ValueError("absolute_sigma needs sigma, the uncertainty of each measurement.")

    with np.errstate(all="ignore"):
        problem = Problem(function, names, x, y, sigma)
        problem.check_start(start)
        run = _minimise(method, problem, start, maxit, "iter" if display == "iter" else "off")
        before = problem.calls
        statistics = assess(problem, run.x, run.success, absolute_sigma)

    warning = statistics["warning"] and f"Warning: {statistics['warning']}"
    inherited = {field.name: getattr(run, field.name) for field in fields(Result)}
    inherited["message"] = f"{run.message} {warning}".strip()
    inherited["nfev"], inherited["nprobe"] = problem.calls, run.nprobe + problem.calls - before
    data = {"xdata": x, "ydata": y, "sigma": sigma, "model": function, "labels": labels}
    result = FitResult(**inherited, **statistics, **data, names=names)

    if display in ("iter", "final") or (display == "notify" and (warning or not run.success)):
        if display != "iter":  # there the method has just said it
            say(run.message)
        say(str(result.summary()))
        say(f"{len(y):,} points, sum of squares {result.fun:.6g}, R^2 = {result.r_squared:.6f}")
        if warning:
            say(warning)
    return result


def _minimise(
    method: Any, problem: Problem, start: Array, maxit: int | None, display: Display
) -> Result:
    """Run the chosen method on the problem's sum of squares."""
    name = getattr(method, "__name__", "") if callable(method) else method
    if not callable(method) or name in _ONE_VARIABLE:
        check_choice("method", name, METHODS)
    if name == "levenberg-marquardt":
        return levenberg_marquardt(problem, start, 2000 if maxit is None else maxit, display)
    if not callable(method):
        module = "..matlab" if name == "fminsearch" else f"..methods.{name}"
        method = getattr(importlib.import_module(module, __package__), name)
    if name == "fminsearch":
        return _by_fminsearch(method, problem, start, maxit, display)
    options: dict[str, Any] = {} if maxit is None else {"maxit": maxit}
    if name == "nrnd_optn" and start.all():
        options["step"] = 1e-4 * abs(start)  # the book's 1% would move the parameters visibly
    run = method(problem.sum_of_squares, start, display=display, **options)
    if not isinstance(run, Result):
        raise TypeError(f"method must be one of the course's routines: {', '.join(METHODS)}.")
    return run


def _by_fminsearch(
    fminsearch: Any, problem: Problem, start: Array, maxit: int | None, display: Display
) -> Result:
    """MATLAB's solver trusts its tolerances, so its answer is put to the verdict here."""
    from ..matlab import optimset

    limits = {} if maxit is None else {"MaxIter": maxit, "MaxFunEvals": np.inf}
    options = optimset(Display=display, **limits)
    run: Result = fminsearch(problem.sum_of_squares, start, options).output.result
    if run.success:
        local = Linear(problem, run.x, problem.residuals(run.x))
        run.status = examine(problem, run.x, local, roughly=True).status
        run.success, stalled = run.status == "minimum", run.status == "stalled"
        run.message = messages.FMINSEARCH_STALLED if stalled else messages.explain(run.status)
        if display == "iter":
            say(run.message)
    return run
