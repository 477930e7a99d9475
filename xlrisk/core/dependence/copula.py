"""What every copula provides, and the three that have no parameter. Points are rows inside the unit cube."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from xlrisk.core.arrays import Floats
from xlrisk.core.errors import NoAnswer


class Copula(Protocol):
    def cdf(self, points: Floats) -> Floats: ...

    def log_pdf(self, points: Floats) -> Floats: ...

    def draw(self, count: int, random: np.random.Generator) -> Floats: ...

    def tail_dependence(self) -> tuple[float, float]:
        """Lower, then upper: the mean over the pairs."""


@dataclass(frozen=True)
class Independence:
    size: int

    def cdf(self, points: Floats) -> Floats:
        return points.prod(axis=1)

    def log_pdf(self, points: Floats) -> Floats:
        return np.zeros(len(points))

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        return random.random((count, self.size))

    def tail_dependence(self) -> tuple[float, float]:
        return 0.0, 0.0


@dataclass(frozen=True)
class Monotonic:
    """Perfect dependence. It can be negative only between two."""

    size: int
    is_positive: bool

    def cdf(self, points: Floats) -> Floats:
        return points.min(axis=1) if self.is_positive else np.maximum(points.sum(axis=1) - 1, 0)

    def log_pdf(self, points: Floats) -> Floats:
        raise NoAnswer("family", "perfect dependence has no density. Use COPULA_CDF, or a weaker dependence.")

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        first = random.random(count)
        return np.column_stack([first, *[first if self.is_positive else 1 - first] * (self.size - 1)])

    def tail_dependence(self) -> tuple[float, float]:
        return float(self.is_positive), float(self.is_positive)
