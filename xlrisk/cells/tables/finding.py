"""Finding the table in a range or a file: past its titles, and under its header. Every reader starts here."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlrisk.cells.grid import NUMBER, Grid
from xlrisk.cells.limits import MAX_TITLE_ROWS
from xlrisk.cells.tables.census import DAY, EMPTY, VALUE, WORD, Sorts, sorts_of
from xlrisk.cells.tables.dates import has_period_labels, is_date_heading, runs_like_a_calendar
from xlrisk.cells.tables.headings import headings_from
from xlrisk.cells.tables.table import LeftOut, Role, Table
from xlrisk.cells.tables.vocabulary import meanings_of, means, mentions
from xlrisk.cells.values.columns import rough_numbers
from xlrisk.cells.values.periods import has_period_form
from xlrisk.core.arrays import Flags, Floats
from xlrisk.core.errors import BadInput

_SAMPLE_ROWS = MAX_TITLE_ROWS + 30
_CODE = re.compile(r"[A-Z0-9][A-Z0-9 ._-]*|.*[0-9].*")


@dataclass(frozen=True)
class Expected:
    """What a kind of input says about its table."""

    key_words: tuple[str, ...] = ("name",)  # the vocabulary's lists whose words, in a row of words, prove it the header
    is_history: bool = False  # its rows are dates, however written. Elsewhere Mar24 and 45000 are names and amounts
    is_header: Callable[[Grid, int], bool] | None = None  # knows a header of numbers or dates among the first rows


NAMED_ROWS = Expected()
DATED_ROWS = Expected(is_history=True)


@dataclass(frozen=True)
class _Sample:
    """The first filled rows, and what the table's columns hold in the lower half of them."""

    cells: Grid
    sorts: Sorts
    word_columns: Flags
    date_columns: Flags

    @property
    def is_dated(self) -> bool:
        return bool(self.date_columns.any())

    @property
    def key(self) -> int | None:
        """The first column of names, if there is one."""
        return int(self.word_columns.argmax()) if self.word_columns.any() else None

    def is_worded(self, row: int) -> bool:
        return set(self.sorts[row].tolist()) - {EMPTY} == {WORD}

    def heads_values(self, row: int) -> bool:
        return bool((self.sorts[row, ~self.word_columns] == WORD).any())

    def numbers(self, row: int) -> Floats:
        return rough_numbers(self.cells.rows(row, row + 1).turned())


def find_table(grid: Grid, expected: Expected = NAMED_ROWS) -> Table:
    grid = cropped(grid)
    if grid.names is not None:
        return Table(grid, grid.names, (grid.names,))
    if grid.shape[1] == 1 and grid.kinds[0, 0] == NUMBER:  # the commonest case of all
        return Table(grid, ("",))
    top = grid.rows(0, _SAMPLE_ROWS).filled_rows()
    rows = top if len(top) == _SAMPLE_ROWS else grid.filled_rows()[:_SAMPLE_ROWS]
    cells = grid.taking(rows)
    date_places: tuple[int, ...] = ()
    tested = range(min(len(rows), MAX_TITLE_ROWS + 1))
    known = next((row for row in tested if expected.is_header(cells, row)), None) if expected.is_header else None
    if known is not None:
        header = [known]
    elif (
        grid.shape[1] == 1 and cells.shape[0] > 1 and cells.kinds[1, 0] == NUMBER and sorts_of(cells.rows(0, 1)) == WORD
    ):
        header = [0]  # the next commonest
    else:
        sample = _sample_of(cells, expected)
        header, date_places = (
            _header_rows(sample, expected.key_words),
            tuple(np.flatnonzero(sample.date_columns).tolist()),
        )
    above = range(header[-1] + 1 if header else 0)
    labels = tuple(tuple(cells.labels(row)) for row in above)
    headings, naming = headings_from([labels[row] for row in header], grid.shape[1])
    first_of_header = header[naming] if header else 0
    left_out = tuple(
        LeftOut(grid.rows(int(rows[row]), int(rows[row]) + 1), _role_above(row >= first_of_header)) for row in above
    )
    start = int(rows[header[-1]]) + 1 if header else 0
    table = Table(grid.rows(start), headings, labels, left_out, date_places)
    if header and grid.file and grid.file.field_counts is not None and not grid.across:
        _refuse_split_numbers(table, int(grid.file.field_counts[grid.top + rows[header]].max()))
    return table


