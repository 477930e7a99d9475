"""The distributions that can be bootstrapped. Parameters run along the last axis, so many fits go at once."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.measures import mixture, student
from xlrisk.core.measures.parametric import LossModel, Normal, Scaled, Student


class Family(ABC):
    """Losses throughout. A failed refit is a row of NaN."""

    @abstractmethod
    def draw(self, parameters: Floats, shape: tuple[int, int], random: np.random.Generator) -> Floats: ...

    @abstractmethod
    def refit(self, samples: Floats, parent: Floats | None) -> Floats:
        """A row of parameters for each row of samples. `parent` is what they were drawn from, if that is known."""

    @abstractmethod
    def quantile(self, parameters: Floats, tail: float | Floats) -> Floats: ...

    @abstractmethod
    def survival(self, parameters: Floats, losses: Floats) -> Floats: ...

    @abstractmethod
    def model(self, parameters: Floats) -> LossModel: ...


@dataclass(frozen=True)
class NormalFamily(Family):
    """Mean and deviation."""

    def draw(self, parameters: Floats, shape: tuple[int, int], random: np.random.Generator) -> Floats:
        return random.normal(parameters[0], parameters[1], shape)

    def refit(self, samples: Floats, parent: Floats | None) -> Floats:
        return np.column_stack([samples.mean(axis=1), samples.std(axis=1, ddof=1)])

    def quantile(self, parameters: Floats, tail: float | Floats) -> Floats:
        return parameters[..., 0] - parameters[..., 1] * scipy.special.ndtri(tail)

    def survival(self, parameters: Floats, losses: Floats) -> Floats:
        return scipy.special.ndtr((parameters[0] - losses) / parameters[1])

    def model(self, parameters: Floats) -> LossModel:
        return Scaled(parameters[0], parameters[1], Normal())


@dataclass(frozen=True)
class StudentFamily(Family):
    """Location, scale and degrees of freedom, by maximum likelihood."""

    def draw(self, parameters: Floats, shape: tuple[int, int], random: np.random.Generator) -> Floats:
        return parameters[0] + parameters[1] * random.standard_t(parameters[2], shape)

    def refit(self, samples: Floats, parent: Floats | None) -> Floats:
        return student.fit_students(samples)

    def quantile(self, parameters: Floats, tail: float | Floats) -> Floats:
        return parameters[..., 0] - parameters[..., 1] * scipy.special.stdtrit(parameters[..., 2], tail)

    def survival(self, parameters: Floats, losses: Floats) -> Floats:
        return scipy.special.stdtr(parameters[2], (parameters[0] - losses) / parameters[1])

    def model(self, parameters: Floats) -> LossModel:
        return Scaled(parameters[0], parameters[1], Student(parameters[2]))


@dataclass(frozen=True)
class MomentStudentFamily(StudentFamily):
    """García Jorcano's own: a standard t, with df = 2s² / (s² − 1). A variance of 1 or less is taken as normal."""

    def refit(self, samples: Floats, parent: Floats | None) -> Floats:
        variances = np.maximum(samples.var(axis=1, ddof=1), 1 + 1e-6)
        return np.column_stack([np.zeros(len(samples)), np.ones(len(samples)), 2 * variances / (variances - 1)])


@dataclass(frozen=True)
class MixtureFamily(Family):
    """The first normal's weight, mean and deviation, then the second's mean and deviation."""

    def draw(self, parameters: Floats, shape: tuple[int, int], random: np.random.Generator) -> Floats:
        weight, first_mean, first, second_mean, second = parameters
        noise = random.standard_normal(shape)
        return np.where(random.random(shape) < weight, first_mean + first * noise, second_mean + second * noise)

    def refit(self, samples: Floats, parent: Floats | None) -> Floats:
        return mixture.fit_mixtures(samples, parent)[:, :5]

    def quantile(self, parameters: Floats, tail: float | Floats) -> Floats:
        return mixture.mixture_quantiles(parameters, tail)

    def survival(self, parameters: Floats, losses: Floats) -> Floats:
        weight, first_mean, first, second_mean, second = parameters
        beyond = scipy.special.ndtr((first_mean - losses) / first), scipy.special.ndtr((second_mean - losses) / second)
        return weight * beyond[0] + (1 - weight) * beyond[1]

    def model(self, parameters: Floats) -> LossModel:
        return mixture.Mixture(parameters, math.nan)
