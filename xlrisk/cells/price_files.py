"""Finding the closing prices in a downloaded file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from xlrisk.cells.files import read_file
from xlrisk.cells.grid import Grid, folded, quoted
from xlrisk.cells.layout import cropped, find_header
from xlrisk.cells.series import Series, read_series
from xlrisk.core.errors import BadInput

# In order of preference.
_CLOSES = (
    ("adjclose", "adjustedclose", "cierreajustado"),
    ("close", "close/last", "pxlast", "cierre", "último", "ultimo", "last", "price", "precio"),
)
_OTHER_FIELDS = ("open", "high", "low", "volume", "pxopen", "pxhigh", "apertura", "máximo", "vol.")


@dataclass(frozen=True)
class PriceFile:
    series: list[Series]
    taken: str  # the field that was chosen among open, high, low and close, if there was a choice

    def rows(self) -> list[list[Any]]:
        """A header, then each date's serial number and prices, oldest first. A gap is None."""
        prices = [dict(zip(np.asarray(one.dates).tolist(), one.values.tolist(), strict=True)) for one in self.series]
        header = ["date", *(one.name or f"series {number}" for number, one in enumerate(self.series, start=1))]
        return [header, *([day, *(one.get(day) for one in prices)] for day in sorted(set().union(*prices)))]


def read_price_file(path: Path, columns: Sequence[str] = ()) -> PriceFile:
    grid = cropped(read_file(path))
    start, headings = find_header(grid)
    # Fields and tickers may stand in different header rows.
    lines = [[folded(grid.label(row, at)) for at in range(grid.shape[1])] for row in range(start)]
    closes = [] if columns else _closes(lines)
    found = read_series(grid, "prices")
    if found.dates is None:
        raise BadInput(path.name, "no column of dates was found. Put the dates first, under the heading date.")
    offset = found.layout.body.left - grid.left
    places = [_named(grid, lines, name, headings) for name in columns] or closes
    chosen = [found.columns.index(place - offset) for place in places if place - offset in found.columns]
    series = [one for one in found.every(chosen or None) if len(one)]
    if not series or len(chosen) < len(places):
        raise BadInput(path.name, "it holds no prices there. Name a column of prices with --column.")
    field = next((row for row, line in enumerate(lines) if closes and line[closes[0]] in sum(_CLOSES, ())), None)
    if field is not None and len(series) == 1 and folded(series[0].name) in sum(_CLOSES, ()):
        series = [replace(series[0], name=path.stem)]
    return PriceFile(series, "" if field is None else grid.label(field, closes[0]))


def _closes(lines: list[list[str]]) -> list[int]:
    for line in lines:
        if any(field in _OTHER_FIELDS for field in line) or set(line) & set(_CLOSES[0]):
            for word in sum(_CLOSES, ()):
                if places := [place for place, field in enumerate(line) if place and field == word]:
                    return places
    return []


def _named(grid: Grid, lines: list[list[str]], name: str, headings: Sequence[str]) -> int:
    places = {place for line in lines for place, field in enumerate(line) if field == folded(name)}
    if len(places) != 1:
        raise BadInput(grid.argument, f"no single column is named {quoted(name)}. It has {', '.join(headings[:12])}.")
    return places.pop()
