"""Inferring a firm's assets, which nobody observes, from its equity."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.errors import NoAnswer
from xlrisk.core.samples import require_length, require_variation

MIN_HISTORY = 10
_MAX_ITERATIONS = 1000


@dataclass(frozen=True)
class AssetPath:
    values: Floats
    volatility: float
    drift: float
    iterations: int


def solve(equity: Floats, equity_vol: Floats, debt: Floats, rate: Floats, years: Floats) -> tuple[Floats, Floats]:
    """The assets' value and volatility; NaN where the search fails.

    Given d₂, Merton's two equations yield both in closed form, so this is one bracketed root for each firm.
    """
    from scipy.optimize.elementwise import find_root

    discounted = debt * np.exp(-rate * years)
    cover, equity_spread = np.where(debt > 0, equity / discounted, 1), equity_vol * np.sqrt(years)

    def implied(d2: Floats, cover: Floats, equity_spread: Floats) -> tuple[Floats, Floats]:
        replicating = cover + scipy.special.ndtr(d2)
        spread = equity_spread * cover / replicating
        return np.log(replicating) - scipy.special.log_ndtr(d2 + spread), spread

    def mismatch(d2: Floats, cover: Floats, equity_spread: Floats) -> Floats:
        log_assets, spread = implied(d2, cover, equity_spread)
        return log_assets - spread * (d2 + spread / 2)

    highest = 2 * np.log1p(cover) * (1 + 1 / cover) / equity_spread + 10
    found = find_root(mismatch, (-40 - equity_spread, highest), args=(cover, equity_spread))
    log_assets, spread = implied(np.where(found.success, found.x, np.nan), cover, equity_spread)
    return (
        np.where(debt > 0, discounted * np.exp(log_assets), equity),
        np.where(debt > 0, spread / np.sqrt(years), equity_vol),
    )


def iterate(equity: Floats, debt: Floats, rate: Floats, years: float, periods_a_year: float) -> AssetPath:
    """KMV's fixed point: the volatility at which the implied history of the assets has that volatility."""
    require_length(equity, MIN_HISTORY, "KMV's iteration", "equity")
    require_variation(equity, "equity")
    discounted = debt * np.exp(-rate * years)
    assets, volatility = equity + discounted, 0.0
    for iteration in range(_MAX_ITERATIONS):
        returns = np.diff(np.log(assets))
        volatility, before = float(returns.std(ddof=1)) * math.sqrt(periods_a_year), volatility
        if not volatility > 1e-12:
            break
        if abs(volatility - before) < 1e-10 * volatility:
            return AssetPath(assets, volatility, returns.mean() * periods_a_year + volatility**2 / 2, iteration)
        assets = _assets_behind(equity, discounted, volatility * math.sqrt(years))
    raise NoAnswer("equity", "KMV's iteration did not converge. Check that equity and debt are in one unit.")


def _assets_behind(equity: Floats, discounted: Floats, spread: float) -> Floats:
    """Newton's steps, which cannot overshoot from above because a call is convex."""
    assets = equity + discounted
    for _ in range(200):
        d1 = np.log(assets / discounted) / spread + spread / 2
        assets, before = (equity + discounted * scipy.special.ndtr(d1 - spread)) / scipy.special.ndtr(d1), assets
        if np.abs(assets / before - 1).max() < 1e-13:
            return assets
    return assets * np.nan
