"""`fit`: choose a model's parameters so that the sum of squared residuals is least."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any, Literal

import numpy as np

from ..common.console import say
from ..common.types import Array, Display
from ..core.arguments import check_choice
from ..core.result import Result
from . import messages
from .diagnosis import better_start, far_from_zero
from .inputs import as_bounds, as_model
from .levenberg_marquardt import levenberg_marquardt
from .linear import Linear
from .points import are_shuffled, as_points, check_values
from .problem import Problem
from .result import FitResult
from .starts import find_start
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
    p0: Any = None,
    *,
    bounds: Any = None,
    fixed: Mapping[str, float] | None = None,
    sigma: Any = None,
    sigma_x: Any = None,
    absolute_sigma: bool = False,
    nan_policy: Literal["raise", "omit"] = "raise",
    method: str | Callable[..., Any] = "levenberg-marquardt",
    maxit: int | None = None,
    display: Display = "iter",
    labels: tuple[str, str] = ("x", "y"),
) -> FitResult:
    """Fit ``model(x, *parameters)`` to ``y`` by least squares.

    Parameters
    ----------
    model : function or str
        ``model(x, a, b, ...)``, which gets all of x at once; or text such as ``"a*exp(-b*x)"``.
    x : array
        The predictor. It reaches the model in the shape given, so it may hold several.
    y : array
        The measurements.
    p0 : list or dict, optional
        Starting values: in the order of the model's parameters, or by name. Any that are left
        out are found from the data.
    bounds : dict or pair, optional
        ``{"k": (0, None)}``; or, as in SciPy, the lowest values and then the highest.
    fixed : dict, optional
        Parameters to hold at a value: ``{"c": 0}``.
    sigma : float or array, optional
        Each measurement's uncertainty. Each residual is divided by it.
    sigma_x : float or array, optional
        The uncertainty of each x. A residual is then the distance to the curve, in sigmas.
    absolute_sigma : bool
        True takes the standard errors from ``sigma`` alone. False, as in SciPy, uses ``sigma``
        as relative weights, and takes the errors' size from the scatter about the fit.
    nan_policy : {"raise", "omit"}
        Refuse points that are NaN, or leave them out. Masked points are always left out.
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
    >>> result = fit("A*exp(-k*x)", t, counts, display="off")
    >>> result.x.round(2), result.stderr.round(2), result.success
    (array([100.35,   0.5 ]), array([0.94, 0.01]), True)
    >>> print(result.report({"half_life": "log(2)/k"}))
    A = 100.35 ± 0.94
    k = 0.4994 ± 0.0091
    half_life = 1.388 ± 0.025
    """
    check_choice("display", display, ("iter", "final", "notify", "off"))
    if labels == ("x", "y"):  # pandas columns have names
        labels = str(getattr(x, "name", None) or "x"), str(getattr(y, "name", None) or "y")
    points = as_points(x, y, sigma, sigma_x, nan_policy)
    function, names, start = as_model(model, points.x, p0, fixed)
    low, high = as_bounds(bounds, names, start, fixed)
    start, count = np.where(low == high, low, start), int(np.sum(low < high))
    if len(points.y) < max(count, 1):
        raise ValueError(
            f"The data cannot determine {count} parameter(s) from {len(points.y)} point(s). "
            "Measure more points, or use a simpler model."
        )
    check_values(points)
    if absolute_sigma and sigma is None:
        raise ValueError("absolute_sigma needs sigma, the uncertainty of each measurement.")
    is_talkative, is_searched = display in ("iter", "final"), bool(np.isnan(start).any())
    is_guided = bool(np.any(~np.isnan(start) & (low < high)))

    with np.errstate(all="ignore"):
        problem = Problem(function, names, points, (low, high))
        start = find_start(problem, start) if is_searched else start
        problem.check_start(start)
        if is_searched and is_talkative:
            say(f"Starting values, found from the data: {problem.describe(start)}")
        run = _minimise(method, problem, start, maxit, "iter" if display == "iter" else "off")
        # Another method ends beside a bound, not on it.
        near = 1e-6 * abs(run.x - start) * (run.method != METHODS[0])
        run.x = np.where(run.x - near <= low, low, np.where(run.x + near >= high, high, run.x))
        before = problem.calls
        statistics = assess(problem, run.x, run.success, absolute_sigma)
        warnings = statistics.pop("warnings")
        warnings += [messages.SHUFFLED] * are_shuffled(x, y, sigma, sigma_x)
        is_cut_short = maxit is not None and run.status == "out of iterations"
        is_wavy = run.success and problem.leaves_waves(run.x)
        is_poor = is_wavy or not (run.success and statistics["r_squared"] > 0.7)
        if is_wavy and not is_guided:
            warnings.append(messages.WAVES)
        if run.success and problem.is_aliased(run.x):
            warnings.append(messages.ALIAS)
        is_searchable = is_guided and is_poor and not is_cut_short
        if is_searchable and (better := better_start(problem, run.x, run.success)):
            # A wider range of data would not mend a poor minimum.
            warnings = [better, *(each for each in warnings if "barely" not in each)]
        if not run.success or any("determine" in warning for warning in warnings):
            warnings.append(far_from_zero(problem))

    statistics["warning"] = " ".join(filter(None, warnings))
    warning = statistics["warning"] and f"Warning: {statistics['warning']}"
    inherited = {field.name: getattr(run, field.name) for field in fields(Result)}
    inherited["message"] = f"{run.message} {warning}".strip()
    inherited["nfev"], inherited["nprobe"] = problem.calls, run.nprobe + problem.calls - before
    result = FitResult(
        **inherited,
        **statistics,
        names=names,
        p0=dict(zip(names, start.tolist(), strict=True)),
        model=function,
        xdata=points.x,
        ydata=points.y,
        sigma=points.sigma,
        sigma_x=points.sigma_x,
        absolute_sigma=absolute_sigma,
        omitted=points.omitted,
        labels=labels,
    )
    if is_talkative or (display == "notify" and (warning or not run.success)):
        if display != "iter":  # there the method has just said it
            say(run.message)
        _print(result)
    return result


def _print(result: FitResult) -> None:
    say(str(result.summary()))
    omitted = f" ({result.omitted:,} missing, left out)" if result.omitted else ""
    line = f"{len(result.ydata):,} points{omitted}, sum of squares {result.fun:.6g}"
    say(f"{line}, R^2 = {result.r_squared:.6f}")
    if result.sigma is not None and result.dof > 0:
        chi = result.reduced_chi_squared
        say(f"reduced chi-squared {chi:.3g}, with {result.dof:,} degrees of freedom")
    if result.warning:
        say(f"Warning: {result.warning}")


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
    run = method(_fenced(problem, start), start, display=display, **options)
    if not isinstance(run, Result):
        raise TypeError(f"method must be one of the course's routines: {', '.join(METHODS)}.")
    return run


def _fenced(problem: Problem, start: Array) -> Callable[[Any], float]:
    """For a method that knows no bounds: beyond one, f is its value on it, and a penalty."""

    def f(p: Any) -> float:
        inside = np.clip(p, problem.low, problem.high)
        beyond = (p - inside) / (abs(start) + (start == 0))
        return problem.sum_of_squares(inside) + floor * float(beyond @ beyond)

    floor = problem.sum_of_squares(start) or 1.0
    return f if problem.is_bounded else problem.sum_of_squares


def _by_fminsearch(
    fminsearch: Any, problem: Problem, start: Array, maxit: int | None, display: Display
) -> Result:
    """MATLAB's solver trusts its tolerances, so its answer is put to the verdict here."""
    from ..matlab import optimset

    limits = {} if maxit is None else {"MaxIter": maxit, "MaxFunEvals": np.inf}
    options = optimset(Display=display, **limits)
    run: Result = fminsearch(_fenced(problem, start), start, options).output.result
    run.x = np.clip(run.x, problem.low, problem.high)
    if run.success:
        local = Linear(problem, run.x, problem.residuals(run.x))
        run.status = examine(problem, run.x, local, roughly=True).status
        run.success, stalled = run.status == "minimum", run.status == "stalled"
        run.message = messages.FMINSEARCH_STALLED if stalled else messages.explain(run.status)
        if display == "iter":
            say(run.message)
    return run
