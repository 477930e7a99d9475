"""Building a report from ranges, for the add-ins' macros."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from xlrisk.cells.grid import Grid, nothing_in
from xlrisk.cells.intake import to_grid
from xlrisk.cells.market.prices import prices_in
from xlrisk.cells.values.serials import workbook_offset
from xlrisk.core.context import setting
from xlrisk.core.errors import RiskError
from xlrisk.workbook.book import Book
from xlrisk.workbook.reports.credit import CreditSettings, credit_report
from xlrisk.workbook.reports.market import market_report
from xlrisk.workbook.reports.report import Report

RANGES = {"market": ("prices", "positions"), "credit": ("loans", "history")}


def report_from_ranges(kind: str, values: Sequence[object], confidence: float | None, date_offset: int) -> list[str]:
    """The path of the new workbook and "", or "" and the reason why there is none."""
    try:
        with setting(workbook_offset, date_offset):
            return [str(save_to_open(_report(kind, values, confidence).as_book(), f"{kind}-report")), ""]
    except RiskError as refusal:
        return ["", str(refusal)]


def _report(kind: str, values: Sequence[object], confidence: float | None) -> Report:
    first, second = (_grid(value, name) for value, name in zip(values, RANGES[kind], strict=True))
    if first is None:
        raise nothing_in(RANGES[kind][0], "data")
    if kind == "market":
        return market_report(prices_in(first), second, confidence or 0.99)
    return credit_report(first, second, CreditSettings(confidence or 0.999))


def save_to_open(book: Book, name: str) -> Path:
    """Under a name of its own, since Excel cannot open two workbooks of one name."""
    folder = Path(tempfile.mkdtemp(prefix="xlrisk-"))
    path = folder / f"{name}-{folder.name.removeprefix('xlrisk-')}.xlsx"
    book.save(path)
    return path


def _grid(value: object, name: str) -> Grid | None:
    grid = None if value is None else to_grid(value, name)
    return None if grid is None or grid.is_blank else grid
