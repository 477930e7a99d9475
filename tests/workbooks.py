"""Reading and altering saved workbooks in tests."""

import contextlib
import re
import warnings
import zipfile

import openpyxl
import pytest

from xlrisk.workbook.book import SAVED_BLANK


def saved_values(path, formulas=False):
    """{(sheet, address): value} for every filled cell."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(path, data_only=not formulas, read_only=True)
    with contextlib.closing(book):
        return {
            (sheet.title, cell.coordinate): getattr(cell.value, "text", cell.value)
            for sheet in book
            for row in sheet.iter_rows()
            for cell in row
            if cell.value not in (None, "", SAVED_BLANK)
        }


def wiped(path, target, pasted=None, **changes):
    """A copy with no saved formula values, with rows pasted over sheets' tables and first-sheet cells changed."""
    book = openpyxl.load_workbook(path)
    for sheet in book:
        for spill in sheet.array_formulae.values():
            for cell in [cell for row in sheet[spill if ":" in spill else f"{spill}:{spill}"] for cell in row][1:]:
                cell.value = None
    for address, value in changes.items():
        book.worksheets[0][address] = value
    for name, rows in (pasted or {}).items():
        book[name].delete_rows(4, book[name].max_row)
        for row, line in enumerate(rows, start=4):
            for column, value in enumerate(line, start=1):
                book[name].cell(row, column, value)
    book.save(target)
    with zipfile.ZipFile(target) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
    assert not any(re.search(rb"</f><v>[^<]", sheet) for sheet in sheets)
    return target


def assert_same_cells(found, expected, rel, noise=0):
    assert found.keys() == expected.keys()
    for cell, value in expected.items():
        assert found[cell] == (
            pytest.approx(value, rel=rel, abs=noise) if isinstance(value, (int, float)) else value
        ), cell


def row_of(values, label, sheet="Summary"):
    """The number of the first row with this label, and the cells beside it."""
    row = next(cell[1:] for (name, cell), value in values.items() if (name, cell[0], value) == (sheet, "A", label))
    return row, [values[sheet, column + row] for column in "BCDEFGH" if (sheet, column + row) in values]
