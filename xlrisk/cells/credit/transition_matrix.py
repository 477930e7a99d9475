"""Reading a transition matrix as it is published: in percent or counts, with withdrawals, and without a default row."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlrisk.cells.credit.matrix_tables import Moves, find_moves
from xlrisk.cells.credit.named_states import named_among, renamed_states
from xlrisk.cells.credit.rating_labels import (
    DEFAULT_LABEL,
    ORDINARY_D,
    is_called_default,
    is_default,
    is_exit,
    is_withdrawal,
    rating_key,
)
from xlrisk.cells.credit.rating_scales import agency_order, is_agency_grade, runs_past_d
from xlrisk.cells.grid import Grid, quoted
from xlrisk.cells.tables.table import Entry, Role
from xlrisk.core.arrays import Floats
from xlrisk.core.errors import BadInput

_LEAST_SLACK, _MOST_SLACK = 0.001, 0.0101  # by how much a rounded row may miss 1
_NAME_IT = "Read it with TRANSITION_CLEAN, giving defaults as the states that mean default."


@dataclass(frozen=True)
class TransitionMatrix:
    """Square, with rows that sum to 1, and default last and absorbing."""

    values: Floats
    grades: list[str]
    account: Sequence[Entry] = ()

    def best_first(self) -> "TransitionMatrix":
        """An agency's grades are put in its order, after any such as repaid. Others are taken to be in order."""
        live = [place for place, grade in enumerate(self.grades[:-1]) if not is_exit(grade)]
        repaid = [place for place in range(len(self.grades) - 1) if place not in live]
        ordered = [live[at] for at in agency_order([self.grades[place] for place in live])]
        order = [*repaid, *ordered, len(self.grades) - 1]
        return TransitionMatrix(self.values[np.ix_(order, order)], [self.grades[place] for place in order])


def read_transition_matrix(
    grid: Grid, defaults: Sequence[str] = (), withdrawals: Sequence[str] = ()
) -> TransitionMatrix:
    moves = find_moves(grid)
    columns, renamed = moves.columns, renamed_states(moves.columns, defaults, withdrawals)
    named, withdrawn = named_among(columns, defaults), named_among(columns, withdrawals)
    kept = [
        place
        for place, label in enumerate(columns)
        if label in named or not (label in withdrawn or is_withdrawal(label))
    ]
    defaulted = _named_defaults(moves, kept, named, renamed) if named else _implied_defaults(moves, kept)
    alive = [place for place in kept if place not in defaulted]
    if defaulted[0] == 0:
        alive.reverse()  # the matrix runs from worst to best
    if all(is_exit(columns[place]) for place in alive):
        raise BadInput(grid.argument, "there is no grade but default. Select the whole matrix with its labels.")
    given = _shares(moves, alive)
    values = np.column_stack([given[:, alive], given[:, defaulted].sum(axis=1)])
    if (is_withdrawn := ~values.any(axis=1)).any():
        grade = columns[alive[int(is_withdrawn.argmax())]]
        raise BadInput(grid.argument, f"every rating in {quoted(grade)} was withdrawn. Merge it with a neighbour.")
    values = np.vstack([values / values.sum(axis=1)[:, None], np.eye(len(alive) + 1)[-1]])
    keeps_its_name = not named and (is_called_default(columns[defaulted[-1]]) or defaulted == kept[-1:])
    last = columns[defaulted[-1]] if keeps_its_name else DEFAULT_LABEL
    grades = [ORDINARY_D if rating_key(columns[place]) == rating_key(last) else columns[place] for place in alive]
    return TransitionMatrix(values, [*grades, last], _account(moves, kept, defaulted))


def _absorbs(moves: Moves, place: int) -> bool:
    row = moves.rows.get(rating_key(moves.columns[place]))
    return row is None or not np.delete(row, place).any()


def _named_defaults(moves: Moves, kept: list[int], named: list[str], renamed: dict[str, str]) -> list[int]:
    """With them goes any other state that is called default and that nobody leaves."""
    return [
        place
        for place in kept
        if (label := moves.columns[place]) in named
        or (is_called_default(label) and _absorbs(moves, place) and renamed.get(label) != ORDINARY_D)
    ]


