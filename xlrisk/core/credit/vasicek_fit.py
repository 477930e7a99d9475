"""The PD and asset correlation behind yearly default counts, by maximum likelihood."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.errors import BadInput, NoAnswer
from xlrisk.core.likelihood import climb, covariance_from, information
from xlrisk.core.stats.shape import normal_density

MIN_YEARS, MAX_YEARS = 3, 2000


@dataclass(frozen=True)
class VasicekFit:
    default_prob: float
    correlation: float
    default_prob_std_error: float
    correlation_std_error: float  # NaN at a correlation of 0, which is on the edge
    log_likelihood: float


def fit_counts(defaults: Floats, obligors: Floats) -> VasicekFit:
    if not MIN_YEARS <= len(defaults) <= MAX_YEARS:
        raise BadInput("defaults", f"give from {MIN_YEARS} to {MAX_YEARS:,} periods, not {len(defaults):,}.")
    if not ((defaults > 0) & (defaults < obligors)).any():
        raise NoAnswer("defaults", "no period has both defaults and survivors. Use DEFAULT_FREQUENCY to bound the PD.")

    def height(point: Floats) -> float:
        """At Φ⁻¹(PD) and √(ρ/(1−ρ))."""
        return _log_likelihood(defaults, obligors, point[0] * math.hypot(1, point[1]), point[1])

    point, best = climb(height, np.array([scipy.special.ndtri(defaults.sum() / obligors.sum()), 0.3]), 1e-7)
    threshold, loading = point[0], abs(point[1]) if abs(point[1]) > 1e-4 else 0.0
    if loading > 10:
        raise NoAnswer("defaults", "the correlation runs to 1. Check that defaults and obligors are counts.")
    errors = np.sqrt(np.diag(covariance_from(information(height, point, np.full(2, 1e-3)))))
    return VasicekFit(
        float(scipy.special.ndtr(threshold)),
        loading**2 / (1 + loading**2),
        float(errors[0] * normal_density(threshold)),
        errors[1] * 2 * loading / (1 + loading**2) ** 2 if loading else math.nan,
        best,
    )


def _log_likelihood(defaults: Floats, obligors: Floats, centre: float, loading: float) -> float:
    """Each year's integral over the factor, on a grid that closes in on its peak: a large cohort makes it narrow."""
    survivors, years = obligors - defaults, np.arange(len(defaults))
    low, high = np.full(len(years), -40.0), np.full(len(years), 40.0)
    for count in (31, 31, 31, 31, 201):
        factors = np.linspace(low, high, count)
        scores = centre + loading * factors
        logs = defaults * scipy.special.log_ndtr(scores) + survivors * scipy.special.log_ndtr(-scores) - factors**2 / 2
        kept = logs >= logs.max(axis=0) - 35
        low = factors[np.maximum(kept.argmax(axis=0) - 1, 0), years]
        high = factors[np.minimum(count - kept[::-1].argmax(axis=0), count - 1), years]
    ways = -np.log1p(obligors) - scipy.special.betaln(defaults + 1, survivors + 1)
    steps = (factors[1] - factors[0]) / math.sqrt(2 * math.pi)
    return float((scipy.special.logsumexp(logs, axis=0) + np.log(steps) + ways).sum())
