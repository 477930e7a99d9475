"""From prices to returns, and telling the two apart."""

import math
from typing import Literal

import numpy as np

from xlrisk.core.arrays import Floats, Ints

ReturnKind = Literal["log", "simple", "difference"]

_LEAST_VALUES = 5
_HIGHEST_INTEREST = 0.2  # a year


def price_returns(prices: Floats, kind: ReturnKind, periods: int = 1) -> Floats:
    """Each price against the one `periods` before it: their log ratio, their ratio less 1, or their difference."""
    later, earlier = prices[periods:], prices[:-periods]
    if kind == "difference":
        return later - earlier
    return np.log(later / earlier) if kind == "log" else later / earlier - 1


def joined_returns(returns: Floats, ends: Ints, kind: ReturnKind) -> Floats:
    """Runs of returns as one each. A run ends at each of `ends`, and starts after the end before it, or at the top."""
    starts = np.append(0, ends[:-1] + 1)
    returns = returns[: ends[-1] + 1]
    if kind != "simple":
        return np.add.reduceat(returns, starts)
    return np.where(starts == ends, returns[ends], np.multiply.reduceat(1 + returns, starts) - 1)


def looks_like_prices(values: Floats) -> bool:
    """Positive but for a stray few, and each close to the one before."""
    positive = without_stray_prices(values)
    if not len(positive) or positive.min() <= 0:
        return False
    if len(positive) < min(len(values), 2 * _LEAST_VALUES):  # a few gains and one loss are no evidence
        return _barely_moves(positive)
    return is_autocorrelated(positive, strength=0.5) or _barely_moves(positive)


def without_stray_prices(values: Floats) -> Floats:
    """Without a few values of zero or less that are reached by a leap, as oil's in April 2020 or a 0 for a holiday.

    Returns over long overlapping periods are positive for years too, but they glide through zero.
    """
    is_stray = values <= 0
    if not 0 < np.count_nonzero(is_stray) <= max(1, len(values) // 10) or len(values) <= _LEAST_VALUES:
        return values
    positive = values[~is_stray]
    is_neighbour = (np.append(is_stray[1:], False) | np.append(False, is_stray[:-1]))[~is_stray]
    steps = np.abs(np.diff(positive))
    nearby = np.convolve(is_neighbour[1:], np.ones(min(21, len(steps))), "same") > 0
    return positive if np.median(positive[is_neighbour]) > 4 * np.median(steps[nearby | ~nearby.any()]) > 0 else values


def looks_like_interest(values: Floats, periods_per_year: float | None) -> bool:
    """Whether positive values are small enough to be what cash earns each period, as fractions.

    Without dates they may be monthly, but only a ragged series is taken to be above 6% a year: a yen costs as little.
    """
    level = float(np.median(values))
    if periods_per_year is not None and level * periods_per_year <= _HIGHEST_INTEREST:
        return True
    is_ragged = not _barely_moves(values[values > 0])
    return periods_per_year is None and level * 12 <= (_HIGHEST_INTEREST if is_ragged else 0.06)


def is_autocorrelated(values: Floats, strength: float) -> bool:
    """Beyond `strength` and beyond chance.

    Ranks are correlated, so that one mistyped price does not hide the pattern.
    """
    if len(values) < _LEAST_VALUES:
        return False
    ranks = np.searchsorted(np.sort(values), values)
    earlier, later = ranks[:-1], ranks[1:]
    if np.ptp(earlier) == 0 or np.ptp(later) == 0:
        return False
    return bool(np.corrcoef(earlier, later)[0, 1] > max(strength, min(0.8, 3 / math.sqrt(len(values)))))


def _barely_moves(positive: Floats) -> bool:
    """Typically within 3% of the one before: a short or sideways run of prices."""
    if len(positive) < _LEAST_VALUES or np.ptp(positive) == 0:
        return False
    steps = np.abs(np.diff(positive))
    return bool(np.mean(steps < 0.03 * positive[1:]) > 0.8 and np.mean(steps != 0) > 0.5)


def longest_stale_run(values: Floats, are_prices: bool) -> int:
    """The most periods in a row without a move: an unchanged price, or a return of zero."""
    still = np.diff(values) == 0 if are_prices else values == 0
    moves = np.flatnonzero(~np.concatenate(([False], still, [False])))
    return int(np.diff(moves).max()) - 1