def _implied_defaults(moves: Moves, kept: list[int]) -> list[int]:
    """Those called default, or else 90 days past due or stage 3, or else the last if nothing speaks against it."""
    argument, columns = moves.table.argument, moves.columns
    called = [place for place in kept if is_called_default(columns[place])]
    final = [place for place in kept if _absorbs(moves, place)]
    if runs_past_d([columns[place] for place in kept]):
        if kept[-1:] != final:
            raise BadInput(argument, f"its grades run past D, so it is not clear which are default. {_NAME_IT}")
        return final
    if found := [place for place in called if place in final]:
        return found
    if not called and (found := [place for place in kept if is_default(columns[place])]):
        # A matrix that ends with a final 180+, and lets loans leave 90-179, has made its own choice.
        return [place for place in found if place in final or kept[-1] not in set(found) & set(final)]
    if kept and kept[-1] in final and (called or not is_agency_grade(columns[kept[-1]])):
        _refuse_unlikely_default(moves, kept, final)
        return kept[-1:]
    if called:
        raise BadInput(argument, f"obligors leave {quoted(columns[called[-1]])}, but default is final. {_NAME_IT}")
    raise BadInput(argument, f'no column is default. Add one, headed "D", or name it. {_NAME_IT}')


def _refuse_unlikely_default(moves: Moves, kept: list[int], final: list[int]) -> None:
    """A last column may as well be loans that were repaid, which the best grades do most."""
    label = moves.columns[kept[-1]]
    rows = [moves.rows[key] for place in kept if place not in final and (key := rating_key(moves.columns[place]))]
    chances = [row[kept[-1]] / row.sum() for row in rows]
    rivals = [
        place
        for place in final[:-1]
        if rating_key(moves.columns[place]) in moves.rows and not is_exit(moves.columns[place])
    ]
    is_entered = any(row[place] > 0 for place in rivals for row in rows)
    if is_exit(label) or is_entered or (chances and chances[0] > chances[-1]):
        raise BadInput(moves.table.argument, f"its last column, {quoted(label)}, may not be default. {_NAME_IT}")


def _shares(moves: Moves, alive: list[int]) -> Floats:
    """A row for each of these columns' states, as fractions. One such as repaid needs no row: nobody leaves it."""
    labels, argument = [moves.columns[place] for place in alive], moves.table.argument
    live = [
        label for place, label in zip(alive, labels, strict=True) if not (is_exit(label) and _absorbs(moves, place))
    ]
    for label in live:
        if rating_key(label) not in moves.rows:
            raise BadInput(
                argument,
                f"the column {quoted(label)} has no row. Give every grade both, or name it in TRANSITION_CLEAN's "
                "defaults or withdrawals.",
            )
    given = np.array([moves.rows[rating_key(label)] for label in live]).reshape(len(live), len(moves.columns))
    sums = given.sum(axis=1)
    if _are_counts(given, [moves.totals.get(rating_key(label)) for label in live]):
        shares = given / np.maximum(sums, 1)[:, None]
    else:
        shares = given / (100 if len(sums) and np.median(sums) > 10 else 1)
    _require_full_rows(argument, shares, live)
    rows = dict(zip(live, given, strict=True))
    return np.array(
        [rows.get(label, np.eye(len(moves.columns))[place]) for place, label in zip(alive, labels, strict=True)]
    )


def _are_counts(given: Floats, totals: list[float | None]) -> bool:
    """Whole numbers, unless most rows come near 100: those are percentages, and a row that misses has a slip in it."""
    sums = given.sum(axis=1)
    if (given % 1).any() or not given.any():
        return False
    is_near_100 = np.abs(sums - 100) <= 5
    return sums.tolist() == totals or 3 * int(is_near_100.sum()) < 2 * len(sums)


def _require_full_rows(argument: str, shares: Floats, grades: list[str]) -> None:
    decimals = next((count for count in range(2, 6) if np.allclose(shares, shares.round(count), 0, 1e-12)), 6)
    slack = np.clip(shares.shape[1] * 10.0**-decimals / 2, _LEAST_SLACK, _MOST_SLACK)
    for grade, total in zip(grades, shares.sum(axis=1), strict=True):
        if not abs(total - 1) <= slack + 1e-12:
            raise BadInput(
                argument,
                f"the row {quoted(grade)} sums to {100 * total:.5g}%, which is more than rounding away from 100%. "
                "Correct it, or add the column of withdrawals, headed NR. For counts, add a column of totals.",
            )


def _account(moves: Moves, kept: list[int], defaulted: list[int]) -> list[Entry]:
    states = dict.fromkeys(range(len(moves.columns)), Role("withdrawal", "It is spread over the other states."))
    states = {place: role for place, role in states.items() if place not in kept}
    states |= dict.fromkeys(defaulted, Role("default", "Nobody leaves it."))
    return moves.table.account(
        moves.roles, [Entry("state", moves.columns[place], *role) for place, role in states.items()]
    )
