"""Gumbel's copula, C = exp(−(Σ (−log u)^θ)^(1/θ)) with θ > 1: dependence in the upper tail."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats


@dataclass(frozen=True)
class Gumbel:
    theta: float
    size: int

    @staticmethod
    def theta_for(tau: float) -> float:
        return 1 / (1 - tau)

    def cdf(self, points: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.exp(-np.exp(self._log_sum(np.log(-np.log(points))) / self.theta))

    def log_pdf(self, points: Floats) -> Floats:
        """The generator exp(−t^α) has the d-th derivative ±exp(−t^α) t^−d Σ aₖ t^(αk), with every aₖ positive."""
        alpha, log_logs = 1 / self.theta, np.log(-np.log(points))
        log_sum, log_terms = self._log_sum(log_logs), np.array([math.log(alpha)])
        for order in range(1, self.size):
            kept = log_terms + np.log(order - alpha * np.arange(1, order + 1))
            log_terms = np.logaddexp(np.append(kept, -np.inf), np.append(-np.inf, log_terms + math.log(alpha)))
        series = scipy.special.logsumexp(log_terms + alpha * np.outer(log_sum, np.arange(1, self.size + 1)), axis=1)
        slopes = (math.log(self.theta) + (self.theta - 1) * log_logs - np.log(points)).sum(axis=1)
        return series - np.exp(alpha * log_sum) - self.size * log_sum + slopes

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        """Marshall and Olkin's positive stable frailty V, by Kanter's formula for α log V."""
        alpha, angle = 1 / self.theta, math.pi * (1 - random.random(count))
        frailty = alpha * np.log(np.sin(alpha * angle)) - np.log(np.sin(angle))
        frailty += (1 - alpha) * np.log(np.sin((1 - alpha) * angle) / random.standard_exponential(count))
        return np.exp(-np.exp(alpha * np.log(random.standard_exponential((count, self.size))) - frailty[:, None]))

    def tail_dependence(self) -> tuple[float, float]:
        return 0.0, 2 - 2 ** (1 / self.theta)

    def _log_sum(self, log_logs: Floats) -> Floats:
        return np.logaddexp.reduce(self.theta * log_logs, axis=1)
