"""Finding the closing prices in a downloaded file."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from xlrisk.cells.files.reading import read_file
from xlrisk.cells.grid import ERROR, NUMBER, Grid, folded, quoted
from xlrisk.cells.market.series import Series, SeriesSet, series_in
from xlrisk.cells.tables.layout import Layout, find_layout
from xlrisk.cells.values.columns import read_labels
from xlrisk.cells.values.number_text import is_numeral
from xlrisk.cells.values.serials import iso_date
from xlrisk.core.errors import BadInput, RiskError

# In order of preference.
_CLOSES = (
    ("adjclose", "adjustedclose", "cierreajustado"),
    ("close", "close/last", "pxlast", "cierre", "último", "ultimo", "last", "price", "precio"),
)
_OTHER_FIELDS = ("open", "high", "low", "volume", "pxopen", "pxhigh", "apertura", "máximo", "vol.")


@dataclass(frozen=True)
class PriceFile:
    series: list[Series]
    sources: list[str]  # what was read, in words
    empty_dates: int  # those with no price in any series

    def rows(self) -> list[list[Any]]:
        """A header, then each date's serial number and prices, oldest first. A gap is None."""
        prices = [dict(zip(np.asarray(one.dates).tolist(), one.values.tolist(), strict=True)) for one in self.series]
        header = ["date", *(one.name for one in self.series)]
        return [header, *([day, *(one.get(day) for one in prices)] for day in sorted(set().union(*prices)))]

    def only(self, names: Collection[str]) -> "PriceFile":
        return replace(self, series=[one for one in self.series if one.name in names])


def read_price_files(paths: Sequence[Path], columns: Sequence[str] = ()) -> PriceFile:
    """Several files are joined by date."""
    found = [prices_in(read_file(path), columns) for path in paths]
    series = [one for each in found for one in each.series]
    for name, count in Counter(folded(one.name) for one in series).items():
        if count > 1:
            raise BadInput("prices", f"{count} series are named {quoted(name)}. Rename a column or a file.")
    return PriceFile(series, [line for each in found for line in each.sources], sum(each.empty_dates for each in found))


def prices_in(grid: Grid, columns: Sequence[str] = ()) -> PriceFile:
    found, field = _chosen(grid, columns)
    members, series = _named_members(found, field), []
    for name, member in members:
        if isinstance(member, RiskError):
            raise member.about(quoted(name)) if len(members) > 1 else member
        series.append(member)
    listed, priced = np.asarray(found.dates), np.unique(np.concatenate([np.asarray(one.dates) for one in series]))
    source = f"{grid.argument}, column {field}" if field else grid.argument
    described = f"{source}: {len(priced):,} dates, {iso_date(priced[0])} to {iso_date(priced[-1])}"
    return PriceFile(series, [described], len(np.unique(listed[~np.isnan(listed)])) - len(priced))


def each_series_in(grid: Grid, columns: Sequence[str] = ()) -> list[tuple[str, Series | RiskError]]:
    """A bad series spoils only itself."""
    return _named_members(*_chosen(grid, columns))


def _chosen(grid: Grid, columns: Sequence[str]) -> tuple[SeriesSet, str]:
    """The series, and the field that was taken among open, high, low and close."""
    layout = find_layout(grid, may_be_amounts=True)
    if layout.body.is_blank:
        raise BadInput(grid.argument, "it holds only text, and no rows of dates and prices.")
    if layout.date_column is None:
        raise BadInput(grid.argument, "no column of dates was found. Put the dates first, under the heading date.")
    field, places = ("", [_place_of(name, layout) for name in columns]) if columns else _closes(layout)
    # Otherwise every column is taken but those of remarks, or of a ticker on every row.
    places = places or [place for place in layout.chosen_columns() if _holds_numbers(layout.body.column(place))]
    if not places:
        raise _no_prices(grid.argument)
    return series_in(layout, places, "prices"), field


def _named_members(found: SeriesSet, field: str) -> list[tuple[str, Series | RiskError]]:
    """Without the series that are empty."""
    source, names = found.layout.body.argument, found.names
    if field:  # under two header rows, "Close AAPL" is AAPL
        names = [name.removeprefix(f"{field} ").removesuffix(f" {field}") for name in names]
    if len(names) == 1 and (not names[0] or folded(names[0]) in sum(_CLOSES, _OTHER_FIELDS)):
        names = [Path(source).stem]  # a field says nothing of whose prices these are
    names = [name or f"series {number}" for number, name in enumerate(names, start=1)]
    members: list[tuple[str, Series | RiskError]] = [
        (name, member if isinstance(member, RiskError) else replace(member, name=name))
        for name, member in zip(names, found.members, strict=True)
        if isinstance(member, RiskError) or len(member)
    ]
    if not members:
        raise _no_prices(source)
    return members


def _no_prices(source: str) -> BadInput:
    return BadInput(source, "it holds no prices there. Name a column of prices with --column.")


def _holds_numbers(column: Grid) -> bool:
    return bool(np.isin(column.kinds, (NUMBER, ERROR)).any()) or any(map(is_numeral, read_labels(column)[1]))


def _header_rows(layout: Layout) -> list[list[str]]:
    """Fields and tickers may stand in different rows."""
    above = layout.above
    if above is None:
        return [list(layout.headings)]
    filled = np.flatnonzero(above.kinds.any(axis=1)).tolist()
    return [[above.label(row, column) for column in range(above.shape[1])] for row in filled]


def _closes(layout: Layout) -> tuple[str, list[int]]:
    """The best close in the header's row of fields, if it has one, and the columns that hold it."""
    for labels in _header_rows(layout):
        fields = [folded(label) for label in labels]
        if not set(fields).isdisjoint(_OTHER_FIELDS + _CLOSES[0]):
            for word in sum(_CLOSES, ()):
                if places := [place for place, field in enumerate(fields) if field == word]:
                    return labels[places[0]], places
    return "", []


def _place_of(name: str, layout: Layout) -> int:
    places = {at for labels in _header_rows(layout) for at, label in enumerate(labels) if folded(label) == folded(name)}
    if len(places) != 1:
        headings = ", ".join(filter(None, layout.headings[:12])) or "no header"
        raise BadInput(layout.body.argument, f"no single column of prices is named {quoted(name)}. It has {headings}.")
    return places.pop()
