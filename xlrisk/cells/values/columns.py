"""Reading one column of a grid as numbers, as dates or as labels."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from xlrisk.cells.grid import BLANK, DATE, ERROR, GAP, LOGICAL, NUMBER, TEXT, Grid
from xlrisk.cells.values.date_text import has_open_order, parse_dates
from xlrisk.cells.values.number_text import UnreadableText, parse_numbers
from xlrisk.cells.values.serials import (
    FIRST_SERIAL,
    LAST_SERIAL,
    moments_of,
    serials_of,
    to_millisecond,
    workbook_offset,
)
from xlrisk.core.arrays import Flags, Floats, Ints

MEND_ERROR = "Mend that cell or clear it."
ENTER_NUMBER = "Clear the cell or enter a number."
_SERIAL = re.compile(r"[0-9]{5}(\.[0-9]+)?")
_ENTER_DATE = "Enter a date such as 2024-12-31."


def read_numbers(column: Grid, na_is_gap: bool = False) -> Floats:
    """NaN marks a gap. Anything else that is not a number is refused."""
    kinds, values = column.kinds[:, 0], column.values[:, 0]
    if (kinds == NUMBER).all():
        return values
    wrong = (kinds == DATE) | (kinds >= LOGICAL)
    if na_is_gap:
        errors = kinds == ERROR
        gaps = [code for code in np.unique(values[errors]).tolist() if column.texts[int(code)] == "#N/A"]
        wrong &= ~(errors & np.isin(values, gaps))
    if wrong.any():
        row = int(wrong.argmax())
        raise column.refusal(row, 0, MEND_ERROR if kinds[row] == ERROR else ENTER_NUMBER)
    return _with_texts_read(column, np.where(kinds == NUMBER, values, np.nan), parse_numbers)


def read_dates(column: Grid) -> Floats:
    """Serial numbers from date cells, serial numbers, 20241231 or text. NaN marks a gap."""
    kinds, values = column.kinds[:, 0], column.values[:, 0]
    refuse_any(column, kinds >= LOGICAL, _ENTER_DATE)
    serials = np.where(kinds == DATE, values, np.nan)
    numbers = values[kinds == NUMBER]
    serials[kinds == NUMBER] = np.where(numbers > 1e7, packed_dates(numbers), numbers + workbook_offset.get())
    serials = _with_texts_read(column, serials, _parse_dates_or_serials)
    valid = (serials >= FIRST_SERIAL) & (serials < LAST_SERIAL + 1)
    refuse_any(column, ~valid & (kinds != BLANK) & (kinds != GAP), "Enter a date in the years 1700 to 2199.")
    _refuse_half_converted(column, serials)
    return to_millisecond(serials)


def read_labels(column: Grid) -> tuple[Ints, list[str]]:
    """Each cell's position among the column's distinct labels (−1 for a blank), and those labels."""
    kinds, values = column.kinds[:, 0], column.values[:, 0]
    refuse_any(column, kinds == ERROR, MEND_ERROR)
    # Texts are numbered already, so they need no sorting.
    codes = np.where(kinds >= GAP, values, -1).astype(np.int64)
    used = np.flatnonzero(np.bincount(codes + 1)[1:])
    numbering = np.full(len(column.texts) + 1, -1)
    numbering[used] = np.arange(len(used))
    positions, labels = numbering[codes], [column.texts[code] for code in used.tolist()]
    for rows in (np.flatnonzero(kinds == NUMBER), np.flatnonzero(kinds == DATE)):
        _, first, inverse = np.unique(values[rows], return_index=True, return_inverse=True)
        positions[rows] = inverse + len(labels)
        labels += [column.label(row, 0) for row in rows[first].tolist()]
    return positions, labels


def refuse_any(column: Grid, wrong: Flags, advice: str) -> None:
    if wrong.any():
        raise column.refusal(int(wrong.argmax()), 0, advice)


def packed_dates(numbers: Floats) -> Floats:
    """The serial numbers of dates written as 20241231; NaN for any other number."""
    packed = (numbers >= 19_000_101) & (numbers <= 21_991_231) & (numbers % 1 == 0)
    serials = np.full(len(numbers), np.nan)
    if packed.any():
        year, rest = np.divmod(numbers[packed].astype(np.int64), 10_000)
        month, day = np.divmod(rest, 100)
        months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
        real = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
        serials[packed] = np.where(real, serials_of(days), np.nan)
    return serials


def _with_texts_read(column: Grid, values: Floats, parse: Callable[[Sequence[str]], list[float]]) -> Floats:
    rows = np.flatnonzero(column.kinds[:, 0] == TEXT)
    if len(rows):
        codes, first, inverse = np.unique(column.values[rows, 0], return_index=True, return_inverse=True)
        order = np.argsort(first)  # so that the first bad row is the one named
        try:
            parsed = parse([column.texts[int(code)] for code in codes[order].tolist()])
        except UnreadableText as unreadable:
            raise column.refusal(int(rows[first[order[unreadable.position]]]), 0, unreadable.advice) from None
        values[rows] = np.array(parsed)[np.argsort(order)][inverse]
    return values


def _parse_dates_or_serials(texts: Sequence[str]) -> list[float]:
    if all(_SERIAL.fullmatch(text) for text in texts):
        return [float(text) + workbook_offset.get() for text in texts]
    return parse_dates(texts)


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
