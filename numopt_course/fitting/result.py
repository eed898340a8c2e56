"""What `fit` returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..common.types import Array
from ..core.result import Result
from ..core.table import Column, Table


@dataclass(repr=False, eq=False, kw_only=True)
class FitResult(Result):
    """A `Result` whose ``x`` holds the parameters, and whose ``fun`` is the sum of squares.

    Attributes
    ----------
    names : tuple of str
        The parameters' names, in the order of ``x``.
    stderr : ndarray
        Their standard errors: ``inf`` for a parameter that the data cannot determine, and NaN
        if the search did not get near a minimum.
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
    xdata, ydata, sigma, model
        The problem. ``model(xdata, *x)`` gives the fitted values; ``sigma`` is None or an array.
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

    @property
    def parameters(self) -> dict[str, float]:
        """The fitted values, by name."""
        return dict(zip(self.names, self.x.tolist(), strict=True))

    def summary(self) -> Table:
        """Each parameter's name, value and standard error, as a table to show or export."""
        heading = "parameter".ljust(max(map(len, self.names)))
        layout = [Column(heading, "s"), Column("value", ".7g"), Column("standard error", ".3g")]
        return Table(layout, zip(self.names, self.x.tolist(), self.stderr.tolist(), strict=True))

    def __repr__(self) -> str:
        values = "".join(f"{name}={value:.6g}, " for name, value in self.parameters.items())
        return f"FitResult({values}status={self.status!r}, success={self.success})"
