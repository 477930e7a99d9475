"""Sorting cells by what they hold, however it is stored: a value, a date or a word."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xlrisk.cells.grid import BLANK, DATE, ERROR, GAP, NUMBER, TEXT, Grid
from xlrisk.cells.limits import MAX_TITLE_ROWS
from xlrisk.cells.values.columns import distinct_labels
from xlrisk.cells.values.date_text import is_date_text
from xlrisk.cells.values.number_text import is_numeral

EMPTY, VALUE, DAY, WORD = range(4)  # an error is a value, and a gap mark is empty
Sorts = NDArray[np.uint8]

_SORT_OF_KIND = np.full(ERROR + 1, VALUE, np.uint8)
_SORT_OF_KIND[[BLANK, GAP, DATE]] = EMPTY, EMPTY, DAY


def sorts_of(grid: Grid) -> Sorts:
    """Each text is looked at, so give it a sample and not a whole table."""
    sorts = _SORT_OF_KIND[grid.kinds]
    is_text = grid.kinds == TEXT
    sorts[is_text] = [_sort_of(grid.texts[code]) for code in grid.values[is_text].astype(np.int64).tolist()]
    return sorts


@lru_cache(maxsize=4096)
def _sort_of(text: str) -> int:
    return VALUE if is_numeral(text) else DAY if is_date_text(text) else WORD


def top_of(column: Grid, count: int = MAX_TITLE_ROWS) -> Grid:
    """Its first filled cells."""
    if column.kinds[:count].all():
        return column.rows(0, count)
    rows = column.rows(0, 4 * count).filled_rows()
    return column.taking((rows if len(rows) >= count else column.filled_rows())[:count])


def holds_names(column: Grid) -> bool:
    top = top_of(column)
    if not (top.kinds == TEXT).any():
        return False
    sorts = sorts_of(top)
    return 2 * int(np.count_nonzero(sorts == WORD)) > len(sorts)


def holds_any_value(column: Grid) -> bool:
    """Whether any cell is a number, however written, or an error."""
    kinds = column.kinds[:, 0]
    if (
        NUMBER in kinds[:1].tolist()
        or ((kinds == NUMBER) | (kinds == ERROR)).any()
        or (sorts_of(top_of(column, 1)) == VALUE).any()
    ):
        return True
    return any(map(is_numeral, distinct_labels(column)[1]))
