"""The diagram of lesson 16."""

import numpy as np
from matplotlib.axes import Axes

from .figures import contours
from .palette import PALETTE


def draw_gradients_on_a_line() -> Axes:
    """The gradients of x1² + x2² and of x1 + x2 - 2, at two points where the second is zero."""
    ax = contours(lambda x: x @ x, (-0.9, 3.1), (-0.2, 2.9))
    ax.plot([-1, 3], [3, -1], color=PALETTE["black"], lw=2, label="the constraint, c = 0")
    angles = np.linspace(0, 2 * np.pi, 200)
    circle = np.sqrt(2) * np.array([np.cos(angles), np.sin(angles)])
    ax.plot(*circle, "--", color=PALETTE["black"], lw=1, label="the contour f = 2")
    for point in np.array([[0.2, 1.8], [1.0, 1.0]]):
        for name, gradient, colour in (("∇f", 2 * point, "red"), ("∇c", np.ones(2), "blue")):
            tip = point + gradient / 4
            ax.annotate("", tip, point, arrowprops={"color": PALETTE[colour], "width": 1.5})
            ax.text(tip[0] + 0.06, tip[1] - 0.14, name, color=PALETTE[colour], size=12)
        ax.plot(*point, "o", color=PALETTE["black"])
    ax.set_aspect("equal")
    ax.legend(loc="upper right", fontsize=9)
    return ax
