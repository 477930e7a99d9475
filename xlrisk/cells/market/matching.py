"""Lining up series with one another: by date, or row by row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from xlrisk.cells.grid import quoted
from xlrisk.cells.market.series import Series, SeriesSet
from xlrisk.cells.ranges.lining import different_lengths, leading_rows_to_skip
from xlrisk.cells.values.bounds import Bounds
from xlrisk.core.arrays import Floats, Ints
from xlrisk.core.errors import BadInput, NoAnswer
from xlrisk.core.samples import require_variation
from xlrisk.core.stats.returns import ReturnKind, is_autocorrelated, joined_returns


@dataclass(frozen=True)
class Panel:
    """Several series on the rows that all of them have: a column each, oldest first."""

    argument: str
    names: list[str]
    values: Floats
    dates: Floats | None

    def subject(self, column: int) -> str:
        return quoted(self.names[column]) if self.names[column] else f"series {column + 1}"

    def require_variation(self) -> None:
        for column, values in enumerate(self.values.T):
            try:
                require_variation(values, self.argument)
            except NoAnswer as refusal:
                raise refusal.about(self.subject(column)) from None


def panel_of(several: SeriesSet, chosen: Sequence[int] | None = None) -> Panel:
    """Of all the series, or of those chosen, which may repeat."""
    members = match_series(several.every(chosen))
    values = np.column_stack([series.values for series in members])
    return Panel(members[0].source.argument, [series.name for series in members], values, members[0].dates)


def book_panel_of(returns: SeriesSet, held: Sequence[int], kind: ReturnKind) -> Panel:
    """The returns of a book's assets on the dates that all have. The move of any other date goes into the next."""
    distinct, columns = np.unique(held, return_inverse=True)
    members = returns.every(distinct.tolist())
    matched = match_series(members)
    values = [series.values for series in matched]
    if any(len(series) > len(matched[0]) for series in members):
        moments, kept = [returns.moments(series) for series in members], returns.moments(matched[0])
        start = _when_all_have_begun(moments)
        spans = [(int(np.searchsorted(own, start)), np.searchsorted(own, kept)) for own in moments]
        if any(ends[-1] - first >= len(kept) for first, ends in spans):
            _refuse_overlapping(members)
            values = [
                _carried(one.values[first:], ends - first, kind)
                for one, (first, ends) in zip(members, spans, strict=True)
            ]
    panel = Panel(returns.argument, [series.name for series in members], np.column_stack(values), matched[0].dates)
    return replace(panel, names=[panel.names[column] for column in columns], values=panel.values[:, columns])


def _when_all_have_begun(moments: Sequence[Floats]) -> float:
    """Moves from before a late series starts are none of the book's. One that lacks only the first had a holiday."""
    latest = max(own[0] for own in moments)
    before = np.unique(np.concatenate([own[own < latest] for own in moments]))
    return float(before[0] if len(before) == 1 else latest)


def _carried(returns: Floats, ends: Ints, kind: ReturnKind) -> Floats:
    """Values that cannot be fractions, as percentages and changes in money often cannot, add up and do not compound."""
    are_fractions = returns.min() > -1 and np.median(np.abs(returns)) < 0.25
    return joined_returns(returns, ends, kind if are_fractions else "difference")


def _refuse_overlapping(members: Sequence[Series]) -> None:
    """Adding one ten-day return to the next would count nine of its days twice."""
    changing = [series.values for series in members if series.values.min() < 0]
    if changing and all(is_autocorrelated(values, strength=0.35) for values in changing):
        raise BadInput(
            members[0].source.argument,
            "they overlap in time and have gaps on different dates, so a missing date's move cannot be carried. "
            'Make them with PRICE_RETURNS, giving days as "shared".',
        )


def match_series(members: Sequence[Series]) -> list[Series]:
    """The rows that all have a value in: by date if all are dated, and otherwise row by row."""
    dated = [series.dates for series in members if series.dates is not None]
    keys: list[Floats] | list[Ints] = dated if len(dated) == len(members) else _row_numbers(members)
    shared = reduce(np.intersect1d, keys)
    if not len(shared):
        raise NoAnswer(
            members[-1].source.argument,
            "no date or row has a value in every series. Check that they cover the same period.",
        )
    positions = [np.argsort(key)[np.searchsorted(np.sort(key), shared)] for key in keys]
    # A dated series gives its time order to the undated ones beside it.
    leader = next((position for position, series in enumerate(members) if series.dates is not None), 0)
    order = np.argsort(positions[leader])
    return [series.select(chosen[order]) for series, chosen in zip(members, positions, strict=True)]


def values_beside(leader: Series, other: Series, bounds: Bounds) -> Floats:
    """The other's value for each of the leader's: its only one, its latest by date, or that in the same row."""
    other.require(bounds)
    if len(other) == 1:
        return np.full(len(leader), other.values[0])
    if leader.dates is not None and other.dates is not None:
        latest = np.searchsorted(other.dates, leader.dates, "right") - 1
        values = other.values[latest[latest >= 0]]
    else:
        values = match_series([leader, other])[1].values
    if len(values) < len(leader):
        raise BadInput(
            other.source.argument, f"it has no value for some rows of {leader.source.argument}. Cover them all."
        )
    return values


def _row_numbers(members: Sequence[Series]) -> list[Ints]:
    sources = [series.source for series in members]
    skips = leading_rows_to_skip(sources)
    lengths = [source.shape[0] - skip for source, skip in zip(sources, skips, strict=True)]
    for source, length in zip(sources, lengths, strict=True):
        if length != lengths[0]:
            raise different_lengths(source.argument, length, sources[0].argument, lengths[0])
    return [series.rows - skip for series, skip in zip(members, skips, strict=True)]
