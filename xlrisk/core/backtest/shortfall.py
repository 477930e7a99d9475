"""Tests of an expected shortfall forecast. Both are one-sided: a small p-value says that ES is too low."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats

_DRAWS = 5000
_MIN_EXCEPTIONS = 5
_MANY_EXCEPTIONS = 2000  # beyond which the normal approximation replaces simulation


@dataclass(frozen=True)
class EsBacktest:
    observations: int
    exceptions: int
    residual_mean: float
    mcneil_frey: float
    mcneil_frey_p: float
    z2: float
    z2_p: float
    joint_score: float


def backtest_es(losses: Floats, var: Floats, es: Floats, confidence: float, seed: int) -> EsBacktest:
    """ES must be positive, and at least the VaR."""
    rate, hits = 1 - confidence, losses > var
    residuals = losses[hits] / es[hits] - 1
    random = np.random.default_rng(seed)
    z2 = 1 - float((residuals + 1).sum()) / (len(losses) * rate)
    return EsBacktest(
        len(losses),
        len(residuals),
        float(residuals.mean()) if len(residuals) else math.nan,
        *_mcneil_frey(residuals, random),
        z2,
        _z2_p(z2, var / es, rate, random),
        joint_score(losses, var, es, confidence),
    )


def joint_score(losses: Floats, var: Floats, es: Floats, confidence: float) -> float:
    """Patton, Ziegel and Chen's FZ0, which the true VaR and ES minimise together. NaN unless ES is positive."""
    if es.min() <= 0:
        return math.nan
    return float(np.mean(np.maximum(losses - var, 0) / es / (1 - confidence) + var / es + np.log(es) - 1))


def _mcneil_frey(residuals: Floats, random: np.random.Generator) -> tuple[float, float]:
    """The t statistic of the residuals' mean, and its p-value by bootstrap, since they are skewed."""
    if len(residuals) < _MIN_EXCEPTIONS or np.ptp(residuals) == 0:
        return math.nan, math.nan

    def t_statistic(sample: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return sample.mean(axis=-1) / sample.std(axis=-1, ddof=1) * math.sqrt(len(residuals))

    observed = float(t_statistic(residuals))
    if len(residuals) > _MANY_EXCEPTIONS:
        return observed, scipy.special.ndtr(-observed)
    resampled = t_statistic(random.choice(residuals - residuals.mean(), (_DRAWS, len(residuals))))
    return observed, (1 + int(np.count_nonzero(resampled >= observed))) / (1 + _DRAWS)


def _z2_p(z2: float, var_over_es: Floats, rate: float, random: np.random.Generator) -> float:
    """Acerbi and Szekely simulate from the model. Only its VaR and ES are known here, so the losses beyond each
    day's VaR are taken as exponential with that day's ES as their mean.
    """
    expected = len(var_over_es) * rate
    if expected > _MANY_EXCEPTIONS:
        variance = (1 + np.mean((1 - var_over_es) ** 2) - rate) / expected
        return scipy.special.ndtr(z2 / math.sqrt(variance))
    counts = random.binomial(len(var_over_es), rate, _DRAWS)
    floors = random.choice(var_over_es, counts.sum())
    ratios = floors + (1 - floors) * random.standard_exponential(len(floors))
    simulated = 1 - np.bincount(np.repeat(np.arange(_DRAWS), counts), ratios, _DRAWS) / expected
    return (1 + int(np.count_nonzero(simulated <= z2))) / (1 + _DRAWS)
