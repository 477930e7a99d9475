"""Aids to choosing a threshold, and the clustering of extremes."""

import numpy as np

from xlrisk.core.arrays import Floats, Ints
from xlrisk.core.errors import NoAnswer
from xlrisk.core.extremes.threshold import choose_threshold

_MIN_MEAN_EXCESS_COUNT = 3


def mean_excesses(losses: Floats) -> tuple[Floats, Floats, Floats, Ints]:
    """With each distinct positive loss as threshold: it, the mean excess, its standard error and the count."""
    largest = np.sort(losses[losses > 0])[::-1]
    counts = np.flatnonzero(np.diff(largest) < 0) + 1
    counts = counts[counts >= _MIN_MEAN_EXCESS_COUNT][::-1]
    if not len(counts):
        raise NoAnswer("returns", "there are too few different losses for a mean excess. Give a longer history.")
    below_top = largest / largest[0] - 1
    means = np.cumsum(below_top)[counts - 1] / counts
    variances = np.maximum(np.cumsum(below_top**2)[counts - 1] - counts * means**2, 0) / (counts - 1)
    return largest[counts], (means - below_top[counts]) * largest[0], np.sqrt(variances / counts) * largest[0], counts


def extremal_index(losses: Floats, tail_size: float) -> float:
    """Ferro and Segers' intervals estimator: one over the mean size of a cluster of extremes."""
    gaps = np.diff(np.flatnonzero(losses > choose_threshold(losses, tail_size))).astype(float)
    if gaps.max() <= 2:
        return min(1.0, 2 * gaps.mean() ** 2 / (gaps**2).mean())
    return min(1.0, 2 * (gaps - 1).mean() ** 2 / ((gaps - 1) * (gaps - 2)).mean())
