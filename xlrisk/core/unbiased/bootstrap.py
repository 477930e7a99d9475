"""García Jorcano's bootstrap: resample from the fitted model, refit, and see how often each refit is breached."""

from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.cache import shared_fit
from xlrisk.core.errors import NoAnswer
from xlrisk.core.parallel import in_chunks
from xlrisk.core.unbiased.correction import Correction, Interval
from xlrisk.core.unbiased.families import Family
from xlrisk.core.windows import by_chunk

# The double bootstrap resamples again from one refit in twenty, so it costs five times the single one.
_INNER_RESAMPLES = 100
_OUTER_SHARE = 20
DOUBLE_BOOTSTRAP_COST = 1 + _INNER_RESAMPLES // _OUTER_SHARE
_LEAST_FITTED_SHARE = 0.5
_KNOTS = np.array([0.05, 0.2, 0.5, 0.8, 0.95])


@dataclass(frozen=True)
class _Refits:
    rows: Floats


@shared_fit
def _refits(parameters: Floats, family: Family, observations: int, resamples: int, seed: int) -> _Refits:
    def refit(chunk: slice) -> Floats:
        random = np.random.default_rng([seed, 0, chunk.start])
        return family.refit(family.draw(parameters, (chunk.stop - chunk.start, observations), random), parameters)

    return _Refits(fitted_rows(by_chunk(resamples, 4 * observations, len(parameters), refit)))


def fitted_rows(refits: Floats) -> Floats:
    """A resample that cannot be fitted is left out, as a user's own sample would have been refused."""
    fitted = refits[~np.isnan(refits[:, 0])]
    if len(fitted) < _LEAST_FITTED_SHARE * len(refits):
        raise NoAnswer("returns", "most resamples of the fitted model cannot be refitted. Give a longer history.")
    return fitted


def resample(family: Family, parameters: Floats, shape: tuple[int, int], random: np.random.Generator) -> Floats:
    """The refits of `shape[0]` samples of `shape[1]` losses, on one core and uncached."""
    return fitted_rows(family.refit(family.draw(parameters, shape, random), parameters))


@dataclass(frozen=True)
class Bootstrap(Correction):
    """`parameters` describe (loss − location) / scale."""

    family: Family
    parameters: Floats
    refits: Floats
    observations: int
    seed: int = 0
    location: float = 0.0
    scale: float = 1.0

    def plugin(self, tail: float) -> float:
        return self.location + self.scale * float(self.family.quantile(self.parameters, tail))

    def plugin_shortfall(self, tail: float) -> float:
        return self.location + self.scale * self.family.model(self.parameters).es(1 - tail)

    def breach_rate(self, tail: float) -> float:
        return float(self.family.survival(self.parameters, self.family.quantile(self.refits, tail)).mean())

    def interval(self, tail: float, coverage: float) -> Interval:
        """In the bootstrap's world the true VaR is known. Each end is moved to the percentile at which a second
        round of resampling misses that VaR as often as it should.
        """
        truth, estimates = float(self.family.quantile(self.parameters, tail)), self.family.quantile(self.refits, tail)
        outer = self.refits[: max(len(self.refits) // _OUTER_SHARE, 50)]
        positions = np.full(len(outer), np.nan)

        def locate(chunk: slice) -> None:
            for row in range(chunk.start, chunk.stop):
                random = np.random.default_rng([self.seed, 1, row])
                samples = self.family.draw(outer[row], (_INNER_RESAMPLES, self.observations), random)
                inner = self.family.refit(samples, outer[row])
                if len(inner := inner[~np.isnan(inner[:, 0])]) >= _INNER_RESAMPLES // 5:
                    positions[row] = _along(
                        truth, np.quantile(self.family.quantile(inner, tail), _KNOTS), _knot_scores()
                    )

        in_chunks(len(outer), 25, locate)
        ends = [(1 - coverage) / 2, (1 + coverage) / 2]
        knots = np.quantile(estimates, _KNOTS)
        # Weibull's positions, k/(n+1), are the ones that a further draw passes with the stated probability.
        scores = np.quantile(fitted_rows(positions[:, None]), ends, method="weibull")
        calibrated = [_along(score, _knot_scores(), knots) for score in scores]
        return Interval(*(self.location + self.scale * end for end in (*calibrated, *np.quantile(estimates, ends))))


def bootstrap(family: Family, parameters: Floats, observations: int, resamples: int, seed: int) -> Bootstrap:
    return Bootstrap(
        family, parameters, _refits(parameters, family, observations, resamples, seed).rows, observations, seed
    )


def _knot_scores() -> Floats:
    return scipy.special.ndtri(_KNOTS)


def _along(x: float, xs: Floats, ys: Floats) -> float:
    """Between a bootstrap distribution's values and their normal scores, either way.

    A calibrated end often lies past the furthest resample, so the line goes on from the median through the last knot.
    """
    if xs[0] <= x <= xs[-1]:
        return float(np.interp(x, xs, ys))
    end, middle = (0 if x < xs[0] else -1), len(xs) // 2
    return float(ys[end] + (x - xs[end]) * (ys[end] - ys[middle]) / (xs[end] - xs[middle]))
