"""The Cornish-Fisher expansion: a normal quantile corrected for skewness and kurtosis."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from xlrisk.core.errors import NoAnswer
from xlrisk.core.stats.shape import normal_density


@dataclass(frozen=True)
class CornishFisher:
    """A standardised loss with these moments. For arrays of them, NaN stands in place of a refusal."""

    skewness: Any
    kurtosis: Any

    def var(self, confidence: float) -> Any:
        z, skew, excess = scipy.special.ndtri(confidence), self.skewness, self.kurtosis - 3
        quantile = z + skew * (z**2 - 1) / 6 + excess * (z**3 - 3 * z) / 24 - skew**2 * (2 * z**3 - 5 * z) / 36
        slope = 1 + skew * z / 3 + excess * (z**2 - 1) / 8 - skew**2 * (6 * z**2 - 5) / 36
        return self._where(
            self._where(quantile, quantile >= 0, "falls on the wrong side of the mean"), slope > 0, "decreases"
        )

    def es(self, confidence: float) -> Any:
        """The mean of the expansion's quantiles beyond the level."""
        z, skew, excess = scipy.special.ndtri(confidence), self.skewness, self.kurtosis - 3
        correction = 1 + skew * z / 6 + excess * (z**2 - 1) / 24 - skew**2 * (2 * z**2 - 1) / 36
        shortfall = normal_density(z) / (1 - confidence) * correction
        return self._where(shortfall, shortfall >= self.var(confidence), "turns back beyond it")

    def _where(self, values: Any, valid: Any, failing: str) -> Any:
        if np.ndim(valid) == 0 and not valid:
            raise NoAnswer(
                "confidence",
                f"at this level the Cornish-Fisher expansion {failing} (skewness {-self.skewness:.3g}, excess "
                f"kurtosis {self.kurtosis - 3:.3g}). Use another method, such as VAR_GPD.",
            )
        return np.where(valid, values, np.nan)[()]
