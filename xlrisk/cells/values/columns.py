"""Reading one column of a grid as numbers or as labels."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from xlrisk.cells.grid import DATE, ERROR, GAP, LOGICAL, NUMBER, TEXT, Grid
from xlrisk.cells.values.conventions import DecimalMark
from xlrisk.cells.values.number_text import ENTER_NUMBER, UnreadableText, parse_numbers, rough_value
from xlrisk.core.arrays import Flags, Floats, Ints

MEND_ERROR = "Mend that cell."


def read_numbers(
    column: Grid,
    na_is_gap: bool = False,
    mark_nearby: Callable[[], DecimalMark | None] = lambda: None,
    advice: str = ENTER_NUMBER,
) -> Floats:
    """NaN marks a gap. Anything else that is not a number is refused with `advice`."""
    kinds, values = column.kinds[:, 0], column.values[:, 0]
    if (kinds == NUMBER).all():
        return values
    wrong = (kinds == DATE) | (kinds >= LOGICAL)
    if na_is_gap:
        errors = kinds == ERROR
        gaps = [code for code in np.unique(values[errors]).tolist() if column.texts[int(code)] == "#N/A"]
        wrong &= ~(errors & np.isin(values, gaps))
    if wrong.any():
        row = int(wrong.argmax())
        raise column.refusal(row, 0, MEND_ERROR if kinds[row] == ERROR else advice)
    numbers = np.where(kinds == NUMBER, values, np.nan)
    return with_texts_read(column, numbers, lambda texts: parse_numbers(texts, mark_nearby, advice))


def rough_numbers(column: Grid, mark_nearby: Callable[[], DecimalMark | None] = lambda: None) -> Floats:
    """For judging a column's shape, and never for a result: nothing is refused, and what is no number is NaN."""

    def parse(texts: Sequence[str]) -> list[float]:
        with suppress(UnreadableText):
            return parse_numbers(texts, mark_nearby)
        return [np.nan if (value := rough_value(text)) is None else value for text in texts]

    return with_texts_read(column, np.where(column.kinds[:, 0] == NUMBER, column.values[:, 0], np.nan), parse)


def read_labels(column: Grid) -> tuple[Ints, list[str]]:
    """Each cell's position among the column's distinct labels (−1 for a blank), and those labels."""
    refuse_any(column, column.kinds[:, 0] == ERROR, MEND_ERROR)
    return distinct_labels(column)


def distinct_labels(column: Grid) -> tuple[Ints, list[str]]:
    """Like `read_labels`, with an error value taken as a label."""
    kinds, values = column.kinds[:, 0], column.values[:, 0]
    codes = np.where(kinds >= GAP, values, -1).astype(np.int64)
    if len(column.texts) > 8 * len(codes):  # one column of a wide file must not pay for the texts of all
        used, positions = np.unique(np.append(codes, -1), return_inverse=True)
        used, positions = used[1:], positions[:-1] - 1
    else:  # texts are numbered already, so they need no sorting
        used = np.flatnonzero(np.bincount(codes + 1)[1:])
        numbering = np.full(len(column.texts) + 1, -1)
        numbering[used] = np.arange(len(used))
        positions = numbering[codes]
    is_one_run = len(used) > 0 and used[-1] - used[0] < len(used)
    labels = column.texts[used[0] : used[-1] + 1] if is_one_run else [column.texts[code] for code in used.tolist()]
    for rows in (np.flatnonzero(kinds == NUMBER), np.flatnonzero(kinds == DATE)):
        _, first, inverse = np.unique(values[rows], return_index=True, return_inverse=True)
        positions[rows] = inverse + len(labels)
        labels += [column.label(row, 0) for row in rows[first].tolist()]
    return positions, labels


def refuse_any(column: Grid, wrong: Flags, advice: str) -> None:
    if wrong.any():
        raise column.refusal(int(wrong.argmax()), 0, advice)


def with_texts_read(column: Grid, values: Floats, parse: Callable[[Sequence[str]], Sequence[float]]) -> Floats:
    """Fills in `values` where the column holds text. `parse` gets each distinct text once, in the column's order."""
    rows = np.flatnonzero(column.kinds[:, 0] == TEXT)
    if len(rows):
        codes, first, inverse = np.unique(column.values[rows, 0], return_index=True, return_inverse=True)
        order = np.argsort(first)  # so that the first bad row is the one named
        try:
            parsed = parse([column.texts[code] for code in codes[order].astype(np.int64).tolist()])
        except UnreadableText as unreadable:
            raise column.refusal(int(rows[first[order[unreadable.position]]]), 0, unreadable.advice) from None
        values[rows] = np.array(parsed)[np.argsort(order)][inverse]
    return values
