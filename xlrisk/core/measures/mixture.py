"""A mixture of two normals."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.cache import shared_fit
from xlrisk.core.errors import NoAnswer
from xlrisk.core.samples import require_length, standardised
from xlrisk.core.stats.shape import normal_density

MIN_OBSERVATIONS = 20
# Weight, mean and deviation of the first component, then mean and deviation of the second.
_STARTS = (
    (0.8, 0, 0.7, 0, 1.8),
    (0.97, 0, 0.8, 0, 3.5),
    (0.5, -0.7, 0.7, 0.7, 0.7),
    (0.85, -0.3, 0.8, 1.5, 0.8),
    (0.85, 0.3, 0.8, -1.5, 0.8),
)


@dataclass(frozen=True)
class Mixture:
    """The calmer component comes first."""

    weights: Floats
    means: Floats
    stdevs: Floats
    log_likelihood: float

    def var(self, confidence: float) -> float:
        def beyond(loss: float) -> float:
            return self.weights @ scipy.special.ndtr((self.means - loss) / self.stdevs) - (1 - confidence)

        # The mixture's quantile lies between its components'.
        own, margin = self.means + self.stdevs * scipy.special.ndtri(confidence), self.stdevs.min()
        return scipy.optimize.brentq(beyond, own.min() - margin, own.max() + margin, xtol=margin * 1e-14)

    def es(self, confidence: float) -> float:
        z = (self.var(confidence) - self.means) / self.stdevs
        return self.weights @ (self.means * scipy.special.ndtr(-z) + self.stdevs * normal_density(z)) / (1 - confidence)


@shared_fit
def fit_mixture(losses: Floats) -> Mixture:
    """The best of the local optima from five starts, leaving out those in which a component has collapsed."""
    from xlrisk.core.measures.mixture_kernel import MIN_DEVIATION, descend

    require_length(losses, MIN_OBSERVATIONS, "a mixture")
    standard, mean, scale = standardised(losses)
    lowest, best = math.inf, None
    for weight, first_mean, first, second_mean, second in _STARTS:
        point = np.array([math.log(weight / (1 - weight)), first_mean, math.log(first), second_mean, math.log(second)])
        reached = descend(standard, point)
        if reached < lowest - 1e-7 and min(point[2], point[4]) > math.log(MIN_DEVIATION):
            lowest, best = reached, point
    if best is None:
        raise NoAnswer(
            "returns",
            "one normal of the mixture shrinks onto a single value, as it does on stale prices, a lone outlier or "
            "few returns. Check with DATA_CHECK, or use another method.",
        )
    order = np.argsort(best[[2, 4]])
    weights = scipy.special.expit([best[0], -best[0]])
    log_likelihood = -lowest - len(losses) * (math.log(2 * math.pi) / 2 + math.log(scale))
    return Mixture(
        weights[order], mean + scale * best[[1, 3]][order], scale * np.exp(best[[2, 4]])[order], log_likelihood
    )
