"""Turning a table that was given in rows."""

from dataclasses import replace

import numpy as np

from xlrisk.cells.grid import NUMBER, Grid, folded
from xlrisk.cells.limits import MAX_TITLE_ROWS
from xlrisk.cells.tables.census import holds_names
from xlrisk.cells.tables.dates import has_period_labels, has_written_dates, is_date_heading, runs_like_a_calendar
from xlrisk.cells.tables.finding import Expected, cropped, find_table
from xlrisk.cells.tables.table import LeftOut, Role, Table


def find_upright_table(grid: Grid, expected: Expected) -> Table:
    """A single row, or rows under a row of dates, is turned into columns.

    Unless it is a history, so is one row of values under their names.
    """
    grid = cropped(grid)
    if grid.names is None and grid.height == 1 < grid.width:
        is_one_dated_value = grid.shape[1] == 2 and has_written_dates(grid.column(0))
        return find_table(grid if is_one_dated_value else grid.turned(), expected)
    table = find_table(grid, expected)
    start = (
        None
        if grid.names is not None or grid.shape[1] == 1
        else _first_row_to_turn(grid, table, not expected.is_history)
    )
    if start is None:
        return table
    turned = find_table(grid.rows(start).turned(), expected)
    title = Role("title", "It stands above the table.")
    titles = [LeftOut(grid.rows(row, row + 1), title) for row in grid.rows(0, start).filled_rows().tolist()]
    return replace(turned, left_out=(*titles, *turned.left_out))


def _first_row_to_turn(grid: Grid, table: Table, labelled: bool) -> int | None:
    body, start, filled = table.body, table.body.top - grid.top, grid.filled_rows()
    rows_of_data = np.count_nonzero(filled >= start)
    if rows_of_data > 2 and any(has_written_dates(body.column(place)) for place in table.date_places):
        return None
    if has_written_dates(body.column(0)) and not has_written_dates(body.columns(1).turned().column(0)):
        return None
    may_be_periods = not labelled and not table.date_places and grid.shape[1] > len(filled)
    for row in filled[:MAX_TITLE_ROWS][: len(filled) - 1].tolist():
        line = grid.rows(row, row + 1).turned()
        if np.count_nonzero(line.kinds) > 2 and (
            _is_row_of_dates(line) or (may_be_periods and has_period_labels(line))
        ):
            return row
        if row >= start:
            break
    # One row of values under a title is a series. Under a full header it is one value of several series.
    if rows_of_data == 1 and not any(table.headings[1:]):
        return int(filled[-1])
    is_one_record = folded(grid.argument) in map(folded, table.headings) or (
        holds_names(body.column(0))
        and (
            len(table.headings) == 2
            or any(holds_names(body.column(place)) for place in range(1, min(body.shape[1], 9)))
        )
    )
    return int(filled[0]) if labelled and len(filled) == 2 and body.shape[0] == 1 and not is_one_record else None


def _is_row_of_dates(line: Grid) -> bool:
    if has_written_dates(line):
        return True
    # A first row of serial dates has nothing but dates in it, and so is not a date beside its values.
    named = is_date_heading(line.label(0, 0)) and int(np.count_nonzero(line.kinds == NUMBER)) > 1
    return (named or line.shape[0] >= 5) and runs_like_a_calendar(line)
