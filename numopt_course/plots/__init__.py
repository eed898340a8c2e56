"""Pictures of a finished run: `plot` for the whole search, `stepper` for one step at a time."""

from .figures import contours, curve, plot, save
from .palette import PALETTE
from .stepping.player import Stepper, stepper

__all__ = ["PALETTE", "Stepper", "contours", "curve", "plot", "save", "stepper"]
