"""Reading and altering saved workbooks in tests."""

import re
import warnings
import zipfile

import openpyxl
import pytest


def saved_values(path, formulas=False):
    """{(sheet, address): value} for every filled cell."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(path, data_only=not formulas)
    return {
        (sheet.title, cell.coordinate): getattr(cell.value, "text", cell.value)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def wiped(path, target, **changes):
    """A copy with no saved formula values, and with the given cells of the first sheet changed."""
    book = openpyxl.load_workbook(path)
    for sheet in book:
        for spill in sheet.array_formulae.values():
            for cell in [cell for row in sheet[spill if ":" in spill else f"{spill}:{spill}"] for cell in row][1:]:
                cell.value = None
    for address, value in changes.items():
        book.worksheets[0][address] = value
    book.save(target)
    with zipfile.ZipFile(target) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
    assert not any(re.search(rb"</f><v>[^<]", sheet) for sheet in sheets)
    return target


def assert_same_cells(found, expected, rel):
    assert found.keys() == expected.keys()
    for cell, value in expected.items():
        assert found[cell] == (pytest.approx(value, rel=rel, abs=0) if isinstance(value, float) else value), cell
