"""From prices to returns, and telling the two apart."""

import math
from typing import Literal

import numpy as np

from xlrisk.core.arrays import Floats

ReturnKind = Literal["log", "simple"]


def price_returns(prices: Floats, kind: ReturnKind) -> Floats:
    """ln(P[t] / P[t−1]) or P[t] / P[t−1] − 1: one fewer than the prices."""
    ratios = prices[1:] / prices[:-1]
    return np.log(ratios) if kind == "log" else ratios - 1


def looks_like_prices(values: Floats) -> bool:
    return is_positive_and_autocorrelated(values, strength=0.5) or _barely_moves(values)


def is_positive_and_autocorrelated(values: Floats, strength: float) -> bool:
    """Autocorrelated beyond `strength` and beyond chance.

    Ranks are correlated, so that one mistyped price does not hide the pattern.
    """
    if len(values) < 5 or values.min() <= 0:
        return False
    ranks = np.searchsorted(np.sort(values), values)
    earlier, later = ranks[:-1], ranks[1:]
    if np.ptp(earlier) == 0 or np.ptp(later) == 0:
        return False
    return bool(np.corrcoef(earlier, later)[0, 1] > max(strength, min(0.8, 3 / math.sqrt(len(values)))))


def _barely_moves(values: Floats) -> bool:
    """All positive, and typically within 3% of the one before: a short or sideways run of prices."""
    if len(values) < 5 or values.min() <= 0 or np.ptp(values) == 0:
        return False
    return bool(np.mean(np.abs(np.diff(values)) < 0.03 * values[1:]) > 0.8 and np.mean(np.diff(values) != 0) > 0.5)


def longest_stale_run(values: Floats, are_prices: bool) -> int:
    """The most periods in a row without a move: an unchanged price, or a return of zero."""
    still = np.diff(values) == 0 if are_prices else values == 0
    moves = np.flatnonzero(~np.concatenate(([False], still, [False])))
    return int(np.diff(moves).max()) - 1
