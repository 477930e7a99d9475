"""Where a workbook has error values, which calamine reads as blanks."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from xlrisk.core.errors import BadInput

ErrorCells = dict[tuple[int, int], str]  # by row and column, from 0

_ERROR_TYPE = re.compile(rb"""\st=["']e["']|value-type=["']error["']""")
_CHUNK = 1 << 22


def error_cells(content: bytes, title: str, name: str) -> ErrorCells:
    """Of the sheet with this title."""
    try:
        if not content.startswith(b"PK"):
            return _in_xls(content, title)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in archive.namelist():
                return dict(_in_ods(archive, title))
            return dict(_in_xlsx(archive, title)) if "xl/workbook.xml" in archive.namelist() else {}
    except Exception:  # each of these parsers has many ways to fail on a damaged file
        raise BadInput(name, "it is damaged, so its error cells cannot be found. Open it and save it again.") from None


def _in_xls(content: bytes, title: str) -> ErrorCells:
    import xlrd

    options = {"on_demand": True, "ragged_rows": True, "ignore_workbook_corruption": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=content, **options) as book:
        sheet = book.sheet_by_name(title)
        return {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }


def _in_xlsx(archive: zipfile.ZipFile, title: str) -> Iterator[tuple[tuple[int, int], str]]:
    from xlsxwriter.utility import xl_cell_to_rowcol

    part = _part_of(archive, title)
    if not _has_errors(archive, part):
        return
    row = column = -1
    with archive.open(part) as stream:
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            tag, address = element.tag.rpartition("}")[2], element.get("r")
            if (event, tag) == ("start", "row"):
                row, column = int(address) - 1 if address else row + 1, -1
            elif (event, tag) == ("end", "c"):
                row, column = xl_cell_to_rowcol(address) if address else (row, column + 1)
                if element.get("t") == "e":
                    yield (row, column), element.findtext("{*}v") or "#VALUE!"
            elif (event, tag) == ("end", "row"):
                element.clear()


def _in_ods(archive: zipfile.ZipFile, title: str) -> Iterator[tuple[tuple[int, int], str]]:
    if not _has_errors(archive, "content.xml"):
        return
    sheets = ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}table")
    sheet, row = next(one for one in sheets if _attributes(one, "name") == [title]), 0
    for line in sheet.iterfind(".//{*}table-row"):
        column = 0
        for cell in line:
            if "error" in _attributes(cell, "value-type"):  # a formula's cell is never repeated
                yield (row, column), "".join(cell.itertext()).strip() or "#VALUE!"
            column += int(*_attributes(cell, "number-columns-repeated") or ["1"])
        row += int(*_attributes(line, "number-rows-repeated") or ["1"])


def _attributes(element: ElementTree.Element, name: str) -> list[str]:
    """Its values in any namespace."""
    return [value for key, value in element.attrib.items() if key.endswith(f"}}{name}")]


def _part_of(archive: zipfile.ZipFile, title: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(one for one in sheets if one.get("name") == title)
    link = _attributes(sheet, "id")[0]
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(one.attrib["Target"] for one in links if one.get("Id") == link)
    wanted = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
    return next(part for part in archive.namelist() if part.lower() == wanted)


def _has_errors(archive: zipfile.ZipFile, part: str) -> bool:
    """Most sheets have none, and a search of their bytes is far faster than parsing them."""
    with archive.open(part) as stream:
        end = b""
        while chunk := stream.read(_CHUNK):
            if _ERROR_TYPE.search(end + chunk):
                return True
            end = chunk[-20:]
    return False
