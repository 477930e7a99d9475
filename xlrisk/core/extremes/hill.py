"""Hill's estimator, for a tail that falls like a power of the loss."""

import math

import numpy as np

from xlrisk.core.arrays import Floats
from xlrisk.core.errors import NoAnswer
from xlrisk.core.extremes.gpd import GpdTail
from xlrisk.core.extremes.threshold import tail_count


def hill_path(losses: Floats) -> tuple[Floats, Floats]:
    """For k = 1, 2…: the (k+1)-th largest loss, and ξ, the mean log ratio of the k larger ones to it."""
    largest = np.sort(losses[losses > 0])[::-1]
    # Summed as log spacings, which are never negative, so that ties give exactly 0.
    ranks = np.arange(1, len(largest))
    return largest[1:], np.cumsum(ranks * np.log(largest[:-1] / largest[1:])) / ranks


def hill_tail(losses: Floats, tail_size: float) -> GpdTail:
    """A power tail beyond u is the GPD with β = ξu."""
    count = tail_count(len(losses), tail_size)
    thresholds, xis = hill_path(losses)
    if count > len(xis) or not xis[count - 1]:
        raise NoAnswer(
            "tail_size",
            f"Hill's estimator needs the {count + 1:,} largest losses to be positive and not all equal. "
            "Use a smaller tail_size.",
        )
    threshold, xi = float(thresholds[count - 1]), float(xis[count - 1])
    return GpdTail(xi, xi * threshold, threshold, count, len(losses), math.nan)
