"""Finding the data in a range: past its titles, under its header, beside its dates or labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrisk.cells.grid import BLANK, DATE, GAP, NUMBER, TEXT, Grid, folded, quoted
from xlrisk.cells.limits import MAX_TITLE_ROWS
from xlrisk.cells.tables.date_detection import has_written_dates, holds_dates, is_date_heading, runs_like_a_calendar
from xlrisk.cells.values.date_text import is_date_text
from xlrisk.cells.values.number_text import is_numeral
from xlrisk.core.errors import BadInput

_COUNTER_HEADINGS = ("year", "año", "period", "obs")


@dataclass(frozen=True)
class Layout:
    """`body` runs from under the header to the last filled row, and keeps any blank rows at its top."""

    body: Grid
    headings: tuple[str, ...]  # one for each column of the body; "" where there is none
    date_column: Grid | None = None
    date_heading: str = ""
    label_column: Grid | None = None
    above: Grid | None = None  # the titles and every header row, over the columns of the body

    @property
    def has_header(self) -> bool:
        return any(self.headings) or bool(self.date_heading)

    def chosen_columns(self) -> list[int]:
        """The column named like the argument, or else every one that has a heading or a value."""
        argument = self.body.argument
        named = [column for column, heading in enumerate(self.headings) if folded(heading) == folded(argument)]
        if len(named) > 1:
            raise BadInput(argument, f"{len(named)} columns are named {quoted(argument)}. Select or rename one.")
        filled = np.count_nonzero(self.body.kinds, axis=0)
        used = [column for column, heading in enumerate(self.headings) if heading or filled[column]]
        only_counts_rows = len(used) > 1 and folded(self.headings[used[0]]) in _COUNTER_HEADINGS
        return named or used[only_counts_rows:]


def find_layout(grid: Grid, may_be_amounts: bool = False, labelled: bool = False) -> Layout:
    """A single row, or rows under a row of dates, is turned into columns.

    `labelled` lets a leading column of names identify the rows, as one of dates always may.
    """
    grid = cropped(grid)
    if grid.names is not None:
        return _beside_keys(grid, grid.names, may_be_amounts, labelled)
    grid = _upright(grid, labelled)
    start, headings = find_header(grid)
    layout = _beside_keys(grid.rows(start), headings, may_be_amounts, labelled)
    return replace(layout, above=grid.rows(0, start).columns(layout.body.left - grid.left))


def _beside_keys(body: Grid, headings: tuple[str, ...], may_be_amounts: bool, labelled: bool) -> Layout:
    """Sets apart the column of dates or of names, if there is one."""
    if body.shape[1] == 1:
        return Layout(body, headings)
    first = body.column(0)
    if holds_dates(first, headings[0], may_be_amounts):
        return Layout(body.columns(1), headings[1:], first, headings[0])
    dated = [column for column, heading in enumerate(headings) if is_date_heading(heading)]
    if len(dated) == 1:
        [at], skipped = dated, body.index_columns
        others = tuple("" if column == at else heading for column, heading in enumerate(headings))
        return Layout(body.without_column(at).columns(skipped), others[skipped:], body.column(at), headings[at])
    if body.index_columns or (labelled and holds_names(first)):
        skipped = max(body.index_columns, 1)
        return Layout(body.columns(skipped), headings[skipped:], label_column=first)
    return Layout(body, headings)


def cropped(grid: Grid) -> Grid:
    if grid.is_blank:
        raise BadInput(grid.argument, "the range is empty. Select the cells that hold the data.")
    if grid.names is not None:
        return grid
    rows, columns = np.flatnonzero(grid.kinds.any(axis=1)), np.flatnonzero(grid.kinds.any(axis=0))
    start = 0 if grid.height == 1 else int(columns[0])  # a row keeps its leading blanks, as a column does
    return grid.rows(0, int(rows[-1]) + 1).columns(start, int(columns[-1]) + 1)


def _upright(grid: Grid, labelled: bool) -> Grid:
    if grid.height == 1 < grid.width:
        one_dated_value = grid.shape[1] == 2 and has_written_dates(grid.column(0))
        return grid if one_dated_value else grid.turned()
    if grid.shape[1] == 1:
        return grid
    start, headings = find_header(grid)
    body = grid.rows(start)
    if has_written_dates(body.column(0)) and not has_written_dates(body.columns(1).turned().column(0)):
        return grid
    filled = np.flatnonzero(grid.kinds.any(axis=1))
    for row in filled[:MAX_TITLE_ROWS][: len(filled) - 1].tolist():
        line = grid.rows(row, row + 1).turned()
        if np.count_nonzero(line.kinds) > 2 and _is_row_of_dates(line):
            return grid.rows(row).turned()
        if row >= start:
            break
    # One row of values under a title is a series. Under a full header it is one value of several series.
    if np.count_nonzero(body.kinds.any(axis=1)) == 1 and not any(headings[1:]):
        return body.rows(body.shape[0] - 1).turned()
    is_one_record = folded(grid.argument) in map(folded, headings) or (
        len(headings) == 2 and holds_names(body.column(0))
    )
    if labelled and len(filled) == 2 and body.shape[0] == 1 and not is_one_record:
        return grid.rows(int(filled[0])).turned()
    return grid


def _is_row_of_dates(line: Grid) -> bool:
    if has_written_dates(line):
        return True
    # A first row of serial dates has nothing but dates in it, and so is not a date beside its values.
    named = is_date_heading(line.label(0, 0)) and int(np.count_nonzero(line.kinds == NUMBER)) > 1
    return runs_like_a_calendar(line) and (named or line.shape[0] >= 5)


def find_header(grid: Grid) -> tuple[int, tuple[str, ...]]:
    """The first row of the body, and the headings above it."""
    filled = np.flatnonzero(grid.kinds.any(axis=1))[: MAX_TITLE_ROWS + 1].tolist()
    worded: list[int] = []  # rows of words alone: titles and headers
    before_first_value: list[int] | None = None
    for row in filled:
        words, values, dates = _census(grid, row)
        if values and not words:
            if _is_header_with_numbers(grid, row - 1):
                worded.append(row - 1)
            break
        if (values or dates) and before_first_value is None:
            before_first_value = list(worded)
        if words and not (values or dates):
            worded.append(row)
    else:
        # No row is plain data, so there is a column of names or of gaps: the first value starts the body.
        worded = worded if before_first_value is None else before_first_value
    return (worded[-1] + 1 if worded else 0), _headings(grid, worded)


def _census(grid: Grid, row: int) -> tuple[int, int, int]:
    """How many of a row's cells are words, values (errors among them) and dates."""
    kinds = grid.kinds[row]
    words, dates = 0, int(np.count_nonzero(kinds == DATE))
    for column in np.flatnonzero(kinds == TEXT).tolist():
        text = grid.label(row, column)
        if is_date_text(text):
            dates += 1
        elif not is_numeral(text):
            words += 1
    return words, int(np.count_nonzero((kinds != BLANK) & (kinds != GAP))) - words - dates, dates


