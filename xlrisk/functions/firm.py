"""Default of one firm."""

from typing import Annotated

import numpy as np

from xlrisk.cells.bounds import POSITIVE, YEARLY_RATE, YEARLY_VOLATILITY, YEARS, between
from xlrisk.core.arrays import Floats
from xlrisk.core.credit import merton
from xlrisk.functions.declaration import Family
from xlrisk.functions.readers import Each

family = Family("Default of one firm")

AssetValue = Annotated[Floats, Each("The market value of the firm's assets.", POSITIVE)]
AssetVol = Annotated[Floats, Each("The yearly volatility of the assets, such as 0.25.", YEARLY_VOLATILITY)]
Debt = Annotated[Floats, Each("The face value of the debt, due at the horizon, in the unit of the assets.", between(0))]
Rate = Annotated[Floats, Each("The yearly risk-free rate, continuously compounded, such as 0.05.", YEARLY_RATE)]
Years = Annotated[Floats | float, Each("The horizon in years.", YEARS)]
Drift = Annotated[
    Floats | None, Each("The assets' expected yearly return. Without it the result is risk-neutral.", YEARLY_RATE)
]


def _growth(rate: Floats, drift: Floats | None) -> Floats:
    return rate if drift is None else np.where(np.isnan(drift), rate, drift)


@family.function
def merton_pd(
    asset_value: AssetValue, asset_vol: AssetVol, debt: Debt, rate: Rate, horizon: Years = 1, drift: Drift = None
) -> Floats:
    """Merton's probability that a firm's assets end below its debt. Works cell by cell.

    Φ(−(ln(V/D) + (μ − σ²/2)T) / (σ√T)), where μ is the drift if one is given and otherwise the rate.
    """
    return merton.default_probability(asset_value, asset_vol, debt, _growth(rate, drift), np.asarray(horizon))
