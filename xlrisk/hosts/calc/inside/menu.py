"""The menu's reports. Each takes its ranges by name, or else its first one from the selection."""

from __future__ import annotations

from typing import Any

REPORTS = {"market-report": ("prices", "positions"), "credit-report": ("loans", "history")}


def report_ranges(document: Any, command: str) -> list[Any]:
    names = document.NamedRanges
    ranges = [names.getByName(name).ReferredCells if names.hasByName(name) else None for name in REPORTS[command]]
    return [_values(document.CurrentController.Selection if ranges[0] is None else ranges[0]), _values(ranges[1])]


def _values(cells: Any) -> Any:
    """Down to the last row in use. Calc gives an error cell as None, which would pass for a blank."""
    if cells is None or not hasattr(cells, "RangeAddress"):
        return None
    if cells.supportsService("com.sun.star.sheet.SheetCell"):  # one cell stands for the table around it
        cells = cells.Spreadsheet.createCursorByRange(cells)
        cells.collapseToCurrentRegion()
    used = cells.Spreadsheet.createCursor()
    used.gotoEndOfUsedArea(False)
    area, end = cells.RangeAddress, used.RangeAddress
    right, bottom = min(area.EndColumn, end.EndColumn) - area.StartColumn, min(area.EndRow, end.EndRow) - area.StartRow
    rows = cells.getCellRangeByPosition(0, 0, max(right, 0), max(bottom, 0)).getDataArray()
    return [["#VALUE!" if cell is None else cell for cell in row] for row in rows]


def show_refusal(document: Any, reason: str) -> None:
    window = document.CurrentController.Frame.ContainerWindow
    window.Toolkit.createMessageBox(window, "WARNINGBOX", 1, "xlrisk", reason).execute()
