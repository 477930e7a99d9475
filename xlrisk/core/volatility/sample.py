"""The plain sample deviation: over a moving window, and with its interval."""

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.samples import require_length
from xlrisk.core.stats.moments import moments_of
from xlrisk.core.windows import over_windows


def moving_stdev(returns: Floats, window: int, lead: int = 0) -> Floats:
    """Of the window that ends `lead` periods after each return. NaN where that runs off either end."""
    deviations = np.full(len(returns), np.nan)
    if window <= len(returns):
        [found] = over_windows(returns, window, lambda windows: [moments_of(windows).stdev])
        deviations[window - 1 - lead : len(returns) - lead] = found
    return deviations


def stdev_interval(returns: Floats, coverage: float) -> tuple[float, float, float]:
    """The deviation and its χ² bounds, which hold for independent normal returns."""
    require_length(returns, 2, "a deviation")
    stdev, freedom = float(moments_of(returns).stdev), len(returns) - 1
    lower, upper = stdev * np.sqrt(freedom / scipy.special.chdtri(freedom, [(1 - coverage) / 2, (1 + coverage) / 2]))
    return stdev, lower, upper
