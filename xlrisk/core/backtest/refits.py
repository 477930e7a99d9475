"""GARCH and GPD fits of every window, on all cores. They do not depend on the confidence, and so are cached."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xlrisk.core.arrays import Floats
from xlrisk.core.backtest import rolling_kernel
from xlrisk.core.cache import shared_fit
from xlrisk.core.extremes.gpd import excess_quantile, excess_shortfall
from xlrisk.core.extremes.threshold import MIN_EXCEEDANCES, tail_count
from xlrisk.core.parallel import in_chunks
from xlrisk.core.volatility.compiled_fit import free_coordinates
from xlrisk.core.volatility.model import GarchModel
from xlrisk.core.windows import by_chunk

_WINDOWS_A_CHUNK = 125  # each chunk's first window is searched afresh


@dataclass(frozen=True)
class GarchRefits:
    returns: Floats
    window: int
    model: GarchModel
    rows: Floats

    @property
    def mean(self) -> Floats:
        return self.rows[:, rolling_kernel.MEAN]

    @property
    def volatility(self) -> Floats:
        return self.rows[:, rolling_kernel.VOLATILITY]

    @property
    def residuals_each(self) -> int:
        return self.window - self.model.has_lag

    def residual_losses(self, windows: slice) -> Floats:
        """A row for each of these windows: NaN for one that was not fitted."""
        losses = np.empty((windows.stop - windows.start, self.residuals_each))
        free = free_coordinates(self.model)
        rolling_kernel.residual_losses(self.returns[windows.start :], self.window, free, self.rows[windows], losses)
        return losses


@dataclass(frozen=True)
class TailRefits:
    """A GPD tail for each window. NaN stands wherever GpdTail would refuse."""

    rows: Floats  # ξ, β, threshold, exceedances
    observations: int

    @property
    def xi(self) -> Floats:
        return self.rows[:, 0]

    def var(self, confidence: float) -> Floats:
        return self.rows[:, 2] + self.rows[:, 1] * excess_quantile(self.xi, self._depth(confidence))

    def es(self, confidence: float) -> Floats:
        xi = np.where(self.xi < 1, self.xi, np.nan)
        return self.rows[:, 2] + self.rows[:, 1] * excess_shortfall(xi, self._depth(confidence))

    def _depth(self, confidence: float) -> Floats:
        depth = np.log(self.rows[:, 3] / (self.observations * (1 - confidence)))
        return np.where(depth > -1e-12, depth, np.nan)


@shared_fit
def garch_refits(returns: Floats, window: int, model: GarchModel) -> GarchRefits:
    returns, free = np.array(returns), free_coordinates(model)
    rows = np.empty((len(returns) - window + 1, rolling_kernel.ROW_SIZE))
    in_chunks(
        len(rows),
        _WINDOWS_A_CHUNK,
        lambda chunk: rolling_kernel.refit_garch(returns[chunk.start :], window, free, rows[chunk]),
    )
    return GarchRefits(returns, window, model, rows)


@shared_fit
def residual_tail_refits(returns: Floats, window: int, model: GarchModel, tail_size: float) -> TailRefits:
    refits = garch_refits(returns, window, model)
    return _tail_refits(refits.residual_losses, len(refits.rows), refits.residuals_each, tail_size)


@shared_fit
def tail_refits(losses: Floats, window: int, tail_size: float) -> TailRefits:
    windows = sliding_window_view(losses, window)
    return _tail_refits(lambda chunk: windows[chunk], len(windows), window, tail_size)


def _tail_refits(samples: Callable[[slice], Floats], windows: int, length: int, tail_size: float) -> TailRefits:
    rank = tail_count(length, tail_size) + 1

    def fit(chunk: slice) -> Floats:
        largest = np.partition(samples(chunk), -rank, axis=1)[:, -rank:].copy()
        tails = np.empty((len(largest), 4))
        rolling_kernel.refit_tails(largest, MIN_EXCEEDANCES, tails)
        return tails

    return TailRefits(by_chunk(windows, length, 4, fit), length)
