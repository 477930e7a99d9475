"""Reading a table outright, and showing how it is read."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from xlrisk.cells.grid import Grid
from xlrisk.cells.market.account import account_of
from xlrisk.cells.market.arrangement import PriceChoices
from xlrisk.cells.market.positions import read_positions
from xlrisk.cells.market.prices import Prices, dated_prices_in, named_members
from xlrisk.cells.market.series import Content, Series, read_series
from xlrisk.cells.results.shapes import Dates, Gapped, Table
from xlrisk.cells.tables.census import holds_names
from xlrisk.cells.tables.delimited import with_lines_split
from xlrisk.cells.tables.finding import DATED_ROWS
from xlrisk.cells.tables.orientation import find_upright_table
from xlrisk.cells.tables.table import Entry
from xlrisk.cells.values import scalars
from xlrisk.cells.values.conventions import DateOrder, DecimalMark, conventions
from xlrisk.core.context import setting
from xlrisk.core.errors import RiskError
from xlrisk.functions.declaration import Family
from xlrisk.functions.readers import Parsed

family = Family("Data")

TableKind = Literal["prices", "returns", "positions"]
_MARKS: dict[str, DecimalMark] = {"point": "point", "comma": "comma", ".": "point", ",": "comma"}


def _column(help_text: str) -> Parsed:
    return Parsed(f"{help_text} Give its heading or its number.", scalars.read_text, "str | int")


AnyTable = Annotated[Grid, Parsed("The range as it was pasted, with its titles and its header.", lambda grid: grid)]
DateColumn = Annotated[str | None, _column("The column of dates.")]


@family.function
def read_prices(
    table: AnyTable,
    price: Annotated[
        tuple[str, ...] | None,
        Parsed(
            "The columns of prices, by heading or number, or the names of a long table's series. Give a range, or "
            "text with commas.",
            scalars.read_texts,
            "str | int | Range",
        ),
    ] = None,
    date: DateColumn = None,
    name: Annotated[str | None, _column("A long table's column of tickers.")] = None,
    dates: Annotated[DateOrder | None, "day-first, month-first or year-first, where the dates leave it open."] = None,
    decimal: Annotated[
        Literal["point", "comma", ".", ","] | None, "The decimal mark, point or comma, where the numbers leave it open."
    ] = None,
) -> Table:
    """Prices in any vendor's layout as a clean table: the dates, oldest first, then a column for each series.

    Every function reads a range this way by itself, and refuses where it is in doubt. This one lets you settle the
    doubt, and see what is read. It also takes returns, and prices of any sign.
    """
    said = replace(conventions.get(), dates=dates, decimal=_MARKS.get(decimal or ""), function="READ_PRICES")
    with setting(conventions, said):
        found = dated_prices_in(table, PriceChoices(price or (), date or "", name or ""), "levels")
        prices = Prices(named_members(found, found.names))
    days, columns = prices.columns()
    return Table([("date", Dates(days)), *zip(prices.names, map(Gapped, columns), strict=True)])


@family.function
def range_roles(
    table: AnyTable,
    kind: Annotated[
        TableKind | None, "What to read it as: prices, returns or positions. By default, what it looks like."
    ] = None,
) -> Table:
    """How a range is read: what each column is taken for, and each row that is left out, with the reason.

    Places count from the corner of the range. A range that would be refused has the reason in a last row.
    """
    try:
        entries = _ACCOUNTS[kind or _likely_kind(table)](table)
    except RiskError as refusal:
        entries = [*_rows_above(table), Entry("table", "", "refused", refusal.problem)]
    return Table([(label, [entry[at] for entry in entries]) for at, label in enumerate(Entry._fields)])


def _account_of_series(content: Content) -> Callable[[Grid], list[Entry]]:
    return lambda grid: account_of(read_series(grid, content))


_ACCOUNTS: dict[str, Callable[[Grid], list[Entry]]] = {
    "prices": _account_of_series("levels"),
    "returns": _account_of_series("returns"),
    "positions": lambda grid: read_positions(grid).held_in(None, None, "returns").account,
}


def _likely_kind(grid: Grid) -> str:
    found = read_series(grid, "levels")
    if not found.arrangement.timelines:
        table = found.arrangement.table
        if any(holds_names(table.column(place)) for place in table.used_places()[:3]):
            return "positions"
    are_signed = [np.mean(one.values < 0) > 0.25 for one in found.members if isinstance(one, Series) and len(one)]
    return "returns" if are_signed and all(are_signed) else "prices"


def _rows_above(grid: Grid) -> list[Entry]:
    try:
        return find_upright_table(with_lines_split(grid), DATED_ROWS).account({})
    except RiskError:
        return []
