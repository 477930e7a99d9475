"""What follows from a log-likelihood: standard errors and profile intervals."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from xlrisk.core.arrays import Floats

IMPOSSIBLE = -1e100  # the log-likelihood outside the support: optimisers handle it better than −∞


def information(log_likelihood: Callable[[Floats], float], point: Floats, steps: Floats) -> Floats:
    """The observed information, by central differences. Steps of a hundredth of a standard error suit."""
    from statsmodels.tools.numdiff import approx_hess3

    return -approx_hess3(point, log_likelihood, steps)


def covariance_from(observed: Floats) -> Floats:
    """The inverse of the observed information; NaN throughout if the point is no regular maximum."""
    if np.isfinite(observed).all() and (np.abs(observed) < -IMPOSSIBLE * 1e-20).all() and (np.diag(observed) > 0).all():
        units = np.outer(*[np.diag(observed) ** -0.5] * 2)
        if np.linalg.eigvalsh(observed * units).min() > 1e-9:
            return np.linalg.inv(observed * units) * units
    return np.full_like(observed, np.nan)


def profile_drop(coverage: float) -> float:
    """How far the log-likelihood falls at the ends of an interval: half the χ²(1) quantile."""
    return float(scipy.special.chdtri(1, 1 - coverage)) / 2


def profile_end(profile: Callable[[float], float], estimate: float, step: float, floor: float) -> float:
    """Where the profile log-likelihood falls to `floor`, in the direction of `step`. NaN if it never does."""
    inside = estimate
    while abs(inside - estimate) < 12:  # callers work in logarithms, so this is a factor of 100,000
        outside = inside + step
        if profile(outside) < floor:
            return scipy.optimize.brentq(
                lambda value: max(profile(value) - floor, -10.0), inside, outside, xtol=abs(step) * 1e-9
            )
        inside, step = outside, 1.6 * step
    return math.nan


def highest(function: Callable[[float], Any], grid: Floats) -> tuple[float, float]:
    """The position and height of a function's maximum: the best point of the grid, refined."""
    heights = [function(position) for position in grid.tolist()]
    best = int(np.argmax(heights))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    refined = scipy.optimize.minimize_scalar(lambda x: -function(x), bounds=bounds, options={"xatol": 1e-9})
    return (
        (float(refined.x), -float(refined.fun)) if -refined.fun > heights[best] else (float(grid[best]), heights[best])
    )


def climb(height: Callable[[Floats], float], start: Floats, tolerance: float) -> tuple[Floats, float]:
    """Nelder and Mead's search, which steps back from the edge of the support where gradients would fail."""
    simplex = start + 0.1 * np.eye(len(start) + 1, len(start), -1)
    options = {"initial_simplex": simplex, "xatol": tolerance, "fatol": math.inf, "maxfev": 3000}
    result = scipy.optimize.minimize(lambda point: -height(point), start, method="Nelder-Mead", options=options)
    return result.x, -float(result.fun)


def information_criteria(log_likelihood: float, parameters: int, observations: int) -> dict[str, float]:
    return {
        "log_likelihood": log_likelihood,
        "aic": 2 * parameters - 2 * log_likelihood,
        "bic": parameters * math.log(observations) - 2 * log_likelihood,
    }
