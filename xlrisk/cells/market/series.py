"""Reading series: columns of numbers in time order, without their gaps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from xlrisk.cells.grid import Grid, nothing_in, quoted
from xlrisk.cells.tables.layout import Layout, find_layout
from xlrisk.cells.values.bounds import Bounds
from xlrisk.cells.values.columns import read_dates, read_numbers, refuse_any
from xlrisk.cells.values.serials import iso_date
from xlrisk.core.arrays import Flags, Floats, Ints
from xlrisk.core.errors import BadInput, RiskError
from xlrisk.core.stats.returns import is_positive_and_autocorrelated, looks_like_prices

# `claims` are losses already, and may share a date. `values` is any other series, read with no check of its kind.
Content = Literal["returns", "claims", "prices", "values"]


@dataclass(frozen=True)
class Series:
    """Oldest first. `rows` says where in `source`, its column of the range, each value stands."""

    name: str
    values: Floats
    dates: Floats | None
    rows: Ints
    source: Grid

    def __len__(self) -> int:
        return len(self.values)

    def require(self, bounds: Bounds) -> None:
        if (wrong := ~bounds.admits(self.values)).any():
            at = wrong.argmax()
            raise self.source.refusal(int(self.rows[at]), 0, bounds.advice(self.values[at]))

    def select(self, chosen: Ints | Flags) -> Self:
        dates = None if self.dates is None else self.dates[chosen]
        return replace(self, values=self.values[chosen], dates=dates, rows=self.rows[chosen])


@dataclass(frozen=True)
class SeriesSet:
    """Each column of a range: its series, or the refusal that concerns it alone."""

    layout: Layout
    columns: tuple[int, ...]
    members: tuple[Series | RiskError, ...]
    dates: Floats | None  # of each row of the body, as given

    @property
    def names(self) -> list[str]:
        return [self.layout.headings[column] for column in self.columns]

    def naming(self, member: int, refusal: RiskError) -> RiskError:
        """The refusal with its series named, if there are several."""
        if len(self.members) == 1:
            return refusal
        body, name = self.layout.body, self.names[member]
        position = f"{'row' if body.across else 'column'} {body.left + self.columns[member] + 1}"
        return refusal.about(quoted(name) if name else position)

    def every(self, chosen: Sequence[int] | None = None) -> list[Series]:
        """All the series, or those chosen, for a function that needs each of them."""
        found = []
        for position in chosen or range(len(self.members)):
            member = self.members[position]
            if isinstance(member, RiskError):
                raise self.naming(position, member)
            found.append(member)
        return found

    def only(self) -> Series:
        if len(self.members) > 1:
            argument = self.layout.body.argument
            raise BadInput(
                argument,
                f"the range has {len(self.members)} series and this function takes one. "
                f"Select one column, or name it {quoted(argument)}.",
            )
        return self.every()[0]


def read_series(grid: Grid, content: Content) -> SeriesSet:
    layout = find_layout(grid, may_be_amounts=content in ("prices", "values"))
    return series_in(layout, layout.chosen_columns(), content)


def series_in(layout: Layout, columns: Sequence[int], content: Content) -> SeriesSet:
    dates = None if layout.date_column is None else read_dates(layout.date_column)
    if not columns or layout.body.is_blank:
        raise nothing_in(layout.body.argument)
    order = None if dates is None else np.argsort(dates, kind="stable")
    members: list[Series | RiskError] = []
    for column in columns:
        try:
            members.append(_read_column(layout, column, dates, order, content))
        except RiskError as refusal:
            members.append(refusal)
    return SeriesSet(layout, tuple(columns), tuple(members), dates)


def _read_column(layout: Layout, column: int, dates: Floats | None, order: Ints | None, content: Content) -> Series:
    source = layout.body.column(column)
    values = read_numbers(source, na_is_gap=content == "prices")
    present = ~np.isnan(values)
    if content == "prices":
        refuse_any(source, values <= 0, "A price must be above zero. Clear the cell if the price is missing.")
    rows = np.flatnonzero(present) if order is None else order[present[order]]
    series = Series(layout.headings[column], values[rows], None if dates is None else dates[rows], rows, source)
    if dates is not None and layout.date_column is not None:
        refuse_any(layout.date_column, present & np.isnan(dates), "Each value needs a date beside it.")
        if content != "claims":
            series = _one_value_a_date(series)
    if not len(series) and content != "prices":
        raise BadInput(source.argument, "there are no numbers. Select the cells that hold the data.")
    if content in ("returns", "claims"):
        _check_are_returns(series, content, layout.has_header)
    return series


def _one_value_a_date(series: Series) -> Series:
    """A repeated row counts once. Two different values on one date are refused."""
    assert series.dates is not None
    repeats = series.dates[1:] == series.dates[:-1]
    if not repeats.any():
        return series
    clashes = repeats & (series.values[1:] != series.values[:-1])
    if clashes.any():
        first = int(clashes.argmax())
        one, other = (series.source.place(int(row)) for row in series.rows[first : first + 2])
        raise BadInput(
            series.source.argument,
            f"{one} and {other} give different values for {iso_date(series.dates[first])}. Delete one of them.",
        )
    return series.select(np.append(True, ~repeats))


def _check_are_returns(series: Series, content: Content, has_header: bool) -> None:
    values, argument = series.values, series.source.argument
    if content == "claims":
        # Claims are positive too, and are often listed by size.
        steps = np.diff(values)
        are_prices = (steps > 0).any() and (steps < 0).any() and is_positive_and_autocorrelated(values, strength=0.95)
    else:
        are_prices = looks_like_prices(values)
    if are_prices:
        raise BadInput(
            argument,
            "the values look like prices: all are positive and each is close to the one before. "
            "Turn them into returns with PRICE_RETURNS.",
        )
    top = values[0]
    unheaded = content == "returns" and not has_header and series.dates is None and len(values) > 20
    if unheaded and top >= 1000 and top % 1 == 0 and top > 100 * np.abs(values[1:]).max() > 0:
        raise series.source.refusal(
            int(series.rows[0]), 0, "That looks like a header, not a return. Leave it out, or put a text header above."
        )
