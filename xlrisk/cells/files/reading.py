"""Reading a file of text or a workbook into the cells that the range readers take."""

import csv
import io
from collections import Counter
from pathlib import Path
from typing import Any

from xlrisk.cells.grid import Grid
from xlrisk.cells.intake import to_grid
from xlrisk.cells.limits import MAX_FILE_BYTES, check_range_cells, check_range_shape
from xlrisk.core.errors import BadInput

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # downloads are often misnamed, so the suffix is not trusted
_SEPARATORS = "\t;|,"  # the comma is last, because it may be the decimal mark


def read_file(path: Path) -> Grid:
    if path.is_dir():
        raise BadInput(str(path), f"this is a folder. Give its files, as in {path / '*.csv'}.")
    if not path.is_file():
        raise BadInput(str(path), "there is no such file.")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise BadInput(str(path), f"the file is larger than {MAX_FILE_BYTES // 10**6} MB. Give less data.")
    content = path.read_bytes()
    rows = _sheet_rows(content, path.name) if content.startswith(_WORKBOOK_MARKS) else _text_rows(content, path.name)
    if not any(rows):
        raise BadInput(path.name, "the file is empty.")
    return to_grid(rows, path.name)


def _sheet_rows(content: bytes, name: str) -> list[list[Any]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        filled = [sheet for sheet in map(book.get_sheet_by_name, book.sheet_names) if sheet.height]
    except BaseException as fault:
        # On some damaged files calamine's Rust panics, which raises a class that cannot be imported.
        if not isinstance(fault, CalamineError) and type(fault).__name__ != "PanicException":
            raise
        if "limit exceeded" in str(fault):
            raise BadInput(name, "a sheet spans too many cells. Delete any stray ones far from the data.") from None
        raise BadInput(name, "it is damaged, has a password, or is not a workbook.") from None
    if len(filled) != 1:
        raise BadInput(name, f"{len(filled)} of its sheets hold data. Save the one to use as a file of its own.")
    check_range_cells(name, filled[0].height * filled[0].width, 0)
    return filled[0].to_python()


def _text_rows(content: bytes, name: str) -> list[list[Any]]:
    text = _decoded(content)
    if "\0" in text:
        raise BadInput(name, "it is neither text nor a workbook. Save it as CSV or xlsx.")
    if text[:4].lower() == "sep=" and text[5:6] in "\r\n":  # Excel's way of naming the separator
        text = text[6:]
    rows: list[list[Any]] = []
    filled = spanned = 0
    try:
        for row in csv.reader(io.StringIO(text, newline=None), delimiter=_separator(text), skipinitialspace=True):
            rows.append(row)
            filled, spanned = filled + len(row) - row.count(""), spanned + len(row)
            check_range_shape(name, len(rows), len(row))
            check_range_cells(name, spanned, filled)
    except csv.Error as fault:
        raise BadInput(name, f"it cannot be read as CSV: {fault}. Check for a stray quotation mark.") from None
    return rows


def _decoded(content: bytes) -> str:
    """Numbers and dates are ASCII, so a wrong guess among the older code pages could spoil only a name."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-32" if content[2:4] == b"\0\0" else "utf-16", "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        mended = content.decode("utf-8-sig", "replace")
        has_stray_bytes = not mended.replace("\ufffd", "").isascii()  # some accents are valid UTF-8
        return mended if has_stray_bytes else content.decode("cp1252", "replace")


def _separator(text: str) -> str:
    """The first that splits most lines into the same number of fields."""
    lines = [line for line in text[:200_000].splitlines()[:200] if line.strip()]
    for separator in _SEPARATORS:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator))
        if any(width > 1 and 2 * count > len(lines) for width, count in widths.items()):
            return separator
    return ","
