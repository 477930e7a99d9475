"""Each argument of each function spoilt in turn, in a call that is otherwise its example."""

import math

import pytest

from xlrisk import udfs
from xlrisk.cells.output import RefusalText, as_rows
from xlrisk.functions import CATALOGUE
from xlrisk.workbook.book import Book
from xlrisk.workbook.examples import Examples
from xlrisk.workbook.expressions import as_expression

SPOILT = [0, -1, 1e300, 1e-300, "?", "#N/A", [[0.5]] * 3, [[1, 2], [3, 4]]]


@pytest.fixture(scope="module")
def examples():
    return Examples(Book("Examples"))


def rescaled(rows, factor):
    return [[*row[:-1], row[-1] * factor if isinstance(row[-1], (int, float)) else row[-1]] for row in rows]


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_gives_finite_cells_or_a_refusal_that_names_an_argument(name, examples):
    usual = {key: as_expression(value).value for key, value in examples.arguments(CATALOGUE[name]).items()}
    names, faults = [argument.name for argument in CATALOGUE[name].arguments], []
    for argument in names:
        rows = usual.get(argument)
        ranges = [rows[:2], rescaled(rows, 1e300), rescaled(rows, 1e-300)] if isinstance(rows, list) else []
        for value in SPOILT + ranges:
            for cell in {cell for row in as_rows(getattr(udfs, name)(**usual | {argument: value})) for cell in row}:
                is_sound = cell.split()[1].rstrip(":") in names if isinstance(cell, RefusalText) else True
                if not is_sound or (isinstance(cell, float) and not math.isfinite(cell)):
                    faults.append(f"{argument}={str(value)[:30]}: {cell}")
    assert not faults
