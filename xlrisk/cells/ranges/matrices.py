"""Reading a block of numbers as it stands, with any labels above and beside it."""

from dataclasses import dataclass

import numpy as np

from xlrisk.cells.grid import Grid, folded, nothing_in
from xlrisk.cells.ranges.lining import match_names
from xlrisk.cells.tables.census import holds_names
from xlrisk.cells.tables.dates import has_written_dates, is_date_heading
from xlrisk.cells.tables.finding import find_table
from xlrisk.cells.tables.vocabulary import means
from xlrisk.cells.values.columns import read_numbers
from xlrisk.core.arrays import Floats
from xlrisk.core.errors import BadInput


@dataclass(frozen=True)
class LabelledBlock:
    """NaN is a gap."""

    body: Grid
    values: Floats
    row_names: list[str] | None
    column_names: list[str] | None

    def complete(self, columns: list[int] | None = None) -> Floats:
        """These columns, or all, which must have no gap."""
        columns = columns or list(range(self.values.shape[1]))
        if (gaps := np.isnan(self.values[:, columns])).any():
            row, place = np.argwhere(gaps)[0].tolist()
            raise self.body.refusal(row, columns[place], "Enter a number.")
        return self.values[:, columns]


@dataclass(frozen=True)
class Correlations:
    values: Floats  # 1 × 1 for a lone number
    names: list[str] | None


def split_table(grid: Grid) -> tuple[Grid, list[str]]:
    """The rows under the header, from the first filled one, and the headings."""
    table = find_table(grid)
    body = table.body
    if body.is_blank:
        raise nothing_in(grid.argument)
    return body if body.names else body.rows(int(body.filled_rows()[0])), list(table.headings)


def read_labelled_block(grid: Grid) -> LabelledBlock:
    body, headings = split_table(grid)
    first, row_names = body.column(0), None
    if body.shape[1] > 1 and (body.index_columns or _labels_the_rows(first, headings)):
        row_names = [first.label(row, 0) for row in range(body.shape[0])]
        body, headings = body.columns(1), headings[1:]
    values = np.column_stack([read_numbers(body.column(column)) for column in range(body.shape[1])])
    return LabelledBlock(body, values, row_names, headings if all(headings) else None)


def _labels_the_rows(first: Grid, headings: list[str]) -> bool:
    """Names may be numbers, under a heading for names or repeated in the header."""
    if holds_names(first) or has_written_dates(first) or is_date_heading(headings[0]) or means(headings[0], "name"):
        return True
    return first.shape[0] == len(headings) - 1 and headings[1:] == [
        first.label(row, 0) for row in range(first.shape[0])
    ]


def read_correlations(grid: Grid) -> Correlations:
    """One number, or a square matrix. One triangle is enough, and the diagonal may be blank."""
    block = read_labelled_block(grid)
    names, (rows, columns) = block.row_names or block.column_names, block.values.shape
    if block.values.size == 1 and (
        grid.height != grid.width or grid.height == 1 or (block.row_names is None and names)
    ):
        return Correlations(block.complete(), None)
    # A triangle without its diagonal has a blank first row or column, which the block has lost.
    size = len(names) if names else grid.height if grid.height == grid.width else max(rows, columns)
    top = 0 if block.row_names else size - rows if np.isnan(block.values[0, 1:]).all() else 0
    left = 0 if names or top else size - columns
    if max(rows, columns, rows + top, columns + left) > size or min(rows, columns) < size - 1:
        raise BadInput(grid.argument, f"the numbers fill {rows:,} rows and {columns:,} columns. Give a square matrix.")
    matrix = np.full((size, size), np.nan)
    matrix[top : top + rows, left : left + columns] = block.values
    if (
        block.row_names
        and block.column_names
        and set(map(folded, block.row_names)) == set(map(folded, block.column_names))
    ):
        matrix = matrix[:, match_names(block.row_names, grid.argument, block.column_names, "its header")]
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    matrix[np.eye(size, dtype=bool) & np.isnan(matrix)] = 1
    if np.isnan(matrix).any():
        row, column = np.argwhere(np.isnan(matrix))[0].tolist()
        raise BadInput(
            grid.argument, f"the entry for series {row + 1} and {column + 1} is blank. Enter it, or 0 for none."
        )
    return Correlations(matrix, names)
