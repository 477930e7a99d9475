"""Tests of a VaR forecast from its exceptions. NaN marks a test that these data cannot support."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Flags, Floats, root_mean_square
from xlrisk.core.backtest.basel import Zone, traffic_light
from xlrisk.core.samples import require_length

_DQ_LAGS = 4
_MIN_EXCEPTIONS_FOR_DURATIONS = 3


@dataclass(frozen=True)
class VarBacktest:
    observations: int
    exceptions: int
    expected: float
    kupiec: float
    kupiec_p: float
    independence: float
    independence_p: float
    coverage: float
    coverage_p: float
    duration_p: float
    dq_p: float
    zone: Zone
    quantile_loss: float


def backtest_var(losses: Floats, var: Floats, confidence: float, horizon: int = 1) -> VarBacktest:
    """Over a horizon, each sum of losses meets √horizon times the VaR of its first period.

    Overlapping sums are dependent by construction, so the tests and the zone take every horizon-th one.
    """
    require_length(losses, horizon, f"a horizon of {horizon:,}")
    if horizon > 1:
        totals = np.append(0, np.cumsum(losses))
        losses = totals[horizon:] - totals[:-horizon]
        var = math.sqrt(horizon) * var[: len(losses)]
    rate, hits = 1 - confidence, losses > var
    apart = hits[::horizon]
    unconditional, independence = kupiec(int(apart.sum()), len(apart), rate), christoffersen(apart)
    return VarBacktest(
        observations=len(hits),
        exceptions=int(hits.sum()),
        expected=round(len(hits) * rate, 9),
        kupiec=unconditional,
        kupiec_p=scipy.special.chdtrc(1, unconditional),
        independence=independence,
        independence_p=scipy.special.chdtrc(1, independence),
        coverage=unconditional + independence,
        coverage_p=scipy.special.chdtrc(2, unconditional + independence),
        duration_p=duration_p(apart),
        dq_p=dynamic_quantile_p(apart, var[::horizon], rate),
        zone=traffic_light(int(apart.sum()), len(apart), confidence).zone,
        quantile_loss=float(np.mean((hits - rate) * (losses - var))),
    )


def kupiec(exceptions: int, observations: int, rate: float) -> float:
    """The likelihood ratio for the exception rate, in logarithms so that it neither underflows nor fails at 0."""
    counts = np.array([exceptions, observations - exceptions])
    return max(2 * float(scipy.special.rel_entr(counts, observations * np.array([rate, 1 - rate])).sum()), 0.0)


def christoffersen(hits: Flags) -> float:
    """The likelihood ratio for an exception being as likely after one as after none."""
    pairs = np.bincount(2 * hits[:-1] + hits[1:], minlength=4).reshape(2, 2)
    expected = np.outer(pairs.sum(axis=1), pairs.sum(axis=0)) / max(pairs.sum(), 1)
    return max(2 * float(scipy.special.rel_entr(pairs, expected).sum()), 0.0)


def duration_p(hits: Flags) -> float:
    """Christoffersen and Pelletier's test that the waits between exceptions have no memory.

    The alternative is Haas' discrete Weibull, P(wait > d) = exp(−(ad)^b). The continuous one that R's rugarch
    uses rejects a true model ever more often as the sample grows, because waits are whole days.
    """
    days = np.flatnonzero(hits)
    if not _MIN_EXCEPTIONS_FOR_DURATIONS <= len(days) < len(hits) - 1:
        return math.nan
    waits, counts = np.unique(np.diff(days), return_counts=True)
    censored = np.array([days[0], len(hits) - 1 - days[-1]])

    def cost(point: Floats) -> float:
        rate, shape = np.exp(np.clip(point, [-30, -3], [10, 3]))
        before, after = (rate * (waits - 1)) ** shape, (rate * waits) ** shape
        with np.errstate(divide="ignore"):
            return float(counts @ (before - np.log(-np.expm1(before - after))) + ((rate * censored) ** shape).sum())

    memoryless = np.array([math.log(-math.log1p(-(len(days) - 1) / (len(hits) - 1))), 0.0])
    options = {"initial_simplex": memoryless + 0.2 * np.eye(3, 2, -1), "xatol": 1e-6, "fatol": 1e-9}
    best = scipy.optimize.minimize(cost, memoryless, method="Nelder-Mead", options=options)
    return scipy.special.chdtrc(1, max(2 * (cost(memoryless) - best.fun), 0))


def dynamic_quantile_p(hits: Flags, var: Floats, rate: float) -> float:
    """Engle and Manganelli's test that neither the last four exceptions nor the VaR itself predict the next."""
    if len(hits) < 5 * _DQ_LAGS:
        return math.nan
    surprises = hits - rate
    lagged = [surprises[_DQ_LAGS - lag : -lag] for lag in range(1, _DQ_LAGS + 1)]
    level = var[_DQ_LAGS:] / (root_mean_square(var) or 1)
    regressors = np.column_stack([np.ones(len(level)), *lagged, level])
    # A constant VaR, or no exceptions, leaves fewer degrees of freedom.
    coefficients, _, rank, _ = np.linalg.lstsq(regressors, surprises[_DQ_LAGS:], rcond=1e-10)
    return scipy.special.chdtrc(rank, np.sum((regressors @ coefficients) ** 2) / (rate * (1 - rate)))
