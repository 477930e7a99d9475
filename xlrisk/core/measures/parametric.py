"""Loss distributions in closed form. Their parameters may be numbers or arrays."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import scipy

from xlrisk.core.errors import NoAnswer
from xlrisk.core.stats.shape import normal_density


class LossModel(Protocol):
    """A distribution of one period's loss. Either measure may be refused on its own."""

    def var(self, confidence: Any) -> Any: ...

    def es(self, confidence: Any) -> Any: ...


@dataclass(frozen=True)
class Risk:
    """A loss model at one confidence, with the factor that takes it to the horizon."""

    model: LossModel
    confidence: Any
    factor: float = 1.0

    def var(self) -> Any:
        return self.factor * self.model.var(self.confidence)

    def es(self) -> Any:
        return self.factor * self.model.es(self.confidence)


@dataclass(frozen=True)
class Scaled:
    """The loss is location + scale × a loss from `standard`."""

    location: Any
    scale: Any
    standard: LossModel

    def var(self, confidence: Any) -> Any:
        return self.location + self.scale * self.standard.var(confidence)

    def es(self, confidence: Any) -> Any:
        return self.location + self.scale * self.standard.es(confidence)


@dataclass(frozen=True)
class Normal:
    def var(self, confidence: Any) -> Any:
        return scipy.special.ndtri(confidence)

    def es(self, confidence: Any) -> Any:
        return normal_density(self.var(confidence)) / (1 - confidence)


@dataclass(frozen=True)
class Student:
    """With scale 1, so its deviation is √(df / (df − 2))."""

    df: Any

    def var(self, confidence: Any) -> Any:
        return scipy.special.stdtrit(self.df, confidence)

    def es(self, confidence: Any) -> Any:
        if np.any(self.df <= 1):
            raise NoAnswer("df", "with 1 degree of freedom or fewer the expected shortfall is infinite. Use more.")
        df, quantile = self.df, self.var(confidence)
        density = np.exp(-scipy.special.betaln(df / 2, 0.5) - (df + 1) / 2 * np.log1p(quantile**2 / df)) / np.sqrt(df)
        return density * (df + quantile**2) / ((df - 1) * (1 - confidence))


def unit_student(df: Any) -> Scaled:
    """With deviation 1."""
    return Scaled(0.0, np.sqrt((df - 2) / df), Student(df))


@dataclass(frozen=True)
class Lognormal:
    """The parameters are those of the logarithm of the loss."""

    mean: Any
    stdev: Any

    def var(self, confidence: Any) -> Any:
        return np.exp(self.mean + self.stdev * scipy.special.ndtri(confidence))

    def es(self, confidence: Any) -> Any:
        beyond = scipy.special.ndtr(self.stdev - scipy.special.ndtri(confidence))
        return np.exp(self.mean + self.stdev**2 / 2) * beyond / (1 - confidence)
