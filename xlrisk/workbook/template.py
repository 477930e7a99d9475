"""The frame of a template: pages that flow downwards, sheets to paste into, and the workings behind them.

Every array formula has a fixed size and stands on the Workings sheet. Pages and charts refer to it by ordinary
formulas, because without the add-in Calc shows the saved value of those and not of an array.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from xlrisk.cells.output import RefusalText
from xlrisk.core.errors import NoAnswer
from xlrisk.workbook import styles
from xlrisk.workbook.book import Book, Sheet
from xlrisk.workbook.charts import Chart
from xlrisk.workbook.expressions import Expression, Reference, call, reference
from xlrisk.workbook.native import COUNTA, IF

_LABEL_WIDTH, _WIDTH, _CHART_ROWS = 32, 12, 15
_PRINTED_ROWS = 50
_LEFT = {"align": "left"}
_TOO_MUCH = "Some pasted data lie outside the cream area and are not read. Paste less, or use --data to build afresh."


@dataclass(frozen=True)
class Input:
    value: float | str | None


Cell = Input | Expression | float | str | None


class Template:
    def __init__(self, title: str, is_live: bool = True) -> None:
        """One that is not live holds only values, and keeps no workings."""
        self.book = Book(title, is_live=is_live)
        self._workings = _back_sheet(
            self.book if is_live else Book(title),
            "Workings",
            "The calculations behind the pages: change nothing. Without the add-in, Calc shows #NAME? here.",
        )
        self._drawn = _back_sheet(self.book, "Chart data", "What the charts draw: long histories are thinned to fit.")
        self._free = {"Workings": 0, "Chart data": 0}
        self._pages: list[Page] = []
        self._outside: list[Reference] = []

    def page(self, name: str, title: str, introduction: str, columns: int = 8, width: float = _WIDTH) -> "Page":
        self._pages.append(Page(self, self.book.sheet(name, [_LABEL_WIDTH, *[width] * (columns - 1)])))
        self._pages[-1].begin(title, introduction)
        return self._pages[-1]

    def pasted(
        self, name: str, note: str, rows: list[list[Any]], formats: Sequence[str], room: tuple[int, int]
    ) -> Reference:
        """A sheet to paste into. The range is larger than `rows`, and anything pasted past it is reported."""
        height, width = max(room[0], len(rows)), max(room[1], len(rows[0]))
        sheet = self.book.sheet(name, [16] * max(width, 6))
        sheet.title(name)
        sheet.note("A2", f"{note} There is room for {height - 1:,} rows.", 6)
        sheet.paste_area("A4", rows, formats, (height, width))
        sheet.text(
            xl_rowcol_to_cell(0, width + 1), " "
        )  # or Calc 7.4 counts the last column for the empty one after it
        sheet.worksheet.freeze_panes(4, 0)
        sheet.worksheet.print_area(0, 0, _PRINTED_ROWS, max(len(rows[0]), 6) - 1)
        self._outside += [reference(name, 3 + height, 0, [[None]] * 100), reference(name, 3, width, [[None]] * 100)]
        padded = [[*row, *[None] * (width - len(row))] for row in rows] + [[None] * width] * (height - len(rows))
        return reference(name, 3, 0, padded)

    def work(self, expression: Expression, formats: Sequence[str] = (styles.PLAIN,)) -> Reference:
        """A table calculated once. Its size must not depend on the data: see PAD_TABLE and CHART_POINTS."""
        require_answer(expression)
        at = self._claim(self._workings, len(expression.rows[0]), expression.spell("").partition("(")[0])
        return self._workings.spill(at, expression, formats)

    def searchable(self, table: Expression) -> Reference:
        """Like `work`, with labels in the first column that Calc's VLOOKUP can find."""
        block = self.work(table)
        labels, *values = (block.column(place).cells() for place in range(len(block.rows[0])))
        columns: list[Sequence[Expression]] = [[cell.as_text() for cell in labels], *values]
        copies = [
            self._workings.formulas(self._claim(self._workings, 1, "copy", 0), one, styles.PLAIN) for one in columns
        ]
        return reference(copies[0].sheet, copies[0].top, copies[0].left, block.rows)

    def points(self, table: Expression, count: int, columns: str, lowest: str | None = None) -> list[Reference]:
        """Columns of the table, ready to draw."""
        formats = [styles.DATE if columns.startswith("date") else styles.PLAIN, styles.PLAIN]
        block = self.work(call.CHART_POINTS(table, count, columns, lowest), formats)
        return [
            self.series(str(heading), block.column(place, skip_header=True).cells(), formats[min(place, 1)])
            for place, heading in enumerate(block.rows[0])
        ]

    def series(self, name: str, cells: Sequence[Expression], number_format: str = styles.PLAIN) -> Reference:
        return self._drawn.formulas(self._claim(self._drawn, 1, name, gap=0), cells, number_format)

    def column(self, caption: str, cells: Sequence[Expression]) -> Reference:
        """Ordinary formulas, one under another, on the Workings sheet."""
        for cell in cells:
            require_answer(cell)
        return self._workings.formulas(self._claim(self._workings, 1, caption), cells, styles.PLAIN)

    def finish(self) -> Book:
        if self._outside:
            warning = IF(COUNTA(*self._outside).equals(0), "", _TOO_MUCH)
            self._pages[0].sheet.formula("A3", warning, style={"bold": True, "font_color": styles.ALERT})
        self.book.order_sheets(
            [page.sheet for page in self._pages], [*[self._workings] * self.book.is_live, self._drawn]
        )
        if not self.book.is_live:
            self._drawn.worksheet.hide()
        return self.book

    def _claim(self, sheet: Sheet, width: int, caption: str, gap: int = 1) -> str:
        column = self._free[sheet.name]
        self._free[sheet.name] += width + gap
        sheet.text(xl_rowcol_to_cell(3, column), caption, styles.HEADER)
        return str(xl_rowcol_to_cell(4, column))


