"""What a GARCH model is, apart from how it is fitted."""

from dataclasses import dataclass
from typing import Literal

from xlrisk.core.arrays import Floats

Family = Literal["garch", "gjr", "egarch"]
Innovations = Literal["normal", "t", "skew-t", "ged"]
Mean = Literal["constant", "zero", "ar", "ar-zero"]

MAX_PERSISTENCE = 1 - 1e-10
MIN_OMEGA = 1e-8  # of the sample variance, as in arch
MIN_OBSERVATIONS = 50
# A variance this far below the sample's means that the likelihood ran off along repeated values.
COLLAPSED_VARIANCE = 1e-6


@dataclass(frozen=True)
class Recursion:
    """The variance equation: its family, its lags of shocks (p) and its lags of variance (q)."""

    family: Family = "garch"
    shock_lags: int = 1
    variance_lags: int = 1

    @property
    def asymmetric_lags(self) -> int:
        return 0 if self.family == "garch" else self.shock_lags

    def __str__(self) -> str:
        orders = (self.shock_lags, self.variance_lags)
        return self.family if orders == (1, 1) else f"{self.family}({orders[0]},{orders[1]})"


@dataclass(frozen=True)
class GarchModel:
    recursion: Recursion = Recursion()
    innovations: Innovations = "normal"
    mean: Mean = "constant"

    @property
    def has_constant(self) -> bool:
        return self.mean in ("constant", "ar")

    @property
    def has_lag(self) -> bool:
        return self.mean in ("ar", "ar-zero")

    @property
    def is_compiled(self) -> bool:
        return self.innovations == "normal" and self.recursion in (Recursion("garch"), Recursion("gjr"))


@dataclass(frozen=True)
class GarchFit:
    """A model fitted to returns divided by `scale`. Every other field is in those standard units.

    An autoregressive mean spends the first return as a lag, so it leaves one shock fewer than returns.
    """

    model: GarchModel
    scale: float
    mu: float
    phi: float
    omega: float
    alpha: tuple[float, ...]
    gamma: tuple[float, ...]
    beta: tuple[float, ...]
    shape: tuple[float, ...]  # the innovations' own parameters: df, then skew
    log_likelihood: float
    shocks: Floats
    variances: Floats
    downside_variance: float = 0.5  # E[z²; z < 0]
