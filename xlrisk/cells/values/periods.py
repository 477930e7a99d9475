"""Labels of months and quarters, such as Ene24 and 2024Q1. Each alone may be a name, so only a whole column counts."""

import re
from collections.abc import Sequence

import numpy as np

from xlrisk.cells.values.date_text import languages_with, serial_from
from xlrisk.cells.values.languages import with_months_named, words_in

_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_LETTERS = r"(?P<word>[^0-9\s\-/.,']+)"
_JOIN = r"[-/.,' ]{0,3}"
_NAMED_MONTHS = [re.compile(form) for form in (f"{_LETTERS}{_JOIN}(?:de )?{_YEAR}", rf"{_YEAR}{_JOIN}{_LETTERS}\.?")]
_NUMBERED_PARTS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?P<year>[0-9]{{4}}){_JOIN}(?P<unit>[mqthsk])(?P<part>[0-9]{{1,2}})",
        rf"(?P<unit>[qthsk])(?P<part>[1-4]){_JOIN}{_YEAR}",
        rf"(?P<part>[1-4])(?P<unit>[qthsk]){_JOIN}{_YEAR}",
    )
]
_MONTHS_IN_UNIT = {"m": 1, "q": 3, "t": 3, "k": 3, "h": 6, "s": 6}  # quarter, trimestre, Kwartaal, half, semestre


def has_period_form(text: str) -> bool:
    return len(text) < 30 and _first_match((*_NAMED_MONTHS, *_NUMBERED_PARTS), text) is not None


def months_in_period(text: str) -> int:
    parts = _first_match(_NUMBERED_PARTS, text)
    return _MONTHS_IN_UNIT[parts["unit"].casefold()] if parts else 1


def parse_periods(texts: Sequence[str]) -> list[float] | None:
    """The serial number of each period's first day, or None unless every text is such a label."""
    if not all(map(has_period_form, texts)):
        return None
    read = _numbered_parts(texts) or _named_months(texts)
    serials = [serial for serial in read if serial is not None]
    return serials if len(serials) == len(texts) else None


def parse_year_ends(texts: Sequence[str]) -> list[float] | None:
    """Like `parse_periods`, for dic-23 and dic-24: one month that ends a quarter, where no day is to be expected."""
    matches = [parts for text in texts if (parts := _first_match(_NAMED_MONTHS, text))]
    words = {"".join(words_in(parts["word"])) for parts in matches}
    if len(matches) < len(texts) or len(words) != 1:
        return None
    [word] = words
    months = {language.months[word] for language in languages_with(words) if word in language.months}
    if len(months) != 1 or min(months) % 3:
        return None
    serials = [serial for parts in matches if (serial := serial_from(parts["year"], min(months), 1)) is not None]
    return serials if len(serials) == len(texts) else None


def _numbered_parts(texts: Sequence[str]) -> list[float | None]:
    serials = []
    for text in texts:
        parts = _first_match(_NUMBERED_PARTS, text)
        if parts is None:
            return []
        month = (int(parts["part"]) - 1) * _MONTHS_IN_UNIT[parts["unit"].casefold()] + 1
        serials.append(serial_from(parts["year"], month, 1))
    return serials


def month_numbers(names: Sequence[str]) -> tuple[int, ...]:
    """Each month's number, or nothing unless they are several months and mean the same in every language."""
    words = ["".join(words_in(name)) for name in names]
    distinct = set(words)
    if not 2 <= len(distinct) <= 24:  # "Firm 11" and "Firm 12" are names
        return ()
    fitting = [language.months for language in languages_with(distinct) if language.months.keys() >= distinct]
    readings = {tuple(months[word] for word in words) for months in fitting}
    return readings.pop() if len(readings) == 1 else ()


def _named_months(texts: Sequence[str]) -> list[float | None]:
    matches = [parts for text in texts if (parts := _first_match(_NAMED_MONTHS, text))]
    months = month_numbers([parts["word"] for parts in matches])
    serials = [serial_from(parts["year"], month, 1) for parts, month in zip(matches, months, strict=False)]
    # "Aug 19" and "Aug 20" are days without a year, and would be read a year apart.
    return serials if serials and np.median(np.abs(np.diff(np.array(serials, float)))) < 300 else []


def _first_match(forms: Sequence[re.Pattern[str]], text: str) -> re.Match[str] | None:
    text = with_months_named(text)
    return next((parts for form in forms if (parts := form.fullmatch(text))), None)
