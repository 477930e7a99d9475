"""Reading a rating history: obligor, date and rating, in any row order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from unicodedata import normalize

import numpy as np

from xlrisk.cells.credit.rating_scales import UnknownRating, grade_on_agency_scale, grade_on_own_scale
from xlrisk.cells.grid import BLANK, GAP, TEXT, Grid, folded, quoted
from xlrisk.cells.limits import MAX_GRADES, MAX_TITLE_ROWS
from xlrisk.cells.tables.choices import place_headed
from xlrisk.cells.tables.dates import is_date_heading
from xlrisk.cells.values.columns import read_labels, refuse_any
from xlrisk.cells.values.date_columns import read_dates
from xlrisk.cells.values.serials import UNIX_EPOCH
from xlrisk.core.arrays import Ints
from xlrisk.core.credit.actions import Actions, sort_actions
from xlrisk.core.errors import BadInput

_OBLIGOR_WORDS = ("obligor", "obligorid", "id", "issuer", "name", "counterparty", "company", "country", "emisor")
_RATING_WORDS = ("rating", "grade", "calificación", "calificacion")
_AGENCY_WORDS = ("agency", "ratingagency", "agencia")


@dataclass(frozen=True)
class History:
    """The rows that hold a rating. Days count from 1970-01-01, and each rating is a position in `labels`."""

    obligor: Ints
    day: Ints
    rating: Ints
    labels: list[str]
    names: dict[int, str]  # one spelling of each obligor
    rows: Ints
    source: Grid  # the column of ratings

    def graded(self, grades: Sequence[str] | None) -> tuple[Actions, tuple[str, ...]]:
        """The actions, and the grades that their states stand for. `grades` may be just "letter"."""
        letters_only = grades is not None and [folded(grade) for grade in grades] == ["letter"]
        try:
            if grades is None or letters_only:
                grading = grade_on_agency_scale(self.labels, letters_only)
            else:
                grading = grade_on_own_scale(self.labels, grades)
        except UnknownRating as unknown:
            row = self.rows[np.argmax(self.rating == self.labels.index(unknown.label))]
            raise self.source.refusal(int(row), 0, unknown.advice) from None
        states = np.array(grading.states)[self.rating]
        return sort_actions(self.obligor, self.day, states, len(grading.grades)), grading.grades


def day_of(serial: float) -> int:
    return int(np.floor(serial)) - UNIX_EPOCH


def read_history(grid: Grid) -> History:
    obligors, dates, ratings = _three_columns(grid)
    rated = (ratings.kinds[:, 0] != BLANK) & (ratings.kinds[:, 0] != GAP)
    if not rated.any():
        raise BadInput(grid.argument, "the range holds no ratings. Select the obligors, dates and ratings.")
    refuse_any(obligors, rated & (obligors.kinds[:, 0] == BLANK), "Each rating needs its obligor in the same row.")
    serials = read_dates(dates)
    refuse_any(dates, rated & np.isnan(serials), "Each rating needs its date in the same row.")
    if serials[rated].max() < 2200:
        raise dates.refusal(
            int(rated.argmax()), 0, "That looks like a year or a period. Enter dates such as 2024-12-31."
        )
    obligor, names = read_labels(obligors)
    same = _same_obligors(names)
    rating, labels = read_labels(ratings)
    rows = np.flatnonzero(rated)
    used = np.bincount(rating[rows], minlength=len(labels)) > 0
    return History(
        obligor=same[obligor[rows]],
        names=dict(zip(same.tolist(), names, strict=True)),
        day=np.floor(serials[rows]).astype(np.int64) - UNIX_EPOCH,
        rating=(np.cumsum(used) - 1)[rating[rows]],
        labels=[label for label, is_used in zip(labels, used, strict=True) if is_used],
        rows=rows,
        source=ratings,
    )


def _same_obligors(names: list[str]) -> Ints:
    """A number for each name, ignoring case, spacing and a final full stop. Hyphens count: 1-23 is not 12-3."""
    # There may be a million, so they are tidied as one text.
    joined = normalize("NFKC", "\0".join([name.replace("\0", "") for name in names]) + "\0").casefold()
    keys = " ".join(joined.split()).replace(".\0", "\0").replace(" \0", "\0").split("\0")[:-1]
    numbering: defaultdict[str, int] = defaultdict(count().__next__)
    return np.fromiter(map(numbering.__getitem__, keys), np.int64, len(keys))


def read_grades(grid: Grid) -> list[str]:
    """A row or a column of labels, under a header named grades or none."""
    grid = grid.columns(grid.index_columns)
    filled = np.argwhere(grid.kinds)
    if len(filled) > MAX_GRADES + 1 or (np.ptp(filled, axis=0) > 0).all():
        raise BadInput(grid.argument, f"give one row or one column of at most {MAX_GRADES} labels.")
    line = grid.rows(filled[0, 0], filled[0, 0] + 1).turned() if np.ptp(filled[:, 1]) else grid.column(filled[0, 1])
    positions, labels = read_labels(line)
    grades = [labels[position] for position in positions if position >= 0]
    return grades[1:] if folded(grades[0]) in ("grades", "ratings", *_RATING_WORDS) else grades


def _three_columns(grid: Grid) -> list[Grid]:
    start, headings = (0, list(grid.names)) if grid.names is not None else _find_header(grid)
    body = grid.rows(start)
    agency = place_headed(headings, _AGENCY_WORDS)
    if agency is not None and len(agencies := read_labels(body.column(agency))[1]) > 1:
        raise BadInput(
            grid.argument,
            f"it mixes the ratings of {quoted(agencies[0])} and {quoted(agencies[1])}. Keep the rows of one agency.",
        )
    filled = np.flatnonzero(body.kinds.any(axis=0)).tolist()
    dated = [column for column, heading in enumerate(headings) if is_date_heading(heading)]
    rating = place_headed(headings, _RATING_WORDS)
    if len(dated) == 1 and rating is not None:
        others = [column for column in filled if column not in (dated[0], rating, agency)]
        obligor = others[0] if len(others) == 1 else place_headed(headings, _OBLIGOR_WORDS)
        if obligor is not None:
            filled = [obligor, dated[0], rating]
    if len(filled) != 3:
        raise BadInput(
            grid.argument,
            f"the range has {len(filled)} filled columns. Select three (obligor, date, rating), "
            "or give those names in a header.",
        )
    return [body.column(column) for column in filled]


def _find_header(grid: Grid) -> tuple[int, list[str]]:
    """The first row of data, and the header above it. A row of data has a digit in it, in its date."""
    start, headings = 0, [""] * grid.shape[1]
    for row in np.flatnonzero(grid.kinds.any(axis=1))[:MAX_TITLE_ROWS].tolist():
        labels = [grid.label(row, column) for column in range(grid.shape[1])]
        filled = np.flatnonzero(grid.kinds[row]).tolist()
        if len(filled) < 3:
            # A title, unless it proves to be a row of data with a cell missing.
            start = row + 1 if len(filled) == 1 else start
            continue
        all_text = (grid.kinds[row, filled] == TEXT).all()
        if not all_text or any(character.isdigit() for column in filled[:3] for character in labels[column]):
            break
        start, headings = row + 1, labels
        if any(map(is_date_heading, labels)):
            break
    return start, headings