def _is_header_with_numbers(grid: Grid, row: int) -> bool:
    """Such as Date, 7203, 6758: tickers and maturities can be numbers."""
    if row < 0 or grid.kinds[row, 0] != TEXT or not _census(grid, row)[1]:
        return False
    return is_date_heading(grid.label(row, 0))


def _headings(grid: Grid, worded: list[int]) -> tuple[str, ...]:
    """The lowest header row that names the columns. One above it tells apart names that repeat."""
    width = grid.shape[1]
    rows = [[grid.label(row, column) for column in range(width)] for row in worded[-3:]]
    if not rows:
        return ("",) * width
    naming = [row for row in rows if any(row[1:])] or rows
    headings = naming[-1]
    if len(naming) > 1 and len(set(headings[1:])) < width - 1 and all(naming[-2][1:]):
        headings = [f"{upper} {lower}".strip() for upper, lower in zip(naming[-2], headings, strict=True)]
    return (rows[-1][0] or headings[0], *headings[1:])


def holds_names(column: Grid) -> bool:
    rows = np.flatnonzero(column.kinds[:, 0])[:MAX_TITLE_ROWS].tolist()
    return 2 * sum(_census(column, row)[0] for row in rows) > len(rows)


def place_headed(headings: Sequence[str], words: Sequence[str]) -> int | None:
    """The column under the first of the folded words that is a heading."""
    keys = [folded(heading) for heading in headings]
    return next((keys.index(word) for word in words if word in keys), None)
