"""Choosing where the tail begins."""

import math

import numpy as np

from xlrisk.core.arrays import Floats, share_of
from xlrisk.core.errors import BadInput, NoAnswer

MIN_EXCEEDANCES = 10


def tail_count(observations: int, tail_size: float) -> int:
    """How many losses form the tail: `tail_size` is a share below 1, rounded down, or a count."""
    count = math.floor(share_of(observations, tail_size)) if tail_size < 1 else int(tail_size)
    if count >= observations:
        raise BadInput(
            "tail_size",
            f"a tail of {count:,} losses leaves no threshold among {observations:,} observations. "
            "Give a smaller count, or a share such as 0.1.",
        )
    if count < MIN_EXCEEDANCES:
        raise NoAnswer(
            "tail_size",
            f"the tail holds {count} of {observations:,} observations and a fit needs {MIN_EXCEEDANCES}. "
            "Give a longer history or a larger tail_size.",
        )
    return count


def choose_threshold(losses: Floats, tail_size: float, threshold: float | None = None) -> float:
    """The threshold given, or else the (k+1)-th largest loss, checked to leave enough losses above it."""
    argument = "tail_size" if threshold is None else "threshold"
    if threshold is None:
        rank = tail_count(len(losses), tail_size) + 1
        threshold = float(np.partition(losses, -rank)[-rank])
    elif threshold < 0 and np.mean(losses > threshold) > 0.5:
        raise BadInput(
            "threshold", f"most of the data are above {threshold:g}. The threshold is a loss: enter {-threshold:g}."
        )
    above = int(np.count_nonzero(losses > threshold))
    if above < MIN_EXCEEDANCES:
        advice = "Lower the threshold." if argument == "threshold" else "The largest losses are tied: raise tail_size."
        raise NoAnswer(
            argument,
            f"{above} losses are above {threshold + 0:g} (the largest is {losses.max() + 0:g}) and a fit needs "
            f"{MIN_EXCEEDANCES}. {advice}",
        )
    return threshold
