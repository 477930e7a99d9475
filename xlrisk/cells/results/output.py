"""Writing a result into cells: plain numbers and short text, and never NaN or infinity."""

import math
from collections.abc import Callable

from xlrisk.cells.limits import MAX_CELL_TEXT
from xlrisk.cells.results.shapes import Date, Entry, Result
from xlrisk.cells.values.names import short_name
from xlrisk.cells.values.serials import workbook_offset
from xlrisk.core.errors import NoAnswer, RiskError

Cell = float | str
Cells = Cell | list[list[Cell]]


class RefusalText(str):
    """A refusal as a cell shows it. Its type lets an add-in tell it from text that only looks like one."""

    @property
    def code(self) -> str:
        return self.partition(" ")[0]


def not_finite(argument: str) -> NoAnswer:
    return NoAnswer(argument, "the answer is too large to be a number. Check the size and the units of the inputs.")


def shortened(text: str) -> str:
    return text if len(text) <= MAX_CELL_TEXT else text[: MAX_CELL_TEXT - 1] + "…"


def to_cells(result: Result | RiskError, argument: str, on_refusal: Callable[[RiskError], None]) -> Cells:
    """One cell's value, or a list of rows. `argument` is the one to blame for a number out of range."""

    def cell(entry: Entry) -> Cell:
        if isinstance(entry, Date):
            entry = entry.serial - workbook_offset.get()
        if isinstance(entry, (float, int)):
            if math.isfinite(entry):
                return float(entry) + 0.0  # adding zero turns −0 into 0
            entry = not_finite(argument)
        if isinstance(entry, RiskError):
            on_refusal(entry)
            return RefusalText(shortened(f"{entry.code} {entry}"))
        return short_name(entry or "")

    if isinstance(result, (float, int, str, RiskError)):
        return cell(result)
    rows = [[cell(entry) for entry in row] for row in result.rows()]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def as_rows(cells: Cells) -> list[list[Cell]]:
    return cells if isinstance(cells, list) else [[cells]]
