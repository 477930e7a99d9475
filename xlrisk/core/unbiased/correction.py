"""What every way of correcting a plug-in VaR provides. A `tail` is a probability of a worse loss: 1 − confidence."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.errors import NoAnswer

_FURTHEST_SCORE = 7.0  # as a normal quantile: a tail of 1e-12


@dataclass(frozen=True)
class Interval:
    """Bounds for the true VaR: calibrated to their coverage, and as the plain bootstrap's percentiles."""

    lower: float
    upper: float
    plugin_lower: float
    plugin_upper: float


class Correction(ABC):
    """As a loss model it gives the unbiased VaR, and the fitted model's mean loss beyond that."""

    @abstractmethod
    def plugin(self, tail: float) -> float:
        """The fitted model's own VaR."""

    @abstractmethod
    def plugin_shortfall(self, tail: float) -> float:
        """The fitted model's own ES."""

    @abstractmethod
    def breach_rate(self, tail: float) -> float:
        """How often the next loss really exceeds the plug-in VaR: the distortion function."""

    @abstractmethod
    def interval(self, tail: float, coverage: float) -> Interval: ...

    def level(self, tail: float) -> float:
        """The tail to plug in so that the breach rate is the one wanted."""

        def excess(score: float) -> float:
            return _score_of(self.breach_rate(_tail_of(score))) - wanted

        # On the scale of normal scores the distortion is nearly a straight line, and its root is near at hand.
        wanted = near = _score_of(tail)
        step = -math.copysign(0.25, excess(near))
        while abs(near + step) < _FURTHEST_SCORE:
            if excess(near + step) * step > 0:
                return _tail_of(scipy.optimize.brentq(excess, near, near + step, xtol=1e-9))
            near, step = near + step, 1.3 * step
        raise NoAnswer(
            "confidence", "so few returns cannot support this level. Give a longer history or a lower confidence."
        )

    def levels(self, tails: Floats) -> Floats:
        """`level` for many tails, read off one curve; NaN beyond its reach."""
        scores = np.sinh(np.linspace(-1, 1, 41) * math.asinh(_FURTHEST_SCORE))
        reached = np.array([_score_of(self.breach_rate(_tail_of(score))) for score in scores.tolist()])
        rising = np.append(True, np.diff(reached) > 0) & np.isfinite(reached)
        inverse = scipy.interpolate.PchipInterpolator(reached[rising], scores[rising], extrapolate=False)
        return scipy.special.ndtr(-inverse(-scipy.special.ndtri(tails)))

    def var(self, confidence: float) -> float:
        return self.plugin(self.level(1 - confidence))

    def es(self, confidence: float) -> float:
        return self.plugin_shortfall(self.level(1 - confidence))


def _score_of(tail: float) -> float:
    return -float(scipy.special.ndtri(min(max(tail, 1e-300), 1 - 1e-16)))


def _tail_of(score: float) -> float:
    return float(scipy.special.ndtr(-score))
