"""Centred finite differences, and the choice of their step h.

A step that is too long measures the wrong slope; one that is too short measures rounding error.
Codes 8.1-8.3 take h = min(0.01 x, 0.01). That is kept wherever it works. It is repaired where
it is zero or negative, and lengthened where f does not change over it by more than rounding.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..common.console import show_point
from ..common.errors import Stop
from ..common.rounding import EPS, rounding
from ..common.types import Array, Curve
from .objective import Objective
from .scale import ORDINARY, Scale

#: A difference this many times the rounding error is usable; one `AMPLE` times is aimed for.
USABLE, AMPLE = 100.0, 1e6


def along_axis(f: Callable[[Array], float], x: Array, j: int) -> Curve:
    """f as a function of its j-th variable alone, the others held at ``x``."""
    point = x.copy()

    def curve(value: float) -> float:
        point[j] = value
        return f(point)

    return curve


def first_step(f: Curve, x: float, fx: float) -> float:
    """A modest first move from ``x``: 1% of it, unless that is nothing to f."""
    h = 0.01 * abs(x) or _step_at_zero(f, fx)
    longer = h
    # At 1e-9 in a bowl a few units wide, 1% goes nowhere. Lengthen it until f notices.
    wanted = 1e-8 * abs(fx)
    for _ in range(30):
        if abs(f(x + longer) - fx) > wanted:
            return longer
        wanted = (1e-4 if longer < 1e-3 else 1e-8) * abs(fx)
        longer = max(10 * longer, 1e-20)
    return h


def _step_at_zero(f: Curve, f0: float) -> float:
    """At 0, x gives no hint of its units: shorten 0.01 until f looks straight over the step."""
    h, changes = 0.01, []
    for _ in range(15):
        behind, ahead = f(-h), f(h)
        changes.append(max(abs(behind - f0), abs(ahead - f0)))
        if changes[-1] <= AMPLE * rounding(f0):
            break
        # At the bottom of exp(x) - 1 - x, short steps meet noise, which can look like a slope.
        # But it does not shrink with the step, and a third point is off the line.
        tiny = changes[-1] < 1e-9 * changes[0] < math.inf
        if tiny and changes[-1] > changes[-2] / 2:
            break
        if abs(ahead - 2 * f0 + behind) < 0.1 * abs(ahead - behind) < math.inf:
            if tiny and not abs(f(0.618 * h) - f0 - 0.618 * (ahead - f0)) < 0.1 * changes[-1]:
                break
            return h
        h /= 100
    return 0.01


def first_steps(f: Objective, x: Array, fx: float) -> Array:
    """`first_step` for each variable."""
    return np.array([first_step(along_axis(f, x, j), v, fx) for j, v in enumerate(x.tolist())])


def scale_at(f: Objective, x: Any, fx: float, steps: Any = None) -> Scale:
    """The scale of a search that starts from the single point ``x``."""
    if steps is None:
        steps = first_steps(f, x, fx) if f.vector else first_step(f, x, fx)
    # A step that had to be lengthened shows that x started near 0, but not how large x will be.
    reference = np.maximum(abs(x), np.minimum(100 * steps, 1.0))
    return Scale(x, reference if f.vector else float(reference))


def _sample(f: Curve, x: float, h: float) -> tuple[float, float, float]:
    """Return h and f at x - h and x + h, with h shortened if f has no value that far out."""
    for _ in range(8):
        behind, ahead = f(x - h), f(x + h)
        if max(behind, ahead) < math.inf or h < 1e3 * EPS * abs(x):
            break
        h /= 10
    else:
        h *= 10
    return h, behind, ahead


def _noise(x: float, h: float, behind: float, ahead: float) -> float:
    """Rounding error in a difference: that of f's value, and that passed on from x's."""
    return rounding(max(abs(behind), abs(ahead))) + EPS * abs(x / h) * abs(ahead - behind)


def _lengthen(f: Curve, x: float, fx: float, h: float, bend: bool) -> tuple[float, float, float]:
    """Grow h until the second difference (or, without ``bend``, either one) is well resolved."""
    for _ in range(40):
        h *= 10
        behind, ahead = f(x - h), f(x + h)
        if max(behind, ahead) == math.inf:
            break
        signal = max(abs(ahead - 2 * fx + behind), 0.0 if bend else abs(ahead - behind))
        # Far beyond the size of x, settle for less rather than step over the feature sought.
        enough = USABLE if h >= 1e-3 * max(abs(x), 1.0) else AMPLE
        if signal > enough * _noise(x, h, behind, ahead):
            return h, behind, ahead
    return 0.0, fx, fx


class Differences:
    """Derivatives of one run's objective.

    Parameters
    ----------
    f, scale
        The run's objective and scale.
    step
        The student's own h, used as given; one for each variable of a vector objective.
    accurate
        Use a short step, for accurate slopes, instead of the book's 1%.
    """

    def __init__(
        self, f: Objective, scale: Scale, step: Any = None, *, accurate: bool = False
    ) -> None:
        self.f, self.scale, self.step, self.accurate = f, scale, step, accurate
        if scale.width and not scale.is_ordinary(scale.start + scale.width / 2):
            # The book's listing does not apply to this bracket, so be accurate from the start.
            self.accurate = step is None
        #: The latest step for each variable.
        self.h: Any = np.zeros(len(scale.start)) if f.vector else 0.0
        #: The rounding error in the latest differences.
        self.noise = 0.0
        #: Below 1 once the verdict has asked for shorter steps.
        self.fraction = 1.0

    def is_as_given(self, x: Any) -> bool:
        """Is the step the student's own, or the book's on its home ground?"""
        return self.step is not None or (self.fraction == 1 and self.scale.is_ordinary(x))

    def _rule(self, x: Any) -> Any:
        """The step that x alone suggests, before f has been consulted."""
        if self.step is not None:
            return self.step
        larger, smaller = (np.maximum, np.minimum) if self.f.vector else (max, min)
        span, magnitude = self.scale.span(x), abs(x)
        if self.accurate:
            span = span + (span == 0) * self.scale.reference  # no ground covered yet
            h = 1e-5 * smaller(span, larger(magnitude, 1e-2 * self.scale.reference))
        else:
            near_zero = ORDINARY[0] * smaller(self.scale.reference, 1.0)
            book = smaller(0.01 * larger(magnitude, near_zero), 0.01)
            h = larger(book, 1e-6 * smaller(magnitude, span))
        return larger(self.fraction * h, 100 * EPS * magnitude)

    def _stencil(
        self, f: Curve, x: float, fx: float | None, h: float, bend: bool
    ) -> tuple[float, float, float]:
        """Settle on a step along one variable. Returns it, with f at x - h and x + h."""
        h, behind, ahead = _sample(f, x, h)
        if max(behind, ahead) == math.inf:
            # x is on the edge of f's domain. A slope can still be had from the inside.
            if bend or min(behind, ahead) == math.inf:
                raise Stop(
                    "not finite",
                    f"f {self.f.cause or 'is infinite'} right beside {x:.6g}, so its derivatives "
                    "cannot be estimated. Start further inside the region where f is finite, or "
                    "use brent or amoeba, which need no derivatives.",
                )
            fx = f(x) if fx is None else fx
            inside = min(behind, ahead)
            mirrored = 2 * fx - inside
            return (h, inside, mirrored) if behind < ahead else (h, mirrored, inside)
        self.noise = _noise(x, h, behind, ahead)
        ordinary = not self.accurate and ORDINARY[0] <= abs(x) <= ORDINARY[1]
        needed = (USABLE if ordinary else AMPLE / 100) * self.noise
        if self.step is not None or (not bend and abs(ahead - behind) > needed):
            return h, behind, ahead
        fx = f(x) if fx is None else fx
        if abs(ahead - 2 * fx + behind) > needed:
            return h, behind, ahead
        longer = _lengthen(f, x, fx, h, bend)
        return longer if longer[0] else (h, behind, ahead)

    def slope(self, x: float, fx: float | None = None, *, step_at: float | None = None) -> float:
        """f'(x) = (f(x + h) - f(x - h)) / 2h, with the step that belongs to ``step_at``."""
        h = self._rule(x if step_at is None else step_at)
        self.h, behind, ahead = self._stencil(self.f, x, fx, h, bend=False)
        return (ahead - behind) / self._width(x, self.h)

    def slope_and_curvature(self, x: float, fx: float) -> tuple[float, float]:
        """f'(x), and f''(x) = (f(x + h) - 2 f(x) + f(x - h)) / h**2."""
        h, behind, ahead = self._stencil(self.f, x, fx, self._rule(x), bend=True)
        self.h = h
        bend = ahead - 2 * fx + behind
        if abs(bend) <= _noise(x, h, behind, ahead):
            bend = 0.0
        return (ahead - behind) / (2 * h), bend / h / h

    def _width(self, x: float, h: float) -> float:
        """2h. A short step is rounded when added to x, so measure what was really taken."""
        return (x + h) - (x - h) if self.accurate else 2 * h

    def gradient(self, x: Array, fx: float) -> Array:
        """The slope along each variable."""
        slopes = np.empty(len(x))
        for j, (xj, h) in enumerate(zip(x.tolist(), self._rule(x).tolist(), strict=True)):
            h, behind, ahead = self._stencil(along_axis(self.f, x, j), xj, fx, h, bend=False)
            slopes[j] = (ahead - behind) / self._width(xj, h)
        return slopes

    def gradient_and_hessian(self, x: Array, fx: float) -> tuple[Array, Array]:
        """The first and second partial derivatives (Section 8.6)."""
        n, f, h = len(x), self.f, self._rule(x).copy()
        gradient, hessian, noise = np.empty(n), np.empty((n, n)), 0.0
        for j in range(n):
            h[j], behind, ahead = self._stencil(along_axis(f, x, j), x[j], fx, h[j], bend=True)
            gradient[j] = (ahead - behind) / (2 * h[j])
            bend, error = ahead - 2 * fx + behind, _noise(x[j], h[j], behind, ahead)
            hessian[j, j] = bend / h[j] / h[j] if abs(bend) > error else 0.0
            noise = max(noise, error)
        moves = np.diag(h)
        for i in range(n):
            for j in range(i):
                # Each variable moves by its own step. Code 8.3 moves both by the same one.
                u, v = moves[i], moves[j]
                corners = f.finite(x + u + v) - f.finite(x + u - v)
                corners -= f.finite(x - u + v) - f.finite(x - u - v)
                hessian[i, j] = hessian[j, i] = corners / (4 * h[i]) / h[j]
        self.h, self.noise = h, noise
        return gradient, hessian

    def require_curvature(self, x: Any, curvature: Any) -> None:
        """End a Newton run whose second derivative, or Hessian, cannot be divided by."""
        if not self.f.vector:
            if curvature != 0 and math.isfinite(curvature):
                return
            what = "The second derivative is zero"
        else:
            # In units of the steps, and then of its own rows, the Hessian is free of x's units.
            bends = curvature * self.h[:, None] * self.h
            sizes = np.sqrt(np.abs(bends).max(axis=1))
            if np.isfinite(bends).all() and sizes.all():
                stiffness, axes = np.linalg.eigh(bends / sizes[:, None] / sizes)
                blur = self.noise / 4 * ((axes / sizes[:, None]) ** 2).sum(axis=0)
                if (np.abs(stiffness) > np.maximum(np.minimum(blur, 1e-6), 100 * EPS)).all():
                    return
            what = "The Hessian is singular"
        if self.step is not None:
            raise Stop(
                "stalled",
                f"{what} at x = {show_point(x)}, as far as your step can tell, so there is no "
                "Newton step. If f does curve there, rounding has hidden it: use a longer step.",
            )
        raise Stop(
            "stalled",
            f"{what} at x = {show_point(x)}: f does not curve there, at least in one direction, "
            "so there is no Newton step. Start elsewhere, or use "
            f"{'amoeba' if self.f.vector else 'brent'}.",
        )
