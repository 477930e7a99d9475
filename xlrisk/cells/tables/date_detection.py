"""Deciding whether a leading column holds dates. Serial numbers are the hard case: 40000 is also a price."""

import re

import numpy as np

from xlrisk.cells.grid import DATE, NUMBER, TEXT, Grid
from xlrisk.cells.values.columns import packed_dates
from xlrisk.cells.values.date_text import is_date_text
from xlrisk.core.arrays import Floats
from xlrisk.core.errors import BadInput

_DATE_WORD = re.compile(r"(?<![a-z])(?:dates?|datetime|timestamp|fechas?|datum|as ?of)(?![a-z])")
_PLAUSIBLE_SERIALS = (10_000, 73_051)  # 1927 to 2099
_CALENDAR_STEPS = ((1, 3), (7, 7), (28, 31), (89, 92), (181, 184), (365, 366))
_SAMPLE = 20


def is_date_heading(heading: str) -> bool:
    return _DATE_WORD.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold()) is not None


def has_written_dates(column: Grid) -> bool:
    """Whether most of its first filled cells are date cells or date text."""
    rows = np.flatnonzero(column.kinds[:, 0])[:_SAMPLE].tolist()
    dated = sum(
        column.kinds[row, 0] == DATE or (column.kinds[row, 0] == TEXT and is_date_text(column.label(row, 0)))
        for row in rows
    )
    return 2 * dated > len(rows)


def runs_like_a_calendar(column: Grid) -> bool:
    """Whether its numbers are distinct dates which, once sorted, step by days, weeks, months or years."""
    serials = _plausible_serials(column)
    if serials is None or len(serials) < 2 or np.ptp(serials % 1) > 1e-6:
        return False
    steps = np.diff(np.unique(np.floor(serials)))
    if len(steps) + 1 < 0.9 * len(serials):
        return False
    return any(np.mean((steps >= low) & (steps <= high)) > 0.8 for low, high in _CALENDAR_STEPS)


def holds_dates(column: Grid, heading: str, may_be_amounts: bool) -> bool:
    """`may_be_amounts` says that large positive numbers, such as prices, would be ordinary data here."""
    if is_date_heading(heading) or has_written_dates(column) or runs_like_a_calendar(column):
        return True
    serials = _plausible_serials(column)
    if serials is None or len(serials) < 2:
        return False
    steps = np.diff(serials)
    in_order = bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))
    whole = not (serials % 1).any()
    if in_order and (not may_be_amounts or (whole and len(serials) >= _SAMPLE)):
        return True
    if not heading and (in_order if may_be_amounts else whole) and len(serials) >= _SAMPLE:
        raise BadInput(
            column.argument,
            'the first column may be dates or data. Put a header above it: "date", or the name of the series.',
        )
    return False


def _plausible_serials(column: Grid) -> Floats | None:
    numbers = column.values[column.kinds == NUMBER]
    if not len(numbers) or numbers.min() < _PLAUSIBLE_SERIALS[0]:
        return None
    if numbers.max() < _PLAUSIBLE_SERIALS[1]:
        return numbers
    unpacked = packed_dates(numbers)
    return None if np.isnan(unpacked).any() else unpacked
