"""Dates stored as text, in English or Spanish. A column settles day against month, or is refused."""

import datetime as dt
import re
from collections.abc import Sequence
from contextvars import ContextVar
from dataclasses import dataclass

from xlrisk.cells.values.number_text import UnreadableText, read_both_ways
from xlrisk.cells.values.serials import serial_of

_MONTH_NAMES = (
    "january enero",
    "february febrero",
    "march marzo",
    "april abril",
    "may mayo",
    "june junio",
    "july julio",
    "august agosto",
    "september septiembre setiembre sept",
    "october octubre",
    "november noviembre",
    "december diciembre",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_TIME = re.compile(
    r"[ t]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))? ?"
    r"(?:([ap])\.? ?m\.?)? ?(?:z|utc|[-+][0-9]{2}:?[0-9]{2})?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun|lun|marte|mi[eé]|jue|vie|s[aá]b|dom)[a-zé]*\.?,? ")
_SEPARATORS = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b| del? |[-/., ]|(?<=[0-9])(?=[a-z])|(?<=[a-z])(?=[0-9])")
_NUMERIC = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}|[0-9]{4}[-/][0-9]{1,2}|[0-9]{1,2}[-/][0-9]{4}")
_LONGEST_DATE = 60
_CENTURY_PIVOT = 50  # a two-digit year runs from 1950 to 2049


@dataclass(frozen=True)
class DateOrder:
    """What to do with a column that reads both ways."""

    is_day_first: bool | None = None
    advice: str = "Use date cells, or write 2024-12-31."


_OPEN_ORDER = DateOrder()
date_order: ContextVar[DateOrder] = ContextVar("date_order", default=_OPEN_ORDER)


def is_date_text(text: str) -> bool:
    return _readings(text) != (None, None)


def has_open_order(text: str) -> bool:
    """Whether it is written like 25/03/2020, which a spreadsheet set to the other order leaves as text."""
    return re.match(r"\s*[0-9]{1,2}[-/.][0-9]{1,2}[-/.]", text) is not None


def parse_dates(texts: Sequence[str]) -> list[float]:
    """Read one column's texts as serial numbers, all day first or all month first."""
    day_first, month_first = read_both_ways(
        texts,
        _readings,
        unreadable="It is not a date. Enter one such as 2024-12-31.",
        mixed="The column mixes day-first and month-first dates. Write them as 2024-12-31.",
    )
    if len(day_first) == len(month_first):
        if date_order.get().is_day_first is not None:
            return day_first if date_order.get().is_day_first else month_first
        for position, (by_day, by_month) in enumerate(zip(day_first, month_first, strict=True)):
            if by_day != by_month:
                raise UnreadableText(position, f"The day may be first or second. {date_order.get().advice}")
    return max(day_first, month_first, key=len)


def _readings(text: str) -> tuple[float | None, float | None]:
    """The date read day first and month first; None where that reading fails."""
    if len(text) > _LONGEST_DATE:
        return None, None
    text = _WEEKDAY.sub("", " ".join(text.lower().split()))
    time = 0.0
    if clock := _TIME.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
        time, text = (hour * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)) / 86_400, text[: clock.start()]
    parts = [part for part in _SEPARATORS.split(text) if part]
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(months) == 1 and len(numbers) == len(parts) - 1 == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        only = _serial(year, months[0], int(day), time)
    elif len(months) == 1 and len(numbers) == len(parts) - 1 == 1 and len(numbers[0]) == 4:
        only = _serial(numbers[0], months[0], 1, time)
    elif len(text) == 8 and numbers == [text] and text[:2] in ("19", "20", "21"):
        only = _serial(text[:4], int(text[4:6]), int(text[6:]), time)
    elif not _NUMERIC.fullmatch(text):
        only = None
    elif len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        only = _serial(year, int(month), 1, time)
    elif len(numbers[0]) == 4:
        only = _serial(numbers[0], int(numbers[1]), int(numbers[2]), time)
    else:
        first, second = int(numbers[0]), int(numbers[1])
        return _serial(numbers[2], second, first, time), _serial(numbers[2], first, second, time)
    return only, only


def _serial(year: str, month: int, day: int, time: float) -> float | None:
    if len(year) not in (2, 4) or time >= 1 or day > 31:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_PIVOT else 1900
    try:
        return serial_of(dt.date(century + int(year), month, day)) + time
    except ValueError:
        return None
