"""Finding the closing prices in a downloaded file."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from xlrisk.cells.columns import read_labels
from xlrisk.cells.files import read_file
from xlrisk.cells.grid import ERROR, NUMBER, Grid, folded, quoted
from xlrisk.cells.layout import cropped, find_header
from xlrisk.cells.number_text import is_numeral
from xlrisk.cells.serials import iso_date
from xlrisk.cells.series import Series, read_series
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
    members, taken, all_dates = _chosen(grid, columns)
    series = []
    for name, member in members:
        if isinstance(member, RiskError):
            raise member.about(quoted(name)) if len(members) > 1 else member
        series.append(member)
    dates = np.unique(np.concatenate([np.asarray(one.dates) for one in series]))
    source = f"{grid.argument}{f', column {taken}' * bool(taken)}: {len(dates):,} dates"
    return PriceFile(series, [f"{source}, {iso_date(dates[0])} to {iso_date(dates[-1])}"], all_dates - len(dates))


def each_series_in(grid: Grid, columns: Sequence[str] = ()) -> list[tuple[str, Series | RiskError]]:
    """A bad series spoils only itself."""
    return _chosen(grid, columns)[0]


def _chosen(grid: Grid, columns: Sequence[str]) -> tuple[list[tuple[str, Series | RiskError]], str, int]:
    """The series, the field that was taken among open, high, low and close, and the number of dates."""
    grid = cropped(grid)
    start, headings = find_header(grid)
    # Fields and tickers may stand in different header rows.
    lines = [[folded(grid.label(row, at)) for at in range(grid.shape[1])] for row in range(start)]
    field, closes = (0, []) if columns else _closes(lines)
    found = read_series(grid, "prices")
    if found.dates is None:
        raise BadInput(grid.argument, "no column of dates was found. Put the dates first, under the heading date.")
    offset = found.layout.body.left - grid.left
    places = [_named(grid, lines, name, headings) for name in columns] or closes
    chosen = [found.columns.index(place - offset) for place in places if place - offset in found.columns]
    members: list[tuple[str, Series | RiskError]] = []
    for at in chosen or range(len(found.members)):
        name, member = found.names[at], found.members[at]
        if (
            isinstance(member, RiskError)
            and not chosen
            and _holds_no_numbers(found.layout.body.column(found.columns[at]))
        ):
            continue  # remarks, or a ticker on every row
        if len(chosen or found.members) == 1 and (not name or folded(name) in sum(_CLOSES, _OTHER_FIELDS)):
            name = Path(grid.argument).stem  # a field says nothing of whose prices these are
        name = name or f"series {at + 1}"
        if isinstance(member, RiskError) or len(member):
            members.append((name, member if isinstance(member, RiskError) else replace(member, name=name)))
    if not members or len(chosen) < len(places):
        raise BadInput(grid.argument, "it holds no prices there. Name a column of prices with --column.")
    return members, grid.label(field, closes[0]) if closes else "", len(np.unique(found.dates[~np.isnan(found.dates)]))


def _holds_no_numbers(column: Grid) -> bool:
    return not np.isin(column.kinds, (NUMBER, ERROR)).any() and not any(map(is_numeral, read_labels(column)[1]))


def _closes(lines: list[list[str]]) -> tuple[int, list[int]]:
    """The header row of fields, if there is one, and the columns of the best close in it."""
    for row, line in enumerate(lines):
        if any(field in _OTHER_FIELDS for field in line) or set(line) & set(_CLOSES[0]):
            for word in sum(_CLOSES, ()):
                if places := [place for place, field in enumerate(line) if place and field == word]:
                    return row, places
    return 0, []


def _named(grid: Grid, lines: list[list[str]], name: str, headings: Sequence[str]) -> int:
    places = {place for line in lines for place, field in enumerate(line) if field == folded(name)}
    if len(places) != 1:
        raise BadInput(grid.argument, f"no single column is named {quoted(name)}. It has {', '.join(headings[:12])}.")
    return places.pop()
