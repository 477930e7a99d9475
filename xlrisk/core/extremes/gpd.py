"""Peaks over threshold: a generalised Pareto distribution for the losses beyond a threshold."""

import math
from dataclasses import dataclass

from xlrisk.core.arrays import Floats, share_of
from xlrisk.core.cache import shared_fit
from xlrisk.core.errors import NoAnswer
from xlrisk.core.extremes.threshold import choose_threshold


@dataclass(frozen=True)
class GpdTail:
    """P(loss > x) = (k/n)(1 + ξ(x − u)/β)^(−1/ξ) beyond the threshold u, in the data's units."""

    xi: float
    beta: float
    threshold: float
    exceedances: int
    observations: int
    log_likelihood: float

    def var(self, confidence: float) -> float:
        """u + (β/ξ)(((n/k)(1 − c))^(−ξ) − 1)."""
        beyond = share_of(self.observations, 1 - confidence)
        if beyond > self.exceedances:
            level = 100 * (1 - self.exceedances / self.observations)
            raise NoAnswer(
                "confidence",
                f"{confidence * 100:.10g}% is below the threshold, which is at {level:.6g}%. "
                "Raise the confidence, or take more losses into the tail.",
            )
        depth = math.log(self.exceedances / (self.observations * (1 - confidence)))
        return self.threshold + self.beta * (math.expm1(self.xi * depth) / self.xi if self.xi else depth)

    def es(self, confidence: float) -> float:
        """(VaR + β − ξu) / (1 − ξ)."""
        var = self.var(confidence)
        if self.xi >= 1:
            raise NoAnswer(
                "returns",
                f"the fitted tail has xi = {self.xi:.3f}, and from 1 up the expected shortfall is infinite. "
                "Check the largest losses, or try another tail_size.",
            )
        return var + (self.beta + self.xi * (var - self.threshold)) / (1 - self.xi)


def fit_tail(losses: Floats, tail_size: float, threshold: float | None = None) -> GpdTail:
    """Fit the losses strictly above the threshold: one tied with it is no exceedance, as in R's evd."""
    return _fit_above(losses, choose_threshold(losses, tail_size, threshold))


@shared_fit
def _fit_above(losses: Floats, threshold: float) -> GpdTail:
    from xlrisk.core.extremes.gpd_kernel import fit_excesses

    excesses = losses[losses > threshold] - threshold
    xi, beta, log_likelihood = fit_excesses(excesses)
    if math.isnan(xi):
        raise NoAnswer(
            "returns",
            f"no generalised Pareto tail fits the {len(excesses):,} largest losses: they stop too abruptly. "
            "Take more losses into the tail, or use a historical measure.",
        )
    return GpdTail(xi, beta, threshold, len(excesses), len(losses), log_likelihood)
