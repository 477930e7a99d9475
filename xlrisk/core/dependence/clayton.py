"""Clayton's copula, C = (Σ u^−θ − d + 1)^(−1/θ): dependence in the lower tail. θ may be negative between two."""

from dataclasses import dataclass

import numpy as np

from xlrisk.core.arrays import Floats


@dataclass(frozen=True)
class Clayton:
    theta: float
    size: int

    @staticmethod
    def theta_for(tau: float) -> float:
        return 2 * tau / (1 - tau)

    def cdf(self, points: Floats) -> Floats:
        return np.exp(-self._log_sum(points) / self.theta)

    def log_pdf(self, points: Floats) -> Floats:
        theta, log_sum = self.theta, self._log_sum(points)
        inside = np.log1p(theta * np.arange(self.size)).sum() - (1 + theta) * np.log(points).sum(axis=1)
        return np.where(np.isfinite(log_sum), inside - (self.size + 1 / theta) * log_sum, -np.inf)

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        theta = self.theta
        if theta < 0:  # by inverting the conditional distribution
            first, level = random.random((2, count))
            second = (1 + first**-theta * (level ** (-theta / (1 + theta)) - 1)) ** (-1 / theta)
            return np.column_stack([first, second])
        # Marshall and Olkin's gamma frailty, in logarithms because it underflows for a large θ.
        log_frailty = np.log(random.standard_gamma(1 + 1 / theta, count)) - theta * random.standard_exponential(count)
        ratios = np.log(random.standard_exponential((count, self.size))) - log_frailty[:, None]
        return np.exp(-np.logaddexp(0, ratios) / theta)

    def tail_dependence(self) -> tuple[float, float]:
        return (2 ** (-1 / self.theta) if self.theta > 0 else 0.0), 0.0

    def _log_sum(self, points: Floats) -> Floats:
        powers = -self.theta * np.log(points)
        # Taking out what is past 100 avoids overflow, and changes the −d + 1 only beyond the last digit.
        surplus = np.maximum(powers.max(axis=1) - 100, 0)
        with np.errstate(divide="ignore"):
            return surplus + np.log1p(np.maximum(np.expm1(powers - surplus[:, None]).sum(axis=1), -1))
