"""Frank's copula: C = −log(1 − z)/θ, z = Π(1 − e^−θu) / (1 − e^−θ)^(d−1). θ may be negative between two.

Under strong dependence z rounds to 1, so everything is carried as log(−log z).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from xlrisk.core.arrays import Floats


@dataclass(frozen=True)
class Frank:
    theta: float
    size: int

    @staticmethod
    def theta_for(tau: float) -> float:
        def excess(theta: float) -> float:
            debye = scipy.integrate.quad(lambda t: 1 / scipy.special.exprel(t), 0, min(theta, 50))[0] / theta
            return 1 - 4 * (1 - debye) / theta - abs(tau)

        if abs(tau) < 1e-4:
            return 9 * tau
        return math.copysign(scipy.optimize.brentq(excess, 1e-4, 8 / (1 - abs(tau))), tau)

    def cdf(self, points: Floats) -> Floats:
        if self.theta < 0:
            return np.maximum(points[:, 0] - Frank(-self.theta, 2).cdf(_flipped(points)), 0)
        return -_log_one_less(self._depth(points)) / self.theta

    def log_pdf(self, points: Floats) -> Floats:
        """The generator's d-th derivative is a polylogarithm: z Σ Aₖ zᵏ / (θ (1 − z)^d), with Eulerian numbers A."""
        if self.theta < 0:
            return Frank(-self.theta, 2).log_pdf(_flipped(points))
        log_eulerian = np.zeros(1)
        for order in range(2, self.size):
            rising = log_eulerian + np.log(np.arange(1, order))
            log_eulerian = np.logaddexp(np.append(rising, -np.inf), np.append(-np.inf, rising[::-1]))
        depth, scaled = self._depth(points), self.theta * points
        series = scipy.special.logsumexp(log_eulerian - np.outer(np.exp(depth), np.arange(1, self.size)), axis=1)
        slopes = (np.exp(_depth_of(scaled)) - scaled).sum(axis=1) + (self.size - 1) * math.log(self.theta)
        return series - self.size * _log_one_less(depth) + slopes

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        if self.theta < 0:
            return _flipped(Frank(-self.theta, 2).draw(count, random))
        # Marshall and Olkin's frailty is logarithmic here: a geometric whose own parameter is random (Kemp).
        wait = np.log(random.standard_exponential(count)) - _depth_of(self.theta * (1 - random.random(count)))
        log_frailty = np.where(wait < 35, np.log(np.floor(1 + np.exp(np.minimum(wait, 35)))), wait)
        ratios = np.log(random.standard_exponential((count, self.size))) - log_frailty[:, None]
        return -_log_one_less(np.logaddexp(ratios, _depth_of(self.theta))) / self.theta

    def tail_dependence(self) -> tuple[float, float]:
        return 0.0, 0.0

    def _depth(self, points: Floats) -> Floats:
        total = np.logaddexp.reduce(_depth_of(self.theta * points), axis=1)
        return total + np.log1p(-(self.size - 1) * np.exp(_depth_of(self.theta) - total))


def _flipped(points: Floats) -> Floats:
    return np.column_stack([points[:, 0], 1 - points[:, 1]])


def _log_one_less_exp(x: Any) -> Any:
    """log(1 − e^−x)."""
    with np.errstate(divide="ignore"):
        return np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))


def _depth_of(x: Any) -> Any:
    """log(−log(1 − e^−x))."""
    return np.where(x > 40, -x, np.log(-_log_one_less_exp(np.minimum(x, 40))))


def _log_one_less(depth: Floats) -> Floats:
    """log(1 − z), from log(−log z)."""
    return np.where(depth < -40, depth, _log_one_less_exp(np.exp(np.maximum(depth, -40))))
