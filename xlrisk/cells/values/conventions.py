"""What the user has said about how dates and numbers are written, and how a refusal tells them to say it."""

from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class Conventions:
    """`dates` and `decimal` settle only what the data leave open, so one choice can serve several files."""

    dates: DateOrder | None = None
    decimal: DecimalMark | None = None
    has_flags: bool = False  # the caller is a command
    function: str = ""  # or else the worksheet function whose arguments make these choices, if there is one

    def way_to_choose(self, choice: str, example: str, otherwise: str) -> str:
        """The sentence that ends a refusal: `choice` is both a flag's name and an argument's."""
        if self.has_flags:
            return f"Give --{choice} {example}."
        if self.function:
            return f"Read it with {self.function}, giving {choice} as {example}."
        return otherwise


_NOTHING_SAID = Conventions()
conventions: ContextVar[Conventions] = ContextVar("conventions", default=_NOTHING_SAID)