class Page:
    """One printed page. Each method writes under what the last one wrote."""

    def __init__(self, template: Template, sheet: Sheet) -> None:
        self.template, self.sheet, self._row, self._columns = (
            template,
            sheet,
            3 if template.book.is_live else 2,
            len(sheet.widths),
        )
        sheet.worksheet.fit_to_pages(1, 1)
        sheet.worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        if self._columns > 13:
            sheet.worksheet.set_landscape()

    def begin(self, title: str, introduction: str) -> None:
        self.sheet.title(title)
        self.sheet.note("A2", introduction, self._columns, styles.PARAGRAPH)

    def heading(self, text: str) -> None:
        self._row += self._row > 2 + self.template.book.is_live
        self.sheet.section(self._next(), text, self._columns)

    def say(self, text: str, style: styles.Style = styles.NOTE) -> None:
        self.sheet.note(self._next(), text, self._columns, style)

    def setting(
        self, label: str, value: float | str | None, number_format: str = styles.GENERAL, hint: str = "",
        choices: Sequence[str] = (),
    ) -> Reference:  # fmt: skip
        return self.sheet.input(self._labelled(label, hint), value, number_format, choices)

    def figure(self, label: str, expression: Expression, number_format: str, hint: str = "") -> Reference:
        require_answer(expression)
        return self.sheet.formula(self._labelled(label, hint), expression, number_format, style=styles.RESULT)

    def header(self, *headings: str) -> None:
        for column, heading in enumerate(headings):
            self.sheet.text(self._at(column), heading, styles.HEADER | styles.WRAPPED | ({} if column else _LEFT))
        if any(len(heading) > self.sheet.widths[-1] for heading in headings[1:]):
            self.sheet.worksheet.set_row(self._row, 30)
        self._row += 1

    def line(self, cells: Sequence[Cell], formats: str | Sequence[str], bold: bool = False) -> list[Reference]:
        """One row. The last number format serves any further cells. Give a reference to a later cell with `ahead`."""
        formats, written = [formats] if isinstance(formats, str) else formats, []
        for column, cell in enumerate(cells):
            at, number_format = self._at(column), formats[min(column, len(formats) - 1)]
            style = {"align": "right" if column else "left", "num_format": number_format, "bold": bold}
            if isinstance(cell, Expression):
                require_answer(cell)
                written.append(self.sheet.formula(at, cell, number_format, style=style))
            elif isinstance(cell, Input):
                written.append(self.sheet.input(at, cell.value, number_format))
            else:
                written.append(self.sheet.text(at, cell, style))
        self._row += 1
        return written

    def ahead(self, column: int, value: Any) -> Reference:
        """A cell of the next line, for formulas in that same line."""
        return reference(self.sheet.name, self._row, column, [[value]])

    def grid(self, headings: Sequence[str], rows: Sequence[Sequence[Cell]], formats: Sequence[str]) -> Reference:
        self.header(*headings)
        return stacked([self.line(row, formats) for row in rows])

    def show(self, table: Expression, headings: Sequence[str] | None, formats: Sequence[str]) -> Reference:
        """A function's table under these headings, or under its own if they depend on the data. Gives its body."""
        block = self.template.work(table)
        lines = (block.part(slice(row, row + 1)).cells() for row in range(len(block.rows)))
        top, *rows = ([first.as_text() if isinstance(first.value, str) else first, *rest] for first, *rest in lines)
        if headings is not None:
            return self.grid(headings, rows, formats)
        self.sheet.header_where_filled(stacked([self.line(top, styles.GENERAL)]))
        return stacked([self.line(row, formats) for row in rows])

    def compare(self, rows: Sequence[tuple[str, float, Expression, str]], why: str = "") -> None:
        """Rows of a label, the printed figure, ours, and their number format."""
        self.header("", "Printed", "Computed", "Difference")
        for label, printed, computed, number_format in rows:
            self.line([label, *self.versus(1, printed, computed)], number_format)
        if why:
            self.say(why)

    def compare_across(
        self, corner: str, titles: Sequence[str], rows: Sequence[tuple[Cell, Sequence[tuple[float, Expression]]]],
        number_format: str,
    ) -> None:  # fmt: skip
        """Like `compare`, with three columns under each title."""
        for place, title in enumerate(titles):
            self.sheet.text(self._at(1 + 3 * place), title, {"bold": True, "font_color": styles.INK, "indent": 1})
        self._row += 1
        self.header(corner, *["Printed", "Computed", "Difference"] * len(titles))
        for label, pairs in rows:
            cells = [cell for place, pair in enumerate(pairs) for cell in self.versus(1 + 3 * place, *pair)]
            self.line([label, *cells], [styles.GENERAL, number_format])

    def versus(self, column: int, printed: float, computed: Expression) -> list[Cell]:
        return [printed, computed, self.ahead(column + 1, computed.value) - self.ahead(column, printed)]

    def charts(self, *charts: Chart) -> None:
        """Side by side, filling the width of the page."""
        self._row += 1
        each = int(sum(7 * width + 5 for width in self.sheet.widths)) // len(charts)
        for place, chart in enumerate(charts):
            chart.draw(self.sheet, self._at(0), (each - 8, 20 * _CHART_ROWS - 6), place * each)
        self._row += _CHART_ROWS - 1
        self.sheet.text(self._next(), None)

    def flag(self, cells: Reference, **looks: styles.Style) -> None:
        for word, style in looks.items():
            self.sheet.highlight(cells.spell(self.sheet.name).replace("$", ""), word, style)

    def _labelled(self, label: str, hint: str) -> str:
        self.sheet.text(self._at(0), label)
        self.sheet.text(self._at(2), hint, {"font_color": styles.MUTED, "indent": 1})
        return self._next(1)

    def _at(self, column: int) -> str:
        return f"{xl_col_to_name(column)}{self._row + 1}"

    def _next(self, column: int = 0) -> str:
        self._row += 1
        return f"{xl_col_to_name(column)}{self._row}"


def _back_sheet(book: Book, name: str, note: str) -> Sheet:
    sheet = book.sheet(name, [19] * 150)
    sheet.title(name)
    sheet.note("A2", note, 6)
    if book.is_live:
        sheet.worksheet.print_area(0, 0, _PRINTED_ROWS, 7)
    return sheet


def stacked(lines: Sequence[Sequence[Reference]]) -> Reference:
    corner = lines[0][0]
    return reference(corner.sheet, corner.top, corner.left, [[cell.value for cell in line] for line in lines])


def require_answer(expression: Expression) -> None:
    """A workbook is never saved with an error in it."""
    if isinstance(expression.value, RefusalText):
        cause = expression.cause or f"{expression.spell('')[:60]}: {expression.value}"
        raise NoAnswer("data", f"this workbook cannot be calculated on them. {cause}")
