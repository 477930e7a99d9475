"""From the rows above a table to one heading for each column."""

import re
from collections.abc import Sequence

from xlrisk.cells.tables.vocabulary import mentions
from xlrisk.cells.values.date_text import is_date_text
from xlrisk.cells.values.languages import is_currency_mark

Row = Sequence[str]

_ROWS_OF_A_HEADER = 3
_UNIT = re.compile(r"[\W_]+|[(\[].*[)\]]")


def headings_from(worded: Sequence[Row], width: int) -> tuple[tuple[str, ...], int]:
    """The headings, and which of the rows is the first to go into them.

    They are the lowest row that names the columns. One above it tells apart names that repeat.
    """
    if not worded:
        return ("",) * width, 0
    rows = list(range(len(worded)))[-_ROWS_OF_A_HEADER:]
    naming = [row for row in rows if any(worded[row][1:])] or list(rows)
    if len(naming) > 1 and _is_row_of_units(worded[naming[-1]], worded[naming[-2]]):
        rows.remove(naming.pop())
    first = naming[-1]
    headings = list(worded[first])
    if len(naming) > 1 and len(set(headings[1:])) < width - 1 and all(worded[naming[-2]][1:]):
        first = naming[-2]
        headings = [f"{upper} {lower}".strip() for upper, lower in zip(worded[first], headings, strict=True)]
    return (worded[rows[-1]][0] or headings[0], *headings[1:]), first


def _is_row_of_units(row: Row, above: Row) -> bool:
    """Such as "$" or "USD" under a row that names every column already."""
    units, names = [label for label in row[1:] if label], [label for label in above[1:] if label]
    if not units or len(set(names)) < max(len(names), len(units)) or mentions(row[0], "date", "period", "name"):
        return False
    # Under the first column's own heading, currencies are the series of a table of exchange rates.
    may_be_currencies = not row[0] or len(set(units)) < len(units) or mentions(above[0], "date", "name")
    return all(_UNIT.fullmatch(unit) or (may_be_currencies and is_currency_mark(unit)) for unit in units)


def spread_right(row: Row) -> list[str]:
    """A label merged over several columns stands only in the first."""
    spread: list[str] = []
    for label in row:
        spread.append(label or (spread[-1] if spread else ""))
    return spread


def names_from_above(header_rows: Sequence[Row], places: Sequence[int]) -> list[list[str]]:
    """The labels over these columns in each row that tells them all apart, the lowest row first."""
    found = ([spread[place] for place in places] for spread in map(spread_right, reversed(header_rows)))
    return [names for names in found if all(names) and len(set(names)) == len(names) and not is_date_text(names[0])]
