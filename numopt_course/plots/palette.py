"""Colours that stay distinct for colour-blind readers: Okabe and Ito's set."""

from typing import Any

#: The colours by name, in the order in which overlaid runs take them.
PALETTE = {
    "red": "#D55E00",
    "blue": "#0072B2",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "black": "#222222",
    "grey": "#888888",
}


def style_of(index: int) -> dict[str, Any]:
    """The colour and marker of the index-th run. The markers tell runs apart in print."""
    colours, markers = list(PALETTE.values()), "os^DvP<"
    return {"color": colours[index % len(colours)], "marker": markers[index % len(markers)]}
