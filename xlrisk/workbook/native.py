"""The spreadsheet's own functions that workbooks use, each with the value it would give."""

from typing import Any

from xlrisk.cells.output import RefusalText
from xlrisk.workbook.expressions import function


def _rows(value: Any) -> list[list[Any]]:
    return value if isinstance(value, list) else [[value]]


def _count(*ranges: Any) -> float:
    cells = (cell for cells in ranges for row in _rows(cells) for cell in row)
    return float(sum(isinstance(cell, (int, float)) and not isinstance(cell, bool) for cell in cells))


def _index(table: Any, row: float, column: float) -> Any:
    if isinstance(table, RefusalText):
        return table
    rows = _rows(table)
    inside = row <= len(rows) and column <= len(rows[0])
    return rows[int(row) - 1][int(column) - 1] if inside else RefusalText("#REF!")


COUNT = function("COUNT", _count)
INDEX = function("INDEX", _index)
IF = function(
    "IF", lambda test, then, otherwise: test if isinstance(test, RefusalText) else then if test else otherwise
)
IFERROR = function("IFERROR", lambda value, otherwise: otherwise if isinstance(value, RefusalText) else value)
ISNUMBER = function("ISNUMBER", lambda value: isinstance(value, float))
ISTEXT = function("ISTEXT", lambda value: type(value) is str)
