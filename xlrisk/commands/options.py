"""What the commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from xlrisk.cells.values.date_text import DateOrder, date_order
from xlrisk.workbook.files import check_can_write, unused_name

# File names and users' text must not be read as markup.
console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
asides = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)


class Dates(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


Force = Annotated[bool, typer.Option("--force", help="Replace the output file if it exists.")]
Files = Annotated[list[Path], typer.Argument(help="Dates and prices: CSV or other text, xlsx, xls or ods.")]
Columns = Annotated[list[str] | None, typer.Option("--column", help="A column to use. It may be repeated.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="The .xlsx file to write. Default: a new one.")]
Confidence = Annotated[float, typer.Option(help="Such as 0.99 or 99.")]
DateOption = Annotated[
    Dates | None, typer.Option("--dates", help="How to read 01/02/2024, where a file leaves it open.")
]
Scheduler = Annotated[str | None, typer.Option(help="The address of a Dask scheduler to send the work to.")]


def read_dates_as(dates: Dates | None) -> None:
    date_order.set(
        DateOrder(None if dates is None else dates is Dates.DAY_FIRST, "Give --dates day-first or month-first.")
    )


def workbook_path(output: Path | None, usual: str, force: bool) -> Path:
    output = output or (Path(usual) if force else unused_name(Path(usual)))
    check_can_write(output, force, suffixes=(".xlsx",))
    return output
