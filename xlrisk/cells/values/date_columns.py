"""Reading one column of a grid as dates."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlrisk.cells.grid import BLANK, DATE, GAP, LOGICAL, NUMBER, TEXT, Grid
from xlrisk.cells.values.columns import refuse_any, with_texts_read
from xlrisk.cells.values.date_numbers import packed_dates, with_slashes, year_first_dates, yearly_dates
from xlrisk.cells.values.date_text import has_open_order, parse_dates
from xlrisk.cells.values.number_text import UnreadableText
from xlrisk.cells.values.periods import parse_periods
from xlrisk.cells.values.serials import FIRST_SERIAL, LAST_SERIAL, moments_of, to_millisecond, workbook_offset
from xlrisk.core.arrays import Floats

_DIGITS = re.compile(r"-?[0-9]{4,19}(?:\.[0-9]+)?|[0-9]{2}\.[12][0-9]{3}")


def read_dates(column: Grid, allow_years: bool = False) -> Floats:
    """Serial numbers from date cells, from text, or from numbers that spell dates. NaN marks a gap.

    `allow_years` reads 2024 as that year's last day, and not as a day of 1905.
    """
    column = with_digits_as_numbers(column)
    kinds, values = column.kinds[:, 0], column.values[:, 0]
    refuse_any(column, kinds >= LOGICAL, "Enter a date such as 2024-12-31.")
    serials = np.where(kinds == DATE, values, np.nan)
    if (kinds == NUMBER).any():
        serials[kinds == NUMBER] = _read_numbers(column, allow_years)
    serials = with_texts_read(column, serials, _parse_dates_or_periods)
    valid = (serials >= FIRST_SERIAL) & (serials < LAST_SERIAL + 1)
    refuse_any(column, ~valid & (kinds != BLANK) & (kinds != GAP), "Enter a date in the years 1700 to 2199.")
    _refuse_half_converted(column, serials)
    return to_millisecond(serials)


def with_digits_as_numbers(column: Grid) -> Grid:
    """A file gives 45657 and 20241231 as text. If all of a column's texts are such, they become numbers."""
    is_text = column.kinds[:, 0] == TEXT
    if not is_text.any() or not _DIGITS.fullmatch(column.label(int(is_text.argmax()), 0)):
        return column
    numbers = with_texts_read(
        column,
        column.values[:, 0].copy(),
        lambda texts: [float(text) if _DIGITS.fullmatch(text) else np.nan for text in texts],
    )
    is_read = is_text & ~np.isnan(numbers)
    kinds = np.where(is_read, NUMBER, column.kinds[:, 0]).astype(np.uint8)
    return replace(column, kinds=kinds[:, None], values=np.where(is_read, numbers, column.values[:, 0])[:, None])


def _read_numbers(column: Grid, allow_years: bool) -> Floats:
    rows = np.flatnonzero(column.kinds[:, 0] == NUMBER)
    numbers = column.values[rows, 0]
    if allow_years and numbers[0] < 10_000 and (yearly := yearly_dates(numbers)) is not None:
        return yearly
    if numbers.max() < LAST_SERIAL + 1:
        return numbers + workbook_offset.get()
    if (serials := year_first_dates(numbers)) is not None:
        return serials
    _, first, inverse = np.unique(numbers, return_index=True, return_inverse=True)
    order = np.argsort(first)
    if texts := with_slashes(numbers[first[order]]):
        try:
            return np.array(parse_dates(texts))[np.argsort(order)][inverse]
        except UnreadableText as unreadable:
            raise column.refusal(int(rows[first[order[unreadable.position]]]), 0, unreadable.advice) from None
    return np.where(numbers > 1e7, packed_dates(numbers), numbers + workbook_offset.get())


def _parse_dates_or_periods(texts: Sequence[str]) -> list[float]:
    return parse_periods(texts) or parse_dates(texts)


def _refuse_half_converted(column: Grid, serials: Floats) -> None:
    """Pasting 03/04/2020 into a sheet set to the other order swaps it, and leaves 25/04/2020 as text."""
    kinds = column.kinds[:, 0]
    converted, left_as_text = (kinds == DATE) | (kinds == NUMBER), kinds == TEXT
    if not (converted.any() and left_as_text.any() and has_open_order(column.label(int(left_as_text.argmax()), 0))):
        return
    moments = moments_of(serials[converted | left_as_text])
    late_in_month = moments - moments.astype("datetime64[M]") >= np.timedelta64(12, "D")
    steps = np.diff(serials[converted | left_as_text])
    in_order = (steps >= 0).all() or (steps <= 0).all()
    if not in_order and np.array_equal(late_in_month, left_as_text[converted | left_as_text]):
        refuse_any(
            column,
            left_as_text,
            "Only days up to the 12th became dates, so day and month were swapped. Import the column again.",
        )
