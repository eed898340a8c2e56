"""What a check says."""

import html
from dataclasses import dataclass
from typing import Literal

Status = Literal["correct", "wrong", "not attempted", "unchecked"]

#: A mark and a colour for each status. The mark carries the meaning; the colour only helps.
_LOOKS = {
    "correct": ("✓", "#009e73"),
    "wrong": ("✗", "#d55e00"),
    "not attempted": ("○", "#888888"),
    "unchecked": ("?", "#e69f00"),
}


class Wrong(BaseException):
    """Ends a check, with a sentence for the student.

    It is not an `Exception`, so that it passes through a student's ``except Exception``.
    """


@dataclass(frozen=True, repr=False)
class Feedback:
    """The outcome of a check. It counts as true if the answer is correct.

    Attributes
    ----------
    status : str
        "correct", "wrong", "not attempted", or "unchecked" if the check itself broke down.
    message : str
        What was found and what to look at, in plain text.
    output : str
        The start of whatever the student's function printed.
    credit : float
        1 if the answer is correct. Otherwise the share of its parts that are right, if it has
        separate parts, or else 0.
    note : str
        A warning that is not about the answer itself: that the student's ID is blank.
    """

    status: Status
    message: str
    output: str = ""
    credit: float = 0.0
    note: str = ""

    def __post_init__(self) -> None:
        if self.correct:
            object.__setattr__(self, "credit", 1.0)

    @property
    def correct(self) -> bool:
        return self.status == "correct"

    @property
    def attempted(self) -> bool:
        return self.status != "not attempted"

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        printed = f"Your code printed:\n{self.output}" if self.output else ""
        return "\n".join(filter(None, [self.note, self.message, printed]))

    def _repr_html_(self) -> str:
        mark, colour = _LOOKS[self.status]
        note = f"<b>{html.escape(self.note)}</b><br>" if self.note else ""
        printed = (
            '<br>Your code printed:<pre style="max-height:12em;overflow:auto">'
            f"{html.escape(self.output)}</pre>"
        )
        return (
            '<div class="tex2jax_ignore mathjax_ignore" '
            f'style="border-left:4px solid {colour};padding:0.3em 0.8em">'
            f"{note}<b>{mark}</b> {html.escape(self.message)}{printed if self.output else ''}</div>"
        )


def brief(error: BaseException | None) -> str:
    """An error's message, cut short if it is long."""
    text = str(error)
    return text if len(text) <= 300 else text[:300].rsplit(" ", 1)[0] + " …"
