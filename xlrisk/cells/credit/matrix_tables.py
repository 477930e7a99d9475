"""Finding the moves between grades: in a square of probabilities or counts, or a list of from, to and count."""

from dataclasses import dataclass

import numpy as np

from xlrisk.cells.credit.rating_labels import is_called_default, is_default, is_exit, is_withdrawal, rating_key
from xlrisk.cells.credit.rating_scales import implied_order
from xlrisk.cells.grid import BLANK, NUMBER, Grid
from xlrisk.cells.limits import MAX_GRADES, MAX_TITLE_ROWS
from xlrisk.cells.tables import ends
from xlrisk.cells.tables.census import WORD, holds_any_value, sorts_of
from xlrisk.cells.tables.delimited import with_lines_split
from xlrisk.cells.tables.finding import Expected, find_table
from xlrisk.cells.tables.table import Role, Table
from xlrisk.cells.tables.vocabulary import means, mentions
from xlrisk.cells.values.columns import distinct_labels, read_labels, read_numbers, refuse_any
from xlrisk.core.arrays import Floats
from xlrisk.core.errors import BadInput

_FROM = Role("from", "It has the grades at the start.")


@dataclass(frozen=True)
class Moves:
    """A blank or a dash is 0: if it should not be, its row will not add up."""

    table: Table
    roles: dict[int, Role]
    rows: dict[str, Floats]  # by the key of the grade at the start
    columns: list[str]
    totals: dict[str, float]  # of each row, where the table gives them


def find_moves(grid: Grid) -> Moves:
    table = _found(grid)
    listing = _list_columns(table)
    return _from_square(table) if listing is None else _from_list(table, *listing)


def holds_moves(grid: Grid) -> bool:
    """Whether it is shaped like a matrix or a list of moves, and not like a rating history."""
    table = _found(grid)
    if table.body.shape[0] and _list_columns(table) is not None:
        return True
    first = {rating_key(label) for label in distinct_labels(table.body.rows(0, 2 * MAX_GRADES).column(0))[1]}
    headings = map(rating_key, table.header_rows[-1][1:] if table.header_rows else ())
    return not table.date_places and not first.isdisjoint(headings)


def _found(grid: Grid) -> Table:
    return find_table(with_lines_split(grid), Expected(("from", "to", "count"), is_header=_repeats_first_column))


def _repeats_first_column(cells: Grid, row: int) -> bool:
    """A matrix names its columns as it does its rows, and those names may be numbers."""
    if cells.kinds[row, 0] == NUMBER or (sorts_of(cells.rows(row + 1, row + 2).columns(1)) == WORD).any():
        return False
    corner, *labels = map(rating_key, cells.labels(row))
    headings = set(labels) - {""}
    below = [rating_key(cells.label(at, 0)) for at in range(row + 1, cells.shape[0]) if cells.kinds[at, 1:].any()]
    is_listed_once = len(set(below)) == len(below) and not (corner and corner in {*headings, *below})
    return len(headings) > 1 and is_listed_once and 2 * sum(key in headings for key in below) >= len(below) > 0


def _from_square(table: Table) -> Moves:
    body = table.body
    if body.shape[1] > MAX_GRADES + 3 or body.shape[0] > MAX_GRADES + 2 * MAX_TITLE_ROWS:
        raise BadInput(table.argument, f"a matrix has at most {MAX_GRADES} grades. Select it alone, with its labels.")
    if not table.header_rows or body.is_blank:
        raise BadInput(table.argument, "a matrix needs its grades in its first row and column. Select them too.")
    # A heading such as WR may stand a row higher, merged over two.
    headings = [lower or upper for upper, lower in zip(table.header_rows[-2:][0], table.header_rows[-1], strict=True)]
    filled = [place for place in range(1, body.shape[1]) if headings[place] or body.kinds[:, place].any()]
    sums = [place for place in filled if means(headings[place], "total", "count") and len(headings[place]) > 1]
    used = [place for place in filled if place not in sums]
    columns = [headings[place] for place in used]
    keys = [rating_key(label) for label in columns]
    if len(keys) < 2 or "" in keys or len(set(keys)) < len(keys):
        raise BadInput(table.argument, "give each column a label of its own, in the first row, and the rows theirs.")
    numbers = [read_numbers(body.column(place), mark_nearby=lambda: table.decimal_mark) for place in (*used, *sums[:1])]
    values = np.nan_to_num(np.column_stack(numbers))
    refuse_any(body.column(0), values.min(axis=1) < 0, "Its row has a negative entry. Give probabilities.")
    places, left_out = _rows_by_grade(body, columns)
    roles = {0: _FROM} | dict.fromkeys(used, Role("to", "It is a grade at the end."))
    roles |= dict.fromkeys(sums, Role("set aside", "It adds up or counts each row."))
    rows = {key: values[row, : len(used)] for key, row in places.items()}
    totals = {key: float(values[row, -1]) for key, row in places.items() if sums}
    return Moves(table.leaving_out(left_out), roles, rows, columns, totals)


