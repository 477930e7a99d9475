"""The generalised extreme value distribution of block maxima. A positive ξ is a heavy tail."""

import math
from dataclasses import dataclass

import numpy as np

from xlrisk.core.arrays import Floats, read_only
from xlrisk.core.cache import shared_fit
from xlrisk.core.errors import NoAnswer
from xlrisk.core.extremes.gpd import excess_depth, excess_quantile
from xlrisk.core.likelihood import IMPOSSIBLE, climb, covariance_from, information, profile_drop, profile_end
from xlrisk.core.samples import require_length, standardised

MIN_MAXIMA = 10
_XI_RANGE = (-1.0, 3.0)  # the likelihood is unbounded on either side


@dataclass(frozen=True)
class Gev:
    xi: float
    mu: float
    sigma: float
    log_likelihood: float
    reduced: Floats  # the maxima as (x − μ) / σ

    def return_level(self, blocks: float) -> float:
        """The loss that one block in `blocks` exceeds."""
        return self.mu + self.sigma * float(excess_quantile(self.xi, _depth(blocks)))

    def return_period(self, losses: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return -1 / np.expm1(-np.exp(-excess_depth(self.xi, (losses - self.mu) / self.sigma)))

    def standard_errors(self) -> tuple[float, float, float]:
        """Of ξ, μ and σ, from the observed information; NaN where that does not hold."""
        if self.xi <= -0.5:
            return math.nan, math.nan, math.nan
        steps = np.full(3, 1e-3 / math.sqrt(len(self.reduced)))
        observed = information(lambda point: _log_likelihood(self.reduced, *point), np.array([self.xi, 0, 1]), steps)
        xi_error, mu_error, sigma_error = np.sqrt(np.diag(covariance_from(observed)))
        return xi_error, mu_error * self.sigma, sigma_error * self.sigma

    def level_interval(self, blocks: float, coverage: float) -> tuple[float, float]:
        """Profile-likelihood bounds; NaN for an end that the data do not bound."""
        depth = _depth(blocks)
        floor = _log_likelihood(self.reduced, self.xi, 0, 1) - profile_drop(coverage)

        def profile(stretched: float) -> float:
            level = math.sinh(stretched)  # an upper end can lie thousands of σ out

            def height(point: Floats) -> float:
                # Far out, σ is what the level pins down; near the middle it is μ.
                multiple = float(excess_quantile(point[0], depth))
                if depth > 1:
                    return _log_likelihood(self.reduced, point[0], point[1], (level - point[1]) / multiple)
                return _log_likelihood(
                    self.reduced, point[0], level - math.exp(point[1]) * multiple, math.exp(point[1])
                )

            others = (0.0, min(level, 0) - 0.5) if depth > 1 else (0.0, 0.7)
            starts = [np.array([xi, other]) for xi in (0, *(self.xi + np.linspace(-0.5, 1, 7))) for other in others]
            return climb(height, max(starts, key=height), 1e-5)[1]

        estimate, step = math.asinh(excess_quantile(self.xi, depth)), 1 / math.sqrt(len(self.reduced))
        lower, upper = (profile_end(profile, estimate, direction, floor) for direction in (-step, step))
        return self.mu + self.sigma * math.sinh(lower), self.mu + self.sigma * math.sinh(upper)


@shared_fit
def fit_gev(maxima: Floats) -> Gev:
    require_length(maxima, MIN_MAXIMA, "a GEV fit", "maxima")
    standard, mean, scale = standardised(maxima, "maxima")
    low, middle, high = np.quantile(standard, [0.25, 0.37, 0.75])
    spread = math.log((high - low) / 1.57 or 0.78)  # as in a Gumbel distribution

    def height(point: Floats) -> float:
        return _log_likelihood(standard, point[0], point[1], math.exp(point[2]))

    starts = [np.array(start) for start in ((0, -0.45, -0.25), (0.3, middle, spread), (-0.2, -0.35, 0))]
    optima = [climb(height, climb(height, start, 1e-3)[0], 1e-10) for start in starts if height(start) > IMPOSSIBLE]
    inside = [optimum for optimum in optima if _XI_RANGE[0] + 1e-3 < optimum[0][0] < _XI_RANGE[1] - 1e-3]
    (xi, mu, log_sigma), peak = max(inside, key=lambda optimum: optimum[1], default=((0, 0, -math.inf), 0))
    if log_sigma < -15:
        raise NoAnswer(
            "maxima", "no GEV distribution fits them: they end too abruptly, or many are equal. Use more blocks."
        )
    sigma = math.exp(log_sigma)
    reduced = read_only((standard - mu) / sigma)
    return Gev(float(xi), mean + scale * mu, scale * sigma, peak - len(maxima) * math.log(scale), reduced)


def _depth(blocks: float) -> float:
    return -math.log(-math.log1p(-1 / blocks))


def _log_likelihood(maxima: Floats, xi: float, mu: float, sigma: float) -> float:
    if not (sigma > 0 and _XI_RANGE[0] <= xi <= _XI_RANGE[1]):
        return IMPOSSIBLE
    depths = excess_depth(xi, (maxima - mu) / sigma)
    if not (depths.min() > -200 and depths.max() < math.inf):
        return IMPOSSIBLE
    return -len(maxima) * math.log(sigma) - float((1 + xi) * depths.sum() + np.exp(-depths).sum())
