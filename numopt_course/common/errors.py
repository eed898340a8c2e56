"""The package's own exceptions."""


class BracketError(ValueError):
    """The points given do not bracket a minimum, or no bracket could be found."""


class Stop(Exception):
    """Ends a run from anywhere inside it. `Run` turns this into a result without success."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status, self.message = status, message
