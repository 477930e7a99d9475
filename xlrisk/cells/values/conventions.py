"""What the user has said about how dates and numbers are written, and how a refusal tells them to say it."""

from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Literal

from xlrisk.core.context import setting

DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class Conventions:
    """`dates` and `decimal` settle only what the data leave open, so one choice can serve several files."""

    dates: DateOrder | None = None
    decimal: DecimalMark | None = None
    has_flags: bool = False  # the caller is a command
    function: str = ""  # or else the worksheet function whose arguments make these choices, if there is one
    arguments: tuple[str, ...] = ()  # the choices that it has

    def way_to_choose(self, choice: str, example: str, otherwise: str) -> str:
        """The sentence that ends a refusal: `choice` is both a flag's name and an argument's."""
        if self.has_flags:
            return f"Give --{choice.replace('_', '-')} {example}."
        if choice in self.arguments:
            return f"Read it with {self.function}, giving {choice} as {example}."
        return otherwise


_NOTHING_SAID = Conventions()
conventions: ContextVar[Conventions] = ContextVar("conventions", default=_NOTHING_SAID)


def advising(function: str, *arguments: str) -> AbstractContextManager[None]:
    """Within it, a refusal in a cell names this function's arguments."""
    return setting(conventions, replace(conventions.get(), function=function, arguments=arguments))