def _rows_by_grade(body: Grid, columns: list[str]) -> tuple[dict[str, int], dict[int, Role]]:
    keys = [rating_key(label) for label in columns]
    places: dict[str, int] = {}
    left_out: dict[int, Role] = {}
    for row in body.filled_rows().tolist():
        label = body.label(row, 0)
        key = rating_key(label)
        if is_called_default(label) and key not in keys:
            key = next((rating_key(other) for other in columns if is_called_default(other)), key)
        if not body.kinds[row, 1:].any():
            left_out[row] = Role("footer", "It has no numbers.")
        elif is_withdrawal(label) or means(label, "total"):
            left_out[row] = Role("total", "It is no grade.")
        elif key in places or key not in keys:
            raise body.column(0).refusal(row, 0, "Give each grade one row and one column, under the same label.")
        else:
            places[key] = row
    return places, left_out


def _list_columns(table: Table) -> tuple[int, int, int] | None:
    """The columns of from, to and count: by their headings, or as two of the same labels beside one of numbers."""
    used, headings = table.used_places(), table.headings
    start, end = ([place for place in used if means(headings[place], side)] for side in ("from", "to"))
    if (len(start) == len(end) == 1 and headings[end[0]] != "A") or (
        len(used) == 3 and start and end and _is_repeated(table, start[0])
    ):
        numbered = [place for place in used if place not in (start[0], end[0]) and holds_any_value(table.column(place))]
        counted = [place for place in numbered if mentions(headings[place], "count")]
        if len(counted or numbered) == 1:
            return start[0], end[0], (counted or numbered)[0]
    if len(used) != 3 or not _is_repeated(table, used[0]) or not holds_any_value(table.column(used[2])):
        return None
    first, second = ({rating_key(label) for label in distinct_labels(table.column(place))[1]} for place in used[:2])
    return (used[0], used[1], used[2]) if 2 * len(first & second) > len(first) else None


def _is_repeated(table: Table, place: int) -> bool:
    positions, labels = distinct_labels(table.column(place))
    return int(np.count_nonzero(positions >= 0)) > len(labels)


def _from_list(table: Table, start: int, end: int, count: int) -> Moves:
    """The counts of a pair that is listed more than once, as for several years, are added."""
    table = ends.without_footers(table, start)
    totals = {row for place in (start, end) for row in ends.rows_called_totals(table.column(place))}
    table = table.leaving_out(dict.fromkeys(sorted(totals), ends.TOTAL))
    rows, is_used = table.body.filled_rows(), table.body.kinds.any(axis=1)
    counts = read_numbers(table.column(count), mark_nearby=lambda: table.decimal_mark)
    refuse_any(table.column(count), is_used & ~(counts >= 0), "Enter a count or a probability, or 0 for none.")
    spellings: dict[str, str] = {}
    sides = []
    for place in (start, end):
        refuse_any(table.column(place), is_used & (table.body.kinds[:, place] == BLANK), "Enter a grade.")
        positions, labels = read_labels(table.column(place))
        spellings |= {rating_key(label): label for label in sorted(labels, reverse=True)}
        sides.append(np.array([rating_key(label) for label in labels])[positions[rows]])
    if not 2 <= len(spellings) <= MAX_GRADES:
        raise BadInput(table.argument, f"a matrix has from 2 to {MAX_GRADES} grades. Select from, to and the counts.")
    keys = sorted(spellings)
    square = np.zeros((len(keys), len(keys)))
    np.add.at(square, tuple(np.searchsorted(keys, side) for side in sides), counts[rows])
    order = _best_first([spellings[key] for key in keys], square)
    moves = {keys[place]: square[place, order] for place in order if keys[place] in sides[0]}
    roles = dict.fromkeys(table.used_places(), Role("set aside", "It is not from, to or the count."))
    roles |= {
        start: _FROM,
        end: Role("to", "It has the grades at the end."),
        count: Role("count", "It counts the moves."),
    }
    return Moves(table, roles, moves, [spellings[keys[place]] for place in order], {})


def _best_first(labels: list[str], square: Floats) -> list[int]:
    """A list has no order of its own, so the labels give one, or else each grade's chance of ending in default."""
    ending = [place for place, label in enumerate(labels) if is_exit(label) or (is_default(label) and label != "D")]
    live = [label for place, label in enumerate(labels) if place not in ending]
    ordered = implied_order(live) or implied_order([label for label in live if label != "D"])
    if ordered is None:
        is_ending = np.array([is_default(label) for label in labels]) | ~square.any(axis=1)
        chances = np.where(is_ending, 2, square[:, is_ending].sum(axis=1) / np.maximum(square.sum(axis=1), 1e-300))
        ordered = sorted(live, key=lambda label: chances[labels.index(label)])
    rest = [place for place, label in enumerate(labels) if label not in ordered]
    return [*map(labels.index, ordered), *sorted(rest, key=lambda place: is_default(labels[place]))]
