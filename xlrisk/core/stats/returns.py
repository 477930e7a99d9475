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


def looks_like_prices(values: Floats, strength: float = 0.5) -> bool:
    """All positive, and autocorrelated beyond `strength` and beyond chance.

    Ranks are correlated, so that one mistyped price does not hide the pattern.
    """
    if len(values) < 5 or values.min() <= 0:
        return False
    ranks = np.searchsorted(np.sort(values), values)
    earlier, later = ranks[:-1], ranks[1:]
    if np.ptp(earlier) == 0 or np.ptp(later) == 0:
        return False
    return bool(np.corrcoef(earlier, later)[0, 1] > max(strength, min(0.8, 3 / math.sqrt(len(values)))))


def longest_stale_run(values: Floats, are_prices: bool) -> int:
    """The most periods in a row without a move: an unchanged price, or a return of zero."""
    still = np.diff(values) == 0 if are_prices else values == 0
    moves = np.flatnonzero(~np.concatenate(([False], still, [False])))
    return int(np.diff(moves).max()) - 1
