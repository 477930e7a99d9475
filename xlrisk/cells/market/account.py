"""The account of a table of series: what each column was taken for, and each row that was left out."""

import numpy as np

from xlrisk.cells.market.series import Series, SeriesSet
from xlrisk.cells.tables.table import Entry, Role, runs_of


def account_of(found: SeriesSet) -> list[Entry]:
    arrangement = found.arrangement
    table, roles = arrangement.table, dict(arrangement.roles)
    is_used, has_value = np.zeros((2, table.body.shape[0]), bool)
    for strand, member in zip(arrangement.strands, found.members, strict=True):
        if not isinstance(member, Series):
            roles[strand.place] = Role("refused", member.problem)
            continue
        is_used[member.rows] = True
        if not arrangement.name_column:
            reason = roles[strand.place].reason or f"It has {len(member):,} values."
            named = f" It is read as {strand.name}." if strand.name != table.headings[strand.place] else ""
            roles[strand.place] = Role(roles[strand.place].name, reason + named)
    if any(role.name == "refused" for role in roles.values()):
        return table.account(roles)
    for place in {strand.place for strand in arrangement.strands}:
        has_value |= ~np.isnan(arrangement.numbers.rough(place))
    is_wanted = np.ones(len(is_used), bool)
    if arrangement.name_column:
        is_wanted = np.isin(
            np.arange(len(is_used)), np.concatenate([np.asarray(one.rows) for one in arrangement.strands])
        )
        is_wanted |= arrangement.name_column.owners < 0
    is_filled = table.body.kinds.any(axis=1)
    rows = [
        *runs_of(table.body, is_filled & is_wanted & ~has_value, Role("gap", "It has no value in any series.")),
        *runs_of(table.body, is_wanted & has_value & ~is_used, Role("repeat", "It repeats an earlier date and value.")),
        *runs_of(table.body, is_filled & ~is_wanted, Role("set aside", "It is of a series that was not named.")),
    ]
    return table.account(roles, rows)
