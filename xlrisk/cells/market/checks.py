"""Refusing a series whose values are not what they are given as."""

import re

import numpy as np

from xlrisk.cells.grid import Grid
from xlrisk.cells.tables.vocabulary import means
from xlrisk.cells.values.conventions import conventions
from xlrisk.core.arrays import Floats, Ints
from xlrisk.core.errors import BadInput
from xlrisk.core.stats import returns as stats

_NINES = re.compile(r"-(?:99+(?:\.9+)?|9\.999*|0\.99999*)|9999+(?:\.9+)?|999\.99+")
_LARGEST_FRACTION = 0.9  # gross returns, such as 1.01, lie above it


def refuse_missing_codes(values: Floats, rows: Ints, source: Grid) -> None:
    """Vendors write -99.99 or 9999 for a missing value. Such a number far outside all the others is not data."""
    for sign, extreme in ((-1, values.min()), (1, values.max())):
        if abs(extreme) < 0.999 or not _NINES.fullmatch(f"{extreme:.10g}"):
            continue
        is_code = values == extreme
        others = [value for value in np.unique(values[~is_code]).tolist() if not _NINES.fullmatch(f"{value:.10g}")]
        nearest = max((sign * value for value in others), default=0)
        stands_apart = abs(extreme) > (1.5 if sign < 0 else 5) * nearest and (len(others) > 1 or len(values) > 4)
        if stands_apart or (sign < 0 and np.count_nonzero(is_code) > 2 and len(others) > 20):
            advice = (
                "That is a common code for a missing value. If it is one here, replace it by N/A wherever it stands."
            )
            raise source.refusal(int(rows[is_code].min()), 0, f"{advice} If it is real, change its last digit.")


def require_positive(values: Floats, rows: Ints, source: Grid) -> None:
    is_wrong = values <= 0
    if not is_wrong.any():
        return
    if len(values) > 9 and np.mean(values < 0) > 0.25 and not stats.is_autocorrelated(values, strength=0.5):
        advice = "A price must be above zero, and these look like returns already. Give them as returns."
    else:
        where = "in a sheet " if conventions.get().has_flags else ""
        advice = (
            f"A price must be above zero to have a return. If it is real, {where}give PRICE_RETURNS the kind "
            '"difference". If it stands for no price, enter N/A.'
        )
    raise source.refusal(int(rows[is_wrong].min()), 0, advice)


def refuse_prices(values: Floats, dates: Floats | None, heading: str, argument: str) -> None:
    """Returns that are always positive and alike, as a Treasury bill's are, pass by their size or their heading."""
    if not stats.looks_like_prices(values) or heading == "pnl":
        return
    periods_per_year = None if dates is None else 365.25 / float(np.median(np.diff(dates)))
    is_small = np.median(values) < _LARGEST_FRACTION
    if stats.looks_like_interest(values, periods_per_year) or (is_small and means(heading, "returns")):
        return
    other = ' If they are returns already, head the column "returns".' if is_small else ""
    raise _are_prices(argument, other)


def refuse_prices_as_claims(values: Floats, argument: str) -> None:
    """Claims are positive too, and are often listed by size."""
    steps = np.diff(values)
    rise_and_fall = (steps > 0).any() and (steps < 0).any()
    positive = stats.without_stray_prices(values)
    if rise_and_fall and positive.min() > 0 and stats.is_autocorrelated(positive, strength=0.95):
        raise _are_prices(argument)


def refuse_number_as_header(values: Floats, rows: Ints, source: Grid) -> None:
    """For undated returns that have no header."""
    top = values[0]
    if len(values) > 20 and top >= 1000 and top % 1 == 0 and top > 100 * np.abs(values[1:]).max() > 0:
        advice = "That looks like a header, not a return. Leave it out, or put a text header above."
        raise source.refusal(int(rows[0]), 0, advice)


def _are_prices(argument: str, other: str = "") -> BadInput:
    finding = "the values look like prices: each is close to the one before."
    return BadInput(argument, f"{finding} Turn them into returns with PRICE_RETURNS.{other}")
