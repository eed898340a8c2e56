"""What the verdict needs to be told about a problem. `core` has a class for each."""

from typing import Any, Protocol


class Objective(Protocol):
    """The function being minimised. It returns +inf where f has no value, and counts how often."""

    vector: bool
    undefined: int

    def __call__(self, x: Any) -> float: ...


class Scale(Protocol):
    """Where the search began, a length that is not negligible, and one that counts as zero."""

    start: Any
    reference: Any
    zero: Any

    def span(self, x: Any) -> Any:
        """How much ground the search has covered."""
