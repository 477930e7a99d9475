"""The Basel Committee's rules for market risk: the traffic light, capital and the stressed period."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.measures.historical import Empirical
from xlrisk.core.samples import require_length
from xlrisk.core.windows import over_windows

Zone = Literal["green", "amber", "red"]
_PLUS_FACTORS = {5: 0.40, 6: 0.50, 7: 0.65, 8: 0.75, 9: 0.85}  # for 250 days at 99%
_AVERAGING_DAYS = 60


@dataclass(frozen=True)
class TrafficLight:
    zone: Zone
    probability: float  # of this many exceptions or fewer from a true model
    plus_factor: float


def traffic_light(exceptions: int, observations: int, confidence: float) -> TrafficLight:
    probability = float(scipy.special.bdtr(exceptions, observations, 1 - confidence))
    if probability < 0.95 or not exceptions:
        return TrafficLight("green", probability, 0.0)
    if probability >= 0.9999:
        return TrafficLight("red", probability, 1.0)
    if observations == 250 and abs(confidence - 0.99) < 1e-12:
        return TrafficLight("amber", probability, _PLUS_FACTORS[exceptions])
    # What the table rounds: the multiplier of 3, raised until a normal VaR would have had its stated coverage.
    achieved = max(scipy.special.ndtri(1 - exceptions / observations), 1e-9)
    return TrafficLight(
        "amber", probability, float(np.clip(3 * (scipy.special.ndtri(confidence) / achieved - 1), 0, 1))
    )


def capital(ten_day_var: Floats, multiplier: float) -> float:
    require_length(ten_day_var, _AVERAGING_DAYS, "the 60-day mean", "var")
    return max(float(ten_day_var[-1]), multiplier * float(ten_day_var[-_AVERAGING_DAYS:].mean()))


def worst_window(losses: Floats, window: int, confidence: float) -> int:
    """Where the window with the highest historical VaR starts. Of equals, the highest ES, then the earliest."""
    require_length(losses, window, f"a window of {window:,}")
    var, es = over_windows(
        losses, window, lambda rows: [Empirical(rows).var(confidence), Empirical(rows).es(confidence)]
    )
    es = np.where(var == var.max(), es, -np.inf)
    return int(np.argmax(es >= es.max() - 1e-12 * abs(es.max())))
