"""Deciding whether a column holds dates. Numbers are the hard case: 40000 and 202401 are also prices."""

from dataclasses import replace

import numpy as np

from xlrisk.cells.grid import DATE, GAP, NUMBER, TEXT, Grid
from xlrisk.cells.tables.census import top_of
from xlrisk.cells.tables.vocabulary import mentions
from xlrisk.cells.values.columns import distinct_labels
from xlrisk.cells.values.conventions import conventions
from xlrisk.cells.values.date_columns import read_dates, with_digits_as_numbers
from xlrisk.cells.values.date_numbers import packed_dates
from xlrisk.cells.values.date_text import is_date_text
from xlrisk.cells.values.periods import has_period_form, parse_periods
from xlrisk.core.arrays import Floats
from xlrisk.core.context import setting
from xlrisk.core.errors import BadInput, RiskError

BEYOND_SERIALS = 110_000  # a larger number is a date only by its digits, or as Unix time
_PLAUSIBLE_SERIALS = (10_000, 73_051)  # 1927 to 2099
_CALENDAR_STEPS = ((1, 3), (7, 7), (28, 31), (89, 92), (181, 184), (365, 366))
_SAMPLE = 20
_LEAST_RUN = 5  # of distinct values, before their steps prove anything
_MINUTES_A_DAY = 1440


def is_date_heading(heading: str) -> bool:
    return mentions(heading, "date")


def has_written_dates(column: Grid) -> bool:
    """Whether most of its first filled cells are date cells or date text."""
    top = top_of(column, _SAMPLE)
    dated = np.count_nonzero(top.kinds == DATE)
    dated += sum(is_date_text(top.label(row, 0)) for row in np.flatnonzero(top.kinds == TEXT).tolist())
    return bool(2 * dated > np.count_nonzero(top.kinds != GAP))


def has_period_labels(column: Grid) -> bool:
    """Whether most of its labels are months or quarters, such as Ene24 or 2024Q1."""
    top = top_of(column, _SAMPLE)
    if not any(has_period_form(top.label(row, 0)) for row in np.flatnonzero(top.kinds == TEXT)[:3].tolist()):
        return False
    labels = distinct_labels(top_of(column, 5000))[1]
    periods = [label for label in labels if has_period_form(label)]
    return 2 * len(periods) > len(labels) and parse_periods(periods) is not None


def runs_like_a_calendar(column: Grid, may_repeat: bool = False) -> bool:
    """Whether its numbers are dates which step by days, weeks, months or years.

    `may_repeat` allows each date in many rows, as in a long table.
    """
    numbers = numbers_in(column)
    serials = _plausible_serials(numbers)
    if serials is None:
        return _runs_in_another_form(column, numbers)
    if len(serials) < 2 or np.ptp(serials % 1) > 1e-6:
        return False
    days = np.unique(np.floor(serials))
    is_distinct = len(days) >= 0.9 * len(serials)
    return (is_distinct or skips_weekends(days) or (may_repeat and len(days) >= _LEAST_RUN)) and _has_calendar_steps(
        days
    )


def skips_weekends(numbers: Floats) -> bool:
    """Whether they are the serial numbers of weekdays alone, and too many for that to be chance."""
    serials = _plausible_serials(numbers)
    return serials is not None and not (serials % 7 < 2).any() and len(np.unique(serials)) >= 3 * _LEAST_RUN


def spells_dates(column: Grid) -> bool:
    """Whether its numbers could all be dates: enough, under a heading such as Period."""
    numbers = numbers_in(column)
    if _plausible_serials(numbers) is not None:
        return not (numbers % 1).any()
    return _in_another_form(column, numbers) is not None


def holds_dates(column: Grid, heading: str, may_be_amounts: bool) -> bool:
    """For a table's first column. `may_be_amounts` says that large positive numbers would be ordinary data here."""
    if is_date_heading(heading) or has_written_dates(column) or runs_like_a_calendar(column):
        return True
    serials = _plausible_serials(numbers_in(column))
    if serials is None or len(serials) < 2:
        return False
    in_order, whole = is_in_order(serials), not (serials % 1).any()
    if in_order and (not may_be_amounts or (whole and len(serials) >= _SAMPLE)):
        return True
    if not heading and (in_order if may_be_amounts else whole) and len(serials) >= _SAMPLE:
        raise BadInput(
            column.argument,
            'the first column may be dates or data. Put a header above it: "date", or the name of the series.',
        )
    return False


def is_in_order(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def numbers_in(column: Grid) -> Floats:
    """Its number cells, and its texts of four digits or more."""
    column = with_digits_as_numbers(column)
    return column.values[column.kinds == NUMBER]


def are_plausible_serials(numbers: Floats) -> bool:
    return _plausible_serials(numbers) is not None


def _plausible_serials(numbers: Floats) -> Floats | None:
    if not len(numbers) or numbers.min() < _PLAUSIBLE_SERIALS[0]:
        return None
    if numbers.max() < _PLAUSIBLE_SERIALS[1]:
        return numbers
    unpacked = packed_dates(numbers)
    return None if np.isnan(unpacked).any() else unpacked


def _has_calendar_steps(days: Floats) -> bool:
    steps = np.diff(days)
    return len(steps) > 0 and any(np.mean((steps >= low) & (steps <= high)) > 0.8 for low, high in _CALENDAR_STEPS)


def _in_another_form(column: Grid, numbers: Floats) -> Floats | None:
    """The first distinct numbers as dates, if they are 202412, 31122024 or Unix time."""
    if not len(numbers) or numbers.max() < BEYOND_SERIALS:
        return None
    first = np.sort(np.unique(numbers, return_index=True)[1])[: 10 * _SAMPLE]
    sample = Grid(column.argument, np.full((len(first), 1), NUMBER, np.uint8), numbers[first, None], [], len(first), 1)
    # Which of day and month comes first is settled, or refused, when the column is read.
    with setting(conventions, replace(conventions.get(), dates=conventions.get().dates or "day-first")):
        try:
            return read_dates(sample)
        except RiskError:
            return None


def _runs_in_another_form(column: Grid, numbers: Floats) -> bool:
    serials = _in_another_form(column, numbers)
    if serials is None or len(serials) < _LEAST_RUN:
        return False
    if not (serials % 1).any():
        return _has_calendar_steps(np.unique(serials))
    # A fund of a billion also grows by about 86,400 a day, but not by whole minutes.
    minutes = np.abs(np.diff(serials)) * _MINUTES_A_DAY
    is_by_the_clock = np.mean(np.abs(minutes - np.round(minutes)) < 1e-3) > 0.8
    is_within_days = np.median(minutes) < _MINUTES_A_DAY and _MINUTES_A_DAY % max(round(np.median(minutes)), 1) == 0
    return is_by_the_clock and (is_within_days or _has_calendar_steps(np.unique(np.floor(serials))))
