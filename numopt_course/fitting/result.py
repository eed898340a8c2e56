"""What `fit` returns."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.types import Array
from ..core.result import Result
from ..core.table import Column, Precise, Table
from .measurement import Measurement, latex_name
from .propagation import propagate, student_t


@dataclass(repr=False, eq=False, kw_only=True)
class FitResult(Result):
    """A `Result` whose ``x`` holds the parameters, and whose ``fun`` is the sum of squares.

    Attributes
    ----------
    names : tuple of str
        The parameters' names, in the order of ``x``.
    stderr : ndarray
        Their standard errors: 0 for a fixed parameter, ``inf`` for one that the data cannot
        determine, and NaN for one on its bound, or if the search did not get near a minimum.
    covariance : ndarray
        The matrix whose diagonal is ``stderr**2``.
    residuals : ndarray
        Data minus model, in the units of y.
    r_squared : float
        The share of y's variation about its mean that the model explains, weighted as the fit
        is. NaN if y does not vary.
    dof : int
        Degrees of freedom: the number of points less the number of parameters they determine.
    warning : str
        Why some parameters should not be trusted, or "". It also ends ``message``.
    p0 : dict
        The starting values, whether given or found.
    xdata, ydata, sigma, sigma_x, model
        The points that were fitted. ``model(xdata, *x)`` gives the fitted values; each sigma is
        None or an array.
    omitted : int
        How many points were left out, because they were masked or NaN.
    labels : tuple of str
        The names of x and y, for a figure's axes.
    """

    names: tuple[str, ...]
    stderr: Array
    covariance: Array
    residuals: Array
    r_squared: float
    dof: int
    warning: str
    xdata: Any
    ydata: Array
    sigma: Array | None
    model: Callable[..., Any]
    labels: tuple[str, str] = ("x", "y")
    p0: dict[str, float] = field(default_factory=dict)
    sigma_x: Array | None = None
    absolute_sigma: bool = False
    omitted: int = 0
    #: Independent moves of the parameters, one a row, each of one standard error.
    deviations: Array | None = None

    @property
    def parameters(self) -> dict[str, float]:
        """The fitted values, by name."""
        return dict(zip(self.names, self.x.tolist(), strict=True))

    @property
    def measurements(self) -> dict[str, Measurement]:
        """Each parameter's value with its standard error, by name."""
        pairs = zip(self.names, self.x.tolist(), self.stderr.tolist(), strict=True)
        return {name: self._measured(value, error) for name, value, error in pairs}

    def _measured(self, value: float, error: float) -> Measurement:
        """Where the curve passes through every point, a tiny error is only rounding: call it 0."""
        is_exact = np.abs(self.residuals).max() <= 1e-11 * np.ptp(self.ydata)
        return Measurement(value, 0.0 if is_exact and error < 1e-11 * abs(value) else error)

    @property
    def reduced_chi_squared(self) -> float:
        """The sum of squares for each degree of freedom: near 1 if model and sigmas are right."""
        return self.fun / self.dof if self.sigma is not None and self.dof > 0 else math.nan

    def summary(self) -> Table:
        """Each parameter's name, value and standard error, as a table to show or export."""
        found = zip(self.measurements.items(), self.stderr.tolist(), strict=True)
        rows = [(name, Precise(m.value, m.digits), error) for (name, m), error in found]
        heading = "parameter".ljust(max(map(len, self.names)))
        value = Column("value", ".7g", room=max(len(row[1].text) for row in rows))
        return Table([Column(heading, "s"), value, Column("standard error", ".3g")], rows)

    def report(self, derived: Mapping[str, Any] | None = None, *, latex: bool = False) -> str:
        """A line for each parameter, as value ± error, and for any quantities to `derive`."""
        found = self.measurements | {name: self.derive(q) for name, q in (derived or {}).items()}
        if latex:
            return ",\n".join(f"${latex_name(n)} = {m.to_latex()}$" for n, m in found.items())
        return "\n".join(f"{name} = {measured}" for name, measured in found.items())

    def derive(self, quantity: Callable[..., Any] | str) -> Measurement:
        """A function of the parameters, with its standard error. Their correlations count.

        ``quantity`` is text such as ``"log(2)/k"``, or a function whose arguments are named
        after parameters, such as ``lambda k: np.log(2)/k``.
        """
        if isinstance(quantity, str):
            from .model import quantity_of

            function = quantity_of(quantity, self.names)
        else:
            wanted = list(inspect.signature(quantity).parameters)
            if not set(wanted) <= set(self.names):
                raise ValueError(
                    f"Name the function's arguments after parameters: {', '.join(self.names)}."
                )
            function = lambda p: quantity(**{n: p[self.names.index(n)] for n in wanted})
        value, error = propagate(function, self.x, self.deviations, self.stderr)
        return self._measured(float(value), float(error))

    def band(self, x: Any, confidence: float = 0.95) -> tuple[Array, Array]:
        """The lower and upper edges of the fitted curve's confidence band, at each x."""
        x = np.array(x, dtype=np.float64) if isinstance(x, list | range) else x
        value, error = propagate(lambda p: self.model(x, *p), self.x, self.deviations, self.stderr)
        width = student_t(confidence, math.inf if self.absolute_sigma else self.dof) * error
        return value - width, value + width

    def __repr__(self) -> str:
        pairs = self.measurements.items()
        values = "".join(f"{name}={m.value:.{m.digits - (m.digits == 7)}g}, " for name, m in pairs)
        return f"FitResult({values}status={self.status!r}, success={self.success})"
