"""Lining up one argument with another: by date, by name, or row by row."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from xlrisk.cells.grid import Grid, folded, quoted
from xlrisk.cells.market.series import Series, SeriesSet
from xlrisk.cells.values.bounds import Bounds
from xlrisk.core.arrays import Floats, Ints
from xlrisk.core.errors import BadInput, NoAnswer
from xlrisk.core.samples import require_variation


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


def leading_rows_to_skip(bodies: Sequence[Grid]) -> list[int]:
    """For ranges that stand side by side: the blank rows of each that are level with another's header."""
    lowest_top = max(body.top for body in bodies)
    skips = [lowest_top - body.top for body in bodies]
    side_by_side = len({body.height for body in bodies}) == 1
    if side_by_side and not any(body.kinds[:skip].any() for body, skip in zip(bodies, skips, strict=True)):
        return skips
    return [0] * len(bodies)


def different_lengths(argument: str, length: int, other: str, other_length: int) -> BadInput:
    return BadInput(
        argument,
        f"it has {length:,} rows and {other} has {other_length:,}. "
        "Give ranges of the same length, or put dates beside both.",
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


def match_names(names: Sequence[str], argument: str, available: Sequence[str], other: str) -> list[int]:
    """Where each of `argument`'s names stands among `other`'s. Case and spaces do not count."""
    keys = [folded(name) for name in available]
    counts, positions = Counter(keys), {key: position for position, key in enumerate(keys)}
    for name in names:
        if counts[folded(name)] != 1:
            problem = "appears more than once in" if counts[folded(name)] else "is missing from"
            raise BadInput(argument, f"{quoted(name)} {problem} {other}. Give each name exactly once there.")
    return [positions[folded(name)] for name in names]
