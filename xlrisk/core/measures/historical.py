"""Historical simulation: risk read off the sample's own losses."""

import math
from typing import Literal

import numpy as np

from xlrisk.core.arrays import Floats, share_of
from xlrisk.core.errors import NoAnswer

QuantileRule = Literal["order", "lower", "linear", "midpoint"]


def historical_var(losses: Floats, confidence: float, rule: QuantileRule = "order") -> float:
    """The sample quantile of the losses.

    `order` is the ⌈n(1−c)⌉-th worst loss and `lower` is inf{l: F(l) ≥ c}; they differ only where n(1−c)
    is whole. `linear` and `midpoint` are Hyndman and Fan's types 7 and 5.
    """
    in_tail = _losses_in_tail(len(losses), confidence)
    if rule == "linear":
        return float(np.quantile(losses, confidence, method="linear"))
    if rule == "midpoint":
        return float(np.quantile(losses, confidence, method="hazen"))
    rank = math.ceil(in_tail) if rule == "order" else math.floor(in_tail) + 1
    return float(np.partition(losses, -rank)[-rank])


def _losses_in_tail(observations: int, confidence: float) -> float:
    in_tail = share_of(observations, 1 - confidence)
    if in_tail < 1:
        needed = math.ceil(round(1 / (1 - confidence), 4))
        raise NoAnswer(
            "returns",
            f"{confidence * 100:.10g}% confidence needs at least {needed:,} returns, not {observations:,}. "
            "Give a longer history or a lower confidence.",
        )
    return in_tail
