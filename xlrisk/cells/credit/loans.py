"""Reading a table of loans: a row for each obligor, under a header."""

from typing import Any

import numpy as np

from xlrisk.cells.grid import BLANK, Grid
from xlrisk.cells.ranges.matrices import split_table
from xlrisk.cells.tables.choices import place_headed
from xlrisk.cells.values.bounds import FRACTION, between
from xlrisk.cells.values.columns import read_numbers, refuse_any
from xlrisk.core.errors import BadInput

_HEADINGS = {
    "obligor": ("obligor", "name", "counterparty", "id"),
    "rating": ("rating", "grade"),
    "exposure": ("exposure", "ead"),
    "lgd": ("lgd",),
    "default_prob": ("defaultprob", "pd"),
}
LOAN_HEADER = list(_HEADINGS)


def loans_in(grid: Grid) -> list[list[Any]]:
    """Rows of obligor, rating, exposure, LGD and PD. Each has a rating, a PD or both."""
    body, headings = split_table(grid)
    places = {name: place_headed(headings, words) for name, words in _HEADINGS.items()}
    columns = {name: body.column(place) for name, place in places.items() if place is not None}
    if not {"exposure", "lgd"} <= columns.keys() or not {"rating", "default_prob"} & columns.keys():
        raise BadInput(grid.argument, "its header needs exposure, lgd, and rating or default_prob.")
    used = body.kinds.any(axis=1)
    is_rated = columns["rating"].kinds[:, 0] != BLANK if "rating" in columns else np.zeros_like(used)
    rows = np.flatnonzero(used).tolist()
    read: dict[str, list[Any]] = {"obligor": [None] * len(rows)}
    for name, column in columns.items():
        if name in ("obligor", "rating"):
            read[name] = [column.label(row, 0) or None for row in rows]
            continue
        values, bounds = read_numbers(column), between(0) if name == "exposure" else FRACTION
        wrong = used & ~bounds.admits(values) & ~(np.isnan(values) & is_rated & (name == "default_prob"))
        refuse_any(column, wrong, bounds.advice(values[wrong.argmax()]))
        read[name] = [None if value != value else value for value in values[rows].tolist()]
    read["obligor"] = [name or f"Loan {number}" for number, name in enumerate(read["obligor"], start=1)]
    return [list(row) for row in zip(*(read.get(name, [None] * len(rows)) for name in _HEADINGS), strict=True)]
