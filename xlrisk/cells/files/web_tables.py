"""The tables of a web page, or of Excel 2003's XML. Many sites send one of these as an .xls file."""

import re
from html.parser import HTMLParser

from xlrisk.cells.files.workbooks import Sheet
from xlrisk.cells.intake import to_grid
from xlrisk.cells.limits import SHEET_COLUMNS, check_range_cells, check_range_shape
from xlrisk.core.errors import BadInput

_ROW_TAGS, _CELL_TAGS = ("tr", "row"), ("td", "th", "cell")
_UNSEEN_TAGS = ("script", "style", "comment")


def is_markup(text: str) -> bool:
    return (
        re.match(
            r"\s*<(?:[!?]|html|head|body|table|meta|style|div|link|p\b|h[1-6]|(?:ss:)?workbook)", text, re.IGNORECASE
        )
        is not None
    )


def tables_in_markup(text: str, name: str) -> list[Sheet]:
    parser = _TableParser(name)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # how the parser meets a broken declaration
        raise BadInput(name, "it is a damaged web page. Download the data again.") from None
    grids = [(table.title, to_grid(table.rows, name)) for table in parser.tables if any(map(any, table.rows))]
    if not grids:
        raise BadInput(name, "it is a web page with no table in it, such as a page to log in. Download the data again.")
    return [Sheet(title or str(number), number, grid) for number, (title, grid) in enumerate(grids, start=1)]


class _Table:
    def __init__(self, title: str) -> None:
        self.title = title
        self.rows: list[list[str | float]] = []
        self.merged_down_to: dict[int, int] = {}  # by column: the last row that a cell above covers
        self.pieces: list[str] | None = None  # of the cell that is open
        self.cell, self.is_number = 0, False

    def open_cell(self, place: int | None, width: int, height: int) -> None:
        self.close_cell()
        row = self.rows[-1]
        while len(row) < (place or 0) or (place is None and self.merged_down_to.get(len(row), 0) >= len(self.rows)):
            row.append("")
        self.cell, self.pieces, self.is_number = len(row), [], False
        if height > 1:
            self.merged_down_to |= dict.fromkeys(range(len(row), len(row) + width), len(self.rows) + height - 1)
        row += [""] * width

    def close_cell(self) -> None:
        if self.pieces is not None:
            text = " ".join("".join(self.pieces).split())
            is_number = self.is_number and re.fullmatch(r"-?[0-9.]+(?:E[-+]?[0-9]+)?", text) and text.count(".") < 2
            self.rows[-1][self.cell], self.pieces = float(text) if is_number and text.strip("-.") else text, None


class _TableParser(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._name, self._title, self._cells, self._unseen = name, "", 0, ""
        self._open: list[_Table] = []  # a page may lay its table out inside another

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, attributes = _local(tag), {_local(key): value or "" for key, value in attrs}
        if tag in _UNSEEN_TAGS:
            self._unseen = tag
        elif tag == "worksheet":
            self._title = attributes.get("name", "")
        elif tag == "table":
            self.tables.append(_Table(self._title))
            self._open.append(self.tables[-1])
        elif self._open:
            self._within_table(self._open[-1], tag, attributes)

    def _within_table(self, table: _Table, tag: str, attributes: dict[str, str]) -> None:
        def count(key: str, usual: int) -> int:
            given = attributes.get(key, "")
            return min(int(given), SHEET_COLUMNS) if given.isascii() and given.isdigit() and len(given) < 9 else usual

        if tag in _ROW_TAGS or (tag in _CELL_TAGS and not table.rows):
            table.close_cell()
            table.rows.append([])
        if tag in _CELL_TAGS:
            width, height = count("colspan", 1 + count("mergeacross", 0)), count("rowspan", 1 + count("mergedown", 0))
            before = len(table.rows[-1])
            table.open_cell(count("index", 1) - 1 if "index" in attributes else None, max(width, 1), height)
            self._cells += len(table.rows[-1]) - before
            check_range_shape(self._name, len(table.rows), len(table.rows[-1]))
            check_range_cells(self._name, self._cells, 0)
        elif tag == "data":
            table.is_number = attributes.get("type") == "Number"
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = _local(tag)
        if tag == self._unseen:
            self._unseen = ""
        elif self._open and tag in (*_CELL_TAGS, *_ROW_TAGS, "table"):
            (self._open.pop() if tag == "table" else self._open[-1]).close_cell()

    def handle_data(self, data: str) -> None:
        if self._open and self._open[-1].pieces is not None and not self._unseen:
            self._open[-1].pieces.append(data)

    def close(self) -> None:
        super().close()
        for table in self._open:
            table.close_cell()


def _local(name: str) -> str:
    return name.rpartition(":")[2]