def cropped(grid: Grid) -> Grid:
    if grid.is_blank:
        raise BadInput(grid.argument, "the range is empty. Select the cells that hold the data.")
    if grid.names is not None or (grid.kinds[-1, 0] and grid.kinds[-1, -1]):
        return grid
    rows, columns = grid.filled_rows(), np.flatnonzero(grid.kinds.any(axis=0))
    start = 0 if grid.height == 1 else int(columns[0])  # a row keeps its leading blanks, as a column does
    return grid.rows(0, int(rows[-1]) + 1).columns(start, int(columns[-1]) + 1)


def _role_above(is_header: bool) -> Role:
    return Role("header", "It names the columns.") if is_header else Role("title", "It stands above the header.")


def _sample_of(cells: Grid, expected: Expected) -> _Sample:
    sorts = sorts_of(cells)
    valued = np.flatnonzero(((sorts == VALUE) | (sorts == DAY)).any(axis=1))
    typical = valued[len(valued) // 2 :] if len(valued) > 1 else valued
    if not len(typical):
        typical = np.arange(len(sorts))[len(sorts) // 2 :]
    words, days, values = (sorts[typical] == np.array([[[WORD]], [[DAY]], [[VALUE]]])).sum(axis=1)
    word_columns, date_columns = words > days + values, (days > 0) & (days >= words) & (days >= values)
    for place in range(min(2, cells.shape[1] - 1) if expected.is_history else 0):  # the first column may count the rows
        if date_columns[:place].any():
            break
        column = cells.taking(typical).column(place)
        if word_columns[place] and has_period_labels(column):
            sorts[[has_period_form(cells.label(row, place)) for row in range(len(sorts))], place] = DAY
            word_columns[place], date_columns[place] = False, True
        elif values[place] and runs_like_a_calendar(column, may_repeat=place == 0):
            sorts[rough_numbers(cells.column(place)) >= 10_000, place] = DAY  # a smaller one is a ticker in a title
            date_columns[place] = True
    return _Sample(cells, sorts, word_columns, date_columns)


def _header_rows(sample: _Sample, key_words: Sequence[str]) -> list[int]:
    """The rows of words above the data, titles included. The last is where the body starts."""
    data = _first_row_of_data(sample)
    if data is None:
        return _header_of_words_alone(sample, key_words)
    header = [row for row in range(min(data, MAX_TITLE_ROWS + 1)) if sample.is_worded(row)]
    for row in (data, data - 1):
        if row >= 0 and row not in header and _is_header_with_numbers(sample, row, header):
            return [*header, row]
    if sample.key is None:
        return header
    if not any(_is_proved(sample, row, key_words) for row in header):
        # A title such as "Confidence, 0.99" has the shape of a row of names and values.
        later = range(data + 1, min(len(sample.sorts) - 1, MAX_TITLE_ROWS + 1))
        worded = (row for row in later if sample.is_worded(row))
        proved = next((row for row in worded if _is_proved(sample, row, key_words) or _outgrows(sample, row)), None)
        if proved is not None:
            data = next((row for row in range(proved, len(sample.sorts)) if not sample.is_worded(row)), data)
            header += range(proved, data)
    while header and _is_name_without_a_value(sample, header, data, key_words):
        header.pop()
    return header


def _first_row_of_data(sample: _Sample) -> int | None:
    """The first row shaped like the table's own: a value, a date where there are dates, and no stray word."""
    has_value, has_day = ((sample.sorts == sort).any(axis=1) for sort in (VALUE, DAY))
    fits = ~(sample.sorts[:, ~sample.word_columns] == WORD).any(axis=1)
    if sample.is_dated:
        fits &= (sample.sorts[:, sample.date_columns] == DAY).any(axis=1)
    for rows in (fits & has_value, fits & has_day, has_value | has_day):
        if rows.any():
            return int(rows.argmax())
    return None


def _header_of_words_alone(sample: _Sample, key_words: Sequence[str]) -> list[int]:
    """With no value to go by, it is the first row that has a known heading, or else the first full one."""
    rows = range(min(len(sample.sorts), MAX_TITLE_ROWS + 1))
    fullest = int(np.count_nonzero(sample.sorts[: len(rows)], axis=1).argmax())
    last = next((row for row in rows if _is_proved(sample, row, key_words)), fullest)
    return [row for row in range(last + 1) if sample.is_worded(row)]


def _is_proved(sample: _Sample, row: int, key_words: Sequence[str]) -> bool:
    labels = [label for label in sample.cells.labels(row) if label]
    return len(labels) >= min(2, sample.cells.shape[1]) and any(means(label, *key_words) for label in labels)


def _outgrows(sample: _Sample, row: int) -> bool:
    """Whether it heads the dates, and is wider than every row above it."""
    widths = np.count_nonzero(sample.sorts[: row + 1], axis=1)
    return bool((sample.sorts[row, sample.date_columns] == WORD).any() and widths[-1] > widths[:-1].max())


def _is_name_without_a_value(sample: _Sample, header: list[int], data: int, key_words: Sequence[str]) -> bool:
    """Whether the last of these rows of words is bad data, as "AAA, pending" is, and no header."""
    *earlier, row = header
    assert sample.key is not None
    name = sample.cells.label(row, sample.key)
    if not (sample.sorts[row, sample.word_columns] == WORD).any() or _is_proved(sample, row, key_words):
        return False
    full = [above for above in earlier if sample.heads_values(above)]
    if full and (not sample.heads_values(row) or any(_is_proved(sample, above, key_words) for above in full)):
        return True
    heads_several = np.count_nonzero(sample.sorts[row, ~sample.word_columns] == WORD) > 1
    if row + 1 != data or heads_several or any(map(meanings_of, sample.cells.labels(row))):
        return False
    return _shape_of_code(name) == _shape_of_code(sample.cells.label(data, sample.key)) != ""


def _shape_of_code(name: str) -> str:
    """AAA and BBB have one shape, and so have Firm 1 and Firm 2. An ordinary word has none."""
    if not _CODE.fullmatch(name):
        return ""
    return re.sub("[A-Z]", "A", re.sub("[0-9]+", "9", name))


def _is_header_with_numbers(sample: _Sample, row: int, header: list[int]) -> bool:
    """Such as Date, 7203, 6758: tickers, maturities and grades can be numbers."""
    if (
        sample.date_columns[1:2].any()
        and not sample.date_columns[0]
        and sample.sorts[row, 0] != VALUE
        and sample.key != 0
    ):
        sample = _Sample(sample.cells.columns(1), sample.sorts[:, 1:], sample.word_columns[1:], sample.date_columns[1:])
    sorts, corner = sample.sorts[row], sample.cells.label(row, 0)
    if not (sorts[1:] == VALUE).any() or row + 1 == len(sample.sorts):
        return False
    if sorts[0] == WORD and is_date_heading(corner):
        return sample.sorts[row + 1, 0] != WORD or sample.key != 0
    if sorts[0] not in (EMPTY, WORD) or any(_is_proved(sample, above, ("date",)) for above in header):
        return False
    below = sample.cells.rows(row + 1)
    labels = [label for label in sample.cells.labels(row)[1:] if label]
    if len(labels) > 1 and labels == [below.label(at, 0) for at in range(min(len(labels), below.shape[0]))]:
        return True  # a square matrix names its rows as it does its columns
    numbers, next_numbers = sample.numbers(row)[1:], sample.numbers(row + 1)[1:]
    is_number = ~np.isnan(numbers)
    if not is_number.any() or (numbers[is_number] % 1).any() or numbers[is_number].min() < 1:
        return False
    if sample.date_columns[0]:
        is_like_the_data = bool(header) and (np.abs(numbers - next_numbers) < 0.2 * numbers)[is_number].all()
        is_word = not any(map(str.isdigit, corner)) and not means(corner, "total", "summary")
        return mentions(corner, "period", "name") or (is_word and not is_like_the_data)
    are_fractions = not (np.abs(next_numbers) >= 1).any() and not np.isnan(next_numbers).all()
    if runs_like_a_calendar(sample.cells.rows(row, row + 1).turned()):
        return False
    return are_fractions and (sample.key == 0 or bool(corner)) and (not corner or means(corner, "name"))


def _refuse_split_numbers(table: Table, header_fields: int) -> None:
    """In a file parted by commas, a bare 1,234.5 becomes two fields, and shifts all that follow."""
    if header_fields < 2:
        return
    beyond = table.body.columns(max(header_fields - table.body.left, 0))
    rows = beyond.filled_rows()[:_SAMPLE_ROWS] if beyond.shape[1] else np.arange(0)
    is_split = (sorts_of(beyond.taking(rows)) == VALUE).any(axis=1)
    if is_split.any():
        raise BadInput(
            table.argument,
            f"{beyond.row_place(int(rows[is_split.argmax()]))} has more fields than the header's {header_fields}. "
            "Put quotation marks round numbers that hold a comma, or give every column a heading.",
        )
