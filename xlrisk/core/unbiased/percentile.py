"""García Jorcano's version for mixtures: the VaR is a sample percentile, by MATLAB's midpoint rule.

Whatever the distribution, the k-th worst of n losses is breached with probability k/(n+1). Resampling is
needed only for what interpolating between two of them adds, and draws just those two.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.errors import NoAnswer
from xlrisk.core.measures.historical import Empirical, losses_in_tail
from xlrisk.core.unbiased.correction import Correction, Interval
from xlrisk.core.unbiased.families import Family


@dataclass(frozen=True)
class Percentile(Correction):
    """`family` and `parameters` are the model that is resampled."""

    worst_first: Floats
    family: Family
    parameters: Floats
    resamples: int
    seed: int

    def plugin(self, tail: float) -> float:
        return self._at_rank(self._rank(tail))

    def plugin_shortfall(self, tail: float) -> float:
        return Empirical(self.worst_first).es(1 - max(self._rank(tail), 1) / len(self.worst_first))

    def breach_rate(self, tail: float) -> float:
        count = len(self.worst_first)
        rank = min(max(self._rank(tail), 1), count)
        worse = min(math.floor(rank), count - 1)
        return self._breach_between(worse)(rank - worse)

    def level(self, tail: float) -> float:
        count = len(self.worst_first)
        losses_in_tail(count, max(tail, 1 - tail))
        worse = min(math.floor(tail * (count + 1)), count - 1)
        breach = self._breach_between(worse)
        weight = scipy.optimize.brentq(lambda weight: breach(weight) - tail, -1e-6, 1 + 1e-6, xtol=1e-10)
        return (worse + weight - 0.5) / count

    def levels(self, tails: Floats) -> Floats:
        reachable = np.minimum(tails, 1 - tails) * len(self.worst_first) > 1 - 1e-9
        return np.array(
            [self.level(tail) if ok else np.nan for tail, ok in zip(tails.tolist(), reachable, strict=True)]
        )

    def interval(self, tail: float, coverage: float) -> Interval:
        """For a percentile the double bootstrap has a limit that needs no resampling: each end is the rank that
        the true VaR falls beyond with the stated probability, which a beta distribution gives.
        """
        count, outside = len(self.worst_first), (1 - coverage) / 2
        needed = math.ceil(math.log(outside) / math.log1p(-tail))
        if count < needed:
            raise NoAnswer(
                "returns",
                f"an empirical interval at this confidence and coverage needs at least {needed:,} returns, "
                f"not {count:,}. Give a longer history, or use another dist.",
            )

        def is_above_truth(rank: float, chance: float) -> float:
            return scipy.special.betainc(rank, count + 1 - rank, tail) - chance

        ranks = [scipy.optimize.brentq(is_above_truth, 0.5, count + 0.5, args=(end,)) for end in (outside, 1 - outside)]
        rank = self._rank(tail)
        plain = scipy.special.betaincinv(rank, count + 1 - rank, [1 - outside, outside])
        return Interval(*map(self._at_rank, ranks), *map(self.plugin, plain))

    def _rank(self, tail: float) -> float:
        return tail * len(self.worst_first) + 0.5

    def _at_rank(self, rank: float) -> float:
        return float(np.interp(rank, np.arange(1, len(self.worst_first) + 1), self.worst_first))

    def _breach_between(self, worse: int) -> Callable[[float], float]:
        """The breach rate of a VaR part of the way from this rank's loss to the next one's."""
        count, random = len(self.worst_first), np.random.default_rng([self.seed, worse])
        first = random.beta(worse, count + 1 - worse, self.resamples)
        second = first + (1 - first) * random.beta(1, count - worse, self.resamples)
        high, low = (self.family.quantile(self.parameters, tails) for tails in (first, second))

        def breach(weight: float) -> float:
            curved = self.family.survival(self.parameters, high + weight * (low - high))
            return (worse + weight) / (count + 1) + float(np.mean(curved - first - weight * (second - first)))

        return breach
