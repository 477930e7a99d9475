"""A mixture of two normals: the first one's weight, mean and deviation, then the second's mean and deviation."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats, read_only
from xlrisk.core.cache import shared_fit
from xlrisk.core.errors import NoAnswer
from xlrisk.core.samples import require_length, standardised
from xlrisk.core.stats.shape import normal_density

MIN_OBSERVATIONS = 20
_STARTS = np.array(
    [
        [0.8, 0, 0.7, 0, 1.8],
        [0.97, 0, 0.8, 0, 3.5],
        [0.5, -0.7, 0.7, 0.7, 0.7],
        [0.85, -0.3, 0.8, 1.5, 0.8],
        [0.85, 0.3, 0.8, -1.5, 0.8],
    ]
)


@dataclass(frozen=True)
class Mixture:
    parameters: Floats
    log_likelihood: float

    @property
    def components(self) -> tuple[Floats, Floats, Floats]:
        """The two weights, the two means and the two deviations."""
        return np.array([self.parameters[0], 1 - self.parameters[0]]), self.parameters[1::2], self.parameters[2::2]

    def var(self, confidence: float) -> float:
        return float(mixture_quantiles(self.parameters, 1 - confidence))

    def es(self, confidence: float) -> float:
        weights, means, stdevs = self.components
        z = (self.var(confidence) - means) / stdevs
        return weights @ (means * scipy.special.ndtr(-z) + stdevs * normal_density(z)) / (1 - confidence)


def mixture_quantiles(parameters: Floats, tail: float | Floats) -> Floats:
    """The loss exceeded with probability `tail`: for many mixtures, or for one at many tails."""
    from xlrisk.core.measures.mixture_kernel import fill_quantiles

    shape = np.broadcast_shapes(parameters.shape[:-1], np.shape(tail))
    tails = np.array(np.broadcast_to(tail, shape), dtype=float).reshape(-1)
    rows, losses = np.array(np.broadcast_to(parameters, (len(tails), 5)), order="C"), np.empty(len(tails))
    fill_quantiles(rows, tails, -scipy.special.ndtri(tails), losses)
    return losses.reshape(shape)


def fit_mixtures(samples: Floats, parent: Floats | None = None) -> Floats:
    """For each row of samples, the parameters, calmer component first, and the log-likelihood; NaN if none fits.

    Samples drawn from a known `parent` start from it, and from the usual starts only if that fails.
    """
    from xlrisk.core.measures.mixture_kernel import fit_rows

    fits = np.empty((len(samples), 6))
    fit_rows(np.array(samples, order="C"), _STARTS, np.empty(0) if parent is None else np.array(parent), fits)
    return fits


@shared_fit
def fit_mixture(losses: Floats) -> Mixture:
    """The best of the local optima from five starts, leaving out those in which a component has collapsed."""
    require_length(losses, MIN_OBSERVATIONS, "a mixture")
    standard, mean, scale = standardised(losses)
    *parameters, log_likelihood = fit_mixtures(standard[None])[0]
    if math.isnan(log_likelihood):
        raise NoAnswer(
            "returns",
            "one normal of the mixture shrinks onto a single value, as it does on stale prices, a lone outlier or "
            "few returns. Check with DATA_CHECK, or use another method.",
        )
    in_units = np.array(parameters) * [1, scale, scale, scale, scale] + [0, mean, 0, mean, 0]
    return Mixture(read_only(in_units), log_likelihood - len(losses) * math.log(scale))
