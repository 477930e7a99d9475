"""The sheets of an xlsx, xls or ods file."""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlrisk.cells.files.error_cells import ErrorCells, error_cells
from xlrisk.cells.grid import ERROR, Grid
from xlrisk.cells.intake import to_grid
from xlrisk.cells.limits import check_range_cells
from xlrisk.core.errors import BadInput

_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Sheet:
    title: str
    number: int
    grid: Grid
    is_visible: bool = True
    find_errors: Callable[[], ErrorCells] = dict

    def with_errors(self) -> Grid:
        """Calamine gives an error value as a blank, which would pass for a day without a price."""
        grid = self.grid
        errors = {(row - grid.top, column - grid.left): name for (row, column), name in self.find_errors().items()}
        errors = {place: name for place, name in errors.items() if min(place) >= 0}
        if not errors:
            return grid
        rows, columns = np.array(list(errors)).T
        padding = ((0, max(rows.max() + 1 - grid.shape[0], 0)), (0, max(columns.max() + 1 - grid.shape[1], 0)))
        check_range_cells(grid.argument, (grid.shape[0] + padding[0][1]) * (grid.shape[1] + padding[1][1]), 0)
        kinds, values, names = np.pad(grid.kinds, padding), np.pad(grid.values, padding), sorted(set(errors.values()))
        kinds[rows, columns] = ERROR
        values[rows, columns] = len(grid.texts) + np.searchsorted(names, list(errors.values()))
        return replace(grid, kinds=kinds, values=values, texts=[*grid.texts, *names])


def is_workbook(content: bytes) -> bool:
    return content.startswith(_MARKS)


def sheets_of(content: bytes, name: str) -> list[Sheet]:
    """Those that are not empty. Each keeps its place on the sheet, so that a message gives the row that is seen."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets, spanned = [], 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for number, about in enumerate(book.sheets_metadata, start=1):
            sheet = book.get_sheet_by_index(number - 1) if about.typ == SheetTypeEnum.WorkSheet else None
            if sheet is None or not sheet.height:
                continue
            spanned += sheet.height * sheet.width
            check_range_cells(name, spanned, 0)
            top, left = sheet.start or (0, 0)
            grid = replace(to_grid(sheet.to_python(), name), top=top, left=left)
            is_visible = about.visible == SheetVisibleEnum.Visible
            if not grid.is_blank:
                sheets.append(
                    Sheet(about.name, number, grid, is_visible, partial(error_cells, content, about.name, name))
                )
    except BaseException as fault:
        # On some damaged files calamine's Rust panics, which raises a class that cannot be imported.
        if not isinstance(fault, CalamineError) and type(fault).__name__ != "PanicException":
            raise
        if "limit exceeded" in str(fault):
            raise BadInput(name, "a sheet spans too many cells. Delete any stray ones far from the data.") from None
        raise BadInput(name, "it is damaged, has a password, or is not a workbook.") from None
    return sheets
