"""Reading a transition matrix as it is published: in percent, rounded, with withdrawals and without a default row."""

from dataclasses import dataclass

import numpy as np

from xlrisk.cells.credit.rating_scales import DEFAULTS, WITHDRAWALS, agency_order, is_agency_grade, rating_key
from xlrisk.cells.grid import NUMBER, Grid, quoted
from xlrisk.cells.limits import MAX_GRADES, MAX_TITLE_ROWS
from xlrisk.cells.tables.finding import cropped
from xlrisk.cells.values.columns import read_numbers, refuse_any
from xlrisk.core.arrays import Floats
from xlrisk.core.errors import BadInput

_TOTALS = ("TOTAL", "SUM", "SUMA")
_LEAST_SLACK, _MOST_SLACK = 0.001, 0.0101  # by how much a rounded row may miss 1


@dataclass(frozen=True)
class TransitionMatrix:
    """Square, with rows that sum to 1, and default last and absorbing."""

    values: Floats
    grades: list[str]

    def best_first(self) -> "TransitionMatrix":
        """An agency's grades are put in its order. Any others are taken to be in order already."""
        order = [*agency_order(self.grades[:-1]), len(self.grades) - 1]
        return TransitionMatrix(self.values[np.ix_(order, order)], [self.grades[place] for place in order])


def read_transition_matrix(grid: Grid) -> TransitionMatrix:
    rows, columns = _rows_by_grade(grid)
    kept = [place for place, label in enumerate(columns) if rating_key(label) not in WITHDRAWALS]
    defaults = _default_columns(grid.argument, rows, columns, kept)
    alive = [place for place in kept if place not in defaults]
    if defaults[0] == 0:
        alive.reverse()  # the matrix runs from worst to best
    grades = [columns[place] for place in alive]
    if not grades:
        raise BadInput(grid.argument, "there is no grade but default. Select the whole matrix with its labels.")
    for grade in grades:
        if rating_key(grade) not in rows:
            raise BadInput(grid.argument, f"the column {quoted(grade)} has no row. Give every grade both.")
    given = np.array([rows[rating_key(grade)] for grade in grades])
    _require_full_rows(grid.argument, given, grades)
    values = np.column_stack([given[:, alive], given[:, defaults].sum(axis=1)])
    if (is_withdrawn := ~values.any(axis=1)).any():
        row = int(is_withdrawn.argmax())
        raise BadInput(
            grid.argument, f"every rating in {quoted(grades[row])} was withdrawn. Merge it with a neighbour."
        )
    values = np.vstack([values / values.sum(axis=1)[:, None], np.eye(len(grades) + 1)[-1]])
    return TransitionMatrix(values, [*grades, columns[defaults[-1]]])


def _rows_by_grade(grid: Grid) -> tuple[dict[str, Floats], list[str]]:
    """A blank or a dash is 0: if it should not be, its row will not add up."""
    body, headings = _under_header(cropped(grid))
    used = [
        place
        for place in range(1, body.shape[1])
        if rating_key(headings[place]) not in _TOTALS and (headings[place] or body.kinds[:, place].any())
    ]
    columns = [headings[place] for place in used]
    keys = [rating_key(label) for label in columns]
    if len(keys) < 2 or "" in keys or len(set(keys)) < len(keys):
        raise BadInput(grid.argument, "give each column a label of its own, in the first row, and the rows theirs.")
    values = np.nan_to_num(np.column_stack([read_numbers(body.column(place)) for place in used]))
    refuse_any(body.column(0), values.min(axis=1) < 0, "Its row has a negative entry. Give probabilities.")
    rows: dict[str, Floats] = {}
    for row in np.flatnonzero(body.kinds[:, 1:].any(axis=1)).tolist():
        key = rating_key(body.label(row, 0))
        if key in DEFAULTS and key not in keys:
            key = next((other for other in keys if other in DEFAULTS), key)
        if key not in WITHDRAWALS and key not in _TOTALS:
            if key in rows or key not in keys:
                raise body.column(0).refusal(row, 0, "Give each grade one row and one column, under the same label.")
            rows[key] = values[row]
    return rows, columns


def _under_header(grid: Grid) -> tuple[Grid, list[str]]:
    height, width = grid.shape
    if width > MAX_GRADES + 3 or height > MAX_GRADES + 2 * MAX_TITLE_ROWS:
        raise BadInput(grid.argument, f"a matrix has at most {MAX_GRADES} grades. Select it alone, with its labels.")
    if grid.names is not None:
        return grid, list(grid.names)
    filled = np.count_nonzero(grid.kinds[:, 1:], axis=1)
    row = int(np.argmax((filled > 1) & (2 * filled > width - 1)))
    if grid.kinds[row, 0] == NUMBER:
        raise BadInput(grid.argument, "a matrix needs its grades in its first row and column. Select them too.")
    # A heading such as WR may stand a row higher, merged over two.
    return grid.rows(row + 1), [grid.label(row, at) or grid.label(max(row - 1, 0), at) for at in range(width)]


def _default_columns(argument: str, rows: dict[str, Floats], columns: list[str], kept: list[int]) -> list[int]:
    """Those named as default, or else the last, provided that nobody leaves it."""

    def absorbs(place: int) -> bool:
        row = rows.get(rating_key(columns[place]))
        return row is None or not np.delete(row, place).any()

    named = [place for place in kept if rating_key(columns[place]) in DEFAULTS]
    if found := [place for place in named if absorbs(place)]:
        return found
    if kept and absorbs(kept[-1]) and (named or not is_agency_grade(columns[kept[-1]])):
        return kept[-1:]
    if named:
        raise BadInput(
            argument, f"obligors leave {quoted(columns[named[-1]])}, but default is final. Leave that row out."
        )
    raise BadInput(argument, 'no column is default. Add one, headed "D".')


def _require_full_rows(argument: str, given: Floats, grades: list[str]) -> None:
    shares = given / (100 if np.median(given.sum(axis=1)) > 10 else 1)
    decimals = next((count for count in range(2, 6) if np.allclose(shares, shares.round(count), 0, 1e-12)), 6)
    slack = np.clip(shares.shape[1] * 10.0**-decimals / 2, _LEAST_SLACK, _MOST_SLACK)
    for grade, total in zip(grades, shares.sum(axis=1), strict=True):
        if not abs(total - 1) <= slack + 1e-12:
            raise BadInput(
                argument,
                f"the row {quoted(grade)} sums to {100 * total:.5g}%, which is more than rounding away from 100%. "
                "Correct it, or add the column of withdrawals, headed NR.",
            )
