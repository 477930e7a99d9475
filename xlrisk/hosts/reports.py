"""Building a report from ranges, for the add-ins' macros."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from xlrisk.cells.grid import Grid
from xlrisk.cells.intake import to_grid
from xlrisk.cells.price_files import prices_in
from xlrisk.cells.serials import workbook_offset
from xlrisk.core.errors import BadInput, RiskError
from xlrisk.workbook.book import Book
from xlrisk.workbook.reports.credit import CreditSettings, credit_report
from xlrisk.workbook.reports.market import market_report

RANGES = {"market": ("prices", "positions"), "credit": ("loans", "history")}


def report_from_ranges(kind: str, values: Sequence[object], confidence: float | None, date_offset: int) -> list[str]:
    """The path of the new workbook and "", or "" and the reason why there is none."""
    dating = workbook_offset.set(date_offset)
    try:
        first, second = (_grid(value, name) for value, name in zip(values, RANGES[kind], strict=True))
        if first is None:
            raise BadInput(RANGES[kind][0], "the range is empty. Select the cells that hold the data.")
        if kind == "market":
            report = market_report(prices_in(first), second, confidence or 0.99)
        else:
            report = credit_report(first, second, CreditSettings(confidence or 0.999))
        return [str(save_to_open(report.as_book(), f"{kind}-report")), ""]
    except RiskError as refusal:
        return ["", str(refusal)]
    finally:
        workbook_offset.reset(dating)


def save_to_open(book: Book, name: str) -> Path:
    """Under a name of its own, since Excel cannot open two workbooks of one name."""
    folder = Path(tempfile.mkdtemp(prefix="xlrisk-"))
    path = folder / f"{name}-{folder.name.removeprefix('xlrisk-')}.xlsx"
    book.save(path)
    return path


def _grid(value: object, name: str) -> Grid | None:
    grid = None if value is None else to_grid(value, name)
    return None if grid is None or grid.is_blank else grid
